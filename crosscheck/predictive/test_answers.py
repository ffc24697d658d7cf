"""A predictive controller always answers, and all that it remembers is in its saved state."""

from math import inf, nan

import pytest

from harness.instance import Instance, unpack
from harness.predictive import PERIOD
from harness.product import ROOT, export

BOTH = pytest.mark.parametrize("model_exchange", [False, True], ids=["co-simulation", "Model Exchange"])


def assert_one_warning(instance, *parts):
    assert len(instance.log) == 1, instance.log
    assert all(part in instance.log[0] for part in parts), instance.log


def held(outputs):
    return outputs | {"converged": 0, "iterations": 0}


def test_a_state_beyond_its_limit_is_brought_back(controller):
    instance = controller("Maximizing").start()
    rows = instance.close_loop(30, S=8, X=1)
    assert rows[0]["D"] == 0
    assert rows[-1]["S"] == pytest.approx(2.5, abs=0.01)
    assert instance.log == []


@pytest.mark.parametrize(("reading", "warnings"), [(-0.001, 0), (-0.5, 1)])
def test_a_reading_outside_the_range_counts_as_its_end(controller, reading, warnings):
    instance, twin = controller("Keeping").start(), controller("Keeping").start()
    for _ in range(3):
        assert instance.sample(S=reading) == twin.sample(S=0)
    assert ["S = -0.5 is outside the range" in line for line in instance.log] == [True] * warnings
    assert twin.log == []


@BOTH
def test_without_any_plan_the_last_output_holds(controller, model_exchange):
    """Above a heat of 2, the most cooling is too little."""
    instance = controller("Cooling", model_exchange=model_exchange).start()
    last = instance.sample(heat=0.5)
    assert [instance.sample(heat=3) for _ in range(3)] == [held(last)] * 3
    assert instance.sample(heat=3, coolingmax=last["cooling"] / 2) == held(last) | {"cooling": last["cooling"] / 2}
    assert_one_warning(instance, f"t = {PERIOD:g} s", "cannot be predicted", "last output holds")
    again = instance.sample(heat=0.5, coolingmax=4)
    assert again["converged"]
    best = instance.problem.optimum(cooling=last["cooling"] / 2)
    assert again["cooling"] == pytest.approx(best["cooling"], abs=1e-5)


def test_without_a_plan_at_the_first_sample_the_idle_value_holds(controller):
    instance = controller("Cooling").start(cooling0=0.3)
    assert instance.sample(heat=3) == {"cooling": 0.3, "cost": 0, "converged": 0, "iterations": 0}


@pytest.mark.parametrize("name", ["Keeping", "Stiff", "TwoInputs"])
def test_too_few_iterations_give_the_best_plan_so_far(controller, name):
    costs = []
    for most in (1, 2, 3):
        instance = controller(name).start(maxIterations=most)
        outputs = instance.sample()
        assert (outputs["converged"], outputs["iterations"]) == (0, most)
        assert all(low <= outputs[moved] <= high for moved, (low, high) in instance.problem.moved.items())
        costs.append(outputs["cost"])
    assert costs[0] > costs[1] > costs[2] > controller(name).start().sample()["cost"]


@pytest.mark.parametrize("name", ["Keeping", "Maximizing"])
def test_one_iteration_a_sample_still_reaches_the_optimum(controller, name):
    instance = controller(name).start(maxIterations=1)
    rows, best = instance.close_loop(100), controller(name).start().close_loop(100)
    assert max(row["iterations"] for row in rows) == 1
    assert [rows[-1][each] for each in "DSX"] == pytest.approx([best[-1][each] for each in "DSX"], rel=1e-4)
    assert_one_warning(instance, "t = 0 s", "maxIterations = 1")


@pytest.mark.fmi(2, 3)
@BOTH
@pytest.mark.parametrize(("port", "value"), [("S", nan), ("X", inf), ("Sin", nan), ("setPoint", -inf)])
def test_without_a_number_the_last_output_holds(controller, model_exchange, port, value):
    instance = controller("Keeping", model_exchange=model_exchange).start()
    last, usual = instance.sample(), instance.get(port)
    assert [instance.sample(**{port: value}) for _ in range(3)] == [held(last)] * 3
    assert_one_warning(instance, f"{port} is not a finite number")
    again = instance.sample(**{port: usual})
    twin = controller("Keeping").start(D0=last["D"]).sample()
    assert again["converged"]
    assert again["D"] == pytest.approx(twin["D"], abs=1e-6)


def test_an_input_that_the_problem_does_not_read_may_be_nan(controller):
    instance = controller("Cooling").start()
    assert instance.sample(unread=nan, tally=nan) == controller("Cooling").start().sample()
    assert instance.log == []


@pytest.mark.parametrize("value", [0, 1e-300, 1e6, 1e150, 1e308])
@pytest.mark.parametrize("port", ["S", "X", "Sin", "setPoint"])
def test_after_an_absurd_reading_it_goes_on(controller, port, value):
    instance = controller("Stiff").start()
    instance.sample()
    usual, outputs = instance.get(port), instance.sample(**{port: value})
    assert all(low <= outputs[moved] <= high for moved, (low, high) in instance.problem.moved.items())
    assert outputs["converged"] or instance.log
    again = instance.sample(**{port: usual})
    twin = controller("Stiff").start(D0=outputs["D"], kLa0=outputs["kLa"]).sample()
    assert again["converged"]
    assert again["cost"] == pytest.approx(twin["cost"], rel=1e-5)


@pytest.mark.parametrize(("periods", "first"), [(3, 3), (2.6, 3), (3.4, 3), (0.4, 0)])
def test_it_acts_from_the_sample_nearest_to_ton(controller, periods, first):
    instance = controller("Keeping").start(tOn=periods * PERIOD, D0=0.5)
    idle = {"D": 0.4, "cost": 0, "converged": 0, "iterations": 0}
    assert [instance.sample(S=nan) for _ in range(first)] == [idle] * first
    assert instance.sample(S=2) == controller("Keeping").start(D0=0.4).sample()
    assert instance.log == []


def test_limits_that_cross_are_refused(controller):
    instance = controller("Keeping").start()
    instance.sample()
    with instance.refuses("Dmin must not exceed Dmax"):
        instance.sample(Dmin=0.5)


@pytest.mark.fmi(2, 3)
@BOTH
@pytest.mark.parametrize("most", [1, 50])
def test_a_saved_state_continues_bit_for_bit_in_a_new_instance(controller, model_exchange, most):
    """With one iteration a sample, each output hangs on the warm start."""
    instance = controller("Stiff", model_exchange=model_exchange).start(maxIterations=most, kLamax=240)
    instance.close_loop(5)
    other = controller("Stiff", model_exchange=model_exchange)
    other.restore(instance.save(), instance.time)
    assert other.close_loop(10, S=2) == instance.close_loop(10, S=2)
    assert other.save() == instance.save()


@pytest.mark.fmi(2, 3)
def test_a_rollback_leaves_no_trace(controller):
    instance, twin = (controller("Stiff").start(maxIterations=2) for _ in range(2))
    assert instance.close_loop(3) == twin.close_loop(3)
    state, time, expected = instance.fmu.getFMUstate(), instance.time, twin.close_loop(5)
    for detour in ({"S": 9, "Dmax": 0.05}, {"X": nan}, {"X": 1e200}, {"maxIterations": 50, "O": 0}):
        instance.sample(**detour)
        instance.fmu.setFMUstate(state)
        instance.time = time
        assert instance.close_loop(5) == expected
    instance.fmu.freeFMUstate(state)


@pytest.mark.fmi(2, 3)
def test_a_reset_forgets_the_plan_and_the_warnings(controller):
    instance, runs = controller("Stiff"), []
    for _ in range(2):
        runs.append((instance.start(maxIterations=1).close_loop(5), instance.save()))
        instance.sample(S=7, Dmax=0.1)
        instance.fmu.reset()
    assert runs[0] == runs[1]
    assert ["maxIterations" in line for line in instance.log] == [True, True]


def test_the_masters_steps_and_start_time_change_nothing(controller):
    instance, twin = controller("Stiff").start(5000.3), controller("Stiff").start()
    instance.step(PERIOD / 7, 7)
    instance.step(5 * PERIOD)
    twin.step(PERIOD, 6)
    assert instance.read_outputs() == twin.read_outputs()


def test_an_input_without_a_slope_is_started_and_a_constant_state_is_clipped(tmp_path):
    export(2, ROOT / "crosscheck" / "predictive" / "Stirred.java", "--predictive", "--by", "speed", "--track", "oxygen",
           "--out", tmp_path)
    folder = unpack(tmp_path / "StirredPredictiveController.fmu", tmp_path)
    for uptake, taken in [(1.5, 1.5), (-1, 1), (5, 2)]:
        instance = Instance(folder).start(uptake=uptake, moveWeight=0)
        instance.step()
        assert instance.get("speed") == pytest.approx(taken ** (1 / 3), abs=1e-5)
        assert instance.get("converged")
        instance.fmu.freeInstance()
