"""Which side to assume next.

The most active column goes first. It is split where its last conflict split it, towards the value
that it last had, or towards its target. What activity leaves open is halved until it is fixed.
"""

from certify.engine.codes import lower_code, side_of, upper_code, variable_of
from certify.engine.kernels.arrays import grown, zeros
from certify.engine.kernels.propagation.lists import Stack
from certify.engine.kernels.propagation.ranking import Ranking
from certify.engine.kernels.propagation.trail import GIVEN, Trail


class Decisions:
    def __init__(self, trail: Trail) -> None:
        self._trail = trail
        self.ranking = Ranking()
        self.follows_targets = False
        self.longest_descent = 0  # places that the targets were taken from; -1 if they are fixed
        # By column.
        self.values = zeros(1)
        self.targets = zeros(1)
        self._is_ranked = zeros(1)
        self._conflicts = zeros(1)  # all that it has taken part in
        self._pivots = zeros(1)  # it is split into `≤ pivot` and `> pivot`
        self._to_fix = Stack()  # pairs of a column and the way that it should go, or 0
        self._fixed = 0  # so much of that is done

    def fit_columns(self) -> None:
        count = self._trail.columns
        self.ranking.fit_columns(count)
        if count > len(self.values):
            self.values, self.targets = grown(self.values, count), grown(self.targets, count)
            self._is_ranked = grown(self._is_ranked, count)
            self._conflicts = grown(self._conflicts, count)
            self._pivots = grown(self._pivots, count)

    def prefer(self, column: int, value: int) -> None:
        self.values[column] = self.targets[column] = value

    def rank(self, column: int) -> None:
        """Let an integer column be chosen by its activity."""
        self._is_ranked[column] = 1
        if self._trail.width(lower_code(column)) == 1:
            self._pivots[column] = -self._trail.ends[lower_code(column)]
        self.ranking.insert(column)

    def require(self, column: int, way: int) -> None:
        """A descent must fix it: as high as it can if `way` is 1, and as low if it is -1."""
        self._to_fix.push(column)
        self._to_fix.push(way)

    def history(self, column: int) -> tuple[int, int]:
        """Its conflicts, and where the last one split it."""
        return self._conflicts[column], self._pivots[column]

    def note_conflict(self, code: int, end: int) -> None:
        column = variable_of(code)
        if self._is_ranked[column]:
            self._pivots[column] = end if side_of(code) else -end - 1
            self._conflicts[column] += 1
            self.ranking.bump(column)
            self.ranking.insert(column)

    def note_descent(self, length: int) -> None:
        """The trail had no conflict up to there. The longest such gives the targets."""
        trail = self._trail
        if 0 <= self.longest_descent < length:
            self.longest_descent = length
            for place in range(length):
                code, end = trail.codes[place], trail.new_ends[place]
                column = variable_of(code)
                self.targets[column] = _respecting(self.targets[column], code, end)

    def release(self, start: int) -> None:
        """The places from `start` on are about to be undone."""
        trail = self._trail
        self._fixed = 0
        for place in range(start, trail.size):
            code = trail.codes[place]
            column = variable_of(code)
            self.values[column] = _respecting(self.values[column], code, trail.new_ends[place])
            if self._is_ranked[column]:
                self.ranking.insert(column)

    def decide(self) -> bool:
        """Begin a level with a decision. False if all required columns are fixed."""
        trail, ranking = self._trail, self.ranking
        while ranking.size:
            column = ranking.first()
            ranking.remove_first()
            pivot = self._pivots[column]
            if -trail.ends[lower_code(column)] <= pivot < trail.ends[upper_code(column)]:
                self._split(column, pivot, 0)
                return True
        while self._fixed < self._to_fix.size:
            column = self._to_fix.items[self._fixed]
            lower, upper = -trail.ends[lower_code(column)], trail.ends[upper_code(column)]
            if lower < upper:
                self._split(column, (lower + upper) >> 1, self._to_fix.items[self._fixed + 1])
                return True
            self._fixed += 2
        return False

    def _split(self, column: int, pivot: int, way: int) -> None:
        value = self.targets[column] if self.follows_targets else self.values[column]
        self._trail.descend()
        if way > 0 or (way == 0 and value > pivot):
            self._trail.assign(lower_code(column), -pivot - 1, GIVEN)
        else:
            self._trail.assign(upper_code(column), pivot, GIVEN)


def _respecting(value: int, code: int, end: int) -> int:
    """The nearest value that respects a side."""
    return min(value, end) if side_of(code) else max(value, -end)
