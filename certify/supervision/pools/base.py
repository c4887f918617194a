"""What all pools share. Errands go out and come back, and notices and reports pass meanwhile."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any, NamedTuple

from certify.supervision.link import Presses
from certify.supervision.workers import Worker

_SECONDS_BETWEEN_LOOKS = 0.1


class Post(NamedTuple):
    """An errand's line to the pool's owner. `notice` gives the last one announced, or `None`."""

    presses: Presses
    notice: Callable[[], Any]
    report: Callable[[Any], None]


# It runs in a thread beside the worker, which it supervises. For a cluster it must be picklable.
Errand = Callable[[Worker, Post], Any]


class Lost(NamedTuple):
    """In the place of a result, if the cluster has none."""

    cause: str


class Pool(ABC):
    def __init__(self) -> None:
        self._labels: dict[Any, Any] = {}  # by future
        self._finished: SimpleQueue[Any] = SimpleQueue()
        self._reports: SimpleQueue[Any] = SimpleQueue()

    @property
    def in_flight(self) -> int:
        return len(self._labels)

    def submit(self, label: object, errand: Errand) -> None:
        future = self._start(errand)
        self._labels[future] = label
        future.add_done_callback(self._finished.put)

    def collect(self) -> tuple[Any, Any] | None:
        """An errand's label and result, if one comes back within a moment."""
        try:
            future = self._finished.get(timeout=_SECONDS_BETWEEN_LOOKS)
        except Empty:
            return None
        return self._labels.pop(future), self._result(future)

    def reports(self) -> Iterator[Any]:
        with suppress(Empty):
            while True:
                yield self._reports.get_nowait()

    @abstractmethod
    def capacity(self) -> int:
        """The errands that can run at once."""

    @abstractmethod
    def announce(self, notice: object) -> None: ...

    @abstractmethod
    def close(self) -> None:
        """End all errands at once."""

    @abstractmethod
    def _start(self, errand: Errand) -> Any: ...

    @abstractmethod
    def _result(self, future: Any) -> Any: ...
