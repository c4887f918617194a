"""What "verified" means: the checker accepts the certificate, for this model and this answer."""

import re
import time
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from certify.checker import Limits, Unreadable, Verdict, fields
from certify.checker.folder import compose
from certify.checker.limits import (
    BASE_WORK,
    STATED_WORK_CEILING,
    UNLIMITED,
    WORK_PER_CHARACTER,
    Meter,
    collector_paused,
)
from certify.checker.verdict import Receipt, document_receipt
from certify.engine.lists import Listing
from certify.engine.run import Answer
from certify.errors import UnconfirmedAnswer
from certify.formats.json_model import to_document
from certify.formats.text import DEFAULT_LIMITS, quote
from certify.model import Model
from certify.rationals import exact, format_rational

_HEADROOM = 1.25  # for comparing the certificate with a model, and for a slower machine
_OPENING = 40  # characters, in which a saved part has stated its work if it does
_UNCHECKED = Receipt(Verdict(False, reason="it has not been checked"))


class _Accepted(NamedTuple):
    """`text` may now state its work, and `needs` has the flags without which `verify` gives up."""

    text: str
    receipt: Receipt
    needs: tuple[str, ...]
    claim: dict[str, Any]


def confirmed(model: Model, answer: Answer) -> Answer:
    """The answer as the checker has accepted it. Raises `UnconfirmedAnswer`."""
    return confirmed_with_parts(model, answer, {})[0]


def confirmed_with_parts(
    model: Model, answer: Answer, receipts: Mapping[str, Receipt]
) -> tuple[Answer, Receipt]:
    """As `confirmed`, given the receipts of the files that the certificate may name."""
    started = time.monotonic()
    text, main, needs, claim = _accepted(model, answer.certificate, is_part=False)
    verdict = compose(main, lambda name: receipts.get(name, _UNCHECKED))
    if reason := _difference(model, answer, claim) if verdict.verified else verdict.reason:
        raise UnconfirmedAnswer(reason, text)
    stats = answer.stats and answer.stats.with_stage("check", time.monotonic() - started)
    return answer._replace(certificate=text, verified=True, needs=needs, stats=stats), main


def confirmed_part(model: Model, text: str) -> tuple[str, Receipt, tuple[str, ...]]:
    """One file of a proof in parts, whose receipt says what it proves."""
    return _accepted(model, text, is_part=True)[:3]


def needed_flags(answer: Answer) -> tuple[str, ...]:
    """The warning for whoever saves the certificate."""
    needs = " ".join(answer.needs)
    return (f"this certificate is so large that verify needs {needs}",) if needs else ()


def most_of(needs: Iterable[str]) -> tuple[str, ...]:
    """
    >>> most_of(["--max-memory 10G", "--max-work 5", "--max-memory 9G"])
    ('--max-work 5', '--max-memory 10G')
    """
    return tuple({need.split()[0]: need for need in sorted(sorted(needs), key=len)}.values())


def _accepted(model: Model, text: str, is_part: bool) -> _Accepted:
    """The limits of `verify` guard against strangers' files, so none applies here.

    But the meter says what the check took. If that is more work than `verify` allows for a file of
    this length, the certificate states it. Any limit that is still too low goes into `needs`.
    """
    defaults, needs = Limits(), []
    try:
        try:
            meter, receipt, claim = _checked(model, text, defaults.max_digits, is_part)
        except Unreadable:
            meter, receipt, claim = _checked(model, text, UNLIMITED.max_digits, is_part)
            needs.append(f"--max-digits {max(map(len, re.findall('[0-9]+', text)))}")
    except Unreadable as error:
        raise UnconfirmedAnswer(str(error), text) from None
    work = int(_HEADROOM * meter.least_max_work())
    if work > BASE_WORK + WORK_PER_CHARACTER * len(text) and '\n"work":' not in text[:_OPENING]:
        text = f'{{"format":"certify/3",\n"work":{work},' + text[text.index("\n") :]
    if work > max(STATED_WORK_CEILING, BASE_WORK + WORK_PER_CHARACTER * len(text)):
        needs.append(f"--max-work {work}")
    needs += flags_for_size(len(text), meter.peak)
    return _Accepted(text, receipt, tuple(needs), claim)


def flags_for_size(length: int, memory: int) -> list[str]:
    needs = [f"--max-memory {_gigabytes(memory)}"] * (memory > Limits().max_memory)
    return needs + [f"--max-bytes {_gigabytes(length)}"] * (length > DEFAULT_LIMITS.max_bytes)


def _checked(
    model: Model, text: str, max_digits: int, is_part: bool
) -> tuple[Meter, Receipt, dict[str, Any]]:
    """The text is parsed once, so what is compared here is what the checker has seen."""
    meter = Meter(UNLIMITED._replace(max_digits=max_digits), len(text))
    with collector_paused():
        document: Any = fields.parse(text, meter)
        receipt = document_receipt(document, _unless_equal(model, document), meter, is_part)
        claim = document.get("claim")
        del document  # or the collector would walk it once more
    if receipt.provided.limit_reached:  # only the machine's memory is a limit here
        raise MemoryError
    if not receipt.provided.verified:
        raise UnconfirmedAnswer(str(receipt.provided.reason), text)
    return meter, receipt, claim


def _unless_equal(model: Model, document: object) -> dict[str, Any] | None:
    """The model, for the checker to compare; but no second copy is held while it works."""
    users = to_document(model)
    return None if isinstance(document, dict) and document.get("model") == users else users


def _difference(model: Model, answer: Answer, claim: dict[str, Any]) -> str | None:
    """How what will be printed differs from what is proved."""
    proved = {
        "status": claim["status"],
        "objective": claim["objective"],
        "bound": claim["bound" if claim["status"] == "limit" else "objective"],
    }
    printed = answer.status, exact(answer.objective), exact(answer.bound)
    for (what, theirs), ours in zip(proved.items(), printed, strict=True):
        if ours != theirs:
            return f"it proves the {what} {quote(str(theirs))}, and not {quote(str(ours))}"
    solution = None
    if answer.solution is not None:
        if len(answer.solution) != len(model.variables):
            return "the answer's solution has too few or too many values"
        pairs = zip(model.variables, answer.solution, strict=True)
        solution = {variable.name: format_rational(value) for variable, value in pairs}
    if solution != claim["solution"]:
        return "it holds another solution than the answer"
    return _difference_of_lists(model, answer.listing, claim.get("list"))


def _difference_of_lists(
    model: Model, printed: Listing | None, proved: dict[str, Any] | None
) -> str | None:
    if printed is None or proved is None:
        claims_nothing = printed is None or not (printed.solutions or printed.complete)
        return None if claims_nothing and proved is None else "only one of the two has a list"
    within, _, up_to_symmetry = printed.wanted
    ours = exact(within), printed.complete, up_to_symmetry, len(printed.solutions)
    theirs = proved | {"count": len(proved["solutions"])}
    for what, value in zip(("within", "complete", "up_to_symmetry", "count"), ours, strict=True):
        if value != theirs[what]:
            return f"its list has {what!r} {quote(str(theirs[what]))}, and not {quote(str(value))}"
    names = [variable.name for variable in model.variables]
    for point, solution in zip(printed.solutions, proved["solutions"], strict=True):
        values = {name: format_rational(x) for name, x in zip(names, point, strict=False) if x}
        if len(point) != len(names) or values != solution:
            return "it lists another solution than the answer"
    return None


def _gigabytes(size: int) -> str:
    return f"{int(_HEADROOM * size) // 1024**3 + 1}G"
