import numpy as np
import pytest
from matplotlib.patches import PathPatch
from presenting_cases import CASES, KANIZAWA, artist, case, edges_at, figure_of, panel, run, swept, words

import evapsim
from evapsim.judging.ranking import Outcome
from evapsim.output.plots.rendering import render


@pytest.fixture(scope="module")
def grid():
    return swept({"tape.twist_ratio": [9, 2, 4, 14], "inlet.mass_flux": [100, 150, 190, 400, 6000]}, KANIZAWA)


@pytest.fixture(scope="module")
def cube():
    temperatures = ["7 degC", "14 degC", "45 degC"]
    return swept(
        {"tape.twist_ratio": [4, 9], "inlet.mass_flux": [100, 150], "inlet.saturation_temperature": temperatures},
        KANIZAWA,
    )


def hatching(axes, label):
    (patch,) = (each for each in axes.findobj(PathPatch) if each.get_label().startswith(label))
    return patch


def test_a_map_holds_the_sorted_grid_and_hatches_each_design_by_its_state(grid):
    figure, ordered = figure_of(grid), grid.sortby("tape_twist_ratio")
    drawn = artist(figure, "overall_ns").get_array().filled(np.nan)
    assert np.transpose(drawn) == pytest.approx(ordered["overall_ns"].values, nan_ok=True)
    outside, failed = (hatching(panel(figure, "overall_ns"), label) for label in ("out of range", "failed"))
    assert outside.get_hatch() != failed.get_hatch()
    for twist in (2, 4, 9, 14):
        for flux in (100, 150, 190, 400, 6000):
            # kanizawa was fitted from a twist ratio of 3, and up to 200 kg/(m² s).
            assert outside.get_path().contains_point((twist, flux)) == (flux < 6000 and (twist < 3 or flux > 200))
            assert failed.get_path().contains_point((twist, flux)) == (flux == 6000)


@pytest.mark.parametrize("name", ["pf3", "pf3_cube_root", "ns"])
def test_the_contour_lies_where_the_factor_is_one(grid, name):
    planted = grid.isel(inlet_mass_flux=slice(4)).copy(deep=True)
    planted[f"overall_{name}"][:] = (planted["tape_twist_ratio"].values / 6)[:, None]
    (path,) = artist(figure_of(planted), f"overall_{name}=1").get_paths()
    assert path.vertices[:, 0] == pytest.approx(6)
    assert sorted(path.vertices[:, 1]) == [100, 150, 190, 400]


def test_a_contour_that_is_not_crossed_is_said_to_be_missing(grid):
    assert (grid["overall_pf3"].fillna(0) < 1).all()
    assert "nowhere above 1" in words(panel(figure_of(grid), "overall_pf3"))


def test_a_sweep_that_is_all_out_of_range_says_so_and_is_not_hatched(grid):
    figure = figure_of(grid, {"inlet.mass_flux": 400})
    assert "Every design drawn is an extrapolation" in words(figure)
    assert not figure.findobj(PathPatch)


def test_a_map_marks_the_undecided_designs():
    result = swept({"tape.twist_ratio": [3, 9], "inlet.mass_flux": [100, 150]}, band=True)
    result["outcome"][:] = [[Outcome.PAYS, Outcome.UNDECIDED], [Outcome.UNDECIDED, Outcome.DOES_NOT_PAY]]
    undecided = hatching(panel(figure_of(result), "overall_pf3_cube_root"), "undecided").get_path()
    assert [undecided.contains_point((y, flux)) for y in (3, 9) for flux in (100, 150)] == [False, True, True, False]


def test_a_sweep_over_duty_is_the_part_load_curve():
    rated = {"heating.heat_flux": None, "heating.wall_temperature": "15 degC", "inlet.saturation_temperature": None}
    rated |= {"outlet.duty": "2 kW", "compressor.condensing_temperature": "45 degC", "solver.cells": 4}
    result = swept({"outlet.duty": [1500, 2000]}, rated, band=True)
    figure = figure_of(result)
    leading = ["cop", "outlet_saturation_temperature", "cop_gain", "suction_temperature_gain"]
    assert [axes.get_label() for axes in figure.axes[:4]] == leading
    for tube in ("tape", "plain"):
        assert artist(figure, f"cop-{tube}").get_xydata()[1] == pytest.approx(
            [2, result["cop"].sel(tube=tube).values[1]]
        )
        # Below the wall's 15 °C, and the further the more heat has to cross.
        assert 15 > (suction := artist(figure, f"outlet_saturation_temperature-{tube}").get_ydata())[0] > suction[1]
    assert edges_at(artist(figure, "cop_gain_band"), 2) == pytest.approx(100 * result["cop_gain_band"].values[1])


def test_an_axis_that_takes_the_place_of_a_total_gets_no_panel():
    result = swept({"outlet.quality": [0.6, 0.8]}, {"tape": None, "inlet.mass_flux": None, "outlet.quality": 0.7})
    labels = [axes.get_label() for axes in figure_of(result).axes]
    assert len(labels) == 6
    assert "outlet_quality" not in labels


def test_an_axis_with_one_value_leaves_lines_along_the_other():
    result = swept({"tape.twist_ratio": [5], "tube.inner_diameter": ["14 mm", "15.9 mm", "20 mm"]}, KANIZAWA)
    figure = figure_of(result)
    diameters, gains = artist(figure, "overall_pf1").get_data()
    assert diameters == pytest.approx([14, 15.9, 20])
    assert gains == pytest.approx(result["overall_pf1"].values[0])
    assert "Drawn at tape.twist_ratio = 5." in words(figure)
    covered = hatching(panel(figure, "overall_pf1"), "out of range").get_path()
    assert [covered.contains_point((diameter, 0.02)) for diameter in (15.9, 20)] == [False, True]
    assert covered.get_extents().y1 < 0.1


def test_names_label_their_axis_and_are_not_joined_by_a_line():
    result = swept(
        {"models.heat_transfer": ["kanizawa", "he", "agrawal"], "heating.heat_flux": [8e3, 1.5e5]}, {"tube.length": 0.2}
    )
    figure = figure_of(result)
    assert [text.get_text() for text in panel(figure, "overall_pf2").get_yticklabels()] == ["kanizawa", "he", "agrawal"]
    assert "an absurd extrapolation" in words(figure)
    assert artist(figure_of(result, {"heating.heat_flux": 8e3}), "overall_pf1").get_linestyle() == "None"
    line = artist(figure_of(result, {"models.heat_transfer": "he"}), "overall_pf1")
    assert line.get_ydata() == pytest.approx(result["overall_pf1"].values[1])


@pytest.mark.parametrize(("at", "place", "said"), [(None, 0, "7 °C"), ("43 degC", 2, "45 °C")])
def test_a_third_axis_is_sliced_and_the_figure_says_where(cube, at, place, said):
    figure = figure_of(cube, at and {"inlet.saturation_temperature": at})
    assert np.transpose(artist(figure, "overall_pf1").get_array().data) == pytest.approx(
        cube["overall_pf1"].values[..., place]
    )
    assert f"Drawn at inlet.saturation_temperature = {said}." in words(figure)


def test_holding_every_axis_leaves_one_design(cube):
    figure = figure_of(cube, {"tape.twist_ratio": 9, "inlet.mass_flux": 100, "inlet.saturation_temperature": "14 degC"})
    assert artist(figure, "overall_pf1").get_ydata() == pytest.approx([cube["overall_pf1"].values[1, 0, 1]])


@pytest.mark.parametrize(
    ("at", "message"),
    [({"tape.twist": 4}, "tape.twist_ratio"), ({"inlet.saturation_temperature": 14}, "Give 7 to 45 °C")],
)
def test_a_slice_that_does_not_exist_is_refused(cube, at, message):
    with pytest.raises(evapsim.InputError, match=message):
        figure_of(cube, at)


def test_one_design_has_no_axes_to_hold():
    with pytest.raises(evapsim.InputError, match="only a sweep"):
        figure_of(run("r134a_tape"), {"tape.twist_ratio": 4})


def test_a_sweep_without_a_tape_maps_the_totals():
    figure = figure_of(swept({"inlet.mass_flux": [100, 200], "heating.heat_flux": [2e3, 4e3]}, {"tape": None}))
    area = np.pi * 0.0159 * 4
    assert artist(figure, "duty").get_array().data == pytest.approx(area * np.array([[2e3, 2e3], [4e3, 4e3]]))
    assert "PF3" not in words(figure)


@pytest.mark.parametrize("twists", [[4], [4, 9]])
def test_a_sweep_in_which_every_design_fails_is_all_hatched(twists):
    figure = figure_of(swept({"inlet.mass_flux": [6000, 7000], "tape.twist_ratio": twists}))
    assert hatching(panel(figure, "overall_ns"), "failed").get_path().get_extents().x1 > 7000
    assert "failed (" in words(figure)
    assert render(figure, "svg")


def test_a_very_large_grid_is_thinned_and_says_so(grid):
    large = grid.isel(tape_twist_ratio=np.arange(5000) % 4)
    large["tape_twist_ratio"] = "tape_twist_ratio", np.linspace(2, 14, 5000), grid["tape_twist_ratio"].attrs
    figure = figure_of(large)
    assert artist(figure, "overall_ns").get_array().shape == (5, 300)
    assert "300 of the 5,000 values of tape.twist_ratio are drawn." in words(figure)


def test_a_comparison_puts_each_pair_on_its_row_and_fills_those_that_count():
    result = evapsim.compare(case("twist_and_flux_sweep", {"solver.cells": 4}), workers=1)
    figure = figure_of(result)
    rows = [text.get_text() for text in panel(figure, "pf1").get_yticklabels()]
    drawn = {
        rows[row]: (value, line.get_label() == "in range")
        for line in panel(figure, "pf2").lines[1:]
        for value, row in zip(*line.get_data(), strict=True)
    }
    columns = (result[name].values for name in ("heat_transfer_model", "pressure_drop_model", "overall_pf2", "covered"))
    assert drawn == {
        f"{heat} + {friction}": (pf2, counts) for heat, friction, pf2, counts in zip(*columns, strict=True)
    }


def test_a_bank_has_a_bar_for_each_model_hatched_when_out_of_range():
    result = evapsim.rate_bank(CASES / "waste_heat_bank.toml", measured_k=35)
    figure = figure_of(result)
    axes = panel(figure, "htc")
    drawn = sorted(axes.patches, key=lambda bar: bar.get_y())
    assert [bar.get_width() for bar in drawn] == pytest.approx(result["htc"].values)
    assert [not bar.get_hatch() for bar in drawn] == result["in_range"].values.tolist()
    assert axes.lines[0].get_xdata()[0] == result["measured_htc"].item()
    assert [text.get_text() for text in panel(figure, "nusselt").get_yticklabels() if text.get_weight() == "bold"] == [
        "escoa"
    ]
