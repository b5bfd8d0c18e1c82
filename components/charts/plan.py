"""A plan's waterfall, its abatement-cost curve, and the heat flows of a year."""

from collections.abc import Sequence
from itertools import accumulate

from components.charts import theme
from components.charts.theme import COLD, FAINT, HOT, INK, MUTED, POWER, RECOVERY, Figure, Label, Trace, axis
from engine.projects.plan.flows import HeatFlows
from engine.projects.project import Project
from engine.units import CO2_PRICE, YEARLY_CO2, YEARLY_HEAT, YEARLY_MONEY, Units, number_text, significant

_LETTERS_ACROSS = 90  # that fit side by side over the waterfall on a laptop
_MULTIPLES = ((1e9, "bn"), (1e6, "M"), (1e3, "k"))
_THIN = 2e-3  # of the largest flow: a smaller one is not drawn
_ROOM_FOR_A_NUMBER = 0.025  # of the curve's width


def _bars(
    x: Sequence[float], y: Sequence[float], colours: Sequence[str], words: Sequence[str], **more: object
) -> Trace:
    return {
        "type": "bar",
        "x": list(x),
        "y": list(y),
        "marker": {"color": list(colours), "line": {"color": "white", "width": 1}},
        "hovertext": [theme.plain(each) for each in words],
        "hoverinfo": "text",
        "showlegend": False,
    } | more


def _in_short(money: float) -> str:
    """`−446k`"""
    rounded = significant(money, 3)
    size, letter = next(((size, letter) for size, letter in _MULTIPLES if abs(rounded) >= size), (1.0, ""))
    return number_text(rounded / size) + letter


def _over_the_bars(heights: Sequence[float], units: Units) -> dict[int, str]:
    """Each bar's figure, in short where the whole would touch the next. Failing that, the two bills alone."""
    whole = [units.number(height, YEARLY_MONEY) for height in heights]
    for texts in (whole, [_in_short(height) for height in heights]):
        if len(texts) * max(map(len, texts)) <= _LETTERS_ACROSS:
            return dict(enumerate(texts))
    return {place: _in_short(heights[place]) for place in (0, len(heights) - 1)}


def waterfall(steps: Sequence[Project], units: Units) -> Figure:
    bills = [steps[0].appraisal.before.running_cost, *(each.appraisal.after.running_cost for each in steps)]
    bases, tops = [0.0, *bills[:-1], 0.0], [*bills, bills[-1]]
    heights = [top - base for base, top in zip(bases, tops, strict=True)]
    colours = [MUTED, *(RECOVERY if height <= 0 else HOT for height in heights[1:-1]), INK]
    titles = ["Today", *(each.title for each in steps), "After the plan"]
    words = [f"{title}: {units.text(height, YEARLY_MONEY)}" for title, height in zip(titles, heights, strict=True)]
    places = range(len(titles))
    figures = [
        Label(place, max(bases[place], tops[place]), text, colours[place])
        for place, text in _over_the_bars(heights, units).items()
    ]
    word = "Step " if len(places) <= 9 else ""
    ticks = ["Today", *(f"{word}{number}" for number in places[1:-1]), "After"]
    low, high = min(0.0, *bills), max(0.0, *bills)
    return theme.figure(
        [_bars(places, heights, colours, words, base=bases, width=0.72), theme.labels(figures)],
        {"tickvals": list(places), "ticktext": ticks, "linecolor": FAINT, "range": [-0.6, len(places) - 0.4]},
        axis("Bill", YEARLY_MONEY, units, (low, high + 0.14 * (high - low)), automargin=True),
        margin={"l": 72, "r": 14, "t": 8, "b": 26},
    )


def abatement_curve(steps: Sequence[Project], units: Units) -> Figure | None:
    """Cheapest first, of the steps that save CO2."""
    costs = {
        number: cost for number, each in enumerate(steps, 1) if (cost := each.appraisal.abatement_cost) is not None
    }
    if not costs:
        return None
    numbers = sorted(costs, key=costs.__getitem__)
    widths = [units.convert(steps[number - 1].appraisal.co2_saving, YEARLY_CO2) for number in numbers]
    middles = [end - width / 2 for end, width in zip(accumulate(widths), widths, strict=True)]
    heights = [units.convert(costs[number], CO2_PRICE) for number in numbers]
    words = [f"{steps[number - 1].title}: {units.text(costs[number], CO2_PRICE)}" for number in numbers]
    marks = [
        Label(middle, height, str(number), INK, "top center" if height > 0 else "bottom center")
        for number, middle, height, width in zip(numbers, middles, heights, widths, strict=True)
        if width > _ROOM_FOR_A_NUMBER * sum(widths)
    ]
    low, high = min(0.0, *costs.values()), max(0.0, *costs.values())
    room = 0.12 * (high - low)
    colours = [RECOVERY if height <= 0 else HOT for height in heights]
    return theme.figure(
        [_bars(middles, heights, colours, words, width=widths), theme.labels(marks)],
        axis("CO2 saved, by step", YEARLY_CO2, units),
        axis(f"Net cost in {units.currency}", CO2_PRICE, units, (low - room, high + room), zeroline=True),
        margin={"l": 56, "r": 14, "t": 8, "b": 44},
    )


def sankey(flows: HeatFlows, units: Units) -> Figure | None:
    need, spare, power = ("Heat needed", INK), ("Spare heat", MUTED), ("Electricity", POWER)
    work = flows.pump_power - flows.drive_losses
    links = [
        *(((name, HOT), need, heat, HOT) for name, heat in flows.heating.items()),
        (("Measures", FAINT), need, flows.spared, FAINT),
        (power, need, work, POWER),
        (power, ("Drive losses", FAINT), flows.drive_losses, FAINT),
        (spare, need, flows.pumped - work, POWER),
        (spare, need, flows.recovered, RECOVERY),
        *((spare, (name, COLD), heat, COLD) for name, heat in flows.cooling.items()),
    ]
    largest = max(heat for _, _, heat, _ in links)
    all_links, links = links, [link for link in links if link[2] > _THIN * largest]
    if not links:
        return None
    nodes = list(dict.fromkeys(node for source, target, _, _ in links for node in (source, target)))
    totals = [max(sum(link[2] for link in all_links if link[end] == node) for end in (0, 1)) for node in nodes]
    trace = {
        "type": "sankey",
        "arrangement": "fixed",
        "valueformat": ",.4~r",
        "valuesuffix": f" {units.label(YEARLY_HEAT)}",
        "textfont": {"color": INK, "shadow": "none"},
        "node": {
            "label": [
                f"{theme.plain(name)} {units.number(total, YEARLY_HEAT)}"
                for (name, _), total in zip(nodes, totals, strict=True)
            ],
            "color": [colour for _, colour in nodes],
            "line": {"width": 0},
            "pad": 16,
            "thickness": 10,
        },
        "link": {
            "source": [nodes.index(link[0]) for link in links],
            "target": [nodes.index(link[1]) for link in links],
            "value": [units.convert(link[2], YEARLY_HEAT) for link in links],
            "color": [theme.tint(link[3], 0.22) for link in links],
        },
    }
    key = f"In {units.label(YEARLY_HEAT)}. Green is recovered."
    if flows.pumped:
        key += f" Heat pumps deliver {units.number(flows.pumped, YEARLY_HEAT)}."
    caption = {"text": key, "showarrow": False, "xref": "paper", "yref": "paper", "x": 0, "y": 0, "yshift": -24}
    hidden = {"visible": False}
    return theme.figure([trace], hidden, hidden, margin={"l": 14, "r": 14, "t": 12, "b": 30}, annotations=[caption])
