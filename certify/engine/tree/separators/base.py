"""What every separator is given, and what it returns."""

from collections.abc import Callable, Iterable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from certify.engine.codes import lower_code, upper_code
from certify.engine.kernels import fastest
from certify.engine.kernels.separation.rounder import Rounder
from certify.engine.kernels.separation.sketches import Sketch, sketch_of
from certify.engine.kernels.separation.snapshot import Snapshot
from certify.engine.problem import Form
from certify.engine.tree import work
from certify.engine.tree.matrix import Array
from certify.engine.tree.nodes import Node, Side, width_of
from certify.engine.tree.relaxation import Relaxation
from certify.engine.tree.root import Row
from certify.engine.tree.tightening.probing import Prober
from certify.model import Rational

# Each term slows every pivot and every budget. So a cut with more terms than 100 and a seventh of
# the columns is refused.
TERMS_ALWAYS_ALLOWED = 100
_SHARE_OF_COLUMNS = 7


class Cut(NamedTuple):
    """`form·x ≤ side`. Given the quantity with this form, `prove` refutes the opposite."""

    form: Form
    side: Rational
    prove: Callable[[int], Node]


class Candidate(NamedTuple):
    """Most are not chosen, so the exact cut is made on demand. A `Row` has been proved before."""

    sketch: Sketch
    derive: Callable[[], Cut | Row | None]


class Point:
    """An optimum of the LP, seen from the root's sides. The `snapshot` is the kernels' view."""

    def __init__(self, lp: Relaxation, prober: Prober | None, columns: Array) -> None:
        self.lp, self.prober, self.root, self.problem = lp, prober, lp.root, lp.root.problem
        self.columns = columns
        self.ends, ends = lp.root_ends()
        matrix = lp.matrix
        lowers = np.concatenate((-ends[:, 0], matrix.sides[:, 0]))
        uppers = np.concatenate((ends[:, 1], matrix.sides[:, 1]))
        lowers[len(columns)], uppers[len(columns)] = -np.inf, np.inf  # the objective
        integral = lp.integral.astype(np.int64)
        self.snapshot = fastest(Snapshot)(matrix, lowers, uppers, columns, integral)
        self.most_terms = TERMS_ALWAYS_ALLOWED + len(columns) // _SHARE_OF_COLUMNS
        self.rounder = fastest(Rounder)(self.snapshot, self.most_terms)
        self.quantities: list[int] = lp.variables.tolist() + matrix.quantities.tolist()  # by place
        self.is_fractional = np.array(self.snapshot.is_fractional, bool)  # by place
        self.root.work += work.viewing_point(len(self.quantities))
        self.count_work()

    @cached_property
    def signs(self) -> dict[int, int]:
        """By quantity: +1 if its lower side is the nearer one, and −1 if not."""
        return dict(zip(self.quantities, np.asarray(self.snapshot.signs).tolist(), strict=True))

    @cached_property
    def sides(self) -> "_Sides":
        return _Sides(self)

    @cached_property
    def probed(self) -> list[int]:
        """The values of fractional binary variables, the most taken first. The prober has them."""
        if (prober := self.prober) is None:
            return []
        shares = {}
        for column in np.flatnonzero(self.is_fractional[: len(self.columns)]).tolist():
            j = self.quantities[column]
            shares[lower_code(j)] = share = self.columns.item(column) % 1
            shares[upper_code(j)] = 1 - share
        prober.survey(shares)
        known = [code for code in shares if prober.is_free(code) and prober.graph.knows(code)]
        return sorted(known, key=shares.__getitem__, reverse=True)

    @property
    def fractional_knapsacks(self) -> list[int]:
        """The model's rows that have a fractional variable, and entries of several sizes."""
        matrix = self.lp.matrix
        is_knapsack = (matrix.least < matrix.sizes) & (matrix.lengths > 2)
        rows = np.flatnonzero(self.is_fractional[len(self.columns) :] & is_knapsack).tolist()
        return [i for i in rows if 0 < i < self.lp.model_rows]

    def is_binary(self, j: int) -> bool:
        return self.problem.integral[j] and width_of(self.ends, j) == 1

    def candidate(self, cut: Row) -> Candidate:
        """For a cut that has been proved before."""
        form, side = cut.form, cut.upper
        self.root.work += work.sketching(len(form))
        columns = list(map(self.lp.column_of.__getitem__, form))
        sketch = fastest(sketch_of)(self.snapshot, columns, list(form.values()), float(side))
        return Candidate(sketch, lambda: cut)

    def count_work(self) -> None:
        """That of the kernels since the last call."""
        self.root.work += work.separating(self.snapshot.visits)
        self.snapshot.visits = 0


class _Sides(dict[int, tuple[Side, Side, bool]]):
    """By quantity: its sides, and whether it takes whole values only. Few are ever asked for."""

    def __init__(self, point: Point) -> None:
        super().__init__()
        self._ends, self._problem, self._rows = point.ends, point.problem, point.lp.matrix.rows
        width = len(point.columns)
        self._row_of = dict(zip(point.quantities[width:], range(len(self._rows)), strict=True))
        self._is_whole = point.snapshot.is_whole[width:]

    def __missing__(self, quantity: int) -> tuple[Side, Side, bool]:
        if quantity < self._problem.n:
            lower, upper = -self._ends[lower_code(quantity)], self._ends[upper_code(quantity)]
            is_whole = self._problem.integral[quantity]
        else:
            _, _, lower, upper = self._rows[self._row_of[quantity]]
            is_whole = bool(self._is_whole[self._row_of[quantity]])
        self[quantity] = sides = lower, upper, is_whole
        return sides


Separator = Callable[[Point], Iterable[Candidate]]
