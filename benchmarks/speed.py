"""Measure evapsim's speed as ratios within one run. Prints a table, for docs/performance.md.

Run it on an idle machine: python benchmarks/speed.py
"""

import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil
import scalar_script

import evapsim

CASES = Path(__file__).parents[1] / "cases"
# With the models that the scalar script has.
SWEEP_CASE = Path(__file__).parents[1] / "tests" / "data" / "release" / "cases" / "twist_and_flux_sweep.toml"
DEEP_COIL = Path(__file__).parents[1] / "tests" / "data" / "hard" / "forty_rows.toml"
DESIGNS = 15_000


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def grid(twists: int = 100, fluxes: int = 150, first: str = "tape.twist_ratio", span=(3, 14)) -> dict:
    return {first: np.linspace(*span, twists), "inlet.mass_flux": np.linspace(75, 200, fluxes)}


def per_design(case, axes: dict, workers: int | None = None, repeats: int = 3) -> float:
    evapsim.simulate(case)  # fills the property cache

    def run() -> None:
        assert not evapsim.sweep(case, axes, workers=workers)["status"].any()

    return seconds(run, repeats) / np.prod([len(values) for values in axes.values()])


def script_per_design(properties: Callable, count: int) -> float:
    designs = [
        scalar_script.Design(*pair)
        for pair in zip(np.linspace(3, 14, count).tolist(), np.linspace(75, 200, count).tolist(), strict=True)
    ]
    return (
        seconds(lambda: [scalar_script.march(each, taped, properties) for each in designs for taped in (True, False)])
        / count
    )


def command(*arguments: object) -> list[str]:
    return [sys.executable, *map(str, arguments)]


def peak_memory(arguments: list[str]) -> float:
    """Of the command and its workers together, in bytes."""
    process, peak = psutil.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL), 0
    while process.poll() is None:
        try:
            peak = max(peak, sum(each.memory_info().rss for each in (process, *process.children(recursive=True))))
        except psutil.NoSuchProcess:
            continue
        time.sleep(0.02)
    assert process.returncode == 0
    return peak


def row(what: str, target: str, measured: str) -> None:
    print(f"| {what} | {target} | {measured} |", flush=True)


def sweeps() -> None:
    script = script_per_design(scalar_script.by_abstract_state, 40)
    props_si = script_per_design(scalar_script.by_props_si, 2)
    swept = per_design(SWEEP_CASE, grid())
    times = f"{swept * 1e3:.3f} against {script * 1e3:.0f} ms a design"
    row(f"{DESIGNS:,} designs, against the scalar script", "40 times faster", f"{script / swept:.0f} times ({times})")
    row("The same, against a PropsSI script", "", f"{props_si / swept:,.0f} times")
    row("The same, on one core", "", f"{script / per_design(SWEEP_CASE, grid(), workers=1):.0f} times")
    unshared = grid(first="heating.heat_flux", span=(5e3, 8e3))
    row("One core, and no plain tube shared", "", f"{script / per_design(SWEEP_CASE, unshared, workers=1):.0f} times")
    larger = per_design(SWEEP_CASE, grid(100, 1500), repeats=1)
    row("Ten times the designs", "at most 11 times as long", f"{10 * larger / swept:.1f} times")
    blend = per_design(evapsim.load_case(SWEEP_CASE, {"fluid": "R407C"}), grid())
    row("A blend (R407C) against a pure fluid", "at most twice as long", f"{blend / swept:.2f} times")
    chiller = evapsim.load_case(SWEEP_CASE.with_name("water_chiller.toml"), {"tube.length": 4})
    row(
        "Counterflow water against a given flux",
        "at most 15 times as long",
        f"{per_design(chiller, grid()) / swept:.1f} times",
    )


def hard_designs() -> None:
    def coil(rows: int, repeats: int) -> float:
        case = evapsim.load_case(DEEP_COIL, {"heating.coil.rows": rows})
        return seconds(lambda: evapsim.simulate(case), repeats)

    shallow = coil(4, 3)
    row("A coil of 40 rows against 4", "at most 15 times as long", f"{coil(40, 1) / shallow:.1f} times")
    chiller = evapsim.load_case(CASES / "dx_chiller.toml", {"outlet.saturation_temperature": None, "outlet.duty": 2e3})

    def sweep(duties: np.ndarray) -> float:
        return seconds(lambda: evapsim.sweep(chiller, {"outlet.duty": duties}, workers=1))

    solvable = sweep(np.linspace(1e3, 2.4e3, 200))
    # No suction gives this tube more than 5.4 kW.
    for least, most in ((8, 20), (5.5, 8)):
        mixed = sweep(np.append(np.linspace(1e3, 2.4e3, 150), np.linspace(1e3 * least, 1e3 * most, 50)))
        what = f"A sweep of which a quarter asks an impossible {least} to {most} kW"
        row(what, "at most twice as long", f"{mixed / solvable:.1f} times")


def commands(folder: Path) -> None:
    def run(*arguments: object) -> Callable[[], object]:
        return lambda: subprocess.run(command(*arguments), check=True, capture_output=True)

    warm = seconds(run("-m", "evapsim", "run", CASES / "r134a_tape.toml", "-o", folder / "run.h5"), 3)
    coolprop = seconds(run("-c", "import CoolProp"), 3)
    row(
        "A warm `evapsim run` against `import CoolProp`",
        "below 1",
        f"{warm / coolprop:.2f} ({warm:.2f} against {coolprop:.2f} s)",
    )
    axes = ["--vary", "tape.twist_ratio=3:14:400", "--vary", "inlet.mass_flux=75:200:500"]
    peak = peak_memory(command("-m", "evapsim", "sweep", CASES / SWEEP_CASE.name, *axes, "-o", folder / "sweep.h5"))
    row("Memory for 200,000 designs, all processes", "under 1 GB", f"{peak / 1e9:.2f} GB")


if __name__ == "__main__":
    print("| | Target | Measured |\n|---|---|---|")
    sweeps()
    hard_designs()
    with tempfile.TemporaryDirectory() as scratch:
        commands(Path(scratch))
