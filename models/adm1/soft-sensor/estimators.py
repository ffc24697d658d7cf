"""The filters, played as FMUs under FMPy, and their baselines. Each gives the acids hourly, from what had arrived."""

import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from fmpy import extract, instantiate_fmu, read_model_description
from plant import DAYS, HERE, TRAINING, Plant, Series, biofmu

HOUR = 3600
HOURS = np.arange(24 * DAYS + 1)
TEST = HOURS > 24 * TRAINING
# An analysis is drawn every third day, and its result takes two.
EVERY, DELAY = 72, 48


@dataclass(frozen=True)
class Estimate:
    acids: Series
    low: Series
    high: Series


class Filter:
    def __init__(self, name: str, out: Path, options: list[str]) -> None:
        biofmu("export", HERE / f"{name}.java", "--out", out, *options)
        shutil.rmtree(out / name, ignore_errors=True)
        self.folder = extract(out / f"{name}.fmu", (out / name).resolve())
        self.description = read_model_description(self.folder, validate=False)
        self.references = {each.name: each.valueReference for each in self.description.modelVariables}

    def play(self, plant: Plant, values: Mapping[str, float], days: int = DAYS, alone: bool = False) -> Estimate:
        """With `alone` it corrects nothing, which leaves its model under the recorded flow."""
        fmu, at = instantiate_fmu(self.folder, self.description, "CoSimulation"), self.references
        fmu.setReal([at["age_VFA"], *(at[name] for name in values)], [DELAY * HOUR, *values.values()])
        fmu.setBoolean([at["valid"]], [not alone])
        fmu.setupExperiment(startTime=0)
        fmu.enterInitializationMode()
        fmu.exitInitializationMode()
        rows = []
        for hour in range(24 * days + 1):
            arrives = hour % EVERY == DELAY
            readings = {"Q": plant.flow[hour], "Q_gas": plant.gas[hour], "pH": plant.ph[hour]}
            if arrives:
                readings["VFA"] = plant.analyses[hour - DELAY]
            wanted = [name for name in readings if name in at]
            fmu.setReal([at[name] for name in wanted], [readings[name] for name in wanted])
            fmu.setBoolean([at["valid_VFA"]], [arrives])
            # The sample is taken at the step's beginning, and shows when the step returns.
            fmu.doStep(hour * HOUR, HOUR)
            rows.append(fmu.getReal([at["VFAHat"], at["VFALow"], at["VFAHigh"]]))
        fmu.terminate()
        fmu.freeInstance()
        return Estimate(*np.array(rows).T)


def smoothed(values: Series, weight: float) -> Series:
    means = values.copy()
    for i in range(1, len(means)):
        means[i] = means[i - 1] + weight * (values[i] - means[i - 1])
    return means


def held(plant: Plant, weight: float = 1) -> Series:
    """The last result, or with a smaller weight the results' exponential mean. NaN until the first has come."""
    means = np.repeat(smoothed(plant.analyses[::EVERY], weight), EVERY)
    return np.concatenate([np.full(DELAY, np.nan), means])[:len(HOURS)]


def exponential_mean(plant: Plant) -> Series:
    means = [held(plant, weight / 20) for weight in range(1, 21)]
    return min(means, key=lambda mean: float(np.nanmean((mean - plant.analyses)[~TEST] ** 2)))


def regression(plant: Plant) -> Series:
    """ln VFA on ln gas and pH, each as a running mean over 3 h and over 2 d."""
    means = [smoothed(values, 1 / hours) for values in (np.log(plant.gas), plant.ph) for hours in (3, 48)]
    terms, known = np.column_stack([np.ones(len(HOURS)), *means]), ~TEST & ~np.isnan(plant.analyses)
    return np.asarray(np.exp(terms @ np.linalg.lstsq(terms[known], np.log(plant.analyses[known]))[0]))


def baselines(plant: Plant) -> dict[str, Series]:
    return {"Regression": regression(plant), "Held analysis": held(plant), "Exponential mean": exponential_mean(plant),
            "Training mean": np.full(len(HOURS), np.nanmean(plant.analyses[~TEST]))}
