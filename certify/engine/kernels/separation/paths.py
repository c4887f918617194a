"""Sums of rows along paths: a column that is far from all its bounds is cancelled by a tight row.

In a network these are the sums over connected sets of nodes, and their cuts are those of cut sets.
"""

from certify.engine.kernels.arrays import floats, zeros
from certify.engine.kernels.chance import RANDOM_MODULUS, next_random
from certify.engine.kernels.separation.mixer import Mixer
from certify.engine.kernels.separation.rounder import Rounder
from certify.engine.kernels.separation.snapshot import INFINITE, NONE

_LONGEST_CUT = 40  # that may be added up like a row of the model
_WIDEST_RATIO = 1e6  # of two rows' weights; the lighter one would be lost in shortening the cut


class Paths:
    """Row 0 is the objective, and cuts start at `first_cut`. Each `seed` gives other paths.

    Each sum is rounded by itself, or else mixed with the earlier ones of its path.
    """

    def __init__(self, rounder: Rounder, first_cut: int, seed: int, is_mixing: bool) -> None:
        self._is_mixing = is_mixing
        if is_mixing:
            self._mixer, self._opposite_mixer = Mixer(rounder, 1), Mixer(rounder, -1)
        self._rounder = rounder
        self._snapshot = rounder.snapshot
        self._first_cut = first_cut
        self._random = 1 + seed % (RANDOM_MODULUS - 1)
        self._seen: set[int] = set()
        self._keys = zeros(self._snapshot.height)  # random; their sum names a set of rows
        self._loose = zeros(self._snapshot.height)  # how many columns each row could cancel
        self._is_loose = zeros(self._snapshot.width)
        # The tight rows of each loose column, as linked lists.
        self._heads = zeros(self._snapshot.width)
        self._links = zeros(len(self._snapshot.columns) + 1)
        self._rows = zeros(len(self._snapshot.columns) + 1)
        self._entries = floats([0.0]) * (len(self._snapshot.columns) + 1)
        self._index()

    def search(self, longest: int, most_cuts: int, visits: int) -> None:
        """From each row, a path of up to `longest` rows, which ends after `most_cuts` cuts."""
        snapshot = self._snapshot
        limit, first = snapshot.visits + visits, self._next_random()
        for k in range(snapshot.height):
            row = (first + k) % snapshot.height
            place = snapshot.width + row
            if snapshot.visits > limit:
                break
            if self._is_mixing:
                if self._loose[row] and row < self._first_cut:
                    self._mixer.clear()
                    self._opposite_mixer.clear()
                    self._follow(row, longest, most_cuts)
            elif self._is_tight(row):
                self._follow(row, longest, most_cuts)
            elif row < self._first_cut and snapshot.is_fractional[place] and row > 0:
                self._follow(row, 1, most_cuts)

    def _follow(self, start: int, longest: int, most_cuts: int) -> None:
        snapshot, rounder = self._snapshot, self._rounder
        rounder.sum.clear()
        rounder.sum.add_row(start, snapshot.signs[snapshot.width + start], NONE)
        key, cuts = self._keys[start], 0
        while True:
            if self._is_mixing:
                self._mixer.add()
                self._opposite_mixer.add()
            else:
                cuts += rounder.round(0)
            if cuts == most_cuts or rounder.sum.length == longest:
                break
            row = self._extend(start)
            if row == NONE:
                break
            key += self._keys[row]
            if key in self._seen and not self._is_mixing:
                break
            self._seen.add(key)

    def _extend(self, start: int) -> int:
        """Cancel the column that weighs most, a continuous one if possible. Return the row."""
        snapshot, total = self._snapshot, self._rounder.sum
        best, pivot, most = 0, NONE, -INFINITE
        for k in range(total.size):
            column = total.places[k]
            if column < snapshot.width and self._is_loose[column] and total.coefficients[column]:
                weight = abs(total.coefficients[column]) * snapshot.distance(column)
                if snapshot.is_whole[column]:
                    weight = -1 / (1 + weight)
                if weight > most:
                    link = self._best_link(column, snapshot.units[snapshot.width + start])
                    if link:
                        best, pivot, most = link, column, weight
        snapshot.visits += 30 + total.size
        if not best:
            return NONE
        total.add_row(self._rows[best], total.coefficients[pivot] / self._entries[best], pivot)
        return self._rows[best]

    def _best_link(self, column: int, unit: float) -> int:
        """To the row that brings in the fewest loose columns, with some luck; 0 for none."""
        snapshot, total = self._snapshot, self._rounder.sum
        best, least, link = 0, INFINITE, self._heads[column]
        while link:
            row = self._rows[link]
            weight = abs(total.coefficients[column] / self._entries[link])
            weight *= snapshot.units[snapshot.width + row] / unit
            if not total.has_row(row) and weight * _WIDEST_RATIO > 1 and weight < _WIDEST_RATIO:
                cost = self._loose[row] * (1.0 + self._next_random() / (1.0 * RANDOM_MODULUS))
                if row >= self._first_cut:
                    cost += snapshot.width
                if cost < least:
                    best, least = link, cost
            link = self._links[link]
            snapshot.visits += 4
        return best

    def _index(self) -> None:
        snapshot = self._snapshot
        for column in range(snapshot.width):
            if snapshot.distance(column) > 0 and not snapshot.is_binary(column):
                self._is_loose[column] = 1
        link = 0
        for row in range(snapshot.height):
            self._keys[row] = self._next_random()
            if self._is_tight(row):
                for entry in range(snapshot.starts[row], snapshot.starts[row + 1]):
                    column = snapshot.columns[entry]
                    if self._is_loose[column]:
                        link += 1
                        self._links[link], self._heads[column] = self._heads[column], link
                        self._rows[link], self._entries[link] = row, snapshot.entries[entry]
                        self._loose[row] += 1
        snapshot.visits += 2 * snapshot.size + len(snapshot.columns)

    def _is_tight(self, row: int) -> bool:
        snapshot = self._snapshot
        if (
            row >= self._first_cut
            and snapshot.starts[row + 1] - snapshot.starts[row] > _LONGEST_CUT
        ):
            return False
        return snapshot.slacks[snapshot.width + row] == 0

    def _next_random(self) -> int:
        self._random = next_random(self._random)
        return self._random
