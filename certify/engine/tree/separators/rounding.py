"""Mixed-integer rounding (Nemhauser and Wolsey, 1990), with its proof by one split.

Write an identity over slacks as `divisor·P + Σ rest·s = divisor·k + r`, with `P` integral, and let
`N` be the sum over the negative rests. The cut is `(divisor − r)·P + N ≤ (divisor − r)·k`. It is
plain where `P ≤ k`, and follows from the identity where `P ≥ k + 1`.

The kernel has chosen the rows, the sides and the divisor. The cut is valid whatever they are.
"""

from functools import partial
from math import lcm

from certify.engine.kernels.separation.snapshot import NONE
from certify.engine.problem import Problem
from certify.engine.proof import Multipliers
from certify.engine.tree import work
from certify.engine.tree.nodes import Node, cases, finite
from certify.engine.tree.root import Row
from certify.engine.tree.separators.base import Candidate, Cut, Point
from certify.engine.tree.separators.recipes import Identity, Recipe, expanded
from certify.engine.tree.separators.shortening import BITS_OF_LARGEST, shortened
from certify.model import Rational

_Term = tuple[int, int, int, int]  # a quantity, its sign, and the whole part and rest of its step


def rounded_candidates(point: Point) -> list[Candidate]:
    """Those that the point's rounder has sketched since it was last asked."""
    point.count_work()
    sketches = point.rounder.take()
    return [Candidate(s, partial(_rounding_cut, point, s.recipe)) for s in sketches]


def _rounding_cut(point: Point, parts: Recipe) -> Cut | None:
    recipe = Recipe(*parts)
    identity = Identity(point, recipe)
    coefficients, multipliers = identity.coefficients, identity.multipliers
    point.root.work += work.rounding(len(coefficients) + len(multipliers))
    flipped = {point.quantities[place] for place in recipe.flipped}
    steps = []
    target: Rational = 0
    sides, signs = point.sides, point.signs
    divisor, scale = recipe.ratio.as_integer_ratio()
    if recipe.dividing == NONE:
        divisor *= identity.unit
    else:
        quantity = point.quantities[recipe.dividing]
        divisor *= abs(coefficients.get(quantity) or multipliers.get(quantity, 0))
    finer = 1
    for quantity, k in (coefficients | multipliers).items():
        if k:
            lower, upper, is_whole = sides[quantity]
            sign = -signs[quantity] if quantity in flipped else signs[quantity]
            anchor = lower if sign > 0 else upper
            if anchor:
                if isinstance(anchor, float):  # a missing side
                    if not (is_whole and divisor) or k * scale % divisor:
                        return None
                    anchor = 0
                elif type(anchor) is not int:
                    is_whole, finer = False, 1 << BITS_OF_LARGEST  # so that the side can be whole
                target -= k * anchor
            if lower != upper:
                steps.append((quantity, sign, finite(anchor), k * sign, is_whole))
    if not divisor:
        return None
    finer = lcm(finer, target.denominator)
    divisor, scale = divisor * finer, scale * finer
    at, remainder = divmod(int(target * scale), divisor)
    if not remainder:
        return None

    gap = divisor - remainder
    side: Rational = gap * at
    terms: list[_Term] = []
    weights = {}
    for quantity, sign, anchor, step, is_whole in steps:
        whole, rest = 0, step * scale
        if is_whole:
            whole, rest = divmod(rest, divisor)
            if rest > remainder:
                whole, rest = whole + 1, rest - divisor
            if anchor:
                at += sign * whole * int(anchor)
        terms.append((quantity, sign, whole, rest))
        if weight := gap * whole + (rest if rest < 0 else 0):
            weights[quantity] = weight = sign * weight
            if anchor:
                side += weight * anchor
    rows = identity.rows
    if (short := shortened(point, expanded(point.problem.n, rows, weights), side)) is None:
        return None
    form, side, unit = short
    whole_identity = {q: y * scale for q, y in multipliers.items()}
    split = at, gap, remainder
    return Cut(form, side, partial(_proof, point.problem, rows, whole_identity, terms, split, unit))


def _proof(
    problem: Problem,
    rows: dict[int, Row],
    multipliers: Multipliers,
    terms: list[_Term],
    split: tuple[int, int, int],
    unit: int,
    cut: int,
) -> Node:
    at, gap, remainder = split
    whole = problem.define_anew(expanded(problem.n, rows, {q: s * w for q, s, w, _ in terms}))
    down, up = {cut: -unit, whole: gap}, {cut: -unit, whole: -remainder}
    moving = set()
    for quantity, sign, _, rest in terms:
        if quantity >= problem.n:
            moving.add(quantity)
            (down if rest < 0 else up)[quantity] = -sign * abs(rest)
    # An equation has no slack, and only the case that uses the identity needs it.
    up |= {quantity: -y for quantity, y in multipliers.items() if quantity not in moving}
    return cases(whole, at, Node(down), Node(up))
