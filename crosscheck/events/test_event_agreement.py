"""Event times and trajectories under every master, against the closed forms and SciPy runs of `harness.hybrid`.

The models keep the times of their events in memories, so these are held to the limit as any other signal is.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from harness.hybrid import CASES
from harness.importers import Refused, cosimulation, fmpy_exchange, jvm, openmodelica
from harness.trajectories import deviation, every

pytestmark = pytest.mark.fmi(2, 3)

LIMIT = 1e-6
LATE_START = 5000.3
ONLY_FMI_2 = pytest.mark.fmi(2)


@cache
def expected(name, steps=None):
    """The rows that a run in so many steps has."""
    stride = max(CASES[name].rows // steps, 1) if steps else 1
    return every(CASES[name].expected(), slice(stride - 1, None, stride))


def test_the_references_give_the_values_that_were_worked_out_beforehand():
    """Those of an earlier SciPy run of the fed-batch, to the digits noted, and ten pulses of 1 L."""
    end = {name: column[-1] for name, column in expected("draws").items()}
    assert (round(end["V"], 4), round(end["S"], 4), round(end["harvest"], 3)) == (1.4, 0.2082, 8.12)
    assert expected("pulse")["fed"][-1] == 10


@pytest.mark.parametrize(("steps", "start"), [
    (1, 0), (40, 0), pytest.param(20_000, 0, marks=ONLY_FMI_2), (4, LATE_START), (2000, LATE_START),
])
@pytest.mark.parametrize("name", CASES)
def test_cosimulation(with_events, report, name, steps, start):
    actual = cosimulation(with_events(CASES[name].model), CASES[name], steps, start)
    report.check(f"Events: {name}", f"{steps} steps from {start} s", actual, expected(name, steps), LIMIT)


@pytest.mark.parametrize("steps", [1, 40])
@pytest.mark.parametrize("name", CASES)
def test_fixed_steps(with_events, report, name, steps):
    case = CASES[name]
    actual = cosimulation(with_events(case.model), case, steps, fixedStep=case.times[-1] / 4000)
    report.check(f"Events: {name}", f"{steps} steps, fixedStep", actual, expected(name, steps), LIMIT)


@pytest.mark.parametrize("start", [0, pytest.param(LATE_START, marks=pytest.mark.portability)])
@pytest.mark.parametrize("importer", [fmpy_exchange, pytest.param(openmodelica, marks=ONLY_FMI_2)])
@pytest.mark.parametrize("name", CASES)
def test_model_exchange(with_events, report, name, importer, start):
    case = CASES[name]
    if importer is openmodelica and case.model == "Timed":
        # Restarted on the follower's exact course, LSODA sees no stiffness, and creeps on in steps of the lag.
        case = replace(case, values={**case.values, "lag": 1})
    actual = importer(with_events(case.model), case, start)
    report.check(f"Events: {name}", f"{importer.__name__} from {start} s", actual, expected(name), LIMIT)


@pytest.mark.parametrize("steps", [1, pytest.param(2000, marks=pytest.mark.portability)])
@pytest.mark.parametrize("name", CASES)
def test_the_jvm(report, tmp_path, name, steps):
    report.check(f"Events: {name}", f"JVM, {steps} steps", jvm(tmp_path, CASES[name], steps), expected(name, steps),
                 LIMIT)


def test_a_draw_that_comes_a_second_late_misses_the_limit(with_events):
    late = replace(CASES["draws"], values={"Vmax": 2 + 0.047 / 3600})
    assert deviation(cosimulation(with_events("DrawFill"), late, 40), expected("draws")) > 10 * LIMIT


def test_a_touch_counts_once_at_most_and_disturbs_nothing(with_events):
    """The peak is the mark itself, so rounding decides whether it is passed."""
    touch = replace(CASES["bounces"], values={"mark": 1})
    for steps in (1, 40, 2040):
        actual = cosimulation(with_events("Ball"), touch, steps)
        assert actual["passes"][-1] <= 1
        assert actual["above"][-1] < 1e-6
        assert actual["h"][-1] == pytest.approx(expected("bounces")["h"][-1], rel=LIMIT)


# The ball's flights add up to 20 s.
ENDLESS = {
    "chatter": (replace(CASES["hysteresis"], values={"ideal": True}), r"T < 35'? switches back and forth.*hysteresis"),
    "pile-up": (replace(CASES["bounces"], stop=25), r"bounce|h < 0"),
    "cascade": (replace(CASES["together on a sample"], values={"endless": True}), r"ping|pong"),
    "no value": (replace(CASES["together on a sample"], values={"divisor": 0}), r"swap"),
}
MASTERS = {
    "one step": lambda folder, case: cosimulation(folder, case, 1),
    "short steps": lambda folder, case: cosimulation(folder, case, 20_000),
    "fixed steps": lambda folder, case: cosimulation(folder, case, 40, fixedStep=np.diff(case.times)[0] / 10),
    "FMPy's Model Exchange": fmpy_exchange,
    "OpenModelica's calls": openmodelica,
}


@pytest.mark.parametrize("master", [
    pytest.param(name, marks=ONLY_FMI_2 if master is openmodelica else ()) for name, master in MASTERS.items()
])
@pytest.mark.parametrize("name", ENDLESS)
def test_the_fmu_refuses_what_has_no_solution_and_names_the_cause(with_events, name, master):
    case, cause = ENDLESS[name]
    with pytest.raises(Refused, match=cause):
        MASTERS[master](with_events(case.model), case)


@pytest.mark.parametrize("steps", [1, pytest.param(2000, marks=pytest.mark.portability)])
@pytest.mark.parametrize("name", ENDLESS)
def test_the_jvm_refuses_it_too(tmp_path, name, steps):
    case, cause = ENDLESS[name]
    with pytest.raises(Refused, match=cause):
        jvm(tmp_path, case, steps)
