"""Record the release that is on the path, once, in its folder of tests/data. Stored results are only added."""

import inspect
import json
import math
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from promises import RELEASES, arguments_of, flags_in, key_paths, layout_of, totals_of

import evapsim

RELEASE = RELEASES[evapsim.__version__]


def printed(folder, *arguments):
    command = [sys.executable, "-m", "evapsim", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True).stdout


def write(name, document):
    (RELEASE.folder / f"{name}.json").write_text(json.dumps(document, indent=1) + "\n", encoding="utf-8")


def record_interface(folder):
    public = {name: getattr(evapsim, name) for name in evapsim.__all__}
    callables = {name: each for name, each in public.items() if inspect.isfunction(each) or name == "Fitted"}
    commands = re.findall(r"^  (\w+)", printed(folder, "--help").partition("Commands:")[2], re.MULTILINE)
    interface = {
        "names": evapsim.__all__,
        "arguments": {name: arguments_of(each) for name, each in callables.items()},
        "case_keys": evapsim.Case.dotted_keys(),
        "flags": {name: flags_in(printed(folder, name, "--help")) for name in commands},
    }
    write("interface", interface)


def record_results(folder):
    keys, layouts = {}, {}
    for name, arguments in RELEASE.studies.items():
        keys[name] = sorted(key_paths(json.loads(printed(folder, *arguments, "--json", "-o", f"{name}.h5"))))
        if not (RELEASE.stored / f"{name}.h5").exists():
            shutil.copy(folder / f"{name}.h5", RELEASE.stored)
    for path in sorted(RELEASE.stored.glob("*.h5")):
        layouts[path.stem] = sorted(layout_of(evapsim.load_result(path)))
    for name, arguments in RELEASE.queries.items():
        keys[name] = sorted(key_paths(json.loads(printed(folder, *arguments, "--json"))))
    write("json_keys", keys)
    write("layouts", layouts)


def record_totals():
    def rounded(value):
        if isinstance(value, list):
            return [rounded(each) for each in value]
        return float(f"{value:.8g}") if math.isfinite(value) else None

    totals = {name: totals_of(path, RELEASE.settings) for name, path in RELEASE.cases.items()}
    write("totals", {name: {key: rounded(value) for key, value in each.items()} for name, each in totals.items()})


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        record_interface(Path(scratch))
        record_results(Path(scratch))
    record_totals()
