"""Budgets that grow so that each round is a few times as large as the one before."""

from math import log2

from certify.engine.lp.corner import Corner
from certify.engine.search import Search

_WANTED_DOUBLINGS = 1.5  # of the size, per round: a balance of many rounds and overshoot
_LEAST_STEP = 0.04  # in doublings of the budget, which is 3%
_CAUTIOUS_STEP = 0.2  # the first from a given start; doubling that can overshoot by far
_MOST_STEP = 1000  # so that a run of trivial rounds cannot overflow a float
_ACCELERATION = 1.5  # of the step, at most, since the fitted exponent lags behind
_FIRST_SLACKS = 3  # the first budget pays for so many, since a path seldom takes fewer
_FRACTION_BITS = 10  # a budget may be too long for a float, so its factor is in fixed point


class BudgetSchedule:
    """Takes the size of a round for a power of its budget, and fits the exponent as it goes.

    Rounds up to `trivial_size` take no time worth saving, and may grow faster.
    """

    def __init__(self, corner: Corner, trivial_size: int = 1, at_least: int = 0) -> None:
        costs = [slack.cost for slack in corner.slacks if slack.cost][:_FIRST_SLACKS]
        self.value = max(at_least, costs[-1] if costs else 0, 1)
        self._trivial_size = trivial_size
        # The base-2 logarithm of the next factor.
        self._step = _CAUTIOUS_STEP if self.value == at_least else 1.0
        self._last: tuple[int, int] | None = None

    def next(self, size: int) -> int:
        """The next budget, after a round that held `size` states or nodes."""
        size = max(size, 1)
        if self._last is not None and self.value > self._last[0]:
            value, before = self._last
            exponent = log2(size / before) / max(log2(self.value) - log2(value), _LEAST_STEP)
            wanted = max(_WANTED_DOUBLINGS, log2(self._trivial_size / size))
            step = _ACCELERATION * self._step
            self._step = max(_LEAST_STEP, step if step * exponent <= wanted else wanted / exponent)
        self._last = self.value, size
        whole, fraction = divmod(min(self._step, _MOST_STEP), 1)
        factor = int(2**_FRACTION_BITS * 2**fraction)
        self.value = 1 + ((self.value << int(whole)) * factor >> _FRACTION_BITS)
        return self.value


def worthwhile(search: Search, corner: Corner, allowance: int) -> int:
    """An integral objective moves in whole steps. Pay for no fraction of one, and for a new one."""
    if search.bound is None or not search.problem.integral[search.problem.objective]:
        return allowance
    whole = corner.allowance(corner.threshold(allowance))
    return max(whole, corner.allowance(search.bound - 1), 0)
