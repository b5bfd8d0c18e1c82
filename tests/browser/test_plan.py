"""The Plan tab, as in a workshop."""

import io
import json
import re

import openpyxl
import pytest
from playwright.sync_api import expect

from engine.examples import example

# Each pair can pass all its heat, at 50 K and U = 0.5. Heating costs 50 per MWh, for 8,000 hours.
STREAMS = [("Oil", 250, 200, 1000), ("Feed", 150, 200, 1000), ("Whey", 90, 70, 100), ("Wash", 20, 40, 100)]
LARGE, SMALL = "New exchanger from Oil to Feed", "New exchanger from Whey to Wash"
SETTINGS = {"economics.heating_price": 50, "economics.cooling_price": 0, "economics.hours": 8000}


def wait_for_the_search(board):
    expect(board.page.locator("#plan-status")).to_have_text("The search is complete.", timeout=60_000)
    expect(board.page.locator(".job")).to_be_empty()
    board.settle()


def step(board, title):
    return board.page.locator("#plan-steps tr", has_text=title)


@pytest.fixture
def planned(board, tmp_path):
    return plan_for(board, tmp_path, STREAMS)


def plan_for(board, tmp_path, streams):
    rows = [dict(zip(("name", "supply", "target", "duty"), row, strict=True), h=1) for row in streams]
    scenario = {"tables": {"streams": rows}, "settings": SETTINGS | {"plan.heat_pumps": False}}
    study = {"format": "pinchboard-study", "version": 2, "view": "overview", "scenarios": [scenario]}
    (tmp_path / "plant.json").write_text(json.dumps(study))
    with board.redraw():
        board.upload(tmp_path / "plant.json")
    wait_for_the_search(board)
    return board


def test_the_plan_starts_by_itself_and_answers_at_once_before_the_next_search_ends(planned):
    board, page = planned, planned.page
    assert "Two steps cost 37,730 EUR, cut the bill from 440,000 to 0 EUR/y" in board.text("finding")
    assert board.figure("plan-waterfall")["data"][0]["y"] == pytest.approx([440_000, -400_000, -40_000, 0], abs=1)
    page.route("**/_job/start", lambda route: None)  # no search answers from here on
    board.drag("plan.budget", 0.3)
    assert "One step costs 25,300 EUR" in board.text("finding")
    board.set("plan.budget", "")
    board.set("economics.heating_price", 100)
    assert "from 880,000 to 0 EUR/y" in board.text("finding")
    with board.redraw():
        step(board, LARGE).locator("input").fill("40,000")
        page.keyboard.press("Enter")
    assert "Two steps cost 52,430 EUR" in board.text("finding")
    with board.redraw():
        step(board, SMALL).get_by_role("button", name="Strike").click()
    assert "One step costs 40,000 EUR" in board.text("finding")
    board.click(f"Allow “{SMALL}” again")
    assert "Two steps" in board.text("finding")


def test_a_pinned_step_outlasts_a_rename_and_a_new_search_and_undo_skips_the_searches(planned):
    board = planned
    with board.redraw():
        step(board, SMALL).get_by_role("button", name="Pin").click()
    wait_for_the_search(board)
    board.type(3, "name", "Cream")
    assert "Stale" in board.page.locator("#plan-status").text_content()
    wait_for_the_search(board)
    expect(step(board, "New exchanger from Cream to Wash")).to_contain_text("Unpin")
    board.click("Undo")
    expect(step(board, SMALL)).to_contain_text("Unpin")
    board.page.reload()
    board.settle()
    assert board.text("plan-status") == "The search is complete."


def test_a_step_leads_to_its_place_and_its_sheet_and_the_plan_to_a_scenario_and_a_report(planned):
    board, page = planned, planned.page
    board.click(f"2. {SMALL}")
    assert "Step 2" in board.text("finding")
    assert page.locator("#step-diagram .lit").count() == 1
    assert "Whey" in board.download("save-step-sheet", menu=None).path().read_text()

    page.locator(".top-bar summary", has_text="Report").click()
    with board.redraw():
        page.locator(".chapter-choice", has_text="Cost").get_by_role("button", name="Out").click()
    report = board.download("save-report", menu=None).path().read_text()
    assert "Two steps cost 37,730 EUR" in report.partition('class="findings"')[0]
    assert "The three bills" not in report
    book = openpyxl.load_workbook(io.BytesIO(board.download("save-workbook").path().read_bytes()))
    assert any("Yearly cash flows" in row for sheet in book for row in sheet.values)

    board.view("Plan", "Plan")
    board.click("Open the plan as a scenario")
    assert "Today's bill is 0 EUR/y" in board.text("finding")
    assert board.cell(1, "name", "exchangers").inner_text() == "N1"


def test_the_signature_of_a_long_plan_is_on_its_first_page(board, tmp_path):
    sources = [(f"Product cooler {n}", 70 + 50 * n, 60 + 50 * n, 500) for n in range(9)]
    sinks = [(f"Feed heater {n}", 30 + 50 * n, 40 + 50 * n, 500) for n in range(9)]
    plan_for(board, tmp_path, sources + sinks)
    board.download("save-report", menu="Report").save_as(tmp_path / "report.html")
    paper = board.context.new_page()
    paper.goto((tmp_path / "report.html").as_uri())
    expect(paper.locator(".first-page .js-plotly-plot")).to_be_visible()
    expect(paper.locator(".first-page")).to_contain_text(re.compile("Nine steps.*Approved by", re.S))
    paper.add_style_tag(content=".first-page { break-after: auto; } .first-page ~ * { display: none; }")
    assert len(re.findall(rb"/Type /Page\b", paper.pdf(prefer_css_page_size=True))) == 1
    paper.close()


def test_cancel_keeps_what_there_is_and_does_not_start_again(planned):
    board, page = planned, planned.page
    board.set("dt_min", 12)
    page.locator(".job").get_by_role("button", name="Cancel").click()
    expect(page.locator(".job")).to_be_empty()
    expect(page.locator("#plan-status")).to_contain_text("Search again")
    assert "Two steps" in board.text("finding")
    page.get_by_role("button", name="Search again").click()
    wait_for_the_search(board)


def test_compare_sets_today_s_bill_beside_that_of_the_plan(planned):
    planned.click("Open the plan as a scenario")
    planned.view("Compare")
    assert "“With the plan” costs the least to run: 440,000 EUR/y less" in planned.text("finding")


def test_a_step_that_was_left_out_can_be_taken_and_looked_at(planned):
    board = planned
    board.set("economics.heating_price", 1)  # the small one now saves 800 a year, for 12,430
    wait_for_the_search(board)
    board.view("Plan", "How sure")
    with board.redraw():
        board.page.locator("#plan-left-out tr", has_text=SMALL).get_by_role("button", name="Take it").click()
    wait_for_the_search(board)
    assert f"“{SMALL}”, costs 12,430 EUR and saves 800 EUR/y" in board.text("finding")


def test_a_gas_and_a_chiller_are_mended_with_a_click_each(board):
    with board.redraw():
        board.paste("Name\tSupply\tTarget\tDuty (kW)\nOil\t200\t100\t500\nDryer air\t50\t150\t500\nMilk\t10\t4\t60")
    board.view("Plan")
    wait_for_the_search(board)
    board.click("Treat as gas")
    board.click("Take 3 for now")
    wait_for_the_search(board)
    # 500 kW at 50 K and U = 1/22 take 220 m², and 20 kW of electricity cost 120 per MWh.
    expect(board.page.locator("#finding")).to_contain_text("One step costs 69,850 EUR")
    assert "to 19,200 EUR/y" in board.text("finding")
    expect(board.page.locator("#plan-doubts")).to_be_empty()


def test_an_exhaust_is_billed_for_its_cooling_until_a_click_and_a_price_per_kwh_is_doubted(board):
    with board.redraw():
        board.paste("Name\tSupply\tTarget\tDuty (kW)\nKiln exhaust\t200\t100\t500\nFeed\t50\t150\t200")
    board.view("Plan")
    wait_for_the_search(board)
    assert "from 100,000 to" in board.text("finding")  # 8 × (200 × 50 + 500 × 5)
    board.click("Mark as Soft")
    wait_for_the_search(board)
    assert "from 80,000 to" in board.text("finding") and "Soft" not in board.text("plan-doubts")
    board.set("economics.electricity_price", 0.07)
    expect(board.page.locator("#plan-doubts")).to_contain_text("If that is per kWh, type 70.")


def test_headings_that_became_processes_are_said_to_keep_streams_apart_until_a_click(board):
    with board.redraw():
        board.paste("Name\tSupply\tTarget\tDuty (kW)\nFrying\nOil\t200\t100\t500\nServices\nFeed\t50\t150\t500")
    board.view("Plan")
    wait_for_the_search(board)
    assert "Frying and Services are taken to lie 150 m apart" in board.text("plan-doubts")
    assert "processes that lie 150 m apart" in board.text("plan-steps")
    board.click("They are side by side")
    wait_for_the_search(board)
    expect(board.page.locator("#plan-steps")).to_contain_text("New exchanger from Oil to Feed")
    assert "apart" not in board.text("plan-doubts") + board.text("plan-steps")


def test_milk_typed_with_one_volume_up_and_down_is_given_one_mass_by_a_click(board):
    with board.redraw():
        board.paste("Name\tSupply\tTarget\tFlow (m³/h)\tMaterial\nUp\t5\t138\t12\tMilk\nDown\t138\t5\t12\tMilk")
    problems = board.page.locator('[data-table="streams"] .problems')
    expect(problems).to_contain_text("7 % less mass than the same volume in row 1")  # water: 928 against 1,000 kg/m³
    board.view("Plan")
    wait_for_the_search(board)
    assert board.text("hot-utility") != board.text("cold-utility")
    board.click("Make them equal")
    assert board.text("hot-utility") == board.text("cold-utility")
    expect(problems).to_be_empty()


def test_a_study_that_was_saved_on_its_measures_opens_on_them_and_each_is_power_times_hours(board, tmp_path):
    stored = example("steam-mains").model_copy(update={"view": "measures"})
    (tmp_path / "site.json").write_text(stored.model_dump_json(), "utf-8")
    board.upload(tmp_path / "site.json")
    expect(board.page.locator("#measure-results")).to_be_visible()
    wait_for_the_search(board)
    board.type(1, "hours", 1000, "measures")
    wait_for_the_search(board)
    assert step(board, "Less standby").count() == 1
    assert "Less standby\t1,010\t" in board.text("measure-results")  # 900 kW of heat and 110 of electricity
    assert {"Less standby", "Workshop heat"} <= {trace.get("name") for trace in board.figure("measure-chart")["data"]}


def test_effluent_against_milk_is_doubted_until_it_is_pinned_or_forbidden(board):
    with board.redraw():
        board.paste("Name\tSupply\tTarget\tDuty (kW)\nEffluent\t60\t30\t300\nMilk\t5\t35\t300\nWash water\t10\t30\t100")
    board.view("Plan")
    wait_for_the_search(board)
    for slot in ("plan-doubts", "plan-steps"):  # the second is on the page that is signed
        assert "Effluent heats Milk through one wall" in board.text(slot)
    board.click("Pin")
    assert "one wall" not in board.text("plan-doubts")
    board.click("Unpin")
    board.click("Keep food apart")
    wait_for_the_search(board)
    expect(step(board, "Effluent to Wash water")).to_be_visible()
    assert "Milk" not in board.text("plan-steps") + board.text("plan-doubts")
