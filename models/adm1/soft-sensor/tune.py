"""Finds the process noises that the two filters hold, from the training part of seed 0.

Usage: python3 models/adm1/soft-sensor/tune.py OUT [OPTION OF THE EXPORT...]
"""

import sys
from pathlib import Path

import numpy as np
from estimators import TEST, Filter
from plant import TRAINING, Plant, Series, simulate
from scipy.optimize import minimize

BIASES = {"Q_VFABias": 1e-3, "Q_VFAFastBias": 1e-2}
GUESSES = {"Am2Filter": {"Q_S1in": 1, **BIASES}, "Adm1Filter": {"Q_X_ch_in": 30, "Q_X_pr_in": 10, **BIASES}}


def tune(kalman: Filter, plant: Plant, guesses: dict[str, float]) -> str:
    """Minimises the Gaussian score of the daily analyses, within a factor of 100 of the guesses."""
    def values(decades: Series) -> dict[str, float]:
        return {name: guess * 10**shift for (name, guess), shift in zip(guesses.items(), decades, strict=True)}

    def score(decades: Series) -> float:
        estimate = kalman.play(plant, values(decades), TRAINING)
        variance = (np.log(estimate.high / estimate.acids) / 1.96) ** 2
        return float(np.nanmean(np.log(variance) + np.log(plant.analyses[~TEST] / estimate.acids) ** 2 / variance))

    start = np.zeros(len(guesses))
    best = minimize(score, start, method="COBYQA", bounds=[(-2, 2)] * len(start),
                    options={"final_tr_radius": 0.1, "maxfev": 40})
    found = ", ".join(f"{name} = {value:.2g}" for name, value in values(best.x).items())
    return f"{found}; the score falls from {score(start):.2f} to {best.fun:.2f} in {best.nfev} runs"


def main(out: Path, options: list[str]) -> None:
    plant = simulate(out / "seed-0", 0)
    for name, guesses in GUESSES.items():
        print(f"{name}: {tune(Filter(name, out, options), plant, guesses)}", flush=True)


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), sys.argv[2:])
