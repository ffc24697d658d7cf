"""The FMI calling sequence: what is allowed, and the message for what is not."""

import math
from ctypes import byref

import numpy as np
import pytest
from fmpy import fmi2

from harness.product import NAMES

pytestmark = pytest.mark.fmi(2, 3)

HOUR = 3600.0


def running(instance):
    return instance.start()


def terminated(instance):
    instance.start().fmu.terminate()


def set_up(instance, **experiment):
    instance.fmu.setupExperiment(**experiment)
    instance.fmu.enterInitializationMode()


def read_into_nothing(instance):
    fmu = instance.fmu
    if instance.version == 2:
        fmu.fmi2GetReal(fmu.component, None, 1, None)
    else:
        fmu.fmi3GetFloat64(fmu.component, None, 1, None, 1)


def stopping_at_an_hour(instance):
    set_up(instance, startTime=0.0, stopTime=HOUR)
    instance.fmu.exitInitializationMode()


def fresh(instance):
    return instance


@pytest.mark.parametrize(
    ("prepare", "call", "message"),
    [
        (fresh, lambda i: i.step(), "{fmi}DoStep is not allowed before"),
        (fresh, lambda i: set_up(i, tolerance=-1), "tolerance must be a positive number, not -1"),
        (fresh, lambda i: set_up(i, startTime=math.nan), "start time must be a finite"),
        (fresh, lambda i: set_up(i, startTime=2, stopTime=1), "before the start time"),
        (fresh, lambda i: i.set(Ks=0), "Ks must be > 0, not 0"),
        (fresh, lambda i: i.set(S_start=-1), "S_start must be >= 0, not -1"),
        (running, lambda i: (i.set(D=math.nan), i.step()), "D must be a finite number"),
        (running, lambda i: i.set(mumax=math.inf), "mumax must be a finite number"),
        (running, lambda i: i.set(**{"der(S)": 1}), "der(S) cannot be set"),
        (running, lambda i: i.set(S=math.nan), "S must be a finite number"),
        (running, lambda i: (i.step(), i.set(S_start=1)), "S_start is a fixed parameter"),
        (running, lambda i: (i.step(), set_up(i)), "not allowed in a running co-simulation"),
        (running, lambda i: i.fmu.getReal([999]), "unknown value reference 999"),
        (running, lambda i: i.fmu.setInteger([1], [1]), "is the {real} D"),
        pytest.param(running, lambda i: i.fmu.getString([1]), "is the Real D", marks=pytest.mark.fmi(2)),
        pytest.param(running, lambda i: i.fmu.getString([1]), "GetString is not supported", marks=pytest.mark.fmi(3)),
        (running, read_into_nothing, "null pointer"),
        (running, lambda i: i.fmu.doStep(0, -1), "must move time forward"),
        (running, lambda i: i.fmu.doStep(0, math.inf), "must move time forward"),
        (running, lambda i: i.fmu.doStep(5, 1), "begins at t = 5 s, but the FMU is at 0 s"),
        (running, lambda i: i.fmu.getRealOutputDerivatives([3], [1]), "maxOutputDerivativeOrder"),
        (running, lambda i: (i.set(D=-10), i.step(1000 * HOUR)), "the solver failed on "),
        (running, lambda i: (i.set(D=1e308, Sin=1e308), i.step()), "the solver failed on S"),
        (stopping_at_an_hour, lambda i: i.step(HOUR + 1), "after the stop time 3600 s"),
        (terminated, lambda i: i.step(), "after {fmi}Terminate"),
    ],
)
def test_a_wrong_call_is_an_error_that_a_reset_clears(instantiate, version, prepare, call, message):
    instance = instantiate("HydrogenReactor")
    prepare(instance)
    with instance.refuses(message.format(fmi=f"fmi{version}", real="Real" if version == 2 else "Float64")):
        call(instance)
    assert np.isfinite(instance.read_outputs()).all()
    with instance.refuses("after an error"):
        instance.step()
    instance.fmu.reset()
    instance.start().step(250 * HOUR)
    assert instance.get("H2") == pytest.approx(2921.1, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "values", "message"),
    [
        ("WheyDigester", {"pH_opt": 10}, "pH_opt must lie between"),
        ("WheyKalmanFilter", {"T_opt": 15}, "T_opt must lie in the upper half"),
        ("UncertaintyObserver", {"K1": 0.14}, "Riccati condition"),
        ("PiController", {"Dmin": 2}, "Dmin must not exceed Dmax"),
    ],
)
def test_rules_among_parameters_hold_at_the_start_and_after_tuning(instantiate, name, values, message):
    early, late = instantiate(name), instantiate(name).start()
    with early.refuses(message):
        early.start(**values)
    late.set(**values)
    with late.refuses(message):
        late.step()


def test_an_output_that_has_no_value_is_an_error(instantiate):
    instance = instantiate("WheyDosedDigester")
    with instance.refuses("pH is not finite"):
        instance.start(Z_start=1e6)


def test_a_sample_that_overflows_is_an_error_and_keeps_the_outputs(instantiate):
    controller = instantiate("PiController").start(tOn=0, y=-1e308, setPoint=1e308)
    with controller.refuses("z is not finite"):
        controller.step()
    assert controller.get("u") == 0.035


def test_a_wrong_guid_is_refused(instantiate, version):
    instance = instantiate("HydrogenReactor")
    fmu = instance.fmu
    if version == 2:
        other = fmu.fmi2Instantiate(b"other", fmi2.fmi2CoSimulation, b"{0}", None, byref(instance.callbacks), 0, 0)
    else:
        other = fmu.fmi3InstantiateModelExchange(b"other", b"{0}", None, False, False, None, fmu.logMessage)
    assert other is None
    assert ("wrong GUID" if version == 2 else "wrong instantiation token") in instance.log[-1]


def test_an_input_out_of_range_is_taken_with_one_warning(instantiate):
    instance = instantiate("HydrogenReactor").start()
    for _ in range(3):
        instance.set(D=-0.01)
        instance.step()
    assert instance.log == ["D should be >= 0, but is -0.01"]


def test_each_interface_refuses_the_other(instantiate, version):
    exchange, cosimulation = instantiate("HydrogenReactor", model_exchange=True), instantiate("HydrogenReactor")
    exchange.start()
    with exchange.refuses("takes 4 values, not 3"):
        exchange.fmu.getDerivatives((fmi2.fmi2Real * 3)(), 3)
    cosimulation.start()
    function = getattr(cosimulation.fmu.dll, f"fmi{version}EnterContinuousTimeMode")
    assert function(fmi2.fmi2Component(cosimulation.fmu.component)) == fmi2.fmi2Error


@pytest.mark.parametrize("name", NAMES)
def test_the_binary_has_the_start_values_of_the_description_and_reset_restores_them(instantiate, name):
    instance = instantiate(name)
    starts = {
        variable.name: float({"true": 1, "false": 0}.get(variable.start, variable.start))
        for variable in instance.variables.values()
        if variable.start is not None
    }
    untouched = instance.save()
    assert {each: instance.get(each) for each in starts} == starts
    instance.start(**{each: 0 for each in starts if instance.variables[each].causality == "input"}).step(count=20)
    instance.fmu.reset()
    assert instance.save() == untouched


@pytest.mark.parametrize("name", NAMES)
def test_the_start_time_does_not_matter_and_reading_advances_nothing(instantiate, name):
    quiet, read_often = instantiate(name).start(0), instantiate(name).start(-123456.5)
    for n in range(1200):
        size = quiet.step_size * (0.5, 1, 2.25)[n % 3]
        quiet.step(size)
        read_often.step(size)
        if n % 50 == 0:
            assert read_often.read_outputs() == read_often.read_outputs()
    assert quiet.read_outputs() == read_often.read_outputs()


def test_start_values_follow_the_latest_set_during_initialization(instantiate):
    instance = instantiate("OneStageDigester")
    instance.fmu.setupExperiment()
    instance.fmu.enterInitializationMode()
    before = instance.get("Q")
    instance.set(X_start=2 * instance.get("X"))
    assert instance.get("Q") == pytest.approx(2 * before)
    gas, start = (instance.variables[name].valueReference for name in ("Q", "X_start"))
    assert instance.fmu.getDirectionalDerivative([gas], [start], [1]) == pytest.approx([before / 1.078071])


@pytest.mark.parametrize("name", NAMES)
def test_directional_derivatives_match_differences_and_the_declared_dependencies(instantiate, name):
    instance = instantiate(name, model_exchange=True).start()
    description = instance.description
    states = [unknown.variable.derivative for unknown in description.derivatives]
    inputs = [each for each in instance.variables.values() if each.causality == "input" and each.type == "Real"]
    unknowns = [each for each in description.outputs + description.derivatives if each.variable.type == "Real"]
    wanted = [unknown.variable.valueReference for unknown in unknowns]
    nominals = np.array([float(known.nominal) for known in states + inputs])
    # Away from the start, where many terms vanish and some inputs sit on a kink.
    point = np.array([instance.get(known.name) for known in states + inputs]) + 0.01 * nominals

    def values_at(where):
        instance.fmu.setContinuousStates((fmi2.fmi2Real * len(states))(*where[: len(states)]), len(states))
        instance.set(**{known.name: value for known, value in zip(inputs, where[len(states) :], strict=True)})
        return np.array(instance.fmu.getReal(wanted))

    # ADM1's rates are small differences of large terms, whose rounding would swamp the shorter step.
    share = 1e-5 if name == "Adm1Digester" else 1e-6
    for known, nominal, direction in zip(states + inputs, nominals, np.eye(len(point)), strict=True):
        step = share * nominal * direction
        difference = (values_at(point + step) - values_at(point - step)) / (2 * share)
        size = np.abs(values_at(point))
        exact = np.array(instance.fmu.getDirectionalDerivative(wanted, [known.valueReference], [nominal]))
        assert (np.abs(exact - difference) <= 1e-5 * np.abs(exact) + 1e-7 * size).all(), known.name
        assert all(known in each.dependencies for each, slope in zip(unknowns, exact, strict=True) if slope != 0)


@pytest.mark.parametrize("name", NAMES)
def test_no_output_declares_feedthrough(instantiate, name):
    """Else masters would see algebraic loops in every control loop."""
    outputs = instantiate(name).description.outputs
    assert [known.name for output in outputs for known in output.dependencies if known.causality == "input"] == []
