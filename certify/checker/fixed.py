"""Forms with the values of fixed variables put in, so that a budget need not visit those.

proofs/rules.md shows, under `narrow`, that this changes no total.
"""

from collections.abc import Collection

from certify.checker.forms import Form
from certify.checker.limits import Meter, footprint

# A form, and the rest and the constant that add up to it while the variables keep their values.
Shortened = tuple[Form, Form, int]

_BYTES_PER_FORM = 300
_BYTES_PER_TERM = 50  # its numbers are shared with the whole form


class Fixed:
    """Variables whose two sides are one integer, beyond those of an `earlier` such set.

    The first set of a chain has no `values`. `free` are the variables in none of its sets.
    """

    def __init__(self, free: Collection[int], values: Form, earlier: "Fixed | None") -> None:
        self.free, self.values, self._earlier = free, values, earlier
        self._forms: dict[int, Shortened] = {}
        self._bytes = 0

    def shortened(self, quantity: int, whole: Form, term_work: int, meter: Meter) -> Shortened:
        if self._earlier is None:
            return whole, whole, 0
        known = self._forms.get(quantity)
        # The index of a defined quantity means another form in another case.
        if known is not None and known[0] is whole:
            return known
        _, rest, constant = self._earlier.shortened(quantity, whole, term_work, meter)
        meter.spend(len(rest) * term_work)
        values = self.values
        if not values.keys().isdisjoint(rest):
            constant += sum([a * values[j] for j, a in rest.items() if j in values])
            rest = {j: a for j, a in rest.items() if j not in values}
        found = self._forms[quantity] = whole, rest, constant
        self._bytes += _footprint(found) - (0 if known is None else _footprint(known))
        meter.fit(self.held())
        return found

    def held(self) -> int:
        """The bytes in the chain's forms. They outlast the node that asks for them."""
        return 0 if self._earlier is None else self._bytes + self._earlier.held()


def _footprint(form: Shortened) -> int:
    _, rest, constant = form
    return _BYTES_PER_FORM + _BYTES_PER_TERM * len(rest) + footprint(constant)
