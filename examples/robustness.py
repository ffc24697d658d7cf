"""How the hydrogen paper's three controllers fare on plants whose kinetics are off by up to 25 %.

The plants are synthetic: five parameters, each uniform around its printed value. The controllers keep their nominal
settings. Every run steps the exported FMUs under FMPy, and Dask spreads the runs over its workers.
"""

import argparse
import io
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from distributed import Client, LocalCluster, as_completed
from fmpy import extract, instantiate_fmu, read_model_description
from matplotlib.figure import Figure
from numpy.typing import NDArray

NOMINAL = {"mumax": 0.4, "Ks": 10.0, "Yxs": 0.7, "gamma": 5.0, "delta": 16.0}
# Each controller's FMU, its inputs for the plant's S (and X), and its output.
CONTROLLERS = {
    "GLC+PI": ("LinearizingController", ["S", "X"], "D"),
    "PI": ("PiController", ["y"], "u"),
    "NC": ("QuadraticController", ["y"], "u"),
}
STEP, SWITCH_ON, STOP, SET_POINT = 180.0, 50 * 3600.0, 250 * 3600.0, 0.5
PLANTS_PER_TASK = 10

Numbers = NDArray[np.float64]


class Block:
    """An FMU unpacked from its bytes, so that workers need no shared folder."""

    def __init__(self, archive: bytes, folder: Path) -> None:
        extract(io.BytesIO(archive), folder)
        description = read_model_description(folder, validate=False)
        self.references = {variable.name: variable.valueReference for variable in description.modelVariables}
        self.fmu = instantiate_fmu(str(folder), description, "CoSimulation")

    def ports(self, *names: str) -> list[int]:
        return [self.references[name] for name in names]

    def run_open_loop(self, values: dict[str, float]) -> None:
        self.fmu.reset()
        self.fmu.setupExperiment(startTime=0.0)
        self.fmu.setReal(self.ports(*values), list(values.values()))
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()
        self.fmu.doStep(0.0, SWITCH_ON)


def itse(plant: Block, controller: Block, inputs: list[str], output: str, kinetics: Numbers) -> float:
    """The integral of t e^2 from 50 to 250 h. The controller steps first, then the plant."""
    plant.run_open_loop(dict(zip(NOMINAL, kinetics, strict=True)))
    controller.run_open_loop({"setPoint": SET_POINT})
    measured, feed = plant.ports(*["S", "X"][: len(inputs)]), plant.ports("D")
    readings, command = controller.ports(*inputs), controller.ports(output)
    times = np.arange(SWITCH_ON, STOP + STEP / 2, STEP)
    substrate = []
    for time in times.tolist():
        values = plant.fmu.getReal(measured)
        substrate.append(values[0])
        controller.fmu.setReal(readings, values)
        controller.fmu.doStep(time, STEP)
        plant.fmu.setReal(feed, controller.fmu.getReal(command))
        plant.fmu.doStep(time, STEP)
    hours = times / 3600
    return float(np.trapezoid(hours * (SET_POINT - np.array(substrate)) ** 2, hours))


def run_plants(archives: dict[str, bytes], plants: Numbers) -> Numbers:
    """One row per plant, one ITSE per controller."""
    with tempfile.TemporaryDirectory() as scratch:
        blocks = {name: Block(archive, Path(scratch) / name) for name, archive in archives.items()}
        rows = [
            [itse(blocks["HydrogenReactor"], blocks[fmu], inputs, output, kinetics)
             for fmu, inputs, output in CONTROLLERS.values()]
            for kinetics in plants
        ]
        for block in blocks.values():
            block.fmu.freeInstance()
    return np.array(rows)


def study(client: Any, archives: dict[str, bytes], plants: Numbers) -> Numbers:
    (shared,) = client.scatter([archives])
    tasks = [client.submit(run_plants, shared, plants[first : first + PLANTS_PER_TASK])
             for first in range(0, len(plants), PLANTS_PER_TASK)]
    for done, _ in enumerate(as_completed(tasks), 1):
        print(f"\r{done} of {len(tasks)} batches", end="", file=sys.stderr, flush=True)
    print(file=sys.stderr)
    return np.vstack(client.gather(tasks))


def plot(scores: Numbers, file: Path) -> None:
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.add_subplot(xscale="log", xlabel="ITSE from 50 to 250 h [(g/L)² h²]", ylabel="Share of plants below")
    axes.set_title(f"{len(scores)} synthetic plants, kinetics within 25 % of nominal")
    for name, column, colour in zip(CONTROLLERS, scores.T, ("#0072B2", "#D55E00", "#009E73"), strict=True):
        axes.ecdf(column, label=f"{name}, median {np.median(column):.3g}", color=colour)
    axes.grid(alpha=0.3)
    axes.legend()
    figure.savefig(file, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--plants", type=int, default=1000, help="plants to draw; each is run with three controllers")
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
        names = ["HydrogenReactor", *(fmu for fmu, _, _ in CONTROLLERS.values())]
        archives = {name: (arguments.fmus / f"{name}.fmu").read_bytes() for name in names}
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

    heading = ",".join([*NOMINAL, *(f"ITSE {name}" for name in CONTROLLERS)])
    np.savetxt(arguments.out / "runs.csv", np.hstack([plants, scores]), "%.17g", ",", header=heading, comments="")
    plot(scores, arguments.out / "itse.png")
    for place, name in enumerate(CONTROLLERS):
        low, median, high = np.percentile(scores[:, place], [5, 50, 95])
        best = np.mean(scores.argmin(axis=1) == place)
        print(f"{name:7} ITSE median {median:.3g}, 5 to 95 %: {low:.3g} to {high:.0f}; best on {best:.0%} of plants")


if __name__ == "__main__":
    main()
