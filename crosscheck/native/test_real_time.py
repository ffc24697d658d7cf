"""Setting, stepping and getting use neither the heap nor the kernel, from the first step on."""

import signal
import subprocess

import pytest

from harness.native import needs_linux64
from harness.product import NAMES

pytestmark = needs_linux64

USED_THE_HEAP = 3


def exit_status(workshop, case, *breach):
    return subprocess.run([workshop.driver("real_time"), case, *breach], timeout=600).returncode


@pytest.mark.parametrize("name", NAMES)
def test_a_step_makes_no_allocation_and_no_system_call(workshop, name):
    assert exit_status(workshop, workshop.case(name)) == 0
    assert exit_status(workshop, workshop.case(name, **workshop.fixed_steps(name))) == 0


@pytest.mark.parametrize(("breach", "status"), [("allocate", USED_THE_HEAP), ("log", -signal.SIGSYS)])
def test_either_is_noticed(workshop, breach, status):
    assert exit_status(workshop, workshop.case("HydrogenReactor"), breach) == status
