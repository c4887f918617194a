"""A refutation in words: its presolve, the arithmetic of the next step, and a count of the rest."""

from collections import Counter
from collections.abc import Callable, Iterator
from math import gcd

from certify.checker import fields
from certify.checker.budget import Budget, Relation
from certify.checker.fields import Record
from certify.checker.reducing import reduce
from certify.checker.rules import RULES
from certify.checker.system import LOWER, UPPER
from certify.model import Rational
from certify.rationals import ratio
from certify.reports.explaining.clauses import clause_counts, learn_words
from certify.reports.explaining.notation import SystemNotation, linear, listing, number
from certify.reports.explaining.presolve import Presolve, shift_words
from certify.reports.numbers import counted, first_few

Paragraphs = Iterator[str]

_SHOWN_CONGRUENCES = 3
_THEOREMS = {
    "cook": "Cook, Gerards, Schrijver and Tardos",
    "cook-determinant": "Cook, Gerards, Schrijver and Tardos",
    "eisenbrand-weismantel": "Eisenbrand and Weismantel",
    "artmann": "Artmann et al.",
}
_MEANINGS = {
    "bound": "a sum of multiples of the constraints is a contradiction",
    "crossed": "a lower bound exceeds an upper one",
    "define": "names a combination of the variables",
    "split": "a whole number is at most k or at least k + 1",
    "lemma": "proves a constraint by refuting its opposite, and then uses it",
    "residues": "meeting the congruences costs more than the budget",
    "sweep": "follows every path through the layered graph within the budget",
    "frontier": "follows the undominated ways to fill one row",
    "proximity": "a theorem confines the search to a box",
    "narrow": "tightens bounds to the room that a sum of constraints leaves",
    "symmetry": "names an exchange of variables that maps the model to itself",
    "image": "a symmetry turns a case that is already refuted into this one",
    "learn": "derives clauses, each by refuting its opposite, and then uses them",
    "shift": "slides every solution until one constraint is tight",
    "reduce": "goes on with a smaller model that every solution also meets",
    "part": "leaves such a smaller model to a file of its own, unless its bounds already cross",
}


def refutation(presolve: Presolve, steps: list[Record]) -> Paragraphs:
    yield from presolve.paragraphs()
    notation = presolve.stages[-1].notation
    if notation.system.is_void:
        yield "By then, the bounds that it has derived contradict each other."
    else:
        step = next(
            s for s in _after_definitions(notation, presolve.rest) if s["rule"] != "symmetry"
        )
        yield from _OPENINGS[step["rule"]](notation, step)
    yield from step_counts(steps)


def step_counts(steps: list[Record]) -> Paragraphs:
    if len(steps) > 1:
        yield f"In all, {len(steps):,} steps close every case:"
        counts = Counter(step["rule"] for step in steps).most_common()
        yield from (f"  {count:,} × {rule}: {_MEANINGS[rule]}" for rule, count in counts)
        yield from clause_counts(steps)


def _after_definitions(notation: SystemNotation, steps: list[Record]) -> Iterator[Record]:
    for step in steps:
        if step["rule"] == "define":
            RULES["define"].cases(notation.system, step)
        else:
            yield step


def _bound(notation: SystemNotation, step: Record) -> Paragraphs:
    budget = Budget(notation.system, step["budget"])
    scale = notation.weight(budget) or gcd(*budget.coefficients.values())
    weighed = sorted(budget.coefficients.items(), reverse=True)
    terms = notation.terms(budget, {quantity: ratio(abs(k), scale) for quantity, k in weighed})
    total = number(ratio(budget.total, scale))
    yield "Rule bound: the variables cancel in this sum of slacks, whatever their values:"
    yield f"  {linear(terms)} = {total}"
    strict = ", and one must be positive" * (budget.total == 0)
    rounded = any(notation.system.integral[quantity] for quantity, _ in weighed)
    whole = " (bounds on whole numbers are rounded inwards)" * rounded
    yield f"But none of them can be negative{strict}{whole}."


def _crossed(notation: SystemNotation, step: Record) -> Paragraphs:
    quantity = step["quantity"]
    why = "once bounds are rounded to the values that whole numbers can give, it"
    yield (
        f"Rule crossed: {why if notation.system.integral[quantity] else 'it'} needs both "
        f"{notation.side(quantity, LOWER)} and {notation.side(quantity, UPPER)}."
    )


def _split(notation: SystemNotation, step: Record) -> Paragraphs:
    quantity, at = step["quantity"], fields.integer(step["at"], notation.system.meter)
    yield (
        f"Rule split: by integrality, either {notation.inequality(quantity, UPPER, at)} or "
        f"{notation.inequality(quantity, LOWER, at + 1)}. Both cases are refuted."
    )


def _lemma(notation: SystemNotation, step: Record) -> Paragraphs:
    side = UPPER if step["side"] == "upper" else LOWER
    value = fields.rational(step["value"], notation.system.meter)
    proved = notation.inequality(step["quantity"], side, value)
    yield f"Rule lemma: the proof first derives {proved}, and goes on with that."


def _narrow(notation: SystemNotation, step: Record) -> Paragraphs:
    system = notation.system
    before = [sides[: system.variable_count] for sides in system.sides]
    RULES["narrow"].cases(system, step)
    fixed, tightened = [], []
    for j in range(system.variable_count):
        moved = [side for side in (LOWER, UPPER) if system.sides[side][j] != before[side][j]]
        if moved and notation.is_fixed(j):
            fixed.append(f"{notation.name(j)} = {number(system.sides[LOWER][j] or 0)}")
        else:
            tightened += [notation.side(j, side) for side in moved]
    effects = [f"fixes {listing(fixed)}"] * bool(fixed)
    effects += [f"gives {listing(tightened)}"] * bool(tightened)
    clauses = ", or clauses in their place" * any(isinstance(b, int) for b in step["budgets"])
    yield (
        "Rule narrow: a sum of multiples of the constraints leaves each variable only so much room "
        f"to move from its bound. With {counted(len(step['budgets']), 'such sum')}{clauses}, "
        f"the proof {'; it also '.join(effects) or 'changes no bound'}. It goes on from there."
    )


def _residues(notation: SystemNotation, step: Record) -> Paragraphs:
    budget = Budget(notation.system, step["budget"])
    if budget.allowance < 0:
        yield _overspent(notation, step, budget)
        return
    congruences = budget.congruences(step["congruences"])
    yield f"Rule residues: {_spending(notation, budget)}the variables are whole numbers only if"
    yield from _congruences(notation, budget, congruences)
    if any(budget.slack(q).width == 0 and not notation.is_fixed(q) for q in _priced(budget)):
        yield "Slacks that are too dear to move at all are left out."
    if any(c.target % gcd(c.modulus, *c.steps.values()) for c in congruences):
        yield "No whole numbers meet this: the common divisors forbid it."
    elif notation.weight(budget):
        yield "A shortest path over the residues shows that every way to meet this costs more."
    else:
        yield "A search over the residues finds no way to meet this."


def _sweep(notation: SystemNotation, step: Record) -> Paragraphs:
    budget = Budget(notation.system, step["budget"])
    if budget.allowance < 0 and not step.get("ends"):
        yield _overspent(notation, step, budget)
        return
    kept = [counted(len(step[f"{k}s"]), k) for k in ("relation", "congruence") if step[f"{k}s"]]
    layers = _layers(notation, budget, [*step["layers"], *step.get("meeting", ())])
    states = f", keeping the cheapest way to each state of {' and '.join(kept)}" if kept else ""
    yield f"Rule sweep: {_spending(notation, budget)}the checker walks through {layers}{states}."
    if ends := step.get("ends"):
        yield f"That leaves {counted(len(ends), 'end state')} to refute, one by one."
    else:
        yield "No path ends in a state that the remaining quantities can make into a solution."


def _frontier(notation: SystemNotation, step: Record) -> Paragraphs:
    budget = Budget(notation.system, step["budget"])
    yield (
        f"Rule frontier: {_spending(notation, budget)}the checker fills one row from "
        f"{_layers(notation, budget, step['layers'])}, keeping the choices that no other beats in "
        "both size and cost. None of them fits within the budget."
    )


def _proximity(notation: SystemNotation, step: Record) -> Paragraphs:
    radius = number(fields.integer(step["radius"], notation.system.meter))
    if step["theorem"] == "artmann":
        near = (
            "among the whole-numbered variables and rows that lack a bound, all but a linearly "
            f"independent set lie within {radius} of the bound that they have (or of 0)"
        )
    else:
        which = "that has a bound " * (step["theorem"] == "cook-determinant")
        near = (
            f"every variable and row {which}lies within {radius} of its value at a point of the LP "
            "relaxation that the step gives"
        )
    yield (
        f"Rule proximity: by the theorem of {_THEOREMS[step['theorem']]}, there is then also one "
        f"in which {near}. A row counts here as scaled to coprime integers. Only such solutions "
        "need refuting."
    )


def _part(notation: SystemNotation, step: Record) -> Paragraphs:
    ending = f"The part {step['part']} proves that it has none."
    if reduce(notation.system, step).is_void:
        ending = f"But its bounds contradict each other, so the part {step['part']} is not read."
    yield (
        f"Rule reduce: a smaller model, with {counted(len(step['variables']), 'variable')} and "
        f"{counted(len(step['rows']), 'row')}, has such a solution too. {ending}"
    )


def _overspent(notation: SystemNotation, step: Record, budget: Budget) -> str:
    amount = number(ratio(budget.total, notation.weight(budget) or 1))
    return (
        f"Rule {step['rule']}: its slacks would have to cost "
        f"{'less than 0' if budget.total == 0 else amount}, but none of them can be negative."
    )


def _priced(budget: Budget) -> Iterator[int]:
    return (quantity for quantity in budget.coefficients if quantity < budget.system.objective)


def _spending(notation: SystemNotation, budget: Budget) -> str:
    if not (weight := notation.weight(budget)):
        return ""
    return f"its slacks can cost at most {number(ratio(budget.total, weight))}, and "


def _layers(notation: SystemNotation, budget: Budget, layers: list[int]) -> str:
    names = listing([notation.slack(budget, quantity) for quantity in layers])
    return counted(len(layers), "layer") + (f" ({names})" if layers else "")


def _congruences(
    notation: SystemNotation, budget: Budget, congruences: list[Relation]
) -> Paragraphs:
    shown, more = first_few(congruences, _SHOWN_CONGRUENCES)
    for steps, target, modulus in shown:
        divisor = gcd(modulus, target, *steps.values())
        reduced: dict[int, Rational] = {q: step // divisor for q, step in steps.items()}
        left = linear(notation.terms(budget, reduced))
        yield f"  {left} ≡ {number(target // divisor)} (mod {number(modulus // divisor)})"
    if more:
        yield f"  and {counted(more, 'more congruence')}"


# An `image` is never first, since it follows a closed case. `Presolve` takes each `reduce`.
_OPENINGS: dict[str, Callable[[SystemNotation, Record], Paragraphs]] = {
    "bound": _bound,
    "crossed": _crossed,
    "split": _split,
    "lemma": _lemma,
    "narrow": _narrow,
    "learn": learn_words,
    "shift": shift_words,
    "residues": _residues,
    "sweep": _sweep,
    "frontier": _frontier,
    "proximity": _proximity,
    "part": _part,
}
