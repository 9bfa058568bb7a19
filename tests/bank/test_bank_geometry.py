import re

import numpy as np
import pytest
from bank_examples import OPEN_SOLID, TUBE, bank, section, side_at
from fluids.geometry import AirCooledExchanger
from ht import R_cylinder, fin_efficiency_Kern_Kraus
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from evapsim.case.schema import Tube
from evapsim.correlations.bank import Bank, gas_mass_flow, geometry_faults, wall_resistance
from evapsim.correlations.bank.geometry import fin_efficiency
from evapsim.errors import InputError


@pytest.mark.parametrize(("name", "ratio"), [("ma", 10.8), ("escoa", 12.4), ("weierman", 12.4), ("zukauskas", 1)])
def test_each_model_has_its_own_area(air, name, ratio):
    assert side_at(name, bank(), air, 1e4).outer_area / (np.pi * 0.0381) == approx(ratio, abs=0.06)


@pytest.mark.parametrize(("across", "along"), [(0.110, 0.101), (0.150, 0.040)])
def test_solid_fin_areas_agree_with_fluids(across, along):
    ours = bank(**OPEN_SOLID | {"transverse_pitch": across, "longitudinal_pitch": along})
    theirs = AirCooledExchanger(
        tube_rows=10,
        tube_passes=1,
        tubes_per_row=4,
        tube_length=0.5,
        tube_diameter=0.0381,
        fin_thickness=0.0015,
        fin_height=0.0127,
        fin_interval=0.010,
        pitch_normal=across,
        pitch_parallel=along,
    )
    assert ours.fin_area * 40 * 0.5 == approx(theirs.A_fin)
    assert ours.outer_area * 40 * 0.5 == approx(theirs.A)
    assert ours.narrowest_flow_area * 4 * 0.5 == approx(theirs.A_min)


def test_a_single_row_has_no_diagonal_gap():
    assert bank(rows=1, longitudinal_pitch=0.001).narrowest_flow_area == approx(0.104 - 0.0381 - 0.032 * 0.241)


def test_face_velocity_is_that_of_the_entering_gas(air):
    ideal_density = 101325 / (287.05 * 473.15)
    flow = gas_mass_flow(section(gas_mass_flow=None, face_velocity=3.0), bank(), air)
    assert flow == approx(ideal_density * 3 * 4 * 0.104 * 0.5, rel=1e-3)


def test_wall_resistance_agrees_with_ht():
    assert wall_resistance(0.0321, np.array([0.003, 0]), 40) == approx([R_cylinder(0.0321, 0.0381, 40, 1), 0])


@pytest.mark.parametrize("htc", [1, 10, 30, 60, 120])
def test_solid_fin_efficiency_lies_a_little_below_the_exact_one_for_a_uniform_film(htc):
    exact = fin_efficiency_Kern_Kraus(0.0381, 0.0381 + 2 * 0.0165, 0.001, 45, htc)
    assert 0.9 * exact < fin_efficiency(bank(fin_type="solid"), np.array(htc)) < exact


def test_serrated_fin_efficiency_by_hand():
    # m = √(2·81·0.005/(45·4e-6)) = 67.08 /m, m b = 1.1069, X = 0.7254.
    assert fin_efficiency(bank(), np.array(81.0)) == approx(0.7254 * 0.97254, rel=3e-4)


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"transverse_pitch": 0.069}, "transverse_pitch", "overlap.*70.1 mm"),
        ({"longitudinal_pitch": 0.046}, "longitudinal_pitch", "diagonal.*47.01 mm"),
        ({"transverse_pitch": 0.2, "longitudinal_pitch": 0.034}, "longitudinal_pitch", "two rows apart.*35.05 mm"),
        ({"fin_thickness": 1 / 241}, "fin_thickness", "no gap.*4.149 mm"),
        ({"fin_pitch": 0.6}, "fin_pitch", "tube.length"),
        ({"segment_height": 0.017}, "segment_height", "taller.*16 mm"),
        ({"segment_width": 0.13}, "segment_width", "circumference"),
        (
            {"fin_type": "solid", "fin_height": 0.16, "transverse_pitch": 1, "longitudinal_pitch": 1},
            "fin_height",
            "tall",
        ),
    ],
)
def test_a_fault_names_its_field_and_fix(changes, key, words):
    [(bad, message)] = geometry_faults(bank(**changes))
    assert bad
    assert re.search(rf"^heating\.finned_bank\.{key}: .*{words}", message)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"transverse_pitch": 0.0701},
        {"segment_height": 0.016},
        {"rows": 1, "longitudinal_pitch": 0.001},
        {"rows": 2, "transverse_pitch": 0.2, "longitudinal_pitch": 0.034},
        {"fin_type": "solid", "segment_height": 0.05},
    ],
)
def test_banks_that_can_be_built_have_no_fault(changes):
    assert geometry_faults(bank(**changes)) == []


def test_faults_mark_only_the_bad_designs():
    [(bad, message)] = geometry_faults(bank(fin_height=np.array([0.016, 0.035, 0.036])))
    assert bad.tolist() == [False, True, True]
    assert "mm" not in message


@given(st.floats(0.03, 0.2), st.floats(0.01, 0.12), st.integers(1, 4))
def test_overlap_is_found_exactly_when_two_tubes_are_too_close(across, along, rows):
    centres = np.array([(across * (tube + row % 2 / 2), along * row) for row in range(rows) for tube in range(3)])
    distances = np.linalg.norm(centres[:, None] - centres, axis=-1)
    faults = geometry_faults(bank(rows=rows, transverse_pitch=across, longitudinal_pitch=along))
    assert bool(faults) == (distances[distances > 0].min() < 0.0701 - 1e-10)


def test_a_bank_needs_the_wall_thickness():
    with pytest.raises(InputError, match=r"tube\.wall_thickness: missing"):
        Bank.of(Tube(**TUBE | {"wall_thickness": None}), section())
