"""Reads what `fit` wrote about an observer."""

import csv
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

DAY = 86_400


def _rows(file: Path, output: str) -> list[dict[str, str]]:
    with file.open(encoding="utf-8", newline="") as text:
        return [row for row in csv.DictReader(text) if row["Output"] == output]


def baselines(folder: Path, output: str, part: str = "held back") -> dict[str, dict[str, float]]:
    """By estimator, its figures; NaN for those that it does not have."""
    figures = ("Samples", "RMSE", "Ratio", "Low", "High", "In band")
    return {
        row["Estimator"]: {name: float(row[name] or "nan") for name in figures}
        for row in _rows(folder / "fit-baselines.csv", output)
        if row["Part"] == part
    }


def predictions(folder: Path, output: str) -> dict[str, NDArray[np.float64]]:
    """By heading, the columns of the scored readings."""
    rows = _rows(folder / "fit-predictions.csv", output)
    return {name: np.array([float(row[name] or "nan") for row in rows]) for name in rows[0] if name != "Output"}


def replayed(file: Path, scored: dict[str, NDArray[np.float64]]) -> NDArray[Any]:
    """The rows that replay_log.py wrote for the days of the scored readings."""
    table = np.genfromtxt(file, delimiter=",", names=True)
    return table[np.isin(table["time"], scored["Time [s]"] / DAY)]
