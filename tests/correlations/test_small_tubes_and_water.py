"""Kim and Mudawar's models, Biasi's dryout, and Groeneveld and Delorme's mist."""

import math

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids.two_phase import Kim_Mudawar
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from states import flow_at

from evapsim.correlations import two_phase
from evapsim.correlations.dry_wall import dryout, mist
from evapsim.correlations.registry import find, models
from evapsim.errors import InputError

FRICTION = find("plain_friction", "kim_mudawar")
WATER = {"fluid": "Water", "saturation_temperature": 558.0, "diameter": 0.0126}


def test_kim_and_mudawar_meet_a_separate_calculation():
    flow = flow_at(diameter=5e-3, mass_flux=300, parameters={"dryout": "kim_mudawar"})
    assert two_phase.boiling_htc(find("plain_heat_transfer", "kim_mudawar"), flow) == approx(3292, rel=1e-3)
    assert two_phase.friction_gradient(FRICTION, flow) == approx(8677, rel=1e-3)
    assert two_phase.dryout_limits(flow) == approx((0.768, dryout.wojtan(flow).end), abs=1e-3)


@pytest.mark.parametrize(("mass_flux", "quality"), [(50, 0.01), (50, 0.5), (500, 0.005), (500, 0.5)])
def test_their_unheated_friction_meets_the_fluids_library_in_each_regime(mass_flux, quality):
    flow = flow_at(diameter=3e-3, mass_flux=mass_flux, quality=quality, heat_flux=0)
    sat = flow.sat
    properties = sat.liquid_density, sat.vapour_density, sat.liquid_viscosity, sat.vapour_viscosity, sat.surface_tension
    expected = Kim_Mudawar(mass_flux * math.pi / 4 * 3e-3**2, quality, *map(float, properties), 3e-3)
    assert two_phase.friction_gradient(FRICTION, flow) == approx(expected, rel=3e-3)


@pytest.mark.parametrize(("mass_flux", "quality"), [(200, 0.7), (1000, 0.6), (4000, 0.1)])
def test_biasis_quality_is_where_his_critical_flux_is_reached(mass_flux, quality):
    p, g = PropsSI("P", "T", 558, "Q", 0, "Water") / 1e5, mass_flux / 10
    low = 1883 * ((0.7249 + 0.099 * p * math.exp(-0.032 * p)) / g ** (1 / 6) - quality) / g ** (1 / 6)
    high = 3780 * (-1.159 + 0.149 * p * math.exp(-0.019 * p) + 8.99 * p / (10 + p**2)) * (1 - quality) / g**0.6
    critical = (high if mass_flux < 300 else max(low, high)) / 1.26**0.4 * 1e4
    assert dryout.biasi(flow_at(mass_flux=mass_flux, heat_flux=critical, **WATER)) == approx([quality] * 2, abs=1e-4)


@pytest.mark.parametrize(
    ("mass_flux", "x", "flux"), [(400, 0.9, 5e5), (1000, 0.7, 9e5), (3800, 0.35, 1.7e6), (400, 1.3, 5e5)]
)
def test_groeneveld_and_delormes_wall_meets_a_calculation_on_coolprop(mass_flux, x, flux):
    d, p = 0.0126, PropsSI("P", "T", 558, "Q", 0, "Water")
    rho_l, i_l = (PropsSI(name, "P", p, "Q", 0, "Water") for name in "DH")
    rho, i_g, mu, k, cp = (PropsSI(name, "P", p, "Q", 1, "Water") for name in "DHVLC")
    r, x1 = i_g - i_l, min(x, 1)
    void = x1 * rho_l / (x1 * rho_l + (1 - x1) * rho)
    reynolds = mass_flux * d / mu * (x1 + (1 - x1) * rho / rho_l)
    psi = 0.13864 * (cp * mu / k) ** 0.2031 * reynolds**0.20006 * (flux * d * cp / (k * r)) ** -0.09232
    psi = min(psi * (1.3072 - 1.0833 * x + 0.8455 * x**2), math.pi / 2)
    i_v = max(i_g, i_l + x * r) + r * math.exp(-math.tan(psi)) * math.exp(-((3 * void) ** -4))
    actual, (vapour, rho_v) = r * x / (i_v - i_l), (PropsSI(name, "P", p, "H", i_v, "Water") for name in "TD")
    wall = vapour + 100
    for _ in range(20):
        mu, k, cp = (PropsSI(name, "P", p, "T", (wall + vapour) / 2, "Water") for name in "VLC")
        reynolds = mass_flux * d / mu * (actual + (1 - actual) * rho_v / rho_l)
        wall = vapour + flux / (0.008348 * k / d * reynolds**0.8774 * (cp * mu / k) ** 0.6112)
    htc = mist.groeneveld_delorme(flow_at(mass_flux=mass_flux, quality=x, heat_flux=flux, **WATER))
    assert flux / htc == approx(wall - 558, rel=5e-3)


@pytest.mark.parametrize("mist_model", models("mist"), ids=lambda model: model.name)
@pytest.mark.parametrize("dryout_model", models("dryout"), ids=lambda model: model.name)
@pytest.mark.parametrize(
    ("fluid", "coldest", "warmest"), [("R134a", 230, 370), ("R407C", 240, 320), ("Water", 320, 630)]
)
def test_every_choice_gives_ordered_limits_and_a_positive_h(dryout_model, mist_model, fluid, coldest, warmest):
    random = np.random.default_rng(0)
    flow = flow_at(
        fluid,
        random.uniform(coldest, warmest, 300),
        quality=np.clip(random.uniform(-0.1, 1.1, 300), 0, 1),
        heat_flux=10 ** random.uniform(-1, 6, 300),
        diameter=random.uniform(1e-3, 0.04, 300),
        mass_flux=10 ** random.uniform(1, 3.7, 300),
        parameters={"dryout": dryout_model.name, "mist": mist_model.name},
    )
    htc, (start, end), _ = two_phase.heat_transfer(find("plain_heat_transfer", "wojtan"), flow)
    assert np.all((start >= 0) & (start <= end) & (end <= 1))
    assert np.all(np.isfinite(htc) & (htc > 0))


@given(heat_flux=st.floats(1e5, 2e6), mass_flux=st.floats(100, 4000))
def test_more_heat_never_delays_dryout(heat_flux, mass_flux):
    for model in models("dryout"):
        cooler, hotter = model.function(flow_at(heat_flux=[heat_flux, 1.1 * heat_flux], mass_flux=mass_flux, **WATER))[
            0
        ]
        assert hotter <= cooler


@pytest.mark.parametrize("key", ["dryout", "mist"])
def test_an_unknown_name_gets_its_key(key):
    with pytest.raises(InputError, match=f"models.{key}: .*wojtan"):
        two_phase.heat_transfer(find("plain_heat_transfer", "shah"), flow_at(quality=1, parameters={key: "woytan"}))
