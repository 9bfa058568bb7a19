"""Our own choices put no step into an answer, and what is uncertain has a band."""

import json
import math

import fluids
import ht
import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from shipped import MACHINES, ROOT, as_shipped, case, found, run

import evapsim
from evapsim.correlations.microfin import band
from evapsim.correlations.shell import tema_baffle_clearance, tema_hole_clearance
from evapsim.output.summary import summary_tables

DATA = ROOT / "tests" / "data"
ONE = {"tube.roughness": [0]}


def test_the_duty_runs_smoothly_from_a_steel_wall_to_an_aluminium_one():
    design = evapsim.load_case(DATA / "hard" / "wall_conductivity_step.toml")
    duty = evapsim.sweep(design, {"tube.wall_conductivity": np.geomspace(40, 230, 60)})["duty"].values.ravel()
    assert np.diff(np.log(duty)).min() > -1e-4 and np.diff(np.log(duty)).max() < 0.02


@pytest.mark.parametrize(("conductivity", "exponent"), [(15, 0.5), (45, 0.5), (math.sqrt(45 * 205), 0.75), (390, 1)])
def test_the_walls_exponent_is_linear_in_the_logarithm(conductivity, exponent):
    slow = {"tape": None, "tube__length": 1, "inlet__mass_flux": 40}
    by_wall = evapsim.sweep(case(**slow, tube__wall_conductivity=conductivity), ONE)
    by_key = evapsim.sweep(case(**slow, models__wet_flux_exponent=exponent), ONE)
    assert by_wall["mean_htc"].item() == pytest.approx(by_key["mean_htc"].item(), rel=1e-9)


def test_a_shallow_wave_is_no_worse_than_a_flat_fin():
    coil = {"tape": None, "decision__circuits": "fixed"}
    wavy = run("heat_pump_coil", 4, **coil, heating__coil__wave_height="0.4 mm", heating__coil__wave_length="8 mm")
    flat = run("heat_pump_coil", 4, **coil, heating__coil__fin_type="plain")
    assert (wavy["row_gas_htc"] / flat["row_gas_htc"]).values == pytest.approx(1, abs=2e-3)
    assert wavy["gas_pressure_drop"] >= 0.999 * flat["gas_pressure_drop"]
    assert "waves_as_flat_fins" in found(wavy)


def test_subcooled_co2_is_at_the_condensers_pressure():
    changes = {"fluid": "R744", "tape": None, "heating__wall_temperature": 273, "outlet__superheat": 5}
    changes |= {"outlet__saturation_temperature": "-10 degC", "compressor__condensing_temperature": "28 degC"}
    result = evapsim.sweep(case("dx_chiller", **changes, compressor__subcooling=8), ONE).squeeze()
    low, high = (PropsSI("P", "T", kelvin, "Q", 1, "CO2") for kelvin in (263.15, 301.15))
    liquid, (vapour, entropy) = (
        PropsSI("H", "T", 293.15, "P", high, "CO2"),
        PropsSI(["H", "S"], "T", 268.15, "P", low, "CO2"),
    )
    work = (PropsSI("H", "P", high, "S", entropy, "CO2") - vapour) / 0.7
    assert result["cop"] == pytest.approx((vapour - liquid) / work, rel=2e-3)


def test_the_clearances_are_temas():
    for bore in (0.2, 0.457, 0.9, 1.2, 1.5, 2.0, 3.0):
        assert tema_baffle_clearance(np.array(bore)) == ht.shell_clearance(DShell=bore)
    for tube, span in ((0.016, 0.2), (0.016, 0.9), (0.016, 1.2), (0.04, 1.5)):
        assert tema_hole_clearance(np.array(tube), np.array(span)) == pytest.approx(
            ht.D_baffle_holes(tube, span) - tube
        )
    assert as_shipped("shell_chiller")["shell_htc"].values == pytest.approx(3963, rel=5e-3)


def test_a_result_of_release_0_3_reruns_with_the_clearance_that_it_assumed():
    path = DATA / "release_0_3" / "results" / "run_shell.h5"
    again, stored = evapsim.sweep(evapsim.load_case(path), ONE).squeeze(), evapsim.load_result(path)
    assert again["shell_htc"].values == pytest.approx(stored["shell_htc"].values, rel=1e-4)


def test_a_low_inlet_quality_is_free_subcooling():
    changes = {"tape": None, "fluid": "R134a", "outlet__saturation_temperature": "0 degC"}
    changes |= {"compressor__condensing_temperature": "40 degC"}
    figures = found(run("dx_chiller", 4, **changes, inlet__quality=0.1))["free_subcooling"]["figures"]
    assert figures["liquid"] == pytest.approx(273.15 + 15, abs=0.7)
    assert "free_subcooling" not in found(run("dx_chiller", 4, **changes, inlet__quality=0.26))


@pytest.mark.parametrize(("mass_flux", "sits_on_it"), [(110, True), (200, False)])
def test_a_design_on_a_published_models_jump_is_told(mass_flux, sits_on_it):
    result = run(cells=4, tape=None, tube__length=2, inlet__mass_flux=mass_flux, models__heat_transfer="liu_winterton")
    assert ("on_a_jump" in found(result)) == sits_on_it


@pytest.mark.parametrize(
    ("gain", "poor", "good"), [(10, 3, 12.5), (2, 1.5, 2.5), (1.2, 1, 1.5), (0.9, 0.9, 1.125)], ids=str
)
def test_the_ends_of_the_microfins_coefficient(gain, poor, good):
    assert band.htc_in_band(np.array(gain), np.array(1.0), np.array([-1, 0, 1])) == pytest.approx([poor, gain, good])


def test_the_ends_of_the_microfins_friction():
    ends = band.friction_in_band(np.array([[2.0], [1.2]]), np.array(1.0), np.array([-1, 1]))
    np.testing.assert_allclose(ends, [[2, 1.4], [1.2, 1]])


def test_microfins_at_a_low_flow_can_win_by_their_poor_end():
    changes = {"tape": None, "decision.circuits": "fixed", "outlet.duty": "150 kW", "solver.cells": 4}
    result = evapsim.simulate(evapsim.load_case(MACHINES / "chiller_200kw.toml", changes))
    assert 0 < result["microfin_cop_gain_band"].sel(band="poor") < result["microfin_cop_gain"]
    assert result.attrs["winner"] == "microfin" and result.attrs["standing"] != "not credible"
    assert "microfin_beyond_published" in found(result)


def test_a_sweep_of_microfins_keeps_its_winner_and_gains_no_dimension():
    design = case("residential_coil", 4, tape=None, heating__coil__rows=1, heating__coil__tubes_per_row=72)
    swept = evapsim.sweep(design, ONE)
    assert "band" not in swept.dims
    assert swept["tube"].values[swept["winner"].item()] == evapsim.simulate(design).attrs["winner"]


def test_the_charge_runs_from_steiners_void_fraction_to_baroczys():
    result = run(cells=2000, tube__length=4, models__void_fraction="homogeneous")
    plain = result.sel(tube="plain")
    densities = []
    for pressure, quality in zip(plain["pressure"].values[::20], plain["quality"].values[::20], strict=True):
        (liquid, mul, sigma), (vapour, mug) = (
            PropsSI(names, "P", pressure, "Q", phase, "R134a")
            for names, phase in ((["D", "V", "I"], 0), (["D", "V"], 1))
        )
        steiner = fluids.Steiner(quality, liquid, vapour, sigma, plain["mass_flow"].item(), 15.9e-3)
        voids = np.array([steiner, fluids.Baroczy(quality, liquid, vapour, mul, mug)])
        densities.append(liquid - voids * (liquid - vapour))
    expected = np.trapezoid(densities, plain["z"].values[::20], axis=0) * math.pi / 4 * 15.9e-3**2
    assert plain["charge_band"].values == pytest.approx(expected, rel=0.01)
    assert plain["highest_charge"] == plain["charge_band"][1]


def test_the_charge_is_on_the_default_screen():
    table = summary_tables(as_shipped("residential_coil"), brief=True)[0]
    assert table.header[-1].startswith("charge") and "–" in table.rows[0][-1]


@pytest.mark.parametrize(
    ("name", "table", "changes"),
    [
        ("shell_chiller", "shell", {}),
        ("dx_chiller", "stream", {}),
        ("dx_chiller", "stream", {"heating__stream__arrangement": "parallel", "outlet__superheat": 2}),
        ("dx_chiller", "stream", {"outlet__saturation_temperature": None, "outlet__duty": 1800}),
    ],
)
def test_a_leaving_temperature_gives_back_the_inlets(name, table, changes):
    design = case(name, 4, tape=None, **changes)
    entering = evapsim.sweep(design, ONE).squeeze()
    leaving = {f"heating.{table}.leaving_temperature": entering["heating_outlet_temperature"].item()}
    again = evapsim.sweep(evapsim.load_case(design, leaving), ONE).squeeze()
    assert again["heating_inlet_temperature"] == pytest.approx(design.heating.source_temperature, abs=5e-3)
    assert again["duty"] == pytest.approx(entering["duty"].item(), rel=1e-3)


def test_each_tube_leaves_the_water_at_the_stated_temperature(tmp_path):
    result = run("shell_chiller", 4, heating__shell__leaving_temperature="7 degC", decision__circuits="fixed")
    assert result["heating_outlet_temperature"].values == pytest.approx(280.15, abs=1e-6)
    assert np.diff(result["heating_inlet_temperature"]) < 0
    evapsim.report(result, tmp_path / "page.html")
    assert "leaving_temperature" in json.loads(result.attrs["case"])["heating"]["shell"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"heating__stream__leaving_temperature": "1 degC"}, "leaving_temperature"),
        ({"heating__stream__leaving_temperature": "-5 degC", "outlet__saturation_temperature": 260}, "freezing"),
        (
            {
                "heating__stream__leaving_temperature": 280,
                "outlet__heating_temperature": 280,
                "outlet__superheat": None,
            },
            "state the same temperature",
        ),
    ],
)
def test_a_leaving_temperature_that_cannot_be_is_refused(changes, words):
    with pytest.raises(evapsim.InputError, match=words):
        case("dx_chiller", **changes)
