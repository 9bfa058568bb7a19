"""The plain-tube boiling models against hand calculations and a published worked value."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from states import flow_at, range_excesses

from evapsim.correlations.plain.boiling import cooper, liu_winterton, subcooled_boiling
from evapsim.correlations.plain.flow_pattern import boundaries, stratified_angle, wojtan
from evapsim.correlations.plain.general_boiling import kandlikar
from evapsim.correlations.registry import find, models
from evapsim.correlations.two_phase import in_range

UP = np.pi / 2
NAMES = ["gungor_winterton", "gungor_winterton1987", "shah", "kandlikar", "wojtan"]
# A separate scalar calculation on CoolProp's properties at 5 °C in a 12 mm tube, with the exact stratified angle.
# Each row is named for its flow pattern and for the branch of Shah's correlation that it takes.
BY_HAND = {
    "annular, convective": ("R134a", 300, 0.5, 1e4, 0, [3595.0, 3314.2, 3603.1, 3716.8, 4203.9]),
    "annular, N < 0.1": ("R134a", 150, 0.75, 5e4, 0, [4365.0, 3351.8, 3514.6, 3533.4, 4905.5]),
    "intermittent, N < 1": ("R134a", 600, 0.2, 3e4, 0, [5318.3, 5219.9, 4686.6, 5653.3, 5185.9]),
    "slug, low Bo": ("R134a", 300, 0.004, 1.5e3, 0, [1216.1, 893.3, 763.3, 916.6, 605.9]),
    "slug, N > 1": ("R134a", 200, 0.04, 2e4, 0, [3534.9, 2630.7, 2265.0, 4002.3, 2424.1]),
    "slug/stratified-wavy, N < 1": ("R134a", 100, 0.15, 5e3, 0, [1853.5, 1186.0, 1079.2, 1374.0, 886.8]),
    "stratified-wavy, convective": ("R134a", 100, 0.6, 5e3, 0, [2019.8, 1529.6, 1622.4, 1725.4, 1061.0]),
    "stratified, high Bo": ("R134a", 25, 0.2, 1e4, 0, [940.0, 748.7, 797.2, 1641.0, 625.3]),
    "stratified, low Fr": ("R134a", 15, 0.7, 2e3, 0, [229.9, 213.0, 229.8, 251.9, 159.4]),
    "vertical, low Fr": ("R134a", 50, 0.5, 1e4, UP, [2219.0, 1330.2, 1259.6, 1421.5, 1596.8]),
    "stratified-wavy ammonia": ("R717", 60, 0.4, 2e4, 0, [8925.9, 6430.6, 6654.3, 6578.0, 3582.9]),
}


@pytest.mark.parametrize("row", BY_HAND)
def test_agrees_with_a_hand_calculation(row):
    fluid, mass_flux, quality, heat_flux, inclination, expected = BY_HAND[row]
    flow = flow_at(fluid, 278.15, quality, heat_flux, 0.012, mass_flux, inclination=inclination)
    computed = [float(find("plain_heat_transfer", name).function(flow)) for name in NAMES]
    assert computed == pytest.approx(expected, rel=0.002)


def test_wojtan_gives_the_worked_value_of_thomes_data_book():
    # Engineering Data Book III, figure 10.10, which rests on its own property data.
    assert wojtan(flow_at("R134a", 283.15, 0.5, 7500, 0.010, 500)) == pytest.approx(6206, rel=0.01)


def test_the_map_agrees_with_a_hand_calculation():
    lines = boundaries(flow_at(quality=[0.15, 0.6], diameter=0.012, mass_flux=100))
    assert lines.annular_quality == pytest.approx(0.3135, rel=1e-3)
    assert lines.stratified_flux == pytest.approx([39.89, 25.64], rel=1e-3)
    assert lines.wavy_flux == pytest.approx([183.98, 141.40], rel=1e-3)


@given(st.floats(0, 1))
def test_the_stratified_angle_cuts_off_the_vapours_share_of_a_circle(void):
    angle = stratified_angle(np.asarray(void))
    assert (angle - np.sin(angle)) / (2 * np.pi) == pytest.approx(void, abs=1e-4)


@pytest.mark.parametrize("mass_flux", [15, 35, 80, 150, 400])
def test_wojtan_has_no_step_along_a_tube(mass_flux):
    htc = wojtan(flow_at(quality=np.linspace(0.01, 0.97, 20000), mass_flux=mass_flux))
    assert np.abs(np.diff(np.log(htc))).max() < 0.01


def test_wojtan_wets_a_vertical_wall_and_flags_it():
    model = find("plain_heat_transfer", "wojtan")
    flow = flow_at(diameter=0.012, mass_flux=50, inclination=[0, UP, -UP])
    level, up, down = wojtan(flow)
    assert up == down > 2 * level
    assert in_range(model, flow).tolist() == [True, False, False]


@pytest.mark.parametrize("model", models("plain_heat_transfer"), ids=lambda model: model.name)
def test_a_plain_model_takes_no_notice_of_a_tape(model):
    assert model.function(flow_at(twist_ratio=3, tape_thickness=1e-3)) == model.function(flow_at())


def test_kandlikar_flags_a_fluid_without_a_factor():
    model, ammonia = find("plain_heat_transfer", "kandlikar"), flow_at("R717")
    assert np.isfinite(kandlikar(ammonia))
    assert in_range(model, flow_at("R134a"))
    assert not in_range(model, ammonia)
    assert range_excesses(model, ammonia)[0].startswith("fluid is R717")


def test_liu_winterton_stratifies_only_in_a_level_tube():
    # With no flux only the convective term is left. Fr = 50²/(1278.1² × 9.80665 × 0.0159) = 0.009815.
    level, upright = liu_winterton(flow_at(mass_flux=50, heat_flux=0, inclination=[0, UP]))
    assert level / upright == pytest.approx(0.009815 ** (0.1 - 2 * 0.009815), rel=1e-3)


@given(heat_flux=st.floats(1e3, 2e5), subcooling=st.floats(0, 40), convective=st.floats(100, 1e4))
def test_subcooled_boiling_balances_the_flux(heat_flux, subcooling, convective):
    flow = flow_at(quality=0, heat_flux=heat_flux)
    above_liquid = heat_flux / subcooled_boiling(flow, np.asarray(convective), np.asarray(subcooling))
    nucleate = cooper(flow) / (1 + 0.055 * flow.reynolds**0.16) * max(above_liquid - subcooling, 0)
    assert np.hypot(convective * above_liquid, nucleate) == pytest.approx(heat_flux)


def test_subcooled_boiling_joins_the_liquid_to_saturated_boiling():
    flow = flow_at(quality=0, heat_flux=1e4, mass_flux=300)
    liquid = 0.023 * flow.reynolds**0.8 * flow.prandtl**0.4 * flow.sat.liquid_conductivity / 0.0159
    onset = 1e4 / liquid
    htc = subcooled_boiling(flow, liquid, np.array([2 * onset, 0.9999 * onset, 0]))
    assert htc == pytest.approx([liquid, liquid, liu_winterton(flow)], rel=1e-4)
