"""Events and the importer's calls: communication points, inputs, saved states, and importers that make no events."""

import json
import struct
import sys
import zlib
from base64 import b64decode

import casadi
import numpy as np
import pytest
from fmpy import read_model_description
from fmpy.validation import validate_fmu

from harness.hybrid import CASES, HOUR, draw_fill, timed
from harness.instance import Instance
from harness.openmodelica import pointer
from harness.product import ROOT, run
from harness.resume import drive

pytestmark = pytest.mark.fmi(2, 3)

MODELS = sorted({case.model for case in CASES.values()})
RELEASED = json.loads((ROOT / "crosscheck" / "released" / "states-format-1-switches.json").read_text())


@pytest.fixture
def make(with_events):
    instances = []

    def instantiate(name, **options):
        instances.append(Instance(with_events(name), **options))
        return instances[-1]

    yield instantiate
    for instance in instances:
        instance.fmu.freeInstance()


@pytest.mark.parametrize("name", MODELS)
def test_the_description_is_valid(with_events, name):
    assert validate_fmu(str(with_events(name).parent / f"{name}.fmu")) == []


@pytest.mark.parametrize("start", [0, 0.7, 1e6])
@pytest.mark.parametrize("steps", [1, 3, 30, 3000])
def test_an_event_on_a_communication_point_shows_there_and_once(make, steps, start):
    """Summed steps of 0.1 s miss 3 s by rounding. The sample at 3 s belongs to the step that begins there."""
    instance = make("Sequence").start(start)
    instance.step(3 / steps, steps - 1)
    assert instance.get("trace") == 0
    instance.step(3 / steps)
    assert instance.get("trace") == 123
    instance.step(3 / steps, 2)
    assert instance.get("trace") == 12345


def test_boluses_on_communication_points_are_neither_lost_nor_doubled(make):
    instance = make("Timed").start(period=0.1)
    for count in range(1, 1001):
        instance.step(0.1 * HOUR)
        assert instance.get("givenAt") == pytest.approx(0.1 * count, rel=1e-9)
    assert instance.get("drug") == pytest.approx(np.exp(-0.01 * np.arange(1001)).sum(), rel=1e-6)


def test_an_event_at_the_start_shows_after_the_first_step(make):
    instance = make("Sequence").start(u=2)
    assert [instance.get(name) for name in ("starts", "rises", "high")] == [0, 0, 1]
    instance.step(1e-3)
    assert [instance.get(name) for name in ("starts", "rises", "roseAt")] == [1, 1, 0]


def test_an_input_sets_off_an_event_when_the_next_step_begins(make):
    instance = make("Sequence").start()
    for level in (0, 2, 3, 1, 2, 0):
        instance.set(u=level)
        instance.step(0.7)
    assert [instance.get(name) for name in ("rises", "roseAt", "open")] == pytest.approx([2, 2.8, 2.1], rel=1e-12)


def test_an_input_that_is_only_tried_feeds_through_and_leaves_no_trace(make):
    probed, plain = make("Sequence").start(), make("Sequence").start()
    for _ in range(10):
        probed.set(u=2)
        assert [probed.get(name) for name in ("high", "der(open)", "rises")] == [1, 1, 0]
        probed.set(u=0.5)
        probed.step(0.7)
        plain.step(0.7)
    assert probed.save() == plain.save()


def test_an_input_sets_off_an_event_in_model_exchange(make):
    instance = make("Sequence", model_exchange=True).start()
    fmu, indicators = instance.fmu, np.zeros(instance.description.numberOfEventIndicators)

    def signs():
        fmu.getEventIndicators(pointer(indicators), indicators.size)
        return list(indicators > 0)

    fmu.newDiscreteStates()
    fmu.enterContinuousTimeMode()
    fmu.setTime(0.5)
    before = signs()
    instance.set(u=2)
    assert signs() != before
    fmu.enterEventMode()
    fmu.newDiscreteStates()
    assert [instance.get(name) for name in ("rises", "roseAt", "der(open)")] == [1, 0.5, 1]


def test_a_tuned_parameter_moves_the_events_that_are_still_to_come(make):
    timer, tank = make("Timed").start(period=50), make("DrawFill").start()
    for instance in (timer, tank):
        instance.step(10 * HOUR)
    timer.set(period=11)
    tank.set(Vmax=1.2)
    for instance in (timer, tank):
        instance.step(2 * HOUR)
    assert timer.get("givenAt") == pytest.approx(11, rel=1e-9)
    assert [tank.get("drawnAt"), tank.get("V")] == pytest.approx([10, 1 + 2 * 0.047], rel=1e-9)


def test_a_state_that_is_set_past_its_bound_sets_off_the_event(make):
    instance = make("DrawFill").start()
    instance.step(HOUR)
    instance.set(V=3)
    instance.step(HOUR)
    assert [instance.get("drawnAt"), instance.get("V")] == pytest.approx([1, 1.047], rel=1e-9)


@pytest.mark.parametrize("name", CASES)
def test_a_rollback_across_events_repeats_the_run_bit_for_bit(make, name):
    """So do a state that went through its bytes into another instance, and a reset."""
    case = CASES[name]
    first, second, step = make(case.model).start(**case.values), make(case.model), case.times[1]
    first.step(step, 7)
    state, saved, time = first.fmu.getFMUstate(), first.save(), first.time
    first.step(step, 33)
    end = first.save()
    first.fmu.setFMUstate(state)
    first.fmu.freeFMUstate(state)
    first.time = time
    second.restore(saved, time)
    for instance in (first, second):
        instance.step(step, 33)
        assert instance.save() == end
    first.fmu.reset()
    first.start(**case.values).step(step, 40)
    assert first.save() == end


@pytest.mark.parametrize("time", [0, 3])
def test_a_state_saved_at_the_instant_of_an_event_keeps_whether_it_has_acted(make, time):
    first, second = make("Sequence").start(), make("Sequence")
    first.step(1, time)
    second.restore(first.save(), time)
    second.step(5)
    assert [second.get("trace"), second.get("starts")] == [12345, 1]


def test_a_state_saved_in_model_exchange_keeps_the_switches_and_the_next_time_event(make):
    first, second = (make("Timed", model_exchange=True) for _ in range(2))
    announced = first.start(height=0.25).fmu.newDiscreteStates()[-1]
    second.restore(first.save(), 0)
    assert second.fmu.newDiscreteStates()[-1] == announced == pytest.approx(np.arcsin(0.25) * HOUR, rel=1e-9)
    assert second.get("drug") == first.get("drug") == 1


@pytest.mark.parametrize("name", ["DrawFill", "Timed", "Sequence", "Thermostat"])
def test_a_state_resumes_bit_for_bit_in_another_process(make, with_events, tmp_path, name):
    instance, file = make(name).start(50.0, tolerance=1e-7), tmp_path / "saved.state"
    drive(instance, 1, 300)
    file.write_bytes(instance.save())
    run(sys.executable, "-m", "harness.resume", with_events(name), file, repr(instance.time), cwd=ROOT / "crosscheck")
    drive(instance, 2, 400)
    assert file.read_bytes() == instance.save()


@pytest.mark.parametrize("released", RELEASED, ids=lambda released: f"{released['time'] / HOUR} h")
def test_a_released_state_opens_although_its_model_now_has_switches(make, released):
    """One was saved with the pump on and one with it off. Either run goes on to feed 1 L a day."""
    instance, saved = make("Pulse"), zlib.decompress(b64decode(released["state"]))
    assert struct.unpack_from("<Q", saved, 8) == (1,)
    instance.restore(saved, released["time"])
    assert instance.get("der(fed)") * HOUR == pytest.approx(released["pumping"])
    before = instance.get("fed")
    assert before == released["fed"]
    instance.step(240 * HOUR)
    assert instance.get("fed") - before == pytest.approx(10, rel=1e-9)


def test_the_instance_goes_on_from_a_saved_state_after_chatter(make):
    instance = make("Thermostat").start(ideal=True)
    instance.step(2 * HOUR)
    saved = instance.save()
    with instance.refuses("T < 35"):
        instance.step(HOUR)
    instance.restore(saved, 2 * HOUR)
    instance.set(ideal=False)
    instance.step(8 * HOUR)
    assert instance.get("stoppedAt") == pytest.approx(CASES["hysteresis"].expected()["stoppedAt"][-1], rel=1e-6)


def test_fixed_steps_bound_the_events_of_a_step(make):
    """A band of a millionth of a kelvin asks for a million events an hour."""
    instance = make("Thermostat").start(band=1e-6, fixedStep=360)
    with instance.refuses("fixedStep"):
        instance.step(360, 30)


def test_fixed_steps_of_an_hour_still_draw_on_time(make):
    """The volume grows linearly, so only the concentrations feel the length of the steps."""
    instance, expected = make("DrawFill").start(fixedStep=HOUR), draw_fill(np.array([200.0]))
    instance.step(HOUR, 200)
    assert instance.get("drawnAt") == pytest.approx(expected["drawnAt"][0], rel=1e-9)
    assert instance.read_outputs() == pytest.approx([expected[name][0] for name in instance.outputs], rel=1e-4)


def without_events(instance, hours):
    """Euler steps of 0.1 h, with no look at the indicators, the announced time or the FMU's request."""
    fmu, count = instance.start().fmu, instance.description.numberOfContinuousStates
    states, rates = np.zeros(count), np.zeros(count)
    fmu.newDiscreteStates()
    fmu.enterContinuousTimeMode()
    fmu.getContinuousStates(pointer(states), count)
    for time in np.arange(1, 10 * hours) * 360.0:
        fmu.getDerivatives(pointer(rates), count)
        states += 360 * rates
        fmu.setTime(time)
        fmu.setContinuousStates(pointer(states), count)
        fmu.completedIntegratorStep()
    return instance


@pytest.mark.parametrize(("name", "hours", "event"), [("DrawFill", 23, "draw"), ("Timed", 9, "bolus")])
def test_an_importer_that_makes_no_events_is_told(make, name, hours, event):
    (warning,) = without_events(make(name, model_exchange=True), hours).log
    assert event in warning
    assert "no event" in warning


def test_an_importer_that_makes_no_events_still_gets_the_switches(make):
    """To within one of its own steps."""
    assert without_events(make("Pulse", model_exchange=True), 14).get("fed") == pytest.approx(1, abs=0.101)


def test_model_exchange_announces_timed_switches_and_has_indicators_for_the_others(make, with_events):
    instance, announced = make("Pulse", model_exchange=True).start(100.0), []
    for _ in range(4):
        announced.append(instance.fmu.newDiscreteStates()[-1])
        instance.fmu.enterContinuousTimeMode()
        instance.fmu.setTime(announced[-1])
        instance.fmu.setContinuousStates(pointer(np.array([(announced[-1] - 100) / HOUR, 0])), 2)
        instance.fmu.enterEventMode()
    assert (np.array(announced) - 100) / HOUR == pytest.approx([12, 13, 24, 36], rel=1e-9)
    assert read_model_description(with_events("TankFarm")).numberOfEventIndicators > 100


def test_casadi_gets_the_rates_of_the_side_that_it_asks_about(with_events):
    """It makes no events, so a switch must follow the states that it sets."""
    model = casadi.DaeBuilder("m", str(with_events("Drain")))
    rates = model.create("rates", ["x"], ["ode"])
    assert rates([1, 4, 5, 0]).full().ravel() * HOUR == pytest.approx([-0.3, -1.8, -1, 2])
    assert rates([-1, -4, 0.5, 0]).full().ravel() * HOUR == pytest.approx([0, 0, -0.1, 0])


def test_casadi_integrates_switches_in_rates(with_events):
    model = casadi.DaeBuilder("m", str(with_events("Drain")))
    x = casadi.MX.sym("x", model.nx())
    equations = {"x": x, "ode": model.create("rates", ["x"], ["ode"])(x)}
    end = casadi.integrator("run", "cvodes", equations, 0, 5 * HOUR, {"reltol": 1e-10, "abstol": 1e-12})
    states = end(x0=model.get(model.x()))["xf"].full().ravel()
    assert states[[0, 1, 3]] == pytest.approx([0, 0, CASES["guards"].expected()["spilled"][-1]], abs=1e-6)


def test_a_rate_that_reads_the_time_keeps_the_order_of_the_implicit_method(make):
    """Without the derivative by the time, a Rosenbrock method falls to order 1."""
    errors = []
    for hours in (0.1, 0.05):
        instance = make("Timed").start(fixedStep=hours * HOUR, height=2, period=1000)
        instance.step(10 * HOUR)
        errors.append(abs(instance.get("follower") - timed(np.array([10.0]))["follower"][0]))
    assert np.log2(errors[0] / errors[1]) > 4.5
