"""A very small tree, for what presolve leaves of a model of flows.

The LP of such a model is often whole, or is after a few splits. Loading branch and cut with numpy
would then take longer than all else. So the kernel's simplex method first tries plain branch and
bound. Only if that closes in doubles is each leaf's basis solved exactly, and nothing is recorded
unless all of them confirm it.
"""

from array import array
from contextlib import suppress
from itertools import accumulate, chain
from math import floor, inf
from types import SimpleNamespace
from typing import NamedTuple

from certify.engine.kernels import fastest
from certify.engine.kernels.simplex.solver import Simplex
from certify.engine.kernels.simplex.vertex import INFEASIBLE, OPTIMAL
from certify.engine.lp import work
from certify.engine.lp.program import Basis, Effort, Program, resting_place
from certify.engine.lp.systems import Singular
from certify.engine.lp.vertex import Vertex
from certify.engine.problem import Sides, within
from certify.engine.proof import Step, bound
from certify.engine.search import Search
from certify.model import Rational
from certify.rationals import fractions_over, ratio

_MOST_NODES = 20  # each takes a few pivots, and together they cost a tenth of loading the tree
_MOST_LEAVES = 8  # solving more of them exactly takes about as long as branch and cut does
_MOST_PIVOTS = 3000  # of a large LP; they take about as long as loading numpy
_PIVOTS_PER_QUANTITY = 2  # an LP of flows takes fewer, and another is not worth waiting for
_TOLERANCE = 1e-6  # of doubles, within which a value counts as whole


class _GivenUp(Exception):
    pass


class _Node(NamedTuple):
    """As doubles see it. A `split` is a variable and a value, and has two `children`."""

    sides: list[Sides]
    statuses: list[int]
    value: float
    split: tuple[int, int] | None = None
    children: tuple["_Node", ...] = ()


def finish(search: Search) -> None:
    """Settle the search's problem, or leave it open."""
    problem = search.problem
    if problem.is_crossed or not 0 < problem.m < _MOST_PIVOTS:
        return
    effort = Effort(search)
    effort.by_elimination = True
    booking = search.ledger.book("presolve", "small tree", effort)
    # Doubles raise the last two errors if the numbers are too large for them.
    with booking, suppress(_GivenUp, Singular, OverflowError, ValueError):
        tree = _SmallTree(effort)
        root = tree.grow(problem.sides[: problem.objective])
        leaves: list[tuple[_Node, Step]] = []
        proof = tree.pruned(root, leaves)
        if tree.best is None or len(leaves) > _MOST_LEAVES:
            return
        search.method = "split" if tree.nodes > 1 else "lp"
        if not any(leaf is tree.best for leaf, _ in leaves):
            tree.confirm(tree.best, Step("bound"))
        values = [value for leaf in leaves if (value := tree.confirm(*leaf)) is not None]
        if values and search.value == problem.attainable(max(values)):
            search.nodes += tree.nodes - 1
            search.record(search.value, proof)


class _SmallTree:
    def __init__(self, effort: Effort) -> None:
        self._effort, self._problem = effort, effort.search.problem
        problem, forms = self._problem, self._problem.rows
        ends = _ends(problem.sides[problem.n : problem.objective])
        rows = SimpleNamespace(
            lower=array("d", [-end for end in ends[::2]]),
            upper=ends[1::2],
            starts=array("q", accumulate(map(len, forms), initial=0)),
            columns=array("q", chain.from_iterable(forms)),
            values=array("d", [a for form in forms for a in form.values()]),
        )
        profits = array("d", [problem.profits.get(j, 0) for j in range(problem.n)])
        self._simplex = fastest(Simplex)(rows, profits, problem.m)
        self._simplex.set_basis(array("q", [1] * problem.n + [0] * problem.m))
        self._pivots = min(_MOST_PIVOTS, _PIVOTS_PER_QUANTITY * problem.objective)
        self.best: _Node | None = None
        self.nodes = 0

    def grow(self, sides: list[Sides]) -> _Node:
        """Split on the least flow that is not whole, since larger ones tend to be its multiples."""
        node = self._solved(sides)
        if self._is_beaten(node):
            return node
        point = list(self._simplex.point)
        broken = [j for j in self._problem.integers if abs(point[j] - round(point[j])) > _TOLERANCE]
        if not broken:
            self.best = node
            return node
        j = min(broken, key=lambda j: abs(point[j]))
        (lower, upper), at = sides[j], floor(point[j])
        if not (within(at, sides[j]) and within(at + 1, sides[j])):
            raise _GivenUp  # the doubles have strayed
        halves = [[*sides[:j], half, *sides[j + 1 :]] for half in ((lower, at), (at + 1, upper))]
        order = -1 if point[j] - at > 0.5 else 1
        children = [self.grow(half) for half in halves[::order] if not self._is_beaten(node)]
        return node._replace(split=(j, at), children=tuple(children[::order]))

    def pruned(self, node: _Node, leaves: list[tuple[_Node, Step]]) -> Step:
        """The proof that the best solution leaves of a tree. Its leaves have no budgets yet."""
        if node.split is None or self._is_beaten(node):
            leaves.append((node, step := Step("bound")))
            return step
        children = [self.pruned(child, leaves) for child in node.children]
        return Step("split", *children, quantity=node.split[0], at=node.split[1])

    def confirm(self, leaf: _Node, step: Step) -> Rational | None:
        """Fill in the budget, and offer the point. Return its exact value, if it has one."""
        problem, n = self._problem, self._problem.n
        program = Program(n, problem.rows, leaf.sides, problem.profits)
        vertex = Vertex(program, self._basis(leaf), self._effort)
        point = vertex.point()
        for quantity in (shortfalls := vertex.shortfalls(point)):
            if (farkas := vertex.out_of_reach(quantity)) is not None:
                step.fields = bound(dict(enumerate(farkas.costs.numerators[n:], n))).fields
                return None
        costs = vertex.costs(problem.profits)
        if shortfalls or vertex.gains(costs):
            raise _GivenUp
        step.fields = bound(dict(enumerate([*costs.numerators[n:], -costs.denominator], n))).fields
        values = fractions_over(point.numerators[:n], point.denominator)
        self._effort.search.offer(values)
        return ratio(problem.value(problem.objective, values))

    def _solved(self, sides: list[Sides]) -> _Node:
        simplex, self.nodes = self._simplex, self.nodes + 1
        if self.nodes > _MOST_NODES:
            raise _GivenUp
        status = simplex.solve(_ends(sides[: self._problem.n]), -inf, self._pivots)
        self._effort.spend(work.pivoting(simplex.lp.visits))
        simplex.lp.visits = 0
        if status not in (OPTIMAL, INFEASIBLE):
            raise _GivenUp
        return _Node(sides, list(simplex.statuses), simplex.value if status == OPTIMAL else -inf)

    def _is_beaten(self, node: _Node) -> bool:
        if self.best is None:
            return node.value == -inf
        is_whole = self._problem.integral[self._problem.objective]
        return node.value - self.best.value < (1 - _TOLERANCE if is_whole else _TOLERANCE)

    def _basis(self, node: _Node) -> Basis:
        """The kernel's status of a row is that of minus its form."""
        basis: Basis = []
        sides = node.sides
        for quantity, status in enumerate(node.statuses):
            side = sides[quantity][(status < 0) == (quantity < self._problem.n)]
            basis.append(
                None if not status else resting_place(sides[quantity]) if side is None else side
            )
        return basis


def _ends(sides: list[Sides]) -> "array[float]":
    """Minus each lower side, and then the upper one."""
    ends = array("d")
    for lower, upper in sides:
        ends.extend(
            (inf if lower is None else -float(lower), inf if upper is None else float(upper))
        )
    return ends
