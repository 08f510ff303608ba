"""The stratigraphic order that the wells agree on."""

import heapq
from collections import Counter
from collections.abc import Mapping, Sequence
from graphlib import TopologicalSorter
from itertools import pairwise


def stratigraphic_order(columns: Sequence[Sequence[str]], depth: Mapping[str, float]) -> list[str]:
    """The formations from top to bottom. `columns` lists those of each well, downward.

    Each contact in a well is a vote that one formation lies on another. A fault can put old on
    young, so contacts may conflict. Those seen in more wells win, and on a tie those of wells that
    repeat no formation. Where no contact decides, the smaller mean `depth` comes first.

    >>> stratigraphic_order([["b", "c", "a", "b"], ["a", "b"]], dict(a=3, b=2, c=1))
    ['a', 'b', 'c']
    """
    unfaulted_first = sorted(columns, key=lambda names: len(set(names)) < len(names))
    votes = Counter(pair for names in unfaulted_first for pair in dict.fromkeys(pairwise(names)))
    above: dict[str, set[str]] = {name: set() for name in depth}
    for (upper, lower), _ in votes.most_common():
        if not _lies_above(lower, upper, above):
            above[lower].add(upper)
    sorter, order = TopologicalSorter(above), []
    ready: list[tuple[float, str]] = []
    sorter.prepare()
    while sorter:
        for name in sorter.get_ready():
            heapq.heappush(ready, (depth[name], name))
        order.append(heapq.heappop(ready)[1])
        sorter.done(order[-1])
    return order


def _lies_above(one: str, other: str, above: Mapping[str, set[str]]) -> bool:
    """Whether `one` is `other`, or lies above it through the contacts accepted so far."""
    seen, front = set[str](), {other}
    while front and one not in front:
        seen |= front
        front = {upper for name in front for upper in above[name]} - seen
    return bool(front)
