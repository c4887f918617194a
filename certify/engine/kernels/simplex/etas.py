"""Sparse vectors: one that can be changed, and a list of them that only grows at its end."""

from certify.engine.kernels.arrays import floats, grown, zeros

NEGLIGIBLE = 1e-14  # in a scaled LP, such an entry is what cancelling has left


class Sparse:
    """All `values` are zero but those at the first `count` of `places`."""

    def __init__(self, length: int) -> None:
        self.values = floats([0.0]) * (length + 1)
        self.places = zeros(length + 1)
        self.count = 0

    def clear(self) -> None:
        for k in range(self.count):
            self.values[self.places[k]] = 0.0
        self.count = 0

    def put(self, place: int, value: float) -> None:
        """Where it is zero."""
        self.values[place], self.places[self.count] = value, place
        self.count += 1

    def add(self, place: int, amount: float) -> None:
        """What cancels stays listed, as a negligible value, until `tidy`."""
        before = self.values[place]
        self.places[self.count] = place
        self.count += before == 0
        self.values[place] = before + amount if before + amount != 0 else NEGLIGIBLE

    def tidy(self) -> None:
        count, self.count = self.count, 0
        for k in range(count):
            place = self.places[k]
            if abs(self.values[place]) > NEGLIGIBLE:
                self.places[self.count] = place
                self.count += 1
            else:
                self.values[place] = 0.0


class Etas:
    """Each is a column or a row of a factor: a pivot's row, its inverse, and the other entries."""

    def __init__(self) -> None:
        self.pivots = zeros(1)
        self.inverses = floats([0.0])
        self.starts = zeros(2)
        self.rows = zeros(1)
        self.entries = floats([0.0])
        self.count = 0
        self.size = 0  # of all entries

    def truncate(self, count: int) -> None:
        self.count, self.size = count, self.starts[count]

    def push(self, row: int, entry: float) -> None:
        """An entry of the next eta."""
        if self.size == len(self.rows):
            self.rows = grown(self.rows, 2 * self.size)
            self.entries = lengthened(self.entries, len(self.rows))
        self.rows[self.size], self.entries[self.size] = row, entry
        self.size += 1

    def close(self, row: int, inverse: float) -> None:
        """The entries that were pushed since the last one make an eta."""
        if self.count == len(self.pivots):
            self.pivots = grown(self.pivots, 2 * self.count)
            self.starts = grown(self.starts, len(self.pivots) + 1)
            self.inverses = lengthened(self.inverses, len(self.pivots))
        self.pivots[self.count], self.inverses[self.count] = row, inverse
        self.count += 1
        self.starts[self.count] = self.size

    def close_unless_empty(self, row: int) -> None:
        if self.size > self.starts[self.count]:
            self.close(row, 1.0)

    def subtract(self, eta: int, times: float, vector: list[float]) -> int:
        """From a vector. It returns its visits."""
        for k in range(self.starts[eta], self.starts[eta + 1]):
            vector[self.rows[k]] -= times * self.entries[k]
        return 6 + self.starts[eta + 1] - self.starts[eta]

    def product(self, eta: int, vector: list[float]) -> float:
        """In two sums, since each addition must wait for the one before."""
        even = odd = 0.0
        k, stop = self.starts[eta], self.starts[eta + 1]
        while k + 1 < stop:
            even += vector[self.rows[k]] * self.entries[k]
            odd += vector[self.rows[k + 1]] * self.entries[k + 1]
            k += 2
        if k < stop:
            even += vector[self.rows[k]] * self.entries[k]
        return even + odd


def lengthened(old: list[float], length: int) -> list[float]:
    longer = floats([0.0]) * length
    for k in range(len(old)):
        longer[k] = old[k]
    return longer
