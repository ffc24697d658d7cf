"""The commands as whole processes, from launch to exit."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

from bench import HERE, Bench, duration, in_turns, rounded, table, verdict
from harness.product import ROOT

FIT = ("fit AcetateDigester models/digesters/acetate-pulses-synthetic.csv --set X2_start=0.01 --set mu2max=0.25 "
       "--set k2=4.2 --estimate X2_start=0.001:5,mu2max=0.06:1,k2=1:20")
TUNE = ("tune models/hydrogen/nominal.toml --gain glc.kp=0.1:10,glc.ki=0.001:10,glc.alpha=0.001:1 "
        "--set glc.antiWindup=true --set glc.kp=1 --set glc.ki=0.1 --set glc.alpha=0.1")


def process(*command: object) -> dict[str, Any]:
    """The wall time and the CPU time in ns, the peak memory in MB, and what it printed."""
    begun = time.perf_counter_ns()
    with subprocess.Popen([str(word) for word in command], cwd=ROOT, stdout=subprocess.PIPE,
                          stderr=subprocess.DEVNULL, text=True) as child:
        assert child.stdout
        printed = child.stdout.read()
        _, status, usage = os.wait4(child.pid, 0)
    assert status == 0, command
    return {"ns": time.perf_counter_ns() - begun, "cpu": 1e9 * (usage.ru_utime + usage.ru_stime),
            "memory": usage.ru_maxrss * 1024 / 1e6, "printed": printed}


def synthetic_log(folder: Path, rows: int) -> Path:
    file, random = folder / f"ph-{rows}.csv", np.random.default_rng(1)
    with file.open("w") as stream:
        stream.write("time [s],pH\n")
        for start in range(0, rows, 4320):
            stream.writelines(f"{start + n},{value:.4f}\n" for n, value in enumerate(random.normal(7.5, 0.02, 4320)))
    return file


def commands(bench: Bench) -> str:
    biofmu, out = ROOT / "biofmu", ("--out", bench.scratch / "out")
    log, long_log = synthetic_log(bench.scratch, 432_000), synthetic_log(bench.scratch, 4_320_000)
    theirs, ours = in_turns(15, lambda: process(sys.executable, HERE / "numpy_hurst.py", log),
                            lambda: process(biofmu, "hurst", log, "--column", "pH"))
    assert all(number in ours["printed"] for number in theirs["printed"].split()), (ours, theirs)
    others = in_turns(
        3, lambda: process(biofmu, "hurst", long_log, "--column", "pH"), lambda: process(biofmu, *FIT.split(), *out),
        lambda: process(biofmu, *TUNE.split(), *out), lambda: process(biofmu, "export"),
    )
    numpy, hurst, longer, fit, tune, export = (result["ns"] / 1e9 for result in (theirs, ours, *others))
    memory = others[0]["memory"]
    rows = [
        ("`hurst`, 432,000 points and 115 windows", hurst, "", verdict("about 2 s", hurst <= 2.2)),
        ("The same sums in NumPy", numpy, f"{rounded(numpy / hurst)} times ours",
         verdict("at least 1", numpy >= hurst)),
        ("`hurst`, ten times the data", longer, f"{rounded(longer / hurst)} times as long, {memory:.0f} MB",
         verdict("12 times, 512 MB", longer <= 12 * hurst and memory < 512)),
        ("`fit`, the acetate pulses", fit, "", verdict("about 10 s", fit <= 11)),
        ("`tune`, three gains of the hydrogen loop", tune, "", verdict("about 10 s", tune <= 11)),
        ("`export`, the catalogue with nothing changed", export, "", verdict("seconds", export < 10)),
    ]
    return table("Commands, as whole processes", ["Command", "Time", "Ratio", "Target"],
                 [(name, duration(1e9 * seconds), ratio, target) for name, seconds, ratio, target in rows])
