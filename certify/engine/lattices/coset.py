"""All integer solutions of some equations, as one solution plus a reduced basis of their kernel.

One LLL reduction finds both (Aardal, Hurkens and Lenstra). Tours of block reduction (Schnorr and
Euchner) then improve the basis, with a narrow beam as the oracle for each block's shortest vector.
Lengths are measured with the variables' box scaled to `[−1, 1]ⁿ`.
"""

from collections.abc import Generator, Iterator

import numpy as np
from flint import fmpz_mat

from certify.engine.lattices import work
from certify.engine.lattices.short_vectors import Array, Beam
from certify.engine.problem import Problem

_PRECISION = 2**6  # of the weights that scale unequal ranges to about the same
_LARGEST_ENTRY = 2**40  # of a reduced vector; doubles then hold sums of thousands of them exactly
_BLOCK = 30  # vectors; larger blocks reduce better, but need far wider beams
_BLOCK_WIDTH = 200  # such a beam mostly finds the shortest vector of a block
_WORTH_INSERTING = 0.98  # of the squared length that it replaces; smaller gains only churn
_BLOCK_BITS = 20  # a block is rounded to integers of this length for its reduction
_ROUNDING_MARGIN = 1.001  # of the radius, since the beam sums in single precision
# A heavy coordinate must outweigh the factor by which LLL may miss the shortest vector in practice.
_DIMENSIONS_FOR_A_BIT, _SPARE_BITS = 4, 8


class Coset:
    """The points `lower + start + z·basis`, which are all integer solutions of the equations.

    `start` and `basis` are doubles that hold integers.
    """

    def __init__(self, lower: list[int], widths: list[int], start: Array, basis: Array) -> None:
        self._lower, self.start, self.basis = lower, start, basis
        self._widths = np.array(widths, float)
        self._scales = 2 / np.maximum(self._widths, 1)
        self.work_of_a_tour = len(basis) * (_BLOCK * work.LEVEL + work.reducing_block(_BLOCK))

    @staticmethod
    def of(problem: Problem) -> "Coset | None":
        """`None` if the equations have no integer solution, or the numbers outgrow doubles."""
        n = problem.n
        lower = [int(low or 0) for low, _ in problem.sides[:n]]
        widths = [int(problem.sides[j][1] or 0) - lower[j] for j in range(n)]
        widest = max(1, *widths)
        if widest > _LARGEST_ENTRY:
            return None
        equations = [
            (problem.form(q), int(side - problem.value(q, lower)))
            for q, (side, other) in enumerate(problem.sides[: problem.objective])
            if side is not None and side == other
        ]
        # Heavy coordinates make the reduction return the kernel first, and then one solution.
        unit = 1 if len({*widths} - {0}) == 1 else _PRECISION
        weights = [unit * widest // max(width, 1) for width in widths]
        largest = max([1, *(abs(a) for form, _ in equations for a in form.values())])
        margin = largest << n // _DIMENSIONS_FOR_A_BIT + _SPARE_BITS
        heavy = unit * widest * margin
        heavier = heavy * margin
        rows = [
            [2 * weights[j] * (j == k) for k in range(n)]
            + [0, *(heavier * form.get(j, 0) for form, _ in equations)]
            for j in range(n)
        ]
        centre = [-weight * width for weight, width in zip(weights, widths, strict=True)]
        rows.append([*centre, heavy, *(-heavier * side for _, side in equations)])
        reduced = [[int(a) for a in row] for row in fmpz_mat(rows).lll().tolist()]
        kernel = [row[:n] for row in reduced if not any(row[n:])]
        solutions = [row for row in reduced if abs(row[n]) == heavy and not any(row[n + 1 :])]
        if not solutions:
            return None
        sign = solutions[0][n] // heavy
        shifted = [sign * a - c for a, c in zip(solutions[0], centre, strict=False)]
        vectors = [
            [a // (2 * w) for a, w in zip(v, weights, strict=True)] for v in (shifted, *kernel)
        ]
        if any(abs(a) > _LARGEST_ENTRY for vector in vectors for a in vector):
            return None
        matrix = np.array(vectors, float)
        return Coset(lower, widths, matrix[0], matrix[1:])

    def frame(self) -> tuple[Array, Array, float]:
        """In orthogonal coordinates: the basis, the start from the box's centre, and a radius."""
        axes, triangle = np.linalg.qr((self.basis * self._scales).T)
        start = (self.start - self._widths / 2) * self._scales
        offset = start @ axes
        beside = start @ start - offset @ offset  # the same for all points
        corner = np.count_nonzero(self._widths)
        return triangle.T, offset, corner * _ROUNDING_MARGIN - beside

    def points_in_the_box(self, coefficients: Array) -> Iterator[list[int]]:
        points = coefficients @ self.basis + self.start
        for point in points[((points >= 0) & (points <= self._widths)).all(axis=1)]:
            yield [low + int(x) for low, x in zip(self._lower, point.tolist(), strict=True)]

    def tour(self) -> Generator[int, None, None]:
        """Start each block of the basis with the shortest vector that a narrow beam finds in it."""
        for first in range(len(self.basis) - 1):
            block = slice(first, first + _BLOCK)
            triangle = self._triangle()[block, block]
            beam = Beam(triangle, np.zeros(len(triangle)), triangle[0, 0] ** 2, _BLOCK_WIDTH)
            spent = sum(beam.descend())
            shortest = beam.coefficients(2)[1:]  # the very shortest is zero
            if len(shortest) and np.sort(beam.lengths)[1] < _WORTH_INSERTING * triangle[0, 0] ** 2:
                self._insert(block, triangle, shortest[0])
            yield spent + work.reducing_block(_BLOCK)
        self.start = self.start + self._rounding(*self.frame()[:2]) @ self.basis

    def _triangle(self) -> Array:
        return np.asarray(np.linalg.qr((self.basis * self._scales).T, mode="r")).T

    def _insert(self, block: slice, triangle: Array, vector: Array) -> None:
        """The vector takes the place of one that it holds once, and the block is reduced again."""
        (units,) = np.nonzero(abs(vector) == 1)
        if not len(units):
            return
        change = np.vstack([vector, np.delete(np.eye(len(vector)), units[-1], axis=0)])
        heights = abs(triangle.diagonal())
        if heights.min() < heights.max() / 2 ** (_BLOCK_BITS // 2):
            return  # rounding could make the block singular
        scaled = change @ triangle * (2**_BLOCK_BITS / heights.max())
        _, transform = fmpz_mat(np.rint(scaled).astype(np.int64).tolist()).lll(transform=True)
        reduction = np.array([*map(int, transform.entries())], float).reshape(change.shape)
        vectors = reduction @ change @ self.basis[block]
        self.basis[block] = vectors
        # Take whole multiples of the earlier vectors away, so that the entries stay small.
        whole, first = self._triangle(), block.start
        earlier = self._rounding(whole[:first, :first], whole[block, :first])
        self.basis[block] += earlier @ self.basis[:first]

    @staticmethod
    def _rounding(triangle: Array, offsets: Array) -> Array:
        """Babai's nearest plane: coefficients that bring each offset near zero."""
        offsets, coefficients = offsets.copy(), np.zeros(offsets.shape)
        for k in reversed(range(len(triangle))):
            coefficients[..., k] = np.rint(offsets[..., k] / -triangle[k, k])
            offsets += coefficients[..., k, None] * triangle[k]
        return coefficients
