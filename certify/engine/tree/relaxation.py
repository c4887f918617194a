"""Exact bounds for a node, from the advisor's approximate multipliers.

Any multipliers give a true bound once they are weighed exactly against the sides (Neumaier and
Shcherbina, 2004). So they are rounded to integers, as coarsely as the node can afford: that keeps
them within int64, and the certificate short.
"""

from collections.abc import Sequence
from math import frexp, inf, ldexp
from operator import mul
from typing import NamedTuple

import numpy as np

from certify.engine.codes import (
    code_of,
    opposite,
    side_of,
    variable_of,
)
from certify.engine.kernels import fastest
from certify.engine.kernels.weighing.weigher import Weigher, largest_term
from certify.engine.lp.advice import Advice
from certify.engine.proof import Multipliers
from certify.engine.tree import work
from certify.engine.tree.domain import Domain
from certify.engine.tree.matrix import INT64, Array
from certify.engine.tree.node_lp import NodeLp
from certify.engine.tree.nodes import Packed, Side, finite
from certify.engine.tree.root import LARGEST_END, Root, Row
from certify.model import Rational
from certify.rationals import ratio

_FINEST = 50  # bits of a multiplier, beyond which a double has no more to give
_FINER = 10  # bits more for each further attempt, so that there are at most five
_FARKAS_BITS = 10, 24, _FINEST  # most rays survive a coarse rounding, which is shorter to write
# The loss by rounding is a running average, which picks the next rounding with a margin of two.
_WEIGHT_OF_LAST_LOSS = 0.2
_LEAST_LOSS = 0.01  # a lucky rounding must not make the next ones too coarse
_MARGIN = 2  # over the expected loss, so that one rounding is usually enough
# These keep doubles from overflowing, or from dividing by zero.
_LARGEST_SHIFT = 900
_LEAST_TOLERANCE = 1e-200
_BITS_FOR_DOUBLES = 500
_EXACT_IN_DOUBLES = 2**53


class Budget(NamedTuple):
    """`weight · objective ≤ total − Σ |costs[column]| · slack` at every point of a node."""

    multipliers: Packed
    costs: Array
    total: Side
    weight: int

    @property
    def bound(self) -> Side:
        """The objective's bound: −inf if the node is empty, and inf if nothing is shown."""
        if not self.weight or isinstance(self.total, float):
            return -inf if self.total < 0 else inf
        return ratio(self.total, self.weight)


class Relaxation(NodeLp):
    def __init__(self, root: Root, cuts: Sequence[Row] = ()) -> None:
        super().__init__(root, cuts)
        self._largest_term = fastest(largest_term)
        self._weigher: Weigher | None = None
        self._weighed_rows = self.matrix.quantities  # a new array whenever the rows change
        self._loss = 1.0  # about what rounding takes from a bound, times the objective's weight

    def refute(self, advice: Advice) -> Budget:
        """The coarsest rounding of a dual ray that shows the node empty, or the finest."""
        largest = (abs(advice.weights) * self.matrix.sizes[1:]).max(initial=0)
        size = self.matrix.sizes[1:][advice.weights != 0].max(initial=1)
        for bits in _FARKAS_BITS:
            shift = bits + frexp(size)[1] - frexp(largest)[1]
            budget = self.round(advice.weights, min(shift, _LARGEST_SHIFT), False)
            if budget.total < 0:
                break
        return budget

    def confirm(self, advice: Advice, tolerance: float, retry: bool) -> Budget:
        """A budget whose bound should be within `tolerance` of the advised value.

        With `retry`, finer roundings follow for as long as it is not.
        """
        largest = self._largest_term(advice.weights, self.matrix.sizes)
        finest = max(0, _FINEST + frexp(self.matrix.largest_size)[1] - frexp(largest)[1])
        tolerance_or_least = max(tolerance, _LEAST_TOLERANCE)
        shift = min(finest, max(0, frexp(_MARGIN * self._loss / tolerance_or_least)[1]))
        while True:
            budget = self.round(advice.weights, shift, True)
            loss = _quotient(budget.total, budget.weight) - advice.value
            if shift < finest and loss < inf:
                last = max(ldexp(loss, shift), _LEAST_LOSS)
                self._loss = (1 - _WEIGHT_OF_LAST_LOSS) * self._loss + _WEIGHT_OF_LAST_LOSS * last
            if loss <= tolerance or shift == finest or not (retry or loss == inf):
                return budget
            shift = finest if loss == inf else min(finest, shift + _FINER)

    def round(self, weights: Array, shift: int, with_objective: bool) -> Budget:
        """The budget of the nearest integers of the weights times `2^shift`."""
        weight = 1 << shift if with_objective else 0
        if self._weighed_rows is not self.matrix.quantities:
            self._weigher, self._weighed_rows = None, self.matrix.quantities
        if self._weigher is None and self.matrix.values.dtype != object:
            self._weigher = fastest(Weigher)(self.matrix, self.variables)
        weigher = self._weigher if weight < _EXACT_IN_DOUBLES else None
        if weigher is not None and weigher.combine(weights, ldexp(1, shift), float(weight)):
            return self._weighed(weigher, weight)
        rounded = np.rint(np.ldexp(weights, shift))
        sides = self.matrix.sides[1:]
        exists = np.isfinite(np.where(rounded > 0, sides[:, 1], sides[:, 0]))
        places = (exists & (rounded != 0) & np.isfinite(rounded)).nonzero()[0]
        return self._weigh(places + 1, list(map(int, rounded[places].tolist())), weight)

    def weigh(self, multipliers: Multipliers) -> Budget:
        """The budget of exact multipliers on the LP's rows. Its total is inf if it lacks a side."""
        rows = self.matrix.rows
        used = [(i, y) for i in range(1, len(rows)) if (y := multipliers.get(rows[i].quantity))]
        places = np.array([i for i, _ in used], np.int64)
        budget = self._weigh(places, [y for _, y in used], -multipliers.get(rows[0].quantity, 0))
        lacks_a_side = any(abs(rows[i].side(y)) == inf for i, y in used)
        return budget._replace(total=inf) if lacks_a_side else budget

    def snapshot(self) -> tuple[Array, list[Side]]:
        """The sides that a budget is weighed against now, for `narrowed` to use later."""
        return self.ends.copy(), self._exact[:]

    def narrowed(
        self,
        budget: Budget,
        continuous: bool = False,
        at: tuple[Array, list[Side]] | None = None,
        fewest: float = 0,
    ) -> list[tuple[int, int]]:
        """Reduced-cost fixing: the (code, end) that a budget gives under the cut-off.

        It may give none, where there would be fewer than `fewest`.
        """
        root, costs = self.root, budget.costs
        allowance = root.allowance(finite(budget.total), budget.weight)
        doubles, exact = at or (self.ends, self._exact)
        if max(allowance, budget.weight).bit_length() < _BITS_FOR_DOUBLES:
            prices, limit = costs.astype(float), float(allowance)
        else:
            prices, limit = (costs != 0).astype(float), 0.0
        columns = self.columns.held(prices, doubles.ravel(), limit, continuous)
        root.work += work.scanning_columns(len(costs))
        if len(columns) < fewest:
            return []
        ends = []
        for j, cost in zip(self.variables[columns].tolist(), costs[columns].tolist(), strict=True):
            code = code_of(j, cost > 0)
            steps = allowance // abs(cost) + (not root.problem.integral[j])
            end = -((exact[code] - steps) // 1)
            if end < exact[opposite(code)] and abs(end) < LARGEST_END:
                ends.append((opposite(code), end))
        root.work += work.NARROWING_COLUMN * len(columns)
        return ends

    def trail_costs(self, budget: Budget, domain: Domain) -> dict[int, int]:
        """The budget's costs on the sides of integer variables that the domain has tightened."""
        costs, by_column = {}, budget.costs.tolist()
        for code in domain.codes:
            column = self.column_of[variable_of(code)]
            if domain.integral[code] and column >= 0:
                cost = by_column[column]
                if cost and (cost > 0) == side_of(code) and self._exact[code] == domain.ends[code]:
                    costs[code] = abs(cost)
        return costs

    def _weighed(self, weigher: Weigher, weight: int) -> Budget:
        count, costs = weigher.count, np.array(weigher.costs, np.int64)
        quantities = np.array(weigher.quantities[:count], np.int32)
        packed = Packed(quantities, np.array(weigher.multipliers[:count], np.int64))
        self.root.work += work.weighing_in_kernel(count, weigher.visits)
        columns = weigher.total_of_columns(self.columns.whole)
        if isinstance(columns, float):
            return Budget(packed, costs, inf, weight)
        return Budget(packed, costs, self._total(columns, weigher.total_of_rows(), weight), weight)

    def _total(self, columns: int, rows: int, weight: int) -> Rational:
        """From the parts of the columns and of the rows, each times its own denominator."""
        of_rows, of_columns = self.matrix.denominator, self._denominator
        total = ratio(columns * of_rows + rows * of_columns, of_columns * of_rows)
        return total + weight * self.constant if self.constant else total

    def _weigh(self, places: Array, multipliers: list[int], weight: int) -> Budget:
        matrix = self.matrix
        if weight:
            places, multipliers = np.append(places, 0), [*multipliers, -weight]
        costs = -matrix.combine(places, multipliers)
        is_short = max(map(abs, multipliers), default=0) < INT64
        values = np.array(multipliers, np.int64 if is_short else object)
        packed = Packed(matrix.quantities[places].astype(np.int32), values)
        upwards = costs > 0
        ends = np.where(upwards, self.ends[:, 1], self.ends[:, 0])
        columns = ((costs != 0) & (ends != 0)).nonzero()[0]
        is_long = costs.dtype == object
        self.root.work += work.weighing(len(places), len(columns), len(matrix.floats), is_long)
        if inf in ends[columns]:
            return Budget(packed, costs, inf, weight)
        codes = self._codes[columns, upwards[columns].view(np.int8)].tolist()
        total = sum(
            map(mul, np.abs(costs[columns]).tolist(), map(self.columns.whole.__getitem__, codes))
        )
        rows = matrix.weighed_sides(places, multipliers)
        return Budget(packed, costs, self._total(total, rows, weight), weight)


def _quotient(total: Side, weight: int) -> float:
    """Without making a fraction, which is slow."""
    return total if isinstance(total, float) else total.numerator / (total.denominator * weight)
