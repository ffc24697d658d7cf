"""What a vendor gets to test an importer with: the reference inside each FMI 3 FMU, and the cross-check's tree."""

import subprocess
import zipfile
from pathlib import Path

import fmpy
import numpy as np
import pytest
from fmpy.cross_check.validate_vendor_repo import validate_test_fmu
from fmpy.util import read_csv
from lxml import etree

from harness.instance import unpack
from harness.product import CASES, NAMES, REFERENCES, ROOT, biofmu, export
from harness.trajectories import deviation, every, options, read

pytestmark = pytest.mark.fmi(3)

LIMIT = 1e-5
EXTRA = "extra/org.fmi-standard.fmi-ls-ref"
NAMESPACE = "{http://fmi-standard.org/fmi-ls-manifest}"
MODEL = """
import biofmu.model.Component;

class %(name)s {
    static Component create() {
        var m = Component.builder("%(name)s", "A test").timeUnit("h");
        m.experiment("%(stop)s h", "%(step)s h");
        m.state("x", "1", "A state").chosen(1);
        m.state("v", "1", "Another").chosen(0);
        m.parameter("k", "1/h", "A rate").chosen(%(k)s);
        m.rate("x", "%(x)s");
        m.rate("v", "-k*x");
        return m.build();
    }
}
"""


def simulated(fmu, inputs, stop, step, tolerance, **more):
    result = fmpy.simulate_fmu(str(fmu), stop_time=stop, output_interval=step, relative_tolerance=tolerance,
                               input=read_csv(inputs) if inputs else None, **more)
    return {name: result[name].astype(float) for name in result.dtype.names}


def shipped(folder, **more):
    """The FMU's run under FMPy and its reference, both found through the manifest alone."""
    manifest = etree.parse(folder / EXTRA / "fmi-ls-manifest.xml").getroot()
    (source,) = (each.get("source") for each in manifest if each.get("role").startswith("experiment"))
    (experiment,) = etree.parse(folder / EXTRA / source).getroot()
    files = {each.tag: folder / EXTRA / each.get("source") for each in experiment}
    numbers = (float(experiment.get(key)) for key in ("stopTime", "stepSize", "tolerance"))
    actual = simulated(folder, files.get("Stimuli"), *numbers, **{"fmi_type": "CoSimulation", **more})
    return actual, read(files["References"])


@pytest.mark.parametrize("name", NAMES)
def test_fmpy_reproduces_the_shipped_reference(unpacked, report, name):
    actual, expected = shipped(unpacked(name))
    report.check(name, "FMPy, the reference inside the FMU", actual, expected, LIMIT)
    assert deviation(expected, read(REFERENCES / f"{name}_ref.csv")) < 2e-7, "it is not the whole of the stored case"


@pytest.mark.parametrize("master", [{"use_event_mode": True}, {"fmi_type": "ModelExchange"}], ids=["events", "me"])
def test_a_row_on_a_models_own_event_holds_the_values_after_it_as_the_fmu_says(with_events, master):
    """The tenth bolus, at 73 h, falls on a row."""
    assert "compare with the values after it" in (with_events("Timed") / "documentation/fmi-ls-ref.txt").read_text()
    actual, expected = shipped(with_events("Timed"), **master)
    assert (expected["drug"][0], actual["drug"][0]) == (0, 1), "the first row comes before the bolus at the start"
    expected = {name: expected[name][1:] for name in ("time", "drug", "givenAt")}
    assert deviation(actual, expected) > 0.1
    is_last_of_its_time = np.diff(actual["time"], append=np.inf) > 1e-6
    assert deviation(every(actual, is_last_of_its_time), expected) < LIMIT


@pytest.mark.parametrize("name", ["HydrogenReactor", "PiController"])
def test_the_manifest_follows_the_layered_standard(unpacked, name):
    folder = unpacked(name) / EXTRA
    manifest = etree.parse(folder / "fmi-ls-manifest.xml").getroot()
    assert (manifest.tag, manifest.get(NAMESPACE + "fmi-ls-name")) == ("fmiReferences", folder.name)
    assert [each.get("role") for each in manifest] == ["experiment/smoke-test", "result", "other", "document"]
    assert all((folder / each.get("source")).is_file() for each in manifest)
    # No package ships the layered standard's own schema. FMI's has the attributes of every manifest.
    schema = etree.XMLSchema(file=Path(fmpy.__path__[0]) / "schema/fmi3/fmi3LayeredStandardManifest.xsd")
    schema.assertValid(etree.Element(NAMESPACE + "fmiLayeredStandardManifest", manifest.attrib))


def test_users_models_get_a_short_reference_or_a_warning(tmp_path):
    models = [
        # It takes a catalogue component's name, but none of its inputs.
        {"name": "PiController", "stop": 10, "step": 0.5, "k": 1, "x": "k*v"},
        {"name": "Restless", "stop": 1e6, "step": 1, "k": 1000, "x": "k*v"},
        {"name": "Runaway", "stop": 10, "step": 0.5, "k": 1, "x": "k*x^2"},
    ]
    for model in models:
        (tmp_path / f"{model['name']}.java").write_text(MODEL % model)
    warnings = [line for line in export(3, *tmp_path.glob("*.java"), "--out", tmp_path).stderr.splitlines()
                if "warning" in line]
    assert len(warnings) == 1
    assert "Runaway.fmu has no reference result" in warnings[0]
    assert "runs away" in warnings[0]
    assert not (unpack(tmp_path / "Runaway.fmu", tmp_path) / EXTRA).exists()
    assert warnings[0] in export(3, tmp_path / "Runaway.java", "--out", tmp_path).stderr, "also when up to date"

    actual, expected = shipped(unpack(tmp_path / "PiController.fmu", tmp_path))
    np.testing.assert_allclose(expected["x"], np.cos(np.arange(21) / 2), atol=1e-8)
    assert deviation(actual, expected) < LIMIT
    cut = read(unpack(tmp_path / "Restless.fmu", tmp_path) / EXTRA / "reference_ref.csv")
    assert 1 < len(cut["time"]) <= 201
    np.testing.assert_allclose(cut["x"], np.cos(cut["time"] / 3.6), atol=1e-5)


def test_the_tree_runs_as_it_is_written(tmp_path):
    (case,) = (each for each in CASES if each.stem == "OneStageDigester")
    own = tmp_path / "mine.toml"
    own.write_text(case.read_text().replace('type = "OneStageDigester"', 'type = "OneStageDigester"\nset.kS = 0.6'))
    biofmu("crosscheck", "TwoStageKalmanFilter", own, "--platform", "linux64", "--out", tmp_path)

    folders = sorted(file.parent for file in tmp_path.rglob("*.fmu"))
    release = biofmu("--version").stdout.split()[1]
    assert folders == sorted(
        tmp_path / "fmus" / version / kind / platform / "BioFMU" / release / name
        for version, binary in [("2.0", "linux64"), ("3.0", "x86_64-linux")] for kind in ("cs", "me")
        for platform in (binary, "c-code") for name in ("TwoStageKalmanFilter", "OneStageDigester"))
    for folder in folders:
        name, (kind, platform) = folder.name, folder.parts[-5:-3]
        assert {file.name for file in folder.iterdir()} == {
            "README.txt", *(name + ending for ending in (".fmu", "_in.csv", "_ref.csv", "_ref.opt"))}
        assert validate_test_fmu(str(folder)) == []
        entries = zipfile.ZipFile(folder / f"{name}.fmu").namelist()
        assert f"sources/{name}.c" in entries
        assert {each.split("/")[1] for each in entries if each.startswith("binaries/")} == {platform} - {"c-code"}
        if platform != "c-code":
            expected, given = read(folder / f"{name}_ref.csv"), options(name, folder)
            actual = simulated(folder / f"{name}.fmu", folder / f"{name}_in.csv", given["StopTime"], given["StepSize"],
                               given["RelTol"], fmi_type={"cs": "CoSimulation", "me": "ModelExchange"}[kind])
            # In Model Exchange, FMPy's first row comes after the sample at the start.
            assert deviation(actual, every(expected, slice(kind == "me", None))) < LIMIT, folder
    assert deviation(read(folders[0] / "OneStageDigester_ref.csv"), read(REFERENCES / "OneStageDigester_ref.csv")) > 0.1


def test_the_tree_refuses_a_wired_system_and_writes_nothing(tmp_path):
    result = subprocess.run([ROOT / "biofmu", "crosscheck", "PiController", ROOT / "models/hydrogen/nominal.toml",
                             "--out", tmp_path / "out"], capture_output=True, text=True)
    assert result.returncode == 1
    assert "nominal.toml is a wired system" in result.stderr
    assert not (tmp_path / "out").exists()
