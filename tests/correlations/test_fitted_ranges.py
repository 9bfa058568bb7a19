"""Whether a state is inside a model's range, and how that is said."""

from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from evapsim.correlations.ranges import Fitted, celsius
from evapsim.errors import InputError


def state(**quantities):
    return SimpleNamespace(**{name: np.asarray(values) for name, values in quantities.items()})


def standing(fitted, fluid=None, **quantities):
    point = state(**quantities)
    remarks, excesses = list(fitted.near_misses(point, fluid)), list(fitted.excesses(point, fluid))
    assert fitted.covers(point, fluid) == (not excesses)
    return "far" if excesses else "near" if remarks else "inside"


@pytest.mark.parametrize(
    ("name", "span", "inside", "near", "far"),
    [
        ("mass_flux", (75, 200), [74, 200, 203], [60, 73, 205, 250], [59, 251]),
        ("diameter", 0.01, [0.0096, 0.0104], [0.008, 0.0106], [0.0079, 0.0126]),
        ("saturation_temperature", celsius(5, 5), [277.3, 279], [264, 277, 293], [263, 294]),
        ("quality", (0.05, 0.9), [0.045, 0.91], [0.025, 0.925], [0, 0.95]),
        ("inclination", 0, [0, 0.01], [-0.05], [0.1]),
        ("twist_ratio", (2.5, np.inf), [np.inf], [2.1], [1.9]),
    ],
)
def test_a_value_is_inside_near_or_far(name, span, inside, near, far):
    for expected, values in (("inside", inside), ("near", near), ("far", far)):
        assert [standing(Fitted(**{name: span}), **{name: value}) for value in values] == [expected] * len(values)


def test_nan_is_never_in_range():
    assert not Fitted(mass_flux=(75, 200)).covers(state(mass_flux=np.nan))


def test_a_fit_to_several_refrigerants_is_near_for_their_like_only():
    fitted = Fitted(["R22", "R410A"], quality=(0, 1))
    for fluid in ("R134a", "R1234ze(E)", "R290", "R454B", "R134a/R32 (70/30 % by mass)"):
        assert standing(fitted, fluid, quality=0.5) == "near"
    for fluid in ("Water", "R717", "R744", "Nitrogen", "R32/R744 (50/50 % by mass)"):
        assert standing(fitted, fluid, quality=0.5) == "far"


def test_another_fluid_is_outside():
    fitted, inside = Fitted(["R134a"], quality=(0, 1)), state(quality=0.5)
    assert fitted.covers(inside, "R134a")
    assert not fitted.covers(inside, "R32")
    assert list(fitted.excesses(inside, "R32")) == ["fluid is R32, fitted on R134a"]


def test_a_range_that_is_not_given_is_unknown_and_not_met():
    assert not Fitted(["R12"]).covers(state(), "R12")
    assert "unknown" in next(Fitted(["R12"]).excesses(state(), "R12"))
    assert str(Fitted(["R12"])) == "R12; range unknown"


@pytest.mark.parametrize(
    ("name", "span", "values", "phrase"),
    [
        ("heat_flux", (5e3, 1e4), [6e3, 15e3], "heat flux 15 kW/m² is 50 % above the fitted 5 to 10 kW/m²"),
        ("quality", (0.05, 1), [0.01, 0.5], "quality 0.01 is 0.04 below the fitted 0.05 to 1"),
        ("inclination", 0, np.pi / 2, "inclination 90 deg is 90 deg above the fitted 0 deg"),
        (
            "saturation_temperature",
            celsius(5, 15),
            398.15,
            "saturation temperature 125 °C is 110 K above the fitted 5 to 15 °C",
        ),
    ],
)
def test_an_excess_names_the_quantity_and_the_amount(name, span, values, phrase):
    assert list(Fitted(**{name: span}).excesses(state(**{name: values}))) == [phrase]


@given(st.lists(st.floats(1, 400), min_size=1, max_size=4))
def test_there_is_a_phrase_exactly_when_a_point_is_outside(mass_flux):
    fitted, points = Fitted(mass_flux=(75, 200)), state(mass_flux=mass_flux)
    assert fitted.covers(points).all() == (not list(fitted.excesses(points)))


def test_a_range_reads_in_engineering_units():
    fitted = Fitted(["R12"], diameter=0.01, twist_ratio=(2.5, np.inf), unknown=["mass_flux"])
    assert str(fitted) == "R12; diameter 10 mm; twist ratio from 2.5; unknown: mass flux"


def test_a_misspelt_quantity_gets_a_suggestion():
    with pytest.raises(InputError, match="mass_flux"):
        Fitted(massflux=(1, 2))
