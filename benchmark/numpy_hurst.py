"""What `biofmu hurst` computes at 1 Hz, in NumPy: the whole series and each 6 h window. Argument: a CSV file."""

import sys

import numpy as np
from numpy.typing import NDArray

REGIONS = ((10, 15, 22, 33, 47, 68, 100), (100, 150, 220, 330, 470, 680, 1000), (1000, 1500, 2200, 3300, 4700))


def ratio(series: NDArray[np.float64], n: int) -> float:
    blocks = series[: len(series) // n * n].reshape(-1, n)
    deviations = blocks - blocks.mean(axis=1, keepdims=True)
    sums = deviations.cumsum(axis=1)
    spread = np.sqrt(np.einsum("ij,ij->i", deviations, deviations) / n)
    varying = spread > 0
    return float(np.mean((sums.max(axis=1) - sums.min(axis=1))[varying] / spread[varying]))


def exponents(series: NDArray[np.float64]) -> list[float]:
    return [float(np.polyfit(np.log(ns), np.log([ratio(series, n) for n in ns]), 1)[0]) for ns in REGIONS]


def main(file: str) -> None:
    series = np.ascontiguousarray(np.loadtxt(file, delimiter=",", skiprows=1)[:, 1])
    windows = [exponents(series[start : start + 21600]) for start in range(0, len(series) - 21599, 3600)]
    print(len(windows), *(f"{value:.3f}" for value in exponents(series)))


if __name__ == "__main__":
    main(sys.argv[1])
