"""The variables of an MPS file: their integer markers, and the section BOUNDS."""

from collections.abc import Callable

from certify.errors import InputError
from certify.formats.mps.syntax import unexpected
from certify.formats.reading import Bounds, Reader, Sides, as_variables
from certify.formats.text import quote
from certify.model import Rational, Variable

_ENDS_IN_A_COLUMN = ([True], [False, True])  # which words of a bound are columns, after its kind


class MpsVariables:
    """`index` numbers the variables in the order in which they first appear."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self.index: dict[str, int] = {}
        self.bounds = Bounds(reader)
        self.in_markers = False
        self.marked: dict[int, int] = {}  # integer columns of the markers, and their lines
        self.integers: set[int] = set()  # integer columns of BOUNDS
        self.bound_at: dict[int, int] = {}  # lines, by column
        self.semis: dict[int, int] = {}  # lines, by column
        self.least_of_a_semi = 1  # if the file gives no lower bound
        self.marked_sets: list[tuple[str, int, int, list[int]]] = []  # name, type, line, columns
        self._in_set = False

    def column(self, name: str, line: int) -> int:
        """The number of a variable that the section COLUMNS names."""
        column = self.index.get(name)
        if column is None:
            column = self.index[name] = len(self.index)
            if self.in_markers:
                self.marked[column] = line
            if self._in_set:
                self.marked_sets[-1][-1].append(column)
        elif self.in_markers != (column in self.marked):
            raise InputError(f"{quote(name)} is both inside and outside the integer markers")
        return column

    def read_marker(self, words: list[str]) -> bool:
        """False if the line is no marker."""
        labels = [word.strip("'\"‘’").upper() for word in words]
        if "MARKER" in labels[-2:-1] and labels[-1] in ("INTORG", "INTEND"):
            self.in_markers = labels[-1] == "INTORG"
            return True
        if "MARKER" not in labels[-2:-1] or labels[-1] not in ("SOSORG", "SOSEND"):
            return False
        self._in_set = labels[-1] == "SOSORG"
        if self._in_set:
            is_typed = len(words) > 2 and labels[0] in ("S1", "S2", "S3")
            if not is_typed:
                self.reader.warn("type", "a set between markers has no type, and is read as S1")
            name = "".join(words[is_typed:-2])
            width = int(labels[0][1]) if is_typed else 1
            self.marked_sets.append((name, width, self.reader.position, []))
        return True

    def read_bound(self, words: list[str], line: int, counts: Callable[[str | None], bool]) -> None:
        """`counts` tells by the name of the line's set, if it has one, whether the line counts."""
        kind = words[0].upper()
        if kind in ("SC", "SI") and [word in self.index for word in words[1:]] in _ENDS_IN_A_COLUMN:
            cause = f"the {kind} bound of {quote(words[-1])} has no value"
            self.reader.warn("no value", f"{cause}; it is infinite as in lp_solve, not 0")
            words = [*words, "inf"]
        if kind in ("UP", "LO", "FX", "UI", "LI", "SC", "SI") and len(words) in (3, 4):
            named = len(words) == 4
        elif kind in ("FR", "MI", "PL", "BV") and len(words) in (2, 3, 4):
            with_value = len(words) == 3 and words[1] in self.index and words[2] not in self.index
            named = len(words) > 2 and not with_value
        else:
            raise unexpected("a bound such as UP BND x 4", words)
        if not counts(words[1] if named else None):
            return
        name = words[1 + named]
        if name not in self.index:
            self.reader.warn("column", f"{quote(name)} is not in COLUMNS; it is a new variable")
        column = self.index.setdefault(name, len(self.index))
        stated = self._stated(kind, words[-1])
        if kind in ("SC", "SI") or column in self.semis:
            self._note_semi(name, column, stated, line)
        self.bounds.give(name, column, stated)
        if kind in ("UI", "LI", "BV", "SI"):
            self.integers.add(column)
        self.bound_at[column] = line

    def all(self) -> tuple[Variable, ...]:
        names = list(self.index)
        lower: list[Rational | None] = [0] * len(names)
        upper: list[Rational | None] = [None] * len(names)
        for column in sorted(self.marked | self.bound_at):
            lower[column], upper[column] = self._sides(column, names[column])
        return as_variables(names, lower, upper, self.integers.union(self.marked))

    def _note_semi(self, name: str, column: int, stated: Sides, line: int) -> None:
        self.semis.setdefault(column, line)
        subject, warn = f"the semi-continuous {quote(name)}", self.reader.warn
        if True in stated and column in self.bounds.upper:
            cause = f"{subject} has two upper bounds; the later one stands, as in SCIP and Xpress"
            warn("twice", f"{cause}, though Gurobi and HiGHS keep the first")
        elif stated == {True: 0}:
            warn("zero", f"{subject} has the upper bound 0, which only lp_solve takes for infinity")

    def _stated(self, kind: str, word: str) -> Sides:
        match kind:
            case "UP" | "UI" | "LO" | "LI" | "SC" | "SI":
                upper = kind[0] != "L"
                return {upper: self.reader.side(word, upper=upper)}
            case "FX":
                return dict.fromkeys((False, True), self.reader.numerals[word])
            case "BV":
                return {False: 0, True: 1}
            case "FR":
                return {False: None, True: None}
        return {kind == "PL": None}

    def _sides(self, column: int, name: str) -> tuple[Rational | None, Rational | None]:
        given, warn = self.bounds, self.reader.warn
        lower, upper = given.lower.get(column, 0), given.upper.get(column)
        if column in self.semis:
            if column not in given.lower:
                lower = self.least_of_a_semi
                cause = f"the semi-continuous {quote(name)} has no lower bound, and gets {lower}"
                tools = "CPLEX, SCIP and Xpress take 1, and Gurobi and HiGHS 0"
                warn("semi", f"{cause}; {tools}", self.semis[column])
        elif column not in self.bound_at:
            upper = 1
            if "binary" not in self.reader.warnings:  # or all columns may pay for its wording
                cause = f"the marker integer {quote(name)} has no bounds, and is read as binary"
                warn("binary", cause, self.marked[column])
        elif column in self.marked and column not in given.upper and column not in self.integers:
            cause = f"the marker integer {quote(name)} has only a lower bound"
            warn("marker", f"{cause}; its upper is infinite", self.bound_at[column])
        elif upper is not None and upper.numerator < 0 and column not in given.lower:
            lower = None
            cause = f"{quote(name)} has a negative upper bound, so its lower bound is -infinity"
            warn("negative", cause, self.bound_at[column])
        return lower, upper
