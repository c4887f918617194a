"""Models that need a tree, settings that divide it at once, and a pool without processes."""

from fractions import Fraction
from itertools import product
from random import Random

import numpy as np

from certify.api.sharing import solve_shared
from certify.engine.search import Controls
from certify.engine.settings import Settings
from certify.model import Model, Row, Variable
from certify.parts import handover
from certify.parts.options import Sharing
from certify.supervision.link import Link
from certify.supervision.pools.base import Pool

EAGER = Settings(
    seconds_between_polls=0,
    most_rounds_of_cuts=4,
    with_heuristics=False,
    work_before_parts=0,
    work_to_forecast=0,
    work_of_a_part=3000,
    work_of_a_cube=1000,
    nodes_to_forecast=6,
    step_of_learning=100,
)


def deviations(seed, count=12, rows=3):
    """Meet equations as nearly as one can. Returns the model and its optimum by enumeration."""
    random = Random(seed)
    ranges = [range(-1, 2) if random.random() < 0.15 else range(2) for _ in range(count)]
    matrix = [[random.randrange(40) for _ in ranges] for _ in range(rows)]
    sides = [sum(row) // 2 for row in matrix]
    costs = [random.choice([0, 0, 0, 2, -2]) for _ in ranges]
    weights = [random.randint(1, 3) for _ in matrix]
    unit, constant = random.choice([1, -1, Fraction(2, 3), Fraction(-5, 7)]), random.randint(-9, 9)
    is_pure = random.random() < 0.3
    variables = [Variable(f"x{j}", r[0], r[-1], True) for j, r in enumerate(ranges)]
    variables += [Variable(f"s{k}", 0, 2000, is_pure) for k in range(2 * rows)]
    equations = tuple(
        Row(f"r{i}", (*_terms(row), (count + 2 * i, 1), (count + 2 * i + 1, -1)), side, side)
        for i, (row, side) in enumerate(zip(matrix, sides, strict=True))
    )
    objective = _terms([unit * c for c in costs + [w for w in weights for _ in "+-"]])
    points = np.array(list(product(*ranges)))
    least = int((abs(points @ np.array(matrix).T - sides) @ weights + points @ costs).min())
    return Model(
        tuple(variables), equations, objective, unit < 0, constant
    ), unit * least + constant


def formula(seed, count=16):
    """Random clauses, some with an objective. Returns the model and its optimum, or `None`."""
    random = Random(seed)
    points = np.array(list(product(range(2), repeat=count)), np.int8)
    rows = []
    for i in range(random.randint(17 * count, 23 * count)):
        terms = [(j, random.choice([1, -1])) for j in sorted(random.sample(range(count), 5))]
        rows.append(Row(f"c{i}", tuple(terms), 1 - sum(a < 0 for _, a in terms), None))
        points = points[sum(a * points[:, j] for j, a in terms) >= rows[-1].lower]
    costs = [random.randint(0, 3) * (seed % 2) for _ in range(count)]
    variables = tuple(Variable(f"x{j}", 0, 1, True) for j in range(count))
    best = int((points @ costs).min()) if len(points) else None
    return Model(variables, tuple(rows), _terms(costs)), best


def _terms(values):
    return tuple((j, a) for j, a in enumerate(values) if a)


class Crash(BaseException):
    """It stands for a kill."""


class Shuffler(Pool):
    """Runs its errands in this process and in a random order. `fate` may replace a result."""

    def __init__(self, seed=0, workers=2, fate=lambda label, result: result):
        super().__init__()
        self.random, self.workers, self.fate = Random(seed), workers, fate
        self.notice, self.history = None, []

    def capacity(self):
        return self.workers

    def announce(self, notice):
        self.notice = notice

    def submit(self, label, errand):
        self._labels[errand] = label

    def collect(self):
        errand = self.random.choice(list(self._labels))
        (name, job), label = errand.args, self._labels.pop(errand)

        def hear(_subject, point):
            if point is not None:
                self._reports.put((name, point))
            return self.notice

        result = self.fate(label, job(Link(lambda: 0, hear)))
        self.history.append((name, label[1]))
        return label, result

    def close(self):
        self._labels.clear()

    _start = _result = None


def solve(monkeypatch, model, pool=None, folder=None, method="cut", settings=EAGER, **controls):
    monkeypatch.setattr(handover, "open_pool", lambda *_: pool or Shuffler())
    sharing = Sharing(2, folder and str(folder))
    return solve_shared(
        model, method, Controls(settings=settings, **controls), None, None, sharing, print
    )
