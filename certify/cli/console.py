"""What all commands print in the same way: numbers, warnings, errors and exit statuses."""

import json
import sys
from argparse import Namespace
from typing import Any

from certify.errors import InputError, UnconfirmedAnswer
from certify.formats import read_model
from certify.formats.text import InputLimits, printable
from certify.model import Model, Rational
from certify.rationals import decimal, format_rational

Report = dict[str, Any]  # what `--json` prints

ERRORS = (InputError, UnconfirmedAnswer, ModuleNotFoundError, MemoryError, OSError)


class Exit:
    PROVED = 0
    REJECTED = 1
    BAD_INPUT = 2
    LIMIT = 3


def describe(error: Exception) -> tuple[str, int]:
    """The message and the exit status for one of `ERRORS`."""
    if isinstance(error, MemoryError):
        return "the memory ran out", Exit.LIMIT
    if isinstance(error, ModuleNotFoundError):
        return f"this needs the package {error.name}, which is not installed", Exit.BAD_INPUT
    return str(error), Exit.REJECTED if isinstance(error, UnconfirmedAnswer) else Exit.BAD_INPUT


def error_report(message: str) -> Report:
    return {
        "verified": False,
        "status": None,
        "objective": None,
        "reason": message,
        "error": message,
    }


def fail(args: Namespace, message: str, status: int) -> int:
    print(f"certify: error: {printable(message)}", file=sys.stderr)
    if getattr(args, "json", False):
        print_json(error_report(message))
    return status


def warn(message: str) -> None:
    print(f"certify: warning: {printable(message)}", file=sys.stderr)


def print_json(report: Report) -> None:
    print(json.dumps(report))


def input_limits(args: Namespace) -> InputLimits:
    given = {name: getattr(args, name) for name in InputLimits._fields}
    return InputLimits(**{name: value for name, value in given.items() if value is not None})


def read(path: str, args: Namespace) -> Model:
    return read_model(path, limits=input_limits(args), warn=warn)


def exact(value: Rational | None) -> str | None:
    return None if value is None else format_rational(value)


def number(value: Rational) -> str:
    """An exact number, with a decimal beside it unless it is whole.

    >>> from fractions import Fraction
    >>> number(Fraction(-7, 3))
    '-7/3 (-2.333333333)'
    """
    text = format_rational(value)
    return text if value.denominator == 1 else f"{text} ({decimal(value)})"
