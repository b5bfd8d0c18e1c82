"""One search over all kinds of step. Kinds compete for heat and for money, so several orders of them are tried."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any

from engine.ledger.appraisal import terms
from engine.ledger.prices import prices
from engine.model.labels import plain_name
from engine.model.plan import Purchase, Rejected, SavedPlan
from engine.model.study import Study
from engine.projects.plan import kinds
from engine.projects.plan.aim import Aim, Effort
from engine.projects.plan.budget import affordable_first
from engine.projects.plan.exchangers import searched_streams
from engine.projects.plan.goals import WELL_PAST, cheapest_to_goals, surcharges, trimmed
from engine.projects.plan.kinds import Draft
from engine.projects.plan.passes import (
    CARRIERS_FIRST,
    EXCHANGERS_FIRST,
    HEAT_PUMPS_FIRST,
    LOOPS_LAST,
    WITH_PAIRS,
    Pass,
    mergers,
    quick,
    variants,
)
from engine.projects.plan.plan import (
    Plan,
    assembled,
    builder_of,
    is_current,
    plan_from,
    plant_alone,
    plant_fingerprint,
    saved_plan,
    struck_names,
    wishes_fingerprint,
)
from engine.projects.plan.rooms import Rooms
from engine.projects.plan.steps import Builder
from engine.year.periods import year_of
from engine.year.typical import sampled_weeks

Progress = Callable[[float, str, SavedPlan | None], None]  # the share done, what it is doing, and the best so far
WORK_FOR_A_STREAM, LEAST_WORK, MOST_WORK = 300.0, 4000.0, 20_000.0  # for exchangers in the main pass: see Effort
# Of work in all: only a plant that is quick to search is searched again and again. Loops and tanks compete most.
VARIED_UNTIL, VARIED_WITH_CARRIERS_UNTIL = 5000.0, 15_000.0
WORK_TO_MERGE = 2000.0
THRIFT = 0.45  # of a saving's worth, in the passes that leave money for other kinds
_AS_GOOD, _CLEARLY = 2e-3, 0.02  # of the NPV. A plan that is clearly worse on sample weeks is not billed whole
_ROUNDING = 1e-5  # of the NPV


def find_plan(study: Study, effort: Effort | None = None, progress: Progress = lambda *_: None) -> SavedPlan:
    """Raises InputError where today's plant is not known: nothing can be judged without it."""
    return _Planner(study, effort or Effort(), progress).run()


def up_to_date_plan(study: Study, effort: Effort | None = None, progress: Progress = lambda *_: None) -> Plan:
    """The saved one, unless it is stale or was cut short."""
    saved = saved_plan(study)
    if saved is None or saved.is_cut_short or not is_current(study, saved):
        saved = find_plan(study, effort, progress)
    return plan_from(study, saved)


@lru_cache(maxsize=4)
def current_plan(study: Study) -> Plan:
    """As the page shows it, even if it was cut short, unless it is stale."""
    saved = saved_plan(study)
    return plan_from(study, saved) if saved and is_current(study, saved) else up_to_date_plan(study)


class _Planner:
    def __init__(self, study: Study, effort: Effort, progress: Progress) -> None:
        self.study, self.wishes, self.effort, self.progress = study, study.settings.plan, effort, progress
        plant, self.exact = plant_alone(study), builder_of(study)
        sample = sampled_weeks(year_of(plant))
        self.rough = self.exact if sample is year_of(plant) else Builder(plant, sample)
        saved = saved_plan(study) or SavedPlan()
        self.pinned = [each for each in saved.purchases if each.pinned]
        self.most_invested = saved.most_invested if saved.plant == plant_fingerprint(study) else 0.0
        self.barred, self.searched = struck_names(study), len(searched_streams(self.exact.ground))
        self.work = min(max(WORK_FOR_A_STREAM * self.searched, LEAST_WORK), MOST_WORK)
        self.best, self.enough = self._assembled(self.pinned), tuple[Purchase, ...]()
        promised = saved.enough if set(self.pinned) == {each for each in saved.enough if each.pinned} else ()
        for purchases in filter(None, (saved.purchases, promised)):  # neither is ever replaced by something worse
            if _is_better(known := self._assembled(self._within_budget(purchases)), self.best):
                self.best = known
        self.rejected: dict[str, Rejected] = {}
        self.designs = defaultdict[tuple[float, ...], dict[Hashable, Any]](dict)  # for each way of weighing a saving
        self.fraction = 0.0
        self.leader: tuple[Pass, Plan] | None = None  # the best that this search has drafted, whatever is on show
        self.richest: tuple[Pass, Plan] | None = None  # and that of the greatest NPV, whatever the goals

    def run(self) -> SavedPlan:
        passes = list(self._passes())
        for number, each in enumerate(passes):
            self.fraction = number / (len(passes) + 1 + 2 * self.wishes.has_goal)
            draft = self._run(each)
            if not number and (dearer := self._spoilt_by_quotes(draft)):
                self.barred |= dearer
                self._run(each)
        work = VARIED_WITH_CARRIERS_UNTIL if self._may_carry else VARIED_UNTIL
        is_quick = self.effort.done < work
        self._vary(work, lambda: self.richest)  # as without a goal, so that what a goal costs is known
        self._vary(self.effort.done + WORK_TO_MERGE, lambda: self.richest, mergers)
        if not (self.richest and self.richest[1].meets_goals):
            if not self._has_met_goals():
                self._pursue_goals()
            self._vary(self.effort.done + work / 2 if is_quick else 0.0, lambda: self.leader)
            self._vary(self.effort.done + WORK_TO_MERGE, lambda: self.leader, mergers)
        if self.wishes.has_goal and self.best.shortfall < -WELL_PAST:
            self._price_goals()
        return self._saved()

    def _has_met_goals(self) -> bool:
        return self.leader is not None and self.leader[1].meets_goals

    @property
    def _may_loop(self) -> bool:
        return len(self.study.stream_table.process_names) > 1 and "loops" in self.wishes.kinds

    @property
    def _may_carry(self) -> bool:
        return self._may_loop or (self.rough.year.has_order and "tanks" in self.wishes.kinds)

    def _passes(self) -> Iterator[Pass]:
        wishes, allowed = self.wishes, self.wishes.kinds
        yield Pass(EXCHANGERS_FIRST, work=1.0)
        if self._may_carry and "exchangers" in allowed:
            yield Pass(CARRIERS_FIRST)
        if self._may_loop:
            yield Pass(WITH_PAIRS)
        if wishes.budget is not None and allowed - {"exchangers"}:
            yield Pass(EXCHANGERS_FIRST, THRIFT)
            if self._may_carry:
                yield Pass(EXCHANGERS_FIRST, has_budget=False)
            if {"heat-pumps", "exchangers"} <= allowed:
                yield Pass(HEAT_PUMPS_FIRST)
        if wishes.max_payback and (share := wishes.max_payback * terms(self.study).annuity) < 1:
            yield Pass(EXCHANGERS_FIRST, share, 0.5)
            yield Pass(EXCHANGERS_FIRST, math.sqrt(share))

    def _drafted(self, each: Pass, budget: float) -> Draft:
        plant = self.rough.study
        steering, worth = prices(plant).with_surcharges(each.heating, each.co2), each.worth / terms(plant).annuity
        aim = Aim(
            plant,
            steering,
            worth,
            budget,
            self.barred | each.without,
            self.effort,
            each.joins_streams,
            designs=self.designs[each.worth, each.heating, each.co2],
        )
        start = self.rough.steps(self.pinned if each.keeps is None else each.keeps)
        draft = Draft(aim, self.rough, self.wishes.kinds, each.work * self.work, start, self._show_if_first)
        for add in each.order:
            if not self.effort.is_cut_short:
                self.progress(self.fraction, kinds.DOING[add], None)
                add(draft)
                self._show_if_first(draft)
        return draft

    def _run(self, each: Pass) -> Draft:
        budget = self.wishes.budget
        draft = self._drafted(each, budget if budget is not None and each.has_budget else math.inf)
        self.rejected = self.rejected or draft.rejected
        if found := self._billed(draft):
            if self.richest is None or _is_richer(found, self.richest[1], _ROUNDING):
                self.richest = each, found
            found = self._considered(found)
            if self.leader is None or _is_better(found, self.leader[1], _ROUNDING):
                self.leader = each, found
        return draft

    def _roughly(self, purchases: Sequence[Purchase]) -> Plan:
        """Billed on the sample weeks."""
        return assembled(self.study, self.rough, purchases)

    def _assembled(self, purchases: Sequence[Purchase]) -> Plan:
        """Exchangers may have been sized for a place behind a step that is now passed over."""
        plan = assembled(self.study, self.exact, purchases)
        if not plan.passed_over:
            return plan
        taken = [step.purchase for step in plan.steps]
        resized = Rooms(self.exact.ground, plan.after.layout, taken).resized({})
        refitted = replace(assembled(self.study, self.exact, resized), passed_over=plan.passed_over)
        return refitted if _is_better(refitted, plan, _ROUNDING) else plan

    def _within_budget(self, purchases: Sequence[Purchase]) -> list[Purchase]:
        """As they are, unless the budget is better spent on other steps than on the first that fit."""
        best = list(purchases)
        if self.wishes.budget is not None:
            for order in affordable_first(self.rough.steps(purchases), self.wishes.budget):
                if _is_better(self._roughly(order), self._roughly(best), _ROUNDING):
                    best = order
        return best

    def _show_if_first(self, draft: Draft) -> None:
        """Before a pass ends, only the first plan of all is worth billing over the whole year."""
        if draft.steps and not self.best.steps and (found := self._billed(draft)):
            self._considered(found)

    def _billed(self, draft: Draft) -> Plan | None:
        """As a plan over the whole year. None where it is clearly not the best."""
        order = draft.by_payback()
        if _is_better(self._roughly(draft.bought), self._roughly(order), _AS_GOOD):
            order = draft.bought
        order = self._within_budget(order)
        if self.leader and not self.wishes.has_goal:
            leading = self._roughly([step.purchase for step in self.leader[1].steps])
            if _is_better(leading, self._roughly(order), _CLEARLY):
                return None
        return self._assembled(order)

    def _considered(self, found: Plan) -> Plan:
        """Trimmed to its goals, and shown if it is the best."""
        if self.wishes.has_goal and found.meets_goals:
            found = trimmed(found, self.exact, self._assembled)
        if _is_better(found, self.best):
            self.best = found
            self.progress(self.fraction, "", self._saved(is_final=False))
        return found

    def _vary(
        self,
        until: float,
        leader: Callable[[], tuple[Pass, Plan] | None],
        passes: Callable[[Pass, Plan], Iterator[Pass]] = variants,
    ) -> None:
        tried = set[Pass]()
        while self.effort.done < until and not self.effort.is_cut_short and (best := leader()):
            if (each := next((each for each in passes(*best) if each not in tried), None)) is None:
                return
            tried.add(each)
            self.fraction += (1 - self.fraction) / 10
            self._run(each)

    def _spoilt_by_quotes(self, draft: Draft) -> frozenset[str]:
        """The search knows only the catalogue's prices. It goes round again without what a quote makes too dear."""
        if not self.study.quotes:
            return frozenset()
        plan = self._assembled(draft.by_payback())
        items = [item for step, _ in plan.passed_over for item in step.project.items]
        return frozenset(plain_name(item.name) for item in items if item.source == "quote")

    def _pursue_goals(self) -> None:
        """Heating and CO2 are made dearer until the plan meets its goals."""
        for heating, co2 in surcharges(self.best, self._has_met_goals):
            self.fraction += (1 - self.fraction) / 5
            self._run(Pass(EXCHANGERS_FIRST, work=0.15, heating=heating, co2=co2))
            if self.effort.is_cut_short:
                return
        if self._may_carry and not self._has_met_goals():  # a loop may have taken the money that a heat pump needs
            self._run(Pass(LOOPS_LAST, work=0.15, heating=heating, co2=co2))

    def _price_goals(self) -> None:
        orders = (EXCHANGERS_FIRST, CARRIERS_FIRST) if self._may_carry else (EXCHANGERS_FIRST,)

        def plans_within(budget: float) -> Iterator[Plan]:
            self.fraction += (1 - self.fraction) / 4
            return (self._roughly(self._drafted(quick(Pass(order)), budget).bought) for order in orders)

        best = self._roughly([step.purchase for step in self.best.steps])
        cheapest = cheapest_to_goals(best, self._roughly, plans_within)
        self.enough = tuple(step.purchase for step in cheapest.steps)

    def _saved(self, is_final: bool = True) -> SavedPlan:
        titles = {step.project.title for step in self.best.steps}
        passed = {step.project.title: step.rejected for step, why in self.best.passed_over if why != "struck"}
        return SavedPlan(
            purchases=tuple(step.purchase for step in self.best.steps),
            rejected=tuple(each for title, each in (self.rejected | passed).items() if title not in titles),
            enough=self.enough,
            plant=plant_fingerprint(self.study),
            asked=wishes_fingerprint(self.study),
            most_invested=max(self.most_invested, self.best.appraisal.investment),
            greatest_npv=max(self.richest[1].appraisal.npv or 0.0, 0.0) if self.richest else 0.0,
            is_cut_short=self.effort.is_cut_short or not is_final,
            left_out=sum(bool(track.capacity) for track in self.exact.ground.tracks.values()) - self.searched,
        )


def _is_better(plan: Plan, than: Plan, margin: float = 0.0) -> bool:
    """Short of its goals, the nearer one is. Otherwise that of the greater NPV."""
    is_nearer = not plan.meets_goals and abs(plan.shortfall - than.shortfall) > _AS_GOOD
    if is_nearer or plan.meets_goals != than.meets_goals:
        return plan.shortfall < than.shortfall
    return _is_richer(plan, than, margin)


def _is_richer(plan: Plan, than: Plan, margin: float) -> bool:
    return plan.appraisal.gain > than.appraisal.gain + margin * abs(than.appraisal.gain)
