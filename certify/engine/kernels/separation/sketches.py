"""Cuts in doubles, and the choice among them."""

from typing import Any

from certify.engine.kernels.arrays import Floats, Integers, floats, integers, viewed, zeros
from certify.engine.kernels.separation.snapshot import NONE, Snapshot

_VISITS_PER_SKETCH = 600  # making its objects


class Sketch:
    """A cut's form and upper `side`, and by what `excess` the point violates it.

    `squares` adds up those of its entries. `inner_squares` leaves out the columns that stand at
    their sides, which would only make the cut look shallower than it is.
    """

    def __init__(
        self, snapshot: Snapshot, columns: Integers, entries: Floats, excess: float
    ) -> None:
        self.columns = columns
        self.entries = entries
        self.excess = excess
        self.side = -excess
        self.terms = len(self.columns)
        self.squares = 0.0
        self.inner_squares = 0.0
        self.recipe: Any = None
        self._measure(snapshot)

    def measure_at(self, point: Any) -> None:
        values: Floats = viewed(point)
        self.excess = -self.side
        for k in range(self.terms):
            self.excess += self.entries[k] * values[self.columns[k]]

    def _measure(self, snapshot: Snapshot) -> None:
        for k in range(self.terms):
            square = self.entries[k] * self.entries[k]
            self.squares += square
            self.side += self.entries[k] * snapshot.values[self.columns[k]]
            if snapshot.slacks[self.columns[k]] > 0:
                self.inner_squares += square
        snapshot.visits += _VISITS_PER_SKETCH + self.terms


class Selection:
    """Cuts of which no two are nearly parallel. Each column has a linked list of their entries.

    The first `count` of `sides` and `starts` go with `columns` and `entries` to make their rows.
    """

    def __init__(self, snapshot: Snapshot, most_entries: int, cosine: float) -> None:
        self._snapshot = snapshot
        self._squared_cosine = cosine * cosine
        self._heads = integers([NONE]) * snapshot.width
        self._links = zeros(most_entries)
        self._owners = zeros(most_entries)
        self.entries = floats([0.0]) * most_entries
        self.columns = zeros(most_entries)
        self.starts = zeros(most_entries + 1)
        self.sides = floats([0.0]) * most_entries
        self._squares = floats([0.0]) * most_entries  # by cut
        self._products = floats([0.0]) * most_entries  # likewise
        self.count = 0
        self._used = 0

    def admits(self, sketch: Sketch) -> bool:
        if self._used + sketch.terms > len(self._links):
            return False
        for cut in range(self.count):
            self._products[cut] = 0.0
        for k in range(sketch.terms):
            link = self._heads[sketch.columns[k]]
            while link != NONE:
                self._products[self._owners[link]] += sketch.entries[k] * self.entries[link]
                link = self._links[link]
                self._snapshot.visits += 1
        self._snapshot.visits += self.count + sketch.terms
        for cut in range(self.count):
            product = self._products[cut]
            if product * abs(product) > self._squared_cosine * sketch.squares * self._squares[cut]:
                return False
        return True

    def add(self, sketch: Sketch) -> None:
        """One that it admits, and that has a term."""
        for k in range(sketch.terms):
            link = self._used + k
            self._links[link], self._heads[sketch.columns[k]] = self._heads[sketch.columns[k]], link
            self._owners[link], self.entries[link] = self.count, sketch.entries[k]
            self.columns[link] = sketch.columns[k]
        self._squares[self.count], self.sides[self.count] = sketch.squares, sketch.side
        self._used += sketch.terms
        self.count += 1
        self.starts[self.count] = self._used


def sketch_of(snapshot: Snapshot, columns: list[int], entries: list[Any], side: float) -> Sketch:
    """Of `Σ entry·column ≤ side`."""
    sketch = Sketch(snapshot, integers(columns), floats(entries), 0.0)
    sketch.excess, sketch.side = sketch.side - side, side
    return sketch
