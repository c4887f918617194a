"""Substitution by equations (Achterberg et al., "Presolve reductions in MIP", 2020, section 4.5).

A variable goes if the rows imply its bounds, or if its equation has only one other variable, which
then takes the bounds over. The matrix must not grow, nor its numbers by much.
"""

from math import inf

from certify.engine.kernels.reductions.workspace import Workspace
from certify.engine.problem import Form

_MOST_FILL = 2  # new entries, beyond those that go
# Where nothing else is left to do. A path of unbounded flows then becomes one column, which a
# longer path may dominate.
_MOST_FILL_FOR_FLOWS = 20
# The LP's advisor works in doubles, and goes astray on rows of very unlike numbers.
_LARGEST_ENTRY = 10**6


def substitute(model: Workspace) -> None:
    _use_equations(model, "substitution", False)


def substitute_flows(model: Workspace) -> None:
    _use_equations(model, "flows", True)


def _use_equations(model: Workspace, reader: str, of_flows: bool) -> None:
    changed = model.changed_rows(reader)
    for j in model.changed_columns(reader):
        changed.extend(model.columns[j])
    by_length: dict[int, list[int]] = {}
    for i in dict.fromkeys(changed):
        if model.left[i] == model.right[i] and (not of_flows or _is_a_balance(model, i)):
            by_length.setdefault(len(model.rows[i]), []).append(i)
    for length in sorted(by_length):
        for i in by_length[length]:
            model.tick()
            if len(model.rows[i]) > 1:
                _use_equation(model, i, of_flows)


def _is_a_balance(model: Workspace, i: int) -> bool:
    """Whether terms without a bound stand against each other."""
    return model.endless(i, -1) > 0 and model.endless(i, 1) > 0


def solvable(model: Workspace, i: int) -> list[int]:
    """The variables that an equation determines so that they are whole if they have to be."""
    model.divide(i)
    form = model.rows[i]
    model.work += 2 + len(form) // 4
    if not model.is_integral(form):
        return [j for j in form if not model.integer[j]]
    if type(model.right[i]) is not int and model.right[i].denominator > 1:
        model.restate(i, {model.origin[i]: -1}, {model.origin[i]: 1})  # its sides cross
    return [j for j, a in form.items() if a == 1 or a == -1]


def _use_equation(model: Workspace, i: int, of_flows: bool) -> None:
    """For the variable with the shortest column that can go."""
    candidates, form = solvable(model, i), model.rows[i]
    is_pair = len(form) == 2
    # The other rows gain `len(form) - 2` entries each, and the equation's own go.
    fill = _MOST_FILL_FOR_FLOWS if of_flows else _MOST_FILL
    longest = len(model.rows) if is_pair else 1 + (len(form) + fill) // (len(form) - 2)
    best = None
    for j in candidates:
        length = len(model.columns[j])
        if length > longest or (length == longest and best is not None and j > best):
            continue
        is_free = is_pair or (model.is_free(j, -1, inf) and model.is_free(j, 1, inf))
        if is_free and _stays_small(model, form, j):
            best, longest = j, length
    if best is not None:
        needs_lower = is_pair and _needs(model, i, best, -1)
        needs_upper = is_pair and _needs(model, i, best, 1)
        model.eliminate(best, i, needs_lower, needs_upper)


def _needs(model: Workspace, i: int, j: int, sign: int) -> bool:
    return type(model.bound(j, sign)) is not float and not model.implies(i, j, sign)


def _stays_small(model: Workspace, form: Form, j: int) -> bool:
    largest = _largest(form)
    if largest == 1:
        return True
    pivot = abs(form[j])
    for i in model.columns[j]:
        row = model.rows[i]
        if row is not form:
            if abs(row[j]) * largest > _LARGEST_ENTRY * pivot:
                return False
            if row[j] % pivot and pivot * _largest(row) > _LARGEST_ENTRY:
                return False
    return True


def _largest(form: Form) -> int:
    largest = 0
    for a in form.values():
        largest = max(largest, abs(a))
    return largest
