"""A second tree, which splits only on clauses and solves each node as an integer program.

Splitting integer variables one by one is hopeless where lattices and sweeps end at once. So what
the tree of cases spends on them earns this tree work, and whichever ends first has the proof.
"""

from collections.abc import Iterator

from certify.engine.cases.box import Box
from certify.engine.cases.exact_node import Methods, OutOfWork
from certify.engine.cases.tree import CaseTree, Place
from certify.engine.tree.root import Refuted, Root

_DELAY = 60_000  # most small models end within so much work on integers, and pay for no second tree
_FEW_CLAUSES = 12  # with more, this tree seldom ends first, as its nodes are dear
_SHARE = 4.0  # of the other tree's work on integers
_SHARE_WITH_MANY_CLAUSES = 0.2  # so that it slows a tree of cases little
_FIRST_ALLOWANCE = 500_000  # for one program; most small ones need far less


class ProgramTree(CaseTree):
    """It has a box of its own, so that the other tree can stay at its node."""

    def __init__(self, root: Root, box: Box, methods: Methods) -> None:
        super().__init__(root, box.at_root(), None, methods)
        is_few = len(root.problem.clauses) <= _FEW_CLAUSES
        self._share = _SHARE if is_few else _SHARE_WITH_MANY_CLAUSES
        self._steps = self.run()
        self._allowance: float = _FIRST_ALLOWANCE
        self._spent = 0

    @staticmethod
    def is_due(integer_work: int) -> bool:
        return integer_work > _DELAY

    def catch_up(self, integer_work: int) -> Iterator[None]:
        """Do the work that the other tree has earned. It raises `Refuted` if the tree ends."""
        root = self._root
        while (credit := self._share * (integer_work - _DELAY) - self._spent) > 0:
            before, self._allowance = root.work, max(self._allowance, credit)
            if next(self._steps, True):
                raise Refuted(self.top)
            self._spent += root.work - before
            yield

    def _solve(self, place: Place, is_best: bool) -> None:
        """A program that outlasts its allowance starts again later, with twice as much."""
        try:
            self._solve_as_program(place, self._allowance)
        except OutOfWork:
            self._allowance *= 2
            self._dive.append(place)
