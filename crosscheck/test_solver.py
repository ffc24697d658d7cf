"""The runtime's integration: error control at any step, stiffness, and the fixed-step mode."""

import numpy as np
import pytest
from fmpy import simulate_fmu
from scipy.integrate import solve_ivp

from harness.instance import Instance, unpack
from harness.product import NAMES, ROOT, biofmu, export
from harness.trajectories import deviation, read

pytestmark = pytest.mark.fmi(2, 3)

HOUR = 3600.0
REACTORS = [name for name in NAMES if name.endswith(("Digester", "Reactor"))]


@pytest.fixture(scope="module")
def alone(once):
    """Each reactor's default run on the JVM engine."""
    folder = once("alone", lambda out: biofmu("reference", *REACTORS, "--intervals", 300, "--out", out))
    return lambda name: read(folder / f"{name}_ref.csv")


def final_error(instance, expected):
    return max(abs(instance.get(name) / expected[name][-1] - 1) for name in instance.outputs)


def follow(instance, times, step):
    rows = [instance.read_outputs()]
    for interval in np.diff(times):
        instance.step(step, round(interval / step))
        rows.append(instance.read_outputs())
    return {"time": times, **dict(zip(instance.outputs, np.array(rows).T, strict=True))}


@pytest.mark.parametrize("name", REACTORS)
def test_the_whole_run_in_one_step(instantiate, alone, name):
    instance = instantiate(name).start()
    instance.step(alone(name)["time"][-1])
    assert final_error(instance, alone(name)) < 1e-6


@pytest.mark.parametrize(("step", "count"), [(1e-3, 100_000), (1.0, 100_000)])
@pytest.mark.parametrize("name", ["HydrogenReactor", "CadmiumReactor"])
@pytest.mark.fmi(2)
def test_short_steps_agree_with_one_long_one(instantiate, name, step, count):
    short, long = instantiate(name).start(), instantiate(name).start(tolerance=1e-12)
    short.step(step, count)
    long.step(step * count)
    assert short.read_outputs() == pytest.approx(long.read_outputs(), rel=1e-7)


@pytest.mark.parametrize("name", ["WheyDigester", "CadmiumReactor"])
def test_the_importers_tolerance_is_honoured(instantiate, alone, name):
    errors = []
    for tolerance in (1e-3, 1e-6, 1e-9):
        instance = instantiate(name).start(tolerance=tolerance)
        actual = follow(instance, alone(name)["time"][::20], alone(name)["time"][20])
        errors.append(deviation(actual, {signal: column[::20] for signal, column in alone(name).items()}))
        assert errors[-1] < 10 * tolerance
    assert errors[0] > 10 * errors[1] > 100 * errors[2]


@pytest.mark.parametrize("steps", [1, 200_000])
@pytest.mark.parametrize("ks", [1e-3, 1e-6, 1e-9])
@pytest.mark.fmi(2)
def test_extreme_stiffness_needs_no_help(instantiate, ks, steps):
    """An eigenvalue is near -3/Ks per hour, and the substrate must not slip past the rate law's pole at -Ks."""
    instance = instantiate("HydrogenReactor").start(Ks=ks)
    instance.step(2000 * HOUR / steps, steps)
    substrate = ks * 0.035 / (0.4 - 0.035)
    assert instance.get("X") == pytest.approx(0.7 * (10 - substrate), rel=1e-7)
    assert instance.get("S") == pytest.approx(substrate, rel=1e-5, abs=0)


@pytest.mark.parametrize("hours_per_step", [1, 10, 100])
@pytest.mark.parametrize("ks", [10, 1e-3])
@pytest.mark.fmi(2)
def test_washed_out_biomass_grows_back_on_time(instantiate, ks, hours_per_step):
    """The flood leaves under 1e-26 g/L. SciPy integrates ln X, which keeps its digits."""

    def rates(_, x, d):
        mu = 0.4 * x[0] / (ks + x[0])
        return [d * (10 - x[0]) - mu * np.exp(x[1]) / 0.7, mu - d]

    instance, expected = instantiate("HydrogenReactor").start(Ks=ks), [4.5, np.log(0.1)]
    for dilution, hours in [(1, 100), (0.035, 100), (0.1, 100)]:
        instance.set(D=dilution)
        instance.step(hours_per_step * HOUR, hours // hours_per_step)
        expected = solve_ivp(rates, (0, hours), expected, "Radau", args=(dilution,), rtol=1e-11, atol=1e-13).y[:, -1]
        assert instance.get("X") == pytest.approx(np.exp(expected[1]), rel=1e-5, abs=0)


@pytest.mark.parametrize("name", REACTORS)
def test_no_state_turns_negative_after_a_flood_of_any_length(instantiate, name):
    instance = instantiate(name).start()
    dilution = next(each for each in ("D", "D1", "Q") if each in instance.variables)
    volume = instance.get("V_liq") if dilution == "Q" else 1
    unit = HOUR if instance.variables[dilution].unit == "1/h" else 24 * HOUR
    for rate, length in [(1, 60), (0.002, 3000), (5, 3000), (0.002, 3000)]:
        instance.set(**{dilution: rate * volume})
        instance.step(length * unit)
        assert all(-1e-6 < value < 1e8 for value in instance.read_outputs())


def test_a_loose_importer_cannot_step_past_the_rate_laws_pole(fmus):
    result = simulate_fmu(fmus["HydrogenReactor"], fmi_type="ModelExchange", relative_tolerance=1e-4,
                          start_values={"D": 0, "Ks": 0.01})
    assert result["X"][-1] == pytest.approx(0.1 + 0.7 * 4.5, rel=1e-3)


def test_a_stuck_pump_leaves_the_scale_but_not_the_model(instantiate):
    instance = instantiate("WheyDosedDigester").start(pump=1)
    instance.step(120 * HOUR)
    free_base = (instance.get("Z") - instance.get("A") - 100) / 1000
    assert instance.get("pH") == pytest.approx(14 + np.log10(free_base), abs=1e-6)


def test_the_cubic_observer_survives_a_large_first_error(instantiate):
    def rates(_, x):
        error = 5000 - x[0]
        return [x[1] - 5000 * 0.045 + 4 * error + 0.04 * error**3, 4 * error + 0.04 * error**3]

    instance = instantiate("UncertaintyObserver").start(y=5000)
    instance.step(HOUR)
    expected = solve_ivp(rates, (0, 1), [15, 0], method="Radau", rtol=1e-10, atol=1e-10).y[:, -1]
    assert instance.read_outputs() == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("dilution", [0, 0.02, 0.08])
def test_cadmium_is_conserved_and_never_negative(instantiate, dilution):
    instance = instantiate("CadmiumReactor").start(D=dilution)
    for _ in range(300):
        instance.step(HOUR)
        assert instance.get("cadmiumLiquid") + instance.get("cadmiumBiofilm") == pytest.approx(170, abs=1e-8)
        assert instance.get("cadmiumLiquid") > -1e-9


# The table of docs/fmus.md.
@pytest.mark.parametrize(("step", "limit"), [(1, 1e-9), (60, 1e-9), (180, 1e-7), (900, 3e-3), (3600, 50)])
@pytest.mark.fmi(2)
def test_fixed_steps_on_the_stiff_reactor(instantiate, alone, step, limit):
    expected = alone("CadmiumReactor")
    instance = instantiate("CadmiumReactor").start(fixedStep=step)
    actual = follow(instance, expected["time"], HOUR)
    assert deviation(actual, expected) < limit
    assert final_error(instance, expected) < 1e-8
    assert actual["cadmiumLiquid"].min() > 0


@pytest.mark.parametrize("step", [10, 180, 900])
def test_fixed_steps_in_the_batch_that_runs_out_of_cadmium(instantiate, step):
    instance = instantiate("CadmiumReactor").start(fixedStep=step, D=0)
    instance.step(48 * HOUR)
    assert instance.get("sulfide") == pytest.approx(568.067, rel=1e-3)  # an independent solver's value
    assert instance.get("cadmiumLiquid") == pytest.approx(0, abs=1e-3)


def test_fixed_steps_that_cannot_follow_give_an_error_and_no_wild_value(instantiate):
    instance = instantiate("UncertaintyObserver").start(fixedStep=180, y=400)
    instance.step(10 * HOUR)
    assert instance.read_outputs() == pytest.approx([400, 400 * 0.045], rel=1e-5)
    instance.set(y=1e6)
    with instance.refuses("fixedStep is too long"):
        instance.step(HOUR)


def test_the_implicit_method_has_order_five(instantiate):
    exact = instantiate("HydrogenReactor").start(tolerance=1e-13)
    exact.step(32 * HOUR)
    errors = []
    for hours in (0.5, 0.25):
        instance = instantiate("HydrogenReactor").start(fixedStep=hours * HOUR)
        instance.step(32 * HOUR)
        errors.append(abs(instance.get("H2") - exact.get("H2")))
    assert np.log2(errors[0] / errors[1]) == pytest.approx(5, abs=0.5)


def test_a_step_that_would_seem_to_hang_is_refused(instantiate):
    fixed, sampled = instantiate("CadmiumReactor").start(fixedStep=1e-6), instantiate("PiController").start()
    with fixed.refuses("fixedStep is too short"):
        fixed.step(HOUR)
    with sampled.refuses("samplePeriod = 180 s puts more than"):
        sampled.step(1e300)


@pytest.mark.parametrize("model_exchange", [False, True])
def test_terms_of_parameters_follow_a_tuned_parameter_and_a_restored_state(instantiate, model_exchange):
    """1/Yxs is worked out once."""
    instance = instantiate("HydrogenReactor", model_exchange=model_exchange).start(D=0)
    instance.fmu.newDiscreteStates() if model_exchange else instance.step()
    saved, time, before = instance.save(), instance.time, instance.get("der(S)")
    instance.set(Yxs=0.35)
    assert instance.get("der(S)") == pytest.approx(2 * before, rel=1e-14)
    instance.restore(saved, time)
    assert instance.get("der(S)") == before


def test_a_growth_rate_that_cancels_the_pivot_only_halves_the_step(instantiate):
    """With no substrate used, X' = 0.2 X, and the step is 1 / (0.2 gamma), where the shift equals that rate."""
    hours = 1 / (0.2 * 0.21193756319429014)
    whole, halves = (instantiate("HydrogenReactor").start(D=0, S_start=10, Yxs=1e300, fixedStep=share * hours * HOUR)
                     for share in (1, 0.5))
    for instance in (whole, halves):
        instance.step(hours * HOUR)
    assert 0.1 < whole.get("X") == pytest.approx(halves.get("X"), rel=1e-12)


@pytest.mark.portability
@pytest.mark.fmi(2)
def test_a_plant_of_145_states_whose_functions_come_in_pieces(tmp_path, version):
    model = ROOT / "examples" / "Bsm1.java"
    export(version, model, "--out", tmp_path)
    biofmu("reference", model, "--intervals", 20, "--out", tmp_path)
    expected = read(tmp_path / "Bsm1_ref.csv")
    instance = Instance(unpack(tmp_path / "Bsm1.fmu", tmp_path)).start()
    assert "model_jacobian_2(" in (tmp_path / "Bsm1" / "sources" / "Bsm1.c").read_text()
    assert deviation(follow(instance, expected["time"], expected["time"][1]), expected) < 1e-5
    instance.fmu.freeInstance()
