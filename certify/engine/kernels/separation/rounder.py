"""From a sum of rows to a sketch of its best cut: complemented mixed-integer rounding.

This is the heuristic of Marchand and Wolsey ("Aggregation and mixed integer rounding to solve
MIPs", 2001). Each column is measured from its nearest bound, which may be a variable bound.
"""

from typing import Any

from certify.engine.codes import code_of, lower_code, upper_code
from certify.engine.kernels.arrays import floats, viewed, zeros
from certify.engine.kernels.separation.sketches import Sketch
from certify.engine.kernels.separation.snapshot import (
    INFINITE,
    NONE,
    TINY,
    Snapshot,
    fraction_of,
)
from certify.engine.kernels.separation.sums import Sum
from certify.engine.kernels.separation.trial import Trial, rounded

_NOISE = 1e-9  # of the largest weight of a tableau's row, or of a cut's largest entry
# A small fraction magnifies what is continuous. That is right for a small demand on large arcs, but
# in a tableau's row it would magnify the noise.
_LEAST_FRACTION = 1e-6
_LEAST_NOISY_FRACTION = 0.01
_HALF_OPEN = 0.5  # an arc that is open wider is better counted as part of the cover


class Rounder:
    """It rounds its `sum`, and collects the `sketches`. Their recipes are tuples of:

    the rows, their weights and their pivots, as in a `Sum`; the places that are measured from their
    farther side; and a place and a ratio. The divisor is that ratio of the coefficient at that
    place, or the ratio itself if there is no place.
    """

    def __init__(self, snapshot: Snapshot, most_terms: int) -> None:
        self.snapshot = snapshot
        self._most_terms = most_terms
        self.sum = Sum(snapshot)
        self.bounded = Sum(snapshot)  # with variable bounds in place of their columns
        self.form = Sum(snapshot)
        self.trial = Trial(snapshot)
        self.trial.least_fraction = _LEAST_FRACTION
        self._signs = zeros(snapshot.size)  # where the choice of bounds has set one
        self._has_choices = False
        self._demand = 0.0  # if positive, bounds are chosen as for a cut set
        self._differs = False  # whether that has changed any
        self._as_flows = True
        self.sketches: list[Sketch] = []

    def take(self) -> list[Sketch]:
        sketches, self.sketches = self.sketches, []
        return sketches

    def round_weighted(self, weights: Any) -> bool:
        """A row of the tableau, by its weights on all rows."""
        self._add_weighted(viewed(weights))
        self.trial.least_fraction, self._as_flows = _LEAST_NOISY_FRACTION, False
        found = self.round(0)
        self.trial.least_fraction, self._as_flows = _LEAST_FRACTION, True
        return found

    def round(self, modulus: int) -> bool:
        """Whether it found a cut. The sum's negation gives the same, unless bounds are chosen."""
        self._has_choices = False
        found = self._round_signed(1, modulus)
        if self._has_choices and self._round_signed(-1, modulus):
            return True
        return found

    def measure_as_cut_set(self, sign: int) -> bool:
        """Only put in the bounds, and the terms into the trial. False unless there is a demand."""
        self._demand = self._demand_of(sign)
        return self._demand > 0 and self._measure(sign, 0)

    def add_term(self, place: int, weight: float) -> None:
        """To the `form` of the next cut."""
        if place < self.snapshot.width:
            self.form.add(place, weight)
        else:
            self.form.add_form(place - self.snapshot.width, weight)

    def collect(self, excess: float) -> Sketch | None:
        """The sketch of that form, unless it is too long."""
        form, terms = self.form, self._clean_form()
        self.snapshot.visits += 3 * form.size
        if not 0 < terms <= self._most_terms:
            return None
        columns, entries = zeros(terms), floats([0.0]) * terms
        for k in range(terms):
            columns[k], entries[k] = form.places[k], form.coefficients[form.places[k]]
        sketch = Sketch(self.snapshot, columns, entries, excess)
        self.sketches.append(sketch)
        return sketch

    def _add_weighted(self, weights: list[float]) -> None:
        snapshot = self.snapshot
        largest = 0.0
        for row in range(snapshot.height):
            largest = max(largest, abs(weights[row]) * snapshot.units[snapshot.width + row])
        self.sum.clear()
        for row in range(snapshot.height):
            if abs(weights[row]) * snapshot.units[snapshot.width + row] > _NOISE * largest:
                self.sum.add_row(row, weights[row], NONE)
        for k in range(self.sum.size):
            place = self.sum.places[k]
            if place < snapshot.width and abs(self.sum.coefficients[place]) < _NOISE:
                self.sum.coefficients[place] = 0.0
        snapshot.visits += snapshot.height

    def _round_signed(self, sign: int, modulus: int) -> bool:
        self._demand = self._demand_of(sign) if self._as_flows else 0.0
        self._differs = False
        found = self._search(sign, modulus) and self._sketch()
        if self._differs:
            depth = self.trial.depth if found else 0.0
            self._demand = 0.0
            if self._search(sign, modulus) and self.trial.depth > depth and self._sketch():
                return True
        return found

    def _demand_of(self, sign: int) -> float:
        """What must flow in if no arc flows out, and all else stands at its nearer side."""
        snapshot, total = self.snapshot, self.sum
        demand = 0.0
        for k in range(total.size):
            place = total.places[k]
            side = 1 if self._is_arc(place) else snapshot.signs[place]
            demand += sign * total.coefficients[place] * snapshot.anchor(place, side)
        snapshot.visits += total.size
        return demand

    def _is_arc(self, place: int) -> bool:
        snapshot = self.snapshot
        if place >= snapshot.width or snapshot.is_whole[place]:
            return False
        return snapshot.bounds[upper_code(place)] != NONE and snapshot.lowers[place] > -INFINITE

    def _search(self, sign: int, modulus: int) -> bool:
        return self._measure(sign, modulus) and self.trial.search(modulus)

    def _measure(self, sign: int, modulus: int) -> bool:
        snapshot, bounded, trial = self.snapshot, self.bounded, self.trial
        bounded.copy(self.sum, sign)
        # The list grows, since a variable bound brings in other columns.
        k = 0
        while k < bounded.size:
            place = bounded.places[k]
            if place < snapshot.width and bounded.coefficients[place] != 0:
                if not snapshot.is_whole[place]:
                    self._bound_continuous(place)
                elif not modulus and snapshot.slacks[place] > 0:
                    self._bound_integer(place)
            k += 1
        trial.clear()
        is_possible = True
        for k in range(bounded.size):
            place = bounded.places[k]
            chosen = self._signs[place] if self._signs[place] else snapshot.signs[place]
            self._signs[place] = 0
            if not trial.add(place, bounded.coefficients[place], chosen):
                is_possible = False
        snapshot.visits += 20 + 4 * bounded.size
        return is_possible

    def _bound_continuous(self, column: int) -> None:
        """Of two bounds that are as near, take the one whose slack drops out of the cut."""
        snapshot = self.snapshot
        below = snapshot.values[column] - snapshot.lowers[column]
        above = snapshot.uppers[column] - snapshot.values[column]
        if below + above == 0:
            return
        lower_gap, upper_gap = self._gap(lower_code(column)), self._gap(upper_code(column))
        down, up = min(below, lower_gap), min(above, upper_gap)
        if down == INFINITE and up == INFINITE:
            return
        is_upper = up < down
        if abs(up - down) <= TINY:
            is_upper = self.bounded.coefficients[column] < 0
            self._has_choices = True
        if upper_gap < INFINITE and self._is_arc(column):
            self._has_choices = True
            if self._demand > 0 and self._is_better_turned(column, is_upper, below):
                self._differs = True
                is_upper = not is_upper
                above = INFINITE
        if upper_gap <= above + TINY if is_upper else lower_gap <= below + TINY:
            self._substitute(column, is_upper)
        else:
            self._signs[column] = -1 if is_upper else 1

    def _is_better_turned(self, arc: int, is_upper: bool, flow: float) -> bool:
        """The nearest bound misleads where capacities are far above the demand.

        The cut of a cut set leaves outflow out, and counts for each inflow the less of that flow
        and of the demand times its opening.
        """
        coefficient, opening = self.bounded.coefficients[arc], self.snapshot.openings[arc]
        if coefficient > 0:
            return is_upper and opening < _HALF_OPEN
        return not is_upper and self._demand * opening < -coefficient * flow

    def _bound_integer(self, column: int) -> None:
        if self._gap(upper_code(column)) == 0:
            self._substitute(column, True)
        elif self._gap(lower_code(column)) == 0:
            self._substitute(column, False)

    def _gap(self, code: int) -> float:
        row = self.snapshot.bounds[code]
        return INFINITE if row == NONE or self.bounded.has_row(row) else self.snapshot.gaps[code]

    def _substitute(self, column: int, is_upper: bool) -> None:
        snapshot, code = self.snapshot, code_of(column, is_upper)
        row, entry = snapshot.bounds[code], snapshot.bound_entries[code]
        self.bounded.add_row(row, self.bounded.coefficients[column] / entry, column)
        self._signs[snapshot.width + row] = -1 if is_upper == (entry > 0) else 1

    def _sketch(self) -> bool:
        snapshot, bounded, trial, form = self.snapshot, self.bounded, self.trial, self.form
        target = trial.target / trial.divisor
        fraction = fraction_of(target)
        excess = fraction - target
        form.clear()
        for k in range(bounded.size):
            place = bounded.places[k]
            step = trial.steps[place] / trial.divisor
            weight = min(step, 0.0) / (1 - fraction)
            if snapshot.is_whole[place]:
                weight = rounded(step, fraction)
            if weight != 0:
                excess += weight * trial.slacks[place]
                self.add_term(place, weight * trial.signs[place])
        snapshot.visits += 4 * bounded.size
        sketch = self.collect(excess)
        if sketch is not None:
            sketch.recipe = self.recipe()
        return sketch is not None

    def _clean_form(self) -> int:
        """Bring the places that are more than noise to the front, and count them."""
        form = self.form
        largest = 0.0
        for k in range(form.size):
            largest = max(largest, abs(form.coefficients[form.places[k]]))
        terms = 0
        for k in range(form.size):
            if abs(form.coefficients[form.places[k]]) > _NOISE * largest:
                form.places[terms], form.places[k] = form.places[k], form.places[terms]
                terms += 1
        return terms

    def recipe(self) -> tuple[list[int], list[float], list[int], list[int], int, float]:
        snapshot, bounded, trial = self.snapshot, self.bounded, self.trial
        rows, weights, pivots, flipped = [], [], [], []
        for k in range(bounded.length):
            rows.append(bounded.rows[k])
            weights.append(bounded.coefficients[snapshot.width + bounded.rows[k]])
            pivots.append(bounded.pivots[k])
        for k in range(bounded.size):
            if trial.signs[bounded.places[k]] != snapshot.signs[bounded.places[k]]:
                flipped.append(bounded.places[k])
        snapshot.visits += 20 * bounded.length
        ratio = trial.divisor if trial.dividing == NONE else trial.ratio
        return rows, weights, pivots, flipped, trial.dividing, ratio
