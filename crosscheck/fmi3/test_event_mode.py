"""Event mode and early return in an FMI 3 co-simulation: a master meets samples and events at their instants."""

import math
from itertools import product
from pathlib import Path

import numpy as np
import pytest
from fmpy import simulate_fmu

from harness.filters import PLANTS, feed
from harness.importers import MODELS
from harness.instance import Instance, unpack
from harness.product import export

pytestmark = pytest.mark.fmi(3)

HOUR = 3600
REGULATING = {"y": 0.3, "setPoint": 0.3, "bias": 0.02, "tOn": 0}
MODES = pytest.mark.parametrize(("events", "early"), list(product([False, True], repeat=2)))


class Master(Instance):
    """Makes an event wherever the FMU asks for one, and notes its time."""

    def __init__(self, folder, *, events=True, early=True):
        super().__init__(folder, eventModeUsed=events, earlyReturnAllowed=early)
        self.events, self.early, self.met, self.next_time = events, early, [], None

    def begin(self, time=0.0, **values):
        self.start(time, **values)
        if self.events:
            self.update()
        return self

    def update(self):
        again, ends, _, _, is_known, time = self.fmu.updateDiscreteStates()
        assert not again
        assert not ends
        self.next_time = time if is_known else None
        self.fmu.enterStepMode()

    def meet(self, **inputs):
        self.fmu.enterEventMode()
        self.set(**inputs)
        self.update()
        self.met.append(self.time)

    def towards(self, end):
        """One step. Says whether it ended at an event."""
        needs_event, ends, is_early, reached = self.fmu.doStep(self.time, end - self.time)
        assert not ends
        assert self.events or not needs_event
        if is_early:
            assert self.early
            assert needs_event
            assert self.time <= reached < end
        else:
            assert reached == pytest.approx(end, rel=1e-15)
        assert self.get("time") == reached
        self.time = reached if is_early else end
        return needs_event

    def run(self, end):
        while self.time < end:
            if self.towards(end):
                self.meet()
        return self


def exported(once, version, model):
    def write(out):
        export(version, model, "--out", out)
        unpack(out / f"{model.stem}.fmu", out)

    return once(f"{model.stem}{version}", write) / model.stem


def ball_events(end):
    """The ball leaves the ground at 2 m/s, falls at 2 m/s2, keeps 0.9 of its speed, and passes a mark at 0.5 m."""
    times, start, speed = [], 0.0, 2.0
    while start < end:
        above = math.sqrt(max(speed**2 - 2, 0))
        times += [start + (speed + side * above) / 2 for side in (-1, 1) if above] + [start + speed]
        start, speed = start + speed, 0.9 * speed
    return [time for time in times if time < end]


def distinct(times):
    """A bounce is two events: the ball goes below the ground, and is back at once."""
    return [time for time, before in zip(times, [-math.inf, *times], strict=False) if time - before > 1e-6]


@pytest.mark.parametrize(("start", "fixed_step"), [(0, 0), (0, 0.05), (-3, 0), (1e6, 0)])
def test_one_long_step_stops_at_every_state_event(with_events, start, fixed_step):
    ball = Master(with_events("Ball")).begin(start, fixedStep=fixed_step).run(start + 12)
    times = [time - start for time in distinct(ball.met) if time - start > 1e-6]
    assert len(times) == 16
    assert times == pytest.approx(ball_events(12), abs=1e-6, rel=0)


def test_an_event_acts_in_the_update_and_not_before(with_events):
    ball = Master(with_events("Ball")).begin().run(1.9)
    assert ball.towards(100)
    assert ball.time == pytest.approx(2, abs=1e-9)
    assert (ball.get("v"), ball.get("bouncedAt")) == (pytest.approx(-2), 0)
    ball.fmu.enterEventMode()
    assert ball.fmu.updateDiscreteStates()[3], "the states have changed"
    assert (ball.get("v"), ball.get("bouncedAt")) == pytest.approx((1.8, 2))
    assert not ball.fmu.updateDiscreteStates()[3]
    assert ball.get("v") == pytest.approx(1.8)


def test_rates_show_both_sides_of_a_switch(with_events):
    ball = Master(with_events("Ball")).begin().run(0.1)
    assert ball.towards(1)
    assert ball.get("der(above)") == 0
    ball.meet()
    assert ball.get("der(above)") == 1


@pytest.mark.parametrize("early", [False, True])
def test_time_events_are_announced_and_met(with_events, early):
    """Without early return, the master has to step to the announced time itself."""
    timed = Master(with_events("Timed"), early=early).begin(height=2)
    while timed.time < 30 * HOUR:
        announced = timed.next_time
        assert timed.towards(1e3 * HOUR if early else announced)
        assert timed.time == pytest.approx(announced, abs=1e-6, rel=0)
        timed.meet()
    periodic = [7.3 * (k + part) for k in range(5) for part in (0, 0.1, 0.5)][1:]
    expected = sorted([*periodic, 12, 12.01, 24])
    assert timed.met == pytest.approx([HOUR * time for time in expected], abs=1e-6, rel=0)


@MODES
def test_every_mode_gives_the_same_run(with_events, events, early):
    plain = Instance(with_events("DrawFill")).start()
    plain.step(50 * HOUR, 4)
    master = Master(with_events("DrawFill"), events=events, early=early).begin()
    for k in range(1, 5):
        master.run(k * 50 * HOUR)
    for name in ("X", "V", "harvest", "drawnAt"):
        assert master.get(name) == (pytest.approx(plain.get(name), rel=1e-7) if events and early else plain.get(name))
    draws = [k / 0.047 * HOUR for k in range(1, 10)]
    assert master.met == (pytest.approx(draws, abs=1e-6, rel=0) if events and early else [])


@MODES
def test_events_and_a_sample_at_one_instant_keep_their_order(with_events, events, early):
    plain = Instance(with_events("Sequence")).start()
    plain.step(6.5)
    master = Master(with_events("Sequence"), events=events, early=early).begin().run(3).run(6.5)
    assert master.met == ([] if not events else [1, 2, 3, 4, 5, 6] if early else [3])
    assert master.get("trace") == plain.get("trace") > 1000
    assert master.get("starts") == 1


def test_a_master_that_passes_over_the_events_loses_none(with_events):
    for name, end, result in (("Ball", 9, "bouncedAt"), ("Sequence", 6.5, "trace")):
        careful, careless = Master(with_events(name)).begin().run(end), Master(with_events(name)).start()
        while careless.time < end:
            careless.towards(end)
        assert careless.get(result) == pytest.approx(careful.get(result), rel=1e-12)


@pytest.mark.parametrize(("name", "end"), [("Ball", 9), ("Timed", 30 * HOUR), ("Sequence", 6.5)])
def test_reads_derivatives_and_trial_steps_leave_no_trace(with_events, name, end):
    quiet, busy = Master(with_events(name)).begin().run(end), Master(with_events(name)).begin()
    reals = [each.valueReference for each in busy.variables.values() if each.type == "Real"]
    while busy.time < end:
        saved, time = busy.save(), busy.time
        busy.towards(2 * end)
        busy.restore(saved, time)
        needs_event = busy.towards(end)
        busy.fmu.getReal(reals)
        busy.fmu.getDirectionalDerivative(reals, [busy.variables["time"].valueReference], [1.0])
        if needs_event:
            busy.meet()
    assert len(quiet.met) > 5
    assert (busy.met, busy.read_outputs()) == (quiet.met, quiet.read_outputs())


def test_an_input_set_in_step_mode_sets_off_its_event_in_the_next_step(with_events):
    sequence = Master(with_events("Sequence")).begin().run(1.5)
    sequence.set(u=2)
    assert not sequence.towards(1.75)
    assert (sequence.get("rises"), sequence.get("roseAt")) == (1, 1.5)


def test_a_hundred_tanks_stop_at_each_draw(with_events):
    plain = Instance(with_events("TankFarm")).start()
    plain.step(12 * HOUR)
    farm = Master(with_events("TankFarm")).begin()
    while farm.towards(12 * HOUR):
        before = farm.get("draws")
        farm.meet()
        assert farm.get("draws") > before
        assert farm.get("drawnAt") * HOUR == pytest.approx(farm.time, abs=1e-6, rel=0)
    assert farm.get("draws") == plain.get("draws") > 100
    assert farm.get("drawnAt") == pytest.approx(plain.get("drawnAt"), rel=1e-9)


@pytest.mark.parametrize(("name", "values", "end", "cause"), [
    ("Ball", {}, 30, "pile up"), ("Thermostat", {"ideal": 1}, 10 * HOUR, "back and forth"),
    ("Sequence", {"endless": 1}, 10, "again and again")])
def test_endless_events_are_an_error_and_no_endless_loop(with_events, name, values, end, cause):
    master = Master(with_events(name)).begin(**values)
    with master.refuses(cause):
        for _ in range(2000):
            master.towards(end)
            master.meet()


def test_a_state_saved_before_an_event_opens_in_fmi_2(with_events, once):
    ball = Master(with_events("Ball")).begin().run(1.9)
    assert ball.towards(10)
    old = Instance(exported(once, 2, MODELS / "Ball.java"))
    old.restore(ball.save(), ball.time)
    old.step(1)
    assert (old.get("bouncedAt"), old.get("h")) == pytest.approx((2, 0.8))


def test_an_input_set_in_event_mode_sets_off_its_event_there(with_events):
    sequence = Master(with_events("Sequence")).begin().run(1.5)
    sequence.meet(u=2)
    assert (sequence.get("rises"), sequence.get("roseAt")) == (1, 1.5)


@pytest.fixture(scope="module")
def controller(once):
    """Gives the unpacked PiController of a version."""
    return lambda version: exported(once, version, Path("PiController"))


@pytest.mark.parametrize("period", [0.1, 360])
def test_an_input_set_in_event_mode_acts_at_that_sample(controller, period):
    """FMI 2 shows the same value, but only after the step that follows."""
    old = Instance(controller(2)).start(samplePeriod=period, **REGULATING)
    new = Master(controller(3)).begin(samplePeriod=period, **REGULATING)
    seen = set()
    for k in range(1, 40):
        old.step(period)
        assert new.get("u") == old.get("u")
        assert new.next_time == k * period
        assert new.towards(1e3 * period)
        assert new.time == k * period
        assert new.get("u") == old.get("u")
        old.set(y=0.3 + 0.01 * math.sin(k))
        new.meet(y=0.3 + 0.01 * math.sin(k))
        seen.add(new.get("u"))
    assert len(seen) > 10


@pytest.mark.parametrize("early", [False, True])
def test_a_clock_that_sums_its_steps_meets_each_sample_once(controller, early):
    master = Master(controller(3), early=early).begin(samplePeriod=0.3)
    for k in range(1, 3001):
        end = master.time + 0.1
        assert master.towards(end) == (k % 3 == 0)
        assert master.time == end
        if k % 3 == 0:
            master.meet()


def test_a_state_saved_at_a_sample_opens_in_both_versions(controller):
    master = Master(controller(3)).begin(samplePeriod=10, **REGULATING).run(25)
    assert master.towards(100)
    master.fmu.enterEventMode()
    master.set(y=0.29)
    before, held = master.save(), master.get("u")
    master.update()
    assert master.get("u") != held
    for saved, version in product((before, master.save()), (2, 3)):
        other = Instance(controller(version))
        other.restore(saved, 30)
        other.step(5)
        assert other.get("u") == master.get("u")


@pytest.mark.parametrize("updated", [False, True])
def test_a_state_saved_in_event_mode_goes_on_alike(with_events, updated):
    ball = Master(with_events("Ball")).begin().run(1.9)
    assert ball.towards(10)
    ball.fmu.enterEventMode()
    if updated:
        ball.fmu.updateDiscreteStates()
    saved, time = ball.save(), ball.time
    fresh, plain = Master(with_events("Ball")), Instance(with_events("Ball"))
    for other in (fresh, plain):
        other.restore(saved, time)
        assert other.get("v") == pytest.approx(1.8 if updated else -2)
    for master in (ball, fresh):
        master.met.clear()
        master.update()
        master.run(7)
    assert (fresh.met, fresh.save()) == (ball.met, ball.save())
    plain.step(7 - time)
    assert plain.get("bouncedAt") == pytest.approx(ball.get("bouncedAt"), rel=1e-12)


@pytest.mark.parametrize(("name", "fixed_step"), [
    ("LateDigesterFilter", 0), ("LateDigesterFilter", 0.5), ("LateFedBatchFilter", 0)])
def test_a_filter_with_a_history_takes_its_readings_in_event_mode(filters, name, fixed_step):
    """Once in a while, a new instance goes on from a state saved just before the update."""
    period, rows = PLANTS[name].period, PLANTS[name].samples()[:60]
    settings = {"fixedStep": fixed_step * period, **rows[0]}
    expected = feed(Instance(filters / name).start(**settings), rows)
    master = Master(filters / name).begin(**settings)
    for k, row in enumerate(rows[1:], 1):
        while master.towards(1e3 * period) and master.time < k * period:
            master.meet()
        assert master.time == k * period
        if k % 7 == 0:
            saved, master = master.save(), Master(filters / name)
            master.restore(saved, k * period)
        outputs = [expected[output][k] for output in master.outputs]
        assert master.read_outputs() == pytest.approx(outputs, rel=1e-6, abs=1e-9)
        master.meet(**row)


@MODES
def test_fmpy_runs_in_every_mode(with_events, events, early):
    result = simulate_fmu(with_events("Ball"), fmi_type="CoSimulation", stop_time=10, output_interval=5,
                          use_event_mode=events, early_return_allowed=early, output=["bouncedAt"])
    bounces = np.cumsum(2 * 0.9 ** np.arange(6))
    assert result["time"][-1] == 10
    assert result["bouncedAt"][-1] == pytest.approx(bounces[-1], abs=1e-6)
    jumps = result["time"][1:][np.diff(result["bouncedAt"]) > 0]
    assert jumps == pytest.approx(bounces if events and early else [5, 10], abs=1e-6)
