"""One LP that is solved again and again, as the sides of its columns change."""

from typing import Any

from certify.engine.kernels.arrays import floats, viewed, zeros
from certify.engine.kernels.simplex.dual import DualMethod
from certify.engine.kernels.simplex.primal import PrimalMethod
from certify.engine.kernels.simplex.scaled import INFINITE, NONE, ScaledLp
from certify.engine.kernels.simplex.vertex import (
    BEATEN,
    DUAL_TOLERANCE,
    FAILED,
    INFEASIBLE,
    OPTIMAL,
    UNFINISHED,
    WORN,
    Vertex,
)

# Ties between reduced costs make the dual method stall. So each cost moves by between one and two
# times this, relative to its size: far above the tolerance, and seldom enough to change the basis.
_PERTURBATION = 2e-7
_GOLDEN = 0.6180339887498949  # its multiples spread evenly modulo 1
_MOST_SETBACKS = 4  # of one solve: numerical troubles, or returns from the primal method
_UPDATES_BEFORE_PROBES = 20  # with more, factorising once is cheaper than solving with them often


class Simplex:
    """It maximises, and gives its `value`, `point` and `weights` for the caller's unscaled LP.

    A basis is a *status* for each variable: 0 if basic, 1 at its lower side, −1 at its upper.
    """

    def __init__(self, rows: Any, profits: Any, model_rows: int) -> None:
        self.lp = ScaledLp(rows, profits, model_rows)
        self.vertex = Vertex(self.lp)
        self.dual = DualMethod(self.vertex)
        self.primal = PrimalMethod(self.vertex)
        self.statuses = zeros(self.lp.size)
        self.value = 0.0
        self.point = floats([0.0]) * self.lp.width
        self.weights = floats([0.0]) * self.lp.height
        self._is_factorised = False
        self._is_priced = False  # whether the reduced costs are those of the LP's own costs
        self._kept = Vertex(self.lp)  # what a probe must put back

    def set_basis(self, statuses: Any) -> None:
        self._take_statuses(viewed(statuses))

    def set_ends(self, ends: Any) -> None:
        self.lp.take_ends(viewed(ends))

    def set_norms(self, norms: Any) -> None:
        self._take_norms(viewed(norms))

    def solve(self, ends: Any, limit: float, pivots: int) -> int:
        """It may stop once the value is known to be below the limit. `ends` are by code."""
        self.set_ends(ends)
        status = self.resume(limit, pivots)
        self._note_statuses()
        return status

    def resume(self, limit: float, pivots: int) -> int:
        """With the sides that the LP has now. It leaves `statuses` as they are."""
        if not self._start():
            return FAILED
        return self._solve(-limit * self.lp.cost_scale, self.dual.pivots + pivots)

    def probe(self, column: int, lower: float, upper: float, limit: float, pivots: int) -> float:
        """About the value with other sides for one column. It must stand at an optimum."""
        lp, vertex = self.lp, self.vertex
        if vertex.factors.updates.count > _UPDATES_BEFORE_PROBES:
            self._is_factorised = False
        if not (self._is_factorised and self._is_priced):
            if not self._start():
                return self.value
            self._restore_costs()
        old_lower, old_upper = lp.lowers[column], lp.uppers[column]
        updates = vertex.factors.updates.count
        _copy(vertex, self._kept)
        self._perturb()
        before = vertex.objective
        if vertex.is_basic[column]:
            lp.lowers[column], lp.uppers[column] = (
                lower / lp.scales[column],
                upper / lp.scales[column],
            )
        for row in range(lp.height):
            vertex.measure(row)
        room = (self.value - limit) * lp.cost_scale
        status = self.dual.run(self.dual.pivots + pivots, before + room, True)
        loss = INFINITE if status == INFEASIBLE else (vertex.objective - before) / lp.cost_scale
        lp.lowers[column], lp.uppers[column] = old_lower, old_upper
        _copy(self._kept, vertex)
        vertex.factors.take_back(updates)
        return self.value - loss

    def factorise(self) -> bool:
        if not self._is_factorised:
            self._is_factorised = self.vertex.factorise()
            self._is_priced = False
        return self._is_factorised

    def isolate(self, row: int) -> None:
        """Make `weights` those that isolate this row's head. The basis must be factorised."""
        lp = self.lp
        self.vertex.compute_inverse_row(row)
        self._report_weights(lp.scales[self.vertex.heads[row]])

    def _start(self) -> bool:
        if not self.factorise():
            return False
        vertex = self.vertex
        if not self._is_priced:
            self._restore_costs()
        vertex.list_movable()
        self._settle()
        self._perturb()
        vertex.compute_values()
        return True

    def _solve(self, limit: float, stop: int) -> int:
        vertex, setbacks = self.vertex, 0
        while setbacks <= _MOST_SETBACKS:
            status = self.dual.run(stop, limit, False)
            if status == BEATEN:
                if self._is_beaten(limit):
                    return BEATEN
                limit = INFINITE
                self._settle()
                self._perturb()
                vertex.compute_values()
                continue
            if status == INFEASIBLE:
                self._report_weights(self.dual.direction)
                return INFEASIBLE
            if status == OPTIMAL:
                self._restore_costs()
                if vertex.dual_error > DUAL_TOLERANCE and vertex.factors.updates.count:
                    status = FAILED
                elif self.primal.steepest() == NONE:
                    self._report_optimum()
                    return OPTIMAL
                else:
                    status = self._clean_up(stop - self.dual.pivots)
            if status == UNFINISHED:
                return UNFINISHED
            setbacks += status != WORN
            if status != OPTIMAL and not vertex.factorise():
                self._is_factorised = False
                return FAILED
            vertex.compute_reduced()
            self._settle()
            vertex.compute_values()
        return FAILED

    def _clean_up(self, pivots: int) -> int:
        vertex, stop = self.vertex, self.primal.pivots + pivots
        self._is_priced = False
        status = self.primal.run(stop)
        while status == WORN and vertex.factorise():
            vertex.compute_reduced()
            self._keep_sides()
            vertex.compute_values()
            status = self.primal.run(stop)
        return FAILED if status == WORN else status

    def _restore_costs(self) -> None:
        for variable in range(self.lp.size):
            self.vertex.costs[variable] = self.lp.costs[variable]
        self.vertex.compute_reduced()
        self._is_priced = True

    def _keep_sides(self) -> None:
        vertex = self.vertex
        for variable in range(self.lp.size):
            if vertex.is_basic[variable]:
                vertex.directions[variable] = 0
            else:
                vertex.rest(variable, vertex.directions[variable])

    def _settle(self) -> None:
        """Put each variable at the side that its reduced cost asks for, or else shift that cost."""
        vertex = self.vertex
        self._is_priced = False
        for variable in range(self.lp.size):
            if vertex.is_basic[variable]:
                vertex.directions[variable] = 0
                continue
            direction = vertex.directions[variable]
            if abs(vertex.reduced[variable]) > DUAL_TOLERANCE:
                direction = 1 if vertex.reduced[variable] > 0 else -1
            vertex.rest(variable, direction)
            if vertex.wrongness(variable) > 0:
                vertex.shift(variable, -vertex.reduced[variable])
        self.lp.visits += 4 * self.lp.size

    def _perturb(self) -> None:
        vertex = self.vertex
        for k in range(vertex.movables):
            variable = vertex.movable[k]
            if abs(vertex.directions[variable]) == 1:
                spread = variable * _GOLDEN
                whole = int(spread)
                size = (1 + abs(self.lp.costs[variable])) * (1 + spread - whole)
                vertex.shift(variable, vertex.directions[variable] * _PERTURBATION * size)
        self.lp.visits += 4 * vertex.movables

    def _is_beaten(self, limit: float) -> bool:
        """Whether the basis's multipliers show that with the LP's own costs."""
        lp, vertex, bound = self.lp, self.vertex, 0.0
        self._restore_costs()
        for variable in range(lp.size):
            reduced = vertex.reduced[variable]
            if vertex.wrongness(variable) > DUAL_TOLERANCE:
                bound += reduced * (lp.lowers[variable] if reduced > 0 else lp.uppers[variable])
            else:
                bound += reduced * vertex.values[variable]
        self.value = -bound / lp.cost_scale
        self._report_weights(-1 / lp.cost_scale)
        return bound > limit

    def _report_optimum(self) -> None:
        lp, vertex = self.lp, self.vertex
        self._report_weights(-1 / lp.cost_scale)
        vertex.compute_values()
        self.value = -vertex.objective / lp.cost_scale
        for column in range(lp.width):
            self.point[column] = vertex.values[column] * lp.scales[column]

    def _report_weights(self, factor: float) -> None:
        lp = self.lp
        for row in range(lp.height):
            self.weights[row] = (
                factor * self.vertex.inverse_row.values[row] / lp.scales[lp.width + row]
            )

    def _note_statuses(self) -> None:
        for variable in range(self.lp.size):
            status = -1 if self.vertex.directions[variable] < 0 else 1
            self.statuses[variable] = 0 if self.vertex.is_basic[variable] else status

    def _take_statuses(self, statuses: list[int]) -> None:
        vertex = self.vertex
        for variable in range(self.lp.size):
            if vertex.is_basic[variable] != (statuses[variable] == 0):
                vertex.is_basic[variable] = 1 - vertex.is_basic[variable]
                self._is_factorised = False
            vertex.directions[variable] = self.statuses[variable] = statuses[variable]
        self._is_priced = False

    def _take_norms(self, norms: list[float]) -> None:
        for variable in range(self.lp.size):
            self.vertex.norms[variable] = norms[variable]


def _copy(source: Vertex, target: Vertex) -> None:
    lp = source.lp
    for row in range(lp.height):
        target.heads[row] = source.heads[row]
    for variable in range(lp.size):
        target.is_basic[variable] = source.is_basic[variable]
        target.directions[variable] = source.directions[variable]
        target.values[variable] = source.values[variable]
        target.costs[variable] = source.costs[variable]
        target.reduced[variable] = source.reduced[variable]
        target.norms[variable] = source.norms[variable]
    target.credit, target.objective = source.credit, source.objective
    lp.visits += 4 * lp.size
