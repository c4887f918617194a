"""Bounds on the objective from cores: the method OLL (Andres et al., 2012), over integer sums.

Assume that each term of the objective is at its best. A core shows that some of them cannot all be,
so their sum is worse than its best. That sum becomes a term, and takes over the weight that they
have in common. The objective stays the same linear form, but its terms' sides now bound it better.

Heavy terms are assumed first, and new sums wait until the older terms hold no more cores.
"""

from collections.abc import Generator, Iterator
from math import inf

from certify.engine.codes import opposite, variable_of
from certify.engine.tree.learning.solver import Assumptions, Solver
from certify.engine.tree.learning.sums import can_sum, sum_of
from certify.engine.tree.loading import Inequality
from certify.engine.tree.nodes import Node, Side
from certify.rationals import ratio

_CONFLICTS_TO_SHRINK = 100  # for leaving out one member; what takes more is no cheap gain
_WORK_TO_SHRINK = 10_000  # beyond the work of finding a core, so that a quick one is shrunk too
_CONFLICTS_TO_EXHAUST = 1000  # for worsening a new sum by one more, which can be the whole problem
# Terms are taken in together if their weights are within this factor, or else each distinct weight
# would cost a pass over all terms.
_STRATUM = 2


class Cores:
    def __init__(self, solver: Solver, objective: Inequality) -> None:
        self._solver, self._form, self._objective = solver, solver.form, objective
        self._weights = dict(objective.terms)  # by code

    @property
    def bound(self) -> Side:
        """On the objective quantity, from its terms' sides."""
        form, objective = self._form, self._objective
        if not form.missing.isdisjoint(self._weights):
            return inf
        base, value = form.trail.base, form.trail.value
        total = sum([weight * value(code, base[code]) for code, weight in self._weights.items()])
        scale = -objective.multipliers[form.root.problem.objective]
        return form.root.problem.attainable(ratio(objective.room + total, scale))

    def proof(self) -> Node:
        """A leaf for the bound. Its clause holds only under a cut-off there, so none watches it."""
        archive = self._form.records.archive
        budget = archive.add_budget(self._reformulated().multipliers, list(self._weights))
        record = archive.add_clause([], [budget])
        self._form.root.note_learnt()
        return Node({}, self.bound, [record])

    def run(self) -> Iterator[None]:
        """It ends when all terms can be at their best."""
        whole = [term for term in self._weights.items() if self._is_whole(term[0])]
        lightest = self._heaviest_below(inf) if can_sum(self._form, whole) else 0
        while lightest:
            lightest = (lightest + _STRATUM - 1) // _STRATUM
            while (yield from self._round(lightest)):
                self._solver.bound_objective("by cores", self._reformulated())
            lightest = self._heaviest_below(lightest)

    @property
    def _spent(self) -> int:
        return self._solver.work_under_assumptions

    def _reformulated(self) -> Inequality:
        return self._form.inequality(list(self._weights.items()), self._objective)

    def _heaviest_below(self, limit: float) -> int:
        weights = self._weights.items()
        return max((w for code, w in weights if w < limit and self._is_open(code)), default=0)

    def _is_whole(self, code: int) -> bool:
        return not self._form.is_continuous[variable_of(code)]

    def _is_open(self, code: int) -> bool:
        return self._is_whole(code) and self._form.width(variable_of(code)) > 0

    def _at_best(self, codes: list[int], lightest: int = 1) -> Assumptions:
        base, weights = self._form.trail.base, self._weights
        heavy = [code for code in codes if weights.get(code, 0) >= lightest]
        self._form.root.work += len(codes)
        return {opposite(code): -base[code] for code in heavy if self._is_open(code)}

    def _round(self, lightest: int) -> Generator[None, None, bool]:
        """Whether it has found a core."""
        self._solver.return_to_root()
        assumed, has_found = self._at_best(list(self._weights), lightest), False
        while assumed:
            before = self._spent
            if (core := (yield from self._core(assumed, inf))) is None:
                break
            self._form.root.search.ledger.gain("cores")
            limit = 2 * self._spent - before + _WORK_TO_SHRINK
            core, has_found = (yield from self._shrunk(core, limit)), True
            for code in core:
                del assumed[code]
            codes = sorted(map(opposite, core))
            if len(codes) > 1:
                yield from self._relax(codes)
            assumed |= self._at_best(codes, lightest)
        return has_found

    def _core(
        self, assumed: Assumptions, conflicts: float
    ) -> Generator[None, None, Assumptions | None]:
        record = yield from self._solver.solve(assumed, conflicts)
        return None if record is None else dict(self._form.records.archive.members_of(record))

    def _shrunk(self, core: Assumptions, limit: int) -> Generator[None, None, Assumptions]:
        for code in sorted(core, key=lambda code: self._weights[opposite(code)]):
            if code in core and len(core) > 2 and self._spent < limit:
                others = {other: end for other, end in core.items() if other != code}
                core = (yield from self._core(others, _CONFLICTS_TO_SHRINK)) or core
        return core

    def _relax(self, codes: list[int]) -> Iterator[None]:
        weights = self._weights
        common = min(weights[code] for code in codes)
        total, _ = sum_of(self._form, [(code, 1) for code in codes])
        for code in codes:
            weights[code] -= common
            if not weights[code]:
                del weights[code]
        weights[total] = common
        while assumed := self._at_best([total]):
            if (yield from self._solver.solve(assumed, _CONFLICTS_TO_EXHAUST)) is None:
                break
