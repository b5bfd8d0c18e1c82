"""Foods by composition, after Choi and Okos."""

import math
import re
from collections.abc import Mapping

from engine.model.problems import InputError
from engine.properties.names import key_of

FREEZES, HIGHEST = 0.0, 150.0  # °C

# cp in kJ/kg/K, as a polynomial in °C. CoolProp has the same, but its FoodWater is 1 % below real water.
PARTS = {
    "Water": (4.1762, -9.0864e-5, 5.4731e-6),
    "Protein": (2.0082, 1.2089e-3, -1.3129e-6),
    "Fat": (1.9842, 1.4733e-3, -4.8008e-6),
    "Carbohydrate": (1.5488, 1.9625e-3, -5.9399e-6),
    "Fibre": (1.8459, 1.8306e-3, -4.6509e-6),
    "Ash": (1.0926, 1.8896e-3, -3.6817e-6),
}

Composition = dict[str, float]  # per cent by mass


def _dairy(fat: float) -> Composition:
    """Milk with its fat raised or lowered, as a separator does it."""
    rest = (100 - fat) / 96.5
    return {"Water": 88.7 * rest, "Fat": fat, "Carbohydrate": 4.5 * rest, "Protein": 3.3 * rest}


FOODS = {
    "Milk": _dairy(3.5),
    "Skim milk": _dairy(0.1),
    "Cream": _dairy(40),
    "Whey": {"Water": 93.5, "Carbohydrate": 4.8, "Protein": 0.9, "Ash": 0.5, "Fat": 0.3},
    "Wort": {"Water": 88.0, "Carbohydrate": 11.2, "Protein": 0.6, "Ash": 0.2},  # of 12 °Plato
}
_BY_KEY: dict[str, Composition] = {
    **{key_of(name): composition for name, composition in FOODS.items()},
    **{key_of(part): {part: 100.0} for part in PARTS if part != "Water"},
    "wholemilk": FOODS["Milk"],
    "skimmedmilk": FOODS["Skim milk"],
    "fiber": {"Fibre": 100.0},
}


def is_dairy(parts: Mapping[str, float]) -> bool:
    """Whether these mass fractions are those of the built-in whey, or of the milk at some fat content."""
    return any(
        all(math.isclose(100 * parts.get(part, 0.0), food.get(part, 0.0), abs_tol=1e-6) for part in PARTS)
        for food in (FOODS["Whey"], _dairy(100 * parts.get("Fat", 0.0)))
    )


def composition(name: str) -> Composition | None:
    """Of a built-in food or food part. `Cream 35 %` and `Milk 1.5 %` give the fat."""
    if dairy := re.fullmatch(r"(?:milk|cream)(\d+(?:[.,]\d+)?)%(?:fat)?", key_of(name)):
        fat = float(dairy[1].replace(",", "."))
        if fat > 100:
            raise InputError(f'"{name}" has more than 100 % fat.')
        return _dairy(fat)
    return _BY_KEY.get(key_of(name))
