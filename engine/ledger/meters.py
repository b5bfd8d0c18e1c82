"""What a MWh on each utility buys, costs and emits, from the utilities table and from Prices."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from engine.equipment.utility_plant import BEST_BOILER, chiller_cop, is_chilled
from engine.model.economics import Economics
from engine.model.utility import Utility
from engine.pinch.utility_loads import utility_names

Energy = Literal["heating", "cooling", "electricity"]


@dataclass(frozen=True)
class Tariff:
    """What one MWh that is bought costs and emits."""

    energy: Energy | None  # the general price with which it moves; None for upkeep
    day: float
    night: float
    co2: float  # t/MWh
    is_default: bool
    utility: Utility | None = None  # whose row may hold its second price


@dataclass(frozen=True)
class Meter:
    """Its figures are MWh for each MWh of heat that it moves."""

    name: str
    service: Energy | Literal["upkeep"]
    tariff: Tariff
    bought: float = 1.0  # at its tariff; negative for a credit
    fuel: float = 0.0
    power: float = 0.0
    useful: float = 0.0
    is_chilling: bool = False  # it takes a chiller, and has no price of its own for the cooling


class IdealNames(NamedTuple):
    heating: str
    cooling: str
    chilling: str


def ideal_names(has_utilities: bool) -> IdealNames:
    """Of the meters for what no listed utility does."""
    if has_utilities:
        return IdealNames("Unmet heating", "Unmet cooling", "Unmet chilling")
    return IdealNames("Heating", "Cooling", "Chilling")


def general_tariffs(economics: Economics) -> dict[Energy, Tariff]:
    """From settings that are already converted. A fuel price takes the place of the heating price."""
    heat_key = "fuel_price" if economics.is_typed("fuel_price") else "heating_price"
    heat, cold, power = getattr(economics, heat_key), economics.cooling_price, economics.electricity_price
    night = power if economics.night_electricity_price is None else economics.night_electricity_price
    typed, co2 = economics.is_typed, economics.heating_co2
    if typed("fuel_price") and not typed("heating_co2"):  # the default is for the heat of the default boiler
        co2 *= Economics().boiler_efficiency
    return {
        "heating": Tariff("heating", heat, heat, co2, not typed(heat_key)),
        "cooling": Tariff("cooling", cold, cold, economics.cooling_co2, not typed("cooling_price")),
        "electricity": Tariff("electricity", power, night, economics.electricity_co2, not typed("electricity_price")),
    }


@dataclass(frozen=True)
class MeterRules:
    utilities: Sequence[Utility]
    economics: Economics  # converted
    hours: float  # of the year, over which a price per kW is spread

    def meters(self) -> list[Meter]:
        """In the order of the columns of `Usage`, as far as electricity."""
        rows = list(zip(utility_names(self.utilities), self.utilities, strict=True))
        ideal = ideal_names(bool(rows))
        return [
            *(self._heating(name, utility) for name, utility in rows),
            self._heating(ideal.heating, None),
            *(self._cooling(name, utility) for name, utility in rows),
            self._tower(ideal.cooling, None),
            self._chiller(ideal.chilling, None, self.economics.chiller_cop),
            Meter("Electricity", "electricity", self._tariff("electricity", None), power=1.0),
        ]

    def _tariff(self, energy: Energy, utility: Utility | None) -> Tariff:
        """A blank cell takes the general figure."""
        tariff = replace(general_tariffs(self.economics)[energy], utility=utility)
        if utility is None:
            return tariff
        price = utility.price if utility.capacity_price is None else utility.capacity_price * 1000 / self.hours
        if price is not None:
            tariff = replace(tariff, day=price, night=price, is_default=False)
        if utility.night_price is not None:
            tariff = replace(tariff, night=utility.night_price)
        return tariff if utility.co2 is None else replace(tariff, co2=utility.co2)

    def _heating(self, name: str, utility: Utility | None) -> Meter:
        if utility and utility.efficiency:
            bought = 1 / utility.efficiency
            if utility.efficiency > BEST_BOILER:
                return Meter(name, "heating", self._tariff("electricity", utility), bought, power=bought)
            return Meter(name, "heating", self._tariff("heating", utility), bought, fuel=bought)
        economics, tariff = self.economics, self._tariff("heating", utility)
        has_boiler = economics.is_typed("fuel_price") or economics.is_typed("boiler_efficiency")
        fuel = 1 / economics.boiler_efficiency if has_boiler else 1.0
        if not economics.is_typed("fuel_price"):
            return Meter(name, "heating", tariff, fuel=fuel)
        # The general figures are now those of fuel, while the row's own cells remain per unit of heat.
        if not (utility and utility.has_price):
            night = fuel * tariff.night if utility is None or utility.night_price is None else tariff.night
            tariff = replace(tariff, day=fuel * tariff.day, night=night)
        if utility is None or utility.co2 is None:
            tariff = replace(tariff, co2=fuel * tariff.co2)
        return Meter(name, "heating", tariff, fuel=fuel)

    def _cooling(self, name: str, utility: Utility) -> Meter:
        if utility.useful:
            spared = self._heating(name, utility)
            tariff = spared.tariff
            if not utility.heats:  # people type a credit with either sign
                tariff = replace(tariff, day=abs(tariff.day), night=abs(tariff.night))
            return Meter(name, "cooling", tariff, -spared.bought, useful=1.0)
        if utility.heats:
            # Heat raised into a main that nobody wants still has to be removed.
            below = [each for each in self.utilities if each.type == "cold" and not each.useful]
            below = [each for each in below if each.low < utility.low]
            return self._cooling(name, max(below, key=lambda each: each.low)) if below else self._tower(name, None)
        if utility.efficiency or utility.carnot_fraction:
            cop = chiller_cop(utility, self.economics)
            return self._chiller(name, utility, cop) if cop else self._tower(name, None)
        if is_chilled(utility) and not utility.has_price and utility.night_price is None:
            return self._chiller(name, utility, self.economics.chiller_cop)
        return self._tower(name, utility)

    def _tower(self, name: str, utility: Utility | None) -> Meter:
        return Meter(name, "cooling", self._tariff("cooling", utility))

    def _chiller(self, name: str, utility: Utility | None, cop: float | None) -> Meter:
        if cop is None:
            return replace(self._tower(name, utility), is_chilling=True)
        return Meter(name, "cooling", self._tariff("electricity", utility), 1 / cop, power=1 / cop, is_chilling=True)
