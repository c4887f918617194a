"""Strict reading of JSON. Nothing else in the checker touches a value that has not passed here."""

import json
import re
from collections.abc import Collection
from contextlib import suppress
from fractions import Fraction
from itertools import chain
from operator import itemgetter
from typing import Any

from certify.checker.arithmetic import Quotient, Rational, from_digits, ratio
from certify.checker.errors import Rejected, TooManyDigits, Unreadable
from certify.checker.limits import Meter, collector_paused

Record = dict[str, Any]

_NUMBER = re.compile(r"(-?)([0-9]+)(?:/([0-9]+))?")
_BYTES_PER_MARK = {"{": 200, "[": 90, ",": 50}
_SHOWN = 60
_SHORT = 20  # digits; shorter numbers are never held against the limit on digits


def parse(text: str, meter: Meter) -> object:
    """The JSON value in `text`."""
    meter.reserve(2 * len(text) + sum(text.count(c) * n for c, n in _BYTES_PER_MARK.items()))
    try:
        with collector_paused():
            return _loaded(text)
    except json.JSONDecodeError as error:
        raise Unreadable(f"not JSON: {error.msg}", error.lineno) from None
    except RecursionError:
        raise Unreadable("the nesting is far deeper than any certificate's") from None
    except Unreadable:
        raise
    except ValueError:
        raise Unreadable("a number has too many digits; write it as a string") from None


def _loaded(text: str) -> object:
    """Each key has a colon. So if the objects keep a key for every colon, none came twice."""
    keys = 0

    def counted(found: Record) -> Record:
        nonlocal keys
        keys += len(found)
        return found

    value = json.loads(text, object_hook=counted)
    if keys == text.count(":"):
        return value
    del value
    return json.loads(text, object_pairs_hook=_without_duplicates)


def _without_duplicates(pairs: list[tuple[str, object]]) -> dict[str, object]:
    unique = dict(pairs)
    if len(unique) < len(pairs):
        repeated = next(key for key, _ in pairs if unique.pop(key, unique) is unique)
        raise Unreadable(f"the key {show(repeated)} appears twice in one object")
    return unique


def show(value: object) -> str:
    """A short description of any value that is safe to print."""
    if isinstance(value, list | dict):
        return f"{'a list' if isinstance(value, list) else 'an object'} of {len(value)} entries"
    if isinstance(value, Fraction):
        return "/".join(map(show, value.as_integer_ratio())).removesuffix("/1")
    if type(value) is int and value.bit_length() > 3 * _SHOWN:
        return f"{'-' * (value < 0)}(about {value.bit_length() * 30103 // 100000} digits)"
    if isinstance(value, str):
        return repr(value[:_SHOWN]) + "…" * (len(value) > _SHOWN)
    return json.dumps(value)


def mapping(value: object, what: str) -> Record:
    if type(value) is not dict:
        raise Rejected(f"{what} as an object", show(value))
    return value


def record(
    value: object, what: str, required: Collection[str], optional: Collection[str] = ()
) -> Record:
    """An object with all of the required keys, which are distinct, and no unknown one."""
    fields = mapping(value, what)
    for key in required:
        if key not in fields:
            raise Rejected(f"the field {key!r} in {what}", "none")
    if len(fields) == len(required):
        return fields
    for key in fields:
        if key not in required and key not in optional:
            raise Rejected(f"only known fields in {what}", show(key))
    return fields


def columns(entries: list[Any], what: str, keys: Collection[str]) -> list[list[Any]]:
    """For each key, its values in a list of objects that have just these keys."""
    if set(map(type, entries)) == {dict} and set(map(len, entries)) == {len(keys)}:
        with suppress(KeyError):
            return [list(map(itemgetter(key), entries)) for key in keys]
    records = [record(entry, what, keys) for entry in entries]  # names the fault, if there is one
    return [[entry[key] for entry in records] for key in keys]


def sequence(value: object, what: str, length: int | None = None) -> list[Any]:
    if type(value) is not list or length not in (None, len(value)):
        entries = "" if length is None else f" of {length} entries"
        raise Rejected(f"{what} as a list{entries}", show(value))
    return value


def require_type(lists: list[list[Any]], kind: type, what: str) -> None:
    """Every entry of every list has exactly this type, so that `true` is no integer."""
    if set(map(type, chain.from_iterable(lists))) - {kind}:
        entries = chain.from_iterable(lists)
        raise Rejected(what, show(next(entry for entry in entries if type(entry) is not kind)))


def choice(value: object, what: str, choices: Collection[str]) -> str:
    if type(value) is not str or value not in choices:
        raise Rejected(f"{what} among {', '.join(choices)}", show(value))
    return value


def rational(value: object, meter: Meter) -> Rational:
    """A JSON integer, or a string such as "42" or "-7/3"."""
    if type(value) is int:
        return value
    if type(value) is str and len(value) < _SHORT and value.isascii() and value.isdigit():
        return int(value)
    numerator, denominator = quotient(value, meter, {})
    if denominator == 1:
        return numerator
    meter.spend(numerator.bit_length() * denominator.bit_length() // 100_000)
    return ratio(numerator, denominator)


def quotient(value: object, meter: Meter, denominators: dict[str, int]) -> Quotient:
    """A number as it is written. `denominators` keeps those that have been read, by their text."""
    if type(value) is int:
        return value, 1
    if type(value) is str and len(value) < _SHORT and value.isascii() and value.isdigit():
        return int(value), 1
    match = _NUMBER.fullmatch(value) if type(value) is str else None
    if match is None:
        raise Rejected("an exact number", show(value))
    sign, top, bottom = match.groups("")
    if max(len(top), len(bottom)) > meter.limits.max_digits:
        raise TooManyDigits(
            f"a number has more than {meter.limits.max_digits} digits; "
            "--max-digits raises the limit"
        )
    numerator = -from_digits(top) if sign else from_digits(top)
    if not bottom:
        return numerator, 1
    if bottom not in denominators:
        denominators[bottom] = from_digits(bottom)
    if denominators[bottom] == 0:
        raise Rejected("a denominator other than zero", show(value))
    return numerator, denominators[bottom]


def integer(value: object, meter: Meter) -> int:
    number = rational(value, meter)
    if type(number) is not int:
        raise Rejected("an integer", show(number))
    return number


def index(value: object, start: int, stop: int, what: str) -> int:
    if type(value) is not int or not start <= value < stop:
        raise Rejected(f"the index of {what}, from {start} to {stop - 1}", show(value))
    return value


def vector(value: object, start: int, stop: int, what: str, meter: Meter) -> dict[int, int]:
    """A sparse integer vector, given as pairs of an index and an entry."""
    entries: dict[int, int] = {}
    for pair in sequence(value, "a vector"):
        if type(pair) is not list or len(pair) != 2:
            sequence(pair, "a vector's index and entry", 2)
        place, entry = pair
        if type(place) is not int or not start <= place < stop or place in entries:
            raise Rejected("each index once", f"{index(place, start, stop, what)} twice")
        entries[place] = entry if type(entry) is int else integer(entry, meter)
    return entries
