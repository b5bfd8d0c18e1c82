"""What the targets would cost to reach, and the best ΔTmin, in words and tables."""

import math
from collections.abc import Sequence

from engine.findings.assumptions import film_warnings, item_warnings, price_warnings, terms_note, year_note
from engine.findings.bills import NONE_LISTED, UNMET, against_today, beyond_exchangers, most_to_save
from engine.findings.summary import Amount, Cell, Fact, Heading, Summary, Table
from engine.findings.verdicts import TOUCHING, appraisal_facts, no_verdict, payback_text, to_mend, today_fact
from engine.model.problems import InputError
from engine.model.study import Study
from engine.pinch.balanced_curves import IDEAL_MARGIN
from engine.pinch.segments import segments
from engine.projects.project import Project
from engine.projects.recovery import Arrangement, RecoveryCosts, Supertargets
from engine.projects.today import bill_today, has_installed, known_bill_today, reaching_the_targets, usage_today
from engine.units import (
    AREA,
    COUNT,
    DIFFERENCE,
    HEAT,
    MONEY,
    YEARLY_CO2,
    YEARLY_HEAT,
    YEARLY_MONEY,
    YEARS,
    Quantity,
    Units,
)
from engine.year.periods import year_of

TIGHT = 3.0  # K
FLAT = 1e-3  # of the total cost


def starts_from_nothing(study: Study) -> bool:
    """Whether no recovery is a plant that the user really has, or could build."""
    return study.settings.economics.new_plant or not has_installed(study)


def basis_note(study: Study, units: Units) -> str:
    notes = [year_note(study, units), terms_note(study, units)]
    if study.settings.economics.new_plant:
        notes.append(
            "A new build buys every exchanger, boiler and chiller, and is judged against one with no recovery."
        )
    else:
        notes.append("The investment is in recovery exchangers alone: heaters and coolers are there already.")
    if not starts_from_nothing(study):
        notes.append("It takes no credit for the installed exchangers. Network has the retrofits that build on them.")
    if not year_of(study).is_steady:
        notes.append("Exchangers are sized for all streams running, and no heat is stored.")
    if not study.utilities:
        notes.append(f"For areas, ideal utilities lie {units.text(IDEAL_MARGIN, DIFFERENCE)} beyond the last stream.")
    if segments(study, year_of(study).reference).utility_only.any():
        notes.append("Utility only streams are in the energy but not in the exchangers.")
    return " ".join(notes)


def _row(label: str, quantity: Quantity, values: Sequence[float | None]) -> list[Cell]:
    return [label, *(None if value is None else Amount(value, quantity) for value in values)]


def arrangement_table(title: str, each: Sequence[Arrangement], note: str) -> Table:
    """A column for each. The first has no recovery."""
    rows = [
        _row("Heating", HEAT, [one.heating for one in each]),
        _row("Cooling", HEAT, [one.cooling for one in each]),
        _row("Heating a year", YEARLY_HEAT, [one.bill.heating for one in each]),
        _row("Area, with heaters and coolers", AREA, [one.surface.area for one in each]),
        _row("Exchangers, heaters and coolers", COUNT, [one.surface.units for one in each]),
        _row("Investment", MONEY, [one.investment for one in each]),
        _row("Running cost", YEARLY_MONEY, [one.bill.running_cost for one in each]),
        _row("Capital cost", YEARLY_MONEY, [one.capital_cost for one in each]),
        _row("Total cost", YEARLY_MONEY, [one.total_cost for one in each]),
    ]
    total = len(rows) - 1
    rows += [_row("CO2", YEARLY_CO2, [one.bill.co2 for one in each]), *_saving_rows(each)]
    return Table(title, [Heading(""), *(Heading(one.name) for one in each)], rows, note, marked=[total])


def _saving_rows(each: Sequence[Arrangement]) -> list[list[Cell]]:
    """A plant that recovers heat already cannot save it again, so it is told only what is left."""
    base, *others = each
    study = base.study
    if not starts_from_nothing(study):
        if known_bill_today(study) is None:
            return []
        savings = [Project(one.name, study, usage_today(study), one.usage).appraisal.saving for one in others]
        return [_row("Saving against today", YEARLY_MONEY, [None, *savings])]
    projects, rows = [one.against(base) for one in others], []
    for at, gains in (
        ("", [project.appraisal for project in projects]),
        (" at second prices", [project.at_second_prices() for project in projects]),
    ):
        rows += [
            _row(f"Saving{at}", YEARLY_MONEY, [None, *(gain.saving for gain in gains)]),
            _row(f"Payback{at}", YEARS, [None, *(gain.payback for gain in gains)]),
            _row(f"NPV{at}", MONEY, [None, *(gain.npv for gain in gains)]),
        ]
    return rows


def arrangement_warnings(each: Sequence[Arrangement], units: Units) -> list[str]:
    study, items = each[0].study, [item for one in each for item in one.items]
    found = [UNMET] if any(one.unmet for one in each) else []
    found += price_warnings(study, [one.bill for one in each], units)
    return list(dict.fromkeys([*found, *film_warnings(study, units), *item_warnings(study, items, units)]))


def _optimum(study: Study, result: RecoveryCosts, sweep: Supertargets, units: Units) -> str:
    if sweep.best is None:
        return "ΔTmin does not change the cost." if sweep.can_be_judged else ""
    dt_min, best = sweep.dt_mins[sweep.best], sweep.points[sweep.best]
    if math.isclose(study.dt_min, dt_min):
        return "This ΔTmin has the least total cost."
    edge = {0: ", the smallest tried", len(sweep.points) - 1: ", the largest tried"}.get(sweep.best, "")
    least = f"Total cost is least at a ΔTmin of {units.text(dt_min, DIFFERENCE)}{edge}"
    if any(item.source == "quote" for item in result.at_targets.items):
        return f"{least}, by the catalogue's prices."
    extra = result.at_targets.total_cost - best.total_cost
    if extra <= FLAT * abs(best.total_cost) and not result.at_targets.unmet:
        return "No other ΔTmin that was tried saves over 0.1 % of the total cost."
    if not 0 < extra < math.inf:
        return f"{least}."
    return f"{least}: {units.text(extra, YEARLY_MONEY)} less than at {units.text(study.dt_min, DIFFERENCE)}."


def _from_nothing(study: Study, result: RecoveryCosts, units: Units) -> str:
    gain = result.project.appraisal
    saving = units.text(abs(gain.saving), YEARLY_MONEY)
    if math.isinf(result.at_targets.investment):
        return TOUCHING
    if gain.lacking:
        return no_verdict(study, gain, units)
    if gain.saving < 0:
        return f"At these prices recovery raises the running cost by {saving}, so it never pays back."
    if not gain.saving:
        return f"Recovery saves no money here, so it never pays back.{beyond_exchangers(study)}"
    if study.settings.economics.new_plant:
        with_it, without = (units.text(each.investment, MONEY) for each in (result.at_targets, result.no_recovery))
        return (
            f"A new build at the targets costs {with_it}, against {without} with no recovery. "
            f"It saves at most {saving}, and {payback_text(gain, units)}."
        )
    return (
        f"Against no recovery, the targets save at most {saving} for {units.text(gain.investment, MONEY)}, "
        f"which {payback_text(gain, units)}.{beyond_exchangers(study)}"
    )


def cost_summary(study: Study, result: RecoveryCosts, sweep: Supertargets, units: Units) -> Summary:
    gain, arrangements = result.project.appraisal, (result.no_recovery, result.at_targets)
    facts, problem = [today_fact(known_bill_today(study))], to_mend(study, gain)
    if starts_from_nothing(study):
        finding = _from_nothing(study, result, units)
        net = "Beyond that of a new build with no recovery." if study.settings.economics.new_plant else ""
        facts += appraisal_facts(gain, "no recovery", net)
    else:
        facts.append(Fact("At the targets", gain.after.running_cost, YEARLY_MONEY))
        try:
            bill_today(study)
        except InputError as error:
            finding, problem = f"Today's bill is not known. {units.reworded(str(error.problems[0]))}", error.problems[0]
        else:
            finding, left = against_today(study, units), reaching_the_targets(study).appraisal
            facts.append(most_to_save(study, left))
            facts.append(Fact("Most CO2 to save", max(left.co2_saving, 0.0), YEARLY_CO2))
        facts.append(Fact("Recovery area", result.recovery_area, AREA, "Between process streams, at the targets."))
    warnings = arrangement_warnings(arrangements, units)
    if not (has_installed(study) or study.settings.economics.new_plant):
        warnings.insert(0, NONE_LISTED)
    if sweep.best is not None and sweep.dt_mins[sweep.best] < TIGHT:
        warnings.append(
            f"A ΔTmin under {units.text(TIGHT, DIFFERENCE)} needs clean fluids and true counter-current flow. "
            "The cost law allows for neither fouling nor pumping."
        )
    if len(study.stream_table.process_names) > 1 and not study.settings.process:
        warnings.insert(
            0, "This treats the plant as one process, in which any two streams can meet. Total Site does not."
        )
    table = arrangement_table("The targets, as a bound", arrangements, basis_note(study, units))
    finding = f"{finding} {_optimum(study, result, sweep, units)}".strip()
    return Summary("Investment", finding, facts, {"bounds": table}, warnings, problem)


def sweep_table(sweep: Supertargets) -> Table:
    headings = [
        Heading("ΔTmin", DIFFERENCE),
        Heading("Heating", HEAT),
        Heading("Area", AREA),
        Heading("Exchangers", COUNT),
        Heading("Running cost", YEARLY_MONEY),
        Heading("Capital cost", YEARLY_MONEY),
        Heading("Total cost", YEARLY_MONEY),
        Heading("Remark"),
    ]
    rows: list[list[Cell]] = []
    for dt_min, point in zip(sweep.dt_mins, sweep.points, strict=True):
        money = point.bill.running_cost, point.capital_cost, point.total_cost
        remark = "demand unmet" if point.unmet else ""
        rows.append([dt_min, point.heating, point.surface.area, point.surface.units, *money, remark])
    return Table("Cost against ΔTmin", headings, rows, marked=[] if sweep.best is None else [sweep.best])
