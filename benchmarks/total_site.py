"""Supertargeting, the `site` command on a large plant, and drags in the Cost and Total Site views."""

import contextlib
import io
import itertools
import statistics
import tempfile
import timeit
from pathlib import Path
from unittest import mock

from benchmarks.harness import Measurement, best_time, dashboard, document_of, drag_rate, peak_memory
from engine import Study
from engine.cli import COMMANDS
from engine.cli import run as run_command
from engine.model.utility import Utility
from engine.projects import recovery
from tests.plants import random_streams

MAINS = [
    Utility(name="Hot oil", type="hot", supply=460, target=430),
    *(
        Utility(name=f"{name} steam", type="both", supply=level)
        for name, level in (("HP", 280), ("MP", 200), ("LP", 140))
    ),
    Utility(name="Hot water", type="both", supply=90, target=70),
    Utility(name="Brine", type="cold", supply=-20, target=-15),
]


def sweep():
    study = Study(random_streams(1, 200, processes=10), MAINS)
    fresh = itertools.count(1)

    def repriced():
        return study.with_settings(economics={"heating_price": next(fresh)})

    point = best_time(lambda: recovery.arrangement_at_targets(repriced()))
    whole = best_time(lambda: recovery.supertargets(repriced()))
    detail = f"{1000 * whole:.0f} ms against {1000 * point:.1f} ms"
    yield Measurement("Supertargeting sweep of 50 points ÷ one point", whole / point, at_most=60, detail=detail)

    before = recovery._supertargets.cache_info().misses
    for step in range(100):
        recovery.supertargets(study.with_settings(dt_min=step / 4))
    sweeps = recovery._supertargets.cache_info().misses - before
    yield Measurement("Sweeps worked out over 100 values of ΔTmin", sweeps, at_most=1)


def scaling():
    """Every call reads a plant that no cache has seen."""
    seeds = itertools.count()

    def command(folder, count, utilities):
        path = Path(folder, "plant.json")
        streams = random_streams(next(seeds), count, processes=count // 150)
        path.write_text(document_of(streams=streams, utilities=utilities).to_json(), "utf-8")

        def work():
            # The reader sets aside room for the largest file allowed, which would mask the small plant's memory.
            room = mock.patch.multiple("engine.files.reading", MOST_BYTES=path.stat().st_size, MOST_PACKED=0)
            with room, contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
                assert run_command(COMMANDS, ["site", str(path), "--json"]) == 0

        return work

    with tempfile.TemporaryDirectory() as folder:
        for carrier, utilities in (("loops", []), ("mains", MAINS)):
            command(folder, 1500, utilities)()  # imports
            seconds = [
                statistics.median(timeit.timeit(command(folder, count, utilities), number=1) for _ in range(3))
                for count in (1500, 15_000)
            ]
            memory = [peak_memory(command(folder, count, utilities)) / 1e6 for count in (1500, 15_000)]
            for what, (small, large), unit in (("time", seconds, "s"), ("memory", memory, "MB")):
                name = f"`site` with {carrier}, {what} on 15,000 streams ÷ 1,500"
                yield Measurement(name, large / small, at_most=15, detail=f"{large:.2f} against {small:.2f} {unit}")


def drags():
    document = document_of({"site.main": "MP steam"}, streams=random_streams(1, 200, processes=10), utilities=MAINS)
    with dashboard(document) as board:
        pinch = drag_rate(board, "dt_min", "composite-chart")

        def against_pinch(what, path, chart):
            rate = drag_rate(board, path, chart)
            detail = f"{rate:.1f} against {pinch:.1f} redraws/s"
            return Measurement(f"{what} ÷ ΔTmin drag in Pinch", rate / pinch, at_least=0.5, detail=detail)

        board.view("Cost", "Best ΔTmin")
        yield against_pinch("ΔTmin drag in Cost", "dt_min", "cost-chart")
        board.view("Total Site", "Targets")
        yield against_pinch("ΔTmin drag in Total Site, with mains", "dt_min", "site-composite-chart")
        yield against_pinch("Drag of a main", "utilities.supply", "site-composite-chart")
        board.set("site.carrier", "Intermediate loops")
        yield against_pinch("ΔTmin drag in Total Site, with loops", "dt_min", "site-composite-chart")
        board.view("Total Site", "Loops and mains")
        board.set("site.carrier", "Utility mains")
        yield against_pinch("Drag of a main, with the Sankey diagram", "utilities.supply", "site-grand-chart")
        board.view("Total Site", "Targets")
        board.unfold("site-cases")
        yield against_pinch("ΔTmin drag in Three cases", "dt_min", "cases-chart")


def run():
    yield from sweep()
    yield from scaling()
    yield from drags()
