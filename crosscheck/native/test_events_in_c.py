"""The checks of the C runtime that the catalogue gets, for models with events, switches and tables."""

import pytest

from harness.importers import MODELS
from harness.native import Workshop, needs_linux64
from harness.product import biofmu
from test_real_time import assert_real_time
from test_robustness import builds, make_random_calls, offer_states, run_on_threads
from test_sources import ELF, mutable_sections

pytestmark = [needs_linux64, pytest.mark.fmi(2, 3)]

# State events, time events, tables, events that pile up, and events with samples and inputs.
NAMES = ["DrawFill", "Timed", "Recipe", "Ball", "Sequence"]
FEW = ["DrawFill", "Sequence"]


@pytest.fixture(scope="module")
def workshop(version, with_events, once, tmp_path_factory):
    sources = [MODELS / f"{name}.java" for name in NAMES]
    references = once("references of events", lambda out: biofmu("reference", *sources, "--out", out))
    return Workshop(version, with_events, tmp_path_factory.mktemp("events"), references)


@builds(NAMES, "address", few=FEW)
def test_random_calls(workshop, build, name):
    make_random_calls(workshop, build, name)


@builds(NAMES, "address", few=FEW)
def test_foreign_damaged_and_forged_states(workshop, build, name):
    offer_states(workshop, build, name, NAMES)


@builds(["Timed"], "thread", few=[])
def test_threads_give_the_serial_result(workshop, build, name):
    run_on_threads(workshop, build, name)


@pytest.mark.parametrize("name", NAMES)
def test_a_step_makes_no_allocation_and_no_system_call(workshop, name):
    assert_real_time(workshop, name)


@pytest.mark.parametrize("name", [*NAMES, "Pulse", "Drain"])
@pytest.mark.parametrize("compiler", [ELF, pytest.param(("gcc", "-O2"), marks=pytest.mark.portability)],
                         ids=["clang", "gcc"])
def test_it_compiles_without_warnings_or_global_mutable_state(workshop, compiler, name):
    assert mutable_sections(workshop.object_file(name, compiler)) == []
