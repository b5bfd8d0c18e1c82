"""Where the step that is best alone, or the plan that is on show, must give way."""

import re
from dataclasses import replace
from types import SimpleNamespace

from pytest import approx

from engine import Stream, Study
from engine.findings.bills import against_today, bills_summary
from engine.findings.plan import goal_text, plan_summary, steps_table
from engine.findings.plan_basis import more_chilling
from engine.findings.plan_steps import step_sheet, step_summary
from engine.findings.year import shift_text, tank_summary, timing_summary
from engine.model.exchanger import InstalledExchanger
from engine.projects.plan.equipment import Outfit
from engine.projects.plan.plan import Plan, builder_of
from engine.projects.tank_search import tank_loop
from engine.projects.today import three_bills
from engine.units import METRIC, Units
from engine.year.periods import year_of
from tests.engine.projects.plan.plants import in_processes, plan_of, priced, titles
from tests.logs import logged, tag

WORT = Stream(name="Wort", supply=96, target=12, duty=980, start=10, end=12)
LIQUOR = Stream(name="Mash water", supply=12, target=76, duty=740, start=5, end=7)
EFFLUENT = Stream(name="Effluent", supply=45, target=20, duty=900)


def brewery(*streams):
    return Study(streams).with_settings(economics={"fuel_price": 70, "days": 261})


def test_two_tanks_beat_one_that_takes_both_sources():
    vapour = Stream(name="Kettle vapour", supply=100, target=99, duty=450, start=8, end=9.5)
    cleaning = Stream(name="Cleaning", supply=15, target=80, duty=450, start=12, end=14)
    plan = plan_of(brewery(WORT, vapour, LIQUOR, cleaning), heat_pumps=False)
    assert set(titles(plan)) == {"Tank of Mash water, heated by Wort", "Tank of Cleaning, heated by Kettle vapour"}


def test_wort_never_waits_in_a_tank_and_any_stream_can_be_kept_out_of_one():
    plan = plan_of(brewery(WORT, LIQUOR), struck="A tank of Mash water")
    assert titles(plan) == ["Loop with a tank from Wort to Mash water"]


def test_a_lower_goal_gives_back_the_plan_that_it_gave_before():
    study = priced([EFFLUENT, Stream(name="Wash", supply=40, target=70, duty=900)])
    study = study.with_settings(economics={"electricity_price": 300})
    modest, bold = plan_of(study, cut_heating=30), plan_of(study, cut_heating=90)
    assert bold.appraisal.npv < modest.appraisal.npv < 0
    again = plan_of(study, cut_heating=30, saved=bold.saved.text)
    assert again.appraisal.npv == approx(modest.appraisal.npv, rel=1e-3)


def test_no_heat_pump_beats_carnot_over_its_whole_lift():
    streams = [Stream(supply=45, target=25, duty=2000), Stream(supply=5, target=80, duty=2000)]
    [step] = plan_of(priced(streams).with_settings(economics={"heating_price": 120}), exchangers=False).steps
    row = step.purchase.carrier[0]
    assert row.cop == approx((row.high + 7.5 + 273.15) / (row.high - row.low + 15), abs=0.01)


def test_a_logged_heat_pump_s_sheet_has_the_flow_of_its_peak():
    rows = [
        {"name": "Effluent", "supply": 45, "target": 20, "duty": 3000},
        {"name": "Wash", "supply": "{T}", "target": 70, "mass_flow": "{F}", "cp": 4},
    ]
    study = logged(rows, [tag("T", [40, 50] * 12), tag("F", [10, 6] * 12)], {"economics.heating_price": 120}).whole()
    plan = plan_of(study, tanks=False)
    wash = next(each for each in Outfit(plan).services(plan.steps[0]) if each.cold.name == "Wash")
    assert wash.cold.mass_flow == 10
    assert wash.duty == approx(10 * 4 * (wash.cold.ends[1] - wash.cold.ends[0]))
    assert wash.hot.ends is None  # the refrigerant's


def test_a_heat_pumps_sheet_has_the_mass_flow_of_a_logged_volume_and_air_in_cfm():
    rows = [
        {"name": "Exhaust", "supply": 45, "target": 20, "volume_flow": "{A}", "material": "Humid air", "humidity": 40},
        {"name": "Wash", "supply": 40, "target": 70, "volume_flow": "{F}", "density": 1000, "cp": 4},
    ]
    tags = [tag("A", [169_901, 84_950] * 12), tag("F", [36, 18] * 12)]  # m³/h: 100,000 cfm, and 10 kg/s
    plan = plan_of(logged(rows, tags, {"economics.heating_price": 120}).whole(), tanks=False)
    wash = next(each for each in Outfit(plan).services(plan.steps[0]) if each.cold.name == "Wash")
    assert wash.cold.mass_flow == approx(10)
    media = step_sheet(Outfit(plan), plan.steps[0], Units("us"))[0].tables["media"].rows
    spans = {name: value for name, item, value in media if item == "Flow, in the log"}
    assert (spans["Exhaust"], spans["Wash"][-3:]) == ("50,000 to 100,000 cfm", "gpm")


def test_the_page_to_sign_names_the_chillers_cop_and_a_price_beyond_the_catalogue():
    def note(duty):
        streams = [
            Stream(name="Whey", supply=30, target=20, duty=duty),
            Stream(name="Wash", supply=40, target=50, duty=duty),
        ]
        study = priced(streams).with_settings(economics={"heating_price": 150, "chiller_cop": 3})
        return steps_table(plan_of(study), METRIC).note

    assert "a chiller COP of 3" in note(150)
    assert ("only a guess" in note(150), "only a guess" in note(1500)) == (True, False)


def test_the_plan_says_where_it_rests_on_a_guessed_duty_or_on_the_default_dt_min():
    def said(study):
        return " ".join(plan_summary(plan_of(study, heat_pumps=False), METRIC).warnings)

    pair = priced([Stream(name="H", supply=80, target=20, duty=600), Stream(name="C", supply=20, target=80, duty=600)])
    assert "The default ΔTmin of 10.0 K holds back 1 exchanger" in said(pair)
    assert "ΔTmin" not in said(pair.with_settings(dt_min=10))
    named = InstalledExchanger(name="E1", hot="H", cold="C")
    assert "is typed for E1" in said(replace(pair, exchangers=[named]))
    others = [
        Stream(name="Oil", supply=180, target=120, duty=600),
        Stream(name="Fat", supply=120, target=180, duty=600),
    ]
    assert "today's bill moves with ΔTmin too" in said(priced([*pair.streams, *others], exchangers=[named]))
    assert "is typed for" not in said(replace(pair, exchangers=[named.model_copy(update={"duty": 300})]))


def test_two_uses_of_fresh_water_draw_on_one_tank():
    mash = Stream(name="Mash water", supply=12, target=62, duty=500, start=4, end=5)
    sparge = Stream(name="Sparge water", supply=12, target=78, duty=660, start=6, end=7)
    plan = plan_of(brewery(WORT, mash, sparge), heat_pumps=False)
    [step] = plan.steps
    assert {"Mash water", "Sparge water"} == {row.cold for row in step.purchase.carrier}
    row = step.purchase.carrier[0]
    daily = (plan.appraisal.before.heating - plan.appraisal.after.heating) * 1000 / 261
    assert daily == approx(500 + 10 * (row.high - 12), rel=0.01)  # the sparge takes 10 kW/K
    assert row.tank == approx(daily / (4.18 / 3.6 * (row.high - 12)), rel=0.02)


def test_a_move_in_time_is_also_valued_with_the_plan_built():
    study = brewery(WORT, LIQUOR)
    study = study.with_settings(plan={"saved": plan_of(study).saved.text})
    moved = replace(study, streams=[WORT, LIQUOR.model_copy(update={"start": 9, "end": 11})])
    said = shift_text(study, moved, "Mash water", 4, METRIC)
    assert "Today's bill does not change. The bill with the equipment planned so far does not change. Open Plan" in said


def test_a_goal_out_of_reach_leaves_the_plan_no_worse_than_it_is_without_one():
    rows = [
        ("Dryer", "Dryer exhaust", 140, 60, 800),
        ("Dryer", "Dryer air", 20, 120, 600),
        ("Evaporator", "Condensate", 90, 40, 1000),
        ("Evaporator", "Evap feed", 30, 70, 400),
        ("Packing", "Wash water", 15, 65, 750),
        ("Packing", "Tunnel", 70, 85, 600),
        ("Packing", "Product cooling", 40, 20, 300),
    ]
    study = Study(in_processes(rows)).with_settings(
        economics={"fuel_price": 80}, plan={"struck": "A pipe between Evaporator and Packing"}
    )
    free, bound = plan_of(study), plan_of(study, cut_co2=95)
    assert bound.appraisal.after.co2 <= 1.02 * free.appraisal.after.co2
    assert bound.saved.greatest_npv >= free.appraisal.npv * (1 - 1e-9)


def test_a_goal_is_priced_by_the_cheapest_steps_that_reach_it_though_others_pay_back_sooner():
    streams = []
    for process, duty, h in (("A", 400, 2), ("B", 1000, 0.2), ("C", 100, 1)):
        streams.append(Stream(process=process, name=f"Hot {process}", supply=250, target=200, duty=duty, h=h))
        streams.append(Stream(process=process, name=f"Cold {process}", supply=150, target=200, duty=duty, h=h))
    plan = plan_of(priced(streams), cut_heating=30, loops=False)
    assert [title[-1] for title in titles(plan)] == ["A", "B", "C"]
    # A and C spare a third. Their 8 and 4 m² cost 2 × 10,000 + 800 × (8^0.8 + 4^0.8).
    assert "A budget of 26,700 EUR is enough for the goal." in goal_text(plan, METRIC)
    assert plan_of(priced(streams), cut_heating=30, loops=False, budget=26_700, saved=plan.saved.text).meets_goals


def test_or_by_a_smaller_exchanger_than_the_one_that_pays_best():
    hot, cold = (Stream(supply=a, target=b, duty=10_000, h=0.2) for a, b in ((200, 100), (80, 180)))
    said = goal_text(plan_of(priced([hot, cold]), cut_heating=50), METRIC)
    # Half of the heat passes at 70 K through 714 m², for 163,500. All of it takes 5,000 m², for 738,000.
    assert 163_500 <= int(re.search(r"A budget of ([\d,]+)", said)[1].replace(",", "")) <= 1.15 * 163_500


def test_the_price_of_a_goal_is_that_of_the_steps_which_reach_it():
    ends = {"Oil": (250, 200, 1000), "Feed": (150, 200, 1000), "Whey": (90, 70, 100), "Wash": (20, 40, 100)}
    study = priced([Stream(name=name, supply=a, target=b, duty=duty, h=1) for name, (a, b, duty) in ends.items()])
    # The first exchanger cuts 91 %. It has 1,000 / (0.5 × 50) = 40 m², at 10,000 + 800 × 40^0.8.
    said = goal_text(plan_of(study, cut_heating=90), METRIC)
    assert "This is also the plan that pays best. Step 1 alone reaches it, for 25,300 EUR." in said
    assert "reach" not in goal_text(plan_of(study, cut_heating=95), METRIC)
    assert "pays best" not in goal_text(plan_of(study, cut_heating=95, budget=26_000), METRIC)
    left = "No further step was found for the"
    assert left in plan_summary(plan_of(study, budget=100_000), METRIC).finding
    assert left not in plan_summary(plan_of(study, budget=26_000), METRIC).finding


def test_timing_and_tanks_start_from_what_an_installed_tank_leaves():
    source = Stream(name="Wort", supply=95, target=20, duty=900, start=8, end=9)
    sink = Stream(name="Brew water", supply=12, target=75, duty=750, start=4, end=5)
    study = Study([source, sink]).with_settings(economics={"heating_price": 200})
    built = plan_of(study, heat_pumps=False).after.study
    assert timing_summary(study, year_of(study), None, METRIC).finding.startswith("Timing costs 273.8 MWh/y")
    for summary in (timing_summary(built, year_of(built), None, METRIC), tank_summary(built, tank_loop(built), METRIC)):
        today = re.match(r"With its installed tanks and heat pumps, the plant needs ([\d.]+) MWh", summary.finding)
        assert float(today[1]) < 30 and "Without them: " in summary.finding


def test_a_logged_exchanger_s_sheet_has_the_flows_and_temperatures_of_its_peak():
    rows = [
        {"name": "Effluent", "supply": 90, "target": 20, "mass_flow": "{F}", "cp": 4},
        {"name": "Wash", "supply": 20, "target": 90, "mass_flow": "{F}", "cp": 4},
    ]
    plan = plan_of(logged(rows, [tag("F", [10, 6] * 12)], {}).whole(), tanks=False, heat_pumps=False)
    [means], [peak] = Outfit(plan).services(plan.steps[0]), Outfit(plan).peak_services(plan.steps[0])
    # With equal flows the effectiveness is NTU / (1 + NTU), and U is 0.25.
    units = 0.25 * means.area / 40
    change = 70 * units / (1 + units)
    assert (peak.hot.mass_flow, peak.cold.mass_flow, peak.duty) == approx((10, 10, 40 * change), rel=1e-3)
    assert (*peak.hot.ends, *peak.cold.ends) == approx((90, 90 - change, 20, 20 + change), rel=1e-3)


def test_no_stream_is_put_on_a_loop_where_an_exchanger_does_as_much_for_less():
    rows = [
        ("Rendering", "Vapour", 100, 99, 1400),
        ("Rendering", "Preheat", 15, 80, 520),
        ("Cutting", "Ammonia", 33, 32, 1300),
        ("Cutting", "Washdown", 12, 55, 680),
    ]
    plan = plan_of(priced(in_processes(rows)), heat_pumps=False)
    assert titles(plan) == ["New exchanger from Vapour to Preheat", "Water loop from Vapour to Washdown"]
    assert plan.appraisal.after.heating == approx(0, abs=8)


def test_a_struck_loop_does_not_come_back_with_a_stream_added():
    rows = [("A", "Vapour", 100, 99, 1400), ("A", "Tallow", 120, 60, 180), ("B", "Washdown", 12, 55, 680)]
    plan = plan_of(priced(in_processes(rows)), heat_pumps=False, struck="Water loop from Vapour to Washdown")
    assert titles(plan) == ["Water loop from Tallow to Washdown"]


def test_the_targets_are_no_bound_on_a_plant_with_an_exchanger_closer_than_dt_min():
    ends = {"Hot": (80, 20, 600), "Cold": (20, 80, 600), "Oil": (200, 150, 500), "Feed": (100, 150, 500)}
    streams = [Stream(name=name, supply=a, target=b, duty=duty) for name, (a, b, duty) in ends.items()]

    def said(duty):  # 500 kW leave 10 K
        return against_today(
            priced(streams, exchangers=[InstalledExchanger(hot="Hot", cold="Cold", duty=duty)]), METRIC
        )

    assert "can save at most" in said(500)
    assert "at most" not in said(550) and "closer than ΔTmin" in said(550)


def test_an_installed_exchanger_whose_streams_seldom_run_together_asks_for_its_tank():
    def said(liquor, **tank):
        cooler = InstalledExchanger(name="Cooler", hot="Wort", cold="Mash water", duty=500, **tank)
        study = replace(brewery(WORT, LIQUOR.model_copy(update=liquor)), exchangers=[cooler])
        summaries = bills_summary(study, three_bills(study), METRIC), plan_summary(plan_of(study, tanks=False), METRIC)
        assert "Tanks may save more" in summaries[0].finding or tank
        on_bills, on_plan = ([each for each in own.warnings if "together" in each] for own in summaries)
        assert on_bills == on_plan
        return " ".join(on_bills)

    assert said({}).startswith("Wort and Mash water never run together, so Cooler saves nothing in today's bill.")
    assert "together for only 130.5 h/y" in said({"start": 8.5, "end": 10.5})  # half an hour on 261 days
    assert not said({"start": 9.5, "end": 11.5})
    assert not said({}, tank=30, tank_holds="cold")


def test_a_loop_of_water_above_its_boiling_point_is_said_to_need_pressure():
    def remarks(lift):
        oil = Stream(name="Oil", process="A", supply=95 + lift, target=55 + lift, duty=2000)
        feed = Stream(name="Feed", process="B", supply=20 + lift, target=60 + lift, duty=2000)
        plan = plan_of(priced([oil, feed]), heat_pumps=False)
        return " ".join(step_summary(Outfit(plan), plan.steps[0], METRIC).warnings)

    assert "under pressure" in remarks(100) and "under pressure" not in remarks(0)


def test_a_row_for_each_brew_is_told_of_batches():
    def said(start):
        second = WORT.model_copy(update={"name": "Wort 2", "start": start, "end": start + 2})
        return " ".join(plan_summary(plan_of(brewery(WORT, second, LIQUOR), heat_pumps=False), METRIC).warnings)

    assert "Wort and Wort 2 look like batches of one stream" in said(14)
    assert "batches" not in said(11)


def test_a_plan_says_where_it_takes_more_chilling():
    milk = [Stream(name=name, supply=a, target=b, duty=1400) for name, a, b in (("Raw", 4, 74), ("Done", 74, 4))]
    plants = (priced(milk, exchangers=[InstalledExchanger(hot="Done", cold="Raw", duty=kw)]) for kw in (1200, 1100))
    today, after = (builder_of(plant).today for plant in plants)
    plan = Plan(today.study, today, (SimpleNamespace(after=after, project=SimpleNamespace(items=())),))
    # The milk leaves the regenerator at 14 and then 19 °C, so 200 and then 300 kW are chilled for 8,000 h.
    assert more_chilling(plan, METRIC)[0].startswith("The plan raises chilling from 1,600 to 2,400 MWh/y.")
    assert not more_chilling(replace(plan, steps=()), METRIC)
