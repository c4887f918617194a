"""A pool on a Dask cluster. Dask places the errands, and repeats those of a worker that is lost."""

import logging
import os
import pickle
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from math import inf
from typing import Any

from certify.errors import InputError
from certify.supervision.link import AT_ONCE, Presses
from certify.supervision.pools.base import Errand, Lost, Pool, Post
from certify.supervision.workers import Worker

_SECONDS_TO_CONNECT = 10
_SECONDS_TO_HAND_IN = 1.8  # after Ctrl-C
_SECONDS_TO_BE_HEARD = 1  # a worker that does not answer must not hold up the others
_SECONDS_BETWEEN_COUNTS = 1.0  # of the workers, which come and go

# On a Dask worker, by the pool's name.
_interrupted: set[str] = set()
_notices: dict[str, Any] = {}


class ClusterPool(Pool):
    def __init__(self, scheduler: str, presses: Presses, warn: Callable[[str], None]) -> None:
        super().__init__()
        self._client, self._presses = _connect(scheduler), presses
        self._name = f"certify-{os.urandom(8).hex()}"
        self._client.subscribe_topic(self._name, self._hear)
        self._threads, self._counted_at, self._end = 0, -inf, inf
        if not self.capacity():
            warn("the cluster has no workers yet; waiting for one")

    def capacity(self) -> int:
        if time.monotonic() > self._counted_at + _SECONDS_BETWEEN_COUNTS:
            self._threads, self._counted_at = 0, time.monotonic()
            with suppress(OSError):
                if self._client.status == "running":
                    self._threads = sum(self._client.nthreads().values())
        return self._threads

    def announce(self, notice: object) -> None:
        self._on_all_workers(_post, notice)

    def collect(self) -> tuple[Any, Any] | None:
        if self._presses() and self._end == inf:
            self._end = time.monotonic() + _SECONDS_TO_HAND_IN
            self._on_all_workers(_interrupt)
        if time.monotonic() < self._end:
            return super().collect()
        self._labels.clear()  # a worker that has not heard is cancelled in the end
        return None

    def close(self) -> None:
        self._client.close()

    def _start(self, errand: Errand) -> Any:
        try:
            if self._client.status != "running":
                raise OSError("the connection to the scheduler was lost")
            return self._client.submit(_attend, _Sealed(errand), self._name, pure=False)
        except Exception as error:
            failed: Future[Any] = Future()
            failed.set_exception(error)
            return failed

    def _result(self, future: Any) -> Any:
        try:
            return future.result()
        except Exception as error:
            cause = getattr(error, "reason", None) or f"{type(error).__name__}: {error}"
            return Lost(f"the cluster gave no answer: {cause}")

    def _hear(self, event: tuple[float, bytes]) -> None:
        self._reports.put(pickle.loads(event[1]))

    def _on_all_workers(self, function: Callable[..., None], *arguments: object) -> None:
        with suppress(Exception):
            self._client.run(
                function,
                self._name,
                *arguments,
                on_error="ignore",
                callback_timeout=_SECONDS_TO_BE_HEARD,
            )


class _Sealed:
    """Dask would search a bare errand's arguments for tasks of its own."""

    def __init__(self, errand: Errand) -> None:
        self.errand = errand


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ModuleNotFoundError:
        raise InputError("--scheduler needs Dask, which certify's extra `cluster` has") from None
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)  # it logs tracebacks
    try:
        return Client(scheduler, timeout=_SECONDS_TO_CONNECT, set_as_default=False)
    except Exception as error:  # Dask has a type for each way in which an address can be wrong
        cause = " ".join(str(error).split()) or type(error).__name__
        if isinstance(error, TypeError) and scheduler.startswith(("tls://", "wss://")):
            cause = "TLS needs keys; set distributed.comm.tls in Dask's configuration"
        raise InputError(f"cannot reach a Dask scheduler: {cause}", scheduler) from None


def _attend(sealed: _Sealed, pool: str) -> Any:
    """On the cluster. A thread could not be stopped, and would share its core with other tasks."""
    from distributed import get_worker

    host = get_worker()
    state = host.state.tasks[host.get_current_task()]

    def presses() -> int:
        is_unwanted = state.state == "cancelled" or host.status.name == "closing"
        return AT_ONCE if is_unwanted else pool in _interrupted

    def report(value: object) -> None:
        host.log_event(pool, pickle.dumps(value))

    worker = Worker()
    try:
        post = Post(presses, lambda: _notices.get(pool), report)
        return None if presses() else sealed.errand(worker, post)
    finally:
        worker.stop()


def _interrupt(pool: str) -> None:
    _interrupted.add(pool)


def _post(pool: str, notice: object) -> None:
    _notices[pool] = notice
