"""How the hydrogen paper's controllers and a predictive one fare on plants whose kinetics are off by up to 25 %.

The plants are synthetic: five parameters, each uniform around its printed value. The controllers keep their nominal
settings. Every run steps the exported FMUs under FMPy, and Dask spreads the runs over its workers.
"""

import argparse
import io
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple
from zipfile import BadZipFile, ZipFile

import numpy as np
from distributed import Client, LocalCluster, as_completed
from fmpy import extract, instantiate_fmu, read_model_description
from matplotlib.figure import Figure
from numpy.typing import NDArray

NOMINAL = {"mumax": 0.4, "Ks": 10.0, "Yxs": 0.7, "gamma": 5.0, "delta": 16.0}
STEP, SWITCH_ON, STOP, SET_POINT = 180.0, 50 * 3600.0, 250 * 3600.0, 0.5
PLANTS_PER_TASK = 10
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#E69F00", "#000000")
# The package of models/hydrogen/predictive-substrate.toml holds the FMUs that are derived from the reactor.
PACKAGE = "predictive-substrate.ssp"
DERIVED = ("HydrogenReactorKalmanFilter", "HydrogenReactorPredictiveController")

Numbers = NDArray[np.float64]


class Stage(NamedTuple):
    """An FMU in a loop. `reads` and `writes` pair its ports with the loop's signals."""

    fmu: str
    values: dict[str, float]
    reads: dict[str, str]
    writes: dict[str, str]


HOLD = {"setPoint": SET_POINT}
ESTIMATES = {name: f"{name}Hat" for name in ("S", "X", "mumax", "Yxs")}
CONTROLLERS = {
    "GLC+PI": [Stage("LinearizingController", HOLD, {"S": "S", "X": "X"}, {"D": "D"})],
    "PI": [Stage("PiController", HOLD, {"y": "S"}, {"u": "D"})],
    "NC": [Stage("QuadraticController", HOLD, {"y": "S"}, {"u": "D"})],
    "PI with anti-windup": [Stage("PiController", HOLD | {"antiWindup": True}, {"y": "S"}, {"u": "D"})],
    "Predictive": [
        Stage(DERIVED[0], {}, {"S": "S", "X": "X", "D": "D"}, {name: name for name in ESTIMATES.values()}),
        Stage(DERIVED[1], HOLD | {"tOn": SWITCH_ON, "Dmax": 1.0, "moveWeight": 0.001}, ESTIMATES, {"D": "D"}),
    ],
}


class Block:
    """An FMU unpacked from its bytes, so that workers need no shared folder."""

    def __init__(self, archive: bytes, folder: Path) -> None:
        extract(io.BytesIO(archive), folder)
        description = read_model_description(folder, validate=False)
        self.references = {variable.name: variable.valueReference for variable in description.modelVariables}
        self.fmu = instantiate_fmu(str(folder), description, "CoSimulation")

    def ports(self, names: Iterable[str]) -> list[int]:
        return [self.references[name] for name in names]

    def start(self, values: dict[str, float]) -> None:
        self.fmu.reset()
        self.fmu.setupExperiment(startTime=0.0)
        for name, value in values.items():
            (self.fmu.setBoolean if isinstance(value, bool) else self.fmu.setReal)(self.ports([name]), [value])
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()


def itse(blocks: dict[str, Block], controller: list[Stage], kinetics: Numbers) -> float:
    """The integral of t e^2 from 50 to 250 h. The controller's stages step in turn, then the plant."""
    plant = Stage("HydrogenReactor", dict(zip(NOMINAL, kinetics, strict=True)), {"D": "D"}, {"S": "S", "X": "X"})
    signals: dict[str, float] = {}
    loop = []
    for stage in (*controller, plant):
        block = blocks[stage.fmu]
        block.start(stage.values)
        outputs = block.ports(stage.writes)
        signals.update(zip(stage.writes.values(), block.fmu.getReal(outputs), strict=True))
        loop.append((block.fmu, block.ports(stage.reads), stage.reads.values(), outputs, stage.writes.values()))
    times = np.arange(0, STOP + STEP / 2, STEP)
    substrate = []
    for time in times.tolist():
        substrate.append(signals["S"])
        for fmu, inputs, read, outputs, written in loop:
            fmu.setReal(inputs, [signals[name] for name in read])
            fmu.doStep(time, STEP)
            signals.update(zip(written, fmu.getReal(outputs), strict=True))
    scored = times >= SWITCH_ON
    hours = times[scored] / 3600
    return float(np.trapezoid(hours * (SET_POINT - np.array(substrate)[scored]) ** 2, hours))


def runnable(archives: dict[str, bytes]) -> dict[str, list[Stage]]:
    return {name: stages for name, stages in CONTROLLERS.items() if all(stage.fmu in archives for stage in stages)}


def run_plants(archives: dict[str, bytes], plants: Numbers) -> Numbers:
    """One row per plant, one ITSE per controller."""
    with tempfile.TemporaryDirectory() as scratch:
        blocks = {name: Block(archive, Path(scratch) / name) for name, archive in archives.items()}
        rows = [[itse(blocks, stages, kinetics) for stages in runnable(archives).values()] for kinetics in plants]
        for block in blocks.values():
            block.fmu.freeInstance()
    return np.array(rows)


def read_fmus(folder: Path) -> dict[str, bytes]:
    names = ("HydrogenReactor", "LinearizingController", "PiController", "QuadraticController")
    archives = {name: (folder / f"{name}.fmu").read_bytes() for name in names}
    if not (folder / PACKAGE).exists():
        print(f"The predictive controller is left out, since {folder / PACKAGE} is missing; "
              "run ./biofmu export models/hydrogen/predictive-substrate.toml", file=sys.stderr)
        return archives
    try:
        with ZipFile(folder / PACKAGE) as package:
            return archives | {name: package.read(f"resources/{name}.fmu") for name in DERIVED}
    except (BadZipFile, KeyError) as error:
        sys.exit(f"{folder / PACKAGE}: {error}")


def study(client: Any, archives: dict[str, bytes], plants: Numbers) -> Numbers:
    (shared,) = client.scatter([archives])
    tasks = [client.submit(run_plants, shared, plants[first : first + PLANTS_PER_TASK])
             for first in range(0, len(plants), PLANTS_PER_TASK)]
    for done, _ in enumerate(as_completed(tasks), 1):
        print(f"\r{done} of {len(tasks)} batches", end="", file=sys.stderr, flush=True)
    print(file=sys.stderr)
    return np.vstack(client.gather(tasks))


def plot(names: list[str], scores: Numbers, file: Path) -> None:
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.add_subplot(xscale="log", xlabel="ITSE from 50 to 250 h [(g/L)² h²]", ylabel="Share of plants below")
    axes.set_title(f"{len(scores)} synthetic plants, kinetics within 25 % of nominal")
    for name, column, colour in zip(names, scores.T, COLOURS, strict=False):
        axes.ecdf(column, label=f"{name}, median {np.median(column):.3g}", color=colour)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(file, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=1000, help="plants to draw; each is run with every controller")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--fmus", type=Path, default=Path("target/fmu"), help="folder of the exported FMUs")
    parser.add_argument("--out", type=Path, default=Path("out/robustness"))
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--workers", type=int, help="processes of the local cluster (default: one per core)")
    where.add_argument("--scheduler", metavar="ADDRESS", help="a running Dask scheduler, in place of a local cluster")
    arguments = parser.parse_args()
    if arguments.plants < 1 or arguments.seed < 0 or (arguments.workers is not None and arguments.workers < 1):
        parser.error("--plants and --workers must be at least 1, and --seed at least 0")
    # Drawn here and not on the workers, so the result depends on the seed alone. The first plant is the nominal one.
    factors = np.random.default_rng(arguments.seed).uniform(0.75, 1.25, (arguments.plants, len(NOMINAL)))
    factors[0] = 1
    plants = factors * list(NOMINAL.values())

    try:
        archives = read_fmus(arguments.fmus)
        arguments.out.mkdir(parents=True, exist_ok=True)
        if arguments.scheduler:
            with Client(arguments.scheduler, timeout=15) as client:
                scores = study(client, archives, plants)
        else:
            with LocalCluster(n_workers=arguments.workers, threads_per_worker=1, host="127.0.0.1",
                              dashboard_address="127.0.0.1:0") as cluster, Client(cluster) as client:
                scores = study(client, archives, plants)
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing; run ./biofmu export, or give --fmus")
    except OSError as error:
        sys.exit(str(error))

    names = list(runnable(archives))
    heading = ",".join([*NOMINAL, *(f"ITSE {name}" for name in names)])
    np.savetxt(arguments.out / "runs.csv", np.hstack([plants, scores]), "%.17g", ",", header=heading, comments="")
    plot(names, scores, arguments.out / "itse.png")
    for place, name in enumerate(names):
        low, median, high = np.percentile(scores[:, place], [5, 50, 95])
        best = np.mean(scores.argmin(axis=1) == place)
        print(f"{name:19} ITSE median {median:.3g}, 5 to 95 %: {low:.3g} to {high:.0f}; best on {best:.0%} of plants")


if __name__ == "__main__":
    main()
