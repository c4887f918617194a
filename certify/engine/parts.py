"""The search on one part of a proof: an ordinary model, and a cut-off that comes from outside.

It ends with a certificate, or with a division if it would take too long.
"""

import time
from collections.abc import Callable, Iterable, Sequence
from math import inf
from typing import NamedTuple

from certify.engine.division import Division, Forecast, Legacy, Merit, merit_of, signed, value_of
from certify.engine.ledger import Stats
from certify.engine.lp.scheduler import scheduler_as_found
from certify.engine.memory import resident_memory
from certify.engine.problem import Problem
from certify.engine.proof import Written, flatten
from certify.engine.search import Controls, Search, Stop
from certify.engine.settings import Settings
from certify.engine.stages import run_methods, run_tree
from certify.engine.writer import write_certificate
from certify.model import Model, Rational
from certify.rationals import exact

Point = dict[str, Rational]  # by the variables' names, which all parts of a proof share

_POLLS_BETWEEN_EXCHANGES = 4  # each waits for another process
_LONGEST = 3  # times its allowance: a part that was misjudged so badly is divided after all
_COST_OF_DIVIDING = 2  # times the work so far, which it throws away, and two cores must win back
_PARTS_PER_ALLOWANCE = 2  # they differ in size, and one that is too large is divided again
_FEWEST_PARTS, _MOST_PARTS = 12, 32  # the top of a young tree does not tell more apart
_CUBES = 16  # where there is no forecast; fewer would need more levels, and each costs an allowance
IDLE_TO_GUESS = 2  # workers for each running part, before one is divided without a forecast
_SHARE_OF_MEMORY = 0.3  # for the search; writing and checking its proof take the rest


class Notice(NamedTuple):
    """What every running part is told.

    `guide` is the best solution so far, which may lie outside the part. `idle` counts the workers
    without work, for each part that runs.
    """

    cut_off: Merit
    guide: Point | None
    idle: int = 0


class Terms(NamedTuple):
    """The `controls` have the settings that say how much work a part may take."""

    legacy: Legacy
    notice: Notice
    controls: Controls


class Attempt(NamedTuple):
    """A `certificate`, or else a `division` with its models."""

    certificate: str | None
    division: tuple[Division, list[Model]] | None
    point: Point | None
    nodes: int
    stats: Stats


Exchange = Callable[[Point | None], Notice | None]  # a new solution for a new notice, if any


@scheduler_as_found()
def attempt(model: Model, model_text: str, terms: Terms, exchange: Exchange) -> Attempt:
    """Raises `Stop` if a limit leaves it with neither."""
    search = _PartSearch(Problem(model), terms, exchange)
    if search.problem.is_linear:
        _, reason = run_methods(search, "auto", None)
    else:
        reason = run_tree(search, terms.legacy.method)
        if reason is None and not search.done:  # doubles cannot hold this model
            _, reason = run_methods(search, "auto", None)
    certificate = None
    if search.division is None:
        if not search.done or search.proved is None:
            raise Stop(reason)
        bound = -inf if search.bound is None else merit_of(search.problem, search.bound)
        with search.ledger.book("stage", "writing"):
            steps = flatten(search.proved.proof, search.problem)
            certificate = part_certificate(model, model_text, bound, steps)
    return Attempt(certificate, search.division, search.found, search.nodes, search.ledger.stats())


def part_certificate(model: Model, model_text: str, bound: Merit, steps: Iterable[Written]) -> str:
    """Only the main file needs a solution, so a part claims a bound, or that it has no point."""
    claim: dict[str, str | None] = {"status": "infeasible", "objective": None, "solution": None}
    if not isinstance(bound, float):
        claim |= {"status": "limit", "bound": exact(signed(model, bound))}
    return write_certificate(model_text, claim, {"steps": steps})


def is_too_long(forecast: Forecast, settings: Settings, idle: int) -> bool:
    """Whether a search should be divided. That throws away much of what it has `spent`."""
    spent, left = forecast
    if left is None:
        is_wanted = idle >= IDLE_TO_GUESS and spent > settings.work_to_forecast
        return is_wanted or spent > settings.work_of_a_cube
    if spent < settings.work_to_forecast:
        return False
    is_wanted = idle > 0 or left > settings.work_of_a_part
    is_overdue = spent > _LONGEST * settings.work_of_a_part and _LONGEST * left > spent
    return is_overdue or (is_wanted and left > _COST_OF_DIVIDING * spent)


def parts_for(forecast: Forecast, settings: Settings) -> int:
    if forecast.left is None:
        return _CUBES
    wanted = _PARTS_PER_ALLOWANCE * forecast.left / settings.work_of_a_part
    return int(max(_FEWEST_PARTS, min(wanted, _MOST_PARTS)))


class _PartSearch(Search):
    """Its `value` is the cut-off, and its `point` only guides. Its own best solution is `found`."""

    def __init__(self, problem: Problem, terms: Terms, exchange: Exchange) -> None:
        super().__init__(problem, terms.controls)
        self.division: tuple[Division, list[Model]] | None = None
        self.found: Point | None = None
        self._told: Point | None = None
        self._exchange, self._next_exchange = exchange, 0.0
        self._memory_at_start = resident_memory()
        self._idle, self.inherited_costs = 0, terms.legacy.costs
        self._heed(terms.notice)
        self.between_turns = lambda _: self._look_up()

    @property
    def done(self) -> bool:
        """The cut-off may have overtaken the bound."""
        if self.bound is None or self.value is None:
            return self.infeasible
        return self.bound <= self.value

    def offer(self, point: Sequence[Rational]) -> bool:
        if kept := super().offer(point):
            names = (variable.name for variable in self.problem.model.variables)
            self.found = dict(zip(names, point, strict=True))
        return kept

    def seconds_to_check(self) -> float:
        """Nobody wants its gap."""
        return 0

    def _heed(self, notice: Notice) -> None:
        problem, (cut_off, guide, self._idle) = self.problem, notice
        if guide is None or isinstance(cut_off, float):
            return
        value = problem.attainable(value_of(problem, cut_off))
        # Where the objective is fixed, any point beats a lower cut-off.
        if (problem.profits or value >= 0) and (self.value is None or value > self.value):
            pairs = zip(problem.model.variables, problem.sides, strict=False)
            self.value, self.point = value, [_within(guide[v.name], *sides) for v, sides in pairs]

    def _look_up(self) -> None:
        now = time.monotonic()
        if now < self._next_exchange and self.found is self._told:
            return
        news, self._told = None if self.found is self._told else self.found, self.found
        if (notice := self._exchange(news)) is not None:
            self._heed(notice)
        self._next_exchange = now + _POLLS_BETWEEN_EXCHANGES * self.settings.seconds_between_polls
        if self.divisible is None or (forecast := self.divisible.forecast()) is None:
            return
        if is_too_long(forecast, self.settings, self._idle) or self._is_too_large():
            with self.ledger.book("stage", "dividing"):
                self.division = self.divisible.divide(parts_for(forecast, self.settings))
            raise Stop("the part was divided")

    def _is_too_large(self) -> bool:
        used = resident_memory() - self._memory_at_start
        return used > _SHARE_OF_MEMORY * (used + self.spare_memory())


def _within(value: Rational, lower: Rational | None, upper: Rational | None) -> Rational:
    value = value if lower is None else max(value, lower)
    return value if upper is None else min(value, upper)
