"""A user's own question, from the command line, a batch or Python, as the job of a worker."""

import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

from certify.api.acceptance import confirmed
from certify.api.solving import solve_checked
from certify.engine import kernels
from certify.engine.lists import Wanted
from certify.engine.run import Answer
from certify.engine.search import Controls
from certify.model import Model, Rational
from certify.rounded.doubt import doubt
from certify.rounded.subsolves import Allowance
from certify.supervision.link import TIME_IS_UP, Link
from certify.supervision.rescue import Guard

if TYPE_CHECKING:
    from certify.api.duals import Duals
    from certify.parts.options import Sharing

Presented = TypeVar("Presented")
Present = Callable[[Model, Answer], Presented]


class Extras(NamedTuple):
    """What a solve on the way to another answer goes without."""

    doubting: bool = False  # whether to ask if the answer hangs on the last digits of the data
    log: bool = False
    reading: float | None = None  # seconds, for the statistics
    wanted: Wanted | None = None  # if the solutions are to be listed
    sharing: "Sharing | None" = None  # if the proof may be in parts


class Answering(Generic[Presented]):
    """`present` turns a checked answer into the job's result. It must be picklable."""

    def __init__(
        self, link: Link, model: Model, present: Present[Presented], extras: Extras
    ) -> None:
        self._link, self._model, self._extras = link, model, extras
        self._guard = Guard(link, model) if link.supervised else None
        self.present_by(present)

    def present_by(self, present: Present[Presented]) -> None:
        self._present = partial(_with_reading, present, self._extras.reading)
        if self._guard is not None:
            self._guard.rescue_by(partial(_rescued, self._extras), self._present)

    def solve(self, method: str, controls: Controls, start: list[Rational] | None) -> Presented:
        with kernels.noting(self._link.note):
            return self._solve(method, controls, start)

    def _solve(self, method: str, controls: Controls, start: list[Rational] | None) -> Presented:
        link, model = self._link, self._model
        started, allowance = time.monotonic(), Allowance(controls)
        watch = None if self._guard is None else self._guard.watch
        logged = self._with_log(controls)
        wanted, sharing = self._extras.wanted, self._extras.sharing
        if wanted is not None:
            from certify.api.listing import list_checked

            keep = self._keep if link.supervised else None
            answer = list_checked(model, wanted, method, logged, start, watch, keep)
        elif sharing is not None:
            from certify.api.sharing import solve_shared

            answer = solve_shared(model, method, logged, start, watch, sharing, link.warn)
        else:
            answer = solve_checked(model, method, logged, start, watch)
        result = self._present(model, answer)
        if self._extras.doubting:
            seconds = time.monotonic() - started
            examine(link, model, answer, result, allowance.applied(controls), seconds)
        return result

    def _keep(self, answer: Answer) -> None:
        """The optimum is proved, so the checkpoints of its search are of no more use."""
        self._link.settle(self._present(self._model, answer))

    def _with_log(self, controls: Controls) -> Controls:
        if not self._extras.log:
            return controls
        from certify.api.log import Log

        return controls._replace(log=Log(self._link.log))


def examine(
    link: Link, model: Model, answer: Answer, result: object, controls: Controls, seconds: float
) -> None:
    """Warn if the answer hangs on the last digits of the data. `result` stands in any case."""

    def meanwhile(undecided: str) -> None:
        link.doubt_if_cut_short(undecided)
        link.settle(result)

    if warning := doubt(
        model, answer, controls, seconds, partial(_duals, model, answer), meanwhile
    ):
        link.doubt(warning)


def with_own_solution(model: Model, answer: Answer, wanted: Wanted | None) -> Answer:
    """If a list is wanted and its search has not begun. `answer` is not checked yet."""
    if wanted is None:
        return answer
    from certify.engine.listing.writing import without_a_search

    return without_a_search(model, answer._replace(reason=answer.reason or TIME_IS_UP), wanted)


def _duals(model: Model, answer: Answer) -> "Duals":
    from certify.api.duals import duals_of

    return duals_of(model, answer)


def _rescued(extras: Extras, link: Link, model: Model, answer: Answer) -> Answer:
    answer, doubting = with_own_solution(model, answer, extras.wanted), extras.doubting
    answer, no_time = confirmed(model, answer), Controls(time_limit=0)
    if doubting and (warning := doubt(model, answer, no_time, 0, partial(_duals, model, answer))):
        link.doubt_if_cut_short(warning)
    return answer


def _with_reading(
    present: Present[Presented], seconds: float | None, model: Model, answer: Answer
) -> Presented:
    if answer.stats is not None and seconds is not None:
        answer = answer._replace(stats=answer.stats.with_stage("reading", seconds))
    return present(model, answer)
