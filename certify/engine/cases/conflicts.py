"""Learning from a leaf: the few sides that its budget needs cannot hold together anywhere.

If they are all values of 0/1 variables, or rows that indicators switch on, the clause is a row as
well: a combinatorial Benders cut (Codato and Fischetti, 2006). It needs no bound on those rows.
"""

from math import ceil, floor, inf

import numpy as np

from certify.engine.cases import work
from certify.engine.cases.box import Box, Member
from certify.engine.cases.budgets import Budget
from certify.engine.cases.relaxation import CaseLp
from certify.engine.cases.violations import LEAST_VIOLATION
from certify.engine.codes import UPPER, opposite, side_of, sign_of, variable_of
from certify.engine.lp.advice import Advice
from certify.engine.tree.matrix import Array
from certify.engine.tree.nodes import Clause, Derivation, Lemma, Node, finite
from certify.engine.tree.root import Root
from certify.model import Indicator

_LONGEST = 10  # a longer clause seldom propagates
_MOST_CLAUSES = 4000  # watching more slows each node; the older half then goes
_ROWS_AT_ONCE = 12  # the most violated; each slows every later LP
_SPARE_ROWS = 60  # so many more than after the last sweep make the idle ones leave the LP
_IDLE = 10  # LPs in a row in which a row has had no weight
_ABOUT_ON = 0.2  # a conflict among switches that miss their values by less mostly gives a cut
_CONFLICTS_AT_ONCE = 4  # later ones differ little from the first
_CREDIT_FOR_A_ROW = 3  # searches for conflicts that may be in vain, for each one that is not
_FIRST_CREDIT = 20  # where conflicts do not pay, looking for them would double the LPs


class Conflicts:
    def __init__(self, root: Root, box: Box) -> None:
        self._root, self._box = root, box
        self.units: list[tuple[Clause, list[Member]]] = []
        self._watched: list[tuple[Clause, list[Member]]] = []
        self._switches: dict[int, tuple[int, Member]] = {}  # by a row's code: what turns it on
        for number, members in box.members.items():
            if isinstance(getattr(root.problem.clauses[number], "choice", None), Indicator):
                self._switches[members[1][0]] = number, box.negation(*members[0])
        self._quantities: list[int] = []  # of the rows
        self._known: set[frozenset[int]] = set()
        self._codes = np.zeros((0, _LONGEST), np.intp)  # by row; padded with one past the last
        self._in_lp: dict[int, int] = {}  # by quantity: the last LP in which it bound
        self._solves = self._after_sweep = 0
        self._credit = _FIRST_CREDIT

    def learn(self, budget: Budget, depth: int) -> None:
        """From a budget that closes the box's node."""
        members = self._needed(budget)
        if not members or len(members) > _LONGEST:
            return
        if self._switches:
            self._learn_row(members, budget)
        if len(members) < depth:  # else it says nothing that the tree does not
            self._learn_clause(members, budget)

    def separate(self, lp: CaseLp, advice: Advice) -> bool:
        """Put rows that the point violates into the LP. Say whether there were any."""
        if not self._switches:
            return False
        self._solves += 1
        for quantity in lp.matrix.quantities[1:][advice.weights != 0].tolist():
            if quantity in self._in_lp:
                self._in_lp[quantity] = self._solves
        # How far each side of a 0/1 variable is from holding.
        misses: Array = np.append(np.column_stack((1 - advice.point, advice.point)).ravel(), 0.0)
        new = self._violated(misses)
        if not new and self._credit > 0 and self._root.cut_off != -inf:
            with self._root.search.ledger.book("separator", "conflict rows", self._root):
                self._provoke(lp, misses.tolist())
            new = self._violated(misses)
            self._credit += _CREDIT_FOR_A_ROW if new else -1
        if new and len(self._in_lp) > self._after_sweep + _SPARE_ROWS:
            idle = [q for q, last in self._in_lp.items() if last < self._solves - _IDLE]
            lp.drop_rows(idle)
            for quantity in idle:
                del self._in_lp[quantity]
            self._after_sweep = len(self._in_lp)
        lp.add_rows(new)
        self._in_lp.update(dict.fromkeys(new, self._solves))
        return bool(new)

    def _violated(self, misses: Array) -> list[int]:
        totals = misses[self._codes[: len(self._quantities)]].sum(1)
        self._root.work += work.scanning(len(totals), 0)
        violated = (totals < 1 - LEAST_VIOLATION).nonzero()[0]
        violated = violated[np.argsort(totals[violated], kind="stable")[:_ROWS_AT_ONCE]]
        return [q for k in violated.tolist() if (q := self._quantities[k]) not in self._in_lp]

    def _provoke(self, lp: CaseLp, misses: list[float]) -> None:
        """Impose the rows whose switches are about on. Each conflict then gives one of them up."""
        box, length, basis = self._box, len(self._box.trail), lp.save_basis()
        imposed = {
            code: misses[switch]
            for code, (number, (switch, _)) in self._switches.items()
            if misses[switch] < _ABOUT_ON and box.is_open(*box.members[number][1])
        }
        for _ in range(_CONFLICTS_AT_ONCE if imposed else 0):
            for code in imposed:
                box.assign(*box.members[self._switches[code][0]][1])
            advice, members = lp.solve(), []
            if advice.status == "infeasible" and (budget := lp.budget(advice, _is_a_refutation)):
                self._learn_row(members := self._needed(budget), budget)
            box.undo(length)
            if not (involved := [code for code, _ in members if code in imposed]):
                break
            del imposed[max(involved, key=imposed.__getitem__)]
        lp.restore_basis(basis)

    def _needed(self, budget: Budget) -> list[Member]:
        """The sides that are tighter than the root's, but for those that the budget can spare."""
        box, problem = self._box, self._root.problem
        spare = -finite(budget.total) - 1
        if budget.weight:
            cut_off, scale = finite(self._root.cut_off), budget.weight * box.grid
            is_integral = problem.integral[problem.objective]
            spare += ceil((cut_off + 1) * scale) if is_integral else floor(cut_off * scale) + 1
        uses, ends, bases = [], box.ends, box.base
        for code, cost in zip(budget.codes, budget.costs, strict=True):
            if ends[code] < bases[code]:
                end, base = finite(ends[code]), bases[code]
                steps = inf if base == inf else ((finite(base) + 1) >> 1) - ((end + 1) >> 1)
                uses.append((inf if steps == inf else cost * steps, code, end + end % 2))
        uses.sort(reverse=True)
        while uses and uses[-1][0] <= spare:
            spare -= finite(uses.pop()[0])
        return [(code, end) for _, code, end in uses]

    def _learn_clause(self, members: list[Member], budget: Budget) -> None:
        box = self._box
        recency = {code: place for place, (code, _) in enumerate(box.trail)}
        members = [box.negation(*side) for side in sorted(members, key=lambda s: -recency[s[0]])]
        sides = [(code, box.value(end), bool(end % 2)) for code, end in members]
        learnt = Clause(sides, [budget.multipliers]), members
        self._root.search.ledger.gain("conflicts")
        if len(members) == 1:
            self.units.append(learnt)
            return
        self._watched.append(learnt)
        box.watch(*learnt)
        if len(self._watched) > _MOST_CLAUSES:
            del self._watched[: _MOST_CLAUSES // 2]
            box.forget_learnt()
            for watched in self._watched:
                box.watch(*watched)

    def _learn_row(self, members: list[Member], budget: Budget) -> None:
        """The row says that not all of the switches are as the members need them."""
        box, root = self._box, self._root
        switches: dict[int, int] = {}
        derived: list[Derivation] = []
        for code, end in members:
            if code in self._switches:
                number, (code, end) = self._switches[code]
                derived.append(box.own[number])
            elif not self._is_binary(variable_of(code)):
                return
            switches[code] = end
        if not derived or len(switches) > _LONGEST or frozenset(switches) in self._known:
            return
        self._known.add(frozenset(switches))
        form = {variable_of(code): -sign_of(code) for code in switches}
        most = sum(side_of(code) != UPPER for code in switches) - 1
        quantity = root.problem.define_anew(form)
        proof = Node(budget.multipliers, derived=[{quantity: -1}, *derived])
        with root.book("separator", "conflict rows") as account:
            account.gain("cuts found")
            root.prove_row(Lemma(quantity, UPPER, most, proof))
        box.admit(quantity, (None, most))
        if len(self._quantities) == len(self._codes):
            self._codes = np.resize(self._codes, (2 * len(self._codes) + 1, _LONGEST))
        padding = [2 * root.problem.n] * (_LONGEST - len(switches))
        self._codes[len(self._quantities)] = [*switches, *padding]
        self._quantities.append(quantity)

    def _is_binary(self, quantity: int) -> bool:
        problem, base = self._root.problem, self._box.base
        if quantity >= problem.n or not problem.integral[quantity]:
            return False
        code = 2 * quantity
        return base[code] == 0 and base[opposite(code)] == 2 * self._box.grid


def _is_a_refutation(budget: Budget) -> bool:
    return budget.total < 0
