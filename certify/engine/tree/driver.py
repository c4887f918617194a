"""Who works on the root when: branch and cut, the search by conflicts, and feasibility jump.

They share the root's sides, the incumbent and short clauses, and either of the first two may end
the proof. Each has a clock, which advances by its work divided by its share, and the earliest
clock goes next. The shares follow the evidence: whose bound is better, and how far the tree is.
"""

from collections.abc import Callable, Iterator
from math import inf
from typing import TYPE_CHECKING, NamedTuple

from certify.engine.division import Division, Forecast
from certify.engine.lp.tableau import Tableau
from certify.engine.search import Search, Strategy
from certify.engine.tree.assembly import record_tree
from certify.engine.tree.frame import counted, framed
from certify.engine.tree.learning.suitability import can_learn, is_a_formula, is_logical
from certify.engine.tree.nodes import Node, Side, width_of
from certify.engine.tree.root import Root
from certify.engine.tree.tightening.finite_sides import book_sides_from_rows
from certify.model import Model

if TYPE_CHECKING:
    from certify.engine.tree.learning.learner import Learner
    from certify.engine.tree.lp_search import LpSearch

# Shares, against 1 for branch and cut.
_LEADS = 6.0
_LEVEL = 1.0
_RESERVE = 0.08
_JUMPING = 0.15  # most first solutions come sooner from a dive, and are better

# The share of learning, if the LP leaves at least this part of the gap that learning leaves.
_SHARES = (0.95, 3 * _LEADS), (0.6, _LEADS), (0.3, _LEVEL)
_WITHOUT_FORMULA = 0.25  # of that: on covers and packings, cuts and symmetry mend a weak LP
_PROGRESS_TO_FINISH = 0.1  # a tree that has come so far is likely to end first
_LOADING_THE_LP = 90_000  # work, mostly for numpy; a formula is often settled sooner
# A cover or a packing is often settled at the LP's root, which takes about so much work.
_ROOT_OF_THE_LP, _ROOT_PER_ENTRY = 150_000, 30
_BEFORE_JUMPING = 200_000  # the work in which branch and cut usually finds a first solution
_LEAD_TO_DIVIDE = 2  # in work; short of that, the LP's tree gives parts whose size can be judged
_VARIABLES_PER_TERM = 20  # with more, most variables have no cost of their own
_LEAD_PER_ENTRY = 8  # about the work of building and solving the first LP
_BEFORE_RESERVE = 1_000_000  # most ordinary models end sooner, and pay for no second search


def branch_and_cut(search: Search, root: Tableau | None = None) -> Strategy:
    yield from _Driver(Root(search), with_lp=True).run()
    if root is not None and not search.done and not search.gap_reached:  # HiGHS cannot advise
        from certify.engine.splitting.branch_and_bound import split_variables

        yield from split_variables(search, root)


def learn_alone(search: Search, root: Tableau | None = None) -> Strategy:
    return _Driver(Root(search), with_lp=False).run()


def finish(root: Root) -> Strategy:
    """Go on from what another search has proved. The rows must now say all that the model does."""
    return _Driver(root, with_lp=True).run()


class _Worker(NamedTuple):
    steps: Strategy
    share: Callable[[], float]


class _Driver:
    def __init__(self, root: Root, with_lp: bool) -> None:
        self._root, self._search, self._with_lp = root, root.search, with_lp
        self._is_logical = self._is_a_formula = False
        self._entries = sum([len(row.form) for row in root.rows])
        self._method = "cut"  # whose turn it is
        self._lp: LpSearch | None = None
        self._learner: Learner | None = None
        self._spent = {"cut": 0, "learn": 0, "jump": 0}

    def run(self) -> Strategy:
        self._search.divisible = self
        try:
            yield from framed(self._root, self._take_turns(), self._bound, self._record)
        finally:
            self._search.divisible = None

    def forecast(self) -> Forecast | None:
        """Branching on variables only ends if they have bounds. VIPR has no rule for a part."""
        root, lp, spent = self._root, self._lp, sum(self._spent.values())
        if self._search.controls.elementary or 2 * spent < self._search.work:
            return None  # other methods lead, and would take as long on each part
        if any(width_of(root.ends, j) == inf for j in root.problem.integers):
            return None
        bounds = inf if lp is None else lp.top.bound, self._learner.bound if self._learner else inf
        if root.problem.profits and min(bounds) == inf:
            return None  # a part could be unbounded, and its ray would not be the model's
        if self._does_learning_lead():
            return Forecast(spent, None)
        return None if lp is None or lp.work_left is None else Forecast(spent, lp.work_left)

    def divide(self, count: int) -> tuple[Division, list[Model]]:
        from certify.engine.tree.dividing.divider import by_cubes, by_the_lp_tree

        self._root.update_cut_off()
        if self._learner is not None and self._does_learning_lead():
            return by_cubes(self._root, self._learner, self._lp, count)
        assert self._lp is not None
        return by_the_lp_tree(self._root, self._lp, count)

    def _does_learning_lead(self) -> bool:
        is_ahead = self._spent["learn"] > _LEAD_TO_DIVIDE * self._spent["cut"]
        return self._learner is not None and is_ahead

    def _take_turns(self) -> Strategy:
        root = self._root
        root.update_cut_off()
        book_sides_from_rows(root)
        # Uncompiled, learning cannot keep up with an LP that has continuous variables to work on.
        self._is_logical = (root.records.fits or root.problem.is_pure) and is_logical(root)
        self._is_a_formula = self._is_logical and is_a_formula(root)
        # The first cut-off may give the sides without which rows are left out of learning.
        awaits_sides = self._is_logical and root.cut_off == -inf and inf in root.ends
        yield root.work
        workers = {"learn": _Worker(self._learning(), self._share_of_learning)}
        clocks = {"learn": self._delay_of_learning()}
        if self._with_lp:
            workers["jump"] = _Worker(counted(root, self._jump()), lambda: _JUMPING)
            clocks["jump"] = self._delay_of_jumping()
            workers["cut"] = _Worker(counted(root, self._branch_and_cut()), lambda: 1)
            clocks["cut"] = 0
        while "cut" in clocks or ("learn" in clocks and (self._is_logical or not self._with_lp)):
            self._method = name = min(clocks, key=clocks.__getitem__)
            now = clocks.pop(name)
            if (work := next(workers[name].steps, None)) is not None:
                clocks[name] = now + work / workers[name].share() + 1
                self._spent[name] += work
                yield work
            if awaits_sides and root.cut_off != -inf:
                awaits_sides, clocks["learn"] = False, now
                book_sides_from_rows(root)
                workers["learn"] = workers["learn"]._replace(steps=self._learning())

    def _learning(self) -> Strategy:
        return self._search.as_method("learn", counted(self._root, self._learn()))

    def _delay_of_jumping(self) -> float:
        """It goes first if the objective has few terms, since the LP then guides little."""
        root, terms = self._root, len(self._root.problem.profits)
        if _VARIABLES_PER_TERM * terms > root.problem.n:
            return _BEFORE_JUMPING
        return -_LEAD_PER_ENTRY * self._entries / _JUMPING if terms else 0

    def _delay_of_learning(self) -> float:
        root = self._root
        if (lead := self._search.settings.lead_of_learning) is not None:
            return -lead
        if not self._is_logical:
            return _BEFORE_RESERVE
        if self._is_a_formula or not root.problem.profits:
            return -_LOADING_THE_LP - 2 * root.work
        return _ROOT_OF_THE_LP + _ROOT_PER_ENTRY * self._entries

    def _share_of_learning(self) -> float:
        root, lp, learner = self._root, self._lp, self._learner
        if lp is None or learner is None or lp.bound == inf:
            return _LEVEL
        least = _LEVEL if self._is_a_formula and root.problem.is_pure else _RESERVE
        if not self._is_logical or lp.progress >= _PROGRESS_TO_FINISH:
            return least
        if root.cut_off == -inf or learner.bound == inf:
            return _LEADS if self._is_a_formula or not root.problem.profits else _LEVEL
        gap, wider = lp.bound - root.cut_off, learner.bound - root.cut_off
        share = next((share for part, share in _SHARES if gap >= part * wider), 0)
        return max(least, share if self._is_a_formula else share * _WITHOUT_FORMULA)

    def _branch_and_cut(self) -> Iterator[None]:
        from certify.engine.lp.advisor import can_advise

        if can_advise(self._search.problem):
            from certify.engine.tree.lp_search import LpSearch

            self._lp = LpSearch(self._root, self._record)
            yield from self._lp.run()

    def _learn(self) -> Iterator[None]:
        root = self._root
        # Each leaf of an ordinary mixed model would take an exact LP.
        if can_learn(root) and (self._is_logical or root.problem.is_pure or not self._with_lp):
            from certify.engine.tree.learning.learner import Learner

            with root.book("search", "loading clauses"):
                self._learner = Learner(root)
            yield from root.booked("search", "conflicts", self._learner.run())

    def _jump(self) -> Iterator[None]:
        if self._search.value is None:
            from certify.engine.tree.jump import feasibility_jump

            for _ in self._root.booked(
                "heuristic", "feasibility jump", feasibility_jump(self._root)
            ):
                yield
                if self._search.value is not None:
                    return
            yield

    def _record(self, ending: Node | None = None) -> None:
        """Record what is proved: optimality, infeasibility or a gap."""
        if ending is not None:
            record_tree(self._root, ending, "learn" if self._method == "learn" else "cut")
            return
        if self._lp is not None:
            record_tree(self._root, self._lp.tree, "cut")
        if self._learner is not None and self._learner.bound < inf:
            record_tree(self._root, self._learner.proof_of_bound(), "learn")

    def _bound(self) -> Side:
        """The bound that `_record` could prove now, given the time."""
        workers = self._lp, self._learner
        return min((worker.bound for worker in workers if worker is not None), default=inf)
