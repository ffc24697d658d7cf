"""Joins the yeast runs' samples and their feed into one table: join_runs.py DATA_FOLDER OUT_FILE."""

import csv
import sys
from collections.abc import Iterator
from pathlib import Path

# From metadata.xlsx: the minute at which each run's feed began, and its flow in L/h.
FEED_START = {"F4": 23, "F5": 8, "F6": 0, "F7": 18, "F8": 0}
FEED = 0.0069


def rows(runs: Path, run: str) -> Iterator[list[object]]:
    feed_start = FEED_START[run] / 60
    with (runs / run / "offline.csv").open(encoding="utf-8-sig", newline="") as text:
        samples = {float(row["t"]): [row[name].replace("NA", "") for name in ("cX", "cS", "cE")]
                   for row in csv.DictReader(text, delimiter=";")}
    for hour in sorted({*samples, feed_start}):
        yield [run, hour, FEED if hour >= feed_start else 0, *samples.get(hour, [""] * 3)]


def main(data: Path, out: Path) -> None:
    table = [row for run in FEED_START for row in rows(data / "yeast_runs", run)]
    out.parent.mkdir(parents=True, exist_ok=True)
    with out.open("w", encoding="utf-8", newline="") as text:
        csv.writer(text).writerows([["run", "time [h]", "F [L/h]", "X [g/L]", "S [g/L]", "E [g/L]"], *table])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        main(Path(sys.argv[1]), Path(sys.argv[2]))
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing; models/yeast/README.md says how to fill the data folder")
