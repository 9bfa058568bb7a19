"""Which column is which, in which unit; and what is refused rather than guessed."""

import math
import re

import pytest

from evapsim.errors import InputError
from evapsim.measurements.tables.quantities import QUANTITIES


@pytest.mark.parametrize(
    ("header", "cell", "quantity", "expected"),
    [
        ("G (kg m-2s-1)", 300, "mass_flux", 300),
        ("Mass flux, G [kg/m²s]", 300, "mass_flux", 300),
        ("ṁ [kg/(m²·s)]", 300, "mass_flux", 300),
        ("ṁ (g/s)", 20, "mass_flow", 0.02),
        ("q (kW m-2)", 10, "heat_flux", 1e4),
        ("q'' / W/cm2", 1, "heat_flux", 1e4),
        ("α_exp [kW/m2K]", 3, "htc", 3000),
        (r"$h_{tp}$ [W m$^{-2}$ K$^{-1}$]", 3000, "htc", 3000),
        ("Δp/Δz [kPa/m]", 2, "friction_gradient", 2000),
        ("dpdz_fric_Pa_m", 2000, "friction_gradient", 2000),
        ("ID (in)", 0.5, "diameter", 0.0127),
        ("p in bar", 3, "pressure", 3e5),
        ("P_MPA", 0.3, "pressure", 3e5),
        ("p_reduced", 0.2, "reduced_pressure", 0.2),
        ("Tsat_F", 41, "saturation_temperature", 278.15),
        ("x%", 45, "quality", 0.45),
        ("Twist ratio (y)", 4, "twist_ratio", 4),
        ("Tape thickness, mm", 1, "tape_thickness", 0.001),
        ("inclination (°)", 90, "inclination", math.pi / 2),
        ("ε [µm]", 2, "roughness", 2e-6),
        ("Pressure drop [kPa]", 2, "pressure_drop", 2000),
        ("'D [m]'", 0.01, "diameter", 0.01),
        ("‘q'' [kW/m2]’", "'10'", "heat_flux", 1e4),
        ("CHF (kW m-2)", 1600, "critical_heat_flux", 1.6e6),
        ("Dh_in (kJ/kg)", -800, "inlet_subcooling_enthalpy", -8e5),
        ("u_h [kW/m2K]", "±0.3", "htc_uncertainty", 300),
        ("± h (%)", 8, "htc_relative_uncertainty", 0.08),
        ("h uncertainty [%]", 0.5, "htc_relative_uncertainty", 0.005),
        ("u(dp/dz) [kPa/m]", 0.1, "friction_gradient_uncertainty", 100),
        ("Uncertainty [W/m2K]", 300, "htc_uncertainty", 300),
        ("uncertainty, %", 10, "relative_uncertainty", 0.1),
        ("u_Twall [degC]", 0.5, "wall_temperature_uncertainty", 0.5),
        ("p_barg", -0.5, "pressure", 51325),
        ("Gauge pressure [bar]", 3, "pressure", 401325),
        ("P (gauge), kPa", 300, "pressure", 401325),
        ("P", "3 bar(g)", "pressure", 401325),
        ("dP [psig]", 1, "pressure_drop", 6894.757),
        ("D", "3/8 in", "diameter", 0.009525),
        ("D", '⅜"', "diameter", 0.009525),
        ("D [in]", "1-1/8", "diameter", 0.028575),
        ("L", "20'", "length", 6.096),
        ("tape thickness [mil]", 20, "tape_thickness", 0.000508),
        ("mdot [Kg/Hr]", 36, "mass_flow", 0.01),
        ("Tsat [°C]", "–5", "saturation_temperature", 268.15),
        ("L_m", 5, "length", 5),
        ("T_in (°C)", 20, "inlet_temperature", 293.15),
        ("inlet_subcooling_J_kg", 150000, "inlet_subcooling_enthalpy", 1.5e5),
        ("Inlet subcooling [degC]", 5, "inlet_subcooling", 5),
        ("x_in", -0.1, "inlet_quality", -0.1),
        ("x_out", 1.27, "outlet_quality", 1.27),
        ("z_dryout_m", 4, "dryout_position", 4),
        ("z_m", 2, "position", 2),
        ("T_wall_inner_K", 560, "wall_temperature", 560),
    ],
)
def test_a_header_gives_its_quantity_and_unit(read, header, cell, quantity, expected):
    values = read(f"run\t{header}\n7\t{cell}\n").values
    assert values.keys() == {"run", quantity}
    assert (values["run"][0], values[quantity][0]) == ("7", pytest.approx(expected))


@pytest.mark.parametrize(
    "header",
    [
        *(
            "x_dryout_derived",
            "x [m]",
            "1-x",
            "±x",
            "y+",
            "h [kJ/kg]",
            "h_pred",
            "h_bar",
            "h_l [W/m2K]",
            "Q [W]",
            "q_W",
            "Pr",
        ),
        *("T", "T [°C]", "t [°C]", "t [s]", "t [mm]", "D_outer [mm]", "L/D [-]", "ID"),
    ],
)
def test_a_lookalike_is_ignored(read, header):
    table = read(f"G_kg_m2s\t{header}\n300\t0.5\n")
    assert list(table.values) == ["mass_flux"]
    assert (table.readings[1].header, table.readings[1].quantity) == (header, None)


def test_t_is_the_tape_thickness_only_beside_a_twist_ratio(read):
    values = read("y,t [mm],T [°C]\n4,1,5\n").values
    assert {name: array[0] for name, array in values.items()} == {"twist_ratio": 4, "tape_thickness": 0.001}


def test_a_row_of_groups_tells_columns_apart(read):
    table = read("Inlet,,Outlet,Predicted,Measured\nT,x,x,h,h\nC,-,-,W/m2K,W/m2K\n5,0.1,0.9,2000,3000\n")
    assert {name: array[0] for name, array in table.values.items()} == pytest.approx(
        {"inlet_temperature": 278.15, "inlet_quality": 0.1, "outlet_quality": 0.9, "htc": 3000}
    )


def test_no_unit_is_si_where_nothing_else_is_plausible(read):
    table = read("fluid,D,G,q,Tsat,h\nR134a,0.01,300,10000,278.15,3000\n")
    assert table.values["saturation_temperature"][0] == 278.15
    assert [reading.remark for reading in table.readings[1:]] == ["assumed SI"] * 5
    assert (table.readings[1].quantity, table.readings[1].unit) == ("diameter", "m")


@pytest.mark.parametrize(
    ("content", "quantity", "spec", "expected"),
    [
        ("x,D\n0.5,10", "diameter", "D [mm]", 0.01),
        ("x,q\n0.5,10", "heat_flux", "q [kW/m2]", 1e4),
        ("x,q\n0.5,1000", "heat_flux", "q [W/m2]", 1e3),
        ("x,p\n0.5,5", "pressure", "p [bar]", 5e5),
        ("x,Tsat\n0.5,5", "saturation_temperature", "Tsat [degC]", 278.15),
        ("fluid,Tsat\nWater,285", "saturation_temperature", "Tsat [degC]", 558.15),
        ("x,alpha\n0.5,3", "htc", "alpha [kW/m2K]", 3000),
        ("x,inclination\n0.5,90", "inclination", "inclination [deg]", math.pi / 2),
        ("D [in],G\n0.5,300", "mass_flux", "G [kg/m2s]", 300),
        ("x,G\n45,300", "quality", "x [%]", 0.45),
        ("x [%],G\n0.45,300", "quality", "#1 [-]", 0.45),
        ("x,h_W_m2K,htc_W_m2K\n0.5,2000,3000", "htc", "htc_W_m2K", 3000),
        ("x,h_W_m2K,h_W_m2K\n0.5,2000,3000", "htc", "#3", 3000),
    ],
)
def test_an_ambiguity_is_refused_and_the_flag_it_names_settles_it(read, content, quantity, spec, expected):
    with pytest.raises(InputError, match=re.escape(f'--column {quantity}="{spec}"')):
        read(content)
    assert read(content, columns={quantity: spec}).values[quantity][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("x,h\n0.5,250000", "unusual for htc"),
        ("x,q [10^3 W/m2]\n0.5,3", "unknown unit"),
        ("x,G,D\n-,kg/m2s,blips\n0.5,300,0.01", "unknown unit 'blips'"),
        ("x,mdot [ton/h]\n0.5,1", "'ton/h' is ambiguous"),
        ("x,mdot\n0.5,1 gr/s", "'gr/s' is ambiguous"),
        ("x,D [mm]\n0.5,3/8", "'3/8' is not a finite number"),
        ("x,p [barg]\n0.5,3 bar", "the header says barg"),
        ("x,y,t\n0.5,4,1", "may be tape_thickness"),
        ("x,Tape pitch [mm]\n0.5,40", "speaks of a tape"),
        ("x,D_m\n0.5,10.9", "no row can be used. Row 2: diameter '10.9 m'"),
    ],
)
def test_a_doubtful_column_is_refused(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_two_columns_for_one_quantity_are_settled_by_evidence(read):
    table = read("Tsat_C,Tsat_K,alpha,h [W/m2K]\n5,278.15,0.9,3000\n")
    assert [reading.quantity for reading in table.readings] == ["saturation_temperature", None, None, "htc"]


@pytest.mark.parametrize(
    ("header", "spec"),
    [("Wert (kW/m2K)", "Wert"), ("wert_kW_m2K", "wert_kW_m2K"), ("h [W/m2K]", "h [kW/m2K]"), ("Wert", "#2 [kW/m2K]")],
)
def test_a_mapping_picks_a_column_of_any_name(read, header, spec):
    assert read(f"Title\nNr,{header}\n1,3\n", columns={"htc": spec}).values["htc"].tolist() == [3000]


def test_unwanted_columns_cannot_stop_the_reading(read):
    content = "x,L,T_wall\n0.5,2000,12\n"
    assert list(read(content, required=["quality"], optional=[]).values) == ["quality"]
    assert list(read(content, columns={"length": "", "wall_temperature": ""}).values) == ["quality"]


def test_constants_fill_every_row(read):
    constants = {"fluid": "R134a", "diameter": "10 mm", "saturation_temperature": 278.15}
    values = read("x,G\n0.1,300\n0.2,300\n", constants=constants, required=["fluid", "diameter"]).values
    assert [values[name].tolist() for name in constants] == [["R134a"] * 2, [0.01] * 2, [278.15] * 2]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"constants": {"fluid": "R22"}}, "--fluid clashes with column 1"),
        ({"constants": {"reduced_pressure": 0.1}}, "clashes with column 3 'p_bar'"),
        ({"constants": {"mass_flux": 300, "mass_flow": "1 g/s"}}, "state the same thing"),
        ({"constants": {"diameter": 12.7}}, '"12.7 mm"'),
        ({"constants": {"diameter": "-1 mm"}}, "is outside"),
        ({"constants": {"diameter": "1 kg"}}, "wrong kind"),
        ({"constants": {"diametre": "1 mm"}}, "Did you mean 'diameter'"),
        ({"columns": {"htc": "p_barr"}}, "no column 'p_barr'. Did you mean 'p_bar'"),
        ({"columns": {"htc": "T [kg]"}}, "wrong kind"),
        ({"columns": {"quality": "x", "twist_ratio": "x"}}, "two quantities"),
        ({"sheet": "Data"}, "text file"),
        ({"decimal": "dot"}, "point or comma"),
        ({"required": ["diameter"]}, "No column gives diameter.*--constant diameter"),
        ({"required": [("htc", "friction_gradient")]}, "htc or friction_gradient"),
        ({"required": ["saturation_temperature"]}, "'T' is not read .it may be the saturation, wall or inlet"),
    ],
)
def test_bad_options_and_missing_columns_name_the_fix(read, options, cause):
    with pytest.raises(InputError, match=cause):
        read("fluid,x,p_bar,T\nR134a,0.5,3,5\n", **options)


@pytest.mark.parametrize("name", QUANTITIES)
def test_a_quantity_is_known_by_its_own_name(read, name):
    quantity = QUANTITIES[name]
    value = 1 if quantity.is_text else quantity.possible[1]
    other = "quality" if name == "twist_ratio" else "twist_ratio"
    assert name in read(f"{name} [{quantity.si_label or '-'}],{other}\n{value},1\n").values
