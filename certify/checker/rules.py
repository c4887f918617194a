"""The table of rules, the elementary ones among them, and the walk over the proof tree.

A rule returns cases: if the node has a point, then so has the node with one of the cases added.
`reduce` returns a system of its own instead, which then has a point. If it names a part, that
system is refuted in another file, and the walk only notes the need.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from certify.checker import fields
from certify.checker.arithmetic import size
from certify.checker.budget import Budget
from certify.checker.errors import Rejected
from certify.checker.fields import Record, show
from certify.checker.frontier import frontier
from certify.checker.learning import learn
from certify.checker.narrowing import narrow
from certify.checker.parts import Need, ask_for_part
from certify.checker.proximity import proximity
from certify.checker.reducing import reduce
from certify.checker.residues import residues
from certify.checker.shifting import shift
from certify.checker.sweep import sweep
from certify.checker.symmetry import image, symmetry
from certify.checker.system import LOWER, UPPER, Constraint, Decisions, Mark, System

Cases = Iterable[Sequence[Constraint]]


def bound(system: System, step: Record) -> Cases:
    budget = Budget(system, step["budget"], skip_fixed=True)
    if not budget.is_contradiction:
        raise Rejected("a total below zero, or zero with a strict side", show(budget.total))
    return ()


def crossed(system: System, step: Record) -> Cases:
    quantity = system.quantity(step["quantity"])
    lower, upper = system.sides[LOWER][quantity], system.sides[UPPER][quantity]
    strict = (quantity, LOWER) in system.strict or (quantity, UPPER) in system.strict
    system.meter.spend(size(lower or 0) * size(upper or 0))
    if lower is None or upper is None or lower < upper or (lower == upper and not strict):
        raise Rejected(
            f"sides of {system.name(quantity)} that leave no value",
            f"{show(lower)} and {show(upper)}",
        )
    return ()


def define(system: System, step: Record) -> Cases:
    system.define(
        fields.vector(step["terms"], 0, system.variable_count, "a variable", system.meter)
    )
    return ((),)


def split(system: System, step: Record) -> Cases:
    quantity = system.quantity(step["quantity"])
    if not system.integral[quantity]:
        raise Rejected("an integral quantity to split", system.name(quantity))
    at = fields.integer(step["at"], system.meter)
    return [Constraint(quantity, UPPER, at)], [Constraint(quantity, LOWER, at + 1)]


def lemma(system: System, step: Record) -> Cases:
    quantity = system.quantity(step["quantity"])
    is_upper = fields.choice(step["side"], "a side", ("lower", "upper")) == "upper"
    side, opposite = (UPPER, LOWER) if is_upper else (LOWER, UPPER)
    value = fields.rational(step["value"], system.meter)
    return [Constraint(quantity, opposite, value, strict=True)], [Constraint(quantity, side, value)]


class Rule(NamedTuple):
    """`decisions` says which cases assume their sides rather than derive them; see `_decided`."""

    cases: Callable[[System, Record], Cases | System]
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    first_step_only: bool = False
    decisions: Literal["opaque", "all", "first", "none"] = "opaque"


RULES = {
    "bound": Rule(bound, ("budget",)),
    "crossed": Rule(crossed, ("quantity",)),
    "define": Rule(define, ("terms",), decisions="none"),
    "split": Rule(split, ("quantity", "at"), decisions="all"),
    "lemma": Rule(lemma, ("quantity", "side", "value"), decisions="first"),
    "residues": Rule(residues, ("budget", "congruences"), ("staircase",)),
    "sweep": Rule(
        sweep, ("budget", "relations", "congruences", "layers"), ("meeting", "ends", "staircase")
    ),
    "frontier": Rule(frontier, ("budget", "relation", "rate", "layers")),
    "proximity": Rule(proximity, ("theorem", "radius", "budget"), ("point",), first_step_only=True),
    "narrow": Rule(narrow, ("budgets",), decisions="none"),
    "symmetry": Rule(symmetry, ("cycles",), decisions="none"),
    "image": Rule(image, ("of", "word")),
    "learn": Rule(learn, ("budgets", "clauses"), decisions="none"),
    "shift": Rule(shift, ("shifts",)),
    "reduce": Rule(
        reduce, ("variables", "rows", "objective"), ("clauses", "lower", "upper", "cut_off", "part")
    ),
}

# The version of the format that brought a rule or a field, where that is not the first.
SINCE = {
    "narrow": 2,
    "symmetry": 2,
    "image": 2,
    "staircase": 2,
    "learn": 3,
    "shift": 3,
    "reduce": 3,
}


class _Open(NamedTuple):
    """A step whose cases are not all closed. It is numbered among the steps of its own system."""

    system: System
    number: int
    rule: Rule
    decisions: Decisions
    mark: Mark
    cases: Iterator[tuple[int, Sequence[Constraint]]]


def refute(
    root: System, steps: list[object], version: int, needs: list[Need] | None = None
) -> None:
    """Confirm that the steps, a tree in preorder, leave the root no point.

    With `needs` they may name parts, and then that holds only if what is added to it is met.
    """
    path = [_at_root(root)]
    place, name = 0, None
    try:
        for place, value in enumerate(steps):
            name = None
            is_open, decisions = _enter_next_case(path)
            if not is_open:
                raise Rejected("the end of the proof", "another step")
            name = fields.choice(fields.mapping(value, "a step").get("rule"), "a rule", RULES)
            rule, system = RULES[name], path[-1].system
            step = fields.record(value, "the step", ("rule", *rule.required), rule.optional)
            for word in (name, *step):
                if SINCE.get(word, 1) > version:
                    raise Rejected(f"certify/{SINCE[word]} for {word!r}", f"certify/{version}")
            number = system.steps_taken
            system.steps_taken += 1
            if rule.first_step_only and number > 0:
                raise Rejected("this rule as the first step only", "it later")
            # A void node is known to have no point, so a step that only says so needs no test.
            is_moot = system.is_void and name in ("bound", "crossed", "image")
            found = () if is_moot else rule.cases(system, step)
            cases = enumerate(() if isinstance(found, System) else found)
            path.append(_Open(system, number, rule, decisions, system.mark(), cases))
            if isinstance(found, System) and "part" in step:
                ask_for_part(found, step, place, needs)
            elif isinstance(found, System):
                path.append(_at_root(found))
        place, name = len(steps), None
        if _enter_next_case(path)[0]:
            raise Rejected("a step for a case that is still open", "the end of the proof")
    except Rejected as rejection:
        rejection.place = f"step {place}" + (f", rule {name}" if name else "")
        raise


def _at_root(system: System) -> _Open:
    return _Open(system, -1, RULES["define"], None, system.mark(), enumerate([()]))


def _enter_next_case(path: list[_Open]) -> tuple[bool, Decisions]:
    """Whether a case is still open, and the decisions on the way to it."""
    while path:
        system, number, rule, decisions, mark, cases = path[-1]
        system.restore(mark)
        if (found := next(cases, None)) is not None:
            place, case = found
            system.meter.spend(20 * (1 + len(case)))
            for constraint in case:
                system.assume(constraint)
            return True, _decided(rule, place, case, decisions)
        path.pop()
        system.refuted[number] = decisions
    return False, None


def _decided(rule: Rule, place: int, case: Sequence[Constraint], before: Decisions) -> Decisions:
    if rule.decisions == "opaque":
        return None, before
    if rule.decisions == "all" or (rule.decisions == "first" and place == 0):
        (decision,) = case
        return decision, before
    return before
