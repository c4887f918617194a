"""A proof in parts gives the answer of brute force, whatever order its parts come back in."""

from fractions import Fraction

import pytest

import certify
from certify.api.main_file import keep_main
from certify.checker import check, check_folder
from certify.engine.settings import Settings
from certify.formats.json_model import to_document
from certify.model import Model, Row, Variable
from certify.parts import handover
from tests import symmetric_models
from tests.parts.dividing import EAGER, Shuffler, deviations, formula, solve


def assert_proves(answer, model, best):
    verdict = check(answer.parts.joined or answer.certificate, to_document(model))
    assert verdict.verified, verdict.reason
    assert (answer.status, answer.objective) == ("infeasible" if best is None else "optimal", best)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 5, 7, 69])
def test_trees_of_lps(monkeypatch, seed):
    (model, best), pool = deviations(seed), Shuffler(seed, workers=1 + seed % 5)
    assert_proves(solve(monkeypatch, model, pool), model, best)
    assert pool.history


@pytest.mark.parametrize(("seed", "method"), [(1, "learn"), (5, "learn"), (6, "auto"), (31, "cut")])
def test_cubes(monkeypatch, seed, method):
    (model, best), pool = formula(seed), Shuffler(seed)
    assert_proves(solve(monkeypatch, model, pool, method=method), model, best)
    assert pool.history


@pytest.mark.parametrize(
    ("model", "method", "best"),
    [
        (symmetric_models.ramsey(3, 4, 9), "learn", None),  # R(3, 4) = 9
        (symmetric_models.ramsey(3, 4, 8), "learn", 0),
        (symmetric_models.cap_set(3), "cut", 9),
    ],
)
def test_with_symmetry(monkeypatch, model, method, best):
    monkeypatch.setattr(handover, "is_too_long", lambda *_, **__: True)
    settings = EAGER._replace(nodes_to_forecast=8, work_to_forecast=10**7, work_of_a_cube=10**7)
    settings = settings._replace(work_of_a_part=10**7, work_before_parts=1000)
    answer = solve(monkeypatch, model, method=method, settings=settings)
    assert_proves(answer, model, best)
    assert best == 0 or '"image"' in (answer.parts.joined or answer.certificate)
    assert method == "learn" or answer.parts.files  # there, the cubes' images close all at once


def test_after_presolve(monkeypatch):
    model, best = deviations(1)
    count = len(model.variables)
    copies = tuple(Variable(f"y{j}", None, None, True) for j in range(count - 6))
    ties = tuple(Row(f"t{j}", ((j, 1), (count + j, -1)), 1, 1) for j in range(len(copies)))
    model = model._replace(variables=model.variables + copies, rows=model.rows + ties)
    answer = solve(monkeypatch, model, settings=EAGER._replace(rows_to_presolve=0))
    assert_proves(answer, model, best)
    assert answer.parts.files and answer.certificate.count('"reduce"') > answer.certificate.count(
        '"part"'
    )


@pytest.mark.parametrize("unit", [10**400, Fraction(1, 10**400)], ids=["huge", "tiny"])
def test_an_objective_beyond_doubles(monkeypatch, unit):
    model, best = deviations(5)
    best = unit * (best - model.constant)
    model = model._replace(objective=tuple((j, unit * c) for j, c in model.objective), constant=0)
    answer = solve(monkeypatch, model)
    assert_proves(answer, model, best)
    assert answer.parts.files


def test_an_unbounded_model_needs_only_a_point(monkeypatch):
    model, _ = formula(0)
    model = Model((*model.variables, Variable("z")), model.rows, ((len(model.variables), 1),), True)
    answer = solve(monkeypatch, model)
    assert (
        answer.status == "unbounded" and check(answer.parts.joined or answer.certificate).verified
    )


def test_each_part_is_an_ordinary_certificate(monkeypatch, tmp_path):
    model, best = deviations(7)
    answer = solve(monkeypatch, model, folder=tmp_path)
    main = keep_main(str(tmp_path), answer.certificate, answer.parts.files, pytest.fail)
    assert Fraction(check_folder(main, to_document(model)).objective) == best
    assert {path.name for path in tmp_path.glob("*.json")} == {"main.json", *answer.parts.files}
    assert all(certify.verify(tmp_path / file).verified for file in answer.parts.files)


def test_a_gap_ends_the_proof_early(monkeypatch):
    model, best = deviations(3)
    answer = solve(monkeypatch, model, gap=Fraction(9, 10))
    assert check(answer.parts.joined or answer.certificate).verified
    assert min(answer.bound, answer.objective) <= best <= max(answer.bound, answer.objective)
    assert abs(answer.bound - answer.objective) <= Fraction(9, 10) * abs(answer.objective)


def test_a_quick_model_is_solved_as_on_one_core(monkeypatch):
    (model, _), pool = deviations(1), Shuffler()
    model = model._replace(variables=(*model.variables, Variable("part", 0, 1, True)))
    answer = solve(monkeypatch, model, pool, method="auto", settings=Settings())
    assert not pool.history and answer.parts.joined is None
    assert answer.certificate == certify.solve(model).certificate.text


def test_a_proof_that_the_limit_would_cut_short_is_divided_only_into_a_folder(
    monkeypatch, tmp_path
):
    monkeypatch.setattr(handover, "_OUT_OF_REACH", 0)
    model, best = deviations(1)
    for folder in (None, tmp_path):
        assert_proves(
            solve(monkeypatch, model, pool := Shuffler(), folder, time_limit=100), model, best
        )
        assert bool(pool.history) == bool(folder)


def test_a_search_that_cannot_be_divided_says_so(monkeypatch, capsys):
    monkeypatch.setattr(handover, "_WORK_BEFORE_A_WARNING", 0)
    (model, best), pool = deviations(1), Shuffler()
    assert_proves(solve(monkeypatch, model, pool, method="split"), model, best)
    assert not pool.history and capsys.readouterr().out.count("stays on one core") == 1


def test_a_better_solution_reaches_the_running_parts(monkeypatch):
    (model, _), pool, notices = deviations(0), Shuffler(), []
    monkeypatch.setattr(pool, "announce", notices.append)
    solve(monkeypatch, model, pool)
    cut_offs = [notice.cut_off for notice in notices]
    assert cut_offs == sorted(cut_offs) and len(set(cut_offs)) > 1


def test_the_log_and_the_statistics_cover_the_parts(monkeypatch):
    events = []
    settings = EAGER._replace(seconds_between_log_lines=0)
    answer = solve(monkeypatch, deviations(7)[0], settings=settings, log=events.append, stats=True)
    shares = [int(e.progress.remark.split()[-1][:-1]) for e in events if e.progress.remark]
    assert shares == sorted(shares) and shares[0] < 50 and shares[-1] == 100
    (cut,) = (entry for entry in answer.stats.entries if entry[:2] == ("method", "cut"))
    assert cut.gains["nodes"] == answer.nodes > events[2].progress.nodes
