"""Draws the held-back acids of both digester studies from what their commands wrote: plot.py OUT_FOLDER PICTURE."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

DAY = 86_400
PANELS = {
    "lab-gas": "Laboratory digester, filter on gas alone (data: B. Dekhici, MIT licence)",
    "gas": "Muscatine, filter on gas alone (data: H. W. Schroer and C. L. Just, ODC-By 1.0)",
    "b": "Muscatine, design B: late analyses and daily alkalinity",
}


def main(folder: Path, picture: Path) -> None:
    figure = Figure(figsize=(9, 8), layout="constrained")
    for row, (study, title) in enumerate(PANELS.items(), start=1):
        table = np.genfromtxt(folder / study / "fit-predictions.csv", delimiter=",", names=True)
        table = table[table["Held_back"] == 1]
        days = table["Time_s"] / DAY
        axes = figure.add_subplot(len(PANELS), 1, row)
        if np.isfinite(table["Low"]).any():
            axes.fill_between(days, table["Low"], table["High"], color="tab:blue", alpha=0.15, lw=0, label="95 % band")
        axes.plot(days, table["Measured"], ".", color="0.3", markersize=3, label="analyses")
        axes.plot(days, table["Held_analysis"], color="tab:orange", lw=1, drawstyle="steps-mid", label="held analysis")
        axes.plot(days, table["Observer"], color="tab:blue", lw=1.2, label="Kalman filter")
        axes.set(title=title, xlabel="time (d)", ylabel="acids (mmol/L)", xlim=(days[0], days[-1]), ylim=(0, None))
    figure.legend(*figure.axes[-1].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
