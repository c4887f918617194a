"""Gaussian elimination on a square system that stays sparse, as the basis of a network does.

It needs no library, and is done before one has loaded.
"""

from math import gcd

from certify.engine.lp.program import Vector
from certify.engine.problem import Form
from certify.model import Rational
from certify.rationals import over_one_denominator, ratio

_SIDE = -1  # the key of a row's side, among its terms
_UPDATES_PER_ENTRY = 30  # a system that takes more is filling up, and a dense solve is quicker


def eliminate(rows: list[Form], sides: list[int]) -> Vector | None:
    """The solution, unless the system is singular or fills up."""
    open_rows = {i: row | {_SIDE: sides[i]} for i, row in enumerate(rows)}
    columns: list[set[int]] = [set() for _ in rows]
    for i, row in enumerate(rows):
        for j in row:
            columns[j].add(i)
    credit, pivots = _UPDATES_PER_ENTRY * sum(map(len, rows)), []
    while open_rows:
        _, i = min(zip(map(len, open_rows.values()), open_rows, strict=True))
        row = open_rows.pop(i)
        unknowns = [j for j in row if j != _SIDE]
        if not unknowns or credit < 0:
            return None
        for j in unknowns:
            columns[j].remove(i)
        j = min(unknowns, key=lambda j: len(columns[j]))
        for k in list(columns[j]):
            open_rows[k] = _cancelled(open_rows[k], row, j)
            credit -= len(open_rows[k])
            for other in unknowns:
                (columns[other].add if other in open_rows[k] else columns[other].discard)(k)
        pivots.append((j, row))
    values: list[Rational] = [0] * len(rows)
    for j, row in reversed(pivots):
        side = row.pop(_SIDE)
        values[j] = ratio(side - sum([a * x for k, a in row.items() if (x := values[k])]), row[j])
    return Vector(*over_one_denominator(values))


def _cancelled(row: Form, pivot_row: Form, j: int) -> Form:
    total = {k: pivot_row[j] * a for k, a in row.items()}
    for k, a in pivot_row.items():
        total[k] = total.get(k, 0) - row[j] * a
    divisor = gcd(*total.values()) or 1
    return {k: a // divisor for k, a in total.items() if a or k == _SIDE}
