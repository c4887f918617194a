"""Knapsacks: a sweep of one inequality that keeps only the states that none dominates.

A state dominates another if it has no more weight and no more loss. The row's own slack is the
*filler*: it takes up whatever weight is left, and loss is cost beyond the filler's rate. The
states are Nemhauser and Ullmann's, and the order of the items is Pisinger's expanding core.
"""

from collections import Counter
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from certify.engine.graphs import work
from certify.engine.graphs.cardinality import bound_by_cardinality
from certify.engine.graphs.compact import TooLarge
from certify.engine.graphs.completion import Source, Supply
from certify.engine.graphs.states import most_states, pieces
from certify.engine.lp.corner import Corner, Slack
from certify.engine.proof import Step
from certify.engine.search import Search, Strategy
from certify.model import Rational

Array = NDArray[Any]

_RATE_BITS = 64  # rates are compared in fixed point; a tie only affects the order
_BYTES_PER_STORED_STATE = 8  # the history keeps only its weight
_STATES_BEFORE_EXTRA_EFFORT = 1000  # then a better bound and better solutions pay


class _Item(NamedTuple):
    slack: Slack
    weight: int
    width: int


class _Knapsack(NamedTuple):
    """`Σ weight·s + filler.step·t = target` with `t ≥ 0`, over the slacks `s` of the variables."""

    items: list[_Item]
    filler: Source
    target: int
    sign: int


def frontier(search: Search, corner: Corner) -> Strategy:
    """For a pure integer program with one row that has one side, and confined variables.

    Raises `TooLarge`.
    """
    knapsack = _knapsack(corner)
    if knapsack is None:
        return
    search.offer(_point(corner, knapsack, _greedy(knapsack)))
    if search.value is None:
        return
    row = {corner.problem.n: knapsack.sign}
    items = _order(knapsack, corner.allowance(search.value))
    run = _Run(search, corner, knapsack, items)
    yield work.ordering_items(len(knapsack.items))
    yield from run.sweep()
    if not search.done:
        allowance = corner.allowance(search.value)
        layers = [item.slack.quantity for item in items if item.slack.cost <= allowance]
        budget = corner.tableau.budget()
        rate = knapsack.filler.cost
        proof = Step("frontier", budget=budget, relation=row, rate=rate, layers=layers)
        search.record(search.value, proof)


def _knapsack(corner: Corner) -> _Knapsack | None:
    problem = corner.problem
    form = problem.rows[0]
    filler = next((slack for slack in corner.slacks if slack.quantity == problem.n), None)
    if filler is None or filler.width is not None:
        return None
    # The identity is `sign·(row − Σ a·x) = 0`, signed so that the row's slack has step 1.
    sign = filler.sign
    slacks = [*corner.basic_slacks(), *(slack for slack in corner.slacks if slack is not filler)]
    anchors = dict(zip(corner.tableau.nonbasic, corner.tableau.position, strict=True))
    anchors[slacks[0].quantity] = slacks[0].anchor
    target = int(sign * (sum(a * anchors[j] for j, a in form.items()) - filler.anchor))
    weights = [-sign * slack.sign * form.get(slack.quantity, 0) for slack in slacks]
    pairs = list(zip(slacks, weights, strict=True))
    if any(slack.free or (weight < 0 and slack.width is None) for slack, weight in pairs):
        return None
    room = target - sum(weight * int(slack.width or 0) for slack, weight in pairs if weight < 0)
    items = [
        _Item(slack, weight, room // weight if slack.width is None else int(slack.width))
        for slack, weight in pairs
        if weight
    ]
    return _Knapsack(items, Source(filler.quantity, 1, filler.cost, None), target, sign)


def _greedy(knapsack: _Knapsack) -> Counter[int]:
    """Fill the room that the vertex leaves, cheapest rate first."""
    path: Counter[int] = Counter()
    room = knapsack.target
    useful = [item for item in knapsack.items if 0 < item.weight <= room]
    for slack, weight, width in sorted(
        useful, key=lambda i: (i.slack.cost << _RATE_BITS) // i.weight
    ):
        if slack.cost < knapsack.filler.cost * weight:
            path[slack.quantity] = min(width, room // weight)
            room -= path[slack.quantity] * weight
    return path


def _order(knapsack: _Knapsack, allowance: int) -> list[_Item]:
    """The items that a better solution can change, from the LP's break item outwards."""
    filler = knapsack.filler
    items = [
        item
        for item in knapsack.items
        if item.slack.cost <= allowance
        if item.weight < 0 or item.slack.cost < filler.cost * item.weight
    ]
    return sorted(items, key=lambda item: (item.slack.cost << _RATE_BITS) // abs(item.weight))


def _point(corner: Corner, knapsack: _Knapsack, path: Counter[int]) -> list[Rational]:
    point = corner.tableau.point()
    for slack, _, _ in knapsack.items:
        point[slack.quantity] = slack.anchor + slack.sign * path[slack.quantity]
    return point


class _Run:
    """States are two arrays, sorted by weight. They are int64 only if every value fits."""

    def __init__(
        self, search: Search, corner: Corner, knapsack: _Knapsack, items: list[_Item]
    ) -> None:
        assert search.value is not None
        self.search, self.corner, self.knapsack, self.items = search, corner, knapsack, items
        self.allowance = corner.allowance(search.value)
        # After a prune no weight exceeds the target by more than all items can free, and a layer
        # adds at most its own reach before the next prune. No value sums four such products.
        reaches = [item.weight * item.width for item in items]
        freed = -sum(reach for reach in reaches if reach < 0)
        reach = abs(knapsack.target) + freed + max([0, *reaches])
        dearest = 1 + max([knapsack.filler.cost, *(item.slack.cost for item in items)])
        heaviest = max([1, *(abs(item.weight) for item in items)])
        largest = 4 * (self.allowance + dearest) * (reach + heaviest)
        self.dtype: Any = np.int64 if largest < 2**63 else object
        self.weights = np.zeros(1, self.dtype)
        self.costs = np.zeros(1, self.dtype)
        self.history: list[tuple[Array, int, int, int]] = []

    def sweep(self) -> Iterator[int]:
        knapsack = self.knapsack
        sources = [Source(s.quantity, w, s.cost, abs(w) * width) for s, w, width in self.items]
        supply = Supply([*sources, knapsack.filler])
        next_effort = _STATES_BEFORE_EXTRA_EFFORT
        room = self.search.spare_memory() // _BYTES_PER_STORED_STATE
        capacity = most_states(self.search)
        for number, (slack, weight, width) in enumerate(self.items):
            if self.search.done or not len(self.weights):
                break
            if len(self.weights) > next_effort:
                if next_effort == _STATES_BEFORE_EXTRA_EFFORT:
                    yield bound_by_cardinality(self.search, self.corner.tableau)
                self._improve_with_one_of(number)
                next_effort = len(self.weights)
            if slack.cost:
                width = min(width, max(self.allowance, 0) // slack.cost)
            for piece in pieces(width):
                room -= self._extend(slack.quantity, piece, piece * weight, piece * slack.cost)
                if room < 0 or len(self.weights) > capacity:
                    raise TooLarge
                yield work.extending_frontier(len(self.weights), self.dtype is object)
            supply.remove(slack.quantity)
            if width:
                self._improve()
                self._prune(supply)

    def _extend(self, quantity: int, times: int, weight: int, cost: int) -> int:
        size = len(self.weights)
        affordable = self.costs <= self.allowance - cost
        weights = np.concatenate([self.weights, self.weights[affordable] + weight])
        costs = np.concatenate([self.costs, self.costs[affordable] + cost])
        order = np.argsort(weights, kind="stable")
        weights, costs = weights[order], costs[order]
        losses = costs - self.knapsack.filler.cost * weights
        kept = np.ones(len(weights), bool)
        kept[1:] = losses[1:] < np.minimum.accumulate(losses)[:-1]
        kept[:-1] &= ~(kept[1:] & (weights[1:] == weights[:-1]))
        self.weights, self.costs = weights[kept], costs[kept]
        moved = weights[kept & (order >= size)]
        self.history.append((moved, quantity, times, weight))
        self.search.states += len(moved)
        return len(moved)

    def _improve(self) -> None:
        """The heaviest state that fits has the least loss, and is a solution as it stands."""
        knapsack = self.knapsack
        fitting = int(np.searchsorted(self.weights, knapsack.target, side="right"))
        if not fitting:
            return
        weight = int(self.weights[fitting - 1])
        cost = int(self.costs[fitting - 1]) + knapsack.filler.cost * (knapsack.target - weight)
        if cost <= self.allowance:
            self._offer(weight, Counter())

    def _improve_with_one_of(self, first: int) -> None:
        """Complete each item that is still to come by the best state that leaves room for it."""
        later = [
            item for item in self.items[first:] if item.width and item.slack.cost <= self.allowance
        ]
        if not later:
            return
        rooms = self.knapsack.target - np.array([item.weight for item in later], self.dtype)
        fitting = np.searchsorted(self.weights, rooms, side="right") - 1
        costs = np.array([item.slack.cost for item in later], self.dtype) + self.costs[fitting]
        costs += self.knapsack.filler.cost * (rooms - self.weights[fitting])
        costs[fitting < 0] = self.allowance + 1
        best = int(np.argmin(costs))
        if costs[best] <= self.allowance:
            self._offer(int(self.weights[fitting[best]]), Counter([later[best].slack.quantity]))

    def _offer(self, weight: int, path: Counter[int]) -> None:
        """Offer the solution that adds the path to the state of this weight."""
        for moved, quantity, times, step in reversed(self.history):
            place = moved.searchsorted(weight)
            if place < len(moved) and moved[place] == weight:
                path[quantity] += times
                weight -= step
        self.search.offer(_point(self.corner, self.knapsack, path))
        assert self.search.value is not None
        self.allowance = self.corner.allowance(self.search.value)

    def _prune(self, supply: Supply) -> None:
        needs = self.knapsack.target - self.weights
        alive = (needs == 0) & (self.costs <= self.allowance)
        for direction, farthest in ((1, needs[0]), (-1, -needs[-1])):
            segments, covered = supply.segments(direction, int(farthest), self.allowance)
            if segments:
                amounts = needs * direction
                (inside,) = np.nonzero((amounts > 0) & (amounts <= covered))
                amounts = amounts[inside]
                supplied, spent, step, cost = np.array(segments, self.dtype).T
                piece = np.searchsorted(supplied, amounts) - 1
                left = self.allowance - self.costs[inside] - spent[piece]
                alive[inside] = cost[piece] * (amounts - supplied[piece]) <= left * step[piece]
        self.weights, self.costs = self.weights[alive], self.costs[alive]
