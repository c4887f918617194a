"""Listing with either-or constraints: the tree of cases, which goes on below each solution.

Several cases may hold a point with the same integer values. They are one solution, with one clause.
"""

from math import inf

from certify.engine.cases import splits
from certify.engine.cases.box import Box
from certify.engine.cases.exact_node import Outcome
from certify.engine.cases.relaxation import CaseLp
from certify.engine.cases.strengthening import Strengthener
from certify.engine.cases.tree import CaseTree, Place
from certify.engine.codes import lower_code, upper_code
from certify.engine.listing.found import Found, Lister, proof_of
from certify.engine.listing.region import ListingRoot, Region
from certify.engine.lists import Point
from certify.engine.lp.advisor import can_advise
from certify.engine.search import Stop
from certify.engine.stages import run_methods
from certify.engine.tree.frame import counted
from certify.engine.tree.nodes import Clause
from certify.engine.tree.root import Root
from certify.model import Rational


def list_by_cases(region: Region, found: Found) -> Lister:
    root, problem = ListingRoot(region, region.least), region.problem
    box, lp = Box(problem), None
    strengthener = Strengthener(root, box)
    strengthener.find_sides()
    if can_advise(problem):
        lp = CaseLp(root, box)
        yield from counted(root, strengthener.add_rows(lp))
    for j in problem.integers:
        if inf in (box.ends[lower_code(j)], box.ends[upper_code(j)]):
            name = problem.model.variables[j].name
            raise Stop(f"with either-or constraints, a list needs both bounds on {name!r}")
    tree = _Tree(region, root, box, lp, found)
    yield from counted(root, tree.run())
    return proof_of(root, tree.top)


class _Tree(CaseTree):
    def __init__(
        self, region: Region, root: Root, box: Box, lp: CaseLp | None, found: Found
    ) -> None:
        super().__init__(root, box, lp, lambda part: run_methods(part, "auto", None))
        self._region, self._found = region, found
        self._clauses: dict[tuple[Rational, ...], Clause] = {}

    def _take(self, place: Place, outcome: Outcome) -> None:
        """If the exact solve of a node has met a solution, that has been offered."""
        if (point := self._region.take_offered()) is not None:
            self._below(place, point)
        elif outcome.budget is not None and self._bound(outcome.budget) < self._region.least:
            place.node.close(outcome.budget.multipliers)
        else:
            super()._take(place, outcome)

    def _below(self, place: Place, point: Point) -> None:
        box, integers = self._box, self._region.problem.integers
        free = [(j, lower) for j in integers for lower, upper in [box.sides(j)] if lower != upper]
        if free:
            j, lower = max(free, key=lambda pair: point[pair[0]] != pair[1])
            is_raised = int(point[j] != lower)
            self._branch(place, splits.on_integer(box, j, int(point[j]) - is_raised), is_raised)
            return
        key = tuple([point[j] for j in integers])
        if key not in self._clauses:
            self._clauses[key] = Clause(number=self._found.add(point))
        place.node.close(self._clauses[key])
