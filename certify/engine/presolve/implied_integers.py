"""Implied integrality, where it makes the objective integral.

An equation can force a continuous variable to be whole. No rule says so, but the objective can take
the equation's other variables in its place. With integer variables only, its cut-off is rounded,
and a node is closed as soon as its bound is less than 1 better than the best solution.
"""

from certify.engine.kernels.reductions.workspace import Workspace


def make_objective_integral(model: Workspace) -> None:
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
