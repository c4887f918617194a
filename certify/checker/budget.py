"""Budgets, and the slacks, relations and congruences that are measured against them."""

from functools import cached_property
from math import ceil, floor
from typing import NamedTuple

from certify.checker import fields
from certify.checker.arithmetic import Rational, dot, ratio, size, total_words
from certify.checker.errors import Rejected
from certify.checker.limits import WORD_BYTES, footprint, words
from certify.checker.system import LOWER, UPPER, System


class Slack(NamedTuple):
    """A quantity as `anchor + sign·s`, where `0 ≤ s ≤ width` unless the quantity is free."""

    anchor: Rational
    sign: int
    cost: int
    width: Rational | None
    free: bool


class Relation(NamedTuple):
    """`Σ steps[q]·s[q] = target`, over slacks `s`. A congruence holds modulo its modulus."""

    steps: dict[int, int]
    target: int
    modulus: int = 0


class Budget:
    """`Σ cost·slack = total` at every point, where no term is negative.

    `skip_fixed` leaves fixed variables out of `coefficients`, which changes no total.
    """

    def __init__(self, system: System, multipliers: object, skip_fixed: bool = False) -> None:
        self.system = system
        coefficients, whole = system.identity(multipliers, skip_fixed)
        self.coefficients = coefficients
        system.meter.spend(
            total_words(coefficients.values()) * system.side_size + len(system.strict)
        )
        if (weighed := system.combined_side(coefficients, UPPER)) is None:
            lower, upper = system.sides
            quantity = next(
                q for q, k in coefficients.items() if (upper if k > 0 else lower)[q] is None
            )
            wanted = "an upper" if coefficients[quantity] > 0 else "a lower"
            raise Rejected(f"{wanted} side of {system.name(quantity)} to weigh", "none")
        self.total = whole + weighed
        self.strict = any(
            k > 0 if side == UPPER else k < 0
            for quantity, side in system.strict
            if (k := coefficients.get(quantity))
        )
        self._slacks: dict[int, Slack] = {}

    @property
    def is_contradiction(self) -> bool:
        return self.total < 0 or (self.total == 0 and self.strict)

    @cached_property
    def allowance(self) -> int:
        """The most that integral slacks can cost together."""
        self.system.meter.spend(size(self.total) * words(self.total.denominator))
        return ceil(self.total) - 1 if self.strict else floor(self.total)

    def slack(self, quantity: int) -> Slack:
        if quantity not in self._slacks:
            self._slacks[quantity] = self._measure(quantity)
        return self._slacks[quantity]

    def narrow(self, quantity: int, room: Rational, step: int) -> None:
        """Record that `step` times a slack is at most `room`."""
        slack = self.slack(quantity)
        if slack.width != 0:
            width = self._narrower(quantity, slack.width, room, step)
            if width is not slack.width:
                self._slacks[quantity] = slack._replace(width=width)

    def relation(self, multipliers: object) -> Relation:
        """An identity, in terms of slacks."""
        coefficients, _ = self.system.identity(multipliers)
        slacks = {quantity: self.slack(quantity) for quantity in coefficients}
        anchors = [(coefficients[q], slack.anchor) for q, slack in slacks.items() if slack.anchor]
        target = -dot(anchors, self.system.meter)
        if type(target) is not int:
            raise Rejected("an integer as the target of a relation", fields.show(target))
        steps = {q: coefficients[q] * s.sign for q, s in slacks.items()}
        self.system.meter.spend(50 + 10 * len(steps))
        return Relation(steps, target)

    def congruences(self, value: object) -> list[Relation]:
        return [self._congruence(entry) for entry in fields.sequence(value, "the congruences")]

    def _congruence(self, value: object) -> Relation:
        system = self.system
        entry = fields.record(value, "a congruence", ("modulus", "multipliers"))
        modulus = fields.integer(entry["modulus"], system.meter)
        if modulus < 1:
            raise Rejected("a positive modulus", fields.show(modulus))
        steps, target, _ = self.relation(entry["multipliers"])
        steps = {q: step for q, step in steps.items() if self.slack(q).width != 0}
        for quantity in steps:
            if not system.integral[quantity]:
                raise Rejected("a congruence on integral slacks", system.name(quantity))
        system.meter.spend(total_words([target, *steps.values()]) * words(modulus))
        system.meter.reserve(len(steps) * footprint(modulus))
        residues = {q: residue for q, step in steps.items() if (residue := step % modulus)}
        return Relation(residues, target % modulus, modulus)

    def _measure(self, quantity: int) -> Slack:
        system = self.system
        coefficient = self.coefficients.get(quantity, 0)
        cost = abs(coefficient)
        lower, upper = system.sides[LOWER][quantity], system.sides[UPPER][quantity]
        width = None
        if lower is not None and upper is not None:
            system.meter.spend(10 + size(lower) * size(upper))
            width = max(upper - lower, 0)
        if cost:
            room = self.allowance if system.integral[quantity] else self.total
            width = self._narrower(quantity, width, room, cost)
        if upper is not None and (coefficient > 0 or lower is None):
            return Slack(upper, -1, cost, width, False)
        return Slack(lower or 0, 1, cost, width, lower is None)

    def _narrower(
        self, quantity: int, width: Rational | None, room: Rational, step: int
    ) -> Rational:
        meter, length = self.system.meter, size(room)
        if self.system.integral[quantity]:
            meter.spend(10 + length * words(step))
            most: Rational = max(room // step, 0)
        else:
            meter.spend(30 + length * (words(room.denominator) + words(step) + size(width or 0)))
            most = max(ratio(room, step), 0)
        if width is not None and width <= most:
            return width
        meter.reserve(WORD_BYTES * size(most))
        return most
