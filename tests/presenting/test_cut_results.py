"""A result cut with isel or sel is drawn without the whole's verdict, or refused with the fix."""

from functools import cache
from pathlib import Path

import pytest
from presenting_cases import panel, run, swept, words

import evapsim
from evapsim.output.parts import what_is_left

DATA = Path(__file__).parents[1] / "data"
STORED = sorted([*DATA.glob("format_1/*.h5"), *DATA.glob("release_0_2/results/*.h5")])
# The verdict stays true of what is left along these.
BESIDE_THE_VERDICT = {"pareto", "published", "node", "subset", "dryout_subset", "parameter"}


@cache
def stored(name):
    return evapsim.load_result(DATA / "release_0_2" / "results" / f"{name}.h5")


@pytest.mark.parametrize("path", STORED, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_the_verdict_goes_with_the_whole_and_with_no_part(path):
    whole = evapsim.load_result(path)
    with what_is_left(whole) as shown:
        assert shown is whole
    for dim in (dim for dim, size in whole.sizes.items() if size > 1 and dim not in BESIDE_THE_VERDICT):
        for cut in (0, [0], slice(1, None), slice(None, -1)):
            try:
                with what_is_left(whole.isel({dim: cut})) as shown:
                    assert shown.attrs["verdict"].startswith("Part of a result"), (dim, cut)
            except evapsim.InputError as error:
                assert "Give the whole result" in str(error)


def test_one_value_of_a_sweeps_axis_is_drawn_as_a_line(tmp_path):
    whole = swept({"tape.twist_ratio": [3, 6, 9], "inlet.mass_flux": [100, 200]})
    part = whole.sel(inlet_mass_flux=200)
    figure = evapsim.plot(part)
    (line,) = (line for line in panel(figure, "overall_pf2").lines if line.get_gid() == "overall_pf2")
    assert line.get_ydata() == pytest.approx(part["overall_pf2"].values)
    evapsim.report(part, tmp_path / "part.html")
    for text in (words(figure), (tmp_path / "part.html").read_text(encoding="utf-8")):
        assert "cut along inlet_mass_flux" in text and "Of 6 designs" not in text
    assert "Of 6 designs" in part.attrs["verdict"]


def test_a_stretch_of_the_tube_is_drawn_but_gives_no_report(tmp_path):
    part = run("r134a_tape").isel(z=slice(3, 8))
    assert "cut along z" in words(evapsim.plot(part))
    with pytest.raises(evapsim.InputError, match="cut along z"):
        evapsim.report(part, tmp_path / "part.html")


def test_one_pair_is_drawn_without_the_verdict_on_all():
    text = words(evapsim.plot(stored("comparison").isel(pair=[0])))
    assert "cut along pair" in text and "does not pay" not in text


@pytest.mark.parametrize(
    ("name", "cut", "advice"),
    [
        ("run_band", {"tube": 0}, "cut along tube"),
        ("run_coil", {"tube": [2, 1, 0]}, "cut along tube"),
        ("run_band", {"band": [0]}, "cut along band"),
        ("comparison", {"pair": 0}, "with a list"),
        ("bank", {"model": 0}, "with a list"),
        ("sweep_band", {"tape_twist_ratio": []}, "nothing is left"),
    ],
)
def test_too_little_is_refused_with_the_fix(tmp_path, name, cut, advice):
    part = stored(name).isel(cut)
    with pytest.raises(evapsim.InputError, match=advice):
        evapsim.plot(part)
    with pytest.raises(evapsim.InputError, match=advice):
        evapsim.report(part, tmp_path / "part.html")
    assert not list(tmp_path.iterdir())
