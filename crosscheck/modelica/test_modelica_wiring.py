"""A scenario's package gives the scenario's numbers in any order and coupling, or the export says where it does not."""

from itertools import permutations, product
from pathlib import Path

import pytest

from harness.modelica import COMPILERS, compiler_named, rows
from harness.product import biofmu
from harness.trajectories import deviation, every, read

LIMIT = 1e-5
HERE = Path(__file__).parent

pytestmark = pytest.mark.portability


def scenario(order, coupling, connections, inputs=""):
    """`order` gives each instance's type and settings."""
    parts = "".join(f"[components.{name}]\ntype = '{HERE / kind}.java'\nset = {{ {values} }}\n"
                    for name, (kind, values) in order)
    return (f'format = 1\nstop = "24 s"\nstep = "1 s"\ncoupling = "{coupling}"\nconnections = {connections}\n'
            f"inputs = [{inputs}]\n{parts}")


LAG, TALLY = ("Lag", ""), ("Tally", "")
STEPS = "steps = [['0 s', 1], ['2.5 s', 3], ['2.7 s', 2], ['9 s', -1], ['20 s', 4]]"
# The instances, the connections, and who must step before whom for sequential coupling to agree.
SYSTEMS = {
    "loop": ({"a": TALLY, "b": LAG}, ["a.y -> b.u", "b.y -> a.u", "a.odd -> b.open", "a.count -> b.gain"], "ab"),
    "slow": ({"a": ("Tally", "samplePeriod = 3"), "b": ("Lag", "k = 0.2")}, ["a.y -> b.u", "b.x -> a.u"], "ab"),
    "offbeat": ({"a": ("Tally", "samplePeriod = 1.5"), "b": LAG}, ["b.x -> a.u"], "ab"),
    "offbeat_sender": ({"a": LAG, "b": ("Tally", "samplePeriod = 0.75, u = 1")}, ["b.y -> a.u"], "ab"),
    "samples": ({"a": TALLY, "b": ("Tally", "samplePeriod = 2")}, ["a.y -> b.u", "b.y -> a.u"], ""),
    "continuous": ({"a": LAG, "b": LAG}, ["b.x -> a.u"], "ab"),
    "algebraic": ({"a": LAG, "b": ("Lag", "x_start = 2")}, ["a.y -> b.u", "b.y -> a.u"], None),
}
# Each file's text, and whether Modelica can give its numbers.
FILES = {
    f"{name}_{''.join(dict(order))}_{coupling}": (
        scenario(order, coupling, connections),
        coupling == "parallel" or good in ("", "".join(dict(order))),
    )
    for name, (instances, connections, good) in SYSTEMS.items()
    for order, coupling in product(permutations(instances.items()), ("sequential", "parallel"))
    if coupling == "sequential" or (order[0][0] == "a" and name in ("loop", "samples", "algebraic"))
} | {
    "own_output": (scenario([("a", LAG)], "sequential", ["a.y -> a.u"]), True),
    "signals": (scenario([("a", TALLY), ("b", LAG)], "sequential", ["a.y -> b.u"], f"""
        {{ to = 'a.u', {STEPS} }}, {{ to = 'b.bias', mode = 'linear', {STEPS} }}, {{ to = 'b.gain', {STEPS} }},
        {{ to = 'b.open', mode = 'fresh', steps = [['0 s', 1], ['4.5 s', 0], ['5 s', 1], ['6 s', 1]] }}"""), True),
    "through_a_block": (scenario([("a", TALLY), ("b", LAG)], "sequential", ["b.y -> a.u"],
                                 "{ to = 'b.u', steps = [['0 s', 1], ['2.5 s', 3]] }"), True),
    "hiding_names": (scenario([("Lag", TALLY), ("step", LAG), ("System", LAG), ("end", LAG), ("time", TALLY)],
                              "parallel", ["Lag.y -> step.u", "step.y -> System.u", "System.x -> end.u",
                                           "end.x -> time.u"]), True),
}


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wiring")
    for name, (text, _) in FILES.items():
        (folder / f"{name}.toml").write_text(text)
    files = sorted(folder.glob("*.toml"))
    biofmu("reference", *files, "--out", folder)
    return folder, biofmu("export", "--modelica", *files, "--out", folder).stderr


@pytest.mark.parametrize("compiler", COMPILERS)
@pytest.mark.parametrize("name", FILES)
def test_it_agrees_or_warns(exported, tmp_path, name, compiler):
    (folder, warnings), agrees = exported, FILES[name][1]
    expected = every(read(folder / f"{name}_ref.csv"), slice(1, None))
    if name == "through_a_block":
        del expected["b.y"]  # at the step of its input, the reference has the value after
    times, prefix = expected["time"], "a." if name == "own_output" else ""
    text = (folder / f"{name}.mo").read_text()
    actual = rows(compiler_named(compiler, tmp_path).simulate(text, f"{name}.System", times), expected, times, prefix)
    assert (deviation(actual, expected) < LIMIT) == agrees
    assert ("Differs from the scenario" not in text) == agrees
    assert (f" {name}" not in warnings) == agrees
