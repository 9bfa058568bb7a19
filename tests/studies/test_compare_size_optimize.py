import json

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from shipped import KANIZAWA, case, run

import evapsim

NEARLY_DRY = {"heating__wall_temperature": "16 degC", "inlet__quality": 0.7}


def warnings_of(result):
    return " ".join(json.loads(result.attrs["warnings"]))


class TestCompare:
    def test_every_model_appears_and_a_pair_equals_its_run(self):
        result = evapsim.compare(case("outlet_tape", cells=8), workers=1)
        assert len(set(result["heat_transfer_model"].values)) == len(set(result["pressure_drop_model"].values)) == 8
        counted = result.isel(pair=result["covered"].values)
        assert set(counted["heat_transfer_model"].values) == {"swirl", "kanizawa", "he"}
        assert counted.sizes["pair"] == 9
        single = run("outlet_tape", cells=8, models__heat_transfer="he", models__pressure_drop="he")
        assert counted["overall_pf3"][-1] == pytest.approx(float(single["overall_pf3"]), rel=1e-9)
        assert json.loads(result.attrs["spread"])["pf2"] == [counted["overall_pf2"].min(), counted["overall_pf2"].max()]

    @pytest.mark.parametrize(
        ("changes", "criterion", "outcome", "words"),
        [
            ({}, "pf3", "does_not_pay", "does not pay"),
            ({}, "pf3_cube_root", "undecided", "band of swirl"),
            ({"inlet__mass_flux": 80, **KANIZAWA}, "ns", "pays", "The tape pays"),
            (
                {"inlet__mass_flux": 75, "tape__twist_ratio": 14, "inlet__quality": 0.06, "heating__heat_flux": 5e3},
                "pf3_cube_root",
                "models_disagree",
                "disagree",
            ),
            ({"fluid": "R717"}, "pf3", "not_covered", "No model covers this"),
            ({"inlet__quality": 1}, "pf3", "not_covered", "No model covers this"),
        ],
    )
    def test_each_verdict(self, changes, criterion, outcome, words):
        result = evapsim.compare(case(cells=2, tube__length=2, **changes), criterion=criterion, workers=1)
        assert result.attrs["outcome"] == outcome
        assert words in result.attrs["verdict"]

    def test_under_a_wall_temperature_agrawal_is_listed_with_its_reason(self):
        result = evapsim.compare(case(cells=2, tube__length=1, heating__wall_temperature="14 degC"), workers=1)
        assert 'With "agrawal" and "swirl": models.heat_transfer: in agrawal h grows faster' in warnings_of(result)
        assert np.isfinite(result["duty_gain"]).sum() == result.sizes["pair"] - 2


class TestSize:
    @pytest.mark.parametrize(
        ("name", "changes", "target", "variable", "value"),
        [
            ("r134a_tape", {}, {"outlet_quality": 0.8}, "outlet_quality", 0.8),
            ("r407c_glide", {}, {"superheat": "5 degC"}, "outlet_superheat", 5),
            ("r134a_tape", NEARLY_DRY, {"outlet_quality": 1}, "outlet_quality", 1),
            ("water_chiller", {}, {"duty": "3 kW"}, "duty", 3000),
            ("air_bank", {"heating__finned_bank__rows": 2}, {"duty": "15 kW"}, "duty", 15000),
        ],
    )
    def test_a_sized_tube_meets_its_target(self, name, changes, target, variable, value):
        sized = evapsim.size(case(name, cells=12, **changes), **target)
        for tube, own in (("tape", {}), ("plain", {"tape": None})):
            result = run(name, cells=12, tube__length=float(sized["length"].sel(tube=tube)), **changes, **own)
            assert result[variable].sel(tube=tube) == pytest.approx(value, rel=3e-4)
        assert sized["length_saved"] == sized["length"][1] - sized["length"][0]
        assert sized["charge_saved"] == sized["charge"][1] - sized["charge"][0]

    def test_the_result_holds_the_sized_design_with_its_tape_cut_to_fit(self):
        sized = evapsim.size(case(cells=8, tape__end=12), outlet_quality=0.5)
        assert evapsim.simulate(sized.attrs["case"])["outlet_quality"][0] == pytest.approx(0.5, rel=1e-4)

    def test_too_little_water_is_named_as_the_obstacle(self):
        with pytest.raises(
            evapsim.InfeasibleError, match=r"before .*cross.* The nearest is an outlet quality of 0\.\d+, "
        ):
            evapsim.size(case("water_chiller", cells=12, tape=None, heating__stream__mass_flow=0.1), superheat=5)

    def test_a_duty_beyond_what_the_wall_can_give_is_unreachable(self):
        design = case(
            cells=8, tape=None, heating__wall_temperature="14 degC", inlet__mass_flux=30, tube__inner_diameter=0.1
        )
        with pytest.raises(evapsim.InfeasibleError, match="more length adds next to nothing"):
            evapsim.size(design, duty="100 kW")

    def test_under_a_given_flux_the_length_is_that_of_the_energy_balance(self):
        np.testing.assert_allclose(evapsim.size(case(), duty=2000)["length"], 2000 / (1e4 * np.pi * 0.0159), rtol=1e-5)
        sized = evapsim.size(case(tape=None), outlet_quality=0.5)
        outlet = PropsSI("H", "P", float(sized["outlet_pressure"][0]), "Q", 0.5, "R134a")
        length = (outlet - PropsSI("H", "T", 283.15, "Q", 0.1, "R134a")) * 195 * 0.0159 / 4e4
        assert sized["length"] == pytest.approx(length, rel=1e-4)

    @pytest.mark.parametrize(
        ("changes", "target", "words"),
        [
            (
                {"tube__inner_diameter": "4 mm", "inlet__mass_flux": 900, "heating__heat_flux": 2000},
                {"outlet_quality": 0.9},
                "chokes",
            ),
            (
                {"heating__wall_temperature": "14 degC", "inlet__mass_flux": 30, "tube__inner_diameter": 0.1},
                {"superheat": 10},
                "only 4 K above the dew temperature",
            ),
            (
                {"heating__heat_flux": {"z": [0, 13], "value": [1e3, 1e3]}},
                {"outlet_quality": 0.9},
                "end of the heat-flux table",
            ),
        ],
    )
    def test_an_unreachable_target_says_why(self, changes, target, words):
        with pytest.raises(evapsim.InfeasibleError, match=words):
            evapsim.size(case(cells=12, tape=None, **changes), **target)

    @pytest.mark.parametrize(
        ("changes", "target", "words"),
        [
            ({}, {}, "exactly one"),
            ({}, {"duty": 1, "superheat": 1}, "exactly one"),
            ({}, {"outlet_quality": 0.05}, "already"),
            ({}, {"outlet_quality": 80}, "80 %"),
            ({"heating__duty": 1000}, {"outlet_quality": 0.5}, "heating.duty"),
        ],
    )
    def test_a_senseless_target_is_refused(self, changes, target, words):
        with pytest.raises(evapsim.InputError, match=words):
            evapsim.size(case(**changes), **target)


BOUNDS = {"tape.twist_ratio": (3, 14), "inlet.mass_flux": (120, 200)}


@pytest.fixture
def design():
    return case("twist_and_flux_sweep", cells=6, **KANIZAWA)


class TestOptimize:
    def test_it_matches_a_dense_sweep_under_a_limit(self, design):
        dense = evapsim.sweep(design, {key: np.linspace(*span, 80) for key, span in BOUNDS.items()}).isel(tube=0)
        result = evapsim.optimize(design, BOUNDS, objective="pf1", max_pressure_drop="6 kPa")
        best = float(dense["overall_pf1"].where(dense["pressure_drop"] <= 6000).max())
        assert best * (1 - 1e-4) <= result["objective"] <= best * 1.005
        assert result["objective"] == pytest.approx(float(result["overall_pf1"]), rel=1e-9)
        assert result["pressure_drop"][0] <= 6000
        assert "limit of the pressure drop" in warnings_of(result)

        drop, htc = result["pareto_pressure_drop"].values, result["pareto_mean_htc"].values
        assert len(drop) > 20
        assert (np.diff(drop) > 0).all()
        assert (np.diff(htc) > 0).all()
        for most, reached in zip(drop, htc, strict=True):
            assert dense["mean_htc"].where(dense["pressure_drop"] <= most, 0).max() < 1.01 * reached

    def test_it_stays_in_range_unless_told_and_names_the_bound(self, design):
        bounds = {"tape.twist_ratio": (2, 20)}
        inside = evapsim.optimize(design, bounds, objective="pf1")
        assert inside["optimum_tape_twist_ratio"] == 3
        assert "lower bound of tape.twist_ratio, the edge of the range of Kanizawa's" in warnings_of(inside)
        beyond = evapsim.optimize(design, bounds, objective="pf1", extrapolate=True)
        assert beyond["optimum_tape_twist_ratio"] == 2
        assert "which is out of range" in beyond.attrs["verdict"]

    @pytest.mark.usefixtures("own_models")
    def test_it_says_when_the_optimum_sits_on_a_models_step(self, design):
        @evapsim.register("tape_heat_transfer", source="a test", parent="chen")
        def stepping(flow):
            return np.where(flow.twist_ratio < 7, 500 * flow.twist_ratio, 1000) + 0 * flow.quality

        result = evapsim.optimize(
            evapsim.load_case(design, {"models.heat_transfer": "stepping"}), objective="pf1", extrapolate=True
        )
        assert result["optimum_tape_twist_ratio"] == pytest.approx(7, abs=0.01)
        assert "step in a published model" in warnings_of(result)

    def test_a_sized_search_does_not_depend_on_the_cases_own_length(self):
        design = case(cells=4, heating__wall_temperature="14 degC", inlet__mass_flux=150, tube__length=1, **KANIZAWA)
        options = {"objective": "length", "outlet_quality": 0.8, "max_pressure_drop": "8 kPa", "extrapolate": True}
        result = evapsim.optimize(design, {"tape.start": (0, 8)}, **options)
        assert result["optimum_tape_start"] > 5
        assert result["pressure_drop"][0] <= 8000

    def test_a_superheat_that_only_a_loss_of_pressure_could_give_is_unreachable(self):
        design = case(cells=2, heating__wall_temperature="14 degC")
        with pytest.raises(evapsim.InfeasibleError, match="target unreachable"):
            evapsim.optimize(design, objective="length", superheat=6, extrapolate=True)

    def test_it_says_when_the_best_tape_is_none(self, design):
        assert "no tape to speak of" in evapsim.optimize(design, {"tape.start": (0, 4)}).attrs["verdict"]

    def test_the_shortest_tube_matches_sizing_at_that_twist(self):
        design = case(cells=6, heating__wall_temperature="13 degC", inlet__quality=0.3, models__heat_transfer="he")
        result = evapsim.optimize(design, {"tape.twist_ratio": (3, 14)}, objective="length", outlet_quality=0.6)
        sized = evapsim.size(evapsim.load_case(design, {"tape.twist_ratio": 3}), outlet_quality=0.6)
        assert result["objective"] == pytest.approx(float(sized["length"][0]), rel=1e-4)
        assert result["outlet_quality"][0] == pytest.approx(0.6, rel=1e-4)

    @pytest.mark.parametrize(
        ("changes", "options", "words"),
        [
            ({}, {"max_saturation_temperature_drop": "0.001 K"}, "least saturation temperature drop"),
            ({"fluid": "R12"}, {}, "inside the models' ranges"),
            ({}, {"bounds": {"tape.twist_ratio": (20, 30)}}, "fitted on 3 to 14"),
        ],
    )
    def test_no_feasible_design_says_why(self, design, changes, options, words):
        with pytest.raises(evapsim.InfeasibleError, match=words):
            evapsim.optimize(evapsim.load_case(design, changes), **options)

    @pytest.mark.parametrize(
        ("options", "words"),
        [
            ({"objective": "pf4"}, "Did you mean"),
            ({"objective": "length"}, "exactly one"),
            ({"objective": "duty"}, "does not depend on tape.twist_ratio"),
            ({"bounds": {"tape.twist_ratio": (9, 3)}}, "lower bound"),
            ({"bounds": {"models.heat_transfer": ("a", "b")}}, "Sweep this key"),
        ],
    )
    def test_bad_options_are_refused(self, design, options, words):
        with pytest.raises(evapsim.InputError, match=words):
            evapsim.optimize(design, **options)
