"""The LP: minimise `costs·x` within the sides, where `A·x + r = 0`."""

from array import array
from copy import copy
from typing import Any

from certify.engine.codes import lower_code, upper_code
from certify.engine.kernels.arrays import floats, viewed, zeros

NONE = -1
INFINITE = float("inf")

_LARGEST_SCALE = 1024.0  # of a column; beyond it, the tolerance would blur whole values


class ScaledLp:
    """The *variables* are the columns `x` and then the `r`. Each is the caller's over its `scale`.

    Scales are powers of two. Only the first `model_rows` have a say in those of the columns.
    """

    def __init__(self, rows: Any, profits: Any, model_rows: int) -> None:
        self.width = len(profits)
        self.height = len(rows.lower)
        self.size = self.width + self.height
        self.row_starts = _indices(rows.starts)
        self.row_columns = _indices(rows.columns)
        self.row_entries = viewed(copy(rows.values))
        self.count = len(rows.values)
        self.column_starts = zeros(self.width + 2)
        self.column_rows = zeros(self.count + 1)
        self.column_entries = floats([0.0]) * (self.count + 1)
        self.scales = floats([1.0]) * self.size
        self.lowers = floats([0.0]) * self.size
        self.uppers = floats([0.0]) * self.size
        self.costs = floats([0.0]) * self.size
        self.cost_scale = 1.0  # the costs are minus the caller's profits, times this
        self.visits = 10 * (self.size + self.count)
        self._scale_columns(model_rows)
        self._scale_rows(viewed(rows.lower), viewed(rows.upper))
        self._scale_costs(viewed(profits))
        self._transpose()

    def take_ends(self, ends: list[float]) -> None:
        for column in range(self.width):
            self.lowers[column] = -ends[lower_code(column)] / self.scales[column]
            self.uppers[column] = ends[upper_code(column)] / self.scales[column]

    def add_column(self, variable: int, times: float, vector: list[float]) -> None:
        if variable >= self.width:
            vector[variable - self.width] += times
            return
        for entry in range(self.column_starts[variable], self.column_starts[variable + 1]):
            vector[self.column_rows[entry]] += times * self.column_entries[entry]
        self.visits += self.column_starts[variable + 1] - self.column_starts[variable]

    def _scale_columns(self, model_rows: int) -> None:
        """So that the geometric mean of each one's largest and least entry is about 1."""
        least, largest = floats([INFINITE]) * self.size, floats([0.0]) * self.size
        for entry in range(self.row_starts[model_rows]):
            column = self.row_columns[entry]
            least[column] = min(least[column], abs(self.row_entries[entry]))
            largest[column] = max(largest[column], abs(self.row_entries[entry]))
        for column in range(self.width):
            if largest[column] > 0:
                scale, product = 1.0, least[column] * largest[column]
                while scale * scale * product < 0.5 and scale < _LARGEST_SCALE:
                    scale *= 2
                while scale * scale * product > 2 and scale * _LARGEST_SCALE > 1:
                    scale /= 2
                self.scales[column] = scale

    def _scale_rows(self, lower: list[float], upper: list[float]) -> None:
        """So that each one's largest entry is about 1."""
        for row in range(self.height):
            largest = 0.0
            for entry in range(self.row_starts[row], self.row_starts[row + 1]):
                self.row_entries[entry] *= self.scales[self.row_columns[entry]]
                largest = max(largest, abs(self.row_entries[entry]))
            scale = _power_near(largest)
            for entry in range(self.row_starts[row], self.row_starts[row + 1]):
                self.row_entries[entry] /= scale
            self.scales[self.width + row] = scale
            self.lowers[self.width + row] = -upper[row] / scale
            self.uppers[self.width + row] = -lower[row] / scale

    def _scale_costs(self, profits: list[float]) -> None:
        """So that the least of them and the mean lie about as far from 1."""
        least, total, count = INFINITE, 0.0, 0
        for column in range(self.width):
            if profits[column] != 0:
                least = min(least, abs(profits[column]) * self.scales[column])
                total += abs(profits[column]) * self.scales[column]
                count += 1
        if count:
            self.cost_scale = 1 / _power_near(least)
            while self.cost_scale * least * self.cost_scale * total > 2 * count:
                self.cost_scale /= 2
        for column in range(self.width):
            self.costs[column] = -profits[column] * self.scales[column] * self.cost_scale

    def _transpose(self) -> None:
        for entry in range(self.count):
            self.column_starts[self.row_columns[entry] + 2] += 1
        for column in range(self.width):
            self.column_starts[column + 2] += self.column_starts[column + 1]
        for row in range(self.height):
            for entry in range(self.row_starts[row], self.row_starts[row + 1]):
                place = self.column_starts[self.row_columns[entry] + 1]
                self.column_starts[self.row_columns[entry] + 1] += 1
                self.column_rows[place], self.column_entries[place] = row, self.row_entries[entry]


def _indices(given: Any) -> Any:
    """Python's own array holds machine words already, and one of numpy's may not."""
    return viewed(given if isinstance(given, array) else given.astype("int64"))


def _power_near(size: float) -> float:
    """Of two; 1 for a size of 0."""
    power = 1.0
    while 2 * power <= size < INFINITE:
        power *= 2
    while 0 < size < power:
        power /= 2
    return power
