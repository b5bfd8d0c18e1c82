"""The Prices pane."""

from typing import Any

from dash import html

from components.kit import blocks, widgets
from components.kit.actions import Outcome, action
from components.kit.frame import Frame
from components.kit.view import Control, Drawing, Panel
from components.tables.grid import grid
from engine.files.currencies import in_currency
from engine.findings.assumptions import rate_note, year_note
from engine.findings.bills import meter_checks
from engine.findings.inputs import unused_defaults
from engine.ledger.currency import EURO, currency_code, exchange_rate, latest_rates
from engine.ledger.meters import general_tariffs
from engine.ledger.prices import UPKEEP, second_general_prices
from engine.model.study import Study
from engine.projects.today import known_bill_today

QUOTES = (
    "A quote replaces the catalogue's installed price. Pick the item from the list, or copy its name from a result."
)
LAWS = (
    "An exchanger of A m² costs a + b·Aᶜ. A heat pump of Q kW costs b·Qᶜ·(1 + d·(T − 80)), delivering at T °C. "
    "A tank of V m³ costs b·Vᶜ. The defaults are good to about ±40 %."
)


def _fields(*keys: str, **labelled: str) -> widgets.Part:
    labels = dict.fromkeys(keys, "") | labelled
    return widgets.fields(*(widgets.control(f"economics.{key}", label) for key, label in labels.items()))


def _group(title: str, *parts: widgets.Part) -> widgets.Part:
    return html.Section([html.H2(title), *parts])


def layout() -> list[widgets.Part]:
    energy = _fields(
        fuel_price="Fuel",
        boiler_efficiency="",
        heating_price="Heat, without a fuel price",
        electricity_price="Electricity",
        chiller_cop="",
        cooling_price="Tower cooling",
        co2_price="CO2",
    )
    second = _fields(
        second_heating_price="Fuel or heat", second_cooling_price="Cooling", second_electricity_price="Electricity"
    )
    exchangers = _fields(
        exchanger_fixed="Exchanger, a", exchanger_factor="Exchanger, b", exchanger_exponent="Exchanger, c"
    )
    heat_pumps = _fields(
        "heat_pump_factor", "heat_pump_exponent", "heat_pump_per_kelvin", "recompression_share", *UPKEEP
    )
    parts = [
        _group("What you pay today", energy, widgets.slot("prices-note", "note")),
        _group("Last year's meters, as a check", _fields(metered_fuel="Fuel", metered_electricity="Chillers")),
        _group(
            "Terms",
            _fields("hours", "days", "interest", "life", "currency", "exchange_rate", "new_plant"),
            widgets.slot("terms-note", "note"),
        ),
        widgets.fold("second-prices", "Second prices: what if?", second),
        widgets.fold("quotes", "Suppliers' quotes", widgets.note(QUOTES), grid("quotes")),
        widgets.fold(
            "laws",
            "Installed prices",
            widgets.note(LAWS),
            exchangers,
            heat_pumps,
            _fields("tank_factor", "tank_exponent", "pipe_price"),
        ),
        widgets.fold("convert", "Convert to another currency", widgets.slot("conversions")),
        widgets.fold("co2", "CO2 factors", _fields("heating_co2", "cooling_co2", "electricity_co2")),
        widgets.fold("night", "Night prices", _fields("night_electricity_price", "night_start", "night_end")),
        widgets.fold(
            "films",
            "Film coefficients and chillers",
            _fields("default_h", "gas_h", "water_h", "steam_h", "chiller_condensing"),
        ),
    ]
    return [html.Div(parts, className="stack prices")]


def draw(frame: Frame) -> Drawing:
    study, economics = frame.study, frame.study.settings.economics
    yield from ((path, Control(note="unused")) for path in unused_defaults(study))
    if (own := study.stream_table.own_hours) and not (economics.is_typed("hours") or economics.is_typed("days")):
        yield "economics.hours", Control(own[-1], note="from Streams")
    if economics.is_typed("fuel_price"):
        yield "economics.heating_price", Control(hidden=True)
        if not economics.is_typed("heating_co2"):
            yield "economics.heating_co2", Control(general_tariffs(economics)["heating"].co2, note="default")
    for energy, price in second_general_prices(economics).items():
        if not economics.is_typed(key := f"second_{energy}_price"):
            yield f"economics.{key}", Control(price, note="today × 2" if energy == "heating" else "as today")
    yield "economics.exchange_rate", _rate(study)
    if any(utility.has_price for utility in study.utilities):
        yield "prices-note", "A utility with its own price keeps it: change that one under Utilities."
    yield "terms-note", f"{year_note(study, frame.units)} {rate_note(study)}".strip()
    if frame.is_open("convert"):
        yield "conversions", _conversions(study)
    if (economics.metered_fuel or economics.metered_electricity) and (today := known_bill_today(study)):
        for check in meter_checks(study, today):
            note = f"model: {frame.units.number(check.modelled, check.quantity)}"
            yield f"economics.{check.setting}", Control(note=note)


def _rate(study: Study) -> Control:
    economics = study.settings.economics
    rate = exchange_rate(economics)
    if currency_code(economics.currency) == EURO:
        return Control(hidden=True)
    if rate is None:
        return Control(note="needed")
    return Control(rate.per_euro, note="ECB") if rate.date else Control()


def _conversions(study: Study) -> str:
    own = currency_code(study.settings.economics.currency)
    buttons = blocks.join(
        blocks.button(code, "convert-currency", code) for code in latest_rates().per_euro if code != own
    )
    note = "This converts every price and amount that you have typed in this scenario, at the Bank's rate."
    return blocks.note(note) + blocks.buttons(buttons)


@action("convert-currency")
def convert(frame: Frame, code: Any) -> Outcome:
    before = frame.typed_scenario
    notice = f"Your prices and amounts are now in {code}. Undo brings the old ones back."
    return Outcome.changing(before, in_currency(before, str(code)), notice)


PANE = Panel("prices", "Prices", layout, draw)
