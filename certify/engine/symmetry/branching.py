"""Orbital branching (Ostrowski, Linderoth, Rossi and Smriglio): which decision to take next.

A decision shrinks the group, and its exclusion does not. So the decision should be the strong
case: the value that few variables of a solution take, such as a word that is in the code.

Among decisions, the best one presses hardest on rows that have little slack left. That keeps the
decisions close together, as when a person fills in one vertex's neighbourhood first. Where they
all press alike, as in a covering problem, take the orbit whose exclusion costs the LP most.
"""

from collections.abc import Sequence
from functools import cached_property
from math import floor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.engine.codes import LOWER, UPPER
from certify.engine.kernels.weighing.columns import FRACTIONAL
from certify.engine.symmetry import work
from certify.engine.symmetry.colours import noise
from certify.engine.symmetry.group import Group
from certify.engine.symmetry.path import Decision, Path

_FAR = 1e12  # stands for a missing side
_PRESSURE_PER_STEP = 4.0  # so that one nearly full row outweighs a few with more room
_MOST_STEPS = 200  # more would underflow
_TIED = 0.999  # sums of the same pressures differ by rounding
_TIE_BREAKER = 1000  # a variable's own mass counts so many times less, and picks it from its orbit
_ABOUT_HALF = 0.55  # of an orbit; where a guess is that even, models mostly mean "1" as the choice
# Of the variables, for symmetry to lead the whole search. The others have to wait for these.
_SHARE_MOVED = 0.75
_LEAST_ORBIT = 4  # excluding a smaller one may not make up for overruling the pseudo-costs

_Floats = NDArray[np.float64]


class OrbitalBrancher:
    """If it `leads`, the model is all symmetry, and it goes on choosing where no symmetry is left.

    It holds each side of each row as `Σ entry·x ≤ limit`, in floats.
    """

    def __init__(self, group: Group) -> None:
        self.group = group
        problem = group.structure.problem
        rows: list[int] = []
        columns: list[int] = []
        entries: list[int] = []
        limits: list[Any] = []
        for form, (lower, upper) in zip(problem.rows, problem.sides[problem.n :], strict=False):
            for sign, side in ((1, upper), (-1, lower)):
                if side is not None:
                    rows += [len(limits)] * len(form)
                    columns += form
                    entries += form.values() if sign > 0 else [-a for a in form.values()]
                    limits.append(sign * side)
        self._rows, self._columns = np.array(rows, np.intp), np.array(columns, np.intp)
        self._entries, self._limits = np.array(entries, float), np.array(limits, float)
        self._variables = np.array(group.variables)
        is_weighted = len(set(map(abs, problem.profits.values()))) > 1
        # A few exchangeable copies of a large model make many small orbits.
        has_few_orbits = len(group.orbits()) ** 2 <= len(group.variables)
        self.leads = (
            problem.is_pure
            and len(group.variables) >= _SHARE_MOVED * problem.n
            and (not is_weighted or has_few_orbits)
        )
        self._has_a_say = self.leads or len(group.orbits()[0]) >= _LEAST_ORBIT
        group.structure.work += work.building_brancher(len(limits), len(entries))

    def choose(
        self, path: Path, lower: Sequence[Any], upper: Sequence[Any], point: Sequence[float]
    ) -> Decision | None:
        """The decision to branch on, or `None` if symmetry has no preference.

        `point` is the LP's solution, which both cases cut off.
        """
        if not self._has_a_say or (not self.leads and path.stabiliser.is_trivial):
            return None
        variables, count = self._variables, len(self.group.colours)
        self.group.structure.work += work.choosing(count)
        low, high = (np.array(s[:count], float).clip(-_FAR, _FAR) for s in (lower, upper))
        free = (low < high)[variables]
        values = np.array(point[:count])[variables]
        fractions = values - np.floor(values)
        wanted = free & (fractions > FRACTIONAL) & (fractions < 1 - FRACTIONAL)
        if not wanted.any():
            return None
        orbits = path.stabiliser.orbits
        if not self.leads:
            wanted &= np.bincount(orbits, free)[orbits] >= _LEAST_ORBIT
            if not wanted.any():
                return None
        pressures = self._pressures(low, high)
        wanted &= pressures >= _TIED * pressures[wanted].max()
        masses = np.where(self._upwards[variables], fractions, 1 - fractions) * wanted
        scores = np.bincount(orbits, masses)[orbits] + masses / _TIE_BREAKER
        best = int(np.argmax(scores * wanted))
        variable, below = int(variables[best]), floor(values[best])
        if not lower[variable] <= below < upper[variable]:
            return None
        if self._upwards[variable]:
            return Decision(variable, LOWER, below + 1)
        return Decision(variable, UPPER, below)

    def _pressures(self, low: _Floats, high: _Floats) -> _Floats:
        """By point: each row that can still fail counts less for each step that it has room for."""
        rows, columns, entries = self._rows, self._columns, self._entries
        self.group.structure.work += work.weighing_pressure(len(entries))
        at_low, at_high = entries * low[columns], entries * high[columns]
        count = len(self._limits)
        slacks = self._limits - np.bincount(rows, np.minimum(at_low, at_high), count)
        can_fail = np.bincount(rows, np.maximum(at_low, at_high), count) > self._limits
        pressed = np.flatnonzero(self._pressing & can_fail[rows])
        steps = (slacks[rows[pressed]] / np.abs(entries[pressed])).clip(0, _MOST_STEPS)
        totals = np.bincount(columns[pressed], _PRESSURE_PER_STEP**-steps, len(low))
        return np.asarray(totals[self._variables], float)

    @cached_property
    def _pressing(self) -> NDArray[np.bool_]:
        return np.equal(self._entries > 0, self._upwards[self._columns])

    @cached_property
    def _upwards(self) -> NDArray[np.bool_]:
        """By variable: whether a greedy guess leaves most of its orbit at the lower side."""
        problem = self.group.structure.problem
        self.group.structure.work += work.guessing_point(problem.n, len(self._entries))
        sides = [(-_FAR if a is None else a, _FAR if b is None else b) for a, b in problem.sides]
        low, high = np.array(sides[: problem.n], float).T
        columns, entries = self._columns, self._entries
        least = np.minimum(entries * low[columns], entries * high[columns])
        slacks = (self._limits - np.bincount(self._rows, least, len(self._limits))).tolist()
        # By variable and side: the rows that it takes slack from when it stands there.
        uses: list[tuple[list[tuple[int, float]], ...]] = [([], []) for _ in range(problem.n)]
        amounts = (entries * (high - low)[columns]).tolist()
        for row, j, amount in zip(self._rows.tolist(), columns.tolist(), amounts, strict=True):
            uses[j][amount > 0].append((row, abs(amount)))
        at_upper = np.zeros(problem.n)
        for j in np.argsort(noise(problem.n, 0)).tolist():
            if j in self.group.points and high[j] - low[j] == 1:
                side = problem.profits.get(j, 0) > 0
                side ^= any(amount > slacks[row] for row, amount in uses[j][side])
                at_upper[j] = side
                for row, amount in uses[j][side]:
                    slacks[row] -= amount
        upwards = np.ones(problem.n, bool)
        for orbit in self.group.orbits():
            upwards[orbit] = at_upper[orbit].mean() <= _ABOUT_HALF
        return upwards
