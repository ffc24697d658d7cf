"""The extended Kalman filter: beside its reactor, as its size grows, and beside filters written in Python."""

import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import fmpy
import numpy as np

from accuracy import DEFAULT, TIGHT, error, loosest, row
from bench import Bench, duration, in_turns, rounded, table, verdict
from commands import process
from harness.product import ROOT
from large_models import export_tanks
from python_filters import STATES, Array, run_filter, with_casadi, with_scipy

Job = Callable[[], dict[str, Any]]
# The limit to which the cross-check holds the FMUs.
AGREEMENT = 1e-5
RIVALS = {"NumPy and SciPy's LSODA": with_scipy, "NumPy and CasADi's CVODES": with_casadi}


def defaults(bench: Bench, name: str) -> dict[str, float]:
    variables = fmpy.read_model_description(bench.folder(name), validate=False).modelVariables
    return {each.name: float(each.start) for each in variables if each.type == "Real" and each.start is not None}


def synthetic_log(bench: Bench, reactor: str, feed: str, noises: Mapping[str, float], step: float, count: int) -> Array:
    """A feed that changes by up to 5 % at each step, and the sensors' noisy readings as that step begins."""
    random = np.random.default_rng(1)
    feeds = defaults(bench, reactor)[feed] * random.uniform(0.95, 1.05, (count + 1, 1))
    truth = bench.replay(reactor, step, {}, [feed], feeds, list(noises))["rows"][:-1]
    return np.hstack((feeds[1:], truth + list(noises.values()) * random.standard_normal(truth.shape)))


def per_step(job: Job) -> dict[str, Any]:
    result = job()
    assert np.isfinite(result["rows"]).all()
    return {**result, "ns": result["ns"] / len(result["rows"])}


def step_and_sample(
    bench: Bench, reactor: str, feed: str, noises: Mapping[str, float], step: float, count: int,
) -> list[Job]:
    """The reactor, and its filter on the log that the reactor gives."""
    log = synthetic_log(bench, reactor, feed, noises, step, count)
    settings = {"samplePeriod": step} | {f"R_{name}": noise**2 for name, noise in noises.items()}
    return [
        partial(per_step, partial(bench.replay, reactor, step, {}, [feed], log[:, :1], list(noises))),
        partial(per_step, partial(bench.replay, f"{reactor}Filter", step, settings, [feed, *noises], log,
                                  [f"{name}{end}" for name in noises for end in ("Hat", "Std")])),
    ]


def as_filter(reactor: str, *sensors: str) -> list[str]:
    return ["--observer", "kalman", "--measure", ",".join(sensors), "--name", f"{reactor}Filter"]


def export(bench: Bench, source: str | Path, *options: str) -> dict[str, Any]:
    return process(ROOT / "biofmu", "export", source, *options, "--platform", "linux64", "--out", bench.scratch)


def compared(work: str, base: float, ours: float, most: float | None = None) -> list[str]:
    cells = [work, duration(base), duration(ours), rounded(ours / base)]
    return [*cells, verdict(f"at most {most}", ours <= most * base)] if most else cells


def tank_sensors(states: int) -> dict[str, float]:
    return {"X1": 0.04, f"X{states // 2}": 0.04}


def export_tank_pair(bench: Bench, states: int) -> list[dict[str, Any]]:
    options = as_filter(f"Tanks{states}", *tank_sensors(states))
    return [export_tanks(bench, states), export_tanks(bench, states, *options)]


def beside_reactors(bench: Bench) -> str:
    export_tank_pair(bench, 4)  # so that neither pays for compiling the C library
    plain, filtered = np.min([[each["cpu"] for each in export_tank_pair(bench, 30)] for _ in range(3)], axis=0)
    rows = [compared("30 states: `export`, in CPU time", plain, filtered, 2)]
    noises = {"Q_gas": 30.0, "pH": 0.02}
    export(bench, "Adm1Digester")
    export(bench, "Adm1Digester", *as_filter("Adm1Digester", *noises))
    for label, step, count in [("its default step of 6 h", 21_600, 80), ("a step of 15 min", 900, 480)]:
        base, ours = in_turns(5, *step_and_sample(bench, "Adm1Digester", "Q", noises, step, count))
        rows.append(compared(f"ADM1: {label}", base["ns"], ours["ns"], 20))
    return table("A Kalman filter beside its reactor", ["Work", "The reactor", "Its filter", "Ratio", "Target"], rows)


def growth(bench: Bench) -> str:
    sizes = (10, 20, 40, 80)
    for states in sizes:
        export_tank_pair(bench, states)
    jobs = [step_and_sample(bench, f"Tanks{states}", "Sin", tank_sensors(states), 3600, 50)[1] for states in sizes]
    times = [result["ns"] for result in in_turns(3, *jobs)]
    rows = [compared(f"{states} to {2 * states}", small, large, 10)
            for states, small, large in zip(sizes, times, times[1:], strict=False)]
    return table("A Kalman filter of twice the states", ["States", "A sample", "With twice as many", "Ratio", "Target"],
                 rows)


def activated_sludge(bench: Bench) -> str:
    source, noises = ROOT / "examples" / "Bsm1.java", {"SO5": 0.05, "SNO2": 0.1, "SNH5": 0.1}
    # A default that differs at each export keeps the compiler from answering out of its cache.
    fresh = ["--set", f"Qw={385 + time.time() % 1 * 1e-6}"]
    reactor, ours = export(bench, source, *fresh), export(bench, source, *fresh, *as_filter("Bsm1", *noises))
    step, sample = in_turns(1, *step_and_sample(bench, "Bsm1", "Qin", noises, 900, 24))
    rows = [compared("`export`, in CPU time", reactor["cpu"], ours["cpu"]),
            compared("A step of 15 min", step["ns"], sample["ns"])]
    return table("A Kalman filter of Bsm1, 145 states", ["Work", "The reactor", "Its filter", "Ratio"], rows)


def against_python(bench: Bench) -> str:
    name, step = "TwoStageKalmanFilter", 21_600
    values = defaults(bench, name)
    log = synthetic_log(bench, "TwoStageDigester", "D1", {"Q": values["R_Q"] ** 0.5}, step, 400)
    outputs = [f"{state}{end}" for end in ("Hat", "Std") for state in STATES]

    def fmu(tolerance: float, repeats: int = 1) -> dict[str, Any]:
        return per_step(partial(bench.replay, name, step, {}, ["D1", "Q"], log, outputs, tolerance, repeats))

    def matched(method: Any) -> float:
        return loosest(lambda each: error(run_filter(method, values, log, each)["rows"], tight), allowed)

    tight = run_filter(with_scipy, values, log, 0.1 * TIGHT)["rows"]
    allowed = error(fmu(DEFAULT)["rows"], tight)
    assert allowed < AGREEMENT, f"the filters differ by {allowed:.0e}"
    rivals = [(label, method, matched(method)) for label, method in RIVALS.items()]
    ours, *theirs = in_turns(5, partial(fmu, DEFAULT, 10),
                             *(partial(run_filter, method, values, log, tolerance) for _, method, tolerance in rivals))
    rows = [row(f"The FMU at its default, {DEFAULT:.0e}", ours, tight, 1)]
    for (label, _, tolerance), result in zip(rivals, theirs, strict=True):
        ratio = result["ns"] / ours["ns"]
        rows.append(row(f"{label}, as accurate: tolerance {tolerance:.0e}", result, tight, ratio,
                        verdict("at least 50", ratio >= 50)))
    return table("TwoStageKalmanFilter, per sample", ["Filter", "Time", "Error", "Its time / ours", "Target"], rows)
