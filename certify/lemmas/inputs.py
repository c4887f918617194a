"""Hypothesis strategies whose inputs meet the lemmas' hypotheses by construction."""

from itertools import combinations, count
from operator import mul
from typing import NamedTuple

from flint import fmpz_mat
from hypothesis import strategies as st

from certify.algebra.matrices import Matrix, rank, transposed


class Program(NamedTuple):
    """`max objective·x` with `matrix·x = sides` and `x ≥ 0`.

    All variables are integers, but for the last one if `mixed`. Every optimum has
    `costs·x ≤ budget`, and the costs are positive, so brute force can list all optima.
    """

    matrix: Matrix
    sides: list[int]
    objective: list[int]
    mixed: bool
    costs: list[int]
    budget: int


class Simplex(NamedTuple):
    """`max objective·x` over the integer points of `matrix·x ≤ sides`, a bounded simplex."""

    matrix: Matrix
    sides: list[int]
    objective: list[int]


def dot(left: list[int], right: list[int]) -> int:
    total: int = sum(map(mul, left, right))
    return total


def _vectors(length: int, low: int, high: int) -> st.SearchStrategy[list[int]]:
    return st.lists(
        st.sampled_from(sorted(range(low, high + 1), key=abs)), min_size=length, max_size=length
    )


@st.composite
def programs(
    draw: st.DrawFn, max_rows: int = 2, max_entry: int = 5, mixed: bool = False
) -> Program:
    """Feasible, since a point is planted; bounded, since a dual solution is planted too."""
    m, entry = draw(st.integers(1, max_rows)), draw(st.integers(1, max_entry))
    n = m + draw(st.integers(1, 2))
    matrix = [draw(_vectors(n, -entry, entry)) for _ in range(m)]
    matrix[0][-1] = matrix[0][-1] or entry  # the rows then determine the last variable
    point, costs = draw(_vectors(n, 0, 9)), draw(_vectors(n, 1, 3))
    prices = draw(_vectors(m, -2, 2))
    objective = [dot(prices, a) - cost for a, cost in zip(transposed(matrix), costs, strict=True)]
    sides = [dot(row, point) for row in matrix]
    return Program(matrix, sides, objective, mixed, costs, dot(costs, point))


@st.composite
def _bases(draw: st.DrawFn, n: int, max_diagonal: int) -> Matrix:
    """A triangular matrix without a zero on its diagonal, scrambled by column operations."""
    diagonal = draw(_vectors(n, 1, max_diagonal))
    rows = [[*draw(_vectors(i, -1, 1)), diagonal[i], *[0] * (n - 1 - i)] for i in range(n)]
    for source, target in draw(st.lists(_vectors(2, 0, n - 1), max_size=4)):
        for row in rows if source != target else ():
            row[target] -= row[source]
    return rows


@st.composite
def full_rank_matrices(draw: st.DrawFn, max_columns: int = 4) -> Matrix:
    """Rank `n`, with up to three more rows. Other submatrices may be singular."""
    n = draw(st.integers(1, max_columns))
    rows = draw(_bases(n, 3)) + draw(st.lists(_vectors(n, -3, 3), max_size=3))
    return list(draw(st.permutations(rows)))


@st.composite
def nondegenerate_matrices(draw: st.DrawFn, max_columns: int = 4, extra_rows: int = 1) -> Matrix:
    """At least two columns, `n + extra_rows` rows, and no singular `n×n` submatrix."""
    n, reach = draw(st.integers(2, max_columns)), draw(st.integers(1, 2))
    rows = draw(_bases(n, reach))
    wishes = draw(st.lists(_vectors(n, -reach, reach), min_size=8, max_size=8))
    # A hyperplane meets the moment curve fewer than n times, so the curve soon supplies a row.
    for t in count():
        if len(rows) == n + extra_rows:
            break
        row = wishes.pop() if wishes else [t**k for k in range(n)]
        if all(rank([*others, row]) == n for others in combinations(rows, n - 1)):
            rows.append(row)
    return list(draw(st.permutations(rows)))


@st.composite
def simplices(draw: st.DrawFn, max_columns: int = 3) -> Simplex:
    """Minus a positive combination of `n` independent rows closes their cone."""
    n = draw(st.integers(1, max_columns))
    rows, weights = draw(_bases(n, 3)), draw(_vectors(n, 1, 2))
    rows += [[-int(a) for a in (fmpz_mat([weights]) * fmpz_mat(rows)).entries()]]
    rows, point = list(draw(st.permutations(rows))), draw(_vectors(n, -9, 9))
    sides = [dot(row, point) + draw(st.integers(0, 3)) for row in rows]
    return Simplex(rows, sides, draw(_vectors(n, -5, 5)))
