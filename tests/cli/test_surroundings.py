"""Awkward places to write, legacy consoles, and a sign of life from long runs."""

import errno
import io
import json
import os
import stat
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import pytest
from shipped import CASES, PLAIN, SHORT, case

import evapsim
from evapsim.cli.main import run
from evapsim.cli.terminal import as_printed, showing_progress, spell_on_consoles

TAPE = str(CASES / "r134a_tape.toml")
RUN = ("run", TAPE, *PLAIN)
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links and permission bits")


@pytest.fixture
def no_work(monkeypatch):
    monkeypatch.setattr("evapsim.studies.run.simulate", lambda _: pytest.fail("The work was started."))


@posix_only
def test_output_goes_through_a_link_which_stays(command):
    Path("store").mkdir()
    Path("latest.h5").symlink_to("store/one.h5")
    assert command(*RUN, "-o", "latest.h5").code == command(*RUN, "-o", "latest.h5").code == 0
    assert Path("latest.h5").is_symlink()
    assert evapsim.load_result("store/one.h5").attrs["kind"] == "run"


@posix_only
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_permissions(command, mode):
    Path("out.h5").touch()
    Path("out.h5").chmod(mode)
    assert command(*RUN, "-o", "out.h5").code == 0
    assert stat.S_IMODE(Path("out.h5").stat().st_mode) == mode


def test_a_tilde_means_the_home_folder(command, tmp_path, monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    assert command(*RUN, "--output=~/out.h5", "--csv", "~draft.csv").code == 0
    evapsim.save_result(evapsim.load_result("~/out.h5"), "~/again.h5")
    assert "is a folder" in command(*RUN, "-o", "~/").err
    assert {path.as_posix() for path in Path().rglob("*")} == {"home", "home/out.h5", "home/again.h5", "~draft.csv"}


@posix_only
@pytest.mark.usefixtures("no_work")
@pytest.mark.parametrize(
    ("name", "words"), [("loop.h5", "cannot write"), ("kept.h5/a.h5", "cannot write"), ("kept.h5", "write-protected")]
)
def test_a_place_that_cannot_be_written_is_refused_before_the_work(command, name, words):
    Path("loop.h5").symlink_to("loop.h5")
    Path("kept.h5").touch(0o444)
    ran = command(*RUN, "-o", name)
    assert ran.code == 2 and words in ran.err


@pytest.mark.usefixtures("no_work")
@pytest.mark.parametrize("error", [OSError(errno.EROFS, "Read-only"), PermissionError(errno.EACCES, "Access denied")])
def test_a_read_only_folder_is_refused_before_the_work_and_at_one_trial(command, monkeypatch, error):
    def refuse(path, *_):
        trials.append(path)
        raise error

    trials = []
    # Permission bits would not stop a test that runs as root.
    monkeypatch.setattr("evapsim.files.os", SimpleNamespace(**vars(os) | {"open": refuse}))
    ran = command(*RUN, "-o", "new/out.h5", "--force")
    assert ran.code == 2 and error.strerror in ran.err
    assert len(trials) == 1


def console(monkeypatch, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr(sys, "stdout", stream)
    monkeypatch.setattr(sys, "stderr", stream)
    spell_on_consoles()
    return stream.buffer


@pytest.mark.parametrize(("encoding", "unit"), [("cp936", "W/(m^2 K)"), ("cp1252", "W/(m² K)")])
def test_a_legacy_console_loses_no_symbol(tmp_path, monkeypatch, encoding, unit):
    written = console(monkeypatch, encoding)
    assert run(["run", TAPE, *SHORT, "-o", str(tmp_path / "out.h5")]) == run(["models"]) == 0
    shown = written.getvalue().decode(encoding)
    assert unit in shown
    assert "?" not in shown and "\\u" not in shown


def test_json_on_a_legacy_console_is_whole(tmp_path, monkeypatch):
    written = console(monkeypatch, "cp1252")
    run([*RUN, "--set", "title=蒸发器", "-o", str(tmp_path / "out.h5"), "--json"])
    assert json.loads(written.getvalue())["case"]["title"] == "蒸发器"


def test_symbols_are_spelt_as_an_engineer_would_type_them(monkeypatch):
    console(monkeypatch, "ascii")
    spelt = "Delta_p -5 degC, 10^-5 um, Pr^(1/3) rho_l, Zukauskas \\u84b8"
    assert as_printed("Δp −5 °C, 10⁻⁵ µm, Pr^⅓ ρl, Žukauskas 蒸") == spelt


def test_a_log_gets_a_plain_line_from_a_long_run_only(capsys, monkeypatch):
    with showing_progress("Designs") as progress:
        progress(1, 2)
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr("evapsim.cli.terminal._SECONDS_BETWEEN_LINES", 0.01)
    logged = ""
    with showing_progress("Designs") as progress:
        progress(1000, 4000)
        for _ in range(1000):
            time.sleep(0.01)
            if "of" in (logged := logged + capsys.readouterr().err):
                break
    assert "Designs: 1,000 of 4,000, after 0:00:" in logged


def test_a_terminal_gets_a_bar(monkeypatch):
    written = console(monkeypatch, "utf-8")
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setenv("TERM", "xterm")
    with showing_progress("Designs") as progress:
        progress(3, 4)
    assert "Designs: 3 of 4" in written.getvalue().decode()


@pytest.mark.parametrize(("study", "options"), [("compare", {"workers": 1}), ("optimize", {})])
def test_studies_count_up_to_their_total(study, options):
    calls = []
    getattr(evapsim, study)(case(cells=1, tube__length=1), progress=lambda *call: calls.append(call), **options)
    assert len(calls) >= 3 and calls == sorted(calls)
    assert all(done <= total for done, total in calls) and calls[-1][0] == calls[-1][1]
