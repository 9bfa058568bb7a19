import csv
import json

import pytest
from pytest import approx

from evapsim import calibrate, load_result, save_result, validate
from evapsim.output.plots import figures

STATE = {"fluid": "R134a", "D_mm": 15.9, "Tsat_C": 5, "G_kg_m2s": 150, "q_kW_m2": 10}
# liu_winterton at x = 0.5, from a separate calculation.
PLAIN = 2397.76


def test_json_keeps_its_contract(table, command):
    code, out, err = command("validate", table(**STATE, x=[0.5, "wet"], h_W_m2K=PLAIN / 1.1), "--json")
    summary = json.loads(out)
    assert (code, summary["points"], [each["row"] for each in summary["skipped"]]) == (0, 1, [3])
    assert "wet" in summary["skipped"][0]["reason"] and "Skipped 1 row" in err
    expected = {"quantity": "htc", "default": False, "points": 1, "within_30": 1}
    expected |= {"mean_absolute_error": approx(0.1, abs=2e-3), "bias": approx(0.1, abs=2e-3)}
    score = next(each for each in summary["scores"] if each["model"] == "liu_winterton")
    assert {name: score[name] for name in expected} == expected
    assert [each["model"] for each in summary["scores"] if each["default"] is True] == ["wojtan_wetted"]


def test_the_flags_settle_a_table_and_the_summary_says_how_it_was_read(command, tmp_path):
    lines = ["Tsat (°C);G [kg/m²s];q (kW m-2);x;coeff", "5;150;10;0,5;2,398", "5;;10;0,5;2,398", "5;;10;high;2,398"]
    (tmp_path / "lab.csv").write_text("\r\n".join(lines), encoding="utf-16")
    flags = ["--fluid", "R134a", "--constant", "diameter=15.9 mm", "--column", "htc=coeff [kW/m2K]"]
    flags += ["--decimal", "comma", "--fill-down", "mass_flux", "--set", "models.plain_heat_transfer=liu_winterton"]
    code, out, _ = command("validate", "lab.csv", *flags)
    words = " ".join(out.split())
    assert code == 0 and "1 liu_winterton (default) 2 0.0 %" in words
    assert "5 coeff htc kW/" in words and "Skipped in lab.csv" in words and "'high'" in words


def test_exported_text_is_no_formula_and_the_export_scores_alike(table, command, tmp_path):
    path = table(label=["=1+1", "@x", "-a"], **STATE, x=[0.3, 0.5, 0.7], h_W_m2K=PLAIN)
    assert command("validate", path, "--csv", "points.csv", "-o", "points.h5", "--plot")[0] == 0
    with (tmp_path / "points.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [row["label"] for row in rows] == ["'=1+1", "'@x", "'-a"]
    assert float(rows[1]["predicted_htc_liu_winterton [W/(m^2 K)]"]) == approx(PLAIN, rel=2e-3)
    assert (tmp_path / "points.png").read_bytes().startswith(b"\x89PNG")
    stored, again = load_result(tmp_path / "points.h5"), validate(tmp_path / "points.csv")
    assert again["htc_bias"].values == approx(stored["htc_bias"].values, nan_ok=True)
    code, _, err = command("validate", "points.csv", "--csv", "points.csv")
    assert code == 2 and "both read and written" in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--set", "tube.length=2"], "only models.KEY"),
        (["--set", "models.fin_factor=0"], "models.fin_factor"),
        (["--set", "models.heat_transfer=nobody"], "models.heat_transfer"),
        (["--constant", "diameter"], "KEY=VALUE"),
        (["--runs", "missing.csv"], "missing.csv"),
    ],
)
def test_bad_flags_exit_2_and_name_the_cause(shipped_data, command, flags, message):
    code, _, err = command("validate", shipped_data / "kattan_r134a_htc.csv", *flags)
    assert code == 2 and message in err


def test_a_snippet_replaces_a_snippet_but_not_a_case_that_holds_one(shipped_data, command, tmp_path):
    arguments = ("calibrate", shipped_data / "kattan_r134a_htc.csv", "-o", "mine.toml", "--json")
    assert [command(*arguments)[0] for _ in range(2)] == [0, 0]
    case = 'fluid = "R134a"\n' + (tmp_path / "mine.toml").read_text(encoding="utf-8")
    (tmp_path / "mine.toml").write_text(case, encoding="utf-8")
    assert command(*arguments)[0] == 2 and (tmp_path / "mine.toml").read_text(encoding="utf-8") == case
    summary = json.loads(command(*arguments, "--force")[1])
    (multiplier,) = summary["parameters"]
    assert multiplier["low"] < multiplier["value"] < multiplier["high"]
    assert summary["scores"].keys() == {"before", "fitted", "cross_validated"}


def test_runs_without_wall_temperatures_are_exported_by_run(shipped_data, command, tmp_path):
    code, out, _ = command("validate", shipped_data / "bennett_water_runs.csv", "--json", "--csv", "runs.csv")
    summary = json.loads(out)
    assert (code, summary["points"], summary["dryout_position_scores"]["x_de"]["points"]) == (0, 10, 10)
    assert summary["runs"][0]["dryout_position"] == 4.1656
    assert len((tmp_path / "runs.csv").read_text(encoding="utf-8").splitlines()) == 11


@pytest.mark.parametrize(("study", "titles"), [(validate, 5), (calibrate, 1)])
def test_a_result_comes_back_from_its_file_and_can_be_drawn(table, tmp_path, study, titles):
    qualities = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6]
    path = table(label="$é$", **STATE, x=qualities, y=[4] * 5 + [""], t_mm=1, h_W_m2K=2000, dpdz_Pa_m=900)
    result = study(path) if study is validate else study(path, model="kanizawa")
    save_result(result, tmp_path / "result.h5")
    loaded = load_result(tmp_path / "result.h5")
    assert loaded.identical(result)
    assert all({"units", "long_name"} <= each.attrs.keys() for each in loaded.variables.values())
    assert len(figures(loaded)) == titles
