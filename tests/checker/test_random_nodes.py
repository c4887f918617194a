"""Random `learn`, `shift` and `reduce` steps, beside a plain reading and beside brute force.

The checker must accept the same steps as the reading, and reach the same node. And each point of
the old node, among those of a grid, must lead to a point of the new one.
"""

from collections import Counter
from copy import deepcopy
from fractions import Fraction
from itertools import product
from math import inf
from random import Random

import pytest

from certify.checker.clauses import as_constraint
from certify.checker.errors import Rejected
from certify.checker.limits import UNLIMITED, Meter
from certify.checker.model import read_model
from certify.checker.model_system import ModelSystem
from certify.checker.rules import RULES
from certify.checker.system import Constraint, System
from tests.checker import nodes
from tests.checker.building import model, row, step
from tests.checker.nodes import LOWER, UPPER
from tests.checker.specification import Invalid

READINGS = {"learn": nodes.learn, "shift": nodes.shift, "reduce": nodes.reduce}
HALF = Fraction(1, 2)


def as_node(system):
    def side(q, which, value, strict):
        d = (LOWER, UPPER)[which]
        return q, d, d * value, not strict

    variables = range(system.variable_count)
    sides = [
        side(q, which, value, (q, which) in system.strict)
        for which in (0, 1)
        for q, value in enumerate(system.sides[which])
        if value is not None
    ]
    node = nodes.Node(
        [[form.get(j, 0) for j in variables] for form in system.forms],
        system.integral[: system.variable_count],
        {entry[:2]: entry[2:] for entry in sides},
        tuple(tuple(side(*as_constraint(s)) for s in clause) for clause in system.clauses),
        system.is_void,
    )
    assert system.integral == [node.is_integral(q) for q in range(len(node.forms))]
    return node


class Walk:
    def __init__(self, random):
        self.random = random
        real_share = random.choice([0, 0, 0.4, 1])
        # Beyond the range of a double in some walks, and of the checker's short path in others.
        self.offset = random.choice([0] * 6 + [2**62, 10**400])
        names = "abcd"
        self.centre = [self.offset + random.randint(0, 2) for _ in names]
        parts = {}
        for name, x in zip(names, self.centre, strict=True):
            lower, upper = self.around(x, 0.75)
            parts[name] = {"lower": lower, "upper": upper, "integer": random.random() > real_share}
        for i in range(random.randint(1, 4)):
            terms = self.terms(names)
            value = sum(a * self.centre[names.index(name)] for name, a in terms.items())
            parts[f"r{i}"] = row(*self.around(value, 0.55), **terms)
        costs = self.terms(names)
        document = model(costs, **parts)
        meter = Meter(UNLIMITED, 0)
        self.system = ModelSystem(read_model(document, meter), meter)
        cut_off = None
        if random.random() < 0.6:
            cut_off = sum(a * self.centre[names.index(name)] for name, a in costs.items()) - 2
            value = self.system.to_quantity(cut_off)
            self.system.assume(Constraint(self.system.objective, 0, value, strict=True))
        self.document, self.cut_off = document, cut_off
        self.node = nodes.root(document, cut_off)
        moves = [-2, -1, -HALF, 0, 0, 0, HALF, 1, 2]
        grid = ([x + random.choice(moves) for x in self.centre] for _ in range(60))
        self.points = [point for point in grid if self.node.has(point)]
        self.above, self.counts = [], Counter()

    def around(self, value, chance):
        gaps = [0, 0, 1, 1, 2, 3, 3 * HALF]
        return [
            str(value + d * self.random.choice(gaps)) if self.random.random() < chance else None
            for d in (LOWER, UPPER)
        ]

    def terms(self, keys):
        chosen = self.random.sample(keys, min(len(keys), self.random.randint(1, 3)))
        return {key: self.random.choice([-2, -1, -1, 1, 1, 2, 3]) for key in chosen}

    def vector(self, indices):
        return [list(pair) for pair in self.terms(indices).items()]

    def near(self, q):
        return self.node.value(q, self.centre) + self.random.choice([-2, -1, -HALF, 0, 0, 1, 2])

    def side(self):
        q = self.random.randrange(len(self.node.forms))
        return f"{q}{self.random.choice(['<=', '>=', '<', '>'])}{self.near(q)}"

    def learning(self):
        """The entries that the reading accepts, and now and then one that it does not."""
        random, node = self.random, self.node
        rows = range(len(node.whole), len(node.forms))
        budgets = [[[q, d]] for q in rows for d in (LOWER, UPPER) if random.random() < 0.6]
        budgets.append(self.vector(rows))
        new = step("learn", budgets=budgets, clauses=[])
        for _ in range(8):
            hints = random.choices(range(-len(budgets), len(node.clauses)), k=random.randint(1, 8))
            entry = [[self.side() for _ in range(random.choice([0, 1, 2, 2, 2, 3]))], hints]
            entry = hints[0] if random.random() < 0.08 else entry
            try:
                node = nodes.learn(node, new | {"clauses": [entry]})
            except Invalid:
                if random.random() < 0.93:
                    continue
            new["clauses"].append(entry)
        return new

    def shifting(self):
        """Few directions work against one side only, so several are tried."""
        for _ in range(12):
            direction = self.vector(range(len(self.node.whole)))[: self.random.randint(1, 2)]
            moves = [dict(direction).get(j, 0) for j in range(len(self.node.whole))]
            against = [q for q, d in self.node.sides if d * self.node.value(q, moves) > 0]
            if len(against) == 1 or self.random.random() < 0.03:
                break
        quantity = self.random.choice(against or range(len(self.node.forms)))
        return step("shift", shifts=[{"direction": direction, "quantity": quantity}])

    def reducing(self):
        random, node = self.random, self.node
        everything, count = range(len(node.forms)), len(node.whole)
        is_fixed = [node.side(j, UPPER)[0] <= -node.side(j, LOWER)[0] for j in range(count)]
        listed = [j for j in range(count) if random.random() < (0.3 if is_fixed[j] else 0.97)]
        random.shuffle(listed)
        *rows, objective = (
            random.choice(everything) if random.random() < 0.6 else self.vector(everything)
            for _ in range(random.randint(1, 5))
        )
        new = step("reduce", variables=listed, rows=rows, objective=objective)
        if node.clauses and random.random() < 0.6:
            new["clauses"] = [number := random.randrange(len(node.clauses))]
            rows += [q for q, *_ in node.clauses[number] if random.random() < 0.9]
        try:
            smaller = nodes.reduce(node, new)
        except Invalid:
            return new
        for key, d in (("lower", LOWER), ("upper", UPPER)) * random.randint(0, 1):
            sides = [smaller.side(q, d)[0] for q in range(len(smaller.forms) - 1)]
            looser = [0] * 25 + [HALF] * 5 + [1] * 5 + [-HALF]
            new[key] = [
                None if v == inf or random.random() < 0.3 else str(d * (v + random.choice(looser)))
                for v in sides
            ]
        if random.random() < 0.3:
            v = smaller.side(len(smaller.forms) - 1, LOWER)[0]
            new["cut_off"] = None if v == inf else str(-v - random.choice([0, HALF, 1, 1]))
        return new

    def take(self, new):
        try:
            expected = READINGS[new["rule"]](self.node, new)
        except Invalid:
            with pytest.raises(Rejected):
                RULES[new["rule"]].cases(deepcopy(self.system), new)  # a rejection spoils it
            self.counts[new["rule"], "invalid"] += 1
            return
        found = RULES[new["rule"]].cases(self.system, new)
        if isinstance(found, System):
            self.system, self.above = found, []
            self.centre, *self.points = (
                [point[j] for j in new["variables"]] for point in (self.centre, *self.points)
            )
        elif new["rule"] == "shift":
            self.points = [self.slid(point, **new["shifts"][0]) for point in self.points]
        self.node = expected
        assert as_node(self.system) == expected
        assert all(map(expected.has, self.points))
        self.counts[new["rule"], "valid"] += bool(self.points)

    def slid(self, point, direction, quantity):
        moves = [dict(direction).get(j, 0) for j in range(len(point))]
        change = self.node.value(quantity, moves)
        d = UPPER if change > 0 else LOWER
        distance = d * self.node.side(quantity, d)[0] - self.node.value(quantity, point)
        assert distance * change >= 0
        return [x + Fraction(distance, change) * move for x, move in zip(point, moves, strict=True)]

    def descend(self):
        """Assume a side, often of a new quantity, as a case of a `lemma` would."""
        self.above.append((self.system.mark(), self.node, self.points))
        if self.random.random() < 0.5:
            form = dict(self.vector(range(len(self.node.whole))))
            self.system.define(form)
            dense = [form.get(j, 0) for j in range(len(self.node.whole))]
            self.node = self.node._replace(forms=[*self.node.forms, dense])
        q, d, v, is_weak = side = nodes.read_side(self.node, self.side())
        value = d * v if v.denominator > 1 else int(d * v)
        self.system.assume(Constraint(q, int(d == UPPER), value, not is_weak))
        self.node = self.node.given(*side)
        self.points = [point for point in self.points if self.node.has(point)]

    def run(self):
        for _ in range(10):
            move = self.random.choice([self.learning] * 2 + [self.shifting, self.reducing, None])
            if move is None:
                self.descend()
            else:
                self.take(move())
            if self.above and self.random.random() < 0.2:
                mark, self.node, self.points = self.above.pop()
                self.system.restore(mark)
        return self.counts


def test_the_checker_reaches_the_nodes_that_the_specification_does_and_loses_no_point():
    counts = sum((Walk(Random(seed)).run() for seed in range(150)), Counter())
    assert len(counts) == 2 * len(READINGS)
    assert min(counts.values()) > 30


def test_a_reduce_stays_valid_under_tighter_sides():
    voided = 0
    for seed in range(300):
        walk = Walk(Random(seed))
        new = walk.reducing()
        try:
            nodes.reduce(walk.node, new)
        except Invalid:
            continue
        for _ in range(4):
            walk.descend()
        smaller = RULES["reduce"].cases(walk.system, new)
        assert as_node(smaller) == nodes.reduce(walk.node, new)
        voided += smaller.is_void
    assert voided > 3


def test_one_row_narrows_as_its_budget_does():
    """A weight that is written as a string takes the general way."""
    outcomes = Counter()
    for seed in range(300):
        walk = Walk(Random(seed))
        system = walk.system
        for _ in range(seed % 3):
            walk.descend()
        start, mark = as_node(system), system.mark()
        for q, sign in product(range(system.variable_count, len(system.forms)), (1, -1)):
            reached = []
            for weight in (sign, str(sign)):
                try:
                    RULES["narrow"].cases(system, step("narrow", budgets=[[[q, weight]]]))
                    reached.append(as_node(system))
                except Rejected as rejection:
                    reached.append(str(rejection))
                is_void = system.is_void
                system.restore(mark)
            assert reached[0] == reached[1]
            is_rejected = isinstance(reached[0], str)
            outcomes[is_rejected, is_void, reached[0] == start] += 1
    assert len(outcomes) == 4 and min(outcomes.values()) > 10
