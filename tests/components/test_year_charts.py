import numpy as np
from pytest import approx

from components.charts.year import drawn_duration


def test_the_duration_curve_of_a_plant_that_stops_falls_straight_to_zero():
    running = 75_000 + 10_000 * np.random.default_rng(0).random(2400)
    hours, flows = drawn_duration(np.append(running, np.zeros(480)), np.full(2880, 0.25))
    assert len(hours) < 2400
    assert np.interp([599, 601, 719], hours, flows) == approx([75_000, 0, 0], abs=100)
