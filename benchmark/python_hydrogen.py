"""The hydrogen reactor for PythonFMU, with one classical Runge-Kutta step per call and no error control."""

from typing import Any

from pythonfmu import Fmi2Causality, Fmi2Slave, Real

Four = tuple[float, float, float, float]


def rates(d: float, s: float, x: float, h2: float) -> Four:
    mu = 0.4 * s / (10 + s)
    production = (5 * mu + 16) * x
    return d * (10 - s) - mu * x / 0.7, (mu - d) * x, production - d * h2, production


class PythonHydrogen(Fmi2Slave):  # type: ignore[misc]
    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.D, self.S, self.X, self.H2, self.H2cum = 0.035, 4.5, 0.1, 0.05, 0.0
        self.register_variable(Real("D", causality=Fmi2Causality.input))
        for name in ("S", "X", "H2", "H2cum"):
            self.register_variable(Real(name, causality=Fmi2Causality.output))

    def do_step(self, current_time: float, step_size: float) -> bool:
        d, s, x, h2, h = self.D, self.S, self.X, self.H2, step_size / 3600
        a = rates(d, s, x, h2)
        b = rates(d, s + h / 2 * a[0], x + h / 2 * a[1], h2 + h / 2 * a[2])
        c = rates(d, s + h / 2 * b[0], x + h / 2 * b[1], h2 + h / 2 * b[2])
        e = rates(d, s + h * c[0], x + h * c[1], h2 + h * c[2])
        self.S += h / 6 * (a[0] + 2 * (b[0] + c[0]) + e[0])
        self.X += h / 6 * (a[1] + 2 * (b[1] + c[1]) + e[1])
        self.H2 += h / 6 * (a[2] + 2 * (b[2] + c[2]) + e[2])
        self.H2cum += h / 6 * (a[3] + 2 * (b[3] + c[3]) + e[3])
        return True
