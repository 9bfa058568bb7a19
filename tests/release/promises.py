"""What a program written against a release can rely on, observed through the public interface alone.

Each release has a folder in tests/data with what it showed: `record.py` wrote it. Later releases may add to that.
"""

import inspect
import json
import re
from pathlib import Path
from typing import NamedTuple

import evapsim

DATA = Path(__file__).parents[1] / "data"
_COARSE = ("--set", "solver.cells=8")


class Release(NamedTuple):
    version: str
    folder: Path
    stored: Path
    """Its result files."""
    studies: dict
    """Each command writes a result, which the release stored under this name."""
    queries: dict
    settings: dict
    """With which its totals were recorded."""

    @property
    def cases(self):
        return {path.stem: path for path in sorted((self.folder / "cases").glob("*.toml"))}

    def recorded(self, name):
        return json.loads((self.folder / f"{name}.json").read_text(encoding="utf-8"))


def _first():
    """Commit 113ba64."""
    folder, stored = DATA / "release", DATA / "format_1"
    cases = folder / "cases"
    tube = (cases / "r134a_tape.toml", "--set", "tube.length=4 m", *_COARSE)
    studies = {
        "run_stream": ("run", cases / "water_chiller.toml", *_COARSE),
        "run_bank": ("run", cases / "air_bank.toml", *_COARSE),
        "sweep_profiles": ("sweep", *tube, "--vary", "tape.twist_ratio=4,9", "--profiles", "--workers", "1"),
        "comparison": ("compare", *tube, "--workers", "1"),
        "size": ("size", *tube, "--outlet-quality", "0.5"),
        "optimization": ("optimize", *tube, "--vary", "tape.twist_ratio=4:9", "--extrapolate"),
        "bank": ("bank", cases / "waste_heat_bank.toml", "--inner-htc", "2300", "--measured-k", "32"),
        "validation": ("validate", folder / "points.csv"),
        "validation_runs": ("validate", folder / "walls.csv", "--runs", folder / "runs.csv"),
        "calibration": ("calibrate", folder / "points.csv", "--model", "wojtan"),
    }
    queries = {
        "example": ("example",),
        "point": ("point", cases / "r134a_tape.toml"),
        "models": ("models",),
        "fluids": ("fluids",),
        "fluid": ("fluids", "R134a"),
        "plot": ("plot", stored / "bank.h5", "-o", "bank.svg"),
        "report": ("report", stored / "bank.h5", "-o", "bank.html"),
        "error": ("run", "missing.toml"),
    }
    return Release("0.1.0", folder, stored, studies, queries, {"solver.cells": 5000})


def _second():
    """Commit 1d79492."""
    first, folder = _first(), DATA / "release_0_2"
    cases = folder / "cases"
    tube = (cases / "r134a_tape.toml", "--set", "tube.length=4 m", *_COARSE)
    chiller = (cases / "dx_chiller.toml", *_COARSE)
    studies = {
        "run_band": ("run", *tube),
        "run_rated": ("run", *chiller),
        "run_coil": ("run", cases / "residential_coil.toml", *_COARSE),
        "run_bank": ("run", cases / "air_bank.toml", *_COARSE),
        "point": ("point", cases / "r134a_tape.toml", "--vary", "inlet.quality=0.2,0.6"),
        "sweep_band": ("sweep", *chiller, "--vary", "tape.twist_ratio=4,9", "--band", "--workers", "1"),
        "sweep_profiles": ("sweep", *tube, "--vary", "tape.twist_ratio=4,9", "--profiles", "--workers", "1"),
        "comparison": ("compare", *tube, "--workers", "1"),
        "size": ("size", *tube, "--outlet-quality", "0.5"),
        "optimization": ("optimize", *tube, "--vary", "tape.twist_ratio=4:9", "--extrapolate"),
        "bank": ("bank", cases / "waste_heat_bank.toml", "--inner-htc", "2300", "--measured-k", "32"),
        "validation_dryout": ("validate", folder / "dryout.csv"),
        **{name: first.studies[name] for name in ("validation", "validation_runs", "calibration")},
    }
    queries = first.queries | {"examples": ("example", "--list")}
    return Release("0.2.0", folder, folder / "results", studies, queries, {})


def _third():
    """Commit 66a2003."""
    second, folder = _second(), DATA / "release_0_3"
    cases = folder / "cases"
    chiller, shell = ((cases / f"{name}.toml", *_COARSE) for name in ("dx_chiller", "shell_chiller"))
    studies = {
        "run_rated": ("run", *chiller),
        "run_shell": ("run", *shell),
        "run_coil": ("run", cases / "residential_coil.toml", *_COARSE),
        "run_heat_pump": ("run", cases / "heat_pump_coil.toml", *_COARSE),
        "run_band": ("run", cases / "r134a_tape.toml", "--set", "tube.length=4 m", *_COARSE),
        "sweep_band": ("sweep", *shell, "--vary", "tape.twist_ratio=4,9", "--band", "--workers", "1"),
        "sweep_rated": ("sweep", *chiller, "--vary", "tape.twist_ratio=4,9", "--workers", "1"),
        "comparison": ("compare", *chiller, "--workers", "1"),
        "size": ("size", *shell, "--duty", "120 kW"),
        "optimization": ("optimize", *chiller, "--vary", "tape.twist_ratio=4:9", "--extrapolate"),
        **{name: second.studies[name] for name in ("point", "bank", "validation", "calibration")},
    }
    return Release("0.3.0", folder, folder / "results", studies, second.queries, {})


RELEASES = {release.version: release for release in (_first(), _second(), _third())}
CASES = RELEASES["0.1.0"].folder / "cases"


def of_each_release(names_of):
    """Pairs of a version and one of its names, to parametrize a test."""
    return [(version, name) for version, release in RELEASES.items() for name in names_of(release)]


def arguments_of(function):
    parameters = inspect.signature(function).parameters.values()
    named = [each for each in parameters if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD)]
    return {
        "positional": [each.name for each in named if each.kind != each.KEYWORD_ONLY],
        "keywords": [each.name for each in named if each.kind != each.POSITIONAL_ONLY],
        "required": [each.name for each in named if each.default is each.empty],
    }


def flags_in(help_text):
    listed = re.findall(r"^  (-\S+(?: -\S+)?)", help_text, re.MULTILINE)
    return sorted(flag for line in listed for flag in re.findall(r"--?[\w-]+", line))


def key_paths(document, path=""):
    """Every key of a JSON document, as in `tubes.tape.duty` or `pairs[].covered`."""
    if isinstance(document, list):
        return {each for item in document for each in key_paths(item, f"{path}[]")}
    if not isinstance(document, dict):
        return set()
    paths = {f"{path}.{key}".lstrip("."): value for key, value in document.items()}
    return set(paths).union(*(key_paths(value, each) for each, value in paths.items()))


def layout_of(result):
    """Each variable with its dimensions and unit, and each attribute."""
    variables = result.variables.items()
    return {
        *(f"{name}({', '.join(values.dims)}) [{values.attrs.get('units', '')}]" for name, values in variables),
        *(f"attribute {name}" for name in result.attrs),
    }


def totals_of(path, overrides=None):
    """The numbers of a run that do not vary along the tube, without those that say how far it is in range."""
    result = evapsim.simulate(evapsim.load_case(path, overrides))
    return {
        total: values.values.tolist()
        for total, values in result.items()
        if values.dims in ((), ("tube",), ("band",)) and not re.search("in_range|coverage", total)
    }
