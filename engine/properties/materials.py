"""From a name in the Material column to what that material is made of."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import lru_cache

from engine.model.material import Ingredient
from engine.model.problems import InputError
from engine.properties import foods
from engine.properties.fluids import Fluid, UnknownFluidError, fluid
from engine.properties.names import BRINES, EXHAUSTS, FLUE_GAS, FLUIDS, HUMID_AIR, OILS, key_of

SHARE_SLACK = 1.0  # per cent: compositions are rounded
MOST_PARTS = 200

_BRINES = [f"{kind} glycol {share} %" for kind in ("Ethylene", "Propylene") for share in (20, 30, 40, 50)]
_BRINES += ["Calcium chloride 20 %", "Sodium chloride 20 %"]


@dataclass(frozen=True)
class Material:
    """Its parts, each with its mass fraction."""

    name: str
    fluids: tuple[tuple[Fluid, float], ...] = ()
    foods: tuple[tuple[str, float], ...] = ()  # keys of foods.PARTS
    constants: tuple[tuple[float, float], ...] = ()  # parts known by their cp alone
    exhaust: str = ""  # HUMID_AIR or FLUE_GAS, whose parts follow from the row

    @property
    def single_fluid(self) -> Fluid | None:
        return self.fluids[0][0] if len(self.fluids) == 1 and not (self.foods or self.constants) else None


def material_names(mixtures: Sequence[Ingredient] = ()) -> list[str]:
    """For the Material picker: the user's mixtures first. Does not load CoolProp."""
    water, steam, *others = FLUIDS
    built_in = [water, steam, *foods.FOODS, HUMID_AIR, FLUE_GAS, *others, *_BRINES, *OILS]
    return list(dict.fromkeys([*(row.name for row in mixtures), *built_in]))


def part_names(mixtures: Sequence[Ingredient] = ()) -> list[str]:
    """For the Part picker of the mixtures table."""
    built_in = [name for name in material_names() if key_of(name) not in EXHAUSTS]
    return list(dict.fromkeys([*foods.PARTS, *built_in, *(row.name for row in mixtures)]))


def is_built_in(name: str) -> bool:
    """Does not load CoolProp, so the further fluids that only it knows do not count."""
    key = key_of(re.sub(r"[\d.,]+\s*%.*", "", name))
    return key in {*map(key_of, (*FLUIDS, *BRINES, *OILS)), *EXHAUSTS} or bool(foods.composition(key))


def _similar(name: str, known: Sequence[str]) -> str:
    """The longest known name among its words, as Whey in "sweet whey", or else one that is spelt nearly alike."""
    within = [each for each in known if re.search(rf"\b{re.escape(each)}\b", name, re.IGNORECASE)]
    by_key = {key_of(each): each for each in known}
    alike = [by_key[key] for key in get_close_matches(key_of(name), by_key, 1, cutoff=0.75)]
    return max(within or alike, key=len, default="")


@lru_cache(maxsize=256)
def material(name: str, mixtures: tuple[Ingredient, ...] = ()) -> Material:
    """The user's own mixture wins over a built-in material of the same name. Raises InputError."""
    if key_of(name) in EXHAUSTS and not any(key_of(row.name) == key_of(name) for row in mixtures):
        return Material(name, exhaust=EXHAUSTS[key_of(name)])
    shares: dict[str | float, float] = {}
    for count, (part, share) in enumerate(_parts(name, 1.0, mixtures, ())):
        if count == MOST_PARTS:
            raise InputError(f'"{name}" has more than {MOST_PARTS} parts.')
        shares[part] = shares.get(part, 0.0) + share
    is_food = any(part in foods.PARTS and part != "Water" for part in shares)
    fluids, food, constants = [], [], []
    for part, share in shares.items():
        if not isinstance(part, str):
            constants.append((part, share))
        elif is_food and part in foods.PARTS:
            food.append((part, share))
        else:
            fluids.append((_fluid(part, name, mixtures), share))
    return Material(name, tuple(fluids), tuple(food), tuple(constants))


def _parts(
    name: str, share: float, mixtures: Sequence[Ingredient], within: tuple[str, ...]
) -> Iterator[tuple[str | float, float]]:
    """Fluids and food parts by name, and other parts by their cp."""
    key = key_of(name)
    # Inside a mixture, its own name means the built-in material: "Milk" may be 90 % Milk and 10 % Carbohydrate.
    rows = [] if key in within[-1:] else [row for row in mixtures if key_of(row.name) == key]
    if rows:
        if key in within or len(within) > 8:
            raise InputError(f'the mixture "{name}" contains itself, or is nested too deeply.')
        total = sum(row.share for row in rows)
        if abs(total - 100) > SHARE_SLACK:
            raise InputError(f'the shares of the mixture "{name}" add up to {total:g} %. Make them add up to 100 %.')
        for row in rows:
            if row.share and row.cp:
                yield row.cp, share * row.share / total
            elif row.share:
                yield from _parts(row.part, share * row.share / total, mixtures, (*within, key))
    elif composition := foods.composition(name):
        yield from ((part, share * percent / 100) for part, percent in composition.items())
    else:
        yield "Water" if key == "water" else name, share


def _fluid(part: str, name: str, mixtures: Sequence[Ingredient]) -> Fluid:
    if key_of(part) in EXHAUSTS:
        raise InputError(f'"{part}" cannot be a part of the mixture "{name}". List its gases and its water instead.')
    try:
        return fluid(part)
    except UnknownFluidError:
        if part == name:
            what, known = f'"{name}"', material_names(mixtures)
            other_way = "clear it and give a cp, or describe it as a mixture under Pinch → Heat capacity"
        else:
            what, known, other_way = f'"{part}", in the mixture "{name}",', part_names(), "or give it a cp"
        similar = _similar(part, known)
        hint = f' Did you mean "{similar}"?' if similar else ""
        raise InputError(f"{what} is not a known material.{hint} Pick one from the list, {other_way}.") from None
