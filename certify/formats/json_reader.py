"""The reader of our own JSON form of a model, which `json_model.py` writes."""

from certify.errors import InputError
from certify.formats.json_model import FORMAT, FORMAT_WITH_CHOICES, KEYS_BY_KIND
from certify.formats.numerals import Numerals
from certify.formats.reading import as_terms, fresh_name
from certify.formats.text import DEFAULT_LIMITS, InputLimits, quote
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
    flaw,
)

_CERTIFICATE_FORMATS = ("certify/1", "certify/2", "certify/3")


def from_document(
    document: object, name: str | None = None, limits: InputLimits = DEFAULT_LIMITS
) -> Model:
    """The model of a model document or of a certificate."""
    if isinstance(document, dict) and document.get("format") in _CERTIFICATE_FORMATS:
        document = document.get("model")
    reader = _DocumentReader(limits)
    try:
        return reader.model(document)
    except InputError as error:
        raise InputError(f"in {reader.place}: {error.cause}", name) from None


class _DocumentReader:
    def __init__(self, limits: InputLimits) -> None:
        self.numerals = Numerals(limits)
        self.index: dict[str, int] = {}
        self.place = "the model"

    def model(self, document: object) -> Model:
        version = document.get("format") if isinstance(document, dict) else None
        keys = {"format", "sense", "objective", "constant", "variables", "rows"}
        if version not in (None, FORMAT, FORMAT_WITH_CHOICES):
            raise _unexpected(f"the format '{FORMAT}' or '{FORMAT_WITH_CHOICES}'", version)
        model = _record(document, keys if version == FORMAT else keys | {"choices"})
        if (sense := model.get("sense", "min")) not in ("min", "max"):
            raise _unexpected("the sense 'min' or 'max'", sense)
        constant = self._number(model.get("constant", "0"))
        variables, rows = (
            _list(model.get("variables"), "variables"),
            _list(model.get("rows", []), "rows"),
        )
        declared = tuple(map(self._variable, variables))
        self.place = "the objective"
        objective = self._terms(model.get("objective", {}))
        linear = Model(declared, self._rows(rows), objective, sense == "max", constant)
        self.place = "the model"
        entries = _list(model.get("choices", []), "choices")
        return linear._replace(choices=self._choices(entries, declared))

    def _variable(self, entry: object) -> Variable:
        self.place = f"variables[{len(self.index)}]"
        variable = _record(entry, {"name", "lower", "upper", "integer"})
        name, integer = _name(variable.get("name")), variable.get("integer", False)
        if name in self.index:
            raise InputError(f"the variable {quote(name)} is declared twice")
        if not isinstance(integer, bool):
            raise _unexpected("true or false for 'integer'", integer)
        self.index[name] = len(self.index)
        lower, upper = variable.get("lower", "0"), variable.get("upper")
        return Variable(name, self._side(lower), self._side(upper), integer)

    def _rows(self, entries: list[object]) -> tuple[Row, ...]:
        taken: set[str] = set()
        rows = []
        for number, entry in enumerate(entries):
            self.place = f"rows[{number}]"
            row = _record(entry, {"name", "terms", "lower", "upper"})
            name = _name(row["name"]) if "name" in row else None
            if name is not None:
                if name in taken:
                    raise InputError(f"the row {quote(name)} is declared twice")
                taken.add(name)
            sides = self._side(row.get("lower")), self._side(row.get("upper"))
            rows.append((name, self._terms(row.get("terms", {})), sides))
        return tuple(
            Row(fresh_name(f"c{number}", taken) if name is None else name, terms, *sides)
            for number, (name, terms, sides) in enumerate(rows, 1)
        )

    def _choices(self, entries: list[object], variables: tuple[Variable, ...]) -> list[Choice]:
        choices: dict[str, Choice] = {}
        for number, entry in enumerate(entries):
            self.place = f"choices[{number}]"
            choice = self._choice(entry)
            if choice.name in choices:
                raise InputError(f"the choice {quote(choice.name)} is declared twice")
            if cause := flaw(choice, variables):
                raise InputError(cause)
            choices[choice.name] = choice
        return list(choices.values())

    def _choice(self, entry: object) -> Choice:
        if not isinstance(entry, dict):
            raise _unexpected("an object", entry)
        if not isinstance(kind := entry.get("kind"), str) or kind not in KEYS_BY_KIND:
            raise _unexpected(f"a kind among {', '.join(KEYS_BY_KIND)}", kind)
        choice = _record(entry, {"name", "kind"} | KEYS_BY_KIND[kind])
        name = _name(choice.get("name"))
        if kind in ("sos1", "sos2"):
            members = _list(choice.get("members"), "members")
            return OrderedSet(name, int(kind[-1]), tuple(map(self._column, members)))
        variable = self._column(choice.get("variable"))
        sides = self._side(choice.get("lower")), self._side(choice.get("upper"))
        if kind == "semicontinuous":
            return SemiContinuous(name, variable, *sides)
        if kind == "indicator":
            if (value := self._number(choice.get("value"))) not in (0, 1):
                raise _unexpected("the value '0' or '1'", choice["value"])
            return Indicator(name, variable, int(value), self._terms(choice.get("terms")), *sides)
        operands = tuple(map(self._column, _list(choice.get("operands"), "operands")))
        return Function(name, variable, kind, operands, self._side(choice.get("constant")))

    def _column(self, entry: object) -> int:
        if (name := _name(entry)) not in self.index:
            raise InputError(f"{quote(name)} is not among the variables")
        return self.index[name]

    def _terms(self, entry: object) -> Terms:
        if not isinstance(entry, dict):
            raise _unexpected("an object of coefficients by variable", entry)
        try:
            return as_terms({self.index[key]: self._number(value) for key, value in entry.items()})
        except KeyError as error:
            raise InputError(f"{quote(error.args[0])} is not among the variables") from None

    def _number(self, entry: object) -> Rational:
        if not isinstance(entry, str):
            raise _unexpected("a number", entry)
        return self.numerals[entry]

    def _side(self, entry: object) -> Rational | None:
        if isinstance(entry, str) and "inf" in entry.lower():
            raise _unexpected("a number, or null for infinity", entry)
        return None if entry is None else self._number(entry)


def _record(entry: object, keys: set[str]) -> dict[str, object]:
    if not isinstance(entry, dict):
        raise _unexpected("an object", entry)
    if not keys.issuperset(entry):
        unknown = quote(min(entry.keys() - keys))
        raise InputError(f"unknown key {unknown}; the keys are {', '.join(sorted(keys))}")
    return entry


def _list(entry: object, key: str) -> list[object]:
    if not isinstance(entry, list):
        raise _unexpected(f"a list of {key}", entry)
    return entry


def _name(entry: object) -> str:
    if type(entry) is not str:
        raise _unexpected("a string as the name", entry)
    return entry


def _unexpected(expected: str, entry: object) -> InputError:
    kinds = {dict: "an object", list: "a list", type(None): "nothing"}
    found = kinds.get(type(entry)) or quote(str(entry))
    return InputError(f"expected {expected}, found {found}")
