"""The parts of a claim that a point shows: feasibility, the objective value, an improving ray."""

from collections.abc import Sequence
from operator import mul
from typing import Any

from certify.checker import fields
from certify.checker.arithmetic import (
    Quotient,
    Rational,
    largest,
    reduced,
    share_denominator,
    size,
    unreduced_dot,
)
from certify.checker.clauses import as_constraint
from certify.checker.errors import Rejected
from certify.checker.fields import show
from certify.checker.limits import Meter, footprint, words
from certify.checker.model import Model
from certify.checker.model_system import ModelSystem
from certify.checker.system import LOWER, UPPER, ClauseSide, OrderedSet, System

_ZERO = 0, 1


class Values(Sequence[Rational]):
    """The quantities' values at a point.

    An LP's vertex has thousands of long fractions, whose gcds would take longer than all else in
    the check. So a value is put in lowest terms only when it is asked for.
    """

    def __init__(self, quotients: list[Quotient], meter: Meter) -> None:
        self.quotients = quotients
        self.meter = meter

    def __len__(self) -> int:
        return len(self.quotients)

    def __getitem__(self, quantity: Any) -> Any:
        return reduced(self.quotients[quantity], self.meter)


def feasible_values(system: ModelSystem, model: Model, solution: object) -> Values:
    """The quantities' values at a solution that names every variable and is feasible."""
    fields.record(solution, "the solution", model.variables)
    return listed_values(system, model, solution)


def listed_values(system: ModelSystem, model: Model, solution: object) -> Values:
    """The same for a solution that may omit its zeros."""
    values = _values(system, model, solution)
    for variable, (_, denominator) in enumerate(values.quotients[: system.variable_count]):
        if denominator != 1 and system.integral[variable] and values[variable].denominator != 1:
            raise Rejected(f"an integer for {system.name(variable)}", show(values[variable]))
    _require_within_sides(system, values)
    _require_choices(system, values, [0] * len(values), "a solution that meets")
    return values


def require_within_sides(system: System, values: list[Rational]) -> None:
    _require_within_sides(system, Values([x.as_integer_ratio() for x in values], system.meter))


def require_objective(system: ModelSystem, values: Sequence[Rational], claimed: object) -> None:
    actual = system.to_objective(values[system.objective])
    if fields.rational(claimed, system.meter) != actual:
        raise Rejected(f"the solution's objective value {show(actual)}", show(claimed))


def require_improving_ray(system: ModelSystem, model: Model, start: Values, ray: object) -> None:
    *changes, gain = (numerator for numerator, _ in _values(system, model, ray).quotients)
    for quantity, change in enumerate(changes):
        if change and system.sides[UPPER if change > 0 else LOWER][quantity] is not None:
            raise Rejected("a ray that meets no side", f"one of {system.name(quantity)}")
    if gain <= 0:
        raise Rejected("a ray that improves the objective", "one that does not")
    _require_choices(system, start, changes, "a ray that keeps")


def _require_choices(system: ModelSystem, values: Values, changes: list[int], wanted: str) -> None:
    """Each of the model's clauses must be true, and stay so under changes of these signs."""

    def lasts(side: ClauseSide) -> bool:
        quantity, which, limit, _ = as_constraint(side)  # no side of a choice is strict
        sign = 1 if which == UPPER else -1
        return sign * changes[quantity] <= 0 and sign * _excess(values, quantity, limit) <= 0

    for name, clause in zip(system.clause_owners, system.clauses, strict=True):
        if isinstance(clause, OrderedSet):
            system.meter.spend(3 * len(clause.members))
            used = [i for i, j in enumerate(clause.members) if values.quotients[j][0] or changes[j]]
            is_met = not used or used[-1] - used[0] < clause.width
        else:
            system.meter.spend(20 * len(clause))
            is_met = any(map(lasts, clause))
        if not is_met:
            raise Rejected(f"{wanted} the choice {show(name)}", "one that does not")


def _excess(values: Values, quantity: int, limit: Rational) -> int:
    """A number with the sign of the quantity's value minus `limit`."""
    numerator, denominator = values.quotients[quantity]
    if denominator != 1 or type(limit) is not int:
        values.meter.spend((words(numerator) + words(denominator)) * size(limit))
    return numerator * limit.denominator - limit.numerator * denominator


def _require_within_sides(system: System, values: Values) -> None:
    for side, sign, wanted in ((LOWER, -1, "at least"), (UPPER, 1, "at most")):
        for quantity, limit in enumerate(system.sides[side][: system.objective]):
            if limit is None:
                continue
            numerator, denominator = values.quotients[quantity]
            is_whole = denominator == 1 and type(limit) is int
            if sign * (numerator - limit if is_whole else _excess(values, quantity, limit)) > 0:
                expected = f"{wanted} {show(limit)} for {system.name(quantity)}"
                raise Rejected(expected, show(values[quantity]))


def _values(system: System, model: Model, by_name: object) -> Values:
    meter = system.meter
    entries = fields.mapping(by_name, "numbers by variable")
    for name in entries:
        if name not in model.variables:
            raise Rejected("a variable of the model", show(name))
    denominators: dict[str, int] = {}
    point = {
        j: fields.quotient(entry, meter, denominators)
        for j, name in enumerate(model.variables)
        if (entry := entries.get(name, "0")) != "0"
    }
    share_denominator(point, meter)
    quotients = [point.get(j, _ZERO) for j in range(system.variable_count)]
    if not denominators and words(largest([x for x, _ in point.values()])) == 1:
        return Values(quotients + _short_values(system, [x for x, _ in quotients]), meter)
    for form in system.forms[system.variable_count :]:
        quotients.append(
            unreduced_dot([(a, point[j]) for j, a in form.items() if j in point], meter)
        )
        meter.reserve(sum(map(footprint, quotients[-1])))
    return Values(quotients, meter)


def _short_values(system: System, point: list[int]) -> list[Quotient]:
    """The rows' and the objective's values where all variables are short integers, as most are."""
    forms, sizes = system.forms[len(point) :], system.form_sizes[len(point) :]
    system.meter.spend(sum(map(mul, map(len, forms), sizes)))
    system.meter.reserve(sum(sizes) * 2 * footprint(0))
    values = []
    for form in forms:
        total = 0
        for j, a in form.items():
            total += a * point[j]
        values.append((total, 1))
    return values
