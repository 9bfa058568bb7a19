"""Whole exchangers in a shell, and tubes in still air or a bath."""

import json

import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from idealised import IDEAL_MODELS, INNER_HTC
from random_cases import check_outcome, random_shell_case

import evapsim
from evapsim.case.reading import read_case
from evapsim.heating import heating_kind
from evapsim.properties import load_fluid

SHELL, AMBIENT = "heating.shell.", "heating.ambient."
TUBE = {"inner_diameter": 0.008, "wall_thickness": 5e-4, "wall_conductivity": 390, "length": 2}
WATER = {"fluid": "water", "inlet_temperature": 285, "mass_flow": 1.5}
GEOMETRY = {"diameter": 0.14, "tube_pitch": 0.012, "baffles": 29, "baffle_clearance": 1e-3}
CHILLER = {
    "fluid": "R134a",
    "tube": TUBE,
    "inlet": {"saturation_temperature": 276, "quality": 0.25, "mass_flow": 0.2},
    "heating": {"shell": WATER | GEOMETRY | {"tubes": 84, "passes": 2}},
    "solver": {"cells": 60},
}
GIVEN = CHILLER | {"heating": {"shell": WATER | {"tubes": 84, "passes": 2, "outer_htc": 5000}}}
BATH = CHILLER | {
    "inlet": {"saturation_temperature": 276, "quality": 0.25, "mass_flux": 100},
    "heating": {"ambient": {"temperature": 281, "outer_htc": 300}},
}


def run(tables, changes=None):
    return evapsim.simulate(read_case(tables, changes)).sel(tube="plain")


def codes(result):
    return [each["code"] for each in json.loads(result.attrs["finding_records"])]


def resistance(inner_htc, outer_htc):
    """Of one metre of TUBE."""
    return 1 / (np.pi * 0.008 * inner_htc) + np.log(9 / 8) / (2 * np.pi * 390) + 1 / (np.pi * 0.009 * outer_htc)


@pytest.mark.parametrize("water", [0.3, 1.5])
def test_one_pass_is_the_counterflow_stream(water):
    rated = {"inlet.mass_flow": None, "outlet.superheat": 5, "tube.length": 6}
    shell = run(GIVEN, rated | {SHELL + "passes": 1, SHELL + "tubes": 20, SHELL + "mass_flow": water})
    stream = run(GIVEN | {"heating": {"stream": WATER | {"mass_flow": water / 20, "outer_htc": 5000}}}, rated)
    assert shell["duty"] == pytest.approx(20 * stream["duty"].item(), rel=5e-3)
    assert shell["pressure_drop"] == pytest.approx(stream["pressure_drop"].item(), rel=1e-2)


@pytest.mark.parametrize(("passes", "water"), [(1, 0.2), (2, 0.2), (2, 0.05), (3, 0.2), (4, 0.2), (4, 0.05)])
def test_a_liquid_in_the_tubes_meets_tema_e(passes, water):
    # Water at 3 bar stays liquid, and over 2 K its coefficient is constant.
    inlet = {"pressure": 3e5, "temperature": 300, "mass_flow": 0.15}
    shell = {SHELL + "passes": passes, SHELL + "tubes": 2 * passes, SHELL + "mass_flow": water}
    result = run(GIVEN | {"fluid": "Water", "inlet": inlet}, shell | {SHELL + "inlet_temperature": 302})
    in_shell, in_tubes = (flow * PropsSI("C", "T", 301, "P", 2e5, "Water") for flow in (water, 0.15))
    transfer_units = 2 * passes * 2 / resistance(result["htc"].mean().item(), 5000) / in_shell
    expected = ht.temperature_effectiveness_TEMA_E(in_shell / in_tubes, transfer_units, passes, optimal=True)
    assert result["duty"] / (in_shell * 2) == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize("passes", [1, 2, 3, 5])
def test_both_sides_energy_closes(passes):
    result = run(CHILLER, {SHELL + "passes": passes})
    duty = result["duty"].item()
    assert result["mass_flow"] * (result["enthalpy"][-1] - result["enthalpy"][0]) == pytest.approx(duty, rel=1e-4)
    water = result["heating_temperature"]
    for leaving in (water.min().item(), result["heating_outlet_temperature"].item()):
        given = 1.5 * (PropsSI("H", "T", 285, "P", 101325, "Water") - PropsSI("H", "T", leaving, "P", 101325, "Water"))
        assert given == pytest.approx(duty, rel=1e-4)
    assert water[-1] == pytest.approx(285, abs=1e-3)
    assert water[0] == pytest.approx(water.min().item() if passes % 2 else 285, abs=1e-3)
    assert result["z"][-1] == pytest.approx(2 * passes)
    assert (result["bend_pressure_drop"] > 0) == (passes > 1)
    assert ("do not divide" in result.attrs["notes"]) == (passes == 5)


def test_the_geometry_gives_what_its_coefficient_gives():
    result = run(CHILLER)
    assert run(GIVEN, {SHELL + "outer_htc": result["shell_htc"].item()})["duty"] == pytest.approx(
        result["duty"].item(), rel=2e-4
    )
    assert "bundle_clearance 12.7 mm and hole_clearance 0.8 mm." in result.attrs["notes"]
    assert not {"ice", "shell_side_out_of_range", "shell_part_empty", "heat_given_back"} & set(codes(result))


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({"inlet.saturation_temperature": 260, SHELL + "inlet_temperature": 275, SHELL + "mass_flow": 6}, "ice"),
        ({SHELL + "baffles": 3}, "shell_side_out_of_range"),
        ({SHELL + "tubes": 40}, "shell_part_empty"),
        ({SHELL + "passes": 4, "inlet.mass_flow": 0.02}, "heat_given_back"),
        ({SHELL + "fluid": "air", SHELL + "mass_flow": 0.3}, "shell_gas_expands"),
    ],
)
def test_a_doubt_is_told(changes, code):
    result = run(CHILLER, changes)
    assert result["status"] == 0
    assert code in codes(result)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"tubes": 200}, "heating.shell.tubes: so many do not fit"),
        ({"diameter": 0.02}, "heating.shell.tubes: so many do not fit"),
        ({"tubes": 3, "passes": 4}, "heating.shell.passes: there are more passes than tubes"),
        ({"tube_pitch": 0.009}, "heating.shell.tube_pitch: the tubes leave no gap"),
        ({"baffles": 500}, "heating.shell.baffles: so many do not fit"),
        ({"end_spacing": 1}, "heating.shell.end_spacing: "),
        ({"hole_clearance": 4e-3}, "heating.shell.hole_clearance: "),
        ({"baffle_clearance": 0.02}, "heating.shell.baffle_clearance: "),
        ({"layout": "60 deg"}, "heating.shell.layout: "),
        ({"outer_htc": 5000}, "outer_htc and diameter are given together"),
        ({"diameter": None}, "outer_htc, diameter; none is given"),
        ({"baffles": None}, "Add, say, baffles = 20"),
        ({"baffle_spacing": 0.1}, "exactly one of baffles, baffle_spacing"),
    ],
)
def test_bad_input_gets_one_message(changes, words):
    with pytest.raises(evapsim.InputError, match=words) as refusal:
        evapsim.simulate(CHILLER | {"heating": {"shell": CHILLER["heating"]["shell"] | changes}})
    assert str(refusal.value).count("\n") == 0


@pytest.mark.parametrize(("tubes", "counts"), [(84, [1, 2, 3, 4, 6, 8]), (3, [1, 2, 3])])
def test_the_counts_of_passes_that_can_be_built(tubes, counts):
    own = read_case(GIVEN, {SHELL + "tubes": tubes, SHELL + "passes": 2})
    choice = heating_kind(own)(own, load_fluid("R134a")).circuiting()
    assert [count for count, can_be_built in choice.can_be_built.items() if can_be_built] == counts


def test_a_sweep_of_passes_and_tubes_equals_its_runs_and_marks_what_does_not_fit():
    swept = evapsim.sweep(read_case(CHILLER), {SHELL + "passes": [1, 2], SHELL + "tubes": [70, 84, 200]}, workers=1)
    swept = swept.sel(tube="plain")
    assert swept["status"].values.tolist() == [[0, 0, 9], [0, 0, 9]]
    alone = run(CHILLER, {SHELL + "tubes": 70})
    for name in ("duty", "heating_pressure_drop"):
        assert swept[name][1, 0] == pytest.approx(alone[name].item(), rel=2e-4)


def test_sizing_finds_the_length_of_one_pass():
    sized = evapsim.size(read_case(CHILLER), duty=run(CHILLER, {"tube.length": 1.5})["duty"].item())
    assert sized["length"].item() == pytest.approx(1.5, rel=1e-3)


def test_the_report_draws_the_passes_and_the_baffles(tmp_path):
    evapsim.report(evapsim.simulate(read_case(CHILLER)), tmp_path / "shell.html")
    page = (tmp_path / "shell.html").read_text(encoding="utf-8")
    assert "84 tubes in 2 passes" in page
    assert page.count('stroke="#7b858f"') == 29


@pytest.mark.usefixtures("ideal_models")
@pytest.mark.parametrize("outside", [{"outer_htc": 300}, {"conductance": 300 * np.pi * 0.009 * 2}])
def test_a_bath_gives_what_three_resistances_in_series_do(outside):
    bath = BATH | {"heating": {"ambient": {"temperature": 281} | outside}}
    result = evapsim.simulate(read_case(bath, {key.replace("__", "."): value for key, value in IDEAL_MODELS.items()}))
    assert result["duty"].item() == pytest.approx(5 * 2 / resistance(INNER_HTC, 300), rel=1e-3)


def test_a_surface_below_freezing_is_told():
    assert "surface_below_freezing" not in codes(run(BATH))
    assert "surface_below_freezing" in codes(run(BATH, {"inlet.saturation_temperature": 265}))


def test_random_cases_end_well():
    outcomes = [check_outcome(random_shell_case(seed)) for seed in range(8)]
    assert "not_converged" not in outcomes
    assert outcomes.count("ok") >= 3
