"""The files that the validation pages are made from, and their tables."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path

from evapsim.files import replacing

DATA = Path(__file__).parent / "data"


def read_rows(path: Path) -> list[dict[str, str]]:
    lines = path.read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def store_rows(path: Path, remark: str, rows: Iterable[Sequence[str]]) -> None:
    with replacing(path) as scratch, scratch.open("w", newline="", encoding="utf-8") as file:
        file.write(f"# Written by validation/regenerate.py --refresh. {remark}\n")
        csv.writer(file, lineterminator="\n").writerows(rows)


def table(header: Sequence[str], lines: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [header, ["---"] * len(header), *lines])


def number(value: float, decimals: int = 1, signed: bool = False) -> str:
    return f"{value:{'+' * signed}z.{decimals}f}".replace("-", "−")
