"""Rates that follow the time without a condition, against their closed forms."""

from math import acos, pi, sin, sqrt

import pytest
from fmpy import platform, simulate_fmu

from harness.instance import Instance, unpack
from harness.product import ROOT, biofmu


def test_steps_of_a_day_miss_no_daylight(tmp_path):
    biofmu("export", ROOT / "crosscheck" / "models" / "Daylight.java", "--out", tmp_path)
    folder = unpack(tmp_path / "Daylight.fmu", tmp_path)
    noon = acos(0.99)
    light = 10 * 24 / pi * (sin(noon) - 0.99 * noon)
    for count in 1, 20, 40, 480:
        instance = Instance(folder).start()
        instance.step(480 * 3600 / count, count=count)
        assert instance.read_outputs() == pytest.approx([light, 1, 48], rel=1e-6)


def test_narrow_smooth_pulses_keep_their_area(tmp_path):
    biofmu("export", ROOT / "crosscheck" / "models" / "Peaks.java", "--platform", platform, "--out", tmp_path)
    for interface, values, limit in (
        ("CoSimulation", {}, 1e-6), ("CoSimulation", {"fixedStep": 3600}, 1e-4), ("ModelExchange", {}, 1e-6)
    ):
        end = simulate_fmu(
            tmp_path / "Peaks.fmu", fmi_type=interface, start_values=values, output_interval=3600,
            relative_tolerance=1e-9,
        )[-1]
        assert [end["bell"], end["edges"]] == pytest.approx([sqrt(pi), 1], rel=limit), (interface, values)
