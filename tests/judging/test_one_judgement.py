"""A design is judged alike by every study, and every form of output tells the same judgement."""

import textwrap

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.text import Text
from shipped import CASES, MACHINES, case, found, run

import evapsim
from evapsim.heating import HEATINGS
from evapsim.output.json_export import result_summary

# For each heating: a case, its changes, and a key with the span in which findings come and go.
BY_HEATING = {
    "heat_flux": ("r134a_tape", {"tube__length": 2}, "inlet.mass_flux", (20, 700)),
    "wall_temperature": ("dx_chiller", {"heating": {"wall_temperature": 282}}, "tube.inner_diameter", (7e-3, 20e-3)),
    "stream": ("water_chiller_suction", {}, "outlet.saturation_temperature", (262, 279)),
    "finned_bank": ("air_bank", {"heating__finned_bank__dew_point": 284}, "inlet.saturation_temperature", (270, 286)),
    "coil": ("residential_coil", {"heating__coil__rows": 1}, "outlet.saturation_temperature", (265, 284)),
    "shell": ("shell_chiller", {"heating__shell__passes": 1}, "heating.shell.inlet_temperature", (277, 290)),
    "ambient": ("refrigerator", {}, "heating.ambient.temperature", (250, 280)),
}


def flags(findings):
    meanings = zip(findings.attrs["flag_meanings"].split(), np.atleast_1d(findings.attrs["flag_masks"]), strict=True)
    return {name: bool(findings.item() & mask) for name, mask in meanings}


def meaning(variable):
    meanings = zip(variable.attrs["flag_values"], variable.attrs["flag_meanings"].split(), strict=True)
    return dict(meanings)[variable.item()]


def test_every_heating_is_tried():
    assert all(set(kind.keys) & set(BY_HEATING) for kind in HEATINGS if "heat_flux_table" not in kind.keys)


@pytest.mark.parametrize("heating", BY_HEATING)
@settings(max_examples=2)
@given(share=st.floats(0, 1))
def test_a_design_has_the_same_findings_alone_and_in_a_sweep(heating, share):
    name, changes, key, (low, high) = BY_HEATING[heating]
    value, design = round(low + share * (high - low), 4), case(name, 6, **changes)
    alone = evapsim.simulate(evapsim.load_case(design, {key: value}))
    among = evapsim.sweep(design, {key: [value, high * 1.001]}, band=True, workers=1).isel({key.replace(".", "_"): 0})
    assert flags(among["findings"]).items() <= flags(alone["findings"]).items()
    assert meaning(among["outcome"]) == alone.attrs["outcome"]
    assert among.attrs.get("measure") == alone.attrs.get("measure")


@pytest.mark.parametrize(
    ("name", "changes", "code"),
    [
        ("air_bank", {"heating__finned_bank__dew_point": "15 degC"}, "condensation"),
        (
            "water_chiller_suction",
            {"heating__stream__inlet_temperature": "4 degC", "outlet__saturation_temperature": "-6 degC"},
            "ice",
        ),
    ],
)
def test_a_sweep_warns_of_what_a_run_warns_of(name, changes, code):
    design = case(name, 6, **changes)
    assert code in found(evapsim.simulate(design))
    assert code in found(evapsim.sweep(design, {"tube.length": [design.tube.length]}))


@pytest.mark.parametrize("circuits", [6, 18])
def test_text_json_and_figure_agree_on_the_winner(circuits):
    result = run("residential_coil", 6, heating__coil__circuits=circuits)
    winner, verdict = result_summary(result)["winner"], result.attrs["verdict"]
    drawn = {text.get_text() for text in evapsim.plot(result).findobj(Text)}
    assert {text for text in drawn if text.endswith(" tube wins")} == ({f"{winner} tube wins"} if winner else set())
    assert ("wins" in verdict) == bool(winner) and winner in verdict.lower()


def test_a_warning_of_several_tubes_names_them_and_tells_of_the_worst():
    result = run("cold_store_coil", 6)
    (record,) = (each for each in found(result).values() if "frost" in each["code"])
    assert record["tubes"] == result["tube"].values.tolist()
    assert record["figures"]["wall"] == pytest.approx(result["min_outer_wall_temperature"].min().item())


def test_a_model_out_of_range_over_a_few_per_cent_makes_no_extrapolation():
    result = run("five_regimes", 48, tape__start=4)
    assert 0.9 < result["heat_transfer_coverage"].min() < 1
    assert "briefly_out_of_range" in found(result) and "boiling_out_of_range" not in found(result)


def test_an_infeasible_design_is_explained_once(command):
    ran = command("run", CASES / "part_load.toml", "--set", "outlet.duty=90 kW", "--set", "solver.cells=4")
    assert ran.code == 3 and (ran.out + ran.err).count("cannot reach") == 1


@pytest.mark.parametrize(
    "path", [*sorted(CASES.glob("*.toml")), *sorted(MACHINES.glob("*.toml"))], ids=lambda p: p.stem
)
def test_the_verdict_has_50_words_and_the_screen_26_lines(command, path):
    ran = command("run", path, "--set", "solver.cells=6", "-o", "run.h5")
    lines = (ran.out + ran.err).splitlines()
    assert sum(len(textwrap.wrap(line, 100)) or 1 for line in lines) <= 26
    result = evapsim.load_result("run.h5")
    assert len(result.attrs["verdict"].split()) <= 50
    assert "0.000" not in ran.out


def test_a_large_chillers_capacity_falls_by_under_a_quarter_for_each_kelvin():
    changes = {"tape": None, "microfin": None, "outlet.duty": None, "outlet.saturation_temperature": 273}
    design = evapsim.load_case(MACHINES / "chiller.toml", changes)
    duty = evapsim.sweep(design, {"outlet.saturation_temperature": "-2,-1,0,1,2 degC"})["duty"].values.ravel()
    assert 90 * duty / 1e3 == pytest.approx([218, 182, 149, 120, 94], rel=5e-3)
    assert (duty[1:] / duty[:-1] > 0.75).all()


def test_a_measured_band_holds_inside_its_range_and_the_wide_one_returns_outside():
    tested = {"swirl": {"fluids": ["R134a"], "mass_flux": [150, 250]}}
    calibration = {"band": {"heat_transfer": 0.05, "pressure_drop": 0.05}}
    calibration["ranges"] = {"heat_transfer": tested, "pressure_drop": tested}
    inside, outside = (
        run(cells=2, tube__length=1, inlet__mass_flux=g, models__calibration=calibration) for g in (200, 400)
    )
    assert (inside["overall_pf1_band"] / inside["overall_pf1"]).values == pytest.approx([0.95, 1.05], abs=0.005)
    assert (outside["overall_pf1_band"] / outside["overall_pf1"]).max() > 1.15
    assert ["wide_band_returns" in found(each) for each in (inside, outside)] == [False, True]
