"""What the reader asks, or mentions, about the shape of a table."""

from collections.abc import Sequence

from engine.files.agreement import agrees
from engine.files.approach import names_approach
from engine.files.document import TypedRow
from engine.files.headings import bare_name, meaning
from engine.files.layout import Block, duty_routes, required_numbers
from engine.files.numerals import looks_numeric, numeral
from engine.files.options import IGNORE, Question, ReadOptions, quoted
from engine.files.sheet import Line, cell_text
from engine.files.sources import Source, has_duty
from engine.files.spellings import TOTAL_WORD, readable_columns, spellings, words
from engine.files.unit_names import unit_for
from engine.model.columns import DAY
from engine.model.labels import listed
from engine.units import METRIC


def headings_found(sources: Sequence[Source]) -> str:
    headings = [quoted(source.heading) for source in sources if source.heading]
    return f"The headings are {listed(headings, 12)}." if headings else "No header row was found."


def missing_columns(block: Block, sources: Sequence[Source]) -> list[Question]:
    keys, columns = {source.key for source in sources}, readable_columns(block.table)
    missing = {columns[key].label: key for key in required_numbers(block.table) if key not in keys}
    if block.table == "streams" and not has_duty(sources):
        missing["a duty (or CP, or a flow with its cp or Material)"] = "duty"
    if not missing:
        if any(keys):
            return []
        return [Question(f"None of the columns is known. {headings_found(sources)} Say what they hold.")]
    column = columns[next(iter(missing.values()))]
    text = f"There is no column for {' or '.join(missing)}. {headings_found(sources)} Say which it is, or add one."
    spare = [source for source in sources if source.is_numbers and not source.key and not source.chosen]
    if not spare:
        return [Question(text)]
    fits = column.quantity and unit_for(spare[0].stated_unit, column.quantity)
    answer = column.label if fits else METRIC.heading(column.label, column.quantity)
    return [Question(text, f'--column "{spare[0].selector}={answer}"')]


def is_other_table(sources: Sequence[Source]) -> bool:
    """Whether a further header heads something else than streams, rather than streams with a column not known."""
    keys = {source.key for source in sources}
    has_spare_numbers = any(source.is_numbers and not source.key for source in sources)
    has_part_of_duty = any(key in keys for route in duty_routes() for key in route)
    return not keys & {"supply", "target"} or not (has_part_of_duty or has_spare_numbers)


def ragged_lines(block: Block, delimiter: str, options: ReadOptions) -> list[Question]:
    """An unquoted 1,250 between commas, or a blank between spaces, moves every later cell to another column."""
    lines = [
        line for line in block.own_lines if line.number not in options.skip_rows and any(map(looks_numeric, line.cells))
    ]
    width = len(block.headings) or max((len(line.cells) for line in lines), default=0)
    if delimiter == "comma":
        padded = all(len(line.cells) > width for line in lines)
        odd = [line for line in lines if any(line.cells[width:]) or (len(line.cells) > width and not padded)]
        advice = 'Put quotation marks round any number or name with a comma in it, as in "1,250".'
    elif delimiter in ("spaces", "space"):
        odd = [line for line in lines if len(line.cells) != width and not TOTAL_WORD.search(line.text)]
        advice = "Spaces cannot show which cell is which. Separate the cells with tabs or commas."
    else:
        return []
    return [
        Question(f"Row {line.number} {quoted(line.text, 60)} has {len(line.cells)} cells, not {width}. {advice}")
        for line in odd[:1]
    ]


def possible_contributions(block: Block, sources: Sequence[Source]) -> list[Question]:
    """A column called ΔT is the span of each stream, or else it may be a contribution, which moves the targets."""
    used = {source.key: source.index for source in sources}
    if block.table != "streams" or "dt_contribution" in used or not {"supply", "target"} <= used.keys():
        return []

    def is_span(line: Line, index: int) -> bool:
        found = [numeral(cell_text(line.cell(place))) for place in (used["supply"], used["target"], index)]
        values = [one.value("point") for one in found if one]
        return len(values) < 3 or abs(abs(values[0] - values[1]) - abs(values[2])) <= 1

    return [
        Question(
            f"The column {source.title} may hold each stream's ΔT contribution, or its ΔTmin, of which it "
            "contributes half. Say which, or leave it out.",
            " or ".join(f'--column "{source.selector}={answer}"' for answer in ("ΔT contribution", "ΔTmin", IGNORE)),
        )
        for source in sources
        if not source.key and not source.chosen and source.is_numbers
        if bare_name(source.heading) in ("dt", "approach") or names_approach(source.heading)
        if not all(is_span(line, source.index) for line in block.own_lines)
    ]


def rival_duties(sources: Sequence[Source]) -> list[Question]:
    """Where the duties rest on a guess, an unused column that is called a duty must not say otherwise."""
    guessed = [source for source in sources if source.note and source.key == "heat_capacity_flow"]
    if not guessed or any(source.key == "duty" for source in sources):
        return []
    questions = []
    for source in sources:
        trial = source.meaning(meaning("streams", "duty", source.stated_unit))
        is_called_duty = any("duty" in spellings("streams").get(word, ()) for word in words(source.heading)[:1])
        if not source.key and not source.chosen and is_called_duty and agrees(trial, sources) is False:
            text = f"{source.title} and {guessed[0].title} give different duties. Say which counts."
            answers = (f'--column "{source.selector}={answer}"' for answer in ("Duty", IGNORE))
            questions.append(Question(text, " or ".join(answers)))
    return questions


def column_notes(sources: Sequence[Source]) -> list[str]:
    notes = [source.note for source in sources if source.note]
    bare = [source for source in sources if source.assumed and not all(map(_has_own_unit, source.cells))]
    if bare:
        notes.append(f"No unit is given, so {listed([f'{one.title} was read in {one.unit_text}' for one in bare])}.")
    filled = [source for source in sources if source.sample or (source.heading and source.cells)]
    if unused := [source.title for source in filled if not source.key and not source.chosen]:
        notes.append(f"Columns not used: {listed(unused)}.")
    return notes


def process_notes(sources: Sequence[Source]) -> list[str]:
    """Where no two rows share a process and none has a name in words, the column may hold the names."""
    if any(source.key == "name" and not source.is_numbers for source in sources):
        return []
    return [
        f"{source.title} puts each stream in a process of its own. If it holds their names, call it Name."
        for source in sources
        if source.key == "process" and not source.chosen and len(set(source.cells)) == len(source.cells) > 2
    ]


def _has_own_unit(cell: str | float) -> bool:
    return isinstance(cell, str) and bool((found := numeral(cell)) and found.unit)


def stray_notes(block: Block) -> list[str]:
    """Titles go unmentioned, but these look like data."""
    rows = [line.number for line in block.above if sum(map(looks_numeric, line.cells)) > 2]
    return [f"Left out, because they stand above the header: rows {listed(rows)}."] if rows else []


def schedule_notes(rows: Sequence[TypedRow]) -> list[str]:
    hours = [hour for row in rows for key in ("start", "end") if isinstance(hour := row.get(key), float)]
    if hours and max(hours) <= 1:
        return ["Every start and end lies before 01:00. If they are fractions of a day, format them as times."]
    if hours and DAY < max(hours) <= 2400 and all(hour % 100 < 60 and hour % 5 == 0 for hour in hours):
        last = f"{max(hours):04.0f}"
        return [f"Start and End were read as hours of the year. If {last} is a time, write {last[:2]}:{last[2:]}."]
    hundredths = {round(100 * hour) % 100 for hour in hours}
    if hundredths & {15, 30, 45} and hundredths <= {0, 15, 30, 45}:
        return ["Start and End were read as decimal hours, so 6.30 is 6:18. For half past, write 6:30."]
    return []
