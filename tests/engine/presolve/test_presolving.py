"""What users see of presolve: their own terms, at a limit too, and no harm from it."""

import json
from itertools import combinations
from random import Random

import pytest

import certify
from certify.checker import check
from certify.engine import kernels
from certify.engine.checkpoints import Bound, Incumbent
from certify.engine.kernels.reductions import postsolve, workspace
from certify.engine.presolve import rounds
from certify.engine.run import Watch, answer_from, run
from certify.engine.search import Controls
from certify.engine.settings import Settings
from certify.formats.json_model import to_text
from certify.model import Model, Row, Variable
from tests.engine.presolve.reducible_models import control_flow
from tests.small_models import is_feasible, value
from tests.symmetric_models import cap_set

FORMULAS_TOO = Controls(settings=Settings(short_rows_to_presolve=100, lead_of_learning=-(10**12)))


def steps(answer):
    return json.loads(answer.certificate)["proof"]["steps"]


def rules(answer):
    return {step["rule"] for step in steps(answer)}


def with_copies(model, length=20):
    """The same model, with a chain of equations that copy its first variable."""
    n, first = len(model.variables), model.variables[0]
    chain = [0, *range(n, n + length)]
    copies = tuple(first._replace(name=f"copy{j}") for j in chain[1:])
    links = tuple(Row(f"link{k}", ((chain[k], 1), (n + k, -1)), 0, 0) for k in range(length))
    return model._replace(variables=model.variables + copies, rows=model.rows + links)


def knapsack(seed, count=14):
    """The model, and its optimum by the textbook's table."""
    random = Random(seed)
    weights = [random.randint(20, 60) for _ in range(count)]
    room = sum(weights) // 2
    best = [0] * (room + 1)
    for weight in weights:
        best = [
            max(b, best[r - weight] + weight + 7) if r >= weight else b for r, b in enumerate(best)
        ]
    variables = tuple(Variable(f"x{j}", 0, 1, True) for j in range(count))
    profits = tuple((j, weight + 7) for j, weight in enumerate(weights))
    row = Row("room", tuple(enumerate(weights)), None, room)
    return Model(variables, (row,), profits, True, 100), best[room] + 100


def test_a_program_shrinks_to_nothing_with_a_proof_of_linear_length():
    sizes = []
    for depth in (5, 8):
        model, longest = control_flow(1, depth)
        answer = run(model, controls=Controls(settings=Settings(rows_to_lift_duals=10**9)))
        check(answer.certificate)
        assert (answer.status, answer.objective) == ("optimal", longest)
        assert [step for step in steps(answer) if step["rule"] == "reduce"][-1]["variables"] == []
        sizes.append(len(json.dumps(steps(answer))) / len(model.rows))
    assert sizes[1] < 2 * sizes[0]


@pytest.mark.parametrize("method", ["auto", "frontier", "sweep", "split", "cut", "papadimitriou"])
def test_every_method_works_on_the_reduced_model(method):
    model, optimum = knapsack(1, 8)
    answer = run(with_copies(model), method)
    check(answer.certificate)
    assert answer.objective == optimum
    assert len(steps(answer)[0]["rows"]) == 1


def test_independent_parts_are_solved_one_by_one():
    parts = [knapsack(seed) for seed in range(20)]
    variables, rows, objective = [], [], []
    for number, (part, _) in enumerate(parts):
        first = len(variables)
        variables += [v._replace(name=f"{v.name}_{number}") for v in part.variables]
        terms = tuple((first + j, a) for j, a in part.rows[0].terms)
        rows.append(Row(f"room{number}", terms, None, part.rows[0].upper))
        objective += [(first + j, a) for j, a in part.objective]
    answer = run(Model(tuple(variables), tuple(rows), tuple(objective), True))
    check(answer.certificate)
    assert answer.objective == sum(optimum - 100 for _, optimum in parts)
    sizes = [len(step["rows"]) for step in steps(answer) if step["rule"] == "reduce"]
    assert sizes[-20:] == [1] * 20


def test_checkpoints_and_the_log_are_in_the_users_terms():
    model, optimum = knapsack(3)
    model, published, events = with_copies(model), [], []
    run(model, "split", Controls(log=events.append), watch=Watch(to_text(model), published.append))
    points = [piece for piece in published if isinstance(piece, Incumbent)]
    for objective, point, *_ in points:
        assert is_feasible(model, point)
        assert value(model.objective, point) + model.constant == objective
    bound = next(piece for piece in published if isinstance(piece, Bound))
    check(answer_from(model, to_text(model), points[0], bound, "it was killed").certificate)
    assert bound.value >= optimum == points[-1].objective
    told = [event.progress.objective for event in events if event.occasion == "solution"]
    assert told == [point.objective for point in points]


def test_a_gap_is_proved_about_the_users_model():
    model, optimum = knapsack(3)
    model = with_copies(model)
    answer = run(model, "split", Controls(gap=100), start=[0] * len(model.variables))
    check(answer.certificate)
    assert answer.status == "limit" and "reduce" in rules(answer)
    assert answer.objective <= optimum <= answer.bound


def test_a_limit_during_presolve_keeps_the_start():
    model = with_copies(knapsack(1)[0])
    answer = run(model, controls=Controls(time_limit=0), start=[0] * len(model.variables))
    check(answer.certificate)
    assert (answer.status, answer.objective) == ("limit", 100)


def test_presolve_that_runs_out_of_work_hands_over_what_it_has(monkeypatch):
    model, longest = control_flow(2, 4)
    monkeypatch.setattr(kernels, "_is_current", lambda unit: False)
    monkeypatch.setattr(workspace, "_WORK_BETWEEN_TICKS", 1)
    monkeypatch.setattr(workspace, "_WORK_PER_ENTRY", 0)
    sizes = set()
    for work in range(0, 2000, 100):
        monkeypatch.setattr(workspace, "_FREE_WORK", work)
        answer = run(model)
        check(answer.certificate)
        assert answer.objective == longest and not answer.faults
        sizes.add(len(answer.certificate))
    assert len(sizes) > 5


@pytest.mark.parametrize("broken", ["reduction", "postsolve"])
def test_a_failure_does_not_cost_the_answer(monkeypatch, broken):
    if broken == "reduction":
        monkeypatch.setitem(rounds._LAST, "components", lambda model: 1 // 0)
    else:
        monkeypatch.setattr(kernels, "_is_current", lambda unit: False)
        monkeypatch.setattr(postsolve.Solved, "undo", lambda self, point: None)
    model, longest = control_flow(1, 4)
    answer = run(model)
    check(answer.certificate)
    assert answer.objective == longest and "reduce" not in rules(answer)
    assert "presolve failed" in answer.faults[0]


def test_numbers_beyond_doubles_are_no_fault():
    model, longest = control_flow(1, 4)
    rows = (model.rows[0]._replace(lower=10**400, upper=10**400), *model.rows[1:])
    answer = run(model._replace(rows=rows))
    assert answer.objective == longest * 10**400 and not answer.faults


def test_what_presolve_leaves_alone():
    model, _ = control_flow(1, 4)
    linear = model._replace(variables=tuple(v._replace(integer=False) for v in model.variables))
    assert certify.solve(linear).duals is not None
    assert "reduce" not in rules(run(model, controls=Controls(elementary=True)))
    assert "reduce" not in rules(run(with_copies(cap_set(3))))
    assert "witness" in json.loads(run(with_copies(knapsack(1)[0], 10)).certificate)["proof"]


def test_an_empty_lp_still_gives_its_farkas_multipliers():
    model, longest = control_flow(1, 4)
    longer = Row("longer", model.objective, longest + 1, None)
    assert certify.solve(model._replace(rows=(*model.rows, longer))).farkas["longer"]


def test_the_reduced_model_keeps_the_symmetry():
    answer = run(with_copies(cap_set(3)), "cut", FORMULAS_TOO)
    check(answer.certificate)
    assert answer.objective == 9
    assert {"reduce", "image"} <= rules(answer)


def test_pairs_merge_into_their_clique():
    pigeons, holes = 7, 6
    variables = [Variable(f"x{p}_{h}", 0, 1, True) for p in range(pigeons) for h in range(holes)]
    rows = [
        Row(f"pigeon{p}", tuple((p * holes + h, 1) for h in range(holes)), 1, None)
        for p in range(pigeons)
    ]
    for h in range(holes):
        for p, q in combinations(range(pigeons), 2):
            rows.append(Row(f"{h}_{p}_{q}", ((p * holes + h, 1), (q * holes + h, 1)), None, 1))
    answer = run(Model(tuple(variables), tuple(rows)), controls=FORMULAS_TOO)
    check(answer.certificate)
    assert answer.status == "infeasible" and "split" not in rules(answer)


def test_the_ledger_has_each_reduction_with_its_part_of_the_proof():
    model, _ = control_flow(1, 5)
    answer = run(model, controls=Controls(stats=True))
    entries = {entry.name: entry for entry in answer.stats.entries if entry.kind == "presolve"}
    assert entries.keys() >= rounds.REDUCTIONS.keys()
    assert sum(e.gains.get("rows removed", 0) for e in entries.values()) == len(model.rows)
    written = [line for line in answer.certificate.splitlines() if line.startswith('  {"rule"')]
    assert sum(e.steps for e in entries.values()) == len(written) - 1
    assert sum(e.size for e in entries.values()) == sum(len(line) + 1 for line in written[:-1])
