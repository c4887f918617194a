"""An unfinished proof whose open nodes are models of their own, for others to solve.

Every such model keeps the objective's values, so all parts of a proof can compare them. A *merit*
is such a value with the sign that makes more better. A bound of −inf says that there is no point,
and one of inf that nothing is known.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple, Protocol

from certify.engine.problem import Problem
from certify.engine.proof import Written
from certify.model import Model, Rational
from certify.rationals import ratio

Merit = Rational | float
# Pseudo-costs by a variable's name: down and up, the objective's loss and the count behind it.
Costs = Mapping[str, Sequence[tuple[float, int]]]


class Legacy(NamedTuple):
    """What a search has learnt for its parts: which method suits them, and where to branch."""

    method: str
    costs: Costs


class Hole(NamedTuple):
    """An open node. Its model lacks the `fixed` variables, and `share` estimates its size."""

    fixed: dict[str, Rational]
    bound: Merit
    share: float


class Division(NamedTuple):
    """The steps hold under any cut-off from `floor` up.

    A hole stands among them as a `reduce` step with two more fields: its number as `hole`, and the
    `budget` that shows its bound.
    """

    steps: list[Written]
    holes: list[Hole]
    floor: Merit
    legacy: Legacy

    def filled(self, files: Sequence[str | None]) -> Iterator[Written]:
        """The steps with each hole's file, or with its own bound where it has none."""
        for step in self.steps:
            if "hole" not in step:
                yield step
            elif (file := files[step["hole"]]) is None:
                yield {"rule": "bound", "budget": step["budget"]}
            else:
                kept = {key: value for key, value in step.items() if key not in ("hole", "budget")}
                yield kept | {"part": file}


class Forecast(NamedTuple):
    """The work that is done, and a rough guess at what is left. Clause learning cannot guess."""

    spent: int
    left: float | None


class Divisible(Protocol):
    """A search that can be divided between two of its turns."""

    def forecast(self) -> Forecast | None:
        """`None` if it cannot be divided now."""

    def divide(self, count: int) -> tuple[Division, list[Model]]:
        """Into about so many holes, or into none if that has ended the proof."""


def merit_of(problem: Problem, value: Rational | float) -> Merit:
    """From a value of the objective quantity."""
    if isinstance(value, float):
        return value
    return signed(problem.model, problem.to_objective(value))


def value_of(problem: Problem, merit: Rational) -> Rational:
    return ratio((signed(problem.model, merit) - problem.model.constant) * problem.scale)


def signed(model: Model, value: Rational) -> Rational:
    """From an objective to its merit, and back."""
    return value if model.maximize else -value
