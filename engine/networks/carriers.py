"""Heat pumps, loops and tanks, on the heat that the exchangers leave at either end of a stream."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from engine.caching import cached_property
from engine.model.carrier import MACHINES, CarrierKind, CarrierRow
from engine.model.columns import columns_of
from engine.model.problems import CellError, InputError, Problem
from engine.model.stream import SAME_LEVEL
from engine.model.study import Study
from engine.networks.courses import Courses
from engine.networks.heat_path import CLOSER
from engine.networks.names import party
from engine.networks.plant import Plant, whole_plant
from engine.networks.tanks import heat_capacity
from engine.pinch.area import LEAST_APPROACH, log_mean
from engine.pinch.films import THINNEST_LIQUID
from engine.units import Floats
from engine.year.steps import Steps
from engine.year.storage import WATER, store

_MOST_KNOWN = 12  # circuits that a tail remembers: a search asks about each several times
_SAME_SUPPLY, _SAME_LIQUID = 1.0, 0.02  # K, and of a heat capacity
_ALONG = np.linspace(0, 1, 9)  # of an exchanger's duty


@dataclass(frozen=True)
class Circuit:
    """What faces a carrier's sinks, or its sources: a fluid that runs between two real temperatures."""

    streams: tuple[str, ...]
    start: float  # where it meets their outlets
    end: float
    contribution: float | None  # to the approach. None where there is no fluid between: they go as far as `start`
    h: float = 0.0
    refrigerant_approach: float = 0.0  # of a machine with no fluid between: its own share of the approach


@dataclass(frozen=True)
class Carrier:
    name: str
    kind: CarrierKind
    sinks: Circuit
    sources: Circuit
    size: float  # kW given, or with a tank on the source's side taken; infinite where nothing limits it
    cop: float | None
    source_share: float  # of the heat given
    capacity: float  # kWh
    stores_source: bool
    ahead: frozenset[str]  # the streams on which it comes before the exchangers
    held: tuple[tuple[str, float], ...] = ()  # the kW on each stream, to show a store neither empty nor full

    @property
    def stored_side(self) -> Circuit:
        return self.sources if self.stores_source else self.sinks


@lru_cache(maxsize=16)
def carriers_of(study: Study) -> tuple[Carrier, ...]:
    """Raises InputError for a row that is wrong or was left out: today's plant is then unknown."""
    problems = [problem for problem in study.left_out if problem.table == "carriers"] + carrier_problems(study)
    if problems:
        raise InputError.of(problems)
    return tuple(carrier_of(whole_plant(study), rows) for rows in grouped(study.carriers))


def carrier_problems(study: Study) -> list[Problem]:
    problems = []
    for rows in grouped(study.carriers):
        try:
            carrier_of(whole_plant(study), rows)
        except CellError as error:
            label = columns_of(CarrierRow)[error.field].label
            problems.append(Problem("carriers", rows[0].row, rows[0].name, error.field, str(error), label))
    return problems


def grouped(rows: Sequence[CarrierRow]) -> list[list[CarrierRow]]:
    groups: dict[object, list[CarrierRow]] = {}
    for index, row in enumerate(rows):
        groups.setdefault(row.name or index, []).append(row)
    return list(groups.values())


def carrier_of(plant: Plant, rows: Sequence[CarrierRow]) -> Carrier:
    """Its first row describes it. Raises CellError."""
    row, settings = rows[0], plant.study.settings
    kind, high, low = _checked(row)
    sinks, sources = _streams(plant, rows, hot=False), _streams(plant, rows, hot=True)
    water, is_machine = (settings.dt_min / 2, settings.economics.water_h), kind in MACHINES
    if kind == "loop" and high == low:
        water = settings.dt_min / 2, settings.economics.steam_h
    to_sinks, to_sources = Circuit(sinks, high, low, *water), Circuit(sources, low, high, *water)
    stores_source, per_volume = row.tank_holds == "source", WATER * (high - low)
    if is_machine:
        direct = None, settings.economics.steam_h, settings.dt_min / 4
        to_sinks = Circuit(sinks, high, high, *direct) if row.back is None else replace(to_sinks, end=row.back)
        to_sources = (
            Circuit(sources, low, low, *direct) if row.source_back is None else replace(to_sources, end=row.source_back)
        )
        stored = to_sources if stores_source else to_sinks
        per_volume = WATER * abs(stored.start - stored.end)
    elif kind == "tank":
        waiting, *others = sources if stores_source else sinks
        if others and (stores_source or not all(can_share_a_tank(plant, waiting, other) for other in others)):
            message = "streams share a tank only as sinks of one liquid, with one supply temperature. Make it a loop."
            raise CellError("tank_holds", message)
        path, per_volume = plant.streams[waiting], heat_capacity(plant, waiting) * (high - low)
        own, h = float(path.contribution.max()), float(path.h.min())
        to_sinks = replace(to_sinks, contribution=own if stores_source else None, h=h)
        to_sources = replace(to_sources, contribution=None if stores_source else own, h=h)
    if row.tank and not per_volume:
        raise CellError("tank", "a tank needs water that changes its temperature. Give its return, or its two ends.")
    share = 1 - settings.heat_pump.drive_efficiency / row.cop if is_machine and row.cop else 1.0
    cop, capacity = row.cop if is_machine else None, (row.tank or 0.0) * per_volume
    name, size, ahead = row.name or kind, row.size or np.inf, frozenset(_ahead(plant, rows))
    return Carrier(name, kind, to_sinks, to_sources, size, cop, share, capacity, stores_source, ahead)


def can_share_a_tank(plant: Plant, one: str, other: str) -> bool:
    """Then each draws hot liquid from it, and blends that with cold down to its own target."""
    has_one_supply = abs(plant.streams[one].inlet - plant.streams[other].inlet) <= _SAME_SUPPLY
    return has_one_supply and math.isclose(heat_capacity(plant, one), heat_capacity(plant, other), rel_tol=_SAME_LIQUID)


def _ahead(plant: Plant, rows: Sequence[CarrierRow]) -> Iterator[str]:
    for row in rows:
        if row.hot and row.ahead in ("source", "both"):
            yield party(plant, row.hot, hot=True).label
        if row.cold and row.ahead in ("sink", "both"):
            yield party(plant, row.cold, hot=False).label


def _checked(row: CarrierRow) -> tuple[CarrierKind, float, float]:
    is_machine = row.kind in MACHINES
    needed = ["kind", "high", "low", *(("size", "cop") if is_machine else ())]
    needed += ["tank_holds"] if row.kind == "tank" or (is_machine and row.tank) else []
    if missing := [key for key in needed if getattr(row, key) is None]:
        raise CellError(missing[0], "this cell is empty. Fill it in, in the first row of this name.")
    assert row.kind and row.high is not None and row.low is not None
    if row.high < row.low:
        raise CellError("high", f"{row.high:g} °C is colder than the cold end, at {row.low:g} °C. Swap them.")
    if row.back is not None and row.back > row.high:
        raise CellError("back", f"the water cannot come back from the sinks hotter than {row.high:g} °C.")
    if row.source_back is not None and row.source_back < row.low:
        raise CellError("source_back", f"the water cannot come back from the sources colder than {row.low:g} °C.")
    return row.kind, row.high, row.low


def _streams(plant: Plant, rows: Sequence[CarrierRow], hot: bool) -> tuple[str, ...]:
    key, labels = "hot" if hot else "cold", []
    for name in filter(None, (getattr(row, key) for row in rows)):
        if (found := party(plant, name, hot)).kind != "stream":
            raise CellError(key, f'"{name}" is no stream with a duty.')
        labels.append(found.label)
    if not labels:
        raise CellError(key, f"name the stream that it {'takes heat from' if hot else 'gives heat to'}.")
    return tuple(dict.fromkeys(labels))


@dataclass(frozen=True, eq=False)
class Tail:
    """A stream beyond its last exchanger, or before its first, in each period."""

    course: Courses
    begin: Floats
    end: Floats  # where its utilities would leave it

    @cached_property
    def _known(self) -> dict[Circuit, Floats]:
        return {}

    def most(self, circuit: Circuit) -> Floats:
        """The heat that it can exchange with the circuit's fluid, which runs its whole glide."""
        if (found := self._known.get(circuit)) is None:
            if len(self._known) >= _MOST_KNOWN:
                self._known.clear()
            found = self._known[circuit] = self._most(circuit)
        return found

    def _most(self, circuit: Circuit) -> Floats:
        course, way = self.course, -1 if self.course.hot else 1
        gap = 0.0 if circuit.contribution is None else way * (circuit.contribution + float(course.contribution.max()))
        reach = np.clip(course.heat_range(circuit.start - gap)[1], self.begin, self.end) - self.begin
        if circuit.contribution is None or abs(circuit.start - circuit.end) <= SAME_LEVEL:
            return reach
        # By each kink, the fluid has given this share of its heat. The stream must have taken that by then.
        kinks = np.column_stack((self.begin, course.heat[:, 1:].clip(self.begin[:, None])))
        given = (course.temperature_at(kinks) + gap - way * CLOSER - circuit.end) / (circuit.start - circuit.end)
        limits = np.divide(kinks - self.begin[:, None], given, out=np.full(given.shape, np.inf), where=given > 0)
        return np.minimum(reach, limits.min(axis=1))

    def areas(self, circuit: Circuit, duty: Floats) -> Floats:
        """That this duty needs in each period."""
        fluid = circuit.end + (circuit.start - circuit.end) * _ALONG
        stream = self.course.temperature_at(self.begin[:, None] + duty[:, None] * _ALONG)
        gaps = np.maximum(stream - fluid if self.course.hot else fluid - stream, LEAST_APPROACH)
        resistance = 1 / circuit.h + 1 / float(self.course.h.min())
        return duty * resistance * (np.diff(_ALONG) / log_mean(gaps[:, :-1], gaps[:, 1:])).sum(axis=1)


@dataclass(frozen=True, eq=False)
class Carrying:
    """kW in each period, or with a tank in each step."""

    carrier: Carrier
    tails: Mapping[str, Tail]  # of its streams, as it finds them
    duties: Mapping[str, Floats]  # means
    rates: Mapping[str, Floats]  # while heat passes
    pumped: Floats  # by its compressor

    @property
    def power(self) -> Floats:
        return self.pumped / self.carrier.cop if self.carrier.cop else np.zeros(len(self.pumped))

    def circuit_of(self, label: str) -> Circuit:
        return self.carrier.sources if self.tails[label].course.hot else self.carrier.sinks

    def area(self, label: str) -> float:
        """Of the exchanger on this stream, for its worst period. Zero where there is none to buy."""
        circuit, tail = self.circuit_of(label), self.tails[label]
        if circuit.contribution is None:
            if not self._needs_a_coil(tail.course):
                return 0.0
            gap = circuit.refrigerant_approach + float(tail.course.contribution.max())
            level = circuit.start - gap if tail.course.hot else circuit.start + gap
            circuit = replace(circuit, start=level, end=level)
        return float(tail.areas(circuit, self.rates[label]).max())

    def _needs_a_coil(self, course: Courses) -> bool:
        """A machine comes with exchangers for liquids. Recompression draws in its source."""
        has_a_wall = self.carrier.kind == "heat pump" or (self.carrier.kind == "recompression" and not course.hot)
        return has_a_wall and float(course.h.min()) < THINNEST_LIQUID

    def furthest(self, hot: bool) -> float:
        """The coldest that it leaves a source, or the hottest that it leaves a sink; or else the water between."""
        circuit, outlets = self.carrier.sources if hot else self.carrier.sinks, []
        for label in circuit.streams if circuit.contribution is None else ():
            tail, rates = self.tails[label], self.rates[label]
            outlets += tail.course.temperature_at((tail.begin + rates)[:, None])[rates > 0, 0].tolist()
        return float((min if hot else max)(outlets, default=circuit.start))


def carry(carrier: Carrier, tails: Mapping[str, Tail], steps: Steps | None) -> Carrying:
    """Without steps, a tank is not used."""
    circuits, share = (carrier.sinks, carrier.sources), carrier.source_share
    of_sinks, of_sources = ({label: tails[label].most(circuit) for label in circuit.streams} for circuit in circuits)
    wanted, offered = (np.sum(list(most.values()), axis=0) for most in (of_sinks, of_sources))
    given = give_rate = np.minimum(np.minimum(wanted, offered / share), carrier.size)
    taken = take_rate = given * share
    if carrier.capacity and steps:
        has_limit = carrier.stores_source or carrier.kind == "loop"
        give_rate = np.minimum(wanted, carrier.size) if has_limit else wanted
        take_rate = (
            offered if carrier.stores_source and carrier.kind != "loop" else np.minimum(offered, carrier.size * share)
        )
        scale = share if carrier.stores_source else 1.0  # from heat given to heat in the tank
        storing = store(steps, take_rate / share * scale, give_rate * scale, carrier.capacity)
        given, taken = storing.drawn / scale, storing.charged / scale * share

    def shared(to_sinks: Floats, from_sources: Floats) -> dict[str, Floats]:
        return _shared(to_sinks, of_sinks, carrier.ahead) | _shared(from_sources, of_sources, carrier.ahead)

    pumped = given if carrier.stores_source else taken / share
    rates = shared(give_rate * (given > 0), take_rate * (taken > 0))
    own_tails, duties = {label: tails[label] for label in rates}, shared(given, taken)
    if carrier.held:
        rates = duties = {label: np.minimum((of_sinks | of_sources)[label], rate) for label, rate in carrier.held}
    return Carrying(carrier, own_tails, duties, rates, pumped if carrier.cop else 0 * pumped)


def _shared(total: Floats, most: Mapping[str, Floats], ahead: frozenset[str]) -> dict[str, Floats]:
    """In proportion to what each stream could exchange. Those that keep room for it are served first."""
    found: dict[str, Floats] = {}
    left = total
    for group in ([label for label in most if label in ahead], [label for label in most if label not in ahead]):
        whole = sum((most[label] for label in group), np.zeros(len(total)))
        used = np.minimum(left, whole)
        found |= {label: most[label] * used / np.where(whole > 0, whole, 1.0) for label in group}
        left = left - used
    return {label: found[label] for label in most}


def carry_all(
    carriers: Sequence[Carrier], tails: dict[str, Tail], heads: dict[str, Tail], steps: Steps | None
) -> list[Carrying]:
    """In the table's order. `heads` lie before a first exchanger. They and the tails are moved on past each carrier."""
    found = []
    for carrier in carriers:
        own_heads = {label: head for label, head in heads.items() if label in carrier.ahead}
        found.append(carrying := carry(carrier, tails | own_heads, steps))
        for label, duty in carrying.duties.items():
            ends = heads if label in own_heads else tails
            ends[label] = replace(ends[label], begin=ends[label].begin + duty)
    return found
