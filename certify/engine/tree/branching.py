"""Reliability branching (Achterberg, Koch and Martin, 2005).

A variable's pseudo-costs are the average losses of the LP's value when it was split before. Until
they can be trusted, both children are tried for a few pivots: strong branching.
"""

from math import floor, inf

from certify.engine.division import Costs
from certify.engine.kernels import fastest
from certify.engine.kernels.weighing.rates import Rates
from certify.engine.lp.advice import Advice
from certify.engine.problem import Problem
from certify.engine.tree.relaxation import Relaxation
from certify.rationals import magnitude

# Strong branching costs two LPs for a variable, so all of these keep it short.
_RELIABLE = 6  # observations in each direction, after which the average predicts well enough
_PATIENCE = 5  # probes in a row that find nothing better
_PIVOTS = 40  # the dual simplex method gains most in its first pivots
_SHARE = 0.4  # of all other work, beyond a first allowance
_FREE_WORK = 200_000  # that allowance: choices near the root matter most
_LARGEST_SCALE = 10**100  # of an objective whose rates are handed on; doubles must hold products


class PseudoCosts:
    """They outlive restarts."""

    def __init__(self, problem: Problem, inherited: Costs) -> None:
        self._problem, self._rates = problem, fastest(Rates)(problem.n, _RELIABLE)
        self._work = 0  # of strong branching
        scale = magnitude(problem.scale)
        self._scale = float(scale) if 1 / _LARGEST_SCALE < scale < _LARGEST_SCALE else 0.0
        for j, variable in enumerate(problem.model.variables if inherited and self._scale else ()):
            for upwards, (rate, count) in enumerate(inherited.get(variable.name, ())):
                for _ in range(min(count, _RELIABLE)):
                    self.learn(j, upwards, rate * self._scale)

    def legacy(self) -> Costs:
        """For the parts of this problem, which would else begin with much strong branching."""
        problem, costs = self._problem, {}
        for j in problem.integers if self._scale else ():
            known = [self._rates.known(j, upwards) for upwards in (0, 1)]
            if any(count for _, count in known):
                name = problem.model.variables[j].name
                costs[name] = [(rate / self._scale, count) for rate, count in known]
        return costs

    def learn(self, variable: int, upwards: int, loss_per_unit: float) -> None:
        if loss_per_unit < inf:
            self._rates.learn(variable, upwards, loss_per_unit)

    def note_gains(self, variable: int, upwards: int, ends: int) -> None:
        """So many followed by propagation."""
        self._rates.note_gains(variable, upwards, ends)

    def losses(self, variable: int, value: float) -> tuple[float, float]:
        """Until the last choice's point is whole, if this variable is rounded down and if up."""
        down, up = self._rates.loss(variable, 0, value), self._rates.loss(variable, 1, value)
        others = self._rates.least_loss - min(down, up)
        return others + down, others + up

    def choose(self, lp: Relaxation, advice: Advice, columns: list[int], threshold: float) -> int:
        """The place, among the fractional columns, of the best one to split."""
        rates, before = self._rates, lp.root.work
        best = rates.rank(columns, lp.variables, advice.point)
        is_affordable = self._work < _SHARE * (before - self._work) + _FREE_WORK
        if not rates.unreliable or len(columns) == 1 or not is_affordable:
            return best
        scores, patience = rates.scores, _PATIENCE
        unreliable = sorted(rates.unreliable, key=scores.__getitem__, reverse=True)
        for k in unreliable:
            scores[k] = -1.0
        best = scores.index(max(scores))
        for k in unreliable:
            with lp.root.search.ledger.book("search", "strong branching", lp.root):
                losses = self._probe(lp, advice, columns[k], threshold)
            score = rates.score(lp.variables.item(columns[k]), *losses)
            patience -= 1
            if score > scores[best]:
                best, patience = k, _PATIENCE
            scores[k] = score
            if not patience or score == inf:
                break
        self._work += lp.root.work - before
        rates.rank(columns, lp.variables, advice.point)
        return best

    def _probe(self, lp: Relaxation, advice: Advice, column: int, threshold: float) -> list[float]:
        """The losses down and up; infinite for a child that would be closed."""
        (lower_end, upper), at = lp.ends[column].tolist(), floor(advice.point[column])
        fraction, losses = float(advice.point[column]) % 1, []
        for upwards, sides in enumerate(((-lower_end, at), (at + 1, upper))):
            value = min(advice.value, lp.unscaled(lp.advisor.probe(column, *sides, _PIVOTS)))
            loss = advice.value - max(value, threshold)
            distance = 1 - fraction if upwards else fraction
            self.learn(int(lp.variables[column]), upwards, loss / distance)
            if not value > threshold:
                return [inf, inf]
            losses.append(loss)
        return losses
