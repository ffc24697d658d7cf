"""Draws the acids of both digester studies from what their commands wrote: plot.py OUT_FOLDER PICTURE."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

STUDIES = {
    "lab": "Laboratory digester (data: B. Dekhici, MIT licence)",
    "muscatine": "Muscatine (data: H. W. Schroer and C. L. Just, ODC-By 1.0)",
}


def main(folder: Path, picture: Path) -> None:
    figure = Figure(figsize=(9, 6), layout="constrained")
    for row, (study, title) in enumerate(STUDIES.items(), start=1):
        time, held_back, measured, estimate = np.genfromtxt(
            folder / f"{study}-filter" / "fit.csv", delimiter=",", skip_header=1, unpack=True
        )
        model_file = folder / study / "fit.csv"
        headings = model_file.read_text(encoding="utf-8").splitlines()[0].split(",")
        column = next(i for i, heading in enumerate(headings) if "model [mmol/L]" in heading)
        model = np.genfromtxt(model_file, delimiter=",", skip_header=1, usecols=[column])
        axes = figure.add_subplot(len(STUDIES), 1, row)
        axes.axvspan(time[held_back == 0][-1], time[-1], color="0.93", label="held back")
        axes.plot(time, measured, ".", color="0.45", markersize=3, label="measured")
        axes.axhline(np.nanmean(measured[held_back == 0]), color="k", linestyle=":", label="training mean")
        axes.plot(time, model, color="tab:orange", linewidth=1.2, label="open loop")
        axes.plot(time, estimate, color="tab:blue", linewidth=1.2, label="Kalman filter")
        axes.set(title=title, xlabel="time (d)", ylabel="acids (mmol/L)", xlim=(0, time[-1]), ylim=(0, None))
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(picture, dpi=100)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
