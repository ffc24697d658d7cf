"""Plays a log through a soft-sensor FMU under FMPy: replay_log.py FMU LOG OUT INPUT=COLUMN...

The log is a plain CSV file whose first column is the time in days, with a row at every sample of the filter.
"""

import csv
import sys

import numpy as np
from fmpy import simulate_fmu

DAY = 86_400


def main(fmu: str, log: str, out: str, *pairs: str) -> None:
    with open(log, encoding="utf-8-sig", newline="") as file:
        headings, *rows = csv.reader(file)
    names = [heading.split(" [")[0] for heading in headings]
    columns = {name: names.index(column) for name, column in (pair.split("=") for pair in pairs)}
    inputs = np.array(
        [(float(row[0]) * DAY, *(float(row[index]) for index in columns.values())) for row in rows],
        dtype=[(name, float) for name in ("time", *columns)],
    )
    first, second, last = inputs["time"][[0, 1, -1]]
    step = second - first
    result = simulate_fmu(fmu, input=inputs, start_time=first, stop_time=last + step, output_interval=step)
    # A sample shows when the step that began with it returns, so each estimate belongs one row earlier.
    estimates = result[1:]
    estimates["time"] = (estimates["time"] - step) / DAY
    np.savetxt(out, estimates, fmt="%.8g", delimiter=",", header=",".join(estimates.dtype.names), comments="")
    print(f"Wrote {len(estimates)} rows to {out}")


if __name__ == "__main__":
    if len(sys.argv) < 5:
        sys.exit(__doc__)
    main(*sys.argv[1:])
