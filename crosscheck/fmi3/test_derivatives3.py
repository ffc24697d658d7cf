"""FMI 3 derivatives: adjoint against directional against differences, also by parameters and by the time."""

import numpy as np
import pytest

from harness.instance import Instance

pytestmark = pytest.mark.fmi(3)


def references(instance, names):
    return [instance.variables[name].valueReference for name in names]


def reals(instance, *causalities):
    return [name for name, variable in instance.variables.items()
            if variable.type == "Real" and variable.causality in causalities and name != "fixedStep"]


def states(instance):
    return [unknown.variable.derivative.name for unknown in instance.description.derivatives]


def unknowns(instance):
    description = instance.description
    listed = [unknown.variable for unknown in description.derivatives + description.outputs]
    return [variable.name for variable in listed if variable.type == "Real"]


def adjoint_of(instance, rows, columns, seeds):
    """Left to itself, FMPy makes room for one result for each unknown, where the standard has one for each known."""
    return instance.fmu.getAdjointDerivative(rows, columns, seeds, nSensitivity=len(columns))


def jacobians(instance, rows, columns):
    """By directional and by adjoint derivatives."""
    rows, columns = references(instance, rows), references(instance, columns)
    return (np.array([instance.fmu.getDirectionalDerivative(rows, [column], [1.0]) for column in columns]).T,
            np.array([adjoint_of(instance, [row], columns, [1.0]) for row in rows]))


def differences(instance, rows, name, step):
    def at(value):
        if name == "time":
            instance.fmu.setTime(value)
        else:
            instance.set(**{name: value})
        return np.array(instance.fmu.getReal(references(instance, rows)))

    middle = instance.get(name)
    slopes = (at(middle + step) - at(middle - step)) / (2 * step)
    at(middle)
    return slopes


def assert_all_agree(instance, rows, columns):
    """The error counts against the largest change that a relative change of any known makes in the row."""
    directional, adjoint = jacobians(instance, rows, columns)
    assert np.array_equal(directional, adjoint)
    sizes = np.array([abs(instance.get(name)) for name in columns])
    steps = 1e-6 * sizes
    expected = np.array([differences(instance, rows, *each) for each in zip(columns, steps, strict=True)]).T
    scales = np.abs(expected * sizes).max(axis=1, keepdims=True)
    assert scales.any()
    assert np.all(np.abs(directional - expected) * sizes <= 1e-5 * scales)

    random = np.random.default_rng(1)
    left, right = random.normal(size=len(rows)), random.normal(size=len(columns))
    pair = references(instance, rows), references(instance, columns)
    for result, matrix, seeds in ((adjoint_of(instance, *pair, list(left)), directional.T, left),
                                  (instance.fmu.getDirectionalDerivative(*pair, list(right)), directional, right)):
        assert np.all(np.abs(result - matrix @ seeds) <= 1e-10 * (np.abs(matrix) @ np.abs(seeds)))


def movable(instance, names):
    """Those that can move both ways within their ranges."""
    def is_inside(variable, value):
        return value != 0 and float(variable.min or "-inf") < value < float(variable.max or "inf")

    return [name for name in names if is_inside(instance.variables[name], instance.get(name))]


def running(folder, time, **values):
    instance = Instance(folder, model_exchange=True).start(**values)
    instance.fmu.newDiscreteStates()
    instance.fmu.setTime(time)
    instance.fmu.newDiscreteStates()
    instance.fmu.enterContinuousTimeMode()
    return instance


@pytest.mark.parametrize("name", ["WheyDigester", "CadmiumReactor", "Adm1Digester"])
def test_by_states_inputs_and_tunable_parameters(unpacked, name):
    instance = running(unpacked(name), 0)
    tunable = [each for each in reals(instance, "parameter") if instance.variables[each].variability == "tunable"]
    assert len(tunable) > 5
    columns = movable(instance, states(instance) + reals(instance, "input") + tunable)
    assert_all_agree(instance, unknowns(instance), columns)


@pytest.mark.parametrize("name", ["WheyDosedDigester", "TwoStageKalmanFilter"])
@pytest.mark.parametrize("event_mode", [False, True])
def test_in_a_running_co_simulation(instantiate, name, event_mode):
    """This is the interface that declares adjoint derivatives."""
    instance = instantiate(name, eventModeUsed=event_mode).start()
    instance.step(count=3)
    if event_mode:
        instance.fmu.enterEventMode()
        instance.fmu.updateDiscreteStates()
    tunable = [each for each in reals(instance, "parameter") if instance.variables[each].variability == "tunable"]
    columns = movable(instance, states(instance) + reals(instance, "input") + tunable)
    assert_all_agree(instance, unknowns(instance), columns)


@pytest.mark.parametrize("model_exchange", [False, True])
def test_in_initialization_parameters_act_through_the_start_values(unpacked, model_exchange):
    instance = Instance(unpacked("TwoStageDigester"), model_exchange=model_exchange)
    instance.fmu.enterInitializationMode()
    columns = movable(instance, reals(instance, "parameter", "input"))
    assert jacobians(instance, states(instance), columns)[1].any()
    assert_all_agree(instance, unknowns(instance), columns)


def test_by_the_time_in_seconds(with_events):
    timed = running(with_events("Timed"), 5000)
    assert_all_agree(timed, ["der(follower)", "der(sawtooth)", "time"], ["time", "omega", "follower"])
    assert jacobians(timed, ["der(sawtooth)"], ["time"])[1] == pytest.approx(1 / 24 / 3600**2, rel=1e-12)


@pytest.mark.parametrize("height", [0.3, 0.8])
def test_of_the_event_indicators(with_events, height):
    ball = running(with_events("Ball"), 1, h_start=height)
    ball.set(x=0.4)
    indicators = [unknown.variable.name for unknown in ball.description.eventIndicators]
    assert np.count_nonzero(jacobians(ball, indicators, ["h", "mark"])[0]) == 3
    assert_all_agree(ball, indicators, ["h", "x", "mark", "crest", "time"])


def test_of_the_indicator_that_watches_the_cultures(unpacked):
    digester = running(unpacked("OneStageDigester"), 0)
    digester.set(X=1e-6)
    assert_all_agree(digester, ["_indicator0"], ["X", "S"])


def test_a_sum_that_overflows_is_refused(with_events):
    ball = Instance(with_events("Ball")).start(drag=1e3)
    with ball.refuses("the derivative by x is not finite"):
        adjoint_of(ball, references(ball, ["der(x)"]), references(ball, ["x"]), [1e308])


def test_what_has_no_derivative_is_refused(with_events):
    for rows, columns, seed, cause in ((["der(h)"], ["der(x)"], 1, "cannot differentiate by der(x)"),
                                       (["der(h)"], ["_indicator1"], 1, "cannot differentiate by an event indicator"),
                                       (["passes"], ["h"], 1, "Int32 passes"),
                                       (["der(h)"], ["v"], np.nan, "the seed of der(h) is not finite")):
        ball = running(with_events("Ball"), 0)
        with ball.refuses(cause):
            adjoint_of(ball, references(ball, rows), references(ball, columns), [seed])
