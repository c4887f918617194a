"""The values of flags, from their text."""

import re
from argparse import ArgumentTypeError
from collections.abc import Callable

_UNITS = {"": 1, "k": 1024, "m": 1024**2, "g": 1024**3, "t": 1024**4}
_BARE_MEGABYTES_BELOW = 1024**2


def seconds(text: str) -> float:
    if not re.fullmatch(r"(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|inf", text):
        raise ArgumentTypeError(f"{text!r} is not a number of seconds")
    return float(text)


def _validated(function: str) -> Callable[[str], object]:
    """A flag that Python's callers have too. Its function is loaded only if the flag is given."""

    def value(text: str) -> object:
        from certify.api import validation

        try:
            return getattr(validation, function)(text)
        except ValueError as error:
            raise ArgumentTypeError(str(error)) from None

    return value


gap = _validated("relative_gap")
tolerance = _validated("exact_tolerance")
distance = _validated("exact_distance")


def count(text: str) -> int:
    if not re.fullmatch(r"\d{1,30}(e\d)?|\d{1,9}e[12]\d", text) or not float(text):
        raise ArgumentTypeError(f"{text!r} is not a positive whole number")
    digits, _, exponent = text.partition("e")
    return int(digits + "0" * int(exponent or 0))


def size(text: str) -> int:
    match = re.fullmatch(r"(\d{1,20}(?:\.\d+)?) ?([kmgt]?)(?:i?b)?", text.lower())
    if match is None or not float(match[1]):
        raise ArgumentTypeError(f"{text!r} is not a size such as 500M or 4G")
    return int(float(match[1]) * _UNITS[match[2]])


def memory(text: str) -> int:
    """No process fits in a megabyte, so a small bare number means megabytes, as in SCIP."""
    given = size(text)
    return given * _UNITS["m"] if text[-1].isdigit() and given < _BARE_MEGABYTES_BELOW else given
