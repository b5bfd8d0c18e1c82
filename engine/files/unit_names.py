"""Units as engineers spell them. All that follows the first slash divides: kJ/kg·K, kJ/kgK and kJ/(kg K) are one."""

import math
import re
import unicodedata
from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from engine import units
from engine.units import BTU, FOOT, KELVIN, POUND, PSI, US_GALLON, Quantity, Unit

_CALORIE = 4.1868e-3  # kJ, International Table
_ATMOSPHERE = 1.01325  # bar
_ENERGY = {"j": 1e-3, "kj": 1, "mj": 1e3, "gj": 1e6, "wh": 3.6, "kwh": 3600, "mwh": 3.6e6, "gwh": 3.6e9}
_ENERGY |= {"cal": _CALORIE, "kcal": 1e3 * _CALORIE, "mcal": 1e6 * _CALORIE, "gcal mmkcal": 1e9 * _CALORIE}
# MBtu is left out on purpose: it is a thousand Btu to some and a million to others. So is the ton.
_ENERGY |= {"btu btus": BTU, "kbtu": 1e3 * BTU, "mmbtu": 1e6 * BTU, "therm": 1e5 * BTU}
_POWER = {"w watt watts": 1e-3, "kw kilowatt kilowatts": 1, "mw megawatt megawatts": 1e3, "gw": 1e6}
_POWER |= {"btuh": BTU / 3600, "mbh": BTU / 3.6, "mmbtuh": BTU / 3.6e-3}
_MASS = {"g": 1e-3, "kg": 1, "t te tonne tonnes": 1e3, "lb lbs lbm": POUND, "klb": 1e3 * POUND}
_MASS |= {"gr grains": POUND / 7000}
_VOLUME = {"l ltr litre litres liter liters": 1e-3, "hl": 0.1, "gal usgal": US_GALLON, "cuft": FOOT**3}
_VOLUME_FLOW = {"gpm usgpm": US_GALLON / 60, "gph": US_GALLON / 3600, "cfm acfm": FOOT**3 / 60, "cmh": 1 / 3600}
_VOLUME_FLOW |= {"lps": 1e-3, "lpm": 1e-3 / 60, "lph": 1e-3 / 3600}
_PRESSURE = {"bar bara barg": 1, "mbar": 1e-3, "pa": 1e-5, "kpa kpaa kpag": 1e-2, "mpa mpaa mpag": 10}
_PRESSURE |= {"psi psia psig": PSI / 100, "atm": _ATMOSPHERE}
# Each family: its dimensions, and the sizes of its members in kJ, kg, s, m, K and bar.
_FAMILIES: tuple[tuple[dict[str, int], dict[str, float]], ...] = (
    ({"energy": 1}, _ENERGY),
    ({"energy": 1, "time": -1}, _POWER),
    ({"mass": 1}, _MASS),
    ({"mass": 1, "time": -1}, {"tph": 1 / 3.6, "kgph": 1 / 3600, "pph": POUND / 3600, "tpd": 1 / 86.4}),
    ({"time": 1}, {"s sec second": 1, "min minute minutes": 60, "h hr hrs hour hours std": 3600, "d day": 86400}),
    ({"year": 1}, {"y yr a year years annum": 1}),  # apart from time: a plant does not run all year
    ({"length": 1}, {"m": 1, "dm": 0.1, "cm": 0.01, "mm": 1e-3, "ft": FOOT}),
    ({"length": 2}, {"sqm": 1, "sqft": FOOT**2}),
    ({"length": 3}, _VOLUME),
    ({"length": 3, "time": -1}, _VOLUME_FLOW),
    ({"normal volume": 1}, {"ncm": 1}),  # an amount of gas, which no density turns into a volume
    ({"temperature": 1}, {"k c": 1, "f r": 1 / 1.8}),
    ({"pressure": 1}, _PRESSURE),
    ({}, {"%": 0.01, "¤": 1, "ct cent cents": 0.01}),
)
_ATOMS = {
    name: (size, family) for family, sizes in _FAMILIES for names, size in sizes.items() for name in names.split()
}
# The patterns are compiled on first use: a clean file needs none of them.
_ATOM = rf" *({'|'.join(sorted(_ATOMS, key=len, reverse=True))})(-?[1-4])?[ .*-]*"
_ZEROS = {"c": KELVIN, "k": 0.0, "f": KELVIN - 32 / 1.8, "r": 0.0}  # K at zero on each scale
_ZEROS |= dict.fromkeys(("barg", "kpag", "mpag", "psig"), _ATMOSPHERE)
CURRENCY = re.compile(
    r"(?:\b(?:us|nz|au|ca))?\$|[€£¥₹]|(?<![a-z])(?:eur|euro|usd|gbp|chf|nzd|aud|cad|[sd][ek]k|nok|isk|pln|czk|cny|jpy"
    r"|inr|kes|zar|brl|kr)(?![a-z])",
    re.IGNORECASE,
)
_REWRITES = (
    (r"\bm[?\ufffd]", "m2"),  # a code page that had no ²
    (r"^[(\[{ ]*in ", ""),
    (r"\bn ?m\^?3|\bm\^?3 ?(?:n\b|\(n\)|i\. ?n\.)", "ncm"),
    (r"\bus (?=g)", "us"),
    (r"(?<=[gb%])[ _]?(?:dry air|dry|da|air|water|h2o|rh|r\.h\.)(?![a-z])", ""),
    (r"_?(?<![a-z])per(?![a-z])_?", "/"),
    (r"delta_?|δ|degrees?_?|deg[._]?|grad|[°?\ufffd]|(?<![a-z])o(?=[cfk]\b)|(?<=kg|m2)o(?=[cfk]\b)", " "),
    (r"celsius|centigrade", "c"),
    (r"fahrenheit", "f"),
    (r"kelvin", "k"),
    (r"(?<=w)[_ ]?(?:th|t)\b|co2(?:-?eq?)?|\^|\*\*", ""),
    (r"\b(bar|kpa|mpa|psi)[ (]+([ag])(?:bs|auge)?\b", r"\1\2"),
    (r"\b(?:mm|million) btu", "mmbtu"),
    (r"^k (?=[wj])|(?<=/)k (?=wh)", "k"),
    (r"\bsq\.? ", "sq"),
    (r"[·•⋅∙×()\[\]{}]", " "),
    (r"_", "/"),
    (r"[−–]", "-"),
)
_CYRILLIC = {"вт": "w", "дж": "j", "кал": "cal", "°с": "°c", "ч": "h", "с": "s", "к": "k", "м": "m", "г": "g", "т": "t"}
# A standard volume is taken at 60, 68 or 70 °F, or at 15 or 20 °C, so it is a unit only with its temperature.
STANDARD_VOLUME = re.compile(r"(scfm|sm[3³]/h)(?: ?(?:@|at) ?(\d\d) ?°? ?([cf]))?", re.IGNORECASE)
_US = re.compile(r"^F$|° ?[FR]\b|deg ?F\b|\(F\)|fahrenheit|btu|mbh|\bk?lb[sm]?\b|gpm|cfm|\bpsi|\bft", re.IGNORECASE)
_MULTIPLIER = r"[(\[ ]*[xX×]? ?(?:(?:10\^|1[eE]\+?)(\d)|10([³⁶])|1(000|000000))(?!\d)"

# What the import preview offers. Any other spelling or combination is understood as well.
_OFFERED = {
    units.TEMPERATURE: "K",
    units.HEAT: "W MW Btu/h kBtu/h kcal/h Gcal/h kJ/h MJ/h GJ/h",
    units.HEAT_CAPACITY_FLOW: "W/K MW/K kJ/h/K kcal/h/K MMBtu/h/°F",
    units.MASS_FLOW: "kg/h kg/min t/h t/d lb/s klb/h",
    units.VOLUME_FLOW: "m³/s l/s l/min l/h hl/h cfm",
    units.BATCH_VOLUME: "hl l",
    units.HOURS: "min",
    units.NORMAL_FLOW: "Nm³/s scfm@60°F scfm@68°F scfm@70°F Sm³/h@15°C Sm³/h@20°C",
    units.DENSITY: "kg/l",
    units.HUMIDITY: "kg/kg",
    units.SPECIFIC_HEAT: "J/kg/K kcal/kg/K",
    units.ENTHALPY: "J/kg MJ/kg kcal/kg",
    units.FILM_COEFFICIENT: "W/m²/K kcal/h/m²/K",
    units.PRESSURE: "barg kPa MPa psig atm",
    units.HEAT_PRICE: "/kWh /GJ",
    units.CO2_FACTOR: "kg/kWh kg/MWh kg/GJ",
}


class _Parsed(NamedTuple):
    size: float
    dimensions: frozenset[tuple[str, int]]
    atoms: tuple[str, ...]


@lru_cache(maxsize=1024)
def _parse(text: str) -> _Parsed | None:
    if len(text) > 40:
        return None
    if (standard := STANDARD_VOLUME.fullmatch(text)) and standard[2]:
        return _standard_volume(standard[1].lower(), float(standard[2]), standard[3].lower())
    size = 1.0
    if multiplier := re.match(_MULTIPLIER, text):
        size = 10.0 ** (len(multiplier[3]) if multiplier[3] else unicodedata.digit(multiplier[1] or multiplier[2]))
        text = text[multiplier.end() :]
    text = text.replace("Â", "")  # left before ° and ² when UTF-8 has been opened as Western text
    text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).lower()
    text = CURRENCY.sub("¤", text.replace("∆", "δ"))
    for letters, latin in _CYRILLIC.items():
        text = text.replace(letters, latin)
    for pattern, replacement in _REWRITES:
        text = re.sub(pattern, replacement, text)
    dimensions: Counter[str] = Counter()
    atoms = []
    for place, part in enumerate(text.split("/")):
        part, position = part.strip(), 0
        while position < len(part):
            if not (atom := re.compile(_ATOM).match(part, position)):
                return None
            power = int(atom[2] or 1) * (-1 if place else 1)
            size *= _ATOMS[atom[1]][0] ** power
            dimensions.update({name: count * power for name, count in _ATOMS[atom[1]][1].items()})
            atoms.append(atom[1])
            position = atom.end()
    # Many an ordinary word can be spelt out of units, but then without a slash or a power.
    if not atoms or (len(atoms) > 1 and not re.search(r"[/\d¤]", text)):
        return None
    return _Parsed(size, frozenset(item for item in dimensions.items() if item[1]), tuple(atoms))


def _standard_volume(name: str, degrees: float, scale: str) -> _Parsed:
    per_second = FOOT**3 / 60 if name == "scfm" else 1 / 3600
    kelvin = _ZEROS[scale] + degrees * _ATOMS[scale][0]
    return _Parsed(per_second * KELVIN / kelvin, frozenset({("normal volume", 1), ("time", -1)}), (name,))


def is_unit(text: str) -> bool:
    return all(_parse(one) is not None for one in text.split(" or "))


def same_unit(first: str, second: str) -> bool:
    return _parse(first) == _parse(second)


@lru_cache(maxsize=1024)
def unit_for(text: str, quantity: Quantity) -> Unit | None:
    """The unit that `text` names, if it measures this quantity. A temperature difference takes no offset."""
    metric, text = quantity.metric, text.strip()
    for unit in (metric, quantity.us):
        if unit and unit.label.casefold() == text.casefold():
            return unit
    if " or " in text:  # two spellings of one unit, as in "kW/°C or kW/K"
        first, second = (unit_for(one, quantity) for one in text.split(" or ", 1))
        return first if first and second and is_same_size(first, second) else None
    given, own = _parse(text), _parse(metric.label) if metric.label else _Parsed(1.0, frozenset(), ())
    if not given or not own or given.dimensions != own.dimensions:
        return None
    if not own.dimensions and (quantity == units.HUMIDITY) != (len(given.atoms) == 2 and "%" not in given.atoms):
        return None  # g/kg and % are both pure numbers, but a humidity in % is a relative one
    offset = 0.0
    if own.atoms in (("c",), ("bar",)):
        offset = (_ZEROS.get(own.atoms[0], 0.0) - _ZEROS.get(given.atoms[0], 0.0)) / given.size
    return Unit(text, metric.scale * own.size / given.size, offset)


def is_same_size(first: Unit, second: Unit) -> bool:
    return math.isclose(first.scale, second.scale) and math.isclose(first.offset, second.offset)


def is_us(text: str) -> bool:
    return _US.search(text) is not None


def to_engine(value: float, unit: Unit) -> float:
    """Rounds away the dust of the conversion, so that 293.15 K is 20 °C exactly."""
    if unit.scale == 1 and not unit.offset:
        return value
    converted = float(f"{(value - unit.offset) / unit.scale:.13g}")
    return round(converted, 10) + 0.0 if unit.offset else converted


def offered_units(quantity: Quantity) -> list[str]:
    own = [unit.label for unit in (quantity.metric, quantity.us) if unit]
    return own + [name.replace("/", "per ", name.startswith("/")) for name in _OFFERED.get(quantity, "").split()]
