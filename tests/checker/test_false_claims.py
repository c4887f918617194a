"""A true certificate for a tightened model never passes for the original, however it is changed."""

import json

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from certify.checker import Limits
from certify.engine.methods import METHODS
from certify.engine.run import run
from certify.engine.search import Controls
from certify.formats.json_model import to_document
from certify.model import Model, Row, Variable
from tests.checker.building import verdict
from tests.checker.mutations import mutated
from tests.small_models import BOX, brute_force, models

MUTANTS = 25
LIMITS = Limits(max_work=300_000)
PATIENCE = Controls(time_limit=1)  # an answer with the status "limit" serves as well


def knapsack(random):
    """Its relaxation is seldom tight, so a proof needs more than `bound`."""
    count, mixed = random.randint(3, 4), random.random() < 0.2
    variables = [
        Variable(f"x{j}", 0, random.choice([1, 3, BOX, None]), j > 0 or not mixed)
        for j in range(count)
    ]
    point = [random.randint(0, min(2, variable.upper or 2)) for variable in variables]
    rows = []
    for i in range(random.choice([1, 1, 2])):
        weights = [random.randint(3, 13) for _ in variables]
        side = sum(a * x for a, x in zip(weights, point, strict=True))
        rows.append(Row(f"r{i}", tuple(enumerate(weights)), random.choice([None, side]), side))
    profits = tuple((j, a + random.randint(-2, 3)) for j, a in rows[0].terms)
    return Model(tuple(variables), tuple(rows), profits, True, 0)


def tightenings(model, random):
    changes = [
        (j, side, x) for j in range(len(model.variables)) for side in (1, 2) for x in range(BOX)
    ]
    random.shuffle(changes)
    for j, side, x in changes:
        variable = model.variables[j]
        if (
            variable.lower <= x <= (BOX if variable.upper is None else variable.upper)
            and x != variable[side]
        ):
            tighter = variable._replace(**{variable._fields[side]: x})
            yield model._replace(
                variables=(*model.variables[:j], tighter, *model.variables[j + 1 :])
            )


def is_refuted(answer, model, best):
    """Whether the answer denies a point of value `best` that the model has."""
    limit = answer.objective if answer.status == "optimal" else answer.bound
    if limit is None:
        return answer.status == "infeasible"
    return best > limit if model.maximize else best < limit


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=settings().max_examples // 5)
@given(random=st.randoms(use_true_random=True), general=models(continuous=1))
def test_a_false_claim_is_never_accepted(method, random, general):
    model = general if random.random() < 0.25 else knapsack(random)
    best = brute_force(model)
    assume(best is not None)
    answers = (run(tighter, method, PATIENCE) for tighter in tightenings(model, random))
    answer = next((answer for answer in answers if is_refuted(answer, model, best)), None)
    assume(answer is not None)
    document = json.loads(answer.certificate)
    assert verdict(document).verified

    document["model"] = to_document(model)
    assert not verdict(document).verified
    steps = document["proof"]["steps"]
    for attempt in [steps, *(mutated(steps, random) for _ in range(MUTANTS))]:
        assert not verdict(document | {"proof": {"steps": attempt}}, limits=LIMITS).verified
