"""The live line on a terminal during a long search."""

import time
from typing import Any

from certify.cli.console import decimal
from certify.engine.search import Progress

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

            self._bar = tqdm(bar_format="{desc}", leave=False, dynamic_ncols=True, miniters=0)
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
