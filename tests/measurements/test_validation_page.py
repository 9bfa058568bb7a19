import importlib

import numpy as np
import pytest
from pytest import approx

from evapsim import load_result, save_result
from evapsim.output.plots import figures
from evapsim.output.summary import summary_tables


@pytest.fixture(scope="module")
def scripts(shipped_data):
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(shipped_data.parent)
        yield importlib.import_module("regenerate")


@pytest.mark.parametrize("part", ["plain", "tapes", "coils", "banks"])
def test_the_page_is_current(scripts, part):
    page = scripts.DOCS / f"validation-{part}.md"
    assert scripts.current(page) == page.read_text(encoding="utf-8"), "Run validation/regenerate.py"


def test_each_table_stands_once_on_a_page_that_the_script_writes(scripts):
    found = [
        (page, marks[2])
        for page in scripts.DOCS.glob("validation*.md")
        for marks in scripts.GENERATED.finditer(page.read_text(encoding="utf-8"))
    ]
    assert sorted(name for _, name in found) == sorted(scripts.PARTS)
    assert {page for page, _ in found} == set(scripts.PAGES)


def test_the_opening_page_quotes_todays_scores(scripts):
    plain, coil = scripts.plain_scores, scripts.coil_scores.errors("ours")
    boiling = plain.pooled()["wojtan_wetted", "all"]["mean_absolute_error"]
    friction = [
        plain.scores(name)["muller_steinhagen_heck", "all"]["mean_absolute_error"]
        for name in (plain.NITROGEN, plain.KENIAR)
    ]
    wall = scripts.bennett_runs.validated()["wall_temperature_bias"].sel(wall_temperature_model="wojtan_wetted")
    quotes = [
        f"error {100 * boiling:.0f} %",
        f"error {100 * min(friction):.1f} and {100 * max(friction):.1f} %",
        f"{-wall.sel(subset='measured_dry').item():.0f} K too cool",
        f"within {np.ceil(np.abs(coil[:, 1]).max()):.0f} %",
        f"{coil[:, 0].min():.0f} to {coil[:, 0].max():.0f} K too high",
    ]
    page = (scripts.DOCS / "validation.md").read_text(encoding="utf-8")
    assert [quote for quote in quotes if quote not in page] == []


def test_the_full_tables_hold_what_the_pages_leave_out(scripts):
    full, pages = scripts.full_tables(), "".join(page.read_text(encoding="utf-8") for page in scripts.PAGES)
    for start in ("| `ht.Thome` |", "| 5356 |", "| Marched as mist |", "| h, y 3 → 14 (R) |", "| dense | 3 |"):
        assert start in full and start not in pages


def test_the_default_beats_every_correlation_of_ht_on_the_pooled_sets(scripts):
    errors = {
        name: each["mean_absolute_error"]
        for (name, part), each in scripts.plain_scores.pooled().items()
        if part == "all"
    }
    rivals = [error for name, error in errors.items() if name.startswith("ht.")]
    assert len(rivals) >= 8 and errors["wojtan_wetted"] < errors["wojtan"] < min(0.25, *rivals)


def test_bennetts_runs_march_from_subcooled_inlet_to_the_printed_outlet(scripts, shipped_data):
    result = scripts.bennett_runs.validated()
    printed = np.genfromtxt(shipped_data / "bennett_water_runs.csv", delimiter=",", names=True)
    assert (result.sizes["run"], result.sizes["point"]) == (10, 245)
    assert (result["marched_quality"][:, 0] < 0).all()
    assert result["marched_quality"].values[:, -1] == approx(printed["x_out"], abs=5e-3)
    assert result["dryout_quality"].values == approx(printed["x_dryout_derived"], abs=5e-3)


def test_bennetts_dryout_and_wet_wall_are_met_within_their_uncertainty(scripts):
    result = scripts.bennett_runs.validated()
    assert result["dryout_position_mean_absolute_error"].sel(limit="x_de") < 0.3
    assert (result["wall_temperature_mean_absolute_error"].sel(subset=["liquid", "boiling"]) < 10).all()


def test_the_models_for_water_meet_bennetts_wet_wall_and_dryout(scripts):
    result = scripts.bennett_runs.validated(**scripts.bennett_runs.FOR_WATER)
    assert result["dryout_position_mean_absolute_error"].sel(limit="x_di") < 0.3
    assert (result["wall_temperature_mean_absolute_error"].sel(subset="measured_wet") < 10).all()


def test_a_result_of_runs_comes_back_from_its_file_and_can_be_shown(scripts, tmp_path):
    result = scripts.bennett_runs.validated()
    save_result(result, tmp_path / "runs.h5")
    loaded = load_result(tmp_path / "runs.h5")
    assert loaded.identical(result)
    assert {"Dryout", "Wall temperature in a plain tube"} <= {each.title for each in summary_tables(loaded)}
    assert len(next(iter(figures(loaded).values())).axes) == 10


def test_a_tape_finding_is_evaluated_as_by_hand(scripts):
    lines = scripts.tape_findings.findings_table("tape_friction").splitlines()
    cells = next(line for line in lines if "Highest PF2 at" in line).split(" | ")
    # blatt: 7.36/6^0.6 = 2.51, range unknown. agrawal: 5.12/6^0.509 = 2.06, a miss. akhavan_behabadi: 5.1/6^0.28.
    assert [cells[3], cells[4], cells[6]] == ["2.51 †", "**2.06** †", "3.09"]
    agreeing = sum("**" not in cell for cell in cells[3:])
    assert f"(A) | 2.80 | {cells[2]} | {agreeing} of 7 |" in scripts.tape_findings.summary()


def test_a_rig_is_compared_as_by_hand(scripts):
    lines = scripts.tape_rigs.rigs_table("tape_friction").splitlines()
    cells = next(line for line in lines if line.startswith("| Agrawal")).split(" | ")
    # blatt and agrawal multiply the same plain tube.
    y = np.array([3.76, 5.58, 7.37, 10.15])
    ratios = (7.36 / y**0.6) / (5.12 / y**0.509)
    assert cells[2:4] == [f"{np.median(ratios):.2f} ({100 * (ratios.mean() - 1):.0f} %)", ""]
