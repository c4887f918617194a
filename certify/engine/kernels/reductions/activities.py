"""Rows against the bounds of their variables (Brearley, Mitra and Williams, 1975).

A side that cannot bind is dropped, a row of one variable becomes its bounds, and a row that leaves
little room fixes or narrows its variables.
"""

from math import floor

from certify.engine.kernels.reductions.origins import quotient
from certify.engine.kernels.reductions.workspace import Workspace
from certify.model import Rational

# Long rows wait until the short ones are done. Else each link of a chain would have them scanned.
_SHORT = 10
# A smaller gain is left to the search: two rows can narrow each other by 1 for ever.
_KEPT_SHARE_OF_WIDTH = 3, 4


def check_activities(model: Workspace) -> None:
    waiting: dict[int, None] = {}
    rows = model.changed_rows("activities")
    while rows or waiting:
        model.tick()
        if rows:
            for i in rows:
                if len(model.rows[i]) > _SHORT:
                    waiting[i] = None
                else:
                    _check(model, i)
        else:
            for i in waiting:
                if i in model.rows:
                    _check(model, i)
            waiting = {}
        rows = model.changed_rows("activities")


def _make_bounds(model: Workspace, i: int) -> None:
    ((j, a),) = model.rows[i].items()
    if model.left[i] == model.right[i] and abs(a) == 1:
        value = a * model.right[i]
        if type(value) is int and model.lower[j] <= value <= model.upper[j]:
            model.eliminate(j, i, False, False)  # unlike two bounds, that takes no step
            return
    for sign in (1, -1):
        side, way = model.side(i, sign), sign if a > 0 else -sign
        if j not in model.columns:
            return  # the row is empty now, and comes up again
        if type(side) is float:
            continue
        end = quotient(sign * side, abs(a))
        end = floor(end) if model.integer[j] else end
        if end < way * model.bound(j, way):
            anchor = way * model.bound(j, -way)
            if type(end) is int and type(anchor) is not float and anchor <= end:
                model.narrow(i, sign, sign * side - abs(a) * anchor)
            else:
                model.prove_bound(j, way, way * end, i)
    if j in model.columns:
        model.drop_row(i)


def _check(model: Workspace, i: int) -> None:
    model.work += 1
    if len(model.rows[i]) == 1:
        _make_bounds(model, i)
        return
    least, endless_below = model.least[i], model.endless(i, -1)
    most, endless_above = model.most[i], model.endless(i, 1)
    left, right = model.left[i], model.right[i]
    needs_left = type(left) is not float and (endless_below > 0 or least < left)
    needs_right = type(right) is not float and (endless_above > 0 or most > right)
    if not needs_left and not needs_right:
        model.drop_row(i)
        return
    if needs_right and not endless_below and _use_side(model, i, 1, right - least):
        return
    if needs_left and not endless_above and _use_side(model, i, -1, most - left):
        return
    if needs_left != needs_right and left != right:
        sign = 1 if needs_left else -1
        if type(model.side(i, sign)) is not float:
            model.drop_side(i, sign)


def _use_side(model: Workspace, i: int, sign: int, slack: Rational) -> bool:
    """Say whether a side that leaves the terms so much room has changed any bounds."""
    if slack < 0:
        model.refute(i, sign)
    if slack == 0:
        _force(model, i, sign)
        return True
    lower, upper, integer = model.lower, model.upper, model.integer
    kept, whole = _KEPT_SHARE_OF_WIDTH
    model.work += len(model.rows[i]) // 4
    for j, a in model.rows[i].items():
        if integer[j]:
            steps = slack // abs(a)
            # A first finite bound would only stand in the way of shifts and substitutions.
            is_boxed = type(lower[j]) is not float and type(upper[j]) is not float
            if not steps or (is_boxed and steps * whole <= (upper[j] - lower[j]) * kept):
                model.narrow(i, sign, slack)
                return True
    return False


def _force(model: Workspace, i: int, sign: int) -> None:
    model.narrow(i, sign, 0)
    for j, a in list(model.rows[i].items()):  # `narrow` gives whole bounds only
        way = sign if a > 0 else -sign
        model.prove_bound(j, way, model.bound(j, -way), i)
