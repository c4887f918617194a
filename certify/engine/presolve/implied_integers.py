"""Implied integrality: continuous variables that equations force to be whole.

No rule declares a variable integer, but the equation's other variables can take its place. In a
row, that lets the checker round sides and cuts. In the objective it rounds the cut-off, and a node
is closed as soon as its bound is less than 1 better than the best solution.
"""

from math import inf

from certify.engine.kernels.reductions.workspace import Workspace


def use_implied_integers(model: Workspace) -> None:
    if all(model.integer[j] for j in model.columns):
        return
    for j, i in _determining_equations(model).items():
        fill = (len(model.columns[j]) - 1) * (len(model.rows[i]) - 2)
        if fill <= len(model.rows[i]) and _is_all_that_is_continuous(model, j):
            model.eliminate(j, i, model.lower[j] > -inf, model.upper[j] < inf)
    _make_objective_integral(model)


def _is_all_that_is_continuous(model: Workspace, j: int) -> bool:
    """In each of its rows, which then become integral."""
    return all(k == j or model.integer[k] for i in model.columns[j] for k in model.rows[i])


def _make_objective_integral(model: Workspace) -> None:
    wanted = [j for j in model.columns if model.profits[j] and not model.integer[j]]
    if not wanted:
        return
    equations = _determining_equations(model)
    if all(j in equations for j in wanted):
        for j, i in reversed(equations.items()):
            model.take_out_of_objective(j, i)
        model.changes += 1


def _determining_equations(model: Workspace) -> dict[int, int]:
    """Continuous variables with their equations, each on integer variables and earlier ones."""
    unknown = {
        i: {j for j in form if not model.integer[j]}
        for i, form in model.rows.items()
        if model.left[i] == model.right[i]
    }
    model.work += model.size + sum(len(model.rows[i]) for i in unknown) // 8
    found: dict[int, int] = {}
    pending = list(unknown)
    while pending:
        if len(unknown[i := pending.pop()]) == 1:
            (j,) = unknown[i]
            pivot = model.rows[i][j]
            if not any(a % pivot for a in model.rows[i].values()):
                found[j] = i
                for k in model.columns[j] & unknown.keys():
                    unknown[k].remove(j)
                    pending.append(k)
    return found
