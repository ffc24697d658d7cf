"""Compiles FMUs' sources and the C drivers, and writes the case files that the drivers read.

A case file holds, parted by white space:

    the binary's path, on a line of its own
    model name, GUID
    step size, steps, steps per printed row, and the numbers of states, variables and changes
    for each variable: value reference, first letters of FMI 2's type and of causality (t for time), start value
    for each change, in order: the step before which it is made, the variable's place above, the value
"""

import os
import platform
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path
from tempfile import mkdtemp
from typing import Any, TypeVar

import fmpy
import numpy as np
import pytest

from harness.product import NAMES, REFERENCES, ROOT, run
from harness.report import Report
from harness.trajectories import Trajectory, every, options, read

DRIVERS = ROOT / "crosscheck" / "drivers"
OFFICIAL_HEADERS = Path(fmpy.__file__).parent / "c-code"
# As system headers, since those of FMI 3 declare two callbacks without prototypes.
STRICT = ("-std=c99", "-Wall", "-Wextra", "-Werror", "-pedantic", "-isystem", OFFICIAL_HEADERS)
ZIG = (sys.executable, "-m", "ziglang", "cc", "-fno-sanitize=undefined")
EXTENSIONS = {"linux64": "so", "win64": "dll", "darwin64": "dylib", "aarch64-darwin": "dylib",
              "linux32": "so", "win32": "dll", "aarch64-linux": "so"}
TUPLES = {"linux64": "x86_64-linux", "win64": "x86_64-windows", "darwin64": "x86_64-darwin", "linux32": "x86-linux",
          "win32": "x86-windows"}
TYPES = {"Real": "R", "Float64": "R", "Integer": "I", "Int32": "I", "Boolean": "B"}
LIMIT = 1e-5

# Both versions share the core, so the slow checks of FMI 3 need only FMUs that use all of its layer between them:
# one with integers and random numbers, one with booleans, samples and a kernel, and one with continuous states.
HANDFUL = ["NoisySensor", "TwoStageKalmanFilter", "WheyDosedDigester"]
SLOW_NAMES = {2: NAMES, 3: HANDFUL}
# The binaries that the catalogue's FMUs lack, and that are built for these.
RIGS = {2: ["linux32", "win32", "aarch64-linux"], 3: [system for system in EXTENSIONS if system != "linux64"]}
# The driver's Model Exchange solver is explicit, and would spend nearly all its time on this stiff model. That rests
# in its start values until the feed first changes, so the run can begin there.
EXCHANGE_ROWS = {"Adm1Digester": slice(10, 12)}

needs_linux64 = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="runs the linux64 binaries"
)

Item = TypeVar("Item")
Result = TypeVar("Result")


def in_parallel(job: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return list(pool.map(job, items))


def reference(name: str, folder: Path = REFERENCES) -> Trajectory:
    return read(folder / f"{name}_ref.csv")


@cache
def describe(folder: Path) -> Any:
    return fmpy.read_model_description(folder, validate=False)


def restore_prefix(header: Path) -> None:
    """FMPy changed one macro of the official header to drop FMI2_FUNCTION_PREFIX, which linking FMUs together needs."""
    changed = "#define fmi2FullName(name) name"
    standard = """#define fmi2Paste(a, b) a##b
#define fmi2PasteB(a, b) fmi2Paste(a, b)
#define fmi2FullName(name) fmi2PasteB(FMI2_FUNCTION_PREFIX, name)"""
    header.write_text((OFFICIAL_HEADERS / header.name).read_text().replace(changed, standard))


class Workshop:
    """Builds in one folder, and each thing once."""

    def __init__(self, version: int, unpacked: Callable[[str], Path], folder: Path,
                 references: Path = REFERENCES) -> None:
        self.version = version
        self.event_modes = [False] if version == 2 else [False, True]
        self.unpacked = unpacked
        self.references = references
        self.folder = folder
        self.built: dict[tuple[object, ...], Path] = {}
        restore_prefix(folder / "fmi2Functions.h")

    def source(self, name: str) -> Path:
        return self.unpacked(name) / "sources" / f"{name}.c"

    def binary(self, name: str, system: str = "linux64") -> Path:
        folder = TUPLES.get(system, system) if self.version == 3 else system
        return self.unpacked(name) / "binaries" / folder / f"{name}.{EXTENSIONS[system]}"

    def build(self, file: str, compiler: Sequence[str], *arguments: object) -> Path:
        key = (file, *compiler, *arguments)
        if key not in self.built:
            output = Path(mkdtemp(dir=self.folder)) / file
            run(*compiler, *STRICT, *arguments, "-o", output)
            self.built[key] = output
        return self.built[key]

    def object_file(self, name: str, compiler: Sequence[str] = ZIG) -> Path:
        return self.build(f"{name}.o", compiler, "-c", self.source(name))

    def driver(self, name: str, compiler: Sequence[str] = ZIG, linked: Sequence[str] = (), *,
               event_mode: bool = False) -> Path:
        """A program of drivers/, with the sources of the `linked` FMUs in it."""
        objects = in_parallel(lambda model: self.object_file(model, (*compiler, f"-I{self.folder}")), linked)
        models = ["-DLINKED=" + " ".join(f"MODEL({model})" for model in linked)] if linked else []
        return self.build(f"{name}.exe", compiler, f"-DFMI_VERSION={self.version}", f"-DEVENT_MODE={event_mode:d}",
                          *models, DRIVERS / f"{name}.c", *objects, "-lm", "-pthread")

    def stretch(self, name: str, mode: str) -> tuple[Trajectory, float]:
        """The rows that this mode of the replay runs, and the time of the first, from which theirs count."""
        rows = EXCHANGE_ROWS.get(name, slice(None)) if mode == "exchange" else slice(None)
        part = every(reference(name, self.references), rows)
        return part | {"time": part["time"] - part["time"][0]}, part["time"][0]

    def case(self, name: str, binary: Path | None = None, mode: str = "", /, **parameters: float) -> Path:
        """The FMU's reference case in this mode of the replay, for its linux64 binary unless another is given."""
        model = describe(self.unpacked(name))
        step, variables = options(name, self.references)["StepSize"], model.modelVariables
        places = {variable.name: place for place, variable in enumerate(variables)}
        feed = self.references / f"{name}_in.csv"
        inputs = read(feed) if feed.exists() else {"time": np.empty(0)}
        rows, begin = self.stretch(name, mode)
        changes = [(0, places[parameter], value) for parameter, value in parameters.items()]
        # The inputs are staircases: of two rows with one time, the second holds from then on.
        for row, time in enumerate(np.maximum(inputs.pop("time") - begin, 0)):
            changes += [(round(time / step), places[port], float(values[row])) for port, values in inputs.items()]
        lines: list[Sequence[object]] = [
            [binary or self.binary(name)],
            [name, model.guid],
            [step, round(rows["time"][-1] / step), round(rows["time"][1] / step),
             model.numberOfContinuousStates, len(variables), len(changes)],
            *([each.valueReference, TYPES[each.type], "t" if each.causality == "independent" else each.causality[0],
               number(each.start)] for each in variables),
            *changes,
        ]
        file = Path(mkdtemp(dir=self.folder)) / f"{name}.case"
        file.write_text("".join(" ".join(map(str, line)) + "\n" for line in lines), encoding="utf-8")
        return file

    def fixed_steps(self, name: str) -> dict[str, float]:
        """The parameter for two fixed steps in each of the case's steps; none for an FMU without states."""
        has_states = describe(self.unpacked(name)).numberOfContinuousStates > 0
        return {"fixedStep": options(name, self.references)["StepSize"] / 2} if has_states else {}

    def trajectory(self, name: str, printed: str) -> Trajectory:
        """One FMU's rows among those that a replay printed."""
        outputs = [each.name for each in describe(self.unpacked(name)).modelVariables if each.causality == "output"]
        rows = [words[1:] for words in map(str.split, printed.splitlines()) if words[:1] == [name]]
        return dict(zip(["time", *outputs], np.array(rows, dtype=float).T, strict=True))

    def check(self, report: Report, master: str, names: Iterable[str], printed: str, mode: str = "") -> None:
        for name in names:
            report.check(name, master, self.trajectory(name, printed), self.stretch(name, mode)[0], LIMIT)


def number(start: str | None) -> float:
    return float({"true": "1", "false": "0"}.get(start or "", start or "0"))
