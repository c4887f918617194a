"""The constraints in force at a node of the proof.

A *quantity* is a linear form in the variables, with integer coefficients, that lies between a
lower and an upper side. Variables come first, then the rows, then the objective, then whatever
the proof defines on the way to the node.
"""

from collections.abc import Iterable
from math import ceil, floor, inf
from operator import mul, neg
from typing import Any, NamedTuple

from certify.checker import fields
from certify.checker.arithmetic import Rational, dot, largest, size, total_words
from certify.checker.fixed import Fixed, Shortened
from certify.checker.forms import Form, dense_sum, non_zero, sparse_sum
from certify.checker.limits import WORD_BITS, WORD_BYTES, Meter, footprint, words

LOWER, UPPER = 0, 1
ABSENT = inf  # the ceiling of a place without a side. Python compares it exactly with any number.

_WORTH_SETTING_ASIDE = 32  # fixed variables

_Side = tuple[int, int, Rational | None, bool]  # a quantity, which side, its value, if strict
Mark = tuple[int, int, int, int, Fixed, bool]

# The place of the opposite side; the ceiling there below which this side fails; whether this side
# is strict. These are plain tuples, since `learn` unpacks millions of them. See `clauses.py`.
ClauseSide = tuple[int, Rational, bool]
Clause = tuple[ClauseSide, ...]


class OrderedSet(NamedTuple):
    """The places of any two members that are not zero differ by less than `width`."""

    width: int
    members: tuple[int, ...]


class Constraint(NamedTuple):
    quantity: int
    side: int
    value: Rational
    strict: bool = False


# The decisions on the way to a node, the last one first. `None` is one that has no image.
Decisions = tuple[Constraint | None, "Decisions"] | None


class System:
    """Its maker appends the variables, the rows and the objective, and then calls `start`."""

    def __init__(self, names: list[str], variable_count: int, meter: Meter) -> None:
        self.meter = meter
        self.names = names  # of the variables, and then of the rows if they have any
        self.variable_count = variable_count
        self.objective = -1
        self.forms: list[dict[int, int]] = []
        self.integral: list[bool] = []
        self.sides: tuple[list[Rational | None], list[Rational | None]] = ([], [])
        self.strict: set[tuple[int, int]] = set()
        self.side_size = 1  # of the largest side so far
        self.form_sizes: list[int] = []
        self._trail: list[_Side] = []
        self.is_void = False  # whether a step has shown that there is no point
        self.clauses: list[Clause | OrderedSet] = []
        self.up_to_symmetry = False  # whether a point stands for all of its images
        self.in_clauses: set[int] = set()  # at least the quantities on which a clause has a side
        self.steps_taken = 0
        self.symmetries: list[dict[int, int]] = []
        self.refuted: dict[int, Decisions] = {}  # by the number of a step whose cases are closed
        self._fixed = self._none_fixed = Fixed(range(self.variable_count), {}, None)
        # The length of the trail when fixed variables were last sought; a model may fix some.
        self._considered = -self.variable_count
        self._ceilings: tuple[list[Any], list[bool], list[Any]] = ([], [], [])
        self._stale: set[int] = set()  # the quantities whose sides have changed since `ceilings`

    def start(self) -> None:
        """Take what has been appended as the root, with the last quantity as its objective."""
        self.objective = len(self.forms) - 1
        self.model_sides = self.sides[LOWER][:], self.sides[UPPER][:]
        self.model_strict = frozenset(self.strict)
        self.symmetric_clauses = len(self.clauses)  # so many must be respected by a symmetry

    def append_variables(self, integral: list[bool]) -> None:
        self.forms += [{j: 1} for j in range(len(integral))]
        self.integral += integral
        self.form_sizes += [1] * len(integral)
        for sides in self.sides:
            sides += [None] * len(integral)

    def append(self, form: Form, integral: bool, form_size: int) -> int:
        self.forms.append(form)
        self.integral.append(integral)
        self.form_sizes.append(form_size)
        self.sides[LOWER].append(None)
        self.sides[UPPER].append(None)
        return len(self.forms) - 1

    def define(self, form: dict[int, int]) -> int:
        """Add a quantity without sides, and return its index."""
        form = non_zero(form)
        integral = all(map(self.integral.__getitem__, form))
        return self.append(form, integral, words(largest(form.values())))

    def rounded(self, constraint: Constraint) -> tuple[Rational, bool]:
        """The value of a side, rounded inwards if the quantity is integral, and its strictness."""
        quantity, side, value, strict = constraint
        if type(value) is not int or value.bit_length() >= WORD_BITS:
            self.side_size = max(self.side_size, size(value))
            self.meter.spend(self.side_size * size(value))
        elif not strict:
            return value, False
        if not self.integral[quantity]:
            return value, strict
        if side == UPPER:
            return ceil(value) - 1 if strict else floor(value), False
        return floor(value) + 1 if strict else ceil(value), False

    def tightened(self, constraint: Constraint) -> tuple[Rational, bool] | None:
        """The side as it would stand, and whether strictly; `None` if it holds already."""
        quantity, side, _, _ = constraint
        value, strict = self.rounded(constraint)
        old = self.sides[side][quantity]
        if old is None or (value < old if side == UPPER else value > old):
            return value, strict
        is_stricter = strict and value == old and (quantity, side) not in self.strict
        return (value, True) if is_stricter else None

    def assume(self, constraint: Constraint) -> None:
        """Tighten a side, rounding inwards for an integral quantity. A weaker one is ignored."""
        self.meter.spend(self.side_size)
        if (new := self.tightened(constraint)) is not None:
            quantity, side = place = constraint[:2]
            self._trail.append((quantity, side, self.sides[side][quantity], place in self.strict))
            self._set([(quantity, side, *new)])
            if quantity < self.variable_count and quantity not in self._fixed.free:
                self.meter.reserve(self._fixed.held())  # the marks above this node keep it
                self._fixed = self._none_fixed

    def tighten_variables(self, sides: list[tuple[int, int, int]]) -> None:
        """`assume` for many variables and integers, each known to be tighter than its side.

        No variable that is set aside may be among them.
        """
        trail, strict, bits = self._trail, self.strict, 0
        for j, side, value in sides:
            if was_strict := bool(strict) and (j, side) in strict:
                strict.remove((j, side))
            trail.append((j, side, self.sides[side][j], was_strict))
            self.sides[side][j] = value
            self._stale.add(j)
            if value.bit_length() > bits:
                bits = value.bit_length()
        if (length := 1 + bits // WORD_BITS) > self.side_size:
            self.side_size = length
        self.meter.spend(3 * len(sides) * length)
        self.meter.reserve(len(sides) * WORD_BYTES * (3 + length))

    def ceilings(self) -> tuple[list[Any], list[bool], list[Any]]:
        """The sides by their places (see `clauses.py`), which are strict, and a copy to work on.

        They are always the same three lists, and only what has changed is written to them.
        """
        values, strict, copy = self._ceilings
        if self._stale or len(values) < 2 * len(self.forms):
            known, count = len(values) // 2, len(self.forms)
            changed = [*(q for q in self._stale if q < known), *range(known, count)]
            self.meter.spend(8 * len(changed) * self.side_size)
            values += [ABSENT] * 2 * (count - known)
            copy += [ABSENT] * 2 * (count - known)
            strict += [False] * 2 * (count - known)
            for q in changed:
                lower, upper = self.sides[LOWER][q], self.sides[UPPER][q]
                values[2 * q + LOWER] = copy[2 * q + LOWER] = ABSENT if lower is None else -lower
                values[2 * q + UPPER] = copy[2 * q + UPPER] = ABSENT if upper is None else upper
                strict[2 * q + LOWER] = (q, LOWER) in self.strict
                strict[2 * q + UPPER] = (q, UPPER) in self.strict
            self._stale.clear()
        return self._ceilings

    def set_fixed_aside(self) -> None:
        """Once a good share of the free variables has been fixed, budgets may skip those."""
        free, (lower, upper) = self._fixed.free, self.sides
        enough = max(_WORTH_SETTING_ASIDE, len(free) // 3)
        if len(self._trail) - self._considered < enough:
            return
        self._considered = len(self._trail)
        self.meter.spend(len(free) * self.side_size)
        values = {j: low for j in free if type(low := lower[j]) is int and low == upper[j]}
        for quantity, _ in self.meter.paced(self.strict):
            values.pop(quantity, None)
        if len(values) >= enough // 2:  # a sixth or more, so few such sets are ever nested
            self.meter.reserve(len(free) * footprint(0))
            self._fixed = Fixed({j for j in free if j not in values}, values, self._fixed)

    def mark(self) -> Mark:
        counts = len(self._trail), len(self.forms), len(self.clauses)
        return *counts, self.meter.reserved, self._fixed, self.is_void

    def restore(self, mark: Mark) -> None:
        """Forget every assumption, definition, clause and reservation made since `mark`."""
        assumptions, quantities, clauses, self.meter.reserved, self._fixed, self.is_void = mark
        del self.clauses[clauses:]
        if len(self._trail) > assumptions:
            self._set(reversed(self._trail[assumptions:]))
            del self._trail[assumptions:]
        self._considered = min(self._considered, assumptions)
        if len(self.forms) > quantities:
            for column in (self.forms, self.integral, self.form_sizes, *self.sides):
                del column[quantities:]
            for by_place in self._ceilings:
                del by_place[2 * quantities :]

    def identity(self, multipliers: object, skip_fixed: bool = False) -> tuple[Form, int]:
        """Non-zero coefficients `k`, and a `c`, such that `Σ k[q]·q + c` is zero at every point.

        The multipliers are the coefficients of the quantities that are not variables. `c` stands
        for the terms of fixed variables that are skipped.
        """
        first, stop = self.variable_count, len(self.forms)
        weights = non_zero(fields.vector(multipliers, first, stop, "a row", self.meter))
        if skip_fixed and self._fixed.values:
            parts = list(map(self.without_fixed, weights))
            forms = [rest for _, rest, _ in parts]
            constant = -sum(map(mul, weights.values(), [value for _, _, value in parts]))
        else:
            forms, constant = list(map(self.forms.__getitem__, weights)), 0
        return weights | self._combine(weights, forms, -1), constant

    def without_fixed(self, quantity: int) -> Shortened:
        work = 2 * self.side_size * self.form_sizes[quantity]
        return self._fixed.shortened(quantity, self.forms[quantity], work, self.meter)

    def combined_side(self, weights: Form, side: int) -> Rational | None:
        """A side of `Σ weights[q]·q`, if it has one. The caller pays for products of integers."""
        same, opposite = self.sides[side], self.sides[1 - side]
        whole, fractional = 0, []
        for quantity, weight in weights.items():
            value = same[quantity] if weight > 0 else opposite[quantity]
            if type(value) is int:
                whole += weight * value
            elif value is None:
                return None
            else:
                fractional.append((weight, value))
        return whole + dot(fractional, self.meter) if fractional else whole

    def expand(self, weights: Form) -> Form:
        """The form `Σ weights[q]·q` in terms of the variables."""
        return self._combine(weights, list(map(self.forms.__getitem__, weights)), 1)

    def _combine(self, weights: Form, forms: list[Form], sign: int) -> Form:
        entries, longest, sizes = 0, 1, self.form_sizes
        for (quantity, weight), form in zip(weights.items(), forms, strict=True):
            if (length := 1 + weight.bit_length() // WORD_BITS) > longest:
                longest = length
            entries += len(form) * sizes[quantity] * length
        self.meter.spend(entries + len(weights) * self.side_size * longest)
        if len(forms) == 1:
            (weight,) = weights.values()
            self.meter.reserve(2 * WORD_BYTES * entries)
            return {j: sign * weight * a for j, a in forms[0].items() if weight}
        self.meter.fit(3 * WORD_BYTES * min(entries, self.variable_count * longest))
        factors = weights.values() if sign > 0 else map(neg, weights.values())
        scaled = zip(factors, forms, strict=True)
        # A list is faster to add into, once there are enough terms to pay for its length.
        is_dense = entries > 2 * self.variable_count
        combined = dense_sum(scaled, self.variable_count) if is_dense else sparse_sum(scaled)
        self.meter.reserve(2 * WORD_BYTES * total_words(combined.values()))
        return combined

    def values(self, point: list[Rational]) -> list[Rational]:
        """The value of each quantity at a point."""
        values = list(point)
        for form in self.forms[self.variable_count :]:
            values.append(dot([(a, values[j]) for j, a in form.items() if values[j]], self.meter))
            self.meter.reserve(2 * WORD_BYTES * size(values[-1]))
        return values

    def name(self, quantity: int) -> str:
        if quantity < len(self.names):
            kind = "variable" if quantity < self.variable_count else "row"
            return f"{kind} {fields.show(self.names[quantity])}"
        return "the objective" if quantity == self.objective else f"quantity {quantity}"

    def quantity(self, value: object) -> int:
        return fields.index(value, 0, len(self.forms), "a quantity")

    def _set(self, changes: Iterable[_Side]) -> None:
        sides, strict, stale = self.sides, self.strict, self._stale
        for quantity, side, value, is_strict in changes:
            sides[side][quantity] = value
            stale.add(quantity)
            if is_strict:
                strict.add((quantity, side))
            elif strict:
                strict.discard((quantity, side))
