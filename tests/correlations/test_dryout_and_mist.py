"""From the wet wall through dryout to mist."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from states import flow_at

from evapsim.correlations.dry_wall.dryout import wojtan as dryout
from evapsim.correlations.dry_wall.mist import wojtan as mist
from evapsim.correlations.registry import find
from evapsim.correlations.two_phase import boiling_htc, heat_transfer

MODEL = find("plain_heat_transfer", "liu_winterton")


def test_dryout_is_linear_between_the_wet_wall_and_the_mist():
    limits = {"dryout_start": 0.6, "dryout_end": 0.8}
    htc = heat_transfer(MODEL, flow_at(quality=[0.5, 0.6, 0.65, 0.8, 0.9], parameters=limits)).htc
    before, wet = boiling_htc(MODEL, flow_at(quality=[0.5, 0.6]))
    dry, beyond = mist(flow_at(quality=[0.8, 0.9]))
    assert htc == pytest.approx([before, wet, 0.75 * wet + 0.25 * dry, dry, beyond])


def test_dryout_uses_wojtans_limits_unless_told_otherwise():
    # The first row of the reference table: x_di = 0.930065 and x_de = 0.998805.
    start, end = 0.930065, 0.998805
    expected = (boiling_htc(MODEL, flow_at(quality=start)) + mist(flow_at(quality=end))) / 2
    assert heat_transfer(MODEL, flow_at(quality=(start + end) / 2)).htc == pytest.approx(expected, rel=1e-3)


def test_limits_that_meet_step_straight_to_the_mist():
    flow = flow_at(quality=[0.699, 0.701], parameters={"dryout_start": 0.7, "dryout_end": 0.7})
    assert heat_transfer(MODEL, flow).htc == pytest.approx([boiling_htc(MODEL, flow)[0], mist(flow)[1]])


@given(mass_flux=st.floats(5, 5000), heat_flux=st.floats(0, 1e6), temperature=st.floats(230, 370))
def test_dryout_starts_before_it_ends(mass_flux, heat_flux, temperature):
    start, end = dryout(flow_at("R134a", temperature, heat_flux=heat_flux, mass_flux=mass_flux))
    assert 0 <= start <= end <= 1


def test_mist_is_guarded_and_flagged_for_water_at_one_bar():
    # ρl/ρg = 1624, so Y = 1 − 0.1 (1623 (1 − x))^0.4 is negative below x = 0.805 and reaches 0.1 at 0.850.
    limits = {"dryout_start": 0.3, "dryout_end": 0.4}
    flow = flow_at("Water", 372.76, [0.2, 0.35, 0.5, 0.805, 0.84, 0.86, 1], parameters=limits)
    result = heat_transfer(MODEL, flow)
    assert np.all(np.isfinite(result.htc) & (result.htc > 0))
    assert result.mist_guarded.tolist() == [False, True, True, True, True, False, False]


def test_only_a_tape_gives_the_mist_its_swirl_and_fin():
    plain, taped = mist(flow_at(quality=0.99, twist_ratio=[np.inf, np.pi / 2], parameters={"fin_factor": 1.2}))
    assert plain == mist(flow_at(quality=0.99))
    assert taped / plain == pytest.approx(1.2 * np.sqrt(2) ** 0.79)
