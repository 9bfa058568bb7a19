"""From what the user wrote to the components that CoolProp knows."""

import re
import unicodedata
from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
from math import fsum
from typing import Any, NamedTuple

from evapsim.errors import InputError, suggest
from evapsim.properties.cache import Entry, cached

MAX_COMPONENTS = 8
SUM_TOLERANCE = 1e-4
GLYCOLS = {"ethylene_glycol": "MEG", "propylene_glycol": "MPG"}


class Recipe(NamedTuple):
    """A fluid's canonical name, and its components under their canonical and CoolProp names."""

    name: str
    components: tuple[str, ...]
    coolprop_names: tuple[str, ...]
    mole_fractions: tuple[float, ...]


class FluidRecord(NamedTuple):
    """A fluid that runs. `kind` is "pure", with its aliases, or "blend", with its mass fractions."""

    name: str
    kind: str
    aliases: tuple[str, ...]
    composition: dict[str, float]


@cache
def catalogue() -> dict[str, Any]:
    """By canonical name: the pure fluids ("pure"), the blends' moles ("blends"), and those refused ("unmixable")."""

    def build() -> Entry:
        from evapsim.properties.builders.catalogue import build_catalogue

        return build_catalogue()

    return cached("catalogue", build).facts


def list_fluids() -> list[FluidRecord]:
    """The fluids that run by name, with no override."""

    def build() -> Entry:
        from evapsim.properties.builders.catalogue import build_listing

        return build_listing(catalogue())

    records = []
    for name in cached("listing", build).facts["names"]:
        if name in catalogue()["pure"]:
            records.append(FluidRecord(name, "pure", tuple(catalogue()["pure"][name]["aliases"]), {}))
        else:
            fractions = catalogue()["blends"][name]
            masses = _normalised({part: share * _molar_mass(part) for part, share in fractions.items()})
            records.append(FluidRecord(name, "blend", (), {part: round(share, 4) for part, share in masses.items()}))
    return records


def resolve(fluid: str | Mapping[str, float], basis: str | None) -> Recipe:
    """The recipe of a named fluid, or of component fractions on a mass or mole basis."""
    if not isinstance(fluid, str):
        return _custom_mixture(fluid, basis)
    name = _canonical(fluid)
    return _recipe(name, catalogue()["blends"].get(name, {name: 1.0}))


def spelling(name: str) -> str:
    """A name without what engineers vary: case, hyphens, spaces, brackets and a prefix such as HFC."""
    bare = re.sub(r"[\s_()\-\u2010-\u2015\u2212]|\.mix$", "", unicodedata.normalize("NFKC", name).lower())
    return re.sub(r"^(cfc|hcfc|hfc|hfo|hcfo|hc|pfc|freon|refrigerant)?r?(?=\d{2})", "r", bare)


@cache
def _by_spelling() -> dict[str, str]:
    pure, blends = catalogue()["pure"], catalogue()["blends"]
    aliases = {spelling(alias): name for name, facts in pure.items() for alias in facts["aliases"]}
    # These three were named before they had a letter, and ASHRAE still allows that.
    unlettered = {f"r{number}": f"R{number}A" for number in (507, 508, 509)}
    return aliases | {spelling(name): name for name in [*pure, *blends]} | unlettered


def _canonical(name: str) -> str:
    known, written = _by_spelling(), spelling(name[:200])
    if written in known:
        return known[written]
    if reason := catalogue()["unmixable"].get(written.upper()):
        raise InputError(f"fluid: CoolProp cannot mix {written.upper()}: {reason}. Choose another blend.")
    if re.fullmatch(r"r[45]\d\d[a-z]", written):
        raise InputError(
            f"fluid: {written.upper()} is not among the blends that evapsim has, and a neighbouring number is another "
            "fluid. Give it by its components, or choose one that `evapsim fluids` lists. A blend is written as in "
            'fluid = { components = { R32 = 0.5, R125 = 0.5 }, basis = "mass" }.'
        )
    # Numbers that share their start are the likelier slips: R410 for R410A, R143b for R143a.
    close = get_close_matches(written, known, n=12)
    close.sort(key=lambda option: [not option.startswith(written[:length]) for length in range(1, len(written) + 1)])
    nearest = list(dict.fromkeys(known[option] for option in close))[:3]
    hint = f"Did you mean {' or '.join(map(repr, nearest))}? " if nearest else ""
    raise InputError(
        f"fluid: unknown fluid {name[:80]!r}. {hint}`evapsim fluids` lists the names; "
        "give any other blend by its components and their basis."
    )


def _custom_mixture(fractions: Mapping[str, float], basis: str | None) -> Recipe:
    if basis not in ("mass", "mole"):
        hint = "" if basis is None else f" {suggest(str(basis), ['mass', 'mole'])}"
        raise InputError(f'fluid: a mixture needs basis = "mass" or "mole", to say what its fractions mean.{hint}')
    shares: dict[str, float] = {}
    for written, share in fractions.items():
        name = _canonical(str(written))
        if name in catalogue()["blends"]:
            parts = ", ".join(catalogue()["blends"][name])
            raise InputError(f"fluid: the component {name} is itself a blend. List its components: {parts}.")
        if name in shares:
            raise InputError(f"fluid: the components name {name} twice. Give it once.")
        if isinstance(share, bool | str) or not 0 <= share <= 1:
            raise InputError(f"fluid: the fraction of {name} is {share!r}. Give a number from 0 to 1, not per cent.")
        shares[name] = float(share)
    if abs((total := fsum(shares.values())) - 1) > SUM_TOLERANCE:
        raise InputError(f"fluid: the {basis} fractions sum to {total:.6g}. They must sum to 1.")
    shares = {name: share for name, share in sorted(shares.items()) if share > 0}
    if len(shares) > MAX_COMPONENTS:
        raise InputError(f"fluid: {len(shares)} components are too many. A mixture may have {MAX_COMPONENTS}.")
    label = "/".join(shares)
    if len(shares) > 1:
        label += f" ({'/'.join(f'{100 * share:.6g}' for share in shares.values())} % by {basis})"
    if basis == "mass":
        shares = {name: share / _molar_mass(name) for name, share in shares.items()}
    return _recipe(label, shares)


def _recipe(name: str, moles: Mapping[str, float]) -> Recipe:
    coolprop_names = tuple(catalogue()["pure"][part]["coolprop_name"] for part in moles)
    return Recipe(name, tuple(moles), coolprop_names, tuple(_normalised(moles).values()))


def _molar_mass(name: str) -> float:
    return catalogue()["pure"][name]["molar_mass"]


def _normalised(amounts: Mapping[str, float]) -> dict[str, float]:
    total = fsum(amounts.values())
    return {name: amount / total for name, amount in amounts.items()}
