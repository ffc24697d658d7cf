import os
import subprocess
from functools import cache, partial

import pytest

from harness.instance import unpack
from harness.native import RIGS, SLOW_NAMES, Workshop
from harness.product import ROOT, biofmu, run


@pytest.fixture(scope="session")
def workshops(catalogue, once, tmp_path_factory):
    """Gives a version's workshop: for the catalogue, or for FMUs with the binaries that the catalogue lacks."""
    def export(version, out):
        biofmu("export", *SLOW_NAMES[version], "--fmi", version, "--platform", ",".join(RIGS[version]), "--out", out)

    @cache
    def make(version, is_rig):
        folder = tmp_path_factory.mktemp("workshop")
        if is_rig:
            fmus = {file.stem: file for file in once(f"rigs{version}", partial(export, version)).glob("*.fmu")}
        else:
            fmus = catalogue(version)
        return Workshop(version, lambda name: unpack(fmus[name], folder), folder)

    return lambda version, system="linux64": make(version, system in RIGS[version])


@pytest.fixture
def workshop(workshops, version):
    return workshops(version)


@pytest.fixture(scope="session")
def wine(tmp_path_factory):
    """Runs a Windows program. Each system has its own prefix, since one for both can lack its 32-bit half."""
    settings = {
        system: {"WINEPREFIX": str(tmp_path_factory.mktemp(system)), "WINEARCH": system, "WINEDEBUG": "-all",
                 "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe="}
        for system in ("win64", "win32")
    }
    # Debian's `wine` is the 32-bit loader wherever that is installed.
    loaders = {"win64": "/usr/lib/wine/wine64", "win32": "wine"}
    yield lambda system, *words, cwd=ROOT, **more: run(loaders[system], *words, cwd=cwd, env=settings[system] | more)
    for each in settings.values():
        subprocess.run(["wineserver", "--wait"], env={**os.environ, **each}, check=True, timeout=300)
