"""Predictive controllers against IPOPT's optima, and against the JVM engine."""

from math import inf

import pytest

from harness import omc_import
from harness.predictive import LEVELS, PERIOD, PROBLEMS
from harness.trajectories import deviation, every, read, simulate

LIMIT = 1e-5
# The first D, its cost, and D, S and X after 100 samples: by IPOPT at 1e-10, with 20 Runge-Kutta steps per period.
KNOWN = {
    "Tracking": (0.056484, 0.111554, [0.164821, 1.000000, 4.499622]),
    "Keeping": (0.047366, 0.392280, [0.241445, 1.991044, 4.004460]),
    "Maximizing": (0.208670, -35.83346, [0.265490, 2.500075, 3.749960]),
}


def assert_optimal(problem, outputs, **changes):
    best = problem.optimum(**changes)
    assert outputs["converged"]
    for name in problem.moved:
        assert outputs[name] == pytest.approx(best[name], abs=LIMIT * problem.reactor.nominals[name]), name
    assert outputs["cost"] == pytest.approx(best["cost"], rel=LIMIT, abs=1e-9)


@pytest.mark.parametrize("name", KNOWN)
def test_the_collocation_gives_the_known_optima(name):
    move, cost, _ = KNOWN[name]
    assert PROBLEMS[name].optimum() == pytest.approx({"D": move, "cost": cost}, rel=1e-6, abs=1e-6)


@pytest.mark.fmi(2, 3)
@pytest.mark.parametrize("model_exchange", [False, True], ids=["co-simulation", "Model Exchange"])
@pytest.mark.parametrize("name", KNOWN)
def test_the_known_optima_and_closed_loops(controller, name, model_exchange):
    instance, (move, cost, end) = controller(name, model_exchange=model_exchange).start(), KNOWN[name]
    rows = instance.close_loop(100)
    assert rows[0]["D"] == pytest.approx(move, abs=2e-6)
    assert rows[0]["cost"] == pytest.approx(cost, rel=LIMIT)
    assert [rows[-1][each] for each in ("D", "S", "X")] == pytest.approx(end, rel=LIMIT)
    assert all(row["converged"] for row in rows)
    assert instance.log == []


@pytest.mark.parametrize(("name", "changes"), [
    ("TwoInputs", {}),
    ("TwoInputs", {"S": 0.3, "X": 4.9, "moveWeight": 2}),
    ("Stiff", {}),
    ("Stiff", {"S": 3, "O": 0.0001, "Sin": 12, "penalty": 50}),
    ("Keeping", {"X": 6}),
    ("Maximizing", {"S": 8}),
    ("Cooling", {}),
], ids=["two inputs", "two inputs, starved", "stiff", "stiff, short of oxygen", "biomass over its limit",
        "substrate over its limit", "a model that runs away under the last output"])
def test_the_first_sample_and_a_warm_one_are_optimal(controller, name, changes):
    instance, problem = controller(name).start(**changes), PROBLEMS[name]
    rows = instance.close_loop(4, **{key: value for key, value in changes.items() if key in problem.reactor.starts})
    assert_optimal(problem, rows[0], **changes)
    assert_optimal(problem, rows[3], **changes | rows[2])
    assert instance.log == []


@pytest.mark.parametrize("changes", [
    {"Dmax": 0.15}, {"Dmin": 0.3}, {"Xmax": 3.5}, {"setPoint": 3}, {"Sin": 7}, {"moveWeight": 10}, {"penalty": 1},
], ids=lambda changes: next(iter(changes)))
def test_a_change_between_samples_acts_at_the_next(controller, changes):
    instance, problem = controller("Keeping").start(), PROBLEMS["Keeping"]
    last = instance.close_loop(20)[-1]
    saved, time = instance.save(), instance.time
    unchanged = instance.sample(S=last["S"], X=last["X"])
    instance.restore(saved, time)
    changed = instance.sample(S=last["S"], X=last["X"], **changes)
    assert changed["D"] != pytest.approx(unchanged["D"], abs=1e-4)
    assert_optimal(problem, changed, **last | changes)


@pytest.mark.parametrize(("least", "most"), [(0, 0.23), (0.07, 0.19), (0.1 / 3, 0.7 / 3), (0.17, 0.17)])
def test_limits_are_met_to_the_last_bit(controller, least, most):
    instance, moves = controller("Tracking").start(Dmin=least, Dmax=most), []
    for set_point in (0, 9, 0):
        instance.set(setPoint=set_point)
        moves += [row["D"] for row in instance.close_loop(6)]
    assert (min(moves), max(moves)) == (least, most)
    assert instance.log == []


def test_each_of_two_inputs_keeps_its_own_limits(controller):
    rows = controller("TwoInputs").start(Dmax=0.21, Sinmax=11.3).close_loop(30)
    assert [max(row[name] for row in rows) for name in ("D", "Sin")] == [0.21, 11.3]


def reference(folder, name):
    return read(folder / f"{name}_ref.csv")


@pytest.mark.fmi(2, 3)
@pytest.mark.parametrize("name", LEVELS)
def test_cosimulation_agrees_with_the_engine(controllers, report, tmp_path, name):
    expected = reference(controllers, name)
    assert expected["converged"][1:].all()
    actual = simulate(controllers / f"{name}.fmu", tmp_path, PERIOD / 2, folder=controllers)
    report.check(f"Predictive: {name}", "FMPy, co-simulation", actual, expected, LIMIT)


@pytest.mark.fmi(2, 3)
def test_model_exchange_agrees_with_the_engine(controllers, report, tmp_path):
    actual = simulate(controllers / "Stiff.fmu", tmp_path, PERIOD, "--interface-type", "ModelExchange",
                      folder=controllers)
    expected = every(reference(controllers, "Stiff"), slice(1, None))
    report.check("Predictive: Stiff", "FMPy, Model Exchange", actual, expected, LIMIT)


def test_a_weight_off_by_one_percent_fails(controllers, tmp_path):
    actual = simulate(controllers / "Keeping.fmu", tmp_path, PERIOD, "--start-values", "moveWeight", 0.101,
                      folder=controllers)
    assert 10 * LIMIT < deviation(actual, reference(controllers, "Keeping")) < inf


@pytest.mark.portability
def test_under_omc(controllers, report, tmp_path):
    expected, inputs = reference(controllers, "Stiff"), read(controllers / "Stiff_in.csv")
    actual = omc_import.run(controllers / "Stiff.fmu", tmp_path, expected["time"], {}, inputs)
    report.check("Predictive: Stiff", "OpenModelica", actual, expected, LIMIT)
