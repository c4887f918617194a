"""The rules `symmetry` and `image`: what is refuted for some decisions is so for their image.

proofs/symmetry.md proves both. A permutation is held as the variables that it moves.
"""

from collections.abc import Hashable
from functools import cache
from itertools import groupby

from certify.checker import fields
from certify.checker.errors import Rejected
from certify.checker.forms import Form
from certify.checker.limits import footprint
from certify.checker.system import LOWER, UPPER, Clause, Constraint, OrderedSet, System

Permutation = dict[int, int]


def symmetry(system: System, step: fields.Record) -> tuple[tuple[()]]:
    moves = _permutation(system, step["cycles"])
    _require_like_variables(system, moves)
    _require_rows(system, moves)
    _require_clauses(system, moves)
    system.symmetries.append(moves)
    return ((),)


def image(system: System, step: fields.Record) -> tuple[()]:
    decisions = _decisions(system, step["of"])
    word = fields.sequence(step["word"], "the word")
    system.meter.spend(len(word) * (5 + len(decisions)))
    variables = [decision.quantity for decision in decisions]
    for letter in word:
        moves = system.symmetries[fields.index(letter, 0, len(system.symmetries), "a symmetry")]
        variables = list(map(moves.get, variables, variables))
    for (source, side, value, strict), variable in zip(decisions, variables, strict=True):
        if system.tightened(Constraint(variable, side, value, strict)) is not None:
            raise Rejected(
                f"the decision on {system.name(source)} to hold for {system.name(variable)}",
                "a weaker side",
            )
    return ()


def _decisions(system: System, number: object) -> list[Constraint]:
    if type(number) is not int or number not in system.refuted:
        raise Rejected("the number of a step whose cases are all closed", fields.show(number))
    decisions = []
    earlier = system.refuted[number]
    while earlier is not None:
        decision, earlier = earlier
        if decision is None:
            raise Rejected(
                "decisions by split or lemma only", "a case of sweep, shift or proximity"
            )
        if decision.quantity >= system.variable_count:
            raise Rejected("decisions on variables only", f"one on quantity {decision.quantity}")
        decisions.append(decision)
    system.meter.spend(len(decisions) * (10 + system.side_size))
    return decisions


def _permutation(system: System, value: object) -> Permutation:
    moves: Permutation = {}
    for entry in fields.sequence(value, "the cycles"):
        cycle = [
            fields.index(place, 0, system.variable_count, "a variable")
            for place in fields.sequence(entry, "a cycle")
        ]
        system.meter.spend(5 * len(cycle))
        system.meter.fit((len(moves) + len(cycle)) * footprint(0))
        for j, k in zip(cycle, cycle[1:] + cycle[:1], strict=True):
            if j in moves:
                raise Rejected("each variable once in the cycles", f"{system.name(j)} twice")
            moves[j] = k
    return moves


def _require_like_variables(system: System, moves: Permutation) -> None:
    lower, upper = system.model_sides
    objective = system.forms[system.objective]
    system.meter.spend(len(moves) * (4 * system.side_size + system.form_sizes[system.objective]))
    for j, k in moves.items():
        for what, same in (
            ("integrality", system.integral[j] == system.integral[k]),
            ("bounds", lower[j] == lower[k] and upper[j] == upper[k]),
            ("strictness", _strictness(system, j) == _strictness(system, k)),
            ("objective coefficient", objective.get(j) == objective.get(k)),
        ):
            if not same:
                raise Rejected(
                    f"the {what} of {system.name(j)} at {system.name(k)}", "a difference"
                )


def _require_rows(system: System, moves: Permutation) -> None:
    """A row without a moved variable is its own image, and the image of no other row."""
    meter, forms = system.meter, system.forms
    rows = range(system.variable_count, system.objective)
    meter.spend(sum(2 + min(len(forms[row]), len(moves)) // 2 for row in rows))
    moved = moves.keys()
    touched = [row for row in rows if not moved.isdisjoint(forms[row].keys())]
    sizes = [
        len(forms[row]) * (2 + system.form_sizes[row]) + 10 * system.side_size for row in touched
    ]
    meter.fit(2 * footprint(0) * sum(sizes) // 3)
    known = set()
    for row, size in zip(touched, sizes, strict=True):
        meter.spend(size)
        known.add(_normal(system, forms[row], row))
    for row, size in zip(touched, sizes, strict=True):
        meter.spend(size)
        form = forms[row]
        permuted = dict(zip(map(moves.get, form, form), form.values(), strict=True))
        if _normal(system, permuted, row) not in known:
            raise Rejected(f"a row that is the image of {system.name(row)}", "none")


def _require_clauses(system: System, moves: Permutation) -> None:
    meter, reserved = system.meter, system.meter.reserved
    numbers: dict[Hashable, int] = {}

    @cache
    def form_number(opposite: int, is_moved: bool) -> int:
        """The same for any two places that bound the same form from above."""
        quantity, sign = opposite >> 1, 1 if opposite & 1 == LOWER else -1
        form = system.forms[quantity]
        meter.spend(10 + len(form) * (5 + system.form_sizes[quantity]))
        meter.reserve((3 + 2 * len(form) * system.form_sizes[quantity]) * footprint(0))
        terms = sorted((moves.get(j, j) if is_moved else j, sign * a) for j, a in form.items())
        return numbers.setdefault(tuple(terms), len(numbers))

    def normal(clause: Clause | OrderedSet, is_moved: bool) -> Hashable:
        length = len(clause.members if isinstance(clause, OrderedSet) else clause)
        meter.spend(10 + (8 + length.bit_length()) * length * system.side_size**2)
        if not is_moved:
            meter.reserve((3 + 2 * length) * footprint(0))
        if not isinstance(clause, OrderedSet):
            # Sorted, since crafted values would collide in a set.
            sides = sorted((form_number(at, is_moved), v, strict) for at, v, strict in clause)
            return tuple(side for side, _ in groupby(sides))
        members = [moves.get(j, j) if is_moved else j for j in clause.members]
        return clause.width, *(
            sorted(members) if clause.width == 1 else min(members, members[::-1])
        )

    clauses = system.clauses[: system.symmetric_clauses]
    known = {normal(clause, False) for clause in clauses}
    for number, clause in enumerate(clauses):
        if normal(clause, True) not in known:
            kind = "set" if isinstance(clause, OrderedSet) else "clause"
            raise Rejected(f"a {kind} that is the image of clause {number}", "none")
    meter.reserved = reserved


def _normal(system: System, form: Form, row: int) -> Hashable:
    """A form with a row's sides. Two are the same exactly if equal, or one is the other negated."""
    lower, upper = system.model_sides[LOWER][row], system.model_sides[UPPER][row]
    variables, strict = tuple(sorted(form)), _strictness(system, row)
    if form[variables[0]] > 0:
        return variables, tuple(map(form.get, variables)), lower, upper, strict
    negated = tuple([-form[j] for j in variables])
    return variables, negated, upper and -upper, lower and -lower, strict[::-1]


def _strictness(system: System, quantity: int) -> tuple[bool, bool]:
    return (quantity, LOWER) in system.model_strict, (quantity, UPPER) in system.model_strict
