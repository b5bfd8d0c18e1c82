"""What the page that a manager signs must say."""

from components.kit.frame import Frame, Sent
from components.report.page import report_html
from engine.files.checking import check
from engine.files.document import Document, Scenario
from engine.findings.plan import CUT_SHORT
from engine.projects.plan.search import find_plan

STREAMS = [
    {"name": "Hot", "supply": 150, "target": 40, "duty": 500},
    {"name": "Cold", "supply": 20, "target": 120, "duty": 400},
]


def test_a_plan_whose_search_has_not_finished_says_so_above_the_signature():
    saved = find_plan(check(Scenario(tables={"streams": STREAMS})).whole())
    for is_cut_short in (True, False):
        text = saved.model_copy(update={"is_cut_short": is_cut_short}).text
        document = Document(scenarios=[Scenario(tables={"streams": STREAMS}, settings={"plan.saved": text})])
        first_page, signature, _ = report_html(Frame(Sent.of(document))).partition("Approved by")
        assert signature and (CUT_SHORT in first_page) == is_cut_short
