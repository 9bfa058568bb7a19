"""Whole cases at random give finite physical values, a flagged status or an InputError."""

import pytest
from random_cases import check_outcome, random_case, random_machine_case

FLAGGED = {"pressure_collapse", "choked", "property_limit", "no_stable_flux", "temperature_cross", "stream_freezes"}


@pytest.mark.parametrize("first_seed", [0, 25])
def test_random_cases_end_well(first_seed):
    outcomes = [check_outcome(random_case(seed)) for seed in range(first_seed, first_seed + 25)]
    assert set(outcomes) <= {"ok", "refused", *FLAGGED}
    assert outcomes.count("ok") >= 10


def test_random_machines_end_well():
    outcomes = [check_outcome(random_machine_case(seed)) for seed in range(8)]
    assert outcomes.count("ok") >= 3
