"""The reader of CPLEX LP files: their sections and rows."""

import re
from functools import cached_property
from typing import TYPE_CHECKING

from certify.errors import InputError
from certify.formats.lp.dialects import unescaped
from certify.formats.lp.scanner import LpScanner
from certify.formats.lp.syntax import LABEL, RELATION, SIDE, Heading, headings, without_problem_name
from certify.formats.lp.variables import LpVariables
from certify.formats.reading import RowFields, Sides, hidden_character, named_rows, unsupported
from certify.formats.text import InputLimits, quote
from certify.model import Model, Rational, Row, Terms
from certify.rationals import ratio

if TYPE_CHECKING:
    from certify.formats.lp.choices import LpChoices

_ROW_START = re.compile(rf"\s*+({LABEL})?")
_RELATION = rf"({RELATION})(?:\s*+({SIDE})(?=[^\S\n]*+\n|\s++{LABEL}))?"
_RELATION_START = re.compile("[<>=]")
_PLAIN_ROW = re.compile(  # a label, the terms, a relation, and a number that ends the line
    r"(?:([^\s:<>=\[]++(?:\[[^\s\[\]]*+\])?+):)?+([^<>=:]++)([<>]?=) *+"
    r"([+-]?+[0-9]++(?:\.[0-9]*+)?+) *+\n\s*+(?!->|<-)"
)


class LpReader(LpScanner):
    def __init__(self, text: str, name: str, limits: InputLimits) -> None:
        super().__init__(text, name, limits)
        self.rows: list[RowFields] = []
        self.objective: Terms = ()
        self.constant: Rational = 0
        self.maximize = False
        self.declared = LpVariables(self)
        self._has_arrows = "->" in self.text or "<-" in self.text

    @cached_property
    def _choices(self) -> "LpChoices":
        """Most files have none, and need not wait for the import."""
        from certify.formats.lp.choices import LpChoices

        return LpChoices(self, self.declared)

    @cached_property
    def _relation_and_side(self) -> re.Pattern[str]:
        """Compiling it takes longer than reading a small file of plain rows."""
        return re.compile(_RELATION)

    def read(self) -> Model:
        try:
            if hidden := hidden_character(self.text):
                self.position, cause = hidden
                raise InputError(cause)
            self.text, qsopt = without_problem_name(self.text)
            self._sections()
            variables = self.declared.all(qsopt=qsopt)
            self._commented_constant()
            rows = named_rows(self.rows, "c")
            model = Model(variables, rows, self.objective, self.maximize, self.constant)
            if "_choices" in vars(self):
                model = self._choices.found.added_to(model)
        except InputError as error:
            raise self.placed(error) from None
        return unescaped(model, self.dialect.escape) if self.dialect.escape else model

    def _commented_constant(self) -> None:
        """A constant in the objective itself was put there by a person, in the comment's place."""
        if self.dialect.constant and not self.constant:
            word, line = self.dialect.constant
            self.constant = self.numerals[word]
            cause = f"only GLPK's comment gives the objective's constant, {quote(word)}"
            self.warn("comment", f"{cause}; it is added, though other tools leave it out", line)

    def _sections(self) -> None:
        current = Heading("start", "", 0, 0, 0)
        for heading in headings(self.text, self.index):
            if heading.kind == "doubt":
                self.position = heading.start
                self.warn("keyword", f"{quote(heading.word)} is read as a name, not a keyword")
                continue
            self._section(current, heading.start)
            current = heading
            if current.kind == "end":
                break
        self._section(current, len(self.text))
        if current.kind == "start":
            raise InputError("the file holds no model", line=1)
        if current.kind != "end":
            self.position = len(self.text.rstrip())
            self.warn("end", "End is missing, so the file may be truncated; it is read as it is")

    def _section(self, heading: Heading, end: int) -> None:
        self.maximize |= heading.kind == "max"
        self.skip_space(heading.end, end)
        if self.position == end:
            return
        match heading.kind:
            case "start":
                raise self.unexpected("Minimize or Maximize")
            case "max" | "min":
                self._label(end)
                self.objective, self.constant = self.expression(end)
            case "rows" | "lazy":
                while self._plain_rows(end) < end:
                    self._row(end)
            case "bounds":
                self.declared.read_bounds(end)
            case "general" | "binary":
                self.declared.read_integers(end, binary=heading.kind == "binary")
            case "semi" | "semi-integer":
                self._choices.read_semis(end, integer=heading.kind == "semi-integer")
            case "sets":
                self._choices.read_sets(end)
            case "functions":
                self._choices.read_functions(end)
            case "curves":
                self._choices.read_curves(end)
            case "curved costs":
                self._choices.read_curved_costs(end)
            case "user cuts":
                self.warn("cuts", "user cuts are hints, not constraints, and are left out")
            case "end":
                self.warn("after", "the text after End is left out")
            case _:
                self.position = heading.start
                raise unsupported(heading.kind)

    def _label(self, end: int) -> str:
        match = _ROW_START.match(self.text, self.position, end)
        assert match
        self.skip_space(match.end(), end)
        return (match[1] or "")[:-1].rstrip()

    def _plain_rows(self, end: int) -> int:
        """Read rows for as long as they are as tools write them, and say where that stops."""
        text, numerals = self.text, self.numerals
        while row := _PLAIN_ROW.match(text, self.position, end):
            name, left, relation, right = row.groups("")
            if not (terms := self.plain_terms(left)):
                break
            self.position = row.start(3)
            side = numerals[right]
            lower, upper = None if relation == "<=" else side, None if relation == ">=" else side
            self.rows.append((name, terms, lower, upper))
            self.position = row.end()
        return self.position

    def _row(self, end: int) -> None:
        name = self._label(end)
        condition = self._choices.condition(end) if self._has_arrows else None
        relation = self._relation(end)
        sides: Sides = {}
        if relation[2] is None:
            if not condition and relation[1] == "=" and self._choices.read_row_as_set(name, end):
                return
            left = self.text[self.position : relation.start()].rstrip()
            if not re.fullmatch(SIDE, left):
                self.expression(relation.start())
                raise self._bad_right_side(relation, end)
            self.limit(sides, relation[1], left, flipped=True)
            self.skip_space(relation.end(), end)
            relation = self._relation(end)
        terms, constant = self.expression(relation.start())
        if relation[2] is None:
            raise self._bad_right_side(relation, end)
        self.position = relation.start()
        self.limit(sides, relation[1], relation[2])
        if constant:
            self.warn("constant", "a constant on the left moves to the right, changing its sign")
            sides = {key: ratio(side - constant) for key, side in sides.items() if side is not None}
        row = Row(name, terms, sides.get(False), sides.get(True))
        if condition:
            self._choices.add_indicator(condition, row)
        else:
            self.rows.append(row)
        self.skip_space(relation.end(), end)

    def _relation(self, end: int) -> re.Match[str]:
        """The next relation, with its right-hand side if the row ends there."""
        first = _RELATION_START.search(self.text, self.position, end)
        if relation := first and self._relation_and_side.match(self.text, first.start(), end):
            return relation
        start = self.position
        self.expression(end)
        self.position = min(start, len(self.text[:end].rstrip()))
        raise InputError("the row does not end in <=, >= or = and a number")

    def _bad_right_side(self, relation: re.Match[str], end: int) -> InputError:
        self.skip_space(relation.end(), end)
        return self.unexpected(f"one number after {relation[1]} to end the row")
