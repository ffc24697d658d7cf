"""The study of predictive control on a synthetic ADM1 plant: behind a filter, it must prevent the souring."""

import importlib

import pytest
from fmpy import platform

from harness.product import ROOT

STUDY = ROOT / "models" / "adm1" / "predictive"


def printed(control, column):
    """The least and the largest value in the page's first table of results."""
    results = (STUDY / "README.md").read_text(encoding="utf-8").partition("## Results")[2]
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in results.splitlines() if line.startswith("| ")]
    cell = next(row for row in rows if row[0] == control)[rows[0].index(column)].split(" to ")
    return float(cell[0]), float(cell[-1])


@pytest.mark.portability
def test_the_digester_sours_unless_its_feed_is_throttled(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(STUDY)
    loop, policies = importlib.import_module("feed_loop"), importlib.import_module("feed_policies").POLICIES
    loop.export(tmp_path, ["--platform", platform])

    def run(control, days=loop.SCORED):
        return loop.simulate(tmp_path, loop.CASES["Starch"], policies[control], 1, days)

    sour = run("none", 60)
    assert (sour["pH"][-1], sour["VFA"][-1]) == pytest.approx((5.04780, 23.2189), rel=1e-4)

    runs = {control: run(control) for control in ("predictive, filter", "PI, tuned for starch")}
    for control, alive in runs.items():
        assert all(0 <= taken <= offer for taken, offer in zip(alive["Q"], alive["offer"], strict=True))
        assert (alive["Q"][-1], alive["pH"][-1]) == pytest.approx((170, 7.45), abs=0.05)
        found = {"Lowest pH": (alive["pH"].min(), 0.01), "Peak acids": (alive["VFA"].max(), 0.1),
                 "Methane": (loop.methane(alive) / 1000, 0.1)}
        for column, (value, digit) in found.items():
            least, most = printed(control, column)
            assert least - digit <= value <= most + digit, (control, column)
    filtered = runs["predictive, filter"]
    assert filtered["converged"].all()
    assert filtered["X_ch_inHat"][24 * 6:24 * 10].mean() == pytest.approx(120, rel=0.1)
    assert loop.methane(runs["PI, tuned for starch"]) > loop.methane(filtered)
