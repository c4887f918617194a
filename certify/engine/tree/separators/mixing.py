"""Path mixing (Günlük and Pochet, 2001), which includes the (l, S) inequalities of lot sizing.

The sums along a path give *bases* `Σ supply·slack ≥ demand`, with rising demands. The cut asks for
the last demand. Each slack gets its largest supply, but an integer one may be a *switch*, and get
instead the rises of the demand in the bases that it supplies.

The proof goes by the last base whose switches are all off. That base meets its demand without
them, and each later rise is met by a switch. `kernels/separation/mixer.py` has the search.
"""

from collections import Counter
from functools import partial
from math import lcm
from typing import NamedTuple

from certify.engine.problem import Form, Problem
from certify.engine.proof import Multipliers
from certify.engine.tree import work
from certify.engine.tree.nodes import Node, cases
from certify.engine.tree.root import Row
from certify.engine.tree.separators.aggregation import search_paths
from certify.engine.tree.separators.base import Candidate, Cut, Point
from certify.engine.tree.separators.recipes import Identity, Recipe, expanded
from certify.engine.tree.separators.shortening import shortened
from certify.model import Rational

_Slack = tuple[int, int]  # a quantity, and +1 if it is measured from its lower side or else −1


class _Base(NamedTuple):
    supplies: dict[_Slack, int]
    demand: Rational
    multipliers: Multipliers

    def times(self, factor: int) -> "_Base":
        supplies = {slack: a * factor for slack, a in self.supplies.items()}
        multipliers = {quantity: y * factor for quantity, y in self.multipliers.items()}
        return _Base(supplies, self.demand * factor, multipliers)


def mixed_cuts(point: Point) -> list[Candidate]:
    """Without a continuous variable, no path has a stock to carry along."""
    if point.lp.integral.all():
        return []
    search_paths(point, is_mixing=True)
    point.count_work()
    return [Candidate(s, partial(_cut, point, s.recipe)) for s in point.rounder.take()]


def _cut(point: Point, recipes: list[Recipe]) -> Cut | None:
    rows: dict[int, Row] = {}
    anchors: dict[_Slack, Rational] = {}
    if (bases := _bases(point, recipes, rows, anchors)) is None:
        return None
    weights: dict[_Slack, int] = {}
    rises: Counter[_Slack] = Counter()
    steps, before = [], 0
    for supplies, demand, _ in bases:
        steps.append(int(demand) - before)
        before = int(demand)
        for slack, supply in supplies.items():
            weights[slack] = max(weights.get(slack, 0), supply)
            rises[slack] += steps[-1]
    if min(steps) <= 0:
        return None
    problem = point.problem
    switches = {
        slack: int(anchors[slack])
        for slack, weight in weights.items()
        if slack[0] < problem.n and problem.integral[slack[0]] and rises[slack] < weight
    }
    weights |= {slack: rises[slack] for slack in switches}
    signed: Counter[int] = Counter()
    side: Rational = -before
    for (quantity, sign), weight in weights.items():
        signed[quantity] -= sign * weight
        side -= sign * weight * anchors[quantity, sign]
    if (short := shortened(point, expanded(problem.n, rows, signed), side)) is None:
        return None
    form, side, unit = short
    of_rows = {quantity: y for quantity, y in signed.items() if quantity >= problem.n}
    return Cut(form, side, partial(_proof, problem, bases, steps, switches, of_rows, unit))


def _bases(
    point: Point, recipes: list[Recipe], rows: dict[int, Row], anchors: dict[_Slack, Rational]
) -> list[_Base] | None:
    """In one unit, in which their demands are whole. It notes their rows and anchors."""
    bases, units = [], []
    for parts in recipes:
        recipe = Recipe(*parts)
        identity, flipped = Identity(point, recipe), {point.quantities[p] for p in recipe.flipped}
        rows |= identity.rows
        supplies = {}
        demand: Rational = 0
        point.root.work += work.rounding(len(identity.coefficients))
        for quantity, k in (identity.coefficients | identity.multipliers).items():
            if k:
                lower, upper, _ = point.sides[quantity]
                sign = -point.signs[quantity] if quantity in flipped else point.signs[quantity]
                if isinstance(anchor := lower if sign > 0 else upper, float):
                    return None
                demand += k * anchor
                if k * sign < 0 and lower != upper:
                    supplies[quantity, sign], anchors[quantity, sign] = abs(k), anchor
        bases.append(_Base(supplies, demand, identity.multipliers))
        units.append(identity.unit)
    common = lcm(*units) * lcm(*(base.demand.denominator for base in bases))
    return [base.times(common // unit) for base, unit in zip(bases, units, strict=True)]


def _proof(
    problem: Problem,
    bases: list[_Base],
    steps: list[int],
    switches: dict[_Slack, int],
    of_rows: Multipliers,
    unit: int,
    cut: int,
) -> Node:
    """`switches` has their sides, and `of_rows` the cut's weights on rows."""
    shared = Counter({cut: -unit} | of_rows)
    branches = []
    for (supplies, _, multipliers), step in zip(bases[::-1], steps[::-1], strict=True):
        all_off = shared.copy()
        all_off.subtract(multipliers)
        if not (own := [slack for slack in supplies if slack in switches]):
            shared = all_off
            break
        form: Form = dict(own)
        count = problem.define_anew(form)
        all_off[count] = max(map(supplies.__getitem__, own))
        shared[count] = -step
        branches.append((count, sum(sign * switches[j, sign] for j, sign in own), all_off))
    proof = _leaf(shared)
    for count, at, all_off in reversed(branches):
        proof = cases(count, at, _leaf(all_off), proof)
    return proof


def _leaf(multipliers: Multipliers) -> Node:
    return Node({quantity: y for quantity, y in multipliers.items() if y})
