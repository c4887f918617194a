"""What a job knows of whoever waits for it. `supervisor.py` is the other side."""

import time
from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple

TIME_IS_UP = "the time limit was reached"
INTERRUPTED = "the search was interrupted"
AT_ONCE = 2

_UNCOUNTED_SECONDS = 0.25  # of starting up, so that a very short limit still buys a search

Send = Callable[[str, Any], Any]  # takes a subject and a picklable value; a question is answered
Presses = Callable[[], int]  # 0, or 1 after Ctrl-C, or `AT_ONCE` if no result is wanted


class Deadline(NamedTuple):
    limit: float
    started: float

    @classmethod
    def after(cls, limit: float | None) -> "Deadline":
        return cls(inf if limit is None else limit, time.monotonic())

    def seconds_to_search(self) -> float | None:
        spent = max(0.0, time.monotonic() - self.started - _UNCOUNTED_SECONDS)
        return None if self.limit == inf else max(0.0, self.limit - spent)


class Link:
    """A job that is not `supervised` cannot be killed, and need leave nothing."""

    def __init__(self, presses: Presses, send: Send, supervised: bool = True) -> None:
        self._presses, self._send = presses, send
        self.supervised = supervised

    def interrupted(self) -> bool:
        return self._presses() > 0

    def warn(self, message: str) -> None:
        self._send("warning", message)

    def doubt(self, message: str) -> None:
        """A warning about the user's data, which a strict listener answers with an error."""
        self._send("doubt", message)

    def doubt_if_cut_short(self, message: str) -> None:
        """A doubt that goes with a kept result, and is dropped if the job ends by itself."""
        self._send("kept doubt", message)

    def note(self, message: str) -> None:
        """A remark on the installation, which the listener passes on only once."""
        self._send("note", message)

    def log(self, line: str) -> None:
        self._send("log", line)

    def show(self, progress: str) -> None:
        self._send("progress", progress)

    def ask(self, question: object) -> Any:
        return self._send("question", question)

    def keep(self, result: object) -> None:
        """Leave a finished result, which stands if the job comes to no better one."""
        self._send("kept", result)

    def settle(self, result: object) -> None:
        """Leave a finished result that no rescue could improve on."""
        self._send("settled", result)

    def leave(self, name: str, checkpoint: object) -> None:
        """Leave or replace a checkpoint. The one named "rescue" is a `Rescue`."""
        self._send(f"+{name}", checkpoint)

    def expect(self, seconds: float) -> None:
        """Say that the checkpoints are worth a rescue, and how long it would take."""
        self._send("seconds", seconds)


Job = Callable[[Link], Any]
Rescue = Callable[[Link, dict[str, Any], bool], Any]  # with checkpoints, and whether it ran before


class Ending(NamedTuple):
    """If the job was `cut_short`, that says why, and `result` is the last one kept or `None`."""

    result: Any
    cut_short: str | None = None
    died: bool = False
