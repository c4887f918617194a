"""The rule `reduce`: a smaller model that has a point if the node has one.

proofs/presolve.md proves it.
"""

from math import gcd

from certify.checker import fields
from certify.checker.arithmetic import Rational, dot, largest, ratio, size
from certify.checker.clauses import as_constraint, fails, flattened, numbered, ordered_set
from certify.checker.errors import Rejected
from certify.checker.forms import Form, non_zero
from certify.checker.limits import WORD_BITS, WORD_BYTES, footprint, words
from certify.checker.system import LOWER, UPPER, Clause, Constraint, OrderedSet, System

# A new quantity `q′`, with the `g` and `c` for which what it was made from is `g·q′ + c`.
_Image = tuple[int, int, Rational]

_BYTES_PER_QUANTITY = 400
_BYTES_PER_TERM = footprint(0)
_WORK_PER_QUANTITY = 30
_SHORT = WORD_BITS - 1  # bits, so that a difference still fits a word


def reduce(system: System, step: fields.Record) -> System:
    variables = [
        fields.index(entry, 0, system.variable_count, "a variable")
        for entry in fields.sequence(step["variables"], "the variables")
    ]
    rows = fields.sequence(step["rows"], "the rows")
    system.meter.spend(_WORK_PER_QUANTITY * (10 + len(variables) + len(rows)))
    system.meter.reserve(_BYTES_PER_QUANTITY * (10 + len(variables) + len(rows)))
    reduction = _Reduction(system, variables)
    images: dict[int, _Image] = {j: (place, 1, 0) for place, j in enumerate(variables)}
    for row in rows:
        image = reduction.add(row)
        if type(row) is int:
            images.setdefault(row, image)
    reduction.add(step["objective"])

    smaller = reduction.smaller
    if reduction.unfixed is not None and not smaller.is_void:
        raise Rejected(f"{system.name(reduction.unfixed)} to be listed or fixed", "neither")
    if "lower" in step or "upper" in step:
        _restate(smaller, LOWER, step.get("lower"), "the lower sides")
        _restate(smaller, UPPER, step.get("upper"), "the upper sides")
    for number in fields.sequence(step.get("clauses", []), "the clauses"):
        smaller.meter.reserve(footprint(0))
        smaller.clauses.append(_carried(system, smaller, numbered(system, number), images))
    if "cut_off" in step:
        _restate_cut_off(smaller, step["cut_off"])
    smaller.start()
    return smaller


class _Reduction:
    def __init__(self, system: System, variables: list[int]) -> None:
        self._system = system
        self.unfixed: int | None = None  # a fault, unless a later row shows that the node is void
        self._places = {j: place for place, j in enumerate(variables)}
        if len(self._places) < len(variables):
            twice = next(j for place, j in enumerate(variables) if self._places[j] != place)
            raise Rejected("each variable once", f"{system.name(twice)} twice")
        names = [system.names[j] for j in variables]
        self.smaller = smaller = System(names, len(variables), system.meter)
        smaller.side_size, smaller.is_void = system.side_size, system.is_void
        smaller.append_variables([system.integral[j] for j in variables])
        for place, j in enumerate(variables):
            self._copy_sides(j, place)

    def add(self, entry: object) -> _Image:
        """Make the next quantity from a combination."""
        system, places = self._system, self._places
        if type(entry) is list:
            vector = fields.vector(entry, 0, len(system.forms), "a quantity", system.meter)
            return self._combine(non_zero(vector))
        quantity = system.quantity(entry)
        old = system.forms[quantity]
        length = system.form_sizes[quantity]
        system.meter.spend(3 * len(old) * length * length)
        system.meter.reserve(len(old) * (_BYTES_PER_TERM + WORD_BYTES * (length - 1)))
        form = {places[j]: a for j, a in old.items() if j in places}
        if len(form) < len(old) or gcd(*form.values()) > 1:
            return self._combine({quantity: 1})
        # Most rows stay as they are, but for the numbers of their variables.
        new = self.smaller.append(form, system.integral[quantity], length)
        self._copy_sides(quantity, new)
        return new, 1, 0

    def _copy_sides(self, quantity: int, new: int) -> None:
        (lower, upper), strict = self._system.sides, self._system.strict
        new_lower, new_upper = self.smaller.sides
        new_lower[new], new_upper[new] = lower[quantity], upper[quantity]
        if self._system.side_size > 1:  # they are shared here, but later steps copy them
            length = size(lower[quantity] or 0) + size(upper[quantity] or 0)
            self._system.meter.reserve(2 * WORD_BYTES * length)
        if strict:
            self.smaller.strict.update((new, s) for s in (LOWER, UPPER) if (quantity, s) in strict)

    def _combine(self, weights: Form) -> _Image:
        system, smaller, places = self._system, self.smaller, self._places
        whole = system.expand(weights)
        lower, upper = system.sides
        form, fixed = {}, []
        for j, a in whole.items():
            if j in places:
                form[places[j]] = a
            elif lower[j] != 0 or upper[j] != 0:
                fixed.append((a, self._value(j)))
        constant = dot(fixed, system.meter) if fixed else 0
        length = words(largest(form.values()))
        system.meter.spend(50 + 5 * len(whole) * length**2)
        if (divisor := gcd(*form.values()) or 1) > 1:
            form = {j: a // divisor for j, a in form.items()}
        new = smaller.append(form, all(map(smaller.integral.__getitem__, form)), length)
        image = new, divisor, constant
        is_plain = divisor == 1 and type(constant) is int and constant.bit_length() < _SHORT
        for side in (LOWER, UPPER):
            if (value := system.combined_side(weights, side)) is None:
                continue
            is_strict = bool(system.strict) and _is_strict(system, weights, side)
            if is_plain and not is_strict and type(value) is int and value.bit_length() < _SHORT:
                smaller.sides[side][new] = value - constant  # nothing to divide or to round
                continue
            converted = _converted(system, image, side, value, is_strict)
            smaller.sides[side][new], is_strict = smaller.rounded(converted)
            if is_strict:
                smaller.strict.add((new, side))
        return image

    def _value(self, variable: int) -> Rational:
        system = self._system
        lower, upper = system.sides[LOWER][variable], system.sides[UPPER][variable]
        system.meter.spend(system.side_size**2)
        if lower is None or upper is None or lower < upper:
            if self.unfixed is None:
                self.unfixed = variable
            return 0
        if lower != upper:
            self.smaller.is_void = True
        return lower


def _is_strict(system: System, weights: Form, side: int) -> bool:
    """Whether that side of `Σ weights[q]·q` is."""
    return any((q, side if y > 0 else 1 - side) in system.strict for q, y in weights.items())


def _converted(
    system: System, image: _Image, side: int, value: Rational, is_strict: bool
) -> Constraint:
    new, divisor, constant = image
    length = size(value) + size(constant) + words(divisor)
    system.meter.spend(5 * length**2)
    system.meter.reserve(WORD_BYTES * length)
    return Constraint(new, side, ratio(value - constant, divisor), is_strict)


def _carried(
    system: System, smaller: System, clause: Clause | OrderedSet, images: dict[int, _Image]
) -> Clause | OrderedSet:
    if isinstance(clause, OrderedSet):
        for j in clause.members:
            if j not in images or images[j][0] >= smaller.variable_count:
                raise Rejected("a set of listed variables", f"one with {system.name(j)}")
        return ordered_set(smaller, clause.width, [images[j][0] for j in clause.members])
    system.meter.spend(10 * len(clause) * system.side_size**2)
    sides = []
    for side in clause:
        quantity, which, value, is_strict = as_constraint(side)
        if quantity in images:
            converted = _converted(system, images[quantity], which, value, is_strict)
            sides.append(flattened(smaller, converted))
        elif not smaller.is_void and not fails(system, side):
            raise Rejected("a clause on listed quantities", f"a side of {system.name(quantity)}")
    return tuple(sides)


def _restate(smaller: System, side: int, value: object, what: str) -> None:
    """Put the listed sides, which must be no tighter, in the place of those that were derived."""
    sides = smaller.sides[side]
    for quantity, entry in enumerate(fields.sequence(value, what, len(sides) - 1)):
        if entry is None:
            sides[quantity] = None
        elif type(entry) is not int or entry != sides[quantity]:
            stated = Constraint(quantity, side, fields.rational(entry, smaller.meter))
            smaller.meter.spend(20 * smaller.side_size)
            if smaller.tightened(stated) is not None and not smaller.is_void:
                raise Rejected(
                    f"{what} to hold",
                    f"{fields.show(entry)} for {smaller.name(quantity)}, "
                    f"which has {fields.show(sides[quantity])}",
                )
            sides[quantity] = smaller.rounded(stated)[0]
        if smaller.strict:
            smaller.strict.discard((quantity, side))


def _restate_cut_off(smaller: System, value: object) -> None:
    """Leave the objective no side but the cut-off at `value`, which must be no tighter."""
    objective = len(smaller.forms) - 1
    stated = None
    if value is not None:
        stated = Constraint(objective, LOWER, fields.rational(value, smaller.meter), strict=True)
        smaller.meter.spend(20 * smaller.side_size)
        if smaller.tightened(stated) is not None and not smaller.is_void:
            found = fields.show(smaller.sides[LOWER][objective])
            raise Rejected(f"the cut-off at {fields.show(value)} to hold", f"the side {found}")
    for side in (LOWER, UPPER):
        smaller.sides[side][objective] = None
        smaller.strict.discard((objective, side))
    # As in a certificate of its own, the steps do not pay for long numbers that were left behind.
    kept = [v for sides in smaller.sides for v in sides if v is not None]
    kept += [v for c in smaller.clauses if not isinstance(c, OrderedSet) for _, v, _ in c]
    smaller.side_size = max(map(size, kept), default=1)
    if stated is not None:
        smaller.assume(stated)
