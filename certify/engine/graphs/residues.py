"""Gomory's group relaxation: the cheapest way to meet the congruences, searched from both ends.

Without the basic variables' bounds, a solution is a path in a finite group whose order is the
basis's determinant. For a large right-hand side, the cheapest path meets those bounds anyway.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Generator
from copy import copy
from math import gcd
from typing import NamedTuple

from certify.engine.graphs import work
from certify.engine.graphs.climbing import Climber, Hint, require_checkable
from certify.engine.graphs.compact import TooLarge
from certify.engine.graphs.congruences import Congruence
from certify.engine.graphs.layers import LayeredGraph, Unconfined
from certify.engine.graphs.states import TRIVIAL_STATES, Packing, Table
from certify.engine.lp.corner import Corner, Path, Slack
from certify.engine.proof import Step
from certify.engine.search import Search, Strategy
from certify.engine.splitting.budget_schedule import BudgetSchedule, worthwhile


class _Edge(NamedTuple):
    slack: Slack
    residue: int


class _Round(NamedTuple):
    """The cheapest path seen. If any is within the allowance, this is the cheapest of all."""

    cost: int | None
    path: Path
    size: int
    hint: Callable[[int], Hint]  # for the proof that no path is within a given allowance
    ball: Table | None = None


def residues(search: Search, corner: Corner, congruences: list[Congruence]) -> Strategy:
    """Grow the budget until a path reaches the target. Raises `TooLarge`."""
    impossible = [congruence for congruence in congruences if congruence.is_impossible]
    if impossible:
        search.record(None, _proof(corner, [_coarsened(impossible[0])], budgeted=False))
        return
    schedule = BudgetSchedule(corner, TRIVIAL_STATES)
    climber = Climber(search)
    allowance = schedule.value
    while not search.done:
        allowance = worthwhile(search, corner, allowance)
        if search.value is not None:
            allowance = min(allowance, corner.allowance(search.value))
        found = yield from _on_a_staircase(climber, corner, congruences, allowance)
        if found is None:
            found = yield from _through_a_ball(search, corner, congruences, allowance)
            climber.last_size = found.size
        cost = found.cost
        if cost is not None:
            search.offer(corner.follow(found.path).point())
        elif found.ball is not None and _is_closed(found.ball, corner, congruences):
            search.record(None, _proof(corner, congruences, budgeted=False))
            return
        threshold = corner.threshold(allowance if cost is None else min(allowance, cost - 1))
        hint = found.hint(corner.allowance(threshold))
        require_checkable(search, hint)
        proof = _proof(corner, congruences)
        proof.fields |= hint.fields()
        search.record(threshold, proof, hint.work)
        if cost is not None and threshold <= corner.threshold(cost - 1):
            return
        schedule.value = max(schedule.value, allowance)
        allowance = schedule.next(found.size)
        if cost is not None:
            allowance = min(allowance, cost - 1)


def _on_a_staircase(
    climber: Climber, corner: Corner, congruences: list[Congruence], allowance: int
) -> Generator[int, None, _Round | None]:
    """The layers are those of the rule: without widths, cheapest first, and none without effect."""
    if not climber.is_due():
        return None
    unbounded = copy(corner)
    unbounded.slacks = [
        slack._replace(width=None)
        for slack in corner.slacks
        if any(congruence.steps[slack.column] for congruence in congruences)
    ]
    try:
        graph = LayeredGraph(unbounded, congruences, [], allowance)
    except Unconfined:
        return None
    climb = yield from climber.climb(graph, graph.layers[::-1])
    if climb is None:
        return None
    cost, _, path = climb.cheapest or (None, (), {})
    return _Round(cost, path, climb.size, climb.hint)


def _through_a_ball(
    search: Search, corner: Corner, congruences: list[Congruence], allowance: int
) -> Generator[int, None, _Round]:
    """Every path within the allowance is one edge and two paths within half of it."""
    packing = Packing([congruence.modulus for congruence in congruences])
    target = packing.pack(congruence.target for congruence in congruences)
    ball, edges = yield from _ball(search, corner, congruences, packing, allowance)
    cost, path = yield from _meet(ball, edges, target, allowance)
    size = len(ball.costs)
    return _Round(cost, path, size, lambda _: Hint([], size, 0), ball)


def _proof(corner: Corner, congruences: list[Congruence], budgeted: bool = True) -> Step:
    fields = [congruence.fields() for congruence in congruences]
    return Step("residues", budget=corner.tableau.budget() if budgeted else {}, congruences=fields)


def _ball(
    search: Search, corner: Corner, congruences: list[Congruence], packing: Packing, allowance: int
) -> Generator[int, None, tuple[Table, list[_Edge]]]:
    """The residues within half of the allowance, and the edges that no cheaper path replaces."""
    radius = allowance // 2
    capacity = packing.capacity(search)
    ball = Table(packing, 0)
    edges = []
    for slack in corner.slacks:
        if slack.cost > allowance:
            break
        residue = packing.pack(congruence.steps[slack.column] for congruence in congruences)
        if ball.costs.get(residue, slack.cost + 1) <= slack.cost:
            continue
        edges.append(_Edge(slack, residue))
        times = 1
        while times * slack.cost <= radius:
            if len(ball.costs) + ball.stored > capacity:
                raise TooLarge
            improved = ball.extend(slack.column, times, residue, times * slack.cost, radius)
            search.states += improved
            yield ball.work(improved)
            if not improved:
                break
            times, (residue,) = 2 * times, packing.shift([residue], residue)
    return ball, edges


def _meet(
    ball: Table, edges: list[_Edge], target: int, allowance: int
) -> Generator[int, None, tuple[int | None, Counter[int]]]:
    """The cheapest path that is two paths in the ball and at most one edge."""
    packing, known = ball.packing, ball.costs
    states = sorted(known, key=known.__getitem__)
    costs = [known[state] for state in states]
    remainders = packing.differences(target, states)
    best: tuple[int, int, int, int] | None = None
    for number, edge in enumerate([None, *edges]):
        cost = 0 if edge is None else edge.slack.cost
        count = bisect_right(costs, (allowance - cost) // 2)
        (backwards,) = packing.differences(0, [0 if edge is None else edge.residue])
        ends = packing.shift(remainders[:count], backwards)
        met = [(costs[k] + known[end], k, end) for k, end in enumerate(ends) if end in known]
        if met:
            halves, k, end = min(met)
            if best is None or cost + halves < best[0]:
                best = cost + halves, number, states[k], end
                allowance = min(allowance, cost + halves)
        yield work.meeting_across_edge(count, packing.length, len(packing.moduli))
    if best is None:
        return None, Counter()
    total, number, first, second = best
    path = ball.path(first) + ball.path(second)
    if number:
        path[edges[number - 1].slack.column] += 1
    return total, path


def _is_closed(ball: Table, corner: Corner, congruences: list[Congruence]) -> bool:
    """Whether the ball is already the whole subgroup that the slacks generate."""
    states = list(ball.costs)
    for slack in corner.slacks:
        edge = ball.packing.pack(congruence.steps[slack.column] for congruence in congruences)
        if not all(map(ball.costs.__contains__, ball.packing.shift(states, edge))):
            return False
    return True


def _coarsened(congruence: Congruence) -> Congruence:
    """All steps share a divisor that the target lacks."""
    return congruence._replace(modulus=gcd(congruence.modulus, *congruence.steps.values()))
