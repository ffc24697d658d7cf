"""Sampled blocks: when they act, and the two algorithms that are not equations from a paper."""

from ctypes import c_double, c_uint

import numpy as np
import pytest
from scipy import stats

from harness.product import NAMES

pytestmark = pytest.mark.fmi(2, 3)

SAMPLED = [name for name in NAMES if name.endswith(("Controller", "Seeker", "Filter", "Sensor", "Monitor"))]


@pytest.mark.parametrize("start", [0.0, 86400.3])
@pytest.mark.parametrize("clock", ["sums", "multiplies"])
@pytest.mark.parametrize("step", [0.1, 1 / 60])
@pytest.mark.fmi(2)
def test_a_million_steps_take_one_sample_each(instantiate, step, clock, start):
    """The PI controller's integral of a constant error counts the samples."""
    instance = instantiate("PiController").start(start, samplePeriod=step, tOn=0, y=0, setPoint=3600 / step)
    do_step, get_real, component = instance.fmu.dll.fmi2DoStep, instance.fmu.dll.fmi2GetReal, instance.fmu.component
    reference, count = (c_uint * 1)(instance.variables["z"].valueReference), (c_double * 1)()
    time = start
    for n in range(1, 1_000_001):
        do_step(component, time, step, True)
        get_real(component, reference, 1, count)
        assert abs(count[0] - n) < 0.01
        time = time + step if clock == "sums" else start + n * step


@pytest.mark.parametrize("name", SAMPLED)
def test_finer_and_coarser_steps_change_nothing(instantiate, name):
    settings = {"HurstMonitor": {"window": 4700, "hop": 100}}.get(name, {})
    runs = {parts: instantiate(name).start(**settings) for parts in (10, 70, 1)}
    first = runs[10]
    inputs = [each for each in first.variables.values() if each.causality == "input" and each.type == "Real"]
    random = np.random.default_rng(1)
    for _ in range(500 if settings else 130):
        values = {each.name: float(each.start) * random.uniform(0.9, 1.1) for each in inputs}
        for parts, instance in runs.items():
            instance.set(**values)
            instance.step(10 * first.step_size / parts, parts)
        for instance in runs.values():
            # A Kalman filter integrates between its samples, so it agrees to the solver's accuracy; the rest exactly.
            margin = {"rel": 1e-5, "abs": 1e-9} if name.endswith("Filter") else {"rel": 0, "abs": 0}
            assert instance.read_outputs() == pytest.approx(first.read_outputs(), **margin)


def test_a_sample_uses_the_inputs_just_set_and_the_output_holds(instantiate):
    instance = instantiate("NoisySensor").start(100, samplePeriod=10, variance=0, u=1)
    seen = []
    for value in (2, 3, 4, 5, 6):
        instance.set(u=value)
        seen.append(instance.get("y"))
        instance.step(5)
        seen.append(instance.get("y"))
    assert seen == [1, 2, 2, 2, 2, 4, 4, 4, 4, 6]


def test_the_switch_on_time_counts_from_the_start_time(instantiate):
    instance = instantiate("PiController").start(1e6, samplePeriod=1, tOn=5, y=0)
    instance.step(1, 5)
    assert instance.get("u") == 0.035
    instance.step(1)
    assert instance.get("u") == 0.51 * 0.5


def noise(instantiate, seed, count):
    instance = instantiate("NoisySensor").start(seed=seed, variance=4)
    return np.array([instance.step() or instance.get("y") for _ in range(count)])


@pytest.mark.fmi(2)
def test_the_noise_is_white_and_gaussian(instantiate):
    values, neighbour = noise(instantiate, 1, 20_000), noise(instantiate, 2, 20_000)
    assert stats.kstest(values, stats.norm(scale=2).cdf).pvalue > 0.01
    assert abs(np.corrcoef(values[1:], values[:-1])[0, 1]) < 0.025
    assert abs(np.corrcoef(values, neighbour)[0, 1]) < 0.025


@pytest.mark.fmi(2)
def test_the_first_draws_of_neighbouring_seeds_are_unrelated(instantiate):
    first = np.array([noise(instantiate, seed, 1)[0] for seed in range(400)])
    assert stats.kstest(first, stats.norm(scale=2).cdf).pvalue > 0.01
    assert abs(np.corrcoef(first[1:], first[:-1])[0, 1]) < 0.15


@pytest.mark.fmi(2)
def test_the_monitor_gives_an_independent_programs_exponents_on_a_known_series(instantiate):
    plain, corrected = instantiate("HurstMonitor").start(), instantiate("HurstMonitor").start(anisLloyd=True)
    word = 1
    for _ in range(21600):
        assert not plain.get("ready")
        word = 48271 * word % 2147483647
        for instance in (plain, corrected):
            instance.set(y=word / 2147483647)
            instance.step()
    assert plain.read_outputs() == pytest.approx([0.578633, 0.521666, 0.464789, 1], abs=1e-6)
    # The correction shifts each region by a constant, which that program's results on the whole series give.
    shifts = np.array([0.498241, 0.493644, 0.503144, 0]) - [0.575948, 0.519867, 0.513180, 0]
    assert corrected.read_outputs() == pytest.approx(plain.read_outputs() + shifts, abs=2e-6)

    exponents = plain.read_outputs()[:3]
    for n in range(21600):
        plain.set(y=np.nextafter(7.1, 7 + n % 2))  # flat but for rounding
        plain.step()
    assert not plain.get("ready")
    assert np.isfinite(plain.read_outputs()).all()
    assert plain.read_outputs()[:3] != exponents


@pytest.mark.parametrize(
    ("values", "message"),
    [({"hop": 1}, "hop must be at least window / 64"), ({"window": 4000}, "scaleC5 must be 0, or from 2 to window")],
)
def test_the_monitor_refuses_settings_that_it_cannot_hold(instantiate, values, message):
    instance = instantiate("HurstMonitor")
    with instance.refuses(message):
        instance.start(**values)
