"""When two values of an LP in doubles are probably equal. Only exact arithmetic confirms it."""

from math import inf

from certify.engine.kernels.weighing.columns import FRACTIONAL

_TIE = 1e-9  # relative; the noise of doubles stays below it, and most true differences far above


def tie_at(value: float) -> float:
    """How far from this value another may be, and probably equal it."""
    return _TIE * (1 + abs(value))


def closing_threshold(cut_off: float, is_integral: bool) -> float:
    """An LP value up to which a node is probably closed, if the objective `is_integral` or not."""
    if is_integral or cut_off == -inf:
        return cut_off + 1 - FRACTIONAL
    return cut_off + tie_at(cut_off)
