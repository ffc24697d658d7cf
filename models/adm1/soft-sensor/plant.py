"""Writes the log of a synthetic digester: ADM1 with other parameters than the filters', and a feed they do not know.

Usage: python3 models/adm1/soft-sensor/plant.py OUT [SEED]

The log has more analyses than the filters get, to tune and to score against. To replay it, give fit --thin VFA=3d.
"""

import csv
import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Series = NDArray[np.float64]

HERE = Path(__file__).resolve().parent
BIOFMU = HERE.parents[2] / ("biofmu.cmd" if os.name == "nt" else "biofmu")

# Every value here is chosen. The plant runs for SETTLING days before its log begins.
SETTLING, TRAINING, DAYS = 60, 30, 70
PARAMETERS = {"km_ac": 7, "Ks_ac": 0.18, "Ki_nh3": 0.002, "km_pro": 11, "km_c4": 23, "km_h2": 30, "Y_ac": 0.045,
              "kh_ch": 6, "kh_pr": 5, "kh_li": 4, "k_dis": 0.4, "kLa": 150, "S_cat_in": 0.035}
FLOW, FEED = 170, {"X_ch_in": 6, "X_pr_in": 19, "X_li_in": 5}
# Each begins within three days of its first day, adds these kgCOD/m3 to the feed, and lasts OVERLOAD_DAYS.
OVERLOADS = {
    "mixed": (12, {"X_ch_in": 25, "X_pr_in": 15, "X_li_in": 10}),
    "starch": (38, {"X_ch_in": 60}),
    "harmless": (47, {"X_ch_in": 20}),
    "protein": (56, {"X_pr_in": 35}),
}
OVERLOAD_DAYS = 4
GAS_NOISE, PH_NOISE, PH_OFFSET, ANALYSIS_NOISE = 0.03, 0.02, 0.05, 0.08


@dataclass(frozen=True)
class Plant:
    """Hourly rows. `acids` and the hours at which the overloads begin are the truth, which no estimator gets."""

    log: Path
    flow: Series
    gas: Series
    ph: Series
    analyses: Series
    acids: Series
    overloads: dict[str, int]


def biofmu(*arguments: object) -> None:
    subprocess.run([BIOFMU, *map(str, arguments)], check=True, stdout=subprocess.DEVNULL)


def write(file: Path, columns: dict[str, Series]) -> None:
    with file.open("w", encoding="utf-8", newline="") as lines:
        csv.writer(lines).writerows([list(columns), *(["" if np.isnan(value) else f"{value:.6g}" for value in row]
                                                      for row in zip(*columns.values(), strict=True))])


def read(file: Path, *names: str) -> list[Series]:
    with file.open(encoding="utf-8", newline="") as lines:
        rows = [{name.split(" [")[0]: cell for name, cell in row.items()} for row in csv.DictReader(lines)]
    return [np.array([float(row[name] or "nan") for row in rows]) for name in names]


def wander(random: np.random.Generator, spread: float) -> Series:
    """A factor around 1 for each hour. It changes daily, and keeps 70 % of the day before."""
    days = [random.normal()]
    for _ in range(SETTLING + DAYS):
        days.append(0.7 * days[-1] + np.sqrt(1 - 0.7**2) * random.normal())
    return np.repeat(np.exp(spread * np.array(days)), 24)[:24 * (SETTLING + DAYS) + 1]


def simulate(out: Path, seed: int) -> Plant:
    out.mkdir(parents=True, exist_ok=True)
    random, first = np.random.default_rng(seed), 24 * SETTLING
    flow = FLOW * wander(random, 0.1)
    feed = {name: mean * wander(random, 0.1) for name, mean in FEED.items()}
    starts = {kind: 24 * day + int(random.integers(72)) for kind, (day, _) in OVERLOADS.items()}
    for kind, start in starts.items():
        for name, more in OVERLOADS[kind][1].items():
            feed[name][first + start:first + start + 24 * OVERLOAD_DAYS] += more
    hours = np.arange(len(flow), dtype=float)
    write(out / "true-feed.csv", {"time [h]": hours, "Q [m3/d]": flow,
                                  **{f"{name} [kgCOD/m3]": values for name, values in feed.items()}})
    biofmu("run", "Adm1Digester", "--input", out / "true-feed.csv", "--out", out / "truth",
           *(f"--set={name}={value}" for name, value in PARAMETERS.items()))
    gas, ph, acids = (values[first:] for values in read(out / "truth" / "run.csv", "Q_gas", "pH", "VFA"))

    hours, flow = hours[:-first], flow[first:]
    gas = gas * (1 + GAS_NOISE * random.normal(size=len(hours)))
    ph = ph + PH_OFFSET + PH_NOISE * random.normal(size=len(hours))
    # Daily while training. After that every hour has one, to score against.
    analyses = np.where((hours % 24 == 0) | (hours > 24 * TRAINING),
                        acids * np.exp(ANALYSIS_NOISE * random.normal(size=len(hours))), np.nan)
    log = out / "log-synthetic.csv"
    write(log, {"time [h]": hours, "Q [m3/d]": flow, "Q_gas [m3/d]": gas, "pH [1]": ph, "VFA [kgCOD/m3]": analyses})
    return Plant(log, flow, gas, ph, analyses, acids, starts)


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3) or not all(word.isdecimal() for word in sys.argv[2:]):
        sys.exit(__doc__)
    print(simulate(Path(sys.argv[1]), int(sys.argv[2]) if sys.argv[2:] else 0).log)
