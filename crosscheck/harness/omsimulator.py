"""Runs a package in OMSimulator, with the command that the manual gives."""

import re
import shutil
from pathlib import Path

import pytest

from harness import omc
from harness.product import run
from harness.trajectories import Trajectory, read


def executable() -> Path:
    """Skips the test if there is none."""
    found = shutil.which("OMSimulator", path=omc.PREFIX / "bin") or shutil.which("OMSimulator")
    if not found:
        pytest.skip("needs OMSimulator on the PATH; conda-forge's package openmodelica has it")
    return Path(found)


def simulate(file: Path, scratch: Path, stop: float) -> Trajectory:
    """The columns are named `instance.variable`. OMSimulator must neither warn nor log an error."""
    log = run(executable(), file, f"--stopTime={stop}", "--tolerance=1e-8", "--resultFile=result.csv", cwd=scratch)
    assert not re.search("warning:|error:", log.stdout + log.stderr), log.stdout + log.stderr
    return {name.split(".root.", 1)[-1]: column for name, column in read(scratch / "result.csv").items()}
