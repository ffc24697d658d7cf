"""The checks of the C runtime that the catalogue gets, for Kalman filters with a history."""

import pytest

from harness.native import Workshop, needs_linux64
from test_real_time import exit_status
from test_robustness import ADDRESS, SEQUENCES, STATES, case, drive
from test_sources import ELF, mutable_sections

pytestmark = needs_linux64

NAMES = ["LateDigesterFilter", "LateFedBatchFilter"]


@pytest.fixture(scope="module")
def workshop(filters, tmp_path_factory):
    return Workshop(filters.joinpath, tmp_path_factory.mktemp("filters"), references=filters)


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("build", ["shipped", ADDRESS])
def test_random_calls(workshop, build, name):
    count = SEQUENCES[build]
    cosimulations, exchanges, accepted, refused = drive(workshop, build, "fuzz_calls", 0, count,
                                                        case(workshop, build, name, **workshop.fixed_steps(name)))
    assert min(cosimulations, exchanges) > count / 4, "most sequences of each interface must get to step"
    assert accepted > refused > count


@pytest.mark.parametrize("name", NAMES)
@pytest.mark.parametrize("build", ["shipped", ADDRESS])
def test_foreign_damaged_and_forged_states(workshop, build, name):
    other = workshop.case(NAMES[NAMES.index(name) - 1])
    refused, _, stepped = drive(workshop, build, "fuzz_states", 0, STATES, case(workshop, build, name), other)
    assert min(refused, stepped) > 0.1 * STATES


@pytest.mark.parametrize("name", NAMES)
def test_a_replay_makes_no_allocation_and_no_system_call(workshop, name):
    assert exit_status(workshop, workshop.case(name)) == 0
    assert exit_status(workshop, workshop.case(name, **workshop.fixed_steps(name))) == 0


@pytest.mark.parametrize("name", [*NAMES, "LateAdm1Filter"])
@pytest.mark.parametrize("compiler", [ELF, pytest.param(("gcc", "-O2"), marks=pytest.mark.portability)],
                         ids=["clang", "gcc"])
def test_it_compiles_without_warnings_global_mutable_state_or_large_frames(workshop, compiler, name):
    assert mutable_sections(workshop.object_file(name, (*compiler, "-Wframe-larger-than=32768"))) == []
