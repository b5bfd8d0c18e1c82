from itertools import pairwise
from xml.etree import ElementTree

import pytest

from components.charts.network import grid_diagram
from components.charts.network_layout import lay_out
from components.charts.svg import cut
from engine import Study
from engine.networks.causes import excess_of
from engine.networks.design import designed_network
from engine.units import METRIC, Units
from tests.engine.networks.builders import PINCH_DESIGN, four_streams, match, random_design, stream


def texts(svg):
    return [each.text for each in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_the_pinch_design_is_drawn_upright_on_its_two_sides_of_the_pinch():
    excess = excess_of(designed_network(four_streams(), PINCH_DESIGN))
    layout = lay_out(excess.network, excess.divide)
    matches = excess.network.exchangers[:4]
    assert [layout.column[unit.hot] < layout.pinch for unit in matches] == [True, True, False, False]
    assert all(layout.column[unit.hot] == layout.column[unit.cold] for unit in matches)
    assert {"Pinch 90.0 / 80.0 °C", "125.0", "240"} <= set(texts(grid_diagram(excess, METRIC)))
    assert "257.0" in texts(grid_diagram(excess, Units("us")))


@pytest.mark.parametrize("seed", range(8))
def test_every_stream_keeps_its_order_and_no_circles_coincide(seed):
    excess = excess_of(designed_network(random_design(seed, 10, matches=9)))
    layout = lay_out(excess.network, excess.divide)
    assert len({(layout.lane[side], column) for side, column in layout.column.items()}) == len(layout.column)
    for label, path in excess.network.plant.streams.items():
        columns = [layout.column[unit.side(path.hot)] for unit in excess.network.along[label]]
        left, right = layout.extent[label]
        assert all(a < b for a, b in pairwise([left, *(columns if path.hot else columns[::-1]), right]))


def test_branches_and_a_bypass_get_lanes_and_odd_names_stay_valid_xml():
    rows = [match("H<\x01>", "C", 20, hot_branch=branch, hot_share=0.3) for branch in ("A1", "A2")]
    excess = excess_of(designed_network(Study([stream("H<\x01>", 200, 100, 100), stream("C", 20, 60, 100)]), rows))
    assert lay_out(excess.network, None).lanes["C"] == 3
    assert {"H< >", "133.3", "160.0"} <= set(texts(grid_diagram(excess, METRIC)))


def test_a_name_that_is_too_long_keeps_its_number():
    assert [cut(name, 8) for name in ("Exchanger 12", "Regenerator", "E 1")] == ["Excha…12", "Regener…", "E 1"]


def test_a_long_name_takes_two_lines_and_a_few_watts_get_no_cooler():
    name = "Vapour condensate of the second effect"
    study = Study([stream(name, 200, 100, 1000), stream("C", 20, 60, 2000)])
    for duty, coolers in ((999.95, 0), (990, 1)):
        drawn = texts(grid_diagram(excess_of(designed_network(study, [match(name, "C", duty)])), METRIC))
        assert {"Vapour condensate of the", "second effect"} <= set(drawn)
        assert drawn.count("C") == 1 + coolers  # one is the cold stream's name
