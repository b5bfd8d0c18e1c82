"""The heat pump's drag, its growth with the time slices, and the search against a fine grid."""

import random
import time
from itertools import count

import numpy as np

from benchmarks.harness import Measurement, best_time, dashboard, drag_rate
from engine import Stream, Study
from engine.examples import example
from engine.files.checking import check
from engine.projects.heat_pump.chosen import heat_pump
from engine.projects.heat_pump.search import Candidate, Trials, find_best
from tests.plants import random_plant

GRID_STEP = 0.5  # K
SPREAD_SHARES = (1.0, 0.8, 0.6)


def run():
    yield from drag()
    yield from slices()
    butter = check(example("butter").scenario).whole()
    yield from search("the butter plant", butter)
    unlimited = {"hottest_delivery": 500, "greatest_lift": 500}  # this plant's pinch is above what the market delivers
    hot = random_plant(4, latent=0.4).with_settings(economics={"heating_price": 150}, heat_pump=unlimited)
    yield from search("a random plant", hot)


def drag():
    with dashboard(example("butter").model_copy(update={"view": "pinch"})) as board:
        pinch = drag_rate(board, "dt_min", "composite-chart")
        board.view("Heat pump")
        for end, between in (("condenser", (0.25, 0.6)), ("evaporator", (0.1, 0.45))):
            rate = drag_rate(board, f"heat_pump.{end}", "heat-pump-chart", between=between)
            detail = f"{rate:.1f} and {pinch:.1f} redraws a second"
            yield Measurement(f"Dragging the {end}, against ΔTmin in the Pinch view", rate / pinch, 0.5, detail=detail)


def sliced_plant(number):
    """The same 96 streams, whose starts and ends cut the day into that many slices."""
    draw, streams = random.Random(1), []
    for index in range(96):
        low = draw.uniform(5, 40) if index % 2 else draw.uniform(30, 70)
        high, start = low + draw.uniform(10, 40), 24 * (index % number) / number
        supply, target = (high, low) if index % 2 else (low, high)
        streams.append(
            Stream(supply=supply, target=target, duty=draw.uniform(5, 50), start=start, end=(start + 12) % 24)
        )
    return Study(streams).with_settings(heat_pump={"condenser": 70})


def slices():
    def seconds(number):
        study, steps = sliced_plant(number), count()
        # A new ΔTmin each time, so that every slice is cascaded afresh.
        return best_time(lambda: heat_pump(study.with_settings(dt_min=10 + next(steps) * 1e-6)).appraisal)

    few, many = seconds(12), seconds(96)
    detail = f"{1e3 * many:.1f} and {1e3 * few:.1f} ms"
    yield Measurement(
        "Heat pump time for each slice, at 96 slices against 12", many / few / 8, at_most=1.2, detail=detail
    )


def search(name, study):
    started = time.process_time()
    found = heat_pump(study.with_settings(heat_pump=find_best(study))).annual_cost
    searching, started = time.process_time() - started, time.process_time()
    trials = Trials.of(study)
    plant, (low, high) = trials.machine.plant, trials.machine.span()
    shares = SPREAD_SHARES if trials.machine.has_stores else (1.0,)
    designs = [
        Candidate(condenser, evaporator, hot, cold)
        for condenser in np.arange(plant.lowest_condenser, high, GRID_STEP).tolist()
        for evaporator in np.arange(plant.highest_evaporator, low, -GRID_STEP).tolist()
        for hot in shares
        for cold in shares
    ]
    least = min(result.annual_cost for result in map(trials.heat_pump, designs) if result)
    gridding = time.process_time() - started
    detail = f"{found:,.0f} and {least:,.0f} a year"
    yield Measurement(f"Find the best on {name}: cost against a fine grid", found / least, at_most=1.005, detail=detail)
    detail = f"{searching:.2f} s, and {gridding:.1f} s for {len(designs):,} designs"
    yield Measurement(
        f"Find the best on {name}: time against that grid", searching / gridding, at_most=0.1, detail=detail
    )
