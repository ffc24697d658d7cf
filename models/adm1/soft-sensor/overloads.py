"""Scores two Kalman filters and their baselines on the synthetic digester of plant.py.

Usage: python3 models/adm1/soft-sensor/overloads.py OUT SEED[,SEED...] [OPTION OF THE EXPORT...]
"""

import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from estimators import EVERY, HOURS, TEST, Filter, baselines
from matplotlib.figure import Figure
from numpy.typing import NDArray
from plant import DAYS, OVERLOAD_DAYS, TRAINING, Plant, Series, simulate

Flags = NDArray[np.bool_]

# The acids that call for an alarm, in kgCOD/m3: four times the usual level.
LIMIT = 1.0
# An overload's acids and their late analyses have passed after this many hours.
EPISODE = 24 * 14
WARNED_OF = ("starch", "protein")


@dataclass(frozen=True)
class Trial:
    plant: Plant
    estimates: dict[str, Series]
    bands: dict[str, tuple[Series, Series]]


def trial(plant: Plant, filters: dict[str, Filter]) -> Trial:
    filtered = {f"{name} filter": kalman.play(plant, {}) for name, kalman in filters.items()}
    alone = {f"{name} alone": kalman.play(plant, {}, alone=True) for name, kalman in filters.items()}
    return Trial(plant, {name: each.acids for name, each in (filtered | alone).items()} | baselines(plant),
                 {name: (each.low, each.high) for name, each in filtered.items()})


def since(start: int, hours: int) -> Flags:
    return (start <= HOURS) & (start + hours > HOURS)


def alarms(run: Trial) -> dict[str, Flags]:
    """Two hours in a row above the limit, or for a raw signal three deviations beyond the calm part of the training."""
    plant = run.plant
    calm = ~TEST & ~since(plant.overloads["mixed"], 24 * 10)
    beyond = {name: values > LIMIT for name, values in run.estimates.items()}
    for name, signal in {"Raw pH": -plant.ph, "Raw gas per feed": plant.gas / plant.flow}.items():
        beyond[name] = signal > signal[calm].mean() + 3 * signal[calm].std()
    return {name: TEST & flags & np.roll(flags, 1) for name, flags in beyond.items()}


def first(flags: Flags) -> float:
    return float(flags.argmax()) if flags.any() else np.nan


def leads(run: Trial, alarm: Flags, reference: Flags) -> list[float]:
    """Hours from the alarm to the reference, in each overload that passes the limit. NaN if either never comes."""
    spans = [since(run.plant.overloads[kind], EPISODE) for kind in WARNED_OF]
    spans[0] &= run.plant.overloads["harmless"] > HOURS
    return [first(reference & span) - first(alarm & span) for span in spans if (run.plant.acids[span] > LIMIT).any()]


def false_days(run: Trial, alarm: Flags) -> int:
    """Days with an alarm while the true acids stay below the limit from two days before to two days after."""
    near = np.convolve(run.plant.acids > LIMIT, np.ones(2 * 48 + 1), mode="same") > 0
    return len(set(HOURS[alarm & ~near] // 24))


def spread(values: Series) -> str:
    found = values[~np.isnan(values)]
    return f"{np.median(found):.0f} ({found.min():.0f} to {found.max():.0f})" if len(found) else ""


def error_table(runs: list[Trial]) -> list[str]:
    lines = ["| Estimator | RMSE | By seed | Median error (%) | In the band (%) | Above the limit, in the band (%) |",
             "|---|---|---|---|---|---|"]
    truth = np.array([run.plant.acids[TEST] for run in runs])
    analyses = np.array([run.plant.analyses[TEST] for run in runs])
    for name in runs[0].estimates:
        errors = np.array([run.estimates[name][TEST] for run in runs]) - truth
        shares = ["", ""]
        if name in runs[0].bands:
            low, high = (np.array([run.bands[name][end][TEST] for run in runs]) for end in (0, 1))
            inside = (low <= analyses) & (analyses <= high)
            shares = [f"{100 * part.mean():.0f}" for part in (inside, inside[truth > LIMIT])]
        by_seed = ", ".join(f"{rmse:.2f}" for rmse in np.sqrt((errors**2).mean(axis=1)))
        lines.append(f"| {name} | {np.sqrt((errors**2).mean()):.2f} | {by_seed} "
                     f"| {100 * np.median(abs(errors) / truth):.0f} | {' | '.join(shares)} |")
    return lines


def warning_table(runs: list[Trial]) -> list[str]:
    lines = ["| Alarm | Overloads found | Hours before the analysis | Hours before the acids | Days of false alarm |",
             "|---|---|---|---|---|"]
    raised = [(run, alarms(run)) for run in runs]
    for name in raised[0][1]:
        analysis = np.concatenate([leads(run, of[name], of["Held analysis"]) for run, of in raised])
        acids = np.concatenate([leads(run, of[name], run.plant.acids > LIMIT) for run, of in raised])
        lines.append(f"| {name} | {(~np.isnan(acids)).sum()} of {len(acids)} | {spread(analysis)} | {spread(acids)} "
                     f"| {sum(false_days(run, of[name]) for run, of in raised)} |")
    return lines


def plot(run: Trial, seed: int, picture: Path) -> None:
    figure, days, plant = Figure(figsize=(9, 8), layout="constrained"), HOURS / 24, run.plant
    figure.suptitle(f"Synthetic digester, seed {seed}: the test part. Grey spans are unrecorded overloads.")
    gas, ph, *panels = figure.subplots(4, sharex=True, height_ratios=(1, 1, 2.5, 2.5))
    for axes, values, label in ((gas, plant.gas, "gas (m3/d)"), (ph, plant.ph, "pH")):
        axes.plot(days[TEST], values[TEST], color="0.3", linewidth=0.6)
        axes.set(ylabel=label)
    top = 1.05 * max(values[TEST].max() for values in (plant.acids, *run.estimates.values()))
    for axes, (name, band) in zip(panels, run.bands.items(), strict=True):
        axes.fill_between(days, *band, color="tab:blue", alpha=0.2, linewidth=0, label="its 95 % band")
        axes.plot(days, plant.acids, "k", linewidth=1.2, label="true acids")
        axes.plot(days, run.estimates[name], color="tab:blue", label="filter")
        axes.plot(days, run.estimates["Regression"], color="tab:green", linewidth=0.8, label="regression")
        axes.plot(days, run.estimates["Held analysis"], color="tab:orange", label="held analysis")
        axes.plot(days[::EVERY], plant.analyses[::EVERY], "o", color="tab:orange", label="analysis, when drawn")
        axes.axhline(LIMIT, color="tab:red", linestyle=":", label="limit")
        axes.set(title=name, ylabel="acids (kgCOD/m3)", ylim=(0, top))
    for axes in figure.axes:
        for start in plant.overloads.values():
            axes.axvspan(start / 24, start / 24 + OVERLOAD_DAYS, color="0.92", zorder=0)
    panels[-1].set(xlabel="time (d)", xlim=(TRAINING, DAYS))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(picture, dpi=100)


def main(out: Path, seeds: list[int], options: list[str]) -> None:
    filters = {name: Filter(f"{name.title()}Filter", out, options) for name in ("ADM1", "AM2")}
    runs = [trial(simulate(out / f"seed-{seed}", seed), filters) for seed in seeds]
    plot(runs[0], seeds[0], out / "soft-sensor.png")
    print("\n".join([f"Synthetic data, seeds {', '.join(map(str, seeds))}", "", *error_table(runs), "",
                     *warning_table(runs)]))


if __name__ == "__main__":
    if len(sys.argv) < 3 or not all(word.isdecimal() for word in sys.argv[2].split(",")):
        sys.exit(__doc__)
    main(Path(sys.argv[1]), [int(word) for word in sys.argv[2].split(",")], sys.argv[3:])
