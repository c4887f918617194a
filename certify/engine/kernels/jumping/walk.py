"""Feasibility jump (Luteberget and Sartor, 2023), with the moves of Local-MIP (Lin et al., 2024).

Each row has a weight, and a point costs the weights of the rows that it violates. A step takes a
violated row, and lets one of its variables jump just far enough to meet it: the one that lowers
the cost most. Where none does, the violated rows grow heavier, until the point is worth leaving.
"""

from certify.engine.kernels.arrays import floats, integers, zeros
from certify.engine.kernels.chance import next_random

_TOLERANCE = 1e-7  # on rows whose largest coefficient is about 1
_SAMPLE = 24  # moves compared in a step, as in feasibility jump
_TABU = 3  # steps for which a variable may not move back, and up to as many more by chance
_PARTIAL_CREDIT = 0.5  # of a row's weight, for a violation that only shrinks or grows


class Walk:
    """Each row is `Σ entry · x ≤ limit`. `point` must be within the sides, and whole where due."""

    def __init__(
        self,
        rows: list[list[tuple[int, float]]],
        limits: list[float],
        sides: list[tuple[float, float]],
        is_integer: list[bool],
        point: list[float],
    ) -> None:
        columns: list[list[tuple[int, float]]] = [[] for _ in point]
        for i, row in enumerate(rows):
            for j, entry in row:
                columns[j].append((i, entry))
        self._row_starts, self._row_variables, self._row_entries = _flat(rows)
        self._column_starts, self._column_rows, self._column_entries = _flat(columns)
        self._lower = floats([pair[0] for pair in sides])
        self._upper = floats([pair[1] for pair in sides])
        self._is_integer = integers(is_integer)
        self.point = floats(point)
        self._excesses = floats([-limit for limit in limits])  # by row
        self._weights = floats([1.0] * len(rows))
        self._violated = zeros(len(rows))
        self._positions = zeros(len(rows))  # by row: 1 + where it is among the violated, or 0
        self.violations = 0
        self._rises_from = zeros(len(point))  # by variable: the first step in which it may rise
        self._falls_from = zeros(len(point))
        self._step = self.visits = 0
        self._random = 1
        self._best, self._best_change, self._best_gain = -1, 0.0, 0.0
        for number in range(len(rows)):
            for j, entry in rows[number]:
                self._excesses[number] += entry * point[j]
            self._file(number)

    def run(self, most_visits: int) -> bool:
        """Whether the point is feasible now."""
        last_visit = self.visits + most_visits
        while self.violations and self.visits < last_visit:
            self._step += 1
            self._best, tried = -1, 0
            while tried < _SAMPLE and (self._best < 0 or self._best_gain <= 0):
                tried += self._try_row(self._violated[self._draw(self.violations)])
                if self.violations == 1:
                    break
            if self._best < 0 or self._best_gain <= 0:
                for position in range(self.violations):
                    self._weights[self._violated[position]] += 1.0
                self.visits += self.violations
            if self._best >= 0 and self._best_gain >= 0:
                self._move(self._best, self._best_change)
        return not self.violations

    def tighten(self, row: int, excess: float) -> None:
        """Move a row's limit, so that the point exceeds it by so much."""
        self._excesses[row] = excess
        self._file(row)

    def activity(self, row: int) -> float:
        total = 0.0
        for at in range(self._row_starts[row], self._row_starts[row + 1]):
            total += self._row_entries[at] * self.point[self._row_variables[at]]
        return total

    def _try_row(self, row: int) -> int:
        """Compare the moves of some of its variables, and say how many."""
        start, length = self._row_starts[row], self._row_starts[row + 1] - self._row_starts[row]
        count = min(length, _SAMPLE)
        first = self._draw(length) if length else 0
        for offset in range(count):
            at = start + (first + offset if count == length else self._draw(length)) % length
            j = self._row_variables[at]
            change = self._jump(j, -self._excesses[row] / self._row_entries[at])
            free_from = self._rises_from[j] if change > 0 else self._falls_from[j]
            if change != 0 and free_from <= self._step:
                gain = self._gain(j, change)
                if self._best < 0 or gain > self._best_gain:
                    self._best, self._best_change, self._best_gain = j, change, gain
        self.visits += 4 * count + 4
        return count + 1

    def _jump(self, j: int, change: float) -> float:
        """The change that a variable can make, of one that is wanted."""
        if self._is_integer[j]:
            steps = -((_TOLERANCE - abs(change)) // 1.0)
            change = steps if change > 0 else -steps
        return max(self._lower[j] - self.point[j], min(change, self._upper[j] - self.point[j]))

    def _gain(self, j: int, change: float) -> float:
        gain = 0.0
        for at in range(self._column_starts[j], self._column_starts[j + 1]):
            row = self._column_rows[at]
            old = self._excesses[row]
            new = old + self._column_entries[at] * change
            if old > _TOLERANCE or new > _TOLERANCE:
                share = _PARTIAL_CREDIT if old > _TOLERANCE and new > _TOLERANCE else 1.0
                gain += (share if new < old else -share) * self._weights[row]
        self.visits += self._column_starts[j + 1] - self._column_starts[j]
        return gain

    def _move(self, j: int, change: float) -> None:
        self.point[j] += change
        free_from = self._step + _TABU + self._draw(_TABU + 1)
        if change > 0:
            self._falls_from[j] = free_from
        else:
            self._rises_from[j] = free_from
        for at in range(self._column_starts[j], self._column_starts[j + 1]):
            self._excesses[self._column_rows[at]] += self._column_entries[at] * change
            self._file(self._column_rows[at])
        self.visits += self._column_starts[j + 1] - self._column_starts[j]

    def _file(self, row: int) -> None:
        position = self._positions[row]
        if self._excesses[row] > _TOLERANCE and not position:
            self._violated[self.violations] = row
            self.violations += 1
            self._positions[row] = self.violations
        elif self._excesses[row] <= _TOLERANCE and position:
            self.violations -= 1
            last = self._violated[self.violations]
            self._violated[position - 1], self._positions[last] = last, position
            self._positions[row] = 0

    def _draw(self, count: int) -> int:
        self._random = next_random(self._random)
        return self._random % count


def _flat(lines: list[list[tuple[int, float]]]) -> tuple[list[int], list[int], list[float]]:
    """Where each line starts, and all lines' indices and entries."""
    starts = [0]
    for line in lines:
        starts.append(starts[len(starts) - 1] + len(line))
    indices = integers([pair[0] for line in lines for pair in line])
    return integers(starts), indices, floats([pair[1] for line in lines for pair in line])
