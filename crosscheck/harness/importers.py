"""Each way to run a case of `harness.hybrid`. All give times from the start, and raise `Refused` on an error.

An importer gets an unpacked FMU and nothing else, so the same cases judge both versions of the standard.
"""

import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from fmpy import simulate_fmu
from fmpy.fmi1 import FMICallException

from harness.hybrid import Case
from harness.instance import Instance
from harness.openmodelica import Replay
from harness.product import ROOT
from harness.trajectories import Trajectory, read

MODELS = ROOT / "crosscheck" / "models" / "events"
PATIENCE = 300
"""Seconds after which a run counts as hanging."""


class Refused(Exception):
    """Holds the messages of a run that ended in an error."""


@contextmanager
def refusals(log: list[str]) -> Iterator[None]:
    try:
        yield
    except (FMICallException, RuntimeError) as failure:
        raise Refused("\n".join(log)) from failure


def cosimulation(folder: Path, case: Case, steps: int, start: float = 0.0, **values: float) -> Trajectory:
    """In so many equal steps, which must divide the case's rows or be a multiple of them."""
    instance = Instance(folder)
    times = case.times[:: max(case.rows // steps, 1)]
    try:
        with refusals(instance.log):
            rows = [instance.start(start, None, **case.values, **values).read_outputs()]
            for _ in times[1:]:
                instance.step(times[-1] / steps, max(steps // case.rows, 1))
                rows.append(instance.read_outputs())
    finally:
        instance.fmu.freeInstance()
    assert not instance.log, instance.log
    return {"time": times, **dict(zip(instance.outputs, np.array(rows).T, strict=True))}


def fmpy_exchange(folder: Path, case: Case, start: float = 0.0) -> Trajectory:
    log: list[str] = []
    with refusals(log):
        result = simulate_fmu(
            str(folder), fmi_type="ModelExchange", start_time=start, stop_time=start + case.times[-1],
            output_interval=case.times[1], relative_tolerance=1e-11, start_values=dict(case.values), timeout=PATIENCE,
            logger=lambda *parts: log.append(parts[-1].decode()), validate=False,
        )
    assert not log, log
    elapsed = np.round(result["time"] - start, 10)
    return {name: result[name].astype(float) for name in result.dtype.names} | {"time": elapsed}


def openmodelica(folder: Path, case: Case, start: float = 0.0) -> Trajectory:
    replay = Replay(folder, {"time": case.times[[0, -1]]}, start)
    with refusals(replay.instance.log):
        result = replay.run(case.times, case.values, late_inputs=False)
    assert not replay.instance.log, replay.instance.log
    return result


def jvm(scratch: Path, case: Case, steps: int) -> Trajectory:
    """`biofmu run`, in so many equal steps."""
    stop = case.times[-1]
    settings = [f"--set={name}={str(value).lower()}" for name, value in case.values.items()]
    result = subprocess.run(
        [ROOT / "biofmu", "run", MODELS / f"{case.model}.java", f"--stop={stop} s", f"--step={stop / steps} s",
         f"--record={stop / min(steps, case.rows)} s", "--out", scratch, *settings],
        capture_output=True, text=True, timeout=PATIENCE,
    )
    if result.returncode:
        raise Refused(result.stderr)
    columns = {heading.split(" [")[0]: column for heading, column in read(scratch / "run.csv").items()}
    return columns | {"time": case.times[:: max(case.rows // steps, 1)]}
