"""Every scenario as separate FMUs, taken from its SSP package."""

import re
import shutil
from zipfile import ZipFile

import numpy as np
import pyssp_standard
import pytest
from fmpy.ssp.simulation import simulate_ssp
from lxml import etree

from harness import omsimulator
from harness.masters import under_fmpy, under_libcosim
from harness.package import open_package
from harness.product import FMU3_FOLDER, FMU_FOLDER, REFERENCES, SCENARIOS, biofmu, export
from harness.ssp_rules import violations
from harness.trajectories import deviation, every, options, read

LIMIT = 1e-4
HOUR = 3600
BY_NAME = {file.stem: file for file in SCENARIOS}
SSP = {2: "1.0", 3: "2.0"}
# With parameter sets and signals, with observers, and with the same FMU several times.
IN_FMI3 = ["s4-s6-pi", "w1", "nominal"]


def cases(fmi2, fmi3):
    """Runs a test on other names in each version."""
    return pytest.mark.parametrize(
        ("version", "name"), [*((2, name) for name in fmi2), *((3, name) for name in fmi3)],
        indirect=["version"], ids=lambda value: f"fmi{value}" if value in SSP else value, scope="session",
    )


@pytest.fixture(scope="module")
def packages(fmus, version):
    if version == 3:
        export(version, *(BY_NAME[name] for name in IN_FMI3))
        return {name: FMU3_FOLDER / f"{name}.ssp" for name in IN_FMI3}
    biofmu("export", *SCENARIOS)
    return {name: FMU_FOLDER / f"{name}.ssp" for name in BY_NAME}


def subject(name):
    return f"{BY_NAME[name].parent.name}/{name}"


def assert_omsimulator_takes(file, step):
    """What OMSimulator 2.1.3 and 3.0 were seen to need beyond the standard."""
    with ZipFile(file) as archive:
        root = etree.XML(archive.read("SystemStructure.ssd"))
    for element in [root, *root.iterfind(".//{*}System"), *root.iterfind(".//{*}Component")]:
        assert re.fullmatch("[A-Za-z][A-Za-z0-9_]*", element.get("name"))
    solver = root.find(".//{*}SimulationInformation")
    assert (solver.get("name"), solver.get("method")) == ("oms_ma_default", "oms_ma")
    assert float(solver.get("fixedStepSize")) == float(solver.find("{*}FixedStepMaster").get("stepSize")) == step
    assert float(solver.get("relativeTolerance")) == 1e-8


@cases(fmi2=BY_NAME, fmi3=IN_FMI3)
def test_the_package_follows_the_standard_and_suits_omsimulator(packages, version, name):
    assert violations(packages[name], SSP[version]) == []
    assert_omsimulator_takes(packages[name], options(name)["StepSize"])


def test_the_set_point_comes_from_the_source(packages, tmp_path):
    package = open_package(packages["s4-s6-pi"], tmp_path)
    assert ("signals", "y1_setPoint", "s4", "setPoint") in package.connections
    assert "setPoint" not in package.values["s4"]


@pytest.mark.fmi(2, 3)
@pytest.mark.parametrize(
    ("entry", "right", "wrong", "section"),
    [
        ("resources/1-s4.ssv", 'name="kp"', 'name="setPoint"', "5.2.3"),
        ("resources/1-s4.ssv", 'name="kp"', 'name="ki"', "6.2"),
        ("SystemStructure.ssd", 'name="u" kind="output"', 'name="u" kind="input"', "5.2.1"),
        ("SystemStructure.ssd", 'endElement="s5" endConnector="y"', 'endElement="s4" endConnector="y"', "5.3.2"),
        ("SystemStructure.ssd", 'Unit name="1/h"', 'Unit name="perHour"', "4.4.2"),
        ("SystemStructure.ssd", "resources/PiController.fmu", "PiController.fmu", "5.4"),
        ("SystemStructure.ssd", 'kind="output"', 'kind="result"', "schema"),
        ("SystemStructure.ssd", 'unit="1/h"', 'unit="mg/L"', "5.2.1"),
    ],
)
def test_a_broken_rule_is_found(packages, version, tmp_path, entry, right, wrong, section):
    with ZipFile(packages["s4-s6-pi"]) as source, ZipFile(tmp_path / "broken.ssp", "w") as broken:
        for name in source.namelist():
            content = source.read(name)
            broken.writestr(name, content.replace(right.encode(), wrong.encode()) if name == entry else content)
    assert any(found.startswith(section) for found in violations(tmp_path / "broken.ssp", SSP[version]))


ODD_SCENARIO = """format = 1
description = "Quotes \\" and <tags> & more."
stop = "10 d"
step = "0.25 d"
coupling = "parallel"
connections = ["signals.Q -> Signals.u", "Signals.y -> root.Q"]
[components.signals]
type = "TwoStageDigester"
set = { D1 = 0.12, S1_start = 1.5 }
[components.Signals]
type = "NoisySensor"
set = { seed = 2000000000 }
[components.root]
type = "TwoStageKalmanFilter"
set = { D1 = 0.12, valid = false }
[[inputs]]
to = "signals.S1in"
steps = [["0 d", 7], ["5 d", 9]]
"""


@cases(fmi2=["2nd try, <a&b> 50%", "Gärung.v2-試験"], fmi3=["2nd try, <a&b> 50%"])
def test_odd_names_and_constants_of_each_type(fmus, version, tmp_path, name):
    scenario = tmp_path / f"{name}.toml"
    scenario.write_text(ODD_SCENARIO, encoding="utf-8")
    for component in ("TwoStageDigester", "NoisySensor", "TwoStageKalmanFilter"):
        shutil.copy(fmus[component], tmp_path)  # saves compiling them again
    if version == 2:
        biofmu("export", scenario, "--out", tmp_path)
    else:
        export(version, scenario, "--out", tmp_path)
    biofmu("reference", scenario, "--out", tmp_path)
    file, expected = tmp_path / f"{name}.ssp", read(tmp_path / f"{name}_ref.csv")
    assert violations(file, SSP[version]) == []
    assert_omsimulator_takes(file, 6 * HOUR)
    assert deviation(under_fmpy(file, tmp_path / "run", expected), expected) < LIMIT


@cases(fmi2=BY_NAME, fmi3=IN_FMI3)
def test_under_fmpy(packages, report, tmp_path, name):
    expected = read(REFERENCES / f"{name}_ref.csv")
    report.check(subject(name), "FMPy", under_fmpy(packages[name], tmp_path, expected), expected, LIMIT)


@pytest.fixture(scope="module")
def in_parallel(tmp_path_factory):
    """A folder with each scenario's reference in OMSimulator's stepping order."""
    omsimulator.executable()
    folder = tmp_path_factory.mktemp("parallel")
    biofmu("reference", *SCENARIOS, "--coupling", "parallel", "--out", folder)
    return folder


@pytest.mark.portability
@pytest.mark.parametrize("name", BY_NAME)
def test_under_omsimulator(in_parallel, packages, report, tmp_path, name):
    expected = read(in_parallel / f"{name}_ref.csv")
    actual = omsimulator.simulate(packages[name], tmp_path, expected["time"][-1])
    # The reference of a lone component does not name its instance.
    first = next(iter(open_package(packages[name], tmp_path).fmus))
    actual |= {column.removeprefix(f"{first}."): values for column, values in actual.items()}
    report.check(f"{subject(name)}, parallel coupling", "OMSimulator", actual, expected, LIMIT)


@pytest.mark.fmi(3)
def test_an_independent_reader_finds_the_wiring_of_ssp_2(packages, tmp_path):
    with pyssp_standard.SSP(packages["s4-s6-pi"], mode="r") as package, package.system_structure as system:
        assert system.version == "2.0"
        wires = [(w.start_element, w.start_connector, w.end_element, w.end_connector) for w in system.connections()]
    assert wires == open_package(packages["s4-s6-pi"], tmp_path).connections


@pytest.mark.parametrize(
    ("name", "hours", "signal", "expected"),
    [("s3-linearizing", 300, "plant.sulfide", 400), ("nominal", 250, "glcPlant.H2", 5571)],
)
def test_under_fmpys_own_ssp_runner(packages, name, hours, signal, expected):
    """It ignores parameter sets, which these two do not need."""
    result = simulate_ssp(str(packages[name]), stop_time=hours * HOUR, step_size=180)
    assert result[signal][-1] == pytest.approx(expected, rel=1e-3)


@pytest.fixture
def cosim(packages, report, tmp_path):
    """Runs a package under libcosim, and holds it to the JVM engine with that master's stepping order."""

    def run(name, intervals):
        biofmu("reference", BY_NAME[name], "--coupling", "parallel", "--intervals", intervals, "--out", tmp_path)
        # libcosim initializes in its first step, so it has no values to show at the start.
        expected = every(read(tmp_path / f"{name}_ref.csv"), slice(1, None))
        actual = under_libcosim(packages[name], tmp_path, expected)
        report.check(f"{subject(name)}, parallel coupling", "libcosim", actual, expected, LIMIT)
        return actual

    return run


def test_whey_observers_beat_the_open_loop_under_libcosim(cosim):
    run = cosim("w1", 120)

    def nmse(name):
        return np.mean((run["plant.A"] - run[name]) ** 2) / (run["plant.A"].mean() * run[name].mean())

    # An independent solver's values.
    assert nmse("openLoop.A") == pytest.approx(0.1069, rel=0.02)
    assert nmse("luenberger.AHat") == pytest.approx(0.01581, rel=0.02)
    assert nmse("slidingMode.AHat") == pytest.approx(0.01560, rel=0.02)


def test_the_seeker_finds_the_peak_under_libcosim(cosim):
    run = cosim("seeker-3-richer-feed", 6400)
    (gas,) = (column for name, column in run.items() if name.endswith(".Q"))
    # The mean over one dither period, against the static peaks at inlets of 9 and 7.5 g/L.
    assert gas[4400 - 209 : 4400].mean() / 0.569036 == pytest.approx(0.993, abs=0.005)
    assert gas[-209:].mean() / 0.443080 == pytest.approx(0.995, abs=0.005)


def test_control_holds_ninety_percent_more_hydrogen_under_libcosim(cosim):
    run = cosim("nominal", 250)
    assert run["openLoop.H2"][-1] == pytest.approx(2921, rel=0.01)
    assert run["glcPlant.H2"][-1] == pytest.approx(5545, rel=0.01)
    assert run["glcPlant.H2cum"][-1] < 1.04 * run["openLoop.H2cum"][-1]


def test_libcosim_takes_constant_inputs_from_the_source(cosim):
    sulfide = sorted(column[-1] for name, column in cosim("s2-open-loop", 10).items() if name.endswith(".sulfide"))
    assert sulfide == pytest.approx([297.217, 355.916, 400.152, 424.534], rel=1e-3)


def test_sulfide_settles_in_ten_hours_under_libcosim(cosim):
    run = cosim("s3-linearizing", 6000)
    outside = np.abs(run["plant.sulfide"] - 400) > 8
    assert run["time"][outside][-1] / HOUR - 40 == pytest.approx(10.4, abs=0.3)
    assert run["plant.sulfide"].max() < 400.1
    assert run["plant.cadmiumLiquid"][-1] < 0.05


def test_predictive_control_with_a_filter_leaves_no_offset_under_libcosim(cosim):
    run = cosim("offset-free", 200)
    assert run["plant.S"][-20:] == pytest.approx(1, abs=1e-3)
    # At rest the plant's growth equals the dilution: 0.4 S / (2.5 + S + S^2/30) at S = 1.
    assert run["controller.D"][-1] == pytest.approx(0.4 / (3.5 + 1 / 30), rel=1e-3)
