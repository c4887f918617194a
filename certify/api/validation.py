"""Checks on what a Python user passes in: a `Model` built by hand, a start, a gap, a tolerance."""

import numbers
import os
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from operator import index

from certify.engine.lists import Wanted
from certify.errors import InputError
from certify.formats.text import FilePath
from certify.model import (
    Choice,
    Function,
    Indicator,
    Model,
    OrderedSet,
    Rational,
    Row,
    SemiContinuous,
    Terms,
    Variable,
    describe,
    flaw,
)
from certify.parts.options import Sharing
from certify.rationals import ratio


def validated(model: object) -> Model:
    """The same model with plain exact numbers, and with repeated terms added up."""
    if not isinstance(model, Model):
        raise InputError(f"expected a Model or a path, found {type(model).__name__}")
    count = len(model.variables)
    _require_distinct_names(model.variables, "variables")
    _require_distinct_names(model.rows, "rows")
    variables = tuple(Variable(v.name, *_sides(v), bool(v.integer)) for v in model.variables)
    rows = [Row(row.name, _terms(row.terms, count, row.name), *_sides(row)) for row in model.rows]
    objective = _terms(model.objective, count, "objective")
    constant = _exact(model.constant, "objective")
    choices = tuple(validated_choice(choice, variables) for choice in model.choices)
    _require_distinct_names(choices, "either-or constraints")
    return Model(variables, tuple(rows), objective, bool(model.maximize), constant, choices)


def validated_choice(choice: object, variables: tuple[Variable, ...]) -> Choice:
    count = len(variables)
    if not isinstance(choice, Choice):
        kinds = "an Indicator, an OrderedSet, a SemiContinuous or a Function"
        raise InputError(f"a choice is {kinds}, not a {type(choice).__name__}")

    def column(variable: object) -> int:
        if not isinstance(variable, numbers.Integral) or not 0 <= index(variable) < count:
            raise InputError(f"{describe(choice)} names {variable!r}, which is no variable's index")
        return index(variable)

    plain: Choice
    match choice:
        case Indicator(name, variable, value, terms):
            truth = int(value) if value in (0, 1) else value
            plain = Indicator(
                name, column(variable), truth, _terms(terms, count, name), *_sides(choice)
            )
        case OrderedSet(name, width, members):
            plain = OrderedSet(
                name, int(width) if width in (1, 2) else width, tuple(map(column, members))
            )
        case SemiContinuous(name, variable):
            plain = SemiContinuous(name, column(variable), *_sides(choice))
        case Function(name, variable, function, operands, constant):
            constant = None if constant is None else _exact(constant, name)
            plain = Function(
                name, column(variable), function, tuple(map(column, operands)), constant
            )
    if cause := flaw(plain, variables):
        raise InputError(f"in {describe(plain)}, {cause}")
    return plain


def relative_gap(gap: object) -> Fraction | None:
    """A float means the decimal that Python prints for it.

    >>> relative_gap("2.5%"), relative_gap(0.1)
    (Fraction(1, 40), Fraction(1, 10))
    """
    if gap is None:
        return None
    if isinstance(gap, str) and gap.endswith("%"):
        share = _not_negative(gap[:-1].removesuffix(" "))
        share = share and share / 100
    else:
        share = _not_negative(gap)
    if share is None:
        raise InputError(f"{gap!r} is not a relative gap such as 0.01 or 1%")
    return share


def exact_tolerance(tolerance: object) -> Fraction | None:
    """
    >>> exact_tolerance(1e-9)
    Fraction(1, 1000000000)
    """
    if tolerance is None:
        return None
    if (value := _not_negative(tolerance)) is None:
        raise InputError(f"{tolerance!r} is not a tolerance such as 1e-9 or 0")
    return value


def wanted_list(every: bool, within: object, most: object, up_to_symmetry: bool) -> Wanted | None:
    """Each of the last three asks for a list too."""
    if not every and not up_to_symmetry and within is None and most is None:
        return None
    if most is None:
        return Wanted(exact_distance(within), None, bool(up_to_symmetry))
    if not isinstance(most, numbers.Integral) or isinstance(most, bool) or int(most) < 1:
        raise InputError(f"the number of solutions must be a positive whole number, not {most!r}")
    return Wanted(exact_distance(within), int(most), bool(up_to_symmetry))


def wanted_sharing(
    jobs: object, folder: FilePath | None, scheduler: str | None, wanted: Wanted | None
) -> Sharing | None:
    """A worker may stand in another folder, so it gets the whole path."""
    count = count_of_jobs(jobs)
    if count == 1 and folder is None and scheduler is None:
        return None
    if wanted is not None and (folder is not None or scheduler is not None):
        raise InputError("a list of solutions cannot be proved in parts")
    if folder is not None and (os.fspath(folder) in ("", "-") or "\0" in os.fspath(folder)):
        raise InputError("parts needs a folder's name")
    path = None if folder is None else os.path.abspath(folder)
    return Sharing(count, path, scheduler, joins=folder is None)


def count_of_jobs(jobs: object) -> int:
    if not isinstance(jobs, numbers.Integral) or isinstance(jobs, bool) or int(jobs) < 1:
        raise InputError(f"jobs must be a whole number of at least 1, not {jobs!r}")
    return int(jobs)


def exact_distance(distance: object) -> Rational:
    """
    >>> exact_distance("1/2"), exact_distance(2.0)
    (Fraction(1, 2), 2)
    """
    if (value := _not_negative(0 if distance is None else distance)) is None:
        raise InputError(f"{distance!r} is not a distance from the optimum, such as 2 or 0.5")
    return value.numerator if value.denominator == 1 else value


def _not_negative(value: object) -> Fraction | None:
    if isinstance(value, numbers.Rational) and int(value.numerator) >= 0:
        return Fraction(int(value.numerator), int(value.denominator))
    decimal = r"(?:\d{1,30}(?:\.\d{0,30})?|\.\d{1,30})(?:[eE][-+]?\d{1,3})?"
    match = re.fullmatch(rf"{decimal}|\d{{1,30}}/[1-9]\d{{0,30}}", str(value))
    return None if match is None else Fraction(match[0])


def start_point(model: Model, start: Mapping[str, object]) -> list[Rational]:
    """In the model's order, with 0 for a variable that is left out."""
    names = [variable.name for variable in model.variables]
    if unknown := start.keys() - set(names):
        first = min(unknown, key=str)
        raise InputError(f"the start names {first!r}, which is not a variable of the model")
    from certify.formats.solutions import completed

    values = {name: _start_value(start[name], name) for name in names if name in start}
    return list(completed(model, values, {}).values)


def _start_value(value: object, name: str) -> Rational:
    if isinstance(value, numbers.Rational):
        return ratio(int(value.numerator), int(value.denominator))
    if isinstance(value, float) and value.is_integer():
        return int(value)
    try:
        return ratio(Fraction(str(value)))
    except (ValueError, ZeroDivisionError):
        raise InputError(f"the start gives {value!r} for {name!r}, which is no number") from None


def _require_distinct_names(named: Sequence[Variable | Row | Choice], kind: str) -> None:
    for name, count in Counter(entry.name for entry in named).items():
        if not isinstance(name, str) or count > 1:
            raise InputError(f"the {kind} need distinct strings as names, and {name!r} is not one")


def _sides(
    owner: Variable | Row | Indicator | SemiContinuous,
) -> tuple[Rational | None, Rational | None]:
    lower, upper = (s if s is None else _exact(s, owner.name) for s in (owner.lower, owner.upper))
    return lower, upper


def _terms(terms: Iterable[tuple[int, Rational]], count: int, owner: str) -> Terms:
    sums: dict[int, Rational] = {}
    for variable, coefficient in terms:
        if not isinstance(variable, numbers.Integral) or not 0 <= index(variable) < count:
            raise InputError(f"{owner!r} has a term for {variable!r}, which is no variable's index")
        sums[index(variable)] = sums.get(index(variable), 0) + _exact(coefficient, owner)
    return tuple((variable, ratio(total)) for variable, total in sums.items() if total)


def _exact(value: object, owner: str) -> Rational:
    if type(value) is int:
        return value
    if not isinstance(value, numbers.Rational):
        raise InputError(
            f"{owner!r} holds {value!r}; a Model takes int and Fraction, with None for infinity "
            "(certify.milp converts other numbers)"
        )
    return ratio(int(value.numerator), int(value.denominator))
