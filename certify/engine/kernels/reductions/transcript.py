"""The steps that lead from the user's model to the reduced one, as they stand in a certificate.

They come in *stages*. Each ends in a `reduce` step, which numbers the quantities anew. No step uses
the cut-off, but for the proofs of components, which have their own.
"""

from collections.abc import Iterable
from typing import Any

from certify.engine.kernels.reductions.origins import Origin, Origins, Weights
from certify.engine.ledger import Account
from certify.engine.problem import Form, Problem
from certify.engine.proof import Piece, Written, encode, encode_vector
from certify.model import Rational

End = Any  # an exact number, or an infinite float where there is no side
Sides = tuple[list[End], list[End]]  # the lower and the upper ones, of variables and then rows


class Transcript:
    """`numbers` has each variable's number in this stage, and `objective` the objective's."""

    def __init__(self, problem: Problem, stages: Account) -> None:
        self.steps: list[Written] = []
        self._last_step: Written = {}
        self.numbers = list(range(problem.n))
        self._stages = stages
        self.author = stages  # who pays in the ledger for what is written now
        self.pieces: list[Piece] = []
        self._begin(problem.n, problem.m)

    def narrow(self, weights: Weights) -> None:
        self._extend("narrow", "budgets", self._budget(weights))

    def define(self, form: Form) -> int:
        terms = self._renumbered(form)
        self._add("define", terms=terms)
        self.quantities += 1
        return self.quantities - 1

    def claim(self, quantity: int, sign: int, value: Rational) -> None:
        """An upper side for a positive sign, else a lower one. The next steps have to prove it."""
        side = "upper" if sign > 0 else "lower"
        self._add("lemma", quantity=quantity, side=side, value=encode(value))

    def split(self, quantity: int, at: int) -> None:
        self._add("split", quantity=quantity, at=encode(at))

    def bound(self, weights: Weights) -> None:
        self._add("bound", budget=self._budget(weights))

    def crossed(self, quantity: int) -> None:
        self._add("crossed", quantity=quantity)

    def shift(self, direction: Form, quantity: int) -> None:
        vector = self._renumbered(direction)
        self._extend("shift", "shifts", {"direction": vector, "quantity": quantity})

    def smaller_model(
        self, variables: list[int], rows: list[Origin], objective: Weights, sides: Sides
    ) -> None:
        """A `reduce` step."""
        self._add(
            "reduce",
            variables=[self.numbers[j] for j in variables],
            rows=[row if row >= 0 else self._combination({row: 1}) for row in rows],
            objective=self._combination(objective),
            lower=_encode_ends(sides[0]),
            upper=_encode_ends(sides[1]),
        )

    def splice(self, steps: Iterable[Written]) -> None:
        """Steps that were written elsewhere, in the numbering that holds here."""
        for step in steps:
            self._last_step = step
            self.steps.append(step)
            self.pieces.append((self.author, step, 1))

    def next_stage(
        self, variables: list[int], rows: list[Origin], objective: Weights, sides: Sides
    ) -> None:
        """Go on in a smaller model."""
        author, self.author = self.author, self._stages
        self.smaller_model(variables, rows, objective, sides)
        self.author = author
        for number, j in enumerate(variables):
            self.numbers[j] = number
        self._begin(len(variables), len(rows))

    def forget(self, j: int, sign: int) -> None:
        """Leave a variable's side out of the smaller model with which this stage began."""
        self.steps[self._start - 1]["upper" if sign > 0 else "lower"][self.numbers[j]] = None

    @property
    def can_forget(self) -> bool:
        return self._start > 0

    def _begin(self, variables: int, rows: int) -> None:
        self.origins = Origins()
        self.objective = variables + rows
        self.quantities = self.objective + 1
        self._variables = variables
        self._start = len(self.steps)

    def _add(self, rule: str, **fields: Any) -> None:
        self.splice([{"rule": rule, **fields}])

    def _extend(self, rule: str, field: str, entry: object) -> None:
        """Add to the list of the last step, if that has the same rule."""
        if self._last_step.get("rule") == rule:
            self._last_step[field].append(entry)
            self.pieces.append((self.author, entry, 0))
        else:
            self._last_step = {"rule": rule, field: [entry]}
            self.steps.append(self._last_step)
            self.pieces.append((self.author, {"rule": rule, field: [entry]}, 1))

    def _combination(self, weights: Weights) -> Any:
        return encode_vector(sorted(self.origins.expand(weights).items()))

    def _budget(self, weights: Weights) -> Any:
        multipliers = self.origins.expand(weights)
        return encode_vector(
            sorted([(q, y) for q, y in multipliers.items() if q >= self._variables])
        )

    def _renumbered(self, form: Form) -> Any:
        return encode_vector(sorted([(self.numbers[j], a) for j, a in form.items()]))


def _encode_ends(ends: list[End]) -> list[int | str | None]:
    written = {end: None if type(end) is float else encode(end) for end in set(ends)}
    return [written[end] for end in ends]
