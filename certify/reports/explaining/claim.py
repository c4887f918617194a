"""The sections of an explanation, and those that the claim gives."""

import json
from collections.abc import Iterator, Mapping

from certify.api.duals import Duals, read_duals
from certify.checker import fields
from certify.checker.fields import Record
from certify.checker.limits import collector_paused
from certify.checker.system import LOWER, Constraint
from certify.model import Rational
from certify.rationals import magnitude, parse_rational, ratio
from certify.reports.explaining.choices import either_or, list_section
from certify.reports.explaining.location import Location, rests_on_witness
from certify.reports.explaining.notation import (
    Notation,
    Section,
    listing,
    number,
    short_name,
    with_decimal,
)
from certify.reports.explaining.presolve import Presolve
from certify.reports.explaining.steps import refutation
from certify.reports.explaining.symmetry import use_of_symmetry
from certify.reports.explaining.witness import witness_sections
from certify.reports.numbers import counted


def explanation(text: str, parts: int | None = None) -> list[Section]:
    """For the text of a certificate that the checker has accepted, with so many parts."""
    with collector_paused():
        document = json.loads(text)
    claim, proof = document["claim"], document["proof"]
    notation = Notation(document["model"])
    model = notation.model
    sections = [*either_or(notation)]
    if claim["solution"] is not None:
        sections.append(_solution(notation, claim))
    if "ray" in proof:
        sections.append(_ray(notation, proof["ray"], model.objective))
    if rests_on_witness(proof):
        sections += witness_sections(Location(notation, claim, proof))
    if "steps" in proof:
        sections += _proof(notation, claim, proof["steps"])
    if parts:
        sections.append(_parts(parts))
    if "list" in claim:
        sections.append(list_section(claim, proof))
    if not model.choices:
        sections += _duals(read_duals(document))
    if claim["status"] == "limit":
        sections.append(_gap(claim))
    if notation.has_named_a_row:
        sections.append(("Notation", ["[r] is the left side of the row r."]))
    return sections


def _nonzero(notation: Notation, values: Record) -> dict[str, Rational]:
    numbers = {name: fields.rational(x, notation.system.meter) for name, x in values.items()}
    return {name: x for name, x in numbers.items() if x}


def _solution(notation: Notation, claim: Record) -> Section:
    values = _nonzero(notation, claim["solution"])
    point = listing([f"{short_name(name)} = {number(x)}" for name, x in values.items()])
    if len(values) < len(claim["solution"]) or not values:
        point = f"{point}, and every other variable is 0" if values else "Every variable is 0"
    what = "row, bound and either-or constraint" if notation.model.choices else "row and bound"
    meets = f"This meets every {what}, and is whole where it must be."
    if claim["objective"] is not None:
        meets += f" Its objective is {with_decimal(parse_rational(claim['objective']))}."
    return "Solution", [f"{point}.", meets]


def _ray(notation: Notation, ray: Record, objective: Mapping[str, Rational]) -> Section:
    moves = _nonzero(notation, ray)
    gain = sum(objective.get(name, 0) * x for name, x in moves.items())
    direction = listing([f"{short_name(name)} by {number(x)}" for name, x in moves.items()])
    return "Ray", [
        f"Change {direction}. No row or bound gets any tighter, and the objective changes by "
        f"{number(gain)}. A multiple of this step keeps whole numbers whole, and can be repeated "
        "for ever, so no solution is best."
        + " Each either-or constraint stays in a case that the solution is in."
        * bool(notation.model.choices)
    ]


def _duals(found: Duals) -> Iterator[Section]:
    def entries(values: Mapping[str, Rational]) -> str:
        shown = [f"{number(x)} for {short_name(name)}" for name, x in values.items() if x]
        rest = ", and 0 for all others" * (len(shown) < len(values))
        return listing(shown) + rest if shown else "0 for each"

    if found.duals is not None and found.reduced_costs is not None:
        rates = [
            "The same sum still bounds the objective if a side of a row or a variable is moved. "
            "The bound then changes at these rates.",
            *[f"By row, the duals are {entries(found.duals)}."] * bool(found.duals),
            f"By variable, the reduced costs are {entries(found.reduced_costs)}.",
        ]
        yield "Duals", rates
    if found.farkas:
        multipliers = (
            "No fractional point meets the rows and bounds either. The multipliers that show it "
            f"are {entries(found.farkas)}. A positive one weighs its row's lower side, and a "
            "negative one the upper."
        )
        yield "Farkas", [multipliers]


def _proof(notation: Notation, claim: Record, steps: list[Record]) -> Iterator[Section]:
    opening = _supposition(notation, claim)
    # A `reduce` that names a part closes its case, and so is told as a rule of its own.
    steps = [step | {"rule": "part"} if "part" in step else step for step in steps]
    presolve = Presolve(notation, steps)
    yield "Proof", [opening, *refutation(presolve, steps)]
    for stage in presolve.stages:
        yield from use_of_symmetry(*stage)


def _parts(count: int) -> Section:
    return "Parts", [
        f"These are the steps of the main file. It rests on {counted(count, 'more file')}, all "
        "checked. Each is a certificate of its own, and can be explained by itself."
    ]


def _supposition(notation: Notation, claim: Record) -> str:
    """Also gives the system its cut-off."""
    if claim["status"] == "infeasible":
        return "Suppose that there is a solution."
    system = notation.system
    beaten = parse_rational(claim.get("bound") or claim["objective"])
    system.assume(Constraint(system.objective, LOWER, system.to_quantity(beaten), strict=True))
    opening = f"Suppose that a solution is better than {number(beaten)}."
    if system.integral[system.objective] and system.forms[system.objective]:
        step = number(magnitude(ratio(1, system.scale)))
        cut_off = notation.side(system.objective, LOWER)
        opening += f" The objective moves in steps of {step}, so {cut_off}."
    return opening


def _gap(claim: Record) -> Section:
    objective, bound = (v and parse_rational(v) for v in (claim["objective"], claim["bound"]))
    if objective is not None and bound is not None:
        known = (
            f"The optimum lies between {number(min(objective, bound))} and "
            f"{number(max(objective, bound))}, a gap of {with_decimal(abs(bound - objective))}."
        )
    elif bound is not None:
        known = f"No solution is better than {number(bound)}; there may be none at all."
    elif objective is not None:
        known = "No bound is proved, so there may be far better solutions."
    else:
        known = "It holds neither a solution nor a bound, and so proves nothing."
    return "Gap", [f"This certificate does not claim an optimum. {known}"]
