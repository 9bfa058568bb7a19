"""Rate the gas side of one finned bank under every model, and reduce a measured K."""

from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np
import xarray as xr

from evapsim.case.examples import example_hint
from evapsim.case.fields import Quantity
from evapsim.case.heating import FinnedBank
from evapsim.case.quantities import TEMPERATURE
from evapsim.case.reading import CaseSource, read_mapping, read_section
from evapsim.case.schema import Tube
from evapsim.correlations.bank import (
    Bank,
    bank_model,
    fouling,
    gas_mass_flow,
    gas_side,
    geometry_faults,
    wall_resistance,
)
from evapsim.correlations.bank.geometry import flow_faults
from evapsim.correlations.bank.overall import Rating, reduce_measured_k
from evapsim.correlations.registry import find, models
from evapsim.errors import InputError
from evapsim.everyday_units import for_any_reader, in_degrees, in_words, shown_in, using_units
from evapsim.heating.bank import dew_point_of, gas_of
from evapsim.heating.outside import medium_faults
from evapsim.properties import Medium
from evapsim.studies.common.provenance import reliability_by_range, stamp

Option: TypeAlias = float | str | None
Variables: TypeAlias = dict[str, tuple[Any, str, str]]
"""By name: the value, its unit and its long name."""

_TABLE = "heating.finned_bank"
_COEFFICIENT = "W/(m^2 K)"
_OPTIONS = {
    "inner_htc": Quantity(_COEFFICIENT, 0.1, 1e9),
    "gas_temperature": TEMPERATURE,
    "fin_temperature": Quantity("K", 200, TEMPERATURE.high, usual="degC"),
    "measured_k": Quantity(_COEFFICIENT, 1e-3, 1e6),
}
# Below this share of the whole resistance, an error in a measured K more than triples in the film's resistance.
_LEAST_FILM_SHARE = 0.3


def rate_bank(
    case: CaseSource,
    *,
    inner_htc: Option = None,
    gas_temperature: Option = None,
    fin_temperature: Option = None,
    measured_k: Option = None,
) -> xr.Dataset:
    """The gas side of a case's bank under every model. Only [tube] and [heating.finned_bank] are read.

    An option is an SI number or a string with a unit. `gas_temperature` is the mean over the bank.
    `measured_k` is on the area of the tube and of the fins' faces and tips, with the case's fouling in it.
    """
    options = _read_options(
        inner_htc=inner_htc, gas_temperature=gas_temperature, fin_temperature=fin_temperature, measured_k=measured_k
    )
    mapping = read_mapping(case)
    tube, section = _read_tables(mapping)
    bank = Bank.of(tube, section)
    if faults := geometry_faults(bank):
        raise InputError("\n".join(message for _, message in faults))
    name = bank_model(section).name
    ratings = _rate_all(tube, section, bank, options)
    chosen = ratings[name]
    rows = [_per_model(rating, rating is chosen) for rating in ratings.values()]
    variables = {key: ([row[key][0] for row in rows], *rows[0][key][1:]) for key in rows[0]} | _shared(chosen)
    measured = reduce_measured_k(options["measured_k"], chosen) if "measured_k" in options else None
    if measured:
        variables |= _compared(measured, list(ratings.values()))
    used = [*models("bank"), find("supporting", "fin_efficiency"), *filter(None, [chosen.deposit.law])]
    tube_table, bank_table = (table.model_dump(mode="json", exclude_none=True) for table in (tube, section))
    title = {"title": mapping["title"]} if isinstance(mapping.get("title"), str) else {}
    with for_any_reader():
        verdict = _verdict(chosen, list(ratings.values()), measured)
        warnings, notes = _warnings(section, options, chosen, measured), _notes(tube, section, options)
    return _dataset(
        list(ratings),
        variables,
        verdict=verdict,
        warnings=warnings,
        notes=notes,
        case=title | {"tube": tube_table, "heating": {"finned_bank": bank_table}},
        models=[model.describe() for model in used],
        options=options,
    )


def _read_options(**given: Option) -> dict[str, float]:
    return {name: _OPTIONS[name].read_for(name, value) for name, value in given.items() if value is not None}


def _read_tables(mapping: Mapping[str, Any]) -> tuple[Tube, FinnedBank]:
    heating = mapping.get("heating")
    if not isinstance(heating, Mapping) or heating.get("finned_bank") is None:
        raise InputError(
            f"{_TABLE}: missing. Add a [{_TABLE}] table that describes the bank and its gas.{example_hint(_TABLE)}"
        )
    if mapping.get("tube") is None:
        raise InputError("tube: missing. Add a [tube] table with inner_diameter, wall_thickness and length.")
    return read_section(Tube, mapping["tube"], "tube"), read_section(FinnedBank, heating["finned_bank"], _TABLE)


def _load_gas(section: FinnedBank, mean_temperature: float) -> Medium:
    gas = gas_of(section)
    for field, value in ((f"{_TABLE}.gas_temperature", section.gas_temperature), ("gas_temperature", mean_temperature)):
        for fault in medium_faults(field, value, gas):
            raise InputError(fault.message)
    return gas


def _rate_all(tube: Tube, section: FinnedBank, bank: Bank, options: Mapping[str, float]) -> dict[str, Rating]:
    temperature = options.get("gas_temperature", section.gas_temperature)
    gas = _load_gas(section, temperature)
    for _, message in flow_faults(section, bank, gas):
        raise InputError(message)
    mass_flow = gas_mass_flow(section, bank, gas)
    conductivity = tube.wall_conductivity or section.fin_conductivity
    wall = wall_resistance(bank.inner_diameter, (bank.outer_diameter - bank.inner_diameter) / 2, conductivity)
    inner_film = 1 / (options.get("inner_htc", np.inf) * bank.inner_area)
    ratings = {}
    for model in models("bank"):
        side = gas_side(model, bank, gas, mass_flow, temperature, options.get("fin_temperature", temperature))
        ratings[model.name] = Rating(side, fouling(section, bank, side), wall + inner_film)
    return ratings


def _per_model(rating: Rating, is_chosen: bool) -> Variables:
    side = rating.side
    with using_units("si"):
        excesses = list(side.excesses())
    return {
        "reynolds": (side.reynolds, "1", "Reynolds number at the narrowest section"),
        "velocity": (side.velocity, "m/s", "gas speed at the narrowest section"),
        "nusselt": (side.nusselt, "1", "Nusselt number"),
        "euler": (side.euler, "1", "Euler number of one row"),
        "j_over_f": (side.j_over_f, "1", "Colburn j over Fanning f"),
        "htc": (side.htc, _COEFFICIENT, "fin-side heat transfer coefficient"),
        "fin_efficiency": (side.fin_efficiency, "1", "fin efficiency"),
        "pressure_drop": (rating.pressure_drop, "Pa", "gas pressure drop over the bank"),
        "outer_area": (side.outer_area, "m^2/m", "the model's outer area per metre of tube"),
        "clean_k": (rating.clean_k, _COEFFICIENT, "clean overall coefficient on the model's outer area"),
        "fouled_k": (rating.fouled_k, _COEFFICIENT, "fouled overall coefficient on the model's outer area"),
        "conductance": (rating.conductance, "W/(m K)", "fouled K times outer area, per metre of tube"),
        "in_range": (side.in_range, "1", "whether the model was fitted on this bank and flow"),
        "out_of_range": ("; ".join(excesses), "1", "what is outside the model's range"),
        "selected": (is_chosen, "1", "whether a run of the case uses this model"),
    }


def _shared(rating: Rating) -> Variables:
    deposit = rating.deposit
    return {
        "gas_mass_flow": (deposit.flow.mass_flow, "kg/s", "gas flow through the bank"),
        "prandtl": (deposit.flow.prandtl, "1", "Prandtl number of the gas"),
        "fouling_resistance": (deposit.resistance, "m^2 K/W", "fouling resistance on the outer area"),
        "fouling_effectiveness": (
            deposit.effectiveness,
            "1",
            "the ash law's factor ψ on K (1 if it gives a resistance)",
        ),
        "fouling_in_range": (deposit.in_range, "1", "no ash-fouling law is used outside its range"),
    }


def _compared(measured: Rating, ratings: list[Rating]) -> Variables:
    ratios = [rating.conductance / measured.conductance for rating in ratings]
    return {
        "measured_htc": (measured.side.htc, _COEFFICIENT, "fin-side coefficient from the measured K"),
        "measured_nusselt": (measured.side.nusselt, "1", "Nusselt number from the measured K"),
        "measured_fin_efficiency": (measured.side.fin_efficiency, "1", "fin efficiency at the measured K"),
        "conductance_over_measured": (ratios, "1", "the model's conductance over the measured one"),
    }


def _notes(tube: Tube, section: FinnedBank, options: Mapping[str, float]) -> list[str]:
    notes = []
    if "gas_temperature" not in options:
        notes.append(
            f"No mean gas temperature given: properties are at the inlet's {in_degrees(section.gas_temperature)}."
        )
    if section.face_velocity is not None:
        notes.append(f"The face velocity is that of the gas as it enters, at {in_degrees(section.gas_temperature)}.")
    if "fin_temperature" not in options:
        notes.append("No fin temperature given: it is taken as the gas's, so weierman and escoa have Tb/Tfin = 1.")
    else:
        notes.append(f"The fins are at {in_degrees(options['fin_temperature'])}; only weierman and escoa depend on it.")
    if "inner_htc" not in options:
        notes.append("No inner coefficient given: K leaves out the film inside the tube.")
    if tube.wall_conductivity is None:
        notes.append(
            f"No tube.wall_conductivity given: the wall has the fins' {_words(section.fin_conductivity, 'W/(m K)')}."
        )
    if section.ash_fouling is None and not section.fouling:
        notes.append("No fouling given: the fouled K is the clean one.")
    if "measured_k" in options:
        notes.append(
            "The measured K is taken on the area of the tube and of the fins' faces and tips, "
            "and as including the case's fouling."
        )
    return [
        *notes,
        "Each h and K is on its model's own outer area; the conductance compares models across areas.",
        "zukauskas rates the same tubes and gas flow without the fins; its fouling is that of the finned bank.",
        "Radiation from the gas, and any extra pressure drop from fouling, are left out.",
    ]


def _warnings(section: FinnedBank, options: Mapping[str, float], chosen: Rating, measured: Rating | None) -> list[str]:
    warnings = [f"{chosen.side.model.subject} is out of range: {phrase}." for phrase in chosen.side.excesses()]
    warnings += [
        f"The ash-fouling law {section.ash_fouling} is out of range: {phrase}." for phrase in chosen.deposit.excesses()
    ]
    coldest = min(options.get("fin_temperature", np.inf), options.get("gas_temperature", section.gas_temperature))
    if (dew_point := dew_point_of(section)) is not None and coldest < dew_point:
        warnings.append(
            f"At {in_degrees(coldest)} the surface is below the dew point of {in_degrees(dew_point)}: "
            "condensation and frost are not modelled."
        )
    if (share := chosen.pressure_drop / section.gas_pressure) > 0.1:
        warnings.append(f"The pressure drop is {100 * share:.0f} % of the gas pressure, but the density is held fixed.")
    if measured:
        share = measured.side.resistance * measured.conductance / measured.deposit.effectiveness
        if share < _LEAST_FILM_SHARE:
            warnings.append(
                f"The gas film is only {100 * share:.2g} % of the measured resistance, so the reduced coefficient "
                "is very sensitive to K and to the other resistances."
            )
    return warnings


def _verdict(chosen: Rating, ratings: list[Rating], measured: Rating | None) -> str:
    side = chosen.side
    verdict = (
        f"{side.model.subject} ({'in' if side.in_range else 'OUT OF'} range) gives "
        f"h = {_words(side.htc, _COEFFICIENT)}, K = {_words(chosen.fouled_k, _COEFFICIENT)}"
        f"{'' if chosen.deposit.in_range else ' (with ash fouling out of its range)'} "
        f"and a pressure drop of {_words(chosen.pressure_drop, 'Pa')}. "
    )
    if measured:
        ratio = chosen.conductance / measured.conductance
        return (
            f"{verdict}The measured K reduces to h = {_words(measured.side.htc, _COEFFICIENT)}, "
            f"and the model's conductance is {ratio:.2f} times the measured one."
        )
    valid = [rating for rating in ratings if rating.side.in_range and rating.side.fitted_on != "bare"]
    if len(valid) < 2:
        only = f"Only {valid[0].side.model.title}" if valid else "No model"
        return f"{verdict}{only} covers this finned bank."
    conductances, drops = [rating.conductance for rating in valid], [rating.pressure_drop for rating in valid]
    return (
        f"{verdict}The {len(valid)} models in range give a conductance for each length of tube of "
        f"{_span(conductances, 'W/(m K)')}, and {_span(drops, 'Pa')}."
    )


def _dataset(names: list[str], variables: Variables, verdict: str, **documents: Any) -> xr.Dataset:
    result = xr.Dataset(
        {
            name: (("model",) * np.ndim(values), np.asarray(values), {"units": units, "long_name": long_name})
            for name, (values, units, long_name) in variables.items()
        },
        coords={"model": ("model", names, {"units": "1", "long_name": "bank model"})},
        attrs=stamp("bank", verdict=verdict, **documents),
    )
    return result.assign_attrs(standing=reliability_by_range(result))


def _span(values: list[Any], unit: str) -> str:
    low, high = float(min(values)), float(max(values))
    return shown_in(unit, high)._replace(digits=3).span(low, high)


def _words(value: Any, unit: str) -> str:
    return in_words(float(value), unit, 3)
