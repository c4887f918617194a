"""Branch and cut agrees with brute force, whatever its advisor says and whichever part leads."""

import json
import random
from fractions import Fraction
from math import inf

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify.api.solving import solve_checked
from certify.api.validation import validated
from certify.checker.vipr import check_vipr
from certify.engine.lp import proposals
from certify.engine.lp.advice import Advice
from certify.engine.lp.advisor import Advisor
from certify.engine.lp.scouting import Report
from certify.engine.search import Controls
from certify.engine.settings import Settings
from certify.engine.tree import node_lp, primal
from certify.engine.tree.root import Root
from certify.formats.vipr.writer import to_vipr
from tests.engine.tree.models import awkward, fixed_charge, packing, signed, stable_set
from tests.small_models import brute_force, models, value

FAMILIES = packing, stable_set, fixed_charge, signed


def deceive(patch, generator):
    """Wrong about half of the time, in statuses, values, points, multipliers and bases."""

    def nonsense(length):
        return np.array(
            [generator.randint(-9, 9) / generator.choice([1, 2]) for _ in range(length)]
        )

    class Liar(Advisor):
        def solve(self):
            advice = super().solve()
            if generator.random() < 0.4:
                return advice
            point = nonsense(self._width)
            weights = nonsense(self._height) * generator.choice([0, 1, 1e-9, 1e9, 1e300])
            return Advice(
                generator.choice(["optimal", "beaten", "infeasible", "unknown"]),
                generator.choice([advice.value, -1e9, 1e9, float("nan")]),
                generator.choice([advice.point if len(advice.point) else point, point]),
                generator.choice([advice.weights if len(advice.weights) else weights, weights]),
            )

        def basis(self):
            any_basis = generator.sample(range(-self._height, self._width), self._height)
            return generator.choice([super().basis(), np.array(any_basis, int)])

        def tableau_row(self, place):
            return nonsense(self._height)

        def probe(self, column, lower, upper, pivots):
            return generator.choice([-inf, 0.0, 1e9])

    patch.setattr(node_lp, "Advisor", Liar)
    patch.setattr(proposals, "propose", lambda _, where, *rest: nonsense(len(where.profits)))
    patch.setattr(
        primal,
        "scout",
        lambda _, where, *rest: Report(nonsense(len(where.profits)), generator.random() < 0.5),
    )
    return Controls()


def rules(answer):
    return [step["rule"] for step in json.loads(answer.certificate)["proof"]["steps"]]


@given(st.one_of(models(), models(continuous=2)), st.integers(0, 99))
def test_a_lying_advisor_changes_no_answer(model, seed):
    with pytest.MonkeyPatch.context() as patch:
        answer = solve_checked(model, "cut", deceive(patch, random.Random(seed)))
    assert answer.status != "limit"
    assert answer.objective == brute_force(model)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("seed", range(4))
def test_larger_trees_with_a_lying_advisor(family, seed, monkeypatch):
    model = family(random.Random(seed))
    answer = solve_checked(model, "cut", deceive(monkeypatch, random.Random(seed)))
    assert answer.status != "limit"
    assert answer.objective == brute_force(model, reach=64)


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("rounds", [0, 20])
def test_its_proofs_hold_in_vipr_too(family, rounds):
    controls = Controls(elementary=True, settings=Settings(most_rounds_of_cuts=rounds))
    for seed in range(6):
        model = family(random.Random(seed))
        answer = solve_checked(model, "cut", controls)
        assert answer.objective == brute_force(model, reach=64)
        lines = "".join(to_vipr(json.loads(answer.certificate))).split("\n")
        assert check_vipr(lines).status == answer.status


def interrupted_after(nodes):
    seen = [0]
    return Controls(
        interrupted=lambda: seen[-1] >= nodes,
        progress=lambda p: seen.append(p.nodes),
        settings=Settings(seconds_between_polls=0),
    )


@pytest.mark.filterwarnings("error")
def test_awkward_numbers_give_a_checked_bound_that_a_planted_point_respects():
    proved = 0
    for seed in range(40):
        model, point = awkward(random.Random(seed))
        answer = solve_checked(validated(model), "cut", interrupted_after(30))
        assert answer.bound <= value(model.objective, point)
        proved += answer.status == "optimal"
    assert proved >= 30


def test_the_proof_leaves_out_cuts_that_it_does_not_cite(monkeypatch):
    proved, prove_row = [], Root.prove_row
    monkeypatch.setattr(Root, "prove_row", lambda *args: proved.append(args) or prove_row(*args))
    answer = solve_checked(packing(random.Random(2), n=14, m=4), "cut", Controls())
    steps = json.loads(answer.certificate)["proof"]["steps"]
    assert (
        0 < sum(step["rule"] == "lemma" and step["quantity"] > 18 for step in steps) < len(proved)
    )


@pytest.mark.parametrize("seed", range(4))
def test_it_stops_at_a_gap_that_holds_the_optimum(seed):
    model = packing(random.Random(seed), n=12, m=4)
    answer = solve_checked(model, "cut", Controls(gap=Fraction(1, 10)))
    assert (
        answer.objective
        <= brute_force(model)
        <= answer.bound
        <= answer.objective * Fraction(11, 10)
    )


def test_at_a_limit_it_reports_the_bound_of_its_tree():
    model = packing(random.Random(5), n=40, m=10)
    early, late = (solve_checked(model, "cut", interrupted_after(n)) for n in (1, 250))
    assert late.objective <= late.bound < early.bound
