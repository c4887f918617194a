"""A node in exact arithmetic: where doubles fail, where its LP is unbounded, and at solutions.

A clause can be split only so often, but a wide integer variable need never run out. So a node that
has had its share of such splits is solved as an integer program, by the methods that always end.
"""

from collections.abc import Callable, Sequence
from math import floor
from typing import NamedTuple

from certify.engine.cases import splits, work
from certify.engine.cases.box import Box
from certify.engine.cases.budgets import Budget, weigh_exactly
from certify.engine.cases.linear import without_clauses
from certify.engine.choices import Either, are_near
from certify.engine.codes import code_of, sign_of, variable_of
from certify.engine.lp.exact import ExactLP, Farkas, Optimum, Proposal
from certify.engine.lp.root_lp import UnboundedRelaxation
from certify.engine.problem import Problem
from certify.engine.proof import Preface, Step, flatten
from certify.engine.search import Search, Stop
from certify.engine.tree.root import Root
from certify.model import Rational
from certify.rationals import over_one_denominator

Point = list[Rational]
Methods = Callable[[Search], tuple[object, str | None]]  # they return why they ended early


class OutOfWork(Exception):
    """An integer program has used up its allowance."""


class Outcome(NamedTuple):
    """Without a `split`, the `budget` or the `ending` closes the node."""

    budget: Budget | None = None
    split: splits.Split | None = None
    ending: Step | None = None


class ExactNode:
    """Its methods raise `UnboundedRelaxation` once they have a solution and a ray from it."""

    def __init__(self, root: Root, box: Box, methods: Methods) -> None:
        self._root, self._box, self._methods = root, box, methods
        self._problem = root.problem

    def as_lp(self, cuts: Sequence[int], proposal: Proposal | None) -> Outcome:
        root, box, problem = self._root, self._box, self._problem
        rows = {q: box.sides(q) for q in (*range(problem.n, problem.objective), *cuts)}
        lp = ExactLP(root.search, list(map(box.sides, range(problem.n))), rows)
        solved, ray = lp.solve(proposal), None
        if not isinstance(solved, Optimum | Farkas):
            ray, lp.program = solved.direction, lp.program._replace(profits={})
            solved = lp.solve()
        root.work += lp.work + work.exact_node(problem.objective)
        if isinstance(solved, Farkas):
            return Outcome(weigh_exactly(box, solved.multipliers))
        assert isinstance(solved, Optimum)
        budget = None if ray else weigh_exactly(box, solved.multipliers)
        return Outcome(budget, self._split(solved.point, ray))

    def as_integer_program(self, allowance: float) -> Outcome:
        """Without the clauses, which are then split on. The `allowance` is one of work."""
        problem, sides, ray = self._problem, self._box.sides, None
        rows = {q: sides(q) for q in range(problem.n, problem.objective)}
        linear, step = without_clauses(problem, list(map(sides, range(problem.n))), rows)
        try:
            part = self._solve(linear, allowance)
        except UnboundedRelaxation as unbounded:
            ray = unbounded.ray
            part = self._solve(Problem(linear.model._replace(objective=())), allowance)
        is_worth = part.value is not None and (ray or part.value > self._root.cut_off)
        if is_worth and (split := self._split(part.point or [], ray)) is not None:
            return Outcome(split=split)
        assert part.proved is not None
        preface = Preface(list(flatten(step, problem)), [])
        return Outcome(
            ending=Step("presolve", part.proved.proof, preface=preface, problem=part.problem)
        )

    def _split(self, point: Point, ray: Point | None) -> splits.Split | None:
        """One that cuts off the point or the ray. If there is none, the point is a solution."""
        box, problem = self._box, self._problem
        whole, scale = over_one_denominator(point)  # sums of fractions are slow
        for number, clause in enumerate(problem.clauses):
            if isinstance(clause, Either):
                if not any(self._lasts(c, end * scale, whole, ray) for c, end in clause.sides):
                    side = next(side for side in box.members[number] if box.is_open(*side))
                    return splits.on_side(box, *side)
                continue
            values = [(ray and ray[j]) or point[j] for j in clause.members]
            used = [place for place, value in enumerate(values) if value]
            if not are_near(clause, used):
                return splits.on_side(box, code_of(clause.members[used[0]], values[used[0]] > 0), 0)
        if not problem.is_integral(point):
            j = max(problem.integers, key=lambda j: min(point[j] % 1, -point[j] % 1))
            return splits.on_integer(box, j, floor(point[j]))
        if ray is not None:
            raise UnboundedRelaxation(ray, point)
        self._root.search.offer(point)
        self._root.update_cut_off()
        return None

    def _lasts(self, code: int, end: Rational, point: Sequence[int], ray: Point | None) -> bool:
        quantity, sign, value = variable_of(code), sign_of(code), self._problem.value
        return sign * value(quantity, point) <= end and not (
            ray and sign * value(quantity, ray) > 0
        )

    def _solve(self, problem: Problem, allowance: float) -> Search:
        search = self._root.search
        part = search.aside(problem)
        part.controls = part.controls._replace(gap=None)
        part.allowance = allowance
        try:
            _, reason = self._methods(part)
        finally:
            search.nodes += part.nodes
            search.faults += part.faults
            self._root.work += part.ledger.work_of_methods()
        if not part.done:
            if part.point is not None:
                search.offer(part.point)
            raise OutOfWork if part.is_out_of_work else Stop(reason)
        return part
