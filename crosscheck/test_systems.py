"""Every scenario as separate FMUs, taken from its SSP package."""

from pathlib import Path
from zipfile import ZipFile

import fmpy
import numpy as np
import pytest
from fmpy.ssp.simulation import simulate_ssp
from lxml import etree

from harness.masters import under_fmpy, under_libcosim
from harness.product import FMU_FOLDER, REFERENCES, SCENARIOS, biofmu
from harness.trajectories import every, read

LIMIT = 1e-4
HOUR = 3600
BY_NAME = {file.stem: file for file in SCENARIOS}


@pytest.fixture(scope="module")
def packages(fmus):
    biofmu("export", *SCENARIOS)
    return {name: FMU_FOLDER / f"{name}.ssp" for name in BY_NAME}


def subject(name):
    return f"{BY_NAME[name].parent.name}/{name}"


@pytest.mark.parametrize("name", BY_NAME)
def test_the_package_follows_the_schemas(packages, name):
    schemas = Path(fmpy.__file__).parent / "ssp" / "schema"
    kinds = {".ssd": "SystemStructureDescription.xsd", ".ssv": "SystemStructureParameterValues.xsd"}
    with ZipFile(packages[name]) as archive:
        assert "SystemStructure.ssd" in archive.namelist()
        for entry in archive.namelist():
            if Path(entry).suffix in kinds:
                etree.XMLSchema(file=schemas / kinds[Path(entry).suffix]).assertValid(etree.XML(archive.read(entry)))


@pytest.mark.parametrize("name", BY_NAME)
def test_under_fmpy(packages, report, tmp_path, name):
    expected = read(REFERENCES / f"{name}_ref.csv")
    report.check(subject(name), "FMPy", under_fmpy(packages[name], tmp_path, expected), expected, LIMIT)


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


def test_libcosim_takes_the_values_of_free_inputs_from_the_package(cosim):
    sulfide = sorted(column[-1] for name, column in cosim("s2-open-loop", 10).items() if name.endswith(".sulfide"))
    assert sulfide == pytest.approx([297.217, 355.916, 400.152, 424.534], rel=1e-3)


def test_sulfide_settles_in_ten_hours_under_libcosim(cosim):
    run = cosim("s3-linearizing", 6000)
    outside = np.abs(run["plant.sulfide"] - 400) > 8
    assert run["time"][outside][-1] / HOUR - 40 == pytest.approx(10.4, abs=0.3)
    assert run["plant.sulfide"].max() < 400.1
    assert run["plant.cadmiumLiquid"][-1] < 0.05
