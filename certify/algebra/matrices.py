"""The border at which any integer matrix becomes lists of `int`, and what all modules share."""

from operator import index
from typing import Any

from flint import fmpz_mat

from certify.errors import InputError

Matrix = list[list[int]]


def integer_rows(matrix: Any) -> Matrix:
    """Floats are refused even where they are whole, since they may have been rounded."""
    try:
        rows = [list(row) for row in (matrix.tolist() if hasattr(matrix, "tolist") else matrix)]
    except TypeError:
        raise InputError("a matrix must be a sequence of rows") from None
    if not rows or not rows[0]:
        raise InputError("a matrix needs at least one row and one column")
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(f"row {i} has {len(row)} entries, and row 0 has {len(rows[0])}")
        try:
            rows[i] = [*map(index, row)]
        except TypeError as error:
            raise InputError(f"row {i} has an entry that is not an integer: {error}") from None
    return rows


def rank(matrix: Any) -> int:
    """The rank over the rationals.

    >>> rank([[1, 2], [2, 4]])
    1
    """
    return int(fmpz_mat(integer_rows(matrix)).rank())


def to_rows(matrix: fmpz_mat) -> Matrix:
    return [[*map(int, row)] for row in matrix.tolist()]


def transposed(rows: Matrix) -> Matrix:
    return [*map(list, zip(*rows, strict=True))]


def coordinates(rows: Matrix) -> tuple[list[int], Matrix, int]:
    """The first independent rows, and all rows in that basis, as numerators and a denominator."""
    echelon, denominator, order = fmpz_mat(rows).transpose().rref()
    reduced = to_rows(echelon)[:order]
    basis = [next(i for i, entry in enumerate(row) if entry) for row in reduced]
    return basis, transposed(reduced), int(denominator)
