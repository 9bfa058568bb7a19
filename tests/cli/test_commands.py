"""The command line as a user meets it: output, files and exit codes."""

import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from shipped import CASES, PLAIN, ROOT, SHORT

import evapsim
from evapsim.cli.main import app

TAPE = CASES / "r134a_tape.toml"
STATE = ["--fluid", "r-134a", "--diameter", "15.9 mm", "--saturation-temperature", "5 degC", "--quality", "0.5"]
STATE += ["--mass-flux", "150", "--heat-flux", "10 kW/m^2"]


def test_example_then_run_prints_the_summary_and_writes_the_files(command):
    assert command("example").code == 0
    ran = command("run", "case.toml", "--plot", "--csv", "profile.csv", "--set", "solver.cells=4")
    assert (ran.code, ran.err) == (0, "")
    for words in ("Too close to call", "kPa", "W/(m² K)", "swirl", "results/case.h5"):
        assert words in ran.out
    assert evapsim.load_result("results/case.h5").sizes["z"] == 5
    assert Path("results/case.png").read_bytes().startswith(b"\x89PNG")
    assert command("run", "results/case.h5", "-o", "again.h5").code == 0
    assert evapsim.load_result("again.h5").identical(evapsim.load_result("results/case.h5"))


@pytest.mark.parametrize(
    ("arguments", "key"),
    [
        (["run", TAPE, *SHORT, "--set", "inlet.mass_flux=300"], "overall_pf3"),
        (["point", TAPE], "heat_transfer"),
        (["sweep", TAPE, "--vary", "tape.twist_ratio=3:9:3", *SHORT], "designs"),
        (["compare", TAPE, "--workers", "1", *SHORT], "pairs"),
        (["size", TAPE, "--duty", "0.2 kW", *SHORT], "length_saved"),
        (["optimize", TAPE, *SHORT], "pareto"),
        (["bank", CASES / "waste_heat_bank.toml", "--measured-k", "35"], "measured_htc"),
        (["models"], "models"),
        (["fluids"], "fluids"),
        (["fluids", "r744", "-t", "-10 degC"], "properties"),
        (["example"], "files"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else None,
)
def test_json_is_one_strict_document_and_the_plain_form_prints_too(command, arguments, key):
    ran = command(*arguments, "--json")
    assert ran.code == 0
    assert key in json.loads(ran.out, parse_constant=pytest.fail)
    plain = command(*arguments)
    assert plain.code == 0
    assert plain.out.strip()
    assert "nan" not in plain.out.split()


def test_point_gives_the_reference_values(command):
    document = json.loads(command("point", *STATE, "--twist-ratio", "4", "--tape-thickness", "1 mm", "--json").out)
    htc = {row["heat_transfer_model"]: row["htc"] for row in document["heat_transfer"]}
    assert [htc["kanizawa"], htc["chen"], document["dryout_start"]] == pytest.approx(
        [2212.7, 3036.51, 0.930065], rel=0.005
    )
    assert "--tape-thickness" in command("point", *STATE, "--twist-ratio", "4").err


def test_models_shows_source_range_and_notes(command):
    shown = " ".join(command("models", "kanizawa").out.split())
    for words in (
        "No other original was",
        "Huang Shenjie",
        "built on liu_winterton",
        "75 to 200",
        "reference_diameter",
    ):
        assert words in shown


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["run", "nowhere.toml"], "no such case file"),
        (["run", CASES], "cannot read"),
        (["run", TAPE, "--set", "tube.inner_diameter=12.7"], '"12.7 mm"'),
        (["run", TAPE, "--set", "length"], "KEY=VALUE"),
        (["run", TAPE, "-o", "."], "folder"),
        (["run", TAPE, *PLAIN, "-o", TAPE / "under_a_file.h5"], "cannot write"),
        (["run", TAPE, "-o", "same.h5", "--csv", "same.h5"], "different names"),
        (["run", TAPE, "-o", "figure.png"], "--plot"),
        (["run", TAPE, "--bogus"], "--help"),
        (["sweep", TAPE], "nothing to sweep"),
        (["sweep", TAPE, "--vary", "tube.length=1,2", "--set", "tube.length=3"], "is swept"),
        (["sweep", TAPE, "--vary", "tube.length=1,2", "--vary", "tube.length=3"], "twice"),
        (["size", TAPE], "exactly one"),
        (["compare", TAPE, "--set", "tape="], "no tape"),
        (["bank", TAPE], "heating.finned_bank"),
        (["models", "kanizava"], "kanizawa"),
        (["fluids", "R134a", "-t", "5"], '"5 degC"'),
        (["point"], "--fluid"),
    ],
)
def test_bad_input_exits_2_with_a_message(command, arguments, words):
    ran = command(*arguments)
    assert (ran.code, ran.out) == (2, "")
    assert words in ran.err
    assert words in json.loads(command(*arguments, "--json").out)["error"]


def test_a_choking_tube_exits_3_with_its_position_and_profile(command):
    ran = command("run", TAPE, "--set", "tube.inner_diameter=4 mm", "--set", "inlet.mass_flux=600", "-o", "choked.h5")
    assert ran.code == 3
    result = evapsim.load_result("choked.h5")
    assert f"z = {float(result['failure_position'][0]):.4g} m" in ran.err
    assert result["pressure"][0].notnull().sum() > 1


def test_a_rerun_replaces_its_own_output_but_other_files_need_force(command):
    arguments = ("run", TAPE, *PLAIN, "-o", "out.h5", "--csv", "out.csv")
    assert command(*arguments).code == command(*arguments).code == 0
    assert command("size", TAPE, "--duty", "100", "-o", "out.h5").code == 2
    assert command("size", TAPE, "--duty", "100", "--csv", "out.csv").code == 2
    for name in ("out.h5", "out.csv", "case.toml"):
        words = ("example",) if name == "case.toml" else arguments
        Path(name).write_text("my own work")
        assert "--force" in command(*words).err
        assert Path(name).read_text() == "my own work"
        assert command(*words, "--force").code == 0


def test_a_case_is_never_written_over_and_default_names_do_not_collide(command):
    Path("my_sweep.txt").write_bytes(TAPE.read_bytes())
    assert "both read and written" in command("run", "my_sweep.txt", "-o", "my_sweep.txt", "--force").err
    assert command("run", "my_sweep.txt", *PLAIN).code == 0
    assert command("sweep", "my_sweep.txt", "--vary", "tube.length=1:2:2 m", "--set", "tape=").code == 0


def test_a_title_cannot_style_or_steer_the_terminal(command):
    ran = command("run", TAPE, *PLAIN, "--set", 'title="[/bold] \\u001b[2J :smile:"')
    assert ran.out.startswith("[/bold]  [2J :smile:")


def test_every_command_has_help(command):
    for each in app.registered_commands:
        name = each.name or each.callback.__name__
        assert f"evapsim {name}" in command(name, "--help").out


def test_a_warm_run_imports_no_heavy_library(tmp_path):
    evapsim.load_case(TAPE)
    arguments = [sys.executable, "-X", "importtime", "-m", "evapsim", "run", TAPE, "-o", tmp_path / "out.h5"]
    lines = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr.splitlines()
    imported = {line.rpartition("|")[2].strip() for line in lines}
    assert "numpy" in imported
    assert not imported & {"CoolProp", "thermo", "matplotlib", "scipy.optimize"}


@pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_a_stopped_sweep_keeps_the_earlier_result_and_resumes(command, how):
    earlier = (ROOT / "tests" / "data" / "format_1" / "sweep.h5").read_bytes()
    Path("map.h5").write_bytes(earlier)
    arguments = [
        "sweep",
        TAPE,
        "--vary",
        "solver.cells=20:35:16",
        "--set",
        "tube.length=0.5",
        "-o",
        "map.h5",
        "--workers",
        "2",
    ]
    process = subprocess.Popen(
        [sys.executable, "-m", "evapsim", *arguments],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # Tests that a shell runs in the background ignore SIGINT, and the sweep would inherit that.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while process.poll() is None and not list(Path().glob("map.h5.partial/*/[0-9]*.npz")):
        time.sleep(0.005)
    os.killpg(process.pid, getattr(signal, how))
    assert "Traceback" not in process.communicate()[1]
    assert Path("map.h5").read_bytes() == earlier
    assert "Resuming" in command(*arguments[:-1], "1").err
    assert evapsim.load_result("map.h5")["duty"].notnull().sum() == 32
    assert not Path("map.h5.partial").exists()
