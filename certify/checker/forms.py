"""Sparse integer vectors, and their sums. The callers meter the work."""

from collections.abc import Iterable
from itertools import compress

Form = dict[int, int]


def non_zero(form: Form) -> Form:
    return form if all(form.values()) else {j: a for j, a in form.items() if a}


def sparse_sum(scaled: Iterable[tuple[int, Form]]) -> Form:
    """The non-zero entries of `Σ weight·form`."""
    sums: Form = {}
    for weight, form in scaled:
        for j, a in form.items():
            sums[j] = sums[j] + weight * a if j in sums else weight * a
    return dict(compress(sums.items(), sums.values()))


def dense_sum(scaled: Iterable[tuple[int, Form]], length: int) -> Form:
    """The same for indices below `length`."""
    sums = [0] * length
    for weight, form in scaled:
        for j, a in form.items():
            sums[j] += weight * a
    return dict(compress(enumerate(sums), sums))
