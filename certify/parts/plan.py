"""The tree of parts: which are open, which are due, and what they prove together.

A part is *closed* once its bound, or that of its checked file, is no better than the cut-off. One
that was divided gets its file last, when all its own parts are closed. That is its *sealing*.
"""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from math import inf

from certify.engine.division import Division, Legacy, Merit


class Part:
    """`bound` is what its parent's steps show of it, and `proved` what its own `file` does."""

    def __init__(self, name: str, parent: "Part | None", bound: Merit, share: float) -> None:
        self.name, self.parent, self.bound, self.share = name, parent, bound, share
        self.ceiling: Merit = bound if parent is None else min(bound, parent.ceiling)
        self.depth: int = 0 if parent is None else parent.depth + 1
        self.proved: Merit = inf
        self.file: str | None = None
        self.failures = 0
        # If it was divided.
        self.children: list[Part] | None = None
        self.floor: Merit = -inf
        self.legacy = Legacy("", {})
        self.size = 0  # characters of its division

    @property
    def known(self) -> Merit:
        return min(self.bound, self.proved)

    @property
    def claim(self) -> Merit:
        """The best bound that sealing it now would prove."""
        return max([self.floor, *(child.known for child in self.children or ())])

    def files(self) -> list[str | None]:
        """For the holes under that claim."""
        claim = self.claim
        return [None if child.bound <= claim else child.file for child in self.children or ()]


class Plan:
    def __init__(self, top: Part) -> None:
        self.top = top
        self.cut_off: Merit = -inf
        self.finished = 0
        self._open: set[Part] = set()  # those that are not divided, waiting or running
        self._divided: dict[Part, None] = {}  # those that wait for their parts, oldest first
        self._ripe: list[Part] = []
        # Files from an earlier run are checked in turns with new work, so that short runs advance.
        self._saved: list[tuple[Merit, float, int, Part]] = []
        self._new: list[tuple[Merit, float, int, Part]] = []
        self._serials = count()

    @property
    def is_closed(self) -> bool:
        return self.top.claim <= self.cut_off

    @property
    def open_parts(self) -> int:
        return len(self._open)

    @property
    def share_done(self) -> float:
        return max(0.0, 1 - sum(part.share for part in self._open))

    @property
    def bound(self) -> Merit:
        """What the finished parts would prove, if all others were sealed."""
        return max([self.cut_off, *(min(part.ceiling, part.proved) for part in self._open)])

    def raise_cut_off(self, cut_off: Merit) -> None:
        if cut_off > self.cut_off:
            self.cut_off = cut_off
            self._open = set(filter(self._is_wanted, self._open))
            for part in list(self._divided):
                self._ripen(part)

    def divide(self, part: Part, division: Division, names: list[str], size: int) -> list[Part]:
        """Each of the new parts must then be added or divided."""
        part.floor, part.legacy, part.size = division.floor, division.legacy, size
        part.children = [
            Part(name, part, hole.bound, part.share * hole.share)
            for name, hole in zip(names, division.holes, strict=True)
        ]
        self._open.discard(part)
        self._divided[part] = None
        self._ripen(part)
        return list(filter(self._is_wanted, part.children))

    def add(self, part: Part, is_saved: bool = False) -> None:
        """The worst bounds come first, which narrows the gap and leaves small parts for the end."""
        if part.children is not None:
            self._ripe.append(part)
        elif self._is_wanted(part):
            self._open.add(part)
            entry = -part.ceiling, -part.share, next(self._serials), part
            heappush(self._saved if is_saved else self._new, entry)

    def take(self, prefers_saved: bool) -> tuple[Part, bool] | None:
        """A part to seal, check or solve, and whether it is one to check."""
        while self._ripe:
            if self._is_wanted(part := self._ripe.pop()):
                return part, False
        for queue in (self._saved, self._new) if prefers_saved else (self._new, self._saved):
            while queue:
                if (part := heappop(queue)[3]) in self._open:
                    return part, queue is self._saved
        return None

    def prove(self, part: Part, bound: Merit, file: str) -> bool:
        """Note its checked file, and say whether that closes it."""
        if bound < part.proved:
            part.proved, part.file = bound, file
        if bound > self.cut_off:
            return False
        self.finished += 1
        self._open.discard(part)
        if part.parent in self._divided:
            self._ripen(part.parent)
        return True

    def to_seal_for_a_gap(self, room: float) -> Iterator[Part]:
        """Inner parts first. They take `room` characters, and give the best bound that fits."""
        target, chosen = self.bound, []
        for part in sorted(self._unsealed(self.top), key=lambda part: (-part.ceiling, part.depth)):
            if (room := room - part.size) < 0:
                target = max(target, part.ceiling)
                break
            chosen.append(part)
        useful = (part for part in chosen if part.ceiling > target)
        return iter(sorted(useful, key=lambda part: -part.depth))

    def _unsealed(self, part: Part) -> Iterator[Part]:
        for child in part.children or ():
            if child.children is not None and child.known > self.cut_off:
                yield child
                yield from self._unsealed(child)

    def _is_wanted(self, part: Part) -> bool:
        return min(part.ceiling, part.proved) > self.cut_off

    def _ripen(self, part: Part) -> None:
        if part.claim <= self.cut_off and part is not self.top:
            del self._divided[part]
            self._ripe.append(part)
