"""The references on other platforms: the Windows binaries under Wine, and those for other processors under QEMU."""

import pytest

from harness.native import DRIVERS, SLOW_NAMES, ZIG, needs_linux64
from harness.product import ROOT, run

pytestmark = [pytest.mark.portability, needs_linux64, pytest.mark.fmi(2, 3)]

INTERFACES = {"cosimulation": "co-simulation", "exchange": "Model Exchange"}
WINDOWS = {"win64": "x86_64-windows-gnu", "win32": "x86-windows-gnu"}
# The 32-bit driver calls the FMU as old hosts do, with a stack that is aligned to 4 bytes only.
LINUX = {
    "linux32": (("-target", "x86-linux-gnu", "-mstack-alignment=4"), ("qemu-i386", "-L", "/usr/i686-linux-gnu")),
    "aarch64-linux": (("-target", "aarch64-linux-gnu"), ("qemu-aarch64", "-L", "/usr/aarch64-linux-gnu")),
}


def windows_compiler(system):
    return (*ZIG, "-target", WINDOWS[system], "-O3", "-s")


def emulate(shop, system, *arguments):
    target, emulator = LINUX[system]
    program = shop.driver("replay", (*ZIG, *target, "-O1", "-s"))
    return run(*emulator, "-E", f"LD_LIBRARY_PATH={emulator[-1]}/lib", program, *arguments).stdout


def cases(shop, system, mode=""):
    return [shop.case(name, shop.binary(name, system), mode) for name in SLOW_NAMES[shop.version]]


@pytest.mark.parametrize("mode", INTERFACES)
@pytest.mark.parametrize("system", WINDOWS)
def test_windows(workshops, version, wine, report, system, mode):
    shop = workshops(version, system)
    printed = wine(system, shop.driver("replay", windows_compiler(system)), mode, *cases(shop, system, mode)).stdout
    shop.check(report, f"C, {system} under Wine, {INTERFACES[mode]}", SLOW_NAMES[version], printed, mode)


@pytest.mark.parametrize("system", WINDOWS)
def test_a_state_saved_on_linux64_resumes_on_windows(workshops, version, wine, report, system):
    workshop, shop = workshops(version), workshops(version, system)
    linux, windows = cases(workshop, "linux64"), cases(shop, system)
    first_half = run(workshop.driver("replay"), "save", *linux).stdout
    for source, target in zip(linux, windows, strict=True):
        source.with_suffix(".case.state").rename(target.with_suffix(".case.state"))
    second_half = wine(system, shop.driver("replay", windows_compiler(system)), "resume", *windows).stdout
    workshop.check(report, f"C, saved on linux64, resumed on {system} under Wine", SLOW_NAMES[version],
                   first_half + second_half)


@pytest.mark.fmi(2)
def test_what_stands_in_for_mingw_formats_text(workshop, wine):
    start = ROOT / "src" / "main" / "resources" / "biofmu" / "export" / "windows-start.c"
    program = workshop.build("start.exe", windows_compiler("win64"), DRIVERS / "windows_start.c", start)
    assert wine("win64", program).stdout.split() == ["0.25|ab", "10"]


@pytest.mark.parametrize("mode", INTERFACES)
@pytest.mark.parametrize("system", LINUX)
def test_linux(workshops, version, report, system, mode):
    shop = workshops(version, system)
    printed = emulate(shop, system, mode, *cases(shop, system, mode))
    shop.check(report, f"C, {system} under QEMU, {INTERFACES[mode]}", SLOW_NAMES[version], printed, mode)


def test_the_sources_on_aarch64(workshop, report):
    """With the compiler's defaults, which on this processor fuse multiplications and additions."""
    names = SLOW_NAMES[workshop.version]
    program = workshop.driver("replay", (*ZIG, "-target", "aarch64-linux-musl", "-O1"), linked=names)
    printed = run("qemu-aarch64", program, "cosimulation", *map(workshop.case, names)).stdout
    workshop.check(report, "C, aarch64 sources under QEMU", names, printed)
