"""The checks of the C runtime that the catalogue gets, for Kalman filters with a history."""

import pytest

from harness.native import ZIG, Workshop, needs_linux64
from harness.product import run
from test_real_time import assert_real_time
from test_robustness import builds, make_random_calls, offer_states
from test_sources import ELF, mutable_sections

pytestmark = [needs_linux64, pytest.mark.fmi(2, 3)]

NAMES = ["LateDigesterFilter", "LateFedBatchFilter"]


@pytest.fixture(scope="module")
def workshop(version, filters, tmp_path_factory):
    return Workshop(version, filters.joinpath, tmp_path_factory.mktemp("filters"), references=filters)


@builds(NAMES, "address", few=["LateFedBatchFilter"])
def test_random_calls(workshop, build, name):
    make_random_calls(workshop, build, name)


@builds(NAMES, "address", few=[])
def test_foreign_damaged_and_forged_states(workshop, build, name):
    offer_states(workshop, build, name, NAMES)


@pytest.mark.parametrize("name", NAMES)
def test_a_replay_makes_no_allocation_and_no_system_call(workshop, name):
    assert_real_time(workshop, name)


@pytest.mark.fmi(2)
@pytest.mark.parametrize("name", [*NAMES, "LateAdm1Filter"])
@pytest.mark.parametrize("compiler", [ELF, pytest.param(("gcc", "-O2"), marks=pytest.mark.portability)],
                         ids=["clang", "gcc"])
def test_it_compiles_without_warnings_global_mutable_state_or_large_frames(workshop, compiler, name):
    assert mutable_sections(workshop.object_file(name, (*compiler, "-Wframe-larger-than=32768"))) == []


@pytest.mark.portability
@pytest.mark.fmi(2)
@pytest.mark.parametrize("processor", ["Nehalem", "SandyBridge,-xsave", "SandyBridge"],
                         ids=["no AVX", "AVX not enabled", "no AVX-512"])
def test_older_processors_give_the_results_of_this_one(workshop, processor):
    """Not to the last bit, since libm chooses its own code, and fuses operations where it can."""
    command = workshop.driver("replay", (*ZIG, "-target", "x86_64-linux-gnu")), "cosimulation"
    for name in NAMES:
        here, there = (workshop.trajectory(name, run(*emulator, *command, workshop.case(name)).stdout)
                       for emulator in [(), ("qemu-x86_64", "-cpu", processor)])
        for output, values in here.items():
            assert there[output] == pytest.approx(values, rel=1e-9, abs=1e-9 * abs(values).max()), output
