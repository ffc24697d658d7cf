"""Sensors at their own rates and late analyses give the JVM's results as FMUs: in a package, and from a log."""

from zipfile import ZipFile

import numpy as np
import pytest

from harness.masters import under_fmpy, under_libcosim
from harness.product import ROOT, biofmu, run
from harness.ssp_rules import violations
from harness.trajectories import deviation, every, read

LIMIT = 1e-4
LOG = """time,gas,acids,D1
2024-03-01,0.11,0.09,0.025
2024-03-01 06:00,0.12,,
2024-03-01 12:00,,0.12,0.03
2024-03-02 02:00,0.12,0.13,
2024-03-02 05:00,0.14,,
2024-03-03 12:00,0.13,,
2024-03-06,0.12,0.2,
"""


@pytest.fixture(scope="module")
def folder(once):
    """The example, with the gas from a log, a sample period that is not the default, and parallel coupling."""

    def export(out):
        out.mkdir()
        text = (ROOT / "examples" / "late-analyses.toml").read_text()
        text = text.replace('of = "plant.Q"', 'file = "log.csv"\ncolumn = "gas"\ndelay = "7 h"')
        (out / "late.toml").write_text(text.replace('step = "6 h"', 'step = "1 h"\ncoupling = "parallel"')
                                       .replace('"6 h"', '"3 h"').replace('"60 d"', '"24 d"'))
        (out / "log.csv").write_text(LOG)
        biofmu("export", out / "late.toml", "--platform", "linux64", "--out", out)
        biofmu("reference", out / "late.toml", "--out", out)

    return once("late-sensors", export)


@pytest.mark.parametrize("master", [under_fmpy, under_libcosim])
def test_the_package_gives_the_results_of_run(folder, tmp_path, master):
    # libcosim has no values to show before its first step.
    expected = every(read(folder / "late_ref.csv"), slice(1, None))
    assert violations(folder / "late.ssp") == []
    assert deviation(master(folder / "late.ssp", tmp_path, expected), expected) < LIMIT


def test_the_example_replays_a_log_as_run_does(folder, tmp_path):
    with ZipFile(folder / "late.ssp") as package:
        fmu = package.extract("resources/TwoStageDigesterKalmanFilter.fmu", tmp_path)
    log, delay = folder / "log.csv", ("--delay", "S2=2d")
    run("python", "examples/replay_log.py", fmu, log, tmp_path / "fmu.csv", "Q=gas", "S2=acids", "D1=D1", *delay)
    biofmu("run", "TwoStageDigester", "--observer", "kalman", "--measure", "Q,S2", "--drift", "S1in", *delay,
           "--set", "samplePeriod=3h", "--input", log, "--map", "Q=gas", "--map", "S2=acids", "--out", tmp_path)
    expected = {name.split(" [")[0]: column for name, column in read(tmp_path / "run.csv").items()}
    actual = read(tmp_path / "fmu.csv")
    for name in ("time", "S2Hat", "S2Std", "S1inHat", "S2Innovation"):
        np.testing.assert_allclose(actual[name], expected[name], rtol=LIMIT, atol=1e-9)
