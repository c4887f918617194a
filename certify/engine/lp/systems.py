"""Exact solutions of a square sparse system of integers, and of its transpose.

Most of an LP basis is triangular: an equation with one unknown is solved first, and an equation
that alone holds an unknown is solved last. What remains is the *nucleus*. A small one goes to
FLINT. A large one goes to `lifting.py`, and to FLINT only if doubles cannot factorise it.
A caller that expects it to stay sparse can have `elimination.py` tried first.
"""

from collections.abc import Collection, Iterable, Mapping
from functools import cached_property
from math import gcd
from typing import TYPE_CHECKING, Any, NamedTuple

from certify.engine.lp import work
from certify.engine.lp.elimination import eliminate
from certify.engine.lp.program import Effort, Vector
from certify.engine.problem import Form

if TYPE_CHECKING:
    from certify.engine.lp.lifting import Lifter

_BYTES_PER_DENSE_ENTRY = 60  # with FLINT's working copies

Forms = Mapping[int, Form]
Pivots = list[tuple[int, int]]  # an equation, and the unknown that it is solved for


class Singular(Exception):
    """The system has no unique solution."""


class Solution(NamedTuple):
    """The non-zero unknowns, over one positive denominator."""

    numerators: dict[int, int]
    denominator: int
    precision: int | None


class SquareSystem:
    """The equations `rows`, in the given unknowns. Terms in other unknowns are ignored."""

    def __init__(self, rows: Forms, unknowns: Collection[int], effort: Effort) -> None:
        if len(rows) != len(unknowns):
            raise Singular
        self._effort = effort
        self._largest_dense = effort.search.settings.largest_dense_nucleus
        columns: dict[int, Form] = {j: {} for j in unknowns}
        self._rows = {i: {j: a for j, a in row.items() if j in columns} for i, row in rows.items()}
        for i, row in self._rows.items():
            for j, a in row.items():
                columns[j][i] = a
        self._columns = columns
        self._entries = sum(map(len, columns.values()))
        open_rows = {i: len(row) for i, row in self._rows.items()}
        open_columns = {j: len(column) for j, column in columns.items()}
        self._first = _peel(self._rows, columns, open_rows, open_columns)
        self._last = _peel(columns, self._rows, open_columns, open_rows)
        self._nucleus = list(open_rows), list(open_columns)
        effort.spend(work.peeling(len(rows), self._entries, sum(map(len, rows.values()))))

    def solve(self, sides: Mapping[int, int], precision: int | None = None) -> Solution:
        """The solution; or, with a `precision`, perhaps only that many bits after its point."""
        return self._solve(sides, False, precision)

    def solve_transposed(self, sides: Mapping[int, int], precision: int | None = None) -> Solution:
        """The weights on the equations under which the unknowns have these coefficients."""
        return self._solve(sides, True, precision)

    def _solve(self, sides: Mapping[int, int], transposed: bool, precision: int | None) -> Solution:
        forms = self._columns if transposed else self._rows
        early, late = (self._last, self._first) if transposed else (self._first, self._last)
        known = _Substitution(forms, sides)
        known.solve_each(early)
        remainders = [known.remainder(i) for i in self._nucleus[transposed]]
        reached = None
        if any(remainders):
            numerators, denominator, reached = self._solve_nucleus(
                remainders, transposed, precision
            )
            known.include(zip(self._nucleus[not transposed], numerators, strict=True), denominator)
        known.solve_each((i, j) for j, i in reversed(late))
        bits = known.denominator.bit_length()
        self._effort.spend(work.substituting(len(forms), self._entries, bits))
        return Solution(known.numerators(), known.denominator, reached)

    def _solve_nucleus(self, sides: list[int], transposed: bool, precision: int | None) -> Vector:
        if self._effort.by_elimination:
            rows = _transposed(self._nucleus_rows) if transposed else self._nucleus_rows
            if eliminated := eliminate(rows, sides):
                return eliminated
        lift = len(sides) > self._largest_dense or self._effort.few_solves
        if lift and (lifted := self._lifter.solve(sides, transposed, precision)):
            return lifted
        from flint import fmpz_mat

        matrix = self._dense.transpose() if transposed else self._dense
        try:
            numerators, denominator = matrix.solve(fmpz_mat(len(sides), 1, sides)).numer_denom()
        except ZeroDivisionError:
            raise Singular from None
        self._effort.spend(work.dense_solve(len(sides), denominator.bit_length()))
        return Vector(list(map(int, numerators.entries())), int(denominator))

    @cached_property
    def _nucleus_rows(self) -> list[Form]:
        places = {j: k for k, j in enumerate(self._nucleus[1])}
        rows = map(self._rows.__getitem__, self._nucleus[0])
        return [{places[j]: a for j, a in row.items() if j in places} for row in rows]

    @cached_property
    def _lifter(self) -> "Lifter":
        from certify.engine.lp.lifting import Lifter

        return Lifter(self._nucleus_rows, self._effort)

    @cached_property
    def _dense(self) -> Any:
        from flint import fmpz_mat

        size = len(self._nucleus_rows)
        if size > self._largest_dense:
            self._effort.search.require_memory(_BYTES_PER_DENSE_ENTRY * size**2)
        matrix = fmpz_mat(size, size)
        for i, row in enumerate(self._nucleus_rows):
            for j, a in row.items():
                matrix[i, j] = a
        return matrix


def _transposed(rows: list[Form]) -> list[Form]:
    columns: list[Form] = [{} for _ in rows]
    for i, row in enumerate(rows):
        for j, a in row.items():
            columns[j][i] = a
    return columns


def _peel(lines: Forms, crossing: Forms, counts: dict[int, int], others: dict[int, int]) -> Pivots:
    """Take out each line that has one open entry, with the line that crosses it there.

    `counts` holds the number of open entries of each open line, and `others` the open crossing
    lines, whose counts do not change.
    """
    pivots = []
    short = [i for i, count in counts.items() if count <= 1]
    while short:
        i = short.pop()
        if not counts.pop(i):
            raise Singular
        for j in lines[i]:
            if j in others:
                break
        del others[j]
        pivots.append((i, j))
        for k in crossing[j]:
            if k in counts:
                counts[k] -= 1
                if counts[k] == 1:
                    short.append(k)
    return pivots


class _Substitution:
    """Unknowns that are found one by one, over a denominator that grows only when it must.

    Each value keeps the denominator of its day, and catches up when it is next used.
    """

    def __init__(self, forms: Forms, sides: Mapping[int, int]) -> None:
        self.denominator = 1
        self._forms = forms
        self._sides = sides
        self._values: dict[int, tuple[int, int]] = {}

    def remainder(self, equation: int) -> int:
        """The numerator of what the unknowns that are still open must add up to."""
        values, denominator = self._values, self.denominator
        total = self._sides.get(equation, 0) * denominator
        for j, a in self._forms[equation].items():
            if j in values:
                numerator, old = values[j]
                if old is not denominator:
                    numerator *= denominator // old
                    values[j] = numerator, denominator
                total -= a * numerator
        return total

    def solve_each(self, pivots: Iterable[tuple[int, int]]) -> None:
        for i, j in pivots:
            if total := self.remainder(i):
                pivot = self._forms[i][j]
                numerator, rest = divmod(total, pivot)
                if rest:
                    factor = abs(pivot) // gcd(pivot, rest)
                    self.denominator *= factor
                    numerator = numerator * factor + rest * factor // pivot
                self._values[j] = numerator, self.denominator

    def include(self, numerators: Iterable[tuple[int, int]], factor: int) -> None:
        self.denominator *= factor
        self._values.update((j, (x, self.denominator)) for j, x in numerators if x)

    def numerators(self) -> dict[int, int]:
        last = self.denominator
        return {j: x if old is last else x * (last // old) for j, (x, old) in self._values.items()}
