import subprocess
import sys
from pathlib import Path
from threading import Event, Thread

import matplotlib
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from presenting_cases import HOSTILE, figure_of, run, svg_texts

from evapsim import InputError, load_result, plot
from evapsim.output.ownership import check_replaceable
from evapsim.output.plots import figures, save_plot
from evapsim.output.plots.rendering import own_settings, render
from evapsim.output.plots.style import literal

STORED = Path(__file__).parents[1] / "data" / "format_1"


@pytest.mark.parametrize(("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")])
def test_each_format_is_written_and_known_again(tmp_path, suffix, start):
    path, before = tmp_path / f"figure.{suffix}", dict(matplotlib.rcParams.copy())
    save_plot(run("r134a_tape", {"tape": None}), path)
    assert path.read_bytes().startswith(start)
    assert list(tmp_path.iterdir()) == [path]
    assert repr(dict(matplotlib.rcParams.copy())) == repr(before)
    check_replaceable(path, "figure", force=False)
    with pytest.raises(InputError, match="--force"):
        check_replaceable(path, "report", force=False)


def test_a_users_matplotlibrc_changes_nothing(tmp_path):
    result = run("r134a_tape", {"tape": None})
    save_plot(result, tmp_path / "usual.svg")
    own = {"text.usetex": True, "font.size": 30, "savefig.bbox": "tight", "axes.facecolor": "black"}
    with matplotlib.rc_context(own):
        save_plot(result, tmp_path / "own.svg")
        assert matplotlib.rcParams["font.size"] == 30
    assert (tmp_path / "own.svg").read_bytes() == (tmp_path / "usual.svg").read_bytes()


def test_plot_gives_a_notebook_a_picture_and_leaves_the_backend_unchosen():
    script = f"""
import sys, evapsim
from matplotlib.figure import Figure
figure = evapsim.plot(evapsim.load_result({str(STORED / "bank.h5")!r}))
assert isinstance(figure, Figure) and figure._repr_png_()[1:4] == b"PNG"
assert "matplotlib.pyplot" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("name", ["run_bank", "size", "optimization", "sweep_profiles", "comparison"])
def test_a_result_stored_by_the_release_is_drawn(name):
    drawn = figures(load_result(STORED / f"{name}.h5"))
    assert len(drawn) == 1 + (name == "run_bank")
    assert all(len(figure.axes) >= 4 for figure in drawn.values())


def test_only_a_result_is_plotted():
    with pytest.raises(InputError, match="load_result"):
        plot("results/run.h5")


def test_a_pdf_still_points_at_its_table_of_objects():
    content = render(Figure(), "pdf")
    *_, keyword, offset, end = content.split()
    assert (keyword, end) == (b"startxref", b"%%EOF")
    assert content[int(offset) :].startswith(b"xref")


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        save_plot(run("r134a_tape"), tmp_path / "figure.docx")
    assert not list(tmp_path.iterdir())


def test_a_hostile_title_is_one_piece_of_text():
    assert HOSTILE in svg_texts(render(figure_of(run("r134a_tape", {"title": HOSTILE, "tape": None})), "svg"))


@settings(max_examples=25)
@given(st.text(alphabet="$\\{}^_<>&a\0\x1b\ufffe", min_size=1, max_size=12))
@example(r"\$ $\\$")
def test_any_text_is_drawn_as_typed_but_for_control_codes(text):
    figure = Figure()
    figure.text(0, 0, literal(text))
    assert svg_texts(render(figure, "svg")) == [text.translate({0: " ", 0x1B: " ", 0xFFFE: " "})]


def test_threads_leave_the_users_settings_as_they_were():
    """The second thread is given the chance to come in after the first, and to leave after it."""
    first_in, second_in, first_out = Event(), Event(), Event()

    def second():
        first_in.wait()
        with own_settings():
            second_in.set()
            first_out.wait()

    with matplotlib.rc_context({"lines.linewidth": 7}):
        thread = Thread(target=second)
        thread.start()
        with own_settings():
            first_in.set()
            second_in.wait(0.3)
        first_out.set()
        thread.join()
        assert matplotlib.rcParams["lines.linewidth"] == 7
