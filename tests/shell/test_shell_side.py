"""Bell and Delaware's method against worked examples and the ht library."""

import ht
import numpy as np
import pytest

from evapsim.case.reading import read_case
from evapsim.correlations.shell import Bundle, ShellFluid, bell_delaware, ideal_bank

# Serth, Process Heat Transfer (2007), example 6.1; the figures are for j and f by formula, and not from his chart.
SERTH = {"diameter": 0.48895, "tube_pitch": 0.03175, "layout": "90 deg", "tubes": 124, "baffles": 42, "baffle_cut": 0.2}
SERTH |= {"bundle_clearance": 0.034036, "hole_clearance": 8e-4, "baffle_clearance": 5.0558e-3}
CHILLER = {"diameter": 0.2, "tube_pitch": 0.0125, "tubes": 168, "baffles": 22, "end_spacing": 0.14}
CHILLER |= {"bundle_clearance": 0.012, "baffle_clearance": 2e-3, "hole_clearance": 4e-4}
WATER = ShellFluid(4, 999.7, 1.306e-3, 0.579, 4195, 1.306e-3)
BRINE = ShellFluid(0.8, 1070, 0.03, 0.38, 3400, 0.03)


def bundle_of(shell, outer_diameter=9.525e-3, length=1.96):
    tube = {"outer_diameter": outer_diameter, "wall_thickness": 5e-4, "length": length}
    water = {"fluid": "water", "inlet_temperature": 285, "mass_flow": 1, "passes": 1}
    inlet = {"saturation_temperature": 275, "quality": 0.2, "mass_flux": 100}
    case = read_case({"fluid": "R134a", "tube": tube, "inlet": inlet, "heating": {"shell": water | shell}})
    return Bundle.of(case.tube, case.heating.shell)


@pytest.mark.parametrize(
    ("fluid", "expected"), [(WATER, (6694, 4565, 26429)), (BRINE, (58.28, 543.3, 4560))], ids=["water", "brine"]
)
def test_a_chiller_worked_by_hand(fluid, expected):
    side = bell_delaware(bundle_of(CHILLER), fluid)
    assert (side.reynolds, side.htc, side.pressure_drop) == pytest.approx(expected, rel=5e-4)


def test_serths_example():
    bundle = bundle_of(SERTH, 0.0254, 43 * 0.09779)
    # His sealing strips are a share of the rows, and no whole number.
    bundle = Bundle(**vars(bundle) | {"sealing_strips": 0.1 * 0.48895 * 0.6 / 0.03175})
    side = bell_delaware(bundle, ShellFluid(5.6699, 784.90, 4.0098e-4, 0.13681, 2470.2, 4.0098e-4))
    assert (side.reynolds, side.htc, side.pressure_drop) == pytest.approx((30622, 937.0, 7583), rel=5e-4)


@pytest.mark.parametrize("fluid", [WATER, BRINE], ids=["water", "brine"])
def test_the_five_factors_are_those_of_ht(fluid):
    bundle = bundle_of(CHILLER | {"layout": "45 deg", "tubes": 140, "sealing_strips": 2, "baffle_cut": 0.3})
    side, area = bell_delaware(bundle, fluid), bundle.crossflow_area
    is_laminar, rows = side.reynolds < 100, bundle.crossflow_rows
    factors = [
        ht.baffle_correction_Bell(1 - 2 * bundle.window_share, "HEDH"),
        ht.baffle_leakage_Bell(bundle.rim_leak_area, bundle.leak_area - bundle.rim_leak_area, area, "HEDH"),
        ht.bundle_bypassing_Bell(0.08 * 0.012 / area, 2, rows, is_laminar, "HEDH"),
        ht.unequal_baffle_spacing_Bell(22, 0.08, 0.14, 0.14, is_laminar),
        ht.laminar_correction_Bell(side.reynolds, 23 * (rows + bundle.window_rows)),
    ]
    prandtl = fluid.heat_capacity * fluid.viscosity / fluid.conductivity
    ideal = ideal_bank(bundle, side.reynolds)[0] * fluid.heat_capacity * fluid.mass_flow / area / prandtl ** (2 / 3)
    assert side.htc == pytest.approx(ideal * np.prod(factors), rel=1e-3)


@pytest.mark.parametrize("layout", ["30 deg", "45 deg", "90 deg"])
def test_both_rise_with_the_flow_and_never_jump(layout):
    flows = np.geomspace(1e-3, 100, 5000)
    side = bell_delaware(bundle_of(CHILLER | {"layout": layout, "tubes": 140}), WATER._replace(mass_flow=flows))
    for values in (side.htc, side.pressure_drop):
        slopes = np.diff(np.log(values)) / np.diff(np.log(flows))
        assert slopes.min() > 0 and slopes.max() < 2.5


def test_a_cold_wall_lowers_h_by_sieder_and_tates_factor():
    bundle = bundle_of(CHILLER)
    cold = bell_delaware(bundle, WATER._replace(wall_viscosity=2 * WATER.viscosity))
    assert cold.htc / bell_delaware(bundle, WATER).htc == pytest.approx(0.5**0.14)


@pytest.mark.parametrize("angle", [30, 45, 90])
@pytest.mark.parametrize("diameter", [0.05, 0.1, 0.34, 0.9])
def test_there_is_room_for_phadkes_count_and_little_more(angle, diameter):
    count = ht.Ntubes_Phadkeb(diameter - 0.012, 9.525e-3, 0.0125, 1, angle)
    room = bundle_of(CHILLER | {"diameter": diameter, "layout": f"{angle} deg"}).room
    assert count <= room <= 1.06 * count + 4
