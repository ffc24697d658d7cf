"""The study of soft sensors on a synthetic ADM1 plant: its first seed must give what its page says."""

import re
import sys

import pytest

from harness.product import ROOT, run

STUDY = ROOT / "models" / "adm1" / "soft-sensor"


def tables(text):
    """The errors and the alarms: for each row's name, the numbers in each of its cells."""
    found = []
    for body in re.findall(r"^\|---.*\n((?:\|.*\n)+)", text, flags=re.MULTILINE):
        rows = [line.split("|")[1:-1] for line in body.splitlines()]
        found.append({name.strip(): [[float(number) for number in re.findall(r"-?[\d.]+", cell)] for cell in cells]
                      for name, *cells in rows})
    return found


@pytest.mark.portability
def test_the_first_seed(tmp_path):
    errors, alarms = tables(run(sys.executable, STUDY / "overloads.py", tmp_path, 1, "--platform", "linux64").stdout)
    page_errors, page_alarms = tables((STUDY / "README.md").read_text(encoding="utf-8"))
    assert ({name: row[1][0] for name, row in errors.items()}
            == pytest.approx({name: row[1][0] for name, row in page_errors.items()}, abs=0.021))
    assert alarms.keys() == page_alarms.keys()
    found, lead, _, false = alarms["ADM1 filter"]
    _, least, most = page_alarms["ADM1 filter"][1]
    assert (found, false) == ([2, 2], [0])
    assert least <= lead[1] <= lead[2] <= most
    assert alarms["Raw gas per feed"][1][0] > lead[0]
    assert alarms["Raw gas per feed"][3][0] > 0
