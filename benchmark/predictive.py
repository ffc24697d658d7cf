"""The predictive controller in closed loop: beside do-mpc, as its horizon grows, and on plant-size models."""

import time
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

import python_mpc
from bench import Bench, duration, rounded, table, verdict
from filters import export
from harness.instance import Instance
from harness.native import describe
from harness.optimum import CHEMOSTAT, HOURS
from harness.product import ROOT
from python_mpc import SETTINGS, Values

Columns = dict[str, NDArray[np.float64]]
Sample = Callable[[Values], Values]

ROUNDS = 3
MY_REACTOR = ROOT / "examples" / "MyReactor.java"


def fluctuating(levels: Sequence[float], each: int) -> NDArray[np.float64]:
    """Each level for so many samples, and changed by up to 5 % at every one, so that the loop is never at rest."""
    held = np.repeat(levels, each)
    return np.asarray(np.random.default_rng(1).uniform(0.95 * held, 1.05 * held))


class Loop:
    """A reactor's FMU as the plant, under a table of disturbances and set points."""

    def __init__(self, bench: Bench, reactor: str, period: float, schedule: Columns) -> None:
        self.bench, self.reactor, self.period, self.schedule = bench, reactor, period, schedule

    def run(self, sample: Sample) -> Columns:
        """What the controller read and put out at each sample."""
        plant, rows = Instance(self.bench.folder(self.reactor)).start(tolerance=1e-10), []
        states = [name for name in plant.outputs if f"der({name})" in plant.variables]
        for levels in zip(*self.schedule.values(), strict=True):
            inputs = dict(zip(self.schedule, levels, strict=True)) | {name: plant.get(name) for name in states}
            rows.append(inputs | sample(inputs))
            plant.set(**{name: value for name, value in rows[-1].items()
                         if name in plant.variables and plant.variables[name].causality == "input"})
            plant.step(self.period)
        plant.fmu.freeInstance()
        return {name: np.array([row[name] for row in rows]) for name in rows[0]}

    def under_fmpy(self, name: str, settings: Mapping[str, float]) -> Columns:
        fmu = Instance(self.bench.folder(name)).start(0, None, samplePeriod=self.period, **settings)

        def sample(inputs: Values) -> Values:
            begun = time.perf_counter_ns()
            fmu.set(**inputs)
            fmu.step(self.period)
            return dict(zip(fmu.outputs, fmu.read_outputs(), strict=True)) | {"ns": time.perf_counter_ns() - begun}

        run = self.run(sample)
        fmu.fmu.freeInstance()
        return run

    def in_c(self, name: str, settings: Mapping[str, float], run: Columns, repeats: int = 1) -> Columns:
        """The same samples again, timed by replay.c."""
        variables = describe(self.bench.folder(name)).modelVariables
        inputs = [each.name for each in variables if each.causality == "input" and each.name in run]
        result = self.bench.replay(name, self.period, {"samplePeriod": self.period, **settings}, inputs,
                                   np.column_stack([run[each] for each in inputs]), ["cost"], repeats=repeats,
                                   timing_each=True)
        assert (result["rows"][:, 0] == run["cost"]).all(), "the replay solved other problems"
        return run | {"ns": np.array(result["each"])}


def least_times(*jobs: Callable[[], Columns]) -> list[Columns]:
    """Each job's run, with each sample's least time over rounds that the jobs take in turns."""
    rounds = [[job() for job in jobs] for _ in range(ROUNDS)]
    return [runs[0] | {"ns": np.min([run["ns"] for run in runs], axis=0)} for runs in zip(*rounds, strict=True)]


def times(run: Columns) -> list[str]:
    return [duration(float(summary(run["ns"]))) for summary in (np.mean, np.median, np.max)]


def chemostat_loop(bench: Bench) -> Loop:
    export(bench, MY_REACTOR)
    return Loop(bench, "MyReactor", 3600 * HOURS, {
        "Sin": fluctuating([10, 10, 13, 13, 8, 8, 11, 11, 10, 12], 20),
        "setPoint": np.repeat([1, 3, 3, 1.5, 1.5, 4, 4, 0.5, 2, 2], 20),
    })


def chemostat_controller(bench: Bench, horizon: int) -> str:
    name = f"Ahead{horizon}"
    export(bench, MY_REACTOR, "--predictive", "--by", "D", "--track", "S", "--keep", f"X=:{SETTINGS['Xmax']}",
           "--horizon", str(horizon), "--name", name)
    return name


def loop_cost(run: Columns) -> float:
    """What the plant really did, by the controller's own measure. A sample's move answers for the next states."""
    moves = np.diff(run["D"][:-1], prepend=CHEMOSTAT.inputs["D"]) / CHEMOSTAT.nominals["D"]
    states = map(python_mpc.state_cost, run["S"][1:], run["X"][1:], run["setPoint"][:-1])
    return float(sum(states) + SETTINGS["moveWeight"] * moves @ moves)


def against_do_mpc(bench: Bench) -> str:
    loop, name = chemostat_loop(bench), chemostat_controller(bench, 20)

    def rival(options: Mapping[str, Any]) -> Columns:
        return loop.run(python_mpc.controller(20, options))

    first = loop.under_fmpy(name, SETTINGS)
    active = [first["D"] == SETTINGS["Dmin"], first["D"] == SETTINGS["Dmax"], first["X"] > SETTINGS["Xmax"]]
    assert all(each.any() for each in active), f"the loop must meet every limit: {np.sum(active, axis=1)}"
    ours, hosted, *theirs = runs = least_times(
        partial(loop.in_c, name, SETTINGS, first), partial(loop.under_fmpy, name, SETTINGS),
        partial(rival, {}), partial(rival, python_mpc.TUNED))
    assert all(run["converged"].all() for run in runs)

    def row(label: str, run: Columns, is_rival: bool = False) -> list[str]:
        ratio, gap = run["ns"].mean() / ours["ns"].mean(), abs(loop_cost(ours) / loop_cost(run) - 1)
        targets = f"{verdict('cost within 0.1 %', gap <= 1e-3)}; {verdict('at least 30', ratio >= 30)}"
        return [label, f"{loop_cost(run):.5f}", *times(run), rounded(ratio), targets if is_rival else ""]

    return table("Predictive control of MyReactor, per sample",
                 ["Controller", "Closed-loop cost", "Mean", "Median", "Worst", "Its mean / ours", "Target"],
                 [row("The FMU", ours), row("The FMU, called from Python through FMPy", hosted),
                  row("do-mpc at its defaults", theirs[0], True), row("do-mpc, IPOPT tuned", theirs[1], True)])


def growth(bench: Bench) -> str:
    loop, horizons = chemostat_loop(bench), (20, 200)
    names = [chemostat_controller(bench, horizon) for horizon in horizons]
    runs = least_times(*(partial(loop.in_c, name, SETTINGS, loop.under_fmpy(name, SETTINGS)) for name in names))
    assert all(run["converged"].all() for run in runs)
    rows = []
    for label, (short, long), show, most in [
        ("Time per iteration", [run["ns"].sum() / run["iterations"].sum() for run in runs], duration, 15),
        ("Iterations per sample", [run["iterations"].mean() for run in runs], rounded, None),
        ("The worst sample", [run["ns"].max() for run in runs], duration, None),
    ]:
        rows.append([label, show(short), show(long), rounded(long / short),
                     verdict(f"at most {most}", long <= most * short) if most else ""])
    return table("Predictive control with ten times the horizon",
                 ["Cost", *(f"{horizon} periods" for horizon in horizons), "Ratio", "Target"], rows)


def plant_size(bench: Bench) -> str:
    rows = []
    for label, source, loop, options, settings in [
        ("Adm1Digester, 29 states, every 6 h", "Adm1Digester",
         Loop(bench, "Adm1Digester", 21_600, {"X_ch_in": fluctuating([5, 120, 120, 5], 10)}),
         "--by Q --maximize Q_ch4 --keep VFA=:1.5", {"Qmax": 500}),
        ("Bsm1, 145 states, every 15 min", str(ROOT / "examples" / "Bsm1.java"),
         Loop(bench, "Bsm1", 900, {"Qin": fluctuating([18_446, 28_000, 12_000], 5), "setPoint": np.full(15, 3)}),
         "--by KLa5 --track SNH5 --keep SO5=:3", {"KLa5max": 360}),
    ]:
        name = f"{loop.reactor}Controller"
        export(bench, source)
        export(bench, source, "--predictive", *options.split(), "--name", name)
        run = loop.in_c(name, settings, loop.under_fmpy(name, settings), repeats=2)
        rows.append([label, *times(run), rounded(run["iterations"].mean()),
                     f"{run['converged'].sum():.0f} of {run['converged'].size}"])
    return table("Predictive control of plant-size models, per sample",
                 ["Model", "Mean", "Median", "Worst", "Iterations", "Converged"], rows)
