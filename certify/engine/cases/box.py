"""The sides of all quantities at a node, and what the clauses make of them.

A case may bound a row as well as a variable, at a fraction, and its negation is strict. So here
every quantity has two codes, and an end is a whole number of *half steps* of a grid on which all
the model's sides lie. An odd end is strict: with a grid of 10, `x ≤ 0.3` is 6 and `x < 0.3` is 5.
Two sides cross if their ends add up to less than zero.

This propagates clauses only, and not in `kernels/propagation`. A side there is a column's, within
2⁶⁰, and must be finite for a row to weigh it. Here it may be a row's, be missing, or have any
length, and a long set stays one constraint. The kernel would gain little: this is about a twentieth
of a node's time. Once rows imply the clauses, the model goes to the searches that use the kernel.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from math import inf, lcm

from certify.engine.choices import Either
from certify.engine.codes import code_count, lower_code, opposite, upper_code, variable_of
from certify.engine.problem import Problem, Sides
from certify.engine.tree.nodes import Clause, Derivation, End, finite
from certify.model import OrderedSet, Rational
from certify.rationals import ratio

Member = tuple[int, int]  # a side: its code, and its end in half steps
Watched = tuple[Clause, list[Member]]

_FINENESS = 2**10  # derived sides are rounded outwards to the grid, and should lose little


class Box:
    """`own` are the model's clauses as proofs cite them. `dirty` are the codes that have moved."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        given = [side for pair in problem.sides[: problem.objective] for side in pair if side]
        given += [end for c in problem.clauses if isinstance(c, Either) for _, end in c.sides]
        self.grid = _FINENESS * lcm(*{side.denominator for side in given})
        self.ends: list[End] = []
        self.base: list[End] = []  # at the root
        self.trail: list[Member] = []
        self.dirty: set[int] = set()
        self.visits = 0  # of clauses, as a measure of work
        self._old_ends: list[End] = []
        self._seen = 0  # the clauses have seen the trail up to this place
        for quantity in range(problem.objective):
            self.admit(quantity, problem.sides[quantity])
        self.own = [Clause(number=number) for number in range(len(problem.clauses))]
        self.members: dict[int, list[Member]] = {}  # of the model's clauses, by number
        self._clauses_of: dict[int, list[int]] = defaultdict(list)  # by a code that can fail them
        self._sets_of: dict[int, list[tuple[int, OrderedSet, int]]] = defaultdict(list)
        self._watches: dict[int, list[Watched]] = defaultdict(list)
        for number, clause in enumerate(problem.clauses):
            if isinstance(clause, Either):
                self.members[number] = [(code, self.half_steps(end)) for code, end in clause.sides]
                for code, _ in clause.sides:
                    self._clauses_of[opposite(code)].append(number)
            else:
                for place, j in enumerate(clause.members):
                    self._sets_of[j].append((number, clause, place))

    def at_root(self) -> "Box":
        """Another box, with the sides of this one's root and none of its learnt clauses."""
        twin = Box(self.problem)
        twin.ends, twin.base = list(self.base), list(self.base)
        return twin

    def half_steps(self, end: Rational) -> int:
        """Rounded outwards."""
        return -2 * (-end.numerator * self.grid // end.denominator)

    def value(self, end: int) -> Rational:
        return ratio((end + 1) >> 1, self.grid)

    def sides(self, quantity: int) -> Sides:
        """Without their strictness."""
        lower, upper = self.ends[lower_code(quantity)], self.ends[upper_code(quantity)]
        return (
            None if lower == inf else -self.value(finite(lower)),
            None if upper == inf else self.value(finite(upper)),
        )

    def negation(self, code: int, end: int) -> Member:
        step = 2 * self.grid if self.problem.integral[variable_of(code)] else 1
        return opposite(code), -end - step

    def fails(self, code: int, end: int) -> bool:
        return self.ends[opposite(code)] < -end

    def is_open(self, code: int, end: int) -> bool:
        """Whether the side neither holds nor fails."""
        return -self.ends[opposite(code)] <= end < self.ends[code]

    def admit(self, quantity: int, sides: Sides) -> None:
        """Take in a new quantity, with sides that hold at the root."""
        missing = [inf] * (code_count(quantity + 1) - len(self.ends))
        self.ends += missing
        self.base += missing
        lower, upper = sides
        for code, end in ((lower_code(quantity), lower and -lower), (upper_code(quantity), upper)):
            if end is not None:
                self.ends[code] = self.base[code] = self.half_steps(end)

    def assign(self, code: int, end: int) -> None:
        if end < self.ends[code]:
            self._old_ends.append(self.ends[code])
            self.trail.append((code, end))
            self.ends[code] = end
            self.dirty.add(code)

    def replay(self, members: Iterable[Member]) -> None:
        """Sides that have been propagated before."""
        for code, end in members:
            self.assign(code, end)
        self._seen = len(self.trail)

    def undo(self, length: int) -> None:
        while len(self.trail) > length:
            code, _ = self.trail.pop()
            self.ends[code] = self._old_ends.pop()
            self.dirty.add(code)
        self._seen = min(self._seen, length)

    def fold(self) -> list[Member]:
        """Make the present sides those of the root, and return the new ones."""
        news, self.trail, self._old_ends, self._seen = self.trail, [], [], 0
        for code, end in news:
            self.base[code] = end
        return news

    def watch(self, clause: Clause, members: list[Member]) -> None:
        """A learnt clause. It is looked at only when one of its first two sides may have failed."""
        for code, _ in members[:2]:
            self._watches[opposite(code)].append((clause, members))

    def forget_learnt(self) -> None:
        self._watches.clear()

    def apply_all(self, derived: list[Derivation]) -> Clause | None:
        """As `propagate`, but with a look at each of the model's clauses."""
        for number, members in self.members.items():
            if not self.apply(self.own[number], members, derived):
                return self.own[number]
        for j in self._sets_of:
            if (violated := self._apply_sets(j, derived)) is not None:
                return violated
        return self.propagate(derived)

    def propagate(self, derived: list[Derivation]) -> Clause | None:
        """Return a violated clause, if one appears. Those that give sides go to `derived`."""
        while self._seen < len(self.trail):
            code, end = self.trail[self._seen]
            self._seen += 1
            for number in self._clauses_of.get(code, ()):
                if not self.apply(self.own[number], self.members[number], derived):
                    return self.own[number]
            if end < 0 and (violated := self._apply_sets(variable_of(code), derived)) is not None:
                return violated
            if code in self._watches and (violated := self._visit(code, derived)) is not None:
                return violated
        return None

    def apply(self, clause: Clause, members: Sequence[Member], derived: list[Derivation]) -> bool:
        """False if all its sides fail."""
        self.visits += 1
        ends = self.ends
        left = [(code, end) for code, end in members if ends[opposite(code)] >= -end]
        if len(left) == 1 and left[0][1] < ends[left[0][0]]:
            derived.append(clause)
            self.assign(*left[0])
        return bool(left)

    def _apply_sets(self, j: int, derived: list[Derivation]) -> Clause | None:
        ends = self.ends
        if ends[lower_code(j)] >= 0 and ends[upper_code(j)] >= 0:
            return None
        for number, (_, width, members), place in self._sets_of.get(j, ()):
            self.visits += 1
            length = len(self.trail)
            for other in members[: max(0, place - width + 1)] + members[place + width :]:
                for code in (lower_code(other), upper_code(other)):
                    if ends[code] < 0:
                        return self.own[number]
                    self.assign(code, 0)
            if len(self.trail) > length:
                derived.append(self.own[number])
        return None

    def _visit(self, code: int, derived: list[Derivation]) -> Clause | None:
        ends, violated = self.ends, None
        watching, self._watches[code] = self._watches[code], []
        self.visits += len(watching)
        for watched in watching:
            clause, members = watched
            own = int(members[0][0] != opposite(code))
            other, other_end = members[1 - own]
            if violated is None and ends[code] < -members[own][1] and ends[other] > other_end:
                for place in range(2, len(members)):
                    if not self.fails(*members[place]):
                        members[own], members[place] = members[place], members[own]
                        break
                else:
                    violated = None if self.apply(clause, members[:2], derived) else clause
            self._watches[opposite(members[own][0])].append(watched)
        return violated
