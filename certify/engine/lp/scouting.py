"""Good points from the kernel's branch and bound in doubles. They are guesses until checked."""

from typing import NamedTuple

import numpy as np

from certify.engine.kernels import fastest
from certify.engine.kernels.simplex.box import Box
from certify.engine.kernels.simplex.scaled import ScaledLp
from certify.engine.kernels.simplex.scout import Scout
from certify.engine.kernels.simplex.solver import Simplex
from certify.engine.lp import work
from certify.engine.lp.advice import Array, Neighbourhood, Rows
from certify.engine.lp.program import Effort

_WORK_BETWEEN_TICKS = 5000  # little enough for limits to be prompt
_MOST_NODES = 10_000  # its plunges seldom find anything later, and its arrays stay small


class Start(NamedTuple):
    """A basis of the neighbourhood's LP, a point to round towards, and the value to beat.

    Each further point must beat the last by `step`.
    """

    statuses: Array
    guide: Array
    beating: float
    step: float


class Report(NamedTuple):
    point: Array | None
    is_exhausted: bool  # the neighbourhood holds nothing better


def scout(effort: Effort, where: Neighbourhood, start: Start, credit: int) -> Report:
    """It stops after so much work without a better point."""
    shrunk = _shrunk(effort, where)
    if shrunk is None:
        return Report(None, True)
    ends, is_binding = shrunk
    is_free = ends.sum(1) > 0
    point = np.where(is_free, 0.0, ends[:, 1])
    rows = _on_columns(where.rows.only(is_binding), is_free, point)
    simplex = fastest(Simplex)(rows.for_kernel(), where.profits[is_free], len(rows.lower))
    simplex.set_ends(ends[is_free].ravel())
    simplex.set_basis(start.statuses[np.concatenate((is_free, is_binding))].astype(np.int64))
    integral = where.integral[is_free].astype(np.int64)
    tree = fastest(Scout)(simplex, integral, start.guide[is_free], _MOST_NODES)
    tree.limit, tree.step = start.beating - float(where.profits @ point), start.step
    goes_on, limit, solutions = True, effort.work + credit, 0
    while goes_on and effort.work < limit:
        effort.search.tick()
        goes_on = tree.run(_WORK_BETWEEN_TICKS * work.VISITS_PER_MICROSECOND)
        effort.work += work.pivoting(simplex.lp.visits)
        simplex.lp.visits = 0
        if tree.solutions > solutions:
            solutions, limit = tree.solutions, max(limit, effort.work + credit // 2)
    point[is_free] = tree.best
    return Report(point if solutions else None, not tree.waiting)


def _shrunk(effort: Effort, where: Neighbourhood) -> tuple[Array, Array] | None:
    """The ends after propagation, and the rows that can still bind; `None` if nothing is left."""
    lp = fastest(ScaledLp)(where.rows.for_kernel(), where.profits, 0)
    box = fastest(Box)(lp, where.integral.astype(np.int64))
    ends = box.shrink(where.ends.ravel())
    effort.work += work.shrinking(len(where.rows.values)) + work.pivoting(lp.visits)
    if ends is None:
        return None
    return np.array(ends).reshape(-1, 2), np.array(box.is_binding, bool)


def _on_columns(rows: Rows, is_free: Array, values: Array) -> Rows:
    """The other columns take these values."""
    owners = np.repeat(np.arange(len(rows.lower)), np.diff(rows.starts))
    constants = np.bincount(owners, rows.values * values[rows.columns], len(rows.lower))
    kept = is_free[rows.columns]
    starts = np.concatenate(([0], np.cumsum(kept)))[rows.starts]
    columns = (np.cumsum(is_free) - 1)[rows.columns[kept]]
    return Rows(rows.lower - constants, rows.upper - constants, starts, columns, rows.values[kept])
