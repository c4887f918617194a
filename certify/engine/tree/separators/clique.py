"""Clique inequalities (Padberg, 1973): of values that exclude each other, at most one is taken.

Probing says which exclude which. A clique grows greedily from each fractional value, through the
values that the LP's point uses most. The proof supposes that two are taken, and rules out one
member after another, since each leaves no room for a later one.
"""

from functools import partial

from certify.engine.codes import opposite, sign_of, variable_of
from certify.engine.tree import work
from certify.engine.tree.nodes import Derivation, End, Node, finite, side_lemma
from certify.engine.tree.separators.base import Candidate, Cut, Point
from certify.engine.tree.tightening.probing import Implications, Prober

_MOST_UNUSED = 12  # members that the point does not take, and that only make the cut stronger


def clique_cuts(point: Point) -> list[Candidate]:
    if (prober := point.prober) is None:
        return []
    sketches = prober.graph.cliques(point.snapshot, point.lp.places, point.probed)
    point.count_work()
    return [Candidate(sketch, partial(_Clique(prober).cut, sketch.recipe)) for sketch in sketches]


class _Clique:
    """The members are codes at their tighter ends. Each excludes all later ones by propagation."""

    def __init__(self, prober: Prober) -> None:
        self._prober = prober
        self.members: dict[int, Implications] = {}
        self._excluded: set[int] | None = None  # the opposites of the codes that may join

    def add(self, code: int) -> None:
        may_join = self._excluded is None or opposite(code) in self._excluded
        if may_join and (implications := self._prober.implications(code)) is not None:
            self.members[code] = implications
            known = implications.codes
            self._excluded = set(known) if self._excluded is None else self._excluded & set(known)
            self._prober.domain.root.work += work.intersecting(len(known))

    def cut(self, codes: list[int]) -> Cut | None:
        for code in codes:
            self.add(code)
        if len(self.members) < len(codes):
            return None
        for excluded in sorted(self._excluded or ()):
            if len(self.members) >= len(codes) + _MOST_UNUSED:
                break
            self.add(opposite(excluded))
        holds_at = self._prober.domain.holds_at
        # A member is taken by `1 + holds_at − sign·x`, where the sign is that of its side.
        form = {variable_of(code): -sign_of(code) for code in self.members}
        side = 1 - sum(1 + finite(holds_at[code]) for code in self.members)
        return Cut(form, side, partial(_proof, self.members, holds_at))


def _proof(members: dict[int, Implications], holds_at: list[End], cut: int) -> Node:
    codes = list(members)
    lemmas: list[Derivation] = []
    for place, code in enumerate(codes[:-1]):
        chain = members[code].chain(opposite(later) for later in codes[place + 1 :])
        lemmas.append(
            side_lemma(
                opposite(code), finite(holds_at[opposite(code)]), Node({cut: -1}, derived=chain)
            )
        )
    return Node({cut: -1}, derived=lemmas)
