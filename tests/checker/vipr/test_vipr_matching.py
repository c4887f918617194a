"""Whether a certificate is about the user's model."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify.checker.vipr import read_vipr_model
from certify.formats.json_model import to_document
from certify.formats.json_reader import from_document
from certify.model import Model, Row, Variable
from tests.checker.vipr.helpers import ROWS, check, solved, vipr
from tests.small_models import brute_force, models

X, Y, Z = Variable("x", None, None, True), Variable("y", None, None, True), Variable("z")
A = Row("a", ((0, 2),), 1)
B = Row("b", ((0, 2), (1, 2)), None, 7)
C = Row("c", ((1, 2), (2, -1)), 1, 1)
MODEL = Model((X, Y, Z), (A, B, C), ((0, 1),))
HALF = Fraction(1, 2)


def proof(*more, objective="min 1 0 1"):
    """x ≥ 1, and a solution with x = 2. The bounds that follow are x, y ≤ 2 and 1 ≤ z ≤ 3."""
    return vipr(
        "G 1 OBJ { rnd 1 0 1/2 }",
        rows=(*ROWS, *more),
        objective=objective,
        claim="range 1 inf",
        solutions=["3 0 2 1 1 2 1"],
    )


def changed(**parts):
    return MODEL._replace(**parts)


def with_w(lower, upper, integer=False, **parts):
    return changed(variables=(X, Y, Z, Variable("w", lower, upper, integer)), **parts)


def with_row(*row):
    return changed(rows=(A, B, C, Row("more", *row)))


@pytest.mark.parametrize(
    ("text", "model"),
    [
        (proof(), MODEL),
        (proof().replace("x y z", "t_x t_y t_z"), MODEL),
        (
            proof().replace("x y z", "t_x t_y t_z"),
            changed(variables=tuple(v._replace(name="t_" + v.name) for v in (X, Y, Z))),
        ),
        (proof(), changed(rows=(C, B, A))),
        (
            proof(),
            Model(
                (Z, Y, X),
                (
                    Row("a", ((2, 1),), 1),
                    Row("b", ((1, 1), (2, 1)), None, 3),
                    Row("c", ((0, 1), (1, -2)), -1, -1),
                ),
                ((2, 1),),
            ),
        ),
        (proof(), changed(rows=(A, Row("b", ((0, -HALF), (1, -HALF)), Fraction(-7, 4)), C))),
        (proof(), changed(rows=(A, B, C._replace(upper=None), Row("d", C.terms, None, 1)))),
        (proof(), changed(variables=(X._replace(lower=1), Y, Z), rows=(B, C))),
        (proof("e L 2 1 0 1", "f L 3 1 2 1", "g G 1 1 2 1"), MODEL),
        (proof("e L 9 2 0 1 1 1"), MODEL),
        (proof("e L 0 0"), with_row(((0, 1), (2, 1)), 2, 5)),
        (proof(), with_w(4, 4, rows=(A, Row("b", (*B.terms, (3, HALF)), None, 9), C))),
        (proof(), with_w(HALF, 1, True)),
        (proof(), with_w(0, None, rows=(A, B, C, Row("e", ((3, 2),), None, 0)))),
    ],
)
def test_the_same_model_written_otherwise(text, model):
    assert check(text, to_document(model))[:5] == (True, "limit", "2", "1", None)


@pytest.mark.parametrize(
    ("model", "objective", "bound"),
    [
        (changed(constant=10), "12", "11"),
        (changed(objective=((0, Fraction(3, 2)),)), "3", "3/2"),
        (changed(objective=((0, -2),), maximize=True, constant=1), "-3", "-1"),
        (with_w(4, 4, objective=((3, HALF), (0, 1))), "4", "3"),
    ],
)
def test_values_are_given_in_the_users_terms(model, objective, bound):
    assert check(proof(), to_document(model))[:4] == (True, "limit", objective, bound)


def test_variables_that_only_propagation_fixes():
    """With x ≥ 2, the rows leave x = 2 and y = z = 1."""
    text = vipr(
        rows=(*ROWS, "e G 2 1 0 1"), objective="min 2 0 1/3 2 5", solutions=["3 0 2 1 1 2 1"]
    )
    model = changed(variables=(X._replace(lower=2), Y, Z), objective=((1, 7),))
    assert check(text, to_document(model)).objective == "7"
    relaxed = model._replace(variables=(X._replace(lower=2), Y, Z._replace(integer=True)))
    assert check(text, to_document(relaxed)).objective == "7"
    only_x = Model((Variable("x", 2, 2),), (), ((0, 4),))
    assert check(text, to_document(only_x)).objective == "8"


@pytest.mark.parametrize(
    ("text", "model", "reason"),
    [
        (
            proof(),
            changed(rows=(B, C)),
            "your model to have or imply 'a' of the certificate, 2 'x' >= 1",
        ),
        (proof(), changed(rows=(A, B._replace(upper=8), C)), "imply 'b' of the certificate"),
        (proof(), changed(rows=(A, B, C._replace(upper=2))), "imply 'c' of the certificate"),
        (proof(), changed(rows=(A, B, C._replace(lower=HALF))), "imply 'c' of the certificate"),
        (
            proof(),
            changed(variables=(X, Y, Z._replace(lower=None))),
            "imply 'd' of the certificate",
        ),
        (proof("e L 1 1 1 1"), MODEL, "imply 'e' of the certificate"),
        (proof("e L 29/10 1 2 1"), MODEL, "imply 'e' of the certificate"),
        (proof(), with_row(((2, 1),), Fraction(11, 10)), "the certificate to have or imply 'more'"),
        (proof(), with_row(((0, 1), (2, 1)), 3), "'more' of your model, 1 'x' + 1 'z' >= 3"),
        (proof(), with_row((), 1), "'more' of your model, 0 >= 1"),
        (proof(), changed(variables=(X, Y, Z._replace(upper=2))), "imply 'z' of your model"),
        (
            proof(),
            changed(variables=(X._replace(integer=False), Y, Z)),
            "'x' to be integer in your",
        ),
        (proof(), changed(variables=(X, Y, Z._replace(integer=True))), "'z' to be integer in the"),
        (proof(), with_w(0, 1), "the variable 'w' in the certificate, found it only in your model"),
        (proof(), with_w(None, None), "the variable 'w' in the certificate"),
        (proof(), Model((X, Y), (A, B), ((0, 1),)), "the variable 'z' in your model"),
        (proof().replace("x y z", "t_x y z"), MODEL, "the variable 'x' in the certificate"),
        (proof().replace("x y z", "x y y"), MODEL, "the variable 'z' in the certificate"),
        (proof(), changed(maximize=True), "with -1 as the coefficient of 'x', found 1"),
        (proof(), changed(objective=((0, -1),)), "with -1 as the coefficient of 'x', found 1"),
        (
            proof(),
            changed(objective=((0, 2), (1, 1))),
            "with 1/2 as the coefficient of 'y', found 0",
        ),
        (proof(), changed(objective=()), "with 0 as the coefficient of 'x', found 1"),
        (vipr(objective="min 2 0 1 1 2"), changed(objective=((0, 1), (1, 1))), "'y', found 2"),
        (
            vipr(rows=["e E 1/2 1 2 1"]),
            Model((X, Y, Variable("z", 0, 1, True)), (Row("e", ((2, 2),), 1, 1),), ((0, 1),)),
            "'z' to be integer in the certificate",
        ),
        (
            vipr(rows=["e L 0 2 0 1 1 1", "f L 0 1 0 1"]),
            Model(
                (X, Y, Z._replace(lower=None)), (Row("e", ((0, 1), (1, 1)), None, 0),), ((0, 1),)
            ),
            "imply 'f' of the certificate",
        ),
    ],
)
def test_another_model(text, model, reason):
    verdict = check(text, to_document(model))
    assert verdict[:4] == (False, None, None, None)
    assert verdict.reason.startswith("the certificate is valid, but about another model: ")
    assert reason in verdict.reason


@given(models(continuous=1), st.data())
def test_what_is_verified_for_a_changed_model_holds_for_it(model, data):
    def nudged(value):
        return value if value is None else value + data.draw(st.sampled_from([0] * 12 + [1, -1]))

    def terms(pairs):
        return tuple((j, b) for j, a in pairs if (b := nudged(a)))

    other = Model(
        tuple(v._replace(lower=nudged(v.lower), upper=nudged(v.upper)) for v in model.variables),
        tuple(Row(r.name, terms(r.terms), nudged(r.lower), nudged(r.upper)) for r in model.rows),
        terms(model.objective),
        bool(nudged(model.maximize)),
        nudged(model.constant),
    )
    verdict = check(solved(model, "split"), to_document(other))
    assert verdict.verified or other != model
    if verdict.verified:
        assert (verdict.objective and Fraction(verdict.objective)) == brute_force(other, reach=6)


def test_the_certificates_model():
    text = vipr(
        rows=(*ROWS, "b L -3 1 0 -2", "b L 1 1 1 -1/3", "e E 0.5 1 2 1"), objective="max 1 1 2/4"
    )
    assert from_document(
        read_vipr_model(text.replace("x y z", r"x#2 x\23;2 a\20;b").split("\n"))
    ) == Model(
        (Variable("x#2", HALF, None, True), Variable("x#2#1", -3, None, True), Variable("a b")),
        (B, C, Row("b#2", ((0, -2),), None, -3), Row("e", ((2, 1),), HALF, HALF)),
        ((1, HALF),),
        maximize=True,
    )


def test_repeated_names_are_told_apart():
    document = read_vipr_model(vipr().replace("x y z", r"x\; x x#1").split("\n"))
    assert [variable["name"] for variable in document["variables"]] == ["x", "x#1#", "x#1"]
    assert document["sense"] == "min"
