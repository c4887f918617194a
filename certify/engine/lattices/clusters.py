"""Knapsacks whose items come in clusters of nearly equal weight: split on how many are taken.

Splitting on one item achieves nothing while another of its cluster can stand in. So the lattice of
Aardal, Hurkens and Lenstra is that of the clusters' counts. Its flat directions are the weights
rounded to a common unit, which is what makes the instances of Jooken, Leyman and De Causmaecker
hard: large capacities that no choice of items can fill.
"""

from collections.abc import Generator

from certify.engine.lp.corner import Corner
from certify.engine.lp.tableau import Tableau
from certify.engine.problem import Problem
from certify.engine.search import Search, Strategy
from certify.engine.splitting.aspiration import deepen
from certify.engine.splitting.branch_and_bound import Refutation, explore
from certify.model import Rational
from certify.rationals import magnitude, ratio

_CLOSENESS = 20  # the gap below a cluster is this many times what its own weights differ by
_LEAST_GAP = 1000  # closer weights would part one cluster into many, whose counts say little
_MOST_CLUSTERS = 24  # each round reduces their lattice anew, and cannot be paced


def split_clusters(search: Search, root: Tableau) -> Strategy:
    problem = search.problem
    clusters = _clusters(problem) if problem.m == 1 and problem.is_pure else []
    yield problem.n
    if clusters:
        corner = Corner(root)
        yield from deepen(search, corner, lambda value: _round(search, corner, clusters, value))


def _clusters(problem: Problem) -> list[list[int]]:
    """The heaviest first. The items that are left over are lighter than any of theirs."""
    (weights,) = problem.rows
    items = sorted((j for j in weights if weights[j] > 0), key=lambda j: -weights[j])
    clusters: list[list[int]] = []
    first = 0
    for k, item in enumerate(items):
        gap = weights[item] - (weights[items[k + 1]] if k + 1 < len(items) else 0)
        if k > first and gap > max(
            _LEAST_GAP, _CLOSENESS * (weights[items[first]] - weights[item])
        ):
            clusters.append(items[first : k + 1])
            first = k + 1
    return clusters[:_MOST_CLUSTERS]


def _round(
    search: Search, corner: Corner, clusters: list[list[int]], aspiration: Rational | None
) -> Generator[int, None, Refutation]:
    from certify.engine.lattices.aardal import InOrder  # loads FLINT, which most knapsacks spare
    from certify.engine.lattices.reduced_basis import reduce_lattice

    problem, row = search.problem, search.problem.n
    (weights,) = problem.rows
    capacity = max(magnitude(side or 0) for side in problem.sides[row])
    members = {cluster[0]: cluster for cluster in clusters}
    widths: dict[int, Rational] = {j: 1 + capacity // weights[j] for j in members}
    # The clusters' weight can fall short by what the other items and the row's slack make up.
    clustered = {j for cluster in clusters for j in cluster}
    widths[row] = 1 + sum(abs(a) for j, a in weights.items() if j not in clustered)
    for slack in corner.slacks:
        if slack.quantity == row and slack.cost and aspiration is not None:
            widths[row] += ratio(max(corner.allowance(aspiration), 0), slack.cost)
    frame = reduce_lattice(problem.form, [*members], [], widths)
    forms = [{j: a for k, a in form.items() for j in members[k]} for form in frame.directions]
    yield problem.n * len(forms)
    quantities = [*map(problem.define, forms), *problem.integers]
    return (yield from explore(search, corner.tableau, InOrder(search, quantities), aspiration))
