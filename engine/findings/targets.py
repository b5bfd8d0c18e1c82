"""The targets in words and tables."""

import numpy as np

from engine.findings.summary import Cell, Fact, Heading, Summary, Table
from engine.model.study import Study
from engine.pinch.segments import follows_dt_min
from engine.pinch.targets import Targets, threshold_dt_min
from engine.units import DIFFERENCE, FRACTION, HEAT, HEAT_CAPACITY_FLOW, TEMPERATURE, Units
from engine.year.periods import shown_period


def inner_pinches(result: Targets) -> list[float]:
    """The pinches that divide the plant, hottest first. The end of a threshold problem's cascade does not."""
    ends = result.grand_composite.temperature[[0, -1]] if len(result.grand_composite) else ()
    needs_both = result.cascade.hot_utility > 0 and result.cascade.cold_utility > 0
    return [pinch for pinch in result.pinches if needs_both or pinch not in ends]


def pinch_text(result: Targets, shifted: float, units: Units) -> str:
    """As real hot and cold temperatures where contributions are uniform, and as shifted otherwise."""
    share = result.uniform_contribution
    if share is None:
        return f"{units.text(shifted, TEMPERATURE)} shifted"
    return f"{units.number(shifted + share, TEMPERATURE)} / {units.text(shifted - share, TEMPERATURE)}"


def headline(result: Targets, units: Units) -> list[Fact]:
    pinches = inner_pinches(result) if result.recovery else []
    return [
        Fact(
            "Least heating",
            result.hot_utility,
            HEAT,
            "A target: the least heat that utilities must supply, if any hot stream may heat any cold one.",
        ),
        Fact("Least cooling", result.cold_utility, HEAT, "A target: the least heat that utilities must remove."),
        Fact(
            "Most recovery", result.recovery, HEAT, "A target: the most heat that hot streams can pass to cold streams."
        ),
        Fact(
            "Pinch" if len(pinches) < 2 else f"Pinch (1 of {len(pinches)})",
            pinch_text(result, pinches[0], units) if pinches else "none",
            help="The temperature that limits recovery, on the hot side and the cold side.",
        ),
    ]


def finding(study: Study, result: Targets, units: Units) -> str:
    heating, cooling = units.text(result.hot_utility, HEAT), units.text(result.cold_utility, HEAT)
    if not len(result.whole):
        return "No stream runs here, so nothing needs heating or cooling."
    if not result.cooling_load:
        return f"There are only cold streams, so nothing can be recovered: all {heating} must come from heating."
    if not result.heating_load:
        return f"There are only hot streams, so nothing can be recovered: all {cooling} must go to cooling."
    if not result.recovery:
        return f"No heat can be recovered at this ΔTmin: the plant needs {heating} of heating and {cooling} of cooling."
    share = units.text(round(result.recovery / (result.heating_load - result.unheated), 2), FRACTION)
    recovery = f"Recovery can cover {share} of the heating load"
    if not result.threshold:
        return f"{recovery}. That leaves {heating} to supply above the pinch and {cooling} to remove below it."
    if result.hot_utility:
        need = f"needs {heating} of heating and no cooling"
    else:
        need = f"needs {cooling} of cooling and no heating" if result.cold_utility else "needs no heating or cooling"
    limit = threshold_dt_min(study)
    until = "" if limit is None else f" until ΔTmin passes {units.text(limit, DIFFERENCE)}"
    return f"{recovery}. This is a threshold problem: the plant {need}{until}."


def notes(result: Targets, units: Units) -> list[str]:
    found = []
    pinches = inner_pinches(result)
    if len(pinches) > 1 and result.recovery:
        listed = ", ".join(pinch_text(result, pinch, units) for pinch in pinches[:4])
        found.append(f"There are {len(pinches)} pinches: {listed}{', …' if len(pinches) > 4 else '.'}")
    if result.segments.utility_only.any():
        found.append(
            f"Utility only streams are in the targets but not in the curves. They cost "
            f"{units.text(result.utility_only_penalty, HEAT)} more heating, and as much cooling, than the free target."
        )
    if result.vented:
        found.append(
            f"Soft streams vent {units.text(result.vented, HEAT)} that nothing can use. It is not in the cooling."
        )
    if result.unheated:
        found.append(f"Soft streams go without {units.text(result.unheated, HEAT)}. It is not in the heating.")
    return found


def governed_rows(study: Study, result: Targets) -> tuple[int, int]:
    """How many rows ΔTmin moves, and how many there are."""
    rows = result.whole.row
    return int(np.count_nonzero(np.bincount(rows[follows_dt_min(study)]))), int(np.count_nonzero(np.bincount(rows)))


def scope_text(study: Study) -> str:
    """`Process A, 08:00–10:00`; empty where the study has only one process and no schedule."""
    process = study.settings.process or ("whole plant" if len(study.stream_table.process_names) > 1 else "")
    return ", ".join(filter(None, (process, shown_period(study).label)))


def schedule_warnings(study: Study) -> list[str]:
    timing = study.stream_table.timing
    if timing == "steady" or study.settings.period:
        return []
    if timing in ("cases", "logged"):
        return ["This plant changes over the year, but these figures treat all streams as running, at their means."]
    return ["This plant runs to a schedule, but these figures treat all streams as running at once."]


def problem_table(result: Targets) -> Table:
    curve = result.grand_composite
    temperature, flow = curve.temperature[::-1].tolist(), curve.heat[::-1].tolist()
    rows: list[list[Cell]] = [[temperature[0], None, None, 0.0, flow[0]]] if flow else []
    for upper, lower, above, below in zip(temperature, temperature[1:], flow, flow[1:], strict=False):
        net_cp: Cell = (below - above) / (upper - lower) if upper > lower else "phase change"
        rows.append([lower, net_cp, below - above, below - flow[0], below])
    headings = [
        Heading("Shifted temperature", TEMPERATURE, "Hot streams are shifted down and cold streams up."),
        Heading("Net CP", HEAT_CAPACITY_FLOW, "Hot minus cold, in the interval above this level."),
        Heading("Surplus", HEAT, "Of the interval above this level."),
        Heading("Cascade from zero", HEAT),
        Heading("Cascade with heating", HEAT, "The heat that flows down past this level. It is zero at a pinch."),
    ]
    return Table("Problem table", headings, rows, marked=[index for index, heat in enumerate(flow) if heat == 0])


def targets_summary(study: Study, result: Targets, units: Units) -> Summary:
    facts = [
        *headline(result, units),
        Fact("Heating load", result.heating_load, HEAT, "All cold streams together."),
        Fact("Cooling load", result.cooling_load, HEAT, "All hot streams together."),
        Fact("ΔTmin", study.dt_min, DIFFERENCE),
    ]
    scope = scope_text(study)
    warnings = [*schedule_warnings(study), *notes(result, units)]
    return Summary(f"Targets: {scope}" if scope else "Targets", finding(study, result, units), facts, warnings=warnings)


def contribution_warnings(study: Study, result: Targets) -> list[str]:
    """The page says this beside its slider."""
    governed, rows = governed_rows(study, result)
    return (
        [f"ΔTmin governs {governed} of {rows} rows: the others have their own contribution."] if governed < rows else []
    )


def curve_points(result: Targets) -> Summary:
    """For drawing the curves elsewhere."""
    names = ("Hot composite", "Cold composite", "Shifted hot composite", "Shifted cold composite")
    curves = {
        **dict(zip(names, (*result.composites(), *result.composites(shifted=True)), strict=True)),
        "Grand composite": result.grand_composite,
        "Grand composite without pockets": result.cascade.without_pockets(),
    }
    rows: list[list[Cell]] = [
        [name, heat, temperature]
        for name, curve in curves.items()
        for heat, temperature in zip(curve.heat.tolist(), curve.temperature.tolist(), strict=True)
    ]
    points = Table("Points", [Heading("Curve"), Heading("Heat", HEAT), Heading("Temperature", TEMPERATURE)], rows)
    return Summary(
        "Curves",
        "The problem table, and each curve from its cold end.",
        (),
        {"problem": problem_table(result), "points": points},
    )
