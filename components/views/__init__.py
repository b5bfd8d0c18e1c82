"""Every view, in the order of the tabs, and every pane of inputs."""

from components.kit.view import Panel, View
from components.views import (
    compare,
    cost,
    heat_pump,
    inputs,
    network,
    pinch,
    plan,
    sensitivity,
    sizing,
    total_site,
    year,
)

VIEWS: tuple[View, ...] = (
    *plan.VIEWS,
    *pinch.VIEWS,
    *sensitivity.VIEWS,
    *year.VIEWS,
    *cost.VIEWS,
    *total_site.VIEWS,
    *heat_pump.VIEWS,
    *network.VIEWS,
    *sizing.VIEWS,
    *compare.VIEWS,
)
# A stored study or link may name one of these. Each is now a fold, of the same key, in another view.
MERGED = {"site-cases": "site", "measures": "overview"}
PANES: tuple[Panel, ...] = (inputs.STREAMS, *cost.PANES[:1], inputs.EXCHANGERS, *cost.PANES[1:])


def view_named(key: str) -> View:
    return next((view for view in VIEWS if view.key == MERGED.get(key, key)), pinch.VIEWS[0])


def pane_named(key: str) -> Panel:
    return next((pane for pane in PANES if pane.key == key), inputs.STREAMS)
