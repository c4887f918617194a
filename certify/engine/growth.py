"""Budgets that grow so that each round is a few times as large as the one before."""

from certify.engine.corner import Corner

_WANTED_FACTOR = 4
_TRIVIAL_SIZE = 50


class Growth:
    def __init__(self, corner: Corner, at_least: int = 0) -> None:
        costs = [slack.cost for slack in corner.slacks if slack.cost][:3]
        self.value = max(at_least, costs[-1] if costs else 0, 1)
        self._sixteenths = 16  # the next increase, as a share of the value
        self._size = 0

    def next(self, size: int) -> int:
        """The next budget, after a round that held `size` states or nodes."""
        if size > _WANTED_FACTOR * max(self._size, _TRIVIAL_SIZE):
            self._sixteenths = max(2, self._sixteenths * 2 // 3)
        elif size < 2 * self._size:
            self._sixteenths = self._sixteenths * 3 // 2
        self._size = size
        self.value += max(1, self.value * self._sixteenths // 16)
        return self.value
