"""The tree's LP in doubles. Nothing that it says is believed until it is confirmed exactly.

The kernel's simplex method solves it from the last basis. HiGHS takes over where that gives up.
"""

from math import inf
from typing import TYPE_CHECKING

import numpy as np

from certify.engine.kernels import fastest
from certify.engine.kernels.simplex.solver import Simplex
from certify.engine.kernels.simplex.vertex import BEATEN, INFEASIBLE, OPTIMAL, UNFINISHED
from certify.engine.lp import work
from certify.engine.lp.advice import NOTHING, Advice, Array, Rows
from certify.engine.lp.program import Effort
from certify.engine.problem import Problem

if TYPE_CHECKING:
    from certify.engine.lp.highs_lp import HighsLp

LARGEST_NUMBER = 10**15  # HiGHS refuses larger coefficients

_LARGEST_DOUBLE = 10**100  # so that products of a few such numbers do not overflow
# The kernel passes over all rows in each pivot. From no basis at all, HiGHS's sparser pivots soon
# make up for its start.
_MOST_ROWS_FROM_NOTHING = 400
_PIVOTS_BETWEEN_TICKS = 1000  # few enough for limits to be prompt, and most solves need fewer
_MOST_TICKS = 5  # a solve that takes more is stalling, or is one for HiGHS
# The kernel is no longer asked once it has failed so often, and in this share of its solves.
_FAILURES_FORGIVEN = 5
_SHARE_OF_FAILURES = 0.3
_BASIC = 0


def can_advise(problem: Problem) -> bool:
    forms = (*problem.rows, problem.profits)
    ranges_fit = all(
        max(sizes) < LARGEST_NUMBER * min(sizes) and max(sizes) < _LARGEST_DOUBLE
        for form in forms
        if (sizes := list(map(abs, form.values())))
    )
    sides = (side for pair in problem.sides for side in pair if side)
    sides_fit = all(-_LARGEST_DOUBLE < side < _LARGEST_DOUBLE for side in sides)
    return problem.n > 0 and ranges_fit and sides_fit


class Advisor:
    """One warm-started LP that maximises `profits`.

    `ends` has, for each column, minus its lower side and its upper side. A basis has a status for
    each column and then each row, as in `Simplex`.
    """

    def __init__(self, effort: Effort, profits: Array, ends: Array, rows: Rows) -> None:
        self._effort, self._profits, self.rows = effort, profits, rows
        self.ends = ends
        self.limit = -inf  # a solve may stop once the LP is known to be worth less
        self._width, self._model_rows = len(profits), len(rows.lower)
        self._statuses = np.repeat(np.array([1, _BASIC], np.int8), (self._width, self._height))
        self._norms = np.ones(len(self._statuses))
        self._is_cold = True
        self._kernel: Simplex | None = None
        self._kernel_statuses: Array = None  # the array that says what the kernel's basis is
        self._solved: Array = None  # likewise, while the kernel stands at an optimum
        self._highs: HighsLp | None = None
        self._solves = self._failures = 0

    @property
    def _height(self) -> int:
        return len(self.rows.lower)

    def add_rows(self, rows: Rows, are_tight: bool = False) -> None:
        """If they `are_tight` at their upper sides, the basis must have lost as many rows."""
        self._drop_solvers()
        self.rows = self.rows.joined(rows)
        self._statuses = np.append(self._statuses, np.full(len(rows.lower), are_tight, np.int8))
        self._norms = np.append(self._norms, np.ones(len(rows.lower)))

    def keep_rows(self, kept: Array) -> None:
        self._drop_solvers()
        self.rows = self.rows.only(kept)
        kept = np.concatenate((np.ones(self._width, bool), kept))
        self._statuses, self._norms = self._statuses[kept], self._norms[kept]

    def set_profits(self, profits: Array) -> None:
        self._drop_solvers()
        self._profits = profits

    def solve(self) -> Advice:
        is_for_highs = self._is_cold and self._height > _MOST_ROWS_FROM_NOTHING
        is_hopeless = self._failures > _FAILURES_FORGIVEN + _SHARE_OF_FAILURES * self._solves
        advice = None if is_for_highs or is_hopeless else self._solve_by_kernel()
        advice = advice or self.solve_by_highs()
        self._is_cold = False
        return advice

    def solve_by_highs(self) -> Advice:
        from certify.engine.lp.highs_lp import HighsLp

        if self._highs is None:
            self._highs = HighsLp(self._effort, self._profits, self.ends, self.rows)
        advice = self._highs.solve(self.ends, self.limit, None if self._is_cold else self._statuses)
        if self._highs.statuses is not None:
            self._statuses = self._highs.statuses
        return advice

    def probe(self, column: int, lower: float, upper: float, pivots: int) -> float:
        """About the LP's value with other sides for a basic column. The LP must be solved."""
        if self._statuses is not self._solved:
            limit, self.limit = self.limit, -inf
            advice, self.limit = self._solve_by_kernel(), limit
            if advice is None or advice.status != "optimal":
                return inf
        value = self._ready_kernel().probe(column, lower, upper, self.limit, pivots)
        self._count_work()
        return value

    def basis(self) -> Array:
        """The basic columns; the row `i` stands as `−1 − i`."""
        basic = np.flatnonzero(self._statuses == _BASIC)
        return np.where(basic < self._width, basic, self._width - 1 - basic)

    def tableau_heads(self) -> Array:
        """What each row of the tableau isolates, numbered as in a basis; none if it has failed."""
        kernel = self._ready_kernel()
        return np.array(kernel.vertex.heads[: self._height * kernel.factorise()], np.int64)

    def tableau_row(self, place: int) -> Array:
        """Weights on the rows that isolate what stands at this place of `tableau_heads()`."""
        kernel = self._ready_kernel()
        kernel.isolate(place)
        self._count_work()
        return np.array(kernel.weights)

    def save_basis(self) -> Array:
        return self._statuses

    def restore_basis(self, statuses: Array, origins: Array | None = None) -> None:
        """`origins` says where each row stood when the basis was saved, or −1 if it is new."""
        if origins is not None:
            rows = np.append(statuses[self._width :], np.int8(_BASIC))[origins]
            statuses = np.concatenate((statuses[: self._width], rows))
        self._statuses, self._is_cold = statuses, False

    def _solve_by_kernel(self) -> Advice | None:
        kernel, ends = self._ready_kernel(), self.ends.ravel()
        self._solves, self._solved = self._solves + 1, None
        for _ in range(_MOST_TICKS):
            self._effort.search.tick()
            outcome = kernel.solve(ends, self.limit, _PIVOTS_BETWEEN_TICKS)
            self._count_work()
            if outcome != UNFINISHED:
                break
        if outcome not in (OPTIMAL, BEATEN, INFEASIBLE):
            self._failures += 1
            self._kernel_statuses = None
            return None
        self._statuses = self._kernel_statuses = np.asarray(kernel.statuses).astype(np.int8)
        weights = np.array(kernel.weights)
        if outcome == OPTIMAL:
            self._solved = self._statuses
            return Advice("optimal", kernel.value, np.array(kernel.point), weights)
        if outcome == BEATEN:
            return Advice("beaten", kernel.value, NOTHING, weights)
        return Advice("infeasible", -inf, NOTHING, weights)

    def _ready_kernel(self) -> Simplex:
        if self._kernel is None:
            self._kernel = fastest(Simplex)(self.rows.for_kernel(), self._profits, self._model_rows)
            self._kernel.set_norms(self._norms)
            self._effort.work += work.BUILDING_KERNEL
        if self._kernel_statuses is not self._statuses:
            self._kernel.set_basis(self._statuses.astype(np.int64))
            self._kernel_statuses, self._solved = self._statuses, None
        return self._kernel

    def _drop_solvers(self) -> None:
        if self._kernel is not None:
            self._norms = np.array(self._kernel.vertex.norms)
        self._kernel = self._kernel_statuses = self._solved = self._highs = None

    def _count_work(self) -> None:
        assert self._kernel is not None
        self._effort.work += work.pivoting(self._kernel.lp.visits)
        self._kernel.lp.visits = 0
