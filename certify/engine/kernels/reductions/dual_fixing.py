"""Dual fixing: a variable moves the way that costs nothing, for as long as no row objects.

It ends at its bound. Without one, and if just one row objects, it ends where that row is tight.
"""

from certify.engine.kernels.reductions.shifting import (
    can_make_tight,
    can_slide,
    make_tight,
    shift_to_bound,
)
from certify.engine.kernels.reductions.singleton_columns import drop_with_rows
from certify.engine.kernels.reductions.workspace import Workspace


def fix_by_locks(model: Workspace) -> None:
    for j in model.changed_columns("dual fixing"):
        model.tick()
        profit = model.profits[j]
        if profit:
            _slides(model, j, 1 if profit > 0 else -1)
        else:
            freer = 1 if len(model.locks(j, 1)) < len(model.locks(j, -1)) else -1
            if not _slides(model, j, freer):
                _slides(model, j, -freer)


def _slides(model: Workspace, j: int, sign: int) -> bool:
    locks = model.locks(j, sign)
    if not locks and type(model.bound(j, sign)) is not float:
        shift_to_bound(model, j, {j: sign})
        return True
    if len(locks) == 1 and can_make_tight(model, locks[0], j) and can_slide(model, j, sign):
        make_tight(model, locks[0], j, sign)
        return True
    return False


def drop_unhindered(model: Workspace) -> None:
    """A variable without a profit that can go on for ever satisfies its rows. No step is needed."""
    for j in model.changed_columns("unhindered"):
        if not model.profits[j]:
            for sign in (-1, 1):
                if type(model.bound(j, sign)) is float and not model.locks(j, sign):
                    drop_with_rows(model, j)
                    break
