"""Clique merging (Achterberg et al., "Presolve reductions in MIP", 2020, section 6.5).

A *literal* is a two-valued variable at one of its values, and a *packing* is a row which says that
at most one of its literals holds. A packing grows by all literals that exclude each of its own, if
those exclude each other too. Then it replaces the packings within it. Nothing is chosen along the
way, so a symmetric model stays symmetric.
"""

from math import inf

from certify.engine.codes import code_of, opposite, sign_of, variable_of
from certify.engine.kernels.reductions.workspace import Workspace

_Packing = frozenset[int]  # of codes: a literal has its variable at the side that its code names

_MEMBERS_PER_WORK = 15  # of sets that are joined or compared
_WORK_PER_MEMBER = 8  # of the packings that could go; a dense graph is left to the clique cuts
_LONGEST_PAID = 20  # a longer packing seldom grows, and earns no more work than this


def merge_cliques(model: Workspace) -> None:
    if not model.changed_rows("cliques"):
        return
    packings = _packings(model, [i for i in model.rows if model.is_one_sided(i)])
    if not (droppable := set(packings)):
        return
    credit = _WORK_PER_MEMBER * sum([min(len(p), _LONGEST_PAID) for p in packings.values()])
    packings |= _packings(model, [i for i in model.rows if not model.is_one_sided(i)])
    graph = _Exclusions(model, packings, credit)
    try:
        plans = graph.merges(droppable)
    except _TooDense:
        return  # to stop halfway would be a choice
    holders = [graph.holder(clique, inside) for clique, inside in plans]
    for (_, inside), holder in zip(plans, holders, strict=True):
        for i in inside:
            if i != holder and i in droppable and i in model.rows:
                model.drop_row(i)


def _packings(model: Workspace, rows: list[int]) -> dict[int, _Packing]:
    return {i: packing for i in rows if (packing := _packing(model, i)) is not None}


def _packing(model: Workspace, i: int) -> _Packing | None:
    """The literals of a row that is a packing by its upper side, or else by its only side."""
    form = model.rows[i]
    if len(form) < 2 or model.endless(i, -1) or model.endless(i, 1):
        return None
    sign = -1 if type(model.right[i]) is float else 1
    room = model.right[i] - model.least[i] if sign > 0 else model.most[i] - model.left[i]
    for j, a in form.items():
        if abs(a) != room or not model.integer[j] or model.upper[j] != model.lower[j] + 1:
            return None
    model.work += len(form) // 2
    return frozenset([code_of(j, int(a * sign > 0)) for j, a in form.items()])


class _TooDense(Exception):
    pass


class _Exclusions:
    def __init__(self, model: Workspace, packings: dict[int, _Packing], credit: int) -> None:
        self._model = model
        self._packings = packings
        self._limit = model.work + credit
        self._rows_of: dict[int, set[int]] = {}
        self._near: dict[int, set[int]] = {}
        for i, packing in packings.items():
            for literal in packing:
                self._rows_of.setdefault(literal, set()).add(i)

    def merges(self, droppable: set[int]) -> list[tuple[_Packing, list[int]]]:
        """The cliques that would spare a row, each with the packings within it."""
        merges = []
        covered: set[int] = set()
        for i in sorted(droppable):
            self._model.tick()
            packing = self._packings[i]
            if i not in covered and (clique := self._only_clique(packing)) is not None:
                inside = self._packings_within(clique)
                covered.update(inside)
                if len(inside) > 1 and len(droppable.intersection(inside)) > (clique != packing):
                    merges.append((clique, inside))
        return merges

    def _spend(self, members: int) -> None:
        self._model.work += 1 + members // _MEMBERS_PER_WORK
        if self._model.work > self._limit:
            raise _TooDense

    def _sign(self, i: int) -> int:
        return -1 if type(self._model.right[i]) is float else 1

    def _excluded(self, literal: int) -> set[int]:
        """The literal itself, and those that it excludes."""
        if literal not in self._near:
            packings = [self._packings[i] for i in self._rows_of[literal]]
            self._near[literal] = set().union(*packings)
            self._spend(sum(map(len, packings)))
        return self._near[literal]

    def _only_clique(self, packing: _Packing) -> _Packing | None:
        """The maximal clique around a packing, if there is just one."""
        ranked = sorted([(len(self._rows_of[literal]), literal) for literal in packing])
        common = self._excluded(ranked[0][1])
        for _, literal in ranked[1:]:
            if len(common) == len(packing):
                return packing
            self._spend(len(common))
            common = common & self._excluded(literal)
        for literal in common - packing:
            self._spend(len(common))
            if opposite(literal) in common or not common <= self._excluded(literal):
                return None
        return frozenset(common)

    def _packings_within(self, clique: _Packing) -> list[int]:
        rows = set().union(*[self._rows_of[literal] for literal in clique])
        self._spend(len(rows))
        return sorted([i for i in rows if self._packings[i] <= clique])

    def holder(self, clique: _Packing, inside: list[int]) -> int:
        """The row that says all of a clique. If there is none, it is proved.

        Suppose that two literals hold. One after another is ruled out, as it leaves no room.
        """
        for i in inside:
            if len(self._packings[i]) == len(clique):
                return i
        model, proof = self._model, self._model.proof
        form = {variable_of(literal): sign_of(literal) for literal in sorted(clique)}
        side = 1 + sum(sign * model.bound(j, -sign) for j, sign in form.items())
        quantity = proof.define(form)
        proof.claim(quantity, 1, side)
        left = set(clique)
        for literal in sorted(clique - {max(clique)}):
            j, sign = variable_of(literal), sign_of(literal)
            proof.claim(proof.numbers[j], sign, model.bound(j, -sign))
            left.remove(literal)
            unexcluded = set(left)
            for i in sorted(self._rows_of[literal]):
                if not unexcluded.isdisjoint(self._packings[i]):
                    unexcluded -= self._packings[i]
                    proof.narrow({model.origin[i]: self._sign(i)})
            model.work += 5 + len(self._rows_of[literal])
            proof.bound({quantity: -1})
        proof.bound({quantity: -1})
        return model.add_row(form, quantity, -inf, side)
