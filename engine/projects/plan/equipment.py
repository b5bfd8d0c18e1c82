"""What a supplier needs to know of a step: each place where heat passes, at its design duty."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from engine.caching import cached_property
from engine.equipment.heat_pump import SuitedMachine, suited_machine
from engine.model.labels import listed
from engine.model.problems import InputError
from engine.networks.carriers import Carrying
from engine.networks.courses import Courses
from engine.networks.in_view import with_carriers
from engine.networks.network import Exchanger, Network, Side
from engine.projects.plan.plan import Plan
from engine.projects.plan.steps import Step
from engine.projects.today import operation_today
from engine.properties.flow import FLOWS, mass_flow
from engine.year.logged import AMOUNTS
from engine.year.periods import year_of


@dataclass(frozen=True)
class Passage:
    """One side of an exchanger."""

    name: str
    ends: tuple[float, float] | None  # its inlet and outlet. None for a refrigerant, which is the supplier's to choose
    mass_flow: float | None = None
    is_stream: bool = True  # or else a carrier's own fluid


@dataclass(frozen=True)
class HeatService:
    name: str
    duty: float
    hot: Passage
    cold: Passage
    area: float | None  # None where it is a part of a machine, or needs no exchanger


@dataclass(frozen=True, eq=False)
class Outfit:
    """The plant as the whole plan leaves it. Equipment is bought for that, whatever it does in between."""

    plan: Plan

    @cached_property
    def network(self) -> Network:
        return with_carriers(self.plan.after.study)

    def matches(self, step: Step) -> list[Exchanger]:
        return [] if step.purchase.carrier else [each for each in self.network.matches if each.name in step.names]

    def carried(self, step: Step) -> list[Carrying]:
        study = self.plan.after.study
        carried = operation_today(study, year_of(study)).carried if step.purchase.carrier else ()
        return [each for each in carried if each.carrier.name in step.names]

    def on_the_grid(self, step: Step) -> list[Exchanger]:
        carried = [each for each in self.network.exchangers if each.utility_side.is_carrier]
        return [*self.matches(step), *(each for each in carried if each.utility_side.name in step.names)]

    def streams(self, step: Step) -> list[str]:
        if carried := self.carried(step):
            return list(dict.fromkeys(label for each in carried for label in each.duties))
        return list(dict.fromkeys(side.name for match in self.matches(step) for side in (match.hot, match.cold)))

    def services(self, step: Step) -> list[HeatService]:
        carried = [service for each in self.carried(step) for service in self._carried(each)]
        return carried or [self._service(each) for each in self.matches(step)]

    def peak_services(self, step: Step) -> Iterator[HeatService]:
        """Of its exchangers, in whichever period each passes most."""
        study = self.plan.after.study
        rating, names = operation_today(study, year_of(study)).rating, {each.name for each in self.matches(step)}
        for match in rating.network.matches:
            if match.name not in names or match.tank:
                continue
            peak = int(np.argmax(rating.duties[match.cold]))
            duty, passages = float(rating.duties[match.cold][peak]), []
            for side in (match.hot, match.cold):
                begin = float(rating.passed(match, side)[0][peak])
                ends = _ends(rating.courses[side.name], peak, begin, duty / side.share)
                whole = self._mass_flow(side.name, peak)
                passages.append(Passage(side.name, ends, whole and side.share * whole))
            yield HeatService(f"{match.name}, at its peak", duty, passages[0], passages[1], None)

    def machine(self, step: Step) -> SuitedMachine:
        """For a heat pump: by what passes its condenser and its evaporator."""
        sink: list[float] = []
        source: list[float] = []
        for each in self.services(step):
            if not each.hot.is_stream:  # the heat pump is the hot side
                side, ends = each.hot if each.hot.ends else each.cold, sink
            else:
                side, ends = each.cold if each.cold.ends else each.hot, source
            ends += side.ends or ()
        return suited_machine((min(sink), max(sink)), (min(source), max(source)))

    def _passage(self, side: Side) -> Passage:
        assert side.path
        whole = mass_flow(self.network.plant.first_row(side.name), self.plan.study.mixtures)[0]
        return Passage(side.name, (side.path.inlet, side.path.outlet), whole and side.share * whole)

    def _mass_flow(self, label: str, at: int) -> float | None:
        """At this position in the arrays of the plant's operation. None where it is not known."""
        study, row = self.plan.after.study, self.network.plant.first_row(label)
        year = year_of(study)
        if row.logged and row.logged.values.keys() & FLOWS.keys():
            step = at if operation_today(study, year).by_step else year.first_steps[at]
            then = row.model_copy(update={key: float(own[step]) for key, own in row.logged.values.items()})
            with suppress(InputError):  # one reading may be impossible where the means are not
                return mass_flow(then, study.mixtures)[0]
        varies = row.case or (row.logged and row.logged.values.keys() & set(AMOUNTS))
        return None if varies else mass_flow(row, study.mixtures)[0]

    def _service(self, match: Exchanger) -> HeatService:
        hot, cold = self._passage(match.hot), self._passage(match.cold)
        bought = None if match.index is None else self.plan.after.study.exchangers[match.index].area
        return HeatService(match.name, match.duty, hot, cold, bought or match.area)

    def _carried(self, carrying: Carrying) -> Iterator[HeatService]:
        """On each stream, in the period of its greatest duty."""
        carrier = carrying.carrier
        name, waiting = carrier.name, carrier.stored_side
        contents = f"{listed(waiting.streams)}, in {name}" if carrier.kind == "tank" else name
        for label, rates in carrying.rates.items():
            if carrier.kind == "tank" and label in waiting.streams:
                continue  # it has no exchanger of its own
            peak, tail, circuit = int(np.argmax(rates)), carrying.tails[label], carrying.circuit_of(label)
            along = _ends(tail.course, peak, tail.begin[peak], rates[peak])
            stream = Passage(label, along, self._mass_flow(label, peak))
            ends = None if circuit.contribution is None else (circuit.start, circuit.end)
            fluid = Passage(contents, ends, is_stream=False)
            sides = (stream, fluid) if tail.course.hot else (fluid, stream)
            yield HeatService(f"{name}, on {label}", float(rates[peak]), *sides, carrying.area(label) or None)


def _ends(course: Courses, at: int, begin: float, heat: float) -> tuple[float, float]:
    """The temperatures before and after a stretch of a stream, in one period."""
    inlet, outlet = course.in_periods(np.array([at])).temperature_at(begin + np.array([[0.0, heat]]))[0].tolist()
    return inlet, outlet
