"""The congruences that make a corner's integral basic quantities integers.

A row of the tableau gives a basic quantity as a fraction over the basis's determinant, so its
numerator must vanish modulo that. Together the rows define Gomory's group, which is nearly always
cyclic, so that one or two combinations of them say it all.
"""

from math import gcd, lcm
from typing import Any, NamedTuple

from certify.engine.lp.corner import Corner
from certify.engine.proof import Multipliers

_MERGE_ATTEMPTS = 30  # multiples of one generator to add to another; one of the first few does


class Congruence(NamedTuple):
    """`Σ steps[column]·s ≡ target` over slacks `s`; `multipliers` give it `scale` times over."""

    modulus: int
    steps: dict[int, int]
    target: int
    multipliers: Multipliers
    scale: int

    @property
    def is_impossible(self) -> bool:
        return self.target % gcd(self.modulus, *self.steps.values()) != 0

    def fields(self) -> dict[str, Any]:
        return {"modulus": self.modulus * self.scale, "multipliers": self.multipliers}


def congruences(corner: Corner) -> list[Congruence]:
    """Few congruences that say as much as the rows with integral slacks only.

    They are integer combinations of those rows, held as weights by row.
    """
    tableau = corner.tableau
    modulus = tableau.denominator
    continuous = [j for j, q in enumerate(tableau.nonbasic) if not corner.problem.integral[q]]
    movable = {slack.column for slack in corner.slacks}
    distinct: dict[tuple[int, ...], int] = {}
    for i, row in enumerate(tableau.rows):
        exact = all(row[j] == 0 or j not in movable for j in continuous)
        whole = all(row[j] == 0 or tableau.position[j].denominator == 1 for j in continuous)
        if corner.problem.integral[tableau.basic[i]] and exact and whole:
            steps = [row[slack.column] * slack.sign % modulus for slack in corner.slacks]
            vector = (*steps, int(-corner.values[i] % modulus))
            if any(vector):
                distinct.setdefault(vector, i)
    generators = [_Combination(list(vector), {i: 1}) for vector, i in distinct.items()]
    if len(generators) > 1:
        generators = _cyclic_factors(generators, modulus)
    return [_congruence(corner, generator) for generator in generators]


class _Combination(NamedTuple):
    vector: list[int]  # the steps and then the target, modulo the tableau's denominator
    weights: dict[int, int]

    def order(self, modulus: int) -> int:
        return modulus // gcd(modulus, *self.vector)

    def plus(self, other: "_Combination", times: int, modulus: int) -> "_Combination":
        pairs = zip(self.vector, other.vector, strict=True)
        rows = sorted(self.weights.keys() | other.weights.keys())
        return _Combination(
            [(a + times * b) % modulus for a, b in pairs],
            {i: (self.weights.get(i, 0) + times * other.weights.get(i, 0)) % modulus for i in rows},
        )


def _cyclic_factors(generators: list[_Combination], modulus: int) -> list[_Combination]:
    """Merge generators into ones of the largest order, and drop those that then vanish."""
    factors = []
    while generators:
        leader, *rest = generators
        for other in rest:
            wanted = lcm(leader.order(modulus), other.order(modulus))
            merged = (leader.plus(other, times, modulus) for times in range(_MERGE_ATTEMPTS))
            leader = next((m for m in merged if m.order(modulus) == wanted), leader)
        factors.append(leader)
        order = leader.order(modulus)
        unit = modulus // order
        column = next((j for j, a in enumerate(leader.vector) if gcd(a, modulus) == unit), None)
        if column is not None:
            inverse = pow(leader.vector[column] // unit, -1, order)
            rest = [g.plus(leader, -(g.vector[column] // unit) * inverse, modulus) for g in rest]
        generators = [generator for generator in rest if any(generator.vector)]
    return factors


def _congruence(corner: Corner, combination: _Combination) -> Congruence:
    tableau = corner.tableau
    scale = gcd(tableau.denominator, *combination.vector)
    *steps, target = (entry // scale for entry in combination.vector)
    multipliers: Multipliers = {}
    for i, weight in combination.weights.items():
        for quantity, y in corner.row_identity(i).items():
            multipliers[quantity] = multipliers.get(quantity, 0) + weight * y
    for quantity in multipliers:
        if corner.problem.integral[quantity]:
            multipliers[quantity] %= tableau.denominator
    by_column = {slack.column: step for slack, step in zip(corner.slacks, steps, strict=True)}
    return Congruence(tableau.denominator // scale, by_column, target, multipliers, scale)
