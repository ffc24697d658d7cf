"""OpenModelica's compiler, `omc`: where it is, and running a script in it."""

import os
import shutil
import signal
import subprocess
from collections.abc import Sequence
from pathlib import Path

import pytest

from harness.product import ROOT

# Where .ci/run installs it.
PREFIX = ROOT / "target" / "openmodelica"
PATIENCE = 300
# conda-forge's omc looks for a compiler on the machine that built it, and its own cannot link from a path with a space.
C_COMPILER = "gcc"


def executable() -> Path:
    """Skips the test if there is none."""
    found = shutil.which("omc", path=PREFIX / "bin") or shutil.which("omc")
    if not found:
        pytest.skip("needs OpenModelica's omc: on the PATH, or as .ci/run installs it with micromamba")
    return Path(found).resolve()


def quoted(text: str | Path) -> str:
    """As a string in a script."""
    return '"' + str(text).replace("\\", "\\\\").replace('"', '\\"') + '"'


def call(command: Sequence[str | Path], folder: Path, timeout: float = PATIENCE) -> subprocess.CompletedProcess[str]:
    """Runs omc or a program that it built. Both streams are in `stdout`; a timeout ends the C compiler too."""
    home = executable().parent
    environment = os.environ | {"PATH": f"{os.environ['PATH']}{os.pathsep}{home}", "CC": C_COMPILER,
                                "OPENBLAS_NUM_THREADS": "1"}
    with subprocess.Popen(command, cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, encoding="utf-8", errors="replace",
                          start_new_session=True) as process:
        try:
            output = process.communicate(timeout=timeout)[0]
        except BaseException:
            os.killpg(process.pid, signal.SIGKILL)
            raise
    return subprocess.CompletedProcess(command, process.returncode, output)


def run(script: str, folder: Path, timeout: float = PATIENCE) -> str:
    """Runs the text of a .mos script in this folder, and gives what it printed.

    A statement that fails does not fail the run: look at its value, and at `getErrorString()`.
    """
    folder.mkdir(parents=True, exist_ok=True)
    settings = f'setCompiler({quoted(C_COMPILER)}); setCFlags(getCFlags() + " -O0");\n'
    (folder / "script.mos").write_text(settings + script, encoding="utf-8")
    result = call([executable(), "--locale=C", "--numProcs=1", "script.mos"], folder, timeout)
    assert result.returncode == 0, result.stdout
    return result.stdout.removeprefix("true\ntrue\n")
