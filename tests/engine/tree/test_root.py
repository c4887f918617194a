"""Every cut and every presolve step keeps all solutions, and has a proof that is accepted."""

import json
import random
from contextlib import suppress
from fractions import Fraction
from itertools import product
from math import inf

import pytest

from certify.checker import check
from certify.engine.codes import UPPER
from certify.engine.problem import Problem
from certify.engine.proof import flatten
from certify.engine.search import Controls, Search
from certify.engine.tree import cutting
from certify.engine.tree.assembly import assemble
from certify.engine.tree.attempt import Attempt
from certify.engine.tree.domain import Domain
from certify.engine.tree.nodes import Lemma, Node
from certify.engine.tree.relaxation import Relaxation
from certify.engine.tree.root import Refuted, Root
from certify.engine.tree.separators.base import Point
from certify.engine.tree.tightening.finite_sides import bound_by_rows
from certify.engine.tree.tightening.probing import Prober
from certify.engine.tree.tightening.rows import bound_by_lp, simplify_rows
from certify.formats.json_model import to_document
from tests.engine.tree.models import fixed_charge, lots, packing, signed, stable_set, stepped
from tests.small_models import is_feasible, solutions, value

FAMILIES = packing, stable_set, fixed_charge, signed


def cases(count):
    return [family(random.Random(seed)) for seed in range(count) for family in FAMILIES]


def root_of(model):
    return Root(Search(Problem(model), Controls()))


def assert_facts_hold(model, root, points=None):
    """By brute force, and by the checker, which must get as far as a last step that is no proof."""
    for point in points or solutions(model, reach=64):
        assert all(-root.ends[2 * j] <= x <= root.ends[2 * j + 1] for j, x in enumerate(point))
        for quantity, (_, upper) in root.sides.items():
            assert upper is None or value(root.problem.form(quantity).items(), point) <= upper
    citing_all = Node(dict.fromkeys((q for q in root.sides if q > root.problem.objective), 1))
    *steps, _ = flatten(assemble(root, citing_all, -inf)[0], root.problem)
    claim = {"status": "infeasible", "objective": None, "solution": None}
    document = {"format": "certify/3", "model": to_document(model), "claim": claim}
    reason = check(json.dumps(document | {"proof": {"steps": steps}})).reason
    assert reason.startswith(f"step {len(steps)}: expected a step for a case that is still open")


def plans(model):
    """The vertices of lot sizing: each period draws all on one set-up, or on the first stock."""
    periods = len(model.variables) // 3
    demands = [row.lower for row in model.rows[1::2]]
    for setups in product(*(range(v.upper + 1) for v in model.variables[:periods])):
        for sources in product(*(range(-1, t + 1) for t in range(periods))):
            served = list(enumerate(zip(sources, demands, strict=True)))
            made = [sum(d for _, (s, d) in served if s == t) for t in range(periods)]
            stocks = [sum(d for u, (s, d) in served if s < t <= u) for t in range(periods)]
            if is_feasible(model, point := (*setups, *made, *stocks)):
                yield point


@pytest.mark.parametrize("separator", cutting.SEPARATORS)
def test_a_separator_cuts_off_the_point_and_no_solution(separator):
    violated, is_mixing = 0, separator == "path mixing"
    models = cases(8) + [stepped(random.Random(seed)) for seed in range(4)]
    for model in [lots(random.Random(seed)) for seed in range(8)] if is_mixing else models:
        root = root_of(model)
        with suppress(Refuted):
            attempt = Attempt(root, None)
            for _ in range(3):
                attempt.lp.move_to(attempt.domain)
                if (advice := attempt.lp.solve()).status != "optimal":
                    break
                point = Point(attempt.lp, Prober(attempt.domain), advice.point)
                rows = []
                candidates = list(cutting.SEPARATORS[separator](point))
                for cut in filter(None, (candidate.derive() for candidate in candidates)):
                    values = attempt.lp.whole_point(advice.point)
                    violated += value(cut.form.items(), values) > cut.side + 1e-6
                    quantity = root.problem.define_anew(cut.form)
                    rows.append(
                        root.prove_row(Lemma(quantity, UPPER, cut.side, cut.prove(quantity)))
                    )
                attempt.lp.add_cuts(rows)
            assert_facts_hold(model, root, list(plans(model)) if is_mixing else None)
    assert violated >= 5


def propagate(root):
    Domain(root).settle_root()


def probe(root):
    domain = Domain(root)
    domain.settle_root()
    before = len(root.facts)
    Prober(domain).probe_all(root.problem.integers, 10**6)
    return root.facts[before:]


def by_lp(root):
    bound_by_lp(Relaxation(root), Domain(root))


def tighten(root):
    bound_by_rows(root)
    before = len(root.facts)
    simplify_rows(root)
    return root.facts[before:]


@pytest.mark.parametrize("step", [bound_by_rows, by_lp, propagate, probe, tighten])
def test_a_presolve_step_loses_no_solution(step):
    effective = 0
    for model in cases(15):
        root = root_of(model)
        try:
            facts = step(root)
        except Refuted:
            assert not any(solutions(model, reach=64))
            continue
        effective += bool(facts if isinstance(facts, list) else root.facts)
        assert_facts_hold(model, root)
    assert effective >= 3


def test_simplified_rows_have_the_same_integer_points():
    for model in (
        family(random.Random(seed)) for seed in range(20) for family in (packing, signed)
    ):
        root = root_of(model)
        simplify_rows(root)
        sides = [[None if abs(s) == inf else Fraction(s) for s in row[2:]] for row in root.rows]
        rows = [
            model.rows[0]._replace(terms=tuple(row.form.items()), lower=lower, upper=upper)
            for row, (lower, upper) in zip(root.rows, sides, strict=True)
        ]
        assert list(solutions(model._replace(rows=rows))) == list(solutions(model))
