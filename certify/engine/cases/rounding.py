"""A heuristic: put each clause in the case that the LP's point is nearest to, and solve again.

Decisions are taken in the model's order, and as many at once as the LP can bear. That follows a
network layer by layer, and it orders a schedule's tasks by their midpoints.
"""

from collections import Counter
from collections.abc import Iterator

from certify.engine.cases import work
from certify.engine.cases.box import Box, Member
from certify.engine.cases.exact_node import ExactNode
from certify.engine.cases.relaxation import CaseLp
from certify.engine.cases.violations import TOLERANCE, Violations
from certify.engine.codes import lower_code, sign_of, upper_code
from certify.engine.lp.advice import Advice
from certify.engine.tree.matrix import Array
from certify.engine.tree.nodes import width_of
from certify.model import OrderedSet

_MOST_FAILURES = 25  # of LPs in one rounding; each halves the decisions that are taken at once
_WORK_BEFORE = 20_000  # in the tree, whose own first dive is as good on a small model
_SHARE = 0.3  # of the tree's work: a good point prunes much, but proves nothing
_FAILURES_TO_HALVE = 2  # that share, since the optimum has then probably been found


class Rounding:
    def __init__(self, lp: CaseLp, box: Box, exact: ExactNode) -> None:
        self._lp, self._box, self._exact, self._root = lp, box, exact, lp.root
        self._violations = Violations(lp, box)
        self._started, self._work, self._failures = lp.root.work, 0, 0

    def try_from(self, advice: Advice, threshold: float) -> None:
        """If it is due. The box must be at the node whose LP gave the advice, and stays there."""
        root, length = self._root, len(self._box.trail)
        before, cut_off = root.work, root.cut_off
        share = _SHARE / (1 + self._failures / _FAILURES_TO_HALVE)
        if self._work > share * (before - self._started - self._work - _WORK_BEFORE):
            return
        with root.search.ledger.book("heuristic", "nearest cases", root):
            self._descend(advice, threshold)
        self._box.undo(length)
        self._work += root.work - before
        self._failures = 0 if root.cut_off > cut_off else self._failures + 1

    def _descend(self, advice: Advice, threshold: float) -> None:
        box, lp, failures = self._box, self._lp, 0
        while self._violations.candidates(advice.point):
            decisions, length = list(self._decisions(advice.point)), len(box.trail)
            self._root.work += work.deciding(len(box.problem.clauses) + len(decisions))
            while True:
                if not decisions or failures > _MOST_FAILURES:
                    return
                if self._take(decisions) and len(box.trail) > length:
                    advice = lp.solve(threshold)
                    if advice.status == "optimal" and advice.value > threshold:
                        break
                box.undo(length)
                decisions, failures = decisions[: len(decisions) // 2], failures + 1
        self._exact.as_lp(lp.cuts, lp.proposal(advice))

    def _take(self, decisions: list[list[Member]]) -> bool:
        """What earlier ones have ruled out is passed over. False at a conflict."""
        box = self._box
        for sides in decisions:
            for side in sides:
                if box.is_open(*side):
                    box.assign(*side)
            if box.propagate([]) is not None:
                return False
        return True

    def _decisions(self, point: Array) -> Iterator[list[Member]]:
        box, problem, values = self._box, self._box.problem, point.tolist()
        excesses = iter(self._violations.excesses(point).tolist())
        misses = {k: [next(excesses) for _ in members] for k, members in box.members.items()}
        # By a side of a 0/1 variable: how far the rows are from holding that its failure imposes.
        burdens: Counter[int] = Counter()
        for number, members in box.members.items():
            if len(members) == 2 and misses[number][1] > TOLERANCE:
                burdens[members[0][0]] += misses[number][1]
        zero_to_one = [0, box.half_steps(1)]
        for j in problem.integers:
            if not width_of(box.ends, j):
                continue
            lean = burdens[lower_code(j)] - burdens[upper_code(j)]
            is_binary = [box.ends[code] for code in _codes(j)] == zero_to_one
            value = int(lean > 0) if lean and is_binary else round(values[j])
            sides = [(code, box.half_steps(sign_of(code) * value)) for code in _codes(j)]
            if any(box.is_open(*side) for side in sides):
                yield sides
        for number, clause in enumerate(problem.clauses):
            if isinstance(clause, OrderedSet):
                _, width, order = clause
                masses = [abs(values[j]) for j in order]
                first = max(range(len(order)), key=lambda k: sum(masses[k : k + width]), default=0)
                sides = [(c, 0) for j in order[:first] + order[first + width :] for c in _codes(j)]
                if sum(box.ends[code] > 0 for code, _ in sides) and max(masses) > TOLERANCE:
                    yield sides
            elif all(box.ends[code] > end for code, end in box.members[number]):
                pairs = zip(misses[number], box.members[number], strict=True)
                yield [min(pair for pair in pairs if not box.fails(*pair[1]))[1]]


def _codes(j: int) -> tuple[int, int]:
    return lower_code(j), upper_code(j)
