"""A certificate's proof as a term of the type `evidence`, from proofs/coq/theories/Checker.v."""

import re
import sys
from collections.abc import Callable, Iterable
from typing import Any

from certify.checker import fields
from certify.checker.errors import Rejected
from certify.checker.fields import Record
from certify.checker.limits import UNLIMITED, Meter
from certify.formats.coq.statement import is_plain
from certify.formats.coq.terms import lines, listed, number, option


def uncovered_rule(document: Record) -> str | None:
    proof = document["proof"]
    rules = (step["rule"] for key in ("steps", "list_steps") for step in proof.get(key, ()))
    return next((rule for rule in rules if rule not in _STEPS), None)


def render_evidence(document: Record) -> str:
    """The witness is left out, since no claim rests on it."""
    proof = document["proof"]
    places = {v["name"]: j for j, v in enumerate(document["model"]["variables"])}
    start = document["claim"]["solution"] if "ray" in proof else {}

    def point(values: Record) -> str:
        return listed(f"({_index(places[name])}, {number(x)}%Q)" for name, x in values.items())

    def steps(key: str) -> str:
        return lines(_STEPS[step["rule"]](step) for step in proof.get(key, ()))

    evidence = (
        f"{{| steps :={steps('steps')};\n"
        f"     ray_start := {point(start)}; ray := {point(proof.get('ray', {}))};\n"
        "     witnessed := None |}"
    )
    return f"  {evidence}" if is_plain(document) else f"  ({evidence},{steps('list_steps')})"


def _sweep(step: Record) -> str:
    ends = (f"({_integers(end['sums'])}, {_integer(end['cost'])})" for end in step.get("ends", ()))
    parts = (
        _vector(step["budget"]),
        listed(map(_vector, step["relations"])),
        _congruences(step),
        _indices(step["layers"]),
        _indices(step.get("meeting", ())),
        option(_integers, step.get("staircase")),
        listed(ends),
    )
    return f"Sweep (Build_sweep_fields {' '.join(parts)})"


def _narrow(step: Record) -> str:
    reasons = step["budgets"]
    if int not in map(type, reasons):
        return f"Narrow {listed(map(_budget, reasons))}"
    return "NarrowBy " + listed(
        f"ByClause {_place(r)}" if type(r) is int else f"ByBudget {_budget(r)}" for r in reasons
    )


def _derivation(entry: Any) -> str:
    if type(entry) is int:
        return f"Bare {number(entry)}"
    return f"Derive {listed(map(_literal, entry[0]))} {_integers(entry[1])}"


def _literal(side: str) -> str:
    """A lower side is an upper side of the negated quantity."""
    quantity, relation, value = re.split("([<>]=?)", side)
    is_upper = relation.startswith("<")
    limit = number(value) if is_upper else f"(- {number(value)})"
    kind = "at_most" if relation.endswith("=") else "less_than"
    return f"Build_literal {_index(int(quantity))} {str(is_upper).lower()} ({kind} {limit})"


def _reduce(step: Record) -> str:
    def combination(value: Any) -> str:
        return f"(Single {_index(value)})" if type(value) is int else f"(Combined {_vector(value)})"

    def side(value: object) -> str:
        return option(lambda v: f"{number(v)}%Q", value)

    kept = [*map(_index, step["variables"]), *map(combination, step["rows"])]
    ranges = ["None"] * len(kept)
    if "lower" in step:
        pairs = zip(step["lower"], step["upper"], strict=True)
        ranges = [f"Some ({side(lower)}, {side(upper)})" for lower, upper in pairs]
    entries = [f"({entry}, {sides})" for entry, sides in zip(kept, ranges, strict=True)]
    count = len(step["variables"])
    parts = (
        listed(entries[:count]),
        listed(entries[count:]),
        combination(step["objective"]),
        _indices(step.get("clauses", ())),
        f"(Some {side(step['cut_off'])})" if "cut_off" in step else "None",
    )
    return f"Reduce (Build_reduce_fields {' '.join(parts)})"


# At a void node the checker reads none of the next four, so a valid certificate may hold anything
# there. What is malformed is replaced, and never copied into the file.
def _budget(value: Any) -> str:
    try:
        fields.vector(value, 0, sys.maxsize, "a row", Meter(UNLIMITED, 0))
    except Rejected:
        return "[]"
    return _vector(value)


def _place(value: object) -> str:
    return _index(value if type(value) is int and 0 <= value < sys.maxsize else 0)


def _shift(value: object) -> str:
    entry = value if type(value) is dict else {}
    return f"({_budget(entry.get('direction'))}, {_place(entry.get('quantity'))})"


def _word(value: object) -> str:
    return listed(map(_place, value if type(value) is list else ()))


_STEPS: dict[str, Callable[[Record], str]] = {
    "bound": lambda s: f"Bound {_budget(s['budget'])}",
    "crossed": lambda s: f"Crossed {_place(s['quantity'])}",
    "define": lambda s: f"Define {_vector(s['terms'])}",
    "split": lambda s: f"Split {_index(s['quantity'])} {_integer(s['at'])}",
    "lemma": lambda s: (
        f"Lemma_ {_index(s['quantity'])} {str(s['side'] == 'upper').lower()} {number(s['value'])}"
    ),
    "narrow": _narrow,
    "learn": lambda s: (
        f"Learn {listed(map(_vector, s['budgets']))}{lines(map(_derivation, s['clauses']))}"
    ),
    "shift": lambda s: f"Shift {listed(map(_shift, s['shifts']))}",
    "reduce": _reduce,
    "symmetry": lambda s: f"Symmetry {listed(map(_indices, s['cycles']))}",
    "image": lambda s: f"Image {_place(s['of'])} {_word(s['word'])}",
    "residues": lambda s: (
        f"Residues {_vector(s['budget'])} {_congruences(s)} "
        + option(_integers, s.get("staircase"))
    ),
    "sweep": _sweep,
    "frontier": lambda s: (
        f"Frontier {_vector(s['budget'])} {_vector(s['relation'])} {number(s['rate'])} "
        + _indices(s["layers"])
    ),
}


def _congruences(step: Record) -> str:
    pairs = ((c["modulus"], c["multipliers"]) for c in step["congruences"])
    return listed(f"({_integer(modulus)}, {_vector(vector)})" for modulus, vector in pairs)


def _vector(pairs: list[list[Any]]) -> str:
    return listed(f"({_index(index)}, {_integer(entry)})" for index, entry in pairs)


def _indices(indices: Iterable[int]) -> str:
    return listed(map(_index, indices))


def _integers(values: Iterable[object]) -> str:
    return listed(map(_integer, values))


def _index(index: int) -> str:
    """The checker in Coq counts from 1."""
    return f"{index + 1}%positive"


def _integer(value: object) -> str:
    if "/" in str(value):
        return number(hex(fields.integer(value, Meter(UNLIMITED, 0))))
    return number(value)
