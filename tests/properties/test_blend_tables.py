"""Blends: equilibrium verified against CoolProp's flash, and mixing rules against independent sources."""

import numpy as np
import pytest
from chemicals.thermal_conductivity import Stiel_Thodos_dense
from chemicals.viscosity import Lorentz_Bray_Clarke, Wilke
from CoolProp import CoolProp
from numpy.testing import assert_allclose

from evapsim.properties import load_fluid
from evapsim.properties.builders.transport import CriticalPoint, excess_conductivity, excess_viscosity, wilke_weights

R134A = CriticalPoint(374.21, 4.0593e6, 0.19932, 102.03)


@pytest.mark.parametrize("name", ["R407C", "R410A", "R454B", "R455A"])
def test_equilibrium_matches_coolprops_flash(name):
    fluid, flash, rng = load_fluid(name), CoolProp.AbstractState("HEOS", f"{name}.mix"), np.random.default_rng(4)
    compared = 0
    for pressure in np.geomspace(1.01 * fluid.min_pressure, 0.85 * fluid.critical_pressure, 40):
        for vapour_share in (0.0, rng.uniform(0, 0.1), rng.uniform(), 1.0):
            try:
                flash.update(CoolProp.PQ_INPUTS, pressure, vapour_share)
            except ValueError:
                continue
            state = fluid.two_phase(np.array(pressure), np.array(flash.hmass()))
            assert state.temperature == pytest.approx(flash.T(), abs=0.01)
            assert state.quality == pytest.approx(flash.Qmass(), abs=2e-4)
            assert state.liquid_density == pytest.approx(flash.saturated_liquid_keyed_output(CoolProp.iDmass), rel=5e-4)
            assert state.vapour_density == pytest.approx(flash.saturated_vapor_keyed_output(CoolProp.iDmass), rel=5e-4)
            compared += 1
    assert compared > 140


@pytest.mark.parametrize("name", ["R407C", "R410A", "R454B"])
def test_critical_point_matches_coolprops(name):
    (point,) = [p for p in CoolProp.AbstractState("HEOS", f"{name}.mix").all_critical_points() if p.stable]
    assert load_fluid(name).critical_temperature == pytest.approx(point.T, abs=0.05)
    assert load_fluid(name).critical_pressure == pytest.approx(point.p, rel=1e-3)


def test_tables_span_the_pressures_at_which_coolprops_flash_fails():
    pressure = np.linspace(2e6, 4.4e6, 25)
    pseudo_pure = CoolProp.PropsSI("T", "P", pressure, "Q", 0, "R410A")
    assert_allclose(load_fluid("R410A").saturated(pressure, np.array(0.0)).temperature, pseudo_pure, atol=0.05, rtol=0)


@pytest.mark.parametrize(("vapour", "temperature"), [(False, 230.0), (False, 270.0), (True, 290.0), (True, 420.0)])
def test_single_phase_matches_coolprop(vapour, temperature):
    phase = "P|gas" if vapour else "P|liquid"
    enthalpy, density, capacity = CoolProp.PropsSI(["H", "D", "C"], phase, 6e5, "T", temperature, "R407C.mix")
    state = load_fluid("R407C").single_phase(np.array(6e5), np.array(enthalpy), vapour)
    assert (state.density, state.heat_capacity) == pytest.approx((density, capacity), rel=5e-4)
    assert state.temperature == pytest.approx(temperature, abs=0.02)


@pytest.mark.parametrize(
    ("name", "bubble", "dew"),
    [("R407C", -43.8, -36.7), ("R454B", -50.9, -50.0), ("R438A", -43.0, -36.4), ("R515B", -18.9, -18.9)],
)
def test_normal_boiling_points_are_the_published_ones(name, bubble, dew):
    state = load_fluid(name).saturated(np.array(101325.0), np.array([0.0, 1.0]))
    assert_allclose(state.temperature - 273.15, [bubble, dew], atol=0.6)


def test_approximations_of_a_blend_are_noted():
    assert "pentane" in load_fluid("R438A").notes[0]
    assert "misses ASHRAE's normal boiling range" in load_fluid("R432A").notes[0]


@pytest.mark.parametrize("name", ["R404A", "R407C", "R410A", "R507A"])
def test_mixing_rules_agree_with_the_blends_own_correlations(name):
    fluid, temperature = load_fluid(name), np.array([240.0, 275.0, 310.0])
    for attribute, output, quality, tolerance in [
        ("liquid_viscosity", "V", 0.0, 0.05),
        ("liquid_conductivity", "L", 0.0, 0.10),
        ("surface_tension", "I", 0.0, 0.06),
        ("vapour_viscosity", "V", 1.0, 0.05),
        ("vapour_conductivity", "L", 1.0, 0.10),
    ]:
        state = fluid.saturated(fluid.saturation_pressure(temperature, quality), np.array(quality))
        expected = CoolProp.PropsSI(output, "T", temperature, "Q", quality, name)
        assert_allclose(getattr(state, attribute), expected, rtol=tolerance)


def test_glide_slope_integrates_to_the_glide():
    state = load_fluid("R407C").saturated(np.array(6e5), np.linspace(0, 1, 200))
    glide = state.temperature[-1] - state.temperature[0]
    assert np.trapezoid(state.glide_slope, state.enthalpy) == pytest.approx(glide, rel=1e-3)


def test_gaps_of_a_binary():
    fluid, flash = load_fluid({"R134a": 0.5, "R32": 0.5}, "mole"), CoolProp.AbstractState("HEOS", "R32&R134a")
    flash.set_mole_fractions([0.5, 0.5])
    flash.update(CoolProp.PQ_INPUTS, 6e5, 0.4)
    state = fluid.two_phase(np.array(6e5), np.array(flash.hmass()))
    enrichment = flash.mole_fractions_vapor()[0] - flash.mole_fractions_liquid()[0]
    assert state.volatile_fraction_gap == pytest.approx(enrichment, abs=2e-4)
    heavy, light = (CoolProp.PropsSI("T", "P", 6e5, "Q", 0, part) for part in ("R134a", "R32"))
    assert state.boiling_point_gap == pytest.approx(heavy - light, abs=0.01)
    # R134a is supercritical above 4.06 MPa.
    gaps = fluid.saturated(np.linspace(3.8e6, fluid.max_pressure, 30), np.array(0.5)).boiling_point_gap
    assert fluid.max_pressure > 4.5e6
    assert np.abs(np.diff(gaps, 2)).max() < 0.01


def test_wilkes_rule_matches_chemicals():
    fractions, viscosities, masses = [0.2, 0.5, 0.3], [1.2e-5, 1.9e-5, 0.9e-5], [52.0, 28.0, 120.0]
    weights = wilke_weights(np.array(fractions), np.array(viscosities), np.array(masses))
    assert weights @ viscosities == pytest.approx(Wilke(fractions, viscosities, masses), rel=1e-12)


@pytest.mark.parametrize("density", [15.0, 120.0, 400.0])
def test_dense_gas_terms_match_chemicals(density):
    temperature, pressure, volume, mass = R134A
    molar_volume, compressibility = mass / density / 1e3, pressure * volume / (8314.4626 * temperature)
    conductivity = Stiel_Thodos_dense(380, mass, temperature, pressure, volume / 1e3, compressibility, molar_volume, 0)
    assert excess_conductivity(density, R134A) == pytest.approx(conductivity, rel=0.015)
    dense, dilute = (
        Lorentz_Bray_Clarke(380, 1e5, room, [1.0], [mass], [temperature], [pressure], [volume / 1e3])
        for room in (molar_volume, 1e9)
    )
    assert excess_viscosity(density, R134A) == pytest.approx(dense - dilute, rel=0.015)
