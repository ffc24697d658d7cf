"""Each FMU under a replay of OpenModelica's recorded calls, against the JVM engine."""

import json

import pytest
from fmpy import read_model_description

from harness.manual import code_blocks
from harness.openmodelica import Replay, default
from harness.product import CASES, NAMES, REFERENCES, ROOT, biofmu
from harness.trajectories import deviation, read
from test_components import LIMIT, PARAMETERS

MASTER = "OpenModelica's calls, replayed"


def changes(fmu):
    """Other values for every start value and switch, the sample period, the seed, and one more parameter."""
    values = {}
    for variable in read_model_description(fmu, validate=False).modelVariables:
        if variable.causality != "parameter":
            continue
        name, value = variable.name, default(variable)
        if variable.type == "Boolean":
            values[name] = not value
        elif variable.type == "Integer" and name in ("seed", PARAMETERS[fmu.stem]):
            values[name] = round(value) + 1
        elif name.endswith("_start") or name == PARAMETERS[fmu.stem]:
            values[name] = 1.1 * value
        elif name == "samplePeriod":
            values[name] = 2 * value
    return values


@pytest.fixture(scope="module")
def changed(fmus, tmp_path_factory):
    """A folder with the references of the cases under those changes."""
    folder = tmp_path_factory.mktemp("changed")
    for case in CASES:
        lines = "".join(f"{name} = {json.dumps(value)}\n" for name, value in changes(fmus[case.stem]).items())
        (folder / case.name).write_text(f"{case.read_text()}\n[components.fmu.set]\n{lines}")
    biofmu("reference", *folder.glob("*.toml"), "--out", folder)
    return folder


def replay(folder, parameters, *, late_inputs=True, **options):
    inputs, times = read(REFERENCES / f"{folder.name}_in.csv"), read(REFERENCES / f"{folder.name}_ref.csv")["time"]
    return Replay(folder, inputs, **options).run(times, parameters, late_inputs=late_inputs)


@pytest.mark.parametrize("name", NAMES)
def test_defaults(unpacked, report, name):
    actual = replay(unpacked(name), {}, late_inputs=False)
    report.check(name, MASTER, actual, read(REFERENCES / f"{name}_ref.csv"), LIMIT)


@pytest.mark.parametrize("start", [0, 3600])
@pytest.mark.parametrize("name", NAMES)
def test_changed_values_and_late_inputs(fmus, unpacked, changed, report, name, start):
    expected = read(changed / f"{name}_ref.csv")
    assert deviation(expected, read(REFERENCES / f"{name}_ref.csv")) > 10 * LIMIT, "ignoring the changes would pass"
    actual = replay(unpacked(name), changes(fmus[name]), start=start)
    report.check(f"{name}, changed values", f"{MASTER}, from {start} s", actual, expected, LIMIT)


@pytest.mark.parametrize("name", ["PiController", "TwoStageKalmanFilter"])
def test_a_late_start_hangs_on_the_event_indicator(unpacked, name):
    """Without it the first event never comes, so the FMU takes no sample and no call fails."""
    actual = replay(unpacked(name), {}, start=3600, indicators=False)
    assert deviation(actual, read(REFERENCES / f"{name}_ref.csv")) > 0.1


def test_the_manual_shows_the_examples_files():
    files = [ROOT / "examples" / "openmodelica" / name for name in ("ClosedLoop.mo", "closed_loop.mos")]
    assert code_blocks(ROOT / "docs" / "importing.md", "modelica") == [file.read_text() for file in files]
