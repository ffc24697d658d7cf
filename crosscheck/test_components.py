"""Each FMU alone under FMPy's command line, against the JVM engine's reference."""

import numpy as np
import pytest
from fmpy import read_model_description

from harness.product import CASES, NAMES, REFERENCES, SCENARIOS, biofmu
from harness.trajectories import deviation, every, options, read, simulate

pytestmark = pytest.mark.fmi(2, 3)

LIMIT = 1e-5

# One parameter of each FMU.
PARAMETERS = {
    "Adm1Digester": "km_ac",
    "AcetateDigester": "kS2", "CadmiumReactor": "k2", "ExtremumSeeker": "wh", "HurstMonitor": "scaleB7",
    "HydrogenReactor": "gamma", "LinearizingController": "ki", "NoisySensor": "variance",
    "OnOffController": "offAbove", "OneStageDigester": "kS", "PiController": "ki", "QuadraticController": "k2",
    "TwoStageDigester": "kS1", "TwoStageKalmanFilter": "R_Q", "UncertaintyController": "g1",
    "UncertaintyObserver": "Kw2", "WheyDigester": "Kdm", "WheyDosedDigester": "Cb", "WheyKalmanFilter": "Q_A",
    "WheyLuenbergerObserver": "L_Xa", "WheySlidingModeObserver": "K_Xa",
}


def reference(name):
    return read(REFERENCES / f"{name}_ref.csv")


def test_every_component_has_a_case():
    assert sorted(line.split()[0] for line in biofmu("list").stdout.splitlines()[1:]) == sorted(NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_the_reference_holds_every_output(fmus, name):
    outputs = [each.variable.name for each in read_model_description(fmus[name], validate=False).outputs]
    assert list(reference(name)) == ["time", *outputs]


@pytest.mark.portability
def test_the_stored_references_are_what_the_engine_gives(tmp_path):
    biofmu("reference", *CASES, *SCENARIOS, "--out", tmp_path)
    assert sorted(file.name for file in tmp_path.iterdir()) == sorted(file.name for file in REFERENCES.iterdir())
    for file in tmp_path.iterdir():
        stored = REFERENCES / file.name
        assert stored.stat().st_size < 1_000_000
        if file.name.endswith("_ref.csv"):
            fresh, old = read(file), read(stored)
            assert (list(fresh), len(fresh["time"])) == (list(old), len(old["time"])), file.name
            assert deviation(fresh, old) < 1e-7, file.name
        else:
            assert file.read_text() == stored.read_text(), file.name


@pytest.mark.parametrize("size", [
    *(pytest.param(size, marks=pytest.mark.fmi(2)) for size in ("half the step", "the step")), "long steps",
])
@pytest.mark.parametrize("name", NAMES)
def test_cosimulation(fmus, report, tmp_path, name, size):
    expected, step = reference(name), options(name)["StepSize"]
    if size == "long steps":
        expected = every(expected, slice(None, None, 10))
    step = {"half the step": step / 2, "the step": step, "long steps": expected["time"][1]}[size]
    actual = simulate(fmus[name], tmp_path, step, "--interface-type", "CoSimulation")
    report.check(name, f"FMPy, steps of {step:g} s", actual, expected, LIMIT)


@pytest.mark.parametrize("name", NAMES)
def test_model_exchange(fmus, report, tmp_path, name):
    expected = reference(name)
    actual = simulate(fmus[name], tmp_path, expected["time"][1], "--interface-type", "ModelExchange",
                      "--solver", "CVode", "--relative-tolerance", 1e-10)
    # FMPy's first row comes after the sample at the start; at later samples it also records the values before.
    report.check(name, "FMPy, Model Exchange", actual, every(expected, slice(1, None)), LIMIT)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.fmi(2)
def test_a_parameter_off_by_one_percent_fails(fmus, tmp_path, name):
    (variable,) = (each for each in read_model_description(fmus[name]).modelVariables if each.name == PARAMETERS[name])
    wrong = float(variable.start) * 1.01
    expected = reference(name)
    actual = simulate(fmus[name], tmp_path, expected["time"][1], "--start-values", variable.name,
                      round(wrong) if variable.type == "Integer" else wrong)
    assert deviation(actual, expected) > 10 * LIMIT


def test_a_missing_value_or_time_fails():
    expected = reference("OneStageDigester")
    assert deviation({**expected, "Q": expected["Q"] * np.nan}, expected) > 1
    with pytest.raises(AssertionError):
        deviation(every(expected, slice(None, None, 2)), expected)
