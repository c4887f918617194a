"""The nodes that become parts, each with its estimated share of the work that is left."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from heapq import heappop, heappush
from itertools import count as serials
from math import inf

from certify.engine.codes import code_of, lower_code, sign_of, upper_code
from certify.engine.symmetry.path import Path
from certify.engine.tree.cursor import Cursor, Place
from certify.engine.tree.domain import Domain
from certify.engine.tree.learning.cubes import symmetric_decision
from certify.engine.tree.learning.learner import Learner
from certify.engine.tree.nodes import Node, Side, width_of
from certify.engine.tree.root import Root

Weighed = dict[Place, float]

_SIZE_BY_GAP = 4  # a subtree grows about like this power of its gap
_LOOKED_AT = 8  # variables with the most conflicts, among which propagation decides


def of_the_lp_tree(open_places: Iterable[Place], cut_off: Side, count: int) -> Weighed:
    """Subtrees that hold all open nodes. Of two siblings, the one nearer the cut-off is smaller."""
    below: dict[Place | None, dict[Place, None]] = defaultdict(dict)
    for place in open_places:
        above = place if place.node.bound > cut_off else None
        while above is not None and above not in below[above.parent]:
            below[above.parent][above] = None
            above = above.parent

    def children(place: Place | None, weight: float) -> Weighed | None:
        gaps = {child: _gap(child.node.bound, cut_off) for child in below[place]}
        widest = max(gaps.values(), default=inf)
        sizes = {
            child: float(gap / widest) ** _SIZE_BY_GAP if 0 < widest < inf else 1.0
            for child, gap in gaps.items()
        }
        return {child: weight * size / sum(sizes.values()) for child, size in sizes.items()} or None

    return _heaviest_split(children(None, 1.0) or {}, children, count)


def _gap(bound: Side, cut_off: Side) -> Side:
    return inf if inf in (bound, -cut_off) else max(0, bound - cut_off)


def of_cubes(root: Root, learner: Learner, top: Node, count: int) -> Weighed:
    """Grow a tree below `top`: by symmetry while there is some, then where the conflicts were."""
    cursor, orbital = Cursor(Domain(root)), root.orbital
    cursor.domain.settle_root()
    path = None if orbital is None else Path(orbital.group, root.search.settings)
    candidates = learner.most_contested()
    decisions: dict[Place, tuple[int, int] | None] = {}

    def visited(places: Sequence[Place], weight: float) -> Weighed:
        still_open = []
        for place in places:
            if cursor.enter(place):
                still_open.append(place)
                found = None if orbital is None else symmetric_decision(cursor, place, orbital)
                if found is None:
                    decisions[place] = _by_conflicts(cursor.domain, candidates)
                else:
                    code = code_of(found.variable, found.side)
                    decisions[place] = code, sign_of(code) * found.value
        return {place: weight / len(still_open) for place in still_open}

    def children(place: Place, weight: float) -> Weighed | None:
        decision = decisions[place]
        return None if decision is None else visited(place.split(*decision), weight)

    return _heaviest_split(visited([Place(top, symmetry=path)], 1.0), children, count)


def _by_conflicts(domain: Domain, candidates: list[tuple[int, int]]) -> tuple[int, int] | None:
    """Among the first free candidates, the one whose two cases propagate furthest."""
    best, decision, looked = 0, None, 0
    for j, pivot in candidates:
        if not width_of(domain.ends, j):
            continue
        code = upper_code(j)
        end = int(max(-domain.ends[lower_code(j)], min(pivot, domain.ends[code] - 1)))
        score = _reach(domain, code, end) * _reach(domain, lower_code(j), -end - 1)
        if score > best:
            best, decision = score, (code, end)
        if (looked := looked + 1) == _LOOKED_AT:
            break
    return decision


def _reach(domain: Domain, code: int, end: int) -> int:
    """The sides that follow from one. A contradiction counts as all."""
    level, start = domain.level, len(domain.codes)
    domain.descend()
    domain.assign(code, end)
    reach = len(domain.codes) - start if domain.propagate() is None else len(domain.ends)
    domain.backtrack(level)
    return reach


def _heaviest_split(
    places: Weighed, children: Callable[[Place, float], Weighed | None], count: int
) -> Weighed:
    """Put the heaviest place's open children in its stead, until there are so many."""
    serial = serials()
    leaves: Weighed = {}
    heap: list[tuple[float, int, Place]] = []
    while True:
        for place, weight in places.items():
            heappush(heap, (-weight, next(serial), place))
        if not heap or len(heap) + len(leaves) >= count:
            return leaves | {place: -weight for weight, _, place in sorted(heap)}
        weight, _, place = heappop(heap)
        if (found := children(place, -weight)) is None:
            leaves[place] = -weight
        places = found or {}
