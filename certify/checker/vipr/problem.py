"""The sections that state the problem: VER, VAR, INT, OBJ and CON."""

import re
from typing import NamedTuple

from certify.checker.arithmetic import size
from certify.checker.errors import Unreadable
from certify.checker.fields import show
from certify.checker.vipr.constraints import AT_LEAST, AT_MOST, EQUAL, Constraint, Form, form_of
from certify.checker.vipr.tokens import Tokens

_VERSIONS = ("1.0", "1.1")
_SENSES = {"L": AT_MOST, "E": EQUAL, "G": AT_LEAST}
_ESCAPE = re.compile(r"\\(10[0-9a-f]{4}|[0-9a-f]{0,5});")


class Problem(NamedTuple):
    """A bound on the optimum has the sense `direction`: `AT_LEAST` for a minimum."""

    names: list[str]
    integers: set[int]
    direction: int
    objective: Form
    labels: list[str]
    constraints: list[Constraint]


def read_problem(tokens: Tokens) -> Problem:
    _read_version(tokens)
    tokens.section("VAR")
    names = tokens.take(tokens.count("the number of variables"), "a variable's name")
    tokens.meter.reserve(sum(250 + len(name) for name in names))
    tokens.section("INT")
    listed = tokens.take(tokens.count("the number of integer variables"), "a variable's index")
    integers = set(tokens.indices(listed, len(names), "a variable"))
    tokens.section("OBJ")
    direction = AT_LEAST if tokens.choice("a sense", ("min", "max")) == "min" else AT_MOST
    objective = read_form(tokens, tokens.word("the objective"), len(names))
    tokens.meter.reserve(objective.footprint())
    problem = Problem(distinct(list(map(_unescape, names))), integers, direction, objective, [], [])

    tokens.section("CON")
    count = tokens.count("the number of constraints")
    tokens.count("the number of bounds")
    for _ in range(count):
        label = tokens.name("a constraint")
        constraint = read_constraint(tokens, problem)
        tokens.meter.reserve(len(label) + constraint_footprint(constraint, problem))
        problem.labels.append(_unescape(label))
        problem.constraints.append(constraint)
    return problem


def read_constraint(tokens: Tokens, problem: Problem) -> Constraint:
    """A constraint after its name."""
    sense = _SENSES[tokens.choice("a sense", _SENSES)]
    side = tokens.number(tokens.word("a right-hand side"))
    length = tokens.word("the number of terms")
    form = problem.objective if length == "OBJ" else read_form(tokens, length, len(problem.names))
    return Constraint(form, sense, side)


def read_form(tokens: Tokens, length: str, variable_count: int) -> Form:
    return form_of(tokens.vector(length, variable_count, "a variable"), tokens.meter)


def constraint_footprint(constraint: Constraint, problem: Problem) -> int:
    form, _, side = constraint
    return 200 + 80 * size(side) + (0 if form is problem.objective else form.footprint())


def distinct(names: list[str]) -> list[str]:
    """The names, with a mark on those that repeat an earlier one."""
    given, result = set(names), dict[str, None]()
    for index, name in enumerate(names):
        if name in result:
            name += f"#{index}"
            while name in given:
                name += "#"
        result[name] = None
    return list(result)


def _read_version(tokens: Tokens) -> None:
    first = tokens.opening()
    if first != "VER":
        found = "nothing" if first is None else show(first)
        cause = f"expected a certificate, in JSON or beginning with VIPR's 'VER', found {found}"
        raise Unreadable(cause, tokens.line or None)
    if (version := tokens.word("a version")) not in _VERSIONS:
        raise Unreadable(f"expected VIPR version 1.0 or 1.1, found {show(version)}", tokens.line)


def _unescape(name: str) -> str:
    r"""Undo the escapes with which certify writes what a word cannot hold.

    >>> _unescape(r"two\20;words")
    'two words'
    """
    return _ESCAPE.sub(lambda match: chr(int(match[1], 16)) if match[1] else "", name)
