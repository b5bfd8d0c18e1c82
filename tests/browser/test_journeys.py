"""Four studies, each from a paste to a decision. The expected figures are worked out by hand beside them."""

import re
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.browser.test_plan import step, wait_for_the_search
from tests.browser.test_sharing import link, says

ANNUITY = 0.14903  # at 8 % over 10 years
COUNT_CLICKS = "() => { window.clicks = 0; addEventListener('pointerdown', () => window.clicks++, true); }"
CLIPPED = """() => [...document.querySelectorAll(".ag-cell, .heading, .result, .fact dd")]
    .filter(each => each.checkVisibility() && !each.matches(".tick"))
    .filter(each => each.scrollWidth > each.clientWidth + 1
        || each.matches(".words") && each.scrollHeight > each.clientHeight + 4)
    .map(each => each.innerText)"""


def paste(board, table):
    with board.redraw():
        board.paste(table.replace("|", "\t"))


def fact(board, label, slot="plan-facts"):
    shown = board.page.locator(f"#{slot} .fact", has=board.page.get_by_text(label, exact=True)).locator("dd")
    return float(re.match(r"[\d,.]+", shown.inner_text())[0].replace(",", ""))


def open_the_plan(board):
    board.view("Plan")
    wait_for_the_search(board)
    assert board.page.evaluate(CLIPPED) == []


DAIRY = """Valley creamery

No.|Process stream|Flow (m³/h)|Density kg/m3|cp (kJ/kgK)|T in °C|T out °C|Notes
1|Raw milk|18,0|1000|4,0|4|74|HTST
2|Pasteurised milk|18,0|1000|4,0|74|4|
3|Whey|9,0|1000|4,0|45|15|

4|Wash water|4,5|1000|4,0|10|70|CIP
5|Effluent|2,7|1000|4,0|50|30|
|Total|52,2|||||
"""


def test_a_dairy_gets_from_an_untidy_paste_to_the_managers_page_in_fifteen_clicks(board):
    page = board.page
    page.evaluate(COUNT_CLICKS)
    paste(board, DAIRY)
    board.pane("exchangers")
    installed = [
        {"hot": "past", "cold": "Raw", "duty": "1000"},  # the start of a name is enough
        {"hot": "Effluent", "cold": "Wash water"},
    ]
    for row, cells in enumerate(installed, 1):
        for key, text in cells.items():
            board.cell(row, key, "exchangers").click()
            page.keyboard.press("Enter")
            with board.redraw():
                page.locator(".cell-editor input").fill(text)
                page.keyboard.press("Enter")
    board.pane("prices")
    for path, price in (("economics.fuel_price", 52.2), ("economics.electricity_price", 150)):
        board.field(path).locator("input").click()
        board.set(path, price)
    open_the_plan(board)
    report = board.download("save-report", menu="Report").path().read_text()
    assert page.evaluate("window.clicks") <= 15

    # Of 1,700 kW needed and 1,760 kW spare, 1,060 kW are recovered. Heat costs 52.2 / 0.87 = 60, and cooling 5.
    today = 8 * (640 * 60 + 700 * 5)
    assert fact(board, "Bill today") == today == 335_200
    saving = today - fact(board, "Bill after")
    # The pinch is at 45 / 35 °C. Above it 39 × 20 + 35 × 5 kW are needed, and 29 × 20 + 5 × 3 kW are spare.
    assert 0 < saving <= 8 * 65 * (640 - 360) + 100
    assert fact(board, "NPV") == pytest.approx(saving / ANNUITY - fact(board, "Investment"), rel=2e-3)
    assert re.search(r"After it, [^.]*Exchanger \d passes", report)  # the installed ones have no names
    first_page = report.partition('class="findings"')[0]
    assert "Valley creamery" in first_page and "from 335,200 to" in first_page
    assert re.search("Check before you sign: chilling is priced as tower water; an exhaust or effluent", first_page)


BREWERY = """Name|Supply (°C)|Target (°C)|Duty (kW)|Start|End|Days
Wort cooling|95|35|1200|10:00|12:00|Mon-Fri
Brewing water|15|75|900|5:00|7:00|Mon-Fri
Cleaning|15|75|400|12:00|13:00|Mon-Fri
"""


def test_a_brewery_finds_its_tank_and_what_cleaning_an_hour_earlier_is_worth(board):
    page = board.page
    paste(board, BREWERY)
    open_the_plan(board)
    assert fact(board, "Bill today") == pytest.approx(0.261 * (2200 * 50 + 2400 * 5), abs=5)  # 261 weekdays
    expect(step(board, "Tank of Brewing water")).to_be_visible()

    board.view("Year", "Tanks")
    sizes = re.match(r"([\d.]+) m³ of water between ([\d.]+) and ([\d.]+) °C carry ([\d.]+)", board.text("finding"))
    volume, cold, hot, carried = map(float, sizes.groups())
    assert carried == pytest.approx(0.261 * volume * 4.18 * (hot - cold) / 3.6, rel=0.05)  # one filling a day

    board.view("Year", "Timing")
    assert board.text("finding").startswith("Timing costs 574.2 MWh/y")  # 261 × 2,200 kWh
    bars = page.locator('.runs[data-name="Cleaning"]')
    box, hour = bars.bounding_box(), bars.evaluate("bars => bars.getScreenCTM().a / bars.dataset.pace")
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2  # Wednesday's
    with board.redraw():
        page.mouse.move(x, y)
        page.mouse.down()
        page.mouse.move(x - hour - 1, y, steps=3)
        page.mouse.up()
    says(
        board, "falls by 104.4 MWh/y, and the bill falls by 5,742 EUR/y. Today's bill does not change", "#notices"
    )  # 261 × 400 kWh, at 50 + 5
    with board.redraw():
        page.locator(".nudge", has_text="Start Cleaning an hour later").click()
    says(board, "now starts 1 h later. At the targets, heating rises by 104.4 MWh/y", "#notices")


DRYER = """Name|Supply (°F)|Target (°F)|Mass flow (lb/h)|Material|Dew point (°F)|Soft
Dryer exhaust|{TT7}|80|{FT7}|humid air|120|yes
Inlet air|50|250|{FT7}|air||
"""


def month_of_readings():
    """60,000 lb/h by day and 40,000 lb/h by night."""
    start = datetime(2026, 4, 1)
    lines = [
        f"{start + timedelta(hours=hour):%m/%d/%Y %I:%M %p},200,{60_000 if 6 <= hour % 24 < 18 else 40_000}"
        for hour in range(30 * 24)
    ]
    return "\n".join(["Timestamp,TT7,FT7", ",°F,lb/h", *lines])


def test_a_logged_dryer_in_us_units_takes_an_exchanger_and_no_heat_pump(board, tmp_path):
    paste(board, DRYER)
    (tmp_path / "april.csv").write_text(month_of_readings(), "utf-8")
    board.upload(tmp_path / "april.csv")
    says(board, "Attached april.csv", "#notices")
    board.view("Year", "Logged data")
    says(board, "720 h of good readings", "#finding")
    board.pane("prices")
    board.set("economics.currency", "USD")
    board.set("economics.fuel_price", 8.7)
    board.set("economics.electricity_price", 0.09)
    board.view("Plan")
    says(board, "If that is per kWh, type 90.", "#plan-doubts")
    board.set("economics.electricity_price", 90)
    open_the_plan(board)

    # Air takes 0.241 Btu/lb/°F, and heat costs 8.7 / 0.87 = 10 per MMBtu. ΔTmin lets an exchanger
    # warm it to 200 − 18 °F, but between two gases the last few degrees do not pay for their area.
    per_degree = 50_000 * 0.241 * 8760 * 10 / 1e6
    assert fact(board, "Bill today") == pytest.approx(200 * per_degree, rel=0.005)
    assert 68 * per_degree < fact(board, "Bill after") < 78 * per_degree
    assert "One step" in board.text("finding") and "USD/y" in board.text("finding")
    says(board, "a gas's 8.806 Btu/h/ft²/°F", "#plan-notes")
    board.view("Plan", "How sure")
    expect(board.page.locator("tr", has_text="Heat pump from Dryer exhaust")).to_contain_text("Does not earn back")
    board.view("Plan", "Steps")
    sheet = board.download("save-step-sheet", menu=None).path().read_text()
    assert all(
        words in sheet
        for words in (
            "50,000 lb/h",
            "40,000 to 60,000 lb/h",
            "N1, at its peak",
            "N1, at the means",
            "humid air",
            "Dew point",
            "120.0 °F",
            "ft²",
        )
    )


SITE = """Process|Name|Supply (°C)|Target (°C)|Duty (kW)
Evaporation plant|Vapour condensate|130|100|600
Drying hall|Kiln oil cooler|220|150|1400
Drying hall|Drying air|20|130|2200
Packing hall|Bottle washer|40|70|600
"""


def test_a_workshop_answers_the_room_and_a_tablet_follows(board, visit):
    def both_say(words):
        wait_for_the_search(board)
        for each in (board, tablet):
            says(each, words, "#finding")

    paste(board, SITE)
    board.pane("prices")
    board.set("economics.fuel_price", 43.5)  # heat at 50
    open_the_plan(board)
    tablet = visit(link(board, "Follow link"), size=(820, 1180), has_touch=True)
    board.set("plan.budget", "300,000")
    # Today 8 × (2,800 × 50 + 2,000 × 5). With all 2,000 kW recovered, 800 kW of heating are left.
    both_say("from 1,200,000 to 320,000 EUR/y")
    assert board.value("plan.budget") == "300 000" and fact(tablet, "Investment") <= 300_000
    expect(step(tablet, "Kiln oil cooler to Drying air")).to_contain_text("weeks")

    board.set("economics.fuel_price", 87)
    both_say("from 2,320,000 to 640,000 EUR/y")

    with board.redraw():
        step(board, "loop from Vapour condensate").get_by_role("button").first.click()
    board.page.get_by_role("button", name=re.compile("A pipe between .* is impossible")).click()
    says(board, "No step needs that any more", "#notices")
    expect(board.page.get_by_role("button", name=re.compile("Allow “A pipe between"))).to_be_visible()
    board.unfold("plan-wishes")
    board.set("plan.loops", False)
    board.set("plan.heat_pumps", False)
    both_say("from 2,320,000 to 1,144,000 EUR/y")  # 8 × (1,400 × 100 + 600 × 5)

    board.set("plan.cut_co2", 50)
    both_say("The goal of 50 % less CO2 is met, at 50.0 %")  # 1,400 of 2,800 kW
    assert tablet.page.evaluate(CLIPPED) == []
    board.pane("streams")
    tablet.page.locator('[data-table="streams"]').scroll_into_view_if_needed()
    expect(tablet.cell(1, "name")).to_have_text("Vapour condensate")


def test_no_name_of_the_site_example_is_clipped(board):
    board.example("three-process-site")
    assert board.page.evaluate(CLIPPED) == []
    expect(board.cell(1, "duty")).to_be_in_viewport(ratio=0.95)
