"""What the FMUs' binaries export and need, read from the files. The macOS binaries are inspected, and never run."""

import hashlib
import re
import struct

import lief
import pytest

from harness.native import OFFICIAL_HEADERS, RIGS, SLOW_NAMES
from harness.product import NAMES

FMI_FUNCTIONS = {
    version: set(re.findall(r"(fmi\d\w+)TYPE\b", (OFFICIAL_HEADERS / f"fmi{version}FunctionTypes.h").read_text()))
    for version in (2, 3)
}
MACHINES = {"linux64": "X86_64", "linux32": "I386", "aarch64-linux": "AARCH64", "win64": "AMD64", "win32": "I386"}

# Two names that zig's linker gives to a Mach-O file's own header.
IMAGE_ADDRESSES = {"___dso_handle", "__mh_dylib_header"}


def binaries(*systems):
    return pytest.mark.parametrize(("version", "system", "name"), [
        pytest.param(version, system, name, id=f"fmi{version}-{system}-{name}",
                     marks=[pytest.mark.portability] if system in rigs else [])
        for version, rigs in RIGS.items() for system in systems
        for name in (SLOW_NAMES[version] if system in rigs else NAMES)
    ])


@binaries("linux64", "linux32", "aarch64-linux")
def test_linux(workshops, version, system, name):
    assert_linux(workshops(version, system), system, name)


def assert_linux(shop, system, name):
    binary, version = lief.ELF.parse(shop.binary(name, system)), shop.version
    assert binary.header.machine_type.name == MACHINES[system]
    assert len(FMI_FUNCTIONS[version]) == {2: 44, 3: 75}[version]
    assert {symbol.name for symbol in binary.dynamic_symbols if symbol.shndx != 0} == FMI_FUNCTIONS[version]
    assert {"libc.so.6"} <= set(binary.libraries) <= {"libc.so.6", "libm.so.6"}
    glibcs = [need.name for file in binary.symbols_version_requirement for need in file.get_auxiliary_symbols()]
    assert max(tuple(map(int, each.removeprefix("GLIBC_").split("."))) for each in glibcs) <= (2, 17)


@binaries("win64", "win32")
def test_windows(workshops, version, system, name):
    assert_windows(workshops(version, system), system, name)


def assert_windows(shop, system, name):
    binary, version = lief.PE.parse(shop.binary(name, system)), shop.version
    assert binary.header.machine.name == MACHINES[system]
    assert {entry.name for entry in binary.get_export().entries} == FMI_FUNCTIONS[version]
    # The api-ms-win-crt libraries are the Universal C Runtime, a part of Windows since Windows 10.
    libraries = [library.name.lower() for library in [*binary.imports, *binary.delay_imports]]
    assert libraries
    assert [each for each in libraries if not re.fullmatch(r"api-ms-win-crt-[\w-]+\.dll", each)] == []


@binaries("darwin64")
def test_macos(workshops, version, system, name):
    assert_macos(workshops(version, system), name)


def assert_macos(shop, name):
    """In FMI 2, darwin64 holds the file for Apple silicon too."""
    version, (intel, arm) = shop.version, (shop.binary(name, each) for each in ("darwin64", "aarch64-darwin"))
    parsed = {file: lief.MachO.parse(file) for file in (intel, arm)}
    processors = [sorted(each.header.cpu_type.name for each in slices) for slices in parsed.values()]
    assert processors == [["ARM64", "X86_64"] if version == 2 else ["X86_64"], ["ARM64"]]
    for file, slices in parsed.items():
        for each in slices:
            exported = {symbol.name for symbol in each.exported_symbols} - IMAGE_ADDRESSES
            assert exported == {f"_{function}" for function in FMI_FUNCTIONS[version]}
            needed = [library.name for library in each.libraries if library.command.name != "ID_DYLIB"]
            assert needed == ["/usr/lib/libSystem.B.dylib"]
            if each.header.cpu_type.name == "ARM64":
                assert file.read_bytes()[each.fat_offset:] == arm.read_bytes()
                assert_signed_ad_hoc(arm.read_bytes(), each.code_signature.data_offset)


def assert_signed_ad_hoc(image, start):
    """Apple silicon loads no code whose pages differ from the hashes in its signature's code directory."""
    magic, _, _, slot, offset = struct.unpack_from(">5I", image, start)
    assert (magic, slot) == (0xFADE0CC0, 0)
    directory = image[start + offset:]
    magic, _, _, flags, hashes, _, _, pages, end, _, algorithm, _, page_bits = struct.unpack_from(">9I4B", directory)
    ad_hoc, sha256 = 2, 2
    assert (magic, flags & ad_hoc, algorithm, end) == (0xFADE0C02, ad_hoc, sha256, start)
    code, size = image[:end], 1 << page_bits
    expected = b"".join(hashlib.sha256(code[at:at + size]).digest() for at in range(0, end, size))
    assert directory[hashes:hashes + 32 * pages] == expected
