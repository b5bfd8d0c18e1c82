"""Installed heat pumps, loops and tanks, by hand."""

import math

import pytest
from pytest import approx

from engine import InputError, Study
from engine.model.carrier import CarrierRow
from engine.projects.today import bill_today, operation_today
from engine.year.periods import year_of
from tests.engine.networks.builders import stream

SHIFTS = [stream("H", 90, 70, 1000, start=0, end=12, h=2), stream("C", 20, 50, 1000, start=12, end=24, h=2)]


def test_a_heat_pump_takes_from_its_source_what_its_drive_does_not_give():
    pump = CarrierRow(kind="heat pump", hot="H", cold="C", size=400, cop=4, high=70, low=30)
    year = bill_today(Study([stream("H", 40, 30, 1000), stream("C", 60, 70, 1000)], carriers=[pump]))
    assert (year.heating, year.purchased_power, year.cooling) == approx((600 * 8, 100 * 8, (1000 - 400 + 90) * 8))


def test_a_loop_s_tank_passes_what_it_holds_each_day():
    study = Study(SHIFTS, carriers=[CarrierRow(kind="loop", hot="H", cold="C", high=75, low=35, tank=100)])
    stored = 100 * 40 * 4180 / 3600  # kWh
    assert bill_today(study).heating == approx((12_000 - stored) * 365 / 1000)


def test_a_loop_s_exchanger_has_both_films():
    steady = [each.model_copy(update={"start": None, "end": None}) for each in SHIFTS]
    study = Study(steady, carriers=[CarrierRow(kind="loop", hot="H", cold="C", high=75, low=35)])
    (carrying,) = operation_today(study, year_of(study)).carried
    assert carrying.area("H") == approx(1000 * (1 / 2 + 1 / 1) * math.log(35 / 15) / 20)


@pytest.mark.parametrize(
    ("cells", "words"),
    [({"hot": "Nothing"}, "Nothing"), ({"low": 80}, "Swap them"), ({"kind": "heat pump"}, "this cell is empty")],
)
def test_a_wrong_carrier_bars_the_bill_and_names_its_cell(cells, words):
    row = CarrierRow(**{"kind": "loop", "hot": "H", "cold": "C", "high": 75, "low": 35} | cells)
    with pytest.raises(InputError, match=words):
        bill_today(Study(SHIFTS, carriers=[row]))


@pytest.mark.parametrize("kind", ["heat pump", "recompression"])
def test_a_machine_buys_a_coil_for_a_gas_and_reaches_only_as_far_as_its_size_allows(kind):
    pump = CarrierRow(kind=kind, hot="H", cold="C", size=400, cop=4, high=70, low=30)
    streams = [stream("H", 40, 30, 1000, h=1), stream("C", 20, 70, 500, h=0.05)]
    study = Study(streams, carriers=[pump]).with_settings(economics={"steam_h": 5})
    (carrying,) = operation_today(study, year_of(study)).carried
    # It condenses at 70 + 5 + 2.5 °C and heats the gas from 20 to 60 °C. Its source gives 310 kW.
    assert carrying.area("C") == approx(400 * (1 / 0.05 + 1 / 5) * math.log(57.5 / 17.5) / 40)
    assert carrying.area("H") == 0
    assert (carrying.furthest(hot=False), carrying.furthest(hot=True)) == approx((60, 36.9))
