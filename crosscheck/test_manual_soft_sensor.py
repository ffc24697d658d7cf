"""The manual's way from a log to a soft-sensor FMU under FMPy, run as it is printed."""

import numpy as np
import pytest

from harness.manual import run_blocks, shell_blocks
from harness.product import ROOT, shared_data

BLOCKS = shell_blocks(ROOT / "docs" / "soft-sensor.md")


def compare(estimates_file, fit_folder):
    """The FMU's estimates, which must be the JVM engine's, and their errors on the held-back acids."""
    estimates = np.genfromtxt(estimates_file, delimiter=",", names=True)
    time, held_back, measured, engine = np.genfromtxt(fit_folder / "fit.csv", delimiter=",", skip_header=1, unpack=True)
    np.testing.assert_allclose(estimates["time"], time)
    np.testing.assert_allclose(estimates["S2Hat"], engine, rtol=1e-4)
    scored = (held_back == 1) & ~np.isnan(measured)
    return estimates, np.sqrt(np.mean((estimates["S2Hat"] - measured)[scored] ** 2))


def test_the_synthetic_log(tmp_path):
    """The truth is what made the log: analyses good to 0.02 g/L, and a feed of 7.5, 11 and 5 g/L."""
    out = run_blocks([block for block in BLOCKS if "log=data/" not in block], tmp_path)
    estimates, error = compare(out / "estimates.csv", out / "filter")
    assert error < 0.025
    for first, last, feed in [(100, 120, 7.5), (145, 165, 11), (185, 200, 5)]:
        assert np.mean(estimates["S1inHat"][first:last]) == pytest.approx(feed, abs=0.3)


def test_the_measured_log(tmp_path):
    acids = np.genfromtxt(shared_data("lab_digester_am2.csv"), delimiter=",", names=True)["VFAout"]
    out = run_blocks([block for block in BLOCKS if "log=data/" in block], tmp_path)
    _, error = compare(out / "lab-estimates.csv", out / "lab-filter")
    assert error < 0.7 * np.sqrt(np.mean((acids[100:] - acids[:100].mean()) ** 2))
