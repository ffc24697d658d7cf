"""Plays a log through a soft-sensor FMU under FMPy, and writes its estimates at every sample.

The log is a plain CSV file in the FMU's units. Its first column is the time, in days or as ISO dates. An empty cell is
no reading: an input keeps its last value, and a sensor's flag is raised for one sample per reading.
"""

import argparse
import csv
import math
import re
import sys
from collections import defaultdict
from datetime import datetime
from statistics import fmean
from tempfile import TemporaryDirectory

import numpy as np
from fmpy import extract, instantiate_fmu, read_model_description

DAY = 86_400
SECONDS = {"s": 1, "min": 60, "h": 3600, "d": DAY}

Readings = list[tuple[float, float]]


def read_log(log: str, columns: dict[str, str]) -> tuple[float, list[float], dict[str, Readings]]:
    """The first row's day, each row's seconds since then, and each input's pairs of time and value."""
    with open(log, encoding="utf-8-sig", newline="") as file:
        headings, *rows = (row for row in csv.reader(file) if row)
    names = [heading.split(" [")[0] for heading in headings]
    if missing := [column for column in columns.values() if column not in names]:
        raise ValueError(f"{log} has no column {missing[0]}, only {', '.join(names)}")
    if re.match(r"\d{4}-\d\d-\d\d", rows[0][0]):
        first, start = 0.0, datetime.fromisoformat(rows[0][0])
        times = [(datetime.fromisoformat(row[0]) - start).total_seconds() for row in rows]
    else:
        first = float(rows[0][0])
        times = [(float(row[0]) - first) * DAY for row in rows]
    if times != sorted(times) or times[-1] == 0:
        raise ValueError(f"the times of {log} must rise")
    readings = {}
    for name, column in columns.items():
        index = names.index(column)
        cells = [float(row[index].strip() or "nan") if index < len(row) else math.nan for row in rows]
        readings[name] = [(time, value) for time, value in zip(times, cells, strict=True) if not math.isnan(value)]
        if not readings[name]:
            raise ValueError(f"the column {column} has no value")
    return first, times, readings


def read_delays(texts: list[str]) -> dict[str, float]:
    delays = {}
    for text in (part for each in texts for part in each.split(",")):
        if not (match := re.fullmatch(r"(\w+)=(\d+\.?\d*) ?(s|min|h|d)", text)):
            raise ValueError(f"write --delay as SENSOR=DURATION, such as S2=2d, not '{text}'")
        delays[match[1]] = float(match[2]) * SECONDS[match[3]]
    return delays


def sample_from(time: float, period: float) -> int:
    return math.ceil(time / period - 1e-5)


def schedule(
    readings: dict[str, Readings], delays: dict[str, float], inputs: set[str], period: float
) -> dict[int, dict[str, float]]:
    """The inputs to set before each sample."""
    changes: dict[int, dict[str, float]] = defaultdict(dict)
    for name, pairs in readings.items():
        flag, age = f"valid_{name}", f"age_{name}"
        due = defaultdict(list)
        for time, value in pairs:
            due[sample_from(time + delays.get(name, 0), period)].append((time, value))
        changes[0].update({flag: False} if flag in inputs else {name: pairs[0][1]})
        for sample, group in due.items():
            if flag in inputs:
                # A filter takes one value per sensor and sample, so readings that meet there go as their mean.
                changes[sample].update({name: fmean(value for _, value in group), flag: True})
                changes[sample + 1][flag] = False
                if age in inputs:
                    changes[sample][age] = max(0, sample * period - fmean(time for time, _ in group))
            else:
                changes[sample][name] = group[-1][1]
        if len(due) < len(pairs):
            print(f"Note: some rows of {name} share a sample, which gets the {'mean' if flag in inputs else 'last'}.")
    return changes


def replay(fmu: str, log: str, out: str, columns: dict[str, str], delays: dict[str, float]) -> None:
    description = read_model_description(fmu)
    variables = {variable.name: variable for variable in description.modelVariables}
    inputs = {name for name, variable in variables.items() if variable.causality == "input"}
    outputs = [name for name, variable in variables.items() if variable.causality == "output"]
    if unknown := sorted(columns.keys() - inputs):
        raise ValueError(f"{fmu} has no input {unknown[0]}")
    if unfed := sorted(name for name in inputs - columns.keys() if f"{name}Hat" in outputs):
        raise ValueError(f"the sensor {unfed[0]} has no column; give {unfed[0]}=COLUMN")
    if prompt := [name for name in delays if name not in columns or f"age_{name}" not in inputs]:
        raise ValueError(f"{prompt[0]} cannot be delayed: it must be a sensor of a filter exported with --max-age")
    first, times, readings = read_log(log, columns)
    sampled = "samplePeriod" in variables
    period = float(variables["samplePeriod"].start) if sampled else float(np.median(np.diff(np.unique(times))))
    changes = schedule(readings, delays, inputs, period)

    rows = []
    with TemporaryDirectory() as folder:
        sensor = instantiate_fmu(extract(fmu, folder), description, "CoSimulation")

        def apply(values: dict[str, float]) -> None:
            for name, value in values.items():
                kind, reference = variables[name].type, variables[name].valueReference
                getattr(sensor, f"set{kind}")([reference], [value if kind == "Real" else int(value)])

        def estimates() -> list[float]:
            return [getattr(sensor, f"get{variables[y].type}")([variables[y].valueReference])[0] for y in outputs]

        sensor.setupExperiment(startTime=0)
        sensor.enterInitializationMode()
        apply(changes[0])
        sensor.exitInitializationMode()
        for sample in range(sample_from(times[-1], period) + 1):
            apply(changes.get(sample, {}))
            before = estimates()
            sensor.doStep(sample * period, period)
            # A sample shows when the step that began with it returns.
            rows.append([first + sample * period / DAY, *(estimates() if sampled else before)])
        sensor.terminate()
        sensor.freeInstance()
    np.savetxt(out, rows, fmt="%.8g", delimiter=",", header=",".join(["time", *outputs]), comments="")
    print(f"Wrote {len(rows)} rows to {out}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("fmu", "log", "out"):
        parser.add_argument(name)
    parser.add_argument("pairs", nargs="+", metavar="INPUT=COLUMN")
    parser.add_argument(
        "--delay", action="append", default=[], metavar="SENSOR=DURATION", help="how late its readings arrive: S2=2d"
    )
    given = parser.parse_intermixed_args()
    columns = {pair.split("=")[0]: pair.split("=", 1)[-1] for pair in given.pairs}
    try:
        replay(given.fmu, given.log, given.out, columns, read_delays(given.delay))
    except (OSError, ValueError) as error:
        sys.exit(f"replay_log.py: {error}")


if __name__ == "__main__":
    main()
