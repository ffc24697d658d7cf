"""The right answers for the models of models/events, from closed forms and from SciPy. Nothing here reads BioFMU."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.special import erf

from harness.trajectories import Trajectory

Vector = NDArray[np.float64]
HOUR = 3600.0


@dataclass(frozen=True)
class Case:
    """A run. `stop` and the times that `solution` takes are in the model's unit, which is `unit` seconds."""

    model: str
    stop: float
    solution: Callable[..., Trajectory]
    values: Mapping[str, float] = field(default_factory=dict)
    unit: float = HOUR
    rows: int = 40

    @property
    def times(self) -> Vector:
        """In seconds from the start, which is among them."""
        return np.linspace(0, self.stop * self.unit, self.rows + 1)

    def expected(self) -> Trajectory:
        """Without the start, where it depends on the interface whether the first events have acted."""
        return {"time": self.times[1:], **self.solution(self.times[1:] / self.unit, **self.values)}


def integrate(
    names: Sequence[str], start: Sequence[float], rates: Callable[[float, Vector], object],
    gap: Callable[[Vector], float], jump: Callable[[float, Vector], None], times: Vector, method: str = "DOP853",
) -> Trajectory:
    """`solve_ivp` from event to event. Where `gap` rises through 0, `jump` changes the values in place."""

    def event(_: float, values: Vector) -> float:
        return gap(values)

    vars(event).update(terminal=True, direction=1)
    now, values = 0.0, np.array(start, dtype=float)
    rows: list[Vector] = []
    while now < times[-1]:
        part = solve_ivp(rates, (now, times[-1]), values, method, events=event, dense_output=True, rtol=1e-12,
                         atol=1e-14)
        assert part.success, part.message
        rows += [part.sol(time) for time in times[len(rows):] if time <= part.t[-1]]
        now, values = part.t[-1], part.y[:, -1].copy()
        jump(now, values)
    return dict(zip(names, np.array(rows).T, strict=True))


def time_within(times: Vector, period: float, begin: float, length: float) -> Vector:
    """How long a window that recurs with the period has been open."""
    return np.asarray(times // period * length + np.clip(times % period - begin, 0, length))


def time_above(angles: Vector, height: float) -> Vector:
    """How long the sine has been above a positive height."""
    begin = np.arcsin(min(height, 1))
    return time_within(angles, 2 * np.pi, begin, np.pi - 2 * begin)


def pulse(times: Vector) -> Trajectory:
    return {"clock": times, "fed": time_within(times, 24, 12, 1)}


def draw_fill(times: Vector, lag: float = 1) -> Trajectory:
    def rates(_: float, values: Vector) -> list[float]:
        x, s, p, v, probe = values[:5]
        growth, dilution = 0.2 * s / (1 + s) * x, 0.047 / v
        return [growth - dilution * x, dilution * (10 - s) - growth / 0.5, 0.2 * growth - dilution * p, 0.047,
                (s - probe) / lag, 0, 0]

    def draw(time: float, values: Vector) -> None:
        values[[3, 5, 6]] = 1, values[5] + values[2] * (values[3] - 1), time

    return integrate(["X", "S", "P", "V", "probe", "harvest", "drawnAt"], [0.05, 10, 0, 1, 10, 0, 0], rates,
                     lambda values: values[3] - 2, draw, times, "LSODA")


def thermostat(times: Vector, band: float = 0.5) -> Trajectory:
    def flip(time: float, values: Vector) -> None:
        values[1:] = 1 - values[1], time if values[1] else values[2]

    return integrate(["T", "heating", "stoppedAt"], [20, 1, 0], lambda _, y: [8 * y[1] - 0.2 * (y[0] - 20), 0, 0],
                     lambda y: (y[0] - 35) * (2 * y[1] - 1) - band, flip, times)


def timed(times: Vector, period: float = 7.3, height: float = 0.5, **_: float) -> Trajectory:
    given, kept = times // period, np.exp(-0.1 * period)
    return {
        "daily": time_within(times, 24, 12, 0.01),
        "periodic": time_within(times, period, 0, period / 10),
        "lit": time_above(times, height),
        "sawtooth": times // 24 * 12 + (times % 24) ** 2 / 48,
        "follower": 2 + np.sin(times),
        "drug": (1 - kept ** (given + 1)) / (1 - kept) * np.exp(-0.1 * (times % period)),
        "givenAt": given * period,
    }


def recipe(times: Vector) -> Trajectory:
    knots, flows = np.array([5, 31, 31.01, 31.03, 52.2, 60]), np.array([0, 0, 40, 0, 0.25, 0])
    spent = np.clip(times[:, None] - knots[:-1], 0, np.diff(knots))
    held = spent @ flows[:-1]
    return {
        "held": 1 + held,
        "linear": 1 + held + spent**2 @ (np.diff(flows) / np.diff(knots)) / 2,
        "bell": 1 + np.sqrt(np.pi) / 4 * (1 + erf((times - 77) / 0.5)),
    }


def ball(times: Vector, mark: float = 0.5, crest: float = 2) -> Trajectory:
    """Flight k leaves the floor at a speed of 2 x 0.9^k, and lasts as many seconds."""
    speeds = 2 * 0.9 ** np.arange(20.0)
    begins = np.cumsum(speeds) - speeds
    flight = np.searchsorted(begins, times) - 1
    aloft = times - begins[flight]
    halves = np.sqrt(np.maximum(speeds**2 / 4 - mark, 0))
    ups = begins + speeds / 2 - halves
    passed = (halves > 0) & (ups < times[:, None])
    return {
        "h": aloft * (speeds[flight] - aloft),
        "above": np.clip(times[:, None] - ups, 0, 2 * halves).sum(axis=1),
        "crests": time_above(10 * times, crest) / 10,
        "passes": passed.sum(axis=1).astype(float),
        "passedAt": (passed * ups).max(axis=1),
        "bouncedAt": begins[flight],
    }


def drain(times: Vector) -> Trajectory:
    pool = 2.1 * np.exp(-0.2 * times)
    return {
        "left": 1 + np.maximum(1 - 0.3 * times, 0) + np.maximum(1 - 0.45 * times, 0) ** 2,
        "spilled": (1.1**1.5 - np.maximum(pool - 1, 0) ** 1.5) / 1.5,
    }


def sequence(times: Vector, at: float = 3) -> Trajectory:
    """The swap writes 1, the event after it the new a, and the one that the swap sets off 3, in the next round.

    Then the sample, at that instant or later, writes 4, and the event that it sets off 5.
    """
    after = (times > at).astype(float)
    return {"trace": np.where(times > np.ceil(at), 12345, 123 * after), "a": 1 + after, "b": 2 - after,
            "starts": np.ones_like(times)}


def tank_farm(times: Vector) -> Trajectory:
    tanks = np.arange(100)
    tops = 2 + 0.01 * (tanks % 7)

    def rates(_: float, values: Vector) -> Vector:
        return np.append(0.2 + 0.002 * tanks - 0.05 * np.sqrt(values[:100]), [0, 0])

    def draw(time: float, values: Vector) -> None:
        for tank in range(int(np.argmax(values[:100] - tops)), 100):
            if values[tank] < tops[tank] - 1e-12:
                break
            values[[tank, 100, 101]] = 0.5, values[100] + 1, time
            values[tank + 1] += 0.1 * (tank < 99)

    return integrate([*(f"level{tank}" for tank in tanks), "draws", "drawnAt"], [1] * 100 + [0, 0], rates,
                     lambda values: (values[:100] - tops).max(), draw, times)


CASES = {
    "pulse": Case("Pulse", 240, pulse),
    "draws": Case("DrawFill", 200, draw_fill),
    "draws, stiff": Case("DrawFill", 200, draw_fill, {"lag": 1e-6}),
    "hysteresis": Case("Thermostat", 10, thermostat),
    "narrow hysteresis": Case("Thermostat", 4, thermostat, {"band": 0.01}),
    "timed": Case("Timed", 100, timed),
    "timed, stiff and brief": Case("Timed", 100, timed, {"lag": 1e-6, "height": 0.99999, "period": 0.73}),
    "recipe": Case("Recipe", 100, recipe),
    "bounces": Case("Ball", 5.1, ball, unit=1),
    "two crossings in a step": Case("Ball", 5.1, ball, {"mark": 0.9999}, unit=1),
    "near miss": Case("Ball", 5.1, ball, {"mark": 1 + 1e-9}, unit=1),
    "crests": Case("Ball", 5.1, ball, {"crest": 0.99}, unit=1),
    "guards": Case("Drain", 5, drain),
    "together on a sample": Case("Sequence", 5.3, sequence, unit=1),
    "together between samples": Case("Sequence", 5.3, sequence, {"at": 2.4}, unit=1),
    "together at the start": Case("Sequence", 5.3, sequence, {"at": 0}, unit=1),
    "100 tanks": Case("TankFarm", 40, tank_farm),
}
