"""A process stream, or one segment of it."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, InstanceOf, model_validator

from engine import units
from engine.model import calendar_words
from engine.model.columns import (
    DAY,
    LONGEST_YEAR,
    NAME,
    AnyCase,
    Column,
    Difference,
    HourOfYear,
    NotNegative,
    Positive,
    Row,
    Signed,
    Temperature,
)
from engine.model.log import LoggedCells
from engine.model.problems import CellError

SAME_LEVEL = 1e-6  # K: temperatures closer than this differ only by rounding
TOKEN_GLIDE = 1.0  # K: tables often spread a phase change over this much
MOST_BATCHES = 96
SAME_TIME = 1e-6  # h
_SAME_RATE = 0.01

_POLYNOMIAL = "cp = A + BT + CT² + DT³ in kJ/kg/K, with T in kelvin."
CONTRIBUTION = Column(
    "ΔT contribution", units.DIFFERENCE, help="This row's share of the approach. Blank means ΔTmin/2."
)
FILM = Column("h", units.FILM_COEFFICIENT, help="Film coefficient, for areas.")


def side_word(hot: bool) -> str:
    return "hot" if hot else "cold"


class Stream(Row):
    """Something to heat or cool. Its duty is given, or follows from CP, or from a mass flow and a property."""

    name: Annotated[str, NAME] = ""
    process: Annotated[str, Column("Process", kind="text", help="Groups streams for Total Site.")] = ""
    type: Annotated[
        Literal["hot", "cold"] | None,
        AnyCase,
        Column(
            "Type",
            kind="choice",
            choices=(("hot", "hot"), ("cold", "cold")),
            basic=True,
            help="A hot stream gives heat and a cold one takes it. Needed only where supply equals target.",
        ),
    ] = None
    supply: Annotated[Temperature, Column("Supply", units.TEMPERATURE, basic=True, help="Where the stream starts.")]
    target: Annotated[Temperature, Column("Target", units.TEMPERATURE, basic=True, help="Where it must end.")]
    duty: Annotated[
        NotNegative | None, Column("Duty", units.HEAT, basic=True, help="Heat to add or remove. Give this or CP.")
    ] = None
    heat_capacity_flow: Annotated[
        NotNegative | None, Column("CP", units.HEAT_CAPACITY_FLOW, basic=True, help="Mass flow × specific heat.")
    ] = None
    mass_flow: Annotated[
        NotNegative | None,
        Column(
            "Mass flow", units.MASS_FLOW, help="Use with cp, a latent heat or a material. Of humid air: its dry air."
        ),
    ] = None
    volume_flow: Annotated[
        NotNegative | None,
        Column("Flow", units.VOLUME_FLOW, help="At the supply temperature, in place of a mass flow."),
    ] = None
    normal_flow: Annotated[
        NotNegative | None,
        Column("Normal flow", units.NORMAL_FLOW, help="Of a gas, at 0 °C and 1 atm. Of humid air: its dry air."),
    ] = None
    batch_volume: Annotated[
        NotNegative | None,
        Column("Batch volume", units.BATCH_VOLUME, help="Of one batch at the supply temperature, in place of a flow."),
    ] = None
    density: Annotated[
        Positive | None,
        Column(
            "Density",
            units.DENSITY,
            help="At the supply, or for a normal flow at 0 °C and 1 atm. Blank takes the material's.",
        ),
    ] = None
    cp: Annotated[Positive | None, Column("cp", units.SPECIFIC_HEAT, help="Specific heat.")] = None
    latent_heat: Annotated[
        Positive | None, Column("Latent heat", units.ENTHALPY, help="For condensing or boiling.")
    ] = None
    cp_a: Annotated[Signed | None, Column("cp A", help=_POLYNOMIAL)] = None
    cp_b: Annotated[Signed | None, Column("cp B", help=_POLYNOMIAL)] = None
    cp_c: Annotated[Signed | None, Column("cp C", help=_POLYNOMIAL)] = None
    cp_d: Annotated[Signed | None, Column("cp D", help=_POLYNOMIAL)] = None
    material: Annotated[
        str, Column("Material", kind="text", suggest="materials", help="A fluid, a food or one of your mixtures.")
    ] = ""
    pressure: Annotated[
        Positive | None, Column("Pressure", units.PRESSURE, help="Absolute, for a material. Blank means 1 atm.")
    ] = None
    humidity: Annotated[
        NotNegative | None, Column("Humidity", units.HUMIDITY, help="Of humid air: water for each unit of dry air.")
    ] = None
    relative_humidity: Annotated[
        NotNegative | None, Column("Relative humidity", units.PERCENT, help="Of humid air, at its supply temperature.")
    ] = None
    dew_point: Annotated[Temperature | None, Column("Dew point", units.TEMPERATURE, help="Of humid air.")] = None
    oxygen: Annotated[
        NotNegative | None, Column("O2", units.PERCENT, help="In flue gas, by dry volume. Blank means 3 %.")
    ] = None
    fuel: Annotated[str, Column("Fuel", kind="text", suggest="fuels", help="Of flue gas. Blank means methane.")] = ""
    dt_contribution: Annotated[Difference | None, CONTRIBUTION] = None
    h: Annotated[Positive | None, FILM] = None
    start: Annotated[
        HourOfYear | None,
        Column(
            "Start",
            units.HOURS,
            "time",
            help="Time of day, as 17.5 or 17:30. Blank means always. Where any is over 24, all are hours of the year.",
        ),
    ] = None
    end: Annotated[HourOfYear | None, Column("End", units.HOURS, "time", help="May lie past midnight.")] = None
    batches: Annotated[
        int | None, Field(ge=1, le=MOST_BATCHES), Column("Batches", units.COUNT, help="Runs a day, from Start to End.")
    ] = None
    every: Annotated[
        float | None,
        Field(gt=0, le=7 * DAY),
        Column("Every", units.HOURS, help="From one batch to the next. Blank spreads them over the day."),
    ] = None
    days: Annotated[str, Column("Days", kind="text", help="Such as Mon-Fri, or Wed, Sat. Blank means all.")] = ""
    months: Annotated[str, Column("Months", kind="text", help="Such as Oct-Apr. Blank means all.")] = ""
    energy: Annotated[
        NotNegative | None, Column("Energy", units.STORED_HEAT, help="Of one batch, in place of a duty.")
    ] = None
    case: Annotated[
        str, Column("Case", kind="text", help="An operating case: a product, a season. Blank runs in all.")
    ] = ""
    hours: Annotated[
        float | None,
        Field(ge=0, le=LONGEST_YEAR),
        Column("Hours", units.HOURS_A_YEAR, help="How long it runs in a year, or its case does."),
    ] = None
    utility_only: Annotated[
        bool, Column("Utility only", kind="flag", help="Keeps the stream out of heat recovery: direct steam, hygiene.")
    ] = False
    soft: Annotated[
        bool, Column("Soft", kind="flag", help="It need not reach its target: what is not used is vented, at no cost.")
    ] = False
    supply_tolerance: Annotated[
        Difference | None, Column("Supply tolerance", units.DIFFERENCE, help="One standard deviation.")
    ] = None
    target_tolerance: Annotated[
        Difference | None, Column("Target tolerance", units.DIFFERENCE, help="One standard deviation.")
    ] = None
    flow_tolerance: Annotated[
        NotNegative | None, Column("Flow tolerance", units.PERCENT, help="One standard deviation, of the flow or duty.")
    ] = None

    logged: InstanceOf[LoggedCells] | None = Field(default=None, exclude=True, repr=False)

    @property
    def span(self) -> float:
        return abs(self.supply - self.target)

    @property
    def is_latent(self) -> bool:
        return self.span <= SAME_LEVEL

    @property
    def changes_phase(self) -> bool:
        """Whether the whole row is a phase change: at one temperature, over a token glide, or by its latent heat."""
        return self.span <= TOKEN_GLIDE + SAME_LEVEL or bool(self.latent_heat and not (self.cp or self.polynomial))

    @property
    def is_hot(self) -> bool:
        return self.type == "hot" if self.is_latent else self.supply > self.target

    @property
    def has_flow(self) -> bool:
        return self.mass_flow is not None or self.volume_flow is not None or self.normal_flow is not None

    @property
    def describes_gas(self) -> bool:
        """Whether a cell for humid air or flue gas is filled in."""
        return bool(self.fuel) or (self.humidity, self.relative_humidity, self.dew_point, self.oxygen) != (None,) * 4

    @property
    def polynomial(self) -> tuple[float, ...] | None:
        terms = (self.cp_a, self.cp_b, self.cp_c, self.cp_d)
        return tuple(term or 0.0 for term in terms) if any(terms) else None

    @property
    def is_in_hours_of_year(self) -> bool:
        return max(self.start or 0.0, self.end or 0.0) > DAY

    @property
    def skips_days(self) -> bool:
        return len(calendar_words.weekdays(self.days)) < 7 or len(calendar_words.months(self.months)) < 12

    @property
    def run_length(self) -> float:
        """The hours of one batch."""
        return DAY if self.start is None or self.end is None else (self.end - self.start) % DAY or DAY

    @property
    def run_starts(self) -> list[float]:
        """In hours from the midnight that starts the day of its first batch."""
        count = self.batches or 1
        return [(self.start or 0.0) + batch * (self.every or DAY / count) for batch in range(count)]

    @property
    def hours_a_day(self) -> float:
        return (self.batches or 1) * self.run_length

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        self._check_direction()
        self._check_schedule()
        self._check_calendar()
        self._spread_over_batch("energy", units.STORED_HEAT, "duty", units.HEAT)
        self._spread_over_batch("batch_volume", units.BATCH_VOLUME, "volume_flow", units.VOLUME_FLOW)
        self._check_duty()
        return self

    def _check_direction(self) -> None:
        if self.is_latent and self.type is None:
            raise CellError(
                "type", f"supply and target are both {self.supply:g} °C. Mark it hot if it condenses, cold if it boils."
            )
        if self.type and self.is_hot != (self.type == "hot"):
            verb, other = ("cools", "hot") if self.is_hot else ("warms", "cold")
            raise CellError(
                "type",
                f"marked {self.type}, but it {verb} from {self.supply:g} to {self.target:g} °C. "
                f"Swap the temperatures or mark it {other}.",
            )

    def _check_duty(self) -> None:
        if self.duty is not None:
            return
        has_cp = bool(self.cp or self.polynomial)
        if self.is_latent:
            if not (self.has_flow and (self.latent_heat or self.material)):
                raise CellError("duty", "a stream at one temperature needs a duty, or a mass flow and a latent heat.")
        elif self.latent_heat and (has_cp or self.heat_capacity_flow is not None):
            raise CellError(
                "latent_heat",
                f"{self.latent_heat:g} kJ/kg is given beside a heat capacity, but not where the phase changes. "
                "Give the condensing or boiling a row of its own, at one temperature.",
            )
        elif self.heat_capacity_flow is None and not (self.has_flow and (has_cp or self.material or self.latent_heat)):
            raise CellError("duty", "no duty is given. Fill in the duty, or CP, or a mass flow with cp or a material.")

    def _check_schedule(self) -> None:
        if (self.start is None) != (self.end is None):
            raise CellError("start" if self.start is None else "end", "give both a start and an end, or neither.")
        if self.start is not None and self.start == self.end:
            raise CellError(
                "end", f"it starts and ends at {self.start:g} h. Leave both blank for a stream that always runs."
            )

    def _check_calendar(self) -> None:
        for key, read in (("days", calendar_words.weekdays), ("months", calendar_words.months)):
            try:
                read(getattr(self, key))
            except ValueError as error:
                raise CellError(key, str(error)) from None
        if self.every and not self.batches:
            raise CellError("batches", f"it repeats every {self.every:g} h, but how often? Give the batches a day.")
        if (self.batches or 1) == 1 or self.is_in_hours_of_year:
            return
        if self.start is None:
            raise CellError("start", "give the Start and End of the first batch.")
        days, week = calendar_words.weekdays(self.days), 7 * DAY
        starts = sorted((day * DAY + start) % week for day in days for start in self.run_starts)
        closest = min(later - earlier for earlier, later in pairwise((*starts, starts[0] + week)))
        if closest < self.run_length - SAME_TIME:
            raise CellError(
                "every" if self.every else "batches",
                f"a batch lasts {self.run_length:g} h, but the next starts after {closest:g} h. "
                "Give batches that overlap a row each.",
            )

    def _spread_over_batch(self, key: str, quantity: units.Quantity, rate_key: str, per_hour: units.Quantity) -> None:
        """Everything else reads the rate."""
        amount, typed = getattr(self, key), getattr(self, rate_key)
        if amount is None:
            return
        if self.start is None or self.is_in_hours_of_year:
            raise CellError(key, "what one batch holds needs its Start and End, as times of day.")
        rate, unit = amount / self.run_length, per_hour.metric.label
        if typed is None:
            self.__dict__[rate_key] = rate
        elif abs(typed - rate) > _SAME_RATE * rate:
            batch = f"{amount:g} {quantity.metric.label} in {self.run_length:g} h"
            raise CellError(key, f"{batch} is {rate:g} {unit}, not {typed:g} {unit}. Clear one.")
