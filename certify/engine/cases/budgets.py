"""Exact budgets from HiGHS's multipliers, also where variables lack sides.

Rounded multipliers leave each basic variable a small cost, which is harmless only if it has the
side that the cost weighs. Otherwise they are *projected*: some of them are solved for exactly, so
that those costs vanish (Steffy and Wolter, 2013).
"""

from math import gcd, inf
from operator import mul
from typing import NamedTuple, cast

import numpy as np

from certify.engine.cases.box import Box
from certify.engine.codes import code_of
from certify.engine.proof import Multipliers
from certify.engine.tree.matrix import INT64, Array, Matrix
from certify.engine.tree.nodes import End, Packed, Side
from certify.rationals import ratio

_MOST_ENTRIES = 40_000  # of a dense system; a larger one is left to the sparse exact LP


class Budget(NamedTuple):
    """`weight · goal ≤ total / grid`, where `total` weighs the sides of `codes` by `costs`."""

    multipliers: Multipliers | Packed
    codes: list[int]
    costs: list[int]
    total: End
    weight: int

    def bound(self, grid: int) -> Side:
        """On the goal: −inf if the node is empty, and inf if nothing is shown."""
        if not self.weight or isinstance(self.total, float):
            return -inf if self.total < 0 else inf
        return ratio(self.total, self.weight * grid)


def weigh_exactly(box: Box, multipliers: Multipliers) -> Budget:
    identity = box.problem.identity(multipliers)
    weight = -identity.pop(box.problem.objective, 0)
    codes = [code_of(quantity, k > 0) for quantity, k in identity.items() if k]
    costs = [abs(k) for k in identity.values() if k]
    return Budget(multipliers, codes, costs, _total(box, codes, costs), weight)


def weigh(box: Box, matrix: Matrix, places: Array, values: list[int], goal: int | None) -> Budget:
    """Multipliers on rows of the matrix, whose row 0 is the objective.

    The budget bounds the variable's side with the code `goal`, or without one the objective.
    """
    sums = matrix.combine(places, values)
    columns = sums.nonzero()[0]
    quantities = matrix.quantities[places]
    codes = (2 * columns + (sums[columns] < 0)).tolist()
    codes += (2 * quantities + np.array([y > 0 for y in values], bool)).tolist()
    costs = [*np.abs(sums[columns]).tolist(), *map(abs, values)]
    weight, unweighed = 0, code_of(box.problem.objective, False) if goal is None else goal ^ 1
    if unweighed in codes:
        place = codes.index(unweighed)
        weight = costs.pop(place)
        del codes[place]
    is_short = max(map(abs, values), default=0) < INT64
    packed = Packed(quantities.astype(np.int32), np.array(values, np.int64 if is_short else object))
    return Budget(packed, codes, costs, _total(box, codes, costs), weight)


def project(matrix: Matrix, places: Array, values: list[int], columns: Array) -> list[int] | None:
    """Multipliers about proportional to these, which leave no cost on the columns.

    The first are solved for, so they should be the largest: their signs are the safest.
    """
    if len(places) * len(columns) > _MOST_ENTRIES:
        return None
    from flint import fmpz_mat

    equations = {j: [0] * len(places) for j in columns.tolist()}
    for k, place in enumerate(places.tolist()):
        form = matrix.rows[place].form
        for j in equations.keys() & form.keys():
            equations[j][k] = form[j]
    echelon, denominator, rank = fmpz_mat(list(equations.values())).rref()
    pivots, k = [], 0
    for i in range(rank):
        while not echelon[i, k]:
            k += 1
        pivots.append(k)
    free = values[:]
    for k in pivots:
        free[k] = 0
    sums = (echelon * fmpz_mat(len(free), 1, free)).entries()
    projected = [y * abs(int(denominator)) for y in free]
    for k, total in zip(pivots, sums, strict=False):
        projected[k] = int(-total if denominator > 0 else total)
    divisor = gcd(*projected)
    return [y // divisor for y in projected] if divisor else None


def _total(box: Box, codes: list[int], costs: list[int]) -> End:
    ends = list(map(box.ends.__getitem__, codes))
    if inf in ends:
        return inf
    total: int = sum(map(mul, costs, [(end + 1) >> 1 for end in cast(list[int], ends)]))
    return total
