"""The table of rules, the elementary ones among them, and the walk over the proof tree.

A rule returns cases: if the node has a point, then so has the node with one of the cases added.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from certify.checker import fields
from certify.checker.arithmetic import size
from certify.checker.budget import Budget
from certify.checker.errors import Rejected
from certify.checker.fields import Record, show
from certify.checker.frontier import frontier
from certify.checker.proximity import proximity
from certify.checker.residues import residues
from certify.checker.sweep import sweep
from certify.checker.system import LOWER, UPPER, Constraint, Mark, System

Cases = Iterable[Sequence[Constraint]]


def bound(system: System, step: Record) -> Cases:
    budget = Budget(system, step["budget"])
    if budget.total > 0 or (budget.total == 0 and not budget.strict):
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
    cases: Callable[[System, Record], Cases]
    required: tuple[str, ...]
    optional: tuple[str, ...] = ()
    first_step_only: bool = False


RULES = {
    "bound": Rule(bound, ("budget",)),
    "crossed": Rule(crossed, ("quantity",)),
    "define": Rule(define, ("terms",)),
    "split": Rule(split, ("quantity", "at")),
    "lemma": Rule(lemma, ("quantity", "side", "value")),
    "residues": Rule(residues, ("budget", "congruences")),
    "sweep": Rule(sweep, ("budget", "relations", "congruences", "layers"), ("meeting", "ends")),
    "frontier": Rule(frontier, ("budget", "relation", "rate", "layers")),
    "proximity": Rule(proximity, ("theorem", "radius", "budget"), ("point",), first_step_only=True),
}

OpenCases = list[tuple[Mark, Iterator[Sequence[Constraint]]]]


def refute(system: System, steps: list[object]) -> None:
    """Confirm that the steps, a tree in preorder, leave the system no point."""
    open_cases: OpenCases = [(system.mark(), iter([()]))]
    place = "proof"
    try:
        for number, value in enumerate(steps):
            place = f"step {number}"
            if not _enter_next_case(system, open_cases):
                raise Rejected("the end of the proof", "another step")
            name = fields.choice(fields.mapping(value, "a step").get("rule"), "a rule", RULES)
            place = f"step {number}, rule {name}"
            rule = RULES[name]
            step = fields.record(value, "the step", ("rule", *rule.required), rule.optional)
            if rule.first_step_only and number > 0:
                raise Rejected("this rule as the first step only", "it later")
            cases = iter(rule.cases(system, step))
            open_cases.append((system.mark(), cases))
        place = f"step {len(steps)}"
        if _enter_next_case(system, open_cases):
            raise Rejected("a step for a case that is still open", "the end of the proof")
    except Rejected as rejection:
        rejection.place = place
        raise


def _enter_next_case(system: System, open_cases: OpenCases) -> bool:
    while open_cases:
        mark, cases = open_cases[-1]
        system.restore(mark)
        case = next(cases, None)
        if case is not None:
            system.meter.spend(20 * (1 + len(case)))
            for constraint in case:
                system.assume(constraint)
            return True
        open_cases.pop()
    return False
