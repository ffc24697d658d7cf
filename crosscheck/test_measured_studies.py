"""The studies on measured data: their page's commands must give their page's figures."""

import csv
import re
import tomllib

import numpy as np
import pytest
from scipy.optimize import curve_fit

from harness.manual import run_blocks, shell_blocks
from harness.product import ROOT, shared_data

PAGE = ROOT / "models" / "measured" / "README.md"


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    for name in ("lab_digester_am2.csv", "muscatine_daily.csv", "bmp_dbfz_methane.csv", "bmp_dbfz_setup.csv"):
        shared_data(name)
    return run_blocks(shell_blocks(PAGE), tmp_path_factory.mktemp("studies"))


def published(label):
    row = re.search(rf"^\| {label} \|(.*)\|$", PAGE.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return [float(cell) for cell in row[1].split("|")]


def score(folder, output, part):
    with (folder / "fit-scores.csv").open(encoding="utf-8") as file:
        return next(row for row in csv.DictReader(file) if (row["Output"], row["Part"]) == (output, part))


@pytest.mark.parametrize(
    ("label", "study", "acids"), [("Laboratory digester", "lab", "S2"), ("Muscatine", "muscatine", "VFA")]
)
def test_the_held_back_acids(out, label, study, acids):
    sensor = score(out / f"{study}-filter", f"{acids}Hat", "held back")
    model = score(out / study, acids, "held back")
    figures = [sensor["Samples"], sensor["NMSE"], model["NMSE"], sensor["NMSE of the training mean"]]
    assert [float(figure) for figure in figures] == pytest.approx(published(label), rel=5e-3)


@pytest.mark.parametrize(
    ("label", "study", "guess"),
    [("Ours, no lag", "cellulose", [300, 0.1]), ("Ours, lag fitted", "cellulose-lag", [300, 0.3, 1.5])],
)
def test_the_cellulose_bottles_also_against_scipy(out, label, study, guess):
    values = tomllib.loads((out / study / "fit-parameters.toml").read_text(encoding="utf-8"))["values"]
    found = [values["B0"], values["k"], values.get("lag", 0)]
    assert [*found, float(score(out / study, "B", "training")["RMSE"])] == pytest.approx(published(label), rel=5e-3)

    def curve(time, potential, rate, lag=0):
        return potential * (1 - np.exp(-rate * np.maximum(time - lag, 0)))

    time, methane = np.loadtxt(out / "cellulose.csv", delimiter=",", skiprows=1, usecols=(0, 1), unpack=True)
    assert methane[-1] == pytest.approx(377, abs=0.5)
    assert found[: len(guess)] == pytest.approx(curve_fit(curve, time, methane, guess)[0], rel=1e-4)
