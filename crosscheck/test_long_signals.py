"""A long log in an SSP package, against NumPy's reading of the same rows."""

from zipfile import ZipFile

import numpy as np
import pytest

from harness.instance import Instance, unpack
from harness.product import biofmu

SCENARIO = """format = 1
stop = "3000 h"
step = "3 h"
components.plant = { type = "Sink.java" }
inputs = [
  { to = "plant.held", file = "log.csv", column = "y" },
  { to = "plant.sloped", file = "log.csv", column = "y", mode = "linear" },
  { to = "plant.fresh", file = "log.csv", column = "y", mode = "fresh" },
]
"""
SINK = """import biofmu.model.Component;

public class Sink {
    public static Component create() {
        var m = Component.builder("Sink", "Adds its inputs.").experiment("1 h", "1 s");
        m.input("held", "", "").chosen(0);
        m.input("sloped", "", "").chosen(0);
        m.input("fresh", "", "").bool().chosen(0);
        m.output("sum", "", "").is("held + sloped + fresh");
        return m.build();
    }
}
"""


def test_twenty_thousand_samples_in_each_mode(tmp_path):
    random = np.random.default_rng(1)
    # Whole minutes, so that some fall on a step, with a late start and gaps longer than a step.
    seconds = 4 * 3600 + 60 * np.cumsum(random.choice([1, 4, 300], 20_000, p=[0.6, 0.38, 0.02]))
    values = random.normal(size=len(seconds))
    np.savetxt(tmp_path / "log.csv", np.c_[seconds, values], "%.17g", ",", header="time [s],y", comments="")
    (tmp_path / "Sink.java").write_text(SINK, encoding="utf-8")
    (tmp_path / "long.toml").write_text(SCENARIO, encoding="utf-8")
    biofmu("export", tmp_path / "long.toml", "--platform", "linux64", "--out", tmp_path)
    with ZipFile(tmp_path / "long.ssp") as package:
        package.extractall(tmp_path / "package")
    source = Instance(unpack(tmp_path / "package" / "resources" / "ScenarioSignals.fmu", tmp_path)).start()
    step = 3 * 3600
    times, rows = step * np.arange(1000), []
    for time in times:
        rows.append([source.get(name) for name in ("y1_held", "y2_sloped", "y3_fresh")])
        source.fmu.doStep(float(time), step)
    held, sloped, fresh = np.array(rows, dtype=float).T
    arrived = np.searchsorted(seconds, times, side="right")
    assert held == pytest.approx(values[np.maximum(arrived - 1, 0)], abs=0)
    assert sloped == pytest.approx(np.interp(times, seconds, values), abs=1e-9)
    assert list(fresh) == list(np.diff(arrived, prepend=0) > 0)
    assert 0 < fresh.mean() < 1
