"""The activated-sludge plant under two solvers, and how costs grow with a model's size."""

import time
from functools import partial
from typing import Any

import fmpy
from numpy.lib.recfunctions import structured_to_unstructured

from accuracy import DEFAULT, TIGHT, error, loosest, row
from bench import HERE, Bench, duration, in_turns, rounded, table, verdict
from commands import process
from harness.product import ROOT, biofmu

DAYS = 20
STATES = (100, 1000)


def activated_sludge(bench: Bench) -> str:
    biofmu("export", ROOT / "examples" / "Bsm1.java", "--platform", "linux64", "--out", bench.scratch)
    folder = bench.folder("Bsm1")
    description = fmpy.read_model_description(folder, validate=False)
    instances = {side: fmpy.instantiate_fmu(str(folder), description, side)
                 for side in ("CoSimulation", "ModelExchange")}

    def simulate(side: str, tolerance: float) -> dict[str, Any]:
        instances[side].reset()
        begun = time.perf_counter_ns()
        result = fmpy.simulate_fmu(
            str(folder), validate=False, stop_time=DAYS * 86_400, output_interval=900, fmi_type=side,
            relative_tolerance=tolerance, record_events=False, model_description=description,
            fmu_instance=instances[side],
        )
        return {"ns": time.perf_counter_ns() - begun, "rows": structured_to_unstructured(result)[:, 1:]}

    ours, cvode = partial(simulate, "CoSimulation"), partial(simulate, "ModelExchange")
    tight = cvode(TIGHT)["rows"]
    # FMPy takes the FMU's default where it states one.
    usual = float(description.defaultExperiment.tolerance or 1e-5)
    tolerance = loosest(lambda each: error(ours(each)["rows"], tight), error(cvode(usual)["rows"], tight))
    rival, equal, default = in_turns(3, partial(cvode, usual), partial(ours, tolerance), partial(ours, DEFAULT))
    rows = [row(f"Model Exchange under FMPy's CVODE at its default, {usual:.0e}", rival, tight, 1)]
    for label, result in [(f"as accurate: tolerance {tolerance:.0e}", equal),
                          (f"at its default, {DEFAULT:.0e}", default)]:
        ratio = result["ns"] / rival["ns"]
        rows.append(row(f"Co-simulation, {label}", result, tight, ratio, verdict("at most 1", ratio <= 1)))
    return table("Bsm1, 145 states for 20 days", ["Solver", "Time", "Error", "Its time / CVODE's", "Target"], rows)


def export_tanks(bench: Bench, states: int, *options: str) -> dict[str, Any]:
    name, source = f"Tanks{states}", (HERE / "TanksInSeries.java").read_text()
    file = bench.scratch / f"{name}-source" / f"{name}.java"
    file.parent.mkdir(exist_ok=True)
    assert "TANKS = 50;" in source
    file.write_text(source.replace("TanksInSeries", name).replace("TANKS = 50;", f"TANKS = {states // 2};"))
    # A default that differs at each export keeps the compiler from answering out of its cache.
    return process(ROOT / "biofmu", "export", file, "--set", f"kd={0.01 + time.time() % 1 * 1e-9}", *options,
                   "--platform", "linux64", "--out", bench.scratch)


def tanks(bench: Bench) -> str:
    export_tanks(bench, 2)  # so that neither size pays for compiling the runtime and the C library
    exports = [export_tanks(bench, states) for states in STATES]
    steps = in_turns(3, *(partial(bench.drive, "steps", f"Tanks{states}", 3600, 100, swing=1) for states in STATES))
    rows = []
    for label, (small, large), show in [
        ("`export` for one platform", [each["ns"] for each in exports], duration),
        ("Its peak memory", [each["memory"] for each in exports], "{:.0f} MB".format),
        ("A step of 1 h", [each["ns"] for each in steps], duration),
        ("An instance", [each["bytes"] / 1000 for each in steps], "{:.0f} kB".format),
    ]:
        rows.append([label, show(small), show(large), rounded(large / small),
                     verdict("at most 15", large <= 15 * small)])
    return table("Tanks in series", ["Cost", *(f"{states:,} states" for states in STATES), "Ratio", "Target"], rows)
