"""TwoStageKalmanFilter as its users would write it: with NumPy and SciPy, and with CasADi."""

import time
from collections.abc import Callable, Mapping
from typing import Any

import casadi
import numpy as np
from numpy.typing import NDArray
from scipy.integrate import odeint

Array = NDArray[np.float64]
# From the states and their covariance in one vector, and the dilution rate, to the same a sample later.
Prediction = Callable[[Array, float], Array]

STATES = ("X1", "S1", "X2", "S2")
MU1_MAX, KS1, K1, K3, MU2_MAX, KS2, K2, K4, S1_IN = 0.2, 0.3, 6.7, 5.0, 0.2561, 0.87, 5.533, 4.35, 7.5
DAYS_PER_SAMPLE = 0.25
IDENTITY = np.eye(4)


def rates(x1: Any, s1: Any, x2: Any, s2: Any, d: Any) -> list[Any]:
    growth1, growth2 = MU1_MAX * s1 / (KS1 + s1) * x1, MU2_MAX * s2 / (KS2 + s2) * x2
    return [growth1 - d * x1, d * (S1_IN - s1) - K1 * growth1, growth2 - d * x2, K3 * growth1 - K2 * growth2 - d * s2]


def with_scipy(noise: Array, tolerance: float) -> Prediction:
    """LSODA through odeint, which costs far less per call than solve_ivp, with a Jacobian derived by hand."""

    def slopes(belief: Array, _time: float, d: float) -> Array:
        x1, s1, x2, s2 = belief[:4].tolist()
        mu1, mu2 = MU1_MAX * s1 / (KS1 + s1), MU2_MAX * s2 / (KS2 + s2)
        by_s1, by_s2 = MU1_MAX * KS1 / (KS1 + s1) ** 2 * x1, MU2_MAX * KS2 / (KS2 + s2) ** 2 * x2
        jacobian = np.array([[mu1 - d, by_s1, 0, 0], [-K1 * mu1, -K1 * by_s1 - d, 0, 0], [0, 0, mu2 - d, by_s2],
                             [K3 * mu1, K3 * by_s1, -K2 * mu2, -K2 * by_s2 - d]])
        spread = jacobian @ belief[4:].reshape(4, 4)
        return np.concatenate((rates(x1, s1, x2, s2, d), (spread + spread.T + noise).ravel()))

    return lambda belief, d: odeint(slopes, belief, (0, DAYS_PER_SAMPLE), (d,), rtol=tolerance,
                                    atol=1e-6 * tolerance)[1]


def with_casadi(noise: Array, tolerance: float) -> Prediction:
    """CVODES on CasADi's graph, with no call back into Python, and buffers that spare it the conversions."""
    x, p, d = casadi.SX.sym("x", 4), casadi.SX.sym("p", 4, 4), casadi.SX.sym("d")
    f = casadi.vertcat(*rates(x[0], x[1], x[2], x[3], d))
    spread = casadi.jacobian(f, x) @ p
    equations = {"x": casadi.veccat(x, p), "p": d, "ode": casadi.veccat(f, spread + spread.T + noise)}
    solver: Any = casadi.integrator("predict", "cvodes", equations, 0, DAYS_PER_SAMPLE, {
        "reltol": tolerance, "abstol": 1e-6 * tolerance, "linear_multistep_method": "adams",
        "nonlinear_solver_iteration": "functional"})
    before, dilution, after = np.zeros(20), np.zeros(1), np.zeros(20)
    buffer, solve = solver.buffer()
    buffer.set_arg(solver.index_in("x0"), before.data)
    buffer.set_arg(solver.index_in("p"), dilution.data)
    buffer.set_res(solver.index_out("xf"), after.data)

    def predict(belief: Array, rate: float) -> Array:
        before[:], dilution[0] = belief, rate
        solve()
        return after

    predict.buffer = buffer  # type: ignore[attr-defined]  # solve() does not keep it alive
    return predict


def correct(x: Array, p: Array, reading: float, variance: float) -> tuple[Array, Array]:
    x2, s2 = x[2:].tolist()
    mu2 = MU2_MAX * s2 / (KS2 + s2)
    h = np.array([0, 0, K4 * mu2, K4 * MU2_MAX * KS2 / (KS2 + s2) ** 2 * x2])
    ph = p @ h
    gain = ph / (h @ ph + variance)
    keep = IDENTITY - gain[:, None] * h
    return np.maximum(x + gain * (reading - K4 * mu2 * x2), 0), keep @ p @ keep.T + variance * gain[:, None] * gain


def run_filter(
    method: Callable[[Array, float], Prediction], values: Mapping[str, float], log: Array, tolerance: float,
) -> dict[str, Any]:
    """Each row of the log has a dilution rate, and the gas flow at its start. Gives estimates and deviations."""
    predict = method(np.diag([values[f"Q_{name}"] for name in STATES]), tolerance)
    x = np.array([values[f"{name}Hat_start"] for name in STATES])
    p = np.diag([values[f"P0_{name}"] for name in STATES])
    rows = []
    begun = time.perf_counter_ns()
    for dilution, reading in log.tolist():
        x, p = correct(x, p, reading, values["R_Q"])
        rows.append(np.concatenate((x, np.sqrt(p.diagonal()))))
        belief = predict(np.concatenate((x, p.ravel())), dilution)
        x, p = belief[:4], belief[4:].reshape(4, 4)
    return {"ns": (time.perf_counter_ns() - begun) / len(log), "rows": rows}
