"""What the user can say of a step: pin it, strike it, quote for it, or forbid its match."""

from collections.abc import Iterable, Iterator
from typing import Any

from markupsafe import Markup

from components.kit import blocks
from components.kit.actions import Outcome, action
from components.kit.frame import Frame
from components.views.plan.searching import SAVED
from engine.files.document import TypedRow
from engine.files.numerals import numeral
from engine.files.plan_scenario import plan_scenario
from engine.findings.plan_risks import left_out
from engine.ledger.catalogue import Item
from engine.model.labels import plain_name
from engine.model.problems import InputError
from engine.model.study import Study
from engine.projects.plan.plan import Plan, plan_from, saved_plan
from engine.projects.plan.steps import Step
from engine.units import MONEY, Units

CHOSEN = "step: "  # among the page's open folds, followed by the title of the step on show
STRUCK = "plan.struck"


def way_to(step: Step) -> list[Any]:
    """The argument of the browser's `choose`."""
    return [CHOSEN, step.project.title, {"view": "plan-steps"}]


def step_buttons(step: Step) -> Markup:
    title = step.project.title
    pin = blocks.link_to("Unpin" if step.purchase.pinned else "Pin", "pin-step", title)
    return Markup('<span class="choices">{} {}</span>').format(pin, blocks.link_to("Strike", "strike-step", title))


def step_quote(step: Step, units: Units) -> Markup:
    """A step of several items is quoted item by item."""
    items = step.project.items
    if len(items) > 1:
        return blocks.link_to(f"{len(items)} items", "choose", way_to(step))
    return quote_box(items[0], units) if items else Markup("")


def quote_box(item: Item, units: Units) -> Markup:
    if item.source == "quote":
        return blocks.link_to("Remove quote", "quote-item", {"about": item.name, "value": ""})
    return Markup(
        '<input class="form-control quote" inputmode="decimal" autocomplete="off" data-ask="quote-item" '
        'data-about="{0}" aria-label="Quote for {0}" placeholder="{1}">'
    ).format(item.name, units.label(MONEY))


def restoring_buttons(study: Study) -> Iterator[Markup]:
    for name in _struck(study):
        yield blocks.button(f"Allow “{name}” again", "allow-item", name)


def _struck(study: Study) -> list[str]:
    return list(filter(None, study.settings.plan.struck.splitlines()))


def shown_plan(frame: Frame) -> Plan:
    saved = saved_plan(frame.study)
    if saved is None:
        raise InputError("There is no plan yet.")
    return plan_from(frame.study, saved)


def named_step(plan: Plan, title: Any) -> Step:
    step = next((each for each in plan.steps if each.project.title == title), None)
    if step is None:
        raise InputError("That step is no longer in the plan.")
    return step


def _with_pin(plan: Plan, step: Step, pinned: bool) -> str:
    purchases = [
        each.model_copy(update={"pinned": pinned}) if each == step.purchase else each for each in plan.saved.purchases
    ]
    return plan.saved.model_copy(update={"purchases": tuple(purchases)}).text


@action("pin-step")
def pin(frame: Frame, title: Any) -> Outcome:
    step = named_step(plan := shown_plan(frame), title)
    return Outcome({SAVED: _with_pin(plan, step, not step.purchase.pinned)})


@action("take-step")
def take(frame: Frame, title: Any) -> Outcome:
    """One that was left out joins the plan, pinned, so that it can be looked at and quoted for."""
    plan = shown_plan(frame)
    purchase = next((each.purchase for each in left_out(plan) if each.title == title), None)
    if purchase is None:
        raise InputError("That step is no longer among those that were left out.")
    others = [each for each in plan.saved.purchases if each != purchase]
    saved = plan.saved.model_copy(update={"purchases": (*others, purchase.model_copy(update={"pinned": True}))})
    if title not in [step.project.title for step in plan_from(frame.study, saved).steps]:
        raise InputError("That step does not fit beside the others. Strike those on its streams first.")
    folds = [*(each for each in frame.page.open if not each.startswith(CHOSEN)), f"{CHOSEN}{title}"]
    notice = "It is pinned in the plan, whatever it earns. Unpin it to let it go."
    return Outcome({SAVED: saved.text}, page={"view": "plan-steps", "open": folds}, notice=notice)


@action("strike-step")
def strike(frame: Frame, title: Any) -> Outcome:
    step = named_step(plan := shown_plan(frame), title)
    names = (" ".join(name.splitlines()) for name in step.barred_by)
    return Outcome({STRUCK: "\n".join((*_struck(frame.study), *names)), SAVED: _with_pin(plan, step, False)})


@action("rule-out")
def rule_out(frame: Frame, need: Any) -> Outcome:
    struck = (*_struck(frame.study), " ".join(str(need).splitlines()))
    return Outcome({STRUCK: "\n".join(struck)}, page={"view": "overview"}, notice="No step needs that any more.")


@action("allow-item")
def allow(frame: Frame, name: Any) -> Outcome:
    return Outcome({STRUCK: "\n".join(each for each in _struck(frame.study) if each != name) or None})


@action("quote-item")
def quote(frame: Frame, typed: Any) -> Outcome:
    """A blank removes the quote."""
    name, text = (str(typed.get(key, "")).strip() if isinstance(typed, dict) else "" for key in ("about", "value"))
    rows = frame.typed_scenario.tables.get("quotes", [])
    kept = [row for row in rows if row and plain_name(str(row.get("item", ""))) != plain_name(name)]
    if not text:
        return Outcome(tables={"quotes": kept})
    found = numeral(text)
    # No price has three decimals, so 12,000 and 12.000 both mean the larger number.
    price = max(each for each in (found.point, found.comma) if each is not None) if found and not found.unit else -1.0
    if price < 0:
        raise InputError(f'"{text}" is not a price. Type a plain amount, such as 12500.')
    notice = f"“{name}” now costs {frame.units.text(price, MONEY)}. All quotes are listed under Prices."
    return Outcome(tables={"quotes": [*kept, {"item": name, "price": price}]}, notice=notice)


def rules_forbidding(frame: Frame, pairs: Iterable[tuple[str, str]], too_far: bool = False) -> list[TypedRow]:
    """The table of rules, with a row for each hot and cold stream that it lacks."""
    rows = [each for each in frame.typed_scenario.tables.get("match_rules", []) if each]
    for hot, cold in pairs:
        row: TypedRow = {"hot": hot, "cold": cold, "rule": "forbidden"} | ({"too_far": True} if too_far else {})
        if row not in rows:
            rows.append(row)
    return rows


@action("forbid-match")
def forbid(frame: Frame, rule: Any) -> Outcome:
    if not (isinstance(rule, list) and len(rule) == 3):
        raise InputError("The match could not be read.")
    hot, cold, too_far = rule
    rules = rules_forbidding(frame, [(str(hot), str(cold))], bool(too_far))
    notice = f"{hot} and {cold} no longer meet. The rule is on the Plan, under Goals, limits and forbidden matches."
    return Outcome(tables={"match_rules": rules}, page={"view": "overview"}, notice=notice)


@action("open-plan")
def open_plan(frame: Frame, _: None) -> Outcome:
    plan = shown_plan(frame)
    folds = {*frame.page.open, "carriers"} if plan.after.study.carriers else frame.page.open
    return Outcome(
        {"as_installed": True},  # so that Compare sets today's bill beside the plan's
        scenario=plan_scenario(frame.typed_scenario, plan),
        page={"view": "bills", "pane": "exchangers", "open": sorted(folds)},
        notice="You are now in a new scenario, in which the plan is built. The top bar leads back to today's plant.",
    )
