"""Strict JSON: exact numbers, no duplicate keys, and a limit on nesting."""

import json
from itertools import accumulate

from certify.errors import InputError
from certify.formats.text import InputLimits, quote

_OTHER_BYTES = bytes(set(range(256)) - set(b'"[]{}'))
_STEP = dict(zip(b"[{]}", (1, 1, -1, -1), strict=True))


class Numeral(str):
    """A JSON number, still as it was spelled."""

    __slots__ = ()


def parse_json(text: str, name: str, limits: InputLimits) -> object:
    if any(map(limits.max_nesting.__lt__, accumulate(map(_STEP.__getitem__, _brackets(text))))):
        cause = f"the JSON is nested more than {limits.max_nesting} deep"
        raise InputError(f"{cause}; --max-nesting raises the limit", name)
    try:
        return json.loads(
            text,
            object_pairs_hook=_unique,
            parse_int=Numeral,
            parse_float=Numeral,
            parse_constant=Numeral,
        )
    except json.JSONDecodeError as error:
        cause = f"not valid JSON at column {error.colno}: {error.msg.removesuffix(' at')}"
        raise InputError(cause, name, error.lineno) from None
    except InputError as error:
        raise InputError(error.cause, name) from None
    except RecursionError:
        raise InputError("the JSON is nested deeper than Python can read", name) from None


def _brackets(text: str) -> bytes:
    """The brackets outside strings."""
    unescaped = text.encode().replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = unescaped.translate(None, _OTHER_BYTES).replace(b'""', b"")
    return b"".join(marks.split(b'"')[::2])


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    record = dict(pairs)
    if len(record) < len(pairs):
        seen = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"duplicate key {quote(key)}")
            seen.add(key)
    return record
