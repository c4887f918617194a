"""The model inside a certificate, and how it differs from the user's."""

from collections.abc import Container, Iterable, Mapping
from itertools import repeat
from types import MappingProxyType
from typing import Any, NamedTuple, TypeVar

from certify.checker import fields
from certify.checker.arithmetic import Rational
from certify.checker.choices import Choice, read_choice
from certify.checker.errors import Rejected
from certify.checker.fields import show
from certify.checker.limits import Meter

Terms = dict[str, Rational]

_FORMATS = ("certify-model/1", "certify-model/2")
_NEW_NAME = "a name that is not yet taken"
_MOST_REMEMBERED = 50_000


class Variable(NamedTuple):
    lower: Rational | None
    upper: Rational | None
    integer: bool


class Row(NamedTuple):
    lower: Rational | None
    upper: Rational | None
    terms: Terms


_Member = TypeVar("_Member", Variable, Row)


class Model(NamedTuple):
    sense: str
    constant: Rational
    objective: Terms
    variables: dict[str, Variable]
    rows: dict[str, Row]
    choices: Mapping[str, Choice] = MappingProxyType({})


class _Numbers(dict[str, Rational]):
    """A model has few distinct numbers, and each is read once."""

    def __init__(self, meter: Meter) -> None:
        self._meter = meter

    def __missing__(self, text: str) -> Rational:
        if len(self) > _MOST_REMEMBERED:
            self.clear()
        value = self[text] = fields.rational(text, self._meter)
        return value

    def one(self, entry: object) -> Rational:
        return self[entry] if type(entry) is str else fields.rational(entry, self._meter)

    def sides(self, entries: list[object]) -> list[Rational | None]:
        return [self[x] if type(x) is str else None if x is None else self.one(x) for x in entries]


def read_model(value: object, meter: Meter) -> Model:
    has_choices = fields.mapping(value, "the model").get("format") == _FORMATS[1]
    keys = Model._fields if has_choices else Model._fields[:-1]
    model = fields.record(value, "the model", ("format", *keys))
    fields.choice(model["format"], "a model format", _FORMATS)
    numbers = _Numbers(meter)

    entries = fields.sequence(model["variables"], "the variables")
    names, lower, upper, integer = fields.columns(
        entries, "a variable", ("name", *Variable._fields)
    )
    fields.require_type([integer], bool, "true or false for 'integer'")
    variables = _by_name(Variable, names, numbers.sides(lower), numbers.sides(upper), integer)

    def terms(value: object) -> Terms:
        """The non-zero entries of an object that gives numbers by variable."""
        found: Terms = {}
        for name, entry in fields.mapping(value, "numbers by variable").items():
            if name not in variables:
                raise Rejected("a variable of the model", show(name))
            if coefficient := numbers[entry] if type(entry) is str else numbers.one(entry):
                found[name] = coefficient
        return found

    entries = fields.sequence(model["rows"], "the rows")
    names, lower, upper, sums = fields.columns(entries, "a row", ("name", *Row._fields))
    rows = _by_name(Row, names, numbers.sides(lower), numbers.sides(upper), map(terms, sums))

    choices: dict[str, Choice] = {}
    for entry in fields.sequence(model.get("choices", []), "the choices"):
        choice = read_choice(entry, variables, numbers.one, terms)
        choices[_new_name(entry["name"], choices)] = choice

    return Model(
        fields.choice(model["sense"], "a sense", ("min", "max")),
        numbers.one(model["constant"]),
        terms(model["objective"]),
        variables,
        rows,
        choices,
    )


def _by_name(kind: type[_Member], names: list[Any], *columns: Iterable[Any]) -> dict[str, _Member]:
    fields.require_type([names], str, _NEW_NAME)
    # This is `kind._make`, without a call into Python for each.
    members = map(tuple.__new__, repeat(kind), zip(*columns, strict=True))
    named = dict(zip(names, members, strict=True))
    if len(named) < len(names):
        raise Rejected(_NEW_NAME, show(next(x for x in names if named.pop(x, None) is None)))
    return named


def _new_name(name: object, taken: Container[str]) -> str:
    if type(name) is not str or name in taken:
        raise Rejected(_NEW_NAME, show(name))
    return name


def require_same(expected: Model, found: Model) -> None:
    """Reject at the first difference. The order of variables, rows and choices is free."""
    _compare("sense", expected.sense, found.sense)
    _compare("objective constant", expected.constant, found.constant)
    for kind, ours, theirs in (
        ("variable", expected.variables, found.variables),
        ("row", expected.rows, found.rows),
    ):
        for name in (*ours, *theirs):
            if name not in theirs:
                raise Rejected(f"the {kind} {show(name)}", "none in the certificate")
            if name not in ours:
                raise Rejected(f"no {kind} {show(name)}", "one in the certificate")
            mine, other = ours[name], theirs[name]
            if mine != other:
                owner = f"{kind} {show(name)}"
                _compare(f"lower bound of {owner}", mine.lower, other.lower)
                _compare(f"upper bound of {owner}", mine.upper, other.upper)
                if isinstance(mine, Row) and isinstance(other, Row):
                    _compare_terms(owner, mine.terms, other.terms)
                _compare(f"integrality of {owner}", mine[2], other[2])
    _compare_terms("the objective", expected.objective, found.objective)
    for name in (*expected.choices, *found.choices):
        if name not in expected.choices:
            raise Rejected(f"no choice {show(name)}", "one in the certificate")
        if expected.choices[name] != found.choices.get(name):
            other_one = "another" if name in found.choices else "none"
            raise Rejected(f"your choice {show(name)}", f"{other_one} in the certificate")


def _compare_terms(owner: str, expected: Terms, found: Terms) -> None:
    if expected != found:
        for name in (*expected, *found):
            what = f"coefficient of {show(name)} in {owner}"
            _compare(what, expected.get(name, 0), found.get(name, 0))


def _compare(what: str, expected: object, found: object) -> None:
    if expected != found:
        raise Rejected(f"{show(expected)} as the {what}", f"{show(found)} in the certificate")
