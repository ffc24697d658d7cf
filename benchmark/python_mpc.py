"""The chemostat's predictive controller in do-mpc: collocation and IPOPT, each solve starting from the last."""

import time
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import casadi
import numpy as np

from harness.optimum import CHEMOSTAT, HOURS

with warnings.catch_warnings(action="ignore"):  # of optional features that are not installed
    import do_mpc
# do-mpc calls NumPy on CasADi's values. This keeps what they do, without the notice.
casadi.GlobalOptions.setNumpyMode(-1)

Values = dict[str, float]

SETTINGS = {"Dmin": 0.05, "Dmax": 0.3, "Xmax": 4.5, "moveWeight": 0.1, "penalty": 1000.0}
# do-mpc hands IPOPT the last solution and its multipliers. These options make IPOPT stay near them.
TUNED = {"ipopt.warm_start_init_point": "yes", "ipopt.mu_init": 1e-6, "ipopt.warm_start_bound_push": 1e-6,
         "ipopt.warm_start_mult_bound_push": 1e-6, "ipopt.tol": 1e-6, "expand": True}


def state_cost(substrate: Any, biomass: Any, set_point: Any) -> Any:
    """do-mpc's own soft limits cost in proportion to the excess, which would be another problem."""
    excess = casadi.fmax(biomass - SETTINGS["Xmax"], 0) / CHEMOSTAT.nominals["X"]
    return ((substrate - set_point) / CHEMOSTAT.nominals["S"]) ** 2 + SETTINGS["penalty"] * excess**2


def controller(horizon: int, options: Mapping[str, object]) -> Callable[[Values], Values]:
    """Gives D for the states, Sin and setPoint, with the time that `make_step` took."""
    model = do_mpc.model.Model("continuous")
    kinds = {"S": "_x", "X": "_x", "D": "_u", "Sin": "_tvp", "setPoint": "_tvp"}
    symbols = {name: model.set_variable(kind, name) for name, kind in kinds.items()}
    for name in CHEMOSTAT.starts:
        model.set_rhs(name, CHEMOSTAT.equations(symbols)[f"{name}'"])
    model.setup()

    mpc = do_mpc.controller.MPC(model)
    mpc.settings.n_horizon, mpc.settings.t_step, mpc.settings.store_lagr_multiplier = horizon, HOURS, False
    mpc.settings.supress_ipopt_output()
    mpc.settings.nlpsol_opts.update(options)
    cost = state_cost(model.x["S"], model.x["X"], model.tvp["setPoint"])
    mpc.set_objective(lterm=cost, mterm=cost)
    mpc.set_rterm(D=SETTINGS["moveWeight"] / CHEMOSTAT.nominals["D"] ** 2)
    mpc.bounds["lower", "_u", "D"], mpc.bounds["upper", "_u", "D"] = SETTINGS["Dmin"], SETTINGS["Dmax"]
    ahead = mpc.get_tvp_template()
    mpc.set_tvp_fun(lambda _: ahead)
    mpc.setup()
    mpc.x0, mpc.u0 = np.array(list(CHEMOSTAT.starts.values())), np.array([CHEMOSTAT.inputs["D"]])
    mpc.set_initial_guess()

    def sample(inputs: Values) -> Values:
        for name in ("Sin", "setPoint"):
            ahead["_tvp", :, name] = inputs[name]
        states = np.array([inputs["S"], inputs["X"]])
        begun = time.perf_counter_ns()
        move = mpc.make_step(states)
        return {"ns": time.perf_counter_ns() - begun, "D": move.item(), "converged": mpc.solver_stats["success"]}

    return sample
