"""Each FMU's cost and size, and the spread of step times."""

import fmpy

from bench import Bench, duration, rounded, table, verdict
from harness.product import FMU_FOLDER, NAMES

STEPS = 20_000


def costs(bench: Bench) -> str:
    rows = []
    for name in NAMES:
        description = fmpy.read_model_description(bench.folder(name))
        step = float(description.defaultExperiment.stepSize)
        swing = 0.1 * next(float(each.start) for each in description.modelVariables if each.causality == "input")
        # Flatness is measured at 1 s steps, where a longer run does not wander into other dynamics.
        short, long = (bench.drive("steps", name, 1, count, 5, swing=swing) for count in (2 * STEPS, 20 * STEPS))
        one, crowd = (bench.drive("crowd", name, 1, 500, instances, swing=swing) for instances in (1, 1000))
        default = bench.drive("steps", name, step, round(float(description.defaultExperiment.stopTime) / step), 9,
                              swing=swing)
        size = (FMU_FOLDER / f"{name}.fmu").stat().st_size
        small = short["bytes"] < 16_000 and size < 1e6
        rows.append([
            name, duration(default["ns"]), duration(short["ns"]),
            f"{long['ns'] / short['ns']:.2f}; {long['bytes'] / short['bytes']:.2f}",
            f"{crowd['ns'] / one['ns']:.2f}; {crowd['bytes'] / one['bytes']:.2f}",
            f"{short['bytes'] / 1000:.1f} kB", f"{size / 1000:.0f} kB",
            verdict("16 kB, 1 MB", small) if name.endswith(("Digester", "Reactor")) else "",
        ])
    return table("Every component", [
        "FMU", "Default step", "Step of 1 s", "Ten times the steps: time; memory", "1,000 instances: time; memory",
        "Instance", "File", "Target"], rows)


def latency(bench: Bench) -> str:
    rows = []
    for label, name, step, swing, parameter in [
        ("HydrogenReactor, 1 s, `fixedStep` 1 s", "HydrogenReactor", 1, 0.01, ("fixedStep", 1)),
        ("CadmiumReactor, 1 s, `fixedStep` 1 s", "CadmiumReactor", 1, 0.01, ("fixedStep", 1)),
        ("CadmiumReactor, 1 s, error control", "CadmiumReactor", 1, 0.01, None),
        ("HurstMonitor, 1 s", "HurstMonitor", 1, 0.1, None),
    ]:
        times = bench.drive("latency", name, step, 10_000_000, 3, swing=swing, parameter=parameter)
        rows.append([label, *(duration(times[key]) for key in ("median", "p999", "worst", "own_worst")),
                     rounded(times["own_worst"] / times["median"])])
    return table("Step times over ten million steps",
                 ["FMU", "Median", "99.9th percentile", "Worst", "Own worst", "Own worst / median"], rows)
