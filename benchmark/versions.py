"""An FMI 3 step beside the FMI 2 step of the same component."""

from functools import partial

import fmpy

from bench import Bench, duration, in_turns, table, verdict
from harness.instance import unpack
from harness.product import export

# From the cheapest steps, where the calls themselves count most, to a dear one. Short runs escape interruptions.
COUNTS = {"PiController": 20_000, "HydrogenReactor": 20_000, "TwoStageKalmanFilter": 2000, "Adm1Digester": 500}
LIMIT = 1.2


def fmi3_steps(bench: Bench) -> str:
    for version in (2, 3):
        export(version, *COUNTS, "--out", bench.scratch / f"version{version}")
    rows = []
    for name, count in COUNTS.items():
        folders = [unpack(out / f"{name}.fmu", out) for out in (bench.scratch / "version2", bench.scratch / "version3")]
        variables = fmpy.read_model_description(folders[0]).modelVariables
        swing = 0.1 * next(float(each.start) for each in variables if each.causality == "input")
        old, new = in_turns(25, *(partial(bench.drive, "steps", name, count=count, repeats=9, swing=swing, folder=each)
                                  for each in folders))
        assert new["outputs"] == old["outputs"], f"{name} gives other results in FMI 3"
        ratio = new["ns"] / old["ns"]
        rows.append([name, duration(old["ns"]), duration(new["ns"]), f"{ratio:.2f}",
                     verdict(f"at most {LIMIT}", ratio <= LIMIT)])
    return table("FMI 3 beside FMI 2, in steps of 1 s", ["FMU", "FMI 2", "FMI 3", "Ratio", "Target"], rows)
