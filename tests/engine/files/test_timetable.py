"""Tables that say when a stream runs in other ways than by Start, End, Days and Hours."""

import pytest

from engine import InputError
from engine.files.checking import check, check_tables
from engine.files.options import ReadOptions
from engine.files.pasting import read_paste
from tests.engine.files.samples import HEADER, PLANT, ROWS, opened, rows, text


def table(columns):
    """Each cell is that of all four rows, unless it is a list."""
    cells = [each if isinstance(each, list) else [each] * 4 for each in columns.values()]
    return text([[*HEADER, *columns], *([*line, *more] for line, *more in zip(PLANT, *cells, strict=True))])


def times(columns, /, **options):
    return [{key: row[key] for key in row.keys() - ROWS[0].keys()} for row in rows(table(columns), **options)]


@pytest.mark.parametrize(
    ("columns", "start", "end"),
    [
        ({"Time": "06:00-07:30"}, 6, 7.5),
        ({"Operating hours": "22:00 – 06:00"}, 22, 6),
        ({"Shift": ["6-14", "6:00-14:00", "6-14", "6-14"]}, 6, 14),
        ({"Runs": "6 am to 2 pm"}, 6, 14),
        ({"Start": "6:00", "Duration (min)": 90}, 6, 7.5),
        ({"Start": "6:00", "Duration": "1:30"}, 6, 7.5),
        ({"Start": "6:00", "Duration": "45 min"}, 6, 6.75),
        ({"Start": "23:00", "Batch time [h]": 2}, 23, 1),
        ({"Start": 2000, "Duration (h)": 500}, 2000, 2500),
        ({"Start": 6, "End": 8, "Duration (h)": 1, "Time": "9:00-10:00", "h/day": 3}, 6, 8),
    ],
)
def test_a_range_or_a_duration_gives_start_and_end(columns, start, end):
    assert times(columns) == [{"start": start, "end": end}] * 4


def test_a_row_without_times_runs_all_day_on_its_days():
    read = times({"Time": ["6:00-14:00", "continuous", "", "6-14"], "Days per week": [5, 7, 6, 2]})
    shift = {"start": 6, "end": 14}
    assert read == [shift | {"days": "Mon-Fri"}, {}, {"days": "Mon-Sat"}, shift | {"days": "Mon, Tue"}]


@pytest.mark.parametrize(
    ("columns", "hours", "assumed"),
    [
        ({"h/d": 8, "d/wk": 5, "Weeks per year": 48}, 1920, ""),
        ({"Run time (h/day)": 16, "Days/year": 250}, 4000, ""),
        ({"Hours a week": 40, "weeks/yr": 50}, 2000, ""),
        ({"Hours/week": 42, "Days/week": 5}, 2190, "every week"),
        ({"Hours per day": 8}, 2920, "7 days a week and every week"),
        ({"Op. time (h/d)": 8, "Days/year": 300}, 2400, ""),
        ({"Days per year": 250}, 6000, "24 hours a day"),
    ],
)
def test_running_times_give_the_hours_of_a_year_and_say_what_they_assume(columns, hours, assumed):
    assert times(columns) == [{"hours": hours}] * 4
    [note] = opened(table(columns)).notes
    assert note.partition("they count ")[2].rstrip(".") == assumed


@pytest.mark.parametrize(
    ("columns", "place"),
    [
        ({"h/day": [8, 30, 8, 8]}, 'Hours: "Hours a day: 30"'),
        ({"Time": ["6:00-14:00", "1-3 pm", "6-14", "6-14"]}, 'Start: "1-3 pm"'),
        ({"Time": "6:00-14:00", "Days/week": [5, 5.5, 5, 5]}, 'Days: "5.5 a week"'),
        ({"Time": ["", "6:00-7:00, 9:00-10:00", "", ""]}, 'Start: "6:00-7:00, 9:00-10:00"'),
        ({"Start": 6, "Duration (h)": [1, 30, 1, 1]}, 'End: "Duration: 30"'),
    ],
)
def test_a_time_that_cannot_be_read_is_a_bad_cell(columns, place):
    [problem] = check_tables({"streams": rows(table(columns))}).problems
    assert f'Row 2 "Product", {place}' in str(problem)


def test_a_bare_duration_is_asked_about():
    with pytest.raises(InputError, match=r'"Duration" has no unit\. Choose one such as h or min'):
        times({"Start": 6, "Duration": 20})
    assert times({"Start": 6, "Duration": 30}, columns={"Duration": "min"})[0] == {"start": 6, "end": 6.5}


@pytest.mark.parametrize(
    ("columns", "note"),
    [
        ({"Duration (h)": 2}, '"Duration (h)" does not count until the rows have a Start and an End.'),
        ({"Time": "6:00-14:00", "Days/year": 250}, '"Days/year" does not count: set the Operating days.'),
        ({"CIP (h/day)": 2}, 'Columns not used: "CIP (h/day)".'),
        ({"Shift": "1-3"}, 'Columns not used: "Shift".'),
        ({"Holding time": "2-3 h"}, 'Columns not used: "Holding time".'),
    ],
)
def test_what_does_not_count_is_mentioned(columns, note):
    assert note in opened(table(columns)).notes


def test_a_pasted_range_fills_the_grids_own_columns():
    pasted = read_paste("Duty (kW)\tTime\n50\t6:00-14:00\n60\t7-9", "streams", ["duty"], {})
    assert pasted.keys == ["duty", "start", "end"]
    chosen = read_paste("6-14\t5", "streams", [], {}, ReadOptions(columns={"@A": "start_and_end", "@B": "days_a_week"}))
    assert (chosen.keys, chosen.table.rows) == (["start", "end", "days"], [{"start": 6, "end": 14, "days": "Mon-Fri"}])


@pytest.mark.parametrize(("columns", "hours"), [({"Hours": 16}, 5840), ({"Hours": 25}, 25), ({"Hours (h/y)": 16}, 16)])
def test_bare_hours_that_fit_in_a_day_are_a_days(columns, hours):
    assert times(columns)[0] == {"hours": hours}


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [("0630", "1430", "If 1430 is a time, write 14:30."), ("6.30", "14.00", "6.30 is 6:18"), (6.5, 14.25, "")],
)
def test_a_time_without_its_colon_is_doubted(start, end, words):
    notes = " ".join(opened(table({"Start": start, "End": end})).notes)
    assert words in notes and bool(notes) == bool(words)


@pytest.mark.parametrize(
    ("unit", "when", "advice"),
    [
        ("t/d", {"Start": 6, "End": 16}, "multiply it by 2.4, as it runs 10 h a day."),
        ("kg/day", {"h/day": 10}, "multiply it by 24 over the hours that it runs a day."),
        ("t/d", {"Hours": 8000}, None),
        ("t/h", {"Start": 6, "End": 16}, None),
    ],
)
def test_a_flow_by_the_day_is_doubted_in_a_stream_that_runs_for_part_of_it(unit, when, advice):
    lines = [[*HEADER[:3], f"Flow ({unit})", "cp (kJ/kg/K)", *when], ["Milk", 4, 72, 200, 3.9, *when.values()]]
    warnings = check(opened(text(lines)).document.scenario).warnings
    assert [(each.field, each.message.partition("total, ")[2]) for each in warnings] == [("mass_flow", advice)] * bool(
        advice
    )


def test_one_letter_names_a_day_where_no_other_has_it():
    checked = check_tables({"streams": rows(table({"Days": ["M-F", "M, W", "T", "S"]}))})
    assert [problem.row for problem in checked.errors] == [3, 4]
