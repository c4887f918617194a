"""The rule `shift`: every point can slide along a direction until one quantity meets its side.

proofs/presolve.md proves it.
"""

from collections import defaultdict

from certify.checker import fields
from certify.checker.arithmetic import largest, total_words
from certify.checker.clauses import as_constraint
from certify.checker.errors import Rejected
from certify.checker.forms import Form, non_zero
from certify.checker.limits import footprint, words
from certify.checker.system import LOWER, UPPER, Clause, Constraint, OrderedSet, System

_SIDE_NAMES = ("lower", "upper")


def shift(system: System, step: fields.Record) -> tuple[tuple[()]]:
    entries = fields.sequence(step["shifts"], "the shifts")
    if system.up_to_symmetry:
        raise Rejected("no shift in a list up to symmetry", "one")
    if system.is_void:
        return ((),)
    reserved = system.meter.reserved
    shifts = [_read(system, entry) for entry in entries]
    columns = _columns(system, {j for direction, _ in shifts for j in direction})
    clauses = _clauses_by_place(system)
    for direction, quantity in shifts:
        changes = _changes(system, direction, columns)
        stop = _stop(system, quantity, changes)
        _require_whole(system, direction, quantity, changes[quantity])
        for other, change in changes.items():
            side = UPPER if change > 0 else LOWER
            if other != quantity and system.sides[side][other] is not None:
                raise Rejected(
                    f"a direction that works against no side but that of {system.name(quantity)}",
                    f"the {_SIDE_NAMES[side]} side of {system.name(other)}",
                )
            # A side that holds goes on holding, so these clauses never need another look.
            for number, clause in clauses.pop(2 * other + side, ()):
                _require_a_side_to_hold(system, number, clause)
        system.assume(stop)
    system.meter.reserved = reserved
    system.set_fixed_aside()
    return ((),)


def _read(system: System, value: object) -> tuple[Form, int]:
    entry = fields.record(value, "a shift", ("direction", "quantity"))
    vector = fields.vector(entry["direction"], 0, system.variable_count, "a variable", system.meter)
    system.meter.reserve((3 + len(vector)) * footprint(0))
    return non_zero(vector), system.quantity(entry["quantity"])


def _columns(system: System, moved: set[int]) -> dict[int, Form]:
    """The coefficients of each moved variable in all quantities, itself included."""
    system.meter.spend(len(system.forms))
    entries = sum(map(len, system.forms))
    system.meter.spend(2 * entries)
    system.meter.reserve(entries * footprint(0))
    columns: dict[int, Form] = {j: {j: 1} for j in moved}
    for quantity in range(system.variable_count, len(system.forms)):
        form = system.forms[quantity]
        if not moved.isdisjoint(form):
            for j in moved.intersection(form):
                columns[j][quantity] = form[j]
    return columns


def _clauses_by_place(system: System) -> dict[int, list[tuple[int, Clause]]]:
    """A set counts as the clauses `[x ≤ 0]` and `[x ≥ 0]` for each member: none may leave zero."""
    entries = sum(
        6 * len(c.members) if isinstance(c, OrderedSet) else len(c) for c in system.clauses
    )
    system.meter.spend(len(system.clauses) + 3 * entries)
    system.meter.reserve(entries * footprint(0))
    found: dict[int, list[tuple[int, Clause]]] = defaultdict(list)
    for number, clause in enumerate(system.clauses):
        if isinstance(clause, OrderedSet):
            for place in (2 * j + side for j in clause.members for side in (LOWER, UPPER)):
                found[place].append((number, ((place ^ 1, 0, False),)))
            continue
        entry = number, clause
        for opposite, _, _ in clause:
            found[opposite ^ 1].append(entry)
    return found


def _changes(system: System, direction: Form, columns: dict[int, Form]) -> Form:
    """The quantities that the direction moves, and by how much."""
    changes: Form = {}
    entry_bytes = footprint(largest(direction.values()))
    for j, d in direction.items():
        column = columns[j]
        system.meter.spend(20 + 5 * total_words(column.values()) * words(d))
        system.meter.fit((len(changes) + len(column)) * entry_bytes)
        for quantity, a in column.items():
            changes[quantity] = changes.get(quantity, 0) + a * d
    return non_zero(changes)


def _stop(system: System, quantity: int, changes: Form) -> Constraint:
    """The opposite side, which holds where the quantity has stopped."""
    if quantity not in changes:
        raise Rejected(f"a direction that moves {system.name(quantity)}", "one that does not")
    side = UPPER if changes[quantity] > 0 else LOWER
    value = system.sides[side][quantity]
    if value is None or (quantity, side) in system.strict:
        raise Rejected(
            f"a stop at the {_SIDE_NAMES[side]} side of {system.name(quantity)}",
            "no such side" if value is None else "a strict side",
        )
    return Constraint(quantity, 1 - side, value)


def _require_whole(system: System, direction: Form, quantity: int, change: int) -> None:
    """The stop is a whole number of units away, and each unit moves `j` by `d / change`."""
    if system.integral[quantity] and change in (1, -1):
        return
    system.meter.spend(total_words(direction.values()) * words(change))
    for j, d in direction.items():
        if system.integral[j] and (not system.integral[quantity] or d % change):
            raise Rejected(
                f"a direction that keeps {system.name(j)} whole where "
                f"{system.name(quantity)} stops",
                "one that need not",
            )


def _require_a_side_to_hold(system: System, number: int, clause: Clause) -> None:
    system.meter.spend(20 * len(clause) * system.side_size**2)
    if all(system.tightened(as_constraint(side)) is not None for side in clause):
        raise Rejected("a direction that works against no clause", f"clause {number}")
