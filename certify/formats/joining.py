"""A proof in parts as one certificate. proofs/parts.md shows that it is valid if they are.

The texts must have been verified, so nothing here looks for faults. Steps are copied as text.
"""

import json
import re
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from certify.checker.limits import BASE_WORK
from certify.checker.verdict import Receipt
from certify.rationals import format_rational

_HEADROOM = 1.25  # on the work, for comparing with a model and for a slower machine
_PIECE = 1 << 20  # characters; no copy of a whole part is made
_BETWEEN = re.compile(r"[\s,:]*")
_CLOSING = re.compile(r"\}\s*(\])\s*\}\s*\}\s*")
_VOID = ',\n  {"rule":"bound","budget":[]}'
_decode = json.JSONDecoder().raw_decode

ReceiptOf = Callable[[str], Receipt]


def joined(
    text: str, main: Receipt, read: Callable[[str], str], receipt_of: ReceiptOf
) -> Iterator[str]:
    """The pieces of the certificate. It holds one text for each level of nesting at a time."""
    layout, work = _Layout(text), joined_work(main, receipt_of)
    yield '{"format":"certify/3",' + f'\n"work":{work},' * (work > BASE_WORK)
    for key in ("model", "claim"):
        yield from (f'\n"{key}":', text[layout.members[key]], ",")
    others = [f'\n "{key}":{text[at]}' for key, at in layout.proof.items() if key != "steps"]
    yield '\n"proof":{' + ",".join(others)
    if "steps" in layout.proof:
        yield "," * bool(others) + '\n "steps":['
        nested = [_steps(layout, main, receipt_of)]
        while nested:
            if (piece := next(nested[-1], None)) is None:
                nested.pop()
            elif isinstance(piece, _Part):
                nested.append(_steps(_Layout(read(piece.name)), receipt_of(piece.name), receipt_of))
            else:
                yield piece
        yield "]"
    yield "}}\n"


def joined_work(main: Receipt, receipt_of: ReceiptOf) -> int:
    """The work that is enough for the joined certificate."""
    receipts = [main]
    for each in receipts:
        receipts += [receipt_of(need.name) for need in each.needs]
    return int(_HEADROOM * sum(each.work for each in receipts))


class _Part(NamedTuple):
    """Its steps go here."""

    name: str


def _steps(layout: "_Layout", own: Receipt, receipt_of: ReceiptOf) -> Iterator[str | _Part]:
    text, array = layout.text, layout.proof["steps"]
    needed = {need.place for need in own.needs}
    start = array.start + 1
    for place, at, step in layout.naming_parts:
        yield from _pieces(text, start, at.start)
        name, start = step.pop("part"), at.stop
        if place in needed:
            part = receipt_of(name)
            step["cut_off"] = None if part.bound is None else format_rational(part.bound)
        yield json.dumps(step, separators=(",", ":"))
        yield from (",", _Part(name)) if place in needed else (_VOID,)
    yield from _pieces(text, start, array.stop - 1)


def _pieces(text: str, start: int, stop: int) -> Iterator[str]:
    return (text[at : min(at + _PIECE, stop)] for at in range(start, stop, _PIECE))


class _Layout:
    """Where the members of a certificate and of its proof stand, and the steps that name parts."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.members: dict[str, slice] = {}
        self.proof: dict[str, slice] = {}
        self.naming_parts: list[tuple[int, slice, dict[str, Any]]] = []
        self._object(self._next(0), self.members)

    def _next(self, at: int) -> int:
        between = _BETWEEN.match(self.text, at)
        assert between
        return between.end()

    def _object(self, at: int, members: dict[str, slice]) -> int:
        at += 1
        while self.text[at := self._next(at)] != "}":
            key, at = _decode(self.text, at)
            start = self._next(at)
            if key == "proof":
                at = self._object(start, self.proof)
            elif key == "steps":
                at = self._end_unparsed(start) or self._end_of_steps(start)
            else:
                at = _decode(self.text, start)[1]
            members[key] = slice(start, at)
        return at + 1

    def _end_of_steps(self, at: int) -> int:
        at, place = at + 1, 0
        while self.text[start := self._next(at)] != "]":
            step, at = _decode(self.text, start)
            if "part" in step:
                self.naming_parts.append((place, slice(start, at), step))
            place += 1
        return start + 1

    def _end_unparsed(self, start: int) -> int | None:
        """The end of the steps, if they are seen to name no part and to come last.

        Once the model has passed, the only other list of objects that can is `list_steps`. Without
        a backslash, a key has one spelling.
        """
        text = self.text
        words = ("\\", '"part"', '"list_steps"')
        if "model" not in self.members or any(text.find(word, start) >= 0 for word in words):
            return None
        last_step = text.rfind("}", start, text.rfind("]"))
        closing = _CLOSING.fullmatch(text, last_step)
        return closing and closing.end(1)
