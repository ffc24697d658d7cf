"""The exported Modelica text under OpenModelica and rumoca, against the references."""

import re
import subprocess
import tomllib

import numpy as np
import pytest
from rumoca import SimulationError

from harness import hybrid, omc
from harness.importers import MODELS
from harness.modelica import COMPILERS, TOLERANCE, OpenModelica, Rumoca, compiler_named, rows
from harness.product import CASES, NAMES, REFERENCES, ROOT, SCENARIOS, biofmu
from harness.report import Report
from harness.trajectories import deviation, every, read

LIMIT = 1e-5
EVENT_LIMIT = 1e-6
# At the tolerance that OpenModelica takes where a model has no experiment annotation.
DEFAULT_TOLERANCE, LOOSE_LIMIT = 1e-6, 1e-3
LATE_START = 86400.25
OWN = [ROOT / "crosscheck" / "models" / f"{name}.java" for name in ("Awkward", "Daylight", "Peaks", "TimedFeed")]
WITH_KERNEL = {"HurstMonitor", "TwoStageKalmanFilter", "WheyKalmanFilter", "fed-batch", "offset-free", "w1",
               "predictive-gas", "predictive-substrate"}
BLOCKS = [name for name in NAMES if name not in WITH_KERNEL]
SYSTEMS = {file.stem: file for file in [*CASES, *SCENARIOS] if file.stem not in WITH_KERNEL}
STIFF = {"Adm1Digester", "overload", "souring"}
# DASSL starts anew at each of their 5000 samples, and the loops magnify what that costs.
SENSITIVE = {"fast-plant", "slow-plant"}
LONG = {"dosing", "overload", "souring"}

BRIEF = {"two crossings in a step", "crests"}
# The least that shows each fault of rumoca: a model, and the right y at 240 s.
FAULTS = {
    "takes no start value from a discrete variable": (
        "discrete Real u(start=2, fixed=true); Real y; initial equation y = u; "
        "equation der(y) = 0; when sample(0, 1) then u = 2; end when;", 2),
    "first works out the equations with all comparisons false": (
        "Real x(start=0, fixed=true); Real y; equation der(x) = 1; y = 1/(if x < 300 then 1 else 0);", 1),
}


@pytest.fixture(params=COMPILERS)
def compiler(request, tmp_path):
    return compiler_named(request.param, tmp_path)


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    """A component's case is a package of its name, so the blocks lie apart."""
    folder = tmp_path_factory.mktemp("modelica")
    biofmu("export", "--modelica", *BLOCKS, *sorted(MODELS.glob("*.java")), *OWN, "--out", folder / "block")
    biofmu("reference", *OWN, "--out", folder / "block")
    assert "warning" not in biofmu("export", "--modelica", *SYSTEMS.values(), "--out", folder / "package").stderr
    return folder


@pytest.fixture
def text(exported):
    return lambda kind, name: (exported / kind / f"{name.replace('-', '_')}.mo").read_text(encoding="utf-8")


def system(name):
    """The model, its reference but for the start, where rumoca has only the values after the first samples, and
    what the reference's names lack."""
    instances = list(tomllib.loads(SYSTEMS[name].read_text())["components"])
    return (f"{name.replace('-', '_')}.System", every(read(REFERENCES / f"{name}_ref.csv"), slice(1, None)),
            f"{instances[0]}." if len(instances) == 1 else "")


def run(compiler, package, name):
    model, expected, prefix = system(name)
    if name == "NoisySensor" and compiler.name == "rumoca":  # See FAULTS. The first sample overwrites y.
        package = package.replace("y_first = u;", "y_first = 0;")
    tolerance = 1e-12 if name in SENSITIVE and compiler.name == "OpenModelica" else TOLERANCE
    result = compiler.simulate(package, model, expected["time"], name in STIFF, tolerance)
    return rows(result, expected, expected["time"], prefix), expected


@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.portability] * (name in LONG))
                                  for name in SYSTEMS])
def test_against_the_reference(compiler, text, report, name):
    subject = name if name in NAMES else f"{SYSTEMS[name].parent.name}/{name}"
    report.check(subject, f"Modelica under {compiler.name}", *run(compiler, text("package", name), name), LIMIT)


@pytest.mark.parametrize("name", BLOCKS)
def test_a_blocks_own_file_is_the_text_that_ran(text, name):
    assert re.sub("(?m)^(?=.)", "  ", text("block", name)) in text("package", name)


@pytest.mark.portability
def test_openmodelica_loads_and_checks_each_file_without_a_message(exported, tmp_path):
    files = [exported / "block" / f"{name}.mo" for name in [*BLOCKS, *(file.stem for file in OWN)]]
    said = omc.run("".join(f"loadFile({omc.quoted(file)}); checkModel({file.stem}); getErrorString();"
                           for file in files), tmp_path)
    assert re.findall(r"Check of (\w+) completed successfully", said) == [file.stem for file in files]
    assert said.splitlines().count('""') == len(files), said


def test_a_parameter_off_by_one_percent_fails(compiler, text):
    package = text("package", "OneStageDigester")
    wrong = re.sub(r"(parameter Real kS\(.*?\) = )", r"\g<1>1.01*", package)
    assert deviation(*run(compiler, wrong, "OneStageDigester")) > 10 * LIMIT


def test_without_its_holds_a_parallel_scenario_fails(compiler, text):
    wrong = text("package", "s3-linearizing").replace("y = pre(u);", "y = u;")
    assert deviation(*run(compiler, wrong, "s3-linearizing")) > LIMIT


@pytest.mark.portability
@pytest.mark.parametrize("name", ["TwoStageDigester", "NoisySensor", "nominal", "seeker-5-noise"])
def test_a_scenario_may_start_late(text, tmp_path, name):
    model, expected, prefix = system(name)
    result = OpenModelica(tmp_path).build(text("package", name), model).simulate(expected["time"], LATE_START)
    assert deviation(rows(result, expected, expected["time"], prefix), expected) < LIMIT


@pytest.mark.portability
@pytest.mark.parametrize("file", [file for file in [*CASES, *SCENARIOS] if file.stem in WITH_KERNEL],
                         ids=lambda file: file.stem)
def test_what_has_a_kernel_is_refused(tmp_path, file):
    result = subprocess.run([ROOT / "biofmu", "export", "--modelica", file, "--out", tmp_path], capture_output=True,
                            text=True, timeout=300)
    assert result.returncode
    assert "SSP package" in result.stderr
    assert not list(tmp_path.iterdir())


def alone(block, name, values):
    """The block with these parameters, and its inputs at their defaults."""
    modifiers = ", ".join(f"{key} = {value}" for key, value in values.items())
    inputs = re.findall(r"^  \w+Input (\S+?)\([^\"]*?(?:\"[^\"]*\"[^\"]*?)?start=([^,)]+)", block, re.MULTILINE)
    equations = "".join(f"m.{key} = {value};" for key, value in inputs)
    return f"{block} model Run {name} m({modifiers}); equation {equations} end Run;", "Run"


def after_events(result, expected):
    return rows(result, expected, expected["time"], "m.", after=True), expected


@pytest.mark.parametrize("name", hybrid.CASES)
def test_events(request, compiler, text, report, name):
    case = hybrid.CASES[name]
    if compiler.name == "rumoca" and name == "100 tanks":
        pytest.xfail("rumoca 0.10.2 stops at the first draw")
    if compiler.name == "rumoca" and name in BRIEF:
        request.applymarker(pytest.mark.xfail(reason="rumoca 0.10.2 misses part of a brief condition on a state",
                                              raises=AssertionError, strict=True))
        report = Report([], version=None)
    expected, model = case.expected(), alone(text("block", case.model), case.model, case.values)
    result = compiler.simulate(*model, expected["time"], "lag" in case.values)
    report.check(f"Events: {name}", f"Modelica under {compiler.name}", *after_events(result, expected), EVENT_LIMIT)


@pytest.mark.portability
@pytest.mark.parametrize("name", [name for name in hybrid.CASES if name != "100 tanks"])
def test_events_from_a_late_start_and_at_the_default_tolerance(text, tmp_path, name):
    case = hybrid.CASES[name]
    expected = case.expected()
    program = OpenModelica(tmp_path).build(*alone(text("block", case.model), case.model, case.values))
    assert deviation(*after_events(program.simulate(expected["time"], LATE_START), expected)) < EVENT_LIMIT
    loose = program.simulate(expected["time"], tolerance=DEFAULT_TOLERANCE)
    assert deviation(*after_events(loose, expected)) < LOOSE_LIMIT


@pytest.mark.parametrize("name", [file.stem for file in OWN])
def test_awkward_names_texts_and_times(compiler, exported, text, report, name):
    expected = every(read(exported / "block" / f"{name}_ref.csv"), slice(1, None))
    block = text("block", name)
    if compiler.name == "rumoca":  # Awkward divides by comparisons that always hold: see FAULTS.
        block = re.sub(r"truths = ([^;]*);", r"truths = noEvent(\1);", block)
    result = compiler.simulate(*alone(block, name, {}), expected["time"])
    report.check(name, f"Modelica under {compiler.name}", rows(result, expected, expected["time"], "m."), expected,
                 LIMIT)


@pytest.mark.portability
def test_the_benchmark_plant(report, tmp_path):
    compiler, source = OpenModelica(tmp_path / "built"), ROOT / "examples" / "Bsm1.java"
    biofmu("export", "--modelica", source, "--out", tmp_path)
    biofmu("reference", source, "--out", tmp_path)
    expected = every(read(tmp_path / "Bsm1_ref.csv"), slice(1, None))
    result = compiler.simulate(*alone((tmp_path / "Bsm1.mo").read_text(), "Bsm1", {}), expected["time"])
    report.check("Bsm1", f"Modelica under {compiler.name}", rows(result, expected, expected["time"], "m."), expected,
                 LIMIT)


@pytest.mark.xfail(reason="a fault of rumoca 0.10.2", raises=SimulationError, strict=True)
@pytest.mark.parametrize("name", FAULTS)
def test_rumoca_alone(name):
    source, right = FAULTS[name]
    assert Rumoca().simulate(f"model M {source} end M;", "M", np.array([6.0, 240.0]))["y"][-1] == pytest.approx(right)
