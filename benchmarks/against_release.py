"""Time this checkout against release 0.3.0, warm and in process. Prints a table.

Run it in a clone, on an idle machine: python benchmarks/against_release.py [WORD ...]
With words, only the rows that contain one are measured. Each version gets a process of its own, and the two take
turns, so that the machine's drift falls on both. The last row, of random ratings, takes as long as all the others.
"""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import numpy as np

ROOT = Path(__file__).parents[1]
RELEASE = "66a2003"
CASES = ROOT / "cases"
RATINGS = 500
COMPARED = ("duty", "pressure_drop", "mass_flow", "mean_htc")


class Task(NamedTuple):
    study: str
    case: str
    target: float
    """How many times faster it should be."""
    turns: int
    """The quickest counts. A task of one turn relies on those before it to fill the caches and start the workers."""
    changes: dict | None = None
    options: dict | None = None


def axes(**spans: tuple[float, float, int]) -> dict:
    return {"axes": {key.replace("__", "."): np.linspace(*span) for key, span in spans.items()}}


TWISTS = axes(tape__twist_ratio=(3, 14, 100), inlet__mass_flux=(75, 200, 150))
RATINGS_OF_A_TUBE = axes(tape__twist_ratio=(3, 14, 20), tube__length=(5, 7, 25))
RUNS = ("dx_chiller", "part_load", "residential_coil", "cold_store_coil", "heat_pump_coil", "refrigerator")
RUNS += ("water_chiller", "water_chiller_suction", "air_bank_suction", "pump_fed_ammonia", "r134a_tape")
TASKS = {
    "`simulate` shell_chiller": Task("simulate", "shell_chiller", 2, 6),
    **{f"`simulate` {name}": Task("simulate", name, 1, 6) for name in RUNS},
    "`sweep` of 15,000 under a given flux": Task("sweep", "twist_and_flux_sweep", 1, 5, options=TWISTS),
    # This one now also solves every tape with the plain tube's compressor.
    "`sweep` of 500 ratings with the band": Task(
        "sweep", "dx_chiller", 0.33, 2, options=RATINGS_OF_A_TUBE | {"band": True}
    ),
}
RANDOM = f"Of {RATINGS} random ratings, those that converge"


def measured(task: Task) -> dict:
    import evapsim

    case, study = evapsim.load_case(CASES / f"{task.case}.toml", task.changes), getattr(evapsim, task.study)
    start = time.perf_counter()
    result = study(case, **task.options or {})
    seconds = time.perf_counter() - start
    totals = np.concatenate([result[name].values.ravel() for name in COMPARED]).tolist()
    return {"seconds": seconds, "totals": totals, "objective": float(result.get("objective", np.nan))}


def converged_ratings() -> int:
    sys.path.append(str(ROOT / "tests"))
    from random_ratings import random_rating

    import evapsim

    # A sweep of one design spares the band and the wording.
    results = (evapsim.sweep(random_rating(seed), {"tube.roughness": [0]}, workers=1) for seed in range(RATINGS))
    return sum(not result["status"].any() for result in results)


def serve() -> None:
    """Answer each line, the name of a row, with a line of JSON."""
    import scipy.stats  # noqa: F401 (so that optimize is not timed importing it)

    for line in sys.stdin:
        name = line.strip()
        print(json.dumps(converged_ratings() if name == RANDOM else measured(TASKS[name])), flush=True)


def ask(process: subprocess.Popen, name: str) -> Callable[[], dict]:
    """Start a task; the result waits for its answer."""
    print(name, file=process.stdin, flush=True)
    return lambda: json.loads(process.stdout.readline())


def row(name: str, task: Task, processes: list[subprocess.Popen]) -> str:
    turns = [[ask(process, name)() for process in processes] for _ in range(task.turns)]
    then, now = (min(answers, key=lambda answer: answer["seconds"]) for answers in zip(*turns, strict=True))
    before, after = np.array(then["totals"]), np.array(now["totals"])
    if (np.isnan(before) != np.isnan(after)).any():
        agreement = "other designs fail"
    elif np.isnan(before).all():
        agreement = "both refuse"
    else:
        agreement = f"{100 * np.nanmax(np.abs(after / before - 1)):.3f} %"
    if task.study == "optimize":
        agreement += f"; optimum {now['objective']:.5f} against {then['objective']:.5f}"
    times = f"{then['seconds']:.2f} s | {now['seconds']:.2f} s | {then['seconds'] / now['seconds']:.1f}"
    return f"| {name} | {times} | {task.target:g} | {agreement} |"


def main(words: list[str]) -> None:
    names = [name for name in (*TASKS, RANDOM) if not words or any(word in name for word in words)]
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as stack:
        archive = subprocess.run(["git", "-C", ROOT, "archive", RELEASE, "evapsim"], capture_output=True, check=True)
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(scratch, filter="data")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        processes = [
            stack.enter_context(
                subprocess.Popen([sys.executable, __file__, "serve"], env=os.environ | {"PYTHONPATH": code}, **pipes)
            )
            for code in (scratch, str(ROOT))
        ]
        print("| | 0.3.0 | Now | Times faster | Target | Largest change in a total |\n|---|---|---|---|---|---|")
        for name in names:
            if name in TASKS:
                print(row(name, TASKS[name], processes), flush=True)
            else:
                waiting = [ask(process, name) for process in processes]
                then, now = (answer() for answer in waiting)
                print(f"| {name} | {then} | {now} | | no fewer | |", flush=True)


if __name__ == "__main__":
    serve() if sys.argv[1:] == ["serve"] else main(sys.argv[1:])
