"""Mixing the sums along one path. `separators/mixing.py` states the cut, and has its proof."""

from typing import Any

from certify.engine.codes import code_count, code_of, side_of, variable_of
from certify.engine.kernels.arrays import floats, zeros
from certify.engine.kernels.separation.rounder import Rounder
from certify.engine.kernels.separation.snapshot import TINY

_LEAST_SHORTFALL = 1e-3  # of the demand; a cut that is violated by less is lost in shortening it


class Mixer:
    """Each *base* is a sum, times the sign, as `Σ supply·slack ≥ demand`. Their demands rise.

    Slacks go by the code of their place and side. A sketch's recipe lists those of its bases.
    """

    def __init__(self, rounder: Rounder, sign: int) -> None:
        self._rounder = rounder
        self._snapshot = rounder.snapshot
        self._sign = sign
        self._codes = zeros(code_count(rounder.snapshot.size))
        self._size = 0
        self._supplies = floats([0.0]) * len(self._codes)  # the largest in any base
        self._rises = floats([0.0]) * len(self._codes)  # of the demand, in the bases that have it
        self._slacks = floats([0.0]) * len(self._codes)
        self._demand = 0.0
        self._shortfall = 0.0  # the best so far
        self._recipes: list[Any] = []

    def clear(self) -> None:
        for k in range(self._size):
            self._supplies[self._codes[k]] = self._rises[self._codes[k]] = 0.0
        self._size = 0
        self._demand = self._shortfall = 0.0
        self._recipes = []

    def add(self) -> None:
        """The rounder's sum, if it can deepen the cut. The rounder then collects that cut."""
        rounder, trial = self._rounder, self._rounder.trial
        if not rounder.measure_as_cut_set(self._sign) or -trial.target < self._demand + TINY:
            return
        if self._opening() > 1 - TINY:
            return
        for k in range(rounder.bounded.size):
            place = rounder.bounded.places[k]
            if trial.steps[place] < 0:
                code = code_of(place, trial.signs[place] < 0)
                if self._supplies[code] == 0:
                    self._codes[self._size], self._slacks[code] = code, trial.slacks[place]
                    self._size += 1
                self._supplies[code] = max(self._supplies[code], -trial.steps[place])
                self._rises[code] += -trial.target - self._demand
        self._demand = -trial.target
        self._recipes.append(rounder.recipe())
        self._sketch()

    def _opening(self) -> float:
        """The sum of the integer columns' slacks that supply the base."""
        rounder, total = self._rounder, 0.0
        for k in range(rounder.bounded.size):
            place = rounder.bounded.places[k]
            if rounder.trial.steps[place] < 0 and self._is_integer(place):
                total += rounder.trial.slacks[place]
        return total

    def _is_integer(self, place: int) -> bool:
        return place < self._snapshot.width and self._snapshot.is_whole[place] != 0

    def _weight(self, code: int) -> float:
        if self._is_integer(variable_of(code)):
            return min(self._supplies[code], self._rises[code])
        return self._supplies[code]

    def _sketch(self) -> None:
        rounder, excess = self._rounder, self._demand
        for k in range(self._size):
            excess -= self._weight(self._codes[k]) * self._slacks[self._codes[k]]
        self._snapshot.visits += 8 * self._size
        if len(self._recipes) < 2 or excess < max(self._shortfall, _LEAST_SHORTFALL * self._demand):
            return
        self._shortfall = excess
        rounder.form.clear()
        for k in range(self._size):
            weight = self._weight(self._codes[k])
            rounder.add_term(
                variable_of(self._codes[k]), weight if side_of(self._codes[k]) else -weight
            )
        sketch = rounder.collect(excess)
        if sketch is not None:
            sketch.recipe = self._recipes[:]
