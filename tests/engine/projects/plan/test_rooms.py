"""Heat pumps, loops and tanks that come before the exchangers of a stream."""

from dataclasses import replace

import pytest
from pytest import approx

from engine import Stream, Study
from engine.findings.plan_steps import step_sheet, step_summary
from engine.model.carrier import CarrierRow
from engine.model.exchanger import InstalledExchanger
from engine.model.network import MatchRule
from engine.model.plan import Link, Purchase
from engine.model.utility import Utility
from engine.networks.checker import check
from engine.networks.in_view import with_carriers
from engine.projects.plan.equipment import Outfit
from engine.projects.plan.plan import builder_of, plan_from
from engine.projects.today import bill_today
from engine.units import METRIC
from tests.engine.projects.plan.plants import in_processes, plan_of, priced, titles

CONDENSATE = Stream(process="A", name="Condensate", supply=95, target=45, duty=2000)
JUICE = Stream(process="A", name="Juice", supply=30, target=70, duty=800)
WASHER = Stream(process="C", name="Washer", supply=40, target=80, duty=1200)
SITE = priced([CONDENSATE, JUICE, WASHER])
LOOP = CarrierRow(name="L", kind="loop", hot="Condensate", cold="Washer", high=85, low=50)


def test_a_loop_takes_the_hot_end_of_a_stream_and_an_exchanger_the_rest():
    plan = plan_of(SITE, heat_pumps=False)
    assert titles(plan) == ["New exchanger from Condensate to Juice", "Water loop from Condensate to Washer"]
    # Water at 85 °C warms the washer to 75 °C: 35 K × 30 kW/K. That leaves the condensate at 68.75 °C, which
    # warms the juice to 58.75 °C: 28.75 K × 20 kW/K. After the exchanger, the loop would find only 450 kW.
    assert plan.appraisal.after.heating == approx(8 * (2000 - 1050 - 575), rel=1e-4)
    network = with_carriers(plan.after.study)
    assert check(network) == []
    assert [each.cold.name for each in network.along["Condensate"]] == ["L1", "Juice", ""]
    # The exchanger is bought for its last place, with ends of 10 and 24.375 K, at a U of 0.25.
    assert plan.steps[0].project.items[0].size == approx(575 / 0.25 / 16.134, rel=1e-3)


def test_a_loop_preheats_a_stream_that_a_hotter_exchanger_finishes():
    oil = Stream(process="B", name="Oil", supply=220, target=150, duty=1400)
    air = Stream(process="B", name="Feed", supply=20, target=130, duty=2200)
    assert plan_of(priced([CONDENSATE, oil, air]), heat_pumps=False).appraisal.after.heating == approx(0, abs=8)


def test_installed_exchangers_make_room_and_the_listed_heater_stands_in_while_the_loop_is_idle():
    by_day = CONDENSATE.model_copy(update={"start": 6, "end": 18})
    oil = Stream(process="B", name="Oil", supply=220, target=150, duty=1400)
    feed = Stream(process="B", name="Feed", supply=20, target=130, duty=2200)
    rows = [
        InstalledExchanger(name="E1", hot="Oil", cold="Feed", duty=1400, cold_in=20, area=80),
        InstalledExchanger(name="H1", hot="Dear steam", cold="Feed"),
    ]
    utilities = [
        Utility(name="Dear steam", type="hot", supply=180, price=60),
        Utility(name="Cheap water", type="hot", supply=90, price=40),
        Utility(name="Tower", type="cold", supply=15, price=0),
    ]
    plan = plan_of(priced([by_day, oil, feed], utilities=utilities, exchangers=rows), exchangers=False, tanks=False)
    assert titles(plan) == ["Water loop from Condensate to Feed"]
    assert plan.appraisal.before.running_cost == approx(8 * 800 * 60)
    assert plan.appraisal.after.running_cost == approx(4 * 800 * 60, rel=1e-3)


@pytest.mark.parametrize(("ahead", "carried"), [("source", 1000), (None, 0)])
def test_an_installed_loop_works_on_the_end_that_its_row_names(ahead, carried):
    match = InstalledExchanger(hot="Condensate", cold="Juice", duty=600, hot_in=70)  # it leaves 55 °C
    study = replace(SITE, exchangers=[match], carriers=[LOOP.model_copy(update={"ahead": ahead})])
    assert bill_today(study).heating == approx(8 * (2000 - 600 - carried))
    assert bill_today(study).cooling == approx(8 * (2000 - 600 - carried))


def test_an_exchanger_that_is_put_before_a_loop_pays_for_the_area_that_the_loop_then_needs():
    small = Purchase(kind="loops", carrier=(LOOP.model_copy(update={"high": 65, "size": 300}),))
    link = Link("Condensate", "Juice", 1, 1, grows=True, area=120)
    loop, exchanger = builder_of(SITE).steps([small, Purchase(kind="exchangers", links=((link, 800),))])
    # The water runs from 50 to 65 °C. The condensate meets it at 95 to 87.5 °C, and then at 75 to 67.5 °C.
    first, later = (300 * (1 / 0.5 + 1 / 1) / mean for mean in (33.61, 13.40))
    assert loop.project.items[1].size == approx(first, rel=1e-3)
    assert exchanger.project.items[-1].size == approx(later - first, rel=1e-3)


def test_no_step_uses_a_pipe_that_is_impossible():
    plan = plan_of(SITE)
    [route] = {route for step in plan.steps for route in step.needs}
    assert route == "A pipe between A and C"
    assert not any(step.needs for step in plan_from(SITE.with_settings(plan={"struck": route}), plan.saved).steps)
    assert titles(plan_of(SITE, struck=route)) == ["New exchanger from Condensate to Juice"]


def test_a_loop_fills_the_room_that_is_kept_for_it_and_pays_for_a_pipe_to_each_process():
    oil = Stream(process="B", name="Oil", supply=220, target=150, duty=1400)
    feed = Stream(process="B", name="Feed", supply=20, target=130, duty=2200)
    match = InstalledExchanger(name="E1", hot="Oil", cold="Feed", duty=1400, cold_in=60)
    study = priced([CONDENSATE, WASHER, oil, feed], exchangers=[match])
    rows = (LOOP, CarrierRow(name="L", cold="Feed", ahead="sink"))
    [step] = builder_of(study).steps([Purchase(kind="loops", carrier=rows)])
    duties = {each.name: each.duty for each in with_carriers(step.after.study).exchangers}
    # From 95 to 60 °C the condensate gives 1,400 kW.
    assert (duties["L, on Feed"], duties["L, on Washer"]) == (approx(800), approx(600))
    assert step.project.items[-1].cost == 2 * 150 * 600


def test_an_exchanger_says_that_it_is_sized_for_the_loop_that_follows():
    plan = plan_of(SITE, heat_pumps=False)
    assert step_summary(Outfit(plan), plan.steps[0], METRIC).warnings == [
        "Until later steps are built, N1 passes 800 kW.",
        "N1 is sized for a place behind step 2. Strike that to size it alone.",
    ]
    sheet = step_sheet(Outfit(plan), plan.steps[0], METRIC)[0]
    assert sheet.finding.endswith("N1 passes 800 kW.")
    assert sheet.tables["services"].rows[-1][:4] == ["N1, before later steps", "Condensate", "Juice", approx(800)]


def test_a_steam_loop_has_the_film_of_steam():
    oil = Stream(process="A", name="Oil", type="hot", supply=160, target=160, duty=600)
    still = Stream(process="B", name="Still", type="cold", supply=100, target=100, duty=600)
    row = CarrierRow(name="L", kind="loop", hot="Oil", cold="Still", high=130, low=130)
    [step] = builder_of(priced([oil, still])).steps([Purchase(kind="loops", carrier=(row,))])
    assert step.project.items[0].size == approx(600 / 30 * (1 / 0.5 + 1 / 6))


def test_two_loops_that_pay_only_together_are_one_step():
    streams = [
        Stream(process="A", name="Effluent", supply=200, target=100, duty=1260),
        Stream(process="A", name="Feed", supply=25, target=130, duty=1260),
        Stream(process="B", name="Condenser", supply=82, target=80, duty=1400),
        Stream(process="C", name="Wash", supply=65, target=80, duty=880),
    ]
    plan = plan_of(priced(streams), heat_pumps=False)
    assert titles(plan)[1] == "Water loop from Condenser to Feed; Water loop from Effluent to Wash"
    # Through two approaches the condenser warms the feed to about 62 °C: 37 K × 12 kW/K, which the effluent keeps.
    assert plan.appraisal.after.heating == approx(8 * (880 - 444), rel=0.1)
    assert check(with_carriers(plan.after.study)) == []
    assert len(Outfit(plan).services(plan.steps[1])) == 4


def test_an_exchanger_is_sized_alone_when_the_budget_drops_the_loop_ahead_of_it():
    on_show = SITE.with_settings(plan={"saved": plan_of(SITE, heat_pumps=False).saved.model_dump_json()})
    [step] = plan_of(on_show, heat_pumps=False, budget=60_000).steps
    # 800 kW between ends of 25 and 45 K, at a U of 0.25.
    assert step.project.items[0].size == approx(800 / 0.25 / 34.026, rel=1e-3)


def test_no_two_loops_take_one_source_along_one_route():
    rows = [
        ("Rendering", "Cooker vapour", 101, 99, 1400),
        ("Rendering", "Fat", 120, 60, 350),
        ("Rendering", "Raw material", 15, 70, 600),
        ("Abattoir", "Scalding water", 12, 62, 900),
        ("Abattoir", "Sterilising water", 12, 85, 450),
        ("Abattoir", "Condenser", 33, 32, 1800),
        ("Cannery", "Retort", 110, 40, 500),
        ("Cannery", "Blancher", 60, 95, 700),
    ]
    plan = plan_of(Study(in_processes(rows)).with_settings(economics={"fuel_price": 48}))
    routes = [(step.needs, step.purchase.carrier[0].hot) for step in plan.steps if step.purchase.kind == "loops"]
    assert len(set(routes)) == len(routes) > 1


def test_nor_do_they_on_the_way_to_a_goal():
    rows = [
        ("Evaporation", "Condensate", 85, 35, 900),
        ("Evaporation", "Thin liquor", 25, 90, 1400),
        ("Evaporation", "Vapour", 58, 57, 1500),
        ("Cooking", "Feed water", 15, 95, 1200),
        ("Cooking", "Blowdown", 110, 40, 700),
        ("Cooking", "Fryer", 220, 120, 600),
        ("Packing", "Washer", 40, 75, 800),
        ("Packing", "Space heating", 45, 65, 400),
        ("Packing", "Oil", 80, 55, 350),
    ]
    study = Study(in_processes(rows), match_rules=[MatchRule(hot="Fryer", cold="Feed water", rule="forbidden")])
    plan = plan_of(study.with_settings(economics={"fuel_price": 45, "electricity_price": 130}), cut_co2=90)
    assert plan.meets_goals
    [loop] = [title for title in titles(plan) if "Fryer" in title]
    assert "Washer" in loop and "Space heating" in loop
