"""The march's own error. tests/release holds the totals against an independent march of 5000 cells."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from shipped import case, run

from evapsim.solver.adams import History
from evapsim.solver.solve import USUAL, solve
from evapsim.studies.common.batch import DesignBatch

COMPARED = ("duty", "pressure_drop", "friction_pressure_drop", "mean_htc", "charge", "total_entropy_generation")
EXACT = USUAL._replace(tolerance=USUAL.tolerance / 100)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("five_regimes", {"models__heat_transfer": "swirl"}),
        ("outlet_tape", {"heating__wall_temperature": "16 degC"}),
        ("r407c_glide", {"heating__wall_temperature": "15 degC"}),
        ("water_chiller", {"tube__length": 12}),
    ],
)
def test_totals_are_within_a_thousandth_of_those_at_a_hundredth_of_the_tolerance(name, changes):
    batch = DesignBatch.of(case(name, **changes))
    for tube in batch.tubes:
        usual, exact = (solve(batch.as_tube(tube), efforts=(effort,)).totals for effort in (USUAL, EXACT))
        for total in (*COMPARED, "dryout_position", "acceleration_pressure_drop"):
            np.testing.assert_allclose(usual[total], exact[total], rtol=1e-3, err_msg=f"{tube} {total}")


def test_the_nodes_lie_on_the_solution():
    batch = DesignBatch.of(case("five_regimes", cells=50, heating__wall_temperature="25 degC"))
    usual, exact = (solve(batch.as_tube("tape"), True, (effort,)).profile for effort in (USUAL, EXACT))
    for name in ("pressure", "enthalpy"):
        np.testing.assert_allclose(usual[name], exact[name], atol=5e-4 * np.ptp(exact[name]), err_msg=name)


@pytest.mark.parametrize("name", ["five_regimes", "air_bank"])
def test_the_number_of_nodes_changes_no_total(name):
    few, many = run(name, cells=1), run(name, cells=2000)
    assert many.sizes["z"] == 2001
    for total in COMPARED:
        np.testing.assert_array_equal(few[total], many[total])
    np.testing.assert_allclose(few["pressure"], many["pressure"][:, ::2000], rtol=1e-12)


@given(st.lists(st.floats(0.1, 2), min_size=4, max_size=4), st.lists(st.floats(-3, 3), min_size=5, max_size=5))
def test_a_corrected_step_of_any_length_integrates_a_quartic_exactly(lengths, coefficients):
    quartic, z, yes = np.polynomial.Polynomial(coefficients), np.cumsum([0, *lengths]), np.array([True])
    history = History.start(quartic(z[:1])[None])
    for place in (1, 2, 3):
        history = history.advanced(quartic(z[place : place + 1])[None], np.diff(z)[place - 1 : place], yes, ~yes)
    step = np.diff(z)[3:]
    predicted, integral = history.predict(step)
    corrected = integral + history.weight(step) * (quartic(z[4]) - predicted)
    assert corrected.item() == pytest.approx(np.diff(quartic.integ()(z[3:])).item(), rel=1e-8, abs=1e-6)
