"""The minors of the largest order: the greatest of them, and whether one is zero.

Both searches run on a `_Frame`, whose dimension is the lesser of `n` and `m − n`.
"""

from collections.abc import Iterable
from contextlib import suppress
from math import gcd, isqrt, prod
from typing import Any, NamedTuple

from flint import fmpz_mat

from certify.algebra.matrices import Matrix, coordinates, integer_rows, transposed

EFFORT = 12_000_000  # operations on short integers
_DEEPEST = 200  # dimensions; the searches recurse once for each

Vectors = list[tuple[int, list[int]]]  # each with the index of its row


class LargestMinor(NamedTuple):
    """`lower ≤ largest absolute minor ≤ upper`. The minor on `rows` and `columns` is `±lower`."""

    lower: int
    upper: int
    rows: list[int]
    columns: list[int]

    @property
    def exact(self) -> bool:
        return self.lower == self.upper


class Degeneracy(NamedTuple):
    """`nondegenerate` is `None` if undecided. If it is false, `rows` and `columns` are singular."""

    nondegenerate: bool | None
    rows: list[int] | None = None
    columns: list[int] | None = None


def largest_minor(matrix: Any, *, effort: int = EFFORT) -> LargestMinor:
    """The largest absolute minor of order `min(m, n)`; proven bounds once `effort` is spent.

    >>> largest_minor([[1, 0], [0, 1], [2, 3], [1, -1]])
    LargestMinor(lower=5, upper=5, rows=[2, 3], columns=[0, 1])
    """
    frame = _Frame(integer_rows(matrix), effort)
    if not frame.scale or not frame.units:
        return LargestMinor(abs(frame.scale), abs(frame.scale), *frame.submatrix(frame.units))
    with suppress(_Spent):
        frame.climb()
    search = _Largest(frame)
    try:
        search.descend(_longest_of_each_direction(frame.vectors), frame.scale, [])
        upper = search.best
    except _Spent:
        upper = frame.upper_bound()
    return LargestMinor(search.best, upper, *frame.submatrix(search.chosen))


def degeneracy(matrix: Any, *, effort: int = EFFORT) -> Degeneracy:
    """Whether every submatrix of order `min(m, n)` is non-singular.

    >>> degeneracy([[1, 0], [1, 2], [2, 4]])
    Degeneracy(nondegenerate=False, rows=[1, 2], columns=[0, 1])
    """
    frame = _Frame(integer_rows(matrix), effort)
    if not frame.scale:
        return Degeneracy(False, *frame.submatrix(frame.units))
    units = set(frame.units)
    for i, vector in frame.vectors:
        if i not in units and 0 in vector:
            return Degeneracy(False, *frame.submatrix(units - {frame.units[vector.index(0)]} | {i}))
    try:
        dependent = _dependent(frame, frame.vectors, frame.scale) if units else None
    except _Spent:
        return Degeneracy(None)
    return Degeneracy(True) if dependent is None else Degeneracy(False, *frame.submatrix(dependent))


class _Spent(Exception):
    """The effort is used up."""


class _Frame:
    """A vector for each row, such that `d` of them have the determinant `±scale^(d−1) · minor`.

    The minor is that of their rows or, in the complementary frame, of all the other rows. The
    vectors of `units` are `scale` times the unit vectors. `scale` is 0 if the rank is not full.
    """

    def __init__(self, rows: Matrix, effort: int) -> None:
        self._wide = len(rows) < len(rows[0])
        rows = transposed(rows) if self._wide else rows
        self._m, self._n = m, n = len(rows), len(rows[0])
        self._effort = effort
        self._complementary = False
        self.scale, self.units = 0, list(range(n))
        basis, vectors, denominator = coordinates(rows)
        if len(basis) < n:
            return
        self.scale, self.units = int(fmpz_mat([rows[i] for i in basis]).det()), basis
        vectors = [[a * self.scale // denominator for a in vector] for vector in vectors]
        self.vectors = list(enumerate(vectors))
        if m - n < n:
            self._complementary = True
            self.units = sorted(set(range(m)).difference(basis))
            self.vectors = [(i, [vectors[u][j] for u in self.units]) for j, i in enumerate(basis)]
            self.vectors += [(i, [self.scale * (i == u) for u in self.units]) for i in self.units]
        self._weight = 1 + max(abs(a) for vector in vectors for a in vector).bit_length() // 256

    def submatrix(self, chosen: Iterable[int]) -> tuple[list[int], list[int]]:
        rows = sorted(set(range(self._m)).difference(chosen) if self._complementary else chosen)
        return (list(range(self._n)), rows) if self._wide else (rows, list(range(self._n)))

    def spend(self, operations: int) -> None:
        self._effort -= operations * self._weight
        if self._effort < 0:
            raise _Spent

    def climb(self) -> None:
        """Exchange one row at a time, for as long as that makes the minor grow."""
        while True:
            self.spend(len(self.vectors) * len(self.units))
            i, pivot = max(self.vectors, key=lambda entry: max(map(abs, entry[1])))
            p = max(range(len(pivot)), key=lambda j: abs(pivot[j]))
            if abs(pivot[p]) <= abs(self.scale):
                return
            for _, vector in self.vectors:
                if vector is not pivot:
                    kept = vector[p]
                    vector[:] = _eliminated(vector, pivot, p, self.scale)
                    vector[p] = kept
            self.scale, self.units[p] = pivot[p], i
            pivot[:] = [self.scale * (j == p) for j in range(len(pivot))]

    def project(self, vectors: Vectors, pivot: list[int], scale: int) -> tuple[Vectors, int]:
        """A step of fraction-free elimination: the frame of the minors that include `pivot`."""
        if len(pivot) > _DEEPEST:
            raise _Spent
        self.spend(len(vectors) * (len(pivot) + 6) + 20)
        p = next(j for j, a in enumerate(pivot) if a)
        projected = [(i, _eliminated(vector, pivot, p, scale)) for i, vector in vectors]
        for _, vector in projected:
            del vector[p]
        return projected, pivot[p]

    def upper_bound(self) -> int:
        """The lesser of Hadamard's bound and that of Cauchy and Binet."""
        d = len(self.units)
        matrix = fmpz_mat([vector for _, vector in self.vectors])
        hadamard = prod(sorted(_squared_norm(vector) for _, vector in self.vectors)[-d:])
        square = min(hadamard, int((matrix.transpose() * matrix).det()))
        return isqrt(square // self.scale ** (2 * d - 2))


class _Largest:
    """Branch and bound: long vectors first, until Hadamard's bound rules out the rest."""

    def __init__(self, frame: _Frame) -> None:
        self._frame = frame
        self.best, self.chosen = abs(frame.scale), list(frame.units)

    def descend(self, vectors: Vectors, scale: int, chosen: list[int]) -> None:
        d = len(self._frame.units) - len(chosen)
        if d == 1:
            i, (minor,) = max(vectors, key=lambda entry: abs(entry[1][0]))
            self._offer(abs(minor), [*chosen, i])
            return
        norms = {i: _squared_norm(vector) for i, vector in vectors}
        vectors = sorted(vectors, key=lambda entry: -norms[entry[0]])
        divisor = scale ** (2 * d - 2)
        for k, (i, pivot) in enumerate(vectors[: len(vectors) - d + 1]):
            if prod(norms[j] for j, _ in vectors[k : k + d]) < (self.best + 1) ** 2 * divisor:
                return
            rest = vectors[k + 1 :]
            if d == 2:
                self._frame.spend(len(rest))
                a, b = pivot
                area, j = max((abs(a * y - b * x), j) for j, (x, y) in rest)
                self._offer(area // abs(scale), [*chosen, i, j])
            else:
                self.descend(*self._frame.project(rest, pivot, scale), [*chosen, i])

    def _offer(self, minor: int, chosen: list[int]) -> None:
        if minor > self.best:
            self.best, self.chosen = minor, chosen


def _dependent(frame: _Frame, vectors: Vectors, scale: int) -> list[int] | None:
    """As many vectors as there are dimensions, and linearly dependent, if there are such."""
    d = len(vectors[0][1])
    seen: dict[tuple[int, ...], int] = {}
    for i, vector in vectors:
        if not any(vector):
            return [i, *(j for j, _ in vectors if j != i)][:d]
        if d == 2 and (twin := seen.setdefault(_direction(vector), i)) != i:
            return [twin, i]
    for k, (i, pivot) in enumerate(vectors[: len(vectors) - d + 1] if d > 2 else ()):
        if found := _dependent(frame, *frame.project(vectors[k + 1 :], pivot, scale)):
            return [i, *found]
    return None


def _longest_of_each_direction(vectors: Vectors) -> Vectors:
    by_length = sorted(vectors, key=lambda entry: _squared_norm(entry[1]))
    return list({_direction(v): (i, v) for i, v in by_length if any(v)}.values())


def _direction(vector: list[int]) -> tuple[int, ...]:
    divisor = gcd(*vector) * (1 if next(filter(None, vector)) > 0 else -1)
    return tuple(a // divisor for a in vector)


def _eliminated(vector: list[int], pivot: list[int], p: int, scale: int) -> list[int]:
    x, y = pivot[p], vector[p]
    return [(a * x - b * y) // scale for a, b in zip(vector, pivot, strict=True)]


def _squared_norm(vector: list[int]) -> int:
    return sum(a * a for a in vector)
