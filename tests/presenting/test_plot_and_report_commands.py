import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from presenting_cases import CASES, run, svg_texts, swept

from evapsim import save_result


@pytest.fixture(scope="module")
def saved_once(tmp_path_factory):
    folder = tmp_path_factory.mktemp("saved")
    save_result(run("r134a_tape", {"tape": None}), folder / "tube.h5")
    return folder


@pytest.fixture
def stored(command, saved_once):
    shutil.copytree(saved_once, "out")
    return "out/tube.h5"


@pytest.mark.parametrize(("name", "key", "path"), [("plot", "figure", "tube.png"), ("report", "report", "tube.html")])
def test_output_lands_beside_the_result_and_replaces_only_its_own(command, stored, name, key, path):
    path = Path("out", path)
    path.write_text("my own work")
    code, _, errors = command(name, stored)
    assert (code, path.read_text()) == (2, "my own work")
    assert "--force" in errors
    assert command(name, stored, "--force")[0] == 0
    code, output, _ = command(name, stored, "--json")
    assert (code, json.loads(output)["files"]) == (0, {key: str(path)})


def test_a_matplotlibrc_that_stops_matplotlib_is_named(stored):
    Path("matplotlibrc").write_bytes("# Müller's settings".encode("cp1252"))
    ended = subprocess.run([sys.executable, "-m", "evapsim", "report", stored], capture_output=True, text=True)
    assert ended.returncode == 2
    assert "Save your matplotlibrc as UTF-8" in ended.stderr


def test_the_pattern_map_gets_a_file_of_its_own(command, stored):
    assert command("plot", stored, "--view", "patterns")[0] == 0
    assert sorted(path.name for path in Path("out").iterdir()) == ["tube.h5", "tube_patterns.png"]


def test_at_picks_the_slice(command):
    save_result(swept({"tape.twist_ratio": [4, 9], "inlet.saturation_temperature": [280, 290]}), "grid.h5")
    assert command("plot", "grid.h5", "--at", "inlet.saturation_temperature=16 degC", "-o", "slice.svg")[0] == 0
    assert "Drawn at inlet.saturation_temperature = 16.85 °C." in svg_texts(Path("slice.svg").read_bytes())


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["plot", "absent.h5"], "no such result file"),
        (["report", "absent.h5"], "no such result file"),
        (["report", "absent.toml"], "no such case file"),
        (["plot", CASES / "co2.toml"], "`evapsim run` writes one"),
        (["plot", "out/tube.h5", "-o", "tube.bmp"], ".png, .svg or .pdf"),
        (["plot", "out/tube.h5", "-o", "out/tube.h5", "--force"], "is the file being read"),
        (["plot", "out/tube.h5", "--at", "twist"], "KEY=VALUE"),
        (["report", "out/tube.h5", "-o", "tube.pdf"], "End the name in .html"),
        (["report", "out/tube.h5", "--set", "tube.length=3"], "is a finished result"),
        (["report", CASES / "co2.toml", "--set", "tube.lenght=3"], "tube.length"),
    ],
)
def test_bad_input_is_named_and_nothing_is_written(command, stored, arguments, message):
    code, _, errors = command(*arguments)
    assert code == 2
    assert message in errors
    assert [path for path in Path().rglob("*") if path.is_file()] == [Path(stored)]


def test_a_result_that_was_cut_down_gets_a_message(command):
    save_result(run("r134a_tape").drop_vars("regime"), "cut.h5")
    for name in ("plot", "report"):
        code, _, errors = command(name, "cut.h5")
        assert code == 2
        assert "not a whole result" in errors
