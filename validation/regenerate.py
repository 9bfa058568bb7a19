"""Regenerate the tables and figures of docs/validation-*.md. It needs the `ht` library, one of the test tools."""

import argparse
import re
import sys
from functools import partial
from pathlib import Path

import bank_findings
import bennett_runs
import coil_scores
import dryout_scores
import plain_scores
import tape_findings
import tape_rigs

from evapsim import InputError
from evapsim.files import replacing
from evapsim.output.plots import save_plot

DOCS = Path(__file__).parents[1] / "docs"
PAGES = [DOCS / f"validation-{part}.md" for part in ("plain", "tapes", "coils", "banks")]
FIGURES = DOCS / "figures"
PARTS = {
    "heat_transfer": plain_scores.heat_transfer_table,
    "friction": plain_scores.friction_table,
    "dryout_scores": dryout_scores.scores_table,
    "dryout": bennett_runs.dryout_summary,
    "wall": bennett_runs.wall_table,
    "rigs": tape_rigs.summary,
    "tape_findings": tape_findings.summary,
    "coil_runs": coil_scores.cetiat_table,
    "coil_peer": coil_scores.peer_table,
    "bank_models": bank_findings.summary,
}
GENERATED = re.compile(r"(?s)(<!-- generated: (\w+) -->).*?(<!-- end -->)")
_FULL_TABLES = {
    "Boiling in a plain tube, %": partial(plain_scores.heat_transfer_table, full=True),
    "Friction in a plain tube, %": partial(plain_scores.friction_table, full=True),
    "Bennett's runs: error in the place of dryout, m": bennett_runs.dryout_table,
    "Bennett's runs: error (and bias) of the wall, K": partial(bennett_runs.wall_table, full=True),
    "Tapes: h over each rig's own fit": partial(tape_rigs.rigs_table, "tape_heat_transfer"),
    "Tapes: friction over each rig's own fit": partial(tape_rigs.rigs_table, "tape_friction"),
    "Tapes: findings, by heat-transfer model": partial(tape_findings.findings_table, "tape_heat_transfer"),
    "Tapes: findings, by friction model": partial(tape_findings.findings_table, "tape_friction"),
    "Finned banks": bank_findings.markdown,
}


def current(page: Path) -> str:
    """The page with every generated part made anew."""
    return GENERATED.sub(
        lambda marks: f"{marks[1]}\n\n{PARTS[marks[2]]().strip()}\n\n{marks[3]}", page.read_text(encoding="utf-8")
    )


def full_tables() -> str:
    """Every model, run and statement, where the pages give a summary."""
    return "\n\n".join(f"## {title}\n\n{make().strip()}" for title, make in _FULL_TABLES.items())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--refresh",
        type=Path,
        metavar="FOLDER",
        help="also rescore the five sets that data/README.md names as not shipped, which are in this folder",
    )
    parser.add_argument("--full", action="store_true", help="print the unabridged tables, and leave the pages alone")
    options = parser.parse_args()
    if folder := options.refresh:
        plain_scores.refresh_stored(folder)
        dryout_scores.refresh_stored(folder)
        coil_scores.refresh_stored(folder)
    if options.full:
        print(full_tables())
        return
    for page in PAGES:
        text = current(page)
        with replacing(page) as scratch:
            scratch.write_text(text, encoding="utf-8", newline="\n")
    save_plot(plain_scores.validated(plain_scores.KATTAN), FIGURES / "validation_kattan.png")
    save_plot(bennett_runs.validated(), FIGURES / "validation_bennett.png")
    print(f"Wrote the validation pages in {DOCS}, and their figures.")


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(f"Error: {error}")
