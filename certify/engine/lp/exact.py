"""The exact LP of a model or of a node, in the engine's numbering and without a tableau."""

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from math import isfinite
from typing import NamedTuple

from certify.engine.lp import work
from certify.engine.lp.program import (
    Basis,
    Effort,
    Infeasible,
    Optimal,
    Program,
    Solved,
    Vector,
    resting_place,
)
from certify.engine.lp.systems import Singular
from certify.engine.lp.vertex import Vertex
from certify.engine.problem import Form, Sides
from certify.engine.proof import Multipliers
from certify.engine.search import Search
from certify.model import Rational
from certify.rationals import fractions_over, ratio


class Proposal(NamedTuple):
    """The basic quantities, and the variables' values, which put each other at its nearer side."""

    basic: Collection[int]
    near: Sequence[float]


class Optimum(NamedTuple):
    """`multipliers` are those of a budget that bounds the objective quantity by `value`."""

    value: Rational
    point: list[Rational]
    multipliers: Multipliers
    basic: list[int]


class Farkas(NamedTuple):
    """The multipliers of a budget with a negative total and no weight on the objective."""

    multipliers: Multipliers


class Ray(NamedTuple):
    """The objective grows along `direction`, which meets no side. There need not be a point."""

    direction: list[Rational]


class ExactLP:
    """Maximise the objective quantity within the variables' sides and those of the given rows.

    Rows may be any quantities but the variables and the objective. No two sides may cross.
    """

    def __init__(self, search: Search, sides: Sequence[Sides], rows: Mapping[int, Sides]) -> None:
        self._problem = problem = search.problem
        self._rows = list(rows)
        self.effort = Effort(search)
        forms = list(map(problem.form, rows))
        all_sides = [*sides[: problem.n], *rows.values()]
        self.program = Program(problem.n, forms, all_sides, problem.profits)

    @classmethod
    def of_model(cls, search: Search) -> "ExactLP":
        problem = search.problem
        rows = {q: problem.sides[q] for q in range(problem.n, problem.objective)}
        lp = cls(search, problem.sides, rows)
        lp.effort.few_solves = not problem.integers
        return lp

    @property
    def work(self) -> int:
        """What all calls so far have cost, in roughly microseconds."""
        return self.effort.work

    def solve(self, proposal: Proposal | None = None) -> Optimum | Farkas | Ray:
        """The answer is right whatever is proposed, and quick if that basis is optimal."""
        start = None if proposal is None else self._basis(proposal)
        from certify.engine.lp.solver import solve_program  # it loads HiGHS

        return self._translate(solve_program(self.program, self.effort, start))

    def point(self, proposal: Proposal) -> list[Rational] | None:
        """The point of a basis, if that is a basis and its point is within all sides."""
        try:
            vertex = Vertex(self.program, self._basis(proposal), self.effort)
            point = vertex.point()
        except Singular:
            return None
        return None if vertex.shortfalls(point) else self._variables(point)

    def multipliers(self, basic: Collection[int]) -> Multipliers | None:
        """Multipliers that weigh the objective and no basic quantity, if this is a basis.

        They are a budget if the sides that they weigh exist, which is not checked.
        """
        chosen = set(basic)
        basis: Basis = [None if q in chosen else 0 for q in self._quantities()]
        try:
            costs = Vertex(self.program, basis, self.effort).costs(self.program.profits)
        except Singular:
            return None
        return self._budget(costs)

    def _translate(self, solved: Solved) -> Optimum | Farkas | Ray:
        if isinstance(solved, Infeasible):
            return Farkas(self._on_rows(solved.costs))
        if not isinstance(solved, Optimal):
            return Ray(self._variables(solved.ray))
        point, costs, basis = solved
        total = sum(c * point.numerators[j] for j, c in self.program.profits.items())
        basic = [q for q, place in zip(self._quantities(), basis, strict=True) if place is None]
        value = ratio(total, point.denominator)
        return Optimum(value, self._variables(point), self._budget(costs), basic)

    def _quantities(self) -> list[int]:
        return [*range(self.program.n), *self._rows]

    def _variables(self, vector: Vector) -> list[Rational]:
        self.effort.spend(work.making_fractions(self.program.n))
        return fractions_over(vector.numerators[: self.program.n], vector.denominator)

    def _on_rows(self, costs: Vector) -> Multipliers:
        pairs = zip(self._rows, costs.numerators[self.program.n :], strict=True)
        return {quantity: y for quantity, y in pairs if y}

    def _budget(self, costs: Vector) -> Multipliers:
        return self._on_rows(costs) | {self._problem.objective: -costs.denominator}

    def _basis(self, proposal: Proposal) -> Basis:
        basic, n = set(proposal.basic), self.program.n
        near = proposal.near if len(proposal.near) >= n else [0.0] * n
        basis: Basis = []
        for quantity, sides in zip(self._quantities(), self.program.sides, strict=True):
            lower, upper = sides
            if quantity in basic:
                basis.append(None)
            elif lower is None or upper is None or lower == upper:
                basis.append(resting_place(sides))
            elif quantity < n and near[quantity] in sides:
                basis.append(lower if near[quantity] == lower else upper)
            else:
                value = _approximate(self._problem.form(quantity), near)
                basis.append(upper if 2 * value > lower + upper else lower)
        self.effort.spend(work.reading_proposal(len(basis)))
        return basis


def _approximate(form: Form, near: Sequence[float]) -> float | Rational:
    try:
        return sum([a * near[j] for j, a in form.items()])
    except OverflowError:
        return sum(a * Fraction(near[j]) for j, a in form.items() if isfinite(near[j]))
