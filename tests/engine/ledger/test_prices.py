"""From what people know (fuel, a boiler, a chiller, their hours and their currency) to a bill."""

from dataclasses import replace

import pytest
from pytest import approx

from engine import Stream, Study
from engine.examples import example
from engine.files.checking import check
from engine.files.currencies import in_currency, kept_rates
from engine.findings.bills import bills_summary
from engine.ledger.bill import bill
from engine.ledger.catalogue import catalogue
from engine.ledger.currency import latest_rates
from engine.ledger.prices import second_prices
from engine.model.economics import Quote
from engine.model.utility import Utility
from engine.projects.heat_pump.chosen import heat_pump
from engine.projects.quotable import quote_problems
from engine.projects.recovery import recovery_costs
from engine.projects.today import bill_today, three_bills, usage_today
from engine.units import METRIC

HEATER, MILK = Stream(supply=20, target=80, duty=100), Stream(supply=45, target=5, duty=400)
PAIR = [Stream(supply=120, target=110, duty=100), Stream(supply=50, target=80, duty=100)]
LIFT = Study([Stream(supply=50, target=40, duty=1000), Stream(supply=65, target=75, duty=1000)]).with_settings(
    heat_pump={"condenser": 80, "direct": True}
)


def priced(streams, utilities=(), **economics):
    return Study(streams, utilities).with_settings(economics=economics)


def said(study):
    return " ".join(bills_summary(study, three_bills(study), METRIC).warnings)


def test_fuel_is_bought_at_the_boiler_s_efficiency_and_its_co2_is_priced():
    study = priced([HEATER], fuel_price=40, boiler_efficiency=0.8, heating_co2=0.2, co2_price=100)
    year = bill_today(study)
    assert (year.heating, year.purchased_heat, year.co2, year.running_cost) == approx((800, 1000, 200, 40_000 + 20_000))
    assert bill(usage_today(study), second_prices(study)).running_cost == approx(80_000 + 20_000)


def test_a_first_fuel_price_moves_no_tonne_and_a_better_boiler_does():
    assert bill_today(priced([HEATER])).co2 == approx(800 * 0.22)
    assert bill_today(priced([HEATER], fuel_price=40)).co2 == approx(800 * 0.22)
    assert bill_today(priced([HEATER], fuel_price=40, boiler_efficiency=1)).co2 == approx(800 * 0.22 * 0.87)


@pytest.mark.parametrize(("cells", "money"), [({}, 40_000), ({"efficiency": 0.5}, 64_000), ({"price": 30}, 24_000)])
def test_a_utility_s_own_cells_win_over_the_fuel_price(cells, money):
    study = priced([HEATER], [Utility(type="hot", supply=150, **cells)], fuel_price=40, boiler_efficiency=0.8)
    assert bill_today(study).running_cost == approx(money)


def test_cooling_below_a_tower_s_reach_is_flagged_until_the_chiller_has_a_cop():
    assert bill_today(priced([MILK])).running_cost == approx(3200 * 5)
    assert "Cooling below 25.0 °C" in said(priced([MILK]))
    chilled = priced([MILK], chiller_cop=4)
    assert (bill_today(chilled).purchased_power, bill_today(chilled).running_cost) == approx(
        (400, 1600 * 5 + 400 * 120)
    )
    assert "tower" not in said(chilled)
    glycol = [Utility(type="cold", supply=-8)]
    assert "priced as tower water" in said(priced([MILK], glycol))
    assert bill_today(priced([MILK], glycol, chiller_cop=4)).purchased_power == approx(800)


def test_the_meter_is_set_beside_the_model_and_a_gap_over_15_percent_is_warned_of():
    assert "metered" not in said(priced([HEATER], metered_fuel=900))
    assert "800 MWh/y is 20 % below the metered 1,000 MWh/y. A stream may be missing" in said(
        priced([HEATER], metered_fuel=1000)
    )


@pytest.mark.parametrize(
    ("typed", "steady", "shift"),
    [
        ({}, 8000, 2920),
        ({"hours": 2000}, 2000, 2000),
        ({"days": 250}, 6000, 2000),
        ({"hours": 99, "days": 250}, 99, 2000),
    ],
)
def test_typed_running_time_always_counts(typed, steady, shift):
    shifts = HEATER.model_copy(update={"start": 6, "end": 14})
    assert [bill_today(priced([each], **typed)).heating for each in (HEATER, shifts)] == approx(
        [steady / 10, shift / 10]
    )
    assert ("the days count" in said(priced([shifts], **typed))) == (len(typed) == 2)


def test_more_hours_than_a_schedule_has_are_warned_of():
    assert "cannot run for 8,000 h/y" in said(priced([HEATER.model_copy(update={"start": 6, "end": 14})], hours=8000))


def test_defaults_are_converted_and_what_was_typed_is_not():
    in_euros = recovery_costs(priced(PAIR)).project.appraisal
    gain = recovery_costs(priced(PAIR, currency="ISK", exchange_rate=150, heating_price=50)).project.appraisal
    assert (gain.investment, gain.saving) == approx((150 * in_euros.investment, 800 * (50 + 5 * 150)))
    by_bank = priced(PAIR, currency="isk")
    assert recovery_costs(by_bank).project.appraisal.payback == approx(in_euros.payback)
    assert f"rate of {latest_rates().date}" in said(by_bank)


def test_a_study_keeps_its_rate_until_its_currency_changes():
    kept = {"economics.currency": "USD", "economics.kept_rates": "2020-01-02 NZD=1.6 USD=2"}
    assert kept_rates(kept) == kept_rates({}) == kept_rates({"economics.currency": "credits"}) == {}
    assert bill_today(priced([HEATER], currency="USD", kept_rates=kept["economics.kept_rates"])).running_cost == approx(
        80_000
    )
    assert (
        f"GBP={latest_rates().per_euro['GBP']}"
        in kept_rates(kept | {"economics.currency": "GBP"})["economics.kept_rates"]
    )


def test_without_a_rate_there_is_a_verdict_only_where_no_default_matters():
    own = {"currency": "credits", "heating_price": 9, "cooling_price": 1}
    gain = recovery_costs(priced(PAIR, **own)).project.appraisal
    assert (gain.payback, gain.npv, gain.irr, gain.pays) == (None, None, None, False)
    gain = recovery_costs(priced(PAIR, **own, exchanger_fixed=4000, exchanger_factor=0)).project.appraisal
    assert gain.payback == approx(0.5)


@pytest.mark.parametrize("key", ["butter", "steam-mains"])
def test_converting_a_study_changes_its_currency_and_no_payback(key):
    before = example(key).scenario
    old, new = (check(each).whole() for each in (before, in_currency(before, "SEK")))
    factor = latest_rates().per_euro["SEK"] / latest_rates().per_euro[old.settings.economics.currency]
    assert bill_today(new).running_cost == approx(factor * bill_today(old).running_cost, rel=1e-5)
    assert heat_pump(new).equipment_cost == approx(factor * heat_pump(old).equipment_cost, rel=1e-4)


def test_the_catalogue_s_laws():
    offers = catalogue(Study())
    assert offers.heat_pump("", 1000, 70, False).cost == approx(7600 * 1000**0.75)
    assert offers.heat_pump("", 2000, 125, False).cost == approx(7600 * 2000**0.75 * 1.225)
    assert offers.heat_pump("", 20_000, 80, True).cost / 20_000 == approx(443, rel=0.05)  # the catalogue's one point
    assert offers.tank("", 100).cost == approx(9940 * 100**0.53)


def test_a_heat_pump_s_upkeep_is_in_its_running_cost():
    result = heat_pump(LIFT)
    placement = result.placement
    energy = 8 * (1000 * 50 + placement.evaporator_duty * 5 - placement.power * 120)
    assert result.appraisal.saving == approx(energy - 2.5 * 1000 - 2.5 * 8000)
    assert result.appraisal.investment == approx(7600 * 1000**0.75)


def test_item_laws_are_converted_unless_a_price_index_is_typed():
    indexed = heat_pump(LIFT.with_settings(heat_pump={"price_index": 1})).equipment_cost
    chosen = heat_pump(LIFT.with_settings(heat_pump={"pricing": "items"})).equipment_cost
    assert chosen == approx(indexed / latest_rates().per_euro["NZD"])


def test_a_quote_replaces_the_price_but_does_not_steer_the_search():
    automatic = LIFT.with_settings(heat_pump={"condenser": None})
    quoted = replace(automatic, quotes=[Quote(item="heat  PUMP", price=1234)])
    assert heat_pump(quoted).appraisal.investment == 1234
    assert heat_pump(quoted).placement.condenser == heat_pump(automatic).placement.condenser
    assert quote_problems(quoted) == []
    [problem] = quote_problems(replace(automatic, quotes=[Quote(item="Heat pumps", price=1)]))
    assert 'Did you mean "Heat pump"?' in problem.message


def test_a_cache_never_takes_a_typed_value_for_its_default():
    scenario = example("recompression").scenario
    del scenario.settings["cycle.fluid"]
    water = check(scenario).whole()
    ammonia = water.with_settings(cycle={"fluid": "Ammonia"})
    assert water.settings.cycle.fluid == ammonia.settings.cycle.fluid and water != ammonia
    assert heat_pump(water).placement.machine.real_cycle(90, 158).fluid == "Water"
    with pytest.raises(ValueError, match="Ammonia"):
        heat_pump(ammonia)
    in_dollars = [priced([HEATER], currency="USD", exchange_rate=2, **typed) for typed in ({}, {"heating_price": 50})]
    assert [bill_today(each).running_cost for each in in_dollars] == approx([80_000, 40_000])
