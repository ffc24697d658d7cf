"""Calls that break the standard's order or that few importers make, and whose meaning is clear."""

import math

import numpy as np
import pytest
from fmpy import fmi2, simulate_fmu
from fmpy.fmi1 import FMICallException

from harness.instance import Instance, unpack
from harness.product import NAMES, ROOT, export

pytestmark = pytest.mark.fmi(2, 3)

HOUR = 3600.0
BOTH = pytest.mark.parametrize("model_exchange", [False, True])


@pytest.fixture(scope="module")
def spring_folder(tmp_path_factory, version):
    folder = tmp_path_factory.mktemp("spring")
    export(version, ROOT / "crosscheck" / "models" / "Spring.java", "--out", folder)
    return unpack(folder / "Spring.fmu", folder)


@pytest.fixture
def spring(spring_folder):
    instance = Instance(spring_folder, model_exchange=True).start()
    yield instance
    instance.fmu.freeInstance()


def vector(call, n):
    values = (fmi2.fmi2Real * n)()
    call(values, n)
    return list(values)


def set_states(instance, *values):
    instance.fmu.setContinuousStates((fmi2.fmi2Real * len(values))(*values), len(values))


def discarded(call, *arguments):
    with pytest.raises(FMICallException) as failure:
        call(*arguments)
    return failure.value.status == fmi2.fmi2Discard


@BOTH
@pytest.mark.parametrize("name", NAMES)
def test_parameters_after_initialization_give_the_same_start_as_before_it(instantiate, name, model_exchange):
    early, late = (instantiate(name, model_exchange=model_exchange) for _ in range(2))
    # ADM1's shares f_* must add up to 1.
    values = {each.name: 1.01 * float(each.start) for each in early.variables.values()
              if each.causality == "parameter" and each.type == "Real" and not each.name.startswith("f_")}
    early.start(**values)
    late.start().read_outputs()
    late.set(**values)
    names = [name for name in early.variables if model_exchange or not name.startswith("_indicator")]
    assert [late.get(each) for each in names] == [early.get(each) for each in names]


def test_a_fixed_parameter_keeps_its_value_at_any_time(instantiate):
    instance = instantiate("HydrogenReactor").start()
    instance.step()
    before = instance.save()
    instance.set(S_start=4.5, fixedStep=0)
    assert instance.save() == before


def test_rules_wait_for_the_first_event(instantiate):
    mended, broken = (instantiate("PiController", model_exchange=True).start() for _ in range(2))
    for instance in (mended, broken):
        instance.set(Dmin=2)
        instance.read_outputs()
    mended.set(Dmax=3)
    mended.fmu.newDiscreteStates()
    assert mended.get("u") == 2
    with broken.refuses("Dmin must not exceed Dmax"):
        broken.fmu.newDiscreteStates()


def test_a_start_that_was_read_before_its_input_came_is_mended_at_the_first_event(spring):
    handed = vector(spring.fmu.getContinuousStates, 1)
    spring.set(supply=4)
    set_states(spring, *handed)
    spring.restore(spring.save(), 0)
    assert spring.fmu.newDiscreteStates()[3]
    assert (handed, spring.get("x")) == ([1], 4)


@pytest.mark.parametrize("start", [0, 3600, 1.7e9])
def test_the_indicator_crosses_after_the_start_only_until_there_has_been_an_event(instantiate, start):
    for has_event, expected in [(False, [False, True]), (True, [True, True])]:
        instance, signs = instantiate("HydrogenReactor", model_exchange=True).start(start), []
        if has_event:
            instance.fmu.newDiscreteStates()
        for time in (start, start + 1e-4):
            instance.fmu.setTime(time)
            signs.append(vector(instance.fmu.getEventIndicators, 1)[0] > 0)
        assert signs == expected


@pytest.mark.parametrize("calls", range(6))
def test_a_state_is_set_by_its_reference_in_any_phase(instantiate, calls):
    instance = instantiate("HydrogenReactor", model_exchange=True)
    fmu = instance.fmu
    order = [fmu.setupExperiment, fmu.enterInitializationMode, fmu.exitInitializationMode, fmu.newDiscreteStates,
             fmu.enterContinuousTimeMode]
    for call in order[:calls]:
        call()
    instance.set(S=10, X=2, D=0.1)
    instance.restore(instance.save(), 0)
    x, growth = (instance.variables[name].valueReference for name in ("X", "der(X)"))
    assert fmu.getDirectionalDerivative([growth], [x], [1]) == pytest.approx([(0.2 - 0.1) / HOUR])
    for call in order[calls:]:
        call()
    assert instance.get("der(X)") == pytest.approx((0.2 - 0.1) * 2 / HOUR)


def test_of_a_state_and_its_start_parameter_the_later_call_wins(instantiate):
    instance = instantiate("HydrogenReactor")
    instance.set(S_start=1, S=2, X=3, X_start=4)
    instance.start()
    assert (instance.get("S"), instance.get("X")) == (2, 4)


def test_a_state_set_between_steps_continues_like_a_start(instantiate):
    kicked, fresh = instantiate("OneStageDigester").start(), instantiate("OneStageDigester").start(X_start=2, S_start=1)
    kicked.step(count=10)
    kicked.set(X=2, S=1)
    for instance in (kicked, fresh):
        instance.step(count=10)
    assert kicked.read_outputs() == pytest.approx(fresh.read_outputs(), rel=1e-7)


def test_a_trial_point_that_cannot_be_evaluated_is_discarded(spring):
    spring.fmu.newDiscreteStates()
    spring.fmu.enterContinuousTimeMode()
    set_states(spring, -1e-9)
    assert discarded(vector, spring.fmu.getDerivatives, 1)
    assert discarded(spring.get, "der(x)")
    assert discarded(set_states, spring, math.nan)
    assert discarded(vector, spring.fmu.getDerivatives, 1)
    set_states(spring, 0.25)
    assert vector(spring.fmu.getDerivatives, 1) == [-0.05]
    assert len(spring.log) == 1
    assert "der(x) is not finite" in spring.log[0]


def test_an_event_says_that_states_changed_only_if_they_did(spring):
    assert not spring.fmu.newDiscreteStates()[3]
    spring.set(dose=1)
    spring.fmu.setTime(1)
    assert spring.fmu.newDiscreteStates()[3]


def test_an_importer_that_skips_samples_is_told(spring):
    spring.fmu.enterContinuousTimeMode()
    spring.fmu.setTime(5)
    spring.fmu.terminate()
    assert "made no event for the sample at t = 0 s" in spring.log[0]


@pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
def test_another_event_nearby_does_not_bring_a_sample_forward(fmus, interface):
    u = np.array([(0, 1), (21590, 1), (21590, 2), (21595, 2), (21595, 3), (30000, 3)], [("time", float), ("u", float)])
    result = simulate_fmu(fmus["NoisySensor"], fmi_type=interface, input=u, start_values={"variance": 0},
                          stop_time=30000, output_interval=600.0)
    assert result["y"][-1] == 3


@pytest.mark.parametrize("name", NAMES)
def test_every_declared_bound_can_be_set_and_nothing_beyond(instantiate, name):
    instance = instantiate(name)
    for variable in instance.variables.values():
        for bound, outward in [(variable.min, -1), (variable.max, 1)]:
            if bound is None or variable.causality not in ("parameter", "input"):
                continue
            instance.fmu.reset()
            instance.log.clear()
            instance.set(**{variable.name: float(bound)})
            assert (instance.get(variable.name), instance.log) == (float(bound), [])
            if variable.causality == "parameter" and variable.type == "Real":
                with instance.refuses(f"{variable.name} must be"):
                    instance.set(**{variable.name: math.nextafter(float(bound), outward * math.inf)})


@pytest.mark.parametrize("interface", ["CoSimulation", "ModelExchange"])
def test_a_sensor_that_is_out_may_read_nan(fmus, interface):
    u = np.array([(0, np.nan, False), (86400, np.nan, False)], [("time", float), ("Q", float), ("valid", bool)])
    result = simulate_fmu(fmus["TwoStageKalmanFilter"], fmi_type=interface, input=u, stop_time=86400,
                          output_interval=21600.0)
    assert result["S2Hat"][result["time"] >= 86400][0] == pytest.approx(0.094115, abs=1e-6)


@pytest.mark.parametrize(
    ("name", "idle", "missing", "switch"),
    [
        ("TwoStageKalmanFilter", {"valid": False}, "Q", {"valid": True}),
        ("PiController", {"tOn": 1e9}, "y", {"tOn": 0}),
        ("OnOffController", {"tOn": 1e9}, "y", {"tOn": 0}),  # a comparison would hide the NaN
    ],
)
def test_a_missing_input_is_an_error_once_it_is_used(instantiate, name, idle, missing, switch):
    instance, restored = instantiate(name).start(**idle, **{missing: math.nan}), instantiate(name)
    instance.step(count=3)
    restored.restore(instance.save(), instance.time)
    instance.set(**switch, **{missing: 1})
    instance.step()
    restored.set(**switch)
    with restored.refuses(f"{missing} must be a finite number"):
        restored.step()


def test_the_kernels_signal_cannot_be_missing(instantiate):
    instance = instantiate("HurstMonitor").start(y=math.inf)
    with instance.refuses("y must be a finite number"):
        instance.step()


@pytest.mark.parametrize("clock", ["sums", "multiplies"])
def test_a_clock_of_single_precision_runs_on_with_one_sample_a_step(instantiate, clock):
    """The PI controller's integral of a constant error counts the samples."""
    instance = instantiate("PiController").start(samplePeriod=0.01, tOn=0, y=0, setPoint=3600 / 0.01)
    time, step = np.float32(0), np.float32(0.01)
    for n in range(1, 120_001):
        instance.fmu.doStep(float(time), float(step))
        assert round(instance.get("z")) == n
        time = time + step if clock == "sums" else np.float32(n * 0.01)


def test_a_clock_too_coarse_for_its_steps_is_told_and_one_that_stands_still_is_refused(instantiate):
    coarse, stuck = instantiate("HydrogenReactor").start(65536), instantiate("HydrogenReactor").start(2**20)
    coarse.fmu.doStep(65536, 0.01)
    coarse.fmu.doStep(float(np.float32(65536.01)), 0.01)
    assert "too coarse for steps of 0.01 s" in coarse.log[0]
    stuck.fmu.doStep(2**20, 0.01)
    with stuck.refuses("the step begins at"):
        stuck.fmu.doStep(2**20, 0.01)


def test_calls_that_are_left_out_repeated_or_idle_change_nothing(instantiate, version):
    plain, sloppy = instantiate("HydrogenReactor").start(), instantiate("HydrogenReactor")
    assert sloppy.get("S") == 4.5
    sloppy.fmu.enterInitializationMode()
    sloppy.fmu.setupExperiment()
    sloppy.fmu.enterInitializationMode()
    sloppy.fmu.exitInitializationMode()
    sloppy.fmu.exitInitializationMode()
    sloppy.fmu.setDebugLogging(False, ["logEvents"])
    for instance in (plain, sloppy):
        instance.step()
    sloppy.fmu.doStep(sloppy.time, 0)
    if version == 2:
        sloppy.fmu.cancelStep()
        sloppy.fmu.setRealInputDerivatives([1], [1], [0])
    assert (sloppy.save(), sloppy.log) == (plain.save(), [])
    sloppy.fmu.terminate()
    sloppy.fmu.terminate()
    assert sloppy.read_outputs() == plain.read_outputs()


@pytest.mark.fmi(2)
def test_an_input_derivative_gets_a_warning(instantiate):
    instance = instantiate("HydrogenReactor").start()
    instance.fmu.setRealInputDerivatives([1], [1], [2])
    assert "the derivative of D is not used" in instance.log[0]


def test_an_unknown_log_category_gets_a_warning(instantiate):
    instance = instantiate("HydrogenReactor").start()
    instance.fmu.setDebugLogging(True, ["100%s#"])
    assert instance.logged("no log category '100%s#'") in instance.log[0]


def test_terminate_is_taken_after_an_error(instantiate):
    instance = instantiate("HydrogenReactor").start()
    with instance.refuses("Ks must be"):
        instance.set(Ks=-1)
    instance.fmu.terminate()
    assert len(instance.log) == 1
