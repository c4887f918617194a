"""Shifts: the changes that drop points, and keep one that is as good.

A side that the checker knows can block a shift, even one that presolve has dropped. So shifts come
first in a stage, and until `end_shifts` the model must change in no other way. A bound that a row
implies is left out of the stage's model if it is in the way, and is proved again afterwards.
"""

from math import inf

from certify.engine.kernels.reductions.workspace import Shifts, Workspace
from certify.engine.problem import Form

# A round of shifts costs the checker a copy of the model. Only a round that has taken out this
# share is followed by another, so that all copies together stay in line with the first.
LEAST_GAIN_OF_A_STAGE = 0.03
_LONGEST_IMPLYING_ROW = 40  # the lemma that brings a bound back costs the checker the whole row


def can_slide(model: Workspace, j: int, sign: int) -> bool:
    """Whether no bound of the variable has to be in the way."""
    return model.is_free(j, sign, _LONGEST_IMPLYING_ROW)


def sliding_candidates(model: Workspace) -> set[int]:
    """The variables of which that may be true, one way or the other."""
    found = {
        j for j in model.columns if type(model.upper[j]) is float or type(model.lower[j]) is float
    }
    if len(found) < len(model.columns):
        for form in model.rows.values():
            if len(form) <= _LONGEST_IMPLYING_ROW:
                found.update(form)
    return found


def shift_to_bound(model: Workspace, j: int, direction: Form) -> None:
    """Slide until the variable is at a bound. The others that move must be able to slide."""
    shifts = _clear_the_way(model, {k: d for k, d in direction.items() if k != j})
    value = model.bound(j, direction[j])
    model.proof.shift(direction, model.proof.numbers[j])
    model.postsolve.slides.append((direction, {j: 1}, value))
    if not model.integer[j]:
        shifts.mixed_rows.update(model.columns[j])
    model.fix(j, value)


def can_make_tight(model: Workspace, i: int, j: int) -> bool:
    """Whether the variable can stop at the side of an inequality, and be whole if it has to be."""
    if model.left[i] == model.right[i]:
        return False
    if not model.integer[j]:
        return True
    is_mixed = model.shifts is not None and i in model.shifts.mixed_rows
    return abs(model.rows[i][j]) == 1 and not is_mixed and model.is_integral(model.rows[i])


def make_tight(model: Workspace, i: int, j: int, sign: int) -> None:
    """Slide one variable, which can slide that way, until the row is an equation."""
    direction = {j: sign}
    _clear_the_way(model, direction)
    way = sign if model.rows[i][j] > 0 else -sign
    model.proof.shift(direction, model.origin[i])
    model.postsolve.slides.append((direction, dict(model.rows[i]), model.side(i, way)))
    model.set_side(i, -way, model.side(i, way))
    model.changes += 1


def end_shifts(model: Workspace) -> None:
    """Prove the forgotten bounds again. Each rests only on those that were forgotten later."""
    if model.shifts is not None:
        for j, sign, value, i in reversed(model.shifts.forgotten):
            if j in model.columns:
                model.prove_bound(j, sign, value, i)
        model.shifts = None


def _clear_the_way(model: Workspace, direction: Form) -> Shifts:
    if model.shifts is None:
        if not model.is_fresh or not model.proof.can_forget:
            model.end_stage()
        model.shifts = Shifts()
    for j, d in direction.items():
        sign = 1 if d > 0 else -1
        if type(value := model.bound(j, sign)) is not float:
            i = model.implying_row(j, sign, _LONGEST_IMPLYING_ROW)
            assert i is not None
            model.shifts.forgotten.append((j, sign, value, i))
            model.proof.forget(j, sign)
            model.set_bound(j, sign, sign * inf)
    return model.shifts
