"""Derives the tables that the studies fit from the published files: prepare.py DATA_FOLDER OUT_FOLDER."""

import csv
import sys
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from statistics import fmean

Row = list[float | None]

TANK_GALLONS = 2 * 485_000
LITRES_PER_GALLON = 3.785411784
LITRES_PER_DAY_PER_CFM = 40_776
ACETIC_ACID_MG_PER_MMOL = 60.052


def read(file: Path) -> list[dict[str, str]]:
    with file.open(encoding="utf-8-sig", newline="") as text:
        return list(csv.DictReader(text))


def muscatine(data: Path) -> Iterator[Row]:
    """A day's feed acts from its start. Its mean gas flow and its acids are known at its end, one row later."""
    solids: dict[str, float] = {}
    feeds: dict[int, Row] = {}
    results: dict[int, Row] = {}
    for row in read(data / "muscatine_daily.csv"):
        day = (date(int(row["Year"]), int(row["Month"]), int(row["Day"])) - date(2020, 1, 1)).days
        volumes = {feed: float(row[f"V-{feed}_gal"]) for feed in ("TWAS", "PS", "HSW")}
        solids |= {feed: 10 * float(row[f"{feed}-VS_percent"]) for feed in volumes if row[f"{feed}-VS_percent"]}
        grease = float(row["FOG_gal"])
        loads = {feed: volumes[feed] * solids[feed] / TANK_GALLONS for feed in volumes}
        dilution = (sum(volumes.values()) + grease) / TANK_GALLONS
        feeds[day] = [dilution, loads["TWAS"] + loads["PS"], loads["HSW"], grease / TANK_GALLONS]
        acids = [float(row[name]) for name in ("Dig1-VFA_mgL", "Dig2-VFA_mgL") if row[name]]
        gas = float(row["Biogas"]) * LITRES_PER_DAY_PER_CFM / (TANK_GALLONS * LITRES_PER_GALLON)
        results[day + 1] = [gas, fmean(acids) / ACETIC_ACID_MG_PER_MMOL if acids else None]
    for day in sorted(feeds.keys() | results.keys()):
        yield [day, *feeds.get(day, [None] * 4), *results.get(day, [None] * 2)]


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
    lines = [",".join("" if value is None else f"{value:.6g}" for value in row) for row in rows]
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text("\n".join([headings, *lines, ""]), encoding="utf-8")


def main(data: Path, out: Path) -> None:
    write(out / "muscatine.csv", "time [d],D,sludge,waste,grease,Q,VFA [mmol/L]", muscatine(data))
    write(out / "cellulose.csv", "time [d],B [mL/gVS],bottle4,bottle5,bottle6", cellulose(data))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
