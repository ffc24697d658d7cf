"""Draws the figure of each study page from the CSV files of `biofmu run`.

Usage, with matplotlib installed: python tools/plot_studies.py [STUDY...]
"""

import csv
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

ROOT = Path(__file__).resolve().parent.parent
# Okabe and Ito's colours, which readers with colour blindness can tell apart.
BLUE, RED, GREEN, PINK, ORANGE, GREY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#777777"

Run = dict[str, list[float]]


def read(file: Path) -> Run:
    """The columns by name, without their units."""
    with file.open(encoding="utf-8", newline="") as lines:
        headings, *rows = csv.reader(lines)
    return {name.split(" [")[0]: [float(row[i] or "nan") for row in rows] for i, name in enumerate(headings)}


def run(scenario: str, *options: str) -> Run:
    with tempfile.TemporaryDirectory() as out:
        command = [str(ROOT / "biofmu"), "run", f"models/{scenario}.toml", *options, "--out", out]
        subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
        return read(Path(out, "run.csv"))


def draw(axes: Axes, result: Run, title: str, *curves: tuple[str, str, str]) -> None:
    """Each curve is a column, a label and a colour. Earlier ones are wider, so that they show under later ones."""
    for i, (column, label, colour) in enumerate(curves):
        axes.plot(result["time"], result[column], label=label, color=colour, linewidth=2.2 - 0.3 * i)
    axes.set_title(title, loc="left")


def whey(panels: list[Axes]) -> None:
    result = run("whey/w1")
    titles = {"CH4": "Methane (mmol/L)", "A": "Acids A (mmol/L)", "S1": "Slow substrate S1 (gCOD/L)"}
    for axes, (state, title) in zip(panels, titles.items(), strict=False):
        draw(
            axes,
            result,
            f"W1, synthetic: {title}",
            (f"plant.{state}", "plant", "black"),
            (f"openLoop.{state}", "no correction", GREY),
            (f"luenberger.{state}Hat", "Luenberger", BLUE),
            (f"slidingMode.{state}Hat", "sliding mode", GREEN),
            (f"kalman.{state}Hat", "Kalman", RED),
        )
    samples = read(ROOT / "models/whey/w1-synthetic-methane.csv")
    panels[0].plot(samples["time"], samples["CH4"], "o", color=PINK, markersize=4, label="samples")
    dosing = run("whey/dosing")
    draw(panels[3], dosing, "NaOH dosing: pH", ("dosed.pH", "dosed", BLUE), ("undosed.pH", "pump off", GREY))
    panels[0].legend()
    panels[3].legend()


def digesters(panels: list[Axes]) -> None:
    laws = run("digesters/seeker-laws")
    colours = {"printed": BLUE, "calibrated": GREEN, "fast": RED}
    draw(panels[0], laws, "Low start: biogas Q (L/d)", *((f"{law}Plant.Q", law, c) for law, c in colours.items()))
    draw(panels[1], laws, "Low start: Dhat (1/d)", *((f"{law}.Dhat", law, c) for law, c in colours.items()))
    panels[0].axhline(0.44308, color=GREY, linestyle="--", label="static peak")
    panels[1].axhline(0.139807, color=GREY, linestyle="--")
    noisy = run("digesters/seeker-5-noise", "--parameters", "models/digesters/parameters/calibrated.toml")
    title = "Study 5, calibrated gain: Q (L/d)"
    draw(panels[2], noisy, title, ("sensor.y", "with synthetic noise", "#CCCCCC"), ("plant.Q", "true", GREEN))
    draw(panels[3], run("digesters/acetate-pulses"), "Acetate pulses, synthetic: Q (L/d)", ("Q", "Q", BLUE))
    panels[0].legend(ncols=2)
    panels[2].legend()


def digesters_predictive(panels: list[Axes]) -> None:
    laws = (("seeker", "fast seeker", RED), ("constant", "constant feed", GREY), ("pi", "PI on the acids", ORANGE),
            ("predictive", "predictive", "black"))
    results = {
        "Nominal plant": run("digesters/predictive-gas"),
        "20 % slower plant": run("digesters/predictive-gas", "--parameters",
                                 "models/digesters/parameters/slow-plant.toml"),
    }
    for gas, acids, (plant, result) in zip(panels[:2], panels[2:], results.items(), strict=True):
        for axes, output, title in ((gas, "Q", "biogas Q (L/d)"), (acids, "S2", "acids S2 (g/L)")):
            draw(axes, result, f"{plant}: {title}", *((f"{law}Plant.{output}", label, c) for law, label, c in laws))
            axes.set_xlim(0, 200)
        acids.axhline(0.8, color="black", linestyle=":", linewidth=0.8)
    panels[0].legend()


def hydrogen(panels: list[Axes]) -> None:
    def loops(state: str) -> list[tuple[str, str, str]]:
        laws = (("glc", "GLC+PI", BLUE), ("pi", "PI", RED), ("nc", "NC", GREEN))
        return [(f"{law}Plant.{state}", label, colour) for law, label, colour in laws]

    nominal = run("hydrogen/nominal")
    titles = {"S": "Substrate S (g/L)", "H2": "Hydrogen held, H2 (mL)", "H2cum": "Hydrogen formed, H2cum (mL)"}
    for axes, (state, title) in zip((panels[0], panels[2], panels[3]), titles.items(), strict=True):
        draw(axes, nominal, title, *loops(state), (f"openLoop.{state}", "open loop", GREY))
    draw(panels[1], run("hydrogen/fast-plant"), "S on the 25 % faster plant (g/L)", *loops("S"))
    for axes in panels[:2]:
        axes.set(xlim=(45, 80), ylim=(-0.05, 1.4))
        axes.axhline(0.5, color="black", linestyle=":", linewidth=0.8)
    panels[2].legend()


def hydrogen_predictive(panels: list[Axes]) -> None:
    laws = (("glc", "GLC+PI", BLUE), ("pi", "PI", RED), ("bare", "predictive", PINK),
            ("filtered", "predictive with filter", "black"))
    for axes, plant, start in zip(panels, ("nominal", "fast-plant", "slow-plant"), (49, 49, 60), strict=False):
        values = [] if plant == "nominal" else ["--parameters", f"models/hydrogen/parameters/{plant}.toml"]
        result = run(f"hydrogen/{plant}", "--record", "0.05h")
        result |= run("hydrogen/predictive-substrate", "--record", "0.05h", *values)
        title = f"{plant.removesuffix('-plant').capitalize()} plant: substrate S (g/L)"
        draw(axes, result, title, *((f"{law}Plant.S", label, colour) for law, label, colour in laws))
        axes.set(xlim=(start, start + (16 if start < 50 else 80)), ylim=(0.2, 0.8))
        axes.axhline(0.5, color="black", linestyle=":", linewidth=0.8)
    estimates = ("filter.mumaxHat", "mumax (1/h)", GREEN), ("filter.YxsHat", "Yxs", ORANGE)
    draw(panels[3], result, "Slow plant: the filter's estimates, and the plant's values", *estimates)
    for value, colour in ((0.3, GREEN), (0.875, ORANGE)):
        panels[3].axhline(value, color=colour, linestyle=":")
    panels[0].legend()
    panels[3].legend()


def cadmium(panels: list[Axes]) -> None:
    loops = run("cadmium/s3-linearizing") | run("cadmium/s4-s6-pi")
    styles = (("S3 linearizing", BLUE), ("S4 PI, wound up", RED), ("S5 PI", PINK), ("S6 PI, anti-windup", GREEN))
    plants = ("plant", "s4Plant", "s5Plant", "s6Plant")
    quantities = {
        "Sulfide (mg/L)": [f"{plant}.sulfide" for plant in plants],
        "Dilution rate (1/h)": ["controller.D", "s4.u", "s5.u", "s6.u"],
        "Cadmium in the liquid (mg/L)": [f"{plant}.cadmiumLiquid" for plant in plants],
    }
    for axes, (title, columns) in zip(panels, quantities.items(), strict=False):
        draw(axes, loops, title, *((column, *style) for column, style in zip(columns, styles, strict=True)))
        axes.set_xlim(0, 200)
    panels[2].set_ylim(-0.005, 0.2)
    title = "S7, sulfate drop at 200 h: sulfide (mg/L)"
    upset = run("cadmium/s7-disturbance")
    draw(panels[3], upset, title, ("s3Plant.sulfide", *styles[0]), ("s6Plant.sulfide", *styles[3]))
    panels[3].set(xlim=(180, 400), ylim=(399.78, 400.04))
    panels[3].ticklabel_format(useOffset=False)
    panels[0].legend()


def adm1(panels: list[Axes]) -> None:
    steps = run("adm1/overload") | {f"sour.{name}": column for name, column in run("adm1/souring").items()}
    for axes, (output, title) in zip(panels, {"pH": "pH", "Q_ch4": "methane (m3/d)"}.items(), strict=False):
        curves = (output, "overload", BLUE), (f"sour.{output}", "souring", RED)
        draw(axes, steps, f"Feed step on days 5 to 10: {title}", *curves)
    with tempfile.TemporaryDirectory() as out:
        subprocess.run([sys.executable, "models/adm1/am2/study.py", out], cwd=ROOT, check=True)
        unseen = read(Path(out, "unseen-synthetic.csv"))
        ratios = read(Path(out, "unseen", "fit.csv"))
    titles = {"S2": "acids S2 (mmol/L)", "qM": "methane qM (mmol/(L.d))"}
    for axes, (name, title) in zip(panels[2:], titles.items(), strict=True):
        target = unseen[f"{name}_adm1"]
        unseen[name] = [value * ratio for value, ratio in zip(target, ratios[f"{name}_ratio model"], strict=True)]
        draw(axes, unseen, f"Flows not fitted: {title}", (f"{name}_adm1", "ADM1", "black"), (name, "AM2", GREEN))
    panels[0].legend()
    panels[2].legend()


def fedbatch(panels: list[Axes]) -> None:
    result = run("fedbatch/fed-batch")
    titles = {"X": "Biomass X (g/L)", "S": "Substrate S (g/L)", "V": "Volume V (L)", "CO2": "Gas flow (L/h)"}
    panels[3].plot(result["time"], result["sensor.y"], "o", color=PINK, markersize=2.5, label="noisy sensor")
    for axes, (name, title) in zip(panels, titles.items(), strict=True):
        draw(
            axes,
            result,
            f"Synthetic: {title}",
            (f"plant.{name}", "plant", "black"),
            (f"modelAlone.{name}", "model alone", GREY),
            (f"kalman.{name}Hat", "Kalman", RED),
        )
    panels[0].legend()
    panels[3].legend(handles=panels[3].lines[:1])


STUDIES: dict[str, tuple[Callable[[list[Axes]], None], str]] = {
    "whey": (whey, "h"),
    "digesters": (digesters, "d"),
    "digesters-predictive": (digesters_predictive, "d"),
    "hydrogen": (hydrogen, "h"),
    "hydrogen-predictive": (hydrogen_predictive, "h"),
    "cadmium": (cadmium, "h"),
    "adm1": (adm1, "d"),
    "fedbatch": (fedbatch, "h"),
}


def main(names: list[str]) -> None:
    if not set(names) <= STUDIES.keys():
        sys.exit(f"the studies are {', '.join(STUDIES)}")
    plt.rc("axes", grid=True, titlesize=11)
    plt.rc("grid", color="#EEEEEE")
    plt.rc("legend", frameon=False, fontsize=9)
    for name in names or STUDIES:
        fill, unit = STUDIES[name]
        figure, _ = plt.subplots(2, 2, figsize=(10, 6.2), layout="constrained")
        fill(figure.axes)
        for axes in figure.axes:
            axes.set_xlabel(f"time ({unit})")
            axes.spines[["top", "right"]].set_visible(False)
        figure.savefig(ROOT / "models" / name.split("-")[0] / f"{name}.png", dpi=90, metadata={"Software": None})
        plt.close(figure)


if __name__ == "__main__":
    main(sys.argv[1:])
