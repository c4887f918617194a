"""When to look for good points, and in which way. `primal.py` has the ways."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import cycle
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

from certify.engine.lp.advice import Advice
from certify.engine.tree import primal
from certify.engine.tree.attempt import Attempt
from certify.engine.tree.best_first import BestFirst
from certify.engine.tree.matrix import Array
from certify.engine.tree.root import Root

if TYPE_CHECKING:
    from certify.engine.symmetry.group import Group

_SHARE = 0.3  # of all work: a good point prunes much, but proves nothing
_FAILURES_TO_HALVE = 5  # that share, since the optimum has then probably been found
_NODES_BEFORE = 10  # the tree's own first dive is as good as any

# A dive may take so much work, and a part of all work so far, since larger models have dearer LPs.
_DIVING_WORK = 25_000
_PART_FOR_FIRST_DIVE = 2  # one in so many; without any point, nothing can be fixed or pruned
_PART_FOR_LATER_DIVES = 20  # likewise; they are many, and seldom improve the point

# What the tree tries, in turn. With no incumbent to search near, it dives more often.
_WITH_A_POINT = "dive", "near", "cheapest", "near"
_WITHOUT_A_POINT = "dive", "around", "dive", "cheapest"

_NODES = 100  # of HiGHS's search in a neighbourhood; it finds most points early or not at all
_FIRST_FREED = 15  # variables beyond those on which the points differ: few enough to be quick
_CHEAPEST_PER_ROW = 3  # a vertex uses one column for each row, and a solution needs some choice
_TRIES = 2  # neighbourhoods in vain at the root; the tree will try more, from other points
# A neighbourhood may double while it takes less than this work, or than this part of all work.
_CHEAP = 40_000
_CHEAP_PART = 10
_SHRINKING = Fraction(2, 3)  # else it shrinks, by less than it grew, so that a size between is met

# HiGHS searches the whole model only once the tree has done about as much work as that takes.
_WORK_BEFORE_EVERYWHERE = 1_000_000
_WORK_PER_ENTRY = 100
_PATIENCE_WITH_A_POINT = 4  # times as long, since the tree then mostly finds the optimum itself
_FEWEST_NODES_EVERYWHERE = 10  # its root costs far more than these
_ENTRIES_EVERYWHERE = 100_000  # its nodes times the matrix's entries, in the first such search
_GROWTH_EVERYWHERE = 10  # each search repeats the last, so it must be far longer

_WORK_BEFORE_INVARIANTS = 60_000  # most symmetric trees end sooner
_FIRST_PATIENCE = 8  # attempts in vain; the first subgroups are the likeliest
# A search for invariant points repeats the last, so it waits and lasts so many times as long.
_GROWTH_OF_PATIENCE = 5
_WORK_BETWEEN_INVARIANTS = 3_000_000  # and this much more, so that a tree of seconds has just one

_NAMES: dict[Callable[..., object], str] = {
    primal.dive: "dive",
    primal.search_near: "RINS",
    primal.search_around: "RENS",
    primal.search_cheapest: "cheapest columns",
    primal.search_everywhere: "whole model",
}


class Heuristics:
    def __init__(self, root: Root) -> None:
        self._root = root
        self._is_off = not root.search.settings.with_heuristics
        self._work = 0
        self._failures = 0
        self._dives = cycle(primal.DIVES)
        self._turn = 0
        self._rounds_everywhere = 1
        self._work_at_root: int | None = None  # when the first tree began
        self._freed = _FIRST_FREED
        self._next_symmetric = _WORK_BEFORE_INVARIANTS
        self._patience = _FIRST_PATIENCE

    def first(self, attempt: Attempt, advice: Advice) -> None:
        """With far more columns than rows, a solution among the cheapest fixes most others."""
        if self._is_off:
            return
        lp = attempt.lp
        freed = _CHEAPEST_PER_ROW * lp.model_rows
        while self._root.cut_off == -inf and _CHEAPEST_PER_ROW * freed < lp.integral.sum():
            self._run(attempt, primal.search_cheapest, advice.point, attempt.costs, freed, _NODES)
            freed *= 2
        credit = _DIVING_WORK + self._root.work // _PART_FOR_FIRST_DIVE
        self._run(attempt, primal.dive, advice, "upwards", credit)

    def at_root(self, attempt: Attempt) -> Iterator[None]:
        """Each way once, and ever larger neighbourhoods of the incumbent while they are cheap."""
        root, kinds, tries = self._root, [] if self._is_off else ["near", "around"], _TRIES
        while kinds and not attempt.should_restart and (advice := attempt.solve()) is not None:
            if self._work > self._share * root.work + _CHEAP and root.cut_off != -inf:
                return
            kind = kinds.pop()
            is_early = root.work < root.search.settings.work_before_neighbourhoods
            if is_early or (kind == "near" and root.cut_off == -inf):
                self._run(attempt, primal.dive, advice, "guided", _DIVING_WORK)
                kinds.clear()
            elif kind == "around":
                self._run(attempt, primal.search_around, advice.point, _NODES)
            else:
                freed = self._freed
                tries -= not self._near(attempt, advice.point)
                kinds += [kind] * (tries > 0 and self._freed >= freed)
            attempt.fix_by_costs()
            yield

    def in_tree(self, attempt: Attempt, tree: BestFirst, advice: Advice) -> None:
        """The attempt's domain stands at the node whose LP gave the advice."""
        root = self._root
        if self._is_off:
            return
        if self._is_due_everywhere(attempt, tree):
            self._everywhere(attempt, tree)
            return
        if tree.nodes < _NODES_BEFORE or self._work > self._share * (root.work - self._work):
            return
        kinds = _WITHOUT_A_POINT if root.cut_off == -inf else _WITH_A_POINT
        kind = kinds[self._turn % len(kinds)]
        self._turn += 1
        if kind == "dive":
            credit = _DIVING_WORK + root.work // _PART_FOR_LATER_DIVES
            self._run(attempt, primal.dive, advice, next(self._dives), credit)
            return
        tree.cursor.leave()
        attempt.domain.settle_root()
        if root.cut_off != -inf:
            self._near(attempt, advice.point, cheapest=kind == "cheapest")
        elif kind == "around":
            self._run(attempt, primal.search_around, advice.point, _NODES)
        else:
            freed = _FIRST_FREED * self._turn**2
            self._run(attempt, primal.search_cheapest, advice.point, attempt.costs, freed, _NODES)

    def symmetric(self, attempt: Attempt, tree: BestFirst, group: "Group") -> Iterator[None]:
        """Points with a symmetry of their own, sought longer each time that work has piled up."""
        root = self._root
        if self._is_off or root.work < self._next_symmetric:
            return
        from certify.engine.symmetry.invariant import invariant_points

        tree.cursor.leave()
        attempt.domain.settle_root()

        def offers() -> Iterator[None]:
            for point in invariant_points(root.search, group, self._patience):
                attempt.settler.offer_rounded(attempt.domain, np.array(point)[attempt.lp.variables])
                yield

        ledger = root.search.ledger
        yield from ledger.booked("heuristic", "invariant points", offers(), group.structure)
        if self._patience > _FIRST_PATIENCE:
            self._run(attempt, primal.search_everywhere, _NODES)
        root.work += group.take_work()
        self._next_symmetric = _WORK_BETWEEN_INVARIANTS + _GROWTH_OF_PATIENCE * root.work
        self._patience *= _GROWTH_OF_PATIENCE

    @property
    def _share(self) -> float:
        return _SHARE / (1 + self._failures / _FAILURES_TO_HALVE)

    def _is_due_everywhere(self, attempt: Attempt, tree: BestFirst) -> bool:
        root = self._root
        if self._work_at_root is None:
            self._work_at_root = root.work
        patience = _WORK_BEFORE_EVERYWHERE + _WORK_PER_ENTRY * len(attempt.lp.matrix.floats)
        patience *= self._rounds_everywhere
        if root.cut_off == -inf:
            return root.work > patience
        # A tree that is well on its way probably has the optimum already.
        waited = (root.work - self._work_at_root) * (1 - tree.progress)
        return waited > _PATIENCE_WITH_A_POINT * patience

    def _everywhere(self, attempt: Attempt, tree: BestFirst) -> None:
        tree.cursor.leave()
        attempt.domain.settle_root()
        entries = int(attempt.lp.matrix.starts[attempt.lp.model_rows])
        nodes = max(_FEWEST_NODES_EVERYWHERE, _ENTRIES_EVERYWHERE // (1 + entries))
        self._run(attempt, primal.search_everywhere, self._rounds_everywhere * nodes)
        self._rounds_everywhere *= _GROWTH_EVERYWHERE

    def _near(self, attempt: Attempt, point: Array, cheapest: bool = False) -> bool:
        """The neighbourhood grows while it is cheap and holds nothing better."""
        root, before = self._root, self._root.work
        search = primal.search_cheapest if cheapest else primal.search_near
        improved = self._run(attempt, search, point, attempt.costs, self._freed, _NODES)
        if root.work - before > max(_CHEAP, root.work // _CHEAP_PART):
            self._freed = int(self._freed * _SHRINKING)
        elif not improved:
            self._freed = min(2 * self._freed + _FIRST_FREED, len(point))
        return improved

    def _run(self, attempt: Attempt, heuristic: Callable[..., object], *arguments: Any) -> bool:
        root, lp = self._root, attempt.lp
        cut_off, work, basis = root.cut_off, root.work, lp.save_basis()
        with root.book("heuristic", _NAMES[heuristic]):
            heuristic(attempt.settler, attempt.domain, *arguments)
            lp.restore_basis(basis)
        self._work += root.work - work
        self._failures = 0 if root.cut_off > cut_off else self._failures + 1
        return not self._failures
