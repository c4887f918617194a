"""Pseudo-costs: the average losses of the LP's value when a variable was split before."""

from typing import Any

from certify.engine.codes import code_count, code_of
from certify.engine.kernels.arrays import Floats, Integers, floats, viewed

_LEAST_LOSS = 1e-6  # times the average, so that one side without a loss does not hide the other


class Rates:
    """By variable and direction: 0 is down, and 1 is up.

    `rank` leaves the `scores` of its columns, the places of those that are `unreliable`, and the
    `least_loss` that is expected of making them all whole.
    """

    def __init__(self, variables: int, reliable: int) -> None:
        self._reliable = reliable  # observations in each direction
        self._sums = floats([0.0]) * code_count(variables)
        self._counts = floats([0.0]) * code_count(variables)
        self._total = 0.0
        self._observations = 0.0
        self.scores: list[float] = []
        self.unreliable: list[int] = []
        self.least_loss = 0.0

    def learn(self, variable: int, upwards: int, loss_per_unit: float) -> None:
        self._sums[code_of(variable, upwards)] += max(loss_per_unit, 0.0)
        self._counts[code_of(variable, upwards)] += 1
        self._total += max(loss_per_unit, 0.0)
        self._observations += 1

    def loss(self, variable: int, upwards: int, value: float) -> float:
        """What rounding it from this value is expected to lose."""
        code, fraction = code_of(variable, upwards), value - value // 1.0
        rate = self._sums[code] / self._counts[code] if self._counts[code] else self._average()
        return rate * (1 - fraction if upwards else fraction)

    def score(self, down: float, up: float) -> float:
        least = _LEAST_LOSS * self._average()
        return max(down, least) * max(up, least)

    def rank(self, columns: list[int], variables: Any, point: Any) -> int:
        """The place of the best column."""
        names: Integers = viewed(variables)
        values: Floats = viewed(point)
        self.scores, self.unreliable, self.least_loss = [], [], 0.0
        best, most = 0, -1.0
        for k in range(len(columns)):
            column = columns[k]
            down = self.loss(names[column], 0, values[column])
            up = self.loss(names[column], 1, values[column])
            score = self.score(down, up)
            self.scores.append(score)
            self.least_loss += min(down, up)
            if score > most:
                best, most = k, score
            code = code_of(names[column], 0)
            if min(self._counts[code], self._counts[code + 1]) < self._reliable:
                self.unreliable.append(k)
        return best

    def _average(self) -> float:
        return self._total / self._observations if self._total else 1.0
