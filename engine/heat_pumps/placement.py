"""A heat pump at two temperatures: its COP, its duties, and the utilities that remain."""

from dataclasses import dataclass

import numpy as np

from engine.caching import cached_property
from engine.equipment.heat_pump import LEAST_LIFT, LEAST_LOAD
from engine.heat_pumps.balance import balanced
from engine.heat_pumps.machine import LEAST_SHIFTED_LIFT, Machine
from engine.heat_pumps.plant_heat import PlantHeat
from engine.model.problems import InputError
from engine.pinch.segments import SLIVER
from engine.pinch.targets import Targets
from engine.units import Floats


@dataclass(frozen=True, eq=False)
class PumpPlacement:
    """Arrays hold the kW of each period. The other duties are means over the year."""

    machine: Machine
    condenser: float
    evaporator: float
    cop: float
    share: float  # of the condenser's duty that the evaporator takes
    accepted: Floats
    wanted: Floats  # that, or the typed duty
    offered: Floats
    delivered: Floats
    taken: Floats
    # By kind of window and period: they differ between windows where some have too little to spare.
    deliveries: Floats
    takings: Floats

    @property
    def plant(self) -> PlantHeat:
        return self.machine.plant

    @property
    def condensing(self) -> float:
        return self.condenser + self.machine.offset

    @property
    def evaporating(self) -> float:
        return self.evaporator - self.machine.offset

    @property
    def delivery(self) -> float:
        return self.machine.delivery(self.condenser)

    @property
    def lift(self) -> float:
        return self.condensing - self.evaporating

    @cached_property
    def condenser_duty(self) -> float:
        return self.plant.mean(self.delivered)

    @property
    def evaporator_duty(self) -> float:
        return self.condenser_duty * self.share

    @property
    def power(self) -> float:
        return self.condenser_duty / self.cop

    @property
    def peak(self) -> float:
        return float(self.deliveries.max())

    @property
    def source_peak(self) -> float:
        return float(self.takings.max())

    @property
    def size(self) -> float:
        """The condenser duty to buy: with stores it runs steadily at each window's mean."""
        return float(self.steady_duties.max()) if self.machine.has_stores else self.peak

    @cached_property
    def steady_duties(self) -> Floats:
        """In each kind of window."""
        return (self.plant.windows.shares * self.deliveries).sum(axis=1)

    @property
    def below_least_load(self) -> tuple[float, float]:
        """The shares of its running time and of its heat at loads that the machine cannot hold."""
        loads, time = self.delivered, self.plant.year.shares
        if self.machine.has_stores:
            loads, time = self.steady_duties, self.plant.windows.weights
        runs = loads > SLIVER * self.size
        low = runs & (loads < (LEAST_LOAD - SLIVER) * self.size)
        if not low.any():
            return 0.0, 0.0
        return float(time[low].sum() / time[runs].sum()), float(time[low] @ loads[low] / (time @ loads))

    @property
    def powers(self) -> Floats:
        if not self.machine.has_stores:
            return self.delivered / self.cop
        return _by_period(self.plant, self.steady_duties[:, None]) / self.cop

    @cached_property
    def cop_curve(self) -> tuple[Floats, Floats, Floats]:
        """Evaporator temperatures for this condenser, with the COP and the evaporator's share at each."""
        count = 40 if self.machine.is_estimate else 14
        coldest, hottest = self.machine.span()
        low = min(self.condenser - (hottest - coldest), coldest, self.evaporator - 3)
        high = max(self.condenser - max(LEAST_LIFT - 2 * self.machine.offset, LEAST_SHIFTED_LIFT), self.evaporator)
        levels = high - (high - low) * np.linspace(0, 1, count) ** 1.5
        return self.machine.curve(self.condenser, np.unique(np.append(levels, self.evaporator)))

    @cached_property
    def after(self) -> tuple[Targets, ...]:
        duties = zip(self.plant.periods, self.delivered.tolist(), self.taken.tolist(), strict=True)
        return tuple(
            self.plant.after(period, self.condenser, out, self.evaporator, into) for period, out, into in duties
        )

    @property
    def hot_utility(self) -> float:
        """That remains."""
        return self.plant.mean([result.hot_utility for result in self.after])

    @property
    def cold_utility(self) -> float:
        return self.plant.mean([result.cold_utility for result in self.after])

    @property
    def hot_utility_before(self) -> float:
        return self.plant.mean([period.targets.hot_utility for period in self.plant.periods])

    @property
    def cold_utility_before(self) -> float:
        return self.plant.mean([period.targets.cold_utility for period in self.plant.periods])


def check_place(plant: PlantHeat) -> None:
    """Raises InputError where a heat pump has nothing to take, or nowhere to put it."""
    if not any(len(period.targets.whole) for period in plant.periods):
        raise InputError("There are no streams here, so a heat pump has no source and no sink.")
    if not plant.sink.duty:
        raise InputError(
            "There is no sink for a heat pump: after recovery, no stream that it could reach needs heating. "
            "To heat a Utility only stream, choose it as the stream to serve."
            if any(period.targets.hot_utility for period in plant.periods)
            else "There is no sink for a heat pump: after recovery this plant needs no heating."
        )
    if not plant.source.duty:
        raise InputError("There is no source for a heat pump: after recovery this plant has no heat to spare.")


def place(machine: Machine, condenser: float, evaporator: float | None, duty: float | None = None) -> PumpPlacement:
    """With no evaporator, the one that balances. With no duty, all that the sink accepts and the source can feed."""
    plant = machine.plant
    if duty is None or evaporator is None:
        check_place(plant)
    is_typed = condenser == machine.settings.condenser
    # Vapour that condenses at a typed temperature may come closer to its stream than the approach.
    wanted = accepted = plant.accepted(
        max(condenser, plant.lowest_condenser) if machine.is_open and is_typed else condenser
    )
    forced = duty is not None and not plant.service
    if duty is not None:
        wanted = (
            _shared_out(plant, duty, accepted) if forced else np.minimum(accepted, _shared_out(plant, duty, accepted))
        )
    if plant.service and plant.service.vapour is not None:
        evaporator = plant.service.vapour
        if condenser < plant.service.target or (plant.service.approach and condenser == plant.service.target):
            raise InputError(
                f"Vapour that condenses at {condenser:.1f} °C cannot heat {plant.service.served.label} to "
                f"{plant.service.target:.1f} °C. Raise the condenser."
            )
    elif evaporator is None:
        evaporator = balanced(machine, condenser, wanted)
        coldest = condenser + 2 * machine.offset - machine.settings.greatest_lift
        if evaporator < coldest < min(plant.highest_evaporator, condenser):
            evaporator = coldest
    if reason := machine.beyond_the_market(condenser, evaporator):
        if not is_typed:
            raise InputError(reason)
        wanted = np.zeros(len(wanted))
    try:
        cop, share = machine.performance(condenser, evaporator)
    except InputError as error:
        raise InputError(f"{reason} {error}".strip()) from None
    offered = plant.offered(evaporator)
    if machine.has_stores:
        deliveries, takings = _evened_out(plant, wanted, offered, share, forced)
        delivered, taken = _by_period(plant, deliveries), _by_period(plant, takings)
    else:
        delivered = wanted if forced else np.minimum(wanted, offered / share)
        taken = delivered * share
        deliveries, takings = delivered[None], taken[None]
    return PumpPlacement(
        machine, condenser, evaporator, cop, share, accepted, wanted, offered, delivered, taken, deliveries, takings
    )


def _evened_out(plant: PlantHeat, wanted: Floats, offered: Floats, share: float, forced: bool) -> tuple[Floats, Floats]:
    """Within each window the evaporator takes what the condenser needs, in proportion to what is on offer."""
    shares = plant.windows.shares
    needed, spare = shares @ wanted * share, shares @ offered
    met = np.ones(len(needed)) if forced else np.minimum(spare / np.where(needed > 0, needed, np.inf), 1.0)
    pattern = np.where(spare[:, None] > 0, offered, plant.year.is_running)
    mean = (shares * pattern).sum(axis=1)
    takings = pattern * (met * needed / np.where(mean > 0, mean, np.inf))[:, None]
    return np.outer(met, wanted) * (shares > 0), takings * (shares > 0)


def _by_period(plant: PlantHeat, by_window: Floats) -> Floats:
    """The mean over the windows in which each period occurs."""
    time = plant.windows.shares * plant.windows.weights[:, None]
    return (time * by_window).sum(axis=0) / time.sum(axis=0)


def _shared_out(plant: PlantHeat, mean: float, pattern: Floats) -> Floats:
    """A mean over the periods: in proportion to the pattern, or else evenly while the plant runs."""
    if not pattern.any():
        pattern = np.array([float(len(period.targets.whole) > 0) for period in plant.periods])
    return pattern * (mean / plant.mean(pattern)) if pattern.any() else np.full(len(pattern), mean)
