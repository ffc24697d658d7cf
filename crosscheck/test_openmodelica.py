"""FMUs imported into OpenModelica, and each FMU under a replay of its calls, which needs no OpenModelica.

omc compiles each case for 3 s, so it gets a choice of them. With BIOFMU_EVERY_CASE=1 it gets all.
"""

import json
import os
import re
import shutil

import numpy as np
import pytest
from fmpy import read_model_description

from events.test_event_agreement import ENDLESS
from harness import hybrid, omc, omc_import
from harness.importers import Refused
from harness.manual import code_blocks
from harness.openmodelica import Replay, default
from harness.product import CASES, NAMES, REFERENCES, ROOT, biofmu
from harness.trajectories import deviation, read
from test_components import LIMIT, PARAMETERS

MASTER = "OpenModelica's calls, replayed"
EVERY_CASE = bool(os.environ.get("BIOFMU_EVERY_CASE"))
IMPORTED = [(name, 3600) for name in NAMES] if EVERY_CASE else [
    ("HydrogenReactor", 0), ("Adm1Digester", 0), ("UncertaintyObserver", 0), ("NoisySensor", 0), ("PiController", 3600),
    ("TwoStageKalmanFilter", 3600),
]
WITH_EVENTS = hybrid.CASES if EVERY_CASE else ["draws", "hysteresis", "timed", "together on a sample"]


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


@pytest.mark.portability
def test_the_example_under_omc(fmus, tmp_path):
    shutil.copytree(omc_import.EXAMPLE, tmp_path / "examples" / "openmodelica")
    (tmp_path / "out").mkdir()
    shutil.copy(fmus["PiController"], tmp_path / "out")
    log = omc.run((omc_import.EXAMPLE / "closed_loop.mos").read_text(), tmp_path)
    expected = read(REFERENCES / "nominal_ref.csv")["piPlant.H2"][-1]
    assert float(log.split()[-1]) == pytest.approx(expected, rel=LIMIT), log


@pytest.mark.portability
@pytest.mark.parametrize(("name", "start"), IMPORTED)
def test_changed_values_under_omc(fmus, changed, report, tmp_path, name, start):
    expected, inputs = read(changed / f"{name}_ref.csv"), read(REFERENCES / f"{name}_in.csv")
    actual = omc_import.run(fmus[name], tmp_path, expected["time"], changes(fmus[name]), inputs, start)
    report.check(f"{name}, changed values", f"OpenModelica, from {start} s", actual, expected, LIMIT)


@pytest.mark.portability
@pytest.mark.parametrize("name", WITH_EVENTS)
def test_events_under_omc(with_events, report, tmp_path, name):
    case = hybrid.CASES[name]
    actual = omc_import.run(with_events(f"{case.model}.fmu"), tmp_path, case.times, case.values)
    report.check(f"Events: {name}", "OpenModelica", actual, case.expected(), 1e-6)


@pytest.mark.portability
@pytest.mark.parametrize("name", ENDLESS if EVERY_CASE else ["chatter"])
def test_what_has_no_solution_fails_under_omc(with_events, tmp_path, name):
    case, cause = ENDLESS[name]
    with pytest.raises(Refused, match=cause):
        omc_import.run(with_events(f"{case.model}.fmu"), tmp_path, case.times, case.values)


@pytest.mark.portability
def test_a_value_out_of_range_fails_under_omc(fmus, tmp_path):
    with pytest.raises(Refused, match="Ks"):
        omc_import.run(fmus["HydrogenReactor"], tmp_path, np.array([0, 3600]), {"Ks": -1})


LOOP = """model Run
  HydrogenReactor_me_FMU piPlant;
  PiController_me_FMU pi;
equation
  piPlant.Sin = 10;
  pi.setPoint = 0.5;
  pi.y = piPlant.S;
  piPlant.D = pi.u;
end Run;"""


@pytest.mark.portability
def test_a_loop_of_two_fmus_under_omc(fmus, report, tmp_path):
    """omc solves it as an algebraic loop, which is slow, and tries a feed just below 0 on the way."""
    reference = read(REFERENCES / "nominal_ref.csv")
    rows = reference["time"] <= (250 if EVERY_CASE else 60) * 3600
    expected = {name: reference[name][rows] for name in reference if name.startswith(("time", "piPlant.", "pi."))}
    omc_import.build(LOOP, [fmus["HydrogenReactor"], fmus["PiController"]], tmp_path)
    actual = omc_import.simulate(tmp_path, expected["time"], harmless="D should be >= 0")
    report.check("hydrogen/nominal, the PI loop", "OpenModelica", actual, expected, LIMIT)


def model_with(names):
    declarations = "".join(f'm.parameter("{name}", "1", "Clashes").chosen(1);' for name in names)
    return f"""import biofmu.model.Component;
public class Named {{
    public static Component create() {{
        var m = Component.builder("Named", "Has a name in common").timeUnit("h").experiment("1 h", "0.1 h");
        m.input("Q", "1/h", "Feed").chosen(1);
        m.state("S1Prior", "1", "Level").chosen(1);
        m.rate("S1Prior", "Q");
        {declarations}
        return m.build();
    }}
}}"""


@pytest.mark.portability
def test_each_name_that_omc_declares_beside_the_fmus_own_draws_a_warning(fmus, tmp_path):
    fmu = fmus["TwoStageKalmanFilter"]
    log = omc.run(f"""loadFile({omc.quoted(omc_import.EXAMPLE / "Connectors.mo")});
        loadFile(importFMU({omc.quoted(fmu)})); getComponents({fmu.stem}_me_FMU, useQuotes = true);""", tmp_path)
    own = {each.name for each in read_model_description(fmu).modelVariables}
    added = set(re.findall(r'\{"[\w.]+", ?"(\w+)"', log)) - own
    names = {name for name in added if not name.startswith(("der_", "fmi_input_"))} | {"der_S1Prior_", "fmi_input_Q"}
    assert {"der_S1Prior_", "fmi_input_Q", "fmi_x"} <= added
    (tmp_path / "Named.java").write_text(model_with(names))
    result = biofmu("describe", tmp_path / "Named.java")
    assert set(re.findall(r"the name '(\w+)' is one that OpenModelica", result.stdout + result.stderr)) == names
