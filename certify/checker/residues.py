"""The rule `residues`: no way to meet the congruences is within the budget."""

from bisect import bisect_right

from certify.checker import fields
from certify.checker.budget import Budget, Relation
from certify.checker.errors import Rejected
from certify.checker.limits import footprint
from certify.checker.states import Packing, Table
from certify.checker.system import System


def residues(system: System, step: fields.Record) -> tuple[()]:
    budget = Budget(system, step["budget"])
    congruences = budget.congruences(step["congruences"])
    allowance = budget.allowance
    if allowance < 0:
        return ()
    packing = Packing([congruence.modulus for congruence in congruences], (), system.meter)
    ball, edges = _ball(budget, congruences, packing)

    # A path is its dearest edge and two paths inside the ball.
    target = packing.pack(congruence.target for congruence in congruences)
    system.meter.spend(10 * len(ball))
    system.meter.fit(3 * len(ball) * footprint(packing.residue_span))
    states = sorted(ball, key=ball.__getitem__)
    costs = sorted(ball.values())
    remainders = packing.add(packing.negate(states), target)
    known, unreached = ball.get, allowance + 1
    for cost, edge in [(0, 0), *edges]:
        count = bisect_right(costs, (allowance - cost) // 2)
        (backwards,) = packing.add(packing.negate([edge]), 0)
        ends = system.meter.paced(packing.add(remainders[:count], backwards))
        halves = (spent + known(end, unreached) for spent, end in zip(costs, ends, strict=False))
        cheapest = cost + min(halves)
        if cheapest <= allowance:
            raise Rejected(
                f"every solution of the congruences to cost more than {fields.show(allowance)}",
                f"one that costs {fields.show(cheapest)}",
            )
    return ()


def _ball(
    budget: Budget, congruences: list[Relation], packing: Packing
) -> tuple[Table, list[tuple[int, int]]]:
    """The residues within half of the budget, and the edges that no cheaper path replaces."""
    radius = budget.allowance // 2
    quantities = {quantity for congruence in congruences for quantity in congruence.steps}
    packing.meter.reserve(len(quantities) * footprint(packing.residue_span))
    ball = {0: 0}
    edges = []
    for cost, quantity in sorted((budget.slack(q).cost, q) for q in quantities):
        edge = packing.pack(congruence.steps.get(quantity, 0) for congruence in congruences)
        if ball.get(edge, cost + 1) <= cost:
            continue
        edges.append((cost, edge))
        while cost <= radius and packing.extend(ball, edge, cost, radius):
            (edge,), cost = packing.add([edge], edge), 2 * cost
    return ball, edges
