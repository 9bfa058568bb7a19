"""What the papers on finned banks state, beside what evapsim gives. Run it to print the tables."""

import csv
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np

from evapsim.arrays import Array
from evapsim.correlations.bank import Bank, GasSide, gas_side, wall_resistance
from evapsim.correlations.registry import find
from evapsim.properties import load_medium

Row: TypeAlias = dict[str, str]

DATA = Path(__file__).parent / "data"
REYNOLDS = np.geomspace(4000, 30_000, 9)[:, None]
SPEEDS = np.linspace(3, 10, 15)
# The papers print none of these.
AIR_TEMPERATURE = 473.15
STEEL_CONDUCTIVITY = 45.0
ROWS = 10
FLUE_GAS = {"N2": 0.74, "CO2": 0.13, "H2O": 0.08, "O2": 0.05}
# The fouling study's boiler standard, at 4 m/s.
STANDARD_RESISTANCE = 0.031

_SYMBOLS = {"nusselt": "Nu", "euler": "Eu", "j_over_f": "j/f"}


def markdown() -> str:
    """Every comparison, in sections with third-level headings."""
    introduction = (
        "The papers show their measurements only as figures, so these tables compare with their statements and fits, "
        "not point by point. **miss** marks a value outside the statement; where a paper gives one figure or only "
        "words, the allowance is ours and stands in `validation/data/bank_*.csv`. The sources are in "
        "docs/references.md: Pei, Ma and Liu; Ma, Yuan, Liu and Hu; and the hot tests in Jinan."
    )
    return "\n\n".join([introduction, _model_ratios(), _pitch_trends(), _against_bare(), _ash(), _clean_k()]) + "\n"


def summary() -> str:
    """For the manual: each model's mean over the twelve banks, beside what the paper says of it."""
    cells: dict[str, list[str]] = {}
    for row in _read("model_ratios"):
        cells.setdefault(row["model"], []).extend([row["printed"], _judged(_over_twelve_banks(row)[0].mean(), row)])
    header = ["Model", "Nu, paper", "Nu, ours", "Eu, paper", "Eu, ours"]
    return _table(header, [[f"`{model}`", *each] for model, each in cells.items()])


def _over_twelve_banks(statement: Row) -> tuple[Array, GasSide]:
    """The statement's model over `ma`, and that model's own answer."""
    twelve = _banks([str(number) for number in range(1, 13)])
    side, measured = _in_air(statement["model"], twelve), _in_air("ma", twelve)
    return getattr(side, statement["quantity"]) / getattr(measured, statement["quantity"]), side


def _model_ratios() -> str:
    lines = []
    for row in _read("model_ratios"):
        ratios, side = _over_twelve_banks(row)
        mean, spread = _judged(ratios.mean(), row), f"{ratios.min():.2f} to {ratios.max():.2f}"
        shares = [f"{100 * np.mean(mask):.0f} %" for mask in (_agrees(ratios, row), side.in_range)]
        lines.append([_SYMBOLS[row["quantity"]], f"`{row['model']}`", row["printed"], mean, spread, *shares])
    return _section(
        "Bank models over twelve serrated banks",
        "Pei, Ma and Liu divide each model by their measurements. We divide by `ma`, the fit to those measurements "
        f"(within 4 % for Nu and 10 % for Eu), at {len(REYNOLDS)} Reynolds numbers spaced geometrically from 4000 to "
        f"30000, in air at {AIR_TEMPERATURE - 273.15:.0f} °C with the fins as hot as the gas. Nu is compared as it "
        "stands, although `weierman` and `escoa` apply it to an area 15 % larger.",
        ["", "Model", "Paper", "Our mean", "Our spread", "Points within the statement", "Points in the model's range"],
        lines,
    )


def _pitch_trends() -> str:
    names = ["ma", "escoa", "weierman"]
    lines = []
    for row in _read("pitch_trends"):
        cells = [row["change"], _SYMBOLS[row["quantity"]], row["printed"]]
        for name in names:
            before, after = (
                getattr(_in_air(name, _banks(row[key].split())), row["quantity"]) for key in ("from_banks", "to_banks")
            )
            ratio = np.mean(after / before)
            cells.append(_judged(ratio, row, f"{100 * (ratio - 1):+.1f} %".replace("-", "−")))
        lines.append(cells)
    return _section(
        "Trends with tube and fin pitch",
        "The mean change at equal Reynolds number. `ma` is the authors' own fit, so where it misses, their formula "
        "and their words disagree.",
        ["Change", "", "Paper", *(f"`{name}`" for name in names)],
        lines,
    )


def _against_bare() -> str:
    def value(side: GasSide, quantity: str) -> Array:
        return 1 / side.resistance if quantity == "conductance" else getattr(side, quantity)

    bank = _banks(["8"])
    bare = _in_air("zukauskas", bank.without_fins)
    lines = []
    for row in _read("against_bare"):
        cells = [row["label"], row["printed"]]
        for name in ("ma", "escoa"):
            ratios = value(_in_air(name, bank), row["quantity"]) / value(bare, row["quantity"])
            spread = f" ({ratios.min():.2f} to {ratios.max():.2f})" if ratios.size > 1 else ""
            cells.append(_judged(ratios.mean(), row, f"{ratios.mean():.2f}{spread}"))
        lines.append(cells)
    return _section(
        "Finned against bare tubes",
        "Bank 5 of Ma, Yuan, Liu and Hu (104 × 105 mm) over `zukauskas` at equal Reynolds number: the mean and the "
        f"spread from 4000 to 30000. The fins' conductivity is not printed; we take {STEEL_CONDUCTIVITY:.0f} W/(m K). "
        "The bank's ST/do of 2.73 is beyond Žukauskas's chart, whose line for 2.5 is used. "
        "`escoa` counts the cut edges of the segments, which the paper does not.",
        ["Finned over bare", "Paper", "`ma`", "`escoa`"],
        lines,
    )


def _ash() -> str:
    def resistance(law: str) -> Array:
        return find("ash_fouling", law).function(SPEEDS).resistance

    def effectiveness(law: str) -> Array:
        return np.minimum(find("ash_fouling", f"{law}_effectiveness").function(SPEEDS).effectiveness, 1)

    def largest_ratio(ratios: Array) -> float:
        return np.maximum(ratios, 1 / ratios).max()

    general, banks = resistance("general"), ("dense", "open")
    open_over_dense = resistance("open") / resistance("dense")
    closure = [effectiveness(name) * (1 + resistance(name) * _measured_k(name, SPEEDS)) for name in banks]
    values = {
        "largest_resistance": max(resistance(name).max() for name in banks),
        "standard_over_general": STANDARD_RESISTANCE / np.interp(4, SPEEDS, general),
        "resistance_trend": general[-1] / general[0],
        "effectiveness_trend": effectiveness("general")[-1] / effectiveness("general")[0],
        "slow_open_over_dense": open_over_dense[0],
        "fast_open_over_dense": open_over_dense[-1],
        "pitch_effect": largest_ratio(open_over_dense),
        "pitch_effect_on_k": largest_ratio(effectiveness("open") / effectiveness("dense")),
        "fit_mismatch": largest_ratio(np.array(closure)),
    }
    return _section(
        "Ash fouling",
        "The study's statements beside its own fits, from 3 to 10 m/s.",
        ["Statement", "The fits give"],
        [
            [row["statement"], _judged(values[row["measure"]], row, f"{values[row['measure']]:.3g}")]
            for row in _read("fouling")
        ],
    )


def _clean_k() -> str:
    gas, speeds = load_medium(FLUE_GAS, 101325), np.array([3.0, 6.0, 10.0])
    lines = []
    for name in ("dense", "open"):
        bank = _banks([name])
        mass_flow = speeds * gas.density(np.array(AIR_TEMPERATURE)) * bank.narrowest_flow_area
        side = gas_side(find("bank", "briggs_robinson"), bank, gas, mass_flow, AIR_TEMPERATURE, AIR_TEMPERATURE)
        wall = wall_resistance(bank.inner_diameter, (bank.outer_diameter - bank.inner_diameter) / 2, STEEL_CONDUCTIVITY)
        ours = 1 / (side.outer_area * (side.resistance + wall))
        for speed, theirs, k in zip(speeds, _measured_k(name, speeds), ours, strict=True):
            ratio = _judged(k / theirs, {"low": "0.8", "high": "1.2"})
            lines.append([name, f"{speed:.0f}", f"{theirs:.1f}", f"{k:.1f}", ratio])
    composition = ", ".join(f"{100 * share:.0f} % {component}" for component, share in FLUE_GAS.items())
    return _section(
        "Clean K of the two solid-finned banks",
        "The study's fits to its measurements, beside `briggs_robinson` with the wall; a miss is beyond 20 %. "
        "The model is out of range: these fins are three times as thick and as far apart as those its Eu was fitted "
        f"on. The study prints no gas state, row count or steel, so we take {AIR_TEMPERATURE - 273.15:.0f} °C, "
        f"{composition} and {STEEL_CONDUCTIVITY:.0f} W/(m K). Like the study we leave out the water's film, although "
        "at its 0.09 m/s that film is not negligible and lowers the measured K.",
        ["Bank", "Gas speed, m/s", "Paper, W/(m² K)", "Ours, W/(m² K)", "Ratio"],
        lines,
    )


def _measured_k(bank: str, speeds: Array) -> Array:
    return find("supporting", f"{bank}_clean_k").function(speeds)


def _banks(names: Sequence[str]) -> Bank:
    """The tested banks of these names as one batch, each a row of one tube one metre long."""
    by_name = {row["bank"]: row for row in _read("geometries")}
    rows = [by_name[name] for name in names]

    def column(key: str, scale: float = 1.0) -> Array:
        return scale * np.array([float(row[key] or 0) for row in rows])

    metres = partial(column, scale=1e-3)
    return Bank(
        rows=ROWS,
        tubes_per_row=np.array(1.0),
        length=np.array(1.0),
        fin_type="serrated" if rows[0]["fin_type"] == "serrated" else "solid",
        inner_diameter=metres("outer_diameter_mm") - 2 * metres("wall_thickness_mm"),
        outer_diameter=metres("outer_diameter_mm"),
        transverse_pitch=metres("transverse_pitch_mm"),
        longitudinal_pitch=metres("longitudinal_pitch_mm"),
        fin_height=metres("fin_height_mm"),
        fin_thickness=metres("fin_thickness_mm"),
        fin_pitch=1 / column("fins_per_m"),
        fin_conductivity=np.array(STEEL_CONDUCTIVITY),
        segment_height=metres("segment_height_mm"),
        segment_width=metres("segment_width_mm"),
    )


def _in_air(model: str, bank: Bank) -> GasSide:
    """Over Reynolds numbers and banks."""
    air = load_medium("air", 101325)
    mass_flow = REYNOLDS * air.viscosity(np.array(AIR_TEMPERATURE)) / bank.outer_diameter * bank.narrowest_flow_area
    return gas_side(find("bank", model), bank, air, mass_flow, AIR_TEMPERATURE, AIR_TEMPERATURE)


def _read(name: str) -> list[Row]:
    lines = (DATA / f"bank_{name}.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def _agrees(values: Array | float, statement: Row) -> Array:
    return np.logical_and(values >= float(statement["low"] or "-inf"), values <= float(statement["high"] or "inf"))


def _judged(value: float, statement: Row, text: str = "") -> str:
    return (text or f"{value:.2f}") + ("" if _agrees(value, statement) else " **miss**")


def _table(header: list[str], lines: Iterable[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(cells)} |" for cells in [header, ["---"] * len(header), *lines])


def _section(title: str, text: str, header: list[str], lines: Iterable[list[str]]) -> str:
    return f"### {title}\n\n{text}\n\n{_table(header, lines)}"


if __name__ == "__main__":
    print(markdown(), end="")
