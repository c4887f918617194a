"""What probing has found, and the implied bounds and cliques among it that cut off a point."""

from typing import Any

from certify.engine.codes import code_count, opposite, side_of, sign_of, variable_of
from certify.engine.kernels.arrays import floats, grown, integers, viewed, zeros
from certify.engine.kernels.separation.sketches import Sketch
from certify.engine.kernels.separation.snapshot import INFINITE, NONE, Snapshot

_LEAST_GAIN = 1e-3  # of a clique, or as a share of a variable's move; less is not worth a row
_LARGEST_END = 2**62  # a larger one is not kept


class Graph:
    """A *value* is a code of a binary variable, at its tighter end. Each lists the ends it gives.

    The codes are those of variables, and `places` has each variable's column, or −1.
    """

    def __init__(self, variables: int) -> None:
        self._starts = integers([NONE]) * code_count(variables)
        self._stops = zeros(code_count(variables))
        self._targets = zeros(1)
        self._ends = zeros(1)
        self._size = 0
        self._marks = zeros(code_count(variables))  # all zero between calls

    def knows(self, value: int) -> bool:
        return self._starts[value] != NONE

    def add(self, value: int, codes: list[int], ends: list[int]) -> None:
        """From a trail, on which a code's last end is its tightest."""
        if self._size + len(codes) > len(self._targets):
            self._targets = grown(self._targets, self._size + len(codes))
            self._ends = grown(self._ends, self._size + len(codes))
        self._starts[value] = self._size
        for k in range(len(codes) - 1, -1, -1):
            code = codes[k]
            if not self._marks[code] and abs(ends[k]) < _LARGEST_END:
                self._marks[code] = 1
                self._targets[self._size], self._ends[self._size] = code, ends[k]
                self._size += 1
        self._stops[value] = self._size
        self._unmark(value)

    def implied_bounds(self, snapshot: Snapshot, places: Any, values: list[int]) -> list[Sketch]:
        """`signed variable ≤ end + move · how far the value is from being taken`.

        A sketch's recipe is the value and the implied code.
        """
        column_of, sketches = viewed(places), []
        for k in range(len(values)):
            value = values[k]
            binary = column_of[variable_of(value)]
            distance = 1 - _share(snapshot, binary, value)
            for link in range(self._starts[value], self._stops[value]):
                code = self._targets[link]
                column = column_of[variable_of(code)]
                if column == NONE:
                    continue
                usual = snapshot.uppers[column] if side_of(code) else -snapshot.lowers[column]
                move = -((self._ends[link] - usual) // 1.0) if usual < INFINITE else 0.0
                excess = (
                    sign_of(code) * snapshot.values[column] - self._ends[link] - move * distance
                )
                if move > 0 and excess > _LEAST_GAIN * move:
                    entries = floats([sign_of(code), -move * sign_of(value)])
                    sketch = Sketch(snapshot, integers([column, binary]), entries, excess)
                    sketch.recipe = value, code
                    sketches.append(sketch)
            snapshot.visits += 4 * (self._stops[value] - self._starts[value])
        return sketches

    def cliques(self, snapshot: Snapshot, places: Any, values: list[int]) -> list[Sketch]:
        """One grows from each value that is in none yet, through the others in their order.

        A sketch's recipe lists the members, each of which excludes all later ones.
        """
        column_of, order, sketches = viewed(places), integers(values), []
        is_covered, members = zeros(len(values)), zeros(len(values))
        for seed in range(len(values)):
            if is_covered[seed]:
                continue
            size, excess = self._grow(order, seed, members), -1.0
            for k in range(size):
                value = order[members[k]]
                excess += _share(snapshot, column_of[variable_of(value)], value)
                snapshot.visits += 2 * (self._stops[value] - self._starts[value])
            snapshot.visits += len(values) // 2
            if excess > _LEAST_GAIN:
                columns, entries, recipe = zeros(size), floats([0.0]) * size, []
                for k in range(size):
                    value, is_covered[members[k]] = order[members[k]], 1
                    columns[k], entries[k] = column_of[variable_of(value)], -sign_of(value)
                    recipe.append(value)
                sketch = Sketch(snapshot, columns, entries, excess)
                sketch.recipe = recipe
                sketches.append(sketch)
        return sketches

    def _grow(self, order: list[int], seed: int, members: list[int]) -> int:
        """It lists their places in the order, and returns how many there are."""
        members[0], size = seed, 1
        self._mark_excluded(order[seed], 0)
        for k in range(len(order)):
            if self._marks[opposite(order[k])] == size:
                self._mark_excluded(order[k], size)
                members[size] = k
                size += 1
        self._unmark(order[seed])
        return size

    def _mark_excluded(self, value: int, size: int) -> None:
        """A code's mark counts the members that all give it."""
        for link in range(self._starts[value], self._stops[value]):
            if self._marks[self._targets[link]] == size:
                self._marks[self._targets[link]] += 1

    def _unmark(self, value: int) -> None:
        for link in range(self._starts[value], self._stops[value]):
            self._marks[self._targets[link]] = 0


def _share(snapshot: Snapshot, column: int, value: int) -> float:
    """To which the point takes a value."""
    above = snapshot.values[column] - snapshot.lowers[column]
    return 1 - above if side_of(value) else above
