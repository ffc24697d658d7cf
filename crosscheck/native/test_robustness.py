"""Abuse of every FMU: as its linux64 binary, and as its sources under gcc's sanitizers."""

import pytest

from harness.native import HANDFUL, ZIG, needs_linux64
from harness.product import NAMES, run

pytestmark = [needs_linux64, pytest.mark.fmi(2, 3)]

COMPILERS = {
    "shipped": ZIG,
    "address": ("gcc", "-O1", "-g1", "-fsanitize=address,undefined,float-cast-overflow", "-fno-sanitize-recover=all"),
    "thread": ("gcc", "-O1", "-g1", "-fsanitize=thread"),
}

# One of each kind: stiff, with the kernel, with random numbers, sampled with states, with an implicit equation.
REPRESENTATIVE = ["CadmiumReactor", "HurstMonitor", "NoisySensor", "TwoStageKalmanFilter", "WheyDosedDigester"]

TRIALS = 200


def builds(names, *sanitizers, few=HANDFUL):
    """All the names as shipped. Under the sanitizers, which take long to compile, FMI 3 has the few only."""
    return pytest.mark.parametrize(("build", "name"), [
        *(("shipped", name) for name in names),
        *(pytest.param(build, name, marks=[pytest.mark.portability, *([] if name in few else [pytest.mark.fmi(2)])])
          for build in sanitizers for name in names),
    ])


def instrument(workshop, build, source):
    return workshop.build(f"{source.stem}.so", COMPILERS[build], "-shared", "-fPIC",
                          f"-DFMI{workshop.version}_OVERRIDE_FUNCTION_PREFIX", source, "-lm")


def case(workshop, build, name, **parameters):
    binary = None if build == "shipped" else instrument(workshop, build, workshop.source(name))
    return workshop.case(name, binary, **parameters)


def drive(workshop, build, driver, *arguments, event_mode=False):
    """The numbers that the driver prints. It fails on a crash, a leak, a race, a hang or a broken promise."""
    program = workshop.driver(driver, COMPILERS[build], event_mode=event_mode)
    return [int(word) for word in run(program, *arguments).stdout.split()]


def first_seed(workshop, build):
    """The versions and builds share the core, so each gets trials of its own."""
    return TRIALS * (2 * (workshop.version - 2) + (build != "shipped"))


def make_random_calls(workshop, build, name, count=TRIALS):
    seed, file = first_seed(workshop, build), case(workshop, build, name, **workshop.fixed_steps(name))
    cosimulations, exchanges, accepted, refused = drive(workshop, build, "fuzz_calls", seed, count, file)
    assert min(cosimulations, exchanges) > count / 4, "most sequences of each interface must get to step"
    assert accepted > refused > count


def offer_states(workshop, build, name, names):
    cases = case(workshop, build, name), workshop.case(names[names.index(name) - 1])
    count = TRIALS // len(workshop.event_modes)
    for event_mode in workshop.event_modes:
        refused, _, stepped = drive(workshop, build, "fuzz_states", first_seed(workshop, build) + event_mode * count,
                                    count, *cases, event_mode=event_mode)
        assert min(refused, stepped) > 0.1 * count


def run_on_threads(workshop, build, name):
    for event_mode in workshop.event_modes:
        assert drive(workshop, build, "threads", case(workshop, build, name), event_mode=event_mode) == [33]


@builds(NAMES, "address")
def test_random_calls(workshop, build, name):
    make_random_calls(workshop, build, name)


@builds(NAMES, "address")
def test_foreign_damaged_and_forged_states(workshop, build, name):
    offer_states(workshop, build, name, NAMES)


@builds(REPRESENTATIVE, "address", "thread", few=["NoisySensor"])
def test_a_thousand_rounds_of_load_and_unload(workshop, build, name):
    assert drive(workshop, build, "reload", 1000, case(workshop, build, name)) == [1000]


@builds(REPRESENTATIVE, "address", "thread", few=["NoisySensor", "WheyDosedDigester"])
def test_threads_give_the_serial_result(workshop, build, name):
    run_on_threads(workshop, build, name)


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
