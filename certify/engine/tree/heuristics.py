"""When to look for good points, and in which way. `primal.py` has the ways."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from itertools import chain, cycle, repeat
from math import inf
from typing import TYPE_CHECKING

import numpy as np

from certify.engine.lp.advice import Advice
from certify.engine.tree import primal
from certify.engine.tree.attempt import Attempt
from certify.engine.tree.best_first import BestFirst
from certify.engine.tree.matrix import Array
from certify.engine.tree.root import Root
from certify.engine.tree.settling import Settler

if TYPE_CHECKING:
    from certify.engine.symmetry.group import Group

_SHARE = 0.3  # of all work: a good point prunes much, but proves nothing
_FAILURES_TO_HALVE = 5  # that share, since the optimum has then probably been found

# One search may take so much work, and a part of all work so far: larger models have dearer LPs.
_CREDIT = 10_000
_PART_AT_THE_ROOT = 8  # one in so many; without a good point, nothing can be fixed or pruned
_PART_IN_THE_TREE = 20  # those searches are many, and seldom improve the point

_FIRST_FREED = 15  # variables beyond those on which the points differ: few enough to be quick
_CHEAPEST_PER_ROW = 3  # a vertex uses one column for each row, and a solution needs some choice
_SHRINKING = Fraction(2, 3)  # less than a neighbourhood grows, so that a size between is met
_NODES = 100  # of HiGHS's search; it finds most points early or not at all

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

_RINS, _CHEAPEST = "RINS", "cheapest columns"

_Shape = Callable[[Settler, Array, Array, int], Array]


class Heuristics:
    def __init__(self, root: Root) -> None:
        self._root = root
        self._is_off = not root.search.settings.with_heuristics
        self._work = 0
        self._failures = 0
        self._has_succeeded = False  # a point that was found without the LP may be poor
        self._turns = cycle((self._plunge, self._near, self._around, self._near, self._cheapest))
        self._is_guided = False
        self._rounds_everywhere = 1
        self._work_at_root: int | None = None  # when the first tree began
        self._freed = dict.fromkeys((_RINS, _CHEAPEST), _FIRST_FREED)
        self._next_symmetric = _WORK_BEFORE_INVARIANTS
        self._patience = _FIRST_PATIENCE

    def first(self, attempt: Attempt, advice: Advice) -> None:
        """With far more columns than rows, a solution among the cheapest fixes most others."""
        if self._is_off:
            return
        root, lp, before = self._root, attempt.lp, self._root.cut_off
        self._freed[_CHEAPEST] = _CHEAPEST_PER_ROW * lp.model_rows
        self._around(attempt, advice.point)
        while root.cut_off == before and self._is_wide(attempt):
            if not self._cheapest(attempt, advice.point):
                break
        if root.cut_off == before:
            with self._trying(attempt, "dive"):
                primal.dive(attempt.settler, attempt.domain, advice, 2 * self._credit)

    def at_root(self, attempt: Attempt) -> Iterator[None]:
        """Each way once, and ever larger neighbourhoods of the incumbent while they are cheap."""
        root = self._root
        ways = [self._face, self._around] + [self._cheapest] * self._is_wide(attempt)
        for way in () if self._is_off else chain(ways, repeat(self._near)):
            if attempt.should_restart or (advice := attempt.solve()) is None:
                return
            if self._work > self._share * root.work + self._credit and self._has_succeeded:
                return
            is_exhausted = way(attempt, advice.point)
            attempt.fix_by_costs()
            yield
            # Without an incumbent, a point that fails only in exact arithmetic is found for ever.
            has_centre = root.search.point is not None
            can_grow = is_exhausted and has_centre and self._freed[_RINS] < len(advice.point)
            if way == self._near and self._failures and not can_grow:
                return

    def in_tree(self, attempt: Attempt, tree: BestFirst, advice: Advice) -> None:
        """The attempt's domain stands at the node whose LP gave the advice."""
        root = self._root
        if self._is_off:
            return
        if self._is_due_everywhere(attempt, tree):
            self._everywhere(attempt, tree)
        elif self._work < self._share * (root.work - self._work):
            if (way := next(self._turns)) != self._plunge:
                tree.cursor.leave()
                attempt.domain.settle_root()
            way(attempt, advice.point)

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
            self._by_highs(attempt, _NODES)
        root.work += group.take_work()
        self._next_symmetric = _WORK_BETWEEN_INVARIANTS + _GROWTH_OF_PATIENCE * root.work
        self._patience *= _GROWTH_OF_PATIENCE

    @property
    def _share(self) -> float:
        return _SHARE / (1 + self._failures / _FAILURES_TO_HALVE)

    @property
    def _credit(self) -> int:
        part = _PART_AT_THE_ROOT if self._work_at_root is None else _PART_IN_THE_TREE
        return _CREDIT + self._root.work // part

    def _is_wide(self, attempt: Attempt) -> bool:
        """Whether the cheapest columns are few among all."""
        return bool(_CHEAPEST_PER_ROW * self._freed[_CHEAPEST] < attempt.lp.integral.sum())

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
        self._by_highs(attempt, self._rounds_everywhere * nodes)
        self._rounds_everywhere *= _GROWTH_EVERYWHERE

    def _by_highs(self, attempt: Attempt, nodes: int) -> None:
        with self._trying(attempt, "whole model"):
            primal.search_by_highs(attempt.settler, attempt.domain, nodes)

    # Each of these ways says whether it has searched all of its neighbourhood.

    def _plunge(self, attempt: Attempt, _point: Array) -> bool:
        self._is_guided = not self._is_guided
        with self._trying(attempt, "plunge"):
            return self._search(attempt, attempt.lp.ends, self._is_guided)

    def _face(self, attempt: Attempt, point: Array) -> bool:
        """Often the bound is right, and then the first step away from it can be pruned."""
        settler, lp = attempt.settler, attempt.lp
        beating = settler.just_below(lp.unscaled(float(lp.profits @ point)))
        with self._trying(attempt, "optimal face"):
            return self._search(attempt, primal.face(settler, point, attempt.costs), False, beating)

    def _around(self, attempt: Attempt, point: Array) -> bool:
        with self._trying(attempt, "RENS"):
            return self._search(attempt, primal.around(attempt.settler, point), False)

    def _cheapest(self, attempt: Attempt, point: Array) -> bool:
        return self._sized(attempt, point, _CHEAPEST, primal.cheapest)

    def _near(self, attempt: Attempt, point: Array) -> bool:
        if self._root.search.point is None:
            return self._plunge(attempt, point)
        return self._sized(attempt, point, _RINS, primal.near)

    def _sized(self, attempt: Attempt, point: Array, name: str, shape: _Shape) -> bool:
        """The neighbourhood grows while it is exhausted in vain, and shrinks if it is too large."""
        freed = self._freed[name]
        with self._trying(attempt, name):
            ends = shape(attempt.settler, point, attempt.costs, freed)
            is_exhausted = self._search(attempt, ends, shape is primal.near)
        if self._failures:
            freed = 2 * freed + _FIRST_FREED if is_exhausted else int(freed * _SHRINKING)
            self._freed[name] = min(freed, len(point))
        return is_exhausted

    def _search(
        self, attempt: Attempt, ends: Array, is_guided: bool, beating: float = -inf
    ) -> bool:
        settler, domain = attempt.settler, attempt.domain
        return primal.search(settler, domain, ends, self._credit, is_guided, beating)

    @contextmanager
    def _trying(self, attempt: Attempt, name: str) -> Iterator[None]:
        """The LP takes the domain's sides, and gets its basis back afterwards."""
        root, lp = self._root, attempt.lp
        cut_off, work, basis = root.cut_off, root.work, lp.save_basis()
        with root.book("heuristic", name):
            lp.move_to(attempt.domain)
            yield
            lp.restore_basis(basis)
        self._work += root.work - work
        self._failures = 0 if root.cut_off > cut_off else self._failures + 1
        self._has_succeeded |= not self._failures
