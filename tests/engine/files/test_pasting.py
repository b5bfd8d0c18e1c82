import pytest

from engine import InputError
from engine.files.column_units import shown_units
from engine.files.options import ReadOptions
from engine.files.pasting import read_paste
from engine.units import METRIC, Units
from tests.engine.files.samples import HEADER, PLANT, ROWS, text

KEYS = ["name", "type", "supply", "target", "duty", "heat_capacity_flow"]


def paste(content, start="name", units=METRIC, **options):
    return read_paste(
        content, "streams", KEYS[KEYS.index(start) :], shown_units("streams", {}, set(), units), ReadOptions(**options)
    )


@pytest.mark.parametrize("delimiter", ["\t", ",", ";"])
def test_a_header_places_the_columns_wherever_the_focus_is(delimiter):
    pasted = paste(text([line[::-1] for line in (HEADER, *PLANT)], delimiter), "duty")
    assert (pasted.has_header, pasted.table.rows, pasted.table.questions) == (True, ROWS, [])


def test_a_second_table_in_a_paste_is_left_out_with_a_note():
    pasted = paste(text([HEADER, *PLANT, ["Utility", "Type", "Ts", "Tt"], ["Steam", "hot", 180, 179]], "\t"))
    assert pasted.table.rows == ROWS
    assert "row 6" in pasted.table.notes[0]


def test_a_column_without_a_unit_is_in_the_display_units():
    pasted = paste("Ts\tTt (°C)\tFlow\tcp\n212\t40\t3600\t1\n", units=Units("us"))
    assert pasted.table.rows == [pytest.approx({"supply": 100, "target": 40, "mass_flow": 0.45359237, "cp": 4.1868})]
    assert not pasted.table.questions


def test_a_block_fills_from_the_focused_cell_and_its_blanks_clear():
    pasted = paste("212\t32,0\r\n\t\r\nsixty\t\r\n\r\n", "supply", Units("us"))
    assert (pasted.has_header, pasted.keys) == (False, ["supply", "target"])
    assert pasted.table.rows == [
        {"supply": 100, "target": 0},
        {"supply": None, "target": None},
        {"supply": "sixty", "target": None},
    ]


@pytest.mark.parametrize(
    ("content", "start", "expected"),
    [
        ("1,5\n2,5\n", "duty", [{"duty": 1.5}, {"duty": 2.5}]),
        ("Duty (MW)\n1\n", "name", [{"duty": 1000}]),
        ("Feed, raw", "name", [{"name": "Feed, raw"}]),
        ("Supply\tHot\t5\n", "name", [{"name": "Supply", "type": "hot", "supply": 5}]),
        ('"Big" cooler\th\n', "name", [{"name": '"Big" cooler', "type": "hot"}]),
        ("A\t90\t40\t5\n", "name", [{"name": "A", "supply": 90, "target": 40, "duty": 5}]),
        ("A,hot,90,40\n", "name", [{"name": "A", "type": "hot", "supply": 90, "target": 40}]),
    ],
)
def test_small_pastes(content, start, expected):
    assert paste(content, start).table.rows == expected


@pytest.mark.parametrize(
    ("content", "start", "cause", "answer", "expected"),
    [
        ("1,250", "duty", "ambiguous", {"decimal": "comma"}, {"duty": 1.25}),
        (
            "1\t2",
            "heat_capacity_flow",
            "no place for column B",
            {"columns": {"@B": "ignore"}},
            {"heat_capacity_flow": 1},
        ),
    ],
)
def test_a_paste_asks_and_takes_the_answer(content, start, cause, answer, expected):
    assert cause in paste(content, start).table.questions[0].text
    answered = paste(content, start, **answer)
    assert (answered.table.rows, answered.table.questions) == ([expected], [])


def test_a_paste_has_the_limits_of_a_file_and_belongs_to_its_table():
    with pytest.raises(InputError, match="20,000 rows"):
        paste("1\n" * 20_001)
    with pytest.raises(InputError, match="look like exchangers"):
        paste("Hot\tCold\tHot in (°C)\tHot out (°C)\nH1\tC1\t90\t40")


@pytest.mark.parametrize(("heading", "processes"), [("Area", ["Dairy", "Dairy"]), ("Process", ["Dairy", None])])
def test_a_merged_cell_names_the_process_of_its_rows_but_a_copy_of_the_grid_keeps_its_blanks(heading, processes):
    content = f"{heading}\tName\tSupply (°C)\tTarget (°C)\tDuty (MW)\nDairy\tMilk\t4\t72\t1\n\tWhey\t40\t8\t1"
    pasted = paste(content)
    assert [row.get("process") for row in pasted.table.rows] == processes
