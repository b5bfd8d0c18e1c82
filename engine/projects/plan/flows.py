"""Where a year's heat comes from and goes to."""

from dataclasses import dataclass

from engine.ledger.bill import Bill, bill
from engine.ledger.prices import prices
from engine.model.study import Study
from engine.projects.today import usage_of_plant, usage_today, usage_without_recovery
from engine.year.periods import year_of


@dataclass(frozen=True)
class HeatFlows:
    """MWh a year."""

    heating: dict[str, float]  # by utility
    cooling: dict[str, float]
    recovered: float  # heating that exchangers, tanks and loops spare
    pumped: float  # that heat pumps deliver
    pump_power: float
    drive_losses: float  # of that power, which never reach the heat
    spared: float  # heating that measures spare


def heat_flows(study: Study) -> HeatFlows:
    own = prices(study)
    year, plant = bill(usage_today(study), own), bill(usage_of_plant(study, year_of(study)), own)
    pumped, power = plant.energy_of("upkeep"), plant.energy_of("electricity")
    return HeatFlows(
        heating=_by_utility(year, "heating"),
        cooling=_by_utility(year, "cooling"),
        recovered=bill(usage_without_recovery(study), own).heating - plant.heating - pumped,
        pumped=pumped,
        pump_power=power,
        drive_losses=(1 - study.settings.heat_pump.drive_efficiency) * power,
        spared=plant.heating - year.heating,
    )


def _by_utility(year: Bill, service: str) -> dict[str, float]:
    return {line.meter.name: line.energy for line in year.lines if line.meter.service == service and line.energy}
