"""The Kalman kernel in the FMU: against its Java twin, against itself with readings on time, and at its limits."""

import math
import re

import numpy as np
import pytest
from fmpy import platform

from harness.filters import DELAYS, PLANTS, feed
from harness.instance import Instance, unpack
from harness.openmodelica import Replay
from harness.product import ROOT, biofmu, fmpy
from harness.trajectories import deviation, every, read, simulate
from test_components import LIMIT

DIGESTER, FED_BATCH, ADM1 = "LateDigesterFilter", "LateFedBatchFilter", "LateAdm1Filter"
PERIOD = PLANTS[DIGESTER].period


@pytest.fixture
def make(filters):
    instances = []

    def instantiate(name, **options):
        instances.append(Instance(filters / name, **options))
        return instances[-1]

    yield instantiate
    for instance in instances:
        instance.fmu.freeInstance()


def reference(filters, name):
    return read(filters / f"{name}_ref.csv")


def covariance(instance):
    states = [name.removesuffix("Prior") for name in instance.variables if re.fullmatch(r"\w+Prior", name)]
    return np.array([[instance.get(f"P_{states[min(i, j)]}_{states[max(i, j)]}") for j in range(len(states))]
                     for i in range(len(states))])


def belief(instance):
    return {name: instance.get(name) for name in instance.outputs if name.endswith(("Hat", "Std", "Low", "High"))}


@pytest.mark.parametrize("name", PLANTS)
def test_validate_reports_nothing(filters, name):
    assert fmpy("validate", filters / f"{name}.fmu").stdout.strip() == "No problems found."


@pytest.mark.parametrize("parts", [1, 3])
@pytest.mark.parametrize("name", PLANTS)
def test_cosimulation(filters, make, report, name, parts):
    """Innovations and biases are small differences that pass through 0, so they need a tighter tolerance."""
    instance = make(name).start(0, 1e-10)
    actual = feed(instance, PLANTS[name].samples(), parts)
    assert not instance.log
    report.check(name, f"FMPy, {parts} steps a sample", actual, reference(filters, name), LIMIT)


@pytest.mark.parametrize(("name", "fixed_steps", "limit"), [
    (DIGESTER, 0, 1e-4), (FED_BATCH, 0, 3e-4), (ADM1, 0, 1e-3),
    (DIGESTER, 64, LIMIT), (FED_BATCH, 64, LIMIT), (ADM1, 64, 1e-3),
])
def test_the_default_tolerance_and_fixed_steps(filters, make, name, fixed_steps, limit):
    """These are coarser, as docs/fmus.md says."""
    instance = make(name).start(fixedStep=fixed_steps and PLANTS[name].period / fixed_steps)
    assert deviation(feed(instance, PLANTS[name].samples()), reference(filters, name)) < limit


@pytest.mark.parametrize("name", PLANTS)
def test_model_exchange(filters, report, tmp_path, name):
    tolerance = 1e-10 if name == ADM1 else 1e-12  # CVode runs out of steps on ADM1 at 1e-12
    actual = simulate(filters / f"{name}.fmu", tmp_path, PLANTS[name].period, "--interface-type", "ModelExchange",
                      "--solver", "CVode", "--relative-tolerance", tolerance, folder=filters)
    report.check(name, "FMPy, Model Exchange", actual, every(reference(filters, name), slice(1, None)), LIMIT)


@pytest.mark.parametrize("name", [DIGESTER, FED_BATCH])
def test_openmodelicas_calls(filters, report, name):
    expected = reference(filters, name)
    actual = Replay(filters / name, read(filters / f"{name}_in.csv")).run(expected["time"], {}, late_inputs=True)
    report.check(name, "OpenModelica's calls, replayed", actual, expected, LIMIT)


@pytest.mark.parametrize("name", PLANTS)
def test_late_readings_end_as_those_on_time(make, name):
    late, on_time = make(name).start(), make(name).start()
    runs = feed(late, PLANTS[name].samples()), feed(on_time, PLANTS[name].samples(late=False))
    estimate = f"{PLANTS[name].analysed}Hat"
    assert np.abs(runs[0][estimate] / runs[1][estimate] - 1).max() > 1e-3, "they differ while a reading is on its way"
    assert belief(late) == pytest.approx(belief(on_time), rel=1e-6, abs=1e-12)


def test_a_replay_uses_the_parameters_of_its_own_time(make):
    late, on_time = make(DIGESTER).start(), make(DIGESTER).start()
    for instance, is_late in ((late, True), (on_time, False)):
        rows = PLANTS[DIGESTER].samples(late=is_late)[:10]
        rows[4] |= {"Q_X2": 100 * instance.get("Q_X2"), "kS2": 1.5 * instance.get("kS2")}
        feed(instance, rows)
    assert belief(late) == pytest.approx(belief(on_time), rel=1e-6)


def test_two_readings_of_one_sample_count_as_their_mean_with_half_the_variance(make):
    twice, once = make(DIGESTER).start(valid_Q=False), make(DIGESTER).start(valid_Q=False)
    feed(twice, [{"S2": 0.2}, {"S2": 0.8, "age_S2": PERIOD}])
    feed(once, [{"S2": 0.4, "R_S2": once.get("R_S2") / 2}, {"valid_S2": False, "R_S2": once.get("R_S2")}])
    assert belief(twice) == pytest.approx(belief(once), rel=1e-6)


@pytest.mark.parametrize(("reading", "before", "message"), [
    ({"age_S2": (max(DELAYS) + 3) * PERIOD}, 20, "older than the history"),
    ({"age_S2": 1e300}, 20, "before the start"),
    ({"age_S2": 3 * PERIOD}, 2, "before the start"),
    ({"age_S2": -PERIOD}, 2, "negative or no number"),
    ({"age_S2": math.nan}, 2, "negative or no number"),
    ({"S2": 0.0}, 2, "log scale"),
])
def test_an_unusable_reading_is_left_out_with_a_warning(make, reading, before, message):
    given, spared = (make(DIGESTER).start(Q=0.3, valid_S2=False) for _ in range(2))
    feed(given, [{}] * before + [{"S2": 0.3, "valid_S2": True} | reading])
    feed(spared, [{}] * (before + 1))
    assert "S2" in given.log[-1]
    assert message in given.log[-1]
    assert given.read_outputs() == spared.read_outputs()


def test_a_reading_that_is_no_number_is_an_error_only_while_it_counts(make):
    instance = make(DIGESTER).start(S2=math.nan, age_S2=math.nan, valid_S2=False)
    instance.step(PERIOD)
    assert not instance.log
    instance.set(valid_S2=True, age_S2=PERIOD)
    with instance.refuses("S2 must be a finite number"):
        instance.step(PERIOD)


@pytest.mark.parametrize("name", PLANTS)
def test_a_state_saved_amid_late_readings_resumes_bit_for_bit(make, name):
    rows, period = PLANTS[name].samples(), PLANTS[name].period
    first, second = make(name).start(), make(name)
    feed(first, rows[:15])
    first.step(period / 2)
    snapshot, time = first.fmu.getFMUstate(), first.time
    second.restore(first.save(), time)
    feed(first, rows[16:30])
    feed(second, rows[16:30])
    assert first.save() == second.save()
    first.fmu.setFMUstate(snapshot)
    first.fmu.freeFMUstate(snapshot)
    first.time = time
    feed(first, rows[16:30])
    assert first.save() == second.save()


def test_a_parameter_set_at_an_event_does_not_act_on_the_time_before(make):
    def variance(**values):
        instance = make(DIGESTER, model_exchange=True).start(valid=False)
        instance.fmu.newDiscreteStates()
        instance.fmu.enterContinuousTimeMode()
        instance.fmu.setTime(PERIOD)
        instance.fmu.enterEventMode()
        instance.set(**values)
        instance.fmu.newDiscreteStates()
        return instance.get("P_X2_X2")

    assert variance(Q_X2=1) == variance()


@pytest.mark.parametrize("noise", [1e-3, 1e-14])
def test_the_covariance_is_positive_definite_after_a_million_samples(instantiate, noise):
    instance = instantiate("TwoStageKalmanFilter").start(samplePeriod=60, R_Q=noise, Q=0.3, D1=0.1, D2=0.01, S2in=25)
    for _ in range(20):
        instance.step(50_000 * 60)
        p = covariance(instance)
        assert np.linalg.eigvalsh(p / np.sqrt(np.outer(p.diagonal(), p.diagonal()))).min() > 0


@pytest.mark.portability
def test_a_filter_of_145_states(tmp_path):
    biofmu("export", ROOT / "examples" / "Bsm1.java", "--observer", "kalman", "--measure", "SNH5,SO5", "--platform",
           platform, "--out", tmp_path)
    (fmu,) = tmp_path.glob("*.fmu")
    instance = Instance(unpack(fmu, tmp_path)).start(SNH5=4, SO5=1)
    assert instance.description.numberOfContinuousStates == 145
    before = instance.get("SNH5Std")
    instance.step(count=3)
    assert instance.get("SNH5Hat") == pytest.approx(4, rel=0.1)
    assert 0 < instance.get("SNH5Std") < before / 5
    p = covariance(instance)
    assert np.linalg.eigvalsh(p / np.sqrt(np.outer(p.diagonal(), p.diagonal()))).min() > 0
    instance.fmu.freeInstance()


def test_the_noise_off_by_one_percent_fails(filters, make):
    instance = make(DIGESTER)
    actual = feed(instance.start(R_S2=1.01 * instance.get("R_S2")), PLANTS[DIGESTER].samples())
    assert deviation(actual, reference(filters, DIGESTER)) > 10 * LIMIT
