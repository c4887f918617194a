"""`learn`, `shift` and `reduce` as docs/certificate.md words them, with no regard for speed.

A side is `(q, d, v, is_weak)` for `d·q ≤ v`, so that of two sides the tighter is the lesser.
"""

import re
from fractions import Fraction
from math import ceil, floor, gcd, inf
from typing import NamedTuple

from tests.checker.specification import Invalid, quantities, require

LOWER, UPPER = -1, 1
NO_SIDE = inf, True


class Node(NamedTuple):
    forms: list
    whole: list  # for each variable, whether it is an integer variable
    sides: dict
    clauses: tuple = ()
    is_void: bool = False

    def is_integral(self, q):
        return all(whole for whole, a in zip(self.whole, self.forms[q], strict=True) if a)

    def side(self, q, d):
        return self.sides.get((q, d), NO_SIDE)

    def rounded(self, q, d, v, is_weak):
        if self.is_integral(q):
            return q, d, floor(v) if is_weak else ceil(v) - 1, True
        return q, d, v, is_weak

    def given(self, *side):
        q, d, *new = self.rounded(*side)
        return self._replace(sides=self.sides | {(q, d): min(tuple(new), self.side(q, d))})

    def fails(self, *side):
        q, d, v, is_weak = self.rounded(*side)
        other, other_is_weak = self.side(q, -d)
        return other < inf and (v + other, is_weak and other_is_weak) < (0, True)

    def holds(self, *side):
        return self.given(*side) == self

    def value(self, q, point):
        return sum(a * x for a, x in zip(self.forms[q], point, strict=True))

    def has(self, point):
        def respects(q, d, v, is_weak):
            return (d * self.value(q, point), False) < (v, is_weak)

        return (
            not self.is_void
            and all(x == int(x) for x, whole in zip(point, self.whole, strict=True) if whole)
            and all(respects(*key, *side) for key, side in self.sides.items())
            and all(any(respects(*side) for side in clause) for clause in self.clauses)
        )


def root(model, cut_off=None):
    found = quantities(model, cut_off)
    sides = {(i, UPPER): (q.upper, True) for i, q in enumerate(found) if q.upper < inf}
    sides |= {(i, LOWER): (-q.lower, not q.strict) for i, q in enumerate(found) if q.lower > -inf}
    return Node([q.form for q in found], [v["integer"] for v in model["variables"]], sides)


def read_side(node, text):
    q, sign, equal, number = re.fullmatch(r"(\d+)([<>])(=?)(.*)", text).groups()
    d = UPPER if sign == "<" else LOWER
    return node.rounded(int(q), d, d * Fraction(number), bool(equal))


def with_clause(node, clause):
    """The node with the clause applied, or `None` for a contradiction."""
    left = [side for side in clause if not node.fails(*side)]
    return None if not left else node.given(*left[0]) if len(left) == 1 else node


def with_budget(node, multipliers):
    k = dict(multipliers)
    for q, y in multipliers:
        for j, a in enumerate(node.forms[q]):
            k[j] = k.get(j, 0) - y * a
    weighed = {q: (abs(c), *node.side(q, UPPER if c > 0 else LOWER)) for q, c in k.items() if c}

    def total(sides):
        if any(v == inf for _, v, _ in sides):
            return NO_SIDE
        return sum(c * v for c, v, _ in sides), all(is_weak for *_, is_weak in sides)

    if total(weighed.values()) < (0, True):
        return None
    for q in weighed:
        rest, is_weak = total([side for p, side in weighed.items() if p != q])
        if rest < inf:
            v = Fraction(rest, abs(k[q]))
            if not node.is_integral(q) and v.denominator > 1:
                v, is_weak = ceil(v), False
            node = node.given(q, LOWER if k[q] > 0 else UPPER, v, is_weak)
    return node


def with_hint(node, hint, budgets):
    require(-len(budgets) <= hint < len(node.clauses))
    if hint >= 0:
        return with_clause(node, node.clauses[hint])
    return with_budget(node, budgets[-1 - hint])


def passes(node, clause, hints, budgets):
    for q, d, v, is_weak in clause:
        if node.fails(q, -d, -v, not is_weak):
            return True
        node = node.given(q, -d, -v, not is_weak)
    return any((node := with_hint(node, hint, budgets)) is None for hint in hints)


def learn(node, step):
    for entry in step["clauses"]:
        if isinstance(entry, int):
            after = node if node.is_void else with_hint(node, entry, step["budgets"])
        else:
            clause = tuple(read_side(node, text) for text in entry[0])
            require(node.is_void or passes(node, clause, entry[1], step["budgets"]))
            node = node._replace(clauses=(*node.clauses, clause))
            after = node if node.is_void or len(clause) > 1 else with_clause(node, clause)
        node = after or node._replace(is_void=True)
    return node


def shift(node, step):
    for entry in [] if node.is_void else step["shifts"]:
        q, moves = entry["quantity"], dict(entry["direction"])
        direction = [moves.get(j, 0) for j in range(len(node.whole))]
        changes = [node.value(p, direction) for p in range(len(node.forms))]
        against = {(p, UPPER if c > 0 else LOWER) for p, c in enumerate(changes) if c}
        d = UPPER if changes[q] > 0 else LOWER
        require(against & node.sides.keys() == {(q, d)} and node.side(q, d)[1])
        for clause in node.clauses:
            if any(side[:2] in against for side in clause):
                require(any(node.holds(*side) for side in clause))
        for move, whole in zip(direction, node.whole, strict=True):
            require(not (whole and move) or (node.is_integral(q) and move % changes[q] == 0))
        node = node.given(q, -d, -node.side(q, d)[0], True)
    return node


def reduce(node, step):
    listed = step["variables"]
    require(len(set(listed)) == len(listed))
    entries, images = [*listed, *step["rows"], step["objective"]], {}
    ys = [[[e, 1]] if isinstance(e, int) else [pair for pair in e if pair[1]] for e in entries]
    forms = [[sum(c * node.forms[q][j] for q, c in y) for j in range(len(node.whole))] for y in ys]
    put_in = {j for form in forms for j, a in enumerate(form) if a and j not in listed}
    if any(-node.side(j, LOWER)[0] > node.side(j, UPPER)[0] for j in put_in):
        node = node._replace(is_void=True)
    smaller = Node([], [node.whole[j] for j in listed], {}, (), node.is_void)
    for new, (entry, y, form) in enumerate(zip(entries, ys, forms, strict=True)):
        c = sum(a * fixed_value(node, j) for j, a in enumerate(form) if a and j not in listed)
        g = gcd(*(form[j] for j in listed)) or 1
        smaller.forms.append([form[j] // g for j in listed])
        if isinstance(entry, int) and new < len(entries) - 1:
            images.setdefault(entry, (new, g, c))
        for d in (LOWER, UPPER):
            sides = [(abs(c), *node.side(q, d if c > 0 else -d)) for q, c in y]
            if all(v < inf for _, v, _ in sides):
                v, is_weak = sum(c * v for c, v, _ in sides), all(weak for *_, weak in sides)
                smaller = smaller.given(new, d, Fraction(v - d * c, g), is_weak)
    if "lower" in step:
        smaller = restated(smaller, step)
    for number in step.get("clauses", []):
        require(number < len(node.clauses))
        clause = []
        for q, d, v, is_weak in node.clauses[number]:
            if q not in images:
                require(node.is_void or node.fails(q, d, v, is_weak))
                continue
            new, g, c = images[q]
            clause.append(smaller.rounded(new, d, Fraction(v - d * c, g), is_weak))
        smaller = smaller._replace(clauses=(*smaller.clauses, tuple(clause)))
    return cut_off_at(smaller, step["cut_off"]) if "cut_off" in step else smaller


def cut_off_at(node, value):
    objective = len(node.forms) - 1
    new = node._replace(sides={key: s for key, s in node.sides.items() if key[0] != objective})
    if value is None:
        return new
    side = objective, LOWER, LOWER * Fraction(value), False
    require(node.is_void or node.holds(*side))
    return new.given(*side)


def fixed_value(node, j):
    (low, _), (high, _) = node.side(j, LOWER), node.side(j, UPPER)
    if low < inf and high <= -low:
        return -low
    if node.is_void:
        return 0
    raise Invalid


def restated(node, step):
    objective = len(node.forms) - 1
    new = node._replace(sides={key: s for key, s in node.sides.items() if key[0] == objective})
    for key, d in (("lower", LOWER), ("upper", UPPER)):
        for q, entry in enumerate(step[key]):
            if entry is not None:
                require(node.is_void or node.holds(q, d, d * Fraction(entry), True))
                new = new.given(q, d, d * Fraction(entry), True)
    return new
