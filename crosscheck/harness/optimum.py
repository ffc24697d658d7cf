"""A predictive controller's problem, solved by IPOPT. The equations are written again here, and none is exported."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import casadi
import numpy as np

Values = dict[str, float]
Symbols = Mapping[str, Any]

HOURS = 0.5
"""The sample period."""
DEGREE = 7
"""Of the Radau collocation."""


@dataclass(frozen=True)
class Reactor:
    name: str
    starts: Values
    inputs: Values
    nominals: Values
    equations: Callable[[Symbols], Symbols]
    """Gives each state's rate per hour under its name and a prime, and the outputs."""
    elements: tuple[float, ...] = (1,)
    """The collocation's shares of a period. A stiff model needs short ones first, since a move stirs its fast modes."""

    def rates(self, states: Any, inputs: Symbols) -> Any:
        values = self.equations({**dict(zip(self.starts, casadi.vertsplit(states), strict=True)), **inputs})
        return casadi.vertcat(*(values[f"{name}'"] for name in self.starts))

    def plant(self) -> Callable[[Values], Values]:
        """From states and inputs to the states a period later, by CVODES."""
        states, inputs = casadi.SX.sym("x", len(self.starts)), {name: casadi.SX.sym(name) for name in self.inputs}
        ode = {"x": states, "p": casadi.vertcat(*inputs.values()), "ode": self.rates(states, inputs)}
        solver = casadi.integrator("plant", "cvodes", ode, 0, HOURS, {"reltol": 1e-11, "abstol": 1e-14})

        def advance(now: Values) -> Values:
            end = solver(x0=[now[name] for name in self.starts], p=[now[name] for name in self.inputs])["xf"]
            return dict(zip(self.starts, end.elements(), strict=True))

        return advance


def chemostat(v: Symbols) -> Symbols:
    growth = 0.5 * v["S"] / (2 + v["S"] + v["S"] ** 2 / 30) * v["X"]
    return {"S'": v["D"] * (v["Sin"] - v["S"]) - growth / 0.5, "X'": growth - v["D"] * v["X"], "CO2": 0.4 * growth}


def aerated(v: Symbols) -> Symbols:
    growth = 0.5 * v["S"] / (2 + v["S"]) * v["O"] / (0.0002 + v["O"]) * v["X"]
    return {"S'": v["D"] * (v["Sin"] - v["S"]) - 2 * growth, "X'": growth - v["D"] * v["X"],
            "O'": v["kLa"] * (0.008 - v["O"]) - growth - v["D"] * v["O"]}


CHEMOSTAT = Reactor("MyReactor", {"S": 2, "X": 3}, {"D": 0.1, "Sin": 10},
                    {"D": 0.1, "Sin": 10, "S": 2, "X": 3, "CO2": 0.2}, chemostat)
AERATED = Reactor("Aerated", {"S": 1, "X": 4, "O": 0.004}, {"D": 0.1, "kLa": 200, "Sin": 10},
                  {"D": 0.1, "kLa": 200, "S": 1, "X": 4, "O": 0.004}, aerated, (0.004, 0.016, 0.08, 0.3, 0.6))
RUNAWAY = Reactor("Runaway", {"heat": 0.5}, {"cooling": 0}, {"cooling": 1, "heat": 1},
                  lambda v: {"heat'": v["heat"] ** 2 - v["cooling"]})


@dataclass(frozen=True)
class Problem:
    """Without a set point, it maximizes the aim."""

    reactor: Reactor
    moved: dict[str, tuple[float, float]]
    aim: str
    set_point: float | None
    kept: dict[str, tuple[float, float]] = field(default_factory=dict)
    horizon: int = 20

    def optimum(self, **changes: float) -> Values:
        """The first moves and the cost. Changes go by the FMU's names; a moved input's is for its last value."""
        reactor, nominals = self.reactor, self.reactor.nominals
        given: dict[str, Any] = {**reactor.starts, **reactor.inputs, "setPoint": self.set_point, **changes}

        def limits(name: str, usual: tuple[float, float]) -> tuple[float, float]:
            return given.get(f"{name}min", usual[0]), given.get(f"{name}max", usual[1])

        opti, cost = casadi.Opti(), 0
        slopes, ends, _ = casadi.collocation_coeff(casadi.collocation_points(DEGREE, "radau"))
        sizes = casadi.diag([nominals[name] for name in reactor.starts])
        start = np.array([given[name] / nominals[name] for name in reactor.starts])
        states, plan = casadi.MX(casadi.DM(start)), [{name: given[name] for name in reactor.inputs}]
        point, held = casadi.SX.sym("x", start.size), {name: casadi.SX.sym(name) for name in reactor.inputs}
        rates = casadi.Function("rates", [point, *held.values()],
                                [casadi.inv(sizes) @ reactor.rates(sizes @ point, held)])
        for _ in range(self.horizon):
            inputs = dict(plan[-1])
            for name, usual in self.moved.items():
                move, (least, most) = opti.variable(), limits(name, usual)
                opti.subject_to(opti.bounded(least / nominals[name], move, most / nominals[name]))
                opti.set_initial(move, given[name] / nominals[name])
                inputs[name] = move * nominals[name]
                cost += given.get("moveWeight", 0.1) * (move - plan[-1][name] / nominals[name]) ** 2
            plan.append(inputs)
            for share in reactor.elements:
                inner = opti.variable(start.size, DEGREE)
                opti.set_initial(inner, np.tile(start[:, None], DEGREE))
                nodes = casadi.horzcat(states, inner)
                opti.subject_to(casadi.vec(nodes @ slopes - share * HOURS * rates(inner, *inputs.values())) == 0)
                states = nodes @ ends
            values = {**dict(zip(reactor.starts, casadi.vertsplit(sizes @ states), strict=True)), **inputs}
            values |= reactor.equations(values)
            if self.set_point is None:
                cost -= values[self.aim] / nominals[self.aim]
            else:
                cost += ((values[self.aim] - given["setPoint"]) / nominals[self.aim]) ** 2
            for name, usual in self.kept.items():
                excess, (least, most) = opti.variable(), limits(name, usual)
                opti.subject_to(opti.bounded(least / nominals[name], values[name] / nominals[name] - excess,
                                             most / nominals[name]))
                cost += given.get("penalty", 1000) * excess**2
        opti.minimize(cost)
        opti.solver("ipopt", {"print_time": False, "expand": True},
                    {"print_level": 0, "sb": "yes", "tol": 1e-11, "bound_relax_factor": 0})
        solution = opti.solve()
        return {name: solution.value(plan[1][name]) for name in self.moved} | {"cost": solution.value(cost)}
