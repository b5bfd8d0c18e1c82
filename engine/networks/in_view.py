"""The installed network in one process and period, at the study's ΔTmin, with every stream accounted for."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from engine.model.problems import InputError
from engine.model.study import Study
from engine.networks.carriers import Carrier, carriers_of
from engine.networks.heat_path import HeatPath
from engine.networks.installed import installed_network, with_named_splits
from engine.networks.network import Exchanger, Network, Side, series_side, stream_side
from engine.networks.operation import in_period, operation
from engine.networks.plant import Plant, whole_plant
from engine.year.periods import year_of

STANDS_IN = " (by utility)"
_STATE_DIGITS = 7  # significant: ways of running that agree so far are one


def in_view(installed: Network, plant: Plant) -> Network:
    """A utility stands in for a partner in another process."""
    exchangers = [
        part for exchanger, time, whole in _states(installed, plant) for part in _parts(exchanger, time, whole, plant)
    ]
    exchangers += [
        Exchanger.left_over(Side(label, path, True))
        for label, path in plant.streams.items()
        if label not in installed.plant.streams
    ]
    named = tuple(_with_utility_named(exchanger, plant) for exchanger in exchangers)
    return with_named_splits(Network(plant, named, installed.standby))


def _states(installed: Network, plant: Plant) -> Iterator[tuple[Exchanger, float, Plant]]:
    """Each way in which an exchanger runs, and its share of the time. Only an average has more than one."""
    if not plant.period.is_mean:
        running = in_period(installed, plant.period)
        yield from ((exchanger, 1.0, running.plant) for exchanger in running.exchangers)
        return
    year = year_of(plant.study)
    if year.timing == "logged":
        raise InputError("The average of logged data has no network. Under Time, choose the means or one reading.")
    states: dict[tuple[str, ...], Exchanger] = {}
    times: dict[tuple[str, ...], float] = {}
    seen: Counter[tuple[str, str]] = Counter()
    for period in sorted(year.periods, key=lambda period: -np.count_nonzero(period.pieces.duty)):
        for exchanger in in_period(installed, period).exchangers:
            identity = exchanger.name, exchanger.stream_side.name
            figures = exchanger.duty, exchanger.hot.finish, exchanger.cold.finish
            key = (*identity, *(f"{figure:.{_STATE_DIGITS}g}" for figure in figures))
            if key not in states:
                seen[identity] += 1
                name = exchanger.name if seen[identity] == 1 else f"{exchanger.name} ({period.label})"
                states[key] = replace(exchanger, name=name)
            times[key] = times.get(key, 0.0) + period.hours / year.hours
    yield from ((exchanger, times[key], installed.plant) for key, exchanger in states.items())


def _parts(exchanger: Exchanger, time: float, whole: Plant, plant: Plant) -> Iterator[Exchanger]:
    duty = exchanger.duty * time

    def side_of(hot: bool) -> Side:
        side = exchanger.side(hot)
        if not side.on_stream:
            return _utility(side, plant, hot, duty)
        running = plant.streams[side.name].duty / whole.streams[side.name].duty
        return stream_side(plant, side.name, side.begin * running, duty, side.share * time / running)

    sides = [hot for hot in (True, False) if exchanger.side(hot).on_stream]
    in_sight = [hot for hot in sides if exchanger.side(hot).name in plant.streams]
    if in_sight == sides:
        yield replace(exchanger, duty=duty, hot=side_of(True), cold=side_of(False))
    elif in_sight:
        yield replace(Exchanger.left_over(side_of(in_sight[0])), name=exchanger.name + STANDS_IN)


def _utility(side: Side, plant: Plant, hot: bool, duty: float) -> Side:
    if not side.path:
        return side
    start, end, economics = side.path.inlet, side.path.outlet, plant.study.settings.economics
    contribution, h = plant.study.dt_min / 2, economics.steam_h if hot and start == end else economics.water_h
    if side.name in plant.utilities:
        own = plant.utility_path(side.name, hot, duty)
        contribution, h = own.contribution[0], own.h[0]
    return Side(side.name, HeatPath.straight(hot, start, end, duty, contribution, h))


def _with_utility_named(exchanger: Exchanger, plant: Plant) -> Exchanger:
    served = exchanger.stream_side.path
    if not (exchanger.in_series and plant.utilities and served):
        return exchanger
    utility = series_side(plant, served)
    return replace(exchanger, hot=utility) if exchanger.is_heater else replace(exchanger, cold=utility)


def _stores_at_their_peaks(study: Study) -> tuple[Carrier, ...]:
    """The streams of a store do not run at once, so they do not share its heat."""
    carriers, year = carriers_of(study), year_of(study)
    if not (year.has_order and any(each.capacity for each in carriers)):
        return carriers
    return tuple(
        replace(each.carrier, held=tuple((label, float(rates.max())) for label, rates in each.rates.items()))
        if each.carrier.capacity
        else each.carrier
        for each in operation(installed_network(study), year, carriers).carried
    )


def with_carriers(study: Study) -> Network:
    """The whole plant at its reference point. A carrier is a heater on each sink, and a cooler on each source."""
    plant = whole_plant(study)
    network = in_view(installed_network(study), plant)
    running = operation(network, year_of(study).at_once, _stores_at_their_peaks(study))
    exchangers = []
    for each in network.exchangers:
        side = each.stream_side
        if each.is_match or side.name not in running.tails:
            exchangers.append(each)
        elif duty := float(running.served(each)[1][0]):
            own = stream_side(plant, side.name, float(running.served(each)[0][0]), duty, side.share)
            shortened = Exchanger.serving(
                each.name, own, _utility(each.utility_side, plant, each.is_heater, duty), each.index
            )
            exchangers.append(replace(shortened, in_series=each.in_series))
    for carrying in running.carried:
        for label, duties in carrying.duties.items():
            if duty := float(duties[0]):
                circuit, hot = carrying.circuit_of(label), not plant.streams[label].hot
                fluid = (
                    None
                    if circuit.contribution is None
                    else HeatPath.straight(hot, circuit.start, circuit.end, duty, circuit.contribution, circuit.h)
                )
                carrier = Side(carrying.carrier.name, fluid, is_carrier=True)
                own = stream_side(plant, label, float(carrying.tails[label].begin[0]), duty)
                exchangers.append(Exchanger.serving(f"{carrying.carrier.name}, on {label}", own, carrier))
    return Network(plant, tuple(exchangers), network.standby)
