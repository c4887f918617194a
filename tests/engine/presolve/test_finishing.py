"""The small tree proves what brute force finds, or nothing, whatever its doubles say."""

from fractions import Fraction
from random import Random

import pytest

from certify.checker import check
from certify.engine import kernels
from certify.engine.kernels.simplex.solver import Simplex
from certify.engine.lp.elimination import eliminate
from certify.engine.run import run
from certify.engine.search import Controls
from certify.engine.settings import Settings
from certify.model import Model, Row, Variable
from tests.small_models import brute_force

REACH = 4
UNTOUCHED = Settings(
    rows_to_presolve=0,
    least_gain_of_presolve=0,
    reductions_left_out=("substitution", "dual fixing", "dominated columns", "components"),
)


def unboxed_model(seed):
    """Presolve takes out the variable `one`, and so hands over a model."""
    random = Random(seed)
    variables = [Variable(f"x{j}", 0, None, True) for j in range(3)]
    rows = [Row("reach", ((0, 1), (1, 1), (2, 1)), None, REACH)]
    for i in range(2):
        terms = tuple((j, random.choice([-3, -2, 1, 2, 5])) for j in range(4))
        sides = random.choice([(None, random.randint(3, 9)), (random.randint(-4, 4), None)])
        rows.append(Row(f"r{i}", terms, *sides))
    profits = tuple((j, random.randint(-3, 9)) for j in range(3))
    return Model((*variables, Variable("one", 1, 1, True)), tuple(rows), profits, True)


def solved(model):
    answer = run(model, controls=Controls(stats=True, settings=UNTOUCHED))
    check(answer.certificate)
    assert answer.objective == brute_force(model, REACH) and not answer.faults
    return answer


def is_finished(answer):
    entries = answer.stats.entries
    return any(entry.name == "small tree" and "bounds" in entry.gains for entry in entries)


def test_small_trees_agree_with_brute_force():
    finished = [
        answer for answer in map(solved, map(unboxed_model, range(60))) if is_finished(answer)
    ]
    assert len(finished) > 30
    assert sum(answer.nodes > 0 for answer in finished) > 10


@pytest.mark.parametrize("lie", ["basis", "point", "value"])
def test_lying_doubles_change_no_answer(monkeypatch, lie):
    honest, random = Simplex.solve, Random(0)

    def lying(self, *arguments):
        status = honest(self, *arguments)
        if lie == "basis":
            random.shuffle(self.statuses)
        elif lie == "point":
            self.point[:] = [random.choice([0.0, 0.5, 7.5, float("nan")]) for _ in self.point]
        else:
            self.value = -1e9
        return status

    monkeypatch.setattr(kernels, "_is_current", lambda unit: False)
    monkeypatch.setattr(Simplex, "solve", lying)
    for seed in range(20):
        solved(unboxed_model(seed))


def test_elimination_solves_sparse_systems_exactly():
    solved_systems = 0
    for seed in range(100):
        random = Random(seed)
        size = random.randint(3, 12)
        rows = [
            {j: random.choice([-255, -1, 1, 2, 3]) for j in (i, *random.sample(range(size), 2))}
            for i in range(size)
        ]
        sides = [random.randint(-5, 5) for _ in rows]
        if (found := eliminate(rows, sides)) is not None:
            point = [Fraction(x, found.denominator) for x in found.numerators]
            assert [sum(a * point[j] for j, a in row.items()) for row in rows] == sides
            solved_systems += 1
    assert solved_systems > 90
    assert eliminate([{0: 1, 1: 2}, {0: 2, 1: 4}], [1, 2]) is None
