"""A heater of 1,000 kW for 1,000 hours, of which a project spares 400 kW. Heat costs 50 and emits 0.2 t per MWh."""

from dataclasses import replace

from pytest import approx

from engine import Stream, Study
from engine.ledger.appraisal import appraise, terms
from engine.ledger.bill import bill, prices_of_a_kilowatt
from engine.ledger.prices import prices
from engine.projects.today import usage_at_targets

ECONOMICS = {"hours": 1000, "heating_price": 50, "heating_co2": 0.2, "co2_price": 100, "interest": 0.1, "life": 2.5}


def heater(duty):
    return Study([Stream(supply=20, target=80, duty=duty)]).with_settings(economics=ECONOMICS)


def project(investment):
    before, after = (bill(usage_at_targets(study), prices(study)) for study in (heater(1000), heater(600)))
    return replace(appraise(before, after, (), terms(heater(1000))), investment=investment)


def test_a_tonne_of_co2_is_costed_without_its_own_price():
    gain, capital = project(60_000), 60_000 * 0.1 / (1 - 1.1**-2.5)
    assert (gain.saving, gain.co2_saving) == approx((400 * 50 + 80 * 100, 80))
    assert gain.abatement_cost == approx((capital - 400 * 50) / 80)


def test_a_life_that_ends_within_a_year_gets_that_part_of_its_saving():
    flows = project(60_000).cash_flows()
    assert [flow.amount for flow in flows] == approx([-60_000, 28_000, 28_000, 14_000])
    assert flows[-1].present_so_far == approx(28_000 * (1 - 1.1**-2.5) / 0.1 - 60_000)


def test_what_costs_less_than_it_spares_has_no_negative_payback():
    assert project(-5000).payback == 0


def test_a_search_sees_the_price_of_co2():
    assert prices_of_a_kilowatt(usage_at_targets(heater(1)), prices(heater(1))).sum() == approx(50 + 0.2 * 100)
