"""Implied bounds: if one value of a binary variable gives another variable a tighter side, then
that side moves in line with the binary variable (Savelsbergh, 1994). The proof has the two cases.
"""

from functools import partial
from math import ceil

from certify.engine.codes import UPPER, side_of, sign_of, variable_of
from certify.engine.tree.nodes import Derivation, Node, cases, finite
from certify.engine.tree.separators.base import Candidate, Cut, Point
from certify.engine.tree.tightening.probing import Prober


def implied_bound_cuts(point: Point) -> list[Candidate]:
    if (prober := point.prober) is None:
        return []
    sketches = prober.graph.implied_bounds(point.snapshot, point.lp.places, point.probed)
    point.count_work()
    return [Candidate(sketch, partial(_cut, point, prober, *sketch.recipe)) for sketch in sketches]


def _cut(point: Point, prober: Prober, code: int, implied: int) -> Cut | None:
    """`signed variable ≤ end + move · distance of the binary one`"""
    implications = prober.implications(code)
    if implications is None or implied not in implications.ends:
        return None
    held, (end, _) = finite(prober.domain.holds_at[code]), implications.ends[implied]
    if (move := ceil(point.ends[implied] - end)) <= 0:
        return None
    form = {variable_of(implied): sign_of(implied), variable_of(code): -move * sign_of(code)}
    return Cut(form, end - move * held, partial(_proof, code, held, implications.chain([implied])))


def _proof(code: int, held: int, chain: list[Derivation], cut: int) -> Node:
    holding, other = Node({cut: -1}, derived=chain), Node({cut: -1})
    if side_of(code) == UPPER:
        return cases(variable_of(code), held, holding, other)
    return cases(variable_of(code), -held - 1, other, holding)
