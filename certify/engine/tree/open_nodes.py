"""Which open node comes next.

Depth first is cheapest for the LP, so the search dives, from the node with the best estimate of a
solution (Bénichou et al., 1971). A dive ends when it is long or has fallen behind. Then a few nodes
are taken by their bounds alone, so that the gap shrinks too.
"""

from heapq import heappop, heappush
from math import inf

from certify.engine.tree.cursor import Place
from certify.engine.tree.nodes import Side

_DIVING_SHARE = 0.6  # of the gap: a node that is further behind the best must wait
_SHORTEST_DIVE = 20  # nodes; a jump costs a new basis and much propagation
_DIVES_AT_LEAST = 20  # dives grow with the tree, but one must not take more than its share
_SHARE_BEST_FIRST = 0.15  # nodes for each one of a dive; they are dearer, so they are fewer
_SYMMETRIC_DIVE = 2000  # nodes; the LP says little there, and most such trees end sooner

_Entry = tuple[float, int, Place]  # minus a value, and minus a serial number


class OpenNodes:
    def __init__(self, top: Place, is_symmetric: bool) -> None:
        self._first_dive = _SYMMETRIC_DIVE if is_symmetric else 0
        self._dive: list[tuple[float, float, Place]] = [(inf, inf, top)]  # value, estimate
        self._by_value: list[_Entry] = []
        self._by_estimate: list[_Entry] = []
        self._waiting: set[Place] = set()
        self._last: Place | None = None
        self._taken = self._best_first = self._dive_start = self._serial = 0

    def __len__(self) -> int:
        return len(self._dive) + len(self._waiting)

    @property
    def is_diving(self) -> bool:
        """Whether the last node went on with a dive."""
        return self._taken > self._dive_start + 1

    @property
    def best_value(self) -> float:
        """About the best LP value of an open node's parent."""
        waiting = -self._first(self._by_value)[0] if self._waiting else -inf
        return max(waiting, self._dive[0][0]) if self._dive else waiting

    @property
    def places(self) -> list[Place]:
        """Those that wait, in an order that is the same in each run."""
        waiting = dict.fromkeys(entry[2] for entry in self._by_value if entry[2] in self._waiting)
        return [*waiting, *(place for _, _, place in self._dive)]

    @property
    def bound(self) -> Side:
        """The best exact bound of a node that is open or being solved. It looks at them all."""
        places = self.places
        if self._last is not None and self._last.node.branch is None:
            places.append(self._last)
        return max((place.node.bound for place in places), default=-inf)

    def add(self, place: Place, value: float, estimate: float) -> None:
        self._dive.append((value, estimate, place))

    def take(self, cut_off: float) -> Place:
        if self._best_first:
            self._best_first -= 1
            self._end_dive()
        elif not self._dive or self._should_end_dive(cut_off):
            self._best_first = int(_SHARE_BEST_FIRST * (self._taken - self._dive_start))
            self._end_dive()
        if self._dive:
            self._last = self._dive.pop()[2]
        else:
            self._dive_start = self._taken
            self._last = self._first(self._by_value if self._best_first else self._by_estimate)[2]
            self._waiting.remove(self._last)
        self._taken += 1
        return self._last

    def _should_end_dive(self, cut_off: float) -> bool:
        (value, _, place), best = self._dive[-1], self.best_value
        if place.parent is self._last or self._taken < self._first_dive:
            return False
        is_long = self._taken - self._dive_start > _SHORTEST_DIVE + self._taken // _DIVES_AT_LEAST
        return is_long or best - value > _DIVING_SHARE * (best - cut_off)

    def _end_dive(self) -> None:
        for value, estimate, place in self._dive:
            self._serial -= 1
            self._waiting.add(place)
            heappush(self._by_value, (-value, self._serial, place))
            heappush(self._by_estimate, (-estimate, self._serial, place))
        self._dive.clear()

    def _first(self, heap: list[_Entry]) -> _Entry:
        while heap[0][2] not in self._waiting:
            heappop(heap)
        return heap[0]
