import json
from fractions import Fraction

import pytest
from hypothesis import given

from certify import lemmas
from certify.cli import main
from certify.errors import InputError
from certify.lemmas import STATEMENTS, TOO_STRONG, check, minors, most_rows


@pytest.mark.parametrize("name", STATEMENTS)
def test_the_statement_holds(name):
    outcome = check(STATEMENTS[name], cases=60)
    assert outcome.holds
    assert outcome.cases == 60
    assert name == "theorem-8" or 0 <= outcome.tightest <= 1


@pytest.mark.parametrize("name", STATEMENTS)
def test_its_too_strong_version_is_refuted(name):
    counterexample = check(TOO_STRONG[name], cases=2000, shrink=False).counterexample
    assert counterexample is not None
    assert not TOO_STRONG[name].holds(counterexample)
    assert STATEMENTS[name].holds(counterexample)


def test_the_sharp_bound_on_entries_is_attained():
    assert check(STATEMENTS["lemma-5-sharp"], cases=30).tightest == 1


@given(lemmas.nondegenerate_matrices(extra_rows=2))
def test_generated_matrices_are_nondegenerate(matrix):
    assert len(matrix) == len(matrix[0]) + 2
    assert all(minors(matrix))


def test_brute_force_lists_every_optimum():
    coins = lemmas.Program([[1, 3, 5]], [9], [-1, -1, -1], False, [1, 1, 1], 9)
    assert sorted(lemmas.optima(coins)) == [(0, 3, 0), (1, 1, 1)]
    assert lemmas.optima(coins._replace(mixed=True)) == [(0, 0, Fraction(9, 5))]


@pytest.mark.parametrize(
    ("n", "delta", "published"),
    [(2, 2, 4), (2, 3, 6), (2, 4, 6), (2, 5, 8), (2, 6, 8), (2, 7, 10), (3, 2, 4), (3, 3, 6)],
)
def test_the_search_reproduces_the_table_of_kriepke_kyureghyan_and_schymura(n, delta, published):
    matrix = most_rows(n, delta)
    assert len(matrix) == published
    assert min(minors(matrix)) > 0
    assert max(minors(matrix)) == delta


def test_no_cases_is_an_error():
    with pytest.raises(InputError, match="at least one case"):
        check(STATEMENTS["cook"], cases=0)


def test_the_command_reports_each_statement(capsys):
    assert main(["lemmas", "--cases", "5", "--seed", "3", "--json"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert [(lemma["name"], lemma["cases"]) for lemma in report["lemmas"]] == [
        (name, 5) for name in STATEMENTS
    ]


def test_the_command_fails_on_a_false_statement(capsys, monkeypatch):
    monkeypatch.setitem(STATEMENTS, "diagonal", TOO_STRONG["diagonal"])
    assert main(["lemmas", "--cases", "15"]) == 1
    assert "FAILS on" in capsys.readouterr().out
