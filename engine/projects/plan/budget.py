"""Of a plan that costs more than the budget, the steps that earn most within it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine.model.plan import Purchase
from engine.projects.plan.steps import Step

MOST_CHOICES = 3  # each step's NPV is that within the whole plan, so the best by their sum may not be the best
_MOST_KEPT = 500


class _Selection(NamedTuple):
    investment: float
    gain: float
    taken: tuple[int, ...]


def affordable_first(steps: Sequence[Step], budget: float | None) -> Iterator[list[Purchase]]:
    """All the purchases, in orders that start with a good choice. The others follow, to be passed over."""
    if budget is None or sum(step.appraisal.investment for step in steps) <= budget:
        return
    choices = [_Selection(0.0, 0.0, ())]
    for number, step in enumerate(steps):
        cost, gain = step.appraisal.investment, step.appraisal.gain
        with_it = [_Selection(each.investment + cost, each.gain + gain, (*each.taken, number)) for each in choices]
        with_it = [each for each in with_it if each.investment <= budget]
        choices = _unbeaten(with_it if step.purchase.pinned else choices + with_it)
    for choice in reversed(choices[-MOST_CHOICES:]):
        others = [number for number in range(len(steps)) if number not in choice.taken]
        yield [steps[number].purchase for number in (*choice.taken, *others)]


def _unbeaten(choices: list[_Selection]) -> list[_Selection]:
    """Those that earn more than every cheaper one, the cheapest first. Of very many, every second is dropped."""
    kept: list[_Selection] = []
    for choice in sorted(choices):
        if not kept or choice.gain > kept[-1].gain:
            kept.append(choice)
    return kept if len(kept) <= _MOST_KEPT else kept[::-2][::-1]
