"""An appraisal in words. What could not be assessed gets no verdict: this says what is missing instead."""

import math
from typing import NamedTuple

from engine.findings.summary import Fact
from engine.ledger.appraisal import Appraisal
from engine.ledger.bill import Bill
from engine.model.problems import Problem
from engine.model.study import Study
from engine.units import FRACTION, MONEY, YEARLY_CO2, YEARLY_MONEY, YEARS, Units

WEEKS = 0.05  # years
HIGHEST_IRR = 10.0  # beyond this it says no more than the payback does
NPV_HELP = "The savings of its whole life, discounted, less the investment."
TOUCHING = (
    "The curves touch, so the area and the investment are infinite. Raise ΔTmin, or the contributions that are zero."
)


def to_mend(study: Study, gain: Appraisal) -> Problem | None:
    if gain.lacking == "inputs":
        return study.left_out[0]
    if gain.lacking == "rate":
        currency = study.settings.economics.currency
        message = f'none is known for "{currency}". Under Prices, type it, or a currency code such as USD.'
        return Problem("settings", 0, "", "economics.exchange_rate", message, "Exchange rate")
    return None


def no_verdict(study: Study, gain: Appraisal, units: Units, question: str = "Whether it pays") -> str:
    """Blank where there can be one."""
    problem = to_mend(study, gain)
    return f"{question} cannot be said yet. {units.reworded(str(problem))}" if problem else ""


def payback_text(gain: Appraisal, units: Units, is_plural: bool = False) -> str:
    """For an appraisal that lacks nothing."""
    years, pays = gain.years_to_repay, "pay back" if is_plural else "pays back"
    if math.isinf(years):
        return f"never {pays}"
    if years < WEEKS:
        return f"{pays} within weeks" if years else f"{pays} at once"
    return f"{pays} in {units.text(years, YEARS)}"


def payback_value(gain: Appraisal) -> float | str | None:
    if gain.lacking:
        return None
    years = gain.years_to_repay
    if math.isinf(years):
        return "never"
    if years < WEEKS:
        return "weeks" if years else "at once"
    return years


def irr_fact(gain: Appraisal) -> Fact:
    irr = gain.irr
    shown = None if irr is None else round(irr, 2) if irr < HIGHEST_IRR else f"over {100 * HIGHEST_IRR:,.0f} %"
    return Fact("IRR", shown, FRACTION, "The interest at which the NPV would be zero.")


class AppraisalFacts(NamedTuple):
    investment: Fact
    saving: Fact
    payback: Fact
    npv: Fact
    irr: Fact
    co2: Fact


def appraisal_facts(gain: Appraisal, against: str, net_of: str = "") -> AppraisalFacts:
    """`net_of` says what has been taken off the investment, if anything."""
    return AppraisalFacts(
        Fact("Net investment" if net_of else "Investment", gain.investment, MONEY, net_of),
        Fact("Saving", gain.saving, YEARLY_MONEY, f"On the running cost, against {against}."),
        Fact("Payback", payback_value(gain), YEARS, "Investment ÷ saving."),
        Fact("NPV", gain.npv, MONEY, NPV_HELP),
        irr_fact(gain),
        Fact("CO2 saved", gain.co2_saving, YEARLY_CO2),
    )


def today_fact(today: Bill | None) -> Fact:
    if today is None:
        return Fact("Bill today", "not known", help="A row under Exchangers is wrong. Mend it to see today's bill.")
    explanation = "With the installed exchangers, and all that they leave on utilities."
    return Fact("Bill today", today.running_cost, YEARLY_MONEY, explanation)
