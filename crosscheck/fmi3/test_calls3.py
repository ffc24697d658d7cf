"""The calls and variables that only FMI 3 has."""

from ctypes import byref, c_double, c_size_t, c_uint32

import pytest

from harness.instance import Instance

pytestmark = pytest.mark.fmi(3)

ABSENT_TYPES = ["Float32", "Int8", "UInt8", "Int16", "UInt16", "UInt32", "Int64", "UInt64", "String", "Binary"]


@pytest.fixture
def ball(with_events):
    instance = Instance(with_events("Ball"), model_exchange=True).start(7)
    yield instance
    instance.fmu.freeInstance()


def count(instance, function):
    number = c_size_t(99)
    getattr(instance.fmu, function)(instance.fmu.component, byref(number))
    return number.value


def test_the_numbers_of_states_and_indicators_are_those_described(ball):
    assert count(ball, "fmi3GetNumberOfContinuousStates") == len(ball.description.derivatives) == 5
    assert count(ball, "fmi3GetNumberOfEventIndicators") == len(ball.description.eventIndicators) == 4


def test_the_time_and_the_indicators_are_variables(ball):
    assert ball.get("time") == 7
    ball.fmu.updateDiscreteStates()
    ball.fmu.enterContinuousTimeMode()
    ball.fmu.setTime(7.5)
    ball.set(h=0.7)
    indicators = (c_double * 4)()
    ball.fmu.getEventIndicators(indicators, 4)
    assert ball.get("time") == 7.5
    assert [ball.get(each.variable.name) for each in ball.description.eventIndicators] == list(indicators)
    with ball.refuses("the time, which can only be read"):
        ball.set(time=8)


@pytest.mark.parametrize("kind", [*ABSENT_TYPES, "Clock"])
def test_a_type_that_no_variable_has_takes_an_empty_request_only(ball, kind):
    getattr(ball.fmu, f"get{kind}")([])
    getattr(ball.fmu, f"set{kind}")([], [])
    with ball.refuses(f"fmi3Get{kind} is not supported"):
        getattr(ball.fmu, f"get{kind}")([0])


@pytest.mark.parametrize("function", ["fmi3GetFloat64", "fmi3SetFloat64"])
@pytest.mark.parametrize("n_values", [0, 2])
def test_the_number_of_values_must_be_that_of_the_references(ball, function, n_values):
    ball.fmu.updateDiscreteStates()
    references = (c_uint32 * 1)(ball.variables["h"].valueReference)
    with ball.refuses(f"{function} was given {n_values} values for 1 variables"):
        getattr(ball.fmu, function)(ball.fmu.component, references, 1, (c_double * 2)(), n_values)


def test_step_mode_is_for_co_simulation(ball):
    with ball.refuses("fmi3EnterStepMode is not allowed in Model Exchange"):
        ball.fmu.fmi3EnterStepMode(ball.fmu.component)
