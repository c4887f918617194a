"""A model that falls apart (Gamrath et al., "Progress in presolving for MIP", 2015).

One tree over independent parts is as large as the product of theirs. So all parts but the largest
are solved first, each as a model of its own, and leave a lemma on their share of the objective.
"""

from certify.engine.kernels.reductions.origins import Origin, Weights
from certify.engine.kernels.reductions.workspace import Workspace
from certify.engine.problem import Problem
from certify.engine.proof import flatten
from certify.engine.reduced import Infeasible
from certify.engine.search import Search
from certify.rationals import ratio


def solve_components(model: Workspace) -> None:
    parts = sorted(_components(model), key=lambda part: len(part[0]) + len(part[1]))
    if len(parts) < 2:
        return
    if not model.is_fresh:
        model.end_stage()
    for variables, rows in parts[:-1]:
        search = model.solve(Problem(model.as_model(variables, rows)))
        if search is None:
            return  # the parts only get larger
        _take_out(model, variables, rows, search)


def _components(model: Workspace) -> list[tuple[list[int], list[int]]]:
    """The variables and the rows of each."""
    seen_variables: set[int] = set()
    seen_rows: set[int] = set()
    parts = []
    for start in model.columns:
        if start in seen_variables:
            continue
        seen_variables.add(start)
        variables, rows = [start], []
        for j in variables:  # it grows meanwhile
            for i in model.columns[j] - seen_rows:
                seen_rows.add(i)
                rows.append(i)
                reached = model.rows[i].keys() - seen_variables
                seen_variables |= reached
                variables += reached
        parts.append((sorted(variables), sorted(rows)))
    model.work += model.size
    return parts


def _linear_proof(search: Search, origins: list[Origin]) -> Weights | None:
    """The weights on a part's rows that bound its share, if that is all of its proof."""
    assert search.proved is not None
    problem, proof = search.problem, search.proved.proof
    budget = proof.fields["budget"] if proof.rule == "bound" else {}
    if max(budget, default=None) != problem.objective:
        return None
    unit = -budget[problem.objective] * problem.scale
    return {origin: ratio(budget.get(q, 0), unit) for q, origin in enumerate(origins, problem.n)}


def _take_out(model: Workspace, variables: list[int], rows: list[int], search: Search) -> None:
    proof, profits = model.proof, search.problem.model.objective
    assert search.proved is not None
    if profits or search.point is None:
        share = proof.define({variables[place]: int(profit) for place, profit in profits})
        if search.value is not None:
            proof.claim(share, 1, search.problem.to_objective(search.value))
        origins = [model.origin[i] for i in rows]
        proof.smaller_model(variables, origins, {share: 1}, model.sides_of(variables, rows))
        proof.splice(flatten(search.proved.proof, search.problem))
        model.objective_origin[share] = -1
        if (weights := _linear_proof(search, origins)) is not None:
            model.stage.meanings[share] = {}, weights
    if search.point is None:
        raise Infeasible
    for i in rows:
        model.drop_row(i)
    for j, value in zip(variables, search.point, strict=True):
        model.fix(j, value)
