"""Cases as engineers write them. Expected values are hand calculations or CoolProp's."""

import json
import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI

import evapsim
from evapsim.case.keys import with_columns
from evapsim.case.reading import read_case
from evapsim.properties import load_fluid, load_medium
from evapsim.solver.inlet import inlet_enthalpy, inlet_notes, inlet_state


def case(fluid, bore, length, heating, **inlet):
    tube = {"inner_diameter": bore, "length": length}
    heating = {"duty": heating} if isinstance(heating, str) else heating
    return {"fluid": fluid, "tube": tube, "inlet": inlet, "heating": heating, "solver": {"cells": 20}}


AMMONIA = case(
    "R717", "14 mm", "12 m", "4.3 kW", saturation_temperature="-30 degC", enthalpy="341.8 kJ/kg", mass_flow="15 kg/h"
)
R134A = case(
    "R-134a",
    "0.43 in",
    "30 ft",
    "9000 Btu/h",
    saturation_temperature="40 F",
    enthalpy="45.1 Btu/lb",
    mass_flow="150 lb/h",
)
WATER = case("water", "25 mm", "2 m", "2 kW", pressure="1 atm", temperature="100 degC", mass_flow="30 kg/h")
R404A = case(
    "R-404A", "0.43 in", "30 ft", "6000 Btu/h", saturation_temperature="20 F", temperature="95 F", mass_flow="150 lb/h"
)
R410A = case("R-410A", '3/8"', "30 ft", "1 ton", pressure="118 psig", quality=0.2, mass_flow="170 lb/h")
STREAM = {
    "fluid": "propylene glycol",
    "concentration": "20 wt%",
    "inlet_temperature": "0 degC",
    "volume_flow": "17.6 l/min",
    "annulus_diameter": "22 mm",
}
BRINE = case(
    "Propane", "10 mm", "8 m", {"stream": STREAM}, saturation_temperature="-8 degC", quality=0.25, mass_flow="20 kg/h"
)
BRINE["tube"] |= {"wall_thickness": "1 mm", "wall_conductivity": "390 W/mK"}
BANK = {
    "rows": 4,
    "tubes_per_row": 12,
    "transverse_pitch": "50 mm",
    "longitudinal_pitch": "43 mm",
    "fin_type": "solid",
    "fin_height": "12 mm",
    "fin_thickness": "0.4 mm",
    "fin_pitch": "2.8 mm",
    "fin_conductivity": "205 W/(m K)",
    "gas": {"N2": 0.7669, "O2": 0.2057, "Ar": 0.0094, "H2O": 0.018},
    "gas_temperature": "80 F",
    "face_velocity": "2.5 m/s",
}
COIL = case("R134a", "15.9 mm", "2 m", {"finned_bank": BANK}, saturation_temperature="40 F", quality=0.2, mass_flux=150)
COIL["tube"] |= {"wall_thickness": "1.6 mm", "wall_conductivity": 390}
BY_OUTSIDE = {"tube.outer_diameter": "1/2 in", "tube.wall_thickness": "0.85 mm"}


def run(source, changes=None):
    return evapsim.simulate(evapsim.load_case(source, changes))


def said(result, kind):
    return " ".join(json.loads(result.attrs[kind]))


@pytest.mark.parametrize(
    ("source", "reference", "on_coolprops", "right"), [(AMMONIA, "IIR", 0.858, 0.965), (R134A, "ashrae", 0.198, 0.961)]
)
def test_an_enthalpy_is_read_on_its_zero(source, reference, on_coolprops, right):
    unnamed, named = run(source), run(source, {"inlet.enthalpy_reference": reference})
    assert unnamed["outlet_quality"].item() == pytest.approx(on_coolprops, abs=2e-3)
    assert "enthalpy_reference" in said(unnamed, "notes")
    assert unnamed.attrs["inlet_state"].rpartition(", ")[2] in said(unnamed, "notes")
    assert named["outlet_quality"].item() == pytest.approx(right, abs=2e-3)


@pytest.mark.parametrize(
    ("reference", "state", "enthalpy"),
    [("IIR", ("T", 273.15), 2e5), ("ASHRAE", ("T", 233.15), 0), ("NBP", ("P", 101325), 0)],
)
def test_each_zero_of_a_blend_is_its_bubble_point(reference, state, enthalpy):
    typed = read_case(R410A, {"inlet.enthalpy": enthalpy, "inlet.enthalpy_reference": reference})
    expected = PropsSI("H", *state, "Q", 0, "R410A.mix")
    assert inlet_enthalpy(typed, load_fluid("R410A"), np.full(2, 9e5)) == pytest.approx([expected] * 2, abs=30)


def test_water_at_its_rounded_boiling_point_is_liquid():
    result = run(WATER)
    assert result["outlet_quality"].item() == pytest.approx(2000 / (30 / 3600 * 2256.5e3), abs=1e-3)
    assert "enters as saturated liquid" in said(result, "notes")
    hotter, water = read_case(WATER, {"inlet.temperature": "100.2 degC"}), load_fluid("water")
    assert "0.226 K of superheat" in said(run(hotter), "warnings")
    assert inlet_notes(hotter, water) == []


def test_the_liquid_ahead_of_the_valve_flashes():
    assert "inlet.liquid_temperature" in said(run(R404A), "warnings")
    result = run(R404A, {"inlet.liquid_temperature": "95 F"})
    assert result["quality"].values[0, [0, -1]] == pytest.approx([0.359, 0.901], abs=2e-3)
    assert "liquid_temperature" not in said(result, "warnings")


def test_liquid_temperatures_can_be_swept_past_the_critical_point():
    result = evapsim.sweep(R134A, {"inlet.liquid_temperature": "0,40,120 degC"}, profiles=True)
    expected = [PropsSI("H", "T", kelvin, "Q", 0, "R134a") for kelvin in (273.15, 313.15)]
    assert result["enthalpy"].values[:2, 0, 0] == pytest.approx(expected, abs=10)
    assert (result["status"].values[:, 0] != 0).tolist() == [False, False, True]


def test_us_trade_units():
    loaded = evapsim.load_case(R410A)
    values = loaded.tube.inner_diameter, loaded.inlet.pressure, loaded.heating.duty
    assert values == pytest.approx((9.525e-3, 914.9e3, 3517), rel=1e-4)
    notes = said(evapsim.simulate(loaded), "notes")
    assert "118 psig is a gauge pressure, read over 101.325 kPa as 914.9 kPa" in notes
    assert "tube.outer_diameter" in notes


def test_a_gauge_note_lasts_as_long_as_its_value():
    def is_noted(each):
        return "gauge" in " ".join(inlet_notes(each, load_fluid("R410A")))

    typed = read_case(R410A)
    assert is_noted(read_case(typed, {"tube.length": 3})) and is_noted(pickle.loads(pickle.dumps(typed)))
    assert not is_noted(read_case(typed, {"inlet.saturation_temperature": 280}))
    assert not is_noted(with_columns(typed, {"inlet.pressure": 9e5}))
    assert read_case(typed.to_mapping()) == typed


def test_a_swept_gauge_pressure_is_noted():
    result = evapsim.sweep(R134A, {"inlet.pressure": "2:3:2 barg"})
    assert result["inlet_pressure"].values.tolist() == [301325, 401325]
    assert "2 barg is a gauge pressure" in said(result, "notes")


def test_brine_as_typed():
    stream = evapsim.load_case(BRINE).heating.stream
    brine = load_medium(stream.fluid, stream.pressure, stream.concentration)
    assert stream.flow_by_mass(brine.density) == pytest.approx(0.299, abs=1e-3)
    assert run(BRINE)["duty"].item() == pytest.approx(920, rel=0.03)


@pytest.mark.parametrize(
    ("typed", "name"), [("Water", "water"), ("MEG", "ethylene_glycol"), ("MPG", "propylene_glycol")]
)
def test_stream_fluids_as_typed(typed, name):
    assert read_case(BRINE, {"heating.stream.fluid": typed}).heating.stream.fluid == name


def test_a_humid_gas_has_its_own_dew_point():
    assert "below the dew point of 16 °C" in said(run(COIL), "warnings")
    assert "dew point" not in said(run(COIL, {"heating.finned_bank.dew_point": "1 degC"}), "warnings")
    assert load_medium("air", 1e5).dew_point is None
    assert load_medium({"N2": 1}, 1e5).dew_point is None
    # Ice at -20 °C has a vapour pressure of 103.24 Pa.
    assert load_medium({"N2": 0.999, "H2O": 0.001}, 103240).dew_point == pytest.approx(253.15, abs=0.01)


@pytest.mark.parametrize(
    ("source", "changes", "message"),
    [
        (R410A, {"heating.duty": "12 MBtu/h"}, "heating.duty.*ambiguous.*MBH.*MMBtu/h"),
        (BRINE, {"heating.stream.mass_flow": "17.6 l/min"}, "mass_flow.*Give it as volume_flow"),
        (R410A, {"tube.outer_diameter": "3/8 in"}, "needs wall_thickness"),
        (R410A, BY_OUTSIDE | {"tube.wall_thickness": "7 mm"}, "leaves no bore"),
        (R134A, {"inlet.liquid_temperature": 40}, 'liquid_temperature.*"40 degC"'),
        (R134A, {"inlet.liquid_temperature": "110 degC"}, "liquid_temperature.*critical"),
        (WATER, {"inlet.enthalpy": 0, "inlet.enthalpy_reference": "ASHRAE"}, "enthalpy_reference.*triple"),
    ],
)
def test_what_cannot_be_meant_is_refused(source, changes, message):
    with pytest.raises(evapsim.InputError, match=message):
        evapsim.load_case(source, changes)


def test_the_diameter_that_was_given_stays_and_the_other_follows():
    def diameters(each):
        return np.array([each.tube.inner_diameter, each.tube.outer_diameter]) * 1e3

    inside, outside = read_case(BRINE), read_case(BRINE, BY_OUTSIDE)
    assert diameters(outside) == pytest.approx([11, 12.7])
    assert read_case(outside.to_mapping()) == outside
    for change in (read_case, with_columns):
        assert diameters(change(outside, {"tube.wall_thickness": 2e-3})) == pytest.approx([8.7, 12.7])
        assert diameters(change(inside, {"tube.wall_thickness": 2e-3})) == pytest.approx([10, 14])
        both = {"tube.inner_diameter": 9e-3, "tube.wall_thickness": 2e-3}
        assert diameters(change(outside, both)) == pytest.approx([9, 13])
        assert diameters(change(inside, {"tube.outer_diameter": 9e-3})) == pytest.approx([7, 9])
    assert diameters(inside) == pytest.approx([10, 12])


def test_a_sweep_of_the_outside_is_one_of_the_bores():
    source = read_case(R134A, BY_OUTSIDE)
    swept = evapsim.sweep(source, {"tube.outer_diameter": "12,14 mm", "tube.wall_thickness": "1,6 mm"})
    bores = evapsim.sweep(source, {"tube.inner_diameter": "10,12 mm"})
    assert swept["pressure_drop"].values[:, 0] == pytest.approx(bores["pressure_drop"].values)
    assert "leaves no bore" in said(swept, "warnings")


@pytest.mark.parametrize(
    ("changes", "phase"),
    [
        ({"inlet.quality": 0.25}, "quality 0.25"),
        ({"inlet.quality": 0}, "saturated liquid"),
        ({"inlet.subcooling": 3}, "liquid with 3 K of subcooling"),
        ({"inlet.temperature": "50 F"}, "vapour with 5.56 K of superheat"),
    ],
)
def test_the_inlet_in_words(changes, phase):
    state = inlet_state(read_case(R134A, changes), load_fluid("R134a"))
    assert state == f"R134a at {PropsSI('P', 'T', 277.5944, 'Q', 0, 'R134a') / 1e3:.4g} kPa, saturation 4.4 °C, {phase}"


def test_the_summary_and_the_report_show_the_inlet(command, tmp_path):
    command("example")
    ran = command("run", "case.toml", "--set=tape=", *(f"--set={key}={value}" for key, value in BY_OUTSIDE.items()))
    assert ran.out.splitlines()[1].startswith("Inlet: R134a at ")
    assert command("report", "results/case.h5", "-o", "page.html").code == 0
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert "Inlet: R134a at " in page and "bore of 11 mm" in page
