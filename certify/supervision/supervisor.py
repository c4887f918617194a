"""Limits that hold, whatever a job is doing when they come.

The job runs in a worker, and is expected to end by itself soon after the limit or Ctrl-C. On the
way it leaves *checkpoints* here, which cost little because nobody looks at them. When the limit is
near, and again if the job is late, a second worker turns them into a result: the *rescue*. At the
end of the grace period both workers are killed, and the last finished result stands.
"""

import gc
import pickle
import time
from contextlib import suppress
from functools import partial
from math import inf
from typing import Any

from certify.supervision.link import (
    AT_ONCE,
    INTERRUPTED,
    TIME_IS_UP,
    Deadline,
    Ending,
    Job,
    Link,
    Presses,
    Rescue,
    Send,
)
from certify.supervision.workers import Line, NoWorker, Worker, with_news

_LEAST_GRACE = 2.0
_GRACE_PER_SECOND = 0.2
_USABLE_GRACE = 0.75  # the rest is for starting up, ending the workers, saving and printing
_PATIENCE = 0.25  # the share of the grace that a job has to itself
_SECONDS_BETWEEN_LOOKS = 0.05
_CAUTION = 2.5  # a rescue may have to share a core with the job
_SLOW_RESCUE = 0.6  # seconds; too slow to begin only at Ctrl-C
_SECONDS_PER_SECOND_OF_RESCUE = 20


def supervise(job: Job, worker: Worker, deadline: Deadline, presses: Presses, hear: Send) -> Ending:
    """Raises what the job raises, or `NoWorker` if it cannot be started.

    `hear` gets what the job says. A worker that is not forked is left ready for the next job.
    """
    supervision = _Supervision(worker, deadline, hear)
    try:
        worker.start(partial(_perform, job))
        return supervision.wait(presses)
    finally:
        supervision.close()


class _Supervision:
    def __init__(self, worker: Worker, deadline: Deadline, hear: Send) -> None:
        self._worker, self._rescuer, self._hear = worker, Worker(worker.forked), hear
        self._busy = [worker]
        self._precaution_at = self._rescue_at = self._end = inf
        if deadline.limit < inf:
            self._stop_at(deadline.started + deadline.limit, _GRACE_PER_SECOND * deadline.limit)
        self._reason = TIME_IS_UP
        self._death: str | None = None
        self._kept: bytes | None = None
        self._kept_doubt: str | None = None
        self._checkpoints: dict[str, bytes] = {}
        self._has_news = self._rescued = False
        self._seconds = 0.0  # that a rescue would take
        self._last_rescue = deadline.started

    def wait(self, presses: Presses) -> Ending:
        while self._goes_on(presses()):
            if self._has_news and self._rescuer not in self._busy and self._rescue_is_due():
                with suppress(NoWorker):  # the job may still end by itself
                    self._rescuer.start(partial(_rescue, self._checkpoints, self._rescued))
                    self._busy.append(self._rescuer)
                self._has_news, self._last_rescue = False, time.monotonic()
            for worker in with_news(self._busy, _SECONDS_BETWEEN_LOOKS):
                if worker in self._busy and (ending := self._listen(worker)) is not None:
                    return ending
        if self._kept is not None and self._kept_doubt is not None:
            self._hear("doubt", self._kept_doubt)
        kept = None if self._kept is None else pickle.loads(self._kept)
        return Ending(kept, self._death or self._reason, self._death is not None)

    def close(self) -> None:
        self._rescuer.stop()
        if self._worker.forked or self._worker in self._busy:
            self._worker.stop()

    def _stop_at(self, moment: float, grace: float = 0) -> None:
        """On a busy machine the grace is soon gone, so the first rescue begins before it does."""
        self._precaution_at = min(self._precaution_at, moment - grace / 2)
        grace = max(_LEAST_GRACE, grace)
        self._rescue_at = min(self._rescue_at, moment + _PATIENCE * grace)
        self._end = min(self._end, moment + _USABLE_GRACE * grace)

    def _goes_on(self, presses: int) -> bool:
        now = time.monotonic()
        if presses:
            self._reason = INTERRUPTED
            self._stop_at(now)
            self._worker.interrupt()
            if presses == AT_ONCE or not (self._checkpoints or self._kept):
                return False
        return now < self._end and bool(self._busy or self._has_news)

    def _rescue_is_due(self) -> bool:
        now, seconds = time.monotonic(), self._seconds
        due = self._rescue_at if self._rescued else self._precaution_at
        if self._death or now >= min(due, self._end - _CAUTION * seconds):
            return True
        waited = now - self._last_rescue
        return seconds > _SLOW_RESCUE and waited > _SECONDS_PER_SECOND_OF_RESCUE * seconds

    def _listen(self, worker: Worker) -> Ending | None:
        try:
            for subject, pickled in worker.messages():
                if subject in ("result", "error"):
                    return self._finish(worker, subject == "error", pickled)
                if subject == "kept":
                    self._kept = pickled
                elif subject == "kept doubt":
                    self._kept_doubt = pickle.loads(pickled)
                elif subject == "settled":
                    self._call_off_rescue()
                    self._kept, self._has_news = pickled, False
                elif subject == "seconds":
                    self._expect(pickle.loads(pickled))
                elif subject == "question":
                    worker.tell(self._hear(subject, pickle.loads(pickled)))
                elif subject.startswith("+"):
                    self._checkpoints[subject[1:]] = pickled
                    self._has_news = "rescue" in self._checkpoints
                elif subject != "started":
                    self._hear(subject, pickle.loads(pickled))
        except EOFError:
            code = worker.stop()
            how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
            self._lose(worker, f"the worker {how}")
        return None

    def _expect(self, seconds: float) -> None:
        """A rescue that began before there was anything to save makes way for a new one."""
        if not self._seconds:
            self._call_off_rescue()
            self._has_news, self._rescued = True, False
        self._seconds = seconds

    def _call_off_rescue(self) -> None:
        if self._rescuer in self._busy:
            self._busy.remove(self._rescuer)
            self._rescuer.stop()

    def _finish(self, worker: Worker, failed: bool, pickled: bytes) -> Ending | None:
        if failed and isinstance(pickle.loads(pickled), MemoryError):
            self._lose(worker, "the memory ran out")
            return None
        self._busy.remove(worker)
        if failed:
            raise pickle.loads(pickled)
        if worker is self._worker:
            return Ending(pickle.loads(pickled))
        self._kept, self._rescued = pickled, True
        worker.stop()
        return None

    def _lose(self, worker: Worker, cause: str) -> None:
        worker.stop()
        self._busy.remove(worker)
        if worker is self._worker:
            self._death = cause


def _link(line: Line) -> Link:
    return Link(lambda: line.interrupted, line.send)


def _perform(job: Job, line: Line) -> Any:
    return job(_link(line))


def _rescue(pickles: dict[str, bytes], again: bool, line: Line) -> Any:
    gc.disable()  # this process is short of time, and will not live long
    checkpoints = {name: pickle.loads(pickled) for name, pickled in pickles.items()}
    rescue: Rescue = checkpoints["rescue"]
    return rescue(_link(line), checkpoints, again)
