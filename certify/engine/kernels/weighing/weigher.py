"""Multipliers on the LP's rows, rounded and weighed against the sides."""

from typing import Any

from certify.engine.codes import code_of
from certify.engine.kernels.arrays import Floats, viewed, zeros

_LARGEST_REACH = 2.0**62
_MISSING = float("inf")


def largest_term(weights: Any, sizes: Any) -> float:
    """Of the weights, each times its row's largest entry. Row 0 has the weight 1."""
    values: Floats = viewed(weights)
    entries: Floats = viewed(sizes)
    largest = entries[0]
    for row in range(len(values)):
        largest = max(largest, abs(values[row]) * entries[row + 1])
    return largest


class Weigher:
    """Row 0 of the matrix is the objective. Its entries must fit int64.

    The last multipliers are the first `count` of `quantities` and `multipliers`.
    `costs` are by column.
    """

    def __init__(self, matrix: Any, variables: Any) -> None:
        self._starts = viewed(matrix.starts)
        self._columns = viewed(matrix.columns)
        self._entries = viewed(matrix.values)
        self._sizes = viewed(matrix.sizes)
        self._sides = viewed(matrix.sides.ravel())
        self._whole_sides: list[tuple[int, int]] = matrix.scaled_sides
        self._variables = viewed(variables)
        self._names = viewed(matrix.quantities)
        self.quantities = zeros(len(self._sizes))
        self._rows = zeros(len(self._sizes))
        self.multipliers = zeros(len(self._sizes))
        self.costs = zeros(len(self._variables))
        self.count = 0
        self.visits = 0

    def combine(self, weights: Any, factor: float, weight: float) -> bool:
        """The nearest integers of the weights times the factor, and `−weight` on the objective.

        A row that lacks the side for its weight is left out. False if the reach is too large.
        """
        if not self._round(viewed(weights), factor, weight):
            return False
        for column in range(len(self.costs)):
            self.costs[column] = 0
        self.visits = len(self.costs) + len(self._sizes)
        for k in range(self.count):
            row, multiplier = self._rows[k], self.multipliers[k]
            for entry in range(self._starts[row], self._starts[row + 1]):
                self.costs[self._columns[entry]] -= multiplier * self._entries[entry]
            self.visits += self._starts[row + 1] - self._starts[row]
        return True

    def total_of_rows(self) -> int:
        """Times the matrix's denominator."""
        total: Any = 0
        for k in range(self.count):
            if side := self._whole_sides[self._rows[k]][self.multipliers[k] > 0]:
                total += side * self.multipliers[k]
        return total  # type: ignore[no-any-return]

    def total_of_columns(self, ends: list[Any]) -> Any:
        """With these ends by the variables' codes. It is infinite if a weighed one is."""
        total: Any = 0
        for column in range(len(self.costs)):
            cost = self.costs[column]
            if cost and (end := ends[code_of(self._variables[column], cost > 0)]):
                if isinstance(end, float):
                    return end
                total += end * abs(cost)
        return total

    def _round(self, weights: list[float], factor: float, weight: float) -> bool:
        reach, self.count = 0.0, 0
        for row in range(len(self._sizes)):
            value = weights[row - 1] * factor if row else -weight
            if not abs(value) < _LARGEST_REACH:
                return False
            if abs(value) > 0.5 and abs(self._sides[code_of(row, value > 0)]) < _MISSING:
                reach += (abs(value) + 1) * self._sizes[row]
                self._rows[self.count], self.quantities[self.count] = row, self._names[row]
                self.multipliers[self.count] = int((value + 0.5) // 1.0)
                self.count += 1
        return reach < _LARGEST_REACH
