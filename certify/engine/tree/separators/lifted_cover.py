"""Cover inequalities for a row's binary variables, lifted after Balas ("Facets of the knapsack
polytope", 1975).

Not all items of a cover fit. An item outside it that weighs as much as its `h` heaviest items
counts as `h` of them. The proof goes by the number of the cover's items that are left out. With
`h` left out, nothing that counts as `h` fits, and lighter items weigh more for what they count.

`kernels/separation/covers.py` has the search.
"""

from bisect import bisect_right
from functools import partial
from itertools import accumulate

from certify.engine.codes import code_of
from certify.engine.kernels import fastest
from certify.engine.kernels.separation.covers import LARGEST_COUNT, Covers
from certify.engine.problem import Form, Problem
from certify.engine.tree import work
from certify.engine.tree.nodes import Node, cases, finite
from certify.engine.tree.separators.base import Candidate, Cut, Point


def lifted_cover_cuts(point: Point) -> list[Candidate]:
    sketches = fastest(Covers)(point.snapshot).search(point.fractional_knapsacks)
    point.count_work()
    return [Candidate(sketch, partial(_cut, point, *sketch.recipe)) for sketch in sketches]


def _cut(point: Point, place: int, sign: int, columns: list[int]) -> Cut | None:
    row, ends, cover = (
        point.lp.matrix.rows[place],
        point.ends,
        [point.quantities[k] for k in columns],
    )
    signs = {j: 1 if sign * a > 0 else -1 for j, a in row.form.items()}
    least = {j: -ends[code_of(j, s < 0)] for j, s in signs.items()}  # of `sign · variable`
    room = sign * row.side(sign) - sum([abs(a) * least[j] for j, a in row.form.items()])
    weights = {j: abs(a) for j, a in row.form.items() if point.is_binary(j)}
    point.root.work += work.covering(len(signs))
    if not weights.keys() >= set(cover) or sum([weights[j] for j in cover]) <= room:
        return None
    heaviest = sorted((weights[j] for j in cover), reverse=True)[:LARGEST_COUNT]
    sums = list(accumulate(heaviest))
    counts = {j: h for j, w in weights.items() if (h := bisect_right(sums, w))}
    counts |= dict.fromkeys(cover, 1)
    side = len(cover) - 1 + finite(sum(count * least[j] for j, count in counts.items()))
    members, full = {j: signs[j] for j in cover}, len(cover) + int(sum(least[j] for j in cover))
    heaviest = heaviest[: max(counts.values())]
    proof = partial(_proof, point.problem, row.quantity, sign, members, full, heaviest)
    return Cut({j: count * signs[j] for j, count in counts.items()}, side, proof)


def _proof(
    problem: Problem, row: int, sign: int, cover: Form, full: int, heaviest: list[int], cut: int
) -> Node:
    """`full` is the value of the cover's form when all its items are taken."""
    if len(heaviest) == 1:
        return Node({row: sign, cut: -heaviest[0]})
    taken = problem.define_anew(cover)

    def counted(h: int) -> Node:
        total = sum(heaviest[:h])
        return Node({row: sign * h, cut: -total, taken: total - h * heaviest[h - 1]})

    proof = counted(len(heaviest))
    for h in reversed(range(len(heaviest))):
        lightest_ones = {row: sign, taken: -heaviest[max(h - 1, 0)]}
        case = counted(h) if h else Node(lightest_ones)
        case.derived += [lightest_ones] if h else []
        proof = cases(taken, full - h - 1, proof, case)
    return proof
