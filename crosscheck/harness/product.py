"""Where the product's files are, and its command line and FMPy's."""

import os
import subprocess
import sys
import tomllib
from collections.abc import Mapping
from pathlib import Path

import pytest
from fmpy import platform

ROOT = Path(__file__).resolve().parents[2]
JAR = ROOT / "target" / "biofmu.jar"
FMU_FOLDER = ROOT / "target" / "fmu"
FMU3_FOLDER = ROOT / "target" / "fmu3"
REFERENCES = ROOT / "crosscheck" / "reference"
DATA = ROOT.parent / "shared" / "data"
CASES = sorted((ROOT / "src/main/resources/biofmu/scenario/cases").glob("*.toml"))
SCENARIOS = [file for file in sorted((ROOT / "models").glob("*/*.toml"))
             if "components" in tomllib.loads(file.read_text(encoding="utf-8"))]
SCENARIOS.append(ROOT / "examples" / "offset-free.toml")
NAMES = [case.stem for case in CASES]


def run(*command: object, cwd: Path = ROOT, env: Mapping[str, str] | None = None) -> subprocess.CompletedProcess[str]:
    """Runs a command that must succeed, with this Python environment's tools first on the PATH."""
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    words = [str(word) for word in command]
    result = subprocess.run(
        words, cwd=cwd, env={**os.environ, "PATH": path, **(env or {})}, capture_output=True, text=True, timeout=1800
    )
    assert result.returncode == 0, f"{' '.join(words)}\n{result.stdout[-4000:]}\n{result.stderr[-4000:]}"
    return result


def biofmu(*arguments: object, env: Mapping[str, str] | None = None) -> subprocess.CompletedProcess[str]:
    return run(ROOT / "biofmu", *arguments, env=env)


def export(version: int, *arguments: object) -> subprocess.CompletedProcess[str]:
    """For this machine only."""
    return biofmu("export", *(("--fmi", version) if version != 2 else ()), "--platform", platform, *arguments)


def fmpy(*arguments: object) -> subprocess.CompletedProcess[str]:
    return run("fmpy", *arguments)


def shared_data(name: str) -> Path:
    """A file of measured data; skips the calling test where it is absent."""
    file = DATA / name
    if not file.exists():
        pytest.skip(f"../shared/data/{name} is absent: the measured data are not part of this repository")
    return file
