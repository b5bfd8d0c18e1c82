"""The site in words and tables."""

import math

from engine.findings.assumptions import film_warnings, item_warnings
from engine.findings.summary import Cell, Fact, Heading, Summary, Table
from engine.findings.targets import inner_pinches, pinch_text, schedule_warnings
from engine.findings.utilities import shortfalls, temperatures
from engine.findings.verdicts import TOUCHING
from engine.ledger.catalogue import catalogue
from engine.model.labels import listed
from engine.model.utility import BOILING
from engine.pinch.segments import process_dt_mins, segments
from engine.pinch.targets import targets
from engine.pinch.utility_loads import with_utility_only
from engine.site.loops import HOTTEST_STEAM, LoopDesign, Loops, LoopSection
from engine.site.mains import Mains
from engine.site.targets import Site
from engine.units import (
    AREA,
    COUNT,
    DIFFERENCE,
    FRACTION,
    HEAT,
    MASS_FLOW,
    MONEY,
    TEMPERATURE,
    Units,
)

COUNTS = ("One loop", "Two loops", "Three loops")
_WORTH_A_LOOK = 0.1  # of the heating
_AT_BOILING = 1e-3  # K
_ALL_OF_IT = 1e-6  # keeps a share that is whole from being rounded down


def why_nothing_is_shared(site: Site) -> str:
    if len(site.names) < 2:
        return "There is only one process, so there is no neighbour to share with. Fill in the Process column."
    if not site.profiles.hot.duty:
        return "No process has surplus heat, so there is nothing to share."
    if not site.profiles.cold.duty:
        return "No process needs heat that a neighbour may give, so there is nothing to share."
    if site.mains and not site.mains.levels.mains.any():
        return 'No utility is a main, so nothing is shared. Mark one as "both", or share heat through loops.'
    if site.mains:
        return "No main is raised at a level where another process can use it. Move a main, or try loops."
    return "The surplus heat is too cold for any other process to use through a loop, at this ΔTmin."


def sharing_text(site: Site, units: Units) -> str:
    if not site.recovery:
        return why_nothing_is_shared(site)
    carrier = "the mains" if site.mains else "an intermediate loop"
    return f"Through {carrier}, the {len(site.names)} processes can share {units.text(site.recovery, HEAT)}."


def _pinch(site: Site, units: Units) -> str:
    if not (site.pinch and site.recovery):
        return "none"
    ends = dict.fromkeys(units.number(end, TEMPERATURE) for end in site.pinch)
    return f"{' to '.join(ends)} {units.label(TEMPERATURE)}"


def site_summary(site: Site, units: Units) -> Summary:
    study = site.study
    finding = sharing_text(site, units)
    if site.recovery:
        share = units.text(round(site.recovery / site.separate_heating, 2), FRACTION)
        before, after = (units.text(heat, HEAT) for heat in (site.separate_heating, site.hot_utility))
        finding += f" That cuts their heating by {share}, from {before} to {after}."
    pockets = sum(process.cascade.in_pockets for process in site.processes)
    as_one = targets(study).hot_utility
    if min(pockets, site.hot_utility - as_one) > _WORTH_A_LOOK * site.separate_heating:
        finding += " That is after each has used all its own heat. The Plan may do better, by sharing some of that too."
    facts = [
        Fact("Site heating", site.hot_utility, HEAT, "What the site must still buy."),
        Fact("Site cooling", site.cold_utility, HEAT, "What the site must still reject."),
        Fact("Site recovery", site.recovery, HEAT, "Heat that passes between processes, after each recovers its own."),
        Fact("Site pinch", _pinch(site, units), help="The carrier temperature that limits sharing."),
        Fact(
            "Heating as one process",
            as_one,
            HEAT,
            "The heating if any two streams could meet directly, with no carrier: the whole plant's target.",
        ),
    ]
    sink, source = site.profiles.sink.curve, site.profiles.source.curve
    demands = with_utility_only(sink, source.scaled(-1).moved(source.duty), segments(study).without_soft())
    warnings = [*schedule_warnings(study), *shortfalls(site.loads, *demands, study, units)]
    if site.mains and site.recovery and segments(study).utility_only.any():
        warnings.append("Utility only streams use and raise the mains too, so the site recovery may hold their heat.")
    if site.mirror:
        warnings.append("Soft heat is on offer to the other processes. What is left of it is vented, not cooled.")
    if unknown := [f'"{process.name}"' for process in study.processes if process.name not in site.names]:
        warnings.append(f"A ΔTmin is given for {listed(unknown)}, but no stream is in such a process.")
    tables = {"processes": process_table(site, units)}
    if site.mains:
        tables["mains"] = mains_table(site.mains, units)
    return Summary("Total Site", finding, facts, tables, warnings)


def process_table(site: Site, units: Units) -> Table:
    rows: list[list[Cell]] = []
    for name, dt_min, process in zip(site.names, process_dt_mins(site.study).tolist(), site.processes, strict=True):
        pinches = inner_pinches(process) if process.recovery else []
        pinch = pinch_text(process, pinches[0], units) if pinches else "none"
        rows.append([name, dt_min, process.hot_utility, process.cold_utility, process.recovery, pinch])
    recovery = sum(process.recovery for process in site.processes)
    rows.append(["Together", None, site.separate_heating, site.separate_cooling, recovery, ""])
    headings = [
        Heading("Process"),
        Heading("ΔTmin", DIFFERENCE),
        Heading("Heating", HEAT),
        Heading("Cooling", HEAT),
        Heading("Recovery", HEAT),
        Heading("Pinch"),
    ]
    return Table("Each process on its own", headings, rows, marked=[len(rows) - 1])


def mains_table(mains: Mains, units: Units) -> Table:
    table, gross, net = mains.levels, mains.gross, mains.net
    rows: list[list[Cell]] = []
    for index in sorted(range(len(table)), key=lambda index: -table.high[index]):
        heats = (float(each[index]) or None for each in (gross.heating, gross.cooling, net.heating, net.cooling))
        rows.append([table.names[index], temperatures(table, index, units), *heats])
    if gross.unmet_heating or gross.unmet_cooling:
        rows.append(["Unmet", "", *(gross.unmet_heating or None, gross.unmet_cooling or None) * 2])
    rows.append(["Total", "", gross.hot_utility, gross.cold_utility, net.hot_utility, net.cold_utility])
    headings = [
        Heading("Utility"),
        Heading(units.heading("Temperature", TEMPERATURE)),
        Heading("Use", HEAT, "Heat that processes take from it."),
        Heading("Generation", HEAT, "Heat that processes give to it."),
        Heading("Site heating", HEAT, "Use that neither this main nor a hotter one has the surplus for."),
        Heading("Site cooling", HEAT, "Generation that neither this main nor a colder one can use."),
    ]
    return Table("Use and generation at each level", headings, rows, marked=[len(rows) - 1])


def _leg_row(label: str, leg: LoopSection) -> list[Cell]:
    if leg.is_steam:
        carrier = "steam" if leg.hot_end >= BOILING - _AT_BOILING else "vacuum steam"
    else:
        carrier = "water" if leg.hot_end <= BOILING else "pressurised water"
    if not 1 <= leg.cold_end <= leg.hot_end <= HOTTEST_STEAM:
        carrier = "another fluid"
    flow = None if carrier == "another fluid" else leg.flow
    return [label, carrier, leg.cold_end, leg.hot_end, leg.duty, flow, leg.source_area, leg.sink_area, leg.exchangers]


def loop_table(title: str, word: str, loops: Loops, note: str = "") -> Table:
    headings = [
        Heading(word),
        Heading("Carrier"),
        Heading("Cold end", TEMPERATURE),
        Heading("Hot end", TEMPERATURE),
        Heading("Duty", HEAT),
        Heading("Flow", MASS_FLOW),
        Heading("Source area", AREA),
        Heading("Sink area", AREA),
        Heading("Exchangers", COUNT, "One for each stream that gives heat to the loop or takes heat from it."),
    ]
    rows = [_leg_row(str(number), leg) for number, leg in enumerate(loops.legs, 1)]
    areas = sum(leg.source_area for leg in loops.legs), sum(leg.sink_area for leg in loops.legs)
    rows.append(["Total", "", None, None, loops.recovery, None, *areas, loops.exchangers])
    return Table(title, headings, rows, note, [len(rows) - 1])


def ideal_loop_table(design: LoopDesign) -> Table:
    note = "In each slice the loop has the two ends of least area that keep ΔTmin from both sides."
    return loop_table("The ideal loop", "Slice", design.ideal, note)


def loops_summary(design: LoopDesign, units: Units) -> Summary:
    """For a site that has heat to share through loops."""
    ideal, real = design.ideal, design.real
    named = [*zip(COUNTS, real, strict=False), ("Ideal loop", ideal)]

    def share(loops: Loops) -> float:
        return math.floor(1000 * loops.recovery / ideal.recovery + _ALL_OF_IT) / 1000

    reached = [f"{name.lower()} {units.text(share(loops), FRACTION)}" for name, loops in named[1:-1]]
    finding = (
        f"One real loop can carry {units.text(real[0].recovery, HEAT)}, which is "
        f"{units.text(share(real[0]), FRACTION)} of the ideal recovery{''.join(f'; {each}' for each in reached)}."
    )
    headings = [
        Heading("Loops"),
        Heading("Recovery", HEAT),
        Heading("Of the ideal", FRACTION),
        Heading("Area", AREA),
        Heading("Exchangers", COUNT),
        Heading("Investment", MONEY, "In exchangers. Pipes and pumps come on top."),
    ]
    offers = catalogue(design.study).without_quotes()
    items = [offers.exchangers(name, loops.surface.area, loops.exchangers) for name, loops in named]
    rows: list[list[Cell]] = [
        [
            name,
            loops.recovery,
            share(loops),
            loops.surface.area,
            loops.exchangers,
            item.cost,
        ]
        for (name, loops), item in zip(named, items, strict=True)
    ]
    tables = {"counts": Table("How many loops", headings, rows)}
    tables |= {name: loop_table(name, "Loop", loops) for name, loops in named[:-1]}
    warnings = [TOUCHING] if math.isinf(ideal.surface.area) else []
    warnings += [*film_warnings(design.study, units), *item_warnings(design.study, items, units)]
    return Summary("Intermediate loops", finding, (), tables, warnings)
