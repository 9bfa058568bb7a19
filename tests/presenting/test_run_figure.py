import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from presenting_cases import CHOKING, KANIZAWA, artist, case, edges_at, figure_of, panel, run, words

import evapsim
from evapsim.output.plots import figures
from evapsim.output.plots.rendering import render
from evapsim.output.plots.stretches import stretches_by_tube


def bars(figure, label):
    """The (tube, start, end) of the bars of one kind in the strip above the profiles."""
    return [
        (round(bar.get_center()[1]), bar.get_x(), bar.get_x() + bar.get_width())
        for group in panel(figure, "tubes").containers
        if group.get_label() == label
        for bar in group
    ]


def test_profiles_start_at_the_inlet_state_in_engineers_units():
    result = run("r134a_tape")
    figure = figure_of(result)
    for tube in ("tape", "plain"):
        assert artist(figure, f"quality-{tube}").get_ydata()[0] == pytest.approx(0.1)
        assert artist(figure, f"temperature-{tube}").get_ydata()[0] == pytest.approx(10, abs=0.01)
        # R134a saturates at 414.6 kPa at 10 °C.
        assert artist(figure, f"pressure-{tube}").get_ydata()[0] == pytest.approx(414.6, abs=0.2)
        assert artist(figure, f"htc-{tube}").get_ydata() == pytest.approx(result["htc"].sel(tube=tube).values)
    for name in ("pf1", "pf2", "pf3", "pf3_cube_root", "ns"):
        assert artist(figure, name).get_ydata() == pytest.approx(result[name].values)
    assert panel(figure, "temperature").get_title("left") == "temperature, °C"
    assert panel(figure, "pressure").get_xlim() == (0, 12.4)
    assert words(figure).count(result.attrs["verdict"]) == 1
    assert artist(figure, "pf2").axes is not artist(figure, "pf1").axes
    assert "heat flux" not in words(figure)


def test_the_tape_raises_h_within_its_band_and_beside_the_published_answers():
    result = evapsim.simulate(case("r134a_tape"), published=True)
    figure = figure_of(result)
    tape, plain = (artist(figure, f"htc-{tube}").get_ydata()[5] for tube in ("tape", "plain"))
    low, high = edges_at(artist(figure, "htc_band"), result["z"].values[5])
    assert [low, high] == pytest.approx(result["htc_band"].values[:, 5])
    assert plain < tape
    assert low < tape < high
    kanizawa = run("r134a_tape", KANIZAWA)
    assert artist(figure, "pf1-kanizawa").get_ydata() == pytest.approx(kanizawa["pf1"].values)
    dot = artist(figure, "overall_pf2-tape by kanizawa + kanizawa2012")
    assert dot.get_xdata() == pytest.approx([kanizawa["overall_pf2"].item()])
    assert "by kanizawa2012" in words(figure)


def test_a_rated_tube_leads_with_its_capacity():
    result = run("water_chiller", {"tube.length": 2})
    figure, gain = figure_of(result), 100 * result["duty_gain_at_equal_outlet"].item()
    assert figure.axes[0].get_title("left").replace("\n", " ") == "capacity gained at equal suction, %"
    assert [text.get_text() for text in figure.axes[0].texts] == [
        f"{gain:+.1f}",
        f"at {result['duty'][1] / 1e3:#.3g} kW",
    ]


def test_the_plain_tubes_path_is_drawn_on_the_pattern_map():
    result = run("r134a_tape")
    figure, plain = evapsim.plot(result, view="patterns"), result.sel(tube="plain")
    assert artist(figure, "path").get_xydata().ravel() == pytest.approx([0.1, 195, plain["outlet_quality"].item(), 195])
    # Slug flow ends at a Martinelli parameter of 0.34. At 10 °C, ρv/ρl is 0.01604 and μl/μv is 21.2.
    split = 1 / (0.2914 * 0.01604 ** (-1 / 1.75) * 21.2 ** (-1 / 7) + 1)
    assert artist(figure, "slug").get_paths()[0].get_extents().x1 == pytest.approx(split, abs=0.01)
    along = [group.get_label() for group in panel(figure, "patterns").containers]
    assert along == ["slug/stratified-wavy", "stratified-wavy", "annular", "dryout"][: len(along)]
    assert "annular" in along
    assert "patterns of the plain tube" in words(figure)


def test_a_steep_tube_is_said_to_be_off_the_map():
    figure = evapsim.plot(run("r134a_tape", {"tape": None, "tube.inclination": "90 deg"}), view="patterns")
    assert "off the map" in words(figure)
    assert [axes.get_label() for axes in figure.axes] == ["patterns"]


def test_a_reports_figures_leave_the_title_and_verdict_to_the_page():
    result = run("r134a_tape")
    drawn = figures(result)
    assert list(drawn) == ["Along the tube", "Flow patterns of the plain tube"]
    for figure in drawn.values():
        assert "R134a in a" not in words(figure)
        assert result.attrs["verdict"][:20] not in words(figure)


@pytest.mark.parametrize(("view", "message"), [("pattern", "patterns"), ("rows", "finned rows")])
def test_a_view_that_the_result_lacks_is_refused(view, message):
    with pytest.raises(evapsim.InputError, match=message):
        evapsim.plot(run("r134a_tape"), view=view)


def test_five_regimes_tile_the_tube_in_order():
    result = run("five_regimes", {"solver.cells": 60})
    figure = figure_of(result)
    spans = [bars(figure, name)[0][1:] for name in ("liquid", "boiling", "dryout", "mist", "vapour")]
    starts, ends = np.transpose(spans)
    assert [*starts, result["z"].values[-1]] == pytest.approx([0, *ends])
    assert starts[2] == pytest.approx(result["dryout_position"].values[0])


def test_a_partial_tape_is_drawn_where_the_case_puts_it():
    (tape,) = panel(figure_of(run("outlet_tape")), "tubes").lines
    assert list(tape.get_xdata()) == [6, 9]


@given(st.lists(st.booleans(), min_size=11, max_size=11))
def test_exactly_the_nodes_out_of_range_are_marked(inside):
    result = run("outlet_tape").copy(deep=True)
    result["in_range"][0] = inside
    tube = stretches_by_tube(result)[0]
    assert [not any(start <= z <= end for start, end in tube.out_of_range) for z in tube.z] == inside


def test_an_absurd_run_says_so_and_is_hatched_clear_of_its_curves():
    figure = figure_of(run("shishkin_high_flux", {"models.heat_transfer": "agrawal"}))
    assert "Not credible." in words(figure)
    assert bars(figure, "out of range")[0] == (0, 0, 0.5)
    assert any(bar.get_hatch() for bar in panel(figure, "tubes").patches)
    assert not any(patch.get_hatch() for patch in panel(figure, "htc").patches)
    assert not bars(figure_of(run("outlet_tape")), "out of range")


def test_a_failed_run_shows_its_profile_and_where_it_ends():
    result = run("r134a_tape", CHOKING)
    figure, position = figure_of(result), result["failure_position"].values[0]
    z, pressure = artist(figure, "pressure-tape").get_data()
    assert np.isfinite(pressure[z < position]).all()
    assert np.isnan(pressure[z > position]).all()
    assert bars(figure, "not reached")[0] == pytest.approx((0, position, 8))
    assert "Infeasible." in words(figure)
    assert f"tape tube fails at {position:.4g} m" in words(figure)


def test_a_tube_that_fails_in_its_first_cell_shows_its_inlet():
    line = artist(figure_of(run("r134a_tape", CHOKING | {"solver.cells": 2})), "quality-tape")
    assert line.get_ydata() == pytest.approx([0.1, np.nan, np.nan], nan_ok=True)
    assert line.get_marker() == "o"


def test_a_design_without_profiles_gets_no_empty_panels():
    result = run("r134a_tape", CHOKING).copy(deep=True)
    result["pressure"][:] = np.nan
    assert [axes.get_label() for axes in figure_of(result).axes] == ["tubes", ""]


def test_a_plain_tube_has_no_factors():
    figure = figure_of(run("r134a_tape", {"tape": None}))
    assert [axes.get_label() for axes in figure.axes] == [
        *("htc", "pressure", "temperature", "wall_temperature", "quality", "friction_gradient", "tubes", "")
    ]
    assert not panel(figure, "tubes").lines


def test_an_adiabatic_wall_is_at_the_refrigerants_temperature():
    figure = figure_of(run("r134a_tape", {"heating.heat_flux": 0}))
    wall, fluid = (artist(figure, f"{name}-tape").get_ydata() for name in ("wall_temperature", "temperature"))
    assert wall == pytest.approx(fluid)
    assert render(figure, "svg")


def test_a_bank_shows_its_gas_flux_rows_and_resistances():
    result = run("air_bank", KANIZAWA)
    figure = figure_of(result)
    assert artist(figure, "heating_temperature-tape").get_ydata()[-1] == pytest.approx(28)
    assert artist(figure, "heat_flux-tape").get_ydata() == pytest.approx(result["heat_flux"].values[0] / 1e3)
    figure = evapsim.plot(result, view="rows")
    assert artist(figure, "row_duty-tape").get_ydata().sum() == pytest.approx(result["duty"].values[0] / 1e3)
    stacks = panel(figure, "shares").containers
    assert [stack.get_label().removesuffix(" resistance") for stack in stacks] == [
        "gas",
        "fouling",
        "wall",
        "refrigerant",
    ]
    assert [bar.get_y() + bar.get_height() for bar in stacks[-1]] == pytest.approx([100] * 4)


@pytest.fixture(scope="module")
def coil():
    given = {"outlet.superheat": None, "inlet.mass_flux": 400, "solver.cells": 3}
    return run("residential_coil", given | KANIZAWA)


@pytest.mark.parametrize("winner", ["microfin", "tape", "plain", ""])
def test_the_figure_names_the_results_winner_and_judges_nothing_itself(coil, winner):
    planted, microfin = coil.copy(deep=True).assign_attrs(winner=winner), 5
    planted["microfin_duty_gain_at_equal_outlet"][()] = microfin / 100
    figure = figure_of(planted)
    labels = [text.get_text() for text in figure.axes[0].get_yticklabels()]
    for tube, count in coil["best_circuits"].to_series().items():
        labels.remove(f"{tube} in {count} circuits")
    assert labels == [f"{tube} tube{' wins' * (tube == winner)}" for tube in ("tape", "microfin", "plain")]
    assert artist(figure, "duty_gain_at_equal_outlet-microfin tube").get_xdata() == pytest.approx([microfin])


def test_the_airs_path_starts_at_its_state_on_the_psychrometric_chart(coil):
    figure = evapsim.plot(coil, view="rows")
    path = artist(figure, "air-plain").get_xydata()
    # Air holds 11.2 g/kg at 26.7 °C with a wet bulb of 19.4 °C, and 10.69 g/kg saturated at 15 °C.
    assert path[0] == pytest.approx([26.7, 11.2], abs=0.1)
    assert np.interp(15, *artist(figure, "100%").get_data()) == pytest.approx(10.69, abs=0.02)
    assert len(path) == 1 + coil.sizes["row"]
    assert path[-1, 1] == pytest.approx(1e3 * coil["gas_outlet_humidity"].sel(tube="plain").item())


def test_sized_tubes_are_each_drawn_at_their_own_length():
    heating = {"heating.wall_temperature": "16 degC"}
    result = evapsim.size(case("r134a_tape", heating), outlet_quality=0.6)
    figure = figure_of(result)
    assert not math.isclose(*result["length"].values, rel_tol=0.01)
    for tube, length in zip(("tape", "plain"), result["length"].values, strict=True):
        assert artist(figure, f"quality-{tube}").get_xydata()[-1] == pytest.approx([length, 0.6], rel=1e-3)


def test_an_optimisation_shows_its_front_and_its_optimum():
    result = evapsim.optimize(case("twist_and_flux_sweep", {"solver.cells": 4}), objective="pf2")
    figure = figure_of(result)
    drop, gain = artist(figure, "pareto_mean_htc").get_data()
    assert drop == pytest.approx(result["pareto_pressure_drop"].values / 1e3)
    assert gain == pytest.approx(result["pareto_mean_htc"].values)
    optimum = [result["pressure_drop"].values[0] / 1e3, result["optimum_tape_twist_ratio"].item()]
    assert artist(figure, "optimum_tape_twist_ratio").get_xydata()[0] == pytest.approx(optimum)
    assert artist(figure, "quality-tape")
