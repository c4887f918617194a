"""What presolve hands to the methods, and what turns their results into the user's terms."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from certify.engine.problem import Problem
from certify.engine.proof import Multipliers, Preface, Step
from certify.model import Rational


class Infeasible(Exception):
    """Presolve's steps are a whole proof that the model has no point."""


class Spent(Exception):
    """Presolve has done the work that it may. The model is sound as it stands."""


class Reduced(NamedTuple):
    """A problem whose objective has the same optimum as the user's. By default it is the user's.

    `restore` gives the user's point of the same value, and `project` a point here that is as good.
    `lift_budget` may turn a budget here into one of the user's model, with the bound that it gives.
    """

    problem: Problem
    preface: Preface | None = None
    restore: Callable[[Sequence[Rational]], list[Rational]] = list
    project: Callable[[Sequence[Rational]], list[Rational]] = list
    lift_budget: Callable[[Multipliers], tuple[Rational, Multipliers] | None] | None = None

    def after(self, earlier: "Reduced") -> "Reduced":
        """This reduction of the `earlier` one's problem, which has the user's own points."""
        assert earlier.preface is not None and self.preface is not None
        steps, pieces, is_whole = self.preface
        whole = Preface(earlier.preface.steps + steps, earlier.preface.pieces + pieces, is_whole)
        return self._replace(preface=whole, lift_budget=None)

    def lifted(self, proof: Step) -> Step:
        """A proof about the user's model, from one about this problem."""
        if self.preface is None:
            return proof
        return Step("presolve", proof, preface=self.preface, problem=self.problem)
