"""A search that hands over its best solution and bound as it goes, in case it is killed."""

import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from certify.engine.ledger import Stats
from certify.engine.problem import Problem
from certify.engine.proof import Step, flatten
from certify.engine.search import Controls, Proved, Search
from certify.model import Rational

_SHARE_OF_TIME = 0.02  # for writing out bounds: most searches are never killed, and must not pay
_FREE_SECONDS = 0.003  # beyond that share, so that the root's bound goes out at once
_SECONDS_FOR_ONE_PROOF = 0.1  # one that takes longer to write could not be checked in a rescue
_SECONDS_BETWEEN_STANDINGS = 0.1  # a killed search's counts are at most about so old


class Incumbent(NamedTuple):
    """`objective` is in the model's own sense. `effort` counts the nodes and states so far."""

    objective: Rational
    point: list[Rational]
    method: str
    effort: tuple[int, int]


class Bound(NamedTuple):
    value: Rational
    steps: list[dict[str, Any]]
    method: str
    effort: tuple[int, int]

    @property
    def is_presolved(self) -> bool:
        return any(step["rule"] == "reduce" for step in self.steps)


class Standing(NamedTuple):
    """What has run so far, whether or not it has found anything. `method` has run longest."""

    method: str
    effort: tuple[int, int]
    stats: Stats | None
    faults: tuple[str, ...]

    @classmethod
    def of(cls, search: Search) -> "Standing":
        method = search.ledger.longest_method() or search.method
        stats = search.ledger.stats() if search.controls.stats else None
        return cls(method, (search.nodes, search.states), stats, tuple(search.faults))


Publish = Callable[[Incumbent | Bound], None]
Report = Callable[[Standing], None]


class PublishingSearch(Search):
    """Publishing never steers the search, so the certificate is the same without it."""

    def __init__(
        self, problem: Problem, controls: Controls, publish: Publish, report: Report | None
    ) -> None:
        super().__init__(problem, controls)
        self._publish, self._report = publish, report
        self._published: Proved | None = None
        self._free_from = self._reported_at = time.monotonic()
        self._reported_method = self.method

    def offer(self, point: Sequence[Rational]) -> bool:
        kept = super().offer(point)
        # A solved LP is as quick to check as its solution alone.
        is_solved_lp = self.problem.is_linear and self.done and self.reduced.preface is None
        if kept and self.problem is self.reduced.problem and not is_solved_lp:
            assert self.value is not None
            objective, restored = self.problem.to_objective(self.value), self.reduced.restore(point)
            self._publish(Incumbent(objective, restored, self.finder, (self.nodes, self.states)))
        return kept

    def record(self, bound: Rational | None, proof: Step, work_to_check: int = 0) -> None:
        super().record(bound, proof, work_to_check)
        self._publish_bound()

    def tick(self) -> None:
        super().tick()
        if self.proved_promptly is not self._published:
            self._publish_bound()
        if self._report is not None:
            # The first method is reported at once, in case it never comes back here.
            is_first = self._reported_method == "lp" != self.method
            if is_first or time.monotonic() - self._reported_at > _SECONDS_BETWEEN_STANDINGS:
                self._reported_method, self._reported_at = self.method, time.monotonic()
                self._report(Standing.of(self))

    def _publish_bound(self) -> None:
        proved, problem, started = self.proved_promptly, self.problem, time.monotonic()
        if proved is self._published or started < self._free_from - _FREE_SECONDS / _SHARE_OF_TIME:
            return
        self._published = proved
        if proved is None or proved.bound is None or self.done:
            return
        if problem is not self.reduced.problem or problem.is_linear:
            return
        steps: list[dict[str, Any]] = []
        for step in flatten(self.reduced.lifted(proved.proof), problem):
            if steps and time.monotonic() - started > _SECONDS_FOR_ONE_PROOF:
                break
            if "part" in step:  # a rescue would not have its receipt
                break
            steps.append(step)
        else:
            value = problem.to_objective(proved.bound)
            self._publish(Bound(value, steps, proved.method, (self.nodes, self.states)))
        self._free_from += (time.monotonic() - started) / _SHARE_OF_TIME
