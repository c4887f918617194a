"""The primal simplex method. It only takes back what perturbed and shifted costs have caused."""

from certify.engine.kernels.simplex.scaled import INFINITE, NONE
from certify.engine.kernels.simplex.vertex import (
    DUAL_TOLERANCE,
    FAILED,
    LEAST_ENTRY,
    OPTIMAL,
    PRIMAL_TOLERANCE,
    UNFINISHED,
    WORN,
    Vertex,
)

_SHARE_OF_TOLERANCE = 0.5  # that Harris's test may use, so that the result still counts as feasible


class PrimalMethod:
    """The vertex must be feasible."""

    def __init__(self, vertex: Vertex) -> None:
        self._vertex = vertex
        self.pivots = 0

    def steepest(self) -> int:
        """The variable whose reduced cost is most wrong."""
        vertex = self._vertex
        best, most = NONE, DUAL_TOLERANCE
        for k in range(vertex.movables):
            if vertex.wrongness(vertex.movable[k]) > most:
                best, most = vertex.movable[k], vertex.wrongness(vertex.movable[k])
        vertex.lp.visits += 2 * vertex.movables
        return best

    def run(self, stop: int) -> int:
        vertex, lp = self._vertex, self._vertex.lp
        while self.pivots < stop:
            entering = self.steepest()
            if entering == NONE:
                return OPTIMAL
            if vertex.is_worn():
                return WORN
            self.pivots += 1
            sign = 1 if vertex.reduced[entering] < 0 else -1
            vertex.compute_column(entering)
            reach, width = self._reach(sign), lp.uppers[entering] - lp.lowers[entering]
            if width <= reach:
                if width == INFINITE:
                    return FAILED
                vertex.rest(entering, -sign)
                vertex.move(sign * width)
                continue
            row = self._blocking_row(sign, reach)
            if row == NONE:
                return FAILED
            vertex.compute_inverse_row(row)
            vertex.compute_tableau_row()
            if not vertex.agrees(row, entering):
                return FAILED
            vertex.exchange(row, entering, 1 if sign * vertex.column.values[row] > 0 else -1)
        return UNFINISHED

    def _room(self, row: int, sign: int) -> float:
        vertex, head = self._vertex, self._vertex.heads[row]
        if sign * vertex.column.values[row] > 0:
            return max(0.0, vertex.values[head] - vertex.lp.lowers[head])
        return max(0.0, vertex.lp.uppers[head] - vertex.values[head])

    def _reach(self, sign: int) -> float:
        vertex, reach = self._vertex, INFINITE
        for k in range(vertex.column.count):
            row = vertex.column.places[k]
            if abs(vertex.column.values[row]) > LEAST_ENTRY:
                room = self._room(row, sign) + _SHARE_OF_TOLERANCE * PRIMAL_TOLERANCE
                reach = min(reach, room / abs(vertex.column.values[row]))
        vertex.lp.visits += 6 * vertex.column.count
        return reach

    def _blocking_row(self, sign: int, reach: float) -> int:
        """Of those that block within the reach, the one with the largest entry."""
        vertex = self._vertex
        best, largest = NONE, LEAST_ENTRY
        for k in range(vertex.column.count):
            row = vertex.column.places[k]
            entry = abs(vertex.column.values[row])
            if entry > largest and self._room(row, sign) / entry <= reach:
                best, largest = row, entry
        return best
