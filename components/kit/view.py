"""The contract between the page and a view. The report is made from what the views draw."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from components.charts.theme import Figure
from components.kit.frame import Frame
from engine.caching import cached_property
from engine.findings.summary import Fact, Summary, Table
from engine.model.problems import InputError

DT_MIN_SPAN = (0.0, 40.0)  # K: the ends of the slider that stands above every view


@dataclass(frozen=True)
class Control:
    """Yielded under a setting's path, to adapt its control to the study. Numbers are in engine units."""

    value: float | str | bool | None = None  # shown in place of the setting's own, such as one that is "auto"
    span: tuple[float, float] | None = None  # of a slider
    choices: Sequence[tuple[str, str]] | None = None  # (stored, shown)
    note: str = ""  # beside the label
    disabled: bool = False
    hidden: bool = False
    offset: float = 0.0  # added to the stored value where it is shown, and taken off what is typed
    row: int = 0  # for a path of the form `table.column`: the number of the row whose cell it edits
    along: Mapping[str, float] | None = None  # other cells of that row, which keep these distances from it


class Unchanged:
    """Yielded for a slot that the moving slider does not affect, so that it is neither sent nor dimmed."""


@dataclass(frozen=True)
class Facts:
    items: Sequence[Fact]


@dataclass(frozen=True)
class Tables:
    items: Sequence[Table]


@dataclass(frozen=True)
class Warnings:
    items: Sequence[str]


@dataclass(frozen=True)
class WithButtons:
    """A table for the report, and the same with buttons or links in its cells for the page."""

    plain: Table
    shown: Table


# A Summary stands for its finding, and opens a chapter of the report. A str is escaped unless it is Markup, and is for
# the page alone unless it fills a chart's card. None hides the slot.
Content = Summary | Facts | Table | Tables | WithButtons | Warnings | Figure | str | Control | type[Unchanged] | None
Drawing = Iterator[tuple[str, Content]]


def opening(summary: Summary, prefix: str, finding: str = "finding") -> Drawing:
    """The slots `prefix-facts` and `prefix-notes`, and the finding. A fold has a slot of its own for that."""
    yield finding, summary
    yield f"{prefix}-facts", Facts(summary.facts) if summary.facts else None
    yield f"{prefix}-notes", Warnings(summary.warnings)


class Lacking(InputError):
    """The study has no data for this view. The message says what to fill in; `example` is one that has it."""

    def __init__(self, message: str, example: str = "") -> None:
        super().__init__(message)
        self.example = example


def _nothing(frame: Frame) -> Drawing:
    return iter(())


def _always(frame: Frame) -> bool:
    return True


@dataclass(frozen=True)
class Panel:
    """A part of the page: a fixed layout, and a function that fills its slots."""

    key: str
    label: str
    layout: Callable[[], list[Any]]
    draw: Callable[[Frame], Drawing] = _nothing

    @cached_property
    def children(self) -> list[Any]:
        return self.layout()

    @cached_property
    def _parts(self) -> list[Any]:
        found, waiting = [], list(self.children)
        while waiting:
            found.append(part := waiting.pop())
            inner = part if isinstance(part, list | tuple) else [getattr(part, "children", None)]
            waiting += [child for child in inner if not isinstance(child, str | None)]
        return found

    @cached_property
    def marks(self) -> dict[str, list[str]]:
        """The names of the settings, tables, slots, folds and toggles in its layout, by their attribute."""
        marks = [f"data-{kind}" for kind in ("setting", "table", "slot", "fold", "toggle")]
        return {mark: [name for part in self._parts if (name := getattr(part, mark, None))] for mark in marks}

    @cached_property
    def chart_titles(self) -> dict[str, str]:
        """By slot."""
        charts = [part for part in self._parts if hasattr(part, "data-chart")]
        return {getattr(part, "data-slot"): getattr(part, "data-chart") for part in charts}


@dataclass(frozen=True)
class View(Panel):
    tab: str = ""  # views that share a tab appear as its sub-views
    is_reported: Callable[[Frame], bool] = _always  # a view that raises Lacking is left out too
    open_in_report: tuple[str, ...] = ()  # folds and toggles
    by_process: bool = True  # whether the process selector applies; if not, the view gets the whole plant
    by_period: bool = True  # likewise for the time selector
    compares: bool = False  # whether it needs every scenario
    needs_streams: bool = True
    waits_for_the_year: bool = True  # whether it is dimmed while ΔTmin moves on a long year
    own_slider: str = ""  # if it names one, the view is dimmed while any other moves

    @property
    def place(self) -> str:
        """Where the user finds it, such as `Cost, Bills`."""
        return ", ".join(dict.fromkeys((self.tab, self.label)))

    def is_postponed(self, frame: Frame) -> bool:
        if self.own_slider:
            return frame.dragging and frame.sent.moving != self.own_slider
        return self.waits_for_the_year and frame.year_waits

    def scoped(self, frame: Frame) -> Frame:
        if frame.on_view:
            frame.on_view(self.key)
        ignored = {"process": not self.by_process, "period": not self.by_period}
        return replace(frame, overrides={setting: "" for setting, is_ignored in ignored.items() if is_ignored})
