"""Finds the PI controllers' gains on seed 0: the most methane with the acids within the limit.

Usage: python3 models/adm1/predictive/tune_pi.py OUT [OPTION OF THE EXPORT...]
"""

import sys
from collections.abc import Sequence
from pathlib import Path

from feed_loop import CASES, LIMIT, SCORED, Case, export, methane, simulate
from feed_policies import pi
from scipy.optimize import differential_evolution

# The set point, the decades of kp and ki, and the bias.
BOUNDS = [(6.9, 7.7), (2, 4), (-1, 3), (0, 340)]
# Methane in m3 that a peak of 1 kgCOD/m3 above the limit costs: more than any run makes.
FINE = 1e5


def gains(point: Sequence[float]) -> dict[str, float]:
    return {"setPoint": point[0], "kp": 10 ** point[1], "ki": 10 ** point[2], "bias": point[3]}


def tune(out: Path, cases: list[Case]) -> str:
    def loss(point: Sequence[float]) -> float:
        runs = [simulate(out, case, pi(gains(point)), 0, SCORED) for case in cases]
        return sum(FINE * max(0, run["VFA"].max() - LIMIT) - methane(run) for run in runs)

    best = differential_evolution(loss, BOUNDS, popsize=6, maxiter=24, tol=0, polish=False, seed=0)
    found = ", ".join(f"{name} = {value:.4g}" for name, value in gains(best.x).items())
    return f"{found}; a loss of {best.fun:.0f} after {best.nfev} trials"


def main(out: Path, options: list[str]) -> None:
    export(out, options)
    cases = list(CASES.values())
    print(f"For starch: {tune(out, cases[:2])}", flush=True)
    print(f"For all: {tune(out, cases)}")


if __name__ == "__main__":
    if not sys.argv[1:]:
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
