"""A certificate's problem as a JSON model, and numbers as exact text."""

from decimal import Decimal
from typing import Any

from certify.checker.arithmetic import Rational, ratio, size
from certify.checker.limits import Meter
from certify.checker.vipr.constraints import AT_LEAST, AT_MOST, Constraint, Form
from certify.checker.vipr.problem import Problem, distinct


def spell(value: Rational, meter: Meter) -> str:
    """`Decimal` prints integers past the interpreter's limit on digits."""
    meter.spend(size(value) ** 2)
    return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")


def to_document(problem: Problem, meter: Meter) -> dict[str, Any]:
    """The first constraint that gives a variable a side becomes its bound, and the rest rows."""

    def terms(form: Form) -> dict[str, str]:
        meter.reserve(form.footprint())
        meter.spend(len(form.terms) * form.size**2)
        return {problem.names[j]: spell(form.coefficient(j), meter) for j in form.terms}

    variables: list[dict[str, Any]] = [
        {"name": name, "lower": None, "upper": None, "integer": j in problem.integers}
        for j, name in enumerate(problem.names)
    ]
    rows = []
    for label, constraint in zip(problem.labels, problem.constraints, strict=True):
        if len(constraint.form.terms) == 1:
            ((j, a),) = constraint.form.terms.items()
            sense = constraint.sense if a > 0 else -constraint.sense
            side = ratio(constraint.side * constraint.form.scale, a)
            bounds = _sides(Constraint(constraint.form, sense, side), meter)
            if all(variables[j][key] is None for key in bounds):
                variables[j] |= bounds
                continue
        row = {"name": label, "terms": terms(constraint.form), "lower": None, "upper": None}
        rows.append(row | _sides(constraint, meter))
    labels = distinct([str(row["name"]) for row in rows])
    return {
        "format": "certify-model/1",
        "sense": "min" if problem.direction == AT_LEAST else "max",
        "objective": terms(problem.objective),
        "constant": "0",
        "variables": variables,
        "rows": [row | {"name": label} for row, label in zip(rows, labels, strict=True)],
    }


def _sides(constraint: Constraint, meter: Meter) -> dict[str, Any]:
    keys = {AT_LEAST: ["lower"], AT_MOST: ["upper"]}.get(constraint.sense, ["lower", "upper"])
    return dict.fromkeys(keys, spell(constraint.side, meter))
