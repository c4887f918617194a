"""Tables of states, each with the least cost at which it is reached.

A state is a vector of residues and partial sums, packed into one integer in mixed radix so that
a whole table moves along an edge with one addition for each state.
"""

from collections.abc import Iterable, Iterator, Sequence

from certify.checker.limits import Meter, footprint, words

Table = dict[int, int]


class Packing:
    """The low digits are residues, with room for the sum of two. Partial sums stand above."""

    def __init__(self, moduli: Sequence[int], ranges: Sequence[int], meter: Meter) -> None:
        self.meter = meter
        self.moduli = moduli
        self.places = [1]
        for radix in (*(2 * modulus for modulus in moduli), *ranges):
            meter.spend(words(self.places[-1]) * words(radix))
            self.places.append(self.places[-1] * radix)
            meter.fit(2 * len(self.places) * footprint(self.places[-1]))
        self.residue_span = self.places[len(moduli)]
        self.work = (1 + len(moduli)) * words(self.places[-1])

    def pack(self, residues: Iterable[int], sums: Iterable[int] = ()) -> int:
        self.meter.spend(len(self.places) * words(self.places[-1]) ** 2)
        digits = (*(r % modulus for r, modulus in zip(residues, self.moduli, strict=True)), *sums)
        return sum(digit * place for digit, place in zip(digits, self.places[:-1], strict=True))

    def add(self, states: list[int], step: int) -> list[int]:
        self.meter.spend(len(states) * self.work * words(self.places[-1]))
        if len(self.places) == 2 and self.moduli:
            modulus = self.moduli[0]
            return [(state + step) % modulus for state in states]
        states = [state + step for state in states]
        for window in self.places[1 : len(self.moduli) + 1]:
            wrap = window // 2
            states = [state - wrap if state % window >= wrap else state for state in states]
        return states

    def negate(self, states: list[int]) -> list[int]:
        """The negated residues, with digits from 1 to the modulus; `add` reduces them."""
        moduli = sum(self.places[1:]) // 2
        return [moduli - state for state in states]

    def extend(self, table: Table, step: int, cost: int, limit: int, others: int = 0) -> bool:
        """Let every state take one edge or stay, within `limit`. Say if anything improved.

        `others` counts the states that the caller holds in other tables.
        """
        self.meter.spend(len(table) * words(limit))
        room = limit - cost
        costs = [spent + cost for spent in table.values() if spent <= room]
        entry = footprint(self.places[-1]) + footprint(limit)
        self.meter.fit((others + len(table) + 3 * len(costs) // 2) * entry)
        self.meter.spend(30 + 2 * len(costs))
        reached = self.add([state for state, spent in table.items() if spent <= room], step)
        known, unreached, improved = table.get, limit + 1, False
        for state, spent in zip(self.meter.paced(reached), costs, strict=True):
            if spent < known(state, unreached):
                table[state], improved = spent, True
        return improved


def pieces(width: int, meter: Meter) -> Iterator[int]:
    """Numbers whose subsets sum to exactly the integers from 0 to `width`."""
    piece = 1
    while width > 0:
        meter.spend(10 + words(width))
        yield min(piece, width)
        width -= piece
        piece *= 2
