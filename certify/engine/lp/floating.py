"""HiGHS as a source of bases. Nothing that it says is believed until it is confirmed exactly."""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

import numpy as np
from highspy import _core as highs

from certify.engine.lp import work
from certify.engine.lp.doubles import (
    NOISE,
    Array,
    SparseMatrix,
    new_highs,
    quotient,
    split,
    typical_exponent,
)
from certify.engine.lp.program import Basis, Effort, Program, Vector, resting_place
from certify.engine.search import Stop

# Bits between a row's entries, beyond which the columns are scaled too. Short of that, the model's
# own units tend to suit an ill-conditioned LP better.
_WIDEST_ROW = 40
_LARGEST_NUMBER = 1e14  # HiGHS refuses larger coefficients
_ROUNDS_OF_SCALING = 6  # of rows and columns in turn; later ones change little
_BITS_OF_PROFITS = 27  # the largest has at most so many, since HiGHS fails on huge costs
# The simplex method takes a few pivots for each row and column. One that takes more is lost.
_PIVOTS_AT_LEAST = 1000
_PIVOTS_PER_QUANTITY = 5
_FAR_FROM_FEASIBLE = 1e3  # with sides scaled to about 1, no rounding explains such a violation
_STATUSES = {
    highs.HighsModelStatus.kOptimal: "optimal",
    highs.HighsModelStatus.kInfeasible: "infeasible",
    highs.HighsModelStatus.kUnbounded: "unbounded",
    highs.HighsModelStatus.kUnboundedOrInfeasible: "unbounded",
}
_Status = highs.HighsBasisStatus


class Suggestion(NamedTuple):
    """If "infeasible", `culprit` may name a basic quantity that cannot reach its sides."""

    status: str  # "optimal", "infeasible", "unbounded" or "unknown"
    basis: Basis | None
    culprit: int | None = None


class FloatingProgram:
    """A program in doubles, in which quantity `q` is multiplied by `2^shifts[q]`."""

    def __init__(self, program: Program, effort: Effort, widest_row: int = _WIDEST_ROW) -> None:
        self._program = program
        self._effort = effort
        self._matrix = matrix = SparseMatrix(program.rows, program.n)
        row_shifts, column_shifts = _balance(matrix, widest_row)
        self._entries = matrix.scaled(row_shifts, column_shifts)
        self.shifts: list[int] = [*(-column_shifts).tolist(), *row_shifts.tolist()]
        effort.spend(work.converting_to_doubles(len(self._entries)))

    def solve(self, start: Basis | None = None) -> Suggestion:
        program, matrix, n = self._program, self._matrix, self._program.n
        origin = Vector([0] * len(program.sides), 1)
        # HiGHS's tolerances are absolute, so the sides are scaled to about 1.
        lower, upper = self.sides(origin, -typical_exponent(*self.sides(origin, 0)))
        lower = np.where(lower < -_LARGEST_NUMBER, -inf, np.minimum(lower, _LARGEST_NUMBER))
        upper = np.where(upper > _LARGEST_NUMBER, inf, np.maximum(upper, -_LARGEST_NUMBER))
        model = _model(self._profits(), lower[:n], upper[:n])
        arrays = matrix.starts, matrix.columns, self._entries
        model.addRows(matrix.height, lower[n:], upper[n:], len(self._entries), *arrays)
        if start is not None:
            statuses = self._statuses(start)
            _set_basis(model, statuses[:n], statuses[n:])
        return self._run(model)

    def solve_with(
        self, profits: Array, lower: Array, upper: Array, start: Basis, most_pivots: int | None
    ) -> Suggestion:
        """Solve with other profits and sides. Rows have profits too, so each gets a column."""
        matrix, m = self._matrix, self._matrix.height
        model = _model(profits, lower, upper)
        columns = np.insert(matrix.columns, matrix.starts[1:], self._program.n + np.arange(m))
        entries = np.insert(self._entries, matrix.starts[1:], -1.0)
        starts = matrix.starts + np.arange(m + 1, dtype=np.int32)
        model.addRows(m, np.zeros(m), np.zeros(m), len(entries), starts, columns, entries)
        _set_basis(model, self._statuses(start), [_Status.kLower] * m)
        return self._run(model, most_pivots)

    def sides(self, origin: Vector, zoom: int) -> tuple[Array, Array]:
        """The sides as seen from a point, times `2^zoom`. Only a missing one is infinite."""
        lower: list[float] = []
        upper: list[float] = []
        denominator = origin.denominator
        quantities = zip(self._program.sides, origin.numerators, self.shifts, strict=True)
        for sides, x, shift in quantities:
            for side, doubles, missing in ((sides[0], lower, -inf), (sides[1], upper, inf)):
                if side is None:
                    doubles.append(missing)
                elif side or x:
                    gap = side.numerator * denominator - x * side.denominator
                    doubles.append(quotient(gap, denominator * side.denominator, shift + zoom))
                else:
                    doubles.append(0.0)
        self._effort.spend(len(lower))
        return np.array(lower), np.array(upper)

    def _profits(self) -> Array:
        """The objective, with its entries around 1."""
        form = self._program.profits
        profits = np.zeros(self._program.n)
        if form:
            mantissas, exponents = split(list(form.values()))
            exponents -= [self.shifts[j] for j in form]
            middle = max(np.sort(exponents)[len(form) // 2] - 1, exponents.max() - _BITS_OF_PROFITS)
            profits[list(form)] = np.ldexp(mantissas, exponents - middle)
        return profits

    def _statuses(self, basis: Basis) -> list[Any]:
        basic, lower, upper, free = _Status.kBasic, _Status.kLower, _Status.kUpper, _Status.kZero
        return [
            basic if x is None else lower if x == sides[0] else upper if x == sides[1] else free
            for x, sides in zip(basis, self._program.sides, strict=True)
        ]

    def _run(self, model: Any, most_pivots: int | None = None) -> Suggestion:
        effort, size = self._effort, len(self._program.sides)
        if model.getNumRow() != self._matrix.height:
            return Suggestion("unknown", None)
        stops = []

        def poll(_kind: object, _text: object, _out: object, reply: Any, _data: object) -> None:
            try:
                effort.search.tick()
            except (Stop, KeyboardInterrupt) as stop:
                stops.append(stop)
                reply.user_interrupt = True

        if np.abs(self._entries).min(initial=1.0) > NOISE:
            model.setOptionValue("small_matrix_value", NOISE)
        model.setOptionValue("time_limit", effort.search.seconds_left())
        most_pivots = most_pivots or _PIVOTS_AT_LEAST + _PIVOTS_PER_QUANTITY * size
        model.setOptionValue("simplex_iteration_limit", most_pivots)
        model.setCallback(poll, None)
        model.startCallback(highs.cb.HighsCallbackType.kCallbackSimplexInterrupt)
        model.run()
        if stops:
            raise stops[0]
        known, pivots = model.getInfoValue("simplex_iteration_count")
        pivots = pivots if known == highs.HighsStatus.kOk else size
        effort.spend(work.cold_solve(size, len(self._entries), pivots))
        status = _STATUSES.get(model.getModelStatus(), "unknown")
        basis = self._basis(model)
        if model.getModelStatus() == highs.HighsModelStatus.kUnknown and basis is not None:
            # The dual simplex method ends like this when it runs off along a ray.
            far = model.getInfoValue("max_primal_infeasibility")[1] > _FAR_FROM_FEASIBLE
            return Suggestion("infeasible" if far else status, basis)
        if status != "infeasible" or basis is None or not model.getDualRayExist()[1]:
            return Suggestion(status, basis)
        return Suggestion(status, basis, self._culprit(model.getDualRay()[2], basis))

    def _basis(self, model: Any) -> Basis | None:
        found = model.getBasis()
        if not found.valid:
            return None
        program = self._program
        basic, upper = int(_Status.kBasic), int(_Status.kUpper)
        columns, rows = (list(map(int, part)) for part in (found.col_status, found.row_status))
        if len(columns) > program.n:
            pairs = zip(rows, columns[program.n :], strict=True)
            rows = [basic if row == basic else column for row, column in pairs]
        basis: Basis = []
        for status, sides in zip(columns[: program.n] + rows, program.sides, strict=True):
            side = sides[status == upper]
            basis.append(
                None if status == basic else resting_place(sides) if side is None else side
            )
        return basis

    def _culprit(self, weights: Array, basis: Basis) -> int:
        """The basic quantity that a dual ray weighs most."""
        matrix = self._matrix
        sums = np.bincount(matrix.columns, self._entries * weights[matrix.rows], matrix.width)
        sizes = np.abs(np.concatenate((sums, weights)))
        return int(np.argmax(np.where([x is None for x in basis], sizes, -1)))


def _balance(matrix: SparseMatrix, widest_row: int) -> tuple[Array, Array]:
    """Shifts of the rows and of the columns that bring the entries near 1."""
    column_shifts: Array = np.zeros(matrix.width, np.int64)
    least, greatest = matrix.row_range(column_shifts)
    if (greatest - least).max(initial=0) > widest_row:
        for _ in range(_ROUNDS_OF_SCALING):
            column_shifts = 1 - sum(matrix.column_range(1 - (least + greatest) // 2)) // 2
            least, greatest = matrix.row_range(column_shifts)
    return np.minimum(1 - (least + greatest) // 2, _WIDEST_ROW // 2 - greatest), column_shifts


def _model(profits: Array, lower: Array, upper: Array) -> Any:
    model = new_highs()
    model.addVars(len(profits), lower, upper)
    model.changeColsCost(len(profits), np.arange(len(profits), dtype=np.int32), -profits)
    return model


def _set_basis(model: Any, columns: Sequence[Any], rows: Sequence[Any]) -> None:
    """HiGHS mends a basis that is singular or of the wrong size."""
    basis = highs.HighsBasis()
    basis.col_status, basis.row_status = columns, rows
    model.setBasis(basis)
