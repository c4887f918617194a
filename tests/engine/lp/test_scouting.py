"""Given the time, the kernel's branch and bound finds what brute force finds."""

import random
from itertools import product
from math import inf

import numpy as np
import pytest

from certify.engine import kernels
from certify.engine.lp.advice import Neighbourhood
from certify.engine.lp.scouting import Start, scout
from tests.engine.lp.test_advisor import compressed, effort


@pytest.mark.parametrize(("is_compiled", "count"), [(True, 150), (False, 15)])
def test_it_exhausts_a_small_neighbourhood(is_compiled, count, monkeypatch):
    if not is_compiled:
        monkeypatch.setattr(kernels, "_is_current", lambda unit: False)
    outcomes = set()
    for seed in range(count):
        generator = random.Random(seed)
        m, n = generator.randint(1, 5), generator.randint(2, 6)
        matrix = np.array([generator.choices([0, 0, 1, -2, 3, 7], k=n) for _ in range(m)], float)
        upper = np.array(generator.choices(range(12), k=m), float)
        lower = upper - generator.choices([0, 3, inf, inf], k=m)
        ends = np.array(generator.choices([(0, 1), (1, 2), (-1, 1)], k=n), float)
        profits = np.array(generator.choices(range(-4, 9), k=n), float)
        beating = generator.choice([-inf, 5.5])
        points = np.array(list(product(*(range(-int(a), int(b) + 1) for a, b in ends))))
        rows = points @ matrix.T
        better = points[((lower <= rows) & (rows <= upper)).all(1) & (points @ profits > beating)]

        where = Neighbourhood(profits, ends, compressed(matrix, lower, upper), np.ones(n, bool))
        any_basis = np.array(generator.choices([0, 1, -1], k=n + m), np.int8)
        start = Start(any_basis, np.full(n, np.nan), beating, 0.5)
        point, is_exhausted = scout(effort(), where, start, 10_000)
        assert is_exhausted
        assert (point is None) == (not len(better)), seed
        outcomes.add(point is None)
        if point is not None:
            assert np.rint(point).tolist() in better.tolist(), seed
            assert np.rint(point) @ profits == (better @ profits).max(), seed
    assert outcomes == {True, False}
