"""What plainly follows from a problem's constraints: multiples, roundings and bounds."""

from collections.abc import Iterator
from math import floor, gcd

from certify.checker.arithmetic import Rational, dot, ratio, size
from certify.checker.limits import Meter
from certify.checker.vipr.constraints import AT_LEAST, AT_MOST, Constraint

Terms = tuple[tuple[int, int], ...]

_ROUNDS = 20
_LONGEST = 8  # in words; on continuous variables, propagation can lengthen bounds without end


class Consequences:
    """Inequalities `terms·x ≤ side` that hold at every point, with coprime terms in order."""

    def __init__(self, constraints: list[Constraint], integers: set[int], meter: Meter) -> None:
        self._integers = integers
        self._meter = meter
        self._sides: dict[Terms, Rational] = {}
        self._fixed: dict[int, Rational] = {}
        self._propagated = False
        for constraint in constraints:
            self.add(constraint)

    def add(self, constraint: Constraint) -> None:
        for terms, side in self._inequalities(constraint):
            self._meter.reserve(constraint.form.footprint())
            self._learn(*self._reduced(terms, side))

    def implies(self, constraint: Constraint) -> bool:
        """Whether the constraint follows. False means only that no proof was found."""
        return all(
            self._follows(terms, side) or (self.propagate() and self._follows(terms, side))
            for terms, side in self._inequalities(constraint)
        )

    def value(self, variable: int) -> Rational | None:
        """The variable's value at every point, if its bounds as known so far leave just one."""
        lower, upper = self._extreme(variable, -1), self._extreme(variable, 1)
        return lower if lower == upper else None

    def propagate(self) -> bool:
        """Tighten the bounds and take fixed variables out of the rows. False if done before."""
        if self._propagated:
            return False
        self._propagated = True
        rows = [(terms, side) for terms, side in self._sides.items() if len(terms) > 1]
        for _ in range(_ROUNDS):
            if not sum(self._tighten(terms, side) for terms, side in rows):
                break
        bounded = [terms[0][0] for terms in self._sides if len(terms) == 1]
        self._fixed = {j: x for j in bounded if (x := self.value(j)) is not None}
        for terms, side in rows:
            self._learn(*self._reduced(terms, side))
        return True

    def _inequalities(self, constraint: Constraint) -> Iterator[tuple[Terms, Rational]]:
        form = constraint.form
        self._meter.spend((len(form.terms) + size(constraint.side)) * 10 * form.size**2)
        terms, side = tuple(sorted(form.terms.items())), constraint.side * form.scale
        if constraint.sense != AT_LEAST:
            yield terms, side
        if constraint.sense != AT_MOST:
            yield tuple((j, -a) for j, a in terms), -side

    def _reduced(self, terms: Terms, side: Rational) -> tuple[Terms, Rational]:
        """The same inequality without fixed variables, coprime, and rounded if it is integral."""
        if fixed := self._fixed:
            side -= dot(((a, fixed[j]) for j, a in terms if j in fixed), self._meter)
            terms = tuple(term for term in terms if term[0] not in fixed)
        self._meter.spend(len(terms) + 10 * size(side) ** 2)
        if (divisor := gcd(*(a for _, a in terms))) > 1:
            terms, side = tuple((j, a // divisor) for j, a in terms), ratio(side, divisor)
        return terms, floor(side) if all(j in self._integers for j, _ in terms) else side

    def _learn(self, terms: Terms, side: Rational) -> bool:
        news = terms not in self._sides or side < self._sides[terms]
        if news:
            self._meter.reserve(80 * size(side))
            self._sides[terms] = side
        return news

    def _follows(self, terms: Terms, side: Rational) -> bool:
        terms, side = self._reduced(terms, side)
        if terms in self._sides and self._sides[terms] <= side:
            return True
        known = [(a, x) for j, a in terms if (x := self._extreme(j, a)) is not None]
        return len(known) == len(terms) and dot(known, self._meter) <= side

    def _extreme(self, variable: int, direction: int) -> Rational | None:
        """The upper bound for a positive direction, and the lower for a negative one."""
        sign = 1 if direction > 0 else -1
        side = self._sides.get(((variable, sign),))
        return None if side is None else sign * side

    def _tighten(self, terms: Terms, side: Rational) -> bool:
        """Bound each variable by what the others leave of the side."""
        self._meter.spend(20 * len(terms))
        least = {j: x for j, a in terms if (x := self._extreme(j, -a)) is not None}
        unbounded = [(j, a) for j, a in terms if j not in least]
        if len(unbounded) > 1:
            return False
        room = side - dot(((a, least[j]) for j, a in terms if j in least), self._meter)
        if size(room) > _LONGEST:
            return False
        news = False
        for j, a in unbounded or terms:
            if self.value(j) is None:
                start = least.get(j, 0)
                self._meter.spend(10 * (size(room) + size(a) + size(start)) ** 2)
                news |= self._learn(*self._reduced(((j, a),), room + a * start))
        return news
