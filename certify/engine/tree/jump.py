"""A good first solution without an LP, by the local search of `kernels/jumping/`."""

from collections.abc import Iterator
from math import inf

from certify.engine.codes import lower_code, upper_code
from certify.engine.kernels import fastest
from certify.engine.kernels.jumping.walk import Walk
from certify.engine.tree import work
from certify.engine.tree.completion import solve_continuous
from certify.engine.tree.root import LARGEST_END, Root
from certify.model import Rational

_VISITS_PER_STEP = 1_000_000  # a few milliseconds, after which others may have a turn
_VISITS_PER_MICROSECOND = 300  # each reads one entry of the matrix
_WORK_TO_IMPROVE = 10_000  # where that takes longer, the LP soon leads to better points
_LEAST_STEP = 0.002  # relative; with a smaller one, a continuous objective would only creep


def feasibility_jump(root: Root) -> Iterator[None]:
    """It offers one point that doubles find feasible, whether that is so or not."""
    problem = root.problem
    try:
        walk = _walk(root)
    except OverflowError:
        return
    while not _run(root, walk, _VISITS_PER_STEP):
        yield
    best = _improved(root, walk)
    point: list[Rational] = [round(best[j]) for j in range(problem.n)]
    root.work += work.testing_point(problem.n, sum(map(len, problem.rows)))
    if problem.is_pure:
        root.search.offer(point)
    else:
        solve_continuous(root, point)
    root.update_cut_off()


def _run(root: Root, walk: Walk, visits: int) -> bool:
    before, is_feasible = walk.visits, walk.run(visits)
    root.work += (walk.visits - before) // _VISITS_PER_MICROSECOND
    return is_feasible


def _improved(root: Root, walk: Walk) -> list[float]:
    """The objective's row asks for more each time that all rows are met."""
    problem, best = root.problem, walk.point.copy()
    if not problem.profits:
        return best
    unit = 1 / max(map(abs, problem.profits.values()))
    least = unit if problem.integral[problem.objective] else _LEAST_STEP
    limit = root.work + _WORK_TO_IMPROVE
    while root.work < limit:
        walk.tighten(0, max(least, _LEAST_STEP * abs(walk.activity(0))))
        if not _run(root, walk, _VISITS_PER_STEP):
            break
        best = walk.point.copy()
        root.work += work.scanning_columns(problem.n)
    return best


def _walk(root: Root) -> Walk:
    """Row 0 is the objective, at first without a limit."""
    problem, rows, limits = root.problem, [], []
    largest = max(map(abs, problem.profits.values()), default=1)
    rows.append([(j, -a / largest) for j, a in problem.profits.items()])
    limits.append(inf)
    for row in root.rows:
        largest = max(map(abs, row.form.values()), default=1)
        for sign, side in row.inequalities():
            rows.append([(j, sign * a / largest) for j, a in row.form.items()])
            limits.append(float(side / largest))
            root.work += work.loading_row(len(row.form))
    sides, point = [], []
    for j in range(problem.n):
        lower, upper = -root.exact_end(lower_code(j)), root.exact_end(upper_code(j))
        point.append(float(max(lower, min(0, upper))))
        # A missing side is far but finite, so that no value can overflow.
        sides.append(
            (float(max(lower, point[j] - LARGEST_END)), float(min(upper, point[j] + LARGEST_END)))
        )
    return fastest(Walk)(rows, limits, sides, problem.integral[: problem.n], point)
