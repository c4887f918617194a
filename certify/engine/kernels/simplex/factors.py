"""A basis as `L·U`, updated after Forrest and Tomlin (1972).

An update adds a column at the end of `U`, and a row operation between the two factors. It deletes
nothing: the solves pass over the column that it replaces, and that row's old entries come too late
or too early to count. So updates can be taken back.
"""

from certify.engine.kernels.arrays import floats, grown, zeros
from certify.engine.kernels.simplex.etas import NEGLIGIBLE, Etas, Sparse, lengthened
from certify.engine.kernels.simplex.scaled import NONE, ScaledLp


class Factors:
    """A solve takes the vector `given`, and leaves that zero. All vectors are by row.

    The columns of `upper` are *slots*. The first `height` are those of the last factorisation.
    """

    def __init__(self, lp: ScaledLp) -> None:
        self._lp = lp
        self.given = floats([0.0]) * (lp.height + 1)
        self.lower = Etas()
        self.upper = Etas()
        self.updates = Etas()  # the row operations
        self._slots = zeros(lp.height + 1)  # by row, the one that counts
        self._first_slots = zeros(lp.height + 1)
        # Those first slots by row: each entry, and the row of its slot's pivot.
        self._row_starts = zeros(lp.height + 2)
        self._targets = zeros(1)
        self._row_entries = floats([0.0])
        self._waiting = floats([0.0]) * (lp.height + 1)  # what is given for the updated rows
        # What an update needs: the entering column before `U`, and the leaving row after it.
        self._spike = Sparse(lp.height)
        self._leaving = Sparse(lp.height)

    def clear(self) -> None:
        self.lower.truncate(0)
        self.upper.truncate(0)
        self.updates.truncate(0)

    def index(self) -> None:
        """Once each row has a slot."""
        upper, starts, height = self.upper, self._row_starts, self._lp.height
        if upper.size > len(self._targets):
            self._targets = grown(self._targets, upper.size)
            self._row_entries = lengthened(self._row_entries, len(self._targets))
        for row in range(height + 2):
            starts[row] = 0
        for k in range(upper.size):
            starts[upper.rows[k] + 2] += 1
        for row in range(height):
            starts[row + 2] += starts[row + 1]
        for slot in range(height):
            self._slots[upper.pivots[slot]] = self._first_slots[upper.pivots[slot]] = slot
            for k in range(upper.starts[slot], upper.starts[slot + 1]):
                place = starts[upper.rows[k] + 1]
                starts[upper.rows[k] + 1] += 1
                self._targets[place] = upper.pivots[slot]
                self._row_entries[place] = upper.entries[k]

    def added_entries(self) -> int:
        return self.updates.size + self.upper.size - self.upper.starts[self._lp.height]

    def solve(self, result: Sparse, is_entering: bool) -> None:
        """The inverse times what is given."""
        given, lower, upper, updates = self.given, self.lower, self.upper, self.updates
        visits = lower.count + upper.count + 4 * updates.count + updates.size
        for eta in range(lower.count):
            value = given[lower.pivots[eta]]
            if abs(value) > NEGLIGIBLE:
                visits += lower.subtract(eta, value, given)
        for eta in range(updates.count):
            given[updates.pivots[eta]] -= updates.product(eta, given)
        if is_entering:
            self._spike.clear()
            for row in range(self._lp.height):
                if abs(given[row]) > NEGLIGIBLE:
                    self._spike.put(row, given[row])
            visits += self._lp.height
        result.clear()
        for slot in range(upper.count - 1, -1, -1):
            row = upper.pivots[slot]
            value = given[row]
            if value != 0:
                given[row] = 0.0
                if abs(value) > NEGLIGIBLE and self._slots[row] == slot:
                    value *= upper.inverses[slot]
                    result.put(row, value)
                    visits += upper.subtract(slot, value, given)
        self._lp.visits += visits

    def solve_transposed(self, result: Sparse, leaving: int) -> None:
        """What is given times the inverse, or else the inverse's row that is `leaving`."""
        lower, updates, values = self.lower, self.updates, result.values
        if leaving == NONE:
            self._solve_upper_transposed(result, 0)
        else:
            self.given[leaving] = 1.0
            self._solve_upper_transposed(result, self._first_slots[leaving])
            self._leaving.clear()
            for k in range(result.count):
                self._leaving.put(result.places[k], values[result.places[k]])
        visits = updates.count + 4 * lower.count + lower.size + 4 * result.count
        for eta in range(updates.count - 1, -1, -1):
            value = values[updates.pivots[eta]]
            if abs(value) > NEGLIGIBLE:
                for k in range(updates.starts[eta], updates.starts[eta + 1]):
                    result.add(updates.rows[k], -value * updates.entries[k])
                visits += 2 * (updates.starts[eta + 1] - updates.starts[eta])
        for eta in range(lower.count - 1, -1, -1):
            value = lower.product(eta, values)
            if value != 0:
                result.add(lower.pivots[eta], -value)
        result.tidy()
        self._lp.visits += visits

    def update(self, row: int, pivot: float) -> None:
        """The last entering column replaces that of the last leaving row, with this pivot."""
        spike, leaving = self._spike, self._leaving
        inverse = self.upper.inverses[self._slots[row]]
        for k in range(leaving.count):
            if leaving.places[k] != row:
                self.updates.push(leaving.places[k], -leaving.values[leaving.places[k]] / inverse)
        self.updates.close(row, 1.0)
        for k in range(spike.count):
            if spike.places[k] != row:
                self.upper.push(spike.places[k], spike.values[spike.places[k]])
        self._slots[row] = self.upper.count
        self.upper.close(row, inverse / pivot)
        self._lp.visits += 3 * (spike.count + leaving.count)

    def take_back(self, count: int) -> None:
        """All updates but so many."""
        for eta in range(self.updates.count):
            self._slots[self.updates.pivots[eta]] = self._first_slots[self.updates.pivots[eta]]
        self.updates.truncate(count)
        self.upper.truncate(self._lp.height + count)
        for eta in range(count):
            self._slots[self.updates.pivots[eta]] = self._lp.height + eta

    def _solve_upper_transposed(self, result: Sparse, first: int) -> None:
        """Nothing is given for the slots before the first."""
        given, upper, height = self.given, self.upper, self._lp.height
        visits = upper.count - first + upper.size - upper.starts[height]
        for slot in range(height, upper.count):
            self._waiting[upper.pivots[slot]] = given[upper.pivots[slot]]
        result.clear()
        for slot in range(first, height):
            row = upper.pivots[slot]
            value = given[row]
            if value != 0:
                given[row] = 0.0
                if abs(value) > NEGLIGIBLE and self._slots[row] == slot:
                    value *= upper.inverses[slot]
                    result.put(row, value)
                    for k in range(self._row_starts[row], self._row_starts[row + 1]):
                        given[self._targets[k]] -= value * self._row_entries[k]
                    visits += 6 + self._row_starts[row + 1] - self._row_starts[row]
        for slot in range(height, upper.count):
            row = upper.pivots[slot]
            if self._slots[row] == slot:
                value = self._waiting[row] - upper.product(slot, result.values)
                if abs(value) > NEGLIGIBLE:
                    result.put(row, value * upper.inverses[slot])
        self._lp.visits += visits
