"""Which models a state rests on, whether they hold there, and what a calibration changes."""

import numpy as np
import pytest
from pytest import approx
from shipped import ROOT
from states import flow_at, range_excesses

import evapsim
from evapsim.case.models import Calibration
from evapsim.correlations import two_phase
from evapsim.correlations.calibrated import range_misses, range_of
from evapsim.correlations.registry import find, register
from evapsim.errors import InputError

PLAIN = find("plain_heat_transfer", "wojtan"), find("plain_friction", "muller_steinhagen_heck")
SWIRL = find("tape_heat_transfer", "swirl"), find("tape_friction", "swirl")
CASE = ROOT / "cases" / "r134a_tape.toml"
# One of Hardik's runs.
SMALL_TUBE = {"fluid": "R123", "saturation_temperature": 321, "diameter": 5.5e-3, "mass_flux": 835, "heat_flux": 184e3}


def test_r134a_in_a_slightly_larger_tube_is_a_remark():
    flow = flow_at(saturation_temperature=283.15, quality=[0.2, 0.95, 1], twist_ratio=4, tape_thickness=1e-3)
    assert covered(SWIRL, flow) == [True] * 3
    applied = two_phase.applied_models(*SWIRL, flow)
    remarked = [role for role, model, _ in applied if range_misses(model, flow, far=False)]
    assert remarked == ["plain-tube heat transfer", "dryout", "mist"]
    assert not any(range_excesses(model, flow) for _, model, _ in applied)


def test_a_dryout_model_counts_only_where_it_dries_the_wall():
    flow = flow_at(quality=[0.01, 0.3], **SMALL_TUBE)
    assert covered(PLAIN, flow, ("dryout", "mist")) == [True, False]
    assert not two_phase.in_range(find("dryout", "wojtan"), flow).any()
    assert two_phase.in_range(find("dryout", "kim_mudawar"), flow).all()


def test_qualities_that_the_case_sets_have_no_range_but_the_mist_has():
    flow = flow_at(quality=[0.3, 0.9], parameters={"dryout_start": 0.5, "dryout_end": 0.6}, **SMALL_TUBE)
    assert [role for role, *_ in two_phase.applied_models(*PLAIN, flow)] == ["heat transfer", "friction", "mist"]
    assert covered(PLAIN, flow, ("dryout", "mist")) == [True, False]


def test_a_calibrated_model_has_the_range_of_its_data():
    ranges = {"heat_transfer": {"wojtan": {"fluids": ["R744"], "diameter": [4e-3, 5e-3]}}}
    parameters = {"calibration": Calibration(ranges=ranges)}
    flow = flow_at("R744", diameter=[4.5e-3, 10e-3], parameters=parameters)
    assert two_phase.in_range(PLAIN[0], flow).tolist() == [True, False]
    assert range_excesses(PLAIN[0], flow) == ["diameter 10 mm is 100 % above the fitted 4 to 5 mm"]
    assert not two_phase.in_range(PLAIN[0], flow_at(diameter=4.5e-3, parameters=parameters))
    assert range_of(find("dryout", "wojtan"), flow.parameters).fluids == ("R22", "R410A")


@pytest.mark.usefixtures("own_models")
def test_constants_reach_the_models_function():
    @register("plain_heat_transfer", source="Our rig")
    def ours(flow, size=1000.0, slope=2.0):
        return size * (1 + slope * flow.quality)

    case = evapsim.load_case(CASE, {"models.calibration.constants.ours.size": 3000})
    flow = flow_at(parameters={"calibration": evapsim.load_case(case.to_mapping()).models.calibration})
    assert two_phase.boiling_htc(find("plain_heat_transfer", "ours"), flow) == approx(6000)


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("constants.shah.c", 1, "constants.shah: .*no keyword argument 'c'"),
        ("constants.sha.c", 1, "constants.sha: .*shah"),
        ("constants.shah.c", np.nan, "constants"),
        ("ranges.heat_transfer.sha.diameter", [1, 2], "ranges.heat_transfer: .*shah"),
        ("ranges.heat_transfer.shah.diamter", [1, 2], "ranges.heat_transfer.shah: .*diameter"),
        ("ranges.heat_transfer.shah.diameter", [2, 1], "shah.diameter must be"),
        ("ranges.heat_transfer.shah.fluids", "R22", "shah.fluids must be a list"),
        ("ranges.friction.friedel.diameter", [1, 2], "pressure_drop"),
    ],
)
def test_a_wrong_calibration_is_refused(key, value, message):
    with pytest.raises(InputError, match=message):
        evapsim.simulate(evapsim.load_case(CASE, {f"models.calibration.{key}": value}))


@pytest.mark.parametrize("model", [PLAIN[0], SWIRL[0], find("tape_heat_transfer", "he")], ids=lambda model: model.name)
def test_what_a_flow_remembers_never_changes_an_answer(model):
    state = {"quality": [0.1, 0.6, 0.95, 0.999], "mass_flux": [60, 150, 300, 400], "twist_ratio": [3, 4, 5, 6]}
    used, some = flow_at(heat_flux=[1e3] * 4, **state), np.array([1, 2])
    for flux in (3e3, 4e4):
        expected = two_phase.heat_transfer(model, flow_at(heat_flux=flux, **state)).htc
        two_phase.heat_transfer(model, used)
        warmer = used.at_heat_flux(np.full(4, flux))
        assert two_phase.heat_transfer(model, warmer).htc == approx(expected)
        assert two_phase.heat_transfer(model, warmer.take(some)).htc == approx(expected[some])
        assert two_phase.heat_transfer(model, used.take(some).at_heat_flux(flux)).htc == approx(expected[some])


def covered(chosen, flow, roles=None):
    applied = [each for each in two_phase.applied_models(*chosen, flow) if roles is None or each[0] in roles]
    return np.all([~applies | two_phase.in_range(model, flow) for _, model, applies in applied], axis=0).tolist()
