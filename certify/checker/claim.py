"""The parts of a claim that a point shows: feasibility, the objective value, an improving ray."""

from certify.checker import fields
from certify.checker.arithmetic import Rational
from certify.checker.errors import Rejected
from certify.checker.fields import show
from certify.checker.model import Model, read_terms
from certify.checker.system import LOWER, UPPER, System


def feasible_values(system: System, model: Model, solution: object) -> list[Rational]:
    """The quantities' values at a solution that names every variable and is feasible."""
    fields.record(solution, "the solution", model.variables)
    values = _values(system, model, solution)
    for variable in range(system.variable_count):
        if system.integral[variable] and values[variable].denominator != 1:
            raise Rejected(f"an integer for {system.name(variable)}", show(values[variable]))
    require_within_sides(system, values)
    return values


def require_within_sides(system: System, values: list[Rational]) -> None:
    for quantity, value in enumerate(values[: system.objective]):
        lower, upper = system.sides[LOWER][quantity], system.sides[UPPER][quantity]
        if lower is not None and value < lower:
            raise Rejected(f"at least {show(lower)} for {system.name(quantity)}", show(value))
        if upper is not None and value > upper:
            raise Rejected(f"at most {show(upper)} for {system.name(quantity)}", show(value))


def require_objective(system: System, values: list[Rational], claimed: object) -> None:
    actual = system.to_objective(values[system.objective])
    if fields.rational(claimed, system.meter) != actual:
        raise Rejected(f"the solution's objective value {show(actual)}", show(claimed))


def require_improving_ray(system: System, model: Model, ray: object) -> None:
    *changes, gain = _values(system, model, ray)
    for quantity, change in enumerate(changes):
        if change and system.sides[UPPER if change > 0 else LOWER][quantity] is not None:
            raise Rejected("a ray that meets no side", f"one of {system.name(quantity)}")
    if gain <= 0:
        raise Rejected("a ray that improves the objective", "one that does not")


def _values(system: System, model: Model, by_name: object) -> list[Rational]:
    point = read_terms(by_name, model.variables, system.meter)
    return system.values([point.get(name, 0) for name in model.variables])
