"""The exported Modelica text under rumoca, against the references; and under pymoca's parser."""

import re
import subprocess
import tomllib
from dataclasses import replace

import numpy as np
import pytest
from pymoca.parser import parse
from rumoca import SimulationError

from harness import hybrid
from harness.importers import MODELS
from harness.modelica import load, rows, simulate
from harness.product import CASES, NAMES, REFERENCES, ROOT, SCENARIOS, biofmu
from harness.trajectories import deviation, every, read

LIMIT = 1e-5
EVENT_LIMIT = 1e-6
MASTER = "Modelica under rumoca"
OWN = [ROOT / "crosscheck" / "models" / f"{name}.java" for name in ("Awkward", "Daylight", "Peaks", "TimedFeed")]
WITH_KERNEL = {"HurstMonitor", "TwoStageKalmanFilter", "WheyKalmanFilter", "fed-batch", "w1"}
BLOCKS = [name for name in NAMES if name not in WITH_KERNEL]
SYSTEMS = {file.stem: file for file in [*CASES, *SCENARIOS] if file.stem not in WITH_KERNEL}
STIFF = {"Adm1Digester", "overload", "souring"}
LONG = {"dosing", "overload", "souring"}

CLOCK = "Real x(start=0, fixed=true); Real y(start=0, fixed=true); equation der(x) = 1;"
TWO_CROSSINGS = "misses a condition that comes and goes within a solver step"
# The least that shows each fault of the compiler: a model, the solver, the right y at 240 s, and what happens instead.
FAULTS = {
    "takes no start value from a discrete variable": (
        "discrete Real u(start=2, fixed=true); Real y; initial equation y = u; "
        "equation der(y) = 0; when sample(0, 1) then u = 2; end when;", "rk-like", 2, SimulationError),
    "first works out the equations with all comparisons false": (
        "Real x(start=0, fixed=true); Real y; equation der(x) = 1; y = 1/(if x < 300 then 1 else 0);",
        "rk-like", 1, SimulationError),
    TWO_CROSSINGS: (f"{CLOCK} der(y) = if (x - 55)^2 < 1e-4 then 1 else 0;", "bdf", 0.02, AssertionError),
}
BRIEF = {"two crossings in a step", "crests"}


def known_fault(name):
    return pytest.mark.xfail(reason=f"rumoca 0.10.2 {name}", raises=FAULTS[name][-1], strict=True)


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


def run(package, name):
    """The run, and its reference but for the start, where rumoca has only the values after the first samples."""
    expected = every(read(REFERENCES / f"{name}_ref.csv"), slice(1, None))
    times, instances = expected["time"], list(tomllib.loads(SYSTEMS[name].read_text())["components"])
    prefix = f"{instances[0]}." if len(instances) == 1 else ""
    if name == "NoisySensor":  # See FAULTS. The sample at time 0 overwrites y before anything reads it.
        package = package.replace("y_first = u;", "y_first = 0;")
    result = simulate(load(package, f"{name.replace('-', '_')}.System"), times,
                      "bdf" if name in STIFF else "rk-like")
    return rows(result, expected, times, prefix), expected


@pytest.mark.parametrize("name", [pytest.param(name, marks=[pytest.mark.portability] * (name in LONG))
                                  for name in SYSTEMS])
def test_against_the_reference(text, report, name):
    subject = name if name in NAMES else f"{SYSTEMS[name].parent.name}/{name}"
    report.check(subject, MASTER, *run(text("package", name), name), LIMIT)


@pytest.mark.parametrize("name", BLOCKS)
def test_a_blocks_own_file_is_the_text_that_ran(text, name):
    assert re.sub("(?m)^(?=.)", "  ", text("block", name)) in text("package", name)
    load(text("block", name), name)


def test_a_parameter_off_by_one_percent_fails(text):
    package = text("package", "OneStageDigester")
    wrong = re.sub(r"(parameter Real kS\(.*?\) = )", r"\g<1>1.01*", package)
    assert deviation(*run(wrong, "OneStageDigester")) > 10 * LIMIT


def test_without_its_holds_a_parallel_scenario_fails(text):
    assert deviation(*run(text("package", "s3-linearizing").replace("y = pre(u);", "y = u;"), "s3-linearizing")) > LIMIT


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
    return load(f"{block} model Run {name} m({modifiers}); equation {equations} end Run;", "Run")


def with_events(text, case):
    expected = case.expected()
    method = "bdf" if "lag" in case.values else "rk-like"
    result = simulate(alone(text("block", case.model), case.model, case.values), expected["time"], method)
    return rows(result, expected, expected["time"], "m.", after=True), expected


@pytest.mark.parametrize("name", [name for name in hybrid.CASES if name not in {*BRIEF, "100 tanks"}])
def test_events(text, report, name):
    report.check(f"Events: {name}", MASTER, *with_events(text, hybrid.CASES[name]), EVENT_LIMIT)


@known_fault(TWO_CROSSINGS)
@pytest.mark.parametrize("name", sorted(BRIEF))
def test_brief_conditions(text, name):
    assert deviation(*with_events(text, hybrid.CASES[name])) < EVENT_LIMIT


@pytest.mark.portability
@pytest.mark.xfail(reason="rumoca 0.10.2 stops at the first draw, though it runs ten tanks", raises=SimulationError,
                   strict=True)
def test_a_hundred_tanks(text):
    assert deviation(*with_events(text, replace(hybrid.CASES["100 tanks"], stop=3.1, rows=2))) < EVENT_LIMIT


@pytest.mark.portability
def test_ten_tanks(report, tmp_path):
    source = tmp_path / "TankFarm.java"
    source.write_text((MODELS / source.name).read_text().replace("TANKS = 100", "TANKS = 10"))
    biofmu("export", "--modelica", source, "--out", tmp_path)
    biofmu("reference", source, "--out", tmp_path)
    expected = every(read(tmp_path / "TankFarm_ref.csv"), slice(1, None))
    result = simulate(load((tmp_path / "TankFarm.mo").read_text(), "TankFarm"), expected["time"])
    report.check("Events: 10 tanks", MASTER, rows(result, expected, expected["time"]), expected, EVENT_LIMIT)


@pytest.mark.parametrize("name", [file.stem for file in OWN])
def test_awkward_names_texts_and_times(exported, text, report, name):
    expected = every(read(exported / "block" / f"{name}_ref.csv"), slice(1, None))
    # Awkward divides by comparisons that always hold: see FAULTS.
    block = re.sub(r"truths = ([^;]*);", r"truths = noEvent(\1);", text("block", name))
    result = simulate(alone(block, name, {}), expected["time"])
    report.check(name, MASTER, rows(result, expected, expected["time"], "m."), expected, LIMIT)


@pytest.mark.parametrize(("kind", "name"), [("block", "Awkward"), ("block", "Timed"), ("block", "Recipe"),
                                            ("block", "Sequence"), ("package", "s7-disturbance"),
                                            ("package", "seeker-5-noise")])
def test_a_second_parser_takes_it(text, kind, name):
    assert name.replace("-", "_") in parse(text(kind, name), bypass_cache=True).classes


@pytest.mark.parametrize("name", [pytest.param(name, marks=known_fault(name)) for name in FAULTS])
def test_the_compiler_alone(name):
    source, method, right, _ = FAULTS[name]
    result = simulate(load(f"model M {source} end M;", "M"), np.array([6.0, 240.0]), method)
    assert result["y"][-1] == pytest.approx(right)
