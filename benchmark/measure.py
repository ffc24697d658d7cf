"""Runs the benchmark, and prints its tables. It needs x86-64 Linux and an otherwise idle machine."""

import argparse
import os
import platform
import re
import tempfile
from collections.abc import Callable
from pathlib import Path

import adm1
import filters
import fits
import large_models
import predictive
import rivals
from bench import Bench, Skipped
from commands import commands
from components import costs, latency
from harness.product import ROOT, biofmu, run
from long_logs import long_logs
from release import against_release
from versions import fmi3_steps

PAGE = ROOT / "docs" / "benchmark.md"
HEADING = "## Results\n"
SECTIONS: dict[str, Callable[[Bench], str]] = {
    "short-steps": rivals.short_steps,
    "long-step": rivals.one_long_step,
    "loading": rivals.loading,
    "components": costs,
    "fmi3": fmi3_steps,
    "latency": latency,
    "commands": commands,
    "long-logs": lambda bench: long_logs(bench.scratch),
    "adm1": adm1.against_peer,
    "engine": adm1.engine,
    "bsm1": large_models.activated_sludge,
    "tanks": large_models.tanks,
    "filter-python": filters.against_python,
    "filter-reactor": filters.beside_reactors,
    "filter-growth": filters.growth,
    "filter-bsm1": filters.activated_sludge,
    "predictive-do-mpc": predictive.against_do_mpc,
    "predictive-growth": predictive.growth,
    "predictive-plants": predictive.plant_size,
    "fit-cadmium": fits.fit_cadmium,
    "fit-adm1": fits.fit_adm1,
    "release": against_release,
}


def machine() -> str:
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())[0]
    java = run("java", "--version").stdout.split("\n")[0].split()[1]
    return f"{processor}, {os.cpu_count()} cores, Linux, Java {java}, Python {platform.python_version()}."


def rewritten(page: str, results: str, measured_on: str) -> str:
    """The page with these results in place of those with the same title, or else at its end."""
    method, *tables = re.split(r"\n(?=### )", page)
    if measured_on not in method.split(HEADING)[1]:
        results += f"\nMeasured on {measured_on}\n"
    by_title = {each.split("\n")[0]: each for each in [*tables, results]}
    return "\n".join([method, *by_title.values()])


def section_names(text: str) -> list[str]:
    names = text.split(",")
    for name in names:
        if name not in SECTIONS:
            raise argparse.ArgumentTypeError(f"'{name}' is none of {', '.join(SECTIONS)}")
    return names


def main() -> None:
    parser = argparse.ArgumentParser(prog="tools/benchmark", description=__doc__)
    parser.add_argument("--only", type=section_names, default=list(SECTIONS), metavar="NAME,...",
                        help=f"run these sections: {', '.join(SECTIONS)}")
    parser.add_argument("--update-docs", action="store_true", help="rewrite their results in docs/benchmark.md")
    parser.add_argument("--data", type=Path, default=ROOT.parent / "shared" / "data", metavar="FOLDER",
                        help="where adm1_influent.csv and adm1_matlab.csv are; by default ../shared/data")
    parser.add_argument("--release", type=Path, metavar="FOLDER", help="a release's checkout, with its FMUs exported")
    arguments = parser.parse_args()
    biofmu("--version")  # builds the jar
    measured_on = machine()
    print(measured_on, end="\n\n")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch), arguments.data, arguments.release)
        for name in arguments.only:
            try:
                results = SECTIONS[name](bench)
            except Skipped as reason:
                print(f"Skipped {name}: {reason}.\n", flush=True)
                continue
            print(results, flush=True)
            if arguments.update_docs:
                PAGE.write_text(rewritten(PAGE.read_text(encoding="utf-8"), results, measured_on), encoding="utf-8")


if __name__ == "__main__":
    main()
