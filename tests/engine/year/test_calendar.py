import random
from datetime import date, timedelta

import numpy as np
import pytest
from pytest import approx

from engine import InputError, Stream, Study, targets
from engine.files.checking import check_tables
from engine.files.moving import moved
from engine.findings.assumptions import price_warnings
from engine.model.calendar_words import months, weekday_text, weekdays
from engine.model.labels import named_streams
from engine.projects.timing import three_targets
from engine.projects.today import three_bills
from engine.units import METRIC
from engine.year.periods import year_of
from tests.engine.networks.builders import exchanger, stream

DAYS = {"": range(7), "Mon-Fri": range(5), "Wed, Sat": (2, 5), "Fri-Mon": (4, 5, 6, 0)}
MONTHS = {"": range(1, 13), "Oct-Apr": (10, 11, 12, 1, 2, 3, 4), "Jul": (7,)}


def heater(**cells):
    return stream("Water", 20, 60, 1000, **cells)


def heating(*rows, **economics):
    return three_bills(Study(rows).with_settings(economics=economics)).no_recovery.heating


def errors(*rows):
    base = {"supply": 20, "target": 60, "duty": 100}
    return " ".join(map(str, check_tables({"streams": [base | row for row in rows]}).errors))


@pytest.mark.parametrize(
    ("text", "days"),
    [("mon–wed", {0, 1, 2}), ("Friday to Monday", {4, 5, 6, 0}), ("Tue; Thu & Sun", {1, 3, 6}), ("weekends", {5, 6})],
)
def test_days_are_lists_and_ranges_that_may_wrap(text, days):
    assert weekdays(text) == days == weekdays(weekday_text(days))


@pytest.mark.parametrize("text", ["Ju", "Mon-Fri", "5", "Oct-", "Oct-Apr-May"])
def test_months_that_could_be_misread_are_refused(text):
    with pytest.raises(ValueError, match="Oct-Apr"):
        months(text)


def test_the_year_starts_on_a_monday_and_has_53_of_them():
    assert heating(heater(days="Mon")) == approx(53 * 24)
    assert heating(heater(days="Tue", start=8, end=10, batches=3)) == approx(52 * 6)
    assert heating(heater(months="Feb")) == approx(28 * 24)


def test_a_run_past_midnight_belongs_to_its_first_day_and_wraps_round_the_year():
    year = year_of(Study([heater(days="Mon", months="Dec", start=22, end=3)]))
    assert year.running_hours == approx(5 * 5)  # 3, 10, 17, 24 and 31 December
    assert year.is_running[year.steps.period[0]] and year.steps.length[0] == approx(3)


def test_the_energy_of_a_batch_gives_the_power():
    assert Stream(supply=20, target=60, energy=900, start=6, end=6.75).duty == approx(1200)


def test_typed_days_and_hours_scale_a_calendar_and_days_win():
    row = heater(days="Mon-Fri", start=6, end=18)
    assert heating(row, days=73) == approx(261 * 12 / 5)
    assert heating(row, hours=2000) == approx(2000)
    assert heating(row, hours=2000, days=73) == approx(261 * 12 / 5)


def random_calendar(seed):
    draw, rows = random.Random(seed), []
    for index in range(5):
        low, start, batches = draw.randint(10, 90), draw.randrange(48) / 2, draw.choice((1, 1, 3))
        ends = sorted((low, low + draw.randint(10, 80)), reverse=index % 2 == 0)
        timing = {"start": start, "end": (start + draw.randint(1, 9) / 2) % 24, "batches": batches}
        timing |= {
            "days": draw.choice(list(DAYS)),
            "months": draw.choice(list(MONTHS)),
            "every": draw.choice((None, 5)),
        }
        rows.append(stream(f"S{index}", *ends, draw.randint(100, 900), **timing))
    return rows


def half_hours(row):
    runs = np.zeros(2 * 8760, dtype=bool)
    for day in range(365):
        if day % 7 in DAYS[row.days] and (date(2023, 1, 1) + timedelta(day)).month in MONTHS[row.months]:
            for batch in range(row.batches):
                first = round(2 * (24 * day + row.start + batch * (row.every or 24 / row.batches)))
                runs[np.arange(first, first + round(2 * ((row.end - row.start) % 24))) % len(runs)] = True
    return runs


def pooled_heating(rows, shares):
    steady = [
        stream(row.name, row.supply, row.target, row.duty * share) for row, share in zip(rows, shares, strict=True)
    ]
    return targets(Study(steady)).hot_utility


@pytest.mark.parametrize("seed", range(8))
def test_the_three_targets_match_a_count_of_half_hours(seed):
    rows = random_calendar(seed)
    runs, result = np.array([half_hours(row) for row in rows]).T, three_targets(Study(rows))
    for bill, length in ((result.no_storage, 1), (result.daily_storage, 48), (result.time_average, len(runs))):
        kinds, counts = np.unique(runs.reshape(-1, length, len(rows)).mean(axis=1), axis=0, return_counts=True)
        expected = sum(pooled_heating(rows, shares) * count for shares, count in zip(kinds, counts, strict=True))
        assert bill.heating == approx(expected * length / 2 / 1000)


SEASONS = [
    stream("Air", 0, 100, 1000, case="Winter", hours=1000),
    stream("Air", 20, 100, 400, case="summer", hours=3000),
    stream("Exhaust", 90, 30, 600),
]


def test_one_name_in_several_cases_is_one_stream_at_its_mean():
    study = Study(SEASONS)
    assert [each.label for each in named_streams(study.stream_table)] == ["Air", "Exhaust"]
    result = targets(study)
    assert (result.heating_load, result.segments.low[0]) == approx((550, 15))
    assert targets(study.with_settings(period="Summer")).heating_load == approx(400)


def test_an_exchanger_keeps_its_conductance_from_case_to_case():
    capacity, drive = 550 / 85, 75
    conductance = 300 * np.log((drive - 300 / capacity) / (drive - 30)) / (30 - 300 / capacity)
    decay = np.exp(-conductance / 5 * 0.5)
    winter, summer = 90 / (1 / conductance + 0.1), 5 * 70 * (1 - decay) / (1 - 0.5 * decay)
    bills = three_bills(Study(SEASONS, exchangers=[exchanger("E1", "Exhaust", "Air", 300)]))
    assert bills.today.heating == approx(1000 - winter + 3 * (400 - summer))


def test_a_case_may_have_a_schedule_and_no_heat_is_stored_between_cases():
    rows = [
        stream("Source", 90, 70, 100, case="A", hours=2400, start=0, end=12),
        stream("Sink", 20, 40, 100, case="A", start=12, end=18),
        stream("Other sink", 20, 40, 10, case="B", hours=1000),
    ]
    result = three_targets(Study(rows))
    assert (result.no_storage.heating, result.time_average.heating) == approx((70, 10))
    with pytest.raises(InputError, match="Choose from: A, B"):
        targets(Study(rows).with_settings(period="average"))


def test_hours_of_the_year_are_cases():
    rows = [heater(start=0, end=5000), heater(start=5000, end=8000), stream("Always", 20, 30, 100)]
    assert heating(*rows) == approx(8000 + 800)
    assert len(named_streams(Study(rows).stream_table)) == 2


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([{"case": "A", "hours": 10}, {"days": "Mon"}], "Remove this row's Days"),
        ([{"start": 0, "end": 5000}, {"case": "A", "hours": 10}], "Remove this row's Case"),
        ([{"case": "A"}], '"A" has no hours'),
        ([{"case": "A", "hours": 10}, {"case": "a", "hours": 20}], "Make them agree"),
        ([{"case": "A", "hours": 5000}, {"case": "B", "hours": 5000}], "add up to 10,000 h"),
        ([{"start": 0, "end": 5, "batches": 6}], "lasts 5 h, but the next starts after 4 h"),
        ([{"batches": 2}], "Start and End of the first batch"),
        ([{"energy": 5, "duty": None}], "needs its Start and End"),
    ],
)
def test_a_year_that_contradicts_itself_is_refused_with_what_to_do(rows, words):
    assert words in errors(*rows)


def test_a_run_that_is_moved_past_midnight_takes_its_days_along():
    typed = [{"supply": 20, "target": 60, "duty": 5, "start": "23:30", "end": 2, "days": "Mon-Fri"}]
    [row] = moved(typed, check_tables({"streams": typed}).study, [1], 1.0)
    assert (row["start"], row["end"], row["days"]) == (0.5, 3, "Tue-Sat")


def test_hours_that_every_row_shares_are_the_operating_hours():
    rows = stream("Milk", 4, 74, 1000, hours=5200), stream("Wash", 10, 80, 500, hours=5200)
    assert year_of(Study(rows)).is_steady
    assert heating(*rows) == approx(1.5 * 5200)
    assert heating(*rows, hours=4000) == approx(1.5 * 4000)


def test_a_stream_runs_whenever_one_with_fewer_hours_does():
    rows = stream("Source", 90, 70, 100, hours=2000), stream("Sink", 20, 40, 300, hours=5000)
    assert three_bills(Study(rows)).at_targets.heating == approx(0.2 * 2000 + 0.3 * 3000)
    assert "best case for recovery" in " ".join(price_warnings(Study(rows), [], METRIC))


def test_hours_that_only_some_rows_have_are_said_not_to_count():
    study = Study([stream("Milk", 4, 74, 1000, hours=5200), stream("Wash", 10, 80, 500)])
    assert year_of(study).hours == approx(8000)
    assert "Hours are not used" in " ".join(price_warnings(study, [], METRIC))


def test_hours_that_look_like_a_day_s_are_questioned_until_a_year_s_are_typed():
    study = Study([stream("Milk", 4, 74, 1000, hours=16), stream("Wash", 10, 80, 500, hours=4)])
    assert "a year of only 16 h" in " ".join(price_warnings(study, [], METRIC))
    typed = study.with_settings(economics={"hours": 4800})
    assert "a year of only" not in " ".join(price_warnings(typed, [], METRIC))
    assert three_bills(typed).no_recovery.heating == approx(1 * 4800 + 0.5 * 1200)
