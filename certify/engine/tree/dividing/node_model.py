"""A node as a model of its own, and the `reduce` step that leads there."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product
from math import gcd, inf

from certify.engine.codes import code_of, lower_code, upper_code
from certify.engine.problem import Problem
from certify.engine.proof import Step, encode
from certify.engine.tree.cursor import Place
from certify.engine.tree.nodes import Side, finite, sides_of, width_of
from certify.engine.tree.root import Row, substituted
from certify.model import Model, Rational, Variable
from certify.model import Row as ModelRow
from certify.rationals import ratio


def ends_at(place: Place, of_the_root: list[Side]) -> list[Side]:
    """Those that the proof has after the place's own derivations."""
    ends = of_the_root[:]
    for above in _way_to(place):
        decided = [] if above.decision is None else [above.decision]
        for code, end in (*decided, *zip(*above.gains[:2], strict=True)):
            ends[code] = min(ends[code], end)
    return ends


def symmetric_ends(place: Place, ends: list[Side]) -> list[Side] | None:
    """The weakest in each orbit, so that a part finds the symmetries that are left at its place.

    `None` if there are none, or if that would undo a decision.
    """
    if place.symmetry is None or (group := place.symmetry.stabiliser).is_trivial:
        return None
    orbits: dict[int, list[int]] = defaultdict(list)
    for j, orbit in zip(place.symmetry.group.variables, group.orbits.tolist(), strict=True):
        orbits[orbit].append(j)
    weakest = ends[:]
    for members, code in product(orbits.values(), (lower_code, upper_code)):
        end = max(ends[code(j)] for j in members)
        for j in members:
            weakest[code(j)] = end
    decisions = (above.decision for above in _way_to(place) if above.decision is not None)
    return weakest if all(weakest[code] <= end for code, end in decisions) else None


def _way_to(place: Place | None) -> Iterator[Place]:
    while place is not None:
        yield place
        place = place.parent


def node_model(
    problem: Problem, rows: Sequence[Row], ends: list[Side]
) -> tuple[Model, dict[str, Rational], Step]:
    """It lacks the fixed variables, which come second, and the sides that cannot bind."""
    model = problem.model
    fixed = {j: finite(ends[upper_code(j)]) for j in range(problem.n) if not width_of(ends, j)}
    free = [j for j in range(problem.n) if j not in fixed]
    places = {j: place for place, j in enumerate(free)}
    variables = []
    for j in free:
        lower, upper = sides_of(ends[lower_code(j)], ends[upper_code(j)])
        variables.append(model.variables[j]._replace(lower=lower, upper=upper))
    kept: dict[int, ModelRow] = {}
    for row in rows:
        if (binding := _binding(substituted(row, fixed), ends, places)) is not None:
            kept[row.quantity] = binding
    smaller = Model(
        tuple(variables),
        tuple(kept.values()),
        tuple((places[j], c) for j, c in model.objective if j in places),
        model.maximize,
        ratio(model.constant + sum(c * fixed[j] for j, c in model.objective if j in fixed)),
    )
    members: list[Variable | ModelRow] = [*smaller.variables, *smaller.rows]
    lowers = [None if member.lower is None else encode(member.lower) for member in members]
    uppers = [None if member.upper is None else encode(member.upper) for member in members]
    step = Step(
        "reduce",
        variables=lambda: free,
        rows=list(kept),
        objective=problem.objective,
        lower=lambda: lowers,
        upper=lambda: uppers,
    )
    return smaller, {model.variables[j].name: x for j, x in fixed.items()}, step


def _binding(row: Row, ends: list[Side], places: dict[int, int]) -> ModelRow | None:
    """With coprime coefficients, as `reduce` makes them."""
    form, divisor = row.form, gcd(*row.form.values()) or 1
    sides: dict[int, Rational] = {}
    for sign, side in row.inequalities():
        reach = [(abs(a), ends[code_of(j, sign * a > 0)]) for j, a in form.items()]
        if any(end == inf for _, end in reach) or sum(a * end for a, end in reach) > side:
            sides[sign] = ratio(sign * finite(side), divisor)
    if not sides:
        return None
    if row.lower == row.upper:  # an equation stays one, for the methods that look for them
        sides[1] = sides[-1] = ratio(finite(row.upper), divisor)
    terms = tuple((places[j], a // divisor) for j, a in form.items())
    return ModelRow(f"r{row.quantity}", terms, sides.get(-1), sides.get(1))
