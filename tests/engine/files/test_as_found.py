"""Tables as plants and papers have them. Most are the textbook plant, whose rows are known."""

import json

import pytest

from engine import InputError
from engine.files.options import UnclearError
from tests.engine.files.samples import HEADER, PLANT, ROWS, beside, opened, rows, text, xlsx

CPS = [2, 3, 4, 1.5]  # duty ÷ span, in kW/K
BY_CP = [[*row[:3], cp] for row, cp in zip(PLANT, CPS, strict=True)]
CP_ROWS = [dict(zip(("name", "supply", "target", "heat_capacity_flow"), row, strict=True)) for row in BY_CP]
ENDS = HEADER[:3]


@pytest.mark.parametrize(
    "header",
    [
        [["Corrente", "T entrada (°C)", "T destino (°C)", "Carga (kW)"]],
        [["Strumień", "Początek [°C]", "Koniec [°C]", "Moc [kW]"]],
        [["Поток", "Начало, °С", "Конец, °С", "Нагрузка, кВт"]],
        [["物流", "初始温度（℃）", "目标温度（℃）", "热负荷（kW）"]],
        [["Virta", "Alku", "Loppu", "Teho"], ["", "°C", "°C", "kW"]],
        [["Stream information", "Supply (°C)", "Target (°C)", "Capacity (kW)"]],
        [["Stream", "$T_{\\text{supply}}$ (°C)", "T<sub>out</sub> (°C)", "$\\dot{Q}$ (kW)"]],
        [["Name", "TIN_spec", "TOUT_spec", "H"]],
        [
            ["Name", "Supply temperature", "Target temperature", "Heat load"],
            ["", "T1", "T2", "W"],
            ["", "C", "C", "kW"],
        ],
        [HEADER, ["", "Ts", "Tt", "W"]],
        [HEADER, ["", "T_s", "T_t", "Q"]],
        [["Courant", "Température de départ (°C)", "Température d'arrivée (°C)", "Puissance (kW)"]],
        [
            ["Item", "Fixed", "Factor", "Power"],
            ["Plate", 4000, 320, 0.75],
            [],
            ["Navn", "Fra (°C)", "Til (°C)", "P (kW)"],
        ],
        [["Name", "Supply (°C)", "Target (°C)", "CP (kW)"]],
    ],
)
@pytest.mark.parametrize("after", [[], [[], ["Utility", "Type", "Ts (°C)", "Tt (°C)"], ["Steam", "hot", 180, 179]]])
def test_units_position_and_content_settle_unknown_headings(header, after):
    assert rows(text([["Rev", "B"], *header, *PLANT, *after])) == ROWS


def test_a_table_in_any_language_is_found_among_the_sheets():
    data = [["Strumień", "Początek [°C]", "Koniec [°C]", "Moc [kW]"], *PLANT]
    assert rows(xlsx({"Log": [[1, 2, 3]] * 30, "Dane": data})) == ROWS


@pytest.mark.parametrize("heading", ["CP", "F (kW/K)", "F", "CP [kW/C or kW/K]", "Duty (kW/K)", "CP value"])
def test_without_a_flow_cp_is_a_heat_capacity_flow(heading):
    assert rows(text([[*ENDS, heading], *BY_CP])) == CP_ROWS


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        (["CP (MW/K)", "ΔH"], [2, 100], {"heat_capacity_flow": 2000, "duty": 100_000}),
        (["Flow", "cp (kJ/kg/K)", "Q (kW)"], [7200, 4, 400], {"mass_flow": 2, "cp": 4, "duty": 400}),
        (["Flow (kg/s)", "Cp", "Q (kW)"], [2, 4, 400], {"mass_flow": 2, "cp": 4, "duty": 400}),
        (["Flow (kg/s)", "Cp", "Q (kW)"], [2, 8, 400], {"mass_flow": 2, "heat_capacity_flow": 8, "duty": 400}),
        (["CP (kW/K)", "Q (kW)"], [40, "2,000"], {"heat_capacity_flow": 40, "duty": 2000}),
        (["Flow (kg/s)", "Specific heat", "h"], [2, 4180, 800], {"mass_flow": 2, "cp": 4.18, "h": 0.8}),
    ],
)
def test_agreement_or_size_settles_a_unit(headings, cells, expected):
    assert rows(text([[*ENDS, *headings], ["A", 90, 40, *cells]])) == [
        {"name": "A", "supply": 90, "target": 40} | expected
    ]


def test_a_title_may_give_the_units():
    assert rows("Temperatures in K; duties in MW\nTs,Tt,Q\n373.15,273.15,2") == [
        {"supply": 100, "target": 0, "duty": 2000}
    ]


def test_a_second_way_to_the_duty_serves_the_rows_that_need_it():
    content = "Nome,Tipo,Ts (°C),Tt (°C),CP (kW/K),Carga (kW)\nA,fria,20,70,2,100\nB,quente,90,40,1,50\nC,fria,80,80,,7"
    assert rows(content)[2] == {"name": "C", "type": "cold", "supply": 80, "target": 80, "duty": 7}


@pytest.mark.parametrize(
    "headings", [["Name", "T max (°C)", "T min (°C)", "Q (kW)"], ["Name", "Ts (°C)", "Tt (°C)", "Vazão", "Cp"]]
)
def test_two_plausible_readings_are_asked_about(headings):
    with pytest.raises(UnclearError):
        rows(text([headings, ["A", 90, 40, 7, 4.2][: len(headings)]]))


@pytest.mark.parametrize(
    ("heading", "off"),
    [
        *((one, [1]) for one in ("integration", "Include in analysis?", "Use stream", "is_active", "Considered")),
        *((one, [0, 2, 3]) for one in ("Ignore", "Do not use", "Excluded from pinch")),
        *((one, []) for one in ("Insulated", "Uses steam", "Include in report", "Metered")),
    ],
)
def test_yes_and_no_switch_rows_only_under_a_heading_that_says_so(heading, off):
    found = rows(beside(heading, ["True", "False", "yes", 1]))
    assert [index for index, row in enumerate(found) if row.get("off")] == off


@pytest.mark.parametrize("heading", ["temp_shift", "Shift (K)", "Half approach", "dT_min/2", "Stream ΔT shift [°C]"])
@pytest.mark.parametrize("cells", [[12, 3, 3, 12], [12, -3, 3, -12]])
def test_a_shift_is_the_contribution(heading, cells):
    assert [row["dt_contribution"] for row in rows(beside(heading, cells))] == [12, 3, 3, 12]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Shift", [1, 2, 3, 1]),
        ("Shifted supply (°C)", [25, 165, 85, 145]),
        ("Needs", ["hot", "cold", "hot", "cold"]),
        ("Served by", ["HU", "CU", "HU", "CU"]),
        ("Cost (€/y)", [900, "", 700, ""]),
        ("h (furlongs)", [1, 2, 3, 4]),
        ("Humidity", ["wet", "dry", "dry", "wet"]),
        ("Pump power (kW)", [1, 2, 3, 4]),
    ],
)
def test_a_column_about_something_else_changes_nothing(heading, cells):
    assert opened(beside(heading, cells)).document.scenario.tables == {"streams": ROWS}


def test_a_column_of_hot_and_cold_is_the_type_whatever_its_heading():
    lines = [["Designation", "Stream information", *HEADER[1:]], ["Hot", "Vapour", 90, 90, 5], ["Cold", *PLANT[0]]]
    assert rows(text([*lines, ["Hot", *PLANT[1]]]))[0] == {
        "type": "hot",
        "name": "Vapour",
        "supply": 90,
        "target": 90,
        "duty": 5,
    }


STEAM = {"name": "Steam", "type": "hot", "supply": 190, "target": 189}
WATER = {"name": "Water", "type": "cold", "supply": 12, "target": 22}


@pytest.mark.parametrize(
    ("heading", "blank", "marks", "extra"),
    [
        ("Type", "", ["HU", "CU"], [{}, {}]),
        ("Type", "", ["hot_utility", "Cold Utility"], [{}, {}]),
        ("Category", "Process", ["Utility", "Utility"], [{}, {}]),
        ("Utility?", "no", ["yes", "yes"], [{}, {}]),
        ("Utility cost (EUR/kWh)", "", [0.06, 0.004], [{"price": 60}, {"price": 4}]),
        ("Stream cost ($/kW-y)", 0, [80, 15], [{"capacity_price": 80}, {"capacity_price": 15}]),
    ],
)
def test_rows_marked_or_priced_as_utilities_are_utilities(heading, blank, marks, extra):
    content = beside(heading, [blank] * 4 + marks, lines=[*PLANT, ["Steam", 190, 189, 20], ["Water", 12, 22, 60]])
    assert opened(content).document.scenario.tables == {
        "streams": ROWS,
        "utilities": [STEAM | extra[0], WATER | extra[1]],
    }
    assert len(rows(content, keep_rows=[6])) == 5


@pytest.mark.parametrize("top", [["Utility", "Tin (°C)", "Tout (°C)"], ["Utilities"]])
def test_utilities_without_a_type_follow_their_temperatures(top):
    found = opened(text([HEADER, *PLANT, [], top, ["Steam", 190, 189], ["Water", 12, 22]]))
    assert found.document.scenario.tables == {"streams": ROWS, "utilities": [STEAM, WATER]}


def test_a_total_that_counts_the_utilities_is_a_total():
    lines = [*PLANT, ["Steam", 190, 189, 20], ["Total", 610, 554, 1000]]
    tables = opened(beside("Cost (€/MWh)", [""] * 4 + [60, 60], lines=lines)).document.scenario.tables
    assert tables == {"streams": ROWS, "utilities": [STEAM | {"price": 60}]}


def test_the_utilities_area_of_a_plant_has_streams():
    assert len(rows(beside("Process", ["Dryer", "Dryer", "Utilities", "Utilities"]))) == 4


@pytest.mark.parametrize(
    "below",
    [
        [[], ["Name", "Fixed cost", "Area coefficient", "Area exponent"], ["Plate", 4000, 320, 0.75]],
        [["Name", "Fixed cost", "Factor"], ["Plate", 4000, 320]],
        [["Costs"], ["Kind", "a", "b", "c"], ["Plate", 4000, 320, 0.75]],
        [[], ["Interest", 0.05], ["Hours a year", 8000]],
        [[], ["Name", "Tin (°C)", "Tout (°C)"], ["Steam", 190, 189]],
        [[], ["Interval", "Upper (°C)", "Lower (°C)", "Surplus (kW)"], [1, 165, 145, 60]],
        [[], ["Name", "Hot", "Cold", "Duty (kW)"], ["E1", "Product", "Feed", 100]],
        [["Standby", 0, 0, 0]],
    ],
)
def test_what_stands_below_does_not_block_the_streams_and_is_mentioned(below):
    found = opened(text([HEADER, *PLANT, *below]))
    assert [stream.name for stream in found.checked().whole().streams] == [row[0] for row in PLANT]
    assert found.notes


def test_a_table_beside_the_streams_does_not_block_them():
    lines = [[*HEADER, "", "Utility", *HEADER[1:3]], [*PLANT[0], "", "Steam", 190, 189], *PLANT[1:]]
    assert rows(text(lines)) == ROWS


def test_streams_after_a_gap_or_a_bad_row_are_not_taken_for_another_table():
    assert rows(text([HEADER, *PLANT[:2], [], *PLANT[2:]])) == ROWS
    assert len(rows(text([HEADER, *PLANT[:2], [], ["Dryer", "tbd", "tbd", "tbd"], *PLANT[2:]]))) == 5


RECORDS = [dict(zip(HEADER, row, strict=True)) for row in PLANT]
COLUMNS = {heading: [row[index] for row in PLANT] for index, heading in enumerate(HEADER)}


@pytest.mark.parametrize(
    "data",
    [
        RECORDS,
        COLUMNS,
        {"title": "Dairy", **COLUMNS},
        [HEADER, *PLANT],
        {"columns": HEADER, "index": [0, 1, 2, 3], "data": PLANT},
        {heading: dict(enumerate(cells)) for heading, cells in COLUMNS.items()},
        {row[0]: dict(zip(HEADER[1:], row[1:], strict=True)) for row in PLANT},
        {"title": "Dairy", "plant": {"streams": RECORDS}, "costs": [{"kind": "plate", "a": 1, "b": 2}]},
        {
            "streams": [
                {"name": a, "t_in": b, "t_out": c, "q": {"value": d / 1e3, "unit": "MW"}} for a, b, c, d in PLANT
            ]
        },
    ],
)
def test_a_table_in_json_is_a_table(data):
    assert rows(json.dumps(data)) == ROWS


def test_json_may_list_each_side_and_the_utilities_apart():
    data = {"hot_streams": RECORDS[1::2], "cold_streams": RECORDS[::2], "utilities": [STEAM]}
    assert opened(json.dumps(data)).document.scenario.tables == {
        "streams": [*(row | {"type": "hot"} for row in ROWS[1::2]), *(row | {"type": "cold"} for row in ROWS[::2])],
        "utilities": [STEAM],
    }


def test_a_column_for_each_stream_is_read_too():
    assert rows(text(zip(HEADER, *PLANT, strict=True))) == ROWS


def test_the_zero_that_a_script_stores_for_a_formula_is_a_bad_cell():
    with pytest.raises(InputError, match="formula never calculated"):
        opened(xlsx({"Data": [HEADER, ["Oil", 150, "=(140-32)/1.8", 3]]})).checked().whole()


@pytest.mark.parametrize(
    ("heading", "cell", "key", "expected"),
    [
        ("Flow (m3/h)", 36, "volume_flow", 36),
        ("Flow (l/min)", 100, "volume_flow", 6),
        ("Volumetric flow rate [L/s]", 1, "volume_flow", 3.6),
        ("V (l/h)", 500, "volume_flow", 0.5),
        ("Flow (hl/h)", 200, "volume_flow", 20),
        ("Flow (US gpm)", 100, "volume_flow", 22.7125),
        ("Air flow (cfm)", 1000, "volume_flow", 1699.01),
        ("Q (m³/h)", 5, "volume_flow", 5),
        ("Flow (Nm³/h)", 900, "normal_flow", 900),
        ("Volumenstrom (m³ i.N./h)", 900, "normal_flow", 900),
        ("Flow (scfm at 60 °F)", 1000, "normal_flow", 1607.47),  # 1699.01 × 491.67 ÷ 519.67
        ("Density (kg/l)", 1.04, "density", 1040),
        ("Humidity (kg/kg dry air)", 0.045, "humidity", 45),
        ("Humidity (gr/lb)", 70, "humidity", 10),
        ("Humidity (%)", 60, "relative_humidity", 60),
        ("Dew point (°F)", 104, "dew_point", 40),
        ("O2 (vol % dry)", 3, "oxygen", 3),
        ("Fuel", "Oil", "fuel", "Oil"),
        ("Soft", "yes", "soft", True),
    ],
)
def test_streams_as_they_are_measured(heading, cell, key, expected):
    (row,) = rows(text([[*HEADER, heading], [*PLANT[0], cell]]))
    assert row == ROWS[0] | {key: expected if isinstance(expected, str) else pytest.approx(expected, rel=1e-5)}


def test_a_logged_tag_passes_through_and_its_column_keeps_its_unit():
    found = opened("Name;Ts (°C);Tt (°C);Mengde (t/h);cp (kJ/kg/K)\nMilk;{TT1};{TT2};{FT101};3,9").document.scenario
    assert found.tables["streams"] == [
        {"name": "Milk", "supply": "{TT1}", "target": "{TT2}", "mass_flow": "{FT101}", "cp": 3.9}
    ]
    assert found.settings == {"typed_units.streams.mass_flow": "t/h"}


def test_steam_and_cooling_water_that_close_the_balance_are_utilities():
    lines = [["Stream", *HEADER[1:]], *PLANT, ["MP steam", 190, 189, 20], ["Cooling water", 12, 22, 60]]
    assert rows(text(lines)) == ROWS
    assert len(rows(text([*lines[:-1], ["Cooling water", 12, 22, 75]]))) == 6


@pytest.mark.parametrize("heading", ["Hours/yr", "Hours per year", "Operating hours (h/a)", "Run time h/y", "hrs/yr"])
def test_running_hours_are_read(heading):
    found = rows(text([[*HEADER, heading], *[[*row, 5200] for row in PLANT]]))
    assert [row.get("hours") for row in found] == [5200] * 4


def test_a_process_stream_is_a_name_and_no_process():
    lines = [[number, *line] for number, line in enumerate(PLANT, 1)]
    assert rows(text([["No.", "Process stream", *HEADER[1:]], *lines])) == ROWS
    assert rows(text([["Process stream", *HEADER[1:]], *PLANT])) == ROWS


def test_a_process_for_each_nameless_row_is_doubted():
    [note] = opened(text([["Process", *HEADER[1:]], *PLANT])).notes
    assert note.endswith("If it holds their names, call it Name.")
    assert not opened(beside("Process", ["A", "B", "C", "D"])).notes


def test_a_heading_may_be_a_unit_alone():
    lines = [["Heat source / sink", "kg/h", "Tin (°C)", "Tout (°C)", "Cp (kJ/kg/K)"], ["Milk", 7200, 4, 72, 3.9]]
    assert rows(text(lines)) == [{"name": "Milk", "mass_flow": 2, "supply": 4, "target": 72, "cp": 3.9}]
    assert rows(text([[*HEADER[:3], "kW"], *PLANT])) == ROWS


def test_a_description_beside_tags_is_offered_as_the_name():
    table = text([["Tag", "Duty description", *HEADER[1:]], *([f"P-{n}01", *line] for n, line in enumerate(PLANT))])
    assert opened(table).notes[0].startswith('"Duty description" may make the better Name')
    assert rows(table, columns={"Duty description": "Name"}) == ROWS


def test_kilowatts_that_few_rows_have_are_no_duties():
    header = ["Name", "Product", "Flow m3/h", "T in", "T out", "Existing recovery kW"]
    lines = [["A", "Milk", 20, 4, 74, 1250], ["B", "Whey", 10, 40, 8, ""], ["C", "Water", 5, 12, 65, ""]]
    assert rows(text([header, *lines]))[0] == {
        "name": "A",
        "material": "Milk",
        "volume_flow": 20,
        "supply": 4,
        "target": 74,
    }
