"""Probing to a fixed point, with the prober of the tree's root.

Its sides are taken over. A variable that is fixed under both values of another follows from that by
an equation, which substitution then uses. A model that does not shrink otherwise is spared this,
since the root probes it anyway.
"""

from collections.abc import Iterator
from functools import partial
from math import inf
from typing import TYPE_CHECKING

from certify.engine.codes import (
    LOWER,
    UPPER,
    lower_code,
    opposite,
    sign_of,
    upper_code,
    variable_of,
)
from certify.engine.kernels.reductions.workspace import Workspace
from certify.engine.problem import Problem
from certify.engine.proof import flatten
from certify.engine.reduced import Infeasible

if TYPE_CHECKING:
    from certify.engine.tree.tightening.probing import Prober

_LEAST_SHARE = 0.1  # of the variables must be two-valued, to pay for loading the propagator


def probe(model: Workspace) -> None:
    if len(model.rows) < model.search.settings.rows_to_presolve:
        return  # the methods will end before the propagator has loaded
    count = sum(model.integer[j] and model.upper[j] == model.lower[j] + 1 for j in model.columns)
    if count > _LEAST_SHARE * len(model.columns) and model.changed_rows("probing"):
        if not model.is_fresh:
            model.end_stage()
        _probe(model)


def _probe(model: Workspace) -> None:
    from certify.engine.tree.assembly import assemble
    from certify.engine.tree.domain import Domain
    from certify.engine.tree.nodes import Node
    from certify.engine.tree.root import Refuted, Root
    from certify.engine.tree.tightening.probing import Prober

    variables = list(model.columns)
    problem = Problem(model.as_model(variables, list(model.rows)))
    root = Root(model.search.aside(problem))
    equations: dict[int, int] = {}  # sides by quantity
    try:
        prober = Prober(Domain(root))
        prober.domain.settle_root()
        order = sorted(range(problem.n), key=lambda j: -len(model.columns[variables[j]]))
        prober.probe_all(order, credit=model.nonzeros)  # less than the loading has taken
        equations.update(_equations(prober, order))
    except Refuted as refuted:
        model.proof.splice(flatten(assemble(root, refuted.ending, -inf)[0], problem))
        raise Infeasible from None
    model.work += root.work
    if not equations and not any(_is_fixed(root.ends, variable_of(code)) for code in root.changes):
        return
    # The facts are written before a leaf that names the equations, and that is then left off.
    *steps, leaf = flatten(assemble(root, Node(dict.fromkeys(equations, 1)), -inf)[0], problem)
    model.proof.splice(steps)
    for (quantity, side), (number, _) in zip(
        sorted(equations.items()), leaf["budget"], strict=True
    ):
        form = {variables[j]: a for j, a in problem.form(quantity).items()}
        model.add_row(form, number, side, side)
    for code in dict.fromkeys(root.changes):
        j, sign = variables[variable_of(code)], sign_of(code)
        if j in model.columns and root.ends[code] < sign * model.bound(j, sign):
            model.note_bound(j, sign, sign * int(root.ends[code]))
    model.end_stage()  # the checker's sides may be tighter, and it has quantities of its own


def _is_fixed(ends: list[int | float], j: int) -> bool:
    return ends[lower_code(j)] == -ends[upper_code(j)]


def _equations(prober: "Prober", order: list[int]) -> Iterator[tuple[int, int]]:
    """Quantities that are proved to have one value, each with that."""
    from certify.engine.tree.nodes import Lemma, Node

    root = prober.domain.root
    followers: set[int] = set()
    for j in order:
        if j not in followers and (pair := prober.both_values(j)) is not None:
            # A follower loses its upper value under one of the two, and its lower under the other.
            few, many = sorted((side.codes for side in pair), key=len)
            if not few or set(map(opposite, few)).isdisjoint(many):
                continue
            down, up = (side.fixed(root.ends) for side in pair)
            for k in sorted(down.keys() & up.keys() - followers - {j}):
                if slope := up[k] - down[k]:
                    followers.add(k)
                    quantity = root.problem.define_anew({k: 1, j: -slope})
                    value = down[k] + slope * int(root.ends[lower_code(j)])
                    for side, sign in ((LOWER, 1), (UPPER, -1)):
                        codes = [lower_code(k), upper_code(k)]
                        proof = prober.by_cases(j, codes, partial(Node, {quantity: sign}))
                        root.facts.append(Lemma(quantity, side, value, proof))
                    yield quantity, value
