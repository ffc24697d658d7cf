"""A component's FMI 2 and FMI 3 FMUs are one model: the same variables, numbers and saved states."""

import pytest

from harness.instance import Instance, unpack
from harness.product import NAMES
from harness.resume import drive

pytestmark = pytest.mark.fmi(3)

WORDS = ["valueReference", "name", "type", "causality", "variability", "initial", "unit", "description"]
NUMBERS = ["start", "min", "max", "nominal"]


@pytest.fixture
def pair(catalogue, instantiate, tmp_path):
    """Makes an instance of each version, the older first."""
    older = []

    def make(name, **options):
        older.append(Instance(unpack(catalogue(2)[name], tmp_path), **options))
        return older[-1], instantiate(name, **options)

    yield make
    for instance in older:
        instance.fmu.freeInstance()


def facts(variable):
    return {key: getattr(variable, key) for key in WORDS + NUMBERS}, variable.derivative and variable.derivative.name


@pytest.mark.parametrize("name", NAMES)
def test_the_variables_are_the_same_but_for_the_time_and_the_indicators(pair, name):
    old, new = pair(name)
    assert (old.version, new.version) == (2, 3)
    assert [facts(new.variables[each]) for each in old.variables] == list(map(facts, old.variables.values()))
    indicators = [f"_indicator{k}" for k in range(old.description.numberOfEventIndicators)]
    assert new.variables.keys() - old.variables.keys() == {"time", *indicators}
    assert [each.variable.name for each in new.description.eventIndicators] == indicators
    for kind in ("outputs", "derivatives"):
        first, second = ([each.variable.name for each in getattr(one.description, kind)] for one in (old, new))
        assert first == second
    assert repr(old.description.defaultExperiment) == repr(new.description.defaultExperiment)


@pytest.mark.parametrize("name", NAMES)
def test_cosimulation_agrees_bit_for_bit(pair, name):
    old, new = pair(name)
    for instance in (old, new):
        drive(instance.start(50.0, tolerance=1e-7), 1, 100)
    assert [new.get(each) for each in old.variables] == [old.get(each) for each in old.variables]
    assert (new.save(), new.log) == (old.save(), old.log)


@pytest.mark.parametrize("order", [1, -1], ids=["from 2 to 3", "from 3 to 2"])
@pytest.mark.parametrize("name", NAMES)
def test_a_state_resumes_bit_for_bit_in_the_other_version(pair, name, order):
    source, target = pair(name)[::order]
    drive(source.start(50.0, tolerance=1e-7), 1, 50)
    target.restore(source.save(), source.time)
    for instance in (source, target):
        drive(instance, 2, 50)
    assert target.save() == source.save()


@pytest.mark.parametrize("order", [1, -1], ids=["from 2 to 3", "from 3 to 2"])
def test_a_state_of_model_exchange_keeps_the_next_sample_in_the_other_version(pair, order):
    source, target = pair("TwoStageKalmanFilter", model_exchange=True)[::order]
    due = source.start(50.0, Q=0.3).fmu.newDiscreteStates()[-1]
    source.fmu.enterContinuousTimeMode()
    target.restore(source.save(), 50.0)
    for instance in (source, target):
        instance.fmu.setTime(due)
        instance.fmu.enterEventMode()
        assert instance.fmu.newDiscreteStates()[-1] == 50 + 2 * instance.get("samplePeriod")
    assert target.save() == source.save()
