"""The LP of a node: its rows, its cuts and its sides, exactly and as the advisor has them.

It holds only the variables that were free when it was built, and only the rows that can bind.
Continuous variables keep the root's sides: what propagation gives them is implied by the rows.
"""

from collections.abc import Sequence
from math import inf, isfinite

import numpy as np

from certify.engine.codes import code_count
from certify.engine.kernels import fastest
from certify.engine.kernels.weighing.columns import Columns
from certify.engine.lp.advice import Advice
from certify.engine.lp.advisor import Advisor
from certify.engine.tree import work
from certify.engine.tree.domain import Domain
from certify.engine.tree.matrix import Array, Matrix
from certify.engine.tree.nodes import Side, finite
from certify.engine.tree.root import Root, Row, substituted
from certify.model import Rational
from certify.rationals import common_denominator

_sum = np.add.reduce  # an array's own method takes twice as long

SavedBasis = tuple[Array, Array]  # the rows' quantities, and the advisor's statuses


class NodeLp:
    """Row 0 of `matrix` is the objective. The cuts come after the `model_rows`."""

    def __init__(self, root: Root, cuts: Sequence[Row] = ()) -> None:
        self.root, problem = root, root.problem
        self.fixed = root.fixed_values()
        self.variables = np.array([j for j in range(problem.n) if j not in self.fixed], np.int64)
        self.places = np.full(problem.n, -1)
        self.places[self.variables] = np.arange(len(self.variables))
        self.column_of: list[int] = self.places.tolist()
        self.integral = np.array(problem.integral[: problem.n])[self.variables]
        self._codes = np.arange(code_count(problem.n)).reshape(-1, 2)[self.variables]
        objective = substituted(Row(problem.objective, problem.profits, 0, 0), self.fixed)
        self.constant: Rational = -finite(objective.lower)  # of the objective
        self._offset = float(self.constant)
        rows = [objective._replace(lower=0, upper=0), *self._reduced(root.rows)]
        self.model_rows = len(rows)
        self.matrix = matrix = Matrix(self.places, len(self.variables), rows + self._reduced(cuts))
        self._scale = float(matrix.scales[0])
        self.profits = np.zeros(matrix.width)  # as the advisor sees them
        self.profits[matrix.columns[: matrix.starts[1]]] = matrix.doubles(0, 1).values

        self._base_exact: list[Side] = list(map(root.exact_end, range(code_count(problem.n))))
        self._base = np.array(self._base_exact, float)
        self._seen_changes = self._taken_changes = len(root.changes)
        # Sums of fractions are slow, so budgets weigh the ends times their common denominator.
        self._denominator = common_denominator(root.fractional.values())
        self.ends = self._base[self._codes]  # by column and side; `move_to` changes it in place
        integral = self.integral.astype(np.int64)
        self.columns = fastest(Columns)(
            self.places, integral, self.ends.ravel(), self._base_exact, self._denominator
        )
        self._exact: list[Side] = self.columns.exact
        self._uses = np.zeros(len(matrix.rows) - 1)  # how many recent LPs gave each row a weight
        self._solves = 0
        self.advisor = Advisor(root, self.profits, self.ends, matrix.doubles(1, self.model_rows))
        self.advisor.add_rows(matrix.doubles(self.model_rows, len(matrix.rows)))
        root.work += work.building_lp(problem.n, len(matrix.floats))

    @property
    def cuts(self) -> list[Row]:
        return self.matrix.rows[self.model_rows :]

    def add_cuts(self, cuts: Sequence[Row], are_tight: bool = False) -> None:
        if not cuts:
            return
        start = len(self.matrix.rows)
        self.matrix.extend(self._reduced(cuts))
        self.advisor.add_rows(self.matrix.doubles(start, len(self.matrix.rows)), are_tight)
        self._uses = np.append(self._uses, np.zeros(len(self.matrix.rows) - start))
        self.root.work += work.adding_cuts(len(self.matrix.rows))

    def keep_cuts(self, kept: Array) -> None:
        if not kept.all():
            kept = np.concatenate((np.ones(self.model_rows, bool), kept))
            self.matrix.keep(kept)
            self.advisor.keep_rows(kept[1:])
            self._uses = self._uses[kept[1:]]
            self.root.work += work.dropping_cuts(len(self.matrix.rows))

    def take_uses(self) -> Array:
        """By row, the share of the LPs since the last call in which it had a weight."""
        shares = self._uses / max(1, self._solves)
        self._uses[:], self._solves = 0, 0
        return shares

    def save_basis(self) -> SavedBasis:
        return self.matrix.quantities, self.advisor.save_basis()

    def restore_basis(self, saved: SavedBasis) -> None:
        """Cuts may have come and gone since."""
        quantities, basis = saved
        origins = None
        if quantities is not self.matrix.quantities:
            places = {quantity: i for i, quantity in enumerate(quantities[1:].tolist())}
            origins = np.array(
                [places.get(q, -1) for q in self.matrix.quantities[1:].tolist()], int
            )
        self.advisor.restore_basis(basis, origins)

    def move_to(self, domain: Domain) -> None:
        root = self.root
        self._follow_root()
        news, self._taken_changes = root.changes[self._taken_changes :], len(root.changes)
        changed = self.columns.move(domain.codes, domain.values, domain.ends, news)
        root.work += work.moving_lp(changed, len(domain.codes))

    def solve(self, limit: float = -inf) -> Advice:
        """The value is that of the objective quantity, and the weights go with unscaled rows."""
        self.advisor.limit = self.scaled(limit)
        status, value, point, weights = self.advisor.solve()
        if status == "unknown" or not isfinite(_sum(weights) + _sum(point)) or value != value:
            return Advice("unknown", inf)
        self._uses += weights != 0
        self._solves += 1
        weights = weights * self.matrix.scales[1:]
        if status != "infeasible":
            weights /= self._scale
        return Advice(status, self.unscaled(value), point, weights)

    def unscaled(self, value: float) -> float:
        return value / self._scale + self._offset

    def scaled(self, value: float) -> float:
        return (value - self._offset) * self._scale

    def whole_point(self, point: Array) -> list[float]:
        """By variable, with the fixed ones."""
        values = self._base[1::2].copy()
        values[self.variables] = point
        return list(values.tolist())

    def root_ends(self) -> tuple[list[Side], Array]:
        """As they are now: exactly by code, and in doubles by column and side."""
        self._follow_root()
        return self._base_exact[:], self._base[self._codes]

    def exact_end(self, code: int) -> Side:
        return self._exact[code]

    def _follow_root(self) -> None:
        root = self.root
        for code in root.changes[self._seen_changes :]:
            self._base[code] = self._base_exact[code] = root.exact_end(code)
        self._seen_changes = len(root.changes)

    def _reduced(self, rows: Sequence[Row]) -> list[Row]:
        reduced = (substituted(row, self.fixed) for row in rows)
        return [row for row in reduced if row.form or not row.lower <= 0 <= row.upper]
