"""Variables that stand in one row, or in none.

In an equation, such a variable is a slack: the objective takes over its profit, and the row its
bounds. In an inequality, dual fixing moves it to a bound, or makes the row an equation.
"""

from math import inf

from certify.engine.kernels.reductions.postsolve import Chosen
from certify.engine.kernels.reductions.substitution import solvable
from certify.engine.kernels.reductions.workspace import Workspace


def remove_singleton_columns(model: Workspace) -> None:
    for j in model.changed_columns("singleton columns"):
        column = model.columns[j]
        if model.lower[j] == model.upper[j]:
            model.fix(j, model.lower[j])
        elif not column and not model.profits[j]:
            drop_with_rows(model, j)
        elif len(column) == 1:
            (i,) = column
            if model.left[i] == model.right[i] and len(model.rows[i]) > 1:
                model.tick()
                _remove_slack(model, j, i)


def drop_with_rows(model: Workspace, j: int) -> None:
    """For a variable without a profit that can satisfy all its rows, whatever the others are."""
    rows = [(model.drop_row(i), model.left[i], model.right[i]) for i in sorted(model.columns[j])]
    choice = Chosen(j, model.integer[j], (model.lower[j], model.upper[j]), rows)
    model.postsolve.eliminated.append(choice)
    model.fix(j, 0)


def _remove_slack(model: Workspace, j: int, i: int) -> None:
    if model.integer[j] and abs(model.rows[i][j]) > 1 and j not in solvable(model, i):
        return
    needs_lower, needs_upper = not model.is_free(j, -1, inf), not model.is_free(j, 1, inf)
    if model.integer[j]:
        # A range in place of an integer slack would hide a parity or a lattice from the methods.
        goes = not (needs_lower and needs_upper) and j in solvable(model, i)
    else:
        # Cuts along paths need the balances of continuous flows to stay equations.
        goes = not (needs_lower or needs_upper) or _is_the_only_continuous(model, j, i)
    if goes:
        model.eliminate(j, i, needs_lower, needs_upper)


def _is_the_only_continuous(model: Workspace, j: int, i: int) -> bool:
    return [k for k in model.rows[i] if not model.integer[k]] == [j]
