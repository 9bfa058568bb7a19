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


def test_the_page_is_current(scripts):
    assert scripts.current_page() == scripts.PAGE.read_text(encoding="utf-8"), "Run validation/regenerate.py"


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


def test_a_rig_is_compared_as_by_hand(scripts):
    lines = scripts.tape_rigs.rigs_table("tape_friction").splitlines()
    cells = next(line for line in lines if line.startswith("| Agrawal")).split(" | ")
    # blatt and agrawal multiply the same plain tube.
    y = np.array([3.76, 5.58, 7.37, 10.15])
    ratios = (7.36 / y**0.6) / (5.12 / y**0.509)
    assert cells[2:4] == [f"{np.median(ratios):.2f} ({100 * (ratios.mean() - 1):.0f} %)", ""]
