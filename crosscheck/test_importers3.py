"""The FMI 3 FMUs under tools that share no code with FMPy."""

import csv
import os
from pathlib import Path

import pytest

from harness.product import NAMES, REFERENCES, ROOT, run
from harness.trajectories import every, options, read

pytestmark = pytest.mark.fmi(3)

LIMIT = 1e-5
REPLAY = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "crosscheck/fmi-rs/target")) / "debug" / "replay"


@pytest.mark.parametrize("name", ["Adm1Digester", "HydrogenReactor", "NoisySensor", "WheyKalmanFilter"])
def test_fmutool_finds_no_fault(fmus, name):
    result = run("fmutool", "-input", fmus[name], "-check")
    said = result.stdout + result.stderr
    assert "compliant with FMI-3.0" in said
    assert "ERROR" not in said
    assert "WARNING" not in said


@pytest.mark.skipif(not REPLAY.exists(), reason="fmi-rs takes minutes to build: run cargo build in crosscheck/fmi-rs")
@pytest.mark.parametrize("mode", ["plain", "events"])
@pytest.mark.parametrize("name", NAMES)
def test_cosimulation_under_fmi_rs(fmus, report, tmp_path, name, mode):
    # The crate reads and writes Booleans as words only.
    with (REFERENCES / f"{name}_in.csv").open() as source, (tmp_path / "in.csv").open("w") as target:
        names, *rows = csv.reader(source)
        if "valid" in names:
            for row in rows:
                row[names.index("valid")] = {"0": "false", "1": "true"}[row[names.index("valid")]]
        csv.writer(target).writerows([names, *rows])
    expected, given, result = read(REFERENCES / f"{name}_ref.csv"), options(name), tmp_path / "result.csv"
    said = run(REPLAY, fmus[name], tmp_path / "in.csv", result, given["StopTime"], given["StepSize"], mode,
               *list(expected)[1:])
    assert not said.stdout + said.stderr
    result.write_text(result.read_text().replace("true", "1").replace("false", "0"))
    # In event mode the first row comes after the sample at the start.
    report.check(name, f"fmi-rs, {mode}", read(result), every(expected, slice(mode == "events", None)), LIMIT)
