"""The formulas against a separate scalar calculation of them at six states (computed, not measured)."""

import csv
from pathlib import Path

import pytest
from states import flow_at

from evapsim.correlations.dry_wall.dryout import wojtan as dryout
from evapsim.correlations.dry_wall.mist import wojtan as mist
from evapsim.correlations.registry import find

with (Path(__file__).parents[1] / "data" / "reference_values.csv").open() as file:
    ROWS = list(csv.DictReader(file))
RESULT_COLUMNS = list(ROWS[0])[8:]


def computed(column, flow):
    plain = find("plain_heat_transfer", "liu_winterton").function
    if column in ("x_di", "x_de"):
        return dryout(flow)[column == "x_de"]
    if column == "h_mist_tape":
        return mist(flow)
    if column in ("h_liu_winterton", "h_chen"):
        return find("plain_heat_transfer", column[2:]).function(flow)
    if column.startswith("ratio_h_"):
        return find("tape_heat_transfer", column.removeprefix("ratio_h_")).function(flow) / plain(flow)
    if column.startswith("multiplier_"):
        return find("tape_friction", column.removeprefix("multiplier_")).function(flow)
    return find("tape_heat_transfer", column[2:]).function(flow)


@pytest.mark.parametrize("column", RESULT_COLUMNS)
def test_agrees_with_the_reference_within_half_a_percent(column):
    for row in ROWS:
        number = {name: float(value) for name, value in row.items() if name != "fluid"}
        flow = flow_at(
            row["fluid"],
            number["Tsat_K"],
            number["x"],
            number["q_W_m2"],
            number["d_m"],
            number["G_kg_m2s"],
            twist_ratio=number["y"],
            tape_thickness=number["t_m"],
        )
        assert computed(column, flow) == pytest.approx(number[column], rel=0.005), row
