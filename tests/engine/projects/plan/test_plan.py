"""Plans that can be worked by hand."""

from dataclasses import replace

import pytest
from pytest import approx

import engine
from engine.examples import example
from engine.files.checking import check
from engine.findings.plan import plan_summary
from engine.findings.plan_risks import risks_summary
from engine.findings.plan_steps import step_sheet, step_summary
from engine.findings.sheet import sheet_html
from engine.model.economics import Measure, Quote
from engine.model.network import MatchRule
from engine.projects.plan.aim import Effort
from engine.projects.plan.equipment import Outfit
from engine.projects.plan.flows import heat_flows
from engine.projects.plan.plan import is_current, plan_from
from engine.projects.plan.risks import risk_of
from engine.projects.plan.search import find_plan
from engine.units import METRIC, MONEY
from tests.engine.networks.builders import exchanger, stream
from tests.engine.projects.plan.plants import WORTH, plan_of, priced, titles

# 500 kW can pass whole, at a difference of 50 K all along: 20 m² at U = 0.5.
PAIR = [stream("H", 150, 100, 500, h=1), stream("C", 50, 100, 500, h=1)]
NEW, PRICE, SAVING = "New exchanger from H to C", 10_000 + 800 * 20**0.8, 500 * 8 * 55
EFFLUENT = [stream("Effluent", 45, 35, 4000, h=2), stream("Wash", 60, 70, 2000, h=2)]


def test_one_exchanger_by_hand():
    plan = plan_of(priced(PAIR))
    gain = plan.appraisal
    assert (titles(plan), gain.investment, gain.saving) == ([NEW], approx(PRICE, rel=1e-4), approx(SAVING))
    assert gain.npv == approx(WORTH * SAVING - PRICE, rel=1e-5)
    assert plan_summary(plan, METRIC).finding == (
        "One step costs 18,790 EUR, cuts the bill from 220,000 to 0 EUR/y and CO2 by 100 %, "
        "and pays back in 0.1 years. That is against a plant with no recovery: no exchangers are listed."
    )


def test_how_sure_it_is_by_hand():
    plan = plan_of(priced(PAIR).with_settings(economics={"cooling_price": 0, "co2_price": 0}))
    risk, worth = risk_of(plan.project), WORTH * 500 * 8 * 50
    expected = (0.7 * worth - PRICE, worth - 1.3 * PRICE, 0.7 * worth - 1.3 * PRICE, 50 * PRICE / worth)
    assert (risk.cheaper_energy, risk.dearer_equipment, risk.both, risk.break_even) == approx(expected, rel=1e-4)
    flows = risks_summary(plan, METRIC).tables["cash-flows"].rows
    assert flows[2] == approx(
        [2, 200_000, 400_000 - PRICE, 200_000 / 1.08**2, 200_000 * 2.08 / 1.08**2 - PRICE], rel=1e-5
    )
    assert (len(flows), flows[-1][-1]) == (11, approx(plan.appraisal.npv))


def test_a_tonne_of_co2_costs_the_same_whatever_its_price():
    for co2_price in (0, 80):
        economics = {"heating_co2": 0.25, "cooling_co2": 0, "co2_price": co2_price}
        gain = plan_of(priced(PAIR).with_settings(economics=economics)).appraisal
        assert gain.abatement_cost == approx((PRICE / WORTH - SAVING) / 1000, rel=1e-5)


def test_a_supplier_gets_the_duty_the_temperatures_the_flows_and_the_area():
    hot = engine.Stream(name="H", supply=150, target=100, mass_flow=2.5, cp=4, h=1)
    plan = plan_of(priced([hot, PAIR[1]]))
    (row,) = step_summary(Outfit(plan), plan.steps[0], METRIC).tables["services"].rows
    assert row[:3] == ["N1", "H", "C"]
    assert [*row[3:8], row[8].value, row[9].value, row[10]] == approx([500, 150, 100, 50, 100, 2.5, 10, 20], rel=1e-4)
    sheet = sheet_html("", step_sheet(Outfit(plan), plan.steps[0], METRIC), METRIC)
    assert ("2.5 kg/s" in sheet, "EUR" in sheet) == (True, False)


@pytest.mark.parametrize(
    "study",
    [
        priced([PAIR[0], PAIR[1].model_copy(update={"utility_only": True})]),
        priced(PAIR, match_rules=[MatchRule(hot="H", cold="C")]),
        priced(PAIR, exchangers=[exchanger("E1", "H", "C", 500)]),
        priced(PAIR).with_settings(plan={"budget": 9000}),
        priced(PAIR).with_settings(plan={"max_payback": 0.01}),
        priced(PAIR, quotes=[Quote(item=NEW, price=5e6)]),
    ],
)
def test_nothing_is_bought_against_a_rule_or_a_limit_even_from_an_earlier_plan(study):
    earlier = plan_of(priced(PAIR)).saved
    assert titles(plan_of(study, heat_pumps=False)) == titles(plan_from(study, earlier)) == []


def test_streams_that_are_too_far_apart_meet_through_a_loop_with_its_pipes():
    apart = [each.model_copy(update={"process": each.name}) for each in PAIR]
    for study in (priced(apart), priced(PAIR, match_rules=[MatchRule(hot="H", cold="C", too_far=True)])):
        (step,) = plan_of(study, pipe_length=200).steps
        assert (step.purchase.kind, step.project.items[-1].cost) == ("loops", 200 * 600)
        assert step.appraisal.saving == approx(SAVING)
    assert titles(plan_of(priced(apart), across_processes=True)) == [NEW]


def test_a_struck_step_goes_and_a_pinned_one_stays_at_a_loss():
    plan = plan_of(priced(PAIR))
    assert NEW not in titles(plan_of(priced(PAIR), struck=NEW))
    pinned = plan.saved.model_copy(update={"purchases": (plan.steps[0].purchase.model_copy(update={"pinned": True}),)})
    dear = plan_of(priced(PAIR, quotes=[Quote(item=NEW, price=5e6)]), saved=pinned.text)
    assert (titles(dear), dear.appraisal.npv) == ([NEW], approx(WORTH * SAVING - 5e6))


def test_a_plan_is_stale_once_the_plant_or_a_price_changes_but_not_for_a_change_of_view():
    study = priced(PAIR)
    saved = find_plan(study)
    assert is_current(study.with_settings(process="Plant", heat_pump={"condenser": 80}), saved)
    changes = ({"dt_min": 12}, {"economics": {"heating_price": 51}}, {"plan": {"budget": 1e6}})
    assert not any(is_current(study.with_settings(**change), saved) for change in changes)
    assert not is_current(replace(study, exchangers=[exchanger("E1", "H", "C", 100)]), saved)


def test_a_heat_pump_is_not_sized_on_heat_that_an_exchanger_takes():
    study = priced([*EFFLUENT, stream("Oil", 120, 80, 1200, h=2)]).with_settings(economics={"heating_price": 90})
    first, pump = plan_of(study).steps
    assert (first.project.title, pump.purchase.kind) == ("New exchanger from Oil to Wash", "heat-pumps")
    assert pump.purchase.carrier[0].size == approx(800, rel=1e-3)
    assert not pump.purchase.carrier[0].tank  # they run together
    flows = heat_flows(pump.after.study)
    assert (flows.recovered, flows.pumped) == approx((1200 * 8, 800 * 8), rel=1e-3)
    assert flows.pump_power == approx(flows.pumped / pump.purchase.carrier[0].cop)
    today, lifted = heat_flows(pump.before.study), flows.pumped - flows.pump_power + flows.drive_losses
    spare = [each.recovered + sum(each.cooling.values()) for each in (today, flows)]
    assert spare[0] == approx(spare[1] + lifted)


def test_a_goal_is_met_at_a_loss_and_not_passed():
    study = priced(EFFLUENT).with_settings(economics={"heating_price": 20})
    nothing = plan_of(study)
    assert titles(nothing) == []
    assert "No step earns back" in plan_summary(nothing, METRIC).finding
    plan = plan_of(study, cut_heating=40)
    assert plan.appraisal.after.heating == approx(0.6 * 2000 * 8, rel=1e-3)
    assert (plan.meets_goals, plan.appraisal.npv < 0) == (True, True)
    assert f"NPV would be {METRIC.number(-plan.appraisal.npv, MONEY)} EUR higher" in plan_summary(plan, METRIC).finding


def test_a_goal_out_of_reach_says_how_far_the_plant_can_go():
    plan = plan_of(priced([*PAIR, stream("Kiln", 600, 700, 1500)]), cut_heating=50)
    assert "is not met: the most found is 25.0 %" in plan_summary(plan, METRIC).finding


def test_measures_take_their_place_by_payback():
    measures = [
        Measure(name="Slow", heating=10, hours=1000, investment=2000),
        Measure(name="Dear", heating=1, hours=10, investment=1e6),
        Measure(name="Quick", heating=100, hours=1000, investment=100),
    ]
    plan = plan_of(priced(PAIR, measures=measures))
    assert titles(plan) == ["Quick", NEW, "Slow"]
    left_out = risks_summary(plan, METRIC).tables["left-out"].rows
    assert ["Dear", 1e6, 0.5, 2e6, "Does not earn back its investment and interest"] in left_out


def test_a_search_that_is_cut_short_says_so():
    assert find_plan(priced(PAIR), Effort(deadline=0.0)).is_cut_short
    assert not find_plan(priced(PAIR)).is_cut_short


def test_python_gives_the_bills_and_the_plan_as_tables():
    study = priced(PAIR)
    assert engine.bill(study).to_frame()["running_cost"].to_dict() == approx(
        {"today": SAVING, "at_targets": 0, "no_recovery": SAVING}
    )
    plan = engine.plan(study, only=["exchangers"], budget=50_000)
    assert plan.to_frame()[["title", "annual_saving"]].values.tolist() == [[NEW, approx(SAVING)]]
    assert (plan.today.heating_mwh, plan.exchangers[0]["duty_kw"]) == approx((4000, 500))
    assert engine.plan(study, only="measures").to_frame()["investment"].sum() == 0
    with pytest.raises(engine.InputError, match='no kind of step "pumps"'):
        engine.plan(study, only=["pumps"])


def test_the_two_published_heat_pumps_fare_as_the_validation_page_says():
    uht, butter = (check(example(key).scenario).whole() for key in ("recompression", "butter"))
    for study in (butter, uht):
        plan = plan_of(study)
        assert {step.purchase.kind for step in plan.steps} == {"exchangers"}
    on_vapour = [step.appraisal.payback for step in plan.steps if "flash vapour" in step.project.title]
    assert 0 < max(on_vapour) < 1
    pumps = [step.purchase.carrier[0] for step in plan_of(uht, exchangers=False).steps]
    assert [(row.hot, row.high < 143) for row in pumps if row.kind == "recompression"] == [("H4 flash vapour", True)]


def test_a_heat_pump_s_cop_has_an_approach_on_both_sides():
    (pump,) = plan_of(priced(EFFLUENT).with_settings(economics={"heating_price": 90})).steps
    row = pump.purchase.carrier[0]
    hot, cold = 65 + 273.15 + 7.5, (45 + row.low) / 2 + 273.15 - 7.5
    assert row.cop == approx(0.55 * hot / (hot - cold), rel=3e-3)


def test_a_budget_counts_what_the_steps_before_have_spent():
    measures = [Measure(name=name, heating=100, hours=1000, investment=600) for name in "AB"]
    study = priced(PAIR, measures=measures).with_settings(plan={"exchangers": False, "heat_pumps": False})
    assert titles(plan_from(study.with_settings(plan={"budget": 1000}), find_plan(study))) == ["A"]


def test_an_exchanger_that_is_moved_costs_the_fixed_part_of_the_law():
    streams = [*PAIR, stream("Dear", 120, 140, 200, h=1), stream("Oil", 200, 180, 200, h=1)]
    study = priced(streams, exchangers=[exchanger("E1", "Oil", "C", 200).model_copy(update={"area": 50})])
    costs = {item.name: item.cost for item in plan_of(study, heat_pumps=False).project.items}
    assert costs["Re-piping E1"] == 10_000


def test_the_break_even_price_is_that_of_the_fuel():
    economics = {"fuel_price": 40, "boiler_efficiency": 0.8, "cooling_price": 0}
    risk = risk_of(plan_of(priced(PAIR).with_settings(economics=economics)).project)
    assert risk.break_even == approx(PRICE / WORTH / (500 * 8 / 0.8), rel=1e-4)
