"""The default method: no method holds the turn, and none takes the answer with it."""

from itertools import product, repeat
from random import Random

import pytest

from benchmarks.generators import few_rows
from certify import Model, Row, Variable
from certify.api.solving import solve_checked
from certify.checker import Limits, check
from certify.engine import methods
from certify.engine.portfolio import plan
from certify.engine.problem import Problem
from certify.engine.run import run
from certify.engine.search import Controls
from certify.engine.settings import Settings
from certify.engine.tree import driver

COINS = few_rows.frobenius(Random(1), 5, True, False)  # infeasible, and it gives many a turn
OTHERS = ["sweep", "split", "lattice", "lenstra"]


def solve(model, method="auto", **controls):
    return solve_checked(model, method, Controls(**controls))


@pytest.fixture
def replace(monkeypatch):
    def patch(name, method):
        monkeypatch.setitem(methods.METHODS, name, method)
        monkeypatch.setitem(methods.WITHOUT_PROXIMITY, name, method)

    return patch


def failing(error, turns=0):
    def method(*_):
        yield from repeat(10, turns)
        raise error

    return method


@pytest.mark.parametrize("turns", [0, 3])
@pytest.mark.parametrize("name", OTHERS)
def test_the_others_go_on_when_a_method_fails(replace, name, turns):
    replace(name, failing(KeyError(1), turns))
    answer = solve(COINS)
    assert answer.status == "infeasible" and answer.method != name
    (fault,) = answer.faults
    assert repr(name) in fault and "KeyError at engine/test_portfolio.py" in fault


def test_a_method_may_run_out_of_memory_or_fail_as_it_is_closed(replace):
    def failing_at_the_end(*_):
        try:
            yield from repeat(1000)
        finally:
            raise ValueError

    replace("lenstra", failing(MemoryError()))
    replace("split", failing_at_the_end)
    answer = solve(COINS)
    assert answer.status == "infeasible"
    assert "out of memory" in answer.faults[0] and "ValueError" in answer.faults[1]


def test_the_others_go_on_when_branch_and_cut_fails_in_its_head_start(monkeypatch):
    """An odd cycle of `n` nodes is covered by no fewer than `(n + 1) / 2`."""
    n = 47
    rows = tuple(Row(f"r{j}", ((j, 1), ((j + 1) % n, 1)), 1, None) for j in range(n))
    variables = tuple(Variable(f"x{j}", 0, 1, True) for j in range(n))
    monkeypatch.setattr(driver, "branch_and_cut", failing(IndexError(), 2))
    model = Model(variables, rows, tuple((j, 1) for j in range(n)))
    answer = solve(model, settings=Settings(rows_to_presolve=10**9))
    assert answer.objective == 24 and len(answer.faults) == 1


def test_the_error_is_raised_if_no_other_method_can_help(replace):
    replace("lattice", failing(KeyError(1)))
    with pytest.raises(KeyError):
        run(COINS, "lattice")
    for name in OTHERS:
        replace(name, failing(KeyError(1)))
    with pytest.raises(KeyError):
        run(COINS)


@pytest.mark.parametrize("name", OTHERS)
def test_a_method_that_counts_no_work_cannot_hold_the_turn(replace, name):
    def idle(*_):
        yield from repeat(0, 10**6)
        raise AssertionError("it has had a million turns")

    replace(name, idle)
    answer = solve(COINS)
    assert answer.status == "infeasible" and not answer.faults


@pytest.mark.parametrize(("size", "sense"), [*product([10**3, 10**6, 10**12], [-1, 1])])
def test_a_slack_at_a_far_upper_bound_leaves_the_checker_no_long_sweep(size, sense):
    """The equation needs `x ≡ 1 (mod 3)`. The inequality leaves only the bound, which is not."""
    x, y = Variable("x", 0, 3 * size, True), Variable("y", 0, None, True)
    rows = (
        Row("thirds", ((0, 4), (1, -3)), 1, 1),
        Row("near", ((0, -6), (1, 5)), 2 * size - 2, None),
    )
    answer = run(Model((x, y), rows, ((0, sense), (1, sense))))
    assert answer.status == "infeasible" and answer.method != "lp"
    assert check(answer.certificate, limits=Limits(max_work=200_000)).verified


def test_elimination_stops_once_its_residues_refute_the_model():
    """The equations give `z = (x − 1) / 2` and `2y = 4x + 2z − x`, so `2y = 4x − 1`."""
    x, y = (Variable(name, None, 10**12, True) for name in "xy")
    rows = (
        Row("a", ((0, 1), (2, -2)), 1, 1),
        Row("b", ((0, 3), (1, -2), (2, 2)), 0, 0),
    )
    model = Model((x, y, Variable("z", None, 10**9)), rows, ((0, 1), (1, 1)), True)
    assert solve(model, "eliminate").status == "infeasible"


def periodic(random, variables, rows, period, terms):
    """Sums of bounded integers, each with a free multiple of the period."""
    point = [random.randrange(period) for _ in range(variables)]
    bounded = [Variable(f"x{j}", 0, period - 1, True) for j in range(variables)]
    free = [Variable(f"k{i}", None, None, True) for i in range(rows)]
    congruences = []
    for i in range(rows):
        sums = [(j, random.choice((-1, 1))) for j in sorted(random.sample(range(variables), terms))]
        side = sum(a * point[j] for j, a in sums) % period
        congruences.append(Row(f"r{i}", (*sums, (variables + i, period)), side, side + period // 4))
    costs = tuple((j, random.randint(1, 9)) for j in range(variables))
    return Model((*bounded, *free), tuple(congruences), costs)


@pytest.mark.parametrize("shape", [(24, 12, 2, 5), (20, 20, 2, 4), (12, 14, 60, 2)])
def test_parities_and_timetables_take_little_more_work_than_by_branch_and_cut(shape):
    model = periodic(Random(1), *shape)
    alone, default = (solve(model, method, stats=True) for method in ("cut", "auto"))
    assert default.objective == alone.objective

    def work(answer):
        return sum(entry.work for entry in answer.stats.entries if entry.kind == "method")

    assert work(default) < 2 * work(alone) + 400_000  # others go first while libraries would load


def test_scrambled_free_variables_still_go_to_the_graphs():
    first = plan(Problem(few_rows.modular(Random(1), 30, 1, 7, 10**6)))[0]
    assert first.methods == ("residues", "sweep")


def test_a_short_subset_sum_with_huge_weights_is_met_in_the_middle():
    """No state of the frontier dominates another, so it would hold 2²⁶ of them."""
    random = Random(1)
    weights = [random.randrange(10**11, 10**12) for _ in range(26)]
    planted = sum(random.sample(weights, 13))
    answer = solve(few_rows.program([weights], [planted], weights, equal=False, upper=1))
    assert answer.objective == planted and answer.states < 10**6
