"""Our own JSON form of a model, which certificates embed. `json_reader.py` reads it."""

from collections.abc import Callable, Iterator
from typing import Any, TypeVar

from certify.formats.reading import without_collecting
from certify.model import (
    Choice,
    Function,
    Indicator,
    Model,
    OrderedSet,
    Rational,
    Terms,
)
from certify.rationals import format_rational

FORMAT = "certify-model/1"
FORMAT_WITH_CHOICES = "certify-model/2"

KEYS_BY_KIND = {
    "indicator": {"variable", "value", "terms", "lower", "upper"},
    "sos1": {"members"},
    "sos2": {"members"},
    "semicontinuous": {"variable", "lower", "upper"},
    "max": {"variable", "operands", "constant"},
    "min": {"variable", "operands", "constant"},
    "abs": {"variable", "operands", "constant"},
}

_Spell = Callable[[Rational], str]
_Built = TypeVar("_Built")


def to_document(model: Model) -> dict[str, Any]:
    """The canonical document: every key present, every number a string."""
    return _with_spelling(_document, model)


def to_text(model: Model) -> str:
    """The canonical document as certificates hold it: compact, with one variable or row a line.

    This is several times as fast as encoding the result of `to_document`.
    """
    return _with_spelling(_text, model)


def _with_spelling(build: Callable[[Model, _Spell], _Built], model: Model) -> _Built:
    with without_collecting():
        try:
            return build(model, str)
        except ValueError:  # a number has more digits than the interpreter will print
            return build(model, format_rational)


def _document(model: Model, spell: _Spell) -> dict[str, Any]:
    names = [variable.name for variable in model.variables]

    def by_name(terms: Terms) -> dict[str, str]:
        return {names[column]: spell(value) for column, value in terms}

    def side(value: Rational | None) -> str | None:
        return None if value is None else spell(value)

    return {
        "format": _format(model),
        "sense": "max" if model.maximize else "min",
        "objective": by_name(model.objective),
        "constant": spell(model.constant),
        "variables": [
            {"name": name, "lower": side(lower), "upper": side(upper), "integer": integer}
            for name, lower, upper, integer in model.variables
        ],
        "rows": [
            {"name": name, "terms": by_name(terms), "lower": side(lower), "upper": side(upper)}
            for name, terms, lower, upper in model.rows
        ],
        **({"choices": _choices(model, spell)} if model.choices else {}),
    }


def _format(model: Model) -> str:
    return FORMAT_WITH_CHOICES if model.choices else FORMAT


def _choices(model: Model, spell: _Spell) -> list[dict[str, Any]]:
    names = [variable.name for variable in model.variables]

    def written(key: str, value: Any) -> object:
        if key in ("members", "operands"):
            return [names[j] for j in value]
        if key == "terms":
            return {names[j]: spell(a) for j, a in value}
        if key == "variable":
            return names[value]
        return None if value is None else spell(int(value) if key == "value" else value)

    def entry(choice: Choice) -> dict[str, Any]:
        kind = kind_of(choice)
        fields = [field for field in choice._asdict().items() if field[0] in KEYS_BY_KIND[kind]]
        return {"name": choice.name, "kind": kind} | {k: written(k, v) for k, v in fields}

    return list(map(entry, model.choices))


def kind_of(choice: Choice) -> str:
    if isinstance(choice, OrderedSet):
        return f"sos{choice.type}"
    if isinstance(choice, Function):
        return choice.function
    return "indicator" if isinstance(choice, Indicator) else "semicontinuous"


def _text(model: Model, spell: _Spell) -> str:
    from json import dumps
    from json.encoder import encode_basestring_ascii as quoted

    names = [quoted(variable.name) for variable in model.variables]

    def by_name(terms: Terms) -> str:
        return "{" + ",".join([f'{names[j]}:"{spell(value)}"' for j, value in terms]) + "}"

    def sides(lower: Rational | None, upper: Rational | None) -> str:
        low = "null" if lower is None else f'"{spell(lower)}"'
        high = "null" if upper is None else f'"{spell(upper)}"'
        return f'"lower":{low},"upper":{high}'

    variables = ",".join(
        f'\n  {{"name":{name},{sides(lower, upper)},"integer":{"true" if integer else "false"}}}'
        for name, (_, lower, upper, integer) in zip(names, model.variables, strict=True)
    )
    rows = ",".join(
        f'\n  {{"name":{quoted(name)},"terms":{by_name(terms)},{sides(lower, upper)}}}'
        for name, terms, lower, upper in model.rows
    )
    choices = ""
    if model.choices:
        lines = ("\n  " + dumps(entry, separators=(",", ":")) for entry in _choices(model, spell))
        choices = f',\n "choices":[{",".join(lines)}]'
    return (
        f'{{\n "format":"{_format(model)}",\n "sense":"{"max" if model.maximize else "min"}",'
        f'\n "objective":{by_name(model.objective)},\n "constant":"{spell(model.constant)}",'
        f'\n "variables":[{variables}],\n "rows":[{rows}]{choices}}}'
    )


def render_json(model: Model) -> Iterator[str]:
    """The canonical document, with one variable or row a line."""
    from json import dumps

    opening = "{"
    for key, value in to_document(model).items():
        if isinstance(value, list) and value:
            yield f'{opening}\n "{key}": [\n  ' + ",\n  ".join(map(dumps, value)) + "\n ]"
        else:
            yield f'{opening}\n "{key}": {dumps(value)}'
        opening = ","
    yield "\n}\n"
