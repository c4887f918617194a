"""The recorded times of a proof's parts, replayed on any number of workers.

The parts stay as they are. A real run with idle workers would divide the long ones further.
"""

from collections import defaultdict
from csv import DictReader
from heapq import heappop, heappush
from pathlib import Path
from typing import NamedTuple

from certify.parts import STATE
from certify.parts.store import TIMES


class Order(NamedTuple):
    part: str
    parent: str
    kind: str  # "solve", "check" or "seal"
    seconds: float


def recorded(folder: Path) -> list[Order]:
    """The first is the search on one core, up to its division. A quick model has none."""
    with (folder / STATE / TIMES).open() as file:
        rows = DictReader(file, delimiter="\t")
        return [Order(r["part"], r["parent"], r["order"], float(r["seconds"])) for r in rows]


def makespan(orders: list[Order], workers: int) -> float:
    """Of a run that was not resumed. A free worker takes the first order that is ready."""
    start, *rest = orders
    children = defaultdict(list)
    seals = {order.part: place for place, order in enumerate(rest) if order.kind == "seal"}
    for place, order in enumerate(rest):
        if order.kind == "solve":
            children[order.parent].append(place)
    unfinished = {part: len(places) for part, places in children.items()}
    now, ready = start.seconds, children[start.part][:]
    running: list[tuple[float, int]] = []
    while ready or running:
        while ready and len(running) < workers:
            place = heappop(ready)
            heappush(running, (now + rest[place].seconds, place))
        now, place = heappop(running)
        part, parent, kind, _ = rest[place]
        if kind == "solve" and (children[part] or part in seals):
            released = children[part] or [seals[part]]
        else:
            unfinished[parent] -= 1
            released = [seals[parent]] if not unfinished[parent] and parent in seals else []
        for place in released:
            heappush(ready, place)
    return now
