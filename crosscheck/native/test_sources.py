"""The FMUs' C sources, as a real-time target takes them: strict C99, the official headers, and no defines."""

from zipfile import ZipFile

import lief
import pytest

from harness.native import LIMIT, OFFICIAL_HEADERS, SLOW_NAMES, ZIG, in_parallel, needs_linux64, reference
from harness.product import NAMES, ROOT, run
from harness.trajectories import options, simulate

pytestmark = pytest.mark.fmi(2, 3)

ELF = (*ZIG, "-target", "x86_64-linux-gnu", "-O0")


def mutable_sections(object_file):
    """Tables of pointers lie in .data.rel.ro, which only the loader writes."""
    binary = lief.ELF.parse(object_file)
    return [section.name for section in binary.sections
            if section.has(lief.ELF.Section.FLAGS.WRITE) and section.size and ".data.rel.ro" not in section.name]


@pytest.mark.parametrize("name", NAMES)
def test_clang_compiles_it_without_warnings_or_global_mutable_state(workshop, name):
    assert mutable_sections(workshop.object_file(name, ELF)) == []


@pytest.mark.parametrize("name", ["TwoStageKalmanFilter", "HurstMonitor"])
def test_each_header_includes_what_it_needs_and_the_core_needs_no_fmi(workshop, tmp_path, name):
    source, fmi = workshop.source(name), f"fmi{workshop.version}"
    model = source.read_text().replace(f'#include "{fmi}Functions.h"', "")
    core = list((ROOT / "fmu").glob("core/*.h"))
    assert [header.name for header in core if fmi in header.read_text()] == []
    # FMI 3 uses all of the core.
    for header in [*(core if workshop.version == 3 else []), *(ROOT / "fmu" / fmi).glob("biofmu_*.h")]:
        alone = tmp_path / f"{header.stem}.c"
        alone.write_text(model.replace(f"biofmu_v{workshop.version}.h", header.name))
        # The core declares words(), which a layer defines.
        run(*ELF, "-std=c99", "-Werror", "-Wno-unused", "-Wno-undefined-internal", "-c", f"-I{source.parent}",
            f"-I{ROOT / 'fmu' / fmi}", alone, "-o", tmp_path / "alone.o")


@pytest.mark.fmi(2)
@pytest.mark.parametrize("declaration", ["static int n;", "static int n = 1;", "static __thread int n;"])
def test_global_mutable_state_is_noticed(workshop, tmp_path, declaration):
    (tmp_path / "counter.c").write_text(f"int count(void) {{ {declaration} return n++; }}\n")
    assert mutable_sections(workshop.build("counter.o", ELF, "-c", tmp_path / "counter.c"))


@pytest.mark.portability
@pytest.mark.parametrize("level", ["-O0", "-O2"])
def test_gcc_compiles_them_without_warnings(workshop, level):
    names = SLOW_NAMES[workshop.version]
    for object_file in in_parallel(lambda name: workshop.object_file(name, ("gcc", level)), names):
        assert mutable_sections(object_file) == []


@needs_linux64
def test_all_link_into_one_program(workshop, report):
    program = workshop.driver("replay", ELF, linked=NAMES)
    printed = run(program, "cosimulation", *map(workshop.case, NAMES)).stdout
    workshop.check(report, "C, all sources in one program", NAMES, printed)


@pytest.mark.portability
@pytest.mark.parametrize(("name", "compiler"), [
    ("HydrogenReactor", "python-zig cc"), ("TwoStageKalmanFilter", "gcc"), ("HurstMonitor", "gcc"),
])
def test_fmpy_rebuilds_a_copy_without_binaries(fmus, report, tmp_path, name, compiler):
    copy = tmp_path / fmus[name].name
    with ZipFile(fmus[name]) as original, ZipFile(copy, "w") as sources_only:
        for entry in original.namelist():
            if not entry.startswith("binaries/"):
                sources_only.writestr(entry, original.read(entry))
    run("fmpy", "compile", copy, "--all-warnings", "--warning-as-error", cwd=tmp_path,
        env={"CC": compiler, "CFLAGS": f'-isystem "{OFFICIAL_HEADERS}"', "CMAKE_GENERATOR": "Ninja"})
    actual = simulate(copy, tmp_path, options(name)["StepSize"])
    report.check(name, "FMPy, rebuilt by fmpy compile", actual, reference(name), LIMIT)
