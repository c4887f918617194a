"""The order of the work on a model with either-or constraints.

The root is strengthened, and then the tree of cases runs. Its first solution may bound variables
that had no sides, as a makespan does for a schedule's times, and all then starts again. Whenever
the rows have come to imply every clause, branch and cut and the search by conflicts take over.
A tree that keeps splitting integer variables takes turns with one of integer programs.
"""

from collections.abc import Iterator
from math import inf

from certify.engine.cases.box import Box
from certify.engine.cases.exact_node import Methods
from certify.engine.cases.programs import ProgramTree
from certify.engine.cases.relaxation import CaseLp
from certify.engine.cases.rounding import Rounding
from certify.engine.cases.strengthening import Strengthener
from certify.engine.cases.tree import CaseTree
from certify.engine.kernels.weighing.columns import FRACTIONAL
from certify.engine.lp.advisor import can_advise
from certify.engine.search import Search, Strategy
from certify.engine.tree.assembly import record_tree
from certify.engine.tree.frame import counted, framed
from certify.engine.tree.nodes import Node, Side, width_of
from certify.engine.tree.root import Refuted, Root

# Unless so few are all 0/1, they may need lattices, which only the tree of programs brings.
_FEW_INTEGERS = 25
_FEWEST_FRACTIONAL = 3  # fewer are split sooner than the separators load


def by_cases(search: Search, methods: Methods) -> Strategy:
    """`methods` solve a problem without either-or constraints."""
    root = Root(search)
    driver = _Driver(root, methods)
    if not (yield from framed(root, counted(root, driver.run()), driver.bound, driver.record)):
        from certify.engine.tree.driver import finish

        search.tell("note", "the rows now imply the either-or constraints")
        yield from finish(root)


class _Driver:
    def __init__(self, root: Root, methods: Methods) -> None:
        self._root, self._methods = root, methods
        self._box = Box(root.problem)
        self._strengthener = Strengthener(root, self._box)
        self._tree: CaseTree | None = None

    def run(self) -> Iterator[None]:
        """It raises `Refuted`, or else returns to leave a linear root to the other searches."""
        root, strengthener = self._root, self._strengthener
        root.update_cut_off()
        lp = None
        if can_advise(root.problem):
            strengthener.find_sides()
        else:
            strengthener.propagate()
        while True:
            if can_advise(root.problem):
                with root.book("search", "building the LP"):
                    lp = CaseLp(root, self._box)
                yield from strengthener.add_rows(lp)
                if self._can_hand_over(lp):
                    return
                yield from strengthener.add_cliques(lp)
                if self._count_fractional(lp) >= _FEWEST_FRACTIONAL:
                    from certify.engine.cases.integer_cuts import add_integer_cuts

                    yield from add_integer_cuts(root, self._box, lp)
            yield from self._branch(lp)
            self._leave_tree()
            root.search.tell("note", "restart with the sides that the first solution gives")
            strengthener.find_sides()

    def record(self, ending: Node | None = None) -> None:
        if ending is not None:
            record_tree(self._root, ending, "cut")
        elif self._tree is not None:
            record_tree(self._root, self._tree.top, "cut")

    def bound(self) -> Side:
        return inf if self._tree is None else self._tree.bound

    def _leave_tree(self) -> None:
        self.record()
        self._tree = None
        self._box.undo(0)
        self._box.forget_learnt()

    def _branch(self, lp: CaseLp | None) -> Iterator[None]:
        """It returns only for a restart."""
        root = self._root
        self._tree = tree = CaseTree(root, self._box, lp, self._methods)
        awaits_sides = lp is not None and root.cut_off == -inf and inf in root.ends
        steps = root.search.ledger.booked("search", "tree of cases", tree.run(), root)
        rounding = None if lp is None else Rounding(lp, self._box, tree.exact)
        programs = None
        for count, advice in enumerate(steps):
            if not count:
                self.record()  # so that a limit finds a bound
            if rounding is not None and advice is not None:
                rounding.try_from(advice, tree.threshold)
            yield
            if ProgramTree.is_due(tree.integer_work):
                programs = programs or ProgramTree(root, self._box, self._methods)
                yield from programs.catch_up(tree.integer_work)
            if awaits_sides and root.cut_off != -inf and tree.bound > root.cut_off:
                awaits_sides = False
                if self._strengthener.gains_by_cut_off():
                    return
        raise Refuted(tree.top)

    def _count_fractional(self, lp: CaseLp) -> int:
        integers = self._root.problem.integers
        if not integers or (advice := lp.solve()).status != "optimal":
            return 0
        point = advice.point[integers]
        return int((abs(point - point.round()) > FRACTIONAL).sum())

    def _can_hand_over(self, lp: CaseLp) -> bool:
        """Branch and cut is sure to end only on bounded integers, and has no ray for clauses."""
        root, integers = self._root, self._root.problem.integers
        widest = max((width_of(root.ends, j) for j in integers), default=inf)
        if widest == inf or (widest > 1 and len(integers) <= _FEW_INTEGERS):
            return False
        return self._strengthener.is_linear and lp.solve().status == "optimal"
