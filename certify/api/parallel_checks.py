"""The files of a proof in parts, each checked in one of several worker processes."""

import pickle
from collections.abc import Callable, Iterable
from functools import partial

from certify.checker import Verdict
from certify.checker.verdict import Receipt
from certify.supervision.workers import Line, Worker, with_news

_MAIN = ""  # no part has this name
_SECONDS_TO_WAIT = 60  # any would do: a worker's news or death ends the wait


class ParallelChecks:
    """Works ahead of whoever asks for receipts. `close` ends the checks that nobody has needed."""

    def __init__(self, jobs: int, check_part: Callable[[str], Receipt]) -> None:
        self._jobs, self._check_part = jobs, check_part
        self._workers: list[Worker] = []
        self._busy: dict[Worker, str] = {}
        self._waiting: list[str] = []  # the next one last
        self._done: dict[str, Receipt | Exception] = {}

    def main_receipt(self, check: Callable[[], Receipt], expected: Iterable[str]) -> Receipt:
        """Meanwhile the parts that are `expected` are begun, in that order."""
        self._start(_MAIN, check)
        self._waiting = list(expected)[::-1]
        return self.receipt_of(_MAIN)

    def receipt_of(self, name: str) -> Receipt:
        if name not in self._done and name not in self._busy.values() and name not in self._waiting:
            self._waiting.append(name)
        while name not in self._done:
            while self._waiting and len(self._busy) < self._jobs:
                part = self._waiting.pop()
                self._start(part, partial(self._check_part, part))
            for worker in with_news(self._busy, _SECONDS_TO_WAIT):
                self._hear(worker)
        if isinstance(found := self._done[name], Exception):
            raise found
        return found

    def close(self) -> None:
        for worker in self._workers:
            worker.stop()

    def _start(self, name: str, check: Callable[[], Receipt]) -> None:
        if len(self._busy) == len(self._workers):
            self._workers.append(Worker())
        worker = next(worker for worker in self._workers if worker not in self._busy)
        worker.start(partial(_job, check))
        self._busy[worker] = name

    def _hear(self, worker: Worker) -> None:
        try:
            for subject, pickled in worker.messages():
                if subject in ("result", "error"):
                    self._done[self._busy.pop(worker)] = pickle.loads(pickled)
        except EOFError:
            code = worker.stop()
            how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
            verdict = Verdict(False, reason=f"its check {how}", limit_reached=True)
            self._done[self._busy.pop(worker)] = Receipt(verdict)


def _job(check: Callable[[], Receipt], _line: Line) -> Receipt:
    return check()
