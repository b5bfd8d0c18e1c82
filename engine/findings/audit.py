"""The audit, in words and tables."""

from engine.findings.assumptions import price_warnings
from engine.findings.bills import NONE_LISTED, ON_TARGET, seldom_together
from engine.findings.exchangers import APPROACH, LMTD, NAMES, TEMPERATURES, basics, cause_text, exchanger_names, titled
from engine.findings.summary import Cell, Fact, Heading, Summary, Table
from engine.findings.targets import pinch_text, schedule_warnings
from engine.findings.verdicts import today_fact
from engine.ledger.appraisal import Appraisal
from engine.model.labels import listed
from engine.networks.audit import Audit
from engine.networks.causes import NOISE, Excess, Kind
from engine.networks.in_view import STANDS_IN
from engine.networks.network import Network
from engine.projects.today import has_installed, reaching_the_targets
from engine.units import AREA, DIFFERENCE, HEAT, HEAT_CAPACITY_FLOW, YEARLY_MONEY, Units

_WHOLE_FLOW = 0.95  # of a stream: rounded temperatures may show this little for all of it
CAUSES: dict[Kind, tuple[str, str]] = {
    "across": ("Across the pinch", "Heat passed from above the pinch to below it."),
    "heating below": ("Heating below the pinch", "Utility heat where the plant has heat to spare."),
    "cooling above": ("Cooling above the pinch", "Heat thrown away where the plant is short of it."),
}


def _shown_excess(excess: Excess) -> float:
    """Rounded data leave a trace of excess that has no cause."""
    return excess.heat if excess.culprits else 0.0


def audit_summary(result: Audit, units: Units) -> Summary:
    """Quick enough to follow a slider. The tables of hints and exchangers are apart, because they are not."""
    excess, network, closest = result.excess, result.network, result.closest
    study = network.plant.study
    gain = reaching_the_targets(study).appraisal
    facts = [
        Fact("Heating today", network.heating, HEAT, f"The target is {units.text(excess.targets.hot_utility, HEAT)}."),
        Fact("Cooling today", network.cooling, HEAT, f"The target is {units.text(excess.targets.cold_utility, HEAT)}."),
        Fact("Over target", _shown_excess(excess), HEAT, "Paid for twice: as heating, and again as cooling."),
        today_fact(gain.before),
        Fact("Cost of the excess", gain.saving, YEARLY_MONEY, "Today's bill less the bill at the targets."),
        Fact(
            "Real ΔTmin",
            closest.approach if closest else None,
            DIFFERENCE,
            f"The smallest approach between two streams{f', in {closest.name}' if closest else ''}.",
        ),
    ]
    tables = {"causes": causes_table(excess, units)} if excess.culprits else {}
    notes = [
        *([] if has_installed(study) else [NONE_LISTED]),
        *seldom_together(study, units),
        *_audit_notes(result),
        *price_warnings(study, [gain.before, gain.after], units),
    ]
    return Summary(titled("Audit", network), _audit_finding(excess, gain, units), facts, tables, notes)


def _audit_finding(excess: Excess, gain: Appraisal, units: Units) -> str:
    today, target = units.text(excess.network.heating, HEAT), units.text(excess.targets.hot_utility, HEAT)
    if not excess.network.exchangers:
        return "No stream runs here, so there is nothing to audit."
    if excess.network.plant.study.left_out:
        return "The plant cannot be judged while some of its rows or settings are left out. Mend the red cells."
    costs = f" Its bill is {units.text(gain.saving, YEARLY_MONEY)} above that at the targets."
    if gain.lacking or gain.saving <= ON_TARGET * abs(gain.before.running_cost):
        costs = ""
    if not excess.culprits:
        on_target = f"the plant uses {today} of heating, and that is its target at this ΔTmin."
        return f"No heat is wasted here: {on_target}{costs}" if costs else f"Nothing is wrong: {on_target}"
    worst = excess.culprits[0]
    blame = f" The largest waste is in {worst.name}, which {cause_text(worst, units)}." if worst.heat > 0 else ""
    if excess.heat > 0:
        over = f"{units.text(excess.heat, HEAT)} over its target of {target}"
        return f"The plant uses {today} of heating, {over}.{costs}{blame}"
    under = f"{units.text(-excess.heat, HEAT)} under its target of {target}"
    return f"The plant uses {today} of heating, {under}: it recovers heat that this target rules out.{blame}"


def causes_table(excess: Excess, units: Units) -> Table:
    rows: list[list[Cell]] = []
    totals = []
    for kind, (label, _) in CAUSES.items():
        culprits = [cause for cause in excess.culprits if cause.kind == kind]
        totals.append(len(rows))
        rows.append([label, "", sum(cause.heat for cause in culprits)])
        rows += [["", cause.name, cause.heat] for cause in culprits]
    unexplained = _shown_excess(excess) - sum(cause.heat for cause in excess.culprits)
    if abs(unexplained) > NOISE / 2 * abs(excess.heat):
        rows.append(["Rounding in the data", "", unexplained])
    rows.append(["Over target", "", _shown_excess(excess)])
    several = "the hottest pinch" if len(excess.targets.pinches) > 1 else "the pinch"
    note = (
        f"Divided at {several}, {pinch_text(excess.targets, excess.divide.level, units)}. "
        "An exchanger that straddles it counts only for its net part."
    )
    if len(excess.network.plant.utilities) > 2:
        note += " The bill at the targets also draws on the mildest utilities that can serve."
    headings = [Heading("Cause"), Heading("Exchanger"), Heading("Excess", HEAT)]
    return Table("Where the excess comes from", headings, rows, note, [*totals, len(rows) - 1])


def installed_table(network: Network) -> Table:
    inside = any(exchanger.slices and exchanger.slices.is_closest_inside for exchanger in network.exchangers)
    ends = [
        Heading("Hot end", DIFFERENCE, "The approach there: hot in minus cold out."),
        Heading("Cold end", DIFFERENCE, "The approach there: hot out minus cold in."),
    ]
    headings = [
        *NAMES,
        *TEMPERATURES,
        *([*ends, APPROACH] if inside else ends),
        LMTD,
        Heading("U·A", HEAT_CAPACITY_FLOW, "Duty over LMTD."),
        Heading("Area", AREA, "What its duty needs. A stream without its own h takes the default."),
    ]
    rows = []
    for each in network.exchangers:
        approaches = [*each.end_approaches, each.approach] if inside else each.end_approaches
        rows.append([*basics(each), *approaches, each.lmtd, each.conductance, each.area])
    notes = []
    if any(each.in_series for each in network.exchangers):
        notes.append("What the listed exchangers leave is on utilities, and is named here after its stream.")
    if any(not each.slices for each in network.exchangers):
        notes.append(
            "A heater or cooler has approaches once it names a utility, or has both of that side's temperatures."
        )
    return Table("Installed exchangers", headings, rows, " ".join(notes))


def _audit_notes(result: Audit) -> list[str]:
    network, matches = result.network, result.network.matches
    notes = [*schedule_warnings(network.plant.study), *map(str, result.notes)]
    if tight := network.closer_than_dt_min:
        notes.append(f"Closer than ΔTmin: {exchanger_names(tight)}. Lower ΔTmin to the real one for a fair target.")
    if negative := [cause.exchanger for cause in result.excess.culprits if cause.heat < 0 and cause.exchanger]:
        notes.append(f"Counted negatively, for recovering heat that the target rules out: {exchanger_names(negative)}.")
    if touching := [each for each in network.exchangers if each.slices and each.conductance is None]:
        notes.append(
            f"An approach of zero would take an infinite area. Check the temperatures of {exchanger_names(touching)}."
        )
    if apart := [each for each in matches if each.is_utility_only]:
        notes.append(f"A stream marked Utility only is in a match all the same: {exchanger_names(apart)}.")
    if stored := [each for each in network.plant.study.exchangers if each.tank]:
        names = listed([each.name or f"row {each.row}" for each in stored])
        notes.append(f"The bill counts the tank of {names}. These kilowatts are for streams that meet directly.")
    if carriers := list(dict.fromkeys(row.name or row.kind for row in network.plant.study.carriers)):
        notes.append(f"The bill counts {listed(carriers)}. In these duties, utilities do that work.")
    if standing := [each for each in network.exchangers if each.name.endswith(STANDS_IN)]:
        notes.append(
            f"In these duties, but not in the bill, a partner in another process counts as a utility: "
            f"{exchanger_names(standing)}."
        )
    return notes if network.plant.period.is_mean else [*notes, *_bypass_notes(network)]


def _bypass_notes(network: Network) -> list[str]:
    notes = []
    for label, path in network.plant.streams.items():
        for step in network.steps(label):
            flow = sum({exchanger.side(path.hot).branch: exchanger.side(path.hot).share for exchanger in step}.values())
            if step[0].side(path.hot).split and flow < _WHOLE_FLOW:
                notes.append(
                    f'By duty and temperatures, only {100 * flow:.0f} % of "{label}" passes {exchanger_names(step)}. '
                    "The rest is taken as a bypass: if there is none, check that row."
                )
    return notes
