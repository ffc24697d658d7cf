"""The references on other platforms: the win64 binaries under Wine, and the sources on aarch64 under QEMU."""

import os
import subprocess

import pytest

from harness.native import ZIG, needs_linux64
from harness.product import NAMES, run

pytestmark = [pytest.mark.portability, needs_linux64]

INTERFACES = {"cosimulation": "co-simulation", "exchange": "Model Exchange"}


@pytest.fixture(scope="module")
def wine(workshop, tmp_path_factory):
    """Runs the replay driver as a Windows program, in a Wine prefix of its own."""
    settings = {"WINEPREFIX": str(tmp_path_factory.mktemp("wine")), "WINEDEBUG": "-all",
                "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe="}
    # With the exporter's options, zig need not build its Windows libraries a second time.
    program = workshop.driver("replay", (*ZIG, "-target", "x86_64-windows-gnu", "-O3", "-s"))
    yield lambda *arguments: run("wine", program, *arguments, env=settings).stdout
    subprocess.run(["wineserver", "--wait"], env={**os.environ, **settings}, check=True, timeout=300)


def windows_cases(workshop):
    return [workshop.case(name, workshop.binary(name, "win64")) for name in NAMES]


@pytest.mark.parametrize("mode", INTERFACES)
def test_win64(workshop, wine, report, mode):
    workshop.check(report, f"C, win64 under Wine, {INTERFACES[mode]}", NAMES, wine(mode, *windows_cases(workshop)))


def test_a_state_saved_on_linux_resumes_on_win64(workshop, wine, report):
    linux, windows = [workshop.case(name) for name in NAMES], windows_cases(workshop)
    first_half = run(workshop.driver("replay"), "save", *linux).stdout
    for source, target in zip(linux, windows, strict=True):
        source.with_suffix(".case.state").rename(target.with_suffix(".case.state"))
    workshop.check(report, "C, saved on linux64, resumed under Wine", NAMES, first_half + wine("resume", *windows))


def test_aarch64(workshop, report):
    """With the compiler's defaults, which on this processor fuse multiplications and additions."""
    program = workshop.driver("replay", (*ZIG, "-target", "aarch64-linux-musl", "-O1"), linked=NAMES)
    printed = run("qemu-aarch64", program, "cosimulation", *map(workshop.case, NAMES)).stdout
    workshop.check(report, "C, aarch64 under QEMU", NAMES, printed)
