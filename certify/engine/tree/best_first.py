"""Branch and bound on the LP: take the open node with the best bound, and dive from it."""

from collections.abc import Iterator
from math import floor, inf
from typing import TYPE_CHECKING, NamedTuple

from certify.engine.codes import (
    LOWER,
    lower_code,
    side_of,
    upper_code,
    variable_of,
)
from certify.engine.tree import work
from certify.engine.tree.branching import PseudoCosts
from certify.engine.tree.cursor import Cursor, Place
from certify.engine.tree.domain import Domain
from certify.engine.tree.nodes import Node
from certify.engine.tree.open_nodes import OpenNodes
from certify.engine.tree.relaxation import Budget
from certify.engine.tree.settling import Settled, Settler

if TYPE_CHECKING:
    from certify.engine.symmetry.branching import OrbitalBrancher

_SHARE_TO_FIX = 0.08  # of the free integer variables; fewer do not pay for a budget in the proof


class _Choice(NamedTuple):
    code: int
    end: int
    distance: float  # from the LP's point, or 0 if pseudo-costs are not to learn from it
    estimate: float


class BestFirst:
    def __init__(
        self,
        settler: Settler,
        domain: Domain,
        costs: PseudoCosts,
        top: Node,
        orbital: "OrbitalBrancher | None",
    ) -> None:
        self._settler, self._domain, self._costs = settler, domain, costs
        self._root, self._lp = settler.root, settler.lp
        self._solving = self._root.search.ledger.book("search", "node LP", self._root)
        self.cursor = Cursor(domain)
        self._orbital, path = orbital, None
        if orbital is not None:
            from certify.engine.symmetry.path import Path

            path = Path(orbital.group, self._root.search.settings)
        self.open = OpenNodes(Place(top, symmetry=path), orbital is not None and orbital.leads)
        self.nodes = 0
        self.progress = 0.0  # the closed share of the tree, if siblings were equally large

    def run(self) -> Iterator[Settled | None]:
        """After each node, what its LP gave if it stays open. The domain is then still there."""
        while self.open:
            place = self.open.take(self._settler.cut_off)
            if self._settler.is_closed(place.node):
                self.progress += 0.5**place.depth
                continue
            self.nodes += 1
            self._root.search.nodes += 1
            self._root.work += work.NODE
            settled = self._solve(place)
            if settled is None:
                self.progress += 0.5**place.depth
            else:
                self._branch(place, settled)
            if self._orbital is not None:
                self._root.work += self._orbital.group.take_work()
            yield settled

    def _solve(self, place: Place) -> Settled | None:
        node, settler = place.node, self._settler
        is_open = self.cursor.enter(place)
        if place.decision is not None:
            # A conflict is as good as fixing every variable.
            code, gains = place.decision[0], len(place.gains[0] if is_open else self._lp.variables)
            self._costs.note_gains(variable_of(code), side_of(code) == LOWER, gains)
        if not is_open:
            self._learn_costs(place, settler.threshold)
            return None
        if place.basis is not None:
            self._lp.restore_basis(place.basis)
        place.basis = None
        with self._solving:
            settled = settler.settle(node, self._domain, precise=isinstance(node.bound, float))
        self._learn_costs(place, max(settled.advice.value, settler.threshold))
        budget = settled.budget
        if settler.is_closed(node):
            if budget is not None and not budget.weight and budget.total < 0:
                self._learn_conflict(budget)
            return None
        if budget is None or isinstance(budget.total, float) or settler.cut_off == -inf:
            return settled
        return settled if self._fix_by_costs(place, budget) else None

    def _learn_costs(self, place: Place, value: float) -> None:
        if place.origin is not None and place.decision is not None:
            (before, distance), code = place.origin, place.decision[0]
            self._costs.learn(
                variable_of(code), side_of(code) == LOWER, (before - value) / distance
            )

    def _learn_conflict(self, budget: Budget) -> None:
        longest, domain = self.cursor.longest_clause, self._domain
        if longest > 0:
            costs = self._lp.trail_costs(budget, domain)
            self._root.work += len(domain.codes)
            allowance = floor(budget.total)
            domain.learn_from_budget(budget.multipliers, costs, allowance, longest)

    def _fix_by_costs(self, place: Place, budget: Budget) -> bool:
        """False if propagation then closes the node."""
        lp, domain = self._lp, self._domain
        if not budget.weight:
            return True
        fewest = 1 + _SHARE_TO_FIX * lp.columns.count_free()
        ends = lp.narrowed(budget, fewest=fewest)
        if len(ends) < fewest:
            return True
        place.node.derived.append(budget.multipliers)
        for code, end in ends:
            domain.assign(code, end)
        return self.cursor.propagate(place)

    def _branch(self, place: Place, settled: Settled) -> None:
        advice, lp = settled.advice, self._lp
        basis = lp.save_basis()
        choices = self._choices(place, settled)
        children = place.split(choices[0].code, choices[0].end)
        for child, (_, _, distance, estimate) in list(zip(children, choices, strict=True))[::-1]:
            child.basis = basis
            child.origin = (advice.value, distance) if distance else None
            self.open.add(child, advice.value, estimate)

    def _choices(self, place: Place, settled: Settled) -> list[_Choice]:
        """The two children, the one to visit first ahead."""
        lp, advice, decision = self._lp, settled.advice, None
        if settled.exact is not None:
            return _both_ways(*settled.exact, 0.0, [advice.value] * 2)
        if self._orbital is not None and place.symmetry is not None:
            point = lp.whole_point(advice.point)
            decision = self._orbital.choose(place.symmetry, *self.cursor.sides(), point)
        if decision is not None:
            j, side, end = decision
            choices = _both_ways(j, end - (side == LOWER), 0.0, [advice.value] * 2)
            return choices[::-1] if side == LOWER else choices
        columns = self._settler.fractional(advice.point)
        chosen = self._costs.choose(lp, advice, columns, self._settler.threshold)
        variable, value = lp.variables.item(columns[chosen]), advice.point.item(columns[chosen])
        estimates = [advice.value - loss for loss in self._costs.losses(variable, value)]
        at, fraction = divmod(value, 1)
        choices = _both_ways(variable, int(at), fraction, estimates)
        is_up_first = estimates[1] >= estimates[0] or (self._orbital and self._orbital.leads)
        return choices[::-1] if is_up_first else choices


def _both_ways(variable: int, at: int, fraction: float, estimates: list[float]) -> list[_Choice]:
    return [
        _Choice(upper_code(variable), at, fraction, estimates[0]),
        _Choice(lower_code(variable), -at - 1, fraction and 1 - fraction, estimates[1]),
    ]
