import random
from fractions import Fraction
from itertools import combinations
from math import prod

import flint
import gmpy2
import numpy
import pytest
from hypothesis import given
from hypothesis import strategies as st

from certify.algebra import degeneracy, hermite_normal_form, largest_minor, normal_form, rank
from certify.errors import InputError


@st.composite
def matrices(draw):
    m, n = draw(st.integers(1, 9)), draw(st.integers(1, 5))
    generator, reach = random.Random(draw(st.integers())), draw(st.sampled_from([1, 3, 9, 10**25]))
    return [[generator.randint(-reach, reach) for _ in range(n)] for _ in range(m)]


def minor(matrix, rows, columns):
    return abs(flint.fmpz_mat([[matrix[i][j] for j in columns] for i in rows]).det())


def all_minors(matrix):
    m, n = len(matrix), len(matrix[0])
    return [
        minor(matrix, rows, columns)
        for rows in combinations(range(m), min(m, n))
        for columns in combinations(range(n), min(m, n))
    ]


def times(left, right):
    return (flint.fmpz_mat(left) * flint.fmpz_mat(right)).tolist()


@given(matrices())
def test_the_hermite_form_meets_its_definition(matrix):
    form, transform, pivots = hermite_normal_form(matrix)
    assert times(matrix, transform) == form
    assert abs(flint.fmpz_mat(transform).det()) == 1
    assert pivots == sorted(set(pivots))
    assert len(pivots) == rank(matrix)
    for j, i in enumerate(pivots):
        assert form[i][j] > 0
        assert all(0 <= entry < form[i][j] for entry in form[i][:j])
        assert not any(row[j] for row in form[:i])
    assert not any(any(row[len(pivots) :]) for row in form)


@given(matrices())
def test_the_normal_form_is_triangular_with_its_unit_rows_first(matrix):
    n = len(matrix[0])
    if rank(matrix) < n:
        with pytest.raises(InputError, match=f"needs rank {n}"):
            normal_form(matrix)
        return
    found = normal_form(matrix)
    assert sorted(found.rows) == list(range(len(matrix)))
    assert times([matrix[i] for i in found.rows], found.transform) == found.form
    assert prod(found.diagonal) == minor(matrix, found.rows[:n], range(n))
    assert found.diagonal == sorted(found.diagonal, key=lambda entry: entry > 1)
    for j, row in enumerate(found.form[:n]):
        assert all(0 <= entry < row[j] for entry in row[:j])
        assert not any(row[j + 1 :])


@given(matrices(), st.sampled_from([0, 60, 300]))
def test_the_largest_minor_is_that_of_brute_force(matrix, effort):
    largest = max(all_minors(matrix))
    found = largest_minor(matrix)
    assert found.lower == found.upper == largest == minor(matrix, found.rows, found.columns)
    hurried = largest_minor(matrix, effort=effort)
    assert minor(matrix, hurried.rows, hurried.columns) == hurried.lower <= largest <= hurried.upper


@given(matrices())
def test_degeneracy_is_that_of_brute_force(matrix):
    nondegenerate, rows, columns = degeneracy(matrix)
    assert nondegenerate == all(all_minors(matrix))
    if not nondegenerate:
        assert len(set(rows)) == len(set(columns)) == min(len(matrix), len(matrix[0]))
        assert minor(matrix, rows, columns) == 0
    assert degeneracy(matrix, effort=0).nondegenerate in (nondegenerate, None)


def test_a_singular_submatrix_is_found_far_from_the_first_basis():
    matrix = [[t**k for k in range(4)] for t in range(1, 10)]
    assert degeneracy(matrix).nondegenerate
    assert degeneracy(matrix, effort=0).nondegenerate is None
    matrix.append([a + 101 * b - 1009 * c for a, b, c in zip(*matrix[6:], strict=True)])
    assert minor(matrix, *degeneracy(matrix)[1:]) == 0


def test_two_hundred_columns_with_three_extra_rows_are_exact():
    # Of all minors of the rows 1, t and t², that of the last two at t = 100 and 200 is largest.
    identity = [[int(i == j) for j in range(200)] for i in range(200)]
    matrix = identity + [[t**k for t in range(1, 201)] for k in range(3)]
    found = largest_minor(matrix)
    assert found.lower == found.upper == 100 * 200**2 - 200 * 100**2
    assert degeneracy(matrix).nondegenerate


@pytest.mark.parametrize(
    "convert",
    [numpy.array, flint.fmpz_mat, lambda rows: [map(gmpy2.mpz, row) for row in rows]],
)
def test_other_libraries_integers_become_plain_ones(convert):
    found = largest_minor(convert([[2**40, 1], [1, 2**40]]))
    assert type(found.lower) is int
    assert found.lower == 2**80 - 1


@pytest.mark.parametrize(
    "matrix", [[], [[]], [1, 2], None, [[1], [1, 2]], [[1.0]], [[Fraction(1, 2)]], [["1"]]]
)
def test_what_is_not_an_integer_matrix_is_refused(matrix):
    with pytest.raises(InputError):
        largest_minor(matrix)
