"""The phases of the search by conflicts, which all learn into one pool of clauses.

It looks for a better point, now agile and now steady, and in between for a better bound by cores.
Each solution tightens the cut-off, until the clauses refute the root.
"""

from collections.abc import Iterator
from math import gcd, inf

from certify.engine.codes import code_of, opposite, sign_of, variable_of
from certify.engine.tree.learning.clause_form import ClauseForm
from certify.engine.tree.learning.cores import Cores
from certify.engine.tree.learning.parity import add_parities
from certify.engine.tree.learning.solver import Assumptions, Solver
from certify.engine.tree.learning.sums import can_sum, sum_of
from certify.engine.tree.nodes import Node, Side
from certify.engine.tree.root import Root

_GROWTH = 1.3  # of the phases: each switch costs the activities that the last one had built up
_FAVOUR = 3  # so many times the work goes to whichever has lately closed more of the gap
_CLOSE = 20  # a range is not halved once it is one part in so many of the value
# Partial sums only pay if each has few values, so that the clauses about it meet again.
_VALUES_PER_TERM = 10


class Learner:
    def __init__(self, root: Root) -> None:
        self._root = root
        self.form = form = ClauseForm(root)
        self._descent = form.descent
        self._solver = Solver(form)
        self._objective = form.on_grid(form.objective())
        self._solver.bound_objective("as given", self._objective)
        self._cores = Cores(self._solver, self._objective)
        self.bound = self._cores.bound  # as of the last phase
        self._has_sums = False
        self._cubes: Iterator[None] | None = None
        for j in sorted(root.problem.integers, key=lambda j: j not in root.problem.profits):
            self._introduce(j)

    def run(self) -> Iterator[None]:
        """It ends by raising `Refuted`."""
        root = self._root
        self._solver.return_to_root()
        if not self.form.is_elementary:
            root.search.ledger.gain("parities", add_parities(self.form))
        by_points = self._improve()
        by_cores = self._halve() if len(self._objective.terms) == 1 else self._cores.run()
        length, favour = float(root.search.settings.first_phase_of_learning), 1.0
        while True:
            cut_off = root.cut_off
            for is_steady in (False, True):
                self._steer(is_steady, is_steady or self._solver.incumbent is not None)
                yield from self._phase(self._cubes or by_points, length)
            improved, bound = root.cut_off, self._cores.bound
            self._steer(False, False)
            yield from self._phase(by_cores, 2 * length * favour)
            self.bound = self._cores.bound
            if cut_off != -inf and bound != inf:
                favour = _favour(bound - self.bound + root.cut_off - improved, improved - cut_off)
            length *= _GROWTH
            self._deepen()

    def proof_of_bound(self) -> Node:
        return self._cores.proof()

    def most_contested(self) -> list[tuple[int, int]]:
        """The integer variables by their conflicts, each with the value to split it at."""
        history = {j: self._descent.decisions.history(j) for j in self._root.problem.integers}
        return [(j, history[j][1]) for j in sorted(history, key=lambda j: -history[j][0])]

    def _introduce(self, j: int) -> None:
        decisions, width = self._descent.decisions, self.form.width(j)
        profit = self._root.problem.profits.get(j, 0)
        best = code_of(j, profit > 0)
        decisions.prefer(j, sign_of(best) * self.form.trail.base[best])
        decisions.require(j, sign_of(best) if profit and width > 1 else 0)
        decisions.rank(j)

    def _improve(self) -> Iterator[None]:
        nothing: Assumptions = {}
        while True:
            yield from self._solver.solve(nothing)

    def _halve(self) -> Iterator[None]:
        """For a single term, such as a makespan: ask for the better half of its range."""
        ((code, _),), form = self._objective.terms, self.form
        while not form.is_elementary and code not in form.missing:
            self._solver.return_to_root()
            best, worst = form.trail.base[code], -form.trail.base[opposite(code)]
            # Near the optimum, proofs are dear and the cut-off's own is the only one needed.
            if _CLOSE * (best - worst) <= max(abs(best), _CLOSE):
                return
            yield from self._solver.solve({opposite(code): -((best + worst + 1) // 2)})

    def _steer(self, is_steady: bool, follows_targets: bool) -> None:
        self._descent.is_steady = is_steady
        self._descent.decisions.follows_targets = follows_targets

    def _phase(self, steps: Iterator[None], length: float) -> Iterator[None]:
        """Work counts only while it runs, since branch and cut adds to the same count."""
        before = self._root.work
        for _ in steps:
            length -= self._root.work - before
            yield
            before = self._root.work
            if length <= 0:
                return

    def _deepen(self) -> None:
        """Bring in what only a hard model repays."""
        root, conflicts = self._root, self._descent.conflicts
        settings = root.search.settings
        if (
            conflicts >= settings.conflicts_before_sums
            and not self._has_sums
            and self._suits_sums()
        ):
            self._solver.return_to_root()
            terms = [sum_of(self.form, self._objective.terms)]
            self._solver.bound_objective("as given", self.form.inequality(terms, self._objective))
            self._has_sums = True
        is_due = self._cubes is None and conflicts >= settings.conflicts_before_symmetry
        if is_due and (orbital := root.orbital) is not None and orbital.leads:
            from certify.engine.tree.learning.cubes import conquer_cubes

            self._cubes = conquer_cubes(self._solver, orbital)

    def _suits_sums(self) -> bool:
        terms, form = self._objective.terms, self.form
        if not can_sum(form, terms):
            return False
        values = sum(weight * form.width(variable_of(code)) for code, weight in terms)
        return values <= _VALUES_PER_TERM * len(terms) * gcd(*(weight for _, weight in terms))


def _favour(gain_by_cores: Side, gain_by_points: Side) -> float:
    """How many times as long as usual the next phase of cores is."""
    if gain_by_cores > gain_by_points:
        return _FAVOUR
    return 1 if gain_by_cores else 1 / _FAVOUR
