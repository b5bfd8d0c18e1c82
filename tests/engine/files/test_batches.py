"""Tables that say when a stream runs, and what a batch holds."""

import pytest
from pytest import approx

from engine import InputError, Stream, Study, targets
from engine.files.checking import check_tables
from tests.engine.files.samples import beside, rows, text


def brews(amount, value, batches="Batches"):
    headings = ["Name", "From (°C)", "To (°C)", amount, "Density (kg/m3)", "cp (kJ/kg/K)", "Start", "End", batches]
    return text([headings, ["Liquor", 12, 72, value, 1000, 4.2, "5:00", "5:30", 3]])


@pytest.mark.parametrize(
    ("heading", "value"),
    [
        ("Batch volume (m³)", 12),
        ("Volume per brew [hl]", 120),
        ("Volume (l)", 12_000),
        ("Batch volume (gal/batch)", 3170.06),
        ("Energy per batch (kWh)", 840),
        ("Energy (MJ/batch)", 3024),
    ],
)
def test_what_a_batch_holds_gives_its_duty(heading, value):
    study = check_tables({"streams": rows(brews(heading, value))}).study
    assert targets(study).hot_utility == approx(12_000 * 4.2 * 60 / 1800, rel=1e-5)


@pytest.mark.parametrize("heading", ["Batches per day", "Brews/day", "Batches (1/d)", "Number of batches"])
def test_batches_are_counted_by_the_day(heading):
    assert rows(brews("Batch volume (m³)", 12, heading))[0]["batches"] == 3


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (brews("Batch volume", 12), "has no unit"),
        (brews("Batch volume (m³)", 12, "Batches (per week)"), "Give the batches a day"),
        (brews("Batch volume (m³)", 12, "Batches per year"), "Give the batches a day"),
        (brews("Batch volume (m³)", 12, "Hours (per month)"), "Give the hours a year, a week or a day"),
    ],
)
def test_what_could_be_out_by_a_factor_is_asked_about(table, words):
    with pytest.raises(InputError, match=words):
        rows(table)


def test_a_brewhouse_keeps_its_timetable():
    header = "Name;From [°C];To [°C];Amount [hl];Medium;Start;End;Brews;Cycle time [h];Days of the week"
    [row] = rows(f"{header}\nLiquor;12;78;120;Water;5:00;6:00;3;4;Mon-Fri")
    [stream] = check_tables({"streams": [row]}).study.streams
    assert (stream.volume_flow, stream.run_starts, stream.skips_days) == (approx(12), [5, 9, 13], True)


@pytest.mark.parametrize(
    ("heading", "hours"),
    [("h/yr", 5500), ("(h/a)", 5500), ("Uptime [h/y]", 5500), ("Downtime (h/y)", None), ("Gas (MWh/y)", None)],
)
def test_running_hours_are_known_by_their_unit(heading, hours):
    assert rows(beside(heading, [5500, 4000, 5500, 5500]))[0].get("hours") == hours


def test_a_vessels_volume_beside_a_duty_is_left_out():
    table = text([["Name", "Supply", "Target", "Volume (m³)", "cp (kJ/kg/K)", "Need (kW)"], ["Vat", 10, 60, 8, 4, 90]])
    [row] = rows(table)
    assert row["duty"] == 90 and "batch_volume" not in row


def test_a_volume_and_a_flow_must_agree():
    batch = {"supply": 12, "target": 72, "material": "water", "batch_volume": 12, "start": 5, "end": 5.5}
    assert Study([Stream(**batch, volume_flow=24)]).streams[0].volume_flow == 24
    [problem] = check_tables({"streams": [batch | {"volume_flow": 12}]}).problems
    assert "12 m³ in 0.5 h is 24 m³/h, not 12 m³/h" in str(problem)


def test_two_batches_of_one_volume_are_not_told_to_change_a_flow_that_they_lack():
    batch = {"material": "water", "batch_volume": 12, "start": 5, "end": 6}
    streams = [batch | {"supply": 5, "target": 95}, batch | {"supply": 95, "target": 5}]
    assert not check_tables({"streams": streams}).problems
