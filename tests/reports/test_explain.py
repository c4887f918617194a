import json
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import certify
from certify import Model, Row, Variable
from certify.checker.rules import RULES
from certify.cli import main
from certify.reports.explaining import explanation, steps
from certify.reports.explaining.notation import GLUE
from tests.checker.building import bound, learn, reduce
from tests.small_models import is_feasible, models, value

ROOT = Path(__file__).resolve().parents[2]
CHANGE = ROOT / "data/change.lp"
OPTIMUM = {"c81": 5, "c97": 4, "c100": 3}
X, Y = Variable("x", integer=True), Variable("y", integer=True)


@pytest.fixture
def explain(tmp_path, capsys):
    def run(certificate, status=0):
        certificate.save(tmp_path / "proof.json")
        assert main(["explain", str(tmp_path / "proof.json")]) == status
        return " ".join(capsys.readouterr().out.split())

    return run


def proved_by(model, *proof):
    """The solver's certificate, with these steps instead of its own."""
    document = json.loads(certify.solve(model).certificate.text)
    document["format"], document["proof"]["steps"] = "certify/3", proof
    return certify.Certificate(json.dumps(document))


def test_the_arithmetic_of_making_change(explain):
    text = explain(certify.solve(CHANGE, method="residues", start=OPTIMUM).certificate)
    assert text.startswith("verified: optimal, objective 12 ")
    assert "objective = 10.93 + 0.03·c97 + 0.19·c81 + 0.36·c64 + 0.63·c37" in text
    assert "12 − 10.93 = 1.07" in text
    assert "c97 ≤ 35, c81 ≤ 5, c64 ≤ 2, c37 ≤ 1" in text
    assert "Basis c100" in text
    assert "objective ≤ 11" in text
    assert "3·c97 ≡ 7 (mod 100)" in text or "97·c97 ≡ 93 (mod 100)" in text


@given(
    st.one_of(models(), models(continuous=2), models(boxed=False)),
    st.sampled_from(["auto", "residues", "sweep", "frontier", "split", "lattice"]),
)
def test_printed_equations_are_true(model, method):
    result = certify.solve(model, method=method, time_limit=0.2)
    sections = explanation(result.certificate.text)
    assert sections
    point = [result.solution[v.name] if result.solution else 1 for v in model.variables]
    values = {variable.name: x for variable, x in zip(model.variables, point, strict=True)}
    values |= {row.name: value(row.terms, point) for row in model.rows}
    values["objective"] = value(model.objective, point) + model.constant
    for heading, paragraphs in sections:
        for line in paragraphs:
            if line.startswith("  ") and " = " in line and "…" not in line:
                left, right = line.replace(GLUE, " ").split(" = ")
                right = re.sub(r" \(≈[-+\d.e]+\)$", "", right)  # the decimal beside a fraction
                assert heading != "LP bound" or is_feasible(model, point)
                assert evaluate(left, values) == evaluate(right, values), line


def evaluate(text, values):
    text = text.strip().translate(str.maketrans("·−[]", "*-()"))
    return eval(re.sub(r"(?<![a-z\d])[\d.]+", r"F('\g<0>')", text), {"F": Fraction}, values)


def test_every_rule_has_its_words():
    assert (
        set(steps._MEANINGS)
        == {*RULES, "part"}
        == {*steps._OPENINGS, "define", "symmetry", "image", "reduce"}
    )


def explained(name):
    text = (ROOT / f"tests/checker/certificates/{name}.json").read_text()
    return " ".join(" ".join(paragraphs) for _, paragraphs in explanation(text)).replace(GLUE, " ")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("learn", "derives 2 clauses:   x ≥ 1   x ≥ 1 or z ≥ 1"),
        ("learn-strict", "first ≤ 0 or t ≥ 2"),
        ("shift", "assumes [level] = 0, y = 0."),
        ("reduce", "from 5 variables and 4 rows to a smaller model, with 3 variables and 3 rows"),
        ("reduce", "In the smaller model, the objective"),
        ("reduce-clauses", "It keeps z, x."),
        ("reduce-clauses", "derives 1 clause:   z ≥ 1 In the end"),
    ],
)
def test_clauses_shifts_and_smaller_models(name, words):
    assert words in explained(name)


def test_a_smaller_model_keeps_the_names_of_rows_that_it_does_not_change(explain):
    fixed = Variable("f", 2, 2, True)
    rows = Row("half", ((0, 2), (1, 2)), upper=3), Row("more", ((0, 3), (1, 3), (2, 1)), lower=8)
    smaller = [reduce([1, 0], [4, 3]), reduce([1, 0], [3, 2]), bound([2, 1], [3, -1])]
    text = explain(proved_by(Model((X, Y, fixed), rows), *smaller))
    assert "in 2 rounds" in text
    assert "((x + y) − 2) + 0.5·(2 − [half]) = -1" in text


def test_a_smaller_model_below_a_contradiction(explain):
    model = Model((X,), (Row("r", ((0, 1),), upper=-1),))
    proof = [learn([[[1, 1]]], -1), reduce([], []), {"rule": "bound", "budget": "not read"}]
    assert "contradict each other" in explain(proved_by(model, *proof))


def test_many_clauses_are_counted(explain):
    model = Model((X,), (Row("r", ((0, 1),), upper=-1),))
    clauses = [[[f"0>{k}" for k in range(2 + j % 9)], [-1]] for j in range(2000)]
    text = explain(proved_by(model, learn([[[1, 1]]], *clauses), bound([1, 1])))
    assert "2,000 clauses, of which the shortest are: x ≥ 1 or x ≥ 2" in text and len(text) < 1500


def test_unbounded(explain):
    model = Model((X, Y), (Row("r", ((0, 1), (1, -1)), 0, 0),), ((0, -1),))
    assert "the objective changes by -" in explain(certify.solve(model).certificate)


def test_crossed_sides_are_in_the_models_units(explain):
    model = Model((X, Y), (Row("odd", ((0, 2), (1, 4)), 3, 3),))
    assert "[odd] ≥ 4 and [odd] ≤ 2" in explain(certify.solve(model).certificate)


def test_lemma(explain):
    model = Model((X,), (Row("r", ((0, 1),), upper=-1),))
    farkas = {"rule": "bound", "budget": [[1, 1]]}
    lemma = {"rule": "lemma", "quantity": 0, "side": "upper", "value": 5}
    assert "first derives x ≤ 5" in explain(proved_by(model, lemma, farkas, farkas))


def test_proximity(explain):
    model = Model((X, Y), (Row("r", ((0, 2), (1, -2)), 0, 0),))
    leaf = bound([3, -1])
    near = leaf | {"rule": "proximity", "theorem": "cook", "radius": 9, "point": [0, 0]}
    assert "within 9 of" in explain(proved_by(model, near, leaf))


@pytest.mark.parametrize(("start", "words"), [(None, "proves nothing"), (OPTIMUM, "No bound")])
def test_a_gap_is_not_called_an_optimum(explain, start, words):
    text = explain(certify.solve(CHANGE, time_limit=0, start=start).certificate)
    assert "does not claim an optimum" in text and words in text


def test_a_gap_between_solution_and_bound(explain):
    document = json.loads(certify.solve(CHANGE).certificate.text)
    document["claim"] |= {"status": "limit", "bound": "10"}
    document["proof"]["steps"] = [{"rule": "bound", "budget": [[5, -1], [6, -100]]}]
    assert "between 10 and 12, a gap of 2" in explain(certify.Certificate(json.dumps(document)))


def test_a_false_certificate_gets_no_explanation(explain):
    text = certify.solve(CHANGE).certificate.text.replace('"objective":"12"', '"objective":"11"')
    output = explain(certify.Certificate(text), status=1)
    assert output.startswith("rejected") and "LP bound" not in output


def test_a_large_model_with_hostile_names_is_explained_briefly(explain):
    variables = tuple(Variable(f"\x1b[2J{j}" + "x" * 200, 0, 1, True) for j in range(300))
    row = Row("r", tuple((j, 1000 + 7 * j) for j in range(300)), upper=123_456)
    profits = tuple((j, 10**60 + j * j) for j in range(300))
    text = explain(certify.solve(Model(variables, (row,), profits, True), time_limit=1).certificate)
    assert len(text) < 5000 and "\x1b" not in text


def test_no_third_party_package_is_needed(tmp_path):
    certify.solve(CHANGE).certificate.save(tmp_path / "proof.json")
    command = [sys.executable, "-S", "-m", "certify", "explain", tmp_path / "proof.json"]
    assert "Witness" in subprocess.check_output(command, cwd=ROOT, text=True)


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("narrow", ["With 2 such sums, the proof fixes x = 1, y = 1"]),
        ("image", ["this exchange of variables: x ↔ y", "closes 1 case in that way"]),
    ],
)
def test_narrowing_and_symmetry(explain, name, phrases):
    text = explain(certify.Certificate.load(ROOT / f"tests/checker/certificates/{name}.json"))
    assert all(phrase in text for phrase in phrases)


def test_every_fixture_of_the_checker_can_be_explained():
    paths = [*ROOT.glob("tests/checker/certificates/*.json"), *ROOT.glob("tests/released/*/*.json")]
    assert paths and all(explanation(path.read_text()) for path in paths)


def test_duals_and_farkas_multipliers(explain):
    rows = Row("demand", ((0, 3),), lower=2), Row("room", ((0, 1),), upper=5)
    model = Model((Variable("z"),), rows, ((0, 7),))
    assert "duals are 7/3 for demand, and 0 for all" in explain(certify.solve(model).certificate)
    model = model._replace(rows=(rows[0]._replace(lower=20), rows[1]))
    assert "are 1 for demand, -3 for room" in explain(certify.solve(model).certificate)
