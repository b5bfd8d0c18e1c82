"""What a plan should aim for, and what it buys. The saved plan is a part of the study format."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field

from engine import units
from engine.model.carrier import CarrierRow
from engine.model.columns import Column, Inputs, NotNegative, Positive

StepKind = Literal["measures", "exchangers", "tanks", "heat-pumps", "loops"]
STEP_KINDS: tuple[StepKind, ...] = get_args(StepKind)
_Cut = Annotated[float, Field(gt=0, le=100)]
_GOAL = "It is met at the greatest NPV, even a negative one. Blank sets no goal."


def _kind(label: str) -> Column:
    return Column(label, kind="flag", help="Whether the plan may have such steps.")


class PlanSettings(Inputs):
    budget: Annotated[NotNegative | None, Column("Budget", units.MONEY, help="Blank sets no limit.")] = None
    max_payback: Annotated[Positive | None, Column("Longest payback", units.YEARS, help="Of each step.")] = None
    cut_heating: Annotated[_Cut | None, Column("Cut heating by", units.PERCENT, help=_GOAL)] = None
    cut_co2: Annotated[_Cut | None, Column("Cut CO2 by", units.PERCENT, help=_GOAL)] = None
    measures: Annotated[bool, _kind("Measures")] = True
    exchangers: Annotated[bool, _kind("Exchangers")] = True
    tanks: Annotated[bool, _kind("Tanks")] = True
    heat_pumps: Annotated[bool, _kind("Heat pumps")] = True
    loops: Annotated[bool, _kind("Loops")] = True
    across_processes: Annotated[
        bool, Column("Processes may meet directly", kind="flag", help="Otherwise only a loop joins them.")
    ] = False
    pipe_length: Annotated[
        NotNegative, Column("Distance between processes", units.LENGTH, help="That a loop's pipes must cover.")
    ] = 150.0
    struck: str = ""  # the names of the items that must not be bought, one to a line
    saved: str = ""  # a SavedPlan, as JSON

    @property
    def kinds(self) -> frozenset[StepKind]:
        return frozenset(kind for kind in STEP_KINDS if getattr(self, kind.replace("-", "_")))

    @property
    def has_goal(self) -> bool:
        return bool(self.cut_heating or self.cut_co2)


class _Saved(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


@dataclass(frozen=True)
class Link:
    """An exchanger at its places on its two streams. With one stream blank, it is a place for utilities."""

    hot: str = ""
    cold: str = ""
    hot_at: float = 0.0  # the order from the stream's supply on: the installed ones are at 1, 2, 3 …
    cold_at: float = 0.0  # links with the same place are branches of a split
    shell: int | None = None  # the position, in its table, of the installed exchanger that it uses
    grows: bool = False  # whether it needs area to be bought
    area: Positive | None = None  # in all, once that is settled

    def stream(self, hot: bool) -> str:
        return self.hot if hot else self.cold

    def at(self, hot: bool) -> float:
        return self.hot_at if hot else self.cold_at

    @property
    def is_match(self) -> bool:
        return bool(self.hot and self.cold)

    @property
    def is_room(self) -> bool:
        """At place 0 it holds the start of a stream open for a carrier. Its duty is not the search's to change."""
        return not (self.is_match or self.hot_at or self.cold_at)


class AddedTank(_Saved):
    exchanger: int  # its position in its table
    holds: Literal["hot", "cold"]
    volume: float = Field(gt=0)


class Purchase(_Saved):
    """What one step buys or does. How it then runs is worked out from the plant."""

    kind: StepKind
    links: tuple[tuple[Link, NotNegative], ...] = ()  # each with the duty that it had in the search
    # The installed exchangers near them, by position, with the duty that the search left each. Zero retires one.
    installed: tuple[tuple[int, NotNegative], ...] = ()
    carrier: tuple[CarrierRow, ...] = ()
    tank: AddedTank | None = None
    measure: str = ""
    pinned: bool = False

    @property
    def moves_duties(self) -> bool:
        """Whether exchangers run differently after it. A carrier's links are the room that they make for it."""
        return self.kind == "exchangers" or bool(self.links)


class Rejected(_Saved):
    """The best of its kind that is not in the plan."""

    title: str
    investment: float
    saving: float
    purchase: Purchase | None = None

    @property
    def years_to_repay(self) -> float:
        return self.investment / self.saving if self.saving > 0 else math.inf


class SavedPlan(_Saved):
    purchases: tuple[Purchase, ...] = Field(default=(), max_length=200)
    rejected: tuple[Rejected, ...] = ()
    enough: tuple[Purchase, ...] = Field(default=(), max_length=200)  # the cheapest found that meet the goals
    plant: str = ""  # a fingerprint of the plant that it was made for
    asked: str = ""  # and of the prices and wishes
    is_cut_short: bool = False
    left_out: int = 0  # streams that were too small to be searched
    greatest_npv: float = 0.0  # of any plan that the search met, whether or not it reached the goals
    most_invested: float = 0.0  # by any plan for this plant so far, whatever its budget

    @property
    def text(self) -> str:
        return self.model_dump_json(exclude_defaults=True)
