"""Lattice splits after Aardal, Hurkens and Lenstra: one reduced basis for each round.

A region that is thin but skew takes many splits on variables, and few on the coordinates of a
basis that is reduced for its shape. Those coordinates become defined quantities in the proof.
With few integer variables, rounds that grow large give way to a search that goes best first.
"""

from collections.abc import Generator
from contextlib import suppress
from operator import mul

from certify.engine.lattices import FEW_INTEGERS, work
from certify.engine.lattices.extents import all_extents, beating, finite_widths, work_of_all_extents
from certify.engine.lattices.reduced_basis import Frame, TooManyVariables, reduce_lattice
from certify.engine.lp.corner import Corner, Slack
from certify.engine.lp.tableau import Tableau
from certify.engine.proof import Step, bound
from certify.engine.search import Search, Strategy
from certify.engine.splitting.aspiration import deepen, widen
from certify.engine.splitting.branch_and_bound import Refutation, Split, explore, highest
from certify.model import Rational
from certify.rationals import magnitude, over_one_denominator, ratio

_DIMENSION = 60  # the widest variables; each round reduces them anew, at a cubic cost
_DIMENSION_TO_ROUND = 30  # in fewer, the tree soon finds a solution by itself
_DEPTHS = 7  # at which to round, each twice as far inside; else a limit may find no solution
_MOST_COLUMNS = 3000  # each one that is priced out costs a lemma as long as the model


def split_lattice(search: Search, root: Tableau) -> Strategy:
    if search.problem.n > _MOST_COLUMNS:
        return
    corner, is_tiny = Corner(root), len(search.problem.integers) <= FEW_INTEGERS
    patience = search.settings.patience_of_lattice * work_of_all_extents(root)
    with suppress(TooManyVariables):
        for spent in deepen(search, corner, lambda value: _round(search, corner, value, False)):
            yield spent
            if is_tiny and (patience := patience - spent) < 0:
                break
        yield from widen(search, corner, lambda value: _round(search, corner, value, True))


def _round(
    search: Search, corner: Corner, aspiration: Rational | None, thorough: bool
) -> Generator[int, None, Refutation]:
    """A `thorough` round measures the widths by LPs, and searches best first.

    Estimates miss the narrow ranges that several rows make together.
    """
    problem = search.problem
    total = None if aspiration is None else max(corner.peak - corner.weight * aspiration, 0)
    priced_out = [s for s in corner.slacks if s.integral and total is not None and s.cost > total]
    root = corner.tableau.copy()
    for slack in priced_out:
        root.restrict(slack.quantity, slack.anchor, slack.anchor)
    widths = _estimated_widths(corner, total)
    if thorough:
        region = beating(root, aspiration)
        if region.optimize() is None:
            widths = finite_widths(all_extents(region))
        yield region.work
    moving = [j for j in problem.integers if widths.get(j) != 0]
    variables = sorted(sorted(moving, key=lambda j: (j in widths, -widths.get(j, 0)))[:_DIMENSION])
    fixed = set(problem.integers) - set(variables)
    widths = {quantity: width for quantity, width in widths.items() if quantity not in fixed}
    continuous = [j for j in range(problem.n) if not problem.integral[j]]
    yield work.reducing_for_round(problem.n, len(variables), len(continuous), len(widths))
    frame = (
        reduce_lattice(problem.form, variables, continuous, widths) if variables else Frame([], [])
    )

    if search.value is None and problem.is_pure and len(variables) > _DIMENSION_TO_ROUND:
        yield from _round_to_a_solution(search, corner, frame, widths)

    # The variables that were left out of the lattice are the narrowest, so they come first.
    quantities = [*sorted(fixed), *map(problem.define, frame.directions)]
    chooser = InOrder(search, quantities)
    best_left, proof = yield from explore(search, root, chooser, aspiration, best_first=thorough)
    for slack in priced_out:
        proof = _fixing(corner, slack, proof)
    if priced_out:
        beyond = problem.attainable(ratio(corner.peak - priced_out[0].cost, corner.weight))
        best_left = highest(best_left, beyond)
    return Refutation(best_left, proof)


def _round_to_a_solution(
    search: Search, corner: Corner, frame: Frame, widths: dict[int, Rational]
) -> Strategy:
    """Deep enough inside the corner, the nearest lattice point is feasible, if not good."""
    for doublings in range(_DEPTHS):
        shares = ((s, widths.get(s.quantity, 0)) for s in corner.slacks)
        path = {s.column: width * 2**doublings // 2 for s, width in shares}
        inside = corner.follow(path).point()
        rounded = frame.round(dict(enumerate(inside)))
        yield work.rounding(len(rounded))
        if search.offer([rounded.get(j, x) for j, x in enumerate(inside)]):
            return


def _fixing(corner: Corner, slack: Slack, proof: Step) -> Step:
    """A slack that the budget cannot afford is zero."""
    too_dear = bound(corner.tableau.budget())
    side = "upper" if slack.sign > 0 else "lower"
    return Step("lemma", too_dear, proof, quantity=slack.quantity, side=side, value=slack.anchor)


def _estimated_widths(corner: Corner, total: Rational | None) -> dict[int, Rational]:
    """How far each confined quantity can range, from its sides, the budget and single rows."""
    tableau = corner.tableau
    widths: dict[int, Rational | None] = dict.fromkeys(tableau.nonbasic, 0)
    implied = _implied_widths(tableau)
    for slack in corner.slacks:
        limits = [slack.width, implied.get(slack.quantity)]
        if slack.cost and total is not None:
            priced_out = slack.integral and slack.cost > total
            limits.append(0 if priced_out else ratio(total, slack.cost))
        widths[slack.quantity] = min((w for w in limits if w is not None), default=None)
    for slack, row in zip(corner.basic_slacks(), tableau.rows, strict=True):
        if not slack.free:
            limits = [slack.width, implied.get(slack.quantity)]
            moves = [(abs(row[s.column]), widths[s.quantity]) for s in corner.slacks]
            if all(width is not None or not a for a, width in moves):
                room = magnitude(tableau.value(row) - slack.anchor)
                reach = max((a * width for a, width in moves if width), default=0)
                limits.append(ratio(2 * reach, tableau.denominator) + room)
            widths[slack.quantity] = min((w for w in limits if w is not None), default=None)
    return {quantity: width for quantity, width in widths.items() if width is not None}


def _implied_widths(tableau: Tableau) -> dict[int, Rational]:
    """The widths that rows give to variables, when all else is at its most favourable side."""
    problem = tableau.problem
    widths: dict[int, Rational] = {}
    for form, sides in zip(problem.rows, problem.sides[problem.n :], strict=False):
        for sign, side in zip((-1, 1), sides, strict=True):
            extremes = [(a, problem.sides[j][a * sign < 0]) for j, a in form.items()]
            if side is not None and all(extreme is not None for _, extreme in extremes):
                room = max(sign * (side - sum(a * (extreme or 0) for a, extreme in extremes)), 0)
                for j, a in form.items():
                    width = ratio(room, abs(a))
                    widths[j] = min(width, widths.get(j, width))
    return widths


class InOrder:
    """Splits on the first quantity of a list that is fractional at the LP's vertex."""

    def __init__(self, search: Search, quantities: list[int]) -> None:
        self._search = search
        self._forms = [(quantity, search.problem.form(quantity)) for quantity in quantities]

    def __call__(self, tableau: Tableau, threshold: Rational | None) -> Split | None:
        position, scale = over_one_denominator(tableau.position)
        scale *= tableau.denominator
        values = [x * tableau.denominator for x in position]
        values += [sum(map(mul, row, position)) for row in tableau.rows]
        scaled = dict(zip(tableau.nonbasic + tableau.basic, values, strict=True))
        tableau.work += work.reading_vertex(len(scaled))
        for quantity, form in self._forms:
            value = scaled.get(quantity)
            if value is None:
                tableau.work += work.evaluating_form(len(form))
                value = sum(a * scaled[j] for j, a in form.items())
            at, below = divmod(value, scale)
            if below:
                return Split(quantity, at, 2 * below > scale, self)
        self._search.offer(tableau.point())
        return None
