"""The factors of a basis: its triangular parts as they are, and Gaussian elimination on the rest.

That rest, the *nucleus*, is kept dense, and its pivots are chosen after Markowitz (1957).
"""

from certify.engine.kernels.arrays import floats, zeros
from certify.engine.kernels.simplex.etas import NEGLIGIBLE
from certify.engine.kernels.simplex.factors import Factors
from certify.engine.kernels.simplex.scaled import NONE, ScaledLp

_LARGEST_NUCLEUS = 1500  # rows; clearing and scanning a larger one takes longer than HiGHS does
_LEAST_PIVOT = 1e-9  # a column with none as large depends on the others
_THRESHOLD = 0.1  # of its column's largest entry, for a pivot; the usual trade of growth and fill


class Factoriser:
    """`heads` has the basic variable of each row, and `is_basic` is by variable."""

    def __init__(
        self, lp: ScaledLp, factors: Factors, heads: list[int], is_basic: list[int]
    ) -> None:
        self._lp = lp
        self._factors = factors
        self._heads = heads
        self._is_basic = is_basic
        self._column_counts = zeros(lp.width + 1)  # of entries in open rows; 0 once it has a row
        self._row_counts = zeros(lp.height + 1)
        self._queue = zeros(lp.size + 1)
        # The nucleus has numbers of its own for its rows and columns.
        self._rows = zeros(lp.height + 1)
        self._columns = zeros(lp.width + 1)
        self._numbers = zeros(lp.height + 1)  # by row, or NONE
        self._height = 0
        self._width = 0
        self._dense = floats([0.0])  # column after column

    def factorise(self) -> bool:
        """False if the nucleus is too large. Dependent columns give way to the rows' variables."""
        lp = self._lp
        self._factors.clear()
        for row in range(lp.height):
            self._heads[row] = NONE
            if self._is_basic[lp.width + row]:
                self._give_slack(row)
        self._peel_columns()
        self._peel_rows()
        is_done = self._gather()
        if is_done:
            self._eliminate()
        for variable in range(lp.size):
            self._is_basic[variable] = 0
        for row in range(lp.height):
            if self._heads[row] == NONE:
                self._give_slack(row)
            self._is_basic[self._heads[row]] = 1
        self._factors.index()
        lp.visits += 6 * lp.size + 10 * lp.height
        lp.visits += 16 * (self._factors.lower.size + self._factors.upper.size)
        return is_done

    def _give_slack(self, row: int) -> None:
        self._heads[row] = self._lp.width + row
        self._factors.upper.close(row, 1.0)

    def _peel_columns(self) -> None:
        """Those with one entry in the open rows."""
        lp, queued = self._lp, 0
        for column in range(lp.width):
            count = 0
            if self._is_basic[column]:
                for entry in range(lp.column_starts[column], lp.column_starts[column + 1]):
                    count += self._heads[lp.column_rows[entry]] == NONE
            self._column_counts[column] = count
            if count == 1:
                self._queue[queued] = column
                queued += 1
        while queued:
            queued -= 1
            column, row = self._queue[queued], NONE
            for entry in range(lp.column_starts[column], lp.column_starts[column + 1]):
                is_open = self._heads[lp.column_rows[entry]] == NONE
                if is_open and abs(lp.column_entries[entry]) > _LEAST_PIVOT:
                    row = lp.column_rows[entry]
            if row != NONE:
                self._heads[row] = column
                self._write_column(row)
                for entry in range(lp.row_starts[row], lp.row_starts[row + 1]):
                    other = lp.row_columns[entry]
                    if self._column_counts[other]:
                        self._column_counts[other] -= 1
                        if self._column_counts[other] == 1:
                            self._queue[queued] = other
                            queued += 1

    def _peel_rows(self) -> None:
        """Those with one entry in the open columns."""
        lp, queued = self._lp, 0
        for row in range(lp.height):
            self._row_counts[row] = 0
        for column in range(lp.width):
            if self._column_counts[column]:
                for entry in range(lp.column_starts[column], lp.column_starts[column + 1]):
                    self._row_counts[lp.column_rows[entry]] += 1
        for row in range(lp.height):
            if self._heads[row] == NONE and self._row_counts[row] == 1:
                self._queue[queued] = row
                queued += 1
        while queued:
            queued -= 1
            row, column = self._queue[queued], NONE
            for entry in range(lp.row_starts[row], lp.row_starts[row + 1]):
                is_open = self._column_counts[lp.row_columns[entry]] != 0
                if is_open and abs(lp.row_entries[entry]) > _LEAST_PIVOT:
                    column = lp.row_columns[entry]
            if column != NONE:
                self._heads[row], self._column_counts[column] = column, 0
                self._write_column(row)
                for entry in range(lp.column_starts[column], lp.column_starts[column + 1]):
                    other = lp.column_rows[entry]
                    self._row_counts[other] -= 1
                    if self._heads[other] == NONE and self._row_counts[other] == 1:
                        self._queue[queued] = other
                        queued += 1

    def _write_column(self, row: int) -> None:
        """Its entries in open rows go to the lower factor, and the others to the upper one."""
        lp, factors, column, pivot = self._lp, self._factors, self._heads[row], 1.0
        for entry in range(lp.column_starts[column], lp.column_starts[column + 1]):
            if lp.column_rows[entry] == row:
                pivot = lp.column_entries[entry]
        for entry in range(lp.column_starts[column], lp.column_starts[column + 1]):
            other = lp.column_rows[entry]
            if self._heads[other] == NONE:
                factors.lower.push(other, lp.column_entries[entry] / pivot)
            elif other != row:
                factors.upper.push(other, lp.column_entries[entry])
        factors.lower.close_unless_empty(row)
        factors.upper.close(row, 1 / pivot)

    def _gather(self) -> bool:
        """From here on the counts go by the nucleus's own numbers, and are 0 for what is done."""
        lp, height, width = self._lp, 0, 0
        for row in range(lp.height):
            self._numbers[row] = NONE
            if self._heads[row] == NONE:
                self._rows[height], self._numbers[row] = row, height
                self._row_counts[height] = self._row_counts[row]
                height += 1
        for column in range(lp.width):
            if self._column_counts[column]:
                self._columns[width] = column
                self._column_counts[width] = self._column_counts[column]
                width += 1
        if max(height, width) > _LARGEST_NUCLEUS:
            return False
        self._height, self._width = height, width
        if height * width > len(self._dense):
            self._dense = floats([0.0]) * (height * width + height * width // 2)
        for k in range(height * width):
            self._dense[k] = 0.0
        for j in range(width):
            column = self._columns[j]
            for entry in range(lp.column_starts[column], lp.column_starts[column + 1]):
                i = self._numbers[lp.column_rows[entry]]
                if i != NONE:
                    self._dense[j * height + i] = lp.column_entries[entry]
        lp.visits += 4 * height * width
        return True

    def _eliminate(self) -> None:
        for _ in range(self._width):
            j = self._sparsest_column()
            if j == NONE:
                break
            i = self._pivot_row(j)
            if i != NONE:
                self._write_upper(i, j)
                self._heads[self._rows[i]] = self._columns[j]
                self._pivot(i, j)
            self._column_counts[j] = 0

    def _sparsest_column(self) -> int:
        best, least = NONE, self._height + 1
        for j in range(self._width):
            if 0 < self._column_counts[j] < least:
                best, least = j, self._column_counts[j]
                if least == 1:
                    break
        return best

    def _pivot_row(self, j: int) -> int:
        """It lists the column's open rows in the queue, up to a NONE."""
        count, largest, start = 0, 0.0, j * self._height
        for i in range(self._height):
            if self._dense[start + i] != 0 and self._heads[self._rows[i]] == NONE:
                self._queue[count] = i
                count += 1
                largest = max(largest, abs(self._dense[start + i]))
        self._queue[count] = NONE
        best = NONE
        for k in range(count if largest > _LEAST_PIVOT else 0):
            i = self._queue[k]
            is_sparser = best == NONE or self._row_counts[i] < self._row_counts[best]
            if is_sparser and abs(self._dense[start + i]) >= _THRESHOLD * largest:
                best = i
        return best

    def _pivot(self, row: int, column: int) -> None:
        dense, height, count, k = self._dense, self._height, 0, 0
        start = column * height
        while self._queue[k] != NONE:
            i = self._queue[k]
            k += 1
            self._row_counts[i] -= 1
            if i != row and abs(dense[start + i]) > NEGLIGIBLE:
                dense[start + i] /= dense[start + row]
                self._factors.lower.push(self._rows[i], dense[start + i])
                self._queue[count] = i
                count += 1
        self._factors.lower.close_unless_empty(self._rows[row])
        for j in range(self._width):
            if self._column_counts[j] and j != column and dense[j * height + row] != 0:
                times, filled = dense[j * height + row], 0
                for k in range(count):
                    i = self._queue[k]
                    if dense[j * height + i] == 0:
                        self._row_counts[i] += 1
                        filled += 1
                    dense[j * height + i] -= times * dense[start + i]
                # An entry that cancels stays counted, so a count can only be too high.
                self._column_counts[j] = min(height, self._column_counts[j] + filled - 1)
                self._lp.visits += 2 * count

    def _write_upper(self, row: int, j: int) -> None:
        lp, upper, start, column = self._lp, self._factors.upper, j * self._height, self._columns[j]
        for i in range(self._height):
            if abs(self._dense[start + i]) > NEGLIGIBLE and self._heads[self._rows[i]] != NONE:
                upper.push(self._rows[i], self._dense[start + i])
        for entry in range(lp.column_starts[column], lp.column_starts[column + 1]):
            if self._numbers[lp.column_rows[entry]] == NONE:
                upper.push(lp.column_rows[entry], lp.column_entries[entry])
        upper.close(self._rows[row], 1 / self._dense[start + row])
