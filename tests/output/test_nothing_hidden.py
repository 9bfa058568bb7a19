"""Figures and messages tell what the numbers and the files say."""

import signal
import tracemalloc

import pytest
import xarray as xr
from shipped import CASES, SHORT, case, run

import evapsim
from evapsim.output.plots.stretches import stretches_by_tube


def test_a_sized_shell_is_drawn_along_its_whole_circuit():
    sized = evapsim.size(case("shell_chiller", 40, tape=None, decision__circuits="fixed"), duty="120 kW")
    (drawn,) = stretches_by_tube(sized)
    assert drawn.length == pytest.approx(2 * sized["length"].item())
    first_dry = next(stretch for regime, stretch in drawn.regimes if regime != "boiling")
    assert first_dry.start == pytest.approx(sized["dryout_position"].item())


def test_a_peak_of_the_wall_between_two_nodes_is_marked():
    result = run("five_regimes", 6, tape=None)
    assert result["max_wall_temperature"] > result["wall_temperature"].max() + 1
    (mark,) = evapsim.plot(result).findobj(lambda artist: artist.get_gid() == "max_wall_temperature-plain")
    expected = result["wall_peak_position"].item(), result["max_wall_temperature"].item() - 273.15
    assert mark.get_xydata()[0] == pytest.approx(expected)
    fine = run("five_regimes", 2000, tape=None)["wall_temperature"].squeeze()
    assert expected[0] == pytest.approx(fine.idxmax("z").item(), abs=0.02)


def test_a_figure_that_cannot_be_written_leaves_word_of_the_files_that_were(command, monkeypatch):
    def fail(*_, **__):
        raise evapsim.InputError("a.png: cannot write.")

    monkeypatch.setattr("evapsim.output.plots.save_plot", fail)
    ran = command("run", CASES / "r134a_tape.toml", *SHORT, "-o", "a.h5", "--plot")
    assert ran.code == 2 and "These were written: a.h5." in ran.err


def test_ctrl_c_stops_a_save_even_where_the_library_would_swallow_it(tmp_path, monkeypatch):
    def swallow(*_, **__):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            return

    result = run(cells=2, tube__length=1)
    monkeypatch.setattr(xr.Dataset, "to_netcdf", swallow)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            evapsim.save_result(result, tmp_path / "a.h5")
    finally:
        signal.signal(signal.SIGINT, usual)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("key", ["models__heat_transfer", "fluid", "tube__length", "inlet__saturation_reference"])
@pytest.mark.parametrize("word", ["x", "x "])
def test_a_huge_value_is_not_echoed_whole(key, word):
    with pytest.raises(evapsim.InputError) as error:
        case(**{key: word * 400_000})
    assert len(str(error.value)) < 3000 and key.replace("__", ".") in str(error.value)


@pytest.mark.parametrize(
    ("study", "key", "options"),
    [
        (evapsim.point, "inlet.quality", {}),
        (evapsim.sweep, "inlet.quality", {"profiles": True}),
        (evapsim.sweep, "properties.surface_tension", {}),
        (evapsim.sweep, "solver.cells", {}),
    ],
)
def test_a_huge_axis_is_refused_before_it_is_built(study, key, options):
    design, ends = case(), (1, 100) if key == "solver.cells" else (0.01, 0.4)
    tracemalloc.start()
    with pytest.raises(evapsim.InputError):
        study(design, {key: {"start": ends[0], "stop": ends[1], "count": 19_000_000}}, **options)
    most = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert most < 20e6
