"""A sum of rows that the kernel has made in doubles, made again in integers.

Its weights need not be exact, since a cut follows from whatever integers stand in for them. Where
they are simple fractions, it comes out clean.
"""

from collections.abc import Mapping
from math import gcd
from typing import NamedTuple

import numpy as np

from certify.engine.kernels.separation.snapshot import NONE
from certify.engine.problem import Form
from certify.engine.proof import Multipliers
from certify.engine.tree import work
from certify.engine.tree.matrix import Array
from certify.engine.tree.root import Row
from certify.engine.tree.separators.base import Point

_LARGEST_DENOMINATOR = 10**5  # doubles cannot tell a larger one from noise
_NOISE = 1e-7  # in a coefficient of the sum, once its weights have been made whole
_BITS = 36  # of weights that are no simple fractions; a tableau's row is no more accurate


class Recipe(NamedTuple):
    """As `Rounder` describes it. Rows and places are the LP's."""

    rows: list[int]
    weights: list[float]
    pivots: list[int]
    flipped: list[int]
    dividing: int
    ratio: float


class Identity:
    """`Σ multiplier·row + Σ coefficient·variable = 0`. It is `unit` times the recipe's sum."""

    def __init__(self, point: Point, recipe: Recipe) -> None:
        self._root = point.root
        self.rows: dict[int, Row] = {}
        self.multipliers: Multipliers = {}
        self.coefficients: Form = {}
        matrix, given = point.lp.matrix, recipe.pivots.count(NONE)
        weights = recipe.weights[:given]
        if all(map(float.is_integer, weights)):
            integers, self.unit = list(map(int, weights)), 1
        else:
            integers, self.unit = _integers(np.array(weights), matrix.sizes[recipe.rows].max())
            self._root.work += work.FINDING_DENOMINATOR
        for row, y in zip(recipe.rows, integers, strict=False):
            self._add(matrix.rows[row], y)
        for row, pivot in zip(recipe.rows[given:], recipe.pivots[given:], strict=True):
            self._cancel(matrix.rows[row], point.quantities[pivot])

    def _add(self, row: Row, y: int) -> None:
        if y:
            self.rows[row.quantity], self.multipliers[row.quantity] = row, y
            coefficients, so_far = self.coefficients, self.coefficients.get
            for j, a in row.form.items():
                coefficients[j] = so_far(j, 0) - y * a
            self._root.work += work.adding_up(len(row.form))

    def _cancel(self, row: Row, j: int) -> None:
        """Exactly, unless that would take a larger factor than doing it to all of the bits."""
        have, entry = self.coefficients.get(j, 0), row.form[j]
        if have % entry:
            factor = min(abs(entry) // gcd(have, entry), 1 + abs(entry << _BITS) // abs(have))
            if factor > 1:
                have, self.unit = have * factor, self.unit * factor
                self.multipliers = {q: y * factor for q, y in self.multipliers.items()}
                self.coefficients = {k: a * factor for k, a in self.coefficients.items()}
                self._root.work += work.adding_up(len(self.coefficients))
        self._add(row, have // entry)


def expanded(count: int, rows: Mapping[int, Row], weights: Form) -> Form:
    """A sum of variables, of which there are `count`, and rows, in terms of the variables."""
    form = {j: a for j, a in weights.items() if j < count}
    so_far = form.get
    for quantity, weight in weights.items():
        if quantity >= count and weight:
            for j, a in rows[quantity].form.items():
                form[j] = so_far(j, 0) + weight * a
    return {j: a for j, a in form.items() if a}


def _integers(weights: Array, size: float) -> tuple[list[int], int]:
    """The weights times a unit, and that unit. `size` is the largest entry of their rows."""
    unit = 1
    while unit <= _LARGEST_DENOMINATOR:
        scaled = weights * unit
        errors = np.abs(scaled - np.rint(scaled))
        worst = float(errors.max())
        if worst * size < _NOISE:
            return list(map(round, scaled.tolist())), unit
        if (more := _denominator(worst, _NOISE / size)) == 1:
            break
        unit *= more
    unit = 1 << _BITS + int(size).bit_length()
    return list(map(round, (weights * unit).tolist())), unit


def _denominator(value: float, error: float) -> int:
    """That of the first convergent of the continued fraction that is so near, or 1."""
    before, denominator, rest = 0, 1, value
    while abs(value * denominator - round(value * denominator)) >= error:
        if rest * _LARGEST_DENOMINATOR < denominator:
            return 1
        whole, rest = divmod(1 / rest, 1)
        before, denominator = denominator, int(whole) * denominator + before
    return denominator
