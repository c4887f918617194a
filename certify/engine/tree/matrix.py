"""The rows of the node LP over its free columns: in doubles for advice, and exactly for budgets."""

from collections.abc import Sequence
from itertools import chain
from math import lcm
from operator import mul
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certify.engine.lp.advice import Rows
from certify.engine.tree.root import Row
from certify.model import Rational

Array = NDArray[Any]

INT64 = 2**63  # the least magnitude that may not fit


class Matrix:
    """The advisor sees row `i` times `scales[i]`, a power of two. `places` is by variable."""

    def __init__(self, places: Array, width: int, rows: Sequence[Row]) -> None:
        self._places, self.width = places, width
        self.rows: list[Row] = []
        self.quantities = self.lengths = self.columns = self.values = np.zeros(0, np.int64)
        self.scales = self.floats = np.zeros(0)
        self.sizes = self.least = np.zeros(0)  # each row's largest and smallest magnitude
        self.sides = np.zeros((0, 2))  # lower and upper
        self._norms: list[int] = []
        self.denominator = 1  # of all the sides
        self.scaled_sides: list[tuple[int, int]] = []
        self.extend(rows)

    def extend(self, rows: Sequence[Row]) -> None:
        forms = [row.form for row in rows]
        norms = [max(map(abs, form.values()), default=1) for form in forms]
        entries = list(chain.from_iterable(form.values() for form in forms))
        values = np.array(entries, np.int64 if max(norms, default=0) < INT64 else object)
        sizes = np.array(norms, float)
        least = np.array([min(map(abs, form.values()), default=1) for form in forms], float)
        scales = np.ldexp(1.0, 1 - (np.frexp(sizes)[1] + np.frexp(least)[1]) // 2)
        sides = np.array([(row.lower, row.upper) for row in rows], float).reshape(-1, 2)
        columns = self._places[np.fromiter(chain.from_iterable(forms), np.int64, len(entries))]
        self.rows += rows
        self._norms += norms
        self.quantities = np.append(self.quantities, np.array([r[0] for r in rows], np.int64))
        self.lengths = np.append(self.lengths, np.array(list(map(len, forms)), np.int64))
        self.columns = np.append(self.columns, columns)
        self.values = np.append(self.values, values)
        self.floats = np.append(self.floats, values.astype(float))
        self.scales, self.sizes = np.append(self.scales, scales), np.append(self.sizes, sizes)
        self.least = np.append(self.least, least)
        self.sides = np.vstack((self.sides, sides))
        self._scale_sides(rows)
        self._index()

    def keep(self, kept: Array) -> None:
        """Drop the rows that the mask leaves out."""
        entries, places = kept[self.owners], np.flatnonzero(kept).tolist()
        self.rows, self._norms = [self.rows[i] for i in places], [self._norms[i] for i in places]
        self.scaled_sides = [self.scaled_sides[i] for i in places]
        self.quantities, self.lengths = self.quantities[kept], self.lengths[kept]
        self.scales, self.sizes, self.sides = self.scales[kept], self.sizes[kept], self.sides[kept]
        self.columns, self.values = self.columns[entries], self.values[entries]
        self.floats, self.least = self.floats[entries], self.least[kept]
        self._index()

    def doubles(self, start: int, stop: int) -> Rows:
        entries = slice(self.starts[start], self.starts[stop])
        sides = self.sides[start:stop] * self.scales[start:stop, None]
        return Rows(
            sides[:, 0].copy(),
            sides[:, 1].copy(),
            (self.starts[start : stop + 1] - entries.start).astype(np.int32),
            self.columns[entries].astype(np.int32),
            self.floats[entries] * self.scales[self.owners[entries]],
        )

    def activities(self, point: Array) -> Array:
        return np.bincount(self.owners, self.floats * point[self.columns], len(self.rows))

    def weighted(self, weights: Array) -> Array:
        """`Σ weight · row` by column, in doubles."""
        return np.bincount(self.columns, self.floats * weights[self.owners], self.width)

    def combine(self, places: Array, multipliers: list[int]) -> Array:
        """`Σ multiplier · row` by column, exactly."""
        # No partial sum in any column exceeds this, so below 2⁶³ int64 is exact.
        reach = sum(map(mul, map(abs, multipliers), map(self._norms.__getitem__, places.tolist())))
        kind = np.int64 if reach < INT64 and self.values.dtype != object else object
        weights = np.zeros(len(self.rows), kind)
        weights[places] = multipliers
        sums = np.zeros(self.width, kind)
        if kind is object:
            used = np.zeros(len(self.rows), bool)
            used[places] = True
            entries = np.flatnonzero(used[self.owners])
            products = weights[self.owners[entries]] * self.values[entries]
            np.add.at(sums, self.columns[entries], products)
        else:
            np.add.at(sums, self.columns, weights[self.owners] * self.values)
        return sums

    def weighed_sides(self, places: Array, multipliers: list[int]) -> int:
        """`Σ multiplier · side`, times `denominator`. The sides must exist."""
        sides = self.scaled_sides
        return sum([y * sides[i][y > 0] for i, y in zip(places.tolist(), multipliers, strict=True)])

    def _index(self) -> None:
        self.starts = np.concatenate(([0], np.cumsum(self.lengths)))
        self.largest_size = float(self.sizes[1:].max(initial=1))  # without the first row
        self.owners = np.repeat(np.arange(len(self.rows)), self.lengths)

    def _scale_sides(self, added: Sequence[Row]) -> None:
        """Most cuts have whole sides, and leave the earlier rows' entries as they are."""
        denominator = lcm(self.denominator, *{s.denominator for row in added for s in _sides(row)})
        if denominator != self.denominator:
            self.denominator, self.scaled_sides, added = denominator, [], self.rows
        self.scaled_sides += [
            (
                lower.numerator * denominator // lower.denominator,
                upper.numerator * denominator // upper.denominator,
            )
            for lower, upper in map(_sides, added)
        ]


def _sides(row: Row) -> tuple[Rational, Rational]:
    _, _, lower, upper = row
    return 0 if isinstance(lower, float) else lower, 0 if isinstance(upper, float) else upper
