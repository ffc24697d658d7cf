"""Abuse of every FMU: as its linux64 binary, and as its sources under gcc's sanitizers."""

import pytest

from harness.native import ZIG, needs_linux64
from harness.product import NAMES, run

pytestmark = needs_linux64

COMPILERS = {
    "shipped": ZIG,
    "address": ("gcc", "-O1", "-g1", "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"),
    "thread": ("gcc", "-O1", "-g1", "-fsanitize=thread"),
}
ADDRESS, THREAD = (pytest.param(build, marks=pytest.mark.portability) for build in ("address", "thread"))

# One of each kind: stiff, with the kernel, with random numbers, sampled with states, with an implicit equation.
REPRESENTATIVE = ["CadmiumReactor", "HurstMonitor", "NoisySensor", "TwoStageKalmanFilter", "WheyDosedDigester"]

SEQUENCES = {"shipped": 400, "address": 200}
STATES = 400


def instrument(workshop, build, source):
    return workshop.build(f"{source.stem}.so", COMPILERS[build], "-shared", "-fPIC", "-DFMI2_OVERRIDE_FUNCTION_PREFIX",
                          source, "-lm")


def case(workshop, build, name, **parameters):
    binary = None if build == "shipped" else instrument(workshop, build, workshop.source(name))
    return workshop.case(name, binary, **parameters)


def drive(workshop, build, driver, *arguments):
    """The numbers that the driver prints. It fails on a crash, a leak, a race, a hang or a broken promise."""
    return [int(word) for word in run(workshop.driver(driver, COMPILERS[build]), *arguments).stdout.split()]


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


@pytest.mark.parametrize("name", REPRESENTATIVE)
@pytest.mark.parametrize("build", ["shipped", ADDRESS, THREAD])
def test_a_thousand_rounds_of_load_and_unload(workshop, build, name):
    assert drive(workshop, build, "reload", 1000, case(workshop, build, name)) == [1000]


@pytest.mark.parametrize("name", REPRESENTATIVE)
@pytest.mark.parametrize("build", ["shipped", ADDRESS, THREAD])
def test_threads_give_the_serial_result(workshop, build, name):
    assert drive(workshop, build, "threads", case(workshop, build, name)) == [33]


@pytest.mark.portability
@pytest.mark.parametrize(("build", "fault", "command", "finding"), [
    ("address", "#define free(block) (void)(block)", ["reload", 10], "LeakSanitizer"),
    ("address", "#define malloc(size) malloc((size) - 8)", ["fuzz_calls", 0, 100], "SUMMARY: AddressSanitizer"),
    ("address", "#define fabs(x) ((void)(x), 0.0)", ["fuzz_calls", 0, 100], "isfinite|restore"),
    ("thread", "int calls;\n#define memcpy(...) (calls++, memcpy(__VA_ARGS__))", ["threads"], "data race"),
], ids=["leak", "overflow", "NaN", "race"])
def test_a_planted_fault_is_found(workshop, tmp_path, build, fault, command, finding):
    name, faulty = "PiController", tmp_path / "faulty.c"
    includes = "".join(f"#include <{header}.h>\n" for header in ("math", "stdlib", "string"))
    faulty.write_text(f'{includes}{fault}\n#include "{workshop.source(name)}"\n')
    planted = workshop.case(name, instrument(workshop, build, faulty))
    with pytest.raises(AssertionError, match=finding):
        drive(workshop, build, *command, planted)
