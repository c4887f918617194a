"""The search of Kriepke, Kyureghyan and Schymura (arXiv 2309.03772), by plain backtracking."""

from collections.abc import Iterator
from itertools import combinations, product

from flint import fmpz_mat

from certify.algebra.matrices import Matrix
from certify.errors import InputError


def most_rows(n: int, delta: int) -> Matrix:
    """A tallest non-degenerate matrix with `n` columns whose largest minor is exactly `delta`.

    The search is exhaustive, and so for small arguments only.

    >>> len(most_rows(2, 3))
    6
    """
    if n < 2 or delta < 1:
        raise InputError("the search needs at least two columns and a positive largest minor")
    # Up to column operations, the rows of a largest minor are in Hermite normal form. Then no
    # entry exceeds delta, by the sharp Lemma 5, and a row's sign does not matter.
    box = [list(row) for row in product(range(-delta, delta + 1), repeat=n) if row > (0,) * n]
    best: Matrix = []

    def fits(rows: Matrix) -> bool:
        return 0 < abs(int(fmpz_mat(rows).det())) <= delta

    def extend(rows: Matrix, candidates: Matrix) -> None:
        nonlocal best
        best = max(best, rows, key=len)
        for k, row in enumerate(candidates):
            if len(rows) + len(candidates) - k <= len(best):
                return
            faces = [[*others, row] for others in combinations(rows, n - 2)]
            extend(
                [*rows, row], [c for c in candidates[k + 1 :] if all(fits([*f, c]) for f in faces)]
            )

    for basis in _hermite_forms(n, delta):
        extend(basis, [c for c in box if all(fits([*f, c]) for f in combinations(basis, n - 1))])
    return best


def _hermite_forms(n: int, determinant: int) -> Iterator[Matrix]:
    if n == 1:
        yield [[determinant]]
        return
    for last in range(1, determinant + 1):
        for top in _hermite_forms(n - 1, determinant // last) if determinant % last == 0 else ():
            for left in product(range(last), repeat=n - 1):
                yield [*([*row, 0] for row in top), [*left, last]]
