"""What the terminal, JSON and CSV show of a result."""

import csv
import re
import sys
import textwrap
from functools import cache
from pathlib import Path

import pytest
from shipped import CASES, case

import evapsim
from evapsim.cli.delivery import show
from evapsim.cli.options import Outputs
from evapsim.output.csv_export import write_csv
from evapsim.output.json_export import result_summary
from evapsim.output.summary import summary_tables
from evapsim.output.summary.design import against_plain

STORED = sorted((Path(__file__).parents[1] / "data" / "format_1").glob("*.h5"))
MICROFIN = {"count": 60, "height": "0.2 mm", "apex_angle": "50 deg", "helix_angle": "18 deg"}
AT_EQUAL_DUTY = {
    "inlet": {"liquid_temperature": "35 degC", "mass_flux": 150},
    "outlet": {"duty": "3 kW"},
    "compressor": {"condensing_temperature": "40 degC"},
}
DESIGNS = {
    "flux": ("r134a_tape", {}),
    "inlet": ("water_chiller", {}),
    "duty": ("water_chiller", AT_EQUAL_DUTY),
    "three": ("r134a_tape", {"microfin": MICROFIN}),
    "microfin": ("r134a_tape", {"microfin": MICROFIN, "tape": None}),
}


@cache
def design(name):
    shipped, changes = DESIGNS[name]
    return evapsim.simulate(case(shipped, 8, **changes), published=name in ("flux", "inlet"))


@pytest.fixture
def screen(capsys, monkeypatch):
    """Both streams, in the order in which a terminal gets them."""

    def shown(result, **flags):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "stderr", sys.stdout)
            show(result, Outputs(**flags), {"hdf5": "results/case.h5"}, {})
        return capsys.readouterr().out

    return shown


def row(table, label):
    (cells,) = (cells for cells in table.rows if cells[0].strip() == label)
    return dict(zip((each.replace("\n", " ") for each in table.header), cells, strict=True))


@pytest.mark.parametrize("name", DESIGNS)
def test_a_design_fits_one_screen_and_ends_with_its_verdict(screen, name):
    text = screen(design(name))
    assert sum(len(textwrap.wrap(line, 100)) or 1 for line in text.splitlines()) <= 26
    assert text.splitlines()[-1] == design(name).attrs["verdict"]
    assert all(words in text for words in ("mass flux", "Inlet", "suction"))
    assert not re.search(r"\bnan\b|\de[-+]\d", text)


def test_the_demo_shows_the_band_and_says_whose_swirl_is_and_in_full_shows_kanizawa(screen):
    result = design("flux")
    table, span = against_plain(result, False), [*result["overall_pf1_band"].values, result["overall_pf1"].item()]
    assert row(table, "its band")["PF1 (mean h)"] == f"{min(span):.2f} to {max(span):.2f}"
    alone = evapsim.simulate(case(cells=8, models={"heat_transfer": "kanizawa", "pressure_drop": "kanizawa2012"}))
    assert row(table, "by kanizawa + kanizawa2012")["PF1 (mean h)"] == f"{alone['overall_pf1'].item():.2f}"
    assert "not validated" in screen(result)


def test_verbose_adds_what_the_screen_left_out(screen):
    brief, whole = screen(design("flux")), screen(design("flux"), verbose=True)
    for words in ("pressure drop by acceleration", "not a confidence interval", "Huang Shenjie", "Near the range"):
        assert (words in brief, words in whole) == (False, True)


def test_heating_by_a_temperature_leads_with_the_fair_comparison():
    result = design("inlet")
    fair = 100 * result["duty_gain_at_equal_outlet"].item()
    assert f"At equal suction the tape {'adds' if fair > 0 else 'loses'} {abs(fair):.1f} %" in result.attrs["verdict"]
    assert against_plain(result, False).rows[0][1] == f"{fair:+.1f}"
    result = design("duty")
    warmer, cop = (result[name].values for name in ("outlet_saturation_temperature", "cop"))
    assert set(against_plain(result, False).rows[0][1:3]) == {
        f"{warmer[0] - warmer[1]:+.2f}",
        f"{100 * (cop[0] / cop[1] - 1):+.1f}",
    }


def test_three_tubes_stand_in_one_table():
    tubes, against = summary_tables(design("three"), brief=True)
    assert {cells[0] for cells in tubes.rows} == {"tape", "plain", "microfin"}
    assert [cells[0] for cells in against.rows[-2:]] == ["microfin", "  its band"]


def test_three_warnings_go_to_stderr_and_the_others_are_counted(command):
    arguments = ("run", CASES / "r134a_tape.toml", "--set", "tube.inner_diameter=30 mm", "--set", "solver.cells=4")
    arguments += ("--set", "inlet.enthalpy_reference=IIR")
    brief, whole = command(*arguments), command(*arguments, "--verbose")
    assert "Warning" not in brief.out
    assert brief.err.count("Warning: ") == 3 < whole.err.count("Warning: ")
    assert f"{whole.err.count('Warning: ') - 3} more" in brief.err + brief.out
    assert "boiling model is out of range (diameter" in brief.err
    assert "diameter 30 mm is" in whole.err


def test_json_and_csv_carry_the_band_and_the_published_answers(tmp_path):
    result = design("flux")
    summary = result_summary(result)
    assert summary["band"]["good"]["overall_pf1"] == result["overall_pf1_band"].sel(band="good")
    assert summary["published"][0]["heat_transfer_model"] == "kanizawa"
    assert summary["published"][0]["overall_pf2"] == result["published_overall_pf2"][0]
    assert isinstance(summary["remarks"], list)
    write_csv(result, tmp_path / "run.csv")
    taped, *_, plain = csv.DictReader((tmp_path / "run.csv").read_text(encoding="utf-8").splitlines())
    assert float(taped["htc_band_poor [W/(m^2 K)]"]) == pytest.approx(result["htc_band"].values[0, 0])
    assert float(taped["published_pf1_kanizawa_kanizawa2012"]) == pytest.approx(result["published_pf1"].values[0, 0])
    assert plain["htc_band_poor [W/(m^2 K)]"] == plain["published_pf1_kanizawa_kanizawa2012"] == ""


def test_a_part_load_sweep_lists_cop_with_its_band():
    result = evapsim.sweep(case("water_chiller", 4, **AT_EQUAL_DUTY), {"outlet.duty": [2500, 3000]}, band=True)
    (table,) = summary_tables(result, brief=True)
    shown = row(table, "3")
    assert float(shown["COP tape"]) == pytest.approx(result["cop"].values[1, 0], abs=1e-3)
    low, high = map(float, shown["its band"].split(" to "))
    assert low < float(shown["tape: COP gained, %"]) < high


def test_a_bank_without_an_ash_law_does_not_speak_of_one(command):
    assert "ash" not in command("bank", CASES / "air_bank.toml").out.split()
    assert "ash-fouling" not in command("bank", CASES / "air_bank.toml", "--verbose").out
    assert "ash law" in command("bank", CASES / "waste_heat_bank.toml").out


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.stem)
def test_files_of_the_first_release_are_still_shown(screen, path):
    result = evapsim.load_result(path)
    for verbose in (False, True):
        assert screen(result, verbose=verbose).splitlines()[-1] == result.attrs["verdict"]
