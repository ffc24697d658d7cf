"""Exported Modelica text, compiled and simulated by rumoca."""

from collections.abc import Iterable

import numpy as np
import rumoca
from numpy.typing import NDArray

from harness.trajectories import Trajectory

PATIENCE = 300


def load(text: str, model: str) -> rumoca.Model:
    """Only loading finds all faults; `validate` stops after the syntax."""
    return rumoca.Session().loads(text, model=model)


def simulate(model: rumoca.Model, times: NDArray[np.float64], solver: str = "rk-like") -> rumoca.Result:
    """From 0 through these evenly spaced times. The result has two rows for each event."""
    config = rumoca.SimConfig(solver=solver, rtol=1e-10, atol=1e-13, max_wall_seconds=PATIENCE)
    return model.simulate(float(times[-1]), dt=float(times[0]), config=config)


def rows(result: rumoca.Result, names: Iterable[str], times: NDArray[np.float64], prefix: str = "",
         after: bool | NDArray[np.bool_] = False) -> Trajectory:
    """The values at these times: from before the events there, but where `after` is true."""
    known = np.asarray(result.time)
    first = np.searchsorted(known, times * (1 - 1e-12))
    last = np.searchsorted(known, times * (1 + 1e-12)) - 1
    chosen = np.where(after, last, first)
    np.testing.assert_allclose(known[chosen], times, rtol=1e-9)
    quoted = {name.replace("'", ""): name for name in result.names}
    return {"time": times} | {
        name: np.asarray(result[quoted[prefix + name]], dtype=float)[chosen] for name in names if name != "time"
    }
