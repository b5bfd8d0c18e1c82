"""Quantities and how they are shown. The engine works in each quantity's metric unit throughout."""

import math
import re
from dataclasses import dataclass
from typing import Literal, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
System = Literal["metric", "us"]
Value = TypeVar("Value", float, Floats)

KELVIN = 273.15
BTU = 1.05505585262  # kJ, International Table
POUND = 0.45359237  # kg
FOOT = 0.3048  # m
US_GALLON = 0.003785411784  # m³
PSI = 6.894757293168  # kPa
BTU_H_PER_KW = 3600 / BTU

_SHOWN_AS_ZERO = 1e-9  # in any unit: less is rounding error
_NUMBER = r"[-−]?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?"


@dataclass(frozen=True)
class Unit:
    """shown = engine value × scale + offset. A ¤ in the label stands for the study's currency."""

    label: str
    scale: float = 1.0
    offset: float = 0.0


@dataclass(frozen=True)
class Quantity:
    metric: Unit
    us: Unit | None = None
    decimals: int | None = None  # fixed decimals, where significant digits would mislead
    is_money: bool = False  # an amount or a price, which an exchange rate scales


NUMBER = Quantity(Unit(""))
COUNT = Quantity(Unit(""), decimals=0)
FRACTION = Quantity(Unit("%", 100))  # 0.07 is shown as 7 %
PERCENT = Quantity(Unit("%"))  # 7 is shown as 7 %
TEMPERATURE = Quantity(Unit("°C"), Unit("°F", 1.8, 32), decimals=1)
DIFFERENCE = Quantity(Unit("K"), Unit("°F", 1.8), decimals=1)
HEAT = Quantity(Unit("kW"), Unit("MMBtu/h", BTU_H_PER_KW / 1e6))
POWER = Quantity(Unit("kW"))
HEAT_CAPACITY_FLOW = Quantity(Unit("kW/K"), Unit("Btu/h/°F", BTU_H_PER_KW / 1.8))
MASS_FLOW = Quantity(Unit("kg/s"), Unit("lb/h", 3600 / POUND))
VOLUME_FLOW = Quantity(Unit("m³/h"), Unit("gpm", 1 / (60 * US_GALLON)))
GAS_FLOW = Quantity(Unit("m³/h"), Unit("cfm", 1 / (60 * FOOT**3)))
NORMAL_FLOW = Quantity(Unit("Nm³/h"))  # of a gas, at 0 °C and 1 atm
DENSITY = Quantity(Unit("kg/m³"), Unit("lb/ft³", FOOT**3 / POUND))
HUMIDITY = Quantity(Unit("g/kg"), Unit("gr/lb", 7.0))  # of dry air
SPECIFIC_HEAT = Quantity(Unit("kJ/kg/K"), Unit("Btu/lb/°F", POUND / BTU / 1.8))
ENTHALPY = Quantity(Unit("kJ/kg"), Unit("Btu/lb", POUND / BTU))
FILM_COEFFICIENT = Quantity(Unit("kW/m²/K"), Unit("Btu/h/ft²/°F", BTU_H_PER_KW * FOOT**2 / 1.8))
LENGTH = Quantity(Unit("m"), Unit("ft", 1 / FOOT))
AREA = Quantity(Unit("m²"), Unit("ft²", FOOT**-2))
VOLUME = Quantity(Unit("m³"), Unit("ft³", FOOT**-3))
PRESSURE = Quantity(Unit("bar"), Unit("psia", 100 / PSI))
BATCH_VOLUME = Quantity(Unit("m³"), Unit("gal", 1 / US_GALLON))
STORED_HEAT = Quantity(Unit("kWh"), Unit("MMBtu", BTU_H_PER_KW / 1e6))
YEARLY_HEAT = Quantity(Unit("MWh/y"), Unit("MMBtu/y", BTU_H_PER_KW / 1e3))
YEARLY_ELECTRICITY = Quantity(Unit("MWh/y"))
HOURS = Quantity(Unit("h"))
HOURS_A_YEAR = Quantity(Unit("h/y"))
YEARS = Quantity(Unit("years"), decimals=1)
MONEY = Quantity(Unit("¤"), is_money=True)
YEARLY_MONEY = Quantity(Unit("¤/y"), is_money=True)
HEAT_PRICE = Quantity(Unit("per MWh"), Unit("per MMBtu", 1e3 / BTU_H_PER_KW), is_money=True)
CAPACITY_PRICE = Quantity(Unit("per kW/y"), is_money=True)
ELECTRICITY_PRICE = Quantity(Unit("per MWh"), is_money=True)
CO2_PRICE = Quantity(Unit("per t"), is_money=True)
CO2_FACTOR = Quantity(Unit("t/MWh"))
YEARLY_CO2 = Quantity(Unit("t/y"))

_WORDED = {
    quantity.metric.label: quantity
    for quantity in (
        *(TEMPERATURE, DIFFERENCE, HEAT, HEAT_CAPACITY_FLOW, MASS_FLOW, VOLUME_FLOW, DENSITY, HUMIDITY),
        *(SPECIFIC_HEAT, ENTHALPY, FILM_COEFFICIENT, AREA, VOLUME, PRESSURE, STORED_HEAT),
    )
}


def significant(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")


def number_text(value: float, decimals: int | None = None) -> str:
    """Four significant digits with thousands marks, or a fixed number of decimals; never an exponent or a −0."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    if decimals is not None:
        text = f"{round(value, decimals) + 0.0:,.{decimals}f}"
    elif abs(value) < _SHOWN_AS_ZERO:
        text = "0"
    else:
        places = 3 - math.floor(math.log10(abs(value)))
        text = f"{round(value, places):,.{max(places, 0)}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
    return text.replace("-", "−")


@dataclass(frozen=True)
class Units:
    """The reader's choice of units: converts and words engine values."""

    system: System = "metric"
    currency: str = "EUR"

    def unit(self, quantity: Quantity) -> Unit:
        return quantity.us if self.system == "us" and quantity.us else quantity.metric

    def label(self, quantity: Quantity) -> str:
        return self.unit(quantity).label.replace("¤", self.currency)

    def heading(self, name: str, quantity: Quantity | None) -> str:
        """`Duty (kW)`, for a column or an axis."""
        label = self.label(quantity) if quantity else ""
        return f"{name} ({label})" if label else name

    def convert(self, value: Value, quantity: Quantity) -> Value:
        unit = self.unit(quantity)
        return value * unit.scale + unit.offset

    def number(self, value: float, quantity: Quantity) -> str:
        """`536.3`"""
        return number_text(self.convert(float(value), quantity), quantity.decimals)

    def text(self, value: float, quantity: Quantity) -> str:
        """`536.3 kW`"""
        return f"{self.number(value, quantity)} {self.label(quantity)}".rstrip()

    def reworded(self, message: str) -> str:
        """Checks word their figures in metric units. This converts them, except inside quoted names."""
        if self.system == "metric":
            return message

        def phrase(found: re.Match[str]) -> str:
            if not found[1]:
                return found[0]
            quantity = _WORDED[found[2]]

            def number(each: re.Match[str]) -> str:
                return self.number(float(each[0].replace(",", "").replace("−", "-")), quantity)

            return f"{re.sub(_NUMBER, number, found[1])} {self.label(quantity)}"

        labels = "|".join(map(re.escape, sorted(_WORDED, key=len, reverse=True)))
        return re.sub(rf'"[^"]*"|({_NUMBER}(?: (?:to|and|or) {_NUMBER})?) ({labels})(?![\w/])', phrase, message)


METRIC = Units()
