import pytest

import evapsim
from evapsim.studies.run import first_look


@pytest.mark.parametrize("name", ["r134a_tape", "water_chiller"])
def test_a_first_look_has_the_totals_of_a_run_and_judges_nothing(name):
    case = evapsim.load_case(evapsim.example(name), {"solver.cells": 10})
    first, full = first_look(case), evapsim.simulate(case)
    for total in ("duty", "pressure_drop", "mean_htc"):
        assert first[total].values == pytest.approx(full[total].values, rel=1e-6)
    assert first.attrs.keys().isdisjoint(["verdict", "outcome", "winner"])
    assert "band" not in first.dims
