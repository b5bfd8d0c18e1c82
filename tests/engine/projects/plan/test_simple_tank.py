from pytest import approx

from engine import Stream, Study
from engine.examples import example
from engine.files.checking import check
from engine.findings.year import tank_summary
from engine.projects.plan.equipment import Outfit
from engine.projects.plan.search import find_plan
from engine.projects.tank_search import tank_loop
from engine.units import METRIC
from tests.engine.projects.plan.plants import plan_of, titles


def two_batches(price):
    wort = Stream(name="Wort", supply=95, target=35, duty=1200, start=10, end=12)
    water = Stream(name="Water", supply=15, target=75, duty=900, start=5, end=7)
    return Study([wort, water]).with_settings(economics={"heating_price": price})


def finding(study):
    return tank_summary(study, tank_loop(study), METRIC).finding


def test_where_a_loop_does_not_pay_the_year_tells_of_a_simpler_tank_that_does():
    assert "too slowly to earn its interest. On today's plant a simpler tank pays" in finding(two_batches(30))
    assert "simpler" not in finding(two_batches(5))  # none pays
    assert "simpler" not in finding(two_batches(200))  # the loop pays


def test_once_there_is_a_plan_the_year_names_its_tank():
    planned = two_batches(30).with_settings(plan={"saved": find_plan(two_batches(30)).text})
    assert "the Plan buys “Tank of Water, heated by Wort”, which pays back" in finding(planned)


def test_three_waters_share_a_tank_that_is_smaller_by_what_is_drawn_while_it_fills():
    def water(name, target, flow, start, end):
        return Stream(name=name, supply=12, target=target, cp=4.18, mass_flow=flow / 3.6, start=start, end=end)

    streams = [
        water("Mash liquor", 68, 9, 6, 7),
        water("Sparge liquor", 78, 6, 8, 9.5),
        water("CIP water", 80, 5, 12.5, 14),
    ]
    streams.append(Stream(name="Wort", supply=96, target=18, duty=1081.6, start=12, end=13.5))
    prices = {"fuel_price": 58, "electricity_price": 165, "chiller_cop": 3, "days": 261}
    plan = plan_of(Study(streams).with_settings(economics=prices), heat_pumps=False)
    assert titles(plan) == ["Tank of CIP water, Mash liquor and Sparge liquor, heated by Wort"]
    tank = plan.steps[0].purchase.carrier[0]
    assert tank.tank == approx(9 + 9 + 7.5 - 5, rel=0.02)
    # The diagram has each use get the tank's own temperature, although they never share its heat at once.
    heater = next(each for each in Outfit(plan).network.along["Mash liquor"] if not each.utility_side.is_carrier)
    assert heater.duty == approx(9 * 4.18 / 3.6 * (68 - tank.high))


def test_a_tank_leaves_a_second_source_to_the_tank_that_needs_it():
    brewery = check(example("brewery").scenario).whole().streams

    def npv(*names):
        streams = [each for each in brewery if not names or each.name in names]
        return plan_of(Study(streams), heat_pumps=False).appraisal.npv

    # The two parts share no stream, so their plans together are a plan for the whole.
    assert npv() >= npv("Wort cooling", "Mash water", "Cleaning water") + npv("Kettle vapour", "Bottle washer")


def test_a_tank_gives_up_a_stream_where_two_tanks_earn_more_than_one():
    def run(name, supply, target, duty, start, end, batches=1, days="Mon-Fri"):
        timing = {"start": start, "end": end, "batches": batches, "every": 4, "days": days}
        return Stream(name=name, supply=supply, target=target, duty=duty, **timing)

    def npv(streams):
        return plan_of(Study(streams).with_settings(economics={"fuel_price": 45}), heat_pumps=False).appraisal.npv

    warm = [run("Rinse", 72, 15, 950, 3, 3.5, 3), run("Wash water", 12, 38, 195, 4.5, 12.5)]
    hot = [run("Cooler", 83, 27, 565, 1.5, 2.5, 5, "Mon-Sat"), run("Hot water", 12, 72, 988, 1.5, 3, 3)]
    hot.append(run("Jacket", 76, 50, 177, 1, 5))
    assert npv(warm + hot) >= 0.97 * (npv(warm) + npv(hot))  # one tank for all earns 0.89 of that
