"""Every study compares a machine's tubes in the same way, and so tells the same story."""

import random
from functools import cache

import numpy as np
import pytest
from shipped import CASES, MACHINES, as_shipped, case, found

import evapsim
from evapsim.case.fields import value_at
from evapsim.explorer import studies as explorer
from evapsim.explorer.axes import Span
from evapsim.explorer.design import opened
from evapsim.gains import MEASURES
from evapsim.output.summary import summary_tables

TWIST, PASSES, CIRCUITS = "tape.twist_ratio", "heating.shell.passes", "heating.coil.circuits"
OWN_OUTCOMES_OF_COMPARE = ("models_disagree", "not_covered")


def machine(name, **changes):
    overrides = {key.replace("__", "."): value for key, value in changes.items()}
    return evapsim.load_case(MACHINES / f"{name}.toml", {"solver.cells": 4, **overrides})


@cache
def run_of(name, **changes):
    return evapsim.simulate(machine(name, **changes))


def outcome_in(swept):
    codes = swept["outcome"]
    return dict(zip(codes.attrs["flag_values"], codes.attrs["flag_meanings"].split(), strict=True))[codes.item()]


def own_pair(compared):
    return compared.isel(pair=0)


def random_machine(seed):
    """A shell, a coil or a single tube, stated in one of the ways that have a measure of their own."""
    draw = random.Random(seed)
    name, suction, changes = [
        ("shell_chiller", 274, {PASSES: draw.choice([1, 2, 3]), "tube.length": draw.uniform(2.5, 4)}),
        ("heat_pump_coil", 270, {"tube.length": draw.uniform(0.7, 1)}),
        ("dx_chiller", 275, {"tube.length": draw.uniform(4, 8)}),
    ][seed % 3]
    base = case(name, 4, microfin=None)
    plain = evapsim.sweep(base, {"tube.roughness": [0]}).sel(tube="plain").squeeze()
    free = {"outlet.saturation_temperature": None, "compressor.displacement": None}
    conditions = [
        {"compressor.displacement": plain["suction_volume_flow"].item() / 0.85},
        {"outlet.saturation_temperature": suction},
        {"outlet.duty": 0.9 * plain["duty"].item()},
        {"outlet.saturation_temperature": suction, "compressor": None},
        {"outlet.duty": 0.9 * plain["duty"].item(), "compressor": None},
    ][seed % 5]
    changes |= {TWIST: draw.uniform(3, 9), "decision.least_gain": draw.choice([0, 0.01, 0.05])}
    stated = {
        key: value
        for key, value in (free | conditions).items()
        if "compressor" not in conditions or "compressor." not in key
    }
    return evapsim.load_case(base, changes | stated)


@pytest.mark.parametrize("seed", range(6))
def test_every_study_agrees_with_the_run(seed):
    design = random_machine(seed)
    alone, twist = evapsim.simulate(design), design.tape.twist_ratio
    measure, outcome = alone.attrs["measure"], alone.attrs["outcome"]
    gain = pytest.approx(alone[measure].item(), rel=1e-4, abs=1e-6)

    with_band = evapsim.sweep(design, {TWIST: [twist, 12]}, band=True, workers=1).isel(tape_twist_ratio=0)
    assert (with_band.attrs["measure"], with_band[measure].item(), outcome_in(with_band)) == (measure, gain, outcome)
    if "best_circuits" in alone:
        assert with_band["best_circuits"].values.tolist() == alone["best_circuits"].values.tolist()

    cheap = evapsim.sweep(design, {TWIST: [twist]})
    assert (cheap.attrs["measure"], cheap[measure].item()) == (measure, gain)
    assert "outcome" not in cheap and "best_circuits" not in cheap

    compared = evapsim.compare(design, workers=1)
    assert (compared.attrs["measure"], own_pair(compared)[measure].item()) == (measure, gain)
    assert compared.attrs["outcome"] in (outcome, *OWN_OUTCOMES_OF_COMPARE)


@pytest.mark.parametrize("seed", [2, 11])
def test_the_best_design_of_a_search_is_judged_as_its_run(seed):
    design = random_machine(seed)
    best = evapsim.optimize(design, {TWIST: (3, 9)}, objective="gain", extrapolate=True)
    alone = evapsim.simulate(evapsim.load_case(design, {TWIST: best["optimum_tape_twist_ratio"].item()}))
    measure = alone.attrs["measure"]
    assert (best.attrs["measure"], best.attrs["outcome"]) == (measure, alone.attrs["outcome"])
    assert best["objective"].item() == pytest.approx(alone[measure].item(), abs=1e-4)
    assert best["objective"] >= evapsim.sweep(design, {TWIST: [3, 5, 7, 9]})[measure].max() - 1e-4


@pytest.mark.parametrize("seed", [0, 5, 10])
def test_a_sized_tube_gives_its_target_in_a_run(seed):
    design = random_machine(seed)
    duty = 0.95 * evapsim.sweep(design, {"tube.roughness": [0]})["duty"].min().item()
    sized = evapsim.size(design, duty=duty)
    assert sized.attrs["measure"] == "length_saved"
    lengths = sized["length"].values
    again = evapsim.sweep(design, {"tube.length": lengths})["duty"].values
    assert np.diag(again) == pytest.approx(duty, rel=5e-4)
    assert sized["length_saved"].item() == pytest.approx(lengths[1] - lengths[0])


def test_the_chiller_tube_has_one_gain_in_a_run_a_sweep_and_the_explorers_map():
    measure = "duty_gain_at_equal_compressor"
    swept = evapsim.sweep(case("dx_chiller", 4), {TWIST: [5]})
    assert swept.attrs["measure"] == as_shipped("dx_chiller").attrs["measure"] == measure
    assert swept[measure].item() == pytest.approx(0.015, abs=5e-4)
    assert "+1.5" in summary_tables(swept, brief=True)[0].rows[0]

    spans = [Span(key=TWIST, start="5", stop="6"), Span(key="tube.length", start="6 m", stop="7 m")]
    controls, stated = opened(CASES / "dx_chiller.toml")["controls"], case("dx_chiller")
    mapped = explorer.mapped({key: text for key, text in controls.items() if value_at(stated, key) is not None}, spans)
    assert mapped["values"][0][0] == pytest.approx(1.5, abs=0.05)


def test_the_shell_chiller_has_one_outcome():
    design = case("shell_chiller", 4, heating__shell__hole_clearance="0.4 mm")
    sized = evapsim.size(design, duty="120 kW")
    outcomes = {
        each.attrs["outcome"] for each in (as_shipped("shell_chiller"), sized, evapsim.compare(design, workers=1))
    }
    assert outcomes | {outcome_in(evapsim.sweep(design, {TWIST: [4]}, band=True))} == {"better_recircuited"}

    in_four = evapsim.size(
        evapsim.load_case(design, {"tape": None, PASSES: 4, "decision.circuits": "fixed"}), duty=120e3
    )
    assert (sized["length"].sel(tube="tape"), in_four["length"]) == pytest.approx((2.57, 2.05), rel=0.02)
    assert sized["length"].sel(tube="plain") - sized["best_plain_gain"] <= in_four["length"] + 1e-3
    assert sized["best_plain_gain"].attrs["units"] == "m"


def test_each_tubes_best_count_is_that_of_a_sweep_over_all_that_can_be_built():
    alone, counts = as_shipped("shell_chiller"), [1, 2, 3, 4, 6]
    duty = evapsim.sweep(case("shell_chiller", 4), {PASSES: counts})["duty"]
    gains = duty / duty.sel(tube="plain", heating_shell_passes=2) - 1
    assert alone["best_circuits"].values.tolist() == gains.idxmax("heating_shell_passes").values.tolist()
    assert alone["best_circuits_gain"].values == pytest.approx(gains.max("heating_shell_passes").values, abs=3e-4)


def test_designs_in_different_passes_share_a_batch_and_each_is_as_alone():
    design = case("shell_chiller", 4, tape=None)
    together = evapsim.sweep(design, {PASSES: [1, 4]}, profiles=True)
    for passes in (1, 4):
        alone = evapsim.sweep(evapsim.load_case(design, {PASSES: passes}), {"tube.roughness": [0]}, profiles=True)
        np.testing.assert_allclose(together["htc"].sel(heating_shell_passes=passes), alone["htc"][0], rtol=1e-6)


def test_compare_rests_on_all_the_pairs_that_it_shows():
    compared = evapsim.compare(machine("chiller_200kw", microfin=None, heating__shell__passes=4), workers=1)
    gains = 100 * compared["cop_gain"][compared["covered"]].values
    assert gains == pytest.approx([1.9, -3.7, 1.2, -4.6], abs=0.4)
    assert compared.attrs["outcome"] == "models_disagree"
    assert f"{gains.min():+.1f} to {gains.max():+.1f} % over the 4 pairs" in compared.attrs["verdict"]
    assert "band" in compared.attrs["verdict"]


def test_microfins_that_are_best_as_they_are_lead_the_verdict():
    result = run_of("chiller_200kw")
    assert result["best_circuits"].to_series().to_dict() == {"tape": 4, "plain": 4, "microfin": 2}
    assert result["best_circuits_gain"].idxmax("tube") == "microfin"
    assert result.attrs["verdict"].startswith("The microfin tube")


def test_a_cold_rooms_tape_is_named_with_its_better_count():
    result = run_of("cold_room_2kw", tape__twist_ratio=3)
    tape = result.sel(tube="tape")
    assert tape["duty_gain_at_equal_compressor"] < -0.04
    assert (tape["best_circuits"], tape["best_circuits_gain"]) == (6, pytest.approx(0.023, abs=0.002))
    assert "in 3 circuits, but adds 2.3 % in 6" in result.attrs["verdict"]


def test_a_tape_that_loses_over_its_whole_band_does_not_pay():
    result = run_of("heat_pump_12kw")
    assert result.attrs["outcome"] == "does_not_pay"
    assert result["best_plain_gain"] == 0 and (80 % result["best_circuits"] == 0).all()


def test_the_screen_shows_the_totals_that_the_verdict_compares():
    result = run_of("starved_chiller")
    table = summary_tables(result, brief=True)[0]
    taped, plain = (float(row[1]) for row in table.rows)
    assert taped / plain - 1 == pytest.approx(result["duty_gain_at_equal_compressor"].item(), abs=1e-3)
    displacement = 3600 * result["suction_volume_flow"].sel(tube="plain").item() / 0.85
    assert f"compressor ({displacement:.3g} m³/h)" in result.attrs["verdict"]


def test_the_default_search_warns_that_it_is_not_the_cases_measure():
    design = case("residential_coil", 4, microfin=None, heating__coil__rows=1, heating__coil__tubes_per_row=72)
    result = evapsim.optimize(design, {TWIST: (3, 15)}, extrapolate=True)
    assert "--objective gain" in found(result)["objective_is_not_the_measure"]["text"]
    assert "objective_is_not_the_measure" not in found(evapsim.optimize(case(cells=2, tube__length=1)))


def test_a_sized_shell_keeps_a_given_spacing_and_tells_of_a_rise_in_its_pressure_drop():
    changes = {"microfin": None, "heating__shell__passes": 4, "decision__circuits": "fixed"}
    changes |= {"outlet__duty": None, "outlet__saturation_temperature": "1 degC"}
    by_count = evapsim.size(machine("chiller_200kw", **changes), duty="200 kW")
    figures = found(by_count)["shell_drop_rises"]["figures"]
    assert figures["drop"] > 1.3 * figures["before"]

    by_spacing = evapsim.size(machine("chiller_200kw", **changes, heating__shell__baffle_spacing=3 / 18), duty="200 kW")
    assert "shell_drop_rises" not in found(by_spacing)
    # Each baffle space loses the same, and the two at the ends a little more.
    per_metre = by_spacing["heating_pressure_drop"] / by_spacing["length"]
    assert per_metre.values == pytest.approx(figures["before"] / 3, rel=0.15)


def test_a_spacing_gives_what_its_count_of_baffles_does():
    by_count, by_spacing = (
        evapsim.sweep(case("shell_chiller", 4, tape=None, **given), {"tube.roughness": [0]})
        for given in ({}, {"heating__shell__baffle_spacing": 3.6 / 40})
    )
    assert by_spacing["shell_htc"].item() == pytest.approx(by_count["shell_htc"].item(), rel=1e-6)
    with pytest.raises(evapsim.InputError, match="baffle_spacing: two baffles do not fit"):
        case("shell_chiller", heating__shell__baffle_spacing="2 m")


def test_a_retrofit_tries_no_other_passes():
    result = evapsim.simulate(case("shell_chiller", 4, decision__circuits="fixed"))
    assert result.attrs["outcome"] != "better_recircuited"
    assert "best_circuits" not in result and "passes" not in result.attrs["verdict"]


def test_the_least_gain_moves_the_outcome():
    exact = {"band": {"heat_transfer": 0.0, "pressure_drop": 0.0}, "heat_transfer": {"wojtan_wetted": 1.0}}
    design = case("dx_chiller", 4, models__calibration=exact)
    swept = evapsim.sweep(design, {"decision.least_gain": "1,2 %"}, band=True)
    assert [outcome_in(swept.isel(decision_least_gain=place)) for place in (0, 1)] == ["pays", "does_not_pay"]


def test_a_per_cent_counts_as_three_tenths_of_a_kelvin_and_not_at_all_for_a_factor():
    assert MEASURES["suction_temperature_gain"].size_of(0.01, np.ones(1)) == pytest.approx(0.3)
    assert MEASURES["length_saved"].size_of(0.01, np.array([4.0])) == pytest.approx(0.04)
    assert MEASURES["overall_ns"].size_of(0.01, np.ones(1)) == 0


@pytest.mark.parametrize("value", ["-1 %", "51 %", 2])
def test_a_least_gain_beyond_its_limits_gets_one_message(value):
    with pytest.raises(evapsim.InputError, match=r"^decision\.least_gain: [^\n]*$"):
        case("dx_chiller", decision__least_gain=value)
