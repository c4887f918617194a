"""The rule `learn`: a clause is true if its hints refute the negation of its sides.

proofs/clauses.md proves it, and `clauses.py` explains places and ceilings. A proof has millions of
hints, so the two commonest kinds are applied in one loop, without a call.
"""

from operator import itemgetter
from typing import Any

from certify.checker import fields
from certify.checker.arithmetic import Rational, dot, largest, size
from certify.checker.clauses import as_constraint, forced_to_zero, read_clauses
from certify.checker.errors import Rejected
from certify.checker.forms import Form
from certify.checker.limits import WORD_BYTES, footprint, words
from certify.checker.system import ABSENT, Clause, OrderedSet, System

# A place, its weight, and the most that its slack can cost. A greater total cannot tighten it.
_Term = tuple[int, int, Any]
# The part of the total that is the same for all hints; the other terms, by falling reach; whether
# these are all integral with short weights; and the work of applying it.
_Budget = tuple[int, list[_Term], bool, int]

_SHORT = 2**60
_WORK_PER_HINT = 5
_WORK_BETWEEN_CHARGES = 20_000  # about a millisecond


def learn(system: System, step: fields.Record) -> tuple[tuple[()]]:
    entries = fields.sequence(step["clauses"], "the clauses")
    pairs = [fields.sequence(e, "a clause and its hints", 2) for e in entries if type(e) is not int]
    clauses = iter(read_clauses(system, [clause for clause, _ in pairs]))
    hint_lists = [hints for _, hints in pairs]
    fields.require_type([hint_lists], list, "the hints as a list")
    fields.require_type(hint_lists, int, "a hint as a JSON integer")
    before = system.meter.reserved
    budgets = fields.sequence(step["budgets"], "the budgets")
    bare = {entry for entry in entries if type(entry) is int and -len(budgets) <= entry < 0}
    tester = _Tester(system, _read_budgets(system, budgets, bare))
    held_by_budgets = system.meter.reserved - before
    for entry in entries:
        if type(entry) is not int:
            clause = next(clauses)
            if not system.is_void:
                tester.confirm(clause, entry[1])
            system.clauses.append(clause)
            if len(clause) <= 1 and not system.is_void:
                tester.apply_to_node(len(system.clauses) - 1)
        elif not system.is_void:
            tester.apply_to_node(entry)
    tester.charge()
    system.meter.reserved -= held_by_budgets
    system.set_fixed_aside()
    return ((),)


def _read_budgets(system: System, budgets: list[object], bare: set[int]) -> list[_Budget]:
    weights = [
        {2 * q + (k > 0): abs(k) for q, k in system.identity(multipliers)[0].items()}
        for multipliers in budgets
    ]
    weighed: set[int] = set().union(*weights)
    return [_budget(system, w, weighed, -1 - i in bare) for i, w in enumerate(weights)]


def _budget(system: System, weights: Form, weighed: set[int], is_bare: bool) -> _Budget:
    """Fixed quantities go into the constant, and so do idle ones, such as most rows.

    No hint changes the weighed side of an idle quantity, or reads the opposite one. But what a bare
    hint gives outlasts the step.
    """
    length = words(longest := largest(weights.values()))
    system.meter.spend(20 + 10 * len(weights) * length * system.side_size)
    system.meter.reserve(2 * len(weights) * (footprint(longest) + WORD_BYTES * system.side_size))
    ceilings, strict, _ = system.ceilings()
    constant, is_plain = 0, longest < _SHORT
    terms: list[_Term] = []
    for place, k in weights.items():
        ceiling, opposite = ceilings[place], ceilings[place ^ 1]
        is_whole = type(ceiling) is int
        reach = k * (ceiling + opposite) if is_whole and type(opposite) is int else ABSENT
        is_idle = not (is_bare or place ^ 1 in weighed or place >> 1 in system.in_clauses)
        if is_whole and not strict[place] and (is_idle or (reach == 0 and not strict[place ^ 1])):
            constant += k * ceiling
        else:
            terms.append((place, k, reach))
            is_plain = is_plain and system.integral[place >> 1]
    terms.sort(key=itemgetter(2), reverse=True)
    work = (_WORK_PER_HINT + len(terms)) * length * (2 if is_plain else 5)
    return constant, terms, is_plain, work


class _Tester:
    """Tightens a copy of the node's ceilings while it tests a clause, and then puts them back."""

    def __init__(self, system: System, budgets: list[_Budget]) -> None:
        self._system, self._budgets = system, budgets
        self._at_node, self._strict, self._ceilings = system.ceilings()
        self._trail: list[int] = []  # the places that have changed
        self._flipped: list[int] = []  # once for each change of strictness
        self._credit = 0  # the work that may still be done before the meter is charged
        self._granted = 0

    def confirm(self, clause: Clause, hints: list[int]) -> None:
        self._credit -= 20 + 4 * len(clause)
        if self._credit < 0:
            self.charge()
        if not self._negation_crosses(clause) and not self._is_refuted(hints):
            number = len(self._system.clauses)
            raise Rejected(f"a contradiction from the hints of clause {number}", "none")
        ceilings, at_node = self._ceilings, self._at_node
        for place in self._trail:
            ceilings[place] = at_node[place]
        self._trail.clear()
        while self._flipped:
            self._strict[self._flipped.pop()] ^= True

    def apply_to_node(self, hint: int) -> None:
        system = self._system
        system.is_void = self._is_refuted([hint])
        system.meter.spend(30 * len(self._trail))
        system.meter.reserve(len(self._trail) * (footprint(0) + WORD_BYTES * system.side_size))
        for place in self._trail:
            system.assume(as_constraint((place ^ 1, -self._ceilings[place], self._strict[place])))
        self._trail.clear()
        self._flipped.clear()
        system.ceilings()  # brings all three lists up to date

    def charge(self) -> None:
        """Comparing two sides costs up to the product of their sizes."""
        meter, length = self._system.meter, self._system.side_size
        meter.spend((self._granted - self._credit) * length**2)
        meter.fit(len(self._trail) * WORD_BYTES * length)
        self._credit = self._granted = _WORK_BETWEEN_CHARGES // length**2

    def _negation_crosses(self, clause: Clause) -> bool:
        ceilings, strict, integral = self._ceilings, self._strict, self._system.integral
        remember = self._trail.append
        for place, limit, is_strict in clause:
            if integral[place >> 1]:
                if ceilings[place ^ 1] <= -limit:
                    return True
                if limit <= ceilings[place]:
                    remember(place)
                    ceilings[place] = limit - 1
            else:
                own = ceilings[place ^ 1]
                if own < -limit or (own == -limit and (strict[place ^ 1] or not is_strict)):
                    return True
                self._give(place, limit, not is_strict)
        return False

    def _is_refuted(self, hints: list[int]) -> bool:
        ceilings, strict, remember = self._ceilings, self._strict, self._trail.append
        clauses, budgets = self._system.clauses, self._budgets
        for hint in hints:
            try:
                found: Any = clauses[hint] if hint >= 0 else budgets[-1 - hint]
            except IndexError:
                wanted = f"a hint from {-len(budgets)} to {len(clauses) - 1}"
                raise Rejected(wanted, fields.show(hint)) from None
            self._credit -= _WORK_PER_HINT + len(found) if hint >= 0 else found[3]
            if self._credit < 0:
                self.charge()

            if hint >= 0:
                if type(found) is OrderedSet:
                    if self._breaks(found):
                        return True
                    continue
                left = -1
                for opposite, limit, is_strict in found:
                    if ceilings[opposite] < limit:
                        continue
                    if (is_strict or strict[opposite]) and ceilings[opposite] == limit:
                        continue
                    if left >= 0:
                        break
                    left, value, left_is_strict = opposite ^ 1, -limit, is_strict
                else:
                    if left < 0:
                        return True
                    if left_is_strict or strict[left]:
                        self._give(left, value, left_is_strict)
                    elif value < ceilings[left]:
                        remember(left)
                        ceilings[left] = value
                continue

            total, terms, is_plain, _ = found
            if is_plain:
                try:
                    for place, k, _ in terms:
                        total += k * ceilings[place]
                except OverflowError:  # a very long integer has met ABSENT
                    total = ABSENT
                if total < 0:
                    return True
                if total < _SHORT:
                    for place, k, reach in terms:
                        if reach <= total:
                            break
                        value = total // k - ceilings[place]
                        place ^= 1
                        if value < ceilings[place]:
                            remember(place)
                            ceilings[place] = value
                    continue
            if self._closes(found[0], terms):
                return True
        return False

    def _breaks(self, group: OrderedSet) -> bool:
        """Apply a set."""
        self._credit -= 10 * len(group.members)
        if self._credit < 0:
            self.charge()
        places = forced_to_zero(group, self._ceilings, self._strict)
        for place in places or ():
            self._give(place, 0, False)
        return places is None

    def _closes(self, total: Rational, terms: list[_Term]) -> bool:
        """Apply any budget, with sides that may be strict, fractional, long or absent."""
        ceilings, strict = self._ceilings, self._strict
        strict_sides = 0
        odd = []
        for place, k, _ in terms:
            strict_sides += strict[place]
            if type(ceiling := ceilings[place]) is int:
                total += k * ceiling
            else:
                odd.append((place, k, ceiling))
        absent = [(place, k) for place, k, ceiling in odd if ceiling is ABSENT] if odd else ()
        if len(absent) > 1:
            return False
        if len(odd) > len(absent):
            total += dot([(k, c) for _, k, c in odd if c is not ABSENT], self._system.meter)
        if type(total) is not int or not -_SHORT < total < _SHORT:
            self._pay_for(total, terms)
        if absent:
            ((place, k),) = absent
            self._derive(place, k, total, strict_sides > 0)
            return False
        if total < 0 or (total == 0 and strict_sides):
            return True
        for place, k, reach in terms:
            if reach < total:
                break
            self._derive(place, k, total - k * ceilings[place], strict_sides > strict[place])
        return False

    def _pay_for(self, total: Rational, terms: list[_Term]) -> None:
        """The sides that a total gives can be as long as it is."""
        system, length = self._system, size(total)
        system.meter.spend(10 * len(terms) * length * (length + system.side_size))
        system.meter.fit((len(self._trail) + len(terms)) * WORD_BYTES * length)
        if (whole := words(total // 1)) > system.side_size:
            system.side_size = whole
            self.charge()

    def _derive(self, place: int, k: int, rest: Rational, is_strict: bool) -> None:
        """The side opposite to `place`, where the other weighed sides add up to `rest`."""
        value, remainder = divmod(rest, k)
        if self._system.integral[place >> 1]:
            self._give(place ^ 1, value - (is_strict and not remainder), False)
        elif remainder:
            self._give(place ^ 1, value + 1, True)
        else:
            self._give(place ^ 1, value, is_strict)

    def _give(self, place: int, value: Rational, is_strict: bool) -> None:
        old = self._ceilings[place]
        if value < old or (is_strict and value == old):
            self._trail.append(place)
            self._ceilings[place] = value
            if is_strict != self._strict[place]:
                self._flipped.append(place)
                self._strict[place] = is_strict
