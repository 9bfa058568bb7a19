"""Figures for the screen and for a paper: their size, their units, and that their words have room."""

from itertools import combinations
from pathlib import Path

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from presenting_cases import CASES, CHOKING, artist, run, words

import evapsim
from evapsim.output.plots.fitting import TITLE

DATA = Path(__file__).parents[1] / "data"
STORED = DATA / "release_0_2" / "results"
EVERY_KIND = [*sorted(STORED.glob("*.h5")), *(DATA / "format_1" / f"{name}.h5" for name in ("run", "sweep"))]


def assert_words_have_room(figure):
    FigureCanvasAgg(figure).draw()
    titles = figure.findobj(lambda each: isinstance(each, Text) and each.get_label() == TITLE)
    labels = [axis.label for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)]
    keys = [legend for part in figure.subfigs for legend in part.legends]
    boxes = [(each, each.get_window_extent()) for each in (*(t for t in (*titles, *labels) if t.get_text()), *keys)]
    for each, box in boxes:
        assert all(figure.bbox.padded(1).contains(*corner) for corner in box.corners()), each
    for (one, box), (other, next_box) in combinations(boxes, 2):
        assert not box.overlaps(next_box), (one, other)


@pytest.mark.parametrize("path", EVERY_KIND, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_every_kind_of_result_fits_a_journals_column_without_its_heading(path):
    result = evapsim.load_result(path)
    figure = evapsim.plot(result, style="paper")
    width, height = 25.4 * figure.get_size_inches()
    assert width == pytest.approx(90) and height < 240
    assert result.attrs["verdict"][:20] not in words(figure)
    assert_words_have_room(figure)
    assert min(text.get_size() for text in figure.findobj(Text) if text.get_text()) >= 6.5


@pytest.mark.parametrize("view", ["rows", "patterns"])
def test_the_other_views_fit_a_column_too(view):
    assert_words_have_room(evapsim.plot(evapsim.load_result(STORED / "run_coil.h5"), view=view, style="paper"))


def test_on_paper_the_tubes_differ_by_more_than_colour():
    figure = evapsim.plot(evapsim.load_result(STORED / "run_coil.h5"), style="paper")
    assert len({artist(figure, f"htc-{tube}").get_linestyle() for tube in ("tape", "plain", "microfin")}) == 3


def test_on_paper_a_failed_design_is_still_called_so():
    assert "Infeasible" in words(evapsim.plot(run("r134a_tape", CHOKING), style="paper"))


def test_three_tubes_in_air_crowd_no_panel():
    figure = evapsim.plot(evapsim.load_result(STORED / "run_coil.h5"))
    assert max(sum(bool(line.get_gid()) for line in axes.lines) for axes in figure.axes) == 6
    assert_words_have_room(figure)


def test_four_answers_beside_published_models_keep_their_titles_apart():
    heat_pump = evapsim.load_case(DATA / "machines" / "hp_outdoor.toml", {"solver.cells": 4})
    assert_words_have_room(evapsim.plot(evapsim.simulate(heat_pump, published=True)))


def test_an_unknown_style_is_refused_before_the_work(command):
    with pytest.raises(evapsim.InputError, match=r"style: .*paper"):
        evapsim.plot(run("r134a_tape"), style="papers")
    ran = command("run", CASES / "r134a_tape.toml", "--style", "journal")
    assert ran.code == 2 and "paper" in ran.err and not list(Path().iterdir())


def test_figures_follow_the_shown_units():
    coil, walls = (evapsim.load_result(STORED / f"{name}.h5") for name in ("run_coil", "validation_runs"))
    along, patterns, rows = (evapsim.plot(coil, view=view, units="us") for view in (None, "patterns", "rows"))
    assert artist(along, "htc-tape").get_xdata() == pytest.approx(coil["z"].values / 0.3048)
    assert artist(patterns, "path").get_ydata()[0] == pytest.approx(coil["mass_flux"].sel(tube="plain") * 737.338)
    assert artist(rows, "air-plain").get_ydata()[0] == pytest.approx(11.2 * 7, abs=1)
    assert "circuit, ft" in words(along) and "lb/(h ft²)" in words(patterns) and "gr/lb" in words(rows)
    marched, measured, *_ = evapsim.plot(walls, units="us").axes[0].lines
    assert marched.get_xdata() == pytest.approx(walls["marched_z"].values[0] / 0.3048)
    assert measured.get_xdata() == pytest.approx(walls["position"].values / 0.3048)
