"""The sides at a node of the tree, as the propagation kernel tightens them.

The kernel's ends are bounded and doubled where they are continuous. This keeps them for the tree
as they are: integers of any size, or infinite. In the proof, each step is a `narrow` by one row or
one clause.
"""

from math import inf
from operator import rshift

from certify.engine.codes import code_count, opposite
from certify.engine.kernels.propagation.analysis import Analyser
from certify.engine.kernels.propagation.trail import GIVEN, NOTHING, row_of
from certify.engine.proof import Multipliers
from certify.engine.tree import work
from certify.engine.tree.loading import CutOff, Loaded
from certify.engine.tree.nodes import Derivation, End, Node, Packed, finite
from certify.engine.tree.root import Refuted, Root

_MOST_CLAUSES = 5000  # watching more slows each node; the older half then goes
# Each side that propagation finds stands in the node's proof, so a creeping one is cut short.
_LEAST_PLACES = 1000
_PLACES_PER_ROW = 20


class Domain:
    """Level 0 is the root. The trail lists each tightening above it, with its reason."""

    def __init__(self, root: Root) -> None:
        self.root = root
        self.ends = root.ends[:]
        self.integral = [flag for flag in root.problem.integral[: root.problem.n] for _ in "lu"]
        self._doublings = [not flag for flag in self.integral]  # in the kernel
        # The tighter of a code's two possible ends; -inf unless its variable is two-valued.
        self.holds_at: list[End] = [
            end - 1 if self.integral[code] and end + self.ends[opposite(code)] == 1 else -inf
            for code, end in enumerate(self.ends)
        ]
        self.codes: list[int] = []
        self.values: list[int] = []
        self.reasons: list[int] = []
        self.starts: list[int] = []  # where each level begins on the trail
        self._old_ends: list[End] = []
        self._seen_changes = len(root.changes)
        self._seen_clauses = 0
        self._watched: list[int] = []
        self._loaded = loaded = Loaded(root, patience=0)
        self._propagator, self._archive = loaded.propagator, root.records.archive
        for inequality in loaded.inequalities():
            loaded.add(inequality)
        self._cut_off = CutOff(loaded, loaded.objective())
        self._most_places = _LEAST_PLACES + _PLACES_PER_ROW * loaded.rows.count
        self._analyser = root.records.kernel(Analyser)(loaded.propagator)
        self._is_learnable = self.integral
        if root.search.controls.elementary:  # only then is a clause a linear inequality
            self._is_learnable = [end != -inf for end in self.holds_at]
        for code in range(code_count(root.problem.n)):
            if not self._is_learnable[code]:
                self._analyser.bar(code)
        self._visits = 0

    @property
    def level(self) -> int:
        return len(self.starts)

    @property
    def is_stale(self) -> bool:
        return self._seen_changes < len(self.root.changes) or len(self._watched) > _MOST_CLAUSES

    def descend(self) -> None:
        self.starts.append(len(self.codes))
        self._loaded.trail.descend()

    def backtrack(self, level: int) -> None:
        if level >= len(self.starts):
            return
        start, ends = self.starts[level], self.ends
        for code, end in zip(self.codes[start:][::-1], self._old_ends[start:][::-1], strict=True):
            ends[code] = end
        del self.starts[level:]
        self._truncate(start)
        self._propagator.backtrack(level)

    def assign(self, code: int, end: int, reason: int = GIVEN) -> None:
        """Lower an end."""
        self._old_ends.append(self.ends[code])
        self.ends[code] = end
        self.codes.append(code)
        self.values.append(end)
        self.reasons.append(reason)
        self._loaded.tighten(code, end, reason)
        self.root.work += work.ASSIGNING

    def replay(self, codes: list[int], values: list[int], reasons: list[int]) -> int | None:
        """Lower those ends that are higher. Return a code whose value would cross, if any."""
        ends, old_ends, tighten = self.ends, self._old_ends, self._loaded.tighten
        self.root.work += len(codes)
        for code, end, reason in zip(codes, values, reasons, strict=True):
            if end < ends[code]:
                if end + ends[opposite(code)] < 0:
                    return code
                old_ends.append(ends[code])
                ends[code] = end
                self.codes.append(code)
                self.values.append(end)
                self.reasons.append(reason)
                tighten(code, end, reason)
        return None

    def propagate(self) -> int | None:
        """Tighten all that follows. Return a violated row's or clause's reason, if one appears."""
        start = self._loaded.trail.size
        violated = self._propagator.propagate(self._most_places)
        self._take_trail(start)
        return None if violated == NOTHING else violated

    def peek(self, code: int, end: int) -> tuple[list[int], list[int], list[int]] | None:
        """The codes, ends and reasons that one more end would give, or `None` for a conflict."""
        loaded = self._loaded
        loaded.trail.descend()
        loaded.tighten(code, end, GIVEN)
        start = loaded.trail.size
        violated = self._propagator.propagate(self._most_places)
        codes, values, reasons = loaded.trail.since(start)
        self._propagator.backtrack(self.level)
        self._count_work(0)
        self.root.work += work.peeking(len(codes))
        if not self.root.problem.is_pure:
            values = list(map(rshift, values, map(self._doublings.__getitem__, codes)))
        return (codes, values, reasons) if violated == NOTHING else None

    def forget_queue(self) -> None:
        """After ends that were propagated before, only violated rows are news."""
        self._loaded.rows.forget_queue()

    def follow_cut_off(self) -> None:
        self._cut_off.follow()

    def settle_root(self) -> None:
        """Go back to level 0, take in the root's news, and hand it what follows. May refute it."""
        root = self.root
        self.backtrack(0)
        for code in root.changes[self._seen_changes :]:
            if root.ends[code] < self.ends[code]:
                self.assign(code, finite(root.ends[code]))
        self.follow_cut_off()
        violated = self._adopt_clauses()
        if violated is None:
            violated = self.propagate()
        root.facts += self.budgets(0)
        if violated is not None:
            raise Refuted(Node.closed_by(self.budget(violated)))
        self._propagator.fold()
        for code in self.codes:
            root.tighten(code, finite(self.ends[code]))
        self._truncate(0)
        self._seen_changes = len(root.changes)

    def budget(self, reason: int) -> Multipliers | int:
        """What `narrow` is given for a reason: a row's multipliers, or a clause's record."""
        return reason if reason >= 0 else self._loaded.rows.multipliers[row_of(reason)]

    def budgets(self, start: int, stop: int | None = None) -> list[Derivation]:
        """What gives the ends on a stretch of the trail."""
        budgets: list[Derivation] = []
        last = GIVEN
        for reason in self.reasons[start:stop]:
            if reason not in (GIVEN, last):
                budgets.append(self.budget(reason))
            last = reason
        return budgets

    def learn(self, violated: int, longest: int) -> None:
        """Prove a clause that rules out this conflict, if a short one does. May refute the root."""
        record = self._analyser.analyse(violated, longest, 0)
        self._count_work(0)
        if record == NOTHING:
            return
        self.root.note_learnt()
        members = self._archive.members_of(record)
        if not members:
            raise Refuted(Node.closed_by(record))
        if len(members) == 1:
            ((code, end),) = members
            self.root.tighten(opposite(code), -end - 1)
        else:
            self._propagator.clauses.watch(record)
            self._watched.append(record)

    def learn_from_budget(
        self, multipliers: Packed, costs: dict[int, int], allowance: int, longest: int
    ) -> None:
        """For a budget with a negative allowance. `costs` are those of the codes on the trail."""
        ends, missing = self._loaded.trail.ends, self._loaded.missing
        if all(ends[code] == self.ends[code] and code not in missing for code in costs):
            self.learn(self._loaded.explain_budget(multipliers, costs, -allowance - 1), longest)

    def _adopt_clauses(self) -> int | None:
        """Watch what other searches have learnt. Return a clause that is violated, if any."""
        news = list(filter(self._suits, self.root.clauses[self._seen_clauses :]))
        self._seen_clauses = len(self.root.clauses)
        if len(self._watched) + len(news) > _MOST_CLAUSES:
            news, self._watched = (self._watched + news)[-_MOST_CLAUSES // 2 :], []
            self._propagator.clauses.clear()
        self._watched += news
        start, adopt = self._loaded.trail.size, self._propagator.clauses.adopt
        violated = next((record for record in news if not adopt(record)), None)
        self._take_trail(start)
        return violated

    def _suits(self, record: int) -> bool:
        self.root.work += work.ASSIGNING
        return all(
            code < len(self.ends) and self._is_learnable[code] and code not in self._loaded.missing
            for code, _ in self._archive.members_of(record)
        )

    def _take_trail(self, start: int) -> None:
        codes, values, reasons = self._loaded.trail.since(start)
        ends, old_ends, doublings = self.ends, self._old_ends, self._doublings
        for place, code in enumerate(codes):
            old_ends.append(ends[code])
            ends[code] = values[place] = values[place] >> doublings[code]
        self.codes += codes
        self.values += values
        self.reasons += reasons
        self._count_work(len(codes))

    def _count_work(self, places: int) -> None:
        visits, self._visits = self._visits, self._propagator.visits() + self._analyser.visits()
        self.root.work += work.propagating(places) + self.root.records.work(self._visits - visits)

    def _truncate(self, length: int) -> None:
        for column in (self.codes, self.values, self.reasons, self._old_ends):
            del column[length:]
