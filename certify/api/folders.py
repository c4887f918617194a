"""Proofs in parts on disk: finding their files, and checking them in one process or several.

The checker's `compose` decides which files count. The names that are sought here by a pattern only
say what to check ahead of it.
"""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import NamedTuple

from certify.api.certificate import is_json
from certify.checker import Limits, Unreadable, Verdict
from certify.checker.folder import compose, part_receipt, read_part
from certify.checker.limits import Meter
from certify.checker.parts import NAME
from certify.checker.verdict import Receipt, receipt
from certify.errors import InputError
from certify.formats.text import DEFAULT_LIMITS, FilePath, InputLimits, Source, printable
from certify.parts import MAIN

_NAMED = rf'"part"\s*:\s*"({NAME})"'
_ESCAPED_ASCII = r"\\u(00[2-7][0-9A-Fa-f])"


class Folder(NamedTuple):
    """Where the parts of a certificate would be, and how they are checked."""

    path: str
    max_bytes: int = DEFAULT_LIMITS.max_bytes
    jobs: int = 1


class Checked(NamedTuple):
    """The verdict on a proof, and the receipts behind it."""

    verdict: Verdict
    main: Receipt
    receipts: dict[str, Receipt]


def folder_of(path: FilePath, limits: InputLimits, jobs: int = 1) -> Folder | None:
    """Standard input has none."""
    return None if path == "-" else Folder(os.path.dirname(path), limits.max_bytes, jobs)


def main_file(path: FilePath) -> str:
    """A folder stands for its main file."""
    main = os.path.join(path, MAIN)
    if path == "-" or not os.path.isdir(path):
        return os.fspath(path)
    if os.path.isfile(main):
        return main
    if holds_a_proof(os.fspath(path)):
        cause = f"it has no {MAIN} yet; `solve --parts` writes that when it ends or meets a limit"
        raise InputError(cause, printable(os.fspath(path)))
    return os.fspath(path)


def names_parts(text: str) -> bool:
    return bool(_names(text))


def _names(text: str) -> list[str]:
    """At least the names of parts that steps have, however JSON lets them be spelled."""
    return re.findall(_NAMED, re.sub(_ESCAPED_ASCII, lambda code: chr(int(code[1], 16)), text))


def is_in_parts(path: FilePath, limits: InputLimits = DEFAULT_LIMITS) -> bool:
    """Whether this is a regular file that seems to name parts."""
    if os.path.isfile(path):
        with suppress(InputError), Source(path, limits) as source:
            return is_json(source.start) and names_parts(source.text())
    return False


def holds_a_proof(folder: str) -> bool:
    """The main file of a quick proof or of an early gap names no part, and a kill leaves none."""
    from certify.parts.store import was_used

    return was_used(folder) or is_in_parts(os.path.join(folder, MAIN))


def is_one_proof(folder: str) -> bool:
    """A folder with a proof in parts is that proof, unless a batch has put certificates there."""
    return holds_a_proof(folder) and not any(".cert.json" in name for name in os.listdir(folder))


def check_parts(text: str, model: object, limits: Limits, folder: Folder) -> Checked:
    """Any certificate in JSON, with the parts that it may need. Raises `Unreadable`."""
    receipts: dict[str, Receipt] = {}
    check_main = partial(_main_receipt, text, model, limits)
    check_part = partial(_part_receipt, folder, limits)
    with ExitStack() as stack:
        if folder.jobs > 1 and names_parts(text):
            from certify.api.parallel_checks import ParallelChecks

            checks = stack.enter_context(closing(ParallelChecks(folder.jobs, check_part)))
            main = checks.main_receipt(check_main, named_parts(text, folder, limits))
            receipt_of: Callable[[str], Receipt] = checks.receipt_of
        else:
            main, receipt_of = check_main(), check_part

        def kept(name: str) -> Receipt:
            receipts[name] = receipt_of(name)
            return _missing_first(receipts[name], folder)

        verdict = compose(_missing_first(main, folder), kept)
    return Checked(verdict, main, receipts)


def whole_text(text: str, checked: Checked, limits: Limits, folder: Folder) -> Iterator[str]:
    """A verified proof as the pieces of one certificate."""
    from certify.formats.joining import joined

    read = partial(read_part, folder.path, limits=limits)
    return joined(text, checked.main, read, checked.receipts.__getitem__)


def _main_receipt(text: str, model: object, limits: Limits) -> Receipt:
    return receipt(text, model, Meter(limits, len(text)), is_part=False)


def _part_receipt(folder: Folder, limits: Limits, name: str) -> Receipt:
    if _size(folder, name) > folder.max_bytes:
        reason = f"it is larger than {folder.max_bytes} bytes; --max-bytes raises the limit"
        return Receipt(Verdict(False, reason=reason, limit_reached=True))
    return part_receipt(folder.path, name, limits)


def _missing_first(found: Receipt, folder: Folder) -> Receipt:
    """So that nobody waits for the checks of the others to hear of one that is missing."""
    needs = sorted(found.needs, key=lambda need: _size(folder, need.name) > 0)
    return found._replace(needs=tuple(needs))


def _size(folder: Folder, name: str) -> int:
    try:
        return os.lstat(os.path.join(folder.path, name)).st_size
    except OSError:
        return 0


def named_parts(text: str, folder: Folder, limits: Limits) -> Iterator[str]:
    """The parts at every level, those that are missing and then the largest first.

    Nothing is read before the first is taken.
    """
    sizes: dict[str, int] = {}
    names = _names(text)
    for name in names:
        if name not in sizes:
            sizes[name] = _size(folder, name)
            if sizes[name] <= min(folder.max_bytes, limits.max_memory // 2):
                with suppress(OSError, Unreadable):  # its check will say so
                    names += _names(read_part(folder.path, name, limits))
    yield from sorted(sizes, key=lambda name: (sizes[name] > 0, -sizes[name]))
