"""Our certificates in VIPR, before our checker and before viprchk."""

import json
from fractions import Fraction
from random import Random

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from certify.checker import check as check_json
from certify.checker.vipr import read_vipr_model
from certify.engine.run import run
from certify.engine.search import Controls
from certify.errors import InputError
from certify.formats.json_model import to_document
from certify.formats.json_reader import from_document
from certify.formats.vipr.writer import to_vipr
from certify.model import Model, Row, Variable
from tests.checker import nodes
from tests.checker.building import learn
from tests.checker.vipr.helpers import (
    VIPRCHK,
    assert_viprchk_accepts,
    check,
    needs_viprchk,
    solved,
    written,
)
from tests.small_models import brute_force, models

METHODS = st.sampled_from(["auto", "split", "cut"])

# Maximise y, where y ≤ 2x and y ≤ 2 − 2x for an integer x. The quantities 2, 3 are the rows,
# and 4 is the objective.
TENT = Model(
    (Variable("x", 0, 1, True), Variable("y", 0, 5)),
    (Row("up", ((0, -2), (1, 1)), None, 0), Row("down", ((0, 2), (1, 1)), None, 2)),
    ((1, 1),),
    maximize=True,
    constant=3,
)
WHOLE = TENT._replace(variables=(Variable("x", 0, 1, True), Variable("y", 0, 5, True)))
OPTIMAL = {"status": "optimal", "objective": "3", "solution": {"x": "0", "y": "0"}}
SPLIT = {"rule": "split", "quantity": 0, "at": 0}


def gap(bound):
    return OPTIMAL | {"status": "limit", "bound": bound}


def leaf(*budget):
    return {"rule": "bound", "budget": list(map(list, budget))}


def lemma(quantity, side, value):
    return {"rule": "lemma", "quantity": quantity, "side": side, "value": value}


def certificate(model, claim, steps):
    proof = {} if steps is None else {"steps": steps}
    document = {"format": "certify/3", "model": to_document(model), "claim": claim, "proof": proof}
    assert check_json(json.dumps(document)).reason is None
    return json.loads(json.dumps(document))


CASES = [SPLIT, leaf((2, 1), (4, -1)), leaf((3, 1), (4, -1))]
FLAT = [SPLIT, leaf((2, 1)), leaf((3, 1))]  # under y > 0
NEGATED = {"rule": "define", "terms": [[1, -1]]}
PROOFS = {
    "strict cut-off": (TENT, OPTIMAL, CASES),
    "lemma": (TENT, OPTIMAL, [lemma(1, "upper", 0), *FLAT, leaf((4, -1))]),
    "lower lemma": (
        TENT,
        OPTIMAL,
        [
            NEGATED,
            lemma(5, "lower", 0),
            SPLIT,
            leaf((2, 1), (5, 1)),
            leaf((3, 1), (5, 1)),
            leaf((4, -1), (5, -1)),
        ],
    ),
    "lemma by crossing": (
        TENT,
        OPTIMAL,
        [lemma(1, "upper", 5), {"rule": "crossed", "quantity": 1}, *CASES],
    ),
    "needless lemma": (TENT, OPTIMAL, [lemma(1, "upper", 0), *CASES, leaf((4, -1))]),
    "integral lemmas": (
        WHOLE,
        OPTIMAL,
        [lemma(0, "lower", "1/2"), CASES[1], lemma(1, "upper", "1/2"), leaf((3, 1)), leaf((4, -1))],
    ),
    "a clause under a strict cut-off": (
        TENT,
        OPTIMAL,
        [learn([[(2, 1), (4, -1)], [(3, 1), (4, -1)]], (["0>0"], [-1]), ([], [-2])), leaf()],
    ),
    "a continuous unit": (
        TENT,
        OPTIMAL,
        [learn([[(2, 1)], [(3, 1)]], (["1<=0"], [-1, -2])), leaf((4, -1))],
    ),
    "a needless continuous unit": (
        WHOLE._replace(variables=(*WHOLE.variables, Variable("z"))),
        OPTIMAL | {"solution": {"x": "0", "y": "0", "z": "0"}},
        [learn([[(5, -1)], [(3, 1)], [(4, 1)]], (["2<=7"], [-1, -2, -3]), -1, -2, -3), leaf()],
    ),
    "a clause in narrow": (
        WHOLE._replace(variables=(WHOLE.variables[0], Variable("y", 0, 1, True))),
        OPTIMAL,
        [
            learn([[(2, 1)]], (["1<1", "0>=1"], [-1])),
            {"rule": "narrow", "budgets": [[[4, -1]], 0, [[3, 1]]]},
            leaf(),
        ],
    ),
    "gap": (TENT, gap("4"), [leaf((2, 1), (3, 1), (4, -2))]),
    "integral gap": (WHOLE, gap("7/2"), CASES),
    "no bound": (TENT, gap(None), None),
    "no solution": (TENT, gap("3") | {"objective": None, "solution": None}, CASES),
}


@pytest.mark.parametrize("name", PROOFS)
def test_each_kind_of_proof(name):
    model, claim, _ = PROOFS[name]
    text = written(certificate(*PROOFS[name]))
    expected = (True, claim["status"], claim["objective"], claim.get("bound"))
    assert check(text)[:4] == check(text, to_document(model))[:4] == expected


@needs_viprchk
@pytest.mark.parametrize("name", PROOFS)
def test_viprchk_accepts_each_kind_of_proof(name, tmp_path):
    assert_viprchk_accepts(written(certificate(*PROOFS[name])), tmp_path)


TWO_VALUED_ONCE_LEARNT = Model(
    (
        Variable("y0", 0, 2),
        Variable("y1", 1, 2),
        Variable("x2", 0, 2, True),
        Variable("x3", 1, 2, True),
    ),
    (
        Row("r0", ((0, 5), (1, 4)), 12, 12),
        Row("r1", ((0, -5), (1, 6), (2, 3), (3, -4)), Fraction(-5, 2), Fraction(-5, 2)),
        Row("r2", ((0, -3), (1, -5), (2, 1), (3, 2)), -6, -6),
    ),
    ((3, 1),),
    maximize=True,
)


@given(models(continuous=2), METHODS)
@example(TWO_VALUED_ONCE_LEARNT, "cut")
def test_round_trip(model, method):
    text, best = solved(model, method), brute_force(model)
    expected = (
        (True, "infeasible", None) if best is None else (True, "optimal", str(Fraction(best)))
    )
    assert check(text)[:3] == check(text, to_document(model))[:3] == expected
    assert check(text, read_vipr_model(text.split("\n")))[:3] == expected


@needs_viprchk
@given(model=models(continuous=2), method=METHODS)
def test_viprchk_accepts_small_models(model, method, tmp_path):
    assert_viprchk_accepts(solved(model, method), tmp_path)


@given(
    names=st.lists(
        st.text(st.sampled_from("%#\\; \n\t\x1b\xa0\u2028é2_t\ud800") | st.characters())
        | st.sampled_from(["OBJ", "constant", r"\20;"]),
        min_size=2,
        max_size=2,
        unique=True,
    )
)
def test_names_stay_text(names, tmp_path):
    model = TENT._replace(
        variables=tuple(v._replace(name=n) for v, n in zip(TENT.variables, names, strict=True)),
        rows=tuple(r._replace(name=n) for r, n in zip(TENT.rows, names, strict=True)),
    )
    text = written(certificate(model, OPTIMAL | {"solution": dict.fromkeys(names, 0)}, CASES))
    assert text.replace("\n", "").isprintable()
    assert check(text, to_document(model)).objective == "3"
    assert [v["name"] for v in read_vipr_model(text.split("\n"))["variables"]][:2] == names
    if VIPRCHK:
        assert_viprchk_accepts(text, tmp_path)


def proof_by_clauses(random):
    """A random two-valued model that maximises `t`, refuted one decision at a time."""
    lows = [random.randint(-1, 1) for _ in range(5)]
    variables = [Variable(f"x{j}", low, low + 1, True) for j, low in enumerate(lows)]
    variables.append(Variable("t", None, None, random.random() < 0.5))

    def terms():
        chosen = sorted(random.sample(range(5), 4))
        return tuple((j, random.choice([-3, -2, -1, 1, 2, 5])) for j in chosen)

    rows = [Row("t", (*terms(), (5, 1)), None, 0)]
    for i in range(3):
        form = terms()
        upper = sum(a * (lows[j] + random.randint(0, 1)) for j, a in form)
        rows.append(Row(f"r{i}", form, random.choice([None, None, upper]), upper))
    model = Model(tuple(variables), tuple(rows), ((5, 1),), maximize=True)
    gains = tuple((j, -a) for j, a in rows[0].terms[:-1])
    best = brute_force(Model(tuple(variables[:5]), tuple(rows[1:]), gains, maximize=True)) or 0
    budgets = [[[q, d]] for q in range(7, 10) for d in (-1, 1)] + [[[6, 1], [10, -1]]]
    by_rows = [*range(-len(budgets), 0)]
    step = learn(budgets, *random.sample(by_rows, 2))
    node = nodes.learn(nodes.root(to_document(model), best), step)

    def refute(clause):
        nonlocal node
        sides = [nodes.read_side(node, text) for text in clause]
        hints = by_rows
        if not nodes.passes(node, sides, hints, budgets):
            j = len(clause)
            hints = [refute([*clause, f"{j}{sign}{lows[j]}"]) for sign in ("<=", ">")]
        step["clauses"].append([clause, hints])
        node = nodes.learn(node, step | {"clauses": step["clauses"][-1:]})
        return len(node.clauses) - 1

    refute([])
    claim = {"status": "limit", "objective": None, "solution": None, "bound": str(best)}
    return certificate(model, claim, [step, leaf()])


@pytest.mark.parametrize("seed", range(25))
def test_clauses_on_two_valued_variables(seed, tmp_path):
    document = proof_by_clauses(Random(seed))
    text = written(document)
    assert check(text, document["model"])[:4] == (True, "limit", None, document["claim"]["bound"])
    if VIPRCHK:
        assert_viprchk_accepts(text, tmp_path)


@pytest.mark.parametrize("model", [TENT, WHOLE])
def test_a_clause_that_is_no_inequality_is_refused(model):
    steps = [learn([[(2, 1)]], (["1<=0", "0>=1"], [-1])), *CASES]
    with pytest.raises(InputError, match="'learn' for a clause that is no linear inequality"):
        to_vipr(certificate(model, OPTIMAL, steps))


@pytest.mark.parametrize(
    "step",
    [
        {"rule": "shift", "shifts": []},
        {"rule": "reduce", "variables": [0, 1], "rows": [2, 3], "objective": 4},
    ],
)
def test_presolve_is_refused(step):
    with pytest.raises(InputError, match=f"the rule '{step['rule']}', which VIPR cannot express"):
        to_vipr(certificate(TENT, OPTIMAL, [step, *CASES]))


def test_a_tree_deeper_than_the_stack():
    depth = 3000
    model = Model((Variable("x", 0, depth, True),), (Row("r", ((0, 1),), depth + 1),))
    steps = [step for at in range(depth) for step in (SPLIT | {"at": at}, leaf((1, -1)))]
    claim = {"status": "infeasible", "objective": None, "solution": None}
    text = written(certificate(model, claim, [*steps, leaf((1, -1))]))
    assert check(text, to_document(model)).status == "infeasible"
    assert from_document(read_vipr_model(text.split("\n"))).variables[0] == model.variables[0]


def test_an_unbounded_model_is_refused():
    model = Model((Variable("x"),), (), ((0, 1),), maximize=True)
    with pytest.raises(InputError, match="unbounded, which VIPR cannot express"):
        to_vipr(json.loads(run(model, "auto", Controls(elementary=True)).certificate))


def test_other_rules_are_refused():
    step = {"rule": "residues", "budget": [[2, 1], [4, -1]], "congruences": []}
    with pytest.raises(InputError, match="the rule 'residues', which VIPR cannot express"):
        to_vipr(certificate(WHOLE, OPTIMAL, [SPLIT, step, CASES[2]]))


@pytest.mark.parametrize(
    "steps",
    [
        [lemma(1, "lower", 0), leaf((4, -1)), *CASES],
        [lemma(1, "upper", 0), SPLIT, FLAT[1], CASES[2], leaf((4, -1))],
    ],
)
def test_a_lemma_that_rests_on_a_strict_cut_off_is_refused(steps):
    with pytest.raises(InputError, match="two strict inequalities"):
        to_vipr(certificate(TENT, OPTIMAL, steps))
