"""CasADi's DaeBuilder as an importer of each FMU with states: rates, Jacobians and a simulation."""

import sys

import casadi
import numpy as np
import pytest
from fmpy import read_model_description

from harness.manual import code_blocks
from harness.openmodelica import pointer
from harness.product import NAMES, REFERENCES, ROOT, run
from harness.trajectories import read, stretches
from test_components import LIMIT

pytestmark = pytest.mark.fmi(2, 3)

# CasADi raises no time events, so it has a filter's prediction but never its correction.
SAMPLED = ["TwoStageKalmanFilter", "WheyKalmanFilter"]
CONTINUOUS = [
    "AcetateDigester", "Adm1Digester", "CadmiumReactor", "HydrogenReactor", "OneStageDigester", "TwoStageDigester",
    "UncertaintyObserver", "WheyDigester", "WheyDosedDigester", "WheyLuenbergerObserver", "WheySlidingModeObserver",
]


def test_every_fmu_with_states_is_here(fmus):
    with_states = [name for name in NAMES if read_model_description(fmus[name]).numberOfContinuousStates]
    assert sorted(SAMPLED + CONTINUOUS) == with_states


def test_the_hydrogen_reactors_rates(unpacked):
    """The paper's equations at its start, per second."""
    rates = casadi.DaeBuilder("m", str(unpacked("HydrogenReactor"))).create("rates", ["x", "u"], ["ode"])
    actual = rates([4.5, 0.1, 0.05, 0], [0.035, 10]).full().ravel()
    assert actual == pytest.approx([4.85461e-05, 2.47605e-06, 0.0004612, 0.000461686], rel=2e-6)


@pytest.mark.parametrize("name", CONTINUOUS + SAMPLED)
def test_rates_and_jacobians(unpacked, instantiate, name):
    """Away from the start values, against the state vector's own calls under FMPy and their central differences."""
    model = casadi.DaeBuilder("m", str(unpacked(name)))
    instance, count = instantiate(name, model_exchange=True).start(), model.nx()

    def rates(point):
        result = np.empty(count)
        instance.set(**dict(zip(model.u(), point[count:], strict=True)))
        instance.fmu.setContinuousStates(pointer(point), count)
        instance.fmu.getDerivatives(pointer(result), count)
        return result

    start = np.array([instance.get(each) for each in model.x() + model.u()])
    point = start * np.linspace(1.02, 1.08, start.size) + 0.01
    shifts = np.diag(1e-5 * point)
    differences = np.array([(rates(point + shift) - rates(point - shift)) / 2e-5 for shift in shifts]).T

    function = model.create("rates", ["x", "u"], ["ode"])
    symbols = casadi.MX.sym("point", point.size)
    ode = function(symbols[:count], symbols[count:])
    actual, jacobian = casadi.Function("both", [symbols], [ode, casadi.jacobian(ode, symbols)])(point)
    assert actual.full().ravel() == pytest.approx(rates(point), rel=1e-12, abs=0)
    scale = np.abs(differences).max(axis=1, keepdims=True)
    assert scale.any()
    assert (np.abs(jacobian.full() * point - differences) <= 1e-6 * scale).all()


def test_reverse_mode_in_several_directions(unpacked):
    """CasADi 3.8.2 keeps only the last direction if Model Exchange declares adjoint derivatives."""
    rates = casadi.DaeBuilder("m", str(unpacked("AcetateDigester"))).create("rates", ["x", "u"], ["ode"])
    point = [0.5, 0.3], [0.04, 0.2, 0.1], 0
    forward, backward = casadi.horzcat(*rates.jacobian()(*point)), casadi.vertcat(*rates.reverse(2)(*point, np.eye(2)))
    assert forward.full().any(axis=1).all()
    np.testing.assert_allclose(backward.full().T, forward.full(), rtol=1e-12, atol=0)


@pytest.mark.parametrize("name", CONTINUOUS)
def test_simulation(unpacked, report, name):
    """CasADi's CVODES integrates each level of the case's inputs."""
    model = casadi.DaeBuilder("m", str(unpacked(name)))
    expected, levels = read(REFERENCES / f"{name}_ref.csv"), stretches(read(REFERENCES / f"{name}_in.csv"))
    times, outputs = expected["time"], model.create("outputs", ["x", "u"], ["y"])
    x, u = casadi.MX.sym("x", model.nx()), casadi.MX.sym("u", model.nu())
    equations = {"x": x, "p": u, "ode": model.create("rates", ["x", "u"], ["ode"])(x, u)}

    # The states' start values are calculated, some from the inputs: `get` has them, and `start` gives zeros.
    first = [levels[0][2][each] for each in model.u()]
    model.set(model.u(), first)
    states = model.get(model.x())
    rows = [outputs(states, first)]
    for start, end, values in levels:
        inputs, wanted = [values[each] for each in model.u()], times[(times > start) & (times <= end)]
        grid = np.union1d(wanted, [end])
        integrator = casadi.integrator("run", "cvodes", equations, start, grid, {"reltol": 1e-11, "abstol": 1e-13})
        course = integrator(x0=states, p=inputs)["xf"]
        rows += [outputs(course[:, column], inputs) for column in range(wanted.size)]
        states = course[:, -1]
    actual = {"time": times, **dict(zip(model.y(), casadi.horzcat(*rows).full(), strict=True))}
    report.check(name, "CasADi, CVODES", actual, expected, LIMIT)


@pytest.mark.fmi(2)
def test_the_manuals_example(fmus, tmp_path):
    (script,) = (block for block in code_blocks(ROOT / "docs" / "importing.md", "python") if "casadi" in block)
    printed = run(sys.executable, "-c", script, env={"TMPDIR": str(tmp_path)}).stdout
    assert float(printed.split()[-1]) == pytest.approx(2921, rel=0.01)
