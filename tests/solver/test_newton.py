"""The batched solver on equations whose solutions are known."""

from dataclasses import replace

import numpy as np
import pytest
from shipped import case, run

from evapsim.solver.goals import meet
from evapsim.solver.newton import Limits, Trial, solve_system
from evapsim.solver.problem import Goal
from evapsim.studies.common.batch import DesignBatch


def solved(residual_of, guess, tolerance=1e-9, **options):
    found = np.full_like(guess, np.nan)

    def try_out(values, designs):
        def keep(ended, places, shares):
            trial, probes = values[:, places[0]], values[:, places[1:]]
            found[:, ended] = trial + (shares * (probes - trial[:, None])).sum(axis=1)

        residual = np.array(residual_of(values, designs))
        return Trial(residual, np.full(len(designs), tolerance), np.ones(len(designs), bool), keep)

    bounds = np.full_like(guess, -10), np.full_like(guess, 10)
    limits = Limits(probe=1e-3, iterations=40, patience=1)
    with np.errstate(all="ignore"):
        outcome = solve_system(try_out, guess, bounds, np.full((len(guess), 1), 0.5), limits, **options)
    return np.where(outcome.converged, found, np.nan)


def test_each_design_finds_its_own_solution_and_one_without_any_is_flagged():
    radii = np.array([1.0, 4.0, -1.0, 9.0])

    def circle_and_line(values, designs):
        return [values[0] ** 2 + values[1] ** 2 - radii[designs], values[0] - values[1]]

    found = solved(circle_and_line, np.array([[1.0] * 4, [2.0] * 4]))
    np.testing.assert_allclose(found, np.sqrt([[0.5, 2, np.nan, 4.5]] * 2), rtol=1e-8)


@pytest.mark.parametrize(("lowered", "root"), [(0.0, 1.0), (0.528, -1.2)])
def test_from_above_it_finds_the_largest_root_or_walks_over_the_hump(lowered, root):
    """x − x³ is zero at −1, 0 and 1; less 0.528, only at −1.2."""
    found = solved(lambda values, _: [values[0] - values[0] ** 3 - lowered], np.array([[2.0]]), ends_falling=True)
    assert found.item() == pytest.approx(root)


def test_a_short_last_step_is_interpolated_and_not_tried():
    tried = []

    def square_less_two(values, _):
        tried.append(values[0, 0])
        return [values[0] ** 2 - 2]

    found = solved(square_less_two, np.array([[1.41420]]), tolerance=5e-6)
    assert tried == [1.41420]
    assert found.item() == pytest.approx(np.sqrt(2), rel=1e-8)


def test_a_jump_across_zero_is_no_solution():
    found = solved(lambda values, _: [values[0] + 0.01 * np.sign(values[0])], np.array([[0.3]]), tolerance=5e-6)
    assert np.isnan(found).all()


def test_any_key_can_be_varied_until_any_total_is_met():
    goal = Goal(
        "pressure_drop", np.array([3e4, 4e4]), "tape.twist_ratio", np.full(2, 1.0), np.full(2, 99.0), 1, falls=True
    )
    batch = DesignBatch.of(case(), {"tape.twist_ratio": np.full(2, 4.0)})
    solution = meet(replace(batch, goals=(goal,)).as_tube("tape"))
    for twist, wanted in zip(solution.found["tape.twist_ratio"], goal.value, strict=True):
        assert run(tape__twist_ratio=twist)["pressure_drop"][0] == pytest.approx(wanted, rel=1e-4)
