"""The smaller models that a proof passes through before it branches."""

from collections.abc import Iterator
from typing import NamedTuple

from certify.checker import fields
from certify.checker.fields import Record
from certify.checker.reducing import reduce
from certify.checker.rules import RULES
from certify.checker.system import LOWER, UPPER, Constraint
from certify.reports.explaining.notation import SmallerNotation, SystemNotation, listing, number
from certify.reports.numbers import counted

_LEAVES = ("bound", "crossed", "image", "residues", "frontier", "part")
_WITHOUT_BRANCHES = ("define", "symmetry", "narrow", "learn", "shift", "reduce")


class Stage(NamedTuple):
    """A model, and its own steps: not those of the smaller models below it."""

    notation: SystemNotation
    steps: list[Record]


class Presolve:
    """Follows the trunk of a proof to its last `reduce`. The trunk passes a lemma by its proof.

    `stages` begin with the user's model, and `rest` are all steps from the last stage on.
    """

    def __init__(self, notation: SystemNotation, steps: list[Record]) -> None:
        self._steps, self._ends = steps, _ends(steps)
        self._shifted: list[str] = []
        trunk = [*self._trunk()]
        last = max((place for place in trunk if steps[place]["rule"] == "reduce"), default=-1)
        self.rest = steps[last + 1 :]
        self.stages = [self._stage(notation, 0)]
        for place in (place for place in trunk if place <= last):
            step, notation = steps[place], self.stages[-1].notation
            if step["rule"] == "reduce":
                smaller = SmallerNotation(notation, reduce(notation.system, step), step)
                self.stages.append(self._stage(smaller, place + 1))
            elif step["rule"] == "lemma":
                side = UPPER if step["side"] == "upper" else LOWER
                value = fields.rational(step["value"], notation.system.meter)
                notation.system.assume(Constraint(step["quantity"], side, value))
            elif step["rule"] == "shift":
                self._shifted += _take_shifts(notation, step)
            elif step["rule"] != "symmetry":
                RULES[step["rule"]].cases(notation.system, step)

    def paragraphs(self) -> Iterator[str]:
        if self._shifted:
            yield _shifts(self._shifted)
        if len(self.stages) > 1:
            first, last = self.stages[0].notation, self.stages[-1].notation
            kept = [last.name(j) for j in range(last.system.variable_count)]
            rounds = f"in {len(self.stages) - 1:,} rounds, " * (len(self.stages) > 2)
            yield (
                f"Rule reduce: {rounds}the proof goes from {_size(first)} to a smaller model, with "
                f"{_size(last)}. Each of its rows follows from the constraints, with the values of "
                "fixed variables put in, so it has such a solution too."
                + f" It keeps {listing(kept)}."
                * bool(kept)
            )

    def _trunk(self) -> Iterator[int]:
        place = 0
        while place < len(self._steps):
            rule = self._steps[place]["rule"]
            if rule != "lemma" and rule not in _WITHOUT_BRANCHES:
                return
            yield place
            place = self._ends[place + 1] if rule == "lemma" else place + 1

    def _stage(self, notation: SystemNotation, place: int) -> Stage:
        own = []
        while place < len(self._steps):
            own.append(self._steps[place])
            place = self._ends[place] if own[-1]["rule"] == "reduce" else place + 1
        return Stage(notation, own)


def _ends(steps: list[Record]) -> list[int]:
    """For each step, the place after the last step of its cases."""
    ends = [len(steps)] * (len(steps) + 1)
    for place in reversed(range(len(steps))):
        step = steps[place]
        if step.get("theorem") == "artmann":
            continue  # only the checker can count its cases, so they are taken to be all the rest
        end = place + 1
        for _ in range(_case_count(step)):
            end = ends[end]
        ends[place] = end
    return ends


def _case_count(step: Record) -> int:
    if step["rule"] == "sweep":
        return len(step.get("ends", ()))
    return 0 if step["rule"] in _LEAVES else 2 if step["rule"] in ("split", "lemma") else 1


def _size(notation: SystemNotation) -> str:
    variables = notation.system.variable_count
    rows = notation.system.objective - variables
    return f"{counted(variables, 'variable')} and {counted(rows, 'row')}"


def shift_words(notation: SystemNotation, step: Record) -> Iterator[str]:
    yield _shifts(_take_shifts(notation, step))


def _take_shifts(notation: SystemNotation, step: Record) -> list[str]:
    """The equations that the step gives."""
    system = notation.system
    if system.is_void:
        return []
    RULES["shift"].cases(system, step)
    return [
        f"{notation.name(q)} = {number(notation.value(q, system.sides[LOWER][q] or 0))}"
        for q in dict.fromkeys(entry["quantity"] for entry in step["shifts"])
        if notation.is_fixed(q)
    ]


def _shifts(equations: list[str]) -> str:
    return (
        "Rule shift: such a solution can slide in a direction that only one constraint opposes, "
        "until that one is tight, and it stays such a solution."
        + f" So the proof assumes {listing(equations)}."
        * bool(equations)
    )
