"""Three cases: no recovery, recovery inside each process, and Total Site."""

from components.charts.site import case_bars
from components.kit import widgets
from components.kit.frame import Frame
from components.kit.view import Drawing, opening
from engine.findings.site_cases import cases_summary
from engine.projects.site_cases import site_cases
from engine.site.targets import Site

FOLD = "site-cases"
LIVE_PROCESSES = 4  # with more, their area targets would slow a drag
TITLE = "Energy, money and CO2"


def fold() -> widgets.Part:
    return widgets.fold(
        FOLD,
        "The most that sharing is worth: three cases",
        widgets.slot("cases-finding"),
        widgets.slot("cases-facts"),
        widgets.chart("cases-chart", TITLE, height="cases"),
        widgets.slot("cases-table", "untitled"),
        widgets.slot("cases-notes"),
    )


def draw(frame: Frame, site: Site) -> Drawing:
    if not frame.is_open(FOLD) or frame.year_waits:
        return
    if frame.dragging and len(site.names) > LIVE_PROCESSES:
        yield "cases-chart", case_bars(site_cases(frame.study, with_exchangers=False), frame.units)
        return
    cases = site_cases(frame.study)
    summary = cases_summary(site, cases, frame.units)
    yield from opening(summary, "cases", "cases-finding")
    yield "cases-chart", case_bars(cases, frame.units)
    yield "cases-table", summary.tables["cases"]
