"""Derives a study's table from the published files: prepare.py muscatine|cellulose DATA_FOLDER OUT_FILE."""

import csv
import sys
from calendar import MONDAY, THURSDAY
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from statistics import fmean

Row = list[date | float | None]

TANK_GALLONS = 2 * 485_000
LITRES_PER_GALLON = 3.785411784
LITRES_PER_DAY_PER_CFM = 40_776
ACETIC_ACID_MG_PER_MMOL = 60.052
CARBONATE_MG_PER_MEQ = 50.04


def read(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8-sig", newline="") as text:
        return list(csv.DictReader(text))


def of_both_tanks(row: dict[str, str], analysis: str, divisor: float) -> float | None:
    values = [float(row[name]) for name in (f"Dig1-{analysis}", f"Dig2-{analysis}") if row[name]]
    return fmean(values) / divisor if values else None


def muscatine(data: Path) -> Iterator[Row]:
    """A row stands for the end of its date: it has that day's gas and analyses, and the feed of the day to come."""
    solids: dict[str, float] = {}
    feeds: dict[date, Row] = {}
    results: dict[date, Row] = {}
    due = False
    for row in read(data / "muscatine_daily.csv"):
        day = date(int(row["Year"]), int(row["Month"]), int(row["Day"]))
        volumes = {feed: float(row[f"V-{feed}_gal"]) for feed in ("TWAS", "PS", "HSW")}
        solids |= {feed: 10 * float(row[f"{feed}-VS_percent"]) for feed in volumes if row[f"{feed}-VS_percent"]}
        grease = float(row["FOG_gal"])
        loads = {feed: volumes[feed] * solids[feed] / TANK_GALLONS for feed in volumes}
        dilution = (sum(volumes.values()) + grease) / TANK_GALLONS
        feeds[day - timedelta(1)] = [dilution, loads["TWAS"] + loads["PS"], loads["HSW"], grease / TANK_GALLONS]
        gas = float(row["Biogas"]) * LITRES_PER_DAY_PER_CFM / (TANK_GALLONS * LITRES_PER_GALLON)
        acids = of_both_tanks(row, "VFA_mgL", ACETIC_ACID_MG_PER_MMOL)
        due = due or day.weekday() in (MONDAY, THURSDAY)
        results[day] = [gas, acids, of_both_tanks(row, "alk_mgL", CARBONATE_MG_PER_MEQ), acids if due else None]
        due = due and acids is None
    for day in sorted(feeds.keys() | results.keys()):
        yield [day, *feeds.get(day, [None] * 4), *results.get(day, [None] * 4)]


def cellulose(data: Path) -> Iterator[Row]:
    """Each bottle's methane, less that of its mass of inoculum in the blanks, per gram of volatile solids."""
    setup = read(data / "bmp_dbfz_setup.csv")
    blanks = [bottle for bottle in setup if bottle["descrip"] == "BK"]
    for row in read(data / "bmp_dbfz_methane.csv"):
        blank = fmean(float(row[bottle["id"]]) / float(bottle["m.inoc"]) for bottle in blanks)
        yields = [
            (float(row[bottle["id"]]) - blank * float(bottle["m.inoc"])) / float(bottle["m.sub.vs"])
            for bottle in setup
            if bottle["descrip"] == "CEL"
        ]
        yield [float(row["time.d"]), fmean(yields), *yields]


def write(file: Path, headings: str, rows: Iterator[Row]) -> None:
    lines = [",".join(f"{cell:.6g}" if isinstance(cell, float) else str(cell or "") for cell in row) for row in rows]
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text("\n".join([headings, *lines, ""]), encoding="utf-8")


STUDIES = {
    "muscatine": (muscatine, "date,D [1/d],sludge [g/(L.d)],waste [g/(L.d)],grease [1/d],"
                             "Q [1/d],VFA [mmol/L],Z [mmol/L],thinned [mmol/L]"),
    "cellulose": (cellulose, "time [d],B [mL/gVS],bottle4,bottle5,bottle6"),
}

if __name__ == "__main__":
    if len(sys.argv) != 4 or sys.argv[1] not in STUDIES:
        sys.exit(__doc__)
    derive, headings = STUDIES[sys.argv[1]]
    try:
        write(Path(sys.argv[3]), headings, derive(Path(sys.argv[2])))
    except FileNotFoundError as error:
        sys.exit(f"{error.filename} is missing; models/measured/README.md says how to fill the data folder")
