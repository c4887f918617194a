"""Covers of a row's binary variables, lifted as `separators/lifted_cover.py` states it."""

from certify.engine.kernels.arrays import floats, zeros
from certify.engine.kernels.separation.sketches import Sketch
from certify.engine.kernels.separation.snapshot import INFINITE, TINY, Snapshot

LARGEST_COUNT = 6  # of an item; each takes one more case of the proof


class Covers:
    """An *item* is a binary column, *taken* at the value that weighs on the row's side.

    A sketch's recipe is the row, the sign of its side, and the cover's columns.
    """

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        self._weights = floats([0.0]) * snapshot.width  # by column, for the present row
        self._taken = floats([0.0]) * snapshot.width
        self._counts = zeros(snapshot.width)
        self._sums = floats([0.0]) * LARGEST_COUNT  # of the cover's heaviest items
        self._sketches: list[Sketch] = []

    def search(self, rows: list[int]) -> list[Sketch]:
        for k in range(len(rows)):
            self._try_side(rows[k], 1)
            self._try_side(rows[k], -1)
        return self._sketches

    def _try_side(self, row: int, sign: int) -> None:
        snapshot, place = self._snapshot, self._snapshot.width + row
        room = snapshot.uppers[place] if sign > 0 else -snapshot.lowers[place]
        if room == INFINITE:
            return
        items = []
        for entry in range(snapshot.starts[row], snapshot.starts[row + 1]):
            column, value = snapshot.columns[entry], sign * snapshot.entries[entry]
            least = snapshot.lowers[column] if value > 0 else snapshot.uppers[column]
            room -= value * least
            self._weights[column] = abs(value) if snapshot.is_binary(column) else 0.0
            self._taken[column] = abs(snapshot.values[column] - least)
            self._counts[column] = 0
            if self._weights[column] > 0 and self._taken[column] > TINY:
                items.append(((1 - self._taken[column]) / abs(value), -abs(value), column))
        snapshot.visits += 8 * (snapshot.starts[row + 1] - snapshot.starts[row]) + 150 * len(items)
        if 0 <= room < INFINITE and (cover := self._minimal_cover(sorted(items), room)):
            self._lift(row, sign, cover)

    def _minimal_cover(self, items: list[tuple[float, float, int]], room: float) -> list[int]:
        """The first items that do not fit, without the least taken ones that it can spare."""
        members, cover = [], []
        for k in range(len(items)):
            if room >= 0:
                column = items[k][2]
                members.append((self._taken[column], -self._weights[column], column))
                room -= self._weights[column]
        members.sort()
        for k in range(len(members) if room < 0 else 0):
            column = members[k][2]
            if room + self._weights[column] < 0:
                room += self._weights[column]
            else:
                cover.append(column)
        return cover

    def _lift(self, row: int, sign: int, cover: list[int]) -> None:
        snapshot, weights, total = self._snapshot, [], 0.0
        for k in range(len(cover)):
            column = cover[k]
            self._counts[column] = 1
            weights.append(self._weights[column])
        weights.sort(reverse=True)
        for k in range(LARGEST_COUNT):
            total += weights[k] if k < len(weights) else INFINITE
            self._sums[k] = total
        terms, excess = 0, 1.0 - len(cover)
        for entry in range(snapshot.starts[row], snapshot.starts[row + 1]):
            column = snapshot.columns[entry]
            for k in range(0 if self._counts[column] else LARGEST_COUNT):
                self._counts[column] += self._sums[k] <= self._weights[column]
            if self._counts[column]:
                terms += 1
                excess += self._counts[column] * self._taken[column]
        if excess > TINY:
            self._sketch(row, sign, terms, excess).recipe = row, sign, cover

    def _sketch(self, row: int, sign: int, terms: int, excess: float) -> Sketch:
        snapshot, columns, entries = self._snapshot, zeros(terms), floats([0.0]) * terms
        for entry in range(snapshot.starts[row], snapshot.starts[row + 1]):
            column = snapshot.columns[entry]
            if self._counts[column]:
                terms -= 1
                columns[terms] = column
                entries[terms] = self._counts[column] * (
                    sign if snapshot.entries[entry] > 0 else -sign
                )
        sketch = Sketch(snapshot, columns, entries, excess)
        self._sketches.append(sketch)
        return sketch
