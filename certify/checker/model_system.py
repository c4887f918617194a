"""The root of a proof: the quantities of the certificate's own model."""

from collections.abc import Collection, Sequence
from itertools import count
from math import gcd
from typing import Any

from certify.checker.arithmetic import Rational, coprime_multiple, ratio, size
from certify.checker.choices import SET_WIDTHS, Choice, rows_and_clauses
from certify.checker.clauses import flattened, ordered_set
from certify.checker.fields import show
from certify.checker.limits import WORD_BITS, Meter, footprint
from certify.checker.model import Model, Terms
from certify.checker.system import Constraint, System

_BYTES_PER_ROW = 400  # of a choice, which may give one for a few characters


class ModelSystem(System):
    """The objective quantity is `scale · (objective − constant)`, and is always maximised."""

    def __init__(self, model: Model, meter: Meter) -> None:
        super().__init__([*model.variables, *model.rows], len(model.variables), meter)
        self._places = {name: j for j, name in enumerate(model.variables)}
        self.append_variables([variable.integer for variable in model.variables.values()])
        rows = model.rows.values()
        self._confine(0, model.variables.values(), [1] * self.variable_count)
        self._confine(self.variable_count, rows, self._define_scaled([row.terms for row in rows]))
        self._choice_rows = len(self.forms)
        self.clause_owners: list[str] = []  # the choice that gave each of the model's clauses
        for name, choice in model.choices.items():
            self._add_choice(name, choice)
            self.clause_owners += [name] * (len(self.clauses) - len(self.clause_owners))
        sign = 1 if model.sense == "max" else -1
        profits = model.objective if sign > 0 else {x: -c for x, c in model.objective.items()}
        self.scale = sign * self._define_scaled([profits])[0]
        self._constant = model.constant
        self.start()

    def to_quantity(self, objective: Rational) -> Rational:
        """An objective value in the model's terms, as a value of the objective quantity."""
        self.meter.spend((size(objective) + size(self._constant) + size(self.scale)) ** 2)
        return ratio((objective - self._constant) * self.scale, 1)

    def to_objective(self, value: Rational) -> Rational:
        self.meter.spend((size(value) + size(self._constant) + size(self.scale)) ** 2)
        return ratio(value, self.scale) + self._constant

    def name(self, quantity: int) -> str:
        if self._choice_rows <= quantity < self.objective:
            return f"a row of the choice {show(self.names[quantity])}"
        return super().name(quantity)

    def _add_choice(self, name: str, choice: Choice) -> None:
        if choice.kind in SET_WIDTHS:
            members = [self._places[member] for member in choice.others]
            self.clauses.append(ordered_set(self, SET_WIDTHS[choice.kind], members))
            return
        rows, clauses = rows_and_clauses(choice)
        self.meter.reserve(_BYTES_PER_ROW * len(rows))
        first, factors = len(self.forms), self._define_scaled([terms for terms, _ in rows])
        self._confine(first, [sides for _, sides in rows], factors)
        self.names += [name] * len(rows)

        def scaled(owner: str | int, side: int, value: Rational) -> Constraint:
            if isinstance(owner, str):
                return Constraint(self._places[owner], side, value)
            self.meter.spend(size(value) * size(factors[owner]))
            return Constraint(first + owner, side, ratio(value * factors[owner], 1))

        self.clauses += [tuple(flattened(self, scaled(*s)) for s in sides) for sides in clauses]

    def _define_scaled(self, rows: list[Terms]) -> list[Rational]:
        """Append each row's multiple with coprime integers, and return the factors."""
        places, whole = self._places, self.integral
        factors: list[Rational] = []
        plain_terms = 0
        for terms in rows:
            form, divisor, integral = {}, 0, True
            for name, a in terms.items():
                if type(a) is not int or a.bit_length() >= WORD_BITS:
                    divisor = 0
                    break
                form[j := places[name]] = a
                if divisor != 1:
                    divisor = gcd(divisor, a)
                if not whole[j]:
                    integral = False
            if divisor == 1:  # most rows are short coprime integers already
                plain_terms += len(form)
                self.append(form, integral, 1)
                factors.append(1)
            else:
                coefficients, factor = coprime_multiple(terms.values(), self.meter)
                self.define(dict(zip(map(places.__getitem__, terms), coefficients, strict=True)))
                factors.append(factor)
        self.meter.spend(plain_terms)
        self.meter.reserve(plain_terms * footprint(0))
        return factors

    def _confine(
        self, first: int, owners: Collection[Sequence[Any]], factors: list[Rational]
    ) -> None:
        """Give sides to the quantities from `first` on. An owner begins with its two sides."""
        for side, sides in enumerate(self.sides):
            for quantity, owner, factor in zip(count(first), owners, factors, strict=False):
                if (value := owner[side]) is None:
                    continue
                if value and factor != 1:
                    self.meter.spend(size(value) * size(factor))
                    value = ratio(value * factor, 1)
                if type(value) is int and value.bit_length() < WORD_BITS:
                    sides[quantity] = value  # nothing to round, and never to be undone
                else:
                    self.assume(Constraint(quantity, side, value))
