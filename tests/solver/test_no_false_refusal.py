"""A tube that is said to have no solution has none, and the others keep their answers."""

import random

import numpy as np
import pytest
from shipped import CASES, MACHINES, ROOT, case, found

import evapsim
from evapsim.solver import record
from evapsim.solver.status import Status

HARD = ROOT / "tests" / "data" / "hard"
PASSES = "heating.shell.passes"
TOO_WARM = "pressure drop makes the refrigerant enter warmer"


def hard(name, **changes):
    return evapsim.load_case(HARD / f"{name}.toml", {"solver.cells": 4, **changes})


def overloaded_machine(seed):
    """A chiller or a coil that is asked for a duty, in circuits that may be much too few."""
    draw = random.Random(seed)
    name, key, counts, duty = draw.choice(
        [
            ("shell_chiller", PASSES, [2, 4, 5, 6, 8], 120e3),
            ("heat_pump_coil", "heating.coil.circuits", [1, 2, 3, 4], 6e3),
            ("dx_chiller", "tube.length", [3, 6, 20], 2e3),
        ]
    )
    changes = {"compressor": None, "outlet.saturation_temperature": None, "decision.circuits": "fixed"}
    changes |= {key: draw.choice(counts), "outlet.duty": duty * draw.uniform(1, 4)}
    return evapsim.load_case(CASES / f"{name}.toml", changes | {"tape.twist_ratio": draw.uniform(3, 9)})


def check_refusals(design):
    """Scan the suction of each tube that is refused, and return how many there were."""
    duty = design.outlet.duty
    status = evapsim.sweep(design, {"tube.roughness": [0]})["status"].squeeze()
    if not status.any():
        return 0
    suctions = design.heating.source_temperature - design.outlet.superheat - np.geomspace(1, 45, 24)
    at_a_suction = evapsim.load_case(design, {"outlet.duty": None, "outlet.saturation_temperature": suctions[0]})
    scanned = evapsim.sweep(at_a_suction, {"outlet.saturation_temperature": suctions}, workers=1)["duty"]
    for tube in status["tube"].values[status.values != 0]:
        excess = scanned.sel(tube=tube).values - duty
        assert not (excess[:-1] * excess[1:] < 0).any(), f"the {tube} tube gives this duty between two suctions"
    return int(np.count_nonzero(status))


def test_a_plain_scan_finds_no_solution_where_one_is_refused():
    assert sum(check_refusals(overloaded_machine(seed)) for seed in (0, 1, 5, 6)) >= 3


def test_a_nearest_duty_can_be_had_and_a_little_more_cannot():
    design = case("dx_chiller", 4, tape=None, outlet__saturation_temperature=None, outlet__duty="30 kW")
    verdict = evapsim.simulate(design).attrs["verdict"]
    nearest = 1e3 * float(verdict.partition("The nearest is a duty of ")[2].split()[0])
    status = evapsim.sweep(design, {"outlet.duty": [0.98 * nearest, 1.04 * nearest]})["status"].values.ravel()
    assert status.tolist() == [Status.OK, Status.TARGET_UNREACHABLE]


def test_five_passes_leave_the_plain_tubes_their_200_kw():
    changes = {PASSES: 5, "compressor.condensing_temperature": "36 degC", "microfin": None, "solver.cells": 4}
    result = evapsim.simulate(evapsim.load_case(MACHINES / "chiller_200kw.toml", changes))
    assert result["duty"].sel(tube="plain") == pytest.approx(200e3, rel=1e-4)
    assert TOO_WARM in found(result)["failed"]["text"]
    assert result.attrs["standing"] != "infeasible" and "The plain tube takes up 200 kW" in result.attrs["verdict"]


@pytest.mark.parametrize("name", ["seven_passes", "eight_passes"])
def test_a_taped_tube_that_loses_too_much_pressure_is_sent_to_passes_in_which_it_works(name):
    design = hard(name)
    result = evapsim.simulate(design)
    assert result["status"].values.tolist() == [Status.TEMPERATURE_CROSS, Status.OK]
    passes = result["best_circuits"].sel(tube="tape").item()
    assert TOO_WARM in found(result)["failed"]["text"] and f"{PASSES} = {passes}" in found(result)["failed"]["text"]

    there = evapsim.sweep(design, {PASSES: [passes]}).sel(tube="tape").squeeze()
    total = "cop" if result.attrs["measure"] == "cop_gain" else "duty"
    gain = there[total].item() / result[total].sel(tube="plain").item() - 1
    assert result["best_circuits_gain"].sel(tube="tape") == pytest.approx(gain, abs=1e-3)
    assert f"in {passes} passes" in result.attrs["verdict"]


def test_the_advice_names_only_what_the_case_states():
    choked = evapsim.simulate(case(inlet__mass_flux=3000, solver__cells=4))
    assert "lower inlet.mass_flux" in found(choked)["failed"]["text"]
    fixed = evapsim.simulate(hard("eight_passes", **{"decision.circuits": "fixed"}))
    assert "lower compressor.displacement" in found(fixed)["failed"]["text"]


def test_the_microfin_tube_is_sized_where_a_sweep_finds_its_length():
    sized = evapsim.size(hard("heat_pump_r290", tape=None), duty="5.977 kW")
    assert sized["length"].sel(tube="microfin") == pytest.approx(0.75, rel=0.1)


def test_a_deep_coil_takes_no_more_trials_in_a_march_than_one_of_eight_rows(monkeypatch):
    sizes, march = [], record.march
    monkeypatch.setattr(record, "march", lambda *given: sizes.append(given[1].size) or march(*given))
    deep = evapsim.sweep(hard("forty_rows", tape=None), {"tube.roughness": [0]}).squeeze()
    assert max(sizes) <= 1 + 2 * 8 + 2
    # As with every row's duty probed.
    assert deep["duty"] == pytest.approx(27530, rel=2e-3)


def test_a_hopeless_design_in_a_sweep_is_not_marched(monkeypatch):
    sizes, march = [], record.march
    monkeypatch.setattr(record, "march", lambda *given: sizes.append(given[1].size) or march(*given))
    design = case("dx_chiller", tape=None, outlet__saturation_temperature=None, outlet__duty=2e3)
    swept = evapsim.sweep(design, {"outlet.duty": [2e3, 2e4, 3e4]})
    assert swept["status"].values.ravel().tolist() == [Status.OK, *[Status.TARGET_UNREACHABLE] * 2]
    assert max(sizes) == 4
