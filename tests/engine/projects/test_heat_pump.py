import gc
import json
import pickle
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from engine import Stream, Study, targets
from engine.cli import COMMANDS, run
from engine.examples import example
from engine.files.checking import check
from engine.findings.heat_pump import service_facts
from engine.findings.heat_pump_cost import best_finding, cost_summary
from engine.ledger.item_laws import ITEM_LAWS
from engine.pinch.targets import Targets
from engine.projects.heat_pump.chosen import heat_pump
from engine.projects.heat_pump.search import Candidate, Trials, cost_map, find_best
from engine.projects.today import three_bills
from engine.units import METRIC
from tests.plants import DATA, published, random_plant

BUTTER = check(example("butter").scenario).whole()
RETROFIT = BUTTER.with_settings(economics={"new_plant": False})
RECOMPRESSION = check(example("recompression").scenario).whole()


def test_a_search_keeps_no_cascades_of_its_candidates():
    def cascades():
        gc.collect()
        return sum(type(each) is Targets for each in gc.get_objects())

    trials = Trials.of(check(example("butter").scenario).whole())
    before, lowest = cascades(), trials.machine.plant.lowest_condenser
    assert len({trials.rank(Candidate(lowest + step)) for step in range(5, 15)}) > 5
    assert cascades() <= before


def test_the_butter_plants_year_matches_an_independent_calculation():
    result = heat_pump(BUTTER)
    without, with_it = result.appraisal.before, result.appraisal.after
    assert (without.heating, without.cooling, without.co2) == approx((1885, 870, 431), abs=0.5)
    assert (with_it.heating, with_it.cooling, with_it.purchased_power, with_it.co2) == approx(
        (1104, 409, 356, 294), abs=0.5
    )
    assert without.running_cost == approx(three_bills(BUTTER).at_targets.running_cost, rel=1e-12)
    # It runs all day, eight hours of it at the night price; the plant runs by day.
    assert result.appraisal.saving == approx(781.2 * 54.2 + 461.0 * 34.8 - 355.8 * (2 * 102.6 + 82.6) / 3, rel=1e-3)
    assert result.project.at_second_prices().saving == approx(
        781.2 * 90 + 461.0 * 44.1 - 355.8 * 130 * (2 + 82.6 / 102.6) / 3, rel=1e-3
    )


@pytest.mark.parametrize(
    ("item", "cost"),
    [
        ("exchanger", 4350 + 660 * 40),
        ("compressor", 42280 + 5940 * 40 + 4.09 * 1600),
        ("motor", 4020 + 490 * 40),
        ("vessel", 1530 * 40**0.597),
        ("chiller", 11320 * 40**0.806),
        ("steam_boiler", 1060 * 40**0.805),
        ("water_boiler", 13210 + 140 * 40),
    ],
)
def test_the_cost_laws_are_the_papers(item, cost):
    law = ITEM_LAWS[item]
    assert (law.of(40), law.of(0)) == approx((cost, 0))


def test_factor_index_and_edited_laws_reach_the_investment():
    base = heat_pump(RETROFIT)
    scaled = heat_pump(RETROFIT.with_settings(heat_pump={"installation_factor": 2, "price_index": 1.5}))
    edited = RETROFIT.with_settings(heat_pump={"costs": {"motor": {"c0": 5020}}})
    assert scaled.appraisal.investment == approx(3 * base.appraisal.investment)
    assert heat_pump(pickle.loads(pickle.dumps(edited))).appraisal.investment == approx(
        base.appraisal.investment + 1000
    )
    assert base.annual_cost == approx(
        0.125902 * base.appraisal.investment + base.appraisal.after.running_cost, rel=1e-6
    )


def test_areas_follow_the_log_mean_temperature_difference():
    plant = Study([Stream(supply=60, target=100, duty=400), Stream(supply=50, target=10, duty=400)])
    direct, loops = (
        {
            item.name: item.size
            for item in heat_pump(
                plant.with_settings(heat_pump={"condenser": 85, "direct": flag, "pricing": "items"})
            ).items
        }
        for flag in (True, False)
    )
    mean = 20 / np.log(27.5 / 7.5)
    assert direct["Condenser"] == approx(200 / 0.4 / mean, rel=1e-3)
    assert (loops["Condenser"], loops["Hot loop exchanger"]) == approx((200 / 1.5 / mean, 200 / 0.4 / 10), rel=1e-3)


def test_the_butter_heat_pump_pays_only_in_a_new_build():
    new, retrofit = heat_pump(BUTTER), heat_pump(RETROFIT)
    assert retrofit.appraisal.gain < 0 < new.appraisal.gain
    chiller = 11320 * (315.96**0.806 - (315.96 - new.placement.taken[1]) ** 0.806)
    assert retrofit.appraisal.investment - new.appraisal.investment == approx(chiller + 140 * 277.7, rel=1e-3)
    for study in (BUTTER, RETROFIT):
        assert "does not pay on energy alone" in cost_summary(study, heat_pump(study), METRIC).finding


def test_at_the_break_even_ratio_the_heat_pump_neither_gains_nor_loses():
    today, even = heat_pump(RETROFIT).price_ratios()
    assert today == approx((2 * 102.6 + 82.6) / 3 / 54.2)
    dearer = {"price": 54.2 * today / even, "night_price": None}
    utilities = [each.model_copy(update=dearer) if each.heats else each for each in RETROFIT.utilities]
    assert heat_pump(replace(RETROFIT, utilities=utilities)).appraisal.gain == approx(0, abs=1e-3)


def test_recompression_saves_419_kw_against_the_boiler_and_keeps_the_leftover():
    result = heat_pump(RECOMPRESSION)
    placement = result.placement
    assert targets(RECOMPRESSION).hot_utility == approx(400.43, abs=0.01)
    assert (placement.condenser_duty, placement.power) == approx((469.47, 122.7), abs=0.1)
    facts = {fact.label: fact.value for fact in service_facts(result, METRIC)}
    left = 497.44 - 0.2004 * 2282.5
    assert (facts["Saved against the boiler"], facts["Vapour left"]) == approx((419, left), abs=0.15)
    leftover = [
        Stream(type="hot", supply=90, target=90, duty=left),
        Stream(supply=90, target=33.3, duty=51.71 * left / 497.44),
    ]
    by_hand = targets(Study([*published("uht-after-mvr").streams, *leftover]), 5)
    assert (placement.hot_utility, placement.cold_utility) == approx(
        (by_hand.hot_utility, by_hand.cold_utility), abs=0.15
    )


def test_too_little_vapour_leaves_part_of_the_stream_to_the_boiler():
    streams = [row.model_copy(update={"duty": 228.7}) if row.is_latent else row for row in RECOMPRESSION.streams]
    placement = heat_pump(replace(RECOMPRESSION, streams=streams)).placement
    assert (placement.condenser_duty, placement.evaporator_duty) == approx((469.47 / 2, 228.7), abs=0.1)
    assert placement.hot_utility > 0.4 * 469.47


DEAR_FUEL = {"economics": {"heating_price": 150}}


@pytest.mark.parametrize(
    "study",
    [
        BUTTER,
        BUTTER.with_settings(heat_pump={"objective": "co2"}),
        *(random_plant(seed, latent=0.4).with_settings(**DEAR_FUEL) for seed in (2, 4, 7)),
    ],
)
def test_the_best_is_no_worse_than_a_grid(study):
    shares = []
    study = study.with_settings(heat_pump={"hottest_delivery": 500, "greatest_lift": 500})  # random plants run hot
    best = heat_pump(study.with_settings(heat_pump=find_best(study, shares.append)))
    assert shares == sorted(shares) and shares[0] == 0 and 0.8 < shares[-1] <= 1
    assert "The least" in best_finding(best, METRIC)
    trials, plant = Trials.of(study), best.placement.plant
    grid = [
        trials.heat_pump(Candidate(plant.lowest_condenser + up, plant.highest_evaporator - down))
        for up in np.linspace(1, 90, 16)
        for down in np.linspace(0, 60, 14)
    ]
    mapped = cost_map(best).values
    assert mapped[4][4] == approx(best.objective[1])
    others = [*(each.objective[1] for each in grid if each), *(value for row in mapped for value in row if value)]
    assert best.objective[1] <= min(others) * 1.0005


def test_where_none_pays_the_search_says_so_and_does_not_shrink_it_to_nothing():
    best = heat_pump(RETROFIT.with_settings(heat_pump=find_best(RETROFIT)))
    assert "No heat pump lowers" in best_finding(best, METRIC)
    assert best.placement.condenser_duty > 20


def test_a_blank_condenser_takes_the_least_annual_cost():
    chosen = heat_pump(BUTTER.with_settings(heat_pump={"condenser": None}))
    others = [heat_pump(BUTTER.with_settings(heat_pump={"condenser": level})).annual_cost for level in range(14, 80)]
    assert chosen.annual_cost <= min(others) * 1.0002


def test_the_commands_print_json_and_refuse_with_a_reason(capsys):
    butter = ["heat-pump", str(DATA / "plants" / "butter.csv"), "--carnot-efficiency", "0.35"]
    assert run(COMMANDS, [*butter, "--condenser", "28", "--json"]) == 0
    printed = capsys.readouterr()
    data = json.loads(printed.out)
    assert (data["condenser_kw"], data["hot_store_kwh"]) == approx((54.32, 869.9), rel=2e-4)
    assert "Defaults in use" in printed.err
    assert run(COMMANDS, [*butter, "--condenser", "28", "--project", "new", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["investment"] < data["investment"]
    assert run(COMMANDS, [*butter, "--best", "co2", "--units", "us"]) == 0
    assert "MMBtu/h" in capsys.readouterr().out
    cycle = ["cycle", "--evaporating", "10", "--condensing", "70", "--liquid", "65", "--duty", "500"]
    assert run(COMMANDS, [*cycle, "--screen", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["power_kw"] == approx(133.0349, rel=1e-4)
    assert run(COMMANDS, [*cycle, "--stages", "5"]) == run(COMMANDS, [*butter, "--condenser", "-300"]) == 2
    assert "at most 4" in capsys.readouterr().err


def test_stores_that_the_automatic_evaporator_makes_dear_are_named_beside_the_payback():
    source = Stream(name="Vapour", supply=50, target=49.5, duty=900, start=0, end=8)
    sink = Stream(name="Wash", supply=60, target=75, duty=500, start=12, end=20)
    study = Study([source, sink])
    found = cost_summary(study, automatic := heat_pump(study), METRIC).finding
    assert "Its stores alone cost" in found
    best = study.with_settings(heat_pump=find_best(study))
    assert heat_pump(best).equipment_cost < automatic.equipment_cost
    assert "stores" not in cost_summary(best, heat_pump(best), METRIC).finding
