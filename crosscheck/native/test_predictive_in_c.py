"""The checks of the C runtime that the catalogue gets, for a predictive controller of a stiff model by two inputs."""

import pytest

from harness.instance import unpack
from harness.native import EXTENSIONS, Workshop, needs_linux64
from harness.product import biofmu, run
from test_binaries import assert_linux, assert_macos, assert_windows
from test_platforms import LINUX, emulate, windows_compiler
from test_real_time import assert_real_time
from test_robustness import TRIALS, builds, make_random_calls, offer_states, run_on_threads
from test_sources import ELF, mutable_sections

pytestmark = [needs_linux64, pytest.mark.fmi(2, 3)]

NAME = "Stiff"


@pytest.fixture(scope="module")
def workshop(version, controllers, tmp_path_factory):
    return Workshop(version, controllers.joinpath, tmp_path_factory.mktemp("controllers"), references=controllers)


@builds([NAME], "address", few=[])
def test_random_calls(workshop, build, name):
    make_random_calls(workshop, build, name, TRIALS // 2)


@builds([NAME], "address", few=[])
def test_foreign_damaged_and_forged_states(workshop, build, name):
    offer_states(workshop, build, name, ["Keeping", NAME])


@pytest.mark.fmi(2)
def test_threads_give_the_serial_result(workshop):
    run_on_threads(workshop, "shipped", "Keeping")


def test_a_sample_makes_no_allocation_and_no_system_call(workshop):
    assert_real_time(workshop, NAME)


@pytest.mark.fmi(2)
@pytest.mark.parametrize("name", ["Tracking", NAME])
@pytest.mark.parametrize("compiler", [ELF, pytest.param(("gcc", "-O2"), marks=pytest.mark.portability)],
                         ids=["clang", "gcc"])
def test_it_compiles_without_warnings_global_mutable_state_or_large_frames(workshop, compiler, name):
    assert mutable_sections(workshop.object_file(name, (*compiler, "-Wframe-larger-than=32768"))) == []


@pytest.fixture(scope="module")
def everywhere(version, controllers, tmp_path_factory):
    """A workshop whose FMU has every platform's binary."""
    out = tmp_path_factory.mktemp("everywhere")
    biofmu("export", controllers / f"{NAME}.java", "--fmi", version, "--platform", ",".join(EXTENSIONS), "--out", out)
    return Workshop(version, lambda name: unpack(out / f"{name}.fmu", out), out, references=controllers)


@pytest.mark.portability
@pytest.mark.fmi(2)
def test_no_binary_needs_more_than_the_catalogues(everywhere):
    for system in ("linux64", *LINUX):
        assert_linux(everywhere, system, NAME)
    for system in ("win64", "win32"):
        assert_windows(everywhere, system, NAME)
    assert_macos(everywhere, NAME)


@pytest.mark.portability
@pytest.mark.fmi(2)
@pytest.mark.parametrize("system", ["win64", "win32"])
def test_a_plan_saved_on_linux64_resumes_on_windows(everywhere, wine, report, system):
    linux, windows = everywhere.case(NAME), everywhere.case(NAME, everywhere.binary(NAME, system))
    first_half = run(everywhere.driver("replay"), "save", linux).stdout
    linux.with_suffix(".case.state").rename(windows.with_suffix(".case.state"))
    second_half = wine(system, everywhere.driver("replay", windows_compiler(system)), "resume", windows).stdout
    everywhere.check(report, f"C, saved on linux64, resumed on {system} under Wine", [NAME], first_half + second_half)


@pytest.mark.portability
@pytest.mark.fmi(2)
@pytest.mark.parametrize("system", LINUX)
def test_other_processors(everywhere, report, system):
    printed = emulate(everywhere, system, "cosimulation", everywhere.case(NAME, everywhere.binary(NAME, system)))
    everywhere.check(report, f"C, {system} under QEMU", [NAME], printed)
