"""What an LP in doubles is given, and what it says."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from certify.engine.problem import Form, Problem

Array = Any  # of numpy

NOTHING = np.zeros(0)


class Advice(NamedTuple):
    """`weights` are on the rows. They go with −1 on the objective, or if "infeasible" with 0.

    "beaten" means that the LP's value is at most `value`, and that this is below the limit.
    """

    status: str  # "optimal", "beaten", "infeasible" or "unknown"
    value: float
    point: Array = NOTHING
    weights: Array = NOTHING


class Rows(NamedTuple):
    """Rows in doubles, compressed by row."""

    lower: Array
    upper: Array
    starts: Array
    columns: Array
    values: Array

    def joined(self, more: "Rows") -> "Rows":
        starts = np.concatenate((self.starts, more.starts[1:] + self.starts[-1]))
        lower, upper, _, columns, values = map(np.concatenate, zip(self, more, strict=True))
        return Rows(lower, upper, starts, columns, values)

    def only(self, kept: Array) -> "Rows":
        """Those that the mask has."""
        lengths = np.diff(self.starts)
        starts = np.concatenate(([0], np.cumsum(lengths[kept]))).astype(np.int32)
        entries = kept.repeat(lengths)
        lower, upper = self.lower[kept], self.upper[kept]
        return Rows(lower, upper, starts, self.columns[entries], self.values[entries])

    def for_kernel(self) -> "Rows":
        """With indices in machine words, and entries of its own, since the kernel scales them."""
        starts, columns = self.starts.astype(np.int64), self.columns.astype(np.int64)
        return Rows(self.lower, self.upper, starts, columns, self.values.copy())


class Neighbourhood(NamedTuple):
    """Maximise `profits` within `ends` and `rows`, with whole values where `integral` says."""

    profits: Array
    ends: Array
    rows: Rows
    integral: Array

    @classmethod
    def of(cls, problem: Problem) -> "Neighbourhood":
        """A whole problem, which must be one that HiGHS can advise on."""
        sides = [(-inf if a is None else a, inf if b is None else b) for a, b in problem.sides]
        forms = problem.rows
        scales = np.array([1 / _largest(form) for form in forms])
        lengths = np.array(list(map(len, forms)), np.int32)
        lower, upper = np.array(sides[problem.n : problem.objective], float).reshape(-1, 2).T
        rows = Rows(
            lower * scales,
            upper * scales,
            np.cumsum([0, *lengths], dtype=np.int32),
            np.array([j for form in forms for j in form], np.int32),
            np.array([a for form in forms for a in form.values()], float) * scales.repeat(lengths),
        )
        profits = np.array([problem.profits.get(j, 0) for j in range(problem.n)], float)
        ends = np.array(sides[: problem.n], float) * (-1, 1)
        return cls(profits, ends, rows, np.array(problem.integral[: problem.n]))


def _largest(form: Form) -> int:
    return max(map(abs, form.values()), default=1)
