"""The model while it shrinks: a sparse matrix by rows and by columns, with sides and profits.

Rows and variables keep the numbers that they have in the user's model. Nothing here writes a proof;
`workspace.py` has the changes that a reduction may make.
"""

from collections.abc import Iterable
from math import inf
from typing import Any

from certify.engine.kernels.arrays import grown, zeros
from certify.engine.kernels.reductions.origins import quotient
from certify.engine.kernels.reductions.transcript import End
from certify.engine.problem import Form, Problem
from certify.model import Model, Rational, Row, Variable


class Matrix:
    """Maximise `profits·x + offset`. `rows` and `columns` hold only what is left.

    Where a method takes a `sign`, a positive one means the upper side, or the way up.

    A row's *activity* is always up to date. `least` is the least value of its terms within the
    bounds, without those that have none, and `most` is the greatest. `endless` counts the others.
    """

    def __init__(self, problem: Problem) -> None:
        n = problem.n
        self.integer = problem.integral[:n]
        self.is_pure = problem.is_pure
        lower = [-inf if side is None else side for side, _ in problem.sides[: problem.objective]]
        upper = [inf if side is None else side for _, side in problem.sides[: problem.objective]]
        self.lower: list[End] = lower[:n]
        self.upper: list[End] = upper[:n]
        self.left: list[End] = lower[n:]  # the rows' lower sides
        self.right: list[End] = upper[n:]
        self.rows: dict[int, Form] = dict(enumerate(map(dict, problem.rows)))
        self.least: list[End] = [0] * problem.m
        self.most: list[End] = [0] * problem.m
        self._endless_below = zeros(problem.m + 1)
        self._endless_above = zeros(problem.m + 1)
        columns: list[set[int]] = [set() for _ in range(n)]
        for i, form in self.rows.items():
            for j, a in form.items():
                columns[j].add(i)
                self._count(i, j, a, 1)
        self.columns = dict(enumerate(columns))
        self.profits: list[Rational] = [problem.profits.get(j, 0) for j in range(n)]
        self.offset: Rational = 0
        self.work = 0
        self._row_log = list(self.rows)
        self._column_log = list(self.columns)
        self._rows_read: dict[str, int] = {}
        self._columns_read: dict[str, int] = {}

    @property
    def size(self) -> int:
        return len(self.rows) + len(self.columns)

    @property
    def nonzeros(self) -> int:
        return sum(map(len, self.rows.values()))

    def sides_of(self, variables: list[int], rows: list[int]) -> tuple[list[End], list[End]]:
        """The lower sides of both in one list, and the upper sides."""
        lower = [self.lower[j] for j in variables] + [self.left[i] for i in rows]
        upper = [self.upper[j] for j in variables] + [self.right[i] for i in rows]
        return lower, upper

    def as_model(self, variables: list[int], rows: list[int]) -> Model:
        """Some rows, with all their variables and the profits of those."""
        places = {j: place for place, j in enumerate(variables)}
        listed = [
            Variable(f"x{j}", _finite(self.lower[j]), _finite(self.upper[j]), self.integer[j])
            for j in variables
        ]
        constraints = []
        for i in rows:
            terms = tuple(sorted([(places[j], a) for j, a in self.rows[i].items()]))
            constraints.append(Row(f"r{i}", terms, _finite(self.left[i]), _finite(self.right[i])))
        profits = [(places[j], self.profits[j]) for j in variables if self.profits[j]]
        return Model(tuple(listed), tuple(constraints), tuple(profits), maximize=True)

    def changed_rows(self, reader: str) -> list[int]:
        """The rows whose terms, sides or variables' bounds are new since this reader last asked."""
        start = self._rows_read.get(reader, 0)
        self._rows_read[reader] = len(self._row_log)
        return _still_there(self._row_log, start, self.rows, len(self.left))

    def changed_columns(self, reader: str) -> list[int]:
        start = self._columns_read.get(reader, 0)
        self._columns_read[reader] = len(self._column_log)
        return _still_there(self._column_log, start, self.columns, len(self.lower))

    def touch_row(self, i: int) -> None:
        self._row_log.append(i)

    def touch_columns(self, columns: Iterable[int]) -> None:
        self._column_log.extend(columns)

    def bound(self, j: int, sign: int) -> End:
        return self.upper[j] if sign > 0 else self.lower[j]

    def side(self, i: int, sign: int) -> End:
        return self.right[i] if sign > 0 else self.left[i]

    def endless(self, i: int, sign: int) -> int:
        """The number of the row's terms that have no bound that way."""
        return self._endless_above[i] if sign > 0 else self._endless_below[i]

    def is_one_sided(self, i: int) -> bool:
        return (type(self.left[i]) is float) != (type(self.right[i]) is float)

    def is_integral(self, form: Form) -> bool:
        if not self.is_pure:
            for j in form:
                if not self.integer[j]:
                    return False
        return True

    def implies(self, i: int, j: int, sign: int) -> bool:
        """Whether the row and its other variables' bounds give this bound, without rounding."""
        a = self.rows[i][j]
        is_upper = (a > 0) == (sign > 0)
        side = self.side(i, 1 if is_upper else -1)
        endless = self.endless(i, -1 if is_upper else 1)
        # The other terms stand where they leave this one the most room.
        own = self.bound(j, -sign)
        if type(own) is float:
            endless, own = endless - 1, 0
        if endless or type(side) is float:
            return False
        move = a * (self.bound(j, sign) - own)
        return bool(self.least[i] + move >= side if is_upper else self.most[i] + move <= side)

    def implying_row(self, j: int, sign: int, longest: float) -> int | None:
        """A row of at most so many terms that makes this finite bound needless."""
        column = self.columns[j]
        self.work += 1 + len(column) // 2
        for i in column:
            may_imply = self.endless(i, -1) <= 1 or self.endless(i, 1) <= 1
            if may_imply and self.implies(i, j, sign) and len(self.rows[i]) <= longest:
                return i
        return None

    def is_free(self, j: int, sign: int, longest: float) -> bool:
        """Whether the variable has no bound that way, or one that a row implies."""
        return type(self.bound(j, sign)) is float or self.implying_row(j, sign, longest) is not None

    def locks(self, j: int, sign: int) -> list[int]:
        """The first two rows that have a side in the way of a move of the variable."""
        found = []
        self.work += 1
        for i in self.columns[j]:
            if type(self.side(i, self.rows[i][j] * sign)) is not float:
                found.append(i)
                if len(found) == 2:
                    break
        return found

    def set_bound(self, j: int, sign: int, value: End) -> None:
        self._count_column(j, -1)
        (self.upper if sign > 0 else self.lower)[j] = value
        self._count_column(j, 1)
        self._column_log.append(j)
        self._row_log.extend(self.columns[j])

    def set_side(self, i: int, sign: int, value: End) -> None:
        (self.right if sign > 0 else self.left)[i] = value
        self._row_log.append(i)
        self._column_log.extend(self.rows[i])

    def append_row(self, form: Form, left: End, right: End) -> int:
        i = len(self.left)
        self.rows[i] = form
        self.left.append(left)
        self.right.append(right)
        self.least.append(0)
        self.most.append(0)
        if i == len(self._endless_below):
            self._endless_below = grown(self._endless_below, i + 1)
            self._endless_above = grown(self._endless_above, i + 1)
        for j, a in form.items():
            self.columns[j].add(i)
            self._count(i, j, a, 1)
        self.touch_row(i)
        self.touch_columns(form)
        return i

    def remove_row(self, i: int) -> Form:
        form = self.rows.pop(i)
        for j in form:
            self.columns[j].remove(i)
        self._column_log.extend(form)
        self.work += 1 + len(form) // 4
        return form

    def remove_column(self, j: int, value: Rational) -> None:
        """Put in a value for the variable."""
        column = self.columns.pop(j)
        for i in column:
            a = self.rows[i].pop(j)
            self._count(i, j, a, -1)
            if value:
                self.left[i] -= a * value
                self.right[i] -= a * value
        self._row_log.extend(column)
        self.offset += self.profits[j] * value
        self.work += 1 + len(column)

    def add_to_row(self, i: int, factor: int, form: Form, side: Rational) -> None:
        """Add a multiple of the equation `form·x = side`."""
        row = self.rows[i]
        for j, a in form.items():
            old = row.get(j, 0)
            total = old + factor * a
            if old:
                self._count(i, j, old, -1)
            else:
                self.columns[j].add(i)
            if total:
                row[j] = total
                self._count(i, j, total, 1)
            else:
                del row[j]
                self.columns[j].remove(i)
        if side:
            self.left[i] += factor * side
            self.right[i] += factor * side
        self.touch_row(i)
        self.work += 2 + len(form) // 3

    def scale_row(self, i: int, top: int, bottom: int) -> None:
        """Multiply by a positive fraction that leaves the coefficients whole."""
        form = self.rows[i]
        for j, a in form.items():
            form[j] = a * top // bottom
        for values in (self.left, self.right, self.least, self.most):
            if type(values[i]) is not float:
                values[i] = quotient(values[i] * top, bottom)
        self.work += 5 + len(form) // 4
        self.touch_row(i)

    def _count_column(self, j: int, times: int) -> None:
        column = self.columns[j]
        for i in column:
            self._count(i, j, self.rows[i][j], times)
        self.work += len(column) // 2

    def _count(self, i: int, j: int, a: int, times: int) -> None:
        """Add a term to the row's activity, or with `times` −1 take it out."""
        low, high = self.lower[j], self.upper[j]
        if a < 0:
            low, high = high, low
        if type(low) is float:
            self._endless_below[i] += times
        elif low:
            self.least[i] += times * a * low
        if type(high) is float:
            self._endless_above[i] += times
        elif high:
            self.most[i] += times * a * high


def _finite(end: End) -> Rational | None:
    return None if type(end) is float else end


def _still_there(log: list[int], start: int, present: dict[int, Any], count: int) -> list[int]:
    """The log's entries from `start` on, each once. All are less than `count`."""
    found = []
    seen = bytearray(count if start < len(log) else 0)
    for place in range(start, len(log)):
        entry = log[place]
        if not seen[entry]:
            seen[entry] = 1
            if log[place] in present:
                found.append(log[place])
    return found
