"""Seeded plants with something installed, and plans for them."""

import random

from engine import Stream, Study
from engine.model.economics import Measure
from engine.projects.plan.plan import plan_from
from engine.projects.plan.search import find_plan
from tests.engine.networks.builders import as_installed, random_design
from tests.plants import random_streams

PRICES = {
    "heating_price": 50,
    "cooling_price": 5,
    "electricity_price": 100,
    "hours": 8000,
    "interest": 0.08,
    "life": 10,
}
WORTH = (1 - 1.08**-10) / 0.08  # of 1 a year


def plan_of(study, **wishes):
    study = study.with_settings(plan=wishes)
    return plan_from(study, find_plan(study))


def priced(streams, **tables):
    return Study(streams, **tables).with_settings(economics=PRICES)


def in_processes(rows):
    return [Stream(process=at, name=name, supply=a, target=b, duty=duty) for at, name, a, b, duty in rows]


def titles(plan):
    return [step.project.title for step in plan.steps]


def retrofit(seed, count=5):
    return as_installed(random_design(seed, count, matches=2)).with_settings(economics=PRICES)


def batches(seed):
    """Cool enough for tanks and heat pumps, on shifts, with a measure."""
    draw, streams = random.Random(seed), []
    for each in random_streams(seed, 4, latent=0, own=0):
        start = draw.randrange(0, 16, 4)
        cooler = {"supply": 10 + each.supply / 5, "target": 10 + each.target / 5, "start": start, "end": start + 8}
        streams.append(each.model_copy(update=cooler))
    study = Study(streams, measures=[Measure(name="Lagging", heating=20, hours=2000, investment=3000)])
    return study.with_settings(economics={"heating_price": 90, "electricity_price": 90})


def site(seed):
    return priced(random_streams(seed, 6, processes=2))
