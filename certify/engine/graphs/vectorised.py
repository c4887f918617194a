"""A cheapest path through a large layered graph, by meeting on a staircase in numpy.

The tails are listed and sorted by residue, and each head is looked up as it crosses (see
`staircase.py`). Paths are not merged into states. That loses little while the tails are fewer
than the residues, which is also when meeting pays.
"""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from certify.engine.graphs import work
from certify.engine.graphs.compact import Crowded, TooLarge
from certify.engine.graphs.layers import End, Layer, LayeredGraph
from certify.engine.search import Search

Array = NDArray[Any]

_LIMIT = 2**62  # the sum of two smaller numbers fits in int64
_MOST_PATHS = 2**31 - 1  # their numbers and their values are int32
_COST_BITS = 30  # longer costs are rounded down, which only lets more paths through
_BYTES_PER_PATH = 90  # 24 in its arrays, and the rest in copies and the sieve
_SIEVE_CELLS_PER_TAIL = 16  # so about one head in ten gets through by chance
_MATCHES_PER_PATH = 2  # with more, matches grow quadratically, and merging paths is cheaper
_MATCHES_AT_ONCE = 4096  # tested together, cheapest first; enough to outweigh the calls to numpy


def fits(graph: LayeredGraph) -> bool:
    """Whether every number that the search forms is below 2⁶², so that int64 is exact."""
    steps = 1 + sum(layer.width for layer in graph.layers)
    return (
        all(slack.integral for slack in graph.corner.slacks)
        and 0 < max(graph.moduli, default=0) < _LIMIT
        and steps <= _MOST_PATHS
        and all(modulus * steps < _LIMIT for modulus in graph.moduli[1:])
        and all(span < _LIMIT for span in graph.ranges)
    )


class _Paths(NamedTuple):
    """Each is the path numbered `parents`, and then `values` steps of the layer `layers`."""

    residues: Array
    costs: Array
    parents: Array
    layers: Array
    values: Array

    def at(self, places: Array) -> "_Paths":
        return _Paths(*(column[places] for column in self))

    @staticmethod
    def joined(parts: Sequence["_Paths"]) -> "_Paths":
        return _Paths(*map(np.concatenate, zip(*parts, strict=True)))


class _Side:
    """The paths that stay within their layers' limits, numbered from 0, which is the empty one."""

    def __init__(self, modulus: int, start: int, direction: int, capacity: int) -> None:
        self._modulus, self._direction, self._capacity = modulus, direction, capacity
        self.parts = [_Paths(np.full(1, start, np.int64), *np.zeros((4, 1), np.int32))]
        self.size = 1
        self.residues, self.costs, self.numbers = self.parts[0][:3]  # of those that go on

    def leave(self, k: int, limit: int) -> _Paths:
        """Give up the paths that are beyond the limit."""
        beyond = self.costs > limit
        leaving = [column[beyond] for column in (self.residues, self.costs, self.numbers)]
        if count := len(leaving[0]):
            within = ~beyond
            self.residues, self.costs = self.residues[within], self.costs[within]
            self.numbers = self.numbers[within]
        return _Paths._make([*leaving, np.full(count, k, np.int32), np.zeros(count, np.int32)])

    def cross(self, k: int, layer: Layer, cost: int, limit: int, allowance: int) -> _Paths:
        """The steps that first exceed the limit."""
        (places,) = np.nonzero(self.costs <= (allowance - cost if cost else -1))
        values = (limit - self.costs[places]) // max(cost, 1) + 1
        possible = (values <= layer.width) & (self.costs[places] + values * cost <= allowance)
        return self._stepped(k, layer, cost, places[possible], values[possible])

    def extend(self, k: int, layer: Layer, cost: int, limit: int) -> None:
        """Add the steps that stay within the limit."""
        (places,) = np.nonzero(self.costs <= limit - cost)
        counts = np.full(len(places), layer.width, np.int64)
        if cost:
            counts = np.minimum(counts, (limit - self.costs[places]) // cost)
        if self.size + (total := int(counts.sum())) > self._capacity:
            raise TooLarge
        values = np.arange(1, total + 1) - np.repeat(np.cumsum(counts) - counts, counts)
        longer = self._stepped(k, layer, cost, np.repeat(places, counts), values.astype(np.int32))
        self.parts.append(longer)
        self.residues = np.concatenate([self.residues, longer.residues])
        self.costs = np.concatenate([self.costs, longer.costs])
        numbers = np.arange(self.size, self.size + total, dtype=np.int32)
        self.numbers = np.concatenate([self.numbers, numbers])
        self.size += total

    def _stepped(self, k: int, layer: Layer, cost: int, places: Array, values: Array) -> _Paths:
        step, modulus = self._direction * layer.residues[0], self._modulus
        multiples = [value * step % modulus for value in range(int(values.max(initial=0)) + 1)]
        residues = self.residues[places] + np.array(multiples, np.int64)[values]
        residues -= modulus * (residues >= modulus)
        costs, layers = self.costs[places] + values * cost, np.full(len(places), k, np.int32)
        return _Paths(residues, costs, self.numbers[places], layers, values)


class VectorisedSweep:
    """For a graph that `fits`, with an allowance from 0 up, and its layers in any order."""

    def __init__(
        self, search: Search, graph: LayeredGraph, layers: Sequence[Layer], thresholds: list[int]
    ) -> None:
        self.search, self.graph, self.layers = search, graph, layers
        self.size = self.matches = 0
        self._shift = shift = max(0, graph.allowance.bit_length() - _COST_BITS)
        self._allowance = allowance = graph.allowance >> shift
        self._costs = [min(layer.slack.cost >> shift, allowance + 1) for layer in layers]
        self._limits = [max(-1, min(threshold >> shift, allowance)) for threshold in thresholds]
        self.capacity = min(_MOST_PATHS, search.spare_memory() // _BYTES_PER_PATH)

    def cheapest(self) -> Generator[int, None, End | None]:
        """The cheapest surviving path that turns up, though it may be over the allowance.

        If any is within the allowance, this is the cheapest of all.
        """
        tails = yield from self._tails()
        order = np.argsort(tails.residues)
        keys = tails.residues[order]
        yield work.sorting_tails(len(keys))
        stems, heads = yield from self._heads(keys)
        starts = np.searchsorted(keys, heads.residues)
        counts = np.searchsorted(keys, heads.residues, "right") - starts
        self.matches = int(counts.sum())
        if self.matches > min(_MATCHES_AT_ONCE + _MATCHES_PER_PATH * self.size, self.capacity):
            raise Crowded
        left = np.repeat(np.arange(len(counts)), counts)
        right = order[np.arange(len(left)) + np.repeat(starts - np.cumsum(counts) + counts, counts)]
        # A head and a tail may share a layer, if together they keep to its width.
        widths = np.array([layer.width for layer in self.layers] + [0], np.int64)
        last, first = heads.layers[left], tails.layers[right]
        shared = (last == first) & (widths[last] - heads.values[left] >= tails.values[right])
        apart = (right == 0) | (last < first) | shared
        left, right = left[apart], right[apart]
        costs = heads.costs[left].astype(np.int64) + tails.costs[right]
        ranked = np.lexsort((right, left, costs))  # ties must not depend on the sort
        yield work.ranking_matches(self.matches)
        best: End | None = None
        for start in range(0, len(ranked), _MATCHES_AT_ONCE):
            chosen = ranked[start : start + _MATCHES_AT_ONCE]
            ends = (heads.at(left[chosen]), stems), (tails.at(right[chosen]), tails)
            moves = [move for paths, tree in ends for move in _ancestry(paths, tree)]
            for place in self._surviving(moves).tolist():
                if best is not None and best.cost <= int(costs[chosen[place]]) << self._shift:
                    return best
                end = self._end([(layers[place], values[place]) for layers, values in moves])
                best = end if best is None or end.cost < best.cost else best
            yield len(moves) * work.listing_paths(len(chosen), 0)
            if costs[chosen[-1]] > self._allowance:
                break
        return best

    def _tails(self) -> Generator[int, None, _Paths]:
        """Their residues count down from the target, so a head needs one with its own residue."""
        side = _Side(self.graph.moduli[0], self.graph.targets[0], -1, self.capacity)
        for k, layer in reversed([*enumerate(self.layers)]):
            limit, before = self._allowance - self._limits[k] - 1, side.size
            side.leave(k, limit)
            side.extend(k, layer, self._costs[k], limit)
            yield self._count(side.size - before, len(side.costs))
        return _Paths.joined(side.parts)

    def _heads(self, keys: Array) -> Generator[int, None, tuple[_Paths, _Paths]]:
        """The paths that have not crossed, and the heads whose residue is one of the keys."""
        mask = (1 << (_SIEVE_CELLS_PER_TAIL * len(keys)).bit_length() - 1) - 1
        sieve = np.zeros(mask + 1, bool)  # spares most heads the search among the keys
        sieve[keys & mask] = True

        def matching(heads: _Paths) -> _Paths:
            (places,) = np.nonzero(sieve[heads.residues & mask])
            residues = heads.residues[places]
            found = keys[np.minimum(np.searchsorted(keys, residues), len(keys) - 1)] == residues
            return heads.at(places[found])

        side = _Side(self.graph.moduli[0], 0, 1, self.capacity - len(keys))
        matched = []
        for k, layer in enumerate(self.layers):
            limit, cost, before = self._limits[k], self._costs[k], side.size
            leaving = side.leave(k, limit)
            crossing = side.cross(k, layer, cost, limit, self._allowance)
            side.extend(k, layer, cost, limit)
            matched += [matching(leaving), matching(crossing)]
            if sum(len(part.costs) for part in matched) + side.size > self.capacity:
                raise TooLarge
            listed = side.size - before + len(leaving.costs) + len(crossing.costs)
            yield self._count(listed, len(side.costs))
        matched.append(matching(side.leave(len(self.layers), -1)))
        return _Paths.joined(side.parts), _Paths.joined(matched)

    def _count(self, listed: int, held: int) -> int:
        """Note some new paths, and return the work of their layer."""
        self.size += listed
        self.search.states += listed
        return work.listing_paths(listed, held)

    def _surviving(self, moves: list[tuple[Array, Array]]) -> Array:
        """The places of the paths that meet the other congruences, and can be completed."""
        graph = self.graph
        steps = [(*layer.residues[1:], *layer.sums) for layer in self.layers]
        table = np.zeros((len(steps) + 1, len(graph.moduli) - 1 + len(graph.relations)), np.int64)
        for k, layer in enumerate(self.layers):
            table[k] = steps[k] if layer.width else 0
        totals = iter(sum(table[layers].T * values for layers, values in moves))  # type: ignore
        alive = np.ones(len(moves[0][0]), bool)
        for modulus, target in zip(graph.moduli[1:], graph.targets[1:], strict=True):
            alive &= next(totals) % modulus == target
        for (_, rest, target, _), total in zip(graph.relations, totals, strict=True):
            for direction in (1, -1):
                capacities = [source.capacity for source in rest if source.step * direction > 0]
                if None not in capacities:
                    least = direction * target - sum(filter(None, capacities))
                    alive &= direction * total >= max(-_LIMIT, min(least, _LIMIT))
        return np.flatnonzero(alive)

    def _end(self, moves: list[tuple[int, int]]) -> End:
        taken = [(self.layers[k], int(value)) for k, value in moves if value]
        path: Counter[int] = Counter()
        for layer, value in taken:
            path[layer.slack.column] += value
        relations = range(len(self.graph.relations))
        sums = tuple(sum(layer.sums[k] * value for layer, value in taken) for k in relations)
        return End(sum(layer.slack.cost * value for layer, value in taken), sums, path)


def _ancestry(paths: _Paths, tree: _Paths) -> Iterator[tuple[Array, Array]]:
    """The layers and values that make up each path. Shorter paths are padded with zeros."""
    yield paths.layers, paths.values
    parents = paths.parents
    while parents.any():
        yield tree.layers[parents], tree.values[parents]
        parents = tree.parents[parents]
