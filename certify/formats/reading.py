"""What the readers share: numbers, the rule on infinity, and warnings once per cause."""

import gc
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import repeat

from certify.errors import InputError
from certify.formats.numerals import Numerals
from certify.formats.text import BLANK_LETTERS, InputLimits, quote
from certify.model import Rational, Row, Terms, Variable
from certify.rationals import magnitude

Warn = Callable[[str], None]
Sides = dict[bool, Rational | None]  # the upper side under True, the lower under False
RowFields = tuple[str, Terms, Rational | None, Rational | None]  # quicker to make than a `Row`

INFINITY_WORDS = frozenset(("inf", "infinity"))
INFINITE_FROM = 10**20
AGREED_INFINITY = 10**30
_HOW_TO_BE_EXACT = "to mean the number itself, write it out digit by digit"

_VISIBLE_ASCII = b"\t\n\v\f" + bytes(range(32, 127))
_HIDDEN = (  # joiners and selectors belong to some scripts, but never follow ASCII there
    r"[\x00-\x08\x0e-\x1f\x7f-\x84\x86-\x9f\xad\u061c\u180e\u200b\u200e\u200f\u202a-\u202e"
    r"\u2060-\u206f\ufeff]"
    rf"|(?<![^\x00-\x7f])[\u200c\u200d{BLANK_LETTERS}\U000e0000-\U000e007f]"
)


def issue_warning(message: str) -> None:
    import warnings

    from certify.errors import ReadingWarning

    warnings.warn(message, ReadingWarning, stacklevel=4)


@contextmanager
def without_collecting() -> Iterator[None]:
    """For making millions of containers and no cycles, where collecting would double the time."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


class Reader:
    """One pass over one file. A subclass says in `line` where it is."""

    infinite_from = INFINITE_FROM
    is_by_xpress = False  # whether a comment says that it wrote the file
    position = 0  # in the subclass's own unit; setting it back makes `line` name an earlier place

    def __init__(self, name: str, limits: InputLimits) -> None:
        self.name = name
        self.numerals = Numerals(limits)
        self.warnings: dict[str, str] = {}

    def line(self) -> int | None:
        raise NotImplementedError

    def placed(self, error: InputError) -> InputError:
        return InputError(error.cause, self.name, error.line or self.line())

    def warn(self, cause: str, message: str, line: int | None = None) -> None:
        if cause not in self.warnings:
            self.warnings[cause] = str(InputError(message, self.name, line or self.line()))

    def note_relation(self, relation: str) -> None:
        if relation in ("<", ">"):
            cause = f"{relation} is read as {relation}=, since the format has no strict inequality"
            self.warn("strict", cause)

    def side(self, word: str, *, upper: bool) -> Rational | None:
        """A bound or an inequality's side. Written with an exponent, a huge one is infinite."""
        if word.isdigit():
            return self.numerals[word]
        lowered = word.lower()
        if lowered.lstrip("+-") not in INFINITY_WORDS:
            value = self.numerals[word]
            marks = "p" if "x" in lowered else "ed"
            if set(marks).isdisjoint(lowered) or magnitude(value) < self.infinite_from:
                return value
            if magnitude(value) != AGREED_INFINITY:
                self.warn("infinity", f"{quote(word)} is read as infinity; {_HOW_TO_BE_EXACT}")
        if word.startswith("-") == upper:
            which = "an upper" if upper else "a lower"
            cause = f"{quote(word)} is infinite, and as {which} limit it allows no value"
            raise InputError(f"{cause}; {_HOW_TO_BE_EXACT}")
        return None


class Bounds:
    """The bounds that a file gives, by column."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.lower: dict[int, Rational | None] = {}
        self.upper: dict[int, Rational | None] = {}

    def give(self, name: str, column: int, sides: Sides) -> None:
        for upper, side in sides.items():
            bounds = self.upper if upper else self.lower
            if column in bounds and bounds[column] not in (None, side):
                cause = f"{quote(name)} has the same bound twice; the later one stands"
                self.reader.warn("twice", cause)
            bounds[column] = side


def hidden_character(text: str, comment: str | None = None) -> tuple[int, str] | None:
    """The position of the first character that does not show, and the words to refuse it with.

    Inside a name, such a character would make two variables of what looks like one. Lines that
    begin with `comment` are passed over.
    """
    if text.isascii() and not text.encode().translate(None, _VISIBLE_ASCII):
        return None
    comments = rf"^{re.escape(comment)}.*|" if comment else ""
    for match in re.finditer(rf"{comments}({_HIDDEN})", text, re.MULTILINE):
        if letter := match[1]:
            kind = "control" if letter < "\xa0" else "invisible"
            hint = ", as in a terminal's colour codes" if letter == "\x1b" else ""
            cause = f"found the {kind} character {quote(letter)}{hint}; remove such characters"
            return match.start(), cause
    return None


def as_variables(
    names: list[str],
    lower: list[Rational | None],
    upper: list[Rational | None],
    integers: set[int],
) -> tuple[Variable, ...]:
    integer = map(integers.__contains__, range(len(names)))
    # This is `Variable._make`, without a call into Python for each of a million variables.
    fields = zip(names, lower, upper, integer, strict=True)
    return tuple(map(tuple.__new__, repeat(Variable), fields))


def named_rows(rows: Sequence[RowFields], prefix: str) -> tuple[Row, ...]:
    """A row without a name gets `prefix` and its position, and a repeated name its position."""
    taken = {row[0] for row in rows}
    seen = {""}
    named = []
    for number, (name, terms, lower, upper) in enumerate(rows, 1):
        if name in seen:
            name = fresh_name(f"{name}_{number}" if name else f"{prefix}{number}", taken)
        else:
            seen.add(name)
        named.append(tuple.__new__(Row, (name, terms, lower, upper)))  # as in `as_variables`
    return tuple(named)


def as_terms(coefficients: dict[int, Rational]) -> Terms:
    """The non-zero coefficients, in the order of the variables."""
    terms = sorted(coefficients.items())
    return tuple(terms if all(coefficients.values()) else [term for term in terms if term[1]])


def fresh_name(wanted: str, taken: set[str]) -> str:
    """`wanted`, lengthened until it is not taken. From then on it is."""
    while wanted in taken:
        wanted += "_"
    taken.add(wanted)
    return wanted


def unsupported(what: str) -> InputError:
    return InputError(f"{what} are not supported: a model must be linear, or linear by cases")
