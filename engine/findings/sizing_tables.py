"""The tables of a sized exchanger."""

from engine.equipment.plates.geometry import THICKNESS
from engine.equipment.plates.search import PlateDesign
from engine.equipment.shells import kern
from engine.equipment.shells.geometry import TRIANGULAR
from engine.equipment.shells.search import ShellDesign
from engine.equipment.sides import GAS_DROP, SATURATION_DROP, FluidFlow
from engine.findings.summary import Amount, Cell, Heading, Table
from engine.model.sizing import DIAMETER, FOULING, PRESSURE_DROP, VELOCITY, SizingSettings
from engine.model.stream import side_word
from engine.networks.sizing.flows import PROPERTIES
from engine.networks.sizing.sizing import SizedExchanger, Sizing
from engine.projects.fouling import FoulingCost
from engine.units import (
    AREA,
    COUNT,
    DIFFERENCE,
    FILM_COEFFICIENT,
    HEAT,
    LENGTH,
    MASS_FLOW,
    NUMBER,
    PRESSURE,
    TEMPERATURE,
    YEARLY_MONEY,
    Quantity,
    Units,
)


def design_tables(result: Sizing, settings: SizingSettings, units: Units) -> dict[str, Table]:
    if not result.sized:
        return {"sides": _sides_without_design(result, settings)}
    design = result.sized.design
    return {
        "geometry": _pack(design) if isinstance(design, PlateDesign) else _bundle(design),
        "limits": _limits(design, units),
        "sides": _sides(result, result.sized),
        "transfer": _transfer(result, design),
    }


def _sides_without_design(result: Sizing, settings: SizingSettings) -> Table:
    rows: list[list[Cell]] = []
    for hot in (True, False):
        end, side = result.match.end(hot), f"{side_word(hot).capitalize()} side"
        rows.append([side, end.name or "typed", end.path.inlet, end.path.outlet, settings.side(hot).fouling])
    ends = [Heading("In", TEMPERATURE), Heading("Out", TEMPERATURE)]
    headings = [Heading("Side"), Heading("Stream"), *ends, Heading("Fouling", FOULING)]
    return Table("The two sides", headings, rows, "The fouling is to design for. It is not added to the assumed U.")


def _listing(title: str, lines: list[tuple[str, Cell]]) -> Table:
    return Table(title, [Heading("Item"), Heading("Value")], [list(line) for line in lines])


def _amount(value: object, quantity: Quantity = NUMBER) -> Amount:
    return Amount(float(value), quantity)  # type: ignore[arg-type]


def _bundle(design: ShellDesign) -> Table:
    bundle = design.bundle
    assert design.crossings is not None
    return _listing(
        "Geometry",
        [
            ("Shells in series", _amount(design.shells, COUNT)),
            ("Shell inside diameter", _amount(bundle.shell, DIAMETER)),
            ("Tubes in each shell", _amount(bundle.tubes, COUNT)),
            ("Tube passes", _amount(bundle.passes, COUNT)),
            ("Tube length", _amount(design.length, LENGTH)),
            ("Tube outside diameter", _amount(bundle.outer, DIAMETER)),
            (f"Tube inside diameter, {bundle.gauge:.0f} BWG", _amount(bundle.inner, DIAMETER)),
            (f"Pitch, {'triangular' if bundle.angle == TRIANGULAR else 'square'}", _amount(bundle.pitch, DIAMETER)),
            ("Baffles in each shell", _amount(design.crossings - 1, COUNT)),
            ("Baffle spacing", _amount(design.length / design.crossings, DIAMETER)),
        ],
    )


def _pack(design: PlateDesign) -> Table:
    pack = design.pack
    passes = {hot: f"{pack.passes(hot):.0f} × {pack.channels / pack.passes(hot):.0f}" for hot in (True, False)}
    return _listing(
        "Geometry",
        [
            ("Plates, with the two at the ends", _amount(pack.plates, COUNT)),
            ("Hot side: passes × channels", passes[True]),
            ("Cold side: passes × channels", passes[False]),
            ("Plate width, between gaskets", _amount(pack.width, DIAMETER)),
            ("Plate length, between ports", _amount(pack.length, DIAMETER)),
            ("Port diameter", _amount(pack.port, DIAMETER)),
            ("Chevron angle, from the flow", f"{pack.angle:.0f}°"),
            ("Channel gap", _amount(pack.gap, DIAMETER)),
            ("Plate thickness", _amount(THICKNESS, DIAMETER)),
            ("Pack length", _amount(pack.plates * (pack.gap + THICKNESS), DIAMETER)),
        ],
    )


def _limits(design: ShellDesign | PlateDesign, units: Units) -> Table:
    rows: list[list[Cell]] = [
        [
            limit.name,
            _amount(limit.value, limit.quantity),
            f"{'≥' if limit.is_least else '≤'} {units.text(limit.bound, limit.quantity)}",
            "met" if limit.met else "MISSED",
        ]
        for limit in design.limits
    ]
    flows, notes = [design.side(hot).flow for hot in (True, False)], []
    if not all(flow.is_liquid for flow in flows):
        notes.append(f"A gas or vapour may lose at most {GAS_DROP * 100:g} % of its pressure.")
    if any(flow.change for flow in flows):
        notes.append(
            f"The loss may move its saturation temperature by at most {SATURATION_DROP * 100:g} % of the LMTD."
        )
    return Table(
        "Limits",
        [Heading("Limit"), Heading("This design"), Heading("Allowed"), Heading("Result")],
        rows,
        " ".join(notes),
        marked=[index for index, limit in enumerate(design.limits) if not limit.met],
    )


def _phase(flow: FluidFlow) -> str:
    if flow.change:
        return "boiling" if flow.boils else "condensing"
    return "liquid" if flow.is_liquid else "gas"


def _sides(result: Sizing, sized: SizedExchanger) -> Table:
    design = sized.design
    order = {True: "Hot side", False: "Cold side"}
    if isinstance(design, ShellDesign):
        order = {design.hot_in_tubes: "Tubes", not design.hot_in_tubes: "Shell"}
    columns = []
    for hot in order:
        side = design.side(hot)
        flow, film = side.flow, side.film
        cells: dict[str, Cell] = {
            "Stream": result.match.end(hot).name or f"{side_word(hot)} side",
            "Phase": _phase(flow),
            "In": _amount(flow.inlet, TEMPERATURE),
            "Out": _amount(flow.outlet, TEMPERATURE),
            "Pressure, absolute": _amount(flow.pressure, PRESSURE) if sized.medium(hot).has_pressure else "not given",
            "Mass flow": _amount(flow.mass_flow, MASS_FLOW),
            **{
                key if key == "cp" else key.capitalize(): _amount(getattr(flow, key), quantity)
                for key, quantity in PROPERTIES.items()
            },
            "Properties from": ", ".join(dict.fromkeys(sized.medium(hot).sources.values())),
            "Fouling": _amount(flow.fouling, FOULING),
            "Velocity": None if flow.boils else _amount(film.velocity, VELOCITY),
            "Reynolds number": None if flow.boils else _amount(film.reynolds),
            "Prandtl number": _amount(flow.prandtl),
            "Film coefficient": _amount(film.h, FILM_COEFFICIENT),
            "Pressure drop": _amount(side.pressure_drop, PRESSURE_DROP),
        }
        columns.append(cells)
    rows = [[name, *(cells[name] for cells in columns)] for name in columns[0]]
    note = ""
    if sized.hot.flow.change or sized.cold.flow.change:
        note = "In a phase change the properties are the liquid's, and the velocity and Reynolds number the vapour's."
    return Table("The two sides", [Heading("Item"), *map(Heading, order.values())], rows, note)


def lmtd_label(result: Sizing) -> str:
    """Where a side bends, the figure does not follow from the four end temperatures."""
    has_zones = any(side.path and len(side.path.start) > 1 for side in (result.match.hot, result.match.cold))
    return "LMTD, weighted by zones" if has_zones else "LMTD"


def _transfer(result: Sizing, design: ShellDesign | PlateDesign) -> Table:
    ratios: list[tuple[str, Cell]] = []
    if isinstance(design, ShellDesign) and not (design.service.tube.change or design.service.shell.change):
        r, s = kern.ratios(design.service.tube, design.service.shell)
        ratios = [("R", _amount(r)), ("S", _amount(s))]
    return _listing(
        "Heat transfer",
        [
            ("Duty", _amount(result.match.duty, HEAT)),
            (
                lmtd_label(result),
                _amount(result.mean_difference, Quantity(DIFFERENCE.metric, DIFFERENCE.us, 2)),
            ),
            *ratios,
            ("F", _amount(design.correction)),
            ("U clean", _amount(design.clean_u, FILM_COEFFICIENT)),
            ("U fouled", _amount(design.u, FILM_COEFFICIENT)),
            ("Area needed", _amount(design.needed_area, AREA)),
            ("Area", _amount(design.area, AREA)),
            ("Assumed U", _amount(result.assumed_u, FILM_COEFFICIENT)),
            ("Area from assumed U", _amount(result.assumed_area, AREA)),
        ],
    )


def _fouling_finding(sized: SizedExchanger, cost: FoulingCost | None, units: Units) -> str:
    hot, cold = sized.fouling
    unit = units.unit(HEAT)
    money = (
        "A heater or cooler buys no more as it fouls: its stream misses its target."
        if cost is None
        else f"Each {unit.label} lost costs {units.text(cost.per_kilowatt / unit.scale, YEARLY_MONEY)} in utilities."
    )
    if min(hot.holds_until, cold.holds_until) < 0:
        return f"It falls short of its duty already. {money}"
    return (
        f"It keeps its duty until fouling reaches {units.text(hot.holds_until, FOULING)} on the hot side, or "
        f"{units.number(cold.holds_until, FOULING)} on the cold side. {money}"
    )


def fouling_table(sized: SizedExchanger, cost: FoulingCost | None, units: Units) -> Table:
    headings = [Heading("Fouling", FOULING)]
    for side in ("Hot", "Cold"):
        headings += [Heading(f"{side} side fouls: duty lost", HEAT), Heading("Cost", YEARLY_MONEY)]
    rows: list[list[Cell]] = []
    for step in range(6):
        resistance = float(sized.fouling[0].resistance[-1]) * step / 5
        losses = [curve.lost_at(resistance) for curve in sized.fouling]
        rows.append([resistance, *(cell for lost in losses for cell in (lost, cost.at(lost) if cost else None))])
    return Table("Duty lost to fouling", headings, rows, _fouling_finding(sized, cost, units))
