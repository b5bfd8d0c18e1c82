"""Foods and dirty streams, as far as their words tell."""

import re
from itertools import product

from engine.model.labels import named_streams
from engine.model.plan import Purchase
from engine.model.stream import Stream
from engine.model.study import Study

_FOOD = re.compile(r"wort|beer|mash|milk|cream|whey|yogh?urt|juice|würze|bier|milch|molke|saft", re.IGNORECASE)
_SERVICE = re.compile(r"water|liquor|effluent|wasser|\bcip\b|clean", re.IGNORECASE)  # as in "Mash water"
_DIRTY = re.compile(r"waste.?water|effluent|sewage|\bdrain|abwasser|compressor oil|\blube", re.IGNORECASE)


def is_food(row: Stream) -> bool:
    return bool(_FOOD.search(f"{row.name} {row.material}")) and not _SERVICE.search(row.name)


def unclean_pairs(study: Study) -> list[tuple[str, str]]:
    """Each hot stream and cold stream of which one is a food and the other is dirty."""
    rows = {each.label: study.streams[each.rows[0]] for each in named_streams(study.stream_table)}
    foods = [label for label, row in rows.items() if is_food(row)]
    dirty = [label for label, row in rows.items() if _DIRTY.search(row.name) and not is_food(row)]
    return [
        (one, other) if rows[one].is_hot else (other, one)
        for one, other in product(dirty, foods)
        if rows[one].is_hot != rows[other].is_hot
    ]


def at_one_wall(purchase: Purchase) -> set[tuple[str, str]]:
    """The hot and cold streams that it joins with no water or refrigerant between them."""
    pairs = {(link.hot, link.cold) for link, _ in purchase.links if link.is_match}
    if purchase.carrier and purchase.carrier[0].kind == "tank":
        pairs |= {(one.hot, other.cold) for one, other in product(purchase.carrier, repeat=2)}
    return pairs
