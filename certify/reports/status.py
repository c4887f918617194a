"""How a command ends: exit statuses, outcomes, and the errors that get one message."""

from typing import Any, NamedTuple

from certify.errors import InputError, UnconfirmedAnswer

Report = dict[str, Any]  # what `--json` prints

_LONGEST_CAUSE = 200  # characters; the traceback has the rest


class Exit:
    PROVED = 0
    REJECTED = 1
    BAD_INPUT = 2
    LIMIT = 3
    FAULT = 4


class Outcome(NamedTuple):
    """A finished piece of work, of which only saving and printing are left."""

    kind: str  # what a batch's summary counts it as
    status: int
    lines: list[str]  # the verdict, and then the details
    report: Report
    content: bytes | None = None  # of the certificate's file, if one is to be written
    warnings: tuple[str, ...] = ()
    evidence: str | None = None  # of a fault in certify: a rejected certificate, or a traceback
    log: tuple[str, ...] = ()  # in a batch, where the logs of several files must not mix
    notes: tuple[str, ...] = ()  # on the installation; a batch prints each only once
    main: tuple[str, tuple[str, ...]] | None = None  # of a proof in parts, and the files it needs


def failure(message: str, status: int = Exit.BAD_INPUT) -> Outcome:
    nothing = {"verified": False, "status": None, "objective": None}
    report = nothing | {"reason": message, "error": message}
    return Outcome("failed", status, [f"error: {message}"], report)


def failure_from(error: Exception) -> Outcome:
    """Whatever the user or the machine cannot have caused is a fault in certify."""
    if isinstance(error, InputError | OSError):
        return failure(str(error))
    if isinstance(error, MemoryError):
        return failure("the memory ran out", Exit.LIMIT)
    if isinstance(error, ModuleNotFoundError) and not str(error.name).startswith("certify."):
        return failure(f"this needs the package {error.name}, which is not installed")
    if isinstance(error, UnconfirmedAnswer):
        return failure(str(error), Exit.FAULT)._replace(evidence=error.certificate)
    from textwrap import shorten
    from traceback import format_exception

    cause = shorten(f"{type(error).__name__}: {error}", _LONGEST_CAUSE).removesuffix(":")
    outcome = failure(f"a fault in certify: {cause}", Exit.FAULT)
    return outcome._replace(evidence="".join(format_exception(error)))


def settled(outcome: Outcome | None, cut_short: str | None, died: bool = False) -> Outcome:
    """The outcome of a supervised job. A checkpoint is worded before anyone knows what ends it."""
    if outcome is None:
        if died:
            return failure(str(cut_short), Exit.LIMIT)
        nothing = dict.fromkeys(("objective", "solution", "bound", "method"))
        report = {"status": "limit", **nothing, "verified": False, "nodes": 0, "states": 0}
        line = "limit; nothing is proved, and no certificate is written"
        outcome = Outcome("with nothing proved", Exit.LIMIT, [line], report)
    if cut_short is None or outcome.status != Exit.LIMIT:
        return outcome
    verdict = [f"limit: {cut_short}; {line.partition('; ')[2]}" for line in outcome.lines[:1]]
    report = outcome.report | {"reason": cut_short}
    return outcome._replace(lines=verdict + outcome.lines[1:], report=report)
