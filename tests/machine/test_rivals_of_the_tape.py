"""Before a run says that a tape pays, it tries other circuits of plain tubes, and other models of them."""

import json
import re

import pytest
from shipped import MACHINES, case, found, run

import evapsim
from evapsim.comparison import Comparison
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.common.comparing import solve_designs
from evapsim.studies.common.deciding import suitable_models

CIRCUITS = "heating.coil.circuits"
ONE_ROW = {"microfin": None, "heating__coil__rows": 1, "heating__coil__tubes_per_row": 72}


def test_the_large_chiller_does_better_in_more_passes():
    shell = {"tubes": 180, "passes": 2, "fluid": "water", "inlet_temperature": "12 degC", "mass_flow": 90 * 0.0636}
    shell |= {"outer_htc": 6000, "fouling": "0.018 m^2 K/kW"}
    changes = {"heating": {"shell": shell}, "tube.length": 3.6, "outlet.duty": "120 kW", "solver.cells": 4}
    changes |= {"microfin": None}
    design = evapsim.load_case(MACHINES / "chiller.toml", changes)
    result = evapsim.simulate(design)
    assert (result.attrs["outcome"], result["best_plain_circuits"]) == ("better_recircuited", 6)
    assert result.attrs["verdict"].startswith("Change the passes first.") and "in 6 passes" in result.attrs["verdict"]

    six = evapsim.sweep(evapsim.load_case(design, {"tape": None, "microfin": None}), {"heating.shell.passes": [6]})
    gain = result["cop"].sel(tube="tape").item() / six["cop"].item() - 1
    assert result["gain_over_best_plain"] == pytest.approx(gain, abs=2e-4) and gain < 0
    assert result["best_plain_pressure_drop"] == pytest.approx(six["pressure_drop"].item(), rel=2e-3)
    assert "heating.shell.passes = 6" in found(result)["other_circuits_do_better"]["text"]


@pytest.mark.parametrize(
    "conditions",
    [
        {"compressor": None},
        {"compressor": None, "outlet__saturation_temperature": None, "outlet__duty": "12 kW"},
        {"outlet__saturation_temperature": None, "compressor__displacement": "7 m3/h"},
    ],
    ids=["capacity", "suction", "compressor"],
)
def test_the_best_count_is_that_of_a_sweep(conditions):
    design = case("residential_coil", 4, **ONE_ROW, **conditions, tape=None, heating__coil__circuits=18)
    result, counts = evapsim.simulate(design), [3, 4, 6, 8, 9, 12, 18]
    by_suction = "outlet__duty" in conditions
    swept = evapsim.sweep(design, {CIRCUITS: counts})["outlet_saturation_temperature" if by_suction else "duty"]
    totals = swept.values.ravel()
    assert totals[counts.index(result["best_plain_circuits"])] == pytest.approx(totals.max(), rel=1e-5)
    gain = totals.max() - totals[-1] if by_suction else totals.max() / totals[-1] - 1
    assert result["best_plain_gain"] == pytest.approx(gain, rel=0.01)
    assert result["best_plain_gain"].attrs["units"] == ("K" if by_suction else "1")
    assert result.attrs["outcome"] == "no_comparison"
    assert f"In {result['best_plain_circuits'].item()} circuits" in result.attrs["verdict"]


def test_other_circuits_get_the_same_whole_flow_and_the_same_suction():
    stated = {"outlet": None, "compressor": None, "inlet__saturation_temperature": 282, "inlet__mass_flux": 110}
    design = case("residential_coil", 4, **ONE_ROW, **stated, tape=None, heating__coil__circuits=24)
    own = evapsim.simulate(design)
    restated = {"inlet.mass_flow": own["mass_flow"].item(), CIRCUITS: own["best_plain_circuits"].item()}
    restated |= {"inlet.saturation_temperature": None, "outlet.pressure": own["outlet_pressure"].item()}
    best = evapsim.sweep(evapsim.load_case(design, restated), {"tube.roughness": [0]})
    assert own["best_plain_gain"] == pytest.approx(best["duty"].item() / own["duty"].item() - 1, abs=2e-4)
    assert own["best_plain_gain"] > 0


def test_a_well_circuited_coil_keeps_its_own_count():
    result = run("residential_coil", 4, microfin=None)
    assert (result["best_plain_circuits"], result["best_plain_gain"]) == (6, 0)
    assert result["gain_over_best_plain"] == result["duty_gain_at_equal_compressor"]
    assert "other_circuits_do_better" not in found(result)


def test_a_heat_pumps_tape_is_set_beside_four_circuits():
    result = evapsim.simulate(evapsim.load_case(MACHINES / "hp_outdoor.toml", {"solver.cells": 4}))
    assert result.attrs["outcome"] == "undecided" and "plain tubes in 4 circuits add" in result.attrs["verdict"]


def narrow(**changes):
    """dx_chiller with a band so narrow that it decides."""
    band = {"band": {"heat_transfer": 0.0, "pressure_drop": 0.0}}
    return case("dx_chiller", 4, compressor=None, models__calibration=band | changes.pop("calibration", {}), **changes)


def test_a_decision_is_checked_under_two_other_plain_tubes():
    result = evapsim.simulate(narrow())
    assert result.attrs["outcome"] == "pays"
    shah = evapsim.sweep(narrow(), {"models.plain_heat_transfer": ["shah"]})["duty_gain"].item()
    # The check is solved roughly, and at one suction this tube's flow is sensitive.
    told = re.search(r"under Shah's boiling model the tape adds (\S+) %", found(result)["sign_checked"]["text"])
    assert float(told[1]) == pytest.approx(100 * shah, rel=0.05)
    assert found(result)["sign_checked"]["text"].count("under ") == 2


def test_a_sign_that_turns_leaves_it_undecided_unless_the_plain_tube_is_calibrated():
    result = evapsim.simulate(narrow(tube__length=9))
    assert result.attrs["outcome"] == "undecided" and not result.attrs["winner"]
    assert "That hangs on the plain-tube model: under" in result.attrs["verdict"]
    assert "The plain-tube model decides" in json.loads(result.attrs["warnings"])[0]
    calibrated = evapsim.simulate(narrow(tube__length=9, calibration={"heat_transfer": {"wojtan_wetted": 1.0}}))
    assert calibrated.attrs["outcome"] in ("pays", "does_not_pay") and "sign_checked" not in found(calibrated)


def test_a_small_tube_is_checked_by_a_model_for_small_tubes():
    design = case("small_tube_r290", 4, heating={"wall_temperature": 283}, models=None, microfin=None)
    assert "kim_mudawar" in suitable_models(solve_designs(DesignBatch.of(design), Comparison.of(design)))
