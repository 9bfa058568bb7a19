from pathlib import Path

import numpy as np
import pytest
from presenting_cases import CASES, words

import evapsim

CASE = CASES / "r134a_tape.toml"
AXES = {"tape.twist_ratio": [3, 4, 9, 14], "inlet.mass_flux": [75, 100, 150, 200], "inlet.quality": [0.2, 0.5, 0.8]}


@pytest.fixture(scope="module")
def grid():
    return evapsim.point(CASE, AXES)


def panels(figure, name):
    return [axes for axes in figure.axes if axes.get_label() == name]


def curves(axes, gid):
    return [line for line in axes.lines if line.get_gid() == gid and line.get_alpha() is None]


def test_every_curve_has_the_colour_of_its_twist_in_the_panel_of_its_mass_flux(grid):
    figure, swirl = evapsim.plot(grid), grid.sel(heat_transfer_model="swirl")
    for name in ("htc", "pf3", "pf3_cube_root"):
        lines = [curves(axes, f"tape {name}") for axes in panels(figure, name)]
        drawn = np.array([[line.get_ydata() for line in column] for column in lines])
        assert drawn == pytest.approx(swirl[name].values.transpose(1, 0, 2))
        (colours,) = {tuple(tuple(line.get_color()) for line in column) for column in lines}
        assert len(set(colours)) == 4
    assert [len(curves(axes, "plain htc")) for axes in panels(figure, "htc")] == [1] * 4
    assert panels(figure, "htc")[2].get_title("left") == "mass flux 150 kg/(m² s)"
    assert "twist ratio 14" in words(figure)


def test_holding_an_axis_leaves_one_panel_with_pf3_beside_its_cube_root(grid):
    figure = evapsim.plot(grid, at={"inlet.mass_flux": 140})
    (left,), (right,) = panels(figure, "pf3"), panels(figure, "pf3_cube_root")
    assert left.get_subplotspec().rowspan == right.get_subplotspec().rowspan
    expected = grid["pf3"].sel(heat_transfer_model="swirl", inlet_mass_flux=150).values
    assert np.array([line.get_ydata() for line in curves(left, "tape pf3")]) == pytest.approx(expected)
    assert "Drawn at inlet.mass_flux = 150 kg/(m² s)." in words(figure)


def test_holding_every_axis_leaves_the_models_at_one_state(grid):
    figure = evapsim.plot(grid, at={"tape.twist_ratio": 9, "inlet.mass_flux": 100, "inlet.quality": 0.5})
    assert [line.get_xdata()[0] for line in figure.axes[0].lines] == pytest.approx(grid["htc"].values[2, 1, 1])


def test_holding_an_axis_where_no_state_has_values_is_refused():
    result = evapsim.point(CASE, {"tape.thickness": ["1 mm", "15 mm"], "inlet.quality": [0.2, 0.5]})
    with pytest.raises(evapsim.InputError, match="none of these states has values"):
        evapsim.plot(result, at={"tape.thickness": "15 mm"})


def test_a_figure_that_cannot_hold_every_curve_says_so():
    plain = evapsim.load_case(CASE, {"tape": None})
    figure = evapsim.plot(evapsim.point(plain, {"inlet.mass_flux": "75:200:61", "inlet.quality": [0.2, 0.5]}))
    assert len(curves(panels(figure, "htc")[0], "plain htc")) == 60
    assert "60 of the 61 curves are drawn" in words(figure)


def test_the_command_holds_an_axis_and_draws_for_a_paper(command):
    point = ("point", CASE, "--set", "tape=", "--vary", "inlet.mass_flux=100,150", "--vary", "inlet.quality=0.2,0.5")
    ran = command(*point, "--at", "tape.twist_ratio=3")
    assert ran.code == 2 and "--vary" in ran.err and not list(Path().iterdir())
    assert command(*point, "--at", "inlet.mass_flux=150", "--style", "paper", "-o", "a.h5").code == 0
    assert Path("a.pdf").read_bytes().startswith(b"%PDF")
    assert command("plot", "a.h5", "--at", "inlet.mass_flux=150", "--style", "paper", "-o", "a.svg").code == 0
    assert "Drawn at inlet.mass_flux = 150" in Path("a.svg").read_text(encoding="utf-8")
