"""Dual postsolve: from a budget that closes the reduced model to one that closes the user's.

Most reductions hold for the LP too. If the proof needs no others, and ends in one `bound`, then one
`bound` is a whole proof, and the checker has no smaller models to build.

A weight on a row goes to the row's origin, stage by stage. A weight on a bound goes to the row that
gave the bound, the latest first. Shifts need nothing: the weights that a dominating column allows
suit the dominated one. The result is only a candidate, and its exact total says if it will do.
"""

from certify.engine.kernels.reductions.origins import Origin, Origins, Weights, quotient
from certify.engine.problem import Form, Problem
from certify.model import Rational
from certify.rationals import coprime_form, ratio

_VISITS_PER_QUANTITY = 20  # bounds with long origins could take longer than the check that is saved


class _NotLinear(Exception):
    """A weight has come to a side that rests on integrality, or is too dear to follow."""


class Stage:
    """Where the sides of one stage's quantities come from.

    It has its rows and its objective in the terms of the stage before. `meanings` has
    the weights that give a defined quantity its lower side, and those for its upper one. Each of
    `bounds` is an origin, a side of that, and the entries of the variables that this has bounded.
    """

    def __init__(
        self, origins: Origins, variables: int, rows: list[Origin], objective: Weights
    ) -> None:
        self.origins, self.variables = origins, variables
        self.earlier_rows, self.earlier_objective = rows, objective
        self.objective = variables + len(rows)
        self.meanings: dict[int, tuple[Weights, Weights]] = {}
        self.bounds: list[tuple[Origin, int, Form]] = []


def lifted_budget(
    problem: Problem, stages: list[Stage], budget: Weights
) -> tuple[Rational, dict[int, int]] | None:
    """A bound on the problem's objective, with its multipliers, from a budget of the last stage."""
    lifting = _Lifting(problem, stages)
    try:
        lifting.add(len(stages) - 1, budget, True)
        for number in reversed(range(len(stages))):
            lifting.explain_bounds(number)
        return lifting.result()
    except _NotLinear:
        return None


class _Lifting:
    """`_weights` is the identity so far, by the user's quantities."""

    def __init__(self, problem: Problem, stages: list[Stage]) -> None:
        self._problem, self._stages, self._forms = problem, stages, [*problem.rows, problem.profits]
        self._weights: list[Rational] = [0] * (problem.objective + 1)
        self._credit = _VISITS_PER_QUANTITY * problem.objective

    def add(self, number: int, weights: Weights, is_first: bool) -> None:
        """Weights on that stage's origins. Any multiple of the first will do, so a whole one."""
        while True:
            stage = self._stages[number]
            if is_first:
                weights = dict(coprime_form(weights.items())[0])
            opened = self._opened(stage, weights)
            if not number:
                break
            number, weights = number - 1, {}
            for quantity, y in opened.items():
                if quantity == stage.objective:
                    _add_multiple(weights, y, stage.earlier_objective)
                else:
                    origin = stage.earlier_rows[quantity - stage.variables]
                    weights[origin] = weights.get(origin, 0) + y
        for quantity, y in opened.items():
            self._weights[quantity] += y
            for j, a in self._forms[quantity - stage.variables].items():
                self._weights[j] -= y * a

    def explain_bounds(self, number: int) -> None:
        stage = self._stages[number]
        for origin, sign, entries in reversed(stage.bounds):
            needed: Rational = 0
            for j, a in entries.items():
                if self._weights[j] * a * sign > 0:
                    needed = max(needed, quotient(self._weights[j], a * sign))
            if needed:
                self.add(number, {origin: sign * needed}, False)

    def result(self) -> tuple[Rational, dict[int, int]]:
        problem = self._problem
        total: Rational = 0
        *weights, on_objective = self._weights
        for y, sides in zip(weights, problem.sides, strict=False):
            if y:
                if (side := sides[y > 0]) is None:
                    raise _NotLinear
                total += y * side
        if on_objective >= 0:
            raise _NotLinear
        multipliers = list(enumerate(self._weights))[problem.n :]
        return ratio(total, -on_objective), coprime_form(multipliers)[0]

    def _opened(self, stage: Stage, weights: Weights) -> Weights:
        """The same sum, over the stage's own rows and objective. Variables follow by themselves."""
        opened: Weights = {}
        while weights:
            leaves, weights = stage.origins.opened(weights), {}
            self._credit -= len(leaves)
            for quantity, y in leaves.items():
                if not y or quantity < stage.variables:
                    continue
                if quantity <= stage.objective:
                    opened[quantity] = quotient(opened.get(quantity, 0) + y, 1)
                elif quantity in stage.meanings:
                    _add_multiple(weights, y if y > 0 else -y, stage.meanings[quantity][y > 0])
                else:
                    raise _NotLinear
        if self._credit < 0:
            raise _NotLinear
        return opened


def _add_multiple(total: Weights, factor: Rational, weights: Weights) -> None:
    for origin, y in weights.items():
        total[origin] = total.get(origin, 0) + quotient(factor * y, 1)
