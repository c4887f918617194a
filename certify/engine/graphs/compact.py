"""The layered graph in compact form: only the current layer's states are held.

Two halves of the layers can be swept separately and joined on their residues, as Horowitz and Sahni
do for subset sums. A state is dropped once the remaining slacks cannot complete it.
"""

from collections import defaultdict
from collections.abc import Generator, Iterator
from itertools import islice

from certify.engine.graphs import work
from certify.engine.graphs.completion import Supply
from certify.engine.graphs.layers import End, Layer, LayeredGraph
from certify.engine.graphs.states import Packing, Table, pieces
from certify.engine.search import Search

_SAMPLE = 32  # states, on which a prune is tried first
_SHARE_SPARED = 7 / 8  # a prune that spares more of them costs more than it saves
_PAIRS_PER_STATE = 8  # keeps the join from being quadratic; past it, one end is swept alone


class TooLarge(Exception):
    """A graph is beyond the limits, ours or the checker's. The message tells the user which."""

    def __init__(self, reason: str = "it needs more memory, which --memory-limit can grant"):
        super().__init__(reason)


class Crowded(Exception):
    """So many states share their residues that two halves cannot be joined cheaply."""


def halves(graph: LayeredGraph) -> tuple[list[Layer], list[Layer]]:
    """Two lists of layers with about as many paths each."""
    parts: tuple[list[Layer], list[Layer]] = ([], [])
    paths = [1, 1]
    for layer in reversed(graph.layers):
        lighter = int(paths[1] < paths[0])
        parts[lighter].append(layer)
        paths[lighter] *= layer.width + 1
    return parts[0][::-1], parts[1][::-1]


class PackedStates:
    """A graph's states as integers."""

    def __init__(self, graph: LayeredGraph) -> None:
        self.graph = graph
        self.packing = packing = Packing(graph.moduli, graph.ranges)
        self.origin = packing.pack([0] * len(graph.moduli), [-low for low in graph.floors])
        places = packing.places[len(graph.moduli) : -1]
        self._digits = list(zip(places, graph.ranges, graph.floors, strict=True))

    def sums(self, state: int) -> tuple[int, ...]:
        return tuple(state // place % span + low for place, span, low in self._digits)

    def completable(self, costs: dict[int, int], k: int, supply: Supply) -> dict[int, int]:
        place, span, low = self._digits[k]
        missing = self.graph.relations[k].target - low
        needs = [missing - state // place % span for state in costs]
        left = supply.leftovers(needs, self.graph.total)
        pairs = zip(costs.items(), needs, strict=True)
        return {state: cost for (state, cost), need in pairs if cost <= left[need]}


class CompactSweep(PackedStates):
    """Sweeps `layers` forwards and `meeting` backwards, and joins the two where residues agree."""

    def __init__(
        self, search: Search, graph: LayeredGraph, layers: list[Layer], meeting: list[Layer]
    ) -> None:
        super().__init__(graph)
        self.search, packing = search, self.packing
        self.layers, self.meeting = layers, meeting
        self.first = Table(packing, self.origin)
        self.second = Table(packing, self.origin + packing.pack(graph.targets))
        self._capacity = packing.capacity(search)

    @property
    def size(self) -> int:
        return self.first.stored + self.second.stored

    def surviving_ends(self) -> Generator[int, None, Iterator[End]]:
        """The end states that meet the congruences and can be completed, cheapest first."""
        if self.graph.allowance < 0:
            return iter(())
        yield from self._sweep(self.first, self.layers, 1)
        yield from self._sweep(self.second, self.meeting, -1)
        costs, parts = yield from self._join()
        for k, supply in enumerate(self.graph.supplies(with_layers=False)):
            costs = self.completable(costs, k, supply)
        ends = sorted((cost, self.sums(state), state) for state, cost in costs.items())
        return (
            End(cost, sums, self.first.path(parts[state][0]) + self.second.path(parts[state][1]))
            for cost, sums, state in ends
        )

    def _sweep(self, table: Table, layers: list[Layer], direction: int) -> Iterator[int]:
        supplies = self.graph.supplies(with_layers=True)
        for slack, width, residues, sums in layers:
            for piece in pieces(width):
                if len(table.costs) + self.size // 2 > self._capacity:
                    raise TooLarge
                edge = self.packing.pack(
                    [direction * piece * step for step in residues], [piece * step for step in sums]
                )
                cost = piece * slack.cost
                improved = table.extend(slack.column, piece, edge, cost, self.graph.allowance)
                self.search.states += improved
                yield table.work(improved)
            for k, supply in enumerate(supplies):
                supply.remove(slack.quantity)
                if len(table.costs) > _SAMPLE:
                    yield self._prune(table, k, supply)

    def _join(self) -> Generator[int, None, tuple[dict[int, int], dict[int, tuple[int, int]]]]:
        span, allowance = self.packing.residue_span, self.graph.allowance
        first, second = self.first.costs, self.second.costs
        shared = {state % span for state in first}.intersection([state % span for state in second])
        partners = defaultdict(list)
        for cost, state in sorted((c, s) for s, c in second.items() if s % span in shared):
            partners[state % span].append((cost, state))
        yield work.matching_residues(len(first) + len(second))
        costs: dict[int, int] = {}
        parts: dict[int, tuple[int, int]] = {}
        pairs_left = _PAIRS_PER_STATE * (1 + self.size)
        for state in [state for state in first if state % span in shared]:
            residues, spent = state % span, first[state]
            for more, partner in partners[residues]:
                if spent + more > allowance:
                    break
                pairs_left -= 1
                end = state + partner - 2 * residues - self.origin
                if spent + more < costs.get(end, allowance + 1):
                    costs[end], parts[end] = spent + more, (state, partner)
            if pairs_left < 0:
                raise Crowded
            self.search.tick()
        yield len(costs)
        return costs, parts

    def _prune(self, table: Table, k: int, supply: Supply) -> int:
        """Prune if that drops enough of a sample, and return the work."""
        size = len(table.costs)
        sample = dict(islice(table.costs.items(), 0, None, 1 + size // _SAMPLE))
        if len(self.completable(sample, k, supply)) >= _SHARE_SPARED * len(sample):
            return work.sampling_table(size)
        table.costs = self.completable(table.costs, k, supply)
        return work.pruning_table(size)
