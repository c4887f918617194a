"""Branch and bound in doubles, which only looks for good points.

It keeps no proof, so a node costs little more than its pivots. It plunges from the open node with
the best estimate, and branches by pseudo-costs.
"""

from typing import Any

from certify.engine.codes import code_count, code_of, lower_code, side_of, upper_code, variable_of
from certify.engine.kernels.arrays import floats, viewed, zeros
from certify.engine.kernels.simplex.box import WHOLE, Box
from certify.engine.kernels.simplex.scaled import INFINITE, NONE
from certify.engine.kernels.simplex.solver import Simplex
from certify.engine.kernels.simplex.vertex import BEATEN, INFEASIBLE, OPTIMAL, UNFINISHED

_PIVOTS_AT_ONCE = 200  # after which the limit on work is looked at again
_FAILURES_PER_PLUNGE = 8  # a plunge that backs up so often is in a part without good points
_LEAST_RATE = 1e-6  # times the average, so that one side without a loss does not hide the other
_UP_FROM = 0.3  # the fraction; rounding up decides more than rounding down, so it is preferred


class Scout:
    """`best` is the last point that beat the `limit`, which then rises by `step` beyond its value.

    A node lowers the end of one code, by the `distance` from its parent's point. Node 0 is the top.
    The `guide` has a value for each column to round towards, or NaN.
    """

    def __init__(self, simplex: Simplex, integral: Any, guide: Any, most_nodes: int) -> None:
        self._simplex = simplex
        self._box = Box(simplex.lp, integral)
        self._guide = viewed(guide)
        self.best = floats([0.0]) * simplex.lp.width
        self.solutions = 0
        self.limit = -INFINITE
        self.step = 0.0
        self.nodes = 1
        self._parents = zeros(most_nodes)
        self._depths = zeros(most_nodes)
        self._codes = zeros(most_nodes)
        self._ends = floats([0.0]) * most_nodes
        self._distances = floats([0.0]) * most_nodes
        self._values = floats([INFINITE]) * most_nodes  # of the parents' LPs
        self._estimates = floats([0.0]) * most_nodes
        self._open = zeros(most_nodes)
        self.waiting = 1  # the open ones
        self._way = zeros(most_nodes)  # by depth, the nodes whose sides the box has
        self._marks = zeros(most_nodes)  # by depth, the size of its trail before them
        self._missing = zeros(most_nodes)
        self._depth = 0
        self._failures = 0
        self._is_unfinished = False
        # Pseudo-costs, by code.
        self._losses = floats([0.0]) * code_count(simplex.lp.width)
        self._counts = floats([0.0]) * code_count(simplex.lp.width)
        self._total_loss = 0.0
        self._total_count = 0.0
        self._expected_loss = 0.0  # of the last point, until it is whole

    def run(self, visits: int) -> bool:
        """Whether it could go on."""
        lp = self._simplex.lp
        stop = lp.visits + visits
        while self.waiting and self.nodes + 2 <= len(self._parents):
            if lp.visits > stop:
                return True
            node = self._take()
            if self._values[node] > self.limit and not self._expand(node):
                self._failures += 1
        return False

    def _take(self) -> int:
        """The newest, unless the plunge is over."""
        self.waiting -= 1
        place = self.waiting
        if self._failures >= _FAILURES_PER_PLUNGE:
            self._failures = 0
            for k in range(self.waiting):
                if self._estimates[self._open[k]] > self._estimates[self._open[place]]:
                    place = k
            self._simplex.lp.visits += 3 * self.waiting
        node = self._open[place]
        for k in range(place, self.waiting):
            self._open[k] = self._open[k + 1]
        return node

    def _expand(self, node: int) -> bool:
        """False if it is closed."""
        simplex = self._simplex
        if not (self._is_unfinished or self._enter(node)):
            return False
        status = simplex.resume(self.limit, _PIVOTS_AT_ONCE)
        self._is_unfinished = status == UNFINISHED
        if self._is_unfinished:
            self._open[self.waiting] = node
            self.waiting += 1
            return True
        if node and status in (OPTIMAL, BEATEN, INFEASIBLE):
            self._learn(node, self.limit if status == INFEASIBLE else simplex.value)
        if status != OPTIMAL or not simplex.value > self.limit:
            return False
        column = self._choose()
        if column == NONE:
            self._keep_point()
            return False
        self._fix_by_costs()
        self._split(node, column)
        return True

    def _enter(self, node: int) -> bool:
        box, lp, count = self._box, self._simplex.lp, 0
        while node and (self._depths[node] > self._depth or self._way[self._depths[node]] != node):
            self._missing[count], node = node, self._parents[node]
            count += 1
        if self._depths[node] < self._depth:
            self._depth = self._depths[node]
            box.backtrack(self._marks[self._depth + 1])
        is_possible = box.propagate()
        while count and is_possible:
            count -= 1
            node = self._missing[count]
            self._depth += 1
            self._way[self._depth], self._marks[self._depth] = node, box.size
            column = variable_of(self._codes[node])
            end = self._ends[node] / lp.scales[column]
            if side_of(self._codes[node]):
                is_possible = box.confine(column, -INFINITE, end) and box.propagate()
            else:
                is_possible = box.confine(column, -end, INFINITE) and box.propagate()
        return is_possible

    def _learn(self, node: int, value: float) -> None:
        loss = max(0.0, self._values[node] - max(value, self.limit)) / self._distances[node]
        if loss < INFINITE:
            self._losses[self._codes[node]] += loss
            self._counts[self._codes[node]] += 1
            self._total_loss += loss
            self._total_count += 1

    def _rate(self, code: int) -> float:
        average = self._total_loss / self._total_count if self._total_loss else 1.0
        if not self._counts[code]:
            return average
        return max(self._losses[code] / self._counts[code], _LEAST_RATE * average)

    def _choose(self) -> int:
        """The fractional column whose two roundings are expected to lose most."""
        simplex, best, most = self._simplex, NONE, -1.0
        self._expected_loss = 0.0
        for row in range(simplex.lp.height):
            column = simplex.vertex.heads[row]
            if column < simplex.lp.width and self._box.integral[column]:
                fraction = simplex.point[column] - simplex.point[column] // 1.0
                if WHOLE < fraction < 1 - WHOLE:
                    down = fraction * self._rate(upper_code(column))
                    up = (1 - fraction) * self._rate(lower_code(column))
                    self._expected_loss += min(down, up)
                    if down * up > most:
                        best, most = column, down * up
        simplex.lp.visits += 200 + 10 * simplex.lp.height
        return best

    def _keep_point(self) -> None:
        for column in range(len(self.best)):
            self.best[column] = self._simplex.point[column]
        self.solutions += 1
        self.limit = self._simplex.value + self.step

    def _fix_by_costs(self) -> None:
        lp, vertex = self._simplex.lp, self._simplex.vertex
        room = (self._simplex.value - self.limit) * lp.cost_scale
        for k in range(vertex.movables if room < INFINITE else 0):
            column = vertex.movable[k]
            if column >= lp.width:
                break
            cost, value = -vertex.wrongness(column), vertex.values[column]
            is_held = cost > 0 and cost * (lp.uppers[column] - lp.lowers[column]) > room
            if is_held and self._box.integral[column]:
                self._box.confine(column, value - room / cost, value + room / cost)
        lp.visits += 3 * vertex.movables

    def _split(self, node: int, column: int) -> None:
        value = self._simplex.point[column]
        below = value // 1.0
        down = (value - below) * self._rate(upper_code(column))
        up = (below + 1 - value) * self._rate(lower_code(column))
        estimate = self._simplex.value - self._expected_loss + min(down, up)
        is_up_first = self._guide[column] > value
        if self._guide[column] != self._guide[column]:
            is_up_first = value - below > _UP_FROM
        for turn in range(2):
            if turn == is_up_first:
                self._add(node, code_of(column, 0), -below - 1, below + 1 - value, estimate - up)
            else:
                self._add(node, code_of(column, 1), below, value - below, estimate - down)

    def _add(self, parent: int, code: int, end: float, distance: float, estimate: float) -> None:
        node = self.nodes
        self.nodes += 1
        self._parents[node], self._depths[node] = parent, self._depths[parent] + 1
        self._codes[node], self._ends[node], self._distances[node] = code, end, distance
        self._values[node], self._estimates[node] = self._simplex.value, estimate
        self._open[self.waiting] = node
        self.waiting += 1
