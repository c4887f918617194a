"""What all strategies share: the best solution, the best proved bound, and the limits."""

import time
from collections.abc import Callable, Generator, Sequence
from typing import NamedTuple

from certify.engine.division import Costs, Divisible
from certify.engine.events import Event, Occasion
from certify.engine.events import Progress as Progress
from certify.engine.ledger import Ledger
from certify.engine.memory import physical_memory, resident_memory
from certify.engine.problem import Problem
from certify.engine.proof import Step
from certify.engine.reduced import Reduced
from certify.engine.settings import Settings
from certify.model import Rational
from certify.rationals import magnitude, ratio

# A strategy yields the work that it has just done, in roughly microseconds. Work is counted and
# never timed, so that the same input gives the same certificate.
Strategy = Generator[int, None, None]
Justification = Callable[[Rational | None, Step], Step]

_WORK_TO_CHECK_A_GAP = 300_000  # a third of a second, which a user at a limit will still wait
_SHARE_OF_MEMORY_FOR_SEARCH = 0.8  # the rest is for writing and checking the certificate
# A limit may be overrun by a fifth, or by two seconds. A gap's proof gets half of that.
_SHARE_OF_LIMIT_TO_CHECK = 0.1
_LEAST_SECONDS_TO_CHECK = 1.0
# The log's pauses start at a tenth of the longest, and grow with the time that has passed.
_SHORTEST_PAUSE = 0.1
_PAUSE_PER_SECOND = 0.25
_SHARE_FOR_OUTLOOK = 0.005  # of the time, so that being watched does not slow a search


class Controls(NamedTuple):
    """`memory_limit` is in bytes. An `elementary` proof uses only rules that VIPR can express.

    The search stops once the bound is within `gap` of the best objective, relative to that.
    `log` is told each event, and `stats` asks for the ledger with the answer. Neither steers.
    """

    time_limit: float | None = None
    memory_limit: int | None = None
    interrupted: Callable[[], bool] | None = None
    progress: Callable[[Progress], None] | None = None
    elementary: bool = False
    gap: Rational | None = None
    log: Callable[[Event], None] | None = None
    stats: bool = False
    settings: Settings = Settings()


class Proved(NamedTuple):
    """No point is better than `bound`; if that is `None`, there is no point."""

    bound: Rational | None
    proof: Step
    method: str

    def improves(self, other: "Proved | None") -> bool:
        if other is None or other.bound is None:
            return other is None
        return self.bound is None or self.bound < other.bound


class Stop(Exception):
    """A limit ends the search. The message tells the user which."""


class Search:
    """Values and bounds are those of the objective quantity, which is maximised."""

    def __init__(self, problem: Problem, controls: Controls) -> None:
        self.restart(problem)
        self.controls = controls
        self.settings = controls.settings
        self.ledger = Ledger()
        self._booked_work = 0
        self.allowance = float("inf")  # of work, for a search aside that must not hold up another
        self.faults: list[str] = []  # of methods that failed while others went on
        self.method = "lp"  # the strategy at work
        self.finder = "lp"  # the strategy that found the best solution
        self.nodes = 0
        self.states = 0
        self.explicit_graph: tuple[int, int] | None = None  # nodes and edges, if the last sweep's
        self.between_turns: Callable[[Search], None] | None = None  # it may settle or stop it
        self.inherited_costs: Costs = {}
        self.remark: Callable[[], str] = str  # for reports, on what goes on outside this process
        self._justify: Justification | None = None
        self._started = time.monotonic()
        self._next_poll = self._started
        self._last_line = 0.0  # of the log, in seconds from the start
        self.reduced = Reduced(problem)  # only its problem's values are the user's

    def restart(self, problem: Problem) -> None:
        """Turn to another problem, under the limits that are already running."""
        self.problem = problem
        self.point: list[Rational] | None = None
        self.value: Rational | None = None
        self.proved: Proved | None = None
        self.proved_promptly: Proved | None = None  # for a gap: quick enough to check at a limit
        # For reports only: the bound that a method has reached, before it has written a proof.
        self.outlook: Callable[[], Rational | None] | None = None
        self.divisible: Divisible | None = None
        self._reached: Rational | None = None
        self._next_outlook = 0.0

    def turn_to(self, reduced: Reduced) -> None:
        """Restart on a problem that stands for the user's."""
        self.restart(reduced.problem)
        self.reduced = reduced

    def aside(self, problem: Problem) -> "Search":
        """A silent search on another problem, under the limits that are already running."""
        twin = Search(problem, self.controls._replace(progress=None, log=None))
        twin._started = self._started
        return twin

    @property
    def bound(self) -> Rational | None:
        return None if self.proved is None else self.proved.bound

    @property
    def infeasible(self) -> bool:
        return self.proved is not None and self.proved.bound is None

    @property
    def done(self) -> bool:
        return self.infeasible or (self.value is not None and self.value == self.bound)

    @property
    def cut_off(self) -> Rational | None:
        """What a point must beat. One within the user's gap of the best is not sought either."""
        problem, value = self.problem, self.value
        if value is None:
            return None
        size = magnitude(problem.to_objective(value) * problem.scale)
        return problem.attainable(ratio(value + min(self.controls.gap or 0, 1) * size))

    @property
    def work(self) -> int:
        """Of all methods so far."""
        return self._booked_work

    @property
    def is_out_of_work(self) -> bool:
        return self._booked_work > self.allowance

    @property
    def gap_reached(self) -> bool:
        gap, value, bound = self.controls.gap, self.value, self.bound
        if gap is None or value is None or bound is None:
            return False
        return within_gap(self.problem.to_objective(value), self.problem.to_objective(bound), gap)

    def offer(self, point: Sequence[Rational]) -> bool:
        """Keep the point if it is feasible and the best so far. Say whether it is kept."""
        problem = self.problem
        if not problem.is_integral(point):
            return False
        value = ratio(problem.value(problem.objective, point))
        if (self.value is not None and value <= self.value) or not problem.is_within_sides(point):
            return False
        self.point, self.value, self.finder = list(point), value, self.method
        self.ledger.gain("solutions")
        self.tell("solution")
        return True

    def record(self, bound: Rational | None, proof: Step, work_to_check: int = 0) -> None:
        """Keep a proof that no point is better than `bound`, or with `None` that there is none."""
        if bound is not None:
            bound = self.problem.attainable(bound)
        proof = proof if self._justify is None else self._justify(bound, proof)
        proved = Proved(bound, proof, self.method)
        if proved.improves(self.proved):
            is_first, self.proved = self.proved is None, proved
            self.ledger.gain("bounds")
            if is_first:  # later ones can be many, and show in the lines that follow
                self.tell("bound")
        if work_to_check <= _WORK_TO_CHECK_A_GAP and proved.improves(self.proved_promptly):
            self.proved_promptly = proved

    def justified(self, strategy: Strategy, justify: Justification) -> Strategy:
        """Run a strategy that assumes more than the model; `justify` completes its proofs."""
        while True:
            self._justify = justify
            try:
                work = next(strategy, None)
            finally:
                self._justify = None
            if work is None:
                return
            yield work

    def as_method(self, method: str, strategy: Strategy) -> Strategy:
        """Run a strategy under a method's name, and book its turns. Closing this closes it."""
        ledger, account = self.ledger, self.ledger.account("method", method)
        try:
            while True:
                self.method, nodes, states = method, self.nodes, self.states
                booked = self._booked_work
                earlier = ledger.turn_to(account)
                account.calls += 1
                try:
                    work = next(strategy, None)
                finally:
                    ledger.turn_to(earlier)
                    account.gain("nodes", self.nodes - nodes)
                    account.gain("states", self.states - states)
                if work is None:
                    return
                account.work += work - (self._booked_work - booked)  # less that of inner methods
                self._booked_work = booked + work
                yield work
        finally:
            self.method, earlier = method, ledger.turn_to(account)
            try:
                strategy.close()  # it may yet record what it has proved
            finally:
                ledger.turn_to(earlier)

    def note_fault(self, method: str, sentence: str) -> None:
        """A method has raised an error, and the search goes on without it."""
        self.faults.append(sentence)
        self.ledger.account("method", method).gain("faults")
        self.tell("note", sentence)

    def tell(self, occasion: Occasion, detail: str | None = None) -> None:
        """Write a line of the log, if there is one. By default it names the part at work."""
        if (log := self.controls.log) is not None:
            if detail is None:
                detail = "" if self.ledger.part is None else self.ledger.part.name
            self._last_line = self.seconds
            log(Event(occasion, self._last_line, self._progress(), detail))

    def spare_memory(self) -> int:
        limit = self.controls.memory_limit or physical_memory()
        return int(limit * _SHARE_OF_MEMORY_FOR_SEARCH) - resident_memory()

    def require_memory(self, size: int) -> None:
        if size > self.spare_memory():
            raise Stop("the memory limit was reached")

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def seconds_left(self) -> float:
        limit = self.controls.time_limit
        return float("inf") if limit is None else max(0.0, self._started + limit - time.monotonic())

    def seconds_to_check(self) -> float:
        """The time in which a gap's proof must be written and checked, once a limit has come."""
        limit, interrupted = self.controls.time_limit, self.controls.interrupted
        if limit is None or (interrupted is not None and interrupted()):
            return _LEAST_SECONDS_TO_CHECK
        return max(_LEAST_SECONDS_TO_CHECK, _SHARE_OF_LIMIT_TO_CHECK * limit)

    def tick(self) -> None:
        """Raise `Stop` at a limit. Every loop that can run long calls this."""
        now = time.monotonic()
        time_limit = self.controls.time_limit
        if time_limit is not None and now - self._started >= time_limit:
            raise Stop("the time limit was reached")
        if self.is_out_of_work:
            raise Stop("the allowance of work was used up")
        if now < self._next_poll:
            return
        self._next_poll = now + self.settings.seconds_between_polls
        interrupted, progress = self.controls.interrupted, self.controls.progress
        if interrupted is not None and interrupted():
            raise Stop("the search was interrupted")
        self.require_memory(0)
        if progress is not None:
            progress(self._progress())
        longest = self.settings.seconds_between_log_lines
        pause = min(longest, max(_SHORTEST_PAUSE * longest, _PAUSE_PER_SECOND * self._last_line))
        if now - self._started >= self._last_line + pause:
            self.tell("progress", "")

    def _progress(self) -> Progress:
        value = bound = None
        if self.problem is self.reduced.problem and not self.infeasible:
            value, bound = self.value, self.bound
            if (reached := self._look_out()) is not None:
                bound = reached if bound is None else min(bound, reached)
            if value is not None and bound is not None:
                bound = max(bound, value)
        value, bound = (v if v is None else self.problem.to_objective(v) for v in (value, bound))
        return Progress(self.method, self.nodes, self.states, value, bound, remark=self.remark())

    def _look_out(self) -> Rational | None:
        """The best outlook so far. A large tree is slow to ask, and is asked seldom."""
        if self.outlook is not None and (started := time.monotonic()) >= self._next_outlook:
            bounds = [bound for bound in (self._reached, self.outlook()) if bound is not None]
            self._reached = min(bounds, default=None)
            self._next_outlook = started + (time.monotonic() - started) / _SHARE_FOR_OUTLOOK
        return self._reached


def within_gap(objective: Rational, bound: Rational, gap: Rational) -> bool:
    return magnitude(bound - objective) <= gap * magnitude(objective)
