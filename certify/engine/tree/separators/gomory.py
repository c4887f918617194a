"""Gomory's mixed-integer cuts: round the row of the tableau for a fractional basic quantity.

The row is rounded like any other sum, so variable bounds and other divisors may strengthen it.
"""

import numpy as np

from certify.engine.tree import work
from certify.engine.tree.separators.base import Candidate, Point
from certify.engine.tree.separators.rounding import rounded_candidates

_PATIENCE = 20  # rows in a row without a cut; they are mostly too dense then
_MOST_WORK = 30_000  # of one round, since each row takes a solve with the basis
_LEAST_FRACTION = 0.01  # a smaller one gives huge coefficients and a shallow cut
_LARGEST_ENTRY = 100  # of a row whose slack is split; with larger ones, its fraction means little


def gomory_cuts(point: Point) -> list[Candidate]:
    lp, root, snapshot = point.lp, point.root, point.snapshot
    heads, width = lp.advisor.tableau_heads(), lp.matrix.width
    places = heads + (heads >= width)  # the snapshot has a row for the objective too
    values = np.asarray(snapshot.values)[places]
    fractions = np.abs(values - np.rint(values)) * np.asarray(snapshot.is_whole)[places]
    fractions[np.asarray(snapshot.units)[places] > _LARGEST_ENTRY] = 0
    order = np.argsort(-fractions, kind="stable")
    limit, weights = root.work + _MOST_WORK, np.zeros(len(lp.matrix.rows))
    failures = 0
    for k in order[fractions[order] > _LEAST_FRACTION].tolist():
        if root.work > limit or failures == _PATIENCE:
            break
        np.multiply(lp.advisor.tableau_row(k), lp.matrix.scales[1:], out=weights[1:])
        if places[k] >= width:
            weights /= lp.matrix.scales[places[k] - width]
        failures = 0 if point.rounder.round_weighted(weights) else failures + 1
        root.work += work.tableau_row(len(weights))
        point.count_work()
    return rounded_candidates(point)
