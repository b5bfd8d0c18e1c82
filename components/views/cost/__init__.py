"""The Cost tab, and the panes of its inputs."""

from components.views.cost import bills, prices, supertargeting, utilities

VIEWS = (bills.VIEW, supertargeting.VIEW, utilities.VIEW)
PANES = (utilities.PANE, prices.PANE)
