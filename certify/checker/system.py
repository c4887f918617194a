"""The constraints in force at a node of the proof.

A *quantity* is a linear form in the variables, with integer coefficients, that lies between a
lower and an upper side. Variables come first, then the rows, then the objective, then whatever
the proof defines on the way to the node.
"""

from math import ceil, floor
from typing import NamedTuple

from certify.checker import fields
from certify.checker.arithmetic import (
    Rational,
    coprime_multiple,
    dot,
    largest,
    ratio,
    size,
    total_words,
)
from certify.checker.limits import WORD_BYTES, Meter, words
from certify.checker.model import Model, Terms

LOWER, UPPER = 0, 1

Mark = tuple[int, int, int]


class Constraint(NamedTuple):
    quantity: int
    side: int
    value: Rational
    strict: bool = False


class System:
    def __init__(self, model: Model, meter: Meter) -> None:
        self.meter = meter
        self.variable_count = len(model.variables)
        self.objective = self.variable_count + len(model.rows)
        self.forms: list[dict[int, int]] = []
        self.integral: list[bool] = []
        self.sides: tuple[list[Rational | None], list[Rational | None]] = ([], [])
        self.strict: set[tuple[int, int]] = set()
        self.side_size = 1  # of the largest side so far
        self._form_sizes: list[int] = []
        self._trail: list[tuple[int, int, Rational | None, bool]] = []
        self._names = [*model.variables, *model.rows]
        self._places = {name: j for j, name in enumerate(model.variables)}

        for j, (lower, upper, integer) in enumerate(model.variables.values()):
            self._append({j: 1}, integer, 1)
            self._confine(j, lower, upper, 1)
        for row in model.rows.values():
            factor = self._define_scaled(row.terms, 1)
            self._confine(len(self.forms) - 1, row.lower, row.upper, factor)
        # The objective quantity is `scale · (objective − constant)`, and is always maximised.
        self.scale = self._define_scaled(model.objective, 1 if model.sense == "max" else -1)
        self._constant = model.constant

    def define(self, form: dict[int, int]) -> int:
        """Add a quantity without sides, and return its index."""
        form = {j: a for j, a in form.items() if a}
        self._append(form, all(self.integral[j] for j in form), words(largest(form.values())))
        return len(self.forms) - 1

    def assume(self, constraint: Constraint) -> None:
        """Tighten a side, rounding inwards for an integral quantity. A weaker one is ignored."""
        quantity, side, value, strict = constraint
        old, was_strict = self.sides[side][quantity], (quantity, side) in self.strict
        self.side_size = max(self.side_size, size(value))
        self.meter.spend(self.side_size * size(value))
        if self.integral[quantity]:
            if side == UPPER:
                value = ceil(value) - 1 if strict else floor(value)
            else:
                value = floor(value) + 1 if strict else ceil(value)
            strict = False
        if old is not None and (value > old if side == UPPER else value < old):
            return
        self._trail.append((quantity, side, old, was_strict))
        self._set(quantity, side, value, strict or (was_strict and value == old))

    def mark(self) -> Mark:
        return len(self._trail), len(self.forms), self.meter.reserved

    def restore(self, mark: Mark) -> None:
        """Forget every assumption, definition and reservation made since `mark`."""
        assumptions, quantities, self.meter.reserved = mark
        while len(self._trail) > assumptions:
            self._set(*self._trail.pop())
        for column in (self.forms, self.integral, self._form_sizes, *self.sides):
            del column[quantities:]

    def identity(self, multipliers: object) -> dict[int, int]:
        """Non-zero coefficients `k` such that `Σ k[q]·q` is zero at every point.

        The multipliers are the coefficients of the quantities that are not variables.
        """
        weights = fields.vector(
            multipliers, self.variable_count, len(self.forms), "a row", self.meter
        )
        negated = self.expand(weights)
        return {q: k for q, k in weights.items() if k} | {j: -a for j, a in negated.items() if a}

    def expand(self, weights: dict[int, int]) -> dict[int, int]:
        """The form `Σ weights[q]·q` in terms of the variables."""
        form: dict[int, int] = {}
        so_far = form.get
        work = sum(len(self.forms[q]) * self._form_sizes[q] * words(y) for q, y in weights.items())
        self.meter.spend(work + len(weights))
        longest = self.variable_count * words(largest(weights.values()))
        self.meter.fit(3 * WORD_BYTES * min(work, longest))
        for quantity, weight in weights.items():
            for j, a in self.forms[quantity].items():
                form[j] = so_far(j, 0) + weight * a
        self.meter.reserve(2 * WORD_BYTES * total_words(form.values()))
        return form

    def values(self, point: list[Rational]) -> list[Rational]:
        """The value of each quantity at a point."""
        values = list(point)
        for form in self.forms[self.variable_count :]:
            values.append(dot([(a, values[j]) for j, a in form.items() if values[j]], self.meter))
            self.meter.reserve(2 * WORD_BYTES * size(values[-1]))
        return values

    def to_quantity(self, objective: Rational) -> Rational:
        """An objective value in the model's terms, as a value of the objective quantity."""
        self.meter.spend((size(objective) + size(self._constant) + size(self.scale)) ** 2)
        return ratio((objective - self._constant) * self.scale, 1)

    def to_objective(self, value: Rational) -> Rational:
        self.meter.spend((size(value) + size(self._constant) + size(self.scale)) ** 2)
        return ratio(value, self.scale) + self._constant

    def name(self, quantity: int) -> str:
        if quantity < self.objective:
            kind = "variable" if quantity < self.variable_count else "row"
            return f"{kind} {fields.show(self._names[quantity])}"
        return "the objective" if quantity == self.objective else f"quantity {quantity}"

    def quantity(self, value: object) -> int:
        return fields.index(value, 0, len(self.forms), "a quantity")

    def _append(self, form: dict[int, int], integral: bool, form_size: int) -> None:
        self.forms.append(form)
        self.integral.append(integral)
        self._form_sizes.append(form_size)
        self.sides[LOWER].append(None)
        self.sides[UPPER].append(None)

    def _define_scaled(self, terms: Terms, sign: int) -> Rational:
        coefficients, factor = coprime_multiple(terms.values(), self.meter)
        places = map(self._places.__getitem__, terms)
        self.define({j: sign * a for j, a in zip(places, coefficients, strict=True)})
        return sign * factor

    def _confine(
        self, quantity: int, lower: Rational | None, upper: Rational | None, factor: Rational
    ) -> None:
        for side, value in ((LOWER, lower), (UPPER, upper)):
            if value is not None:
                if factor != 1:
                    self.meter.spend(size(value) * size(factor))
                    value = ratio(value * factor, 1)
                self.assume(Constraint(quantity, side, value))

    def _set(self, quantity: int, side: int, value: Rational | None, strict: bool) -> None:
        self.sides[side][quantity] = value
        if strict:
            self.strict.add((quantity, side))
        else:
            self.strict.discard((quantity, side))
