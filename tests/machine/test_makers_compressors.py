"""Compressors as their makers publish them: other ratings, variable speed, and the words of a data sheet.

The two CSV files are Danfoss's and Copeland's polynomials, taken from the python-hvac library (MIT licence).
"""

import csv
import json
from itertools import product

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids.piping import t_from_gauge
from shipped import ROOT, as_shipped, case, found, run

import evapsim
from evapsim.case.reading import read_case, read_mapping
from evapsim.correlations.compressor_map import terms
from evapsim.properties import load_fluid
from evapsim.solver.compression import MapPoint

DATA = ROOT / "tests" / "data" / "compressors"
RETURN_GAS = "compressor.map.return_gas_temperature"


def loaded(name, changes=None):
    return evapsim.load_case(DATA / f"{name}.toml", {"solver.cells": 4, "decision.circuits": "fixed"} | (changes or {}))


def warnings_of(result):
    return " ".join(json.loads(result.attrs["warnings"]))


# The expected values come from maps converted by hand, with CoolProp, to a fixed superheat and a mass flow.
@pytest.mark.parametrize(
    ("name", "changes", "kilowatts", "cop"),
    [
        ("return_gas_default", {RETURN_GAS: "20 degC"}, 27.11, 2.08),
        ("return_gas_as_superheat", {RETURN_GAS: "65 degF"}, 10.16, 3.85),
        ("capacity_map", {}, 5.20, 1.47),
        ("map_unit_slip", {"compressor.map.mass_flow_unit": "g/s"}, 31.68, None),
        ("pasted_row", {}, 6.46, None),
        ("displacement_per_rev", {"compressor.speed": "3000 rpm"}, 298.3, None),
        ("displacement_per_rev", {"compressor.displacement": "18892 CFH"}, 298.3, None),
        ("rankine", {}, 9.58, None),
        (
            "data_sheet_words",
            {"heating.shell.baffle_spacing": "350 mm", "models.wet_flux_exponent": 1},
            67.77,
            None,
        ),
    ],
)
def test_a_makers_figures_give_the_right_duty(name, changes, kilowatts, cop):
    result = evapsim.simulate(loaded(name, changes))
    assert result["duty"].item() == pytest.approx(1e3 * kilowatts, rel=0.01)
    assert cop is None or result["cop"].item() == pytest.approx(cop, rel=0.01)
    assert "map_efficiency_low" not in found(result)
    assert cop is None or "map_rating_in_doubt" not in found(result)


def test_every_study_warns_of_a_map_without_its_rating(command):
    assert "return_gas_temperature" in command("run", DATA / "return_gas_default.toml", "-o", "a.h5").err
    design = loaded("return_gas_default")
    for result in (evapsim.sweep(design, {"tube.length": [2, 3]}), evapsim.size(design, duty="22 kW")):
        assert "return_gas_temperature" in warnings_of(result)


def test_a_return_gas_typed_as_a_superheat_is_pointed_out():
    assert RETURN_GAS in found(evapsim.simulate(loaded("return_gas_as_superheat")))["map_rating_in_doubt"]["text"]


def test_a_low_efficiency_names_the_unit_that_would_fit():
    assert 'mass_flow_unit = "g/s"' in found(evapsim.simulate(loaded("map_unit_slip")))["map_efficiency_low"]["text"]


@pytest.mark.parametrize(
    ("name", "changes", "message"),
    [
        ("trailing_point", {}, r"write 2254\. as 2254\.0"),
        ("displacement_per_rev", {}, "Add compressor.speed"),
        ("data_sheet_words", {}, "baffles: .*baffle_spacing"),
        ("rankine", {"tube.wall_thickness": "20 gauge"}, "20 BWG"),
        ("rankine", {"compressor.map.power": "1.5 2,5 3 4 5 6 7 8 9 10"}, "'2,5' has a comma"),
        ("rankine", {"compressor.map.power": [1] * 20}, "mass_flow has 10 coefficients and power 20"),
        ("rankine", {"compressor.map.power": [1] * 20, "compressor.map.mass_flow": [1] * 20}, "speed_unit"),
        ("rankine", {"fluid": "R514A"}, "R514A is not among .* components"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_fix(name, changes, message):
    with pytest.raises(evapsim.InputError, match=message):
        loaded(name, changes)


@pytest.mark.parametrize(
    ("between", "mark"), [(";", ","), ("; ", "."), ("\t", ","), (" ", "."), (", ", "."), (",", "."), ("\n", ",")]
)
def test_a_pasted_row_is_read_in_any_usual_spelling(between, mark):
    power = [166.1, -115.7, 115.6, -2.5, 3.1, -0.45, -0.014, 0.023, -1e-05, 0.00034]
    row = between.join(str(each).replace(".", mark) for each in power)
    assert read_case(DATA / "pasted_row.toml", {"compressor.map.power": row}).compressor.map.power == tuple(power)


@pytest.mark.parametrize("kind", ["BWG", "SWG"])
def test_wire_gauges_are_those_of_fluids(kind):
    for gauge in range(10, 27):
        wall = read_case(DATA / "rankine.toml", {"tube.wall_thickness": f"{gauge} {kind}"}).tube.wall_thickness
        assert wall == pytest.approx(t_from_gauge(gauge, schedule={"SWG": "BSWG"}.get(kind, kind)), rel=2e-3)


def test_the_danfoss_map_gives_python_hvacs_values():
    fluid, given = load_fluid("R454B"), case("inverter_chiller").compressor.map
    with (DATA / "danfoss_vzh088.csv").open() as file:
        capacity = next(tuple(map(float, row[1:])) for row in csv.reader(file) if row[0] == "Q_dot_evp")
    by_capacity = given.model_copy(
        update={"mass_flow": None, "capacity": capacity, "capacity_unit": "kW", "subcooling": 5}
    )
    point, other = (
        MapPoint.of(each, fluid, fluid.saturation_pressure(np.array([266.15]), 1.0), np.array([308.15]))
        for each in (given, by_capacity)
    )
    speed = 5618 / 60
    assert [point.flow(speed), point.power(speed)] == pytest.approx([0.13621, 9400], rel=2e-3)
    assert other.flow(speed) * other.effect == pytest.approx(29990, rel=2e-3)
    assert other.flow(speed) == pytest.approx(point.flow(speed), rel=0.01)


def test_the_twenty_terms_are_every_product_up_to_the_third_degree():
    products = {2**s * 3**d * 5**n for s, d, n in product(range(4), repeat=3) if s + d + n <= 3}
    given = [int(each) for each in terms(20, np.array(2), np.array(3), 5)]
    assert set(given) == products and given[:7] == [1, 2, 3, 5, 6, 10, 15]


def test_a_duty_found_at_a_speed_gives_that_speed_back():
    for changes in ({}, {"compressor__displacement": "88 cm3/rev"}):
        quick = changes | {"tape": None, "decision__circuits": "fixed"}
        duty = run("inverter_chiller", 4, **quick, outlet__duty=None, compressor__speed="4200 rpm")["duty"].item()
        back = run("inverter_chiller", 4, **quick, outlet__duty=duty)
        assert back["compressor_speed"].item() == pytest.approx(70, rel=1e-3)
    density = PropsSI("D", "P", back["outlet_pressure"].item(), "T", back["outlet_temperature"].item(), "R454B.mix")
    assert back["mass_flow"].item() == pytest.approx(0.85 * 88e-6 * 70 * density, rel=3e-3)


def test_a_better_tube_lets_the_inverter_run_slower():
    result = as_shipped("inverter_chiller")
    assert result.attrs["measure"] == "cop_gain"
    assert (np.diff(result["compressor_speed"]) * np.diff(result["cop"]) < 0).all()


def test_a_speed_outside_the_range_is_flagged_and_a_second_compressor_mends_it():
    swept = evapsim.sweep(case("inverter_chiller", 4, tape=None, outlet__duty="55 kW"), {"compressor.count": [1, 2]})
    one, two = swept["compressor_speed"].values.ravel()
    assert one > 100 and two == pytest.approx(one / 2, rel=0.06)
    assert "In 1 of 2 designs" in warnings_of(swept) and "1500 rpm to 6000 rpm" in warnings_of(swept)


def test_at_a_given_suction_the_tubes_share_the_plain_tubes_speed():
    quick = {"outlet__duty": None}
    result = run("inverter_chiller", 4, **quick, outlet__saturation_temperature="2 degC")
    fixed = run("inverter_chiller", 4, **quick, compressor__speed=result["compressor_speed"].sel(tube="plain").item())
    assert result["compared_duty"].values == pytest.approx(fixed["duty"].values, rel=1e-3)
    assert " rpm)" in result.attrs["verdict"]


def test_two_compressors_take_what_one_of_twice_the_size_does():
    tables = read_mapping(DATA / "displacement_per_rev.toml")
    one, two = (
        evapsim.sweep(
            evapsim.load_case(tables, {"compressor.displacement": size, "compressor.count": count}),
            {"tube.roughness": [0]},
        )
        for size, count in (("500 m3/h", 1), ("250 m3/h", 2))
    )
    assert one["duty"].item() == pytest.approx(two["duty"].item(), rel=1e-4)
