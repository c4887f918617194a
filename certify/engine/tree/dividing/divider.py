"""From the state of the root's searches to a `Division`."""

from math import inf

from certify.engine.division import Division, Hole, Legacy, merit_of
from certify.engine.proof import Step, flatten
from certify.engine.tree.assembly import assemble
from certify.engine.tree.dividing import places
from certify.engine.tree.dividing.node_model import ends_at, node_model, symmetric_ends
from certify.engine.tree.learning.learner import Learner
from certify.engine.tree.lp_search import LpSearch
from certify.engine.tree.nodes import Node, Packed, Side, width_of
from certify.engine.tree.root import Refuted, Root, Row
from certify.model import Model


def by_the_lp_tree(root: Root, lp: LpSearch, count: int) -> tuple[Division, list[Model]]:
    """What is closed above the holes stays. Below them, their parts begin anew."""
    chosen = places.of_the_lp_tree(lp.open_places, root.cut_off, count)
    return _divided(root, lp.tree, chosen, lp.cuts, Legacy("cut", lp.costs.legacy()))


def by_cubes(
    root: Root, learner: Learner, lp: LpSearch | None, count: int
) -> tuple[Division, list[Model]]:
    """The cubes have the bound of the root's LP. Without an objective, their parts need no LP."""
    top = Node({}, inf) if lp is None else Node(lp.top.multipliers, lp.top.bound)
    try:
        chosen = places.of_cubes(root, learner, top, count)
    except Refuted as refuted:
        top, chosen = refuted.ending, {}
    return _divided(root, top, chosen, [], Legacy("cut" if root.problem.profits else "learn", {}))


def _divided(
    root: Root, top: Node, chosen: places.Weighed, cuts: list[Row], legacy: Legacy
) -> tuple[Division, list[Model]]:
    problem, total = root.problem, sum(chosen.values())
    of_the_root = list(map(root.exact_end, range(len(root.ends))))
    endings: dict[Node, Step] = {}
    holes: list[Hole] = []
    models: list[Model] = []
    for place, weight in chosen.items():
        node, ends = place.node, ends_at(place, of_the_root)
        # The root may have learnt more since the node's ends were found.
        crossed = next((j for j in range(problem.n) if width_of(ends, j) < 0), None)
        if crossed is not None:
            endings[node] = Step("crossed", quantity=crossed)
            continue
        budget = node.multipliers
        budget = budget.unpack() if isinstance(budget, Packed) else budget
        if (weaker := symmetric_ends(place, ends)) is not None:
            ends, rows = weaker, list(map(root.row, range(problem.n, problem.objective)))
        else:  # a part cannot drop a row, so it gets only the cuts that its bound rests on
            rows = root.rows + [cut for cut in cuts if cut.quantity in budget]
        model, fixed, step = node_model(problem, rows, ends)
        step.fields |= {"hole": len(holes), "budget": budget}
        endings[node] = step
        share = weight / total if total else 1 / len(chosen)
        holes.append(Hole(fixed, merit_of(problem, _attainable(root, node.bound)), share))
        models.append(model)
    proof, _ = assemble(root, top, root.cut_off, endings)
    steps = list(flatten(proof, problem))
    return Division(steps, holes, merit_of(problem, root.cut_off), legacy), models


def _attainable(root: Root, bound: Side) -> Side:
    return bound if isinstance(bound, float) else root.problem.attainable(bound)
