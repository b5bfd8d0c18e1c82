"""From purchases to steps. Each changes the plant that the last one left, and the ledger bills both."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from typing import TypeVar

from engine.caching import cached_property
from engine.ledger.appraisal import Appraisal, terms
from engine.ledger.catalogue import Item, catalogue
from engine.ledger.prices import prices
from engine.ledger.usage import Usage
from engine.model.carrier import CarrierRow
from engine.model.columns import Row
from engine.model.plan import AddedTank, Link, Purchase, Rejected
from engine.model.problems import InputError
from engine.model.study import Study
from engine.networks.carriers import Carrying, carriers_of, grouped
from engine.networks.installed import installed
from engine.projects.measures import measure_name, measures
from engine.projects.plan.aim import Aim
from engine.projects.plan.carrier_items import carrier_items, carrier_needs, carrier_title, needed_areas, waiting_name
from engine.projects.plan.dispatch import RETUNING, dispatched
from engine.projects.plan.ground import Ground
from engine.projects.plan.layouts import Scheme, Workbench, streams_of
from engine.projects.plan.rows import exchanger_rows
from engine.projects.project import Project
from engine.projects.retrofit import SPARE_AREA, more_area_name, new_exchanger_name, repiping_name
from engine.projects.today import operation_today, usage_today
from engine.year.periods import Year

AnyRow = TypeVar("AnyRow", bound=Row)
_ROUNDING = 2e-5  # of the bill
_CHANGED = 1e-3  # of a duty


@dataclass(frozen=True, eq=False)
class PlantState:
    """The plant after some purchases. In `study` they are installed."""

    study: Study
    usage: Usage
    layout: Scheme
    bought: tuple[Purchase, ...] = ()
    carrier_areas: Mapping[str, float] = field(default_factory=dict)  # that are paid for, by the exchangers' names


@dataclass(frozen=True, eq=False)
class Step:
    purchase: Purchase
    project: Project
    before: PlantState
    after: PlantState
    names: tuple[str, ...]  # of the exchangers or the carrier that it concerns, in the plant after it
    needs: tuple[str, ...] = ()  # what the user may know to be impossible, such as a pipe

    @property
    def appraisal(self) -> Appraisal:
        return self.project.appraisal

    @property
    def least_saving(self) -> float:
        """A smaller one is only rounding."""
        return _ROUNDING * abs(self.appraisal.before.running_cost)

    @property
    def rejected(self) -> Rejected:
        gain = self.appraisal
        return Rejected(
            title=self.project.title, investment=gain.investment, saving=gain.saving, purchase=self.purchase
        )

    @property
    def barred_by(self) -> tuple[str, ...]:
        """The names under which it can be struck."""
        if any(link.is_match for link, _ in self.purchase.links):
            return tuple(item.name for item in self.project.items)
        carriers = [each for each in carriers_of(self.after.study) if self.purchase.carrier and each.name in self.names]
        return tuple(map(carrier_title, carriers)) or (self.project.title,)

    @cached_property
    def streams(self) -> set[str]:
        """Those whose exchangers, tanks or carriers it changes."""
        before, after = self.before.layout, self.after.layout
        found = streams_of((*_opened_up(before, after), *_opened_up(after, before)))
        if tank := self.purchase.tank:
            found |= streams_of(link for link in after.duties if link.shell == tank.exchanger)
        return found | {label for row in self.purchase.carrier for label in (row.hot, row.cold) if label}


class Builder:
    """Bills over one year, which may be a sample of the study's. It remembers every step that it has worked out."""

    def __init__(self, study: Study, year: Year) -> None:
        self.study, self.year, self.offers = study, year, catalogue(study)
        self.ground = Ground(Aim(study, prices(study), 1 / terms(study).annuity))
        self._known: dict[tuple[Purchase, ...], Step | None] = {}

    @cached_property
    def today(self) -> PlantState:
        return PlantState(
            self.study, usage_today(self.study, self.year), Workbench(self.ground).as_it_is(self.ground.start)
        )

    def step(self, stage: PlantState, purchase: Purchase) -> Step | None:
        """None where the purchase does not fit the plant."""
        key = (*stage.bought, purchase.model_copy(update={"pinned": False}))
        if key not in self._known:
            try:
                self._known[key] = self._step(stage, key)
            except InputError:
                self._known[key] = None
        return (found := self._known[key]) and replace(found, purchase=purchase)

    def steps(self, purchases: Sequence[Purchase]) -> list[Step]:
        found: list[Step] = []
        for purchase in purchases:
            found += filter(None, [self.step(found[-1].after if found else self.today, purchase)])
        return found

    def _step(self, stage: PlantState, bought: tuple[Purchase, ...]) -> Step | None:
        purchase, moving = bought[-1], [each for each in bought if each.moves_duties]
        layout = dispatched(self.ground, stage.layout, moving) if purchase.moves_duties else stage.layout
        if layout is None or not all(map(self._may_carry, grouped(purchase.carrier))):
            return None
        names = self._names(moving)
        study = self._applied(bought, layout, names)
        carried = operation_today(study, self.year).carried if any(each.carrier for each in bought) else ()
        needs: list[str] = []
        if purchase.carrier:
            rows = grouped(purchase.carrier)
            own, reach = carried[-len(rows) :], self.ground.reach
            items = [
                item
                for carrying, (row, *_) in zip(own, rows, strict=True)
                for item in carrier_items(carrying, row, reach, self.offers)
            ]
            title, concerned = (
                "; ".join(carrier_title(each.carrier) for each in own),
                [each.carrier.name for each in own],
            )
            needs = sorted({need for each in own for need in carrier_needs(each.carrier, reach)})
        elif purchase.tank:
            match = self.ground.shells[purchase.tank.exchanger].today
            waiting = match.side(purchase.tank.holds == "hot").name
            title, concerned, needs = tank_name(match.name, waiting), [match.name], [waiting_name(waiting)]
            items = [self.offers.tank(title, purchase.tank.volume)]
        elif purchase.measure:
            title, concerned = purchase.measure, []
            items = [item for each in measures(self.study) if each.title == title for item in each.items]
        else:
            links = [link for link, _ in purchase.links if link.is_match]
            items = [item for link in links for item in self._items(link, names)]
            title = "; ".join(part for link in links for part in self._titles(link, names)) or RETUNING
            concerned = [names[link] for link in links or _opened_up(stage.layout, layout)]
        areas, enlarged = self._carrier_areas(stage, carried)
        after = PlantState(study, usage_today(study, self.year), layout, bought, areas)
        project = Project(title, self.study, stage.usage, after.usage, (*items, *enlarged))
        return Step(purchase, project, stage, after, tuple(concerned), tuple(needs))

    def _carrier_areas(self, stage: PlantState, carried: Sequence[Carrying]) -> tuple[dict[str, float], list[Item]]:
        """A step that narrows the approach of a carrier that was bought before it pays for the area that this takes."""
        areas, enlarged = dict(stage.carrier_areas), []
        for carrying in carried[len(carriers_of(self.study)) :]:
            for name, needed in needed_areas(carrying).items():
                if needed > (1 + SPARE_AREA) * areas.setdefault(name, needed):
                    enlarged.append(self.offers.exchangers(more_area_name(f"“{name}”"), needed - areas[name]))
                    areas[name] = needed
        return areas, enlarged

    def _may_carry(self, rows: Sequence[CarrierRow]) -> bool:
        """The rules may have changed since it was found."""
        reach, pairs = self.ground.reach, [(one.hot, other.cold) for one in rows for other in rows]
        known = [pair for pair in pairs if set(pair) <= self.ground.tracks.keys()]
        has_water = rows[0].kind == "loop" or (rows[0].back, rows[0].source_back) != (None, None)
        return reach.may_carry(known, has_water)

    def _names(self, bought: Sequence[Purchase]) -> dict[Link, str]:
        taken = {row.name for row in self.study.exchangers}
        fresh = (name for number in count(1) if (name := f"N{number}") not in taken)
        links = [
            link for link in (*self.ground.start, *(link for each in bought for link, _ in each.links)) if link.is_match
        ]
        return {
            link: next(fresh) if link.shell is None else self.ground.shells[link.shell].today.name for link in links
        }

    def _titles(self, link: Link, names: dict[Link, str]) -> Iterator[str]:
        """Its items' names, and for one that is moved its new streams."""
        for item in self._items(link, names):
            is_moved = item.name == repiping_name(names[link])
            yield f"{item.name} to join {link.hot} and {link.cold}" if is_moved else item.name

    def _items(self, link: Link, names: dict[Link, str]) -> Iterator[Item]:
        if link.shell is None:
            alike = [
                other for other in names if other.shell is None and (other.hot, other.cold) == (link.hot, link.cold)
            ]
            number = f" #{alike.index(link) + 1}" if alike.index(link) else ""
            yield self.offers.exchangers(new_exchanger_name(link.hot, link.cold) + number, link.area or 0.0)
            return
        if not self.ground.is_at_home(link):
            yield self.offers.repiping(repiping_name(names[link]))
        if link.area and link.area > self.ground.shells[link.shell].area:
            yield self.offers.exchangers(more_area_name(names[link]), link.area - self.ground.shells[link.shell].area)

    def _applied(self, bought: Sequence[Purchase], layout: Scheme, names: dict[Link, str]) -> Study:
        """Where a listed heater or cooler cannot do what is left to it, the utilities in series do."""
        study, done = self.study, {each.measure for each in bought}
        carriers = [*study.carriers, *(row for each in bought for row in each.carrier)]
        marked = [
            row.model_copy(update={"done": True}) if measure_name(row, index) in done else row
            for index, row in enumerate(study.measures)
        ]
        study = replace(study, carriers=_numbered(carriers), measures=marked)
        for with_heaters in (True, False):
            rows = exchanger_rows(self.ground, layout, names, with_heaters)
            for tank in (each.tank for each in bought if each.tank):
                if tank.exchanger not in rows or tank.exchanger not in self.ground.shells:
                    raise InputError("The tank's exchanger is no longer there.")
                rows[tank.exchanger] = rows[tank.exchanger].model_copy(update=_tank_cells(tank))
            study = replace(study, exchangers=_numbered(list(rows.values())))
            if installed(study).network:
                break
        return study


def tank_name(exchanger: str, waiting: str) -> str:
    return f"Tank of {waiting}, on {exchanger}"


def _tank_cells(tank: AddedTank) -> dict[str, object]:
    return {"tank": tank.volume, "tank_holds": tank.holds}


def _numbered(rows: Sequence[AnyRow]) -> list[AnyRow]:
    return [row.model_copy(update={"row": number}) for number, row in enumerate(rows, 1)]


def _opened_up(before: Scheme, after: Scheme) -> list[Link]:
    changed = [
        link
        for link, duty in after.duties.items()
        if not math.isclose(duty, before.duties.get(link, 0.0), rel_tol=_CHANGED)
    ]
    return [link for link in changed if link.is_match]
