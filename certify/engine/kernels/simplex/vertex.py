"""A basis, with its values and reduced costs, and what a pivot of either method needs."""

from certify.engine.kernels.arrays import floats, zeros
from certify.engine.kernels.simplex.etas import Sparse
from certify.engine.kernels.simplex.factoriser import Factoriser
from certify.engine.kernels.simplex.factors import Factors
from certify.engine.kernels.simplex.scaled import INFINITE, NONE, ScaledLp

# How a run of pivots ends.
OPTIMAL = 0
INFEASIBLE = 1
BEATEN = 2
UNFINISHED = 3
WORN = 4  # the basis must be factorised anew
FAILED = 5

# Tighter than the usual 10⁻⁷, since each wrong sign of a multiplier loosens an exact bound.
DUAL_TOLERANCE = 1e-9
PRIMAL_TOLERANCE = 1e-8
LEAST_ENTRY = 1e-9  # of the tableau; a smaller one is taken for noise
RELATIVE_NOISE = 1e-12  # of a sum's terms

_MOST_UPDATES = 150  # each adds its rounding errors
_SOLVES_PER_PIVOT = 2  # in effect, for each of which the updates' entries are visited
_SPARSE_ROW = 3  # a sum of rows with so many times fewer entries than columns is kept as a list
_DISAGREEMENT = 1e-7  # relative, between a pivot as its row has it and as its column has it


class Vertex:
    """All is by variable, but `heads`, `misses`, `column` and `inverse_row`, which are by row.

    `costs` are the LP's, perturbed or shifted while a solve lasts. A variable outside the basis may
    rise if its `direction` is 1 and fall if it is −1; 0 is for basic and fixed ones. One without
    sides stands at 0, and has the direction 2.
    """

    def __init__(self, lp: ScaledLp) -> None:
        self.lp = lp
        self.heads = zeros(lp.height + 1)
        self.is_basic = zeros(lp.size)
        self.directions = zeros(lp.size)
        self.values = floats([0.0]) * lp.size
        self.costs = floats([0.0]) * lp.size
        self.reduced = floats([0.0]) * lp.size
        self.norms = floats([1.0]) * lp.size  # about the squares of the inverse's rows
        self.misses = floats([0.0]) * (lp.height + 1)  # the squares of the sides' violations
        self.tableau_row = floats([0.0]) * lp.size
        self.in_row = zeros(lp.size + 1)  # lists those with a direction and an entry in that row
        self.row_length = 0
        self._sum = Sparse(lp.width)
        self.column = Sparse(lp.height)
        self.inverse_row = Sparse(lp.height)
        self.movable = zeros(lp.size)  # lists the variables that are not fixed
        self.movables = 0
        self._movable_entries = 0
        self.factors = Factors(lp)
        self._factoriser = Factoriser(lp, self.factors, self.heads, self.is_basic)
        self.credit = 0  # the visits that updates may still add to solves, before factorising pays
        self.objective = 0.0
        self.dual_error = 0.0

    def factorise(self) -> bool:
        before = self.lp.visits
        is_done = self._factoriser.factorise()
        self.credit = 2 * (self.lp.visits - before)  # values and reduced costs cost as much again
        return is_done

    def is_worn(self) -> bool:
        return self.factors.updates.count >= _MOST_UPDATES or self.credit < 0

    def list_movable(self) -> None:
        lp, count, entries = self.lp, 0, 0
        for variable in range(lp.size):
            if lp.lowers[variable] < lp.uppers[variable]:
                self.movable[count] = variable
                count += 1
                if variable < lp.width:
                    entries += lp.column_starts[variable + 1] - lp.column_starts[variable]
        self.movables, self._movable_entries = count, entries
        lp.visits += 2 * lp.size

    def rest(self, variable: int, direction: int) -> None:
        """Put it at the side from which it moves this way, or at the one that it has."""
        lower, upper = self.lp.lowers[variable], self.lp.uppers[variable]
        if lower > -INFINITE and (direction >= 0 or upper == INFINITE):
            self.values[variable], self.directions[variable] = lower, 1 if lower < upper else 0
        elif upper < INFINITE:
            self.values[variable], self.directions[variable] = upper, -1 if lower < upper else 0
        else:
            self.values[variable], self.directions[variable] = 0.0, 2

    def wrongness(self, variable: int) -> float:
        """How fast moving it would lower the objective."""
        if self.directions[variable] == 2:
            return abs(self.reduced[variable])
        return -self.directions[variable] * self.reduced[variable]

    def shift(self, variable: int, amount: float) -> None:
        """The cost of a variable outside the basis."""
        self.costs[variable] += amount
        self.reduced[variable] += amount
        self.objective += amount * self.values[variable]

    def compute_values(self) -> None:
        lp, objective = self.lp, 0.0
        for variable in range(lp.size):
            if not self.is_basic[variable] and self.values[variable] != 0:
                lp.add_column(variable, -self.values[variable], self.factors.given)
                objective += self.costs[variable] * self.values[variable]
        self.factors.solve(self.column, False)
        for row in range(lp.height):
            self.values[self.heads[row]] = self.column.values[row]
            objective += self.costs[self.heads[row]] * self.column.values[row]
            self.measure(row)
        self.objective = objective
        lp.visits += 3 * lp.size

    def measure(self, row: int) -> None:
        head = self.heads[row]
        value = self.values[head]
        miss = max(self.lp.lowers[head] - value, value - self.lp.uppers[head])
        is_missed = miss > PRIMAL_TOLERANCE + RELATIVE_NOISE * abs(value)
        self.misses[row] = miss * miss if is_missed else 0.0

    def compute_reduced(self) -> None:
        """`dual_error` is then the most that a basic variable's misses zero by."""
        lp = self.lp
        for row in range(lp.height):
            self.factors.given[row] = self.costs[self.heads[row]]
        self.factors.solve_transposed(self.inverse_row, NONE)
        self._multiply_by_rows()
        for row in range(lp.height):
            self.tableau_row[lp.width + row] = self.inverse_row.values[row]
        self.dual_error = 0.0
        for variable in range(lp.size):
            self.reduced[variable] = self.costs[variable] - self.tableau_row[variable]
        for row in range(lp.height):
            head = self.heads[row]
            error = abs(self.reduced[head]) / (1 + abs(self.costs[head]))
            self.dual_error = max(self.dual_error, error)
            self.reduced[head] = 0.0
        lp.visits += 3 * lp.size

    def compute_inverse_row(self, row: int) -> None:
        self.factors.solve_transposed(self.inverse_row, row)

    def compute_tableau_row(self) -> None:
        """From the inverse's row, in the cheapest of three ways. It is right where it is listed."""
        lp, inverse_row, entries = self.lp, self.inverse_row, 0
        self.row_length = 0
        for k in range(inverse_row.count):
            row = inverse_row.places[k]
            entries += lp.row_starts[row + 1] - lp.row_starts[row]
            self._list(lp.width + row, inverse_row.values[row])
        lp.visits += 4 * inverse_row.count
        if _SPARSE_ROW * entries < lp.width:
            self._list_sparse_sum()
            return
        is_by_rows = entries < self._movable_entries
        if is_by_rows:
            self._multiply_by_rows()
        rows, values, weights = lp.column_rows, lp.column_entries, inverse_row.values
        for k in range(self.movables):
            column = self.movable[k]
            if column >= lp.width:
                break
            total = self.tableau_row[column]
            if not is_by_rows and self.directions[column]:
                total = 0.0
                for entry in range(lp.column_starts[column], lp.column_starts[column + 1]):
                    total += weights[rows[entry]] * values[entry]
            self._list(column, total)
        lp.visits += 2 * min(self.movables, lp.width) + (0 if is_by_rows else self._movable_entries)

    def compute_column(self, variable: int) -> None:
        self.lp.add_column(variable, 1.0, self.factors.given)
        self.factors.solve(self.column, True)

    def agrees(self, row: int, entering: int) -> bool:
        pivot = self.column.values[row]
        return abs(pivot - self.tableau_row[entering]) < _DISAGREEMENT * abs(pivot)

    def move(self, step: float) -> None:
        """The basic variables, as the one whose `column` this is rises by the step."""
        for k in range(self.column.count):
            row = self.column.places[k]
            self.values[self.heads[row]] -= step * self.column.values[row]
            self.measure(row)
        self.lp.visits += 4 * self.column.count

    def exchange(self, row: int, entering: int, direction: int) -> None:
        """With the column and the tableau's row at hand. The row's head leaves with a direction."""
        leaving, pivot = self.heads[row], self.column.values[row]
        before = self.values[leaving]
        self.rest(leaving, direction)
        side = self.values[leaving]
        step = (before - side) / pivot
        self.move(step)
        self.values[leaving] = side
        self.values[entering] += step
        self.objective += step * self.reduced[entering]
        rate = self.reduced[entering] / pivot
        self.directions[entering] = 0
        for k in range(self.row_length):
            self.reduced[self.in_row[k]] -= rate * self.tableau_row[self.in_row[k]]
        self.reduced[leaving], self.reduced[entering] = -rate, 0.0
        self.heads[row], self.is_basic[leaving], self.is_basic[entering] = entering, 0, 1
        self.measure(row)
        self.factors.update(row, pivot)
        self.credit -= _SOLVES_PER_PIVOT * self.factors.added_entries()
        self.lp.visits += 200 + 2 * self.row_length

    def _list(self, variable: int, entry: float) -> None:
        self.tableau_row[variable], self.in_row[self.row_length] = entry, variable
        self.row_length += (entry != 0) & (self.directions[variable] != 0)

    def _list_sparse_sum(self) -> None:
        lp, inverse_row, total = self.lp, self.inverse_row, self._sum
        total.clear()
        for k in range(inverse_row.count):
            row = inverse_row.places[k]
            for entry in range(lp.row_starts[row], lp.row_starts[row + 1]):
                total.add(lp.row_columns[entry], inverse_row.values[row] * lp.row_entries[entry])
            lp.visits += 4 + 2 * (lp.row_starts[row + 1] - lp.row_starts[row])
        for k in range(total.count):
            self._list(total.places[k], total.values[total.places[k]])
        lp.visits += 3 * total.count

    def _multiply_by_rows(self) -> None:
        """For the columns."""
        lp, sums = self.lp, self.tableau_row
        columns, values = lp.row_columns, lp.row_entries
        for column in range(lp.width):
            sums[column] = 0.0
        for k in range(self.inverse_row.count):
            row = self.inverse_row.places[k]
            weight = self.inverse_row.values[row]
            for entry in range(lp.row_starts[row], lp.row_starts[row + 1]):
                sums[columns[entry]] += weight * values[entry]
            lp.visits += 4 + lp.row_starts[row + 1] - lp.row_starts[row]
        lp.visits += lp.width // 4
