"""Tubes that share a march, the first estimate that starts it, and the search for other flows."""

import numpy as np
import pytest
from shipped import case

import evapsim
from evapsim.comparison import Comparison
from evapsim.solver import other_flows, record
from evapsim.solver.rating import guessed, pose
from evapsim.solver.status import Status
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.common.comparing import solve_designs

# Its plain tube gives the superheat at two flows.
TWO_FLOWS = {"tape": None, "models__plain_heat_transfer": "wojtan", "outlet__saturation_temperature": "3 degC"}


def diagnosed(batch):
    return solve_designs(batch, Comparison.of(batch.case, band=False, outcome=False), diagnoses=True).variables


def assert_each_tube_is_as_alone(design):
    batch = DesignBatch.of(design)
    together = solve_designs(batch, Comparison.of(design, outcome=False).as_stated()).variables
    for place, tube in enumerate(batch.tubes):
        alone = batch.solve(tube).totals
        for total in ("duty", "pressure_drop", "mean_htc", "charge", "dryout_position", "in_range_fraction"):
            np.testing.assert_allclose(together[total][:, place], alone[total], rtol=1e-8, err_msg=f"{tube} {total}")
    return together


def test_three_tubes_and_a_band_in_one_march_are_each_as_alone():
    assert_each_tube_is_as_alone(case("residential_coil", tape__start="2 m"))


@pytest.mark.usefixtures("own_models")
def test_a_dryout_model_of_ones_own_sees_each_tubes_insert():
    @evapsim.register("dryout", source="a test")
    def later_with_a_tape(flow):
        start = np.where(np.isfinite(flow.twist_ratio), 0.6, 0.4)
        return start, start + 0.1

    design = case(inlet__quality=0.3, tube__length=8, models__dryout="later_with_a_tape")
    taped, plain = assert_each_tube_is_as_alone(design)["dryout_position"][0]
    # Under a given flux, quality rises evenly.
    assert taped / plain == pytest.approx(3, rel=0.02)


@pytest.mark.parametrize("name", ["dx_chiller", "residential_coil", "air_bank_suction"])
def test_a_first_estimate_gives_the_flow_and_the_pressure_drop(name):
    batch = DesignBatch.of(case(name)).as_tube("tape")
    guess, answer = guessed(pose(batch)).columns, batch.solve().totals
    assert guess["inlet.mass_flux"] == pytest.approx(answer["mass_flux"], rel=0.02)
    assert guess["inlet.pressure"] - answer["outlet_pressure"] == pytest.approx(answer["pressure_drop"], rel=0.05)


def test_a_rating_with_its_band_and_other_flows_takes_three_marches_at_most(monkeypatch):
    marches, march = [], record.march
    monkeypatch.setattr(record, "march", lambda *given: marches.append(given) or march(*given))
    evapsim.simulate(case("dx_chiller", compressor=None))
    assert 1 <= len(marches) <= 3
    marches.clear()
    # The comparison with the same compressor, and its curves, take four more.
    evapsim.simulate(case("dx_chiller"))
    assert len(marches) <= 7


def test_a_first_estimate_finds_the_other_flow_that_marches_find(monkeypatch):
    batch = DesignBatch.of(case("water_chiller_suction", **TWO_FLOWS))
    estimated = diagnosed(batch)
    monkeypatch.setattr(other_flows, "can_estimate", lambda _: False)
    marched = diagnosed(batch)
    assert estimated["other_mass_flow"] == pytest.approx(marched["other_mass_flow"], rel=0.03)
    assert estimated["flow_sensitivity"] == pytest.approx(marched["flow_sensitivity"], rel=0.25)


def test_only_a_design_that_misses_its_goal_has_a_nearest_one():
    design = case("dx_chiller", heating__wall_temperature="5 degC", outlet__superheat=None, outlet__duty=500)
    found = diagnosed(DesignBatch.of(design, {"outlet.duty": np.array([500.0, 9000.0])}))
    assert found["status"].tolist() == [[Status.OK] * 2, [Status.TARGET_UNREACHABLE] * 2]
    reached, missed = found["nearest_duty"]
    assert np.isnan(reached).all()
    assert ((missed > 500) & (missed < 9000)).all()
