"""The fed-batch study against SciPy's `solve_ivp` with events, and its page against its commands."""

import csv
import re

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from harness.masters import under_libcosim
from harness.product import ROOT, biofmu
from harness.trajectories import deviation, every, read

STUDY = ROOT / "models" / "fedbatch"
SCENARIO = STUDY / "fed-batch.toml"
HOURS = np.linspace(0, 100, 401)


def solved(biomass, substrate):
    """The columns X, S, P, V and harvest at HOURS, and the times of the feed's start and of the draws."""

    def rates(_, y, feed):
        x, s, p, v, _ = y
        growth, dilution = 0.2 * s / (1 + s) * x, feed / v
        return [growth - dilution * x, dilution * (20 - s) - growth / 0.5, 0.2 * growth - dilution * p, feed, 0]

    def due(_, y, feed):
        return y[3] - 2 if feed else 0.5 - y[1]

    due.terminal, due.direction = True, 1
    time, y, feed, rows, events = 0, [biomass, substrate, 0, 1, 0], 0, [], []
    while True:
        part = solve_ivp(rates, (time, 100), y, "DOP853", dense_output=True, events=due, args=(feed,), rtol=1e-12,
                         atol=1e-14)
        time, y = part.t[-1], part.y[:, -1]
        rows += [part.sol(hour) for hour in HOURS[len(rows) :] if hour <= time]
        if part.status == 0:
            return dict(zip(("X", "S", "P", "V", "harvest"), np.array(rows).T, strict=True)), events
        events.append(time)
        y, feed = ([*y[:3], 1, y[4] + y[2]] if feed else y), 0.05


@pytest.fixture(scope="module")
def out(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fedbatch")
    (folder / "printed.txt").write_text(biofmu("run", SCENARIO, "--out", folder).stdout, encoding="utf-8")
    return folder


def metric(printed, name):
    return float(re.search(rf"^{name} +(\S+)", printed, re.MULTILINE)[1])


@pytest.mark.parametrize(("instance", "start"), [("plant", (0.2, 10)), ("modelAlone", (0.1, 12))])
def test_states_and_event_times_are_scipys(out, instance, start):
    columns, times = solved(*start)
    run = {name.split(" [")[0]: column for name, column in read(out / "run.csv").items()}
    for name, expected in columns.items():
        assert run[f"{instance}.{name}"] == pytest.approx(expected, rel=1e-6, abs=1e-9), name
    with (out / "run-events.csv").open(encoding="utf-8", newline="") as lines:
        events = [row for row in csv.DictReader(lines) if row["component"] == instance]
    assert [row["event"] for row in events] == ["feed starts"] + ["draw"] * (len(times) - 1)
    assert [float(row["time [h]"]) for row in events] == pytest.approx(times, rel=1e-6)


def test_the_page_has_the_errors_of_the_runs(out):
    page = (STUDY / "README.md").read_text(encoding="utf-8")
    runs = {
        "": (out / "printed.txt").read_text(encoding="utf-8"),
        ", slower plant": biofmu("run", SCENARIO, "--set", "plant.mumax=0.17").stdout,
    }
    for case, printed in runs.items():
        for label, name in (("Kalman filter", "kalman"), ("Model alone", "modelAlone")):
            published = re.search(rf"^\| {label}{case} \|(.*)\|$", page, re.MULTILINE)[1].split("|")
            found = [metric(printed, name + state) for state in "XSV"]
            assert found == pytest.approx([float(cell) for cell in published], rel=0.005)
    plant, alone = solved(0.2, 10)[0], solved(0.1, 12)[0]
    for state in "XSV":
        error = np.abs(alone[state] - plant[state])
        assert metric(runs[""], f"modelAlone{state}") == pytest.approx(np.trapezoid(error, HOURS), rel=1e-4)


@pytest.mark.portability
def test_the_package_under_libcosim(report, tmp_path):
    biofmu("export", SCENARIO, "--platform", "linux64", "--out", tmp_path)
    biofmu("reference", SCENARIO, "--coupling", "parallel", "--out", tmp_path)
    # libcosim initializes in its first step, and the harness reads Reals only.
    rows = every(read(tmp_path / "fed-batch_ref.csv"), slice(1, None))
    expected = {name: column for name, column in rows.items() if "feeding" not in name}
    actual = under_libcosim(tmp_path / "fed-batch.ssp", tmp_path / "run", expected)
    report.check("fedbatch/fed-batch, parallel coupling", "libcosim", actual, expected, 1e-4)
    plant = {f"plant.{name}": column[2::2] for name, column in solved(0.2, 10)[0].items()}
    assert deviation(actual, {"time": 3600 * HOURS[2::2], **plant}) < 1e-6
