import numpy as np
import openpyxl
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from evapsim import InputError, simulate, validate
from evapsim.studies.common.provenance import document

RUN = {"fluid": "R134a", "D_mm": 12, "L_m": 6, "p_bar": 4, "G_kg_m2s": 200}
HEATED = RUN | {"q_kW_m2": 17}
LATENT_HEAT = PropsSI("H", "P", 4e5, "Q", 1, "R134a") - PropsSI("H", "P", 4e5, "Q", 0, "R134a")


@pytest.mark.parametrize(("models", "default"), [({}, "swirl"), ({"heat_transfer": "kanizawa"}, "kanizawa")])
def test_one_table_of_synthetic_taped_readings_gives_back_the_offsets_put_in(table, models, default):
    case = {
        "fluid": "R134a",
        "tube": {"inner_diameter": 0.012, "length": 6},
        "tape": {"twist_ratio": 4, "thickness": 1e-3},
        "inlet": {"pressure": 4e5, "subcooling": 5, "mass_flux": 200},
        "heating": {"heat_flux": 19e3},
        "models": models,
    }
    truth = simulate(case).sel(tube="tape")
    z = [0.6, 1.5, 3.0, 4.5]
    measured = truth["wall_temperature"].interp(z=z).values + np.array([1, -1, 2, 2])
    dryout = ["", "", truth["dryout_position"].item() + 0.3, ""]
    columns = {"q_kW_m2": 19, "dT_sub_K": 5, "y": 4, "t_mm": 1, "z_dryout_m": dryout, "x_out": 0.5}
    result = validate(table(**RUN, **columns, z_m=z, T_wall_K=measured), models=models)
    scores = result.sel(wall_temperature_model=default, subset="all")
    assert scores["wall_temperature_default"] and result.sizes["run"] == 1
    assert scores["wall_temperature_mean_absolute_error"].item() == approx(1.5, abs=1e-4)
    assert scores["wall_temperature_bias"].item() == approx(-1, abs=1e-4)
    assert result["dryout_position_bias"].sel(limit="x_di").item() == approx(-0.3, abs=1e-3)
    assert "Check the heat flux, length and inlet state" in result.attrs["warnings"]


def test_dryout_positions_follow_the_heat_balance(table):
    path = table(**RUN, run=["a", "b"], q_kW_m2=[17, 5], x_in=0.1, z_dryout_m=4)
    result = validate(path, models={"dryout_start": 0.6, "dryout_end": 0.8})
    metres_per_quality = 200 * 0.012 / 4 * LATENT_HEAT / 17e3
    first, second = result["predicted_dryout_position"].values
    assert first == approx(np.array([0.5, 0.7]) * metres_per_quality, rel=0.01)
    assert np.isnan(second).all() and "in 1 of the 2 runs" in result.attrs["verdict"]


def test_each_way_to_state_the_inlet_gives_its_quality(table):
    saturation = PropsSI("T", "P", 4e5, "Q", 0, "R134a")
    deficit = PropsSI("H", "P", 4e5, "Q", 0, "R134a") - PropsSI("H", "P", 4e5, "T", saturation - 10, "R134a")
    inlets = {
        "T_in_K": [saturation - 10, "", "", saturation, saturation - 10, 100],
        "dT_sub_K": ["", 10, "", "", "", ""],
        "dh_sub_J_kg": ["", "", deficit, "", "", ""],
        "x_in": ["", "", "", 0.2, 0.2, ""],
    }
    result = validate(table(**HEATED, run=list("abcdef"), **inlets, z_dryout_m=4))
    assert result["run_inlet_quality"].values == approx([*[-deficit / LATENT_HEAT] * 3, 0.2], abs=1e-4)
    first, second = (each["reason"] for each in document(result, "skipped"))
    assert "different inlet states" in first and "outside the fluid's tables" in second


def test_runs_and_readings_that_cannot_be_used_are_listed_by_file(table):
    conditions = HEATED | {"G_kg_m2s": [200, 4000, 250, 200], "L_m": [2, 200, 2, 2], "x_in": [0.1, 0.1, 0.1, -1.9]}
    runs = table("runs.csv", run=["a", "chokes", "a", "frozen"], **conditions)
    wall = table("wall.csv", run=["a", "chokes", "a", "lost"], z_m=[1, 1, 3, 1], surface=290)
    result = validate(wall, runs=runs, columns={"wall_temperature": "surface [K]"})
    reasons = {(each["file"], each["row"]): each["reason"] for each in document(result, "skipped")}
    expected = {
        ("runs.csv", 3): "pressure collapses",
        ("runs.csv", 4): "conditions differ",
        ("runs.csv", 5): "frozen",
        ("wall.csv", 3): "not among the usable",
        ("wall.csv", 4): "beyond the length",
        ("wall.csv", 5): "not among the usable",
    }
    assert reasons.keys() == expected.keys()
    assert all(words in reasons[key] for key, words in expected.items())
    assert result["row"].values.tolist() == [2]


def test_wall_temperatures_alone_ask_for_their_runs(shipped_data):
    with pytest.raises(InputError, match="--runs"):
        validate(shipped_data / "bennett_water_wall.csv")


def test_one_workbook_may_hold_both_tables(tmp_path):
    book = openpyxl.Workbook()
    sheets = {"runs": {"run": 7, **HEATED, "x_in": 0.1}, "wall": {"run": 7, "z_m": 1, "T_wall_C": 14}}
    for title, row in sheets.items():
        sheet = book.create_sheet(title)
        sheet.append(list(row))
        sheet.append(list(row.values()))
    book.save(tmp_path / "rig.xlsx")
    result = validate(tmp_path / "rig.xlsx", sheet="wall", runs_sheet="runs")
    assert (result["point_run"].item(), result["wall_temperature"].item()) == ("7", approx(287.15))
    assert [each["file"] for each in document(result, "tables")] == ["rig.xlsx, sheet runs", "rig.xlsx, sheet wall"]
