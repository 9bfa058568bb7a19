"""Local states under every model."""

import csv
import json
import math
from pathlib import Path

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from fluids import Muller_Steinhagen_Heck
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import evapsim
from evapsim import InputError, point
from evapsim.correlations.plain.pattern_map import FlowPattern
from evapsim.solver.status import Regime, Status
from evapsim.studies.common.provenance import document

STATE = {
    "fluid": "R134a",
    "tube": {"inner_diameter": 0.0159},
    "tape": {"twist_ratio": 4, "thickness": 1e-3},
    "inlet": {"saturation_temperature": 278.15, "quality": 0.5, "mass_flux": 150},
    "heating": {"heat_flux": 1e4},
}
FINS = {"count": 60, "height": "0.2 mm", "apex_angle": "50 deg", "helix_angle": "18 deg"}
AXES = {"tape.twist_ratio": [3, 9], "inlet.quality": [0.2, 0.5, 0.95]}
FACTORS = ("pf1", "pf2", "pf3", "pf3_cube_root", "ns")


def saturated(name):
    return [PropsSI(name, "T", 278.15, "Q", phase, "R134a") for phase in (0, 1)]


def test_the_factors_are_those_of_a_hand_calculation():
    result = point(STATE | {"models": {"pressure_drop": "jensen"}})
    own = result.sel(heat_transfer_model="kanizawa", friction_model="jensen")
    assert [own["htc_plain_model"], own["friction_gradient_plain_model"]] == ["liu_winterton", "muller_steinhagen_heck"]
    # h of kanizawa and of liu_winterton, from the first row of reference_values.csv.
    htc, plain_htc = 2212.7, 2397.76
    plain = Muller_Steinhagen_Heck(150 * math.pi / 4 * 0.0159**2, 0.5, *saturated("D"), *saturated("V"), D=0.0159)
    assert own["plain_friction_gradient"].item() == approx(plain, rel=0.03)
    gradient, plain = own["friction_gradient"].item(), own["plain_friction_gradient"].item()

    def entropy(h, gradient):
        volume = sum(0.5 / density for density in saturated("D"))
        return 1e4 * (1 / 278.15 - 1 / (278.15 + 1e4 / h)) + 150 * 0.0159 / 4 * volume * gradient / 278.15

    pf1, pf2 = htc / plain_htc, gradient / plain
    expected = [pf1, pf2, pf1 / pf2, pf1 / pf2 ** (1 / 3), entropy(htc, gradient) / entropy(plain_htc, plain)]
    assert [own[name].item() for name in FACTORS] == approx(expected, rel=5e-3)


@settings(max_examples=6)
@given(st.sampled_from([0.03, 0.3, 0.6, 0.95, 0.995]), st.floats(60, 400), st.floats(2.5, 14))
def test_a_state_is_the_inlet_of_a_run(quality, mass_flux, twist):
    changes = {"inlet.quality": quality, "inlet.mass_flux": mass_flux, "tape.twist_ratio": twist}
    case = evapsim.load_case(STATE | {"microfin": FINS}, changes | {"tube.length": 1e-3, "solver.cells": 1})
    run, local = evapsim.simulate(case).isel(z=0), point(case)
    for name, dim in (("htc", "heat_transfer_model"), ("friction_gradient", "friction_model")):
        used = local.isel({dim: local[f"{name}_default"].values})
        assert used[name].values == approx(run[name].sel(tube=used[f"{name}_tube"].values).values, rel=1e-6)
    swirl = local.sel(heat_transfer_model="swirl", friction_model="swirl")
    assert [swirl[name].item() for name in FACTORS] == approx([run[name].item() for name in FACTORS], rel=1e-6)
    assert local["flow_pattern"] == run["flow_pattern"].sel(tube="tape")


def test_a_grid_holds_the_single_states_whatever_the_order_of_its_axes():
    axes = {"inlet.quality": [0.7, 0.2], "fluid": ["R134a", "R22"], "heating.heat_flux": "5,20 kW/m^2"}
    grid = point({key: table for key, table in STATE.items() if key != "heating"}, axes)
    assert grid["htc"].dims == ("inlet_quality", "fluid", "heating_heat_flux", "heat_transfer_model")
    changed = {"fluid": "R22", "inlet": STATE["inlet"] | {"quality": 0.2}, "heating": {"heat_flux": 5e3}}
    single, chosen = point(STATE | changed), grid.sel(inlet_quality=0.2, fluid="R22", heating_heat_flux=5e3)
    for name in ("htc", "friction_gradient", "ns", "pf3_band", "htc_in_range", "flow_pattern"):
        assert chosen[name].values.astype(float) == approx(single[name].values.astype(float))


def test_the_band_and_the_plain_tube_are_swirls_own():
    result = point(STATE | {"models": {"plain_heat_transfer": "shah"}})
    swirl = result.sel(heat_transfer_model="swirl", friction_model="swirl")
    assert swirl["htc_plain_model"] == "shah" and swirl["plain_htc"] == result["htc"].sel(heat_transfer_model="shah")
    assert (swirl["pf2_band"] / swirl["pf2"]).values == approx([1.2, 0.85])
    assert swirl["pf1_band"].values == approx([max(0.7 * swirl["pf1"].item(), 1), 1.3 * swirl["pf1"].item()])
    assert swirl["pf3_band"].values == approx((swirl["pf1_band"] / swirl["pf2_band"]).values)


def test_a_near_miss_is_a_remark_and_a_far_one_is_out_of_range():
    own = point(STATE, {"inlet.mass_flux": [150, 220, 400]}).sel(heat_transfer_model="kanizawa")
    assert own["htc_in_range"].values.tolist() == [True, True, False]
    assert "mass flux 400" in own["htc_out_of_range"].item()
    near = point(STATE, {"inlet.mass_flux": [150, 220]}).sel(heat_transfer_model="kanizawa")
    assert near["htc_out_of_range"] == "" and "mass flux 220" in near["htc_remarks"].item()
    assert point(STATE | {"fluid": "ammonia"}).attrs["standing"] == "extrapolated"


def test_states_without_values_are_marked(command):
    axes = {"inlet.enthalpy": "150,300,450 kJ/kg", "tape.thickness": "1,9 mm"}
    result = point(STATE, axes)
    assert result["status"].values.tolist() == [
        [Status.INVALID_INLET, Status.INVALID_GEOMETRY],
        [Status.OK, Status.INVALID_GEOMETRY],
        [Status.INVALID_INLET, Status.INVALID_GEOMETRY],
    ]
    assert result["regime"].values[:, 0].tolist() == [Regime.LIQUID, Regime.BOILING, Regime.VAPOUR]
    assert (result["htc"].isnull() == (result["status"] != 0)).all()
    assert "at 2 of the states. inlet.quality: the state is not two-phase" in result.attrs["warnings"]
    assert "at 3 of the states. tape.thickness" in result.attrs["warnings"]
    evapsim.save_result(result, "marked.h5")
    shown = " ".join(command("point", "marked.h5").out.split())
    assert all(mark in shown for mark in ("liquid only", "vapour only", "cannot be built", "5 have no values"))


def test_the_state_that_is_described_has_values():
    result = point(STATE, {"inlet.saturation_temperature": "150,5 degC"})
    assert result["status"].values.tolist() == [Status.INVALID_INLET, Status.OK]
    assert "saturation 5 °C, quality 0.5" in result.attrs["inlet_state"]


def test_a_tube_rated_at_its_outlet_lends_its_pressure():
    rated = STATE | {"inlet": {"quality": 0.5}, "outlet": {"saturation_temperature": 278.15, "superheat": 5}}
    with pytest.raises(InputError, match=r"inlet\.mass_flux: a local state needs a flow"):
        point(rated)
    result = point(rated, {"inlet.mass_flux": [150]})
    assert result["htc"].values[0] == approx(point(STATE)["htc"].values)
    assert "at the outlet's" in result.attrs["notes"]


@pytest.mark.parametrize(
    ("changes", "axes", "message"),
    [
        ({"heating": {"wall_temperature": 290}}, None, "needs one heat flux"),
        ({"inlet": {"quality": 0.5, "mass_flux": 150}}, None, "needs a pressure"),
        ({"inlet": {"pressure": 4e5, "subcooling": 5, "mass_flux": 150}}, None, "not two-phase"),
        ({}, {"tape.thickness": [0.009, 0.01]}, "none of the states has values. tape.thickness"),
        ({}, {"inlet.qualty": [0.5]}, "Did you mean 'inlet.quality'"),
        ({}, {"inlet.quality": "0:1:1000", "inlet.mass_flux": "50:500:1000"}, "more than 200,000"),
    ],
)
def test_what_is_no_local_state_is_refused(changes, axes, message):
    with pytest.raises(InputError, match=message):
        point(STATE | changes, axes)


def test_an_axis_without_effect_is_pointed_out():
    assert "tube.length changes nothing" in point(STATE, {"tube.length": [1, 2]}).attrs["warnings"]
    assert "changes nothing" not in point(STATE, AXES).attrs["warnings"]


def test_the_figure_has_a_curve_for_each_twist_ratio_and_the_plain_tube():
    result = point(STATE, AXES)
    lines = [line for axes in evapsim.plot(result).axes for line in axes.lines if line.get_alpha() is None]
    for name, dim, plain in (
        ("htc", "heat_transfer_model", "wojtan_wetted"),
        ("friction_gradient", "friction_model", "muller_steinhagen_heck"),
    ):
        drawn = {
            tube: np.array([line.get_ydata() for line in lines if line.get_gid() == f"{tube} {name}"])
            for tube in ("tape", "plain")
        }
        assert drawn["tape"] == approx(result[name].sel({dim: "swirl"}).values)
        assert drawn["plain"] == approx(result[name].sel({dim: plain}).values[:1])


@pytest.mark.parametrize("tape", [STATE["tape"], None])
def test_the_curves_of_microfins_are_named(tape):
    result = point(STATE | {"tape": tape, "microfin": FINS}, {"microfin.count": [50, 70], "inlet.quality": [0.2, 0.5]})
    (legend,) = evapsim.plot(result).subfigs[1].legends
    assert {"microfin count 50", "microfin count 70", "plain tube"} <= {text.get_text() for text in legend.texts}


def test_the_command_writes_only_what_is_asked_for(command):
    flags = ["--fluid", "R134a", "--diameter", "15.9 mm", "--pressure", "3.5 bar", "--mass-flux", "150"]
    flags += ["--heat-flux", "1e4", "--tape-thickness", "1 mm"]
    flags += ["--vary", "tape.twist_ratio=3,9", "--vary", "inlet.quality=0.2:0.8:3"]
    printed = json.loads(command("point", *flags, "--json").out, parse_constant=pytest.fail)
    assert printed["files"] == {} and not list(Path().iterdir())
    assert "both given and varied" in command("point", *flags, "--quality", "0.5").err

    assert command("point", *flags, "--csv", "states.csv").code == 0
    result = evapsim.load_result("results/state_point.h5")
    swirl = result["htc"].sel(heat_transfer_model="swirl").values
    assert np.array(printed["heat_transfer"][0]["htc"]) == approx(swirl)
    assert printed["flow_pattern"][1][2] == FlowPattern(result["flow_pattern"][1, 2].item()).name.lower()
    rows = csv.DictReader(Path("states.csv").read_text(encoding="utf-8").splitlines())
    assert [float(row["htc_swirl [W/(m^2 K)]"]) for row in rows] == approx(swirl.ravel())
    assert command("point", "results/state_point.h5", "-o", "again.h5").code == 0
    assert evapsim.load_result("again.h5").equals(result)


def test_one_state_is_saved_and_reported(command):
    assert command("example").code == command("point", "case.toml", "-o", "one.h5", "--csv", "one.csv").code == 0
    result = evapsim.load_result("one.h5")
    assert result.identical(point("case.toml")) and document(result, "axes") == ()
    assert len(Path("one.csv").read_text(encoding="utf-8").splitlines()) == 2
    assert command("report", "one.h5").code == 0
    page = Path("one.html").read_text(encoding="utf-8")
    assert "data:image/svg+xml" in page and "liu_winterton" in page
