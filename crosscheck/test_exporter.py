"""The exporter as users meet it: their own models, other machines, and the archive's form."""

import json
import os
import re
import shutil
import sys
from zipfile import ZIP_DEFLATED, ZipFile

import fmpy as fmpy_package
import pytest
from fmpy import read_model_description

from harness.instance import Instance, unpack
from harness.product import JAR, NAMES, ROOT, biofmu, export, fmpy, run
from harness.trajectories import deviation, read, simulate

EXAMPLE = ROOT / "examples" / "MyReactor.java"
AWKWARD = ROOT / "crosscheck" / "models" / "Awkward.java"
RELEASED = json.loads((ROOT / "crosscheck" / "released" / "variables.json").read_text())


@pytest.fixture(scope="module")
def own(tmp_path_factory, version):
    folder = tmp_path_factory.mktemp("own models, 100% #1")
    if version == 2:
        biofmu("export", EXAMPLE, AWKWARD, "--out", folder)
    else:
        export(version, EXAMPLE, AWKWARD, "--out", folder)
    biofmu("reference", EXAMPLE, AWKWARD, "--out", folder)
    return folder


@pytest.mark.parametrize("name", NAMES)
def test_released_variables_keep_their_names_and_references(fmus, name):
    variables = [
        f"{each.valueReference} {each.name} {each.type} {each.causality} {each.variability} {each.unit or ''}".strip()
        for each in read_model_description(fmus[name]).modelVariables
    ]
    assert variables[: len(RELEASED[name])] == RELEASED[name]


@pytest.mark.parametrize("name", NAMES)
def test_the_archive(fmus, name):
    with ZipFile(fmus[name]) as archive:
        assert all(entry.compress_type == ZIP_DEFLATED and entry.extract_version <= 20 for entry in archive.infolist())
        assert {
            f"binaries/linux64/{name}.so", f"binaries/win64/{name}.dll", f"binaries/darwin64/{name}.dylib",
            f"binaries/aarch64-darwin/{name}.dylib", f"sources/{name}.c",
        } <= set(archive.namelist())
        assert not [entry for entry in archive.namelist() if "fmi2" in entry]
        licence = archive.read("documentation/licenses/license.txt").decode()
        assert "A model that you wrote is yours" in licence
        assert licence.endswith((ROOT / "LICENSE").read_text())
        page = archive.read("documentation/index.html").decode()
    assert "<pre>" in page
    for variable in read_model_description(fmus[name]).modelVariables:
        assert variable.name.startswith("der(") or f"<td>{variable.name}</td>" in page
        assert variable.start is None or re.search(r"\((printed|derived|calibrated|chosen)\b", variable.description)


@pytest.mark.parametrize("name", ["MyReactor", "Awkward"])
@pytest.mark.fmi(2, 3)
def test_a_users_model_matches_the_engine(own, report, tmp_path, name):
    assert "No problems" in fmpy("validate", own / f"{name}.fmu").stdout
    expected = read(own / f"{name}_ref.csv")
    actual = simulate(own / f"{name}.fmu", tmp_path, expected["time"][1], folder=own)
    report.check(name, "FMPy", actual, expected, 1e-5)


def test_one_long_step_misses_no_timed_pulse(tmp_path):
    model = AWKWARD.with_name("TimedFeed.java")
    biofmu("export", model, "--out", tmp_path)
    instance = Instance(unpack(tmp_path / "TimedFeed.fmu", tmp_path)).start()
    instance.step(100 * 3600)
    assert instance.read_outputs() == pytest.approx([4, 0], abs=1e-5)


@pytest.mark.fmi(2, 3)
def test_users_text_stays_text(own, tmp_path):
    text = '*/ #error "??/" \\ </pre><script>alert(1)</script> & %s%n \u00e9\u4e2d\n/* ??/'
    folder = unpack(own / "Awkward.fmu", tmp_path)
    instance = Instance(folder)
    assert instance.description.description == text
    assert "<script>" not in (folder / "documentation" / "index.html").read_text()
    with instance.refuses(instance.logged(text)):
        instance.start(NAN=10)
    run(sys.executable, "-m", "ziglang", "cc", "-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic", "-c",
        f"-isystem{fmpy_package.__path__[0]}/c-code", folder / "sources" / "Awkward.c", "-o", tmp_path / "Awkward.o")


def test_a_state_opens_after_a_model_gains_a_variable_and_a_corrected_equation(own, tmp_path):
    old = Instance(unpack(own / "MyReactor.fmu", tmp_path / "old")).start(Y=0.4)
    old.step(count=10)
    (tmp_path / "MyReactor.java").write_text(EXAMPLE.read_text().replace(
        '.is("kGas*(mu*X)");', '.is("kGas*(mu*X)*2");\nm.parameter("added", "1", "New").chosen(7);'
    ))
    biofmu("export", tmp_path / "MyReactor.java", "--out", tmp_path)
    new = Instance(unpack(tmp_path / "MyReactor.fmu", tmp_path / "new"))
    new.restore(old.save(), old.time)
    old.step()
    new.step()
    assert [new.get(name) for name in ("S", "Y", "added", "CO2")] == [old.get("S"), 0.4, 7, 2 * old.get("CO2")]


def test_the_jar_alone_gives_the_same_bytes_elsewhere_in_another_locale(fmus, tmp_path):
    shutil.copy(JAR, tmp_path)
    names = ["HydrogenReactor", "WheyLuenbergerObserver"]
    run("java", "-Duser.language=tr", "-Duser.country=TR", "-Duser.timezone=Asia/Kolkata", "-Dfile.encoding=ISO-8859-9",
        "-jar", "biofmu.jar", "export", *names, "--out", "here", cwd=tmp_path,
        env={"ZIG_LOCAL_CACHE_DIR": str(tmp_path / "cache")})
    for name in names:
        assert (tmp_path / "here" / f"{name}.fmu").read_bytes() == fmus[name].read_bytes()


def test_a_damaged_fmu_is_not_taken_for_up_to_date(fmus, tmp_path):
    good = fmus["OnOffController"].read_bytes()
    middle = len(good) // 2
    (tmp_path / "OnOffController.fmu").write_bytes(good[:middle] + bytes(8) + good[middle + 8 :])
    biofmu("export", "OnOffController", "--out", tmp_path)
    assert (tmp_path / "OnOffController.fmu").read_bytes() == good


def test_without_any_compiler_it_writes_the_sources_and_says_so(tmp_path):
    java = os.path.realpath(shutil.which("java"))
    result = run(java, "-jar", JAR, "export", "OnOffController", "--out", tmp_path,
                 env={"PATH": str(tmp_path), "BIOFMU_CACHE": str(tmp_path)})
    assert "lack binaries for [linux64, win64, darwin64, aarch64-darwin]" in result.stderr
    assert "pip install ziglang" in result.stderr
    with ZipFile(tmp_path / "OnOffController.fmu") as archive:
        assert "sources/OnOffController.c" in archive.namelist()


@pytest.mark.portability
def test_without_the_cross_compiler_it_builds_for_this_machine(own, tmp_path):
    result = biofmu("export", EXAMPLE, "--out", tmp_path, env={"BIOFMU_ZIG": str(tmp_path / "absent")})
    assert "lack binaries for [win64, darwin64, aarch64-darwin]" in result.stderr
    expected = read(own / "MyReactor_ref.csv")
    assert deviation(simulate(tmp_path / "MyReactor.fmu", tmp_path, 360, folder=own), expected) < 1e-5


@pytest.mark.portability
def test_the_library_works_as_a_maven_dependency(tmp_path):
    """Builds examples/maven beside a copy of the project, so that nothing is installed."""
    for folder in ("src/main", "fmu", "examples/maven"):
        shutil.copytree(ROOT / folder, tmp_path / "biofmu" / folder)
    for file in ("pom.xml", "LICENSE"):
        shutil.copy(ROOT / file, tmp_path / "biofmu")
    (tmp_path / "pom.xml").write_text(
        "<project><modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>both</artifactId>"
        "<version>1</version><packaging>pom</packaging>"
        "<modules><module>biofmu</module><module>biofmu/examples/maven</module></modules></project>"
    )
    output = run("mvn", "-B", "-q", "compile", cwd=tmp_path).stdout
    assert "H2 after 250 h: 2921 mL" in output
    assert "No problems" in fmpy("validate", tmp_path / "target" / "fmu" / "FastReactor.fmu").stdout
