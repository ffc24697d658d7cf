"""Builds and runs the benchmark's C programs, and formats tables."""

import json
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import fmpy
import numpy as np
from numpy.typing import NDArray

from harness.instance import unpack
from harness.product import FMU_FOLDER, ROOT, biofmu, run

HERE = ROOT / "benchmark"


class Skipped(Exception):
    """A section lacks something that is not part of the checkout."""


class Bench:
    def __init__(self, scratch: Path, data: Path, release: Path | None) -> None:
        self.scratch, self.data, self.release = scratch, data, release
        for program, name, version in [("driver", "driver", 2), ("driver3", "driver", 3),
                                       ("handwritten", "handwritten", 2), ("replay", "replay", 2)]:
            # The compiler, processor level and optimisation of the FMUs' own binaries.
            run(sys.executable, "-m", "ziglang", "cc", "-target", "x86_64-linux-gnu.2.33", "-O3", "-std=c99", "-Wall",
                "-Wextra", "-Werror", "-pedantic", f"-isystem{fmpy.__path__[0]}/c-code", HERE / f"{name}.c",
                f"-DFMI_VERSION={version}", "-o", scratch / program, "-lm")

    def folder(self, name: str) -> Path:
        """The unpacked FMU of that name in the scratch folder, or else that of the catalogue."""
        own = self.scratch / f"{name}.fmu"
        if not own.exists() and not (self.scratch / name).exists():
            biofmu("export", name)
        return unpack(own if own.exists() else FMU_FOLDER / f"{name}.fmu", self.scratch)

    def data_file(self, name: str) -> Path:
        if not (self.data / name).exists():
            raise Skipped(f"{self.data / name} is absent; --data names the folder of the public data")
        return self.data / name

    def drive(
        self, mode: str, name: str, step: float = 1, count: int = 1, repeats: int = 1, *, tolerance: float = 1e-8,
        level: float | None = None, swing: float = 0, parameter: tuple[str, float] | None = None,
        env: Mapping[str, str] | None = None, folder: Path | None = None,
    ) -> dict[str, Any]:
        """Runs driver.c on the FMU's first input, at `level` or else its start value, and all its Real outputs."""
        folder = folder or self.folder(name)
        description = fmpy.read_model_description(folder, validate=False)
        real = [each for each in description.modelVariables if each.type in ("Real", "Float64")]
        first = next(each for each in real if each.causality == "input")
        setting = [(each.valueReference, parameter[1]) for each in real if parameter and each.name == parameter[0]]
        driver, platform = ("driver", "linux64") if description.fmiVersion == "2.0" else ("driver3", "x86_64-linux")
        return measured(
            self.scratch / driver, mode, folder / "binaries" / platform / f"{name}.so", description.guid,
            (folder / "resources").as_uri(), step, count, repeats, tolerance, first.valueReference,
            first.start if level is None else level, swing, *(setting[0] if parameter else (-1, 0)),
            *(each.valueReference for each in real if each.causality == "output"), env=env,
        )

    def job(
        self, step: float, settings: Mapping[Any, float], inputs: Sequence[object], rows: NDArray[np.float64],
        outputs: Sequence[object],
    ) -> Path:
        """Writes the file that replay.c describes."""
        words = [step, len(settings), len(inputs), len(outputs), len(rows), *settings, *inputs, *outputs,
                 *settings.values(), *rows.flat]
        (self.scratch / "job.txt").write_text(" ".join(map(str, words)))
        return self.scratch / "job.txt"

    def replay(
        self, name: str, step: float, settings: Mapping[str, float], inputs: Sequence[str], rows: NDArray[np.float64],
        outputs: Sequence[str], tolerance: float = 1e-8, repeats: int = 1, folder: Path | None = None,
        timing_each: bool = False,
    ) -> dict[str, Any]:
        """Runs replay.c on the rows of inputs: the best time for them all, and the outputs after each."""
        folder = folder or self.folder(name)
        description = fmpy.read_model_description(folder, validate=False)
        keys = {each.name: each.valueReference for each in description.modelVariables}
        job = self.job(step, {keys[each]: value for each, value in settings.items()}, [keys[each] for each in inputs],
                       rows, [keys[each] for each in outputs])
        result = measured(self.scratch / "replay", folder / "binaries" / "linux64" / f"{name}.so", description.guid,
                          (folder / "resources").as_uri(), tolerance, repeats, job, *(["each"] if timing_each else []))
        return {**result, "rows": np.reshape(result["rows"], (len(rows), -1))}


def measured(*command: object, env: Mapping[str, str] | None = None) -> dict[str, Any]:
    result: dict[str, Any] = json.loads(run(*command, env=env).stdout)
    return result


def in_turns(rounds: int, *jobs: Callable[[], dict[str, Any]]) -> list[dict[str, Any]]:
    """Each job's fastest result. Taking turns gives all the same share of a machine's slow and fast spells."""
    results = [[job() for job in jobs] for _ in range(rounds)]
    return [min(column, key=lambda result: result["ns"]) for column in zip(*results, strict=True)]


def relative_error(values: Sequence[float], exact: Sequence[float]) -> float:
    return float(np.abs(np.divide(values, exact) - 1).max())


def duration(nanoseconds: float) -> str:
    size, unit = next(pair for pair in ((1e9, "s"), (1e6, "ms"), (1e3, "µs"), (1, "ns")) if nanoseconds >= pair[0])
    return f"{rounded(nanoseconds / size)} {unit}"


def rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def verdict(target: str, met: bool) -> str:
    return f"{target}: {'met' if met else '**missed**'}"


def table(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(cells) + " |" for cells in [headings, ["---"] * len(headings), *rows]]
    return "\n".join([f"### {title}", "", *lines, ""])
