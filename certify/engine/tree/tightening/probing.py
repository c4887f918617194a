"""Probing: set a two-valued variable, propagate, and see what follows (Savelsbergh, 1994).

A value that fails is ruled out, and a side that follows from both values holds. What else follows
is kept, for cuts from cliques and implied bounds.
"""

from collections.abc import Callable, Iterable
from functools import cached_property, partial
from math import inf

from certify.engine.codes import (
    code_of,
    lower_code,
    opposite,
    sign_of,
    upper_code,
    variable_of,
)
from certify.engine.kernels import fastest
from certify.engine.kernels.propagation.trail import GIVEN
from certify.engine.kernels.separation.implications import Graph
from certify.engine.proof import Step
from certify.engine.tree import work
from certify.engine.tree.domain import Domain
from certify.engine.tree.nodes import Derivation, End, Node, cases, finite

_CREDIT_PER_SUCCESS = 3000  # work for each side that is tightened: where one is, more tend to be
_MOST_SUCCESSES = 3  # of one probe, so that a single cascade does not pay for all the others


class Implications:
    """What one value gives: the `codes` that it tightens. Few are ever looked at more closely."""

    def __init__(
        self, domain: Domain, codes: list[int], ends: list[int], reasons: list[int]
    ) -> None:
        self._domain, self._root = domain, domain.root
        self.codes, self._ends, self._reasons = codes, ends, reasons
        self._budgets: list[Derivation] = []
        self._earlier: dict[int, list[int]] = {}  # numbers of budgets, for a code with several ends
        self._needs: dict[int, list[int]] = {}

    @cached_property
    def ends(self) -> dict[int, tuple[int, int]]:
        """Each code's end, and the number of budgets up to there."""
        ends: dict[int, tuple[int, int]] = {}
        last = GIVEN
        for code, end, reason in zip(self.codes, self._ends, self._reasons, strict=True):
            if reason != last:
                self._budgets.append(self._domain.budget(reason))
            if code in ends:
                self._earlier.setdefault(code, []).append(ends[code][1])
            ends[code], last = (end, len(self._budgets)), reason
        self._root.work += work.keeping_implications(len(ends))
        return ends

    def chain(self, codes: Iterable[int]) -> list[Derivation]:
        """The budgets that give these codes their ends, and those on which they rest."""
        pending = [self.ends[code][1] for code in codes if code in self.ends]
        needed: set[int] = set()
        while pending:
            if (count := pending.pop()) not in needed:
                needed.add(count)
                pending += self._rests_on(count)
        return [self._budgets[count - 1] for count in sorted(needed)]

    def _rests_on(self, count: int) -> list[int]:
        if count not in self._needs:
            self._needs[count] = []
            for code in self.ends.keys() & self._weighed(self._budgets[count - 1]):
                counts = *self._earlier.get(code, ()), self.ends[code][1]
                self._needs[count] += [earlier for earlier in counts if earlier < count][-1:]
        return self._needs[count]

    def _weighed(self, budget: Derivation) -> list[int]:
        if isinstance(budget, int):
            return [code for code, _ in self._root.records.archive.members_of(budget)]
        assert isinstance(budget, dict)
        identity = self._root.problem.identity(budget)
        return [code_of(quantity, cost > 0) for quantity, cost in identity.items()]

    def fixed(self, at_root: list[End]) -> dict[int, int]:
        """The values of the variables that have just one here."""
        values = {}
        for code, (end, _) in self.ends.items():
            other = opposite(code)
            if end == -(self.ends[other][0] if other in self.ends else at_root[other]):
                values[variable_of(code)] = sign_of(code) * end
        return values


class Prober:
    """It works on a domain at level 0, and leaves it there."""

    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self._known: dict[int, Implications] = {}

    @cached_property
    def graph(self) -> Graph:
        """What the surveyed values give, in little memory and without reasons."""
        return fastest(Graph)(self.domain.root.problem.n)

    def survey(self, codes: Iterable[int]) -> None:
        """Enter them in the graph, if they are values of free variables."""
        for code in codes:
            if not self.graph.knows(code) and (trail := self._probe(code)) is not None:
                self.domain.root.search.tick()
                self.graph.add(code, *trail[:2])

    def is_free(self, code: int) -> bool:
        """Whether this is a side of a two-valued variable that is not fixed."""
        domain = self.domain
        return bool(
            domain.holds_at[code] != -inf and domain.ends[code] + domain.ends[opposite(code)]
        )

    def probe_all(self, variables: Iterable[int], credit: int) -> None:
        """Go on for as long as the work is paid for, by the credit or by results."""
        root = self.domain.root
        limit = root.work + credit
        for j in variables:
            if root.work > limit:
                return
            root.search.tick()
            changes = len(root.changes)
            self._keep_common(j, self.implications(upper_code(j)), self.implications(lower_code(j)))
            limit += _CREDIT_PER_SUCCESS * min(_MOST_SUCCESSES, len(root.changes) - changes)

    def implications(self, code: int) -> Implications | None:
        """What follows from a code's tighter end; `None` if its variable is or becomes fixed."""
        if code not in self._known and (trail := self._probe(code)) is not None:
            self._known[code] = Implications(self.domain, *trail)
        return self._known.get(code) if self.is_free(code) else None

    def _probe(self, code: int) -> tuple[list[int], list[int], list[int]] | None:
        domain = self.domain
        while self.is_free(code):
            end = finite(domain.holds_at[code])
            if (trail := domain.peek(code, end)) is not None:
                return trail
            domain.descend()
            domain.assign(code, end)
            if (violated := domain.propagate()) is None:  # it was cut short sooner this time
                domain.backtrack(0)
                break
            domain.learn(violated, 1)
            domain.settle_root()
        return None

    def both_values(self, j: int) -> tuple[Implications, Implications] | None:
        """What a variable's lower and upper value give, if it has been probed and is still free."""
        down, up = self._known.get(upper_code(j)), self._known.get(lower_code(j))
        return (down, up) if down and up and self.is_free(upper_code(j)) else None

    def by_cases(self, j: int, codes: list[int], ending: Callable[[], Node]) -> Node:
        """A proof in which either value of a probed variable gives these codes their ends."""
        first, second = ending(), ending()
        for node, code in ((first, upper_code(j)), (second, lower_code(j))):
            node.derived = self._known[code].chain(codes)
        return cases(j, finite(self.domain.holds_at[upper_code(j)]), first, second)

    def _keep_common(self, j: int, down: Implications | None, up: Implications | None) -> None:
        """The sides that came first go first, since the others often follow from them."""
        domain = self.domain
        if down is None or up is None or set(down.codes).isdisjoint(up.codes):
            return
        for code in sorted(down.ends.keys() & up.ends.keys(), key=lambda c: (down.ends[c][1], c)):
            end = max(down.ends[code][0], up.ends[code][0])
            if end < domain.root.ends[code]:
                domain.root.prove_end(code, end, self.by_cases(j, [code], partial(_crossed, code)))
                domain.settle_root()


def _crossed(code: int) -> Node:
    node = Node({})
    node.close_by(Step("crossed", quantity=variable_of(code)))
    return node
