from itertools import pairwise
from types import SimpleNamespace

import pytest

from components.charts.plan import waterfall
from engine.units import METRIC


def figures_over(bills):
    costs = [SimpleNamespace(running_cost=bill) for bill in bills]
    steps = [
        SimpleNamespace(title="Step", appraisal=SimpleNamespace(before=before, after=after))
        for before, after in pairwise(costs)
    ]
    return waterfall(steps, METRIC)["data"][1]["text"]


@pytest.mark.parametrize(
    ("steps", "saving", "expected"),
    [
        (2, 1_055_000, ["6,858,000", "−1,055,000", "−1,055,000", "4,748,000"]),
        (12, 446_400, ["6.86M", *["−446k"] * 12, "1.5M"]),
        (30, 19_270, ["6.86M", "6.28M"]),
    ],
)
def test_the_waterfalls_figures_shorten_before_they_touch(steps, saving, expected):
    assert figures_over([6_858_000 - saving * step for step in range(steps + 1)]) == expected
