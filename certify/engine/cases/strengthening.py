"""The root of a model with either-or constraints: sides for its variables, and rows from them."""

from collections.abc import Iterator
from math import floor, inf
from typing import TYPE_CHECKING

from certify.engine.cases.box import Box
from certify.engine.cases.hulls import Hulls
from certify.engine.choices import Either, are_near
from certify.engine.codes import code_of, sign_of, variable_of
from certify.engine.tree.nodes import Derivation, Node, Side, finite
from certify.engine.tree.root import LARGEST_END, Refuted, Root
from certify.engine.tree.tightening.finite_sides import book_sides_from_rows, bound_by_rows
from certify.model import Choice, Function, Indicator, OrderedSet, SemiContinuous

if TYPE_CHECKING:
    from certify.engine.cases.relaxation import CaseLp

_LPS_IN_VAIN = 8  # in a row, after which the other variables are taken to be unbounded too
_WORK_FOR_SIDES = 3_000_000  # by LPs; the rest keep those that single rows give
_PRECISION = 1e-3  # of such a side, relative to its size


class Strengthener:
    """Any of its methods may raise `Refuted`. The box must be at the root."""

    def __init__(self, root: Root, box: Box) -> None:
        self._root, self._box, self._problem = root, box, root.problem
        self._hulls = Hulls(root, box)
        self._seen_changes = 0
        self._is_fresh = True
        self._implied: set[int] = set()  # the numbers of the clauses that the rows imply
        self._failures = 0
        self._clauses = [
            (number, clause)
            for number, clause in enumerate(root.problem.clauses)
            if isinstance(clause, Either)
        ]
        root.rows = [row for row in root.rows if (row.lower, row.upper) != (-inf, inf)]

    @property
    def is_linear(self) -> bool:
        """Whether the rows and sides now imply every clause."""
        return all(map(self._is_implied, range(len(self._problem.clauses))))

    @property
    def may_become_linear(self) -> bool:
        choices = self._problem.model.choices
        return all(isinstance(choice, Indicator) or self._is_logic(choice) for choice in choices)

    def propagate(self) -> None:
        """Let the root and the box agree on all that the clauses give."""
        root, box, facts = self._root, self._box, self._root.facts
        is_first, self._is_fresh = self._is_fresh, False
        for code in root.changes[self._seen_changes :]:
            self._assign(code, root.exact_end(code))
        derived: list[Derivation] = []
        violated = box.apply_all(derived) if is_first else box.propagate(derived)
        facts += derived
        if violated is not None:
            raise Refuted(Node.closed_by(violated))
        rows = set()
        for code, end in box.fold():
            quantity, value = variable_of(code), box.value(end)
            if quantity >= self._problem.n:
                root.sides[quantity] = box.sides(quantity)
                rows.add(quantity)
            elif value < root.exact_end(code):
                root.tighten_exactly(code, value)
        if rows:
            root.rows = [row for row in root.rows if row.quantity not in rows]
            root.rows += map(root.row, sorted(rows))
        self._seen_changes = len(root.changes)

    def gains_by_cut_off(self) -> bool:
        """Whether a cut-off gives sides that a clause needs for a row. The box may be anywhere."""
        root, clauses = self._root, self._problem.clauses
        book_sides_from_rows(root)
        news = set(root.changes[self._seen_changes :])
        open_ones = (clause for k, clause in enumerate(clauses) if k not in self._implied)
        return any(not news.isdisjoint(self._needed(clause)) for clause in open_ones)

    def find_sides(self) -> None:
        """Give finite sides wherever one row or one clause does."""
        root = self._root
        with root.book("tightening", "sides from rows"):
            while True:
                before = root.ends.count(inf)
                bound_by_rows(root)
                self.propagate()
                for number, clause in self._clauses:
                    self._bound_result(number, clause)
                self.propagate()
                if root.ends.count(inf) == before:
                    return

    def add_rows(self, lp: "CaseLp | None") -> Iterator[None]:
        """The LP narrows the operands of each function, and finds other sides that rows need."""
        root, limit = self._root, self._root.work + _WORK_FOR_SIDES
        self._failures = 0
        for number, clause in enumerate(self._problem.clauses):
            if self._is_implied(number):
                continue
            if lp is not None and root.work < limit and (codes := self._wanted(clause)):
                self._flush(lp)
                with root.book("tightening", "sides from the LP"):
                    for code in codes:
                        self._bound_by_lp(lp, code)
                yield
            with root.book("tightening", "rows from cases"):
                self._add_row(number, clause)
            root.search.tick()
        if lp is not None:
            self._flush(lp)

    def add_cliques(self, lp: "CaseLp") -> Iterator[None]:
        from certify.engine.cases.cliques import Cliques

        root = self._root
        with root.book("separator", "sets' cliques"):
            cliques = Cliques(self._problem, self._hulls)
        self._flush(lp)
        for _ in range(root.search.settings.most_rounds_of_cuts if cliques.has_edges else 0):
            with root.book("separator", "sets' cliques"):
                if (advice := lp.solve()).status == "optimal":
                    root.work += cliques.separate(advice.point)
            if not self._flush(lp):
                return
            yield

    def _flush(self, lp: "CaseLp") -> bool:
        rows, self._hulls.new_rows = self._hulls.new_rows, []
        lp.add_rows(rows)
        return bool(rows)

    def _is_implied(self, number: int) -> bool:
        box, clause = self._box, self._problem.clauses[number]
        if number in self._implied:
            return True
        if isinstance(clause, Either):
            return any(box.ends[code] <= end for code, end in box.members[number])
        used = [place for place, j in enumerate(clause.members) if box.sides(j) != (0, 0)]
        return are_near(clause, used)

    def _wanted(self, clause: Either | OrderedSet) -> list[int]:
        """The codes whose ends are worth an LP: a function's envelope gains by each tightening."""
        codes = [] if self._failures >= _LPS_IN_VAIN else self._needed(clause)
        if isinstance(clause, Either) and isinstance(clause.choice, Function):
            return [code for code in codes if not self._is_binary(variable_of(code))]
        return [code for code in codes if self._box.ends[code] == inf]

    def _needed(self, clause: Either | OrderedSet) -> list[int]:
        """The codes whose ends make a clause's row."""
        if isinstance(clause, OrderedSet):
            return [code_of(j, True) for j in clause.members if clause.type == 1]
        if isinstance(clause.choice, Function):
            return [code_of(j, side) for j in clause.choice.operands for side in (0, 1)]
        if isinstance(clause.choice, Indicator):
            code = clause.sides[1][0]
            form = self._problem.form(variable_of(code))
            return [code_of(j, sign_of(code) * a > 0) for j, a in form.items()]
        return []

    def _add_row(self, number: int, clause: Either | OrderedSet) -> None:
        if self._is_implied(number):
            return
        if isinstance(clause, OrderedSet):
            members = [j for j in clause.members if self._box.sides(j) != (0, 0)]
            if self._is_logic(clause):
                self._hulls.add_clique(members, [[number]] * len(members))
                self._implied.add(number)
        elif isinstance(choice := clause.choice, Indicator):
            if self._hulls.add_big_m(number):
                self._implied.add(number)
        elif isinstance(choice, Function) and choice.variable not in choice.operands:
            self._bound_result(number, clause)
            self.propagate()
            self._hulls.add_envelope(number, choice)
            if self._is_logic(choice):
                self._implied.add(number)

    def _is_logic(self, choice: Choice) -> bool:
        """Whether it is AND, OR or "at most one" of 0/1 variables, which one row says exactly."""
        if isinstance(choice, OrderedSet):
            return choice.type == 1 and all(map(self._is_binary, choice.members))
        if not isinstance(choice, Function) or choice.function == "abs":
            return False
        return choice.constant is None and all(map(self._is_binary, choice.operands))

    def _bound_result(self, number: int, clause: Either) -> None:
        choice = clause.choice
        if isinstance(choice, Function) and choice.variable not in choice.operands:
            code = code_of(choice.variable, choice.function != "min")
        elif isinstance(choice, SemiContinuous) and clause.sides[0][0] == clause.sides[1][0]:
            code = clause.sides[0][0]
        else:
            return
        self._prove_end(code, *self._hulls.bound_result(number, code))

    def _bound_by_lp(self, lp: "CaseLp", code: int) -> None:
        if self._failures >= _LPS_IN_VAIN:
            return
        advice, grid = lp.maximise(code), self._box.grid
        self._failures = 0 if advice.status == "optimal" else self._failures + 1
        enough = advice.value + _PRECISION * (1 + abs(advice.value))
        if advice.status == "optimal" and enough < self._root.exact_end(code):
            budget = lp.budget(advice, lambda budget: budget.bound(grid) < enough, code)
            if budget is not None and budget.weight:
                self._prove_end(code, budget.bound(grid), Node(budget.multipliers))
                self.propagate()

    def _prove_end(self, code: int, end: Side, proof: Node) -> None:
        root, box = self._root, self._box
        if -LARGEST_END < end < LARGEST_END:
            is_integral = self._problem.integral[variable_of(code)]
            end = floor(end) if is_integral else box.value(box.half_steps(finite(end)))
            if end < root.exact_end(code):
                root.prove_exact_end(code, end, proof)

    def _assign(self, code: int, end: Side) -> None:
        steps = self._box.half_steps(finite(end))
        if self._box.fails(code, steps):
            raise Refuted(Node.crossed(variable_of(code)))
        self._box.assign(code, steps)

    def _is_binary(self, j: int) -> bool:
        return self._problem.integral[j] and self._box.sides(j) in ((0, 1), (0, 0), (1, 1))
