"""A heat pump on a plant that does not run steadily: each period's curves, the balance and the stores."""

import numpy as np

from components.charts import theme
from components.charts.heat_pump import clipped, window
from components.charts.pinch import Field
from components.charts.theme import COLD, HOT, INK, POWER, Figure, Label, axis, curve_line, line
from components.charts.time_axis import day_of, step_edges, time_axis, week_of
from engine.heat_pumps.placement import PumpPlacement
from engine.heat_pumps.stores import StorageLoop
from engine.model.columns import DAY
from engine.pinch.curve import Curve
from engine.units import STORED_HEAT, TEMPERATURE, Units
from engine.year.periods import Year

MOST_SLICES = len(theme.SERIES)


def slice_curves(placement: PumpPlacement, units: Units) -> Figure:
    """The slices that move the most heat, each with its COP curve."""
    plant, (low, high) = placement.plant, window(placement)
    sizes = [period.period.hours * (period.sink.duty + period.source.duty) for period in plant.periods]
    chosen = sorted(index for index in np.argsort(sizes)[-MOST_SLICES:].tolist() if sizes[index])
    levels, _, shares = placement.cop_curve
    traces, widest = [], 0.0
    for index, colour in zip(chosen, theme.SERIES, strict=False):
        period = plant.periods[index]
        curve, group = clipped(period.targets.with_vented.curve, low, high), {"legendgroup": period.period.label}
        widest = max(widest, float(curve.heat.max(initial=0)), float(placement.wanted[index]))
        traces.append(curve_line(curve, units, period.period.label, colour, width=2, **group))
        if placement.wanted[index]:
            needed = clipped(Curve(levels, placement.wanted[index] * shares), low, high)
            name = f"COP curve, {period.period.label}"
            traces.append(curve_line(needed, units, name, colour, width=1.5, dash="6px,3px", showlegend=False, **group))
    field = Field(1.05 * widest or 1.0, low, high, units)
    ends = (
        (placement.condenser, "Condenser", HOT, "top left"),
        (placement.evaporator, "Evaporator", COLD, "bottom left"),
    )
    traces += [field.rule((0.0, field.width), (level, level), colour, 1) for level, _, colour, _ in ends]
    traces.append(theme.labels([field.label(field.width, *end) for end in ends]))
    return field.figure(traces, "Net heat flow", "Shifted temperature")


def daily_balance(placement: PumpPlacement, units: Units) -> Figure:
    plant, (levels, _, shares) = placement.plant, placement.cop_curve
    low, high = window(placement)[0], max(plant.highest_evaporator, placement.evaporator) + 5
    at = np.concatenate(([low], plant.source.temperature, [high]))
    offered = np.concatenate(([plant.source.duty], plant.source.heat, [0.0]))
    needed = clipped(Curve(levels, plant.mean(placement.wanted) * shares), low, high)

    def side(temperature: np.ndarray, heat: np.ndarray, name: str, colour: str, dash: str) -> theme.Trace:
        return line(
            units.convert(temperature, TEMPERATURE), units.convert(DAY * heat, STORED_HEAT), name, colour, dash=dash
        )

    taken = DAY * placement.evaporator_duty
    text = f"{units.text(taken, STORED_HEAT)} at {units.text(placement.evaporator, TEMPERATURE)}\n "
    point = Label(
        units.convert(placement.evaporator, TEMPERATURE),
        units.convert(taken, STORED_HEAT),
        text,
        INK,
        "top right",
        True,
    )
    traces = [
        side(at, offered, "The plant offers", COLD, "solid"),
        side(needed.temperature, needed.heat, "The evaporator needs", POWER, "6px,3px"),
    ]
    top = 1.1 * DAY * max(plant.source.duty, float(needed.heat.max(initial=0)), 1e-9)
    return theme.figure(
        [*traces, theme.labels([point])],
        axis("Evaporator, shifted", TEMPERATURE, units, (low, high)),
        axis("Heat a day", STORED_HEAT, units, (0, top)),
    )


def supply_and_demand(loop: StorageLoop, year: Year, weekly: bool, hot: bool, units: Units) -> Figure:
    """The store must hold the widest swing between the two."""
    unusual = np.abs(loop.charge[1:] - loop.charge[0]).round(3)  # each day or week starts with the same charge
    steps = (week_of if weekly else day_of)(year, int(np.argmax(unusual)))
    hours, edges = step_edges(year, steps), slice(steps.start, steps.stop + 1)
    machine, process = (
        units.convert(heat[edges] - heat[edges][0], STORED_HEAT) for heat in (loop.machine, loop.process)
    )
    names = ("Supply", "Demand") if hot else ("Demand", "Supply")
    colour, charge = HOT if hot else COLD, units.convert(loop.charge[edges], STORED_HEAT)
    fullest = int(np.argmax(charge))
    side = "top right" if hours[fullest] < (hours[0] + hours[-1]) / 2 else "top left"
    most, held = units.number(float(loop.charge[edges].max()), STORED_HEAT), units.text(loop.capacity, STORED_HEAT)
    if most != units.number(loop.capacity, STORED_HEAT):
        held = f"{most} of {held}"
    traces = [
        line(
            hours,
            charge,
            "In store",
            theme.FAINT,
            1,
            fill="tozeroy",
            fillcolor=theme.tint(colour, 0.1),
            legendrank=1001,
        ),
        line(hours, machine, names[0], POWER, dash="6px,3px"),
        line(hours, process, names[1], colour),
        theme.labels([Label(hours[fullest], charge[fullest], held, INK, side, True)]),
    ]
    top = 1.08 * max(float(loop.process[edges][-1] - loop.process[edges][0]), float(loop.charge[edges].max()))
    return theme.figure(traces, time_axis(year, hours[0], hours[-1]), axis("Heat so far", STORED_HEAT, units, (0, top)))
