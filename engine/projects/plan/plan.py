"""A plan: those of the saved purchases that are worth making, at today's prices and within today's wishes."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Literal

from pydantic import ValidationError

from engine.caching import cached_property
from engine.ledger.appraisal import Appraisal
from engine.ledger.bill import Bill
from engine.model.labels import plain_name
from engine.model.plan import PlanSettings, Purchase, SavedPlan
from engine.model.study import Study
from engine.projects.plan.steps import Builder, PlantState, Step
from engine.projects.project import Project
from engine.year.periods import year_of

Objection = Literal["struck", "budget", "payback", "loss"]
MET = 1e-9  # of today's figure


@dataclass(frozen=True, eq=False)
class Plan:
    study: Study
    today: PlantState
    steps: tuple[Step, ...]
    passed_over: tuple[tuple[Step, Objection], ...] = ()
    saved: SavedPlan = field(default_factory=SavedPlan)

    @property
    def after(self) -> PlantState:
        return self.steps[-1].after if self.steps else self.today

    def first(self, count: int) -> "Plan":
        """As it stands when so many steps are built."""
        return replace(self, steps=self.steps[:count])

    @cached_property
    def project(self) -> Project:
        items = tuple(item for step in self.steps for item in step.project.items)
        return Project("The plan", self.today.study, self.today.usage, self.after.usage, items)

    @property
    def appraisal(self) -> Appraisal:
        return self.project.appraisal

    @property
    def shortfall(self) -> float:
        """By what share of today's figure it misses its goals, at worst. Negative where it passes them."""
        return shortfall(self.study.settings.plan, self.appraisal.before, self.appraisal.after)

    @property
    def meets_goals(self) -> bool:
        return self.shortfall <= MET


def shortfall(wishes: PlanSettings, before: Bill, after: Bill) -> float:
    goals = ((wishes.cut_heating, before.heating, after.heating), (wishes.cut_co2, before.co2, after.co2))
    return max((new / old - 1 + cut / 100 for cut, old, new in goals if cut and old > 0), default=-math.inf)


def plant_alone(study: Study) -> Study:
    """The whole plant, without the wishes that leave each step's figures as they are."""
    wishes = study.settings.plan
    plain = PlanSettings(across_processes=wishes.across_processes, pipe_length=wishes.pipe_length)
    return replace(study, settings=study.settings.model_copy(update={"plan": plain, "process": "", "period": ""}))


@lru_cache(maxsize=2)
def _builder(plant: Study) -> Builder:
    return Builder(plant, year_of(plant))


def builder_of(study: Study) -> Builder:
    return _builder(plant_alone(study))


def struck_names(study: Study) -> frozenset[str]:
    return frozenset(map(plain_name, filter(None, study.settings.plan.struck.splitlines())))


def assembled(study: Study, builder: Builder, purchases: Sequence[Purchase], saved: SavedPlan | None = None) -> Plan:
    """Each purchase is taken or passed over in turn, so every prefix is a plan."""
    wishes, struck = study.settings.plan, struck_names(study)
    steps: list[Step] = []
    passed_over: list[tuple[Step, Objection]] = []
    for purchase in purchases:
        if purchase.kind not in wishes.kinds and not purchase.pinned:
            continue
        if not (step := builder.step(steps[-1].after if steps else builder.today, purchase)):
            continue
        spent = sum(each.appraisal.investment for each in steps)
        if objection := _objection(step, wishes, struck, spent):
            passed_over.append((step, objection))
        else:
            steps.append(step)
    return Plan(study, builder.today, tuple(steps), tuple(passed_over), saved or SavedPlan())


def _objection(step: Step, wishes: PlanSettings, struck: frozenset[str], spent: float) -> Objection | None:
    gain = step.appraisal
    if any(plain_name(name) in struck for name in (*step.barred_by, *step.needs)):
        return "struck"
    if step.purchase.pinned:
        return None
    helps_goal = shortfall(wishes, gain.before, gain.after) < shortfall(wishes, gain.before, gain.before) - MET
    if gain.gain <= 0 and not helps_goal:
        return "loss"
    if wishes.max_payback and gain.years_to_repay > wishes.max_payback:
        return "payback"
    return "budget" if wishes.budget is not None and spent + gain.investment > wishes.budget else None


def saved_plan(study: Study) -> SavedPlan | None:
    """One that cannot be read is searched for again."""
    return parsed_plan(study.settings.plan.saved)


@lru_cache(maxsize=8)
def parsed_plan(text: str) -> SavedPlan | None:
    try:
        return SavedPlan.model_validate_json(text)
    except ValidationError:
        return None


def plan_from(study: Study, saved: SavedPlan) -> Plan:
    return assembled(study, builder_of(study), saved.purchases, saved)


def _digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode(errors="replace")).hexdigest()[:16]


def plant_fingerprint(study: Study) -> str:
    settings, logs = study.settings, {stream.logged.key[0] for stream in study.streams if stream.logged}
    tables = study.streams, study.exchangers, study.carriers, study.processes, study.mixtures, study.measures
    return _digest(tuple(map(tuple, tables)), logs, settings.dt_min, settings.global_dt_min, settings.constant_cp)


def wishes_fingerprint(study: Study) -> str:
    settings, saved = study.settings, saved_plan(study)
    pinned = [each for each in (saved.purchases if saved else ()) if each.pinned]
    limits = settings.heat_pump.model_dump(
        include={"carnot_efficiency", "drive_efficiency", "hottest_delivery", "greatest_lift", "pricing"}
    )
    wishes = settings.plan.model_dump(exclude={"saved"})
    return _digest(
        study.utilities, study.quotes, study.match_rules, settings.economics, limits, wishes, sorted(map(repr, pinned))
    )


def is_current(study: Study, saved: SavedPlan) -> bool:
    return (saved.plant, saved.asked) == (plant_fingerprint(study), wishes_fingerprint(study))
