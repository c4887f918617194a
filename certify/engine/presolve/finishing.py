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

_MOST_NODES = 15  # solving more leaves exactly takes about as long as branch and cut does
_MOST_PIVOTS = 3000  # of a large LP; they take about as long as loading numpy
_PIVOTS_PER_QUANTITY = 2  # an LP of flows takes fewer, and another is not worth waiting for
_TOLERANCE = 1e-6  # of doubles, within which a value counts as whole


class _GivenUp(Exception):
    pass


class _Leaf(NamedTuple):
    step: Step
    sides: list[Sides]
    basis: Basis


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
        proof = tree.grow(problem.sides[: problem.objective])
        search.method = "split" if tree.nodes > 1 else "lp"
        values = [value for leaf in tree.leaves if (value := tree.confirm(leaf)) is not None]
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
        self._best = -inf
        self.nodes = 0
        self.leaves: list[_Leaf] = []

    def grow(self, sides: list[Sides]) -> Step:
        """The tree below a node, as doubles see it. Its leaves have no budgets yet."""
        self.nodes += 1
        split = self._split() if self._solve(sides) else None
        if split is None:
            self.leaves.append(_Leaf(Step("bound"), sides, self._basis(sides)))
            return self.leaves[-1].step
        j, value = split
        (lower, upper), at = sides[j], floor(value)
        if not (within(at, sides[j]) and within(at + 1, sides[j])):
            raise _GivenUp  # the doubles have strayed
        halves = [[*sides[:j], half, *sides[j + 1 :]] for half in ((lower, at), (at + 1, upper))]
        order = (1, 0) if value - at > 0.5 else (0, 1)
        children = {case: self.grow(halves[case]) for case in order}
        return Step("split", children[0], children[1], quantity=j, at=at)

    def confirm(self, leaf: _Leaf) -> Rational | None:
        """Give the leaf its budget, and offer its point. Return its exact value, if it has one."""
        problem, n = self._problem, self._problem.n
        program = Program(n, problem.rows, leaf.sides, problem.profits)
        vertex = Vertex(program, leaf.basis, self._effort)
        point = vertex.point()
        for quantity in (shortfalls := vertex.shortfalls(point)):
            if (farkas := vertex.out_of_reach(quantity)) is not None:
                leaf.step.fields = bound(dict(enumerate(farkas.costs.numerators[n:], n))).fields
                return None
        costs = vertex.costs(problem.profits)
        if shortfalls or vertex.gains(costs):
            raise _GivenUp
        multipliers = dict(enumerate([*costs.numerators[n:], -costs.denominator], n))
        leaf.step.fields = bound(multipliers).fields
        values = fractions_over(point.numerators[:n], point.denominator)
        self._effort.search.offer(values)
        return ratio(problem.value(problem.objective, values))

    def _solve(self, sides: list[Sides]) -> bool:
        """Say whether the node's LP has a point."""
        simplex = self._simplex
        if self.nodes > _MOST_NODES:
            raise _GivenUp
        status = simplex.solve(_ends(sides[: self._problem.n]), -inf, self._pivots)
        self._effort.spend(work.pivoting(simplex.lp.visits))
        simplex.lp.visits = 0
        if status not in (OPTIMAL, INFEASIBLE):
            raise _GivenUp
        return status == OPTIMAL

    def _split(self) -> tuple[int, float] | None:
        """The least flow that is not whole, since larger ones tend to be multiples of it."""
        problem, simplex = self._problem, self._simplex
        step = 1 - _TOLERANCE if problem.integral[problem.objective] else _TOLERANCE
        if simplex.value < self._best + step:
            return None
        point = list(simplex.point)
        broken = [j for j in problem.integers if abs(point[j] - round(point[j])) > _TOLERANCE]
        if not broken:
            self._best = simplex.value
            return None
        j = min(broken, key=lambda j: abs(point[j]))
        return j, point[j]

    def _basis(self, sides: list[Sides]) -> Basis:
        """The kernel's status of a row is that of minus its form."""
        basis: Basis = []
        for quantity, status in enumerate(self._simplex.statuses):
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
