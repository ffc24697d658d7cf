"""The studies on measured data: their page's commands must give their page's figures."""

import csv
import re
import tomllib

import numpy as np
import pytest
from scipy.optimize import curve_fit

from harness.manual import run_blocks, shell_blocks
from harness.product import ROOT, biofmu, shared_data
from harness.scores import baselines, predictions, replayed

STUDY = ROOT / "models" / "measured"
PAGE = STUDY / "README.md"
TEXT = PAGE.read_text(encoding="utf-8")
DATA, *BLOCKS, BOTTLES = shell_blocks(PAGE)
SLOW = next(i for i, block in enumerate(BLOCKS) if "out/a-all" in block)


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    shared_data("muscatine_daily.csv")
    shared_data("lab_digester_am2.csv")
    return run_blocks([DATA, *BLOCKS[:SLOW], *BLOCKS[SLOW + 1:]], tmp_path_factory.mktemp("digesters"))


@pytest.fixture(scope="module")
def bottles(tmp_path_factory):
    shared_data("bmp_dbfz_methane.csv")
    shared_data("bmp_dbfz_setup.csv")
    return run_blocks([DATA, BOTTLES], tmp_path_factory.mktemp("bottles"))


def published(label, section="Cellulose bottles"):
    row = re.search(rf"^\| \**{label}\** \|(.*)\|$", TEXT.split(f"\n## {section}\n")[1], flags=re.MULTILINE)
    return [float(cell) for cell in row[1].split("|") if cell.strip()]


def score(folder, output, part):
    with (folder / "fit-scores.csv").open(encoding="utf-8") as file:
        return next(row for row in csv.DictReader(file) if (row["Output"], row["Part"]) == (output, part))


def check_filter(folder, label):
    found = baselines(folder, "VFA")
    own, mean = found["observer"], found["exponential mean"]
    row = published(label, "Muscatine")
    assert own["Samples"] == 425
    assert [own["RMSE"], mean["Ratio"], mean["Low"], mean["High"]] == pytest.approx(row[:4], abs=0.011)
    assert row[4:] == ([] if np.isnan(own["In band"]) else [pytest.approx(100 * own["In band"], abs=0.8)])


@pytest.mark.parametrize(("study", "label"), [
    ("gas", "Filter on gas alone"),
    ("a", "A: filter with biases on the analyses"),
    ("b", "B: the same, with the daily alkalinity"),
    ("a-constant", "A with a constant for the reactor"),
    ("b-constant", "B with a constant for the reactor"),
])
def test_the_filters_at_muscatine(out, study, label):
    check_filter(out / study, label)


@pytest.mark.portability
def test_the_filters_that_correct_the_reactor_too(tmp_path):
    shared_data("muscatine_daily.csv")
    out = run_blocks([DATA, *BLOCKS[:SLOW + 1]], tmp_path)
    check_filter(out / "a-all", "A, correcting the reactor too")
    check_filter(out / "b-all", "B, correcting the reactor too")


def test_the_baselines_at_muscatine(out):
    found = baselines(out / "a", "VFA")
    for label in ("Training mean", "Model alone", "Held analysis", "Exponential mean"):
        assert [found[label.lower()]["RMSE"]] == pytest.approx(published(label, "Muscatine"), abs=0.006)


def test_what_the_page_says_of_the_training_part(out):
    assert baselines(out / "b", "VFA", "training")["exponential mean"]["Ratio"] >= 1
    for design in "ab":
        constant, reactor = (baselines(out / name, "VFA", "training") for name in (f"{design}-constant", design))
        assert constant["observer"]["RMSE"] < reactor["observer"]["RMSE"]


def test_the_band_misses_peaks(out):
    scored = predictions(out / "b", "VFA")
    highest = np.argsort(-scored["Measured"] * scored["Held back"])[:20]
    assert f"holds {np.sum(scored['Measured'][highest] <= scored['High'][highest])} of the 20" in TEXT


@pytest.mark.parametrize(("design", "limit"), [("a", 4.7), ("b", 4.3)])
def test_the_fmus_under_fmpy(out, design, limit):
    scored = predictions(out / design, "VFA")
    estimates = replayed(out / f"{design}-fmu.csv", scored)
    for output, column in [("VFAHat", "Observer"), ("VFALow", "Low"), ("VFAHigh", "High")]:
        np.testing.assert_allclose(estimates[output], scored[column], rtol=1e-4)
    held_back = scored["Held back"] == 1
    analyses, estimates = scored["Measured"][held_back], estimates[held_back]
    assert np.sqrt(np.mean((estimates["VFAHat"] - analyses) ** 2)) <= limit
    assert 0.90 <= np.mean((estimates["VFALow"] <= analyses) & (analyses <= estimates["VFAHigh"])) <= 0.98


def test_design_b_against_a_prototype_in_discrete_time(out, tmp_path):
    """The prototype had noise values of its own, and a fitted model that ran 0.28 mmol/L above this one."""
    fitted = out / "muscatine" / "fit-parameters.toml"
    fast_time = 2.2
    values = {
        "background": tomllib.loads(fitted.read_text(encoding="utf-8"))["values"]["background"] + 0.28,
        "kZ": 0.25, "P0_Z": 20**2, "Q_Z": 1.7**2, "R_Z": 5**2, "R_VFA": 0.125**2, "Q_VFABias": 0.017**2,
        "VFAFastBiasTime": fast_time, "Q_VFAFastBias": 0.13**2 * 2 / fast_time / (1 - np.exp(-2 / fast_time)),
    }
    biofmu(
        "run", STUDY / "CoDigester.java", "--input", out / "muscatine.csv", "--parameters", fitted,
        "--parameters", STUDY / "exact-reactor.toml", *(f"--set={name}={value}" for name, value in values.items()),
        "--observer=kalman", "--measure=VFA,Z", "--bias=VFA", "--fast-bias=VFA", "--log-scale=VFA",
        "--map=VFA=thinned", "--delay=VFA=2d", "--out", tmp_path,
    )
    run = np.genfromtxt(tmp_path / "run.csv", delimiter=",", names=True)
    days = np.array(["2022-01-01", "2022-06-19", "2023-03-31"], "datetime64[D]") - np.datetime64("2019-12-31")
    found = run["VFAHat_mmolL"][np.isin(run["time_d"], days.astype(int))]
    assert found == pytest.approx([18.78, 18.18, 22.50], abs=0.02)


def test_the_laboratory_digester(out):
    found = baselines(out / "lab-gas", "S2")
    found["filter on gas alone"] = found["observer"]
    for label in ("Training mean", "Filter on gas alone", "Model alone", "Held analysis"):
        figures = [found[label.lower()][name] for name in ("RMSE", "Ratio", "Low", "High")]
        row = published(label, "Laboratory digester")
        assert [figure for figure in figures if not np.isnan(figure)] == pytest.approx(row, abs=0.011)


@pytest.mark.parametrize(
    ("label", "study", "guess"),
    [("Ours, no lag", "cellulose", [300, 0.1]), ("Ours, lag fitted", "cellulose-lag", [300, 0.3, 1.5])],
)
def test_the_cellulose_bottles_also_against_scipy(bottles, label, study, guess):
    values = tomllib.loads((bottles / study / "fit-parameters.toml").read_text(encoding="utf-8"))["values"]
    found = [values["B0"], values["k"], values.get("lag", 0)]
    assert [*found, float(score(bottles / study, "B", "training")["RMSE"])] == pytest.approx(published(label), rel=5e-3)

    def curve(time, potential, rate, lag=0):
        return potential * (1 - np.exp(-rate * np.maximum(time - lag, 0)))

    time, methane = np.loadtxt(bottles / "cellulose.csv", delimiter=",", skiprows=1, usecols=(0, 1), unpack=True)
    assert methane[-1] == pytest.approx(377, abs=0.5)
    assert found[: len(guess)] == pytest.approx(curve_fit(curve, time, methane, guess)[0], rel=1e-4)
