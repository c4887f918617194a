"""One file of a batch: what is to be done with it."""

from typing import NamedTuple

from certify.checker import Limits
from certify.formats.text import InputLimits
from certify.model import Rational
from certify.reports.status import Outcome


class Task(NamedTuple):
    path: str
    certificate: str | None = None  # for `solve`: where it goes, and where an earlier one may be
    model: str | None = None  # for `verify`
    refusal: str | None = None  # why the task cannot even start


class Options(NamedTuple):
    """What all tasks of a batch share."""

    command: str  # "solve" or "verify"
    input_limits: InputLimits
    full: bool = False
    strict: bool = False
    method: str = "auto"
    time_limit: float | None = None
    memory_limit: int | None = None
    gap: Rational | None = None
    tolerance: Rational | None = None
    log: bool = False
    stats: bool = False
    check_limits: Limits = Limits()
    no_gap: bool = False
    formal: bool = False


News = tuple[Task, Outcome] | None  # `None` says only that time has passed
