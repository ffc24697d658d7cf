"""The covariance between two samples, against SciPy on the equation itself."""

import shutil

import fmpy
import numpy as np
import pytest
from scipy.integrate import odeint
from scipy.linalg import block_diag

from harness.instance import Instance, unpack
from harness.native import ZIG
from harness.product import ROOT, biofmu, run

NAMES = ["a", "b", "follower", "waving", "kinked", *(f"c{k}" for k in range(8))]
N = len(NAMES)
USUAL = {"omega": 0, "growth": -1, "fast": 1, "wave": 0, "start": 0, "variance": 1e-2, "noise": 1e-3}
CASES = {
    "at rest": {},
    "stiff at rest": {"fast": 1e9},
    "stiff and moving": {"fast": 1e6, "start": 1},
    "a kink, with little noise": {"fast": 50, "start": 1, "noise": 1e-9},
    "swinging at rest": {"omega": 40, "growth": 0, "noise": 1e-9},
    "swinging and fading": {"omega": 30, "growth": -4, "noise": 1e-7},
    "growing at rest": {"growth": 12, "noise": 1e-9},
    "collapsing": {"growth": -200, "fast": 1e4, "variance": 1, "noise": 1e-6},
    "a wave at rest": {"wave": 10, "noise": 1e-9},
    "no noise": {"fast": 100, "start": 1, "noise": 0},
    "certain at first": {"fast": 100, "start": 1, "variance": 0},
}
# The errors of single steps add up over the hundreds that a swing needs. One of 300 steps ends on the kink.
RUNS = [({}, 5e-5), ({"steps": 300}, 1e-5), ({"tolerance": 1e-10}, 3e-7), ({"fixedStep": 1e-4}, 1e-3)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    out = tmp_path_factory.mktemp("modes")
    biofmu("export", ROOT / "crosscheck" / "models" / "Modes.java", "--observer", "kalman", "--measure", "c7",
           "--name", "ModesFilter", "--platform", fmpy.platform, "--out", out)
    return unpack(out / "ModesFilter.fmu", out)


def exact(omega, growth, fast, wave, start, variance, noise, end=1):
    def linearised(x, time):
        j = np.zeros((N, N))
        j[:2, :2] = [[growth, omega], [-omega, growth]]
        j[2, [0, 2]] = fast, -fast * (1 + x[5] ** 2)
        j[3, [0, 3]] = 1, wave * np.sin(20 * time)
        for k in range(8):
            j[5 + k, [4 + k, 5 + k]] = 2**k, -(2**k)
        rates = j @ x
        rates[4], j[4, 4], j[2, 5] = -3 * min(x[4], 0.5), -3 * (x[4] < 0.5), -2 * fast * x[2] * x[5]
        return rates, j

    def slopes(belief, time):
        (rates, j), p = linearised(belief[:N], time), belief[N:].reshape(N, N)
        return np.append(rates, j @ p + p @ j.T + noise * np.eye(N))

    def for_newton(belief, time):
        j = linearised(belief[:N], time)[1]
        return block_diag(j, np.kron(j, np.eye(N)) + np.kron(np.eye(N), j))

    first = np.append(np.full(N, start), variance * np.eye(N))
    return odeint(slopes, first, [0, end], Dfun=for_newton, rtol=1e-10, atol=1e-16,
                  mxstep=100_000)[1, N:].reshape(N, N)


def carried(folder, start, variance, noise, steps=1, tolerance=None, end=1, **values):
    for name in NAMES:
        values |= {f"{name}Hat_start": start, f"P0_{name}": variance, f"Q_{name}": noise}
    instance = Instance(folder).start(tolerance=tolerance, valid=False, **values)
    instance.step(end / steps, count=steps)
    p = np.array([[instance.get(f"P_{NAMES[min(i, j)]}_{NAMES[max(i, j)]}") for j in range(N)] for i in range(N)])
    instance.fmu.freeInstance()
    return p


@pytest.mark.parametrize("case", CASES)
def test_the_covariance_follows_its_equation(folder, case):
    values = USUAL | CASES[case]
    expected = exact(**values)
    scale = np.sqrt(np.outer(expected.diagonal(), expected.diagonal()))
    for options, limit in RUNS:
        p = carried(folder, **values, **options) / scale
        assert np.abs(p - expected / scale).max() < limit, options
        assert np.linalg.eigvalsh(p)[0] > -1e-12, options


@pytest.mark.parametrize("changes", [{}, {"variance": 0}, {"noise": 0}, {"start": 0.501}])
def test_the_covariance_over_steps_far_shorter_than_any_mode(folder, changes):
    values = USUAL | {"omega": 40, "fast": 100, "start": 1, "noise": 1, "end": 2e-3} | changes
    expected = exact(**values)
    scale = np.sqrt(np.outer(expected.diagonal(), expected.diagonal()))
    assert np.abs((carried(folder, **values, steps=1000) - expected) / scale).max() < 2e-6


@pytest.mark.skipif(fmpy.platform != "linux64", reason="builds for Linux")
@pytest.mark.parametrize("vector", [2, 4])
def test_narrower_vectors_give_the_same_bits(folder, tmp_path, vector):
    narrow = shutil.copytree(folder, tmp_path / "narrow")
    run(*ZIG, "-O1", "-ffp-contract=off", "-shared", "-fPIC", "-DFMI2_OVERRIDE_FUNCTION_PREFIX",
        f"-DBIOFMU_VECTOR={vector}", f"-I{fmpy.__path__[0]}/c-code", folder / "sources" / "ModesFilter.c",
        "-o", narrow / "binaries" / "linux64" / "ModesFilter.so")
    for case in ("stiff and moving", "a kink, with little noise", "swinging and fading"):
        values = USUAL | CASES[case]
        assert np.array_equal(carried(narrow, **values), carried(folder, **values)), case


def test_a_covariance_that_overflows_is_an_error(folder):
    instance = Instance(folder).start(valid=False, growth=1000)
    with instance.refuses("variance"):
        instance.step(1)
    instance.fmu.freeInstance()
