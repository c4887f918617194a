"""Land and Doig's branch and bound, depth first or best first, on the exact LP.

A node is closed by its LP's multipliers, or split in two. A chooser decides what to split on, so
the lattice methods use the same search.
"""

from collections.abc import Callable, Generator, Sequence
from heapq import heappop, heappush
from itertools import count, islice
from math import floor
from typing import NamedTuple

from certify.engine.lp.tableau import Tableau
from certify.engine.proof import Step, bound
from certify.engine.search import Search, Strategy
from certify.engine.splitting.recession import Cones, recession_cones
from certify.model import Rational

_NODES_BEFORE_CONES = 200  # most trees that end at all do so sooner, and need not load FLINT
_WORK_PER_NODE = 25  # beside its pivots
_RATES_PER_MICROSECOND = 6  # each is one division
_RATE_BITS = 20  # of a rate after its point, so that scores are integers


class Split(NamedTuple):
    """`quantity ≤ at` or `quantity ≥ at + 1`, with the chooser for both children."""

    quantity: int
    at: int
    upwards_first: bool
    choose: "Chooser"


# Given a node's optimal tableau and the value to beat, a chooser returns a split. It returns
# `None` only after offering a solution that is as good as the node's LP.
Chooser = Callable[[Tableau, Rational | None], Split | None]

_Node = tuple[Step, int, Tableau, Chooser]  # with the place of its proof among its parent's cases


class Refutation(NamedTuple):
    """`proof` shows that no point is better than `bound`, or with `None` that there is none."""

    bound: Rational | None
    proof: Step


def explore(
    search: Search,
    root: Tableau,
    choose: Chooser,
    aspiration: Rational | None = None,
    best_first: bool = False,
) -> Generator[int, None, Refutation]:
    """Find every point of a placed tableau that beats both the incumbent and `aspiration`."""
    holder = Step("split", Step("open"))
    pending = [(holder, 0, root.copy(), choose)]
    waiting: list[tuple[Rational, int, _Node]] = []  # a heap, by the parent's value and then by age
    best_left: Rational | None = None
    ages = count()
    while pending or waiting:
        parent, place, tableau, choose = pending.pop() if pending else heappop(waiting)[2]
        search.nodes += 1
        farkas = tableau.optimize(search.value)
        split = None
        if farkas is None:
            value = search.problem.attainable(tableau.value())
            threshold = highest(search.value, aspiration)
            if threshold is None or value > threshold:
                split = choose(tableau, threshold)
            if split is None:
                best_left = highest(best_left, value)
        yield _WORK_PER_NODE + tableau.work
        if split is None:
            parent.children[place] = bound(tableau.budget() if farkas is None else farkas)
            continue
        step = Step("split", holder, holder, quantity=split.quantity, at=split.at)
        parent.children[place] = step
        for upwards in (not split.upwards_first, split.upwards_first):
            child = tableau.copy()
            child.restrict(split.quantity, *((split.at + 1, None) if upwards else (None, split.at)))
            node = step, int(upwards), child, split.choose
            if best_first and len(waiting) < search.settings.most_waiting_nodes:
                heappush(waiting, (-value, -next(ages), node))
            else:
                pending.append(node)
    return Refutation(best_left, holder.children[0])


def highest(first: Rational | None, second: Rational | None) -> Rational | None:
    return first if second is None or (first is not None and first > second) else second


class VariableChooser:
    """Splits on the fractional variable whose children lose most in their first pivots."""

    def __init__(self, variables: Sequence[int], offer: Callable[[list[Rational]], object]) -> None:
        self._variables = set(variables)
        self._offer = offer

    def __call__(self, tableau: Tableau, threshold: Rational | None) -> Split | None:
        best: tuple[tuple[Rational, Rational], Split] | None = None
        for quantity, row in zip(tableau.basic, tableau.rows, strict=True):
            if quantity in self._variables:
                at, below = divmod(tableau.scaled_value(row), tableau.denominator)
                if below:
                    above = tableau.denominator - below
                    down, up = below * _rate(tableau, row, -1), above * _rate(tableau, row, 1)
                    score = (down + 1) * (up + 1), min(below, above)
                    if best is None or score > best[0]:
                        best = score, Split(quantity, floor(at), (up, above) < (down, below), self)
        if best is None:
            self._offer(tableau.point())
            return None
        return best[1]


def _rate(tableau: Tableau, row: list[int], direction: int) -> int:
    """About the least loss for each unit by which a row moves in a direction, in fixed point."""
    tableau.work += len(row) // _RATES_PER_MICROSECOND
    columns = zip(row, tableau.costs, tableau.position, tableau.nonbasic_sides, strict=True)
    rates = [
        (abs(cost) << _RATE_BITS) // abs(a)
        for a, cost, position, sides in columns
        if a and position != sides[a * direction > 0]
    ]
    if rates:
        return min(rates)
    # Nothing moves the row that way, so the child is infeasible. That beats any rate.
    return max(map(abs, tableau.costs), default=0) + 1 << 2 * _RATE_BITS


class ConfinedChooser:
    """Splits only on forms in which the region is bounded, so that its tree is finite."""

    def __init__(self, search: Search, cones: Cones) -> None:
        self._search, self._cones = search, cones

    def __call__(self, tableau: Tableau, threshold: Rational | None) -> Split | None:
        problem, vertex = tableau.problem, tableau.point()
        cone = self._cones.whole if threshold is None else self._cones.level
        tableau.work += len(cone.coordinates) * problem.n
        for quantity in cone.coordinates:
            if (value := problem.value(quantity, vertex)).denominator != 1:
                return Split(quantity, floor(value), round(value) > value, self)
        solution = cone.lift(tableau)
        self._search.offer(solution.point())
        return None if cone.is_level else self(tableau, solution.value())


def split_variables(search: Search, root: Tableau) -> Strategy:
    """Plain branch and bound, which ends on every model."""
    problem = search.problem

    def complete(chooser: Chooser) -> Strategy:
        search.record(*(yield from explore(search, root, chooser)))

    plain = complete(VariableChooser(problem.integers, search.offer))
    if not problem.is_boxed:
        yield from islice(plain, _NODES_BEFORE_CONES)
        if search.done:
            return
        cones = yield from recession_cones(root, problem.integers)
        if (cones.whole if search.value is None else cones.level).endless:
            plain = complete(ConfinedChooser(search, cones))
    yield from plain
