"""Hot streams that are billed for their cooling, though they may simply leave the plant."""

import re
from collections.abc import Sequence

from engine.ledger.bill import Bill
from engine.model.labels import NamedStream, listed, named_streams
from engine.model.study import Study
from engine.properties.names import EXHAUSTS, key_of

_LEAVES = re.compile(
    r"exhaust|\bflue|\bstack\b|\bvent\b|effluent|waste.?water|\bdrain\b|blow.?down|abluft|abgas|abwasser", re.IGNORECASE
)


def likely_vented(study: Study) -> list[NamedStream]:
    """Only a reason to ask: an effluent may have to be cooled before it is let go."""
    found = []
    for each in named_streams(study.stream_table):
        rows = [study.streams[position] for position in each.rows]
        leaves = _LEAVES.search(rows[0].name) or key_of(rows[0].material) in EXHAUSTS
        if leaves and rows[0].is_hot and not any(row.soft or row.utility_only for row in rows):
            found.append(each)
    return found


def venting_warnings(study: Study, bills: Sequence[Bill]) -> list[str]:
    names = [each.label for each in likely_vented(study)] if any(each.cooling for each in bills) else []
    if not names:
        return []
    return [
        f"The bill pays to cool {listed(names, 3)}. What just goes up a stack or down a drain is Soft, "
        "and costs nothing."
    ]
