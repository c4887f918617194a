"""Pseudo-costs: the average losses of the LP's value when a variable was split before."""

from typing import Any

from certify.engine.codes import code_count, code_of
from certify.engine.kernels.arrays import Floats, Integers, floats, viewed

# Times the average, so that one side without a loss does not hide the other. Where the LP loses
# nothing, as it often does, the ends that propagation then gains decide.
_LOSS_PER_GAIN = 1e-8


class Rates:
    """By variable and direction: 0 is down, and 1 is up.

    `rank` leaves the `scores` of its columns, the places of those that are `unreliable`, and the
    `least_loss` that is expected of making them all whole.
    """

    def __init__(self, variables: int, reliable: int) -> None:
        self._reliable = reliable  # observations in each direction
        self._sums = floats([0.0]) * code_count(variables)
        self._counts = floats([0.0]) * code_count(variables)
        self._gains = floats([1.0]) * code_count(variables)
        self._splits = floats([1.0]) * code_count(variables)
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

    def known(self, variable: int, upwards: int) -> tuple[float, int]:
        """The average loss, and the observations behind it."""
        count = self._counts[code_of(variable, upwards)]
        return self._sums[code_of(variable, upwards)] / max(count, 1.0), int(count)

    def loss(self, variable: int, upwards: int, value: float) -> float:
        """What rounding it from this value is expected to lose."""
        code, fraction = code_of(variable, upwards), value - value // 1.0
        rate = self._sums[code] / self._counts[code] if self._counts[code] else self._average()
        return rate * (1 - fraction if upwards else fraction)

    def note_gains(self, variable: int, upwards: int, ends: int) -> None:
        self._gains[code_of(variable, upwards)] += ends
        self._splits[code_of(variable, upwards)] += 1

    def score(self, variable: int, down: float, up: float) -> float:
        """Of a split with these losses."""
        return max(down, self._least(code_of(variable, 0))) * max(
            up, self._least(code_of(variable, 1))
        )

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
            score = self.score(names[column], down, up)
            self.scores.append(score)
            self.least_loss += min(down, up)
            if score > most:
                best, most = k, score
            code = code_of(names[column], 0)
            if min(self._counts[code], self._counts[code + 1]) < self._reliable:
                self.unreliable.append(k)
        return best

    def _least(self, code: int) -> float:
        return _LOSS_PER_GAIN * self._average() * self._gains[code] / self._splits[code]

    def _average(self) -> float:
        return self._total / self._observations if self._total else 1.0
