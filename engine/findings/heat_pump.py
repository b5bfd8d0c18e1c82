"""The placed heat pump in words."""

import numpy as np

from engine.findings.assumptions import typical_warnings
from engine.findings.cycle import COP
from engine.findings.heat_pump_machine import machine_warnings
from engine.findings.summary import Fact, Summary
from engine.findings.verdicts import no_verdict, to_mend, today_fact
from engine.heat_pumps.placement import PumpPlacement
from engine.ledger.appraisal import cost_of
from engine.model.stream import SAME_LEVEL
from engine.model.study import Study
from engine.projects.heat_pump.priced import HeatPump
from engine.projects.plan.plan import is_current, saved_plan
from engine.projects.today import known_bill_today
from engine.units import DIFFERENCE, HEAT, MONEY, POWER, TEMPERATURE, VOLUME, YEARLY_MONEY, YEARS, Units

BOUND = "This is a bound: the heat pump sits on the plant at its targets, and its saving is against that bill."
_ROUNDING = 1e-6  # of a duty
_DEAR_STORES = 0.25  # of the equipment's cost


def placement_summary(study: Study, result: HeatPump, units: Units) -> Summary:
    placement = result.placement
    mean = " A mean over all hours." if placement.plant.has_slices else ""
    heating, cooling = units.text(placement.hot_utility_before, HEAT), units.text(placement.cold_utility_before, HEAT)
    facts = [
        Fact("COP", placement.cop, COP, "Heat delivered for each unit of electricity."),
        Fact("Condenser", placement.condenser_duty, HEAT, f"The heat delivered.{mean}"),
        Fact("Evaporator", placement.evaporator_duty, HEAT, f"The heat taken from the plant.{mean}"),
        Fact("Power", placement.power, POWER, f"Electricity for the drive.{mean}"),
        Fact("Heating left", placement.hot_utility, HEAT, f"Without the heat pump it is {heating}.{mean}"),
        Fact("Cooling left", placement.cold_utility, HEAT, f"Without the heat pump it is {cooling}.{mean}"),
        Fact("Saving", result.appraisal.saving, YEARLY_MONEY, "Against the plant at its targets, less the upkeep."),
        today_fact(known_bill_today(result.baseline.scope)),
    ]
    title, warnings = (
        f"Heat pump{_scope(study, placement)}",
        [BOUND, *_warnings(placement, units), *machine_warnings(result, units)],
    )
    warnings += typical_warnings(result.baseline.scope, "This is worked out", units)
    return Summary(title, finding(result, units), facts, warnings=warnings, to_mend=to_mend(study, result.appraisal))


def _scope(study: Study, placement: PumpPlacement) -> str:
    plant = placement.plant
    place = "the site profiles" if plant.on_site else study.settings.process
    parts = (
        place,
        f"serving {plant.service.served.label}" if plant.service else "",
        "means over the year" if plant.has_slices else "",
    )
    return f": {', '.join(filter(None, parts))}" if any(parts) else ""


def level_facts(placement: PumpPlacement, units: Units) -> list[Fact]:
    offset = placement.machine.offset
    return [
        Fact("Condenser at", _level(placement.condenser, offset, units)),
        Fact("Evaporator at", _level(placement.evaporator, -offset, units)),
    ]


def _level(shifted: float, offset: float, units: Units) -> str:
    """The page's sliders are real, and the command's options shifted."""
    real = f"{units.text(shifted + offset, TEMPERATURE)} real"
    return f"{real}, {units.text(shifted, TEMPERATURE)} shifted" if offset else real


def finding(result: HeatPump, units: Units) -> str:
    placement = result.placement
    if not placement.condenser_duty:
        return f"A heat pump here delivers nothing. {' '.join(objections(placement, units))}"
    what = "Recompressing the vapour" if placement.machine.is_open else "A heat pump"
    if placement.plant.on_site:
        what += " on the site profiles"
    receiver = f" to {placement.plant.service.served.label}" if placement.plant.service else ""
    does = (
        f"{what} from {units.number(placement.evaporating, TEMPERATURE)} to "
        f"{units.text(placement.condensing, TEMPERATURE)} delivers {units.text(placement.condenser_duty, HEAT)}"
        f"{receiver} for "
        f"{units.text(placement.power, POWER)} of electricity{' (means)' if placement.plant.has_slices else ''}."
    )
    return f"{does} {' '.join(objections(placement, units)) or verdict(result, units)}"


def verdict(result: HeatPump, units: Units) -> str:
    """Whether it pays, and on what."""
    return _payoff(result, units) + _dear_stores(result, units)


def _dear_stores(result: HeatPump, units: Units) -> str:
    """The evaporator that balances the plant can leave its loop next to no spread."""
    stores = cost_of([item for item in result.items if item.quantity is VOLUME])
    is_automatic = result.placement.machine.settings.evaporator is None
    if result.appraisal.lacking or not is_automatic or stores <= _DEAR_STORES * result.equipment_cost:
        return ""
    return f" Its stores alone cost {units.text(stores, MONEY)}: try Find the best, or Couple directly under Stores."


def _payoff(result: HeatPump, units: Units) -> str:
    gain = result.appraisal
    saving = units.text(abs(gain.saving), YEARLY_MONEY)
    if gain.lacking:
        return no_verdict(result.baseline.study, gain, units)
    if gain.pays and not result.pays_on_energy:
        change = f"saves {saving}, but" if gain.saving > 0 else f"adds {saving} to the bill, so it"
        return f"It {change} does not pay on energy alone. In a new build a smaller boiler or chiller makes it pay."
    if gain.payback is None:
        return f"It does not pay: it adds {saving} to the bill.{_in_the_plan(result.baseline.study)}"
    if gain.investment <= 0:
        return f"It pays at once: it saves {saving}, and costs less than the boiler and chiller that it displaces."
    if gain.pays:
        return f"It pays: it saves {saving}, with a payback of {units.text(gain.payback, YEARS)}."
    slow = f"It saves {saving}, but does not pay on energy alone: the payback is {units.text(gain.payback, YEARS)}."
    return slow + _in_the_plan(result.baseline.study)


def _in_the_plan(study: Study) -> str:
    saved = saved_plan(study)
    if saved and is_current(study, saved) and any(each.kind == "heat-pumps" for each in saved.purchases):
        return " The Plan has another heat pump, on today's plant and fitted to its streams' glides."
    return ""


def objections(placement: PumpPlacement, units: Units) -> list[str]:
    """What is wrong with the temperatures or the duty. The finding says it in place of a verdict."""
    found = _misplacements(placement, units)
    if not placement.condenser_duty:
        return found
    if placement.machine.settings.duty and not placement.plant.service:
        return found + _true_effect(placement, units)
    return found + (_limits(placement, units) if _is_typed(placement) else [])


def _is_typed(placement: PumpPlacement) -> bool:
    settings = placement.machine.settings
    return settings.condenser is not None or settings.evaporator is not None


def _warnings(placement: PumpPlacement, units: Units) -> list[str]:
    machine, plant, found = placement.machine, placement.plant, []
    if not placement.condenser_duty:
        return []
    if plant.has_slices:
        before = units.text(placement.hot_utility_before, HEAT)
        found.append(f"Period by period, the plant needs a mean of {before} of heating. The heat pump cuts that.")
    if not (_is_typed(placement) or machine.settings.duty):
        found += _limits(placement, units)
    if machine.has_stores and not plant.service:
        level = placement.condenser + (0 if plant.on_site else machine.dt_min)
        if free := min(float(plant.source.heat_at(level, "below")), placement.condenser_duty):
            found.append(
                f"A store alone could deliver {units.text(free, HEAT)} of this: "
                "the plant has it to spare at other times."
            )
    return found


def _misplacements(placement: PumpPlacement, units: Units) -> list[str]:
    plant, offset, found = placement.plant, placement.machine.offset, []
    if reason := placement.machine.beyond_the_market(placement.condenser, placement.evaporator):
        return [units.reworded(reason)]
    if not placement.accepted.any():
        lowest = _level(plant.lowest_condenser, offset, units)
        if plant.service:
            found.append(f"The condenser is too cold for all of {plant.service.served.label}: raise it to {lowest}.")
        elif plant.sink.duty:
            found.append(f"The condenser is not above the pinch, so no heating is saved: raise it above {lowest}.")
        else:
            found.append("This plant needs no heating that a condenser could give.")
    if not placement.offered.any():
        if not plant.source.duty:
            found.append("This plant has no heat to spare for an evaporator.")
        else:
            fault = (
                "is too warm for its feed"
                if plant.service and plant.service.feed
                else "is not below the pinch, so no heat is spare"
            )
            found.append(f"The evaporator {fault}: lower it below {_level(plant.highest_evaporator, -offset, units)}.")
    if not (found or placement.condenser_duty):
        found.append("Its source and its sink never run at the same time: it needs storage loops.")
    return found


def _true_effect(placement: PumpPlacement, units: Units) -> list[str]:
    heating = placement.hot_utility_before - placement.hot_utility
    cooling = placement.cold_utility_before - placement.cold_utility
    if (
        min(heating - placement.condenser_duty, cooling - placement.evaporator_duty)
        > -_ROUNDING * placement.condenser_duty
    ):
        return []

    def change(name: str, fall: float) -> str:
        if abs(fall) < _ROUNDING * placement.condenser_duty:
            return f"{name} stays the same"
        return f"{name} {'falls' if fall > 0 else 'rises'} by {units.text(abs(fall), HEAT)}"

    return [
        f"The plant cannot use the typed duty in full: {change('heating', heating)} and {change('cooling', cooling)}."
    ]


def _limits(placement: PumpPlacement, units: Units) -> list[str]:
    machine, plant = placement.machine, placement.plant
    accepted = plant.mean(placement.accepted)
    if placement.condenser_duty < min(accepted, machine.settings.duty or np.inf) * (1 - _ROUNDING):
        taker = f"{plant.service.served.label} needs" if plant.service else "the plant accepts"
        when = (
            " Without stores, each part of the day has only its own."
            if plant.has_slices and not machine.has_stores
            else ""
        )
        if placement.lift >= machine.settings.greatest_lift - SAME_LEVEL:
            when += " A colder evaporator would pass the greatest lift."
        return [f"The source limits the duty: {taker} {units.text(accepted, HEAT)}.{when}"]
    cold_end = plant.cold_end
    if machine.settings.evaporator is None and placement.evaporator < cold_end - 0.05:
        return [
            f"The source runs out with the evaporator at {_level(cold_end, -machine.offset, units)}. It balances "
            f"{units.text(cold_end - placement.evaporator, DIFFERENCE)} colder only by using more "
            "electricity: lower the condenser or raise the evaporator."
        ]
    return []


def service_facts(result: HeatPump, units: Units) -> list[Fact]:
    """For a heat pump that serves one stream: what it spares the boiler, and what is left of its feed."""
    placement, service = result.placement, result.placement.plant.service
    if not (service and placement.condenser_duty):
        return []
    plant = placement.plant
    # The boiler is the coldest utility that could heat the whole stream, or else ideal heating.
    able = np.flatnonzero(plant.utilities.heats & (plant.utilities.high >= service.target))
    boiler = result.baseline.prices.meters[
        able[np.argmin(plant.utilities.high[able])] if len(able) else len(plant.utilities)
    ]
    bought = placement.condenser_duty * (boiler.fuel + boiler.power)
    why = (
        f"A boiler would take {units.text(bought, POWER)} to heat {service.served.label} alone; this is that less "
        "the power."
    )
    facts = [Fact("Saved against the boiler", bought - placement.power, POWER, why)]
    if service.feed:
        shrinks = f" Its condensate, {service.condensate.label}, shrinks with it." if service.condensate else ""
        left = max(plant.source.duty - placement.evaporator_duty, 0.0)
        facts.append(
            Fact(
                "Vapour left" if placement.machine.is_open else "Feed left",
                left,
                HEAT,
                f"Of {service.feed.label}. It stays a hot stream.{shrinks}",
            )
        )
    return facts
