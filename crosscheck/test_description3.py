"""What an FMU of FMI 3 says of itself, and how it is packed."""

import shutil
from zipfile import ZipFile

import fmpy
import lief
import pytest
from lxml import etree

from harness.instance import Instance
from harness.product import JAR, NAMES, biofmu, export, run

pytestmark = pytest.mark.fmi(3)

SMALL = "OnOffController"


def dependencies(unknowns):
    return {each.variable.name: {known.name for known in each.dependencies} for each in unknowns}


@pytest.mark.parametrize("name", NAMES)
def test_the_other_files_match_the_description(fmus, name):
    with ZipFile(fmus[name]) as archive:
        model = etree.XML(archive.read("modelDescription.xml"))
        build = etree.XML(archive.read("sources/buildDescription.xml"))
        assert build.xpath("//@modelIdentifier | //SourceFile/@name") == [name, f"{name}.c"]
        assert model.get("instantiationToken") in archive.read(f"sources/{name}.c").decode()
        assert "FMI 3.0" in archive.read("documentation/index.html").decode()


@pytest.mark.parametrize("name", NAMES)
def test_the_dependencies_are_those_of_fmi_2_and_the_parameters_and_time(catalogue, name):
    old, new = (fmpy.read_model_description(catalogue(version)[name], validate=False) for version in (2, 3))
    assert new.guid != old.guid
    assert dependencies(new.initialUnknowns) == dependencies(old.initialUnknowns)
    added = {each.name for each in new.modelVariables if each.causality in ("parameter", "independent")}
    running = {unknown: knowns - added for unknown, knowns in dependencies(new.outputs + new.derivatives).items()}
    assert running == dependencies(old.outputs + old.derivatives)


@pytest.mark.parametrize("name", NAMES)
def test_a_fixed_parameter_moves_only_what_declares_it(instantiate, name):
    instance = instantiate(name, model_exchange=True).start()
    instance.fmu.newDiscreteStates()
    unknowns = instance.description.outputs + instance.description.derivatives
    unknowns = [each for each in unknowns if each.variable.type == "Real"]
    for known in instance.variables.values():
        if known.variability == "fixed" and known.type == "Real":
            slopes = instance.fmu.getDirectionalDerivative(
                [each.variable.valueReference for each in unknowns], [known.valueReference], [1.0]
            )
            moved = [each for each, slope in zip(unknowns, slopes, strict=True) if slope != 0]
            assert [each.variable.name for each in moved if known not in each.dependencies] == [], known.name


def test_rates_and_indicators_name_just_what_they_read(with_events):
    timed = dependencies(fmpy.read_model_description(with_events("Timed")).derivatives)
    assert timed["der(follower)"] == {"time", "omega", "follower", "lag"}
    assert timed["der(periodic)"] == {"time", "period"}
    assert timed["der(drug)"] == {"drug"}

    instance = Instance(with_events("Drain"), model_exchange=True).start()
    own, *watched = instance.description.eventIndicators
    assert own.dependencies is None
    assert dependencies(watched) == {"_indicator1": {"S"}, "_indicator2": {"level"}, "_indicator3": {"pool"}}
    # Each is as far from 0 as its state from the bound, so the order is the binary's.
    instance.fmu.newDiscreteStates()
    instance.set(S=0.25, level=0.5, pool=1.75)
    assert [abs(instance.get(each.variable.name)) for each in watched] == pytest.approx([0.25, 0.5, 0.75], rel=1e-6)


def test_an_fmu_of_the_other_version_is_not_taken_for_up_to_date(catalogue, tmp_path):
    file = tmp_path / f"{SMALL}.fmu"
    export(2, SMALL, "--out", tmp_path)
    first = file.read_bytes()
    export(3, SMALL, "--out", tmp_path)
    assert file.read_bytes() == catalogue(3)[SMALL].read_bytes()
    export(2, SMALL, "--out", tmp_path)
    assert file.read_bytes() == first


def test_the_jar_alone_gives_the_same_bytes_in_its_default_folder(fmus, tmp_path):
    shutil.copy(JAR, tmp_path)
    run("java", "-Duser.language=tr", "-Duser.country=TR", "-Duser.timezone=Asia/Kolkata", "-jar", "biofmu.jar",
        "export", SMALL, "--fmi", "3.0", "--platform", fmpy.platform_tuple, cwd=tmp_path)
    assert (tmp_path / "target" / "fmu3" / f"{SMALL}.fmu").read_bytes() == fmus[SMALL].read_bytes()


def test_each_tuple_holds_a_binary_for_its_processor_alone(tmp_path):
    biofmu("export", SMALL, "--fmi", 3, "--out", tmp_path)
    fmpy.extract(tmp_path / f"{SMALL}.fmu", tmp_path / "unpacked")
    binaries = {file.parent.name: file for file in (tmp_path / "unpacked" / "binaries").glob("*/*")}
    assert {folder: file.suffix for folder, file in binaries.items()} == {
        "x86_64-linux": ".so", "x86_64-windows": ".dll", "x86_64-darwin": ".dylib", "aarch64-darwin": ".dylib",
    }
    for folder, processor in [("x86_64-darwin", "X86_64"), ("aarch64-darwin", "ARM64")]:
        parts = lief.MachO.parse(binaries[folder])  # LIEF's iterator does not keep this alive
        assert [part.header.cpu_type.name for part in parts] == [processor]
