import numpy as np
import pytest
from bank_examples import OPEN_SOLID, TEMPERATURE, bank, section, side_at
from ht import Nu_Zukauskas_Bejan, dP_Zukauskas
from hypothesis import assume, given
from hypothesis import strategies as st
from pytest import approx

from evapsim.correlations.bank import bank_model, gas_side, geometry_faults
from evapsim.correlations.registry import find, models
from evapsim.errors import InputError

OUTPUTS = ["reynolds", "prandtl", "velocity", "nusselt", "euler", "j_over_f", "htc", "row_pressure_drop"]
OUTPUTS += ["fin_efficiency", "outer_area", "resistance"]
every_model = pytest.mark.parametrize("model", models("bank"), ids=lambda model: model.name)


# The means come from a separate scalar calculation of the same formulas.
@pytest.mark.parametrize(
    ("name", "nusselt", "euler"),
    [
        ("weierman", 0.98, 1.20),
        ("escoa", 0.91, 1.07),
        ("nir", 0.61, 2.12),
        ("cheng_chen", 0.92, 1.09),
        ("kawaguchi", 1.12, 1.51),
        ("naess", 1.05, 3.96),
        ("briggs_robinson", 0.71, 1.04),
    ],
)
def test_mean_ratio_to_ma_over_the_twelve_banks(air, name, nusselt, euler):
    twelve = bank(
        transverse_pitch=np.array([88] * 6 + [104] * 3 + [120] * 3) / 1000,
        longitudinal_pitch=np.array([92] * 3 + [92, 105, 117] * 3) / 1000,
        fin_pitch=1 / np.array([257, 252, 245] + [241] * 9),
    )
    reynolds = np.geomspace(4000, 30_000, 9)[:, None]
    side, fit = side_at(name, twelve, air, reynolds), side_at("ma", twelve, air, reynolds)
    assert fit.in_range.all()
    assert np.mean(side.nusselt / fit.nusselt) == approx(nusselt, rel=0.05)
    assert np.mean(side.euler / fit.euler) == approx(euler, rel=0.05)


def test_ma_by_hand(air):
    # G = 0.8/(4 · 0.5 · 0.058188) = 6.874; air at 200 °C: 0.7458 kg/m³, 26.05 µPa s, 38.25 mW/(m K), Pr 0.698.
    side = gas_side(find("bank", "ma"), bank(), air, 0.8, TEMPERATURE, TEMPERATURE)
    assert [side.reynolds, side.velocity] == approx([10_054, 9.217], rel=2e-3)
    assert [side.nusselt, side.htc, side.euler] == approx([72.70, 72.99, 0.3569], rel=2e-3)
    assert side.row_pressure_drop == approx(0.3569 * 6.874**2 / 0.7458, rel=2e-3)
    assert side.j_over_f == approx(72.70 / (10_054 * 0.698 ** (1 / 3)) / (0.3569 / 2), rel=2e-3)
    assert side.resistance == approx(1 / (72.99 * (0.09085 + side.fin_efficiency * 1.1972)), rel=2e-3)


@every_model
@pytest.mark.parametrize("fin_type", ["serrated", "solid"])
def test_an_element_of_a_batch_equals_that_design_alone(air, model, fin_type):
    columns = {
        "fin_pitch": np.array([0.003, 0.00415, 0.01]),
        "transverse_pitch": np.array([0.08, 0.104, 0.2]),
        "longitudinal_pitch": np.array([0.09, 0.105, 0.04]),
        "tubes_per_row": np.array([2, 4, 9]),
    }
    flows, temperatures = np.array([0.1, 0.8, 9.0]), np.array([[500.0, 480, 700], [300, 350, 400]])
    batch = gas_side(model, bank(fin_type=fin_type, **columns), air, flows, temperatures, 290.0)
    assert batch.in_range.shape == (2, 3)
    for row, design in np.ndindex(2, 3):
        single = bank(fin_type=fin_type, **{key: values[design] for key, values in columns.items()})
        alone = gas_side(model, single, air, flows[design], temperatures[row, design], 290.0)
        taken = batch.take(np.array([design]))
        assert bool(alone.excesses()) != alone.in_range
        for name in [*OUTPUTS, "in_range"]:
            expected = approx(float(getattr(alone, name)), rel=1e-12)
            assert float(np.broadcast_to(getattr(batch, name), (2, 3))[row, design]) == expected
            assert float(np.broadcast_to(getattr(taken, name), (2, 1))[row, 0]) == expected


@given(
    rows=st.integers(1, 60),
    fin_type=st.sampled_from(["serrated", "solid"]),
    l_foot=st.booleans(),
    fin_height=st.floats(0.01, 0.03),
    fin_pitch=st.floats(0.0011, 0.1),
    fin_conductivity=st.floats(0.01, 5000),
    transverse_pitch=st.floats(0.07, 1),
    longitudinal_pitch=st.floats(0.001, 1),
)
def test_every_model_is_finite_and_positive_on_any_bank_that_can_be_built(air, **changes):
    built = bank(**changes)
    assume(not geometry_faults(built))
    for model in models("bank"):
        side = gas_side(model, built, air, np.array([1e-8, 1, 1e4]), 600.0, 300.0)
        for name in OUTPUTS:
            assert np.all(np.isfinite(getattr(side, name)) & (getattr(side, name) > 0)), (model.name, name)
        assert np.all(side.fin_efficiency <= 1)


@every_model
def test_a_failed_design_does_not_disturb_its_neighbour(air, model):
    side = gas_side(model, bank(), air, np.array([np.nan, 0.8]), TEMPERATURE, TEMPERATURE)
    assert np.isfinite(side.row_pressure_drop).tolist() == [False, True]
    assert not side.in_range[0]


@every_model
def test_every_model_states_its_source_range_and_area(model):
    facts = model.describe()
    assert facts["source"] and facts["formula"] and model.fitted.limits
    assert any("Its area" in reading for reading in facts["readings"])


# ht reads a bank with nearly equal pitches as in-line, and its χ holds only on the chart's own Reynolds numbers.
@pytest.mark.parametrize("reynolds", [1001, 1e4, 1e5])
@pytest.mark.parametrize(("across", "along", "rows"), [(0.088, 0.117, 10), (0.07, 0.05, 4), (0.053, 0.045, 20)])
def test_zukauskas_agrees_with_ht(air, reynolds, across, along, rows):
    bare = bank(rows=rows, transverse_pitch=across, longitudinal_pitch=along).without_fins
    side = side_at("zukauskas", bare, air, reynolds)
    assert side.nusselt == approx(Nu_Zukauskas_Bejan(reynolds, float(side.prandtl), rows, along, across), rel=0.01)
    drop = dP_Zukauskas(reynolds, rows, across, along, 0.0381, float(side.flow.density), float(side.velocity))
    # Between the chart's four pitches ht draws a cubic, and we draw straight lines.
    assert side.row_pressure_drop * rows == approx(drop, rel=0.06)


@pytest.mark.parametrize("reynolds", [3000, 1e4, 3e4, 1e5])
def test_zukauskas_friction_agrees_with_his_power_series(air, reynolds):
    # Žukauskas and Ulinskas for equilateral banks at ST/do = 1.5: independent of the digitised chart.
    series = np.polyval([-4.82e12, 1.04e10, -7.58e6, 2480, 0.203], 1 / reynolds)
    bare = bank(transverse_pitch=1.5 * 0.0381, longitudinal_pitch=1.5 * 0.0381 * 3**0.5 / 2).without_fins
    assert 2 * side_at("zukauskas", bare, air, reynolds).euler == approx(series, rel=0.1)


def test_zukauskas_sees_the_flow_area_without_fins(air):
    side = gas_side(find("bank", "zukauskas"), bank(), air, 0.8, TEMPERATURE, TEMPERATURE)
    assert side.flow.mass_flux == approx(0.8 / (4 * 0.5 * (0.104 - 0.0381)))
    assert side.resistance == approx(1 / (side.htc * np.pi * 0.0381))


@pytest.mark.parametrize(("name", "heat", "drag"), [("escoa", 0.25, -0.25), ("weierman", 0.25, 0), ("ma", 0, 0)])
def test_colder_fins(air, name, heat, drag):
    even, cooled = (side_at(name, bank(), air, 1e4, fins) for fins in (TEMPERATURE, TEMPERATURE / 1.5))
    assert [cooled.nusselt / even.nusselt, cooled.euler / even.euler] == approx([1.5**heat, 1.5**drag])


# escoa's C5 by hand, with e^(−SL/ST) = 0.3644: (0.7 + 0.2610 · 0.3644)/(0.7 + 0.7 · 0.3644).
@pytest.mark.parametrize(
    ("name", "rows", "share"),
    [("nir", 2, 0.9), ("nir", 3, 0.95), ("kawaguchi", 3, 56 / 68), ("kawaguchi", 5, 62 / 68), ("escoa", 2, 0.8325)],
)
def test_shallow_banks_transfer_less(air, name, rows, share):
    shallow, deep = (side_at(name, bank(rows=count), air, 1e4).nusselt for count in (rows, 10))
    assert shallow / deep == approx(share, rel=1e-3)


def test_naess_with_an_l_foot_and_the_diagonal_narrowest_by_hand(air):
    # de = 40.1 mm, Re on de 10525, AT/AD = 104.19/78.38, K = 0.07940, ST/SL = 3.75 gives 0.5251.
    side = side_at("naess", bank(l_foot=True, transverse_pitch=0.15, longitudinal_pitch=0.04), air, 1e4)
    on_root = 0.07940 * 10525**0.65 * 0.698 ** (1 / 3) * 0.3990**-0.13 * 3.856**-0.14 * 0.10348**-0.2
    assert side.nusselt == approx(on_root * 38.1 / 40.1, rel=1e-3)
    assert side.euler == approx(0.3199 * 0.3990**0.18 * 0.10348**-0.74 * 0.5251, rel=1e-3)


def test_the_default_model_follows_the_fins():
    assert bank_model(section()).name == "escoa"
    assert bank_model(section(**OPEN_SOLID)).name == "briggs_robinson"
    assert bank_model(section(model="nir")).name == "nir"
    with pytest.raises(InputError, match=r"heating\.finned_bank\.model: .*Did you mean 'escoa'"):
        bank_model(section(model="escao"))


def test_a_model_for_other_fins_runs_out_of_range(air):
    side = side_at("escoa", bank(**OPEN_SOLID), air, 1e4)
    assert not side.in_range
    assert side.excesses() == ["the bank has solid fins, fitted on serrated fins"]


def test_an_excess_says_which_quantity_and_by_how_much(air):
    side = side_at("ma", bank(), air, np.array([1e4, 36_000]))
    assert side.in_range.tolist() == [True, False]
    assert side.excesses() == ["Reynolds number 36000 is 20 % above the fitted 4000 to 30000"]
