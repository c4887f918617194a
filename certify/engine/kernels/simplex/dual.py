"""The dual simplex method, with steepest edges (Forrest and Goldfarb, 1992) and long steps."""

from certify.engine.kernels.arrays import zeros
from certify.engine.kernels.simplex.etas import Sparse
from certify.engine.kernels.simplex.scaled import NONE
from certify.engine.kernels.simplex.vertex import (
    BEATEN,
    DUAL_TOLERANCE,
    FAILED,
    INFEASIBLE,
    LEAST_ENTRY,
    OPTIMAL,
    PRIMAL_TOLERANCE,
    RELATIVE_NOISE,
    UNFINISHED,
    WORN,
    Vertex,
)

_LEAST_NORM = 1e-4  # updates can take an estimate below zero
_UNDERRATED = 4  # a row whose norm is so many times its estimate must compete again
_SMALL_PIVOT = 1e-3  # of an earlier group's best; a shorter step is then safer


class DualMethod:
    """The vertex must have no reduced cost of the wrong sign."""

    def __init__(self, vertex: Vertex) -> None:
        self._vertex = vertex
        self._candidates = zeros(vertex.lp.size)  # those that the step passes come first
        self._passed = 0
        self._products = Sparse(vertex.lp.height)
        self.direction = 0  # in which the last row's head had to move
        self.pivots = 0

    def run(self, stop: int, limit: float, may_wear: bool) -> int:
        """Until the count of pivots is `stop`, or the objective exceeds the limit."""
        vertex = self._vertex
        while True:
            if vertex.objective > limit:
                return BEATEN
            row = self._choose_row()
            if row == NONE:
                return OPTIMAL
            if self.pivots >= stop:
                return UNFINISHED
            if vertex.is_worn() and not may_wear:
                return WORN
            vertex.compute_inverse_row(row)
            if self._is_underrated(vertex.heads[row]):
                continue
            vertex.compute_tableau_row()
            entering = self._choose_column(vertex.heads[row])
            if entering == NONE:
                return INFEASIBLE if self._is_ray(vertex.heads[row]) else FAILED
            self._flip_passed()
            vertex.compute_column(entering)
            if not vertex.agrees(row, entering):
                return FAILED
            if vertex.wrongness(entering) > 0:
                vertex.shift(entering, -vertex.reduced[entering])
            self._update_norms(row, entering)
            vertex.exchange(row, entering, self.direction)
            self.pivots += 1

    def _choose_row(self) -> int:
        vertex, lp = self._vertex, self._vertex.lp
        best, most = NONE, 0.0
        for row in range(lp.height):
            miss = vertex.misses[row]
            if miss > 0 and miss > most * vertex.norms[vertex.heads[row]]:
                best, most = row, miss / vertex.norms[vertex.heads[row]]
        lp.visits += lp.height
        return best

    def _is_underrated(self, head: int) -> bool:
        vertex, inverse_row, norm = self._vertex, self._vertex.inverse_row, 0.0
        for k in range(inverse_row.count):
            weight = inverse_row.values[inverse_row.places[k]]
            norm += weight * weight
        estimate = vertex.norms[head]
        vertex.norms[head] = max(norm, _LEAST_NORM)
        return norm > _UNDERRATED * estimate

    def _choose_column(self, head: int) -> int:
        """Pass groups of breakpoints while the row stays violated; each is one of Harris's."""
        vertex, lp = self._vertex, self._vertex.lp
        self.direction = 1 if vertex.values[head] < lp.lowers[head] else -1
        slope = max(lp.lowers[head] - vertex.values[head], vertex.values[head] - lp.uppers[head])
        count = self._list_candidates()
        best, largest, passed = NONE, 0.0, 0
        while passed < count:
            reach = self._reach(passed, count)
            start, chosen, size = passed, NONE, 0.0
            for k in range(start, count):
                variable = self._candidates[k]
                entry = abs(vertex.tableau_row[variable])
                if -vertex.wrongness(variable) <= reach * entry:
                    self._candidates[k], self._candidates[passed] = (
                        self._candidates[passed],
                        variable,
                    )
                    passed += 1
                    slope -= entry * (lp.uppers[variable] - lp.lowers[variable])
                    if entry > size:
                        chosen, size = variable, entry
            lp.visits += 6 * (count - start)
            if chosen == NONE:
                break
            if size > _SMALL_PIVOT * largest:
                best, largest, self._passed = chosen, max(size, largest), start
            if slope <= PRIMAL_TOLERANCE:
                return best
        return NONE

    def _list_candidates(self) -> int:
        """The variables whose move would bring the row's head nearer to its side."""
        vertex, count = self._vertex, 0
        for k in range(vertex.row_length):
            variable = vertex.in_row[k]
            direction, entry = vertex.directions[variable], vertex.tableau_row[variable]
            self._candidates[count] = variable
            if direction == 2:
                count += abs(entry) > LEAST_ENTRY
            else:
                count += -self.direction * direction * entry > LEAST_ENTRY
        vertex.lp.visits += 2 * vertex.row_length
        return count

    def _reach(self, start: int, stop: int) -> float:
        """The longest step that leaves these reduced costs right within the tolerance."""
        vertex, room, size = self._vertex, 1.0, 0.0
        for k in range(start, stop):
            variable = self._candidates[k]
            own = max(0.0, -vertex.wrongness(variable)) + DUAL_TOLERANCE
            if own * size < room * abs(vertex.tableau_row[variable]):
                room, size = own, abs(vertex.tableau_row[variable])
        return room / size * (1 + RELATIVE_NOISE) if size > 0 else 0.0

    def _is_ray(self, head: int) -> bool:
        """Whether the row misses its side by more than the noise in its terms."""
        vertex, lp = self._vertex, self._vertex.lp
        miss = max(lp.lowers[head] - vertex.values[head], vertex.values[head] - lp.uppers[head])
        size = 0.0
        for k in range(self._list_candidates()):
            variable = self._candidates[k]
            miss -= abs(vertex.tableau_row[variable]) * (lp.uppers[variable] - lp.lowers[variable])
        for row in range(lp.height):
            size += abs(vertex.inverse_row.values[row]) * (1 + abs(vertex.values[lp.width + row]))
        return miss > LEAST_ENTRY * size

    def _flip_passed(self) -> None:
        vertex = self._vertex
        if not self._passed:
            return
        for k in range(self._passed):
            variable = self._candidates[k]
            before = vertex.values[variable]
            vertex.rest(variable, -vertex.directions[variable])
            vertex.lp.add_column(variable, vertex.values[variable] - before, vertex.factors.given)
            vertex.objective += (vertex.values[variable] - before) * vertex.reduced[variable]
        vertex.factors.solve(vertex.column, False)
        vertex.move(1.0)

    def _update_norms(self, row: int, entering: int) -> None:
        vertex, column, inverse_row = self._vertex, self._vertex.column, self._vertex.inverse_row
        for k in range(inverse_row.count):
            vertex.factors.given[inverse_row.places[k]] = inverse_row.values[inverse_row.places[k]]
        vertex.factors.solve(self._products, False)
        factor = 1 / column.values[row]
        norm = vertex.norms[vertex.heads[row]]
        for k in range(column.count):
            other = column.places[k]
            if other != row:
                ratio, head = column.values[other] * factor, vertex.heads[other]
                change = ratio * (ratio * norm - 2 * self._products.values[other])
                vertex.norms[head] = max(_LEAST_NORM, vertex.norms[head] + change)
        vertex.norms[entering] = max(_LEAST_NORM, norm * factor * factor)
        vertex.lp.visits += 4 * column.count + 2 * inverse_row.count
