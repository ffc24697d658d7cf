"""A washed-out culture under an importer's integrator. SciPy's reference integrates ln X, which keeps its digits."""

from ctypes import pointer

import numpy as np
import pytest
from fmpy import fmi2, simulate_fmu
from scipy.integrate import solve_ivp

from harness.product import ROOT, biofmu, export
from harness.trajectories import read

pytestmark = pytest.mark.fmi(2, 3)

HOUR = 3600.0


def biomass(flush, times):
    def rates(_, z, d):
        mu = 0.4 * z[0] / (10 + z[0])
        return [d * (10 - z[0]) - mu * np.exp(z[1]) / 0.7, mu - d]

    z = solve_ivp(rates, (0, flush), [4.5, np.log(0.1)], args=(0.6,), rtol=1e-11, atol=1e-11).y[:, -1]
    return np.exp(solve_ivp(rates, (flush, times[-1]), z, args=(0.035,), t_eval=times, rtol=1e-11, atol=1e-11).y[1])


@pytest.mark.parametrize(("flush", "interval"), [(60, 1), (100, 1), (100, 100), (300, 100)])
def test_it_grows_back_on_time_where_the_importer_follows_nominals(fmus, flush, interval):
    u = np.array([(0, 0.6, 10), (flush * HOUR, 0.6, 10), (flush * HOUR, 0.035, 10)],
                 [(name, float) for name in ("time", "D", "Sin")])
    log = []
    result = simulate_fmu(fmus["HydrogenReactor"], fmi_type="ModelExchange", input=u, stop_time=2000 * HOUR,
                          output_interval=interval * HOUR, logger=lambda *parts: log.append(parts[-1]))
    times = np.arange(flush + interval, 2001, interval)
    assert np.interp(times * HOUR, result["time"], result["X"]) == pytest.approx(biomass(flush, times), rel=1e-3, abs=0)
    assert result["X"][-1] == pytest.approx(6.32877, rel=1e-5)
    assert log == []


def test_a_loss_below_the_first_nominal_is_logged(fmus):
    log = []
    result = simulate_fmu(fmus["HydrogenReactor"], fmi_type="ModelExchange", start_values={"D": 5},
                          stop_time=200 * HOUR, output_interval=100 * HOUR, logger=lambda *parts: log.append(parts[-1]))
    assert result["X"].min() >= 0
    assert [b"it may be lost" in message for message in log] == [True]


def test_the_nominal_follows_the_culture(instantiate):
    instance = instantiate("HydrogenReactor", model_exchange=True).start()
    nominals, indicator, seen = (fmi2.fmi2Real * 4)(), fmi2.fmi2Real(), []
    instance.fmu.newDiscreteStates()
    for x in (1e-5, 1e-20, 1e-40):
        instance.fmu.getNominalsOfContinuousStates(nominals, 4)
        seen.append(nominals[1])
        instance.set(X=x)
        instance.fmu.getEventIndicators(pointer(indicator), 1)
        assert indicator.value < 0
        assert instance.fmu.newDiscreteStates()[2]
    assert 1e-40 > seen[0] > seen[1] > seen[2] > 0
    assert (nominals[0], instance.log) == (4.5, [])


def test_it_stays_positive_and_its_loss_is_logged_where_the_importer_does_not(instantiate):
    instance = instantiate("HydrogenReactor", model_exchange=True).start()
    fmu = instance.fmu
    fmu.newDiscreteStates()
    fmu.enterContinuousTimeMode()

    def rates(_, x):
        result = (fmi2.fmi2Real * 4)()
        fmu.setContinuousStates((fmi2.fmi2Real * 4)(*x), 4)
        fmu.getDerivatives(result, 4)
        return list(result)

    x, seen = [4.5, 0.1, 0.05, 0], []
    for dilution, hours in [(0.6, 100), (0.035, 900)]:
        instance.set(D=dilution)
        for x in solve_ivp(rates, (0, hours * HOUR), x, "BDF", rtol=1e-6, atol=1e-6).y.T:  # noqa: B020
            rates(0, x)
            fmu.completedIntegratorStep()
            seen.append(instance.get("X"))
    assert 0 <= min(seen) <= max(seen) < 7
    assert len(instance.log) == 1
    assert instance.log[0].startswith("X is ")
    assert "it may be lost" in instance.log[0]


def test_a_negative_culture_does_not_grow(instantiate):
    instance = instantiate("HydrogenReactor", model_exchange=True).start()
    instance.fmu.newDiscreteStates()
    instance.set(X=-1e-9)
    assert (instance.get("X"), instance.get("der(X)")) == (0, 0)
    assert "X is -1e-09" in instance.log[0]


def test_a_sterile_reactor_has_nothing_to_lose(instantiate):
    instance = instantiate("HydrogenReactor", model_exchange=True).start(X_start=0)
    instance.fmu.newDiscreteStates()
    instance.set(X=-1e-9)
    indicator = fmi2.fmi2Real()
    instance.fmu.getEventIndicators(pointer(indicator), 1)
    instance.fmu.terminate()
    assert (indicator.value, instance.log) == (1, [])


@pytest.fixture(scope="module")
def inoculated(tmp_path_factory, version):
    folder, model = tmp_path_factory.mktemp("inoculated"), ROOT / "crosscheck" / "models" / "Inoculated.java"
    export(version, model, "--out", folder)
    biofmu("reference", model, "--out", folder)
    return folder / "Inoculated.fmu"


def flushed(fmu, interface, later, log):
    u = np.array([(0, 0.6, 0), (100 * HOUR, 0.6, 0), (100 * HOUR, *later)], [(n, float) for n in ("time", "D", "Xin")])
    return simulate_fmu(fmu, fmi_type=interface, input=u, stop_time=1000 * HOUR, output_interval=100 * HOUR,
                        logger=lambda *parts: log.append(parts[-1]))["X"]


def test_a_culture_with_an_empty_feed_is_kept_or_its_loss_is_logged(inoculated):
    log = []
    expected = biomass(100, np.arange(100, 1001, 100))
    assert flushed(inoculated, "CoSimulation", (0.035, 0), log)[1:] == pytest.approx(expected, rel=1e-5, abs=0)
    assert read(inoculated.with_name("Inoculated_ref.csv"))["X"][1] == pytest.approx(expected[0], rel=1e-6, abs=0)
    assert log == []
    assert flushed(inoculated, "ModelExchange", (0.035, 0), log).min() >= 0
    assert [b"it may be lost" in message for message in log] == [True]


def test_a_feed_brings_a_washed_out_culture_back(inoculated):
    ours, theirs = (flushed(inoculated, each, (0.6, 1), [])[-1] for each in ("CoSimulation", "ModelExchange"))
    assert 1 < ours == pytest.approx(theirs, rel=1e-6)
