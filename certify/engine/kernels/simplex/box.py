"""The sides of an LP's columns as its rows tighten them, in doubles."""

from typing import Any

from certify.engine.codes import lower_code, upper_code
from certify.engine.kernels.arrays import floats, grown, viewed, zeros
from certify.engine.kernels.simplex.etas import lengthened
from certify.engine.kernels.simplex.scaled import INFINITE, NONE, ScaledLp

WHOLE = 1e-6  # HiGHS's own tolerance for integrality

_VIOLATION = 1e-7  # of a scaled row; a smaller one is left to the LP
_TURNS_PER_ROW = 5  # in the mean, in one propagation; beyond that, some side is only creeping


class Box:
    """It changes the LP's own sides, and its trail has what they were before.

    A continuous column only takes a side that fixes it, or that is all that is left of a row.
    """

    def __init__(self, lp: ScaledLp, integral: Any) -> None:
        self._lp = lp
        self.integral = viewed(integral)
        self.size = 0  # of the trail
        self._columns = zeros(1)
        self._old_lowers = floats([0.0])
        self._old_uppers = floats([0.0])
        self._queue = zeros(lp.height + 1)  # a ring
        self._is_queued = zeros(lp.height + 1)
        self._first = 0
        self._queued = 0
        self.is_binding = zeros(lp.height)  # by row, when it was last visited
        for row in range(lp.height):
            self._wake(row)

    def shrink(self, ends: Any) -> Any:
        """All that follows from these ends by code, or `None` if no point is within them."""
        lp = self._lp
        lp.take_ends(viewed(ends))
        if not self.propagate():
            return None
        shrunk = floats([0.0]) * len(ends)
        for column in range(lp.width):
            shrunk[lower_code(column)] = -lp.lowers[column] * lp.scales[column]
            shrunk[upper_code(column)] = lp.uppers[column] * lp.scales[column]
        return shrunk

    def confine(self, column: int, lower: float, upper: float) -> bool:
        """By scaled sides, which it rounds where due. False if no value is left."""
        lp = self._lp
        lower, upper = max(lower, lp.lowers[column]), min(upper, lp.uppers[column])
        if self.integral[column]:
            lower = -_floor(WHOLE - lower * lp.scales[column]) / lp.scales[column]
            upper = _floor(WHOLE + upper * lp.scales[column]) / lp.scales[column]
        if lower > upper + _VIOLATION:
            return False
        if lower == lp.lowers[column] and upper == lp.uppers[column]:
            return True
        if self.size == len(self._columns):
            self._columns = grown(self._columns, 2 * self.size)
            self._old_lowers = lengthened(self._old_lowers, len(self._columns))
            self._old_uppers = lengthened(self._old_uppers, len(self._columns))
        self._columns[self.size] = column
        self._old_lowers[self.size] = lp.lowers[column]
        self._old_uppers[self.size] = lp.uppers[column]
        self.size += 1
        lp.lowers[column], lp.uppers[column] = min(lower, upper), upper
        for entry in range(lp.column_starts[column], lp.column_starts[column + 1]):
            self._wake(lp.column_rows[entry])
        lp.visits += 20 + 2 * (lp.column_starts[column + 1] - lp.column_starts[column])
        return True

    def backtrack(self, size: int) -> None:
        while self.size > size:
            self.size -= 1
            self._lp.lowers[self._columns[self.size]] = self._old_lowers[self.size]
            self._lp.uppers[self._columns[self.size]] = self._old_uppers[self.size]

    def propagate(self) -> bool:
        """False if a row cannot be met."""
        is_possible, turns = True, _TURNS_PER_ROW * self._lp.height
        while self._queued:
            row = self._queue[self._first]
            self._first = self._first + 1 if self._first < self._lp.height else 0
            self._queued -= 1
            self._is_queued[row] = 0
            turns -= 1
            if is_possible and turns >= 0:
                is_possible = self._visit(row)
        return is_possible

    def _wake(self, row: int) -> None:
        if not self._is_queued[row]:
            place = self._first + self._queued
            self._queue[place if place <= self._lp.height else place - self._lp.height - 1] = row
            self._is_queued[row] = 1
            self._queued += 1

    def _visit(self, row: int) -> bool:
        lp = self._lp
        low, high = -lp.uppers[lp.width + row], -lp.lowers[lp.width + row]
        least = most = widest = 0.0
        free, last = 0, NONE
        for entry in range(lp.row_starts[row], lp.row_starts[row + 1]):
            column, value = lp.row_columns[entry], lp.row_entries[entry]
            first, second = value * lp.lowers[column], value * lp.uppers[column]
            if first == second:
                low -= first
                high -= first
            else:
                least += min(first, second)
                most += max(first, second)
                widest = max(widest, abs(second - first))
                free, last = free + 1, entry
        lp.visits += 10 + 4 * (lp.row_starts[row + 1] - lp.row_starts[row])
        self.is_binding[row] = free > 1 and (least < low - _VIOLATION or most > high + _VIOLATION)
        if free == 1:
            first, second = low / lp.row_entries[last], high / lp.row_entries[last]
            return self.confine(lp.row_columns[last], min(first, second), max(first, second))
        rise, fall = high - least, most - low
        if min(rise, fall) < -_VIOLATION:
            return False
        return widest <= min(rise, fall) or self._share_out(row, max(rise, 0.0), max(fall, 0.0))

    def _share_out(self, row: int, rise: float, fall: float) -> bool:
        """No term may rise above its least value, or fall below its greatest, by more."""
        lp = self._lp
        for entry in range(lp.row_starts[row], lp.row_starts[row + 1]):
            column, value = lp.row_columns[entry], lp.row_entries[entry]
            lower, upper = lp.lowers[column], lp.uppers[column]
            is_taken = self.integral[column] != 0 or min(rise, fall) == 0
            if is_taken and abs(value) * (upper - lower) > min(rise, fall):
                up = (rise if value > 0 else fall) / abs(value)
                down = (fall if value > 0 else rise) / abs(value)
                if not self.confine(
                    column,
                    upper - down if down < INFINITE else lower,
                    lower + up if up < INFINITE else upper,
                ):
                    return False
        lp.visits += 3 * (lp.row_starts[row + 1] - lp.row_starts[row])
        return True


def _floor(value: float) -> float:
    return value // 1.0 if abs(value) < INFINITE else value
