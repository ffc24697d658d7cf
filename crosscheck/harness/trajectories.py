"""Trajectories as columns by name, and the suite's measure of agreement."""

import csv
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from harness.product import REFERENCES, fmpy

Trajectory = dict[str, NDArray[np.float64]]

# Where a signal is below this share of its largest size, errors count relative to that level instead.
FLOOR = 1e-3


def read(file: Path) -> Trajectory:
    with file.open(newline="") as stream:
        names, *rows = csv.reader(stream)
    table = np.array([[{"True": 1, "False": 0}.get(cell, cell) for cell in row] for row in rows], dtype=float)
    return dict(zip(names, table.T, strict=True))


def options(name: str, folder: Path = REFERENCES) -> dict[str, float]:
    lines = (folder / f"{name}_ref.opt").read_text().splitlines()
    return {key: float(value) for key, value in (line.split(",") for line in lines)}


def simulate(fmu: Path, scratch: Path, step: float, *more: object, folder: Path = REFERENCES) -> Trajectory:
    """The FMU's reference case under `fmpy simulate`."""
    result, inputs = scratch / "result.csv", folder / f"{fmu.stem}_in.csv"
    stop = options(fmu.stem, folder)["StopTime"]
    feed = ("--input-file", inputs) if inputs.exists() else ()
    fmpy("simulate", fmu, "--validate", "--stop-time", stop, "--output-interval", step, "--output-file", result, *feed,
         *more)
    return read(result)


def at_times(trajectory: Trajectory, times: NDArray[np.float64]) -> Trajectory:
    """The rows at these times, all of which must be there. Of an event's two rows it takes the first."""
    rows = np.searchsorted(trajectory["time"], times * (1 - 1e-12))
    np.testing.assert_allclose(trajectory["time"][rows], times, rtol=1e-9)
    return {name: column[rows] for name, column in trajectory.items()}


def deviations(actual: Trajectory, reference: Trajectory) -> dict[str, float]:
    """Each reference signal's largest relative error; NaN anywhere gives infinity."""
    rows = at_times(actual, reference["time"])
    result = {}
    for name, expected in reference.items():
        if name != "time":
            size = np.maximum(np.abs(expected), FLOOR * (np.abs(expected).max() or 1))
            if name.endswith("Innovation") and size.max() < 1:
                # With a perfect model and no noise, an innovation is little but rounding. Its unit is its scale.
                size = np.ones_like(size)
            result[name] = float(np.nan_to_num(np.abs(rows[name] - expected) / size, nan=np.inf).max())
    return result


def deviation(actual: Trajectory, reference: Trajectory) -> float:
    return max(deviations(actual, reference).values())


def every(trajectory: Trajectory, rows: slice) -> Trajectory:
    return {name: column[rows] for name, column in trajectory.items()}


def stretches(inputs: Trajectory) -> list[tuple[float, float, dict[str, float]]]:
    """The start, end and values of each level of an `_in.csv` file, which has two rows for each."""
    times = inputs["time"]
    return [
        (times[row], times[row + 1], {name: column[row] for name, column in inputs.items() if name != "time"})
        for row in range(0, len(times), 2)
    ]
