"""A proof in parts: from the receipts of its files to the verdict of the whole."""

import os
import stat
from collections.abc import Callable

from certify.checker.errors import LimitReached, TooManyDigits, Unreadable
from certify.checker.fields import show
from certify.checker.limits import Limits, Meter
from certify.checker.parts import Need
from certify.checker.verdict import Receipt, Verdict, receipt

# Where the system has them: follow no link, and do not wait for the other end of a pipe.
_GUARDS = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0)


def check_folder(
    main: str | os.PathLike[str], model: object = None, limits: Limits | None = None
) -> Verdict:
    """As `check`, for the file `main` and the parts beside it that its proof names.

    A folder stands for its `main.json`. The files are checked in turn, and limits apply to each.
    """
    main = os.path.join(main, "main.json") if os.path.isdir(main) else main
    limits = limits or Limits()
    folder = os.path.dirname(main)
    first = _receipt(lambda: _read(main, limits), model, limits, is_part=False)
    return compose(first, lambda name: part_receipt(folder, name, limits))


def compose(main: Receipt, receipt_of: Callable[[str], Receipt]) -> Verdict:
    """The main file's verdict if all needs are met, those of the parts too."""
    used: set[str] = set()
    pending = list(reversed(main.needs))
    while pending:
        need = pending.pop()
        if need.name in used:  # so no proof is circular
            return Verdict(False, reason=f"the part {need.name!r} is used twice")
        used.add(need.name)
        part = receipt_of(need.name)
        if (fault := _fault(need, part)) is not None:
            reason = f"the part {need.name!r}: {fault}"
            return Verdict(False, reason=reason, limit_reached=part.provided.limit_reached)
        pending += reversed(part.needs)
    return main.provided._replace(parts=len(used)) if used else main.provided


def _fault(need: Need, part: Receipt) -> str | None:
    if not part.provided.verified:
        return str(part.provided.reason)
    if part.digest != need.digest:
        return "it is about another model than its node's: altered, or from another proof"
    if part.provided.status == "infeasible":
        return None
    if part.bound is None:
        return "its claim has no bound"
    if need.cut_off is None:
        return "its node has no cut-off, so its claim must be 'infeasible'"
    if part.bound < need.cut_off or (part.bound == need.cut_off and need.strict):
        return None
    return (
        f"its claim is too weak: it bounds the objective quantity by {show(part.bound)}, "
        f"and its node allows {'more than ' * need.strict}{show(need.cut_off)}"
    )


def part_receipt(folder: str, name: str, limits: Limits) -> Receipt:
    """Check by itself the part that a need names. If it cannot be read, the receipt says so."""
    try:
        return _receipt(lambda: read_part(folder, name, limits), None, limits, is_part=True)
    except FileNotFoundError:
        return Receipt(Verdict(False, reason="it is missing"))
    except TooManyDigits as limit:
        return Receipt(Verdict(False, reason=str(limit), limit_reached=True))
    except (OSError, Unreadable) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        return Receipt(Verdict(False, reason=f"it cannot be read: {cause}"))


def read_part(folder: str, name: str, limits: Limits) -> str:
    path = os.path.join(folder, name)
    if not stat.S_ISREG(os.lstat(path).st_mode):
        raise Unreadable("it is a link, or else no regular file")
    return _read(path, limits, _GUARDS)


def _read(path: str | os.PathLike[str], limits: Limits, guards: int = 0) -> str:
    with open(path, "rb", opener=lambda path, flags: os.open(path, flags | guards)) as file:
        size = os.fstat(file.fileno()).st_size
        Meter(limits, 0).fit(2 * size)
        try:
            return file.read(size).decode("utf-8-sig")
        except UnicodeDecodeError:
            raise Unreadable("not UTF-8 text") from None


def _receipt(read: Callable[[], str], model: object, limits: Limits, is_part: bool) -> Receipt:
    try:
        text = read()
    except (LimitReached, MemoryError) as limit:
        reason = str(limit) or "the memory ran out"
        return Receipt(Verdict(False, reason=reason, limit_reached=True))
    return receipt(text, model, Meter(limits, len(text)), is_part)
