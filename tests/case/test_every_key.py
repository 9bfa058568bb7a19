"""Every key of a case changes the result, or the user is told that it has no effect; and never both."""

import json
from functools import cache

import numpy as np
import pytest
from shipped import ACHP_MAP, CASES, NAMES

import evapsim
from evapsim.case.keys import locate, with_values
from evapsim.case.reading import read_case, read_mapping
from evapsim.case.schema import Case
from evapsim.checks import CHECKS
from evapsim.comparison import Comparison
from evapsim.judging import inputs
from evapsim.judging.idle_keys import idle_keys
from evapsim.solver.solved import SolvedDesigns
from evapsim.studies.common.batch import DesignBatch
from evapsim.studies.common.comparing import solve_designs
from evapsim.studies.common.provenance import with_models_named

FLUX = {
    "fluid": "R134a",
    "tube": {"inner_diameter": 0.012, "length": 0.1},
    "inlet": {"saturation_temperature": 278, "quality": 0.3, "mass_flux": 100},
    "heating": {"heat_flux": 5e3},
    "solver": {"cells": 2},
}
WALLED = {"tube.wall_thickness": 5e-4, "tube.wall_conductivity": 390}
FINS = {"rows": 2, "tubes_per_row": 2, "fin_pitch": 2e-3, "fin_thickness": 2e-4, "fin_conductivity": 200}
FINS |= {"transverse_pitch": 0.04, "longitudinal_pitch": 0.035, "face_velocity": 2}
AIR = {"circuits": 2, "fin_type": "plain", "air_temperature": 300, "air_relative_humidity": 0.5}
GAS = {"fin_type": "solid", "fin_height": 0.01, "gas_temperature": 300}
WATER = {"fluid": "water", "inlet_temperature": 288, "mass_flow": 0.02, "outer_htc": 3000, "arrangement": "parallel"}
TAPE = {"tape.twist_ratio": 4, "tape.thickness": 5e-4}
COIL, BANK, STREAM, CALIBRATION = "heating.coil.", "heating.finned_bank.", "heating.stream.", "models.calibration."
SHELL, AMBIENT = "heating.shell.", "heating.ambient."
MAP = "compressor.map."
# A hundredth of the 3-ton compressor.
SMALL_MAP = ACHP_MAP | {key: [each / 100 for each in ACHP_MAP[key]] for key in ("mass_flow", "power")}
BY_CAPACITY = SMALL_MAP | {"capacity": [77 * each for each in SMALL_MAP["mass_flow"]], "capacity_unit": "kJ/h"}
del BY_CAPACITY["mass_flow"]
BUNDLE = {"tubes": 12, "passes": 2, "diameter": 0.1, "tube_pitch": 0.017, "baffles": 3}


def under(prefix, values):
    return {prefix + key: value for key, value in values.items()}


# Each is a set of changes to FLUX. "a+b" has those of both.
CONTEXTS = {
    "flux": {},
    "duty": {"heating.duty": 20},
    "wall": {"heating.wall_temperature": 283},
    "stream": WALLED | under(STREAM, WATER),
    "brine": under(STREAM, {"fluid": "ethylene_glycol", "concentration": 0.3}),
    "air": under(STREAM, {"fluid": "air", "volume_flow": 0.002}),
    "coil": WALLED | under(COIL, FINS | AIR),
    "wavy": under(COIL, {"fin_type": "wavy", "wave_height": 1e-3, "wave_length": 0.01}),
    "louvered": under(COIL, {"fin_type": "louvered", "louver_height": 1e-3, "louver_pitch": 2e-3}),
    "coil_row": {COIL + "rows": 1},
    "bank": WALLED | under(BANK, FINS | GAS),
    "serrated": under(BANK, {"fin_type": "serrated", "segment_height": 5e-3, "segment_width": 4e-3}),
    "naess": {BANK + "model": "naess"},
    "bank_row": {BANK + "rows": 1},
    "shell": WALLED | under(SHELL, BUNDLE | {"fluid": "water", "inlet_temperature": 288, "mass_flow": 0.2}),
    "shell_brine": under(SHELL, {"fluid": "ethylene_glycol", "concentration": 0.3}),
    "shell_air": under(SHELL, {"fluid": "air", "volume_flow": 0.02}),
    "shell_htc": {SHELL + "outer_htc": 3000},
    "ambient": WALLED | under(AMBIENT, {"temperature": 288, "conductance": 2}),
    "outside": {"tube.outer_diameter": 0.013, "tube.wall_thickness": 5e-4},
    "tape": TAPE,
    "microfin": under("microfin.", {"count": 60, "height": 2e-4, "apex_angle": 0.8, "helix_angle": 0.3}),
    "kanizawa": TAPE | {"models.heat_transfer": "kanizawa", "models.pressure_drop": "kanizawa2011"},
    "swirl": TAPE | {"models.heat_transfer": "swirl", "models.pressure_drop": "swirl"},
    "jensen": {"models.heat_transfer": "jensen"},
    "power_law": under("models.", {"pressure_drop": "power_law", "power_law_c": 4, "power_law_n": 0.3}),
    "shah": {"models.plain_heat_transfer": "shah", "models.plain_pressure_drop": "friedel"},
    "wojtan": {"models.plain_heat_transfer": "wojtan"},
    "blend": {"fluid": "R407C"},
    "mixed": {"fluid": {"components": {"R32": 0.5, "R125": 0.5}, "basis": "mass"}},
    "pressure": {"inlet.pressure": 5e5},
    "suction": {"inlet.saturation_temperature": None, "outlet.saturation_temperature": 278},
    "mean": {"outlet.saturation_reference": "mean"},
    "no_pressure": {"inlet.saturation_temperature": None},
    "no_flow": {"inlet.mass_flux": None, "heating.duty": 100},
    "any_flow": {"inlet.mass_flux": None},
    "pumped": {"inlet.quality": 0, "outlet.circulation_ratio": 4},
    "enthalpy": {"inlet.enthalpy": 2.6e5},
    "liquid": {"inlet.subcooling": 1, "heating.heat_flux": 2e4},
    "valve": {"inlet.liquid_temperature": 303},
    "cycle": {"compressor.condensing_temperature": 313},
    "sized": {"inlet.mass_flux": None, "inlet.quality": 0.9, "compressor.displacement": 2e-5, "tube.length": 1},
    "map": {"fluid": "R410A", "compressor.map": SMALL_MAP},
    "turning": {"compressor.displacement_per_revolution": 4e-7, "compressor.speed": 50},
    "by_capacity": {"compressor.map": BY_CAPACITY},
    "hot": {"heating.heat_flux": 4e5},
    "dry": {"inlet.quality": 0.97, "inlet.mass_flux": 500},
    "limits": {"models.dryout_start": 0.2, "models.dryout_end": 0.6},
}
HEATINGS = "flux wall stream coil bank shell ambient"
# For each key: a new value, and the contexts in which it is tried. After a "!", it has no effect.
TRIALS = {
    "fluid": ("R290", "flux"),
    "fluid.components": ({"R32": 0.23, "R125": 0.25, "R134a": 0.52}, "mixed"),
    "fluid.basis": ("mole", "mixed"),
    **under("properties.", dict.fromkeys(("liquid_viscosity", "vapour_viscosity"), (1e-4, "flux"))),
    **under("properties.", dict.fromkeys(("liquid_conductivity", "vapour_conductivity"), (0.05, "flux"))),
    "properties.surface_tension": (0.02, "flux"),
    "tube.inner_diameter": (0.011, "flux"),
    "tube.outer_diameter": (0.012, "outside"),
    "tube.length": (0.12, HEATINGS),
    "tube.inclination": (0.3, "flux tape coil"),
    "tube.roughness": (1e-4, "flux shah tape"),
    "tube.wall_thickness": (1e-3, "!flux !duty !wall outside stream coil bank"),
    "tube.wall_conductivity": (15, "flux wall !shah shah+tape !wojtan+tape stream coil bank"),
    "tube.inner_fouling": (1e-4, HEATINGS),
    "tape.twist_ratio": (6, "tape kanizawa"),
    "tape.thickness": (1e-3, "tape kanizawa"),
    "tape.start": (0.05, "tape"),
    "tape.end": (0.05, "tape"),
    "microfin.count": (50, "microfin"),
    "microfin.height": (1.5e-4, "microfin"),
    "microfin.apex_angle": (0.6, "microfin"),
    "microfin.helix_angle": (0.2, "microfin+dry"),
    "microfin.tip_width": (6e-5, "microfin"),
    "inlet.saturation_temperature": (280, "flux"),
    "inlet.saturation_reference": ("bubble", "!flux blend blend+suction !blend+pressure !blend+suction+mean"),
    "inlet.pressure": (4e5, "flux"),
    "inlet.quality": (0.4, "flux"),
    "inlet.subcooling": (2, "liquid"),
    "inlet.temperature": (275, "liquid"),
    "inlet.enthalpy": (2.7e5, "enthalpy"),
    "inlet.enthalpy_reference": ("ASHRAE", "!flux enthalpy"),
    "inlet.liquid_temperature": (298, "valve !no_flow+pumped no_flow+pumped+cycle"),
    "inlet.mass_flux": (120, "flux"),
    "inlet.mass_flow": (0.02, "flux coil"),
    "outlet.saturation_temperature": (280, "suction"),
    "outlet.saturation_reference": ("bubble", "!suction blend blend+suction !blend+pressure"),
    "outlet.pressure": (4e5, "suction"),
    "outlet.circulation_ratio": (3, "no_flow+pumped"),
    "heating.heat_flux": (6e3, "flux"),
    "heating.duty": (30, "duty"),
    "heating.wall_temperature": (284, "wall"),
    STREAM + "fluid": ("propylene_glycol", "stream+brine"),
    STREAM + "concentration": (0.2, "stream+brine"),
    STREAM + "pressure": (3e5, "stream+air"),
    STREAM + "inlet_temperature": (290, "stream"),
    STREAM + "mass_flow": (0.03, "stream"),
    STREAM + "volume_flow": (3e-5, "stream"),
    STREAM + "arrangement": ("counterflow", "stream"),
    STREAM + "outer_htc": (4000, "stream"),
    STREAM + "annulus_diameter": (0.02, "stream"),
    STREAM + "fouling": (1e-4, "stream"),
    **{
        prefix + key: (value, context)
        for prefix, context in ((COIL, "coil"), (BANK, "bank"))
        for key, value in {
            **{"rows": 1, "tubes_per_row": 4, "transverse_pitch": 0.045, "longitudinal_pitch": 0.04, "fouling": 1e-3},
            **{"fin_pitch": 3e-3, "fin_thickness": 3e-4, "fin_conductivity": 100, "face_velocity": 3},
        }.items()
    },
    COIL + "circuits": (1, "coil"),
    COIL + "arrangement": ("with_air", "coil !coil+coil_row"),
    COIL + "bend_radius": (0.01, "coil !coil+coil_row"),
    COIL + "fin_type": ("plain", "coil+wavy"),
    COIL + "wave_height": (1.5e-3, "!coil coil+wavy !coil+louvered"),
    COIL + "wave_length": (0.012, "!coil coil+wavy"),
    COIL + "louver_height": (1.2e-3, "!coil+wavy coil+louvered"),
    COIL + "louver_pitch": (2.4e-3, "!coil coil+louvered"),
    COIL + "air_temperature": (298, "coil"),
    COIL + "air_pressure": (82.4e3, "coil"),
    COIL + "air_wet_bulb": (290, "coil"),
    COIL + "air_relative_humidity": (0.6, "coil"),
    COIL + "air_dew_point": (285, "coil"),
    COIL + "air_humidity_ratio": (0.008, "coil"),
    **under(COIL, dict.fromkeys(("air_volume_flow", "air_mass_flow", "dry_air_flow"), (0.03, "coil"))),
    BANK + "circuits": ("parallel", "bank !bank+bank_row"),
    BANK + "circuit_count": (1, "bank"),
    BANK + "bend_radius": (0.02, "bank !bank+bank_row"),
    BANK + "fin_type": ("solid", "bank+serrated"),
    BANK + "fin_height": (8e-3, "bank"),
    BANK + "segment_height": (6e-3, "!bank bank+serrated"),
    BANK + "segment_width": (3e-3, "!bank bank+serrated"),
    BANK + "l_foot": (True, "!bank !bank+serrated bank+serrated+naess"),
    BANK + "model": ("naess", "bank+serrated"),
    BANK + "gas": ({"N2": 1.0}, "bank"),
    BANK + "gas_temperature": (310, "bank"),
    BANK + "gas_pressure": (2e5, "bank"),
    BANK + "gas_mass_flow": (0.03, "bank"),
    BANK + "ash_fouling": ("general", "bank"),
    SHELL + "tubes": (14, "shell"),
    SHELL + "passes": (3, "shell"),
    SHELL + "fluid": ("propylene_glycol", "shell+shell_brine"),
    SHELL + "concentration": (0.2, "shell+shell_brine"),
    SHELL + "pressure": (3e5, "shell+shell_air"),
    SHELL + "inlet_temperature": (290, "shell"),
    SHELL + "mass_flow": (0.3, "shell"),
    SHELL + "volume_flow": (3e-4, "shell"),
    SHELL + "outer_htc": (4000, "shell"),
    SHELL + "fouling": (1e-4, "shell"),
    SHELL + "diameter": (0.11, "shell"),
    **{
        SHELL + key: (value, "shell !shell+shell_htc")
        for key, value in {
            **{
                "tube_pitch": 0.018,
                "layout": "90 deg",
                "baffles": 4,
                "baffle_spacing": 0.02,
                "baffle_cut": 0.3,
                "end_spacing": 0.03,
            },
            **{"bundle_clearance": 0.01, "hole_clearance": 2e-4, "baffle_clearance": 1e-3, "sealing_strips": 1},
        }.items()
    },
    AMBIENT + "temperature": (290, "ambient"),
    AMBIENT + "conductance": (3, "ambient"),
    AMBIENT + "outer_htc": (100, "ambient"),
    "compressor.condensing_temperature": (318, "cycle"),
    "compressor.isentropic_efficiency": (0.6, "cycle !wall+cycle+sized+map"),
    "compressor.subcooling": (3, "!cycle !enthalpy+cycle valve+cycle liquid+cycle no_flow+pumped+cycle"),
    "compressor.displacement": (3e-5, "wall+cycle+sized"),
    "compressor.volumetric_efficiency": (0.7, "!cycle wall+cycle+sized !wall+cycle+sized+map"),
    MAP + "mass_flow": ([1.1 * each for each in SMALL_MAP["mass_flow"]], "wall+cycle+sized+map"),
    MAP + "power": ([1.1 * each for each in SMALL_MAP["power"]], "wall+cycle+sized+map"),
    "compressor.displacement_per_revolution": (5e-7, "wall+cycle+sized+turning"),
    "compressor.speed": (60, "!cycle !wall+cycle+sized wall+cycle+sized+turning !wall+cycle+sized+map"),
    "compressor.count": (2, "!cycle wall+cycle+sized wall+cycle+sized+map"),
    MAP + "capacity": ([80 * each for each in SMALL_MAP["mass_flow"]], "wall+cycle+sized+map+by_capacity"),
    MAP + "subcooling": (5, "!wall+cycle+sized+map wall+cycle+sized+map+by_capacity"),
    MAP + "return_gas_temperature": (293, "wall+cycle+sized+map"),
    MAP + "superheat": (5, "wall+cycle+sized+map"),
    "outlet.loss_coefficient": (20, "flux suction"),
    "models.heat_transfer": ("kanizawa", "swirl flux !shah"),
    "models.pressure_drop": ("kanizawa2012", "swirl !shah"),
    "models.plain_heat_transfer": ("chen", "flux tape kanizawa"),
    "models.plain_pressure_drop": ("friedel", "flux tape"),
    "models.microfin_heat_transfer": ("thome", "!flux microfin"),
    "models.microfin_pressure_drop": ("choi", "!flux"),
    "models.void_fraction": ("zivi", "flux"),
    "models.dryout": ("kim_mudawar", "dry !limits"),
    "models.mist": ("groeneveld_delorme", "dry limits"),
    "models.subcooled_boiling": (False, "!flux liquid"),
    "models.mixture_correction": (False, "!flux blend"),
    "models.dryout_start": (0.1, "limits"),
    "models.dryout_end": (0.7, "limits"),
    "models.swirl_gain": (0.5, "!flux tape !kanizawa"),
    "models.wet_flux_exponent": (0.2, "flux !shah shah+tape !wojtan+tape"),
    "models.fin_factor": (1.2, "!flux !dry !swirl !swirl+dry kanizawa"),
    "models.reference_diameter": (0.012, "!swirl kanizawa !kanizawa+jensen"),
    "models.surface_factor": (1000, "!swirl kanizawa+hot"),
    "models.surface_roughness": (1e-3, "!flux kanizawa+hot"),
    "models.jensen_enhancement": ("gradient_ratio", "!kanizawa kanizawa+jensen"),
    "models.kanizawa2011_exponent": (0.5, "!swirl kanizawa"),
    "models.kanizawa2011_on": ("channel", "!swirl kanizawa"),
    "models.power_law_c": (5, "!kanizawa kanizawa+power_law"),
    "models.power_law_n": (0.4, "!kanizawa kanizawa+power_law"),
    "models.power_law_parent": ("friedel", "!kanizawa kanizawa+power_law"),
    "models.power_law_on": ("channel", "!kanizawa kanizawa+power_law"),
    CALIBRATION + "heat_transfer": ({"swirl": 1.2}, "!flux swirl !kanizawa"),
    CALIBRATION + "pressure_drop": ({"friedel": 1.2}, "!flux shah shah+tape"),
    CALIBRATION + "ranges": ({"heat_transfer": {"wojtan_wetted": {"mass_flux": [500, 600]}}}, "flux !shah"),
    CALIBRATION + "band.heat_transfer": (0.1, "!flux swirl !kanizawa"),
    CALIBRATION + "band.pressure_drop": (0.1, "!flux swirl !kanizawa"),
    "solver.cells": (3, "flux"),
}
# Without these, their cases are not whole: two values, and the context.
CONDITIONS = {
    "outlet.superheat": ((2, 5), "no_flow"),
    "outlet.quality": ((0.5, 0.6), "no_flow"),
    STREAM + "leaving_temperature": ((286, 287), "stream"),
    SHELL + "leaving_temperature": ((286, 287), "shell"),
    "outlet.duty": ((30, 40), "wall+no_pressure"),
    "outlet.heating_temperature": ((287.7, 287.6), "stream+no_pressure"),
}
# Here they change no number, but are spoken of: a value, the context, and the words.
SAID = {
    "title": ("My tube", "flux", "My tube"),
    "microfin.helix_angle": (0.2, "microfin", "no term for microfin.helix_angle"),
    "models.surface_factor": (85, "kanizawa", "models.surface_factor has next to no effect"),
    "sweep": ({"tube.length": [1, 2]}, "flux", "evapsim sweep"),
    CALIBRATION + "note": ("Rig 2", "flux", "Calibration: Rig 2"),
    BANK + "dew_point": (299, "bank", "below the dew point"),
    MAP + "suction_range": ([280, 290], "wall+cycle+sized+map", "outside its map"),
    MAP + "discharge_range": ([320, 330], "wall+cycle+sized+map", "outside its map"),
    "compressor.service": ("heating", "cycle", "The heat delivered is"),
}
WITH_A_TEST_OF_ITS_OWN = (
    "decision.least_gain",
    "decision.circuits",
    CALIBRATION + "constants",
    MAP + "temperature_unit",
    MAP + "mass_flow_unit",
    MAP + "power_unit",
    MAP + "capacity_unit",
    MAP + "speed_unit",
    MAP + "speed_range",
)


def case_in(context, changes=None):
    tables = read_mapping(FLUX)
    for name in context.split("+"):
        with_values(tables, CONTEXTS[name])
    return read_case(tables, changes)


def numbers_of(case, band=False):
    variables = solve_designs(
        DesignBatch.of(case), Comparison.of(case, band=band, outcome=False).as_stated(), profiles=True
    ).variables
    assert not variables["status"].any()
    return variables


@cache
def unchanged(context, band):
    return numbers_of(case_in(context), band)


def differ(one, other):
    return any(
        one[name].shape != other[name].shape or not np.allclose(one[name], other[name], 1e-6, 0, equal_nan=True)
        for name in one.keys() & other.keys()
    )


def is_called_idle(key, case):
    return any(f"{idle.key}.".startswith(f"{key}.") for idle in idle_keys(DesignBatch.of(case)))


def test_every_key_has_a_trial():
    tried = {*TRIALS, *CONDITIONS, *SAID, *WITH_A_TEST_OF_ITS_OWN}
    keys = {key for key in Case.dotted_keys() if not locate(key)[0].subsection(locate(key)[1])}
    assert keys | {"fluid"} == tried


@pytest.mark.parametrize(
    ("key", "context"), [(key, each) for key, (_, all_) in TRIALS.items() for each in all_.split()]
)
def test_a_key_changes_the_result_or_is_called_idle(key, context):
    is_idle, context, band = context.startswith("!"), context.lstrip("!"), ".band." in key
    changed = read_case(case_in(context), {key: TRIALS[key][0]})
    assert differ(unchanged(context, band), numbers_of(changed, band)) != is_idle
    assert is_called_idle(key, changed) == is_idle


@pytest.mark.parametrize("key", CONDITIONS)
def test_a_condition_changes_the_result(key):
    values, context = CONDITIONS[key]
    assert differ(*(numbers_of(case_in(context, {key: value})) for value in values))


@pytest.mark.parametrize("key", SAID)
def test_a_key_without_a_number_is_heard_of(key):
    value, context, words = SAID[key]
    attrs = evapsim.simulate(case_in(context, {key: value})).attrs
    assert words in (attrs["case"] if key == "title" else attrs["warnings"] + attrs["notes"])


@pytest.mark.usefixtures("own_models")
def test_constants_count_only_for_a_model_in_use():
    @evapsim.register("plain_heat_transfer", source="a test")
    def level(flow, htc=3000.0):
        return htc * flow.parameters.fin_factor + 0 * flow.quality

    key, own = CALIBRATION + "constants", {"models.plain_heat_transfer": "level", "models.fin_factor": 2}
    given = {key: {"level": {"htc": 2000}}}
    assert is_called_idle(key, case_in("flux", given))
    assert idle_keys(DesignBatch.of(case_in("flux", own | given))) == []
    assert numbers_of(case_in("flux", own | given))["mean_htc"] == pytest.approx(4000)


def test_a_copper_wall_under_a_given_flux_is_idle():
    changed = case_in("flux", WALLED)
    assert not differ(unchanged("flux", False), numbers_of(changed))
    assert (
        "tube.wall_thickness and tube.wall_conductivity have no effect" in evapsim.simulate(changed).attrs["warnings"]
    )


def test_a_study_names_only_the_keys_that_none_of_its_designs_uses():
    def told(result):
        return [warning.split()[0] for warning in json.loads(result.attrs["warnings"]) if "no effect" in warning]

    case = case_in("swirl", {"models.power_law_c": 4, "models.power_law_n": 0.3, "inlet.enthalpy_reference": "IIR"})
    assert told(evapsim.sweep(case, {"tape.twist_ratio": [4, 6]})) == ["inlet.enthalpy_reference", "models.power_law_c"]
    assert told(evapsim.sweep(case, {"models.pressure_drop": ["swirl", "power_law"]})) == ["inlet.enthalpy_reference"]
    assert told(evapsim.compare(case, workers=1)) == told(evapsim.point(case)) == ["inlet.enthalpy_reference"]


@pytest.mark.parametrize("source", [*NAMES, "flux", "limits", "shah", "kanizawa", "coil", "blend+pressure"])
def test_neither_an_example_nor_the_case_of_its_result_raises_an_alarm(source):
    batch = DesignBatch.of(read_case(CASES / f"{source}.toml") if source in NAMES else case_in(source))
    for each in (batch, DesignBatch.of(read_case(with_models_named(batch.case, [batch.physics])))):
        assert idle_keys(each) == []
        unsolved = SolvedDesigns(each, Comparison.of(each.case), {"status": np.zeros((1, 1), int)}, {})
        of_inputs = [check for check in CHECKS.values() if check.find.__module__ == inputs.__name__]
        assert [check.code for check in of_inputs if any(np.any(one.where) for one in check.find(unsolved))] == []
