"""The LP as the adviser of a tree that lists.

It differs from the search for an optimum where the LP's point is whole: the node may hold further
solutions, so it is split all the same. Nothing here needs the exact LP, since a node that rounded
multipliers do not close is split too.
"""

from collections.abc import Iterator
from math import floor, inf
from typing import TYPE_CHECKING

from certify.engine.codes import (
    LOWER,
    code_of,
    lower_code,
    side_of,
    sign_of,
    upper_code,
    variable_of,
)
from certify.engine.listing.region import Region
from certify.engine.listing.tree import Advising, Split, towards
from certify.engine.lp.advice import Advice
from certify.engine.lp.ties import tie_at
from certify.engine.tree import work
from certify.engine.tree.attempt import Attempt
from certify.engine.tree.branching import PseudoCosts
from certify.engine.tree.cursor import Cursor, Place
from certify.engine.tree.heuristics import Heuristics
from certify.engine.tree.nodes import width_of
from certify.engine.tree.relaxation import Budget
from certify.engine.tree.root import Root
from certify.engine.tree.rounds import RootRounds

if TYPE_CHECKING:
    from certify.engine.symmetry.branching import OrbitalBrancher

# Of the distance between the LP's value and the cut-off, what rounding the multipliers may take:
# from a node that is to be closed, and from one whose budget is to fix variables.
_SHARE_TO_CLOSE = 0.9
_SHARE_TO_FIX = 0.05


class _NoHeuristics(Heuristics):
    """The optimum is known."""

    def at_root(self, attempt: Attempt) -> Iterator[None]:
        return iter(())


class ByLp:
    def __init__(self, region: Region, root: Root, orbital: "OrbitalBrancher | None") -> None:
        self._region, self._root, self._orbital = region, root, orbital
        self._attempt = Attempt(root, None)
        self._costs = PseudoCosts(root.problem, {})
        self._origins: dict[tuple[int, int], tuple[float, float]] = {}  # by depth and code
        self.cursor = Cursor(self._attempt.domain)

    def prepare(self) -> Iterator[None]:
        """Fix variables and add cuts at the root, unless symmetry keeps the tree small."""
        rounds = RootRounds(_NoHeuristics(self._root))
        while self._orbital is None or not self._orbital.leads:
            self._attempt.solve()
            self._attempt.fix_by_costs()
            yield
            if not self._attempt.should_restart:
                yield from rounds.run(self._attempt)
                self._attempt.fix_by_costs()
            if not self._attempt.should_restart:
                break
            self._attempt = Attempt(self._root, self._attempt)
        self.cursor = Cursor(self._attempt.domain)

    def advise(self, place: Place) -> Advising:
        lp, domain = self._attempt.lp, self.cursor.domain
        self._root.work += work.NODE
        if not any(width_of(domain.ends, j) for j in self._root.problem.integers):
            return None
        lp.move_to(domain)
        advice = lp.solve()
        yield
        if advice.status not in ("optimal", "infeasible"):
            return towards(domain, self._region.best)
        self._learn_costs(place, advice)
        budget = self._budget(advice)
        if budget.bound < self._region.least:
            place.node.close(budget.multipliers)
            return None
        if advice.status == "infeasible":
            return towards(domain, self._region.best)
        if budget.total < inf and not self._fix_by_costs(place, budget):
            return None
        return self._split(place, advice)

    def _budget(self, advice: Advice) -> Budget:
        if advice.status == "infeasible":
            return self._attempt.lp.refute(advice)
        gap = advice.value - float(self._region.least)
        tolerance = -_SHARE_TO_CLOSE * gap if gap < 0 else _SHARE_TO_FIX * gap
        least = tie_at(advice.value)  # with no gap at all, a budget must still be nearly exact
        return self._attempt.lp.confirm(advice, max(tolerance, least), retry=gap < least)

    def _fix_by_costs(self, place: Place, budget: Budget) -> bool:
        """False if propagation then closes the node."""
        if not (ends := self._attempt.lp.narrowed(budget)):
            return True
        place.node.derived.append(budget.multipliers)
        for code, end in ends:
            self.cursor.domain.assign(code, end)
        return self.cursor.propagate(place)

    def _split(self, place: Place, advice: Advice) -> Split | None:
        lp, settler, domain = self._attempt.lp, self._attempt.settler, self.cursor.domain
        point = lp.whole_point(advice.point)
        if self._orbital is not None and place.symmetry is not None:
            decision = self._orbital.choose(place.symmetry, *self.cursor.sides(), point)
            if decision is not None:
                code = code_of(decision.variable, decision.side)
                return code, sign_of(code) * decision.value
        lp.move_to(domain)
        if not len(columns := settler.fractional(advice.point)):
            return towards(domain, [round(x) for x in point])
        chosen = self._costs.choose(lp, advice, columns, settler.threshold)
        j = int(lp.variables[columns[chosen]])
        at, fraction = floor(point[j]), point[j] % 1
        self._origins[place.depth + 1, upper_code(j)] = advice.value, fraction
        self._origins[place.depth + 1, lower_code(j)] = advice.value, 1 - fraction
        is_up_first = self._orbital is not None or self._region.best[j] > at
        return (lower_code(j), -at - 1) if is_up_first else (upper_code(j), at)

    def _learn_costs(self, place: Place, advice: Advice) -> None:
        if place.decision is not None:
            code = place.decision[0]
            if (origin := self._origins.pop((place.depth, code), None)) is not None:
                loss = origin[0] - max(advice.value, self._attempt.settler.threshold)
                self._costs.learn(variable_of(code), side_of(code) == LOWER, loss / origin[1])
