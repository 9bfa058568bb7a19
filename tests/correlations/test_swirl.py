"""The general tape model, against a separate calculation and against its limits."""

import numpy as np
import pytest
from fluids.friction import Blasius
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from states import flow_at

import evapsim
from evapsim.case.models import Calibration
from evapsim.correlations.flow import SinglePhaseFlow
from evapsim.correlations.registry import find, models
from evapsim.correlations.supporting.single_phase import manglik_bergles
from evapsim.correlations.two_phase import boiling_htc, friction_gradient, heat_transfer, parent_of

HTC, FRICTION = find("tape_heat_transfer", "swirl"), find("tape_friction", "swirl")
TAPE = {"twist_ratio": 4, "tape_thickness": 1e-3}
# φ = 1.087048 and d/Dh = 1.735594 for 1 mm in 15.9 mm.
ENHANCEMENT = 1.087048**0.8 * 1.735594**0.2 * (1 + 0.769 / 4)


def factors(flow):
    """PF1 and PF2 against the case's own plain tube."""
    plain, parameters = flow.through(flow.passage.without_tape), flow.parameters
    pf1 = heat_transfer(HTC, flow).htc / heat_transfer(parent_of(HTC, parameters), plain).htc
    return pf1, friction_gradient(FRICTION, flow) / friction_gradient(parent_of(FRICTION, parameters), plain)


@pytest.mark.parametrize(
    ("state", "expected"),
    [
        (("R134a", 10, 195, 0.5, 4, 1, 15.9, 10), (2790.7, 3803.6, 796.9, 2516.3)),
        (("R134a", 10, 100, 0.3, 4, 1, 15.9, 10), (930.0, 1251.4, 148.6, 487.7)),
        (("R134a", 5, 75, 0.5, 14, 1, 15.9, 5), (554.6, 654.6, 167.7, 415.3)),
        (("R134a", -11, 86, 0.6, 6, 0.5, 7.5, 3.5), (1185.0, 1979.9, 1115.3, 3329.8)),
        (("R290", 5, 200, 0.4, 5, 0.3, 7, 8), (5162.7, 6810.5, 2832.5, 7852.3)),
    ],
)
def test_meets_a_separate_calculation_over_the_published_plain_tube(state, expected):
    fluid, celsius, mass_flux, x, y, thickness, bore, flux = state
    tape = {"twist_ratio": y, "tape_thickness": thickness / 1e3, "parameters": {"plain_heat_transfer": "wojtan"}}
    flow = flow_at(fluid, celsius + 273.15, x, flux * 1e3, bore / 1e3, mass_flux, **tape)
    values = [
        apply(each, flow if each is model else flow.without_tape)
        for apply, model in ((boiling_htc, HTC), (friction_gradient, FRICTION))
        for each in (parent_of(model, flow.parameters), model)
    ]
    assert values == approx(expected, rel=5e-3)


@pytest.mark.parametrize(
    ("state", "expected"),
    [
        (("R134a", 10, 195, 0.5, 4, 1, 15.9, 10), (2790.7, 3803.6)),
        (("R134a", 10, 100, 0.3, 4, 1, 15.9, 10), (1313.4, 1503.5)),
        (("R134a", 5, 75, 0.5, 14, 1, 15.9, 5), (758.6, 819.8)),
        (("R134a", 0, 40, 0.5, 4, 0.5, 14.4, 4), (511.4, 553.7)),
        (("R717", -10, 20, 0.4, 4, 0.5, 14, 10), (1227.0, 1500.2)),
    ],
)
def test_meets_a_separate_calculation_over_the_wetted_plain_tube(state, expected):
    fluid, celsius, mass_flux, x, y, thickness, bore, flux = state
    case = {
        "fluid": fluid,
        "tube": {"inner_diameter": bore / 1e3, "length": 1e-3},
        "tape": {"twist_ratio": y, "thickness": thickness / 1e3},
        "inlet": {"saturation_temperature": celsius + 273.15, "mass_flux": mass_flux, "quality": x},
        "heating": {"heat_flux": flux * 1e3},
        "solver": {"cells": 1},
    }
    assert evapsim.simulate(case)["htc"].sel(tube=["plain", "tape"]).values[:, 0] == approx(expected, rel=5e-3)


@settings(max_examples=60)
@given(
    fluid=st.sampled_from(["R134a", "R717", "R744", "R407C"]),
    plain=st.sampled_from([model.name for model in models("plain_heat_transfer")]),
    saturation_temperature=st.floats(240, 300),
    quality=st.floats(0, 1),
    mass_flux=st.floats(10, 1500),
    heat_flux=st.floats(0, 2e5),
    diameter=st.floats(4e-3, 30e-3),
    twist_ratio=st.floats(2, 100),
    band=st.floats(-1, 1),
)
def test_a_tape_never_lowers_h(plain, band, **state):
    parameters = {"plain_heat_transfer": plain, "band": band, "calibration": Calibration(heat_transfer={plain: 1.4})}
    assert factors(flow_at(parameters=parameters, tape_thickness=5e-4, **state))[0] >= 1 - 1e-12


def test_the_factors_do_not_depend_on_the_plain_models():
    state = {"fluid": "R407C", "quality": [0.1, 0.5, 0.8], **TAPE}
    calibration = Calibration(heat_transfer={"shah": 1.3}, pressure_drop={"friedel": 0.8})
    others = {"plain_heat_transfer": "shah", "plain_pressure_drop": "friedel", "calibration": calibration}
    flow = flow_at(parameters=others, **state)
    assert [parent_of(model, flow.parameters).name for model in (HTC, FRICTION)] == ["shah", "friedel"]
    assert np.array(factors(flow)) == approx(np.array(factors(flow_at(**state))))


@given(mass_flux=st.floats(20, 1500), twist_ratio=st.floats(2.5, 20), quality=st.sampled_from([0.0, 1.0]))
def test_friction_meets_single_phase_at_both_ends(quality, **state):
    flow = flow_at(quality=quality, tape_thickness=1e-3, **state)
    phase = flow.fluid.single_phase(flow.sat.pressure, flow.sat.enthalpy, bool(quality))
    alone = manglik_bergles(SinglePhaseFlow(passage=flow.passage, state=phase))
    # The quality is kept 1e-9 short of 1, and the cube root of that is 0.1 %.
    assert friction_gradient(FRICTION, flow) == approx(alone.friction_gradient, rel=2.5e-3)


@given(quality=st.floats(0.3, 0.8), mass_flux=st.floats(500, 1000))
def test_a_straight_tape_is_a_divider(quality, mass_flux):
    wet = {"dryout_start": 1, "dryout_end": 1}
    flow = flow_at(
        quality=quality, mass_flux=mass_flux, heat_flux=0, parameters=wet, twist_ratio=1e9, tape_thickness=1e-3
    )
    sat, channel_flux, channel_bore = flow.sat, 1.087048 * mass_flux, 0.0159 / 1.735594
    liquid, vapour = (
        Blasius(channel_flux * channel_bore / viscosity) * channel_flux**2 / (2 * channel_bore * density)
        for density, viscosity in (
            (sat.liquid_density, sat.liquid_viscosity),
            (sat.vapour_density, sat.vapour_viscosity),
        )
    )
    divided = (liquid + 2 * (vapour - liquid) * quality) * (1 - quality) ** (1 / 3) + vapour * quality**3
    assert friction_gradient(FRICTION, flow) == approx(divided, rel=1e-3)
    # Dittus and Boelter's h in the channel over that in the bore.
    assert factors(flow)[0] == approx(1.087048**0.8 * 1.735594**0.2, rel=1e-4)


@pytest.mark.parametrize("mist", ["wojtan", "groeneveld_delorme"])
def test_mist_gains_what_single_phase_gains(mist):
    flow = flow_at(quality=0.9, parameters={"mist": mist, "dryout_start": 0.7, "dryout_end": 0.8}, **TAPE)
    assert factors(flow)[0] == approx(ENHANCEMENT, rel=1e-5)


def test_swirl_gain_scales_the_excess_over_one():
    pf1, pf2 = factors(flow_at(**TAPE))
    scaled = factors(flow_at(parameters={"swirl_gain": np.array([0, 0.5, 2])}, **TAPE))
    assert scaled[0] == approx([1, (1 + pf1) / 2, 2 * pf1 - 1])
    assert scaled[1] == approx(pf2)


def test_the_band_spans_a_poor_and_a_good_tape():
    band = {"band": np.array([-1.0, 0, 1])}
    pf1, pf2 = factors(flow_at(quality=0.8, mass_flux=100, **TAPE))
    banded = factors(flow_at(quality=0.8, mass_flux=100, parameters=band, **TAPE))
    assert banded[0] == approx([0.7 * pf1, pf1, 1.3 * pf1])
    assert banded[1] == approx([1.2 * pf2, pf2, 0.85 * pf2])
    assert factors(flow_at(quality=0.05, parameters={"band": -1}, **TAPE))[0] == approx(1)


def test_the_band_leaves_published_models_alone():
    kanizawa = find("tape_heat_transfer", "kanizawa")
    poor, usual = (flow_at(quality=[0.5, 1], parameters={"band": band}, **TAPE) for band in (-1, 0))
    assert heat_transfer(kanizawa, poor).htc == approx(heat_transfer(kanizawa, usual).htc)


@pytest.mark.parametrize("own", [HTC, FRICTION], ids=["htc", "friction"])
def test_its_range_holds_every_rig(own):
    for rig in models(own.kind):
        for name, (low, high) in rig.fitted.limits.items():
            assert own.fitted.limits[name][0] <= low <= high <= own.fitted.limits[name][1], (rig.name, name)
