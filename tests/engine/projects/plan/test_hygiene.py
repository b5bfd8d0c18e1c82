from engine import Stream, Study
from engine.findings.plan_basis import food_at_risk
from engine.projects.plan.hygiene import unclean_pairs
from tests.engine.projects.plan.plants import plan_of, titles


def test_only_a_dirty_stream_and_a_food_of_opposite_kinds_are_a_pair():
    hot = [Stream(name=name, supply=60, target=30, duty=1) for name in ("Waste water", "Whey to drain", "Condensate")]
    cold = [Stream(name=name, supply=5, target=40, duty=1) for name in ("Cream", "Mash water", "Sewage")]
    assert unclean_pairs(Study(hot + cold)) == [("Waste water", "Cream"), ("Whey to drain", "Sewage")]


def test_effluent_that_waits_in_a_tank_is_still_one_wall_from_the_milk():
    effluent = Stream(name="Effluent", supply=85, target=25, duty=1200, start=10, end=13)
    milk = Stream(name="Milk", supply=5, target=65, duty=1200, start=5, end=8)
    plan = plan_of(Study([effluent, milk]), heat_pumps=False)
    assert titles(plan) == ["Tank of Effluent, to heat Milk"]
    assert food_at_risk(plan)[0].startswith("Effluent heats Milk through one wall")
