"""Ways to find good points, none of which needs a proof.

A dive rounds one variable after another and follows the LP. The others search a *neighbourhood*,
which is given by its ends. RENS (Berthold) and RINS (Danna, Rothberg and Le Pape) fix the variables
on which the LP's point is whole, or agrees with the incumbent.
"""

from math import inf

import numpy as np

from certify.engine.codes import lower_code, opposite
from certify.engine.kernels.weighing.columns import FRACTIONAL
from certify.engine.lp.advice import Advice, Neighbourhood
from certify.engine.lp.scouting import Start, scout
from certify.engine.tree.domain import Domain
from certify.engine.tree.matrix import Array
from certify.engine.tree.settling import Settler

_GOLDEN = 0.6180339887498949  # its multiples spread evenly modulo 1
_SEEDS = 1000  # the work so far picks one; few enough for their squares to stay exact
_SHARE_AT_ONCE = 8  # a dive rounds one in so many fractional variables at once, to save LPs


def dive(settler: Settler, domain: Domain, advice: Advice, credit: int) -> None:
    """Upwards from the LP's optimum. A rounding that fails is tried the other way."""
    lp, root, level = settler.lp, settler.root, domain.level
    limit = root.work + credit
    while root.work < limit:
        columns = settler.fractional(advice.point)
        if not len(columns):
            settler.offer(advice.point)
            break
        values = advice.point[columns]
        order = np.argsort(-values % 1, kind="stable")[: 1 + len(values) // _SHARE_AT_ONCE]
        variables, targets = lp.variables[columns][order].tolist(), np.ceil(values[order]).tolist()
        roundings = [(lower_code(j), -round(x)) for j, x in zip(variables, targets, strict=True)]
        code, end = roundings[0]
        for ends in (roundings, [(code, end)], [(opposite(code), -end - 1)])[len(roundings) == 1 :]:
            if (found := _step(settler, domain, ends)) is not None:
                advice = found
                break
        else:
            break
    domain.backtrack(level)


def near(settler: Settler, point: Array, costs: Array, freed: int) -> Array:
    """RINS, with `freed` more variables left free: those whose reduced `costs` are about least."""
    lp, guide = settler.lp, _incumbent(settler)
    within = (-guide <= lp.ends[:, 0]) & (guide <= lp.ends[:, 1]) & (lp.ends.sum(1) > 0)
    agreeing = np.flatnonzero(lp.integral & within & (np.abs(point - guide) < FRACTIONAL))
    noise = _noise(settler, agreeing)
    ranks = np.argsort(np.lexsort((noise, np.abs(costs[agreeing]))))
    fixed = agreeing[np.argsort((ranks + freed) * noise, kind="stable")[freed:]]
    return _fixing(lp.ends, fixed, guide)


def around(settler: Settler, point: Array) -> Array:
    """RENS: each integer variable keeps only the integers next to its value."""
    lp = settler.lp
    ends = np.column_stack((-np.floor(point + FRACTIONAL), np.ceil(point - FRACTIONAL)))
    return np.where(lp.integral[:, None], np.minimum(ends, lp.ends), lp.ends)


def cheapest(settler: Settler, point: Array, costs: Array, freed: int) -> Array:
    """Of the integer variables at a side, only those with the least reduced `costs` may move."""
    lp = settler.lp
    resting = np.flatnonzero(lp.integral & ((-point == lp.ends[:, 0]) | (point == lp.ends[:, 1])))
    noise = _noise(settler, resting)
    return _fixing(lp.ends, resting[np.lexsort((noise, np.abs(costs[resting])))[freed:]], point)


def face(settler: Settler, point: Array, costs: Array) -> Array:
    """The LP's optima: what has a reduced cost stays where it is."""
    ends = settler.lp.ends
    is_resting = (-point == ends[:, 0]) | (point == ends[:, 1])
    return _fixing(ends, np.flatnonzero(is_resting & (costs != 0)), point)


def search(
    settler: Settler, domain: Domain, ends: Array, credit: int, is_guided: bool, beating: float
) -> bool:
    """By the kernel, with the LP's cuts and from its basis. Whether it has searched everything."""
    lp, root = settler.lp, settler.root
    where = Neighbourhood(lp.profits, ends, lp.advisor.rows, lp.integral)
    guide = _incumbent(settler) if is_guided else np.full(len(ends), np.nan)
    step = lp.scaled(settler.least_gain) - lp.scaled(0)
    start = Start(lp.advisor.save_basis(), guide, lp.scaled(max(beating, settler.threshold)), step)
    point, is_exhausted = scout(root, where, start, credit)
    _offer(settler, domain, point)
    return is_exhausted


def search_by_highs(settler: Settler, domain: Domain, nodes: int) -> None:
    """The whole model, with its own presolve, cuts and heuristics. That takes long to start."""
    from certify.engine.lp.proposals import propose

    lp = settler.lp
    where = Neighbourhood(lp.profits, lp.ends, lp.matrix.doubles(1, lp.model_rows), lp.integral)
    point = propose(settler.root, where, nodes, lp.scaled(settler.threshold), thorough=True)
    _offer(settler, domain, point)


def _incumbent(settler: Settler) -> Array:
    """By column; NaN if there is none."""
    point, variables = settler.root.search.point, settler.lp.variables
    return np.full(len(variables), np.nan) if point is None else np.array(point, float)[variables]


def _noise(settler: Settler, columns: Array) -> Array:
    """Between 0 and 1. Without it, the same variables would be freed every time."""
    return np.asarray((columns + settler.root.work % _SEEDS) ** 2 * _GOLDEN % 1)


def _fixing(ends: Array, columns: Array, point: Array) -> Array:
    ends = ends.copy()
    ends[columns] = np.column_stack((-point, point))[columns]
    return ends


def _offer(settler: Settler, domain: Domain, point: Array | None) -> None:
    if point is not None and abs(point).max(initial=0) < inf:
        settler.offer_rounded(domain, point)


def _step(settler: Settler, domain: Domain, ends: list[tuple[int, int]]) -> Advice | None:
    """One level deeper with the ends that propagation allows, unless that looks hopeless."""
    domain.descend()
    domain.follow_cut_off()
    is_alive = False
    for code, end in ends:
        if -domain.ends[opposite(code)] <= end < domain.ends[code]:
            domain.assign(code, end)
            if not (is_alive := domain.propagate() is None):
                break
    if is_alive:
        settler.lp.move_to(domain)
        advice = settler.lp.solve(settler.threshold)
        if advice.status == "optimal" and advice.value > settler.threshold:
            return advice
    domain.backtrack(domain.level - 1)
    return None
