"""What a bill or an investment rests on: defaults, the exchange rate, the running time and quotes."""

import math
from collections.abc import Sequence

import numpy as np

from engine.findings.venting import venting_warnings
from engine.ledger.appraisal import SAME
from engine.ledger.bill import Bill
from engine.ledger.catalogue import Item
from engine.ledger.currency import EURO, converted, currency_code, exchange_rate
from engine.ledger.meters import general_tariffs
from engine.model.columns import DAY, LONGEST_YEAR, YEAR
from engine.model.labels import listed, row_labels
from engine.model.study import Study
from engine.model.timing import HOURS_COUNT
from engine.pinch.films import is_known_gas, is_named_like_a_gas
from engine.pinch.segments import segments
from engine.pinch.utility_loads import TOWER_REACH, levels
from engine.projects.timing import typical_error
from engine.units import (
    ELECTRICITY_PRICE,
    FILM_COEFFICIENT,
    FRACTION,
    HEAT_PRICE,
    HOURS,
    HOURS_A_YEAR,
    TEMPERATURE,
    Units,
)
from engine.year.logged import timeline_of
from engine.year.periods import year_of
from engine.year.typical import typical_year

LEAST_LIKELY_PRICE = 1.0  # per MWh: a lower one was most likely meant per kWh


def rate_note(study: Study) -> str:
    """Blank for a study in euros."""
    economics = study.settings.economics
    rate, currency = exchange_rate(economics), economics.currency
    if currency_code(currency) == EURO:
        return ""
    if rate is None:
        return (
            f'No exchange rate is known for "{currency}", so default prices are still in euros. '
            "Type the rate under Prices, or a code such as USD."
        )
    source = f"the European Central Bank's rate of {rate.date}" if rate.date else "your own rate"
    return f"Defaults are converted at {rate.per_euro:,.6g} {currency} to the euro, {source}."


def price_warnings(study: Study, bills: Sequence[Bill], units: Units) -> list[str]:
    """Which of the figures behind these bills are defaults or guesses."""
    found = [*slip_warnings(study, units), *chilling_warnings(bills, units), *venting_warnings(study, bills)]
    found += [*_own_hours_warnings(study, units), *_running_time_warnings(study, units), *log_warnings(study, units)]
    if defaults := _defaults(study, bills, units):
        found.append(f"Defaults in use: {'; '.join(defaults)}. Enter your own before you invest.")
    if any(each.has_defaults for each in bills) and rate_note(study):
        found.append(rate_note(study))
    if assumed := [name for name, each in zip(levels(study).names, study.utilities, strict=True) if each.assumed]:
        found.append(f"Assumed utilities: {listed(assumed)}. Check them against your plant.")
    return found


def slip_warnings(study: Study, units: Units) -> list[str]:
    """Invoices give prices per kWh, and the boxes do not."""
    tariffs = general_tariffs(converted(study.settings.economics))
    prices = (
        ("Fuel or heat", tariffs["heating"].day, HEAT_PRICE),
        ("Electricity", tariffs["electricity"].day, ELECTRICITY_PRICE),
    )
    return [
        f"{name} at {units.text(price, quantity)} is almost free. "
        f"If that is per kWh, type {units.number(1000 * units.convert(price, quantity), quantity)}."
        for name, price, quantity in prices
        if 0 < price < LEAST_LIKELY_PRICE
    ]


def _defaults(study: Study, bills: Sequence[Bill], units: Units) -> list[str]:
    economics = converted(study.settings.economics)
    meters = [line.meter for each in bills for line in each.lines if line.energy]
    general = {meter.tariff.energy for meter in meters if meter.tariff.is_default}
    found = [
        f"{energy} at {units.number(getattr(economics, f'{energy}_price'), HEAT_PRICE)} {units.currency} "
        f"{units.label(HEAT_PRICE)}"
        for energy in ("heating", "cooling", "electricity")
        if energy in general
    ]
    rows = [meter.tariff.utility for meter in meters if meter.tariff.energy == "heating"]
    has_plain_boiler = any(row is None or not (row.efficiency or row.has_price) for row in rows)
    if has_plain_boiler and economics.is_typed("fuel_price") and not economics.is_typed("boiler_efficiency"):
        found.append(f"a boiler efficiency of {units.text(economics.boiler_efficiency, FRACTION)}")
    if not economics.is_typed("heating_co2") and any(row is None or row.co2 is None for row in rows):
        found.append("the CO2 factors")
    if not (economics.is_typed("hours") or economics.is_typed("days")):
        timing = study.stream_table.timing
        found += (
            [units.text(economics.hours, HOURS_A_YEAR)]
            if timing == "steady" and not study.stream_table.own_hours
            else []
        )
        found += [f"{economics.days:g} days a year"] if timing == "daily" else []
    return found


def chilling_warnings(bills: Sequence[Bill], units: Units) -> list[str]:
    """Chilling costs several times as much as tower water."""
    meters = [line.meter for each in bills for line in each.lines if line.energy]
    if not any(meter.is_chilling and meter.tariff.energy == "cooling" for meter in meters):
        return []
    return [
        f"Cooling below {units.text(TOWER_REACH, TEMPERATURE)} needs a chiller, but is priced as tower water. "
        "Type the chiller's COP under Prices."
    ]


def _own_hours_warnings(study: Study, units: Units) -> list[str]:
    own, year = study.stream_table.own_hours, year_of(study)
    if own and own[-1] <= 7 * DAY and year.hours <= 7 * DAY:
        return [
            f"The streams' Hours make a year of only {units.text(year.hours, HOURS)}. "
            "If they are a day's or a week's, type the operating hours of a year under Prices."
        ]
    if len(own) > 1:
        return [
            "The streams' Hours differ, so each is taken to run whenever one with fewer hours does. "
            "That is the best case for recovery. If some take turns, give their Start and End instead."
        ]
    if own and not math.isclose(own[0], year.hours):
        return [f"The streams' Hours say {units.text(own[0], HOURS_A_YEAR)}, but the time typed under Prices counts."]
    if not own and any(stream.hours is not None and not stream.case for stream in study.streams):
        return [f"The streams' Hours are not used. {HOURS_COUNT}"]
    return []


def _running_time_warnings(study: Study, units: Units) -> list[str]:
    economics, year = study.settings.economics, year_of(study)
    if economics.is_typed("hours") and economics.is_typed("days"):
        if year.is_steady:
            return ["Both operating hours and days are typed. Without a schedule, the hours count."]
        return ["Both operating hours and days are typed. On a schedule, the days count."]
    if year.timing == "cases" and (economics.is_typed("hours") or economics.is_typed("days")):
        own = units.text(sum(case.hours for case in study.stream_table.cases), HOURS_A_YEAR)
        return [f"The cases add up to {own}. The typed time scales them to {units.text(year.hours, HOURS_A_YEAR)}."]
    if year.hours > LONGEST_YEAR * (1 + SAME):
        return [
            f"This schedule cannot run for {units.text(economics.hours, HOURS_A_YEAR)}: that takes "
            f"{year.days:,.0f} days. The typed hours are used all the same, so check them."
        ]
    return []


def log_warnings(study: Study, units: Units) -> list[str]:
    """How much of a year the log has seen, and what was left out of it."""
    if study.stream_table.timing != "logged":
        return []
    timeline, year = timeline_of(study.stream_table), year_of(study)
    seen = float(timeline.length.sum())
    share = units.text(round(seen / YEAR, 3), FRACTION)
    found = [
        f"The log has {units.text(seen, HOURS)} of good readings, {share} of a year. "
        f"They stand for {units.text(year.hours, HOURS_A_YEAR)}."
    ]
    if timeline.left_out:
        lacking = sorted(timeline.left_out_by_tag.items(), key=lambda item: -item[1])
        tags = listed([f"{tag} ({units.text(hours, HOURS)})" for tag, hours in lacking if hours], 4)
        cause = f" Bad or silent: {tags}." if tags else ""
        found.append(f"{units.text(timeline.left_out, HOURS)} of the log are left out, and not taken as zero.{cause}")
    return found


def typical_warnings(study: Study, what: str, units: Units) -> list[str]:
    """For figures that rest on `typical_year`. `what` starts the sentence."""
    whole, typical = year_of(study), typical_year(study)
    if typical is whole:
        return []
    error = f" Their least heating is {abs(typical_error(study)) * 100:.1f} % off the whole year's."
    return [f"{what} on {len(typical)} typical periods, which stand for the year's {len(whole):,}.{error}"]


def year_note(study: Study, units: Units) -> str:
    year = year_of(study)
    hours = units.text(year.running_hours, HOURS_A_YEAR)
    if year.is_steady:
        return f"Yearly figures are for {hours}."
    if year.timing == "cases":
        return f"Yearly figures add up the operating cases, in which the plant runs for {hours}."
    if year.timing == "logged":
        return f"Yearly figures follow the log, in which the plant runs for {hours}."
    return f"Yearly figures follow the schedule for {year.days:.4g} days, in which the plant runs for {hours}."


def terms_note(study: Study, units: Units) -> str:
    economics = study.settings.economics
    return f"Money is discounted at {units.text(economics.interest, FRACTION)} over {economics.life:g} years."


def default_films(study: Study, units: Units) -> str:
    """`0.5 kW/m²/K, or 0.05 for a gas`, of the rows that have no h. Blank where all have one."""
    economics = study.settings.economics
    are_gases = {is_known_gas(study.streams[row]) for row in _rows_without_h(study)}
    if are_gases == {True}:
        return f"a gas's {units.text(economics.gas_h, FILM_COEFFICIENT)}"
    for_gases = f", or {units.number(economics.gas_h, FILM_COEFFICIENT)} for a gas" if True in are_gases else ""
    return units.text(economics.default_h, FILM_COEFFICIENT) + for_gases if are_gases else ""


def _rows_without_h(study: Study) -> list[int]:
    streams = segments(study, year_of(study).reference).recoverable()
    return np.unique(streams.row[np.isnan(streams.h)]).tolist()


def film_warnings(study: Study, units: Units) -> list[str]:
    if not (rows := _rows_without_h(study)):
        return []
    lacking = "1 row has no h, so its" if len(rows) == 1 else f"{len(rows):,} rows have no h, so their"
    warning = f"{lacking} areas use {default_films(study, units)}. Areas and investment are rough."
    return [warning, *gas_warnings(study)]


def likely_gases(study: Study) -> list[int]:
    """The positions of the rows that have a gas's name, and would get a liquid's h."""
    economics, streams = study.settings.economics, study.streams
    if economics.default_h < 2 * economics.gas_h:
        return []
    rows = _rows_without_h(study)
    return [row for row in rows if is_named_like_a_gas(streams[row]) and not is_known_gas(streams[row])]


def gas_warnings(study: Study) -> list[str]:
    labels, economics = row_labels(study.stream_table), study.settings.economics
    if not (names := list(dict.fromkeys(labels[row] for row in likely_gases(study)))):
        return []
    return [
        f"{listed(names, 3)} may be gas, which needs up to {economics.default_h / economics.gas_h:.0f} times "
        "the area that is priced here. Type a material or an h."
    ]


def item_warnings(study: Study, items: Sequence[Item], units: Units) -> list[str]:
    """Which prices are the catalogue's, and which are quotes."""
    defaults, found = [item.law for item in items if item.source == "default" and item.cost], []
    if laws := [law.replace("_", " ") for law in dict.fromkeys(defaults) if not law.startswith("item ")]:
        found.append(
            f"The {listed(laws)} prices are the catalogue's, good to about ±40 %. Type a supplier's quote under Prices."
        )
    if any(law.startswith("item ") for law in defaults):
        converted_to = "" if currency_code(units.currency) == "NZD" else f", converted to {units.currency}"
        found.append(
            f"Item prices are defaults in NZD of 2017{converted_to}, good to ±30 %. The price index scales them."
        )
    if quoted := [f"{item.name} ({units.text(item.size, item.quantity)})" for item in items if item.source == "quote"]:
        found.append(f"At your quote, whatever its size: {listed(quoted)}. Check that the quote is for this size.")
    if defaults and rate_note(study):
        found.append(rate_note(study))
    return found
