"""Microfin tubes and return bends. Reference values were worked out apart from this code, for R134a at 5 °C."""

from dataclasses import replace

import fluids
import numpy as np
import pytest
from states import NIST_FINS, flow_at, range_excesses

from evapsim.correlations import two_phase
from evapsim.correlations.flow import SinglePhaseFlow, bore_area
from evapsim.correlations.microfin import models as microfin
from evapsim.correlations.microfin.geometry import Microfins, microfin_faults
from evapsim.correlations.registry import find
from evapsim.correlations.supporting.bends import paliwoda
from evapsim.correlations.supporting.mixtures import silver_bell_ghaly
from evapsim.correlations.supporting.single_phase import gnielinski

QUALITIES = [0.2, 0.5, 0.8]
KEDZIERSKI_LIN, THOME = (find("microfin_heat_transfer", name) for name in ("kedzierski_lin", "thome"))
CHOI, PLAIN_FRICTION = find("microfin_friction", "choi"), find("plain_friction", "muller_steinhagen_heck")


def finned(**changes):
    return flow_at(**{"diameter": 8.92e-3, "mass_flux": 300, "quality": QUALITIES, "fins": NIST_FINS} | changes)


def vapour_of(flow):
    state = flow.fluid.single_phase(flow.sat.pressure, flow.sat.bubble_enthalpy + flow.sat.latent_heat, True)
    return SinglePhaseFlow(passage=flow.passage, state=state)


def test_the_cross_section_is_the_reference_one():
    passage = finned().passage
    assert passage.fins.area_ratio * np.pi * 8.92e-3 == pytest.approx(43.313e-3, rel=1e-4)
    assert bore_area(8.92e-3) / passage.blockage == pytest.approx(60.892e-6, rel=1e-4)
    assert passage.hydraulic_diameter == pytest.approx(5.6235e-3, rel=1e-4)


def test_the_plain_tube_has_no_fins_and_a_part_of_a_batch_keeps_its_own():
    passage = finned(diameter=np.array([7e-3, 8.92e-3])).passage
    assert passage.without_tape.fins is None
    assert passage.without_tape.blockage == pytest.approx(1)
    assert passage.take(np.array([1])).hydraulic_diameter == pytest.approx([5.6235e-3], rel=1e-4)


@pytest.mark.parametrize(("model", "expected"), [(KEDZIERSKI_LIN, [5462, 7153, 7702]), (THOME, [6780, 9820, 13361])])
def test_boiling_gives_the_reference_values(model, expected):
    assert two_phase.heat_transfer(model, finned()).htc == pytest.approx(expected, rel=2e-3)
    assert two_phase.in_range(model, finned()).all()


def test_kedzierski_and_lin_give_their_published_trend():
    nusselt = microfin.kedzierski_lin_nusselt(np.array([0.1, 0.5, 0.9]), 5000, 4, 0.2, 1e-4, 0.015, 30)
    assert nusselt / nusselt[1] == pytest.approx(np.array([1.50, 2.26, 3.08]) / 2.26, rel=0.02)


@pytest.mark.parametrize("mass_flux", [100, 200, 400])
def test_the_gain_over_a_plain_tube_is_within_the_published_span(mass_flux):
    # Thome's Engineering Data Book III: 3 to 4 at a low mass flux, falling to the area ratio.
    state = {"mass_flux": mass_flux, "quality": np.linspace(0.2, 0.8, 7)}
    # The plain-tube models differ by a factor of two among themselves, so we take their median.
    names = ("liu_winterton", "chen", "gungor_winterton", "shah", "kandlikar", "wojtan")
    tube = finned(**state, fins=None)
    plain = np.median([two_phase.heat_transfer(find("plain_heat_transfer", name), tube).htc.mean() for name in names])
    assert 1.5 < two_phase.heat_transfer(KEDZIERSKI_LIN, finned(**state)).htc.mean() / plain < 4


def test_fins_out_of_range_are_named():
    flow = finned(fins=NIST_FINS.model_copy(update={"height": 0.5e-3}))
    assert not two_phase.in_range(KEDZIERSKI_LIN, flow).any()
    assert "fin height 0.5 mm" in range_excesses(KEDZIERSKI_LIN, flow)[0]


@pytest.mark.parametrize("model", [KEDZIERSKI_LIN, THOME])
def test_dryout_is_the_plain_tubes_and_mist_gains_as_vapour_does(model):
    ours = two_phase.heat_transfer(model, finned(quality=0.9999))
    plain = two_phase.heat_transfer(find("plain_heat_transfer", "wojtan_wetted"), finned(quality=0.9999, fins=None))
    flow = finned(quality=0.9999)
    gain = flow.fins.single_phase_gain(flow.vapour_reynolds, flow.vapour_prandtl)
    assert np.array([ours.htc / gain, *ours.limits]) == pytest.approx(np.array([plain.htc, *plain.limits]))


def test_thome_runs_without_a_step_to_the_vapours_coefficient():
    htc = microfin.thome(finned(quality=np.linspace(0.8, 1, 2001)))
    assert np.abs(np.diff(htc)).max() < 1e-3 * htc.max()
    assert htc[-1] == pytest.approx(microfin.ravigururajan_bergles(vapour_of(finned(quality=1))).htc, rel=0.1)


def test_the_blend_factor_grows_from_one_to_the_printed_value():
    factor = microfin.blend_factor(0.5, np.array([0, 0.1, 6]), 280)
    assert factor == pytest.approx([1, 1, 1 - 0.166 * (6 / 280) ** 0.03], abs=5e-3)


def test_a_blend_is_corrected_once():
    flow, ideal = finned(fluid="R407C"), finned(fluid="R407C", parameters={"mixture_correction": False})
    corrected, uncorrected = (two_phase.boiling_htc(KEDZIERSKI_LIN, each) for each in (flow, ideal))
    glide = (flow.sat.dew_temperature - flow.sat.bubble_temperature) / flow.sat.bubble_temperature
    assert corrected / uncorrected == pytest.approx(1 - 0.166 * glide ** (0.12 * flow.quality * (1 - flow.quality)))
    assert two_phase.boiling_htc(THOME, flow) == pytest.approx(silver_bell_ghaly(flow, microfin.thome(flow)))


def test_choi_gives_the_reference_values_and_the_plain_gradient_without_heat():
    assert two_phase.friction_gradient(CHOI, finned()) == pytest.approx([2827, 6797, 10768], rel=2e-3)
    plain = two_phase.friction_gradient(PLAIN_FRICTION, finned(fins=None))
    assert two_phase.friction_gradient(CHOI, finned(heat_flux=0)) == pytest.approx(plain)


def test_single_phase_flow_gains_the_rib_factor_and_has_churchills_friction():
    flow = vapour_of(finned(quality=1))
    found, plain = microfin.ravigururajan_bergles(flow), gnielinski(flow)
    # e/d = 0.022422 and the axial pitch is 0.16115 d.
    gain = 2.64 * flow.reynolds**0.036 * flow.prandtl**-0.024 * 0.022422**0.212 * 0.16115**-0.21 * 0.2**0.29
    assert found.htc / plain.htc == pytest.approx((1 + gain**7) ** (1 / 7), rel=1e-4)
    factor = fluids.friction.Churchill_1977(float(flow.reynolds), 0.18 * 0.022422 / (0.1 + 0.95106))
    assert found.friction_gradient == pytest.approx(factor * 300**2 / (2 * 8.92e-3 * flow.state.density), rel=0.01)
    laminar = replace(flow, passage=replace(flow.passage, mass_flux=np.float64(1)))
    assert microfin.ravigururajan_bergles(laminar) == pytest.approx(gnielinski(laminar))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"height": [0.2e-3, 4e-3]}, "microfin.height: the fins fill the bore"),
        ({"count": [123, 124]}, "microfin.count: the fins overlap at their roots"),
        ({"count": [600, 690], "apex_angle": 0}, "microfin.count: the fins overlap at their tips"),
    ],
)
def test_fins_that_do_not_fit_are_a_fault(changes, words):
    [(mask, message)] = microfin_faults(Microfins.of(NIST_FINS.model_copy(update=changes), 8.92e-3))
    assert mask.tolist() == [False, True]
    assert message.startswith(words)


def test_a_bend_loses_the_reference_values():
    assert paliwoda(flow_at(diameter=8e-3, mass_flux=300, quality=QUALITIES), 12.5e-3) == pytest.approx(
        [291, 679, 972], rel=2e-3
    )


def test_a_bend_meets_the_vapours_loss_which_is_near_that_of_rennels():
    flow = flow_at(diameter=8e-3, mass_flux=300, quality=1)
    loss = paliwoda(vapour_of(flow), 12.5e-3)
    assert paliwoda(flow, 12.5e-3) == pytest.approx(loss, rel=5e-3)
    factor = fluids.friction_factor(float(flow.vapour_reynolds))
    rennels = fluids.bend_rounded(Di=8e-3, angle=180, fd=factor, rc=12.5e-3) * 300**2 / (2 * flow.sat.vapour_density)
    assert loss == pytest.approx(rennels, rel=0.3)
