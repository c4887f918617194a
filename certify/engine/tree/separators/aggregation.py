"""Rounding cuts from single rows, and from sums of rows along paths.

With variable bounds put in and a cover of arcs measured from "open", these include flow covers and
the cuts of cut sets. `kernels/separation/paths.py` has the search.
"""

from certify.engine.kernels import fastest
from certify.engine.kernels.separation.paths import Paths
from certify.engine.tree import work
from certify.engine.tree.separators.base import Candidate, Point
from certify.engine.tree.separators.rounding import rounded_candidates

_LONGEST_PATH = 12  # rows; the cuts of longer paths are dense, and the tableau has them too
_CUTS_PER_PATH = 3  # a path's first cut is often weak, and later ones are much like each other
_MOST_WORK = 30_000  # of one round; the next one starts from other rows


def aggregated_cuts(point: Point) -> list[Candidate]:
    search_paths(point, is_mixing=False)
    return rounded_candidates(point)


def search_paths(point: Point, is_mixing: bool) -> None:
    paths = fastest(Paths)(point.rounder, point.lp.model_rows, point.root.work, is_mixing)
    paths.search(_LONGEST_PATH, _CUTS_PER_PATH, _MOST_WORK * work.VISITS_PER_MICROSECOND)
