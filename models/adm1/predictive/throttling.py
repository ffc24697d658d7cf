"""Takes a synthetic digester through three upsets under each way of setting its feed; prints a table, and draws one.

Usage: python3 models/adm1/predictive/throttling.py OUT SEED[,SEED...] [OPTION OF THE EXPORT...]
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
from feed_loop import CASES, LIMIT, UPSET, Run, export, methane, simulate
from feed_policies import NOISELESS, POLICIES
from matplotlib.figure import Figure

# Each has its heading, its value in a run, and its decimals.
COLUMNS: list[tuple[str, Callable[[Run], float], int]] = [
    ("Lowest pH", lambda run: run["pH"].min(), 2),
    ("Peak acids", lambda run: run["VFA"].max(), 1),
    ("Methane", lambda run: methane(run) / 1000, 1),
    ("Feed taken", lambda run: run["Q"][UPSET].sum() / 24, 0),
    ("Day 60: pH", lambda run: run["pH"][-1], 2),
    ("Day 60: methane", lambda run: run["Q_ch4"][-1], 0),
]
COLOURS = {"none": "#777777", "predictive, true states": "black", "predictive, filter": "#0072B2",
           "PI, tuned for starch": "#D55E00"}


def span(values: list[float], decimals: int) -> str:
    return " to ".join(dict.fromkeys(f"{value:.{decimals}f}" for value in (min(values), max(values))))


def table(runs: dict[str, list[Run]]) -> list[str]:
    rows = [["Control", *(heading for heading, _, _ in COLUMNS), "Not converged"]]
    for name, seeds in runs.items():
        failed = str(sum(int((run["converged"] == 0).sum()) for run in seeds)) if "converged" in seeds[0] else ""
        rows.append([name, *(span([of(run) for run in seeds], decimals) for _, of, decimals in COLUMNS), failed])
    heading, *lines = (f"| {' | '.join(row)} |" for row in rows)
    return [heading, "|---" * len(rows[0]) + "|", *lines]


def plot(results: dict[str, dict[str, list[Run]]], seed: int, picture: Path) -> None:
    figure = Figure(figsize=(11, 8.5), layout="constrained")
    figure.suptitle(f"Synthetic digester, seed {seed}")
    columns = figure.subplots(4, len(results), sharex=True, sharey="row").T
    for (feed, flow, acids, ph), (case, runs) in zip(columns, results.items(), strict=True):
        filtered = runs["predictive, filter"][0]
        days = np.arange(len(filtered["Q"])) / 24
        for name, label, colour in (("X_ch_in", "carbohydrates", "#009E73"), ("X_pr_in", "proteins", "#CC79A7")):
            feed.step(days, filtered[name], "--", where="post", color=colour, linewidth=1)
            feed.plot(days, filtered[f"{name}Hat"], color=colour, linewidth=1, label=f"{label}: estimate, true dashed")
        for name, colour in COLOURS.items():
            for axes, column in ((flow, "Q"), (acids, "VFA"), (ph, "pH")):
                axes.plot(days, runs[name][0][column], color=colour, linewidth=1.2, label=name)
        acids.axhline(LIMIT, color="black", linestyle=":", linewidth=1, label="limit")
        feed.set(title=case)
        acids.set(ylim=(0, 7))
        ph.set(xlabel="time (d)", xlim=(4, 15), ylim=(6.5, 7.7))
    labels = ("feed's strength (kgCOD/m3)", "feed taken (m3/d)", "acids (kgCOD/m3)", "pH")
    for axes, label in zip(columns[0], labels, strict=True):
        axes.set(ylabel=label)
    figure.legend(handles=[line for axes in columns[0][::2] for line in axes.get_legend_handles_labels()[0]],
                  loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(picture, dpi=90)


def main(out: Path, seeds: list[int], options: list[str]) -> None:
    export(out, options)
    print(f"Synthetic data, seeds {', '.join(map(str, seeds))}")
    results = {}
    for title, case in CASES.items():
        results[title] = {name: [simulate(out, case, policy, seed)
                                 for seed in (seeds[:1] if policy in NOISELESS else seeds)]
                          for name, policy in POLICIES.items()}
        print("\n".join(["", f"### {title}", "", *table(results[title])]), flush=True)
    plot(results, seeds[0], out / "throttling.png")


if __name__ == "__main__":
    if len(sys.argv) < 3 or not all(word.isdecimal() for word in sys.argv[2].split(",")):
        sys.exit(__doc__)
    main(Path(sys.argv[1]).resolve(), [int(word) for word in sys.argv[2].split(",")], sys.argv[3:])
