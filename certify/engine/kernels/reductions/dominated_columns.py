"""Dominated and parallel columns (Gamrath et al., "Progress in presolving for MIP", 2015).

A *move* is a variable with a way, up or down. One move dominates another if it earns as much and is
no worse for any row. If it is free to go on, it replaces the other, whose variable is then fixed.
Two such moves must do the same to every row with two sides, which sorts them into small groups.
"""

from math import gcd

from certify.engine.kernels.reductions.origins import quotient
from certify.engine.kernels.reductions.shifting import can_slide, shift_to_bound, sliding_candidates
from certify.engine.kernels.reductions.workspace import Workspace
from certify.engine.problem import Form

_RIVALS = 12  # that a move is compared with, so that a large group takes linear time
# The search goes on while it has credit: so much work for each entry, and more for each success.
_CREDIT_PER_ENTRY = 2
_CREDIT_PER_SUCCESS = 300

_Loads = dict[int, int]  # how far a step goes towards the side of each inequality


class _Move:
    """A step does `size` times what its group's key says to the rows with two sides."""

    def __init__(self, variable: int, sign: int, size: int, loads: _Loads) -> None:
        self.variable, self.sign, self.size, self.loads = variable, sign, size, loads


def fix_dominated_columns(model: Workspace) -> None:
    changed = set(model.changed_columns("dominated columns"))
    sliding = sliding_candidates(model) if changed else changed
    if not sliding:
        return
    towards = [0] * len(model.left)
    for i in model.rows:
        towards[i] = (type(model.left[i]) is float) - (type(model.right[i]) is float)
    search = _Comparison(model, towards)
    for key, sizes in sorted(_groups(model, towards), key=_count_members):
        if not changed.isdisjoint(sizes) and not sliding.isdisjoint(sizes):
            if key:
                search.thin_out(sizes, [1], True)
                search.thin_out(sizes, [-1], True)
            else:
                search.thin_out(sizes, [1, -1], False)


def _count_members(group: tuple[object, Form]) -> int:
    return len(group[1])


def _groups(model: Workspace, towards: list[int]) -> list[tuple[tuple[int, ...], Form]]:
    """Those with more than one member. Each member has its multiple of the group's key."""
    entries: dict[int, list[int]] = {j: [] for j in model.columns}  # a row, its entry, and so on
    for i, form in model.rows.items():
        if not towards[i]:
            model.work += 1 + len(form) // 4
            for j, a in form.items():
                column = entries[j]
                column.append(i)
                column.append(a)
    groups: dict[tuple[int, ...], Form] = {}
    for j, column in entries.items():
        size = column[1] if column else 1
        if size != 1:
            size = size if size == -1 else gcd(*column[1::2]) * (1 if size > 0 else -1)
            for place in range(1, len(column), 2):
                column[place] //= size
        groups.setdefault(tuple(column), {})[j] = size
    model.work += 2 * len(entries)
    return [(key, members) for key, members in groups.items() if len(members) > 1]


class _Comparison:
    def __init__(self, model: Workspace, towards: list[int]) -> None:
        self._model, self._towards = model, towards
        self._limit = model.work + _CREDIT_PER_ENTRY * (model.size + model.nonzeros)

    def thin_out(self, sizes: Form, ways: list[int], share_a_row: bool) -> None:
        """Take the moves from the most profitable on, and try the earlier ones against each."""
        model = self._model
        if model.work > self._limit:
            return
        moves = self._ranked(sizes, ways)
        # A rival must load no row that the move leaves alone, so it is filed under one of its own.
        rivals: dict[int | None, list[_Move]] = {}
        remaining = len(moves)
        for move in moves:
            remaining -= 1
            model.tick()
            if model.work > self._limit:
                return
            if move.variable not in model.columns:
                continue
            loaded = [i for i, load in move.loads.items() if load > 0]
            if rivals and self._is_replaced(move, loaded, rivals):
                self._limit += _CREDIT_PER_SUCCESS
            elif remaining and (loaded or share_a_row):
                place = min([(len(model.rows[i]), i) for i in loaded])[1] if loaded else None
                filed = rivals.get(place, [])
                if len(filed) < _RIVALS and can_slide(model, move.variable, move.sign):
                    rivals[place] = [*filed, move]

    def _ranked(self, sizes: Form, ways: list[int]) -> list[_Move]:
        model = self._model
        present = [j for j in sizes if j in model.columns]
        if len(present) < 2:
            return []
        moves: list[_Move] = []
        ranks = []
        for way in ways:
            for j in present:
                sign, size = way if sizes[j] > 0 else -way, abs(sizes[j])
                loads = self._loads(j, sign)
                ranks.append(
                    (quotient(-sign * model.profits[j], size), sum(loads.values()), len(moves))
                )
                moves.append(_Move(j, sign, size, loads))
        return [moves[rank[2]] for rank in sorted(ranks)]

    def _loads(self, j: int, sign: int) -> _Loads:
        model, towards = self._model, self._towards
        column = model.columns[j]
        model.work += 2 + len(column) // 8
        return {i: sign * towards[i] * model.rows[i][j] for i in column if towards[i]}

    def _is_replaced(
        self, move: _Move, loaded: list[int], rivals: dict[int | None, list[_Move]]
    ) -> bool:
        if type(self._model.bound(move.variable, -move.sign)) is float:
            return False
        tried = 0
        for place in [None, *loaded]:
            for rival in rivals.get(place, ()):
                if self._replaces(rival, move):
                    return True
                tried += 1
                if tried == _RIVALS:
                    return False
        return False

    def _replaces(self, rival: _Move, move: _Move) -> bool:
        """Fix the move's variable if the rival dominates it."""
        model, j, k = self._model, move.variable, rival.variable
        model.work += 1
        if k == j or k not in model.columns:
            return False
        common = move.size if move.size == rival.size else gcd(rival.size, move.size)
        forth, back = move.size // common, rival.size // common
        for i, load in rival.loads.items():
            if forth * load > back * move.loads.get(i, 0):
                return False
        for i, load in move.loads.items():
            if load < 0 and i not in rival.loads:
                return False
        if forth * rival.sign * model.profits[k] < back * move.sign * model.profits[j]:
            return False
        stops_exactly = back == 1 if model.integer[j] else not model.integer[k]
        if not stops_exactly or not can_slide(model, k, rival.sign):
            return False
        shift_to_bound(model, j, {k: forth * rival.sign, j: -back * move.sign})
        return True
