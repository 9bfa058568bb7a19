"""Liquid or vapour alone, against hand calculations."""

from types import SimpleNamespace

import ht
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evapsim.correlations.flow import Passage, SinglePhaseFlow
from evapsim.correlations.supporting.single_phase import annulus, gnielinski, manglik_bergles

# Pr = 5.
LIQUID = SimpleNamespace(density=1000.0, viscosity=1e-3, conductivity=0.8, heat_capacity=4000.0)
DIAMETER = 0.01


def nusselt_and_fanning(model, reynolds, **tape):
    mass_flux = np.asarray(reynolds) * LIQUID.viscosity / DIAMETER
    passage = Passage(diameter=DIAMETER, mass_flux=mass_flux, **tape)
    htc, gradient = model(SinglePhaseFlow(passage=passage, state=LIQUID))
    return htc * DIAMETER / LIQUID.conductivity, gradient * DIAMETER * LIQUID.density / (2 * mass_flux**2)


def test_liquid_at_reynolds_500_is_laminar():
    assert nusselt_and_fanning(gnielinski, 500) == pytest.approx((4.364, 16 / 500), rel=1e-3)


def test_turbulent_liquid_by_hand():
    # Filonenko's f = 0.020958 in Gnielinski's equation; Colebrook's is 0.020891.
    expected = ht.turbulent_Gnielinski(5e4, 5, 0.020958), 0.020891 / 4
    assert nusselt_and_fanning(gnielinski, 5e4) == pytest.approx(expected, rel=2e-3)


@pytest.mark.parametrize(("reynolds", "expected"), [(500, (13.923, 0.16460)), (5e4, (376.14, 0.020478))])
def test_manglik_bergles_by_hand(reynolds, expected):
    # φ = 1.1459, d/Dh = 1.8025, α = 1.0743.
    computed = nusselt_and_fanning(manglik_bergles, reynolds, twist_ratio=4.0, tape_thickness=1e-3)
    assert computed == pytest.approx(expected, rel=1e-4)


def test_manglik_bergles_is_linear_between_laminar_and_turbulent():
    # Sw = 1400 at Re = 2274.4, where Nu = 44.463; at Re = 10⁴, Nu = 103.794.
    nusselt, _ = nusselt_and_fanning(manglik_bergles, (2274.4 + 1e4) / 2, twist_ratio=4.0, tape_thickness=1e-3)
    assert nusselt == pytest.approx((44.463 + 103.794) / 2, rel=1e-4)


@given(twist_ratio=st.floats(1.5, 1e4))
def test_single_phase_has_no_step(twist_ratio):
    reynolds = np.geomspace(10, 1e6, 5000)
    for model, tape in [(gnielinski, {}), (manglik_bergles, {"twist_ratio": twist_ratio, "tape_thickness": 1e-3})]:
        assert np.abs(np.diff(np.log(nusselt_and_fanning(model, reynolds, **tape)))).max() < 0.05


def test_annulus_by_hand():
    # At a = 0.5: 3.66 + 1.2 × 1.7411 = 5.749, and 0.86 × 1.1173 = 0.9609.
    expected = [5.749, 0.9609 * ht.turbulent_Gnielinski(5e4, 5, 0.020958)]
    assert annulus(np.array([500, 5e4]), np.asarray(5.0), np.asarray(0.5)) == pytest.approx(expected, rel=1e-3)
