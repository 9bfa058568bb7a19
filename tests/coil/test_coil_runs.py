"""Whole coils and microfin tubes, against conservation laws and closed forms."""

import json

import numpy as np
import pytest
import shipped
from CoolProp.HumidAirProp import HAPropsSI
from idealised import IDEAL_MODELS, INNER_HTC
from pytest import approx
from random_cases import check_outcome, random_coil_case

import evapsim

# One plain tube from a given inlet, which is quick.
PLAIN = {
    **dict.fromkeys(("tape", "microfin", "outlet", "compressor")),
    "inlet__saturation_temperature": 281.0,
    "inlet__quality": 0.2,
    "inlet__mass_flow": 0.09,
}
FINS = {"count": 60, "height": "0.2 mm", "apex_angle": "50 deg", "helix_angle": "18 deg"}


def coil(changes=None, **keys):
    changes = PLAIN | (changes or {}) | {f"heating__coil__{key}": value for key, value in keys.items()}
    if "inlet__mass_flux" in changes:
        del changes["inlet__mass_flow"]
    return shipped.case("residential_coil", **changes)


def rated(changes=None, **keys):
    return evapsim.simulate(coil(changes, **keys)).sel(tube="plain")


def finned_tube(**changes):
    keys = {"tape": None, "microfin": FINS, "tube__inner_diameter": "8.92 mm", "tube__length": 1}
    return shipped.case("r134a_tape", **keys | changes)


@pytest.mark.parametrize("keys", [{}, {"air_relative_humidity": 1, "arrangement": "with_air", "rows": 2}])
def test_energy_and_water_balance_by_coolprop(keys):
    result = rated(**keys)

    def air(output, temperature, humidity):
        return HAPropsSI(output, "T", float(temperature), "P", 101325, "W", float(humidity))

    entering = 299.85, result["row_gas_inlet_humidity"][0]
    leaving = result["heating_outlet_temperature"], result["gas_outlet_humidity"]
    given = ("R", 1) if keys else ("B", 292.55)
    assert entering[1] == approx(HAPropsSI("W", "T", 299.85, "P", 101325, *given), rel=1e-4)
    dry_flow = 1.5 * 24 * 0.021 * 0.6 / air("Vda", *entering)
    assert result["duty"] == approx(dry_flow * (air("H", *entering) - air("H", *leaving)), rel=1e-4)
    assert result["condensate_flow"] == approx(dry_flow * float(entering[1] - leaving[1]), rel=1e-4)
    cooling = air("H", entering[0], leaving[1]) - air("H", *leaving)
    assert result["sensible_duty"] == approx(dry_flow * cooling, rel=5e-3)
    assert 0.2 < result["sensible_duty"] / result["duty"] < 0.8
    assert leaving[1] <= HAPropsSI("W", "T", float(leaving[0]), "P", 101325, "R", 1) * (1 + 1e-4)


@pytest.mark.parametrize(
    ("rows", "circuits", "arrangement"), [(1, 24, "with_air"), (3, 72, "against_air"), (2, 35, "with_air")]
)
def test_dry_air_meets_effectiveness_ntu(rows, circuits, arrangement, ideal_models):
    changes = IDEAL_MODELS | {"inlet__quality": 0.01, "inlet__mass_flux": 25, "tube__length": 0.3}
    result = rated(
        changes, rows=rows, circuits=circuits, arrangement=arrangement, air_relative_humidity=0, fouling=1e-3
    )
    collar, bare = 7.22e-3, 1 - 0.11 / 1.6
    fin_area = 2 * (0.021 * 0.0182 - np.pi / 4 * collar**2) / 1.6e-3
    area = np.pi * collar * bare + float(result["row_fin_efficiency"].mean()) * fin_area
    outside = (1 / float(result["row_gas_htc"].mean()) + 1e-3) / area
    inside = 1 / (INNER_HTC * np.pi * 6.5e-3) + np.log(7 / 6.5) / (2 * np.pi * 390)
    capacity = 1.5 * 24 * 0.021 * 0.3 * 1.1776 * 1006.3
    units = rows * 24 * 0.3 / (outside + inside) / capacity
    assert result["outlet_quality"] < 1 and result["condensate_flow"] == 0
    assert result["duty"] == approx(capacity * (299.85 - 281) * -np.expm1(-units), rel=5e-3)
    assert result["sensible_duty"] == approx(float(result["duty"]))


def test_results_are_continuous_where_the_surface_turns_wet():
    dew_points = np.linspace(277, 287, 101)
    case = coil(rows=2, air_dew_point=281)
    result = evapsim.sweep(case, {"heating.coil.air_dew_point": dew_points.tolist()}, workers=1).sel(tube="plain")
    assert result["condensate_flow"][0] == 0 < result["condensate_flow"][-1]
    # A jump would stand out against the steps beside it; 20 W is a quarter of a per cent of the duty.
    for name, largest in (("duty", 20), ("sensible_duty", 20), ("condensate_flow", 40 / 2.5e6)):
        assert np.abs(np.diff(result[name], 2)).max() < largest, name
    assert (np.diff(result["condensate_flow"]) >= 0).all()


@pytest.mark.parametrize(("humidity", "frosts"), [(0.85, True), (0.2, False)])
def test_only_a_wet_surface_below_freezing_warns_of_frost(humidity, frosts):
    result = rated({"inlet__saturation_temperature": 265}, rows=1, air_temperature=275, air_relative_humidity=humidity)
    assert result["min_outer_wall_temperature"] < 273
    assert ("Frost will form" in result.attrs["warnings"]) == frosts


def test_the_air_sides_range_is_told_and_the_supporting_formulas_do_not_flag():
    inside, near, far = (rated(rows=1, fin_pitch=pitch) for pitch in ("2 mm", "2.8 mm", "5 mm"))
    assert inside["gas_in_range"] and "wang" not in inside.attrs["warnings"] + inside.attrs["notes"]
    assert near["gas_in_range"] and "Near the range of Wang's air-side model" in near.attrs["notes"]
    assert not far["overall_in_range"] and "Wang's air-side model is out of range" in far.attrs["warnings"]
    used = {model["name"] for model in json.loads(inside.attrs["models"])}
    assert {"wang_louvered", "schmidt", "enthalpy_potential", "paliwoda"} <= used


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("heating.coil.air_wet_bulb", "28 degC"),
        ("heating.coil.transverse_pitch", "7.1 mm"),
        ("heating.coil.circuits", 73),
        ("heating.coil.bend_radius", "3 mm"),
        ("microfin.height", "3 mm"),
        ("microfin.count", 200),
        ("models.microfin_heat_transfer", "wojtan"),
    ],
)
def test_bad_input_names_its_key(key, value):
    with pytest.raises(evapsim.InputError, match=f"^{key}: "):
        evapsim.load_case(shipped.CASES / "residential_coil.toml", {key: value})


def test_a_banks_circuits_share_the_flow_and_its_bends_lose_pressure():
    keys = {"tape": None, "inlet__mass_flow": 0.3, "heating__finned_bank__rows": 2}
    bank = {"heating__finned_bank__circuit_count": 6, "heating__finned_bank__bend_radius": "25 mm"}
    usual, fewer = (shipped.run("air_bank", **keys | more).sel(tube="plain") for more in ({}, bank))
    assert fewer["mass_flux"] == approx(2 * float(usual["mass_flux"]))
    assert (usual["z"][-1], fewer["z"][-1]) == (4, 8)
    assert "bend_pressure_drop" not in usual and 0 < fewer["bend_pressure_drop"] < fewer["friction_pressure_drop"]
    for key, value in (("circuit_count", 49), ("bend_radius", "9 mm")):
        with pytest.raises(evapsim.InputError, match=rf"^heating\.finned_bank\.{key}: "):
            shipped.case("air_bank", **{f"heating__finned_bank__{key}": value})
    with pytest.raises(evapsim.InputError, match="circuit_count is for serpentines"):
        shipped.case("air_bank", **bank, heating__finned_bank__circuits="parallel")


def test_a_microfin_tube_marches_with_the_reference_values():
    state = {"inlet__saturation_temperature": "5 degC", "inlet__quality": 0.5, "inlet__mass_flux": 300}
    result = evapsim.simulate(finned_tube(**state, heating__heat_flux=1e4))
    inlet = result.sel(tube="microfin").isel(z=0)
    assert [inlet["htc"], inlet["friction_gradient"]] == approx([7153, 6797], rel=0.01)
    assert result["tube"].values.tolist() == ["microfin", "plain"] and result["microfin_overall_pf1"] > 1
    assert "no dryout of its own" in result.attrs["notes"] and "probably" not in result.attrs["verdict"]


@pytest.mark.parametrize(
    ("fluid", "mass_flux", "bias", "winner"), [("R134a", 60, "overrates", "microfin"), ("R717", 200, "underrates", "")]
)
def test_a_microfin_gain_outside_the_published_span_wins_only_by_its_poor_end(fluid, mass_flux, bias, winner):
    result = evapsim.simulate(
        finned_tube(fluid=fluid, inlet__mass_flux=mass_flux, models__plain_heat_transfer="wojtan")
    )
    assert f"probably {bias}" in result.attrs["warnings"]
    assert result.attrs["winner"] == winner


def test_optimize_judges_the_microfin_tube_when_it_shapes_the_fins():
    case = finned_tube(tape={"twist_ratio": 4, "thickness": "0.5 mm"})
    best = evapsim.optimize(case, {"microfin.height": (1e-4, 2e-4)}, objective="pf1", extrapolate=True)
    assert best["optimum_microfin_height"] == approx(2e-4)
    assert best["objective"] == approx(float(best["microfin_overall_pf1"]), rel=1e-3)


def test_random_coils_and_microfins_end_well():
    outcomes = [check_outcome(random_coil_case(seed)) for seed in range(5)]
    assert "ok" in outcomes and not {"not_converged", "model_failure"} & set(outcomes)


def test_a_sweep_counts_the_microfins_wins_and_its_doubts():
    result = evapsim.sweep(finned_tube(models__plain_heat_transfer="wojtan"), {"inlet.mass_flux": [60, 300]}, workers=1)
    assert "The winner is the microfin tube in 2." in result.attrs["verdict"]
    assert "In 1 of 2 designs: Kedzierski and Lin's boiling model probably overrates" in result.attrs["warnings"]
    frosty = evapsim.sweep(coil(rows=1), {"inlet.saturation_temperature": [260, 281]}, workers=1)
    assert any(
        each.startswith("In 1 of 2 designs") and "frost" in each for each in json.loads(frosty.attrs["warnings"])
    )


def test_optimize_without_a_tape_asks_for_bounds():
    with pytest.raises(evapsim.InputError, match=r"^bounds: "):
        evapsim.optimize(finned_tube())


def test_a_sweep_warns_of_a_gain_over_a_stratified_plain_coil():
    result = evapsim.sweep(evapsim.example("residential_coil"), {"heating.coil.circuits": [12]})
    assert result["overall_in_range"].item()
    assert "too slow to wet its top" in result.attrs["warnings"]


def test_a_negative_air_pressure_drop_from_fins_far_out_of_range_is_a_warning():
    result = evapsim.simulate(random_coil_case(627))
    assert (result["gas_pressure_drop"] < 0).all() and not result["gas_in_range"].any()
    assert "Do not use the air's pressure drop" in result.attrs["warnings"]
