"""No number is cut short, and no word broken that would fit."""

import pytest

from engine.findings.sheet import sheet_html
from engine.findings.summary import Heading, Summary, Table
from engine.units import METRIC

CLIPPED = """() => [...document.querySelectorAll(".field input[type=text]")]
    .filter(box => box.checkVisibility() && box.scrollWidth > box.clientWidth).map(box => box.value)"""
LINES = """cell => {
    const range = new Range();
    range.selectNodeContents(cell);
    return range.getClientRects().length;
}"""


@pytest.mark.parametrize("size", [(1366, 768), (820, 1180)])
def test_boxes_show_large_sums_whole_in_a_long_currency_and_us_units(visit, size):
    board = visit(size=size)
    board.pane("prices")
    board.set("economics.currency", "Norske krone")
    board.set("economics.exchange_rate", 17654.3)
    board.click("US")
    board.view("Plan")
    board.set("plan.budget", 99_999_999)
    assert board.value("plan.budget") == "99 999 999"
    assert board.page.evaluate(CLIPPED) == []


def test_a_sum_with_thousands_marks_is_read_back_after_its_last_zero_is_deleted(board):
    board.view("Plan")
    board.set("plan.budget", "300,000")
    board.set("plan.budget", board.value("plan.budget")[:-1])
    assert board.value("plan.budget") == "30 000"


def test_a_sum_may_be_typed_in_thousands_or_millions(board):
    board.view("Plan")
    for typed, shown in (("300k", "300 000"), ("1,25 M", "1 250 000")):
        board.set("plan.budget", typed)
        assert board.value("plan.budget") == shown


def test_a_data_sheet_breaks_only_a_word_that_cannot_fit(board):
    headings = [Heading("Hot"), Heading("Cold"), *[Heading("A heading of several words")] * 8]
    table = Table("Where heat passes", headings, [["Exhaust", "Trockner" * 12, *["1"] * 8]])
    paper = board.context.new_page()
    paper.set_content(sheet_html("E1", [Summary("Duty", "", (), {"one": table})], METRIC))
    assert paper.locator("td").first.evaluate(LINES) == 1
    assert paper.locator("table").bounding_box()["width"] <= paper.locator("body").bounding_box()["width"] + 1
    paper.close()


@pytest.mark.parametrize("view", [("Compare",), ("Network", "Sizing")])
def test_the_widest_tables_fit_in_us_units(board, view):
    board.example("uht")
    board.click("US")
    board.view(*view)
    overflow = "all => all.map(each => each.scrollWidth - each.clientWidth)"
    assert set(board.page.locator(".view .result:visible").evaluate_all(overflow)) == {0}
