import pytest

from harness.predictive import Controller


@pytest.fixture
def controller(controllers):
    """Gives an instance that is not started yet."""
    instances = []

    def make(name, **options):
        instances.append(Controller(controllers / name, **options))
        return instances[-1]

    yield make
    for instance in instances:
        instance.fmu.freeInstance()
