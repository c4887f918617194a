"""The log of a search, as plain lines in the manner of HiGHS and SCIP. See docs/log.md."""

from collections.abc import Callable
from fractions import Fraction

from certify.engine.events import Event, Progress
from certify.model import Rational
from certify.rationals import decimal, magnitude

_COLUMNS = "{:1} {:>8} {:>10} {:>12} {:>17} {:>17} {:>8}  {}"
_HEADING = _COLUMNS.format("", "time", "nodes", "states", "best", "bound", "gap", "by")
_LINES_PER_HEADING = 20  # so that a terminal always shows one
_DIGITS = 10  # they fit the column with a sign and an exponent
_LARGEST_GAP = 100  # times the best value; a larger one says nothing, and would not fit
_SMALLEST_GAP = Fraction(1, 10_000)  # the last digit that is shown


class Log:
    """For `Controls.log`. It hands each line, without a line break, to `write`.

    >>> log = Log(print)
    >>> log(Event("solution", 0.25, Progress("cut", 1200, 0, 95, 100), "RINS"))
          time      nodes       states              best             bound      gap  by
    *    0.25s      1,200            0                95               100    5.26%  cut: RINS
    """

    def __init__(self, write: Callable[[str], object]) -> None:
        self._write = write
        self._lines = 0

    def __call__(self, event: Event) -> None:
        if event.occasion == "start":
            self._lines = 0
            self._write(f"model: {event.detail}")
            return
        if self._lines % _LINES_PER_HEADING == 0:
            self._write(_HEADING)
        self._lines += 1
        self._write(_line(event))


def _line(event: Event) -> str:
    time = f"{event.seconds:.2f}s"
    if event.occasion == "note":
        return f"{time:>10}  {event.detail}"
    method, nodes, states, best, bound, _, remark = event.progress
    by = f"{method}: {event.detail}" if event.detail else remark or method
    return _COLUMNS.format(
        "*" if event.occasion == "solution" else "",
        time,
        f"{nodes:,}",
        f"{states:,}",
        _value(best),
        _value(bound),
        _gap(event.progress),
        "end of the search" if event.occasion == "end" else by,
    )


def _value(value: Rational | None) -> str:
    return "-" if value is None else decimal(value, _DIGITS)


def _gap(progress: Progress) -> str:
    """Relative to the best value, as `--gap` is. Only a closed gap reads as zero.

    >>> [_gap(Progress("", 0, 0, best, 10**6)) for best in (None, 0, 10**6 - 1, 10**6)]
    ['-', 'large', '<0.01%', '0%']
    """
    if progress.objective is None or progress.bound is None:
        return "-"
    distance, size = magnitude(progress.bound - progress.objective), magnitude(progress.objective)
    if not distance:
        return "0%"
    if distance >= _LARGEST_GAP * size:
        return "large"
    return "<0.01%" if distance < _SMALLEST_GAP * size else f"{float(distance / size):.2%}"
