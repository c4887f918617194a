"""Linear constraints, and what VIPR does with them: combine, round and compare."""

from collections.abc import Sequence
from math import ceil, floor, lcm
from typing import NamedTuple

from certify.checker.arithmetic import Rational, largest, ratio, size, total_words
from certify.checker.errors import Rejected
from certify.checker.fields import show
from certify.checker.limits import WORD_BITS, Meter, footprint, words

AT_MOST, EQUAL, AT_LEAST = -1, 0, 1
SYMBOLS = {AT_MOST: "<=", EQUAL: "=", AT_LEAST: ">="}


class Vector(NamedTuple):
    """Fractions by index, not necessarily in lowest terms. Denominators are positive."""

    indices: Sequence[int]
    numerators: Sequence[int]
    denominators: Sequence[int]


class Form:
    """`Σ terms[j]·x[j] / scale`, with non-zero integer terms and a positive scale."""

    __slots__ = ("scale", "size", "terms")

    def __init__(self, terms: dict[int, int], scale: int) -> None:
        self.terms = {j: a for j, a in terms.items() if a}
        self.scale = scale
        self.size = words(max(largest(terms.values()), scale))

    def coefficient(self, variable: int) -> Rational:
        return ratio(self.terms.get(variable, 0), self.scale)

    def footprint(self) -> int:
        return 300 + (len(self.terms) + 1) * (60 + 40 * self.size)


class Constraint(NamedTuple):
    form: Form
    sense: int
    side: Rational

    def is_absurd(self) -> bool:
        return not self.form.terms and not respects(0, self.sense, self.side)


def respects(value: Rational, sense: int, side: Rational) -> bool:
    """Whether `value` stands to `side` as `sense` says."""
    return value == side or (sense == AT_LEAST if value > side else sense == AT_MOST)


def common_multiple(denominators: Sequence[int], meter: Meter) -> int:
    length = total_words(denominators)
    common, paid = 1, 0
    for denominator in denominators:
        if common % denominator:
            common = lcm(common, denominator)
            # Each word that the multiple gains is paid for once, for all of the divisions.
            meter.spend((words(common) - paid) * length)
            paid = words(common)
    return common


def form_of(vector: Vector, meter: Meter) -> Form:
    indices, numerators, denominators = vector
    scale = common_multiple(denominators, meter)
    if scale > 1:
        meter.fit(len(indices) * footprint(scale))
        meter.spend(total_words(numerators) * words(scale))
        numerators = [a * (scale // b) for a, b in zip(numerators, denominators, strict=True)]
    return Form(dict(zip(indices, numerators, strict=True)), scale)


def combine(premises: list[Constraint], multipliers: Vector, meter: Meter) -> Constraint:
    """The suitable linear combination. The multipliers are not zero."""
    indices, numerators, denominators = multipliers
    senses = [c.sense if p > 0 else -c.sense for c, p in zip(premises, numerators, strict=True)]
    if AT_MOST in senses and AT_LEAST in senses:
        one, other = (indices[senses.index(sense)] for sense in (AT_MOST, AT_LEAST))
        raise Rejected(
            "multipliers that turn all inequalities the same way",
            f"'<=' from constraint {one} and '>=' from constraint {other}",
        )

    sides = [premise.side.as_integer_ratio() for premise in premises]
    lengths = [
        premise.form.size + sum(map(int.bit_length, (p, q, *side))) // WORD_BITS
        for premise, p, q, side in zip(premises, numerators, denominators, sides, strict=True)
    ]
    meter.spend(sum(length * length for length in lengths))
    meter.fit(40 * sum(lengths))
    divisors = [
        q * premise.form.scale * low
        for q, premise, (_, low) in zip(denominators, premises, sides, strict=True)
    ]
    scale = common_multiple(divisors, meter)
    width = words(scale) + words(largest(numerators))
    entries = sum(len(premise.form.terms) * premise.form.size for premise in premises)
    meter.spend((entries + sum(lengths) + width) * width)
    meter.fit(entries * 40 * width)

    terms: dict[int, int] = {}
    so_far, side = terms.get, 0
    for (form, _, _), p, divisor, (top, low) in zip(
        premises, numerators, divisors, sides, strict=True
    ):
        share = p * (scale // divisor)
        side += share * top * form.scale
        weight = share * low
        for j, a in form.terms.items():
            terms[j] = so_far(j, 0) + weight * a
    return Constraint(Form(terms, scale), next(filter(None, senses), EQUAL), ratio(side, scale))


def rounded(constraint: Constraint) -> Constraint:
    """What follows if the form takes whole values only. An equation stays as it is."""
    form, sense, side = constraint
    if sense == EQUAL:
        return constraint
    return Constraint(form, sense, floor(side) if sense == AT_MOST else ceil(side))


def fractional_term(form: Form, integers: set[int], meter: Meter) -> int | None:
    """A variable that is continuous or has a fractional coefficient, if the form has one."""
    meter.spend(len(form.terms) * form.size**2)
    return next((j for j, a in form.terms.items() if j not in integers or a % form.scale), None)


def differing_term(one: Form, other: Form, meter: Meter) -> int | None:
    """A variable whose coefficients differ, if there is one."""
    if one is other:
        return None
    meter.spend((len(one.terms) + len(other.terms)) * one.size * other.size)
    for j, a in one.terms.items():
        if a * other.scale != other.terms.get(j, 0) * one.scale:
            return j
    return next((j for j in other.terms if j not in one.terms), None)


def dominates(found: Constraint, wanted: Constraint, meter: Meter) -> bool:
    if found.is_absurd():
        return True
    meter.spend(size(found.side) * size(wanted.side))
    return (
        found.sense in (EQUAL, wanted.sense)
        and respects(found.side, wanted.sense, wanted.side)
        and differing_term(found.form, wanted.form, meter) is None
    )


def mismatch(found: Constraint, wanted: Constraint, names: list[str], meter: Meter) -> Rejected:
    """Why `found` does not dominate `wanted`."""
    j = differing_term(wanted.form, found.form, meter)
    if j is None:
        return Rejected(f"a constraint that implies '{relation(wanted)}'", f"'{relation(found)}'")
    return Rejected(
        f"{show(wanted.form.coefficient(j))} as the coefficient of {show(names[j])}",
        show(found.form.coefficient(j)),
    )


def relation(constraint: Constraint) -> str:
    return f"{SYMBOLS[constraint.sense]} {show(constraint.side)}"


def evaluate(form: Form, point: Form, meter: Meter) -> Rational:
    """The form's value at the point whose coordinates are the coefficients of `point`."""
    meter.spend(len(form.terms) * form.size * point.size + (form.size + point.size) ** 2)
    coordinate = point.terms.get
    total = sum(a * coordinate(j, 0) for j, a in form.terms.items())
    return ratio(total, form.scale * point.scale)
