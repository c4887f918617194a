"""The rule `narrow`: go on with the sides that budgets give to variables, and that clauses give."""

from certify.checker import fields
from certify.checker.arithmetic import Rational, size
from certify.checker.budget import Budget
from certify.checker.clauses import apply_clause, numbered
from certify.checker.forms import Form
from certify.checker.limits import footprint
from certify.checker.system import LOWER, UPPER, System

_SHORT_SIDES = 2  # the size of a short fraction


def narrow(system: System, step: fields.Record) -> tuple[tuple[()]]:
    for multipliers in fields.sequence(step["budgets"], "the budgets"):
        if system.is_void:
            break
        if type(multipliers) is int:
            apply_clause(system, numbered(system, multipliers))
        elif not _by_one_row(system, multipliers):
            _by_budget(system, multipliers)
    system.set_fixed_aside()
    return ((),)


def _by_budget(system: System, multipliers: object) -> None:
    meter, reserved = system.meter, system.meter.reserved
    budget, sides = Budget(system, multipliers, skip_fixed=True), []
    system.is_void = budget.is_contradiction
    if not system.is_void:
        terms, total, allowance = budget.coefficients, budget.total, budget.allowance
        meter.spend(len(terms) * size(total) * (system.side_size + size(total)))
        meter.fit(len(terms) * footprint(allowance))
        sides = _tighter_sides(system, terms, 1, total, allowance)
    meter.reserved = reserved
    system.tighten_variables(sides)


def _by_one_row(system: System, multipliers: object) -> bool:
    """The same without a `Budget`, for nearly all budgets: a row of short numbers, times 1 or −1.

    It does nothing, and returns `False`, for any other, and where a side is strict or absent.
    """
    match multipliers:
        case [[row, sign]] if type(row) is int and type(sign) is int and sign in (1, -1):
            if not system.variable_count <= row < len(system.forms):
                return False
        case _:
            return False
    if system.form_sizes[row] > 1 or system.side_size > _SHORT_SIDES:
        return False
    _, form, constant = system.without_fixed(row)
    system.meter.spend(3 * (1 + len(form)) + len(system.strict))
    for quantity, _ in system.strict:
        if quantity == row or quantity in form:
            return False
    side = UPPER if sign > 0 else LOWER
    limit, activity = system.sides[side][row], system.combined_side(form, 1 - side)
    if type(limit) is not int or type(activity) is not int:
        return False
    total = sign * (limit - constant - activity)
    if total < 0:
        system.is_void = True
    else:
        system.tighten_variables(_tighter_sides(system, form, -sign, total, total))
    return True


def _tighter_sides(
    system: System, terms: Form, sign: int, total: Rational, allowance: int
) -> list[tuple[int, int, int]]:
    """Variables, each with a side and its new value. The coefficients are `sign` times `terms`."""
    lower, upper = system.sides
    count, integral = system.variable_count, system.integral
    sides = []
    for j, a in terms.items():
        if j >= count:
            continue
        k, low, high = sign * a, lower[j], upper[j]
        if k > 0:
            assert high is not None
            value = high - allowance // k if integral[j] else (high * k - total) // k
            if low is None or value > low:
                sides.append((j, LOWER, int(value)))
        else:
            assert low is not None
            value = low + allowance // -k if integral[j] else -((low * k - total) // -k)
            if high is None or value < high:
                sides.append((j, UPPER, int(value)))
    return sides
