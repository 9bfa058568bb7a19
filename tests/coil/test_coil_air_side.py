"""The geometry and the air film of a plate-fin coil. Reference values were worked out apart from this code."""

import numpy as np
import pytest
from coils import KEYS, coil_with, fins_with
from CoolProp.CoolProp import HAPropsSI
from ht import fin_efficiency_Kern_Kraus
from pydantic import ValidationError

from evapsim.case.coil import Coil
from evapsim.correlations.coil import EnteringAir, air_faults, air_side, coil_model, geometry_faults, wang
from evapsim.correlations.coil.geometry import schmidt
from evapsim.properties import load_humid_air

every_fin = pytest.mark.parametrize("fin_type", ["plain", "wavy", "louvered"])


def factors(fins, reynolds):
    return np.array(coil_model(fins).function(fins, np.asarray(reynolds, float)))


def rated(**changes):
    air, coil, fins = load_humid_air(101325), coil_with(**changes), fins_with(**changes)
    entering = EnteringAir.of(coil, fins, air)
    return air_side(fins, air, entering.dry_flow, entering.temperature, entering.humidity)


def test_areas_and_diameters_are_the_reference_values():
    fins = fins_with()
    found = [fins.fin_area, fins.collar_area, fins.narrowest_flow_area / 25.4e-3, fins.hydraulic_diameter]
    assert found == pytest.approx([0.48414, 0.028869, 0.58071, 2.5302e-3], rel=1e-4)
    assert fins_with(fin_type="wavy").hydraulic_diameter == pytest.approx(2.4642e-3, rel=1e-4)
    assert fins.bend_radius == 12.7e-3


def test_the_diagonal_gap_counts_when_it_is_the_narrower():
    # A diagonal pitch of √(20² + 10²) mm leaves 2 × 12.611 mm, against 30.25 mm across.
    close = {"transverse_pitch": 40e-3, "longitudinal_pitch": 10e-3}
    assert fins_with(**close).narrowest_flow_area == pytest.approx(25.221e-3 * 0.9425, rel=1e-4)
    assert fins_with(**close, rows=1).narrowest_flow_area == pytest.approx(30.25e-3 * 0.9425)


def test_schmidts_efficiency_is_the_reference_value():
    assert fins_with().relative_fin_radius == pytest.approx(2.76830, rel=1e-5)
    assert schmidt(fins_with(), 60) == pytest.approx(0.81488, rel=1e-5)


@pytest.mark.parametrize("rows", [1, 3])
def test_schmidts_efficiency_is_near_the_exact_one_of_a_round_fin_of_equal_area(rows):
    exact = fin_efficiency_Kern_Kraus(9.75e-3, np.sqrt(4 / np.pi * 25.4e-3 * 22e-3), 0.115e-3, 200, 60)
    assert schmidt(fins_with(rows=rows), 60) == pytest.approx(exact, rel=0.025)


@pytest.mark.parametrize(
    ("reynolds", "rows", "plain", "wavy", "louvered"),
    [
        (800, 3, (0.01986, 0.07090), (0.02208, 0.08015), (0.02874, 0.12811)),
        (999.999, 3, (0.01764, 0.06181), (0.02010, 0.06780), (0.02590, 0.11276)),
        (1000, 3, (0.01764, 0.06181), (0.01832, 0.06148), (0.03106, 0.11276)),
        (2500, 3, (0.01080, 0.03883), (0.01192, 0.04512), (0.02143, 0.07292)),
        (2500, 1, (0.01129, 0.03733), (0.01075, 0.04561), (0.01951, 0.09815)),
    ],
)
def test_wangs_factors_are_the_reference_values(reynolds, rows, plain, wavy, louvered):
    branch = "slow" if reynolds < 1000 else "fast"
    for fin_type, form, expected in (
        ("plain", "printed_plain", plain),
        ("wavy", f"printed_wavy_{branch}", wavy),
        ("louvered", f"printed_louvered_{branch}", louvered),
    ):
        fins = fins_with(fin_type=fin_type, rows=rows)
        assert getattr(wang, form)(fins, reynolds) == pytest.approx(expected, rel=1e-3)
        if reynolds > wang.BLEND_END:
            least = plain if fin_type == "wavy" else (0, 0)
            assert factors(fins, reynolds) == pytest.approx(tuple(map(max, expected, least)), rel=1e-3)


@every_fin
@pytest.mark.parametrize("rows", [1, 2, 4, 6, 12])
def test_heat_transfer_and_drag_rise_with_the_flow_without_a_step(fin_type, rows):
    reynolds = np.geomspace(1, 2e4, 5000)
    colburn, fanning = factors(fins_with(fin_type=fin_type, rows=rows), reynolds)
    for rising in (colburn * reynolds, fanning * reynolds**2):
        steps = np.diff(np.log(rising))
        assert 0 < steps.min() < steps.max() < 0.01


@every_fin
@pytest.mark.parametrize("rows", [1, 4, 20])
def test_the_factors_are_finite_and_positive_far_outside_their_range(fin_type, rows):
    spans = {"transverse_pitch": (0.015, 0.08), "longitudinal_pitch": (0.012, 0.07), "fin_pitch": (1e-3, 0.015)}
    random = np.random.default_rng(1)
    fins = fins_with(fin_type=fin_type, rows=rows, **{key: random.uniform(*span, 500) for key, span in spans.items()})
    values = factors(fins, 10 ** random.uniform(0, 5, 500))
    assert np.all(np.isfinite(values) & (values > 0))


def test_the_film_and_the_pressure_drop_follow_from_j_and_f():
    side = rated()
    volume, viscosity, conductivity, capacity = (
        HAPropsSI(key, "T", 300.15, "P", 101325, "R", 0.5) for key in ("Vha", "mu", "k", "Cha")
    )
    mass_flux = 1.5 / volume / 0.58071
    assert side.reynolds == pytest.approx(mass_flux * 9.75e-3 / viscosity, rel=1e-3)
    expected = side.colburn * mass_flux * capacity / (capacity * viscosity / conductivity) ** (2 / 3)
    assert side.htc == pytest.approx(expected, rel=1e-3)
    # Fanning's f in a duct of diameter Dh that is three rows deep.
    friction = 4 * side.fanning * 0.066 / 2.5302e-3 * mass_flux**2 / (2 * 1.2)
    assert side.pressure_drop(1.2, 1.2) == pytest.approx(friction, rel=1e-3)
    regained = (1 + 0.58071**2) * (1 - 1.15 / 1.25) * mass_flux**2 / (2 * 1.15)
    assert side.pressure_drop(1.15, 1.25) == pytest.approx(friction - regained, rel=1e-3)


@every_fin
def test_a_coil_out_of_range_is_flagged_and_told_why(fin_type):
    assert rated(fin_type=fin_type).excesses() == []
    side = rated(fin_type=fin_type, face_velocity=np.array([1.5, 0.1, 1.5]), fin_pitch=np.array([2e-3, 2e-3, 12e-3]))
    assert side.in_range.tolist() == [True, False, False]
    assert "fin pitch 12 mm" in " ".join(side.excesses())
    assert "Reynolds number" in " ".join(side.excesses())
    assert side.take(np.array([0])).htc == pytest.approx(rated(fin_type=fin_type).htc)


@pytest.mark.parametrize(("key", "code"), [("air_wet_bulb", "B"), ("air_dew_point", "D")])
@pytest.mark.parametrize("flow", [{"air_volume_flow": 0.381}, {"air_mass_flow": 0.44514}])
def test_every_way_to_state_the_air_gives_the_same_air(key, code, flow):
    measure = HAPropsSI(code, "T", 300.15, "P", 101325, "R", 0.5)
    coil = coil_with(air_relative_humidity=None, face_velocity=None, **{key: measure}, **flow)
    entering = EnteringAir.of(coil, fins_with(), load_humid_air(101325))
    assert entering.humidity == pytest.approx(0.011196, rel=1e-3)
    assert entering.dry_flow == pytest.approx(0.381 / HAPropsSI("Vda", "T", 300.15, "P", 101325, "R", 0.5), rel=1e-3)


@pytest.mark.parametrize(
    ("key", "good", "bad", "others", "words"),
    [
        ("transverse_pitch", 9.8e-3, 9.75e-3, {}, "collars of neighbours in a row overlap"),
        ("longitudinal_pitch", 9.8e-3, 9e-3, {}, "(9.75 mm)"),
        ("longitudinal_pitch", 0.022, 0.012, {"rows": 1, "transverse_pitch": 0.06}, "one row"),
        ("fin_thickness", 1e-3, 2e-3, {}, "no gap"),
        ("fin_pitch", 2e-3, 2, {}, "not one fin"),
        ("wave_height", 2e-3, 6e-3, {"fin_type": "wavy"}, "(5.5 mm)"),
        ("louver_height", 1e-3, 3e-3, {"fin_type": "louvered"}, "louver_pitch"),
        ("circuits", 30, 31, {}, "more circuits than tubes. Make it at most rows × tubes_per_row (30)."),
        ("bend_radius", 5e-3, 4e-3, {}, "(4.76 mm)"),
        ("air_wet_bulb", 300.15, 301, {"air_relative_humidity": None}, "above the dry bulb"),
        ("air_wet_bulb", 283, 280, {"air_relative_humidity": None}, "that of dry air (9.1"),
        ("air_dew_point", 300.15, 301, {"air_relative_humidity": None}, "(27 °C)"),
        ("air_dew_point", 340, 380, {"air_relative_humidity": None, "air_temperature": 400}, "steam"),
        ("air_relative_humidity", 0.1, 0.9, {"air_temperature": 400}, "steam"),
    ],
)
def test_a_fault_marks_its_design_and_names_its_key(key, good, bad, others, words):
    changes = others | {key: np.array([good, bad])}
    [(mask, message)] = geometry_faults(fins_with(**changes)) + air_faults(coil_with(**changes), load_humid_air(101325))
    assert mask.tolist() == [False, True]
    assert message.startswith(f"heating.coil.{key}: ")
    assert words in message


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"fin_type": "wavy", "wave_length": None}, "wavy fins need wave_height and wave_length"),
        ({"air_dew_point": "10 degC"}, "exactly one of air_wet_bulb"),
        ({"face_velocity": None}, "exactly one of face_velocity"),
        ({"air_temperature": 27}, 'did you mean "27 degC"'),
        ({"air_relative_humidity": 50}, 'did you mean "50 %"'),
    ],
)
def test_a_wrong_table_is_refused_with_its_fix(changes, words):
    with pytest.raises(ValidationError, match=words):
        Coil(**KEYS | changes)


def test_a_coil_may_be_typed_in_the_trades_units():
    typed = {"fin_pitch": "14 fpi", "face_velocity": None, "air_volume_flow": "1200 cfm", "air_temperature": "80 F"}
    coil = Coil(**KEYS | typed)
    assert (coil.fin_pitch, coil.air_volume_flow) == pytest.approx((0.0254 / 14, 1200 * 0.3048**3 / 60))
    assert Coil(**KEYS | {"face_velocity": "400 fpm"}).face_velocity == pytest.approx(2.032)


def test_a_near_miss_is_in_range_with_a_remark():
    side = rated(fin_type="louvered", fin_pitch=2.7e-3)
    assert side.in_range
    assert "fin pitch 2.7 mm" in side.remarks()[0]
