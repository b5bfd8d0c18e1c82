from engine import Stream
from engine.projects.plan.aim import Effort
from engine.projects.plan.plan import plan_from
from engine.projects.plan.search import find_plan
from tests.engine.projects.plan.plants import plan_of, priced, titles

ENDS = {"Oil": (250, 200, 500), "Feed": (100, 150, 500), "Whey": (90, 50, 900), "Wash": (40, 80, 900)}


def test_a_budget_keeps_the_steps_on_show_that_earn_most_and_not_the_first_that_fit():
    streams = [Stream(name=name, supply=a, target=b, duty=duty, h=1) for name, (a, b, duty) in ENDS.items()]
    streams = [each.model_copy(update={"process": "Hot" if each.target > 100 else "Warm"}) for each in streams]
    free = plan_of(priced(streams), loops=False, heat_pumps=False)
    # 10 m² cost 15,050 and save 220,000 a year; 180 m² cost 60,970 and save 396,000.
    assert titles(free) == ["New exchanger from Oil to Feed", "New exchanger from Whey to Wash"]
    study = free.study.with_settings(plan={"saved": free.saved.text, "budget": 62_000})
    unsearched = plan_from(study, find_plan(study, Effort(deadline=0.0)))
    assert titles(unsearched) == ["New exchanger from Whey to Wash"]
