"""Parallel columns with bounds become one (Achterberg et al., 2020, section 6.3).

Only their sum matters, if their profits are parallel too. One of them, the *keeper*, gives up its
upper bound for one on the sum. It then replaces the others as if it dominated them. Columns without
such bounds dominate each other as they are.
"""

from math import gcd, inf

from certify.engine.kernels.reductions.postsolve import Merged
from certify.engine.kernels.reductions.shifting import LEAST_GAIN_OF_A_STAGE, shift_to_bound
from certify.engine.kernels.reductions.workspace import Workspace
from certify.engine.problem import Form
from certify.rationals import ratio


def merge_parallel_columns(model: Workspace) -> None:
    model.tick()
    sums = [_Sum(model, sizes) for sizes in _parallel_columns(model)]
    merges = []
    for found in sums:
        merges += found.merges
    if len(merges) <= LEAST_GAIN_OF_A_STAGE * model.size:
        return
    for found in sums:
        found.relax(model)
    for j, direction, way_back in merges:
        model.postsolve.eliminated.append(way_back)
        shift_to_bound(model, j, direction)


def _parallel_columns(model: Workspace) -> list[Form]:
    """Groups of bounded variables of one kind, each with its multiple of the group's column."""
    by_checksum: dict[int, list[int]] = {}
    for j, column in model.columns.items():
        if column and type(model.lower[j]) is not float and type(model.upper[j]) is not float:
            by_checksum.setdefault(sum([i * i for i in column]), []).append(j)
            model.work += 1 + len(column) // 16
    groups: dict[object, Form] = {}
    for variables in by_checksum.values():
        if len(variables) > 1:
            for j in variables:
                rows = sorted(model.columns[j])
                entries = [model.rows[i][j] for i in rows]
                size = gcd(*entries) * (1 if entries[0] > 0 else -1)
                shape = tuple(rows), tuple([a // size for a in entries])
                key = shape, ratio(model.profits[j], size), model.integer[j]
                groups.setdefault(key, {})[j] = size
                model.work += 3 + len(rows) // 4
    return [group for group in groups.values() if len(group) > 1]


class _Sum:
    """`merges` has each member that the keeper can take over, with its shift and its way back."""

    def __init__(self, model: Workspace, sizes: Form) -> None:
        (unit, keeper), *others = sorted([(abs(size), j) for j, size in sizes.items()])
        upper, is_integer = model.upper[keeper], model.integer[keeper]
        self._keeper, self._form = keeper, {keeper: unit}
        self.merges: list[tuple[int, Form, Merged]] = []
        for size, j in others:
            common = gcd(size, unit)
            forth, back = size // common, unit // common
            # An integer sum must be able to take every value up to its bound.
            if is_integer and (back > 1 or forth > upper - model.lower[keeper] + 1):
                continue
            self._form[j] = sizes[j] if sizes[keeper] > 0 else -sizes[j]
            direction = {keeper: forth, j: -back if self._form[j] > 0 else back}
            self.merges.append((j, direction, Merged(keeper, is_integer, upper, direction)))
            upper += ratio(forth * (model.upper[j] - model.lower[j]), back)

    def relax(self, model: Workspace) -> None:
        """Bound the sum instead of the keeper."""
        if self.merges:
            origins, numbers = model.proof.origins, model.proof.numbers
            origin = origins.scaled(self._form[self._keeper], numbers[self._keeper])
            for j, _, _ in self.merges:
                origin = origins.add(1, origin, self._form[j], numbers[j])
            most = sum([a * model.bound(j, a) for j, a in self._form.items()])
            model.add_row(self._form, origin, -inf, most)
            model.set_bound(self._keeper, 1, inf)
