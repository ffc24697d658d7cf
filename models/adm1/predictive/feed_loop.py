"""A synthetic digester, its sensors and whatever sets its feed, as FMUs in one hourly loop under FMPy."""

import shutil
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from fmpy import extract, instantiate_fmu, read_model_description

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parent / "soft-sensor"))

import estimators  # noqa: E402
from plant import ANALYSIS_NOISE, GAS_NOISE, PARAMETERS, PH_NOISE, PH_OFFSET, SETTLING, Series, biofmu  # noqa: E402

HOUR, EVERY, DELAY = estimators.HOUR, estimators.EVERY, estimators.DELAY
Values = Mapping[str, float]
Run = dict[str, Series]

# Every value here is chosen. Methane counts from the upset's start to day SCORED.
DAYS, SCORED, UPSET = 60, 20, range(24 * 5, 24 * 10)
# The limit of the acids, in kgCOD/m3.
LIMIT = 3.0
USUAL = {"Q": 170.0, "X_ch_in": 5.0, "X_pr_in": 20.0}
# In bar, which is about one point of the methane's percentage.
METHANE_NOISE = 0.01
RECORDED = ("X_ch_in", "X_pr_in", "pH", "VFA", "Q_ch4")


@dataclass(frozen=True)
class Case:
    """The plant's own parameters, and what is on offer during the upset."""

    parameters: Values
    feed: Values


SOURING = {"Q": 340.0, "X_ch_in": 120.0}
CASES = {"Starch": Case({}, SOURING), "Starch, other kinetics": Case(PARAMETERS, SOURING),
         "Protein": Case({}, {"Q": 340.0, "X_pr_in": 60.0})}

described = cache(read_model_description)


class Block:
    """A running FMU, with its variables by name."""

    def __init__(self, folder: Path, values: Values) -> None:
        description = described(folder)
        self.variables = {each.name: each for each in description.modelVariables}
        self.fmu, self.time = instantiate_fmu(str(folder), description, "CoSimulation"), 0.0
        self.set(values)
        self.fmu.setupExperiment(startTime=0)
        self.fmu.enterInitializationMode()
        self.fmu.exitInitializationMode()

    def set(self, values: Values) -> None:
        for name, value in values.items():
            variable = self.variables[name]
            getattr(self.fmu, f"set{variable.type}")([variable.valueReference], [value])

    def __getitem__(self, name: str) -> float:
        variable = self.variables[name]
        return float(getattr(self.fmu, f"get{variable.type}")([variable.valueReference])[0])

    def step(self, seconds: float) -> None:
        self.fmu.doStep(self.time, seconds)
        self.time += seconds


Start = Callable[[str, Values], Block]


def export(out: Path, options: list[str]) -> None:
    files = (HERE / "Adm1FeedFilter.java", HERE / "Adm1Throttle.java")
    biofmu("export", "Adm1Digester", "PiController", *files, "--out", out, *options)
    for name in ("Adm1Digester", "PiController", *(file.stem for file in files)):
        shutil.rmtree(out / name, ignore_errors=True)
        extract(out / f"{name}.fmu", out / name)


@contextmanager
def blocks(out: Path) -> Iterator[Start]:
    """Starts FMUs that `export` has written, and frees them at the end."""
    with ExitStack() as stack:
        def start(name: str, values: Values) -> Block:
            block = Block(out / name, values)
            stack.callback(block.fmu.freeInstance)
            return block

        yield start


# From the flow on offer and the readings to the flow taken, as "Q", and whatever else is worth recording.
Law = Callable[[float, Values], Values]
# Only the controller with the true states may look at the plant.
Policy = Callable[[Start, Block], Law]


def simulate(out: Path, case: Case, policy: Policy, seed: int, days: int = DAYS) -> Run:
    """Hourly rows of the truth and of the law's answers. One seed gives every policy the same noise."""
    noise = np.random.default_rng(seed).normal(size=(24 * days + 1, 4))
    rows: list[dict[str, float]] = []
    with blocks(out) as start:
        plant = start("Adm1Digester", case.parameters)
        plant.step(24 * SETTLING * HOUR)
        law = policy(start, plant)
        for hour, (gas, ph, _, share) in enumerate(noise):
            feed = {**USUAL, **(case.feed if hour in UPSET else {})}
            plant.set(feed)
            readings = {"Q_gas": plant["Q_gas"] * (1 + GAS_NOISE * gas), "pH": plant["pH"] + PH_OFFSET + PH_NOISE * ph,
                        "p_ch4": plant["p_ch4"] + METHANE_NOISE * share}
            if hour % EVERY == DELAY:
                readings["VFA"] = rows[hour - DELAY]["VFA"] * np.exp(ANALYSIS_NOISE * noise[hour - DELAY, 2])
            answer = law(feed["Q"], readings)
            plant.set({"Q": answer["Q"]})
            rows.append({"offer": feed["Q"], **{name: plant[name] for name in RECORDED}, **answer})
            plant.step(HOUR)
    return {name: np.array([row[name] for row in rows]) for name in rows[0]}


def methane(run: Run) -> float:
    return float(np.trapezoid(run["Q_ch4"][UPSET.start:24 * SCORED + 1]) / 24)
