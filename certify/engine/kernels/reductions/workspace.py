"""The changes that a reduction may make. Each writes its own proof, and its way back.

Every row is a combination of the checker's quantities, its *origin*, and has the sides that follow
from theirs, or fewer. So adding an equation to a row, or dropping a side, takes no step at all: the
`reduce` that ends the stage says it. Sides are not rounded before that, as the checker's are not.
"""

from collections.abc import Callable
from math import ceil, floor, gcd, inf

from certify.engine.kernels.reductions.duals import Stage
from certify.engine.kernels.reductions.matrix import Matrix
from certify.engine.kernels.reductions.origins import Origin, Weights, quotient
from certify.engine.kernels.reductions.postsolve import Postsolve, Solved
from certify.engine.kernels.reductions.transcript import End, Transcript
from certify.engine.problem import Form, Problem
from certify.engine.reduced import Infeasible, Spent
from certify.engine.search import Search
from certify.model import Rational
from certify.rationals import coprime_form, ratio

# An equation with a longer origin gets a quantity of its own before it is added to several rows.
# That takes five steps, and keeps the proof's length in line with the model's.
_LONGEST_SHARED_ORIGIN = 60
_WORK_BETWEEN_TICKS = 5000  # some milliseconds
# A backstop that keeps the time linear. A model that shrinks to nothing takes about a third of it.
_FREE_WORK = 100_000
_WORK_PER_ENTRY = 30


class Shifts:
    """What `shifting.py` must remember until a run of shifts has ended."""

    def __init__(self) -> None:
        # A variable, a sign, its bound that way, and the row that implies this.
        self.forgotten: list[tuple[int, int, Rational, int]] = []
        self.mixed_rows: set[int] = set()  # the checker still sees a continuous variable in them


class Workspace(Matrix):
    """`unit·(profits·x + offset)` is the objective quantity of the user's model."""

    def __init__(self, search: Search, solve: Callable[[Problem], Search | None]) -> None:
        """`solve` gives a finished search on a part of the model, unless that takes too long."""
        problem = search.problem
        super().__init__(problem)
        self.search, self.solve = search, solve
        self.proof = Transcript(problem, search.ledger.account("presolve", "stages"))
        self.postsolve = Postsolve(problem.n)
        self.origin: list[Origin] = list(range(problem.n, problem.objective))
        self.objective_origin: Weights = {problem.objective: 1}
        self.stage = Stage(self.proof.origins, problem.n, list(self.origin), {})
        self.stages = [self.stage]
        self.unit: Rational = 1
        self.changes = 0
        self._changes_before_stage = 0
        self.shifts: Shifts | None = None
        self._next_tick = 0
        self._first_size, self._first_nonzeros = self.size, self.nonzeros
        self._most_work = _FREE_WORK + _WORK_PER_ENTRY * (self.size + self._first_nonzeros)

    @property
    def has_shrunk(self) -> bool:
        """Whether the model is so much smaller that the methods should work on it."""
        kept = 1 - self.search.settings.least_gain_of_presolve
        return self.size <= kept * self._first_size or self.nonzeros <= kept * self._first_nonzeros

    def tick(self) -> None:
        """Reductions call this between their changes, where presolve could end."""
        if self.work >= self._next_tick:
            self._next_tick = self.work + _WORK_BETWEEN_TICKS
            self.search.tick()
            if self.work > self._most_work:
                raise Spent

    def drop_row(self, i: int) -> Form:
        self.changes += 1
        return self.remove_row(i)

    def add_row(self, form: Form, origin: Origin, left: End, right: End) -> int:
        """Sides that the proof has given to the origin with this form."""
        self.changes += 1
        self.origin.append(origin)
        return self.append_row(form, left, right)

    def drop_side(self, i: int, sign: int) -> None:
        if type(self.side(i, -sign)) is float:
            self.drop_row(i)
        else:
            self.changes += 1
            self.set_side(i, sign, sign * inf)

    def fix(self, j: int, value: Rational) -> None:
        """Take out a variable that the proof has fixed, or that nothing depends on."""
        self.changes += 1
        self.postsolve.values[j] = value
        self.remove_column(j, value)

    def note_bound(self, j: int, sign: int, value: Rational) -> None:
        """A tighter bound that the proof has given."""
        other = self.bound(j, -sign)
        if value == other:
            self.fix(j, value)
        elif (value < other) == (sign > 0):
            self.proof.crossed(self.proof.numbers[j])
            raise Infeasible
        else:
            self.changes += 1
            self.set_bound(j, sign, value)

    def prove_bound(self, j: int, sign: int, value: Rational, i: int) -> None:
        """A bound that follows from one row."""
        self.proof.claim(self.proof.numbers[j], sign, value)
        a = self.rows[i][j]
        way = sign if a > 0 else -sign
        self.proof.bound({self.origin[i]: way})
        self.stage.bounds.append((self.origin[i], way, {j: a}))
        self.note_bound(j, sign, value)

    def narrow(self, i: int, sign: int, slack: Rational) -> None:
        """All bounds that `narrow` gives from a side of a row, which leaves its terms `slack`."""
        self.proof.narrow({self.origin[i]: sign})
        bounded: Form = {}
        self.stage.bounds.append((self.origin[i], sign, bounded))
        for j, a in list(self.rows[i].items()):
            way = 1 if a * sign > 0 else -1
            anchor = way * self.bound(j, -way)
            end = (
                anchor + slack // abs(a)
                if self.integer[j]
                else ceil(anchor + quotient(slack, abs(a)))
            )
            if end < way * self.bound(j, way):
                bounded[j] = a
                self.note_bound(j, way, way * end)

    def refute(self, i: int, sign: int) -> None:
        """No point within the bounds respects this side of the row."""
        self.proof.bound({self.origin[i]: sign})
        raise Infeasible

    def divide(self, i: int) -> None:
        """Make the row's coefficients coprime."""
        form = self.rows[i]
        for a in form.values():
            if a == 1 or a == -1:
                return
        divisor = gcd(*form.values())
        if divisor > 1:
            self.scale(i, 1, divisor)

    def scale(self, i: int, top: int, bottom: int) -> None:
        self.scale_row(i, top, bottom)
        self.origin[i] = self.proof.origins.scaled(quotient(top, bottom), self.origin[i])

    def restate(self, i: int, below: Weights, above: Weights) -> None:
        """Give the row a quantity of its own, and its sides by the budgets of these weights."""
        quantity = self.origin[i] = self.proof.define(self.rows[i])
        self.stage.meanings[quantity] = below, above
        self._round_sides(i)
        for sign, weights in ((-1, below), (1, above)):
            if type(side := self.side(i, sign)) is not float:
                self.proof.claim(quantity, sign, side)
                self.proof.bound(weights | {quantity: -sign})
        self.changes += 1
        self._require_room(i)

    def take_out_of_objective(self, j: int, i: int) -> None:
        """Subtract the multiple of the equation `i` that leaves the variable no profit."""
        if profit := self.profits[j]:
            form, origin, profits = self.rows[i], self.origin[i], self.profits
            share = quotient(profit, form[j])
            for k, a in form.items():
                profits[k] -= share * a
            self.offset += share * self.right[i]
            self.objective_origin[origin] = self.objective_origin.get(origin, 0) - share

    def eliminate(self, j: int, i: int, needs_lower: bool, needs_upper: bool) -> None:
        """Solve the equation `i` for a variable, and put that in everywhere else.

        What is left of the row holds the variable's lower and upper bound, where they are needed.
        """
        origins, others = self.proof.origins, [k for k in self.columns[j] if k != i]
        is_kept = needs_lower or needs_upper
        is_shared = len(others) + is_kept > 1
        if is_shared and origins.length(self.origin[i]) > _LONGEST_SHARED_ORIGIN:
            self.restate(i, {self.origin[i]: -1}, {self.origin[i]: 1})
        form, side, origin = self.rows[i], self.right[i], self.origin[i]
        pivot = form[j]
        for k in others:
            if self.rows[k][j] % pivot:
                self.scale(k, abs(pivot) // gcd(pivot, self.rows[k][j]), 1)
            factor = -self.rows[k][j] // pivot
            self.add_to_row(k, factor, form, side)
            self.origin[k] = origins.add(1, self.origin[k], factor, origin)
        self.take_out_of_objective(j, i)
        if is_kept:
            self.remove_column(j, 0)
            low = self.lower[j] if needs_lower else -inf
            high = self.upper[j] if needs_upper else inf
            self.left[i], self.right[i] = sorted((side - pivot * low, side - pivot * high))
            self.origin[i] = origins.add(1, origin, -pivot, self.proof.numbers[j])
            self.touch_columns(form)
            form = dict(form)
        else:
            self.remove_row(i)
            del form[j]
            del self.columns[j]
        self.postsolve.eliminated.append(Solved(j, pivot, form, side))
        self.changes += 1

    @property
    def is_fresh(self) -> bool:
        """Whether the checker's model is exactly this one."""
        return self.changes == self._changes_before_stage

    def end_stage(self) -> None:
        """Let the checker turn to the model as it is now."""
        variables, rows = list(self.columns), list(self.rows)
        origins = [self.origin[i] for i in rows]  # the checker divides them by itself
        for i in rows:
            self.divide(i)
            self._round_sides(i)
        sides = self.sides_of(variables, rows)
        self.proof.next_stage(variables, origins, self.objective_origin, sides)
        factor = self._divide_profits(variables)
        objective = {origin: factor * y for origin, y in self.objective_origin.items()}
        divided = [self.origin[i] for i in rows]
        self.stage = Stage(self.proof.origins, len(variables), divided, objective)
        self.stages.append(self.stage)
        for number, i in enumerate(rows, len(variables)):
            self.origin[i] = number
        self.objective_origin = {self.proof.objective: 1}
        self._changes_before_stage = self.changes
        self.work += 2 * self.size
        for i in rows:
            self._require_room(i)

    def _round_sides(self, i: int) -> None:
        self._round(i, self.left, ceil)
        self._round(i, self.right, floor)

    def _round(self, i: int, sides: list[End], rounded: Callable[[End], int]) -> None:
        side = sides[i]
        if type(side) is not int and type(side) is not float:
            sides[i] = rounded(side) if self.is_integral(self.rows[i]) else ratio(side)
            if sides[i] != side:
                self.touch_row(i)

    def _require_room(self, i: int) -> None:
        """For a row whose origin is a quantity with the same sides."""
        if self.left[i] > self.right[i]:
            self.proof.crossed(self.origin[i])
            raise Infeasible

    def _divide_profits(self, variables: list[int]) -> Rational:
        """Make them coprime, and return the factor."""
        form, factor = coprime_form([(j, c) for j in variables if (c := self.profits[j])])
        for j in variables:
            self.profits[j] = form.get(j, 0)
        self.offset = ratio(self.offset * factor)
        self.unit = ratio(self.unit, factor)
        return factor
