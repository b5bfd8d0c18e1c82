"""A sized exchanger in words: on the page, and on the data sheet for a supplier."""

from collections.abc import Iterator
from dataclasses import fields

from engine.equipment.choice import GASKET_PRESSURE, GASKET_TEMPERATURES
from engine.equipment.limits import Limit
from engine.equipment.phase_change import COOPER_RANGE, SLOW_VAPOUR
from engine.equipment.plates.rating import KUMAR_LOWEST, MARTIN_RANGE
from engine.equipment.plates.search import PlateDesign
from engine.equipment.shells import kern
from engine.equipment.shells.search import MOST_SHELLS, ShellDesign
from engine.findings.assumptions import item_warnings
from engine.findings.sizing_tables import design_tables, fouling_table, lmtd_label
from engine.findings.summary import Fact, Summary
from engine.model.labels import listed
from engine.model.sizing import SizingSettings, TypedSide
from engine.model.stream import SAME_LEVEL, side_word
from engine.model.study import Study
from engine.networks.network import Exchanger, Network
from engine.networks.sizing.flows import FROM_STREAM, FROM_TYPING, PROPERTIES, Medium
from engine.networks.sizing.match import choices, order_for
from engine.networks.sizing.sizing import SizedExchanger, Sizing, size_order
from engine.projects.fouling import FoulingCost
from engine.properties.exhausts import gas_of
from engine.units import (
    AREA,
    DIFFERENCE,
    FILM_COEFFICIENT,
    HEAT,
    MASS_FLOW,
    METRIC,
    MONEY,
    NUMBER,
    PRESSURE,
    TEMPERATURE,
    Units,
)
from engine.year.periods import shown_period

FOR_THE_SUPPLIER = (
    "Please quote for the duty, temperatures, flows, fouling and pressure drops below. The geometry is a first thermal "
    "design, not a requirement. Materials, design pressure, design temperature and hygiene are still to be agreed."
)
WITHOUT_A_DESIGN = (
    "Please quote for the duty, temperatures and fouling below, and state each side's pressure drop. The area is only "
    "an estimate. Materials, design pressure, design temperature and hygiene are still to be agreed."
)


def sizing_summary(study: Study, result: Sizing, fouling: FoulingCost | None, units: Units) -> Summary:
    match, sized = result.match, result.sized
    assumed = f"assumed U of {units.text(result.assumed_u, FILM_COEFFICIENT)}"
    facts = [
        *_facts(result),
        Fact("Area from assumed U", result.assumed_area, AREA, f"Duty / (U·LMTD), with an {assumed}."),
        Fact(
            "Investment", result.item.cost, MONEY, "From the cost law in Prices, for each shell or frame, or a quote."
        ),
    ]
    tables, finding = design_tables(result, study.settings.sizing, units), _finding(result, units)
    if sized:
        tables["fouling"] = fouling_table(sized, fouling, units)
        finding += f" {_choice_text(sized, units)}"
    warnings = [*_cautions(study, result, units), *item_warnings(study, [result.item], units)]
    return Summary(f"Sizing: {match.name}" if match.exchanger else "Sizing", finding, facts, tables, warnings)


def sizing_sheet(study: Study, result: Sizing, units: Units) -> list[Summary]:
    """What a supplier needs, and no money. `sheet_html` makes the page."""
    tables = design_tables(result, study.settings.sizing, units)
    kind, request, proposal = "Heat exchanger", WITHOUT_A_DESIGN, "First estimate"
    if result.sized:
        kind = "Plate heat exchanger" if result.sized.is_plate else "Shell-and-tube heat exchanger"
        request, proposal = FOR_THE_SUPPLIER, "First thermal design"
    service = Summary(kind, request, [*_facts(result), *_condensate(study, result)], {"sides": tables.pop("sides")})
    warnings = list(_cautions(study, result, units))
    return [service, Summary(proposal, _finding(result, units), (), tables, warnings)]


def exchanger_sheet(study: Study, network: Network, exchanger: Exchanger, units: Units = METRIC) -> list[Summary]:
    """For any exchanger of any network, as the type that suits it, under the study's limits and fouling.

    What is typed in Sizing for one exchanger's fluids is not lent to another. Where properties are missing, the sheet
    has the duty and the reason. Raises InputError for a cross, and for a heater or cooler with no utility.
    """
    own = [f"{side}_{field.name}" for side in ("hot", "cold") for field in fields(TypedSide) if field.name != "fouling"]
    defaults = {key: SizingSettings.model_fields[key].default for key in (*own, "type", "tube_side", "assumed_u")}
    study = study.with_settings(sizing=defaults)
    return sizing_sheet(study, size_order(study, order_for(study, network, exchanger), units), units)


def _facts(result: Sizing) -> list[Fact]:
    facts = [
        Fact("Duty", result.match.duty, HEAT),
        Fact(lmtd_label(result), result.mean_difference, DIFFERENCE, "In counter-current flow."),
    ]
    if sized := result.sized:
        surface = "Of the corrugated plates." if sized.is_plate else "Of the outside of the tubes, in all shells."
        facts += [
            Fact("U fouled", float(sized.design.u), FILM_COEFFICIENT, "With both films, both foulings and the wall."),
            Fact("Area", result.area, AREA, surface),
        ]
    return facts


def _condensate(study: Study, result: Sizing) -> Iterator[Fact]:
    """Of a wet gas, where one row describes it all through the exchanger."""
    row, path = result.match.hot.row, result.match.hot.path
    if not row or row.polynomial or row.latent_heat or row.is_latent:
        return
    is_within = row.target - SAME_LEVEL <= path.outlet < path.inlet <= row.supply + SAME_LEVEL
    if is_within and (gas := gas_of(row, study.mixtures)) and gas.condenses_at(path.outlet):
        yield Fact("Water that condenses", gas.condensate(path.inlet, path.outlet, result.match.duty), MASS_FLOW)


def _finding(result: Sizing, units: Units) -> str:
    name, area = result.match.name, units.text(result.area, AREA)
    if not result.sized:
        assumed = units.text(result.assumed_u, FILM_COEFFICIENT)
        return f"{name} needs about {area}, at an assumed U of {assumed}. It has no design yet. {result.obstacle}"
    design = result.sized.design
    if isinstance(design, PlateDesign):
        built = f"{area} in {design.pack.plates:.0f} plates"
    else:
        built = f"{area} in one shell" if design.shells == 1 else f"{area} in {design.shells} shells in series"
    missed = " and ".join(_miss(limit, units) for limit in design.limits if not limit.met)
    if design.distance:
        return f"No standard design meets every limit. The nearest has {built}, but {missed}."
    if missed:
        return f"{name} needs {built}, the least within the other limits, though {missed}."
    return f"{name} needs {built}, which meets every limit."


def _choice_text(sized: SizedExchanger, units: Units) -> str:
    """Why it is of this type, or why the other would suit."""
    coldest, hottest = (units.text(limit, TEMPERATURE) for limit in GASKET_TEMPERATURES)
    words = {
        "phase change": f"a side {'boils' if sized.cold.flow.change else 'condenses'}",
        "gas": "a gas loses much pressure between plates",
        "heat": f"gaskets stand only {hottest}",
        "cold": f"gaskets harden below {coldest}",
        "pressure": f"gaskets hold only {units.text(GASKET_PRESSURE, PRESSURE)}",
    }
    if sized.against_plates:
        reasons = listed([words[each] for each in sized.against_plates])
        return f"A shell {'would suit it better' if sized.is_plate else 'suits it'}: {reasons}."
    if sized.chosen_by == "limits":
        return "It is a shell because no plate pack meets every limit."
    if sized.chosen_by == "tube side":
        return "It is a shell because a side is chosen for the tubes. Plates would suit it too."
    return f"Plates {'suit it' if sized.is_plate else 'would suit it too'}: two liquids, within what gaskets stand."


def _miss(limit: Limit, units: Units) -> str:
    name = limit.name if limit.name.startswith("LMTD") else limit.name[0].lower() + limit.name[1:]
    value, bound = units.text(float(limit.value), limit.quantity), units.text(limit.bound, limit.quantity)
    return f"its {name} is {value} ({'at least' if limit.is_least else 'at most'} {bound})"


def _cautions(study: Study, result: Sizing, units: Units) -> Iterator[str]:
    match, sized = result.match, result.sized
    yield from match.warnings
    if match.exchanger and shown_period(study).is_mean:
        yield "This duty is a daily average. Choose a time slice to size the exchanger for its running duty."
    if "inject" in match.name.lower():
        yield "It is sized as an exchanger with a wall. Steam that is injected needs no area."
    if not sized:
        yield from (*match.hot.warnings, *match.cold.warnings)
        if result.uses_default_h:
            yield "A side has no film coefficient, so the default from Prices is used. Give its h, or an assumed U."
        return
    yield from (*sized.hot.warnings, *sized.cold.warnings)
    has_others = sum(unit.is_match for _, unit in choices(study).values()) > bool(
        match.exchanger and match.exchanger.is_match
    )
    borrowed = [
        f'"{end.name}" with {stand_ins}'
        for end, side in ((match.hot, sized.hot), (match.cold, sized.cold))
        if end.name
        and not end.is_steam
        and (stand_ins := _stand_ins(side, end.row.material if end.row else "", has_others))
    ]
    if borrowed:
        yield f"Check that the properties suit this exchanger. It is sized for {', and '.join(borrowed)}."
    design = sized.design
    yield from _plate_cautions(design, units) if isinstance(design, PlateDesign) else _shell_cautions(design)
    if sized.is_plate and {"heat", "cold", "pressure"} & set(sized.against_plates):
        yield "No gasket stands this duty. Ask for a welded or brazed pack."
    for flow in (sized.hot.flow, sized.cold.flow):
        if not (change := flow.change):
            continue
        if flow.boils and not COOPER_RANGE[0] <= flow.pressure / change.critical_pressure <= COOPER_RANGE[1]:
            yield "The boiling side lies outside 0.1 to 90 % of its critical pressure, where Cooper's equation holds."
        if change.liquid_zone or change.vapour_zone:
            yield (
                "A side changes temperature as well as phase. Its liquid and vapour zones are rated as if baffled "
                "apart, so ask the supplier whether they need an exchanger of their own."
            )


def _shell_cautions(design: ShellDesign) -> Iterator[str]:
    if design.area < design.needed_area:
        yield f"Even {MOST_SHELLS} of the largest shells in series are too small. Split the duty over several trains."
    if not design.service.tube.change and design.tube.reynolds < kern.TURBULENT:
        yield "The flow in the tubes is not fully turbulent, so its film coefficient is less sure."
    if not design.service.shell.change and not kern.SHELL_RANGE[0] <= design.shell.reynolds <= kern.SHELL_RANGE[1]:
        yield "The shell's Reynolds number lies outside 2,000 to 1,000,000, where Kern's correlation was fitted."
    if design.service.tube.change and design.tube.reynolds > SLOW_VAPOUR:
        yield "The vapour in the tubes is faster than the equation for its film assumes, which errs on the safe side."
    if design.service.shell.boils:
        yield "The shell's diameter is that of the flooded bundle. The vapour needs room above it."


def _plate_cautions(design: PlateDesign, units: Units) -> Iterator[str]:
    if design.area < design.needed_area:
        yield "Even the largest frame is too small. Split the duty over several."
    for hot, film in design.films.items():
        side, reynolds = f"The {side_word(hot)} side", float(film.reynolds)
        if design.service.flow(hot).change:
            yield f"{side} changes phase. Its film is rated as on a smooth wall, and its pressure drop is rough."
        elif not design.is_in_range(hot):
            used = "The correlation is extrapolated."
            if KUMAR_LOWEST <= reynolds < MARTIN_RANGE[0]:
                used = "The more cautious of it and Kumar's is used."
            yield (
                f"{side}'s Reynolds number of {units.number(reynolds, NUMBER)} lies outside 200 to 10,000, where "
                f"Martin's correlation was fitted. {used}"
            )


def _stand_ins(side: Medium, own_material: str, has_others: bool) -> str:
    """These settings stay when another exchanger is picked, so they may have been meant for that one."""
    parts = []
    for source in dict.fromkeys(side.sources.values()):
        if source == FROM_TYPING and has_others:
            parts.append(f"the typed {', '.join(key for key in PROPERTIES if side.sources[key] == source)}")
        elif source not in (FROM_TYPING, FROM_STREAM, own_material):
            parts.append(f"the properties of {source}")
    return " and ".join(parts)
