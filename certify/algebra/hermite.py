"""The Hermite normal form by column operations, and the paper's permuted form."""

from typing import Any, NamedTuple

from flint import fmpz_mat

from certify.algebra.matrices import Matrix, coordinates, integer_rows, to_rows
from certify.errors import InputError


class HermiteForm(NamedTuple):
    """`matrix · transform = form`, and `transform` is unimodular.

    Column `j` starts in row `pivots[j]` with a positive entry. The entries to its left are
    non-negative and smaller. Columns past the rank are zero.
    """

    form: Matrix
    transform: Matrix
    pivots: list[int]


class NormalForm(NamedTuple):
    """Row `i` of `form` is row `rows[i]` of the matrix times the unimodular `transform`.

    The first `n` rows are in Hermite normal form, and its unit rows come first.
    """

    form: Matrix
    transform: Matrix
    rows: list[int]

    @property
    def diagonal(self) -> list[int]:
        return [self.form[j][j] for j in range(len(self.transform))]


def hermite_normal_form(matrix: Any) -> HermiteForm:
    """The column-style Hermite normal form of a matrix of any shape and rank.

    >>> hermite_normal_form([[2, 3], [4, 1]])
    HermiteForm(form=[[1, 0], [7, 10]], transform=[[2, 3], [-1, -2]], pivots=[0, 1])
    """
    rows = integer_rows(matrix)
    pivots, _, _ = coordinates(rows)
    whole = fmpz_mat(rows)
    if len(pivots) == whole.ncols():
        # The transform is unique here, and solving for it is far quicker than tracking it.
        basis = fmpz_mat([rows[i] for i in pivots])
        transform, _ = basis.solve(basis.transpose().hnf().transpose()).numer_denom()
    else:
        transform = whole.transpose().hnf(transform=True)[1].transpose()
    return HermiteForm(to_rows(whole * transform), to_rows(transform), pivots)


def normal_form(matrix: Any) -> NormalForm:
    """The form of Artmann et al. The columns must be linearly independent.

    >>> normal_form([[2, 0], [0, 1], [1, 1]]).form
    [[1, 0], [0, 2], [1, 1]]
    """
    form, transform, pivots = hermite_normal_form(matrix)
    n = len(transform)
    if len(pivots) < n:
        raise InputError(f"the normal form needs rank {n}, and the matrix has rank {len(pivots)}")
    columns = sorted(range(n), key=lambda j: form[pivots[j]][j] > 1)
    rows = [pivots[j] for j in columns] + sorted(set(range(len(form))).difference(pivots))
    return NormalForm(
        [[form[i][j] for j in columns] for i in rows],
        [[row[j] for j in columns] for row in transform],
        rows,
    )
