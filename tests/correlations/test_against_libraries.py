"""The standard plain-tube formulas against ht and fluids, which are given the same properties."""

import inspect
import itertools
import math

import fluids
import ht
import numpy as np
import pytest
from scipy.optimize import brentq
from states import flow_at

from evapsim.correlations.plain.boiling import chen, chen_enhancement, cooper, liquid_htc, liu_winterton
from evapsim.correlations.registry import find
from evapsim.correlations.supporting.single_phase import darcy_factor, gnielinski_nusselt
from evapsim.correlations.two_phase import friction_gradient

FLUIDS = [("R134a", 278.15), ("R717", 263.15), ("R744", 273.15), ("Water", 450.0)]


def turbulent_flows(**state):
    for (fluid, temperature), mass_flux, quality in itertools.product(FLUIDS, [300, 1000], [0.05, 0.5, 0.8]):
        yield flow_at(fluid, temperature, quality, mass_flux=mass_flux, diameter=0.012, **state)


def reference(function, flow, **given):
    """Call a library function with those of the flow's quantities that it takes."""
    sat = flow.sat
    known = {
        "m": flow.mass_flux * math.pi * flow.diameter**2 / 4,
        "x": flow.quality,
        "D": flow.diameter,
        "roughness": flow.passage.roughness,
        "rhol": sat.liquid_density,
        "rhog": sat.vapour_density,
        "mul": sat.liquid_viscosity,
        "mug": sat.vapour_viscosity,
        "kl": sat.liquid_conductivity,
        "Cpl": sat.liquid_heat_capacity,
        "Hvap": sat.latent_heat,
        "sigma": sat.surface_tension,
        "MW": flow.fluid.molar_mass,
        "P": sat.pressure,
        "Pc": flow.fluid.critical_pressure,
    }
    wanted = inspect.signature(function).parameters
    return function(**{name: float(value) for name, value in (known | given).items() if name in wanted})


@pytest.mark.parametrize("roughness", [0, 2e-5])
@pytest.mark.parametrize(
    ("name", "function"),
    [
        ("muller_steinhagen_heck", fluids.Muller_Steinhagen_Heck),
        ("friedel", fluids.Friedel),
        ("gronnerud", fluids.Gronnerud),
        ("lockhart_martinelli", fluids.Lockhart_Martinelli),
    ],
)
def test_plain_gradient_agrees_with_fluids(name, function, roughness):
    for flow in turbulent_flows(roughness=roughness):
        gradient = friction_gradient(find("plain_friction", name), flow)
        assert gradient == pytest.approx(reference(function, flow), rel=0.01)


@pytest.mark.parametrize(("mass_flux", "quality"), [(5, 0.1), (20, 0.5), (100, 0.005)])
def test_lockhart_martinelli_with_a_laminar_phase_agrees_with_fluids(mass_flux, quality):
    flow = flow_at(mass_flux=mass_flux, quality=quality)
    gradient = friction_gradient(find("plain_friction", "lockhart_martinelli"), flow)
    assert gradient == pytest.approx(reference(fluids.Lockhart_Martinelli, flow))


@pytest.mark.parametrize(
    ("name", "function"), [("steiner", fluids.Steiner), ("zivi", fluids.Zivi), ("homogeneous", fluids.homogeneous)]
)
def test_void_fraction_agrees_with_fluids(name, function):
    for flow in turbulent_flows():
        assert find("void_fraction", name).function(flow) == pytest.approx(reference(function, flow))


def test_cooper_agrees_with_ht():
    for flow in turbulent_flows(heat_flux=2e4):
        assert cooper(flow) == pytest.approx(reference(ht.Cooper, flow, q=2e4))


def test_liu_winterton_agrees_with_ht():
    for flow in turbulent_flows(heat_flux=2e4):
        # ht takes a superheat: the one at which Cooper's pool carries the whole flux.
        superheat = 2e4 / reference(ht.Cooper, flow, q=2e4)
        assert liu_winterton(flow) == pytest.approx(reference(ht.Liu_Winterton, flow, Te=superheat))


def test_chen_carries_its_flux_with_the_forster_zuber_coefficient_of_ht():
    flow = flow_at(quality=0.1, heat_flux=3e4)
    convective = float(chen_enhancement(flow) * liquid_htc(flow, 0.9))
    depth = convective * 0.041 * flow.capillary_length / flow.sat.liquid_conductivity

    def flux_at(superheat):
        excess = flow.fluid.saturation_pressure(np.asarray(278.15 + superheat), flow.quality) - flow.sat.pressure
        pool = reference(ht.Forster_Zuber, flow, Te=superheat, dPsat=excess)
        return superheat * (convective + pool * (1 - math.exp(-depth)) / depth)

    assert chen(flow) == pytest.approx(3e4 / brentq(lambda superheat: flux_at(superheat) - 3e4, 0.1, 30), rel=1e-4)


@pytest.mark.parametrize("reynolds", [4e3, 3e4, 1e6])
def test_turbulent_single_phase_agrees_with_both(reynolds):
    smooth = fluids.friction_factor(reynolds)
    for prandtl in (0.7, 4, 100):
        # Gnielinski used Filonenko's friction factor, which is 4 % above Colebrook's at Re = 4000.
        expected = ht.turbulent_Gnielinski(reynolds, prandtl, smooth)
        assert gnielinski_nusselt(reynolds, prandtl, 4.36) == pytest.approx(
            expected, rel=0.05 if reynolds < 1e4 else 0.01
        )
    for roughness in (0, 1e-3, 1e-2):
        assert darcy_factor(reynolds, roughness) == pytest.approx(fluids.Colebrook(reynolds, roughness), rel=0.005)
