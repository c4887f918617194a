"""What a node's LP proves: by rounded multipliers if that is enough, and else by the exact LP."""

from math import floor, inf
from typing import NamedTuple

import numpy as np

from certify.engine.codes import (
    code_count,
    lower_code,
    upper_code,
)
from certify.engine.kernels.weighing.columns import FRACTIONAL
from certify.engine.lp.advice import Advice
from certify.engine.lp.exact import ExactLP, Optimum, Proposal, Ray
from certify.engine.lp.root_lp import UnboundedRelaxation
from certify.engine.lp.ties import closing_threshold, tie_at
from certify.engine.problem import Sides
from certify.engine.tree import work
from certify.engine.tree.domain import Domain
from certify.engine.tree.matrix import Array
from certify.engine.tree.nodes import Node, Side, finite, is_at_most, sides_of
from certify.engine.tree.relaxation import Budget, Relaxation
from certify.model import Rational

_BITS_FOR_A_TIE = 12  # multipliers such as 3 and 1/2 come out exactly, without the doubles' noise
_SHARE_OF_GAP = 0.01  # that rounding may take from the bound of a node that stays open
_SHARE_IF_PRECISE = 1e-3  # of that, at the root, whose budget fixes variables for the whole search
# Of the gap: an LP that stops so far past the threshold can be rounded coarsely.
_SHARE_BEYOND = 1e-3
_SHARE_OF_MARGIN = 0.95  # that rounding may take from a node that is to be closed
_GUESSED_GAP = 0.01  # relative, while there is no incumbent; it only sets a rounding


class Settled(NamedTuple):
    """Unless the node is closed, `advice.point` is fractional or `exact` names a place to split."""

    advice: Advice
    budget: Budget | None
    exact: tuple[int, int] | None = None  # a variable, and the integer below its value


class Settler:
    def __init__(self, relaxation: Relaxation) -> None:
        self.lp = relaxation
        self.root = root = relaxation.root
        self._problem = root.problem
        self._is_integral = root.problem.integral[root.problem.objective]
        self._exact_cut_off: Side = -inf
        self._cut_off = -inf
        self._last_value = 0.0  # of an LP that was solved to the end
        self._integers = np.flatnonzero(relaxation.integral)

    def is_closed(self, node: Node) -> bool:
        return is_at_most(node.bound, self.root.cut_off)

    @property
    def threshold(self) -> float:
        return closing_threshold(self.cut_off, self._is_integral)

    @property
    def cut_off(self) -> float:
        """The root's. Fractions are slow to convert and to compare."""
        if self.root.cut_off is not self._exact_cut_off:
            self._exact_cut_off, self._cut_off = self.root.cut_off, float(self.root.cut_off)
        return self._cut_off

    @property
    def least_gain(self) -> float:
        """By how much a point should beat another, to be worth looking for."""
        return 1 - FRACTIONAL if self._is_integral else FRACTIONAL * (1 + abs(self._last_value))

    def just_below(self, value: float) -> float:
        """What a point beats if it is as good as an LP with this value allows."""
        best = floor(value + FRACTIONAL) if self._is_integral else value
        return best - FRACTIONAL * (1 + abs(best))

    def fractional(self, point: Array) -> list[int]:
        """The integer columns that are fractional, and strictly within their sides."""
        return self.lp.columns.fractional(point)

    def settle(self, node: Node, domain: Domain, precise: bool = False) -> Settled:
        """Give the node the bound of its LP, and offer the LP's point if that is integral."""
        lp, threshold = self.lp, self.threshold
        lp.move_to(domain)
        advice = lp.solve(threshold - _SHARE_BEYOND * self._gap(node.bound))
        budget = self._bound(node, advice, precise)
        if advice.status == "beaten" and not self.is_closed(node):
            advice = lp.solve()
            budget = self._bound(node, advice, precise)
        if self.is_closed(node):
            return Settled(advice, budget)
        if advice.status == "optimal":
            self._last_value = advice.value
            if len(self.fractional(advice.point)):
                return Settled(advice, budget)
            self.offer(advice.point)
            budget = self._bound(node, advice, precise)
            if self.is_closed(node):
                return Settled(advice, budget)
        return self._settle_exactly(node, advice)

    def offer(self, point: Array) -> None:
        """The LP's last point, whose integer variables are about whole, completed exactly."""
        lp, problem = self.lp, self._problem
        values: list[Rational] = [lp.fixed.get(j, 0) for j in range(problem.n)]
        integers = lp.variables[self._integers].tolist()
        for j, x in zip(integers, point[self._integers].tolist(), strict=True):
            values[j] = round(x)
        self.root.work += work.testing_point(problem.n, len(lp.matrix.floats))
        if len(integers) < len(point):
            sides = self._sides()
            for j in integers:
                sides[j] = values[j], values[j]
            exact, proposal = self._exact_lp(sides), self._proposal(point)
            found = exact.point(proposal)
            if found is None and isinstance(solved := exact.solve(proposal), Optimum):
                found = solved.point
            self.root.work += exact.work
            values = found or values
        self.root.search.offer(values)
        self.root.update_cut_off()

    def offer_rounded(self, domain: Domain, point: Array) -> None:
        """Any point within the domain: round it, and let the LP find the continuous variables."""
        lp = self.lp
        if len(self._integers) == len(point):
            self.offer(point)
            return
        domain.descend()
        integers = lp.variables[self._integers].tolist()
        for j, x in zip(integers, point[self._integers].tolist(), strict=True):
            lower, upper = -domain.ends[lower_code(j)], domain.ends[upper_code(j)]
            value = finite(max(lower, min(round(x), upper)))
            for code, end in ((lower_code(j), -value), (upper_code(j), value)):
                if end < domain.ends[code]:
                    domain.assign(code, end)
        lp.move_to(domain)
        domain.backtrack(domain.level - 1)
        advice = lp.solve()
        if advice.status == "optimal" and advice.value > self.threshold:
            self.offer(advice.point)

    def _gap(self, value: Side) -> float:
        """From the cut-off up to a value; a guess if either is unknown."""
        gap = abs(float(value) - self.cut_off)
        if gap < inf:
            return gap
        return 0.0 if abs(value) == inf else _GUESSED_GAP * (1 + abs(float(value)))

    def _bound(self, node: Node, advice: Advice, precise: bool) -> Budget | None:
        if advice.status == "unknown":
            return None
        lp, tie = self.lp, tie_at(advice.value)
        if advice.status == "infeasible":
            return self._adopt(node, lp.refute(advice))
        margin = self.threshold - advice.value
        if margin < 0:
            tolerance = (
                (_SHARE_IF_PRECISE if precise else 1) * _SHARE_OF_GAP * self._gap(advice.value)
            )
            budget = self._adopt(node, lp.confirm(advice, tolerance, retry=precise))
            if not precise or node.bound < inf:
                return budget
        elif margin > 2 * tie or self._is_integral:
            tolerance = _SHARE_OF_MARGIN * (margin - tie)
            budget = self._adopt(node, lp.confirm(advice, tolerance, retry=True))
        else:
            budget = self._adopt(node, lp.round(advice.weights, _BITS_FOR_A_TIE, True))
        if self.is_closed(node) or advice.status == "beaten":
            return budget
        exact = self._exact_lp(self._sides())
        multipliers = exact.multipliers(self._basic())
        self.root.work += exact.work
        return budget if multipliers is None else self._adopt(node, lp.weigh(multipliers))

    def _adopt(self, node: Node, budget: Budget) -> Budget:
        bound = budget.bound
        if not isinstance(bound, float):
            bound = self._problem.attainable(bound)
        if not is_at_most(node.bound, bound):
            node.multipliers, node.bound = budget.multipliers, bound
        return budget

    def _settle_exactly(self, node: Node, advice: Advice) -> Settled:
        exact = self._exact_lp(self._sides())
        solved = exact.solve(self._proposal(advice.point))
        self.root.work += exact.work
        if isinstance(solved, Ray):
            raise UnboundedRelaxation(solved.direction)
        budget = self._adopt(node, self.lp.weigh(solved.multipliers))
        if not isinstance(solved, Optimum):
            return Settled(Advice("infeasible", -inf), budget)
        point = solved.point
        self.root.search.offer(point)
        self.root.update_cut_off()
        advice = Advice("unknown", float(solved.value))
        if self.is_closed(node):
            return Settled(advice, budget)
        j = max(self._problem.integers, key=lambda j: min(point[j] % 1, -point[j] % 1))
        return Settled(advice, budget, (j, floor(point[j])))

    def _sides(self) -> list[Sides]:
        ends = list(map(self.lp.exact_end, range(code_count(self._problem.n))))
        self.root.work += work.listing_sides(len(ends))
        return list(map(sides_of, ends[::2], ends[1::2]))

    def _exact_lp(self, sides: list[Sides]) -> ExactLP:
        rows = {}
        for quantity, _, lower, upper in self.lp.matrix.rows[1:]:
            low, high = self.root.sides[quantity]  # presolve may have dropped one
            rows[quantity] = None if lower == -inf else low, None if upper == inf else high
        return ExactLP(self.root.search, sides, rows)

    def _basic(self) -> list[int]:
        lp, basis = self.lp, self.lp.advisor.basis()
        rows = lp.matrix.quantities[-basis[basis < 0]]
        return [*lp.variables[basis[basis >= 0]].tolist(), *rows.tolist()]

    def _proposal(self, point: Array) -> Proposal:
        return Proposal(self._basic(), self.lp.whole_point(point) if len(point) else [])
