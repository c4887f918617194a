"""Branch and cut: presolve, cuts and heuristics at the root, and then the tree.

Whenever the root has fixed a good share of the variables, all starts again on what is left.
"""

from collections.abc import Callable, Iterator
from functools import cached_property
from math import inf

from certify.engine.tree.attempt import Attempt
from certify.engine.tree.best_first import BestFirst
from certify.engine.tree.branching import PseudoCosts
from certify.engine.tree.cursor import Place
from certify.engine.tree.growth import Growth
from certify.engine.tree.heuristics import Heuristics
from certify.engine.tree.nodes import Node, Side
from certify.engine.tree.root import Refuted, Root, Row
from certify.engine.tree.rounds import RootRounds

_SHARE_FOR_CUTS = 0.25  # of the work in the tree; they also slow its LPs, and more seldom pays
# A round that closes less of its node's gap counts more against that share, up to so many times.
_GAIN_OF_GOOD_CUTS = 0.2
_PRICE_OF_NO_GAIN = 6
_ENTRIES_OF_A_LARGE_MODEL = 10_000  # finding its symmetries takes longer than a dive
_WAIT_PER_ENTRY = 60  # about twice the work of finding them
_PROGRESS_TO_FINISH = 0.2  # a tree that has come so far is not given up for a restart


class LpSearch:
    """`record` is called once the first LP has a bound, so that a limit finds one."""

    def __init__(self, root: Root, record: Callable[[], None]) -> None:
        self.root, self.search = root, root.search
        self._record = record
        self._attempt: Attempt | None = None
        self._tree: Node | None = None  # once the root has been branched on
        self._best_first: BestFirst | None = None
        self._tree_started, self._growth = 0, Growth()
        self.costs = PseudoCosts(root.problem, self.search.inherited_costs)
        self._heuristics = Heuristics(root)
        self._rounds = RootRounds(self._heuristics)
        # A large model's tree first does so much work without symmetries, and restarts with them.
        entries = sum(map(len, root.problem.rows))
        self._is_small = entries < _ENTRIES_OF_A_LARGE_MODEL
        self._wait_for_symmetry = 0 if self._is_small else _WAIT_PER_ENTRY * entries

    @property
    def bound(self) -> Side:
        return self.tree.bound if self._best_first is None else self._best_first.open.bound

    @property
    def progress(self) -> float:
        """The share of the tree that is closed."""
        return 0.0 if self._best_first is None else self._best_first.progress

    @property
    def tree(self) -> Node:
        return self.top if self._tree is None else self._tree

    @property
    def top(self) -> Node:
        """A leaf with the best bound of the root's LPs."""
        return Node({}, inf) if self._attempt is None else self._attempt.top

    @property
    def work_left(self) -> float | None:
        """A guess, once the tree is old enough."""
        tree, settings = self._best_first, self.search.settings
        spent = self.root.work - self._tree_started
        if tree is None or len(tree.open) < 2:
            return None
        if tree.nodes < settings.nodes_to_forecast and spent < settings.work_of_a_part // 2:
            return None
        return spent * self._growth.nodes_left(tree.nodes, len(tree.open)) / tree.nodes

    @property
    def open_places(self) -> list[Place]:
        return [] if self._best_first is None else self._best_first.open.places

    @property
    def cuts(self) -> list[Row]:
        return [] if self._attempt is None else list(self._attempt.lp.cuts)

    def run(self) -> Iterator[None]:
        """It ends by raising `Refuted`."""
        self._attempt = attempt = Attempt(self.root, None)
        yield from self._begin(attempt)
        while True:
            if not attempt.should_restart and not self._is_all_symmetry:
                yield from self._rounds.run(attempt)
            if not attempt.should_restart:
                yield from self._branch(attempt)
            self.search.tell("note", "restart on the variables that are still free")
            self._attempt = attempt = Attempt(self.root, attempt)
            self._tree = self._best_first = None

    @cached_property
    def _is_all_symmetry(self) -> bool:
        """Then cuts would only slow the LPs of a tree that symmetry keeps small.

        Where costs differ, the root often settles the model, and its symmetries are never sought.
        """
        root = self.root
        is_even = root.problem.is_pure and len(set(map(abs, root.problem.profits.values()))) <= 1
        return is_even and root.orbital is not None and root.orbital.leads

    def _begin(self, attempt: Attempt) -> Iterator[None]:
        advice = attempt.solve()
        self._record()
        yield
        if advice is not None and not (self._is_small and self._is_all_symmetry):
            self._heuristics.first(attempt, advice)
            attempt.fix_by_costs()
            attempt.bound_variables()
            yield

    def _cut_at_node(self, attempt: Attempt) -> float:
        """One round. Its work, weighted by how little it has gained."""
        root, lp, before = self.root, attempt.lp, self.root.work
        with root.book("search", "node LP"):
            advice, gain = lp.solve(), 0.0
            if advice.status == "optimal" and attempt.cutter.cut(advice, None):
                gain = advice.value - lp.solve().value
        wanted = _GAIN_OF_GOOD_CUTS * (advice.value - attempt.settler.threshold)
        price = (
            max(1, wanted / gain) if _PRICE_OF_NO_GAIN * gain > wanted > 0 else _PRICE_OF_NO_GAIN
        )
        return price * (root.work - before)

    def _branch(self, attempt: Attempt) -> Iterator[None]:
        """It returns only for a restart."""
        root = self.root
        self._tree = Node(attempt.top.multipliers, attempt.top.bound)
        orbital = root.orbital if self._is_all_symmetry or not self._wait_for_symmetry else None
        tree = BestFirst(attempt.settler, attempt.domain, self.costs, self.tree, orbital)
        self._best_first, self._tree_started, self._growth = tree, root.work, Growth()
        cut_off, cut_work = root.cut_off, 0.0
        for settled in self.search.ledger.booked("search", "tree", tree.run(), root):
            self._growth.note(tree.nodes, len(tree.open))
            yield
            root.update_cut_off()
            if self._is_all_symmetry:
                assert root.orbital is not None
                yield from self._heuristics.symmetric(attempt, tree, root.orbital.group)
            elif settled is not None and settled.exact is None:
                if tree.open.is_diving or cut_work >= _SHARE_FOR_CUTS * (
                    root.work - self._tree_started
                ):
                    self._heuristics.in_tree(attempt, tree, settled.advice)
                else:
                    cut_work += self._cut_at_node(attempt)
            if orbital is None and 0 < self._wait_for_symmetry < root.work - self._tree_started:
                self._wait_for_symmetry = 0
                if tree.progress < _PROGRESS_TO_FINISH and root.orbital is not None:
                    return
            if root.cut_off is not cut_off:
                cut_off = root.cut_off
                is_early = tree.progress < _PROGRESS_TO_FINISH
                attempt.fix_by_costs()
                if is_early and attempt.should_restart:
                    return
        raise Refuted(self.tree)
