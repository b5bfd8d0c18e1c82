"""The Cost and Total Site views, on small plants full of ties and odd prices."""

import random
import re

import pytest
from markupsafe import Markup

from components.kit.frame import Frame, Page, Sent
from components.kit.view import Control, Lacking
from components.page.live import draw_page, to_json
from components.page.slots import slot_content
from components.views import MERGED, cost, total_site
from components.views.plan import overview
from engine.examples import example
from engine.files.document import Document, Scenario
from engine.units import Units

VIEWS = (*cost.VIEWS, *total_site.VIEWS)


def odd_study(seed):
    draw = random.Random(seed)

    def level():
        return draw.choice((-20, 20, 40, 60, 80, 100, 120, 200, 400))

    streams = []
    for _ in range(draw.choice((1, 3, 6, 9))):
        supply, target = level(), level()
        kind = "hot" if supply > target or (supply == target and draw.random() < 0.5) else "cold"
        duty, apart = draw.choice((0, 1e-3, 100, 200, 1e6)), draw.random() < 0.1
        cells = {"type": kind, "supply": supply, "target": target, "duty": duty, "utility_only": apart}
        streams.append({"process": draw.choice("PQR"), **cells})
    utilities = [
        {"type": draw.choice(("hot", "cold", "both")), "supply": level(), "target": draw.choice((None, level()))}
        for _ in range(draw.choice((0, 1, 4)))
    ]
    settings = {
        "dt_min": draw.choice((0, 10, 20)),
        "site.carrier": draw.choice(("mains", "loops")),
        "economics.heating_price": draw.choice((0, -3, 50)),
    }
    return Document(scenarios=[Scenario(tables={"streams": streams, "utilities": utilities}, settings=settings)])


def drawn(document, view, units="metric"):
    slots = dict(view.draw(view.scoped(Frame(Sent.of(document, Page(view=view.key, units=units, open=[*MERGED]))))))
    return {
        name: slot_content(content, Units(units)) for name, content in slots.items() if not isinstance(content, Control)
    }


@pytest.mark.parametrize("seed", range(20))
def test_every_view_has_a_finding_and_never_a_nan(seed):
    for view in VIEWS:
        try:
            slots = drawn(odd_study(seed), view)
        except Lacking:
            assert view.tab == "Total Site"
            continue
        assert slots["finding"].strip()
        for content in slots.values():
            if isinstance(content, dict):
                assert b"null" not in to_json(content["layout"])
            elif isinstance(content, str):
                assert not re.search(r"\b(nan|inf)\b", content)


def test_names_stay_text_and_us_units_reach_every_view():
    document = example("steam-mains")
    for table, key in (("utilities", "name"), ("measures", "name"), ("streams", "process")):
        for row in document.scenario.tables[table]:
            row[key] = f"<i>{row[key]}"
            row.pop("hot_utility", None), row.pop("cold_utility", None)
    for view in (*VIEWS, overview.VIEW):
        slots = drawn(document, view, "us")
        figures = to_json([content for content in slots.values() if isinstance(content, dict)]).decode()
        tables = "".join(content for content in slots.values() if isinstance(content, str))
        assert "<i>" not in figures + tables
        assert "°C" not in figures + tables + slots["finding"]
        assert "MMBtu" in figures + tables


def test_a_plant_with_exchangers_is_not_promised_the_whole_saving():
    slots = drawn(example("uht"), cost.supertargeting.VIEW)
    assert "At the targets it would be 29,700 EUR/y less" in Markup(slots["finding"]).striptags()
    assert "Saving against today" in slots["cost-table"] and "Payback" not in slots["cost-table"]


def test_every_loaded_utility_of_the_uht_plant_is_labelled():
    texts = drawn(example("uht"), cost.utilities.VIEW)["utility-chart"]["data"][-1]["text"]
    assert {text.rsplit(" ", 2)[0] for text in texts if text} == {"Steam", "Tap water", "Ice water"}


def test_measures_that_are_all_done_are_said_to_be():
    streams, done = [{"supply": 20, "target": 80, "duty": 100}], [{"heating": 10, "hours": 1000, "done": True}]
    document = Document(scenarios=[Scenario(tables={"streams": streams, "measures": done})])
    assert "marked as done" in drawn(document, overview.VIEW)["measure-finding"]


def test_the_fuel_price_keeps_its_box_while_an_exchanger_is_wrong():
    tables = {
        "streams": [{"name": "Pasteurised milk", "supply": 74, "target": 4, "duty": 9}],
        "exchangers": [{"hot": "Past"}],
    }
    page = draw_page(Frame(Sent.of(Document(scenarios=[Scenario(tables=tables)]), Page(view="overview"))))
    assert not page["controls"]["economics.fuel_price"]["hidden"]
    assert "Pasteurised milk" in page["slots"]["finding"]
