"""Each reduction keeps the optimum that brute force finds, and the checker accepts its proof."""

from itertools import count, islice
from random import Random

import pytest

from certify.checker import check
from certify.engine import kernels
from certify.engine.kernels.reductions import workspace
from certify.engine.presolve.rounds import REDUCTIONS
from certify.engine.run import run
from certify.engine.search import Controls
from certify.engine.settings import Settings
from certify.model import Model, Row, Variable
from tests.engine.presolve.reducible_models import REACH, control_flow, reducible_model
from tests.small_models import brute_force, is_feasible

ALWAYS = Settings(rows_to_presolve=-100, short_rows_to_presolve=100, least_gain_of_presolve=0)


def presolved(model, only=None, start=None):
    left_out = tuple(name for name in REDUCTIONS if only not in (None, name))
    controls = Controls(stats=True, settings=ALWAYS._replace(reductions_left_out=left_out))
    answer = run(model, controls=controls, start=start)
    assert not answer.faults
    check(answer.certificate)
    return answer


def is_reduced(answer):
    return '"rule":"reduce"' in answer.certificate


def assert_right(model, answer, reach=REACH):
    assert answer.objective == brute_force(model, reach)
    assert answer.status == "infeasible" or is_feasible(model, answer.solution)


def with_a_tally(seed):
    """A continuous variable that an equation makes whole, and only it has a profit of its kind."""
    model = reducible_model(seed, most_variables=4)
    variables = [v._replace(lower=0, upper=1, integer=True) for v in model.variables]
    tally = len(variables)
    row = Row("tally", ((0, 1), (1, 2), (tally, -1)), 1, 1)
    # Beside another continuous variable it stays in its rows, and leaves only the objective.
    shared = Row("shared", ((2, 1), (tally, 2), (tally + 1, 3)), None, 2)
    return model._replace(
        variables=(*variables, Variable("tally", -1, 1), Variable("rest", 0, 1, seed % 2 == 0)),
        rows=(*model.rows, row, shared),
        objective=(*model.objective, (tally, 3)),
    )


def with_a_spare(seed):
    """A variable without a profit or an upper bound, which eases every row that it is in."""
    model = reducible_model(seed, most_variables=4)
    spare = len(model.variables)
    rows = Row("a", ((0, 2), (spare, -2)), None, 1), Row("b", ((1, -1), (spare, 3)), 2, None)
    variable = Variable("spare", 0, None, True)
    return model._replace(variables=(*model.variables, variable), rows=model.rows + rows)


def with_twins(seed):
    """One or two more bounded variables, whose columns and profits are multiples of another's."""
    model, random = reducible_model(seed, most_variables=3), Random(seed)
    j = random.randrange(3)
    variables = [v._replace(upper=v.upper or REACH) for v in model.variables]
    variables = [
        v if k == j or v.integer else Variable(v.name, 0, 2, True) for k, v in enumerate(variables)
    ]
    model = model._replace(variables=tuple(variables))
    for name in "ab"[: 1 + variables[j].integer]:
        twin, factor = len(model.variables), random.choice([1, 1, -1, 2, -2, 3])

        def copied(terms, twin=twin, factor=factor):
            return (*terms, *((twin, factor * a) for k, a in terms if k == j))

        bounds = random.choice([(0, 1), (-1, 1), (0, 2)])
        model = model._replace(
            variables=(*model.variables, Variable(name, *bounds, variables[j].integer)),
            rows=tuple(row._replace(terms=copied(row.terms)) for row in model.rows),
            objective=copied(model.objective),
        )
    return model


def with_a_junction(seed):
    """Four flows, of which one is the sum of two others, under rows that have all four."""
    random = Random(seed)
    variables = tuple(Variable(f"e{j}", 0, None, True) for j in range(4))
    rows = [
        Row("junction", ((0, 1), (1, -1), (2, -1)), 0, 0),
        Row("reach", ((0, 1), (3, 1)), None, REACH),
    ]
    for i in range(3):
        terms = tuple((j, random.choice([-2, -1, 1, 3])) for j in range(4))
        rows.append(Row(f"r{i}", terms, None, random.randint(-1, 6)))
    return Model(variables, tuple(rows), tuple((j, random.randint(-2, 5)) for j in range(4)), True)


MODELS = {
    "flows": with_a_junction,
    "implied integers": with_a_tally,
    "parallel columns": with_twins,
    "unhindered columns": with_a_spare,
}


@pytest.mark.parametrize("name", REDUCTIONS)
def test_a_reduction_alone(name):
    models = map(MODELS.get(name, lambda seed: reducible_model(seed, 5)), range(600))
    answers = ((model, presolved(model, name)) for model in models)
    reduced = list(islice((pair for pair in answers if is_reduced(pair[1])), 20))
    assert len(reduced) == 20
    for model, answer in reduced:
        assert_right(model, answer)


def test_all_reductions_together():
    for seed in range(80):
        model = reducible_model(seed, 5)
        assert_right(model, presolved(model))


def test_larger_and_unbounded_models_agree_with_no_presolve(monkeypatch):
    monkeypatch.setattr(kernels, "_is_current", lambda unit: False)
    monkeypatch.setattr(workspace, "_LONGEST_SHARED_ORIGIN", 1)
    statuses = set()
    for seed in range(150):
        model = reducible_model(seed, 12, loose=True)
        answer, plain = presolved(model), run(model, controls=Controls(elementary=True))
        assert answer[:2] == plain[:2]
        statuses.add(answer.status)
    assert statuses == {"optimal", "infeasible", "unbounded"}


def test_the_source_and_the_compiled_kernel_write_the_same_proof(monkeypatch):
    models = [reducible_model(seed, 12, loose=True) for seed in range(40)]
    models += [*map(with_twins, range(20)), control_flow(3, 5)[0]]
    huge = Row("huge", ((0, 10**30 + 1), (1, -(10**40)), (2, 7)), None, 10**45)
    models += [model._replace(rows=(*model.rows, huge)) for model in models[:20]]
    compiled = [presolved(model).certificate for model in models]
    monkeypatch.setattr(kernels, "_is_current", lambda unit: False)
    assert [presolved(model).certificate for model in models] == compiled


@pytest.mark.parametrize(("turns", "is_dropped"), [(9, True), (8, False)])
def test_a_row_that_follows_from_an_inequality_and_an_equation_is_dropped(turns, is_dropped):
    variables = tuple(Variable(name, 0, None, True) for name in ("in", "loop", "skip", "back"))
    rows = (
        Row("branch", ((0, 1), (1, -1), (2, -1)), 0, 0),
        Row("each time", ((1, -8), (3, 1)), None, 0),
        Row("in all", ((0, -turns), (1, 1), (3, 1)), None, 0),
        Row("calls", ((0, 1),), None, 5),
    )
    answer = presolved(Model(variables, rows, ((3, 1),), True), "dominated rows")
    assert answer.objective == (40 if is_dropped else 35)
    assert is_reduced(answer) == is_dropped


def test_lifted_duals_close_the_users_model_in_one_step():
    controls = Controls(stats=True, settings=ALWAYS._replace(rows_to_lift_duals=0))
    lifted = 0
    for seed in range(120):
        model = reducible_model(seed, 5)
        answer = run(model, controls=controls)
        check(answer.certificate)
        assert not answer.faults
        if any(entry.name == "duals" for entry in answer.stats.entries) and not is_reduced(answer):
            assert_right(model, answer)
            lifted += 1
    assert lifted > 30
    model, longest = control_flow(5, 5)
    answer = run(model, controls=controls)
    check(answer.certificate)
    assert (answer.objective, answer.certificate.count('"rule"')) == (longest, 1)


def test_a_start_is_carried_into_the_reduced_model():
    models = (reducible_model(seed, 8) for seed in count())
    points = ((model, run(model._replace(maximize=not model.maximize))) for model in models)
    for model, worst in islice((pair for pair in points if pair[1].solution), 40):
        assert presolved(model, start=worst.solution).objective == presolved(model).objective


def test_a_bound_that_a_row_implies_does_not_keep_a_dominated_column():
    variables = tuple(Variable(name, 0, 1, True) for name in "xyz")
    rows = Row("one", ((0, 1), (1, 1), (2, 1)), None, 1), Row("room", ((0, 2), (1, 3)), None, 4)
    answer = presolved(Model(variables, rows, ((0, 5), (1, 4), (2, 1)), True), "dominated columns")
    assert answer.solution == [1, 0, 0]
    assert '"direction":[[0,1],[1,-1]],"quantity":1' in answer.certificate
