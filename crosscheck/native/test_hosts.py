"""The linux64 binaries in other hosts than FMPy, and in awkward ones."""

import shutil

import pytest

from harness.native import LIMIT, needs_linux64, reference
from harness.product import NAMES, ROOT, run
from harness.trajectories import simulate

pytestmark = [needs_linux64, pytest.mark.fmi(2, 3)]

AWKWARD = "Réacteur n° 2, 100%s %n %20 #r1#"


def host(workshop, case, name="plant", resources="file:///resources", category="unknown", **environment):
    return run(workshop.driver("host"), case, name, resources, category, env={"LC_ALL": "C", **environment})


@pytest.mark.parametrize(("mode", "interface"), [("cosimulation", "co-simulation"), ("exchange", "Model Exchange")])
def test_all_in_one_process_with_global_symbols_and_no_resource_location(workshop, report, mode, interface):
    printed = run(workshop.driver("replay"), mode, *(workshop.case(name, None, mode) for name in NAMES)).stdout
    workshop.check(report, f"C, all binaries in one process, {interface}", NAMES, printed, mode)


@pytest.mark.fmi(3)
def test_a_master_that_meets_every_sample_in_event_mode(workshop, report):
    printed = run(workshop.driver("replay", event_mode=True), "cosimulation", *map(workshop.case, NAMES)).stdout
    workshop.check(report, "C, event mode and early return", NAMES, printed)


@pytest.mark.fmi(2)
def test_fmi4j(workshop, fmus, report, tmp_path):
    folder, classes = ROOT / "crosscheck" / "fmi4j", tmp_path / "classpath"
    run("mvn", "-B", "-q", "-f", folder / "pom.xml", "dependency:build-classpath", f"-Dmdep.outputFile={classes}")
    cases = [workshop.case(name, fmus[name]) for name in NAMES]
    printed = run("java", f"-Djava.io.tmpdir={tmp_path}", "-cp", classes.read_text(), folder / "Replay.java", *cases,
                  cwd=tmp_path).stdout
    workshop.check(report, "FMI4j", NAMES, printed)


@pytest.mark.portability
def test_a_decimal_comma_changes_no_result(workshop, tmp_path):
    run("localedef", "-i", "de_DE", "-f", "ISO-8859-1", tmp_path / "de_DE")
    for name in NAMES:
        case = workshop.case(name)
        _, digest, _ = host(workshop, case).stdout.split()
        assert host(workshop, case, LC_ALL="de_DE", LOCPATH=str(tmp_path)).stdout.split() == ["0,5", digest, "0,5"]


def test_awkward_text_reaches_the_logger_as_text(workshop, tmp_path):
    name = "HydrogenReactor"
    folder = shutil.copytree(workshop.unpacked(name), tmp_path / AWKWARD)
    case = workshop.case(name, folder / workshop.binary(name).relative_to(workshop.unpacked(name)))
    resources = (folder / "resources").as_uri() if workshop.version == 2 else f"{folder / 'resources'}/"
    result = host(workshop, case, AWKWARD, resources, category=AWKWARD)
    assert result.stdout == host(workshop, workshop.case(name)).stdout
    # In FMI 2, ## in a message stands for #, which this logger leaves as it is. FMI 3 passes no name and no format.
    sender, category = (AWKWARD, AWKWARD.replace("#", "##")) if workshop.version == 2 else (name, AWKWARD)
    assert result.stderr == f"[{sender}] logStatusWarning: there is no log category '{category}'\n"


def test_fmpy_in_an_awkward_folder(fmus, report, tmp_path, monkeypatch):
    name, folder = "HydrogenReactor", tmp_path / AWKWARD
    folder.mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    shutil.copy(fmus[name], folder)
    actual = simulate(folder / f"{name}.fmu", folder, reference(name)["time"][1])
    report.check(name, "FMPy, in an awkward folder", actual, reference(name), LIMIT)
