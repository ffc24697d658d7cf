"""Setting, stepping and getting use neither the heap nor the kernel, from the first step on."""

import signal
import subprocess

import pytest

from harness.native import needs_linux64
from harness.product import NAMES

pytestmark = [needs_linux64, pytest.mark.fmi(2, 3)]

USED_THE_HEAP = 3


def exit_status(workshop, case, *breach, event_mode=False):
    return subprocess.run([workshop.driver("real_time", event_mode=event_mode), case, *breach], timeout=600).returncode


def assert_real_time(workshop, name):
    for event_mode in workshop.event_modes:
        for parameters in ({}, workshop.fixed_steps(name)):
            assert exit_status(workshop, workshop.case(name, **parameters), event_mode=event_mode) == 0


@pytest.mark.parametrize("name", NAMES)
def test_a_step_makes_no_allocation_and_no_system_call(workshop, name):
    assert_real_time(workshop, name)


@pytest.mark.parametrize(("breach", "status"), [("allocate", USED_THE_HEAP), ("log", -signal.SIGSYS)])
def test_either_is_noticed(workshop, breach, status):
    assert exit_status(workshop, workshop.case("HydrogenReactor"), breach) == status
