"""The live line on a terminal during a long search."""

import os
import sys
import time
from typing import Any

from certify.engine.search import Progress
from certify.rationals import decimal

_QUIET_SECONDS = 1.0


class ProgressLine:
    def __init__(self) -> None:
        self._started = time.monotonic()
        self._bar: Any = None

    def show(self, progress: Progress) -> None:
        seconds = time.monotonic() - self._started
        if seconds < _QUIET_SECONDS:
            return
        if self._bar is None:
            from tqdm import tqdm

            width = os.get_terminal_size(sys.stderr.fileno()).columns or 80  # some report none
            self._bar = tqdm(bar_format="{desc}", leave=False, ncols=width - 1, nrows=2, miniters=0)
        self._bar.set_description_str(f"{seconds:.0f} s  {describe(progress)}", refresh=False)
        self._bar.update(0)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def describe(progress: Progress) -> str:
    """
    >>> describe(Progress("cut", 1200, 0, 95, 100))
    '1,200 nodes  best 95  bound 100  gap 5'
    """
    _, nodes, states, best, bound = progress
    gap = None if best is None or bound is None else max(bound - best, best - bound)
    parts = [f"{count:,} {unit}" for count, unit in ((nodes, "nodes"), (states, "states")) if count]
    values = {"best": best, "bound": bound, "gap": gap}
    return "  ".join(parts + [f"{k} {decimal(v, 8)}" for k, v in values.items() if v is not None])
