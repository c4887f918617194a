"""Aspiration search: ask for points near the bound first, where the region is flattest.

Each round looks only for points that beat an aspiration value. One that finds none has proved a
bound, and the next aspires to less, as in iterative deepening.
"""

from collections.abc import Callable, Generator
from itertools import islice
from math import isqrt

from certify.engine.lp.corner import Corner
from certify.engine.search import Search, Strategy
from certify.engine.splitting.branch_and_bound import Refutation, highest
from certify.engine.splitting.budget_schedule import BudgetSchedule
from certify.model import Rational

# Finds every point that beats the given value and the incumbent.
Round = Callable[[Rational | None], Generator[int, None, Refutation]]

_OVERSHOOT = 3  # a budget this many times the refuted one is too generous to explore
_DIVE_NODES = 200  # once rounds are this large, as many nodes go to looking for a solution
_GENEROSITY = 3  # of a best-first round; more would reduce the lattice for too different a shape
_WORK_TO_CHECK_A_NODE = 100  # writing its multipliers, reading them, and weighing them


def deepen(search: Search, corner: Corner, run: Round) -> Strategy:
    """Grow the budget until a point appears. A round that proves far too generous is dropped."""
    schedule = BudgetSchedule(corner)
    has_objective = any(slack.cost for slack in corner.slacks)
    generosity = 2
    while not search.done:
        search.tick()
        refuted = _refuted(search, corner)
        allowance = max(schedule.value, refuted)
        if search.value is not None:
            allowance = min(allowance, _between(refuted, corner.allowance(search.value)))
        schedule.value = allowance
        aspiration = highest(search.value, corner.threshold(allowance)) if has_objective else None
        nodes = search.nodes
        attempt = run(aspiration)
        incumbent = search.value
        try:
            while not search.done:
                yield next(attempt)
                if search.value is not None and search.value != incumbent:
                    incumbent = search.value
                    if corner.allowance(incumbent) > _OVERSHOOT * refuted:
                        break
        except StopIteration as finished:
            bound, proof = finished.value
            search.record(bound, proof, (search.nodes - nodes) * _WORK_TO_CHECK_A_NODE)
            schedule.next(search.nodes - nodes)
            if search.value is None and not search.done and search.nodes - nodes > _DIVE_NODES:
                generosity *= 2
                yield from _dive(search, run(corner.threshold(generosity * allowance)))


def widen(search: Search, corner: Corner, run: Round) -> Strategy:
    """For rounds that search best first. They stop at the optimum, so a budget may be generous."""
    has_objective, factor = any(slack.cost for slack in corner.slacks), _GENEROSITY
    while not search.done:
        generous = corner.threshold(factor * _refuted(search, corner))
        before = search.nodes
        bound, proof = yield from run(highest(search.value, generous) if has_objective else None)
        nodes = search.nodes - before
        search.record(bound, proof, nodes * _WORK_TO_CHECK_A_NODE)
        factor = _GENEROSITY * (factor if nodes < _DIVE_NODES else 1)


def first_solution(search: Search, attempt: Generator[int, None, Refutation]) -> Strategy:
    """Go on until there is a solution. No aspiration can show that there is none at all."""
    try:
        while search.value is None:
            yield next(attempt)
    except StopIteration as finished:
        search.record(*finished.value)


def _dive(search: Search, attempt: Generator[int, None, Refutation]) -> Strategy:
    """Points are easy to find in a fat region, and one is worth having if a limit comes first."""
    for work in islice(attempt, _DIVE_NODES):
        yield work
        if search.value is not None:
            return


def _refuted(search: Search, corner: Corner) -> int:
    """The least budget that lowers the bound, which moves in steps if the objective is integral."""
    assert search.bound is not None
    unit = corner.weight if search.problem.integral[search.problem.objective] else 1
    return max(corner.allowance(search.bound), 0) + unit


def _between(refuted: int, known: int) -> int:
    """The budget to try between one that is refuted and one that a known point exceeds."""
    return known if known <= _OVERSHOOT * refuted else isqrt(refuted * known)
