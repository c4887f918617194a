"""A pool on this machine. A worker that dies takes only its own errand with it."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any

from certify.supervision.link import AT_ONCE, Presses
from certify.supervision.pools.base import Errand, Pool, Post
from certify.supervision.workers import Worker


class LocalPool(Pool):
    def __init__(self, jobs: int, presses: Presses) -> None:
        super().__init__()
        self._jobs, self._presses = jobs, presses
        self._threads = ThreadPoolExecutor(jobs)
        self._workers: dict[int, Worker] = {}  # by thread
        self._is_closed = False
        self._notice: object = None

    def capacity(self) -> int:
        return self._jobs

    def announce(self, notice: object) -> None:
        self._notice = notice

    def close(self) -> None:
        self._is_closed = True
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers.values():
            worker.stop()

    def _start(self, errand: Errand) -> Future[Any]:
        return self._threads.submit(self._attend, errand)

    def _result(self, future: Future[Any]) -> Any:
        return future.result()

    def _attend(self, errand: Errand) -> Any:
        if self._urgency():
            return None
        worker = self._workers.setdefault(threading.get_ident(), Worker())
        return errand(worker, Post(self._urgency, lambda: self._notice, self._reports.put))

    def _urgency(self) -> int:
        return AT_ONCE if self._is_closed else self._presses()
