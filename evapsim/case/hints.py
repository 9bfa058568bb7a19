"""Say what was probably meant by a key that a case does not have."""

from collections.abc import Iterable, Iterator, Mapping
from difflib import SequenceMatcher

from evapsim.case.fields import Section
from evapsim.case.schema import Case
from evapsim.errors import InputError

_MOST_NAMED = 20
_AIR_TEMPERATURE = "heating.coil.air_temperature heating.finned_bank.gas_temperature"
_TUBES = "heating.coil.tubes_per_row heating.coil.circuits heating.finned_bank.tubes_per_row heating.shell.tubes"
# By the trade's names, the keys that mean the same. A name with its table counts only in that table.
_SYNONYMS = {
    "air_dry_bulb dry_bulb dry_bulb_temperature": _AIR_TEMPERATURE,
    "ambient_temperature room_temperature": f"{_AIR_TEMPERATURE} heating.ambient.temperature",
    "bath_temperature cabinet_temperature": "heating.ambient.temperature",
    "ua": "heating.ambient.conductance",
    "tube.passes tube_passes number_of_passes heating.shell.circuits": "heating.shell.passes",
    "shell_diameter heating.shell.inner_diameter heating.shell.id heating.shell.bore": "heating.shell.diameter",
    "baffle_count number_of_baffles": "heating.shell.baffles",
    "baffle_pitch": "heating.shell.baffle_spacing",
    "wet_bulb_temperature": "heating.coil.air_wet_bulb",
    "rh air_rh humidity air_humidity": "heating.coil.air_relative_humidity heating.coil.air_humidity_ratio",
    "air_flow airflow cfm": "heating.coil.air_volume_flow heating.coil.air_mass_flow heating.finned_bank.gas_mass_flow",
    "air_velocity": "heating.coil.face_velocity heating.finned_bank.face_velocity",
    "altitude elevation barometric_pressure": "heating.coil.air_pressure heating.finned_bank.gas_pressure",
    "fpi fins_per_inch fin_density fin_spacing": "heating.coil.fin_pitch heating.finned_bank.fin_pitch",
    "fin_material": "heating.coil.fin_conductivity heating.finned_bank.fin_conductivity",
    "tube.count tube.number tubes tube_count number_of_tubes": _TUBES,
    "tube.material wall_material": "tube.wall_conductivity",
    "id bore": "tube.inner_diameter",
    "od": "tube.outer_diameter",
    "tape.pitch tape.twist": "tape.twist_ratio",
    "tape.length": "tape.start tape.end",
    "refrigerant": "fluid",
    "evaporating_temperature evaporation_temperature": "inlet.saturation_temperature outlet.saturation_temperature",
    "suction_temperature sst": "outlet.saturation_temperature",
    "suction_pressure": "outlet.pressure",
    "capacity load heat_load cooling_capacity": "outlet.duty heating.duty",
    "outlet.leaving_temperature outlet_temperature": "outlet.heating_temperature heating.shell.leaving_temperature",
    "entering_temperature": f"heating.stream.inlet_temperature heating.shell.inlet_temperature {_AIR_TEMPERATURE}",
    "flow flow_rate": "inlet.mass_flow heating.stream.mass_flow heating.stream.volume_flow "
    "heating.shell.mass_flow heating.shell.volume_flow",
    "overfeed overfeed_ratio recirculation_ratio": "outlet.circulation_ratio",
    "condenser_temperature sct sdt": "compressor.condensing_temperature",
    "swept_volume compressor.size compressor.capacity compressor.volume_flow": "compressor.displacement",
    "compressor.coefficients compressor.polynomial": "compressor.map.mass_flow compressor.map.power",
    "compressor.mode compressor.application heat_pump": "compressor.service",
    "compressor.efficiency": "compressor.isentropic_efficiency compressor.volumetric_efficiency",
    "suction_line_loss header_loss k_factor zeta": "outlet.loss_coefficient",
    "liquid_subcooling condenser_subcooling outlet.subcooling": "compressor.subcooling",
}
_MEANINGS = {name: keys.split() for names, keys in _SYNONYMS.items() for name in names.split()}
# These say what they mean only with their table, so the same word in another table is another thing.
_VAGUE = ("count", "height", "length", "thickness", "start", "end", "temperature", "pressure", "fluid", "fouling")


def refuse_unknown(keys: Iterable[str], in_file: bool = False) -> None:
    """Raise one InputError for all of these unknown dotted keys, if there are any."""
    lines = [f"{key[:80]}: unknown key. {_hint(key, in_file)}" for key in list(keys)[:_MOST_NAMED]]
    if lines:
        raise InputError("\n".join(lines))


def unknown_keys(section: type[Section], table: object, prefix: str) -> Iterator[str]:
    """In this table, whose dotted key is `prefix`, and in those below it."""
    for name, value in table.items() if isinstance(table, Mapping) else ():
        key = f"{prefix}.{name}" if prefix else str(name)
        if name not in section.key_names():
            yield key
        elif below := section.subsection(name):
            yield from unknown_keys(below, value, key)


def _hint(key: str, in_file: bool) -> str:
    """In a file, a key of the same table is written without the table's name."""
    known, (table, _, name) = Case.dotted_keys(), key[:200].rpartition(".")
    beside = [each for each in known if _table_of(each) == table]
    if meant := _meant(table, name.lower(), beside):
        shown = (_name_of(each) if in_file and each in beside else each for each in meant)
        return f"Did you mean {' or '.join(map(repr, shown))}?"
    if beside:
        return f"Choose from: {', '.join(map(_name_of, beside))}."
    return f"A case has: {', '.join(Case.key_names())}."


def _meant(table: str, name: str, beside: list[str]) -> list[str]:
    known, key = Case.dotted_keys(), f"{table}.{name}".lstrip(".")
    if synonyms := _MEANINGS.get(key) or _MEANINGS.get(name):
        return [each for each in synonyms if each in beside] or synonyms
    if in_full := [each for each in beside if f"_{_name_of(each)}".endswith(f"_{name}")]:
        return in_full if table else [each for each in known if _name_of(each) == name] or in_full
    elsewhere = [each for each in known if _name_of(each) == name]
    below = [each for each in elsewhere if not table or each.startswith(f"{table}.")]
    if misplaced := below or (elsewhere if name not in _VAGUE else []):
        return misplaced
    most = 2 if len(name) > 4 else 1
    return [each for each in known if _letters_changed(key.lower(), each) <= most]


def _letters_changed(typed: str, key: str) -> int:
    edits = SequenceMatcher(None, typed, key).get_opcodes()
    return sum(max(end - start, to - since) for edit, start, end, since, to in edits if edit != "equal")


def _table_of(key: str) -> str:
    return key.rpartition(".")[0]


def _name_of(key: str) -> str:
    return key.rpartition(".")[2]
