"""Programs and scripts written against any release keep working."""

import json
from operator import attrgetter

import numpy as np
import pytest
from promises import CASES, RELEASES, arguments_of, flags_in, key_paths, layout_of, of_each_release

import evapsim

INTERFACES = {version: release.recorded("interface") for version, release in RELEASES.items()}
FLOW_ATTRIBUTES = [
    *("quality", "heat_flux", "mass_flux", "diameter", "twist_ratio", "inclination", "reduced_pressure"),
    *("reynolds", "channel_reynolds", "prandtl", "froude", "boiling_number", "martinelli", "density_ratio"),
    *(f"passage.{name}" for name in ("tape_thickness", "blockage", "hydraulic_diameter", "swirl_factor")),
    *(f"sat.{name}" for name in ("pressure", "temperature", "latent_heat", "surface_tension")),
    *(
        f"sat.{phase}_{name}"
        for phase in ("liquid", "vapour")
        for name in ("density", "viscosity", "conductivity", "heat_capacity")
    ),
    *("fluid.molar_mass", "fluid.critical_pressure"),
]


def test_case_keys_remain():
    assert set(INTERFACES["0.3.0"]["case_keys"]) <= set(evapsim.Case.dotted_keys())


@pytest.mark.parametrize("version", RELEASES)
def test_public_names_remain(version):
    assert set(INTERFACES[version]["names"]) <= set(evapsim.__all__)
    assert all(getattr(evapsim, name) for name in INTERFACES[version]["names"])
    assert issubclass(evapsim.InputError, evapsim.EvapsimError)
    assert issubclass(evapsim.InfeasibleError, evapsim.EvapsimError)


@pytest.mark.parametrize(("version", "name"), of_each_release(lambda release: INTERFACES[release.version]["arguments"]))
def test_every_call_of_the_release_still_binds(version, name):
    then, now = INTERFACES[version]["arguments"][name], arguments_of(getattr(evapsim, name))
    assert now["positional"][: len(then["positional"])] == then["positional"]
    assert set(then["keywords"]) <= set(now["keywords"])
    assert set(now["required"]) <= set(then["required"])


def test_a_model_of_ones_own_sees_the_documented_flow(own_models):
    seen = []
    rig = evapsim.Fitted(["R134a"], mass_flux=(100, 300), twist_ratio=(3, 10), diameter=15.9e-3)

    @evapsim.register("tape_friction", source="Our own tests", parent="friedel", fitted=rig)
    def own_rig(flow):
        """4.2 / y^0.3."""
        seen.append((isinstance(flow, evapsim.Flow), flow.fluid.name, attrgetter(*FLOW_ATTRIBUTES)(flow)))
        return 4.2 / flow.twist_ratio**0.3

    changes = {"models.pressure_drop": "own_rig", "models.plain_pressure_drop": "friedel", "tube.length": 0.1}
    result = evapsim.simulate(evapsim.load_case(CASES / "r134a_tape.toml", {**changes, "solver.cells": 4}))
    assert result["overall_pf2"].item() == pytest.approx(4.2 / 4**0.3, rel=0.01)
    is_flow, fluid, values = seen[0]
    assert is_flow and fluid == "R134a"
    assert all(np.isfinite(value).all() for value in values)


@pytest.mark.parametrize(("version", "name"), of_each_release(lambda release: INTERFACES[release.version]["flags"]))
def test_commands_keep_their_flags(command, version, name):
    ran = command(name, "--help")
    assert ran.code == 0
    assert set(INTERFACES[version]["flags"][name]) <= set(flags_in(ran.out))


@pytest.mark.parametrize(
    ("code", "arguments"),
    [
        (0, ["--version"]),
        (2, ["run", "--no-such-flag"]),
        (2, ["run", CASES / "r134a_tape.toml", "--set", "tube.length=-1 m"]),
        (3, ["run", CASES / "r134a_tape.toml", "--set", "inlet.mass_flux=3000", "--set", "solver.cells=8"]),
    ],
)
def test_exit_codes_keep_their_meaning(command, code, arguments):
    assert command(*arguments).code == code


@pytest.mark.parametrize(("version", "name"), of_each_release(lambda release: release.studies))
def test_studies_keep_their_json_keys_and_variables(command, version, name):
    release = RELEASES[version]
    ran = command(*release.studies[name], "--json", "-o", "result.h5")
    assert ran.code == 0, ran.err
    # Which findings there are, and so which figures, is part of the answer.
    keys = {key for key in release.recorded("json_keys")[name] if not key.startswith("finding_records[].figures.")}
    assert keys - key_paths(json.loads(ran.out)) == set()
    # That held a second copy of the sentences for evapsim's own use. Stored files that have it still open in US units.
    promised = set(release.recorded("layouts")[name]) - {"attribute us_wording"}
    assert promised - layout_of(evapsim.load_result("result.h5")) == set()


@pytest.mark.parametrize(("version", "name"), of_each_release(lambda release: release.queries))
def test_other_commands_keep_their_json_keys(command, version, name):
    release = RELEASES[version]
    ran = command(*release.queries[name], "--json")
    assert set(release.recorded("json_keys")[name]) - key_paths(json.loads(ran.out)) == set()
