"""Blends' temperatures, fins, other languages and code pages, and columns that must not pass unread."""

import tomllib

import numpy as np
import pandas as pd
import pytest
from CoolProp.CoolProp import PropsSI
from pytest import approx

from evapsim import InputError, calibrate, plot, simulate, validate
from evapsim.decoding import decode
from evapsim.studies.common.provenance import document

FLOW = {"D [mm]": 8.9, "G [kg/m2s]": 250, "q [kW/m2]": 10, "x": 0.5, "h [W/m2K]": 3000}
PURE = FLOW | {"fluid": "R134a", "Tsat [°C]": 5}
FINS = {"fin height [mm]": 0.2, "number of fins": 60, "helix angle [deg]": 18}
FINNED_CASE = {
    "fluid": "R134a",
    "tube": {"inner_diameter": "8.9 mm", "length": 1},
    "microfin": {"count": 60, "height": "0.2 mm", "helix_angle": "18 deg", "apex_angle": "40 deg"},
    "inlet": {"saturation_temperature": "5 degC", "quality": 0.5, "mass_flux": 250},
    "heating": {"heat_flux": 1e4},
}


def frame(*rows):
    return pd.DataFrame(rows)


def r407c(quality):
    return PropsSI("P", "T", 278.15, "Q", quality, "R407C.mix")


@pytest.mark.parametrize(
    ("header", "quality"),
    [
        *((header, 0) for header in ("Tsat bubble [°C]", "T_bub (°C)", "Tsat (bubble) [°C]", "泡点温度/℃")),
        *((header, 1) for header in ("Tsat,dew [°C]", "dew point temperature [°C]", "mean dew point [°C]", "Tsat_C")),
        ("equilibrium temperature [°C]", 0.5),
    ],
)
def test_a_blends_temperature_is_read_at_its_place_on_the_glide(header, quality):
    result = validate(frame(FLOW | {"fluid": "R407C", header: 5}))
    assert result["pressure"].item() == approx(r407c(quality), rel=0.006)


@pytest.mark.parametrize(
    "header", ["mean saturation temperature [°C]", "Tsat,avg (°C)", "local Tsat [°C]", "平均饱和温度/℃"]
)
def test_a_blends_mean_temperature_is_asked_about(header):
    table = frame(FLOW | {"fluid": "R455A", header: 5})
    with pytest.raises(InputError, match=r'ambiguous.*--column mid_glide_temperature="#7"'):
        validate(table)
    assert validate(table, columns={"mid_glide_temperature": "#7"})["pressure"].item() == approx(680e3, rel=0.005)
    pure = validate(table.assign(fluid="R134a"))
    assert pure["pressure"].item() == approx(PropsSI("P", "T", 278.15, "Q", 0, "R134a"), rel=1e-4)


def test_a_bubble_temperature_that_contradicts_the_pressure_skips_its_row():
    rows = (FLOW | {"fluid": "R407C", "Tsat bubble [°C]": 5, "p [Pa]": r407c(quality)} for quality in (0, 1))
    (skipped,) = document(validate(frame(*rows)), "skipped")
    assert skipped["row"] == 1 and "bubble temperature" in skipped["reason"]


def test_fin_columns_make_rows_that_the_microfin_models_are_scored_on():
    result = validate(frame(PURE | FINS, PURE, PURE | {"y": 4, "t [mm]": 1}, PURE | dict.fromkeys(FINS, 0)))
    predicted = result["predicted_htc"].sel(htc_model="kedzierski_lin").values
    assert predicted[0] == approx(simulate(FINNED_CASE)["htc"].sel(tube="microfin")[0].item(), rel=1e-4)
    assert np.isnan(predicted[1:]).all() and "no apex_angle are taken to have 40 deg" in result.attrs["warnings"]
    assert np.isnan(result["predicted_htc"].sel(htc_model="shah")).values.tolist() == [True, False, True, False]
    assert "Heat transfer in a microfin tube" in [axes.get_title("left") for axes in plot(result).axes]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ({"fin height [mm]": 0.2}, "needs its fin_count"),
        ({"fin height [mm]": 0.2, "Nf": 60}, "needs its helix_angle"),
        (FINS | {"y": 4, "t [mm]": 1}, "both a tape and fins"),
        (FINS | {"number of fins": 600}, "fins overlap"),
        (FINS | {"number of fins": 60.5}, "whole number"),
        ({"fin pitch [mm]": 0.4}, "speaks of fins"),
        ({"扭距/mm": 60}, "speaks of a tape"),
        ({"inclination from vertical [deg]": 0}, "--column inclination"),
        ({"tube": "Micro-fin"}, "no column gives fin_height"),
        ({"series": "twisted tape"}, "no column gives twist_ratio"),
        ({"orientation": "vertical upflow"}, "no column gives inclination"),
    ],
)
def test_a_tube_that_is_half_described_is_not_taken_for_a_plain_one(row, message):
    with pytest.raises(InputError, match=message):
        validate(frame(PURE | row))


def test_a_word_for_the_tube_is_settled_by_a_constant_or_passed_over():
    table = frame(PURE | {"orientation": "vertical"})
    assert validate(table, constants={"inclination": "90 deg"})["inclination"].item() == approx(np.pi / 2)
    assert validate(table, columns={"inclination": ""})["inclination"].item() == 0
    with pytest.raises(InputError, match="if all rows are alike"):
        validate(pd.concat([table, table.assign(orientation="horizontal")]), constants={"inclination": "90 deg"})


@pytest.mark.parametrize(
    ("header", "cell", "warns"),
    [
        *(("oil [%]", 3, True), ("oil [%]", 0, False), ("insert", "wire coil", True), ("mode", "condensation", True)),
        *(("angle [deg]", 30, True), ("pitch [mm]", 60, True), ("Ra [um]", 2, True), ("Шаг ленты", 60, True)),
        *(("operator", "Boyle", False), ("notes", "flow boiling", False), ("insert", "none", False)),
    ],
)
def test_an_unread_column_that_may_matter_is_warned_of(header, cell, warns):
    assert (header in validate(frame(PURE | {header: cell})).attrs["warnings"]) == warns


def test_a_microfin_model_is_calibrated_and_the_case_takes_it():
    table = frame(*(PURE | FINS | {"x": x} for x in np.linspace(0.2, 0.7, 8)))
    table["h [W/m2K]"] = 1.2 * validate(table)["predicted_htc"].sel(htc_model="kedzierski_lin").values
    models = tomllib.loads(calibrate(table).attrs["snippet"])["models"]
    before, after = (simulate(FINNED_CASE | {"models": each})["htc"].isel(z=0) for each in ({}, models))
    assert (after / before).values == approx([1.2, 1], rel=1e-4)


def test_a_whole_microfin_tube_is_marched_as_a_case_is():
    run = {name: value for name, value in PURE.items() if name not in ("x", "h [W/m2K]")}
    result = validate(frame(run | FINS | {"L [m]": 1, "x_in": 0.5, "z [m]": 1, "Twall [°C]": 7}))
    expected = simulate(FINNED_CASE)["wall_temperature"].sel(tube="microfin")[-1].item()
    predicted = result["predicted_wall_temperature"].sel(wall_temperature_model="kedzierski_lin")
    assert predicted.item() == approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        ("fluid,D(mm),Tsat(℃),G(kg/m²s),q(kW/m²),x,y,t(mm),h(W/m²K)", "gb18030"),
        ("fluid,D（mm）,Tsat（C）,G（kg/m2s）,q（kW/m2）,x,y,t（mm）,h（W/m2K）", "gbk"),
        ("fluid,D [mm],Tsat [℃],G [kg/(m2・s)],q [kW/m2],x,y,t [mm],h [W/m2K]", "cp932"),
        ("fluid,D [mm],Tsat [°С],G [kg/m2s],q [kW/m2],х,y,t [mm],h [W/m2К]", "utf-8"),
        ("fluid,D [mm],Tsat [°С],G [kg/m2s],q [kW/m2],x,y,t [mm],h [W/m2K]", "cp1251"),
        ("fluid,D [mm],Tsat [degC],G [kg/m2s],q [kW/m2],x,扭率,扭带厚度 [mm],h [W/m2K]", "gbk"),
        (
            "工质,管子内径/mm,饱和温度/℃,质量流量/(kg/(m2·s)),热流密度/(kW/m2),干度,扭率,扭带厚度/mm,表面传热系数/(W/(m2·K))",
            "gbk",
        ),
        (
            "制冷剂,管径d（mm）,蒸发温度（℃）,质量流速G/(kg·m-2·s-1),热流密度q（kW/m²）,平均干度x,扭曲比y,厚度δ/mm,换热系数h（W/m²K）",
            "utf-8",
        ),
    ],
)
def test_headers_in_other_scripts_and_code_pages(tmp_path, header, encoding):
    (path := tmp_path / "rig.csv").write_bytes(f"{header}\nR134a,15.9,5,150,10,0.3,4,1,2900\n".encode(encoding))
    result = validate(path)
    expected = {"diameter": 0.0159, "pressure": 349.66e3, "mass_flux": 150, "heat_flux": 1e4, "quality": 0.3}
    expected |= {"twist_ratio": 4, "tape_thickness": 1e-3, "htc": 2900}
    assert {name: result[name].item() for name in expected} == approx(expected, rel=1e-4)


def test_a_code_page_is_found_by_a_named_column_or_given_and_a_doubt_is_said(tmp_path, command):
    path = tmp_path / "rig.csv"
    frame(PURE).rename(columns={"D [mm]": "Диаметр [mm]"}).to_csv(path, index=False, encoding="cp1251")
    result = validate(path, columns={"diameter": "Диаметр [mm]"})
    assert result["diameter"].item() == approx(0.0089) and "read as cp1251. " in result.attrs["notes"]

    frame(PURE | {"label": "Čech"}).to_csv(path, index=False, encoding="cp1250")
    assert "but it may be" in validate(path).attrs["notes"]
    given = validate(path, encoding="windows-1250")
    assert given["label"].item() == "Čech" and "Unicode" not in given.attrs["notes"]
    assert command("validate", path, "--encoding", "cp1250")[0] == 0
    for encoding, message in (("klingon", "unknown encoding"), ("hex", "unknown encoding"), ("ascii", "not ascii")):
        with pytest.raises(InputError, match=message):
            validate(path, encoding=encoding)


@pytest.mark.parametrize(
    ("title", "encoding"),
    [
        *(
            ("Испаритель с лентой", "cp1251"),
            ("扭带蒸发器", "gbk"),
            ("蒸発器の性能", "cp932"),
            ("증발기 시험", "cp949"),
        ),
        *(("Évaporateur à ruban", "cp1252"), ("Größe ½ in ±3", "cp1252"), ("Parownik z taśmą skręconą", "cp1250")),
    ],
)
def test_a_title_alone_shows_its_code_page(title, encoding):
    text = f'title = "{title}"\nfluid = "R134a"\n'
    assert decode(text.encode(encoding), "case") == text


@pytest.mark.parametrize(
    ("columns", "message"),
    [({"z [m]": 1}, "No column gives wall_temperature"), ({"Twall [°C]": 7}, "a wall temperature without a position")],
)
def test_a_table_of_runs_is_asked_for_the_column_that_it_lacks(columns, message):
    run = {name: value for name, value in PURE.items() if name not in ("x", "h [W/m2K]")}
    with pytest.raises(InputError, match=message):
        validate(frame(run | {"L [m]": 1, "x_in": 0.5} | columns))
