"""The manual's way from a log to a soft-sensor FMU under FMPy, run as it is printed."""

import re
import tomllib

import numpy as np
import pytest

from harness.manual import run_blocks, shell_blocks
from harness.product import ROOT, fmpy
from harness.scores import baselines, predictions, replayed

PAGE = ROOT / "docs" / "soft-sensor.md"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    return run_blocks(shell_blocks(PAGE), tmp_path_factory.mktemp("manual"))


def shown(start):
    """The cells of the lines of printed output that begin so."""
    lines = re.findall(rf"^(?:{start})  .*", PAGE.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return [re.split(r"  +", line) for line in lines]


def values(folder):
    return tomllib.loads((folder / "fit-parameters.toml").read_text(encoding="utf-8"))["values"]


def test_the_printed_figures(out):
    printed = {cells[0]: float(cells[2]) for cells in shown("mu2max|kS2|k4")}
    assert values(out / "reactor") == pytest.approx(printed, rel=1e-3)
    found = baselines(out / "filter", "S2")
    rows = shown("S2")
    assert [cells[2] for cells in rows] == list(found)
    for _, _, estimator, *cells in rows:
        figures = [float("nan" if cell == "-" else cell) for cell in cells]
        assert list(found[estimator].values()) == pytest.approx(figures, rel=0.01, nan_ok=True)


def test_the_filter_finds_what_made_the_log(out):
    """That is noise of 0.005 L/d and 0.02 g/L, and a feed of 7.5, 11 and 5 g/L."""
    tuned = values(out / "filter")
    assert np.sqrt([tuned["R_Q"], tuned["R_S2"]]) == pytest.approx([0.005, 0.02], rel=0.25)
    estimates = np.genfromtxt(out / "estimates.csv", delimiter=",", names=True)
    for first, last, feed in [(100, 120, 7.5), (145, 165, 11), (185, 200, 5)]:
        assert np.mean(estimates["S1inHat"][first:last]) == pytest.approx(feed, abs=0.3)


def test_the_fmu_gives_what_fit_scored(out):
    fmpy("validate", out / "AcidSensor.fmu")
    scored = predictions(out / "filter", "S2")
    estimates = replayed(out / "estimates.csv", scored)
    for output, column in [("S2Hat", "Observer"), ("S2Low", "Low"), ("S2High", "High")]:
        np.testing.assert_allclose(estimates[output], scored[column], atol=1e-4)
