"""The root's rounds of cuts, with a look for good points once they slow down or grow dear."""

from collections.abc import Iterator
from math import inf

from certify.engine.tree.attempt import Attempt
from certify.engine.tree.heuristics import Heuristics
from certify.engine.tree.tightening.probing import Prober

_ROUNDS_JUDGED = 3  # together, since a round on a degenerate LP often gains nothing by itself
# They must gain this share of what is left of the gap, or of what is closed if that is less.
# Later rounds gain still less, and their rows slow every node.
_LEAST_PROGRESS = 0.04
# And this share of the gap, once a good point has been looked for: else a tree must do it anyway.
_LEAST_SHARE_CLOSED = 0.005
# Where the LP has many optima, the first rounds only wear them away.
_ROUNDS_ON_A_PLATEAU = 6
_WORK_ON_A_PLATEAU = 200_000  # on a large LP, the right bound is the likelier cause
_NO_GAIN = 1e-7  # relative; HiGHS's own tolerance
_WORK_BEFORE_LOOKING = 250_000  # for a good point, which may fix much and make cuts cheaper


class RootRounds:
    """It outlives restarts."""

    def __init__(self, heuristics: Heuristics) -> None:
        self._heuristics = heuristics
        self._has_ever_looked = False
        self._started = 0  # the work before the present attempt's first round

    def run(self, attempt: Attempt) -> Iterator[None]:
        """Until cuts stop paying or a restart is due. The root's LP is left solved."""
        root = attempt.root
        had_a_point = root.cut_off != -inf
        prober = Prober(attempt.domain)
        while (advice := attempt.solve()) is not None and attempt.probe(prober, advice.point):
            yield
            if attempt.should_restart:
                return
        if advice is None:
            return
        values: list[float] = []
        has_looked, self._started = False, root.work
        while not attempt.should_restart and (advice := attempt.solve()) is not None:
            values.append(advice.value)
            if self._is_worth_cutting(values, attempt) and attempt.cutter.cut(advice, prober):
                yield
                if self._has_ever_looked or root.work < _WORK_BEFORE_LOOKING:
                    continue
            elif has_looked:
                attempt.cutter.drop_idle()
                break
            else:
                has_looked = True
                values.pop()  # the same LP is judged again, against a better point if one is found
            self._has_ever_looked = True
            yield from self._heuristics.at_root(attempt)
        if not had_a_point and root.cut_off != -inf:
            attempt.bound_variables()
        attempt.solve()
        root.search.tell("bound", "cuts at the root")

    def _is_worth_cutting(self, values: list[float], attempt: Attempt) -> bool:
        """`values` are those of the root's LP after each round."""
        root = attempt.root
        if len(values) > root.search.settings.most_rounds_of_cuts:
            return False
        gap = values[-1] - attempt.settler.threshold
        # Beside a large objective, a gain that closes much of the gap can look like noise.
        if values[0] - values[-1] <= min(
            _NO_GAIN * (1 + abs(values[0])), _LEAST_SHARE_CLOSED * gap
        ):
            rounds = _ROUNDS_ON_A_PLATEAU if attempt.lp.profits.any() else _ROUNDS_JUDGED
            return len(values) <= rounds and root.work - self._started < _WORK_ON_A_PLATEAU
        if len(values) <= _ROUNDS_JUDGED:
            return True
        progress = values[-1 - _ROUNDS_JUDGED] - values[-1]
        if self._has_ever_looked and progress < _LEAST_SHARE_CLOSED * gap < inf:
            return False
        return progress > _LEAST_PROGRESS * min(gap, values[0] - values[-1])
