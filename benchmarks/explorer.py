"""Time the explorer in Chromium, from an event to the frame that shows its answer. Prints a table.

Run it on an idle machine: python benchmarks/explorer.py [EXAMPLE ...]
"""

import statistics
import sys
import timeit
from pathlib import Path

import evapsim

sys.path.insert(0, str(Path(__file__).parents[1] / "tests" / "explorer"))
from exploring import chromium, explorer, field, open_example, reach, settle

EXAMPLES = ("starter", "dx_chiller", "residential_coil", "shell_chiller")
TWIST_RATIOS = (3.1, 4.1, 5.1, 6.1, 7.1)

# Sets a control and fires its event. A timer that is set in an animation frame runs once that frame is painted.
SECONDS_UNTIL_DRAWN = """(control, [value, event, stage]) => new Promise((resolve) => {
  const start = performance.now();
  const watcher = new MutationObserver(() => {
    if (document.body.dataset.stage !== stage) return;
    watcher.disconnect();
    requestAnimationFrame(() => setTimeout(() => resolve((performance.now() - start) / 1000)));
  });
  watcher.observe(document.body, { attributeFilter: ["data-stage"] });
  control.value = value;
  control.dispatchEvent(new Event(event, { bubbles: true }));
})"""


def step_seconds(page) -> list[float]:
    slider = page.get_by_label("The first slider", exact=True)
    steps = range(int(slider.get_attribute("max")) + 1)
    return [slider.evaluate(SECONDS_UNTIL_DRAWN, [step, "input", "step"]) for step in steps]


def first_answer_seconds(page, twist_ratio: float) -> float:
    """Each edit but the first comes while the sweeps of the one before are being solved, as it would in use."""
    seconds = field(page, "tape.twist_ratio").evaluate(SECONDS_UNTIL_DRAWN, [twist_ratio, "change", "look"])
    reach(page, "judged")
    return seconds


def simulate_seconds(name: str, twist_ratio: float) -> float:
    case = evapsim.load_case(evapsim.example(name), {"tape.twist_ratio": twist_ratio})
    return timeit.timeit(lambda: evapsim.simulate(case), number=1)


def main(names: list[str]) -> None:
    # Before the browser and the server compete for the cores. The median leaves out a first run's imports.
    full = {name: statistics.median(simulate_seconds(name, each) for each in TWIST_RATIOS) for name in names}
    print("| Example | Slider's step, median | Slowest | First answer | `simulate` | Ratio |\n" + "|---" * 6 + "|")
    with explorer() as (_, address), chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 900})
        page.goto(address)
        for name in names:
            open_example(page, name)
            settle(page)
            steps = step_seconds(page)
            first = statistics.median(first_answer_seconds(page, each) for each in TWIST_RATIOS)
            print(
                f"| `{name}` | {1e3 * statistics.median(steps):.0f} ms | {1e3 * max(steps):.0f} ms "
                f"| {first:.2f} s | {full[name]:.2f} s | {first / full[name]:.2f} |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:] or list(EXAMPLES))
