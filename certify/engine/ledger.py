"""Where the work and the time go, what they gain, and what that costs in the proof.

>>> ledger = Ledger()
>>> with ledger.book("separator", "clique") as account:
...     account.gain("cuts found", 3)
>>> [(entry.name, entry.calls, entry.gains) for entry in ledger.stats().entries]
[('clique', 1, {'cuts found': 3})]

A method's account holds all that happens in its turns. The other kinds are *parts* of that, and do
not overlap: while an inner booking is open, the outer one stands still. Nothing in the ledger may
steer the search, since its times differ from run to run.
"""

from collections.abc import Iterator
from time import perf_counter
from typing import Literal, NamedTuple, Protocol, TypeVar

Kind = Literal["stage", "method", "presolve", "tightening", "separator", "heuristic", "search"]

_Item = TypeVar("_Item")


class Meter(Protocol):
    """Whatever counts its work, such as an `Effort` or a `Tableau`."""

    work: int


class Entry(NamedTuple):
    """An account at one moment. `steps` and `size`, in bytes, are its part of the final proof."""

    kind: Kind
    name: str
    calls: int
    work: int
    seconds: float
    gains: dict[str, int]
    steps: int = 0
    size: int = 0


class Stats(NamedTuple):
    """The entries are in the order of their first booking."""

    entries: tuple[Entry, ...] = ()

    def with_stage(self, name: str, seconds: float) -> "Stats":
        """For what happens outside the engine, such as the check."""
        return Stats((*self.entries, Entry("stage", name, 1, 0, seconds, {})))


class Account:
    __slots__ = ("calls", "gains", "kind", "name", "seconds", "size", "steps", "work")

    def __init__(self, kind: Kind, name: str) -> None:
        self.kind: Kind = kind
        self.name = name
        self.calls = self.work = self.steps = self.size = 0
        self.seconds = 0.0
        self.gains: dict[str, int] = {}

    def gain(self, what: str, count: int = 1) -> None:
        """`what` is a plural, as the user will read it: "solutions", "rows dropped"."""
        if count:
            self.gains[what] = self.gains.get(what, 0) + count


class Ledger:
    def __init__(self) -> None:
        self.method: Account | None = None  # the one whose turn it is
        self.part: Account | None = None  # that of the innermost open booking
        self._accounts: dict[tuple[Kind, str], Account] = {}
        self._meter: Meter | None = None
        self._reading = 0
        self._since = perf_counter()

    def account(self, kind: Kind, name: str) -> Account:
        if (account := self._accounts.get((kind, name))) is None:
            account = self._accounts[kind, name] = Account(kind, name)
        return account

    def book(self, kind: Kind, name: str, meter: Meter | None = None) -> "Booking":
        """A `with` block is one call. It must not hold a `yield`: for that, there is `booked`."""
        return Booking(self, self.account(kind, name), meter)

    def booked(
        self, kind: Kind, name: str, steps: Iterator[_Item], meter: Meter | None = None
    ) -> Iterator[_Item]:
        """The same items. Making each is one call, and so is making none at all."""
        booking, has_items = self.book(kind, name, meter), False
        while True:
            with booking:
                try:
                    item = next(steps)
                except StopIteration:
                    booking.account.calls -= has_items
                    return
            has_items = True
            yield item

    def gain(self, what: str, count: int = 1) -> None:
        """For the method and the part that are at work."""
        for account in (self.method, self.part):
            if account is not None:
                account.gain(what, count)

    def turn_to(self, method: Account | None) -> Account | None:
        """Start a method's clock. Returns the account whose clock it stops."""
        self._settle()
        earlier, self.method = self.method, method
        return earlier

    def enter(self, part: Account | None, meter: Meter | None) -> "_Open":
        """Start a part's clock and meter. Returns those that it stops."""
        self._settle()
        earlier = self.part, self._meter
        self.part, self._meter = part, meter
        self._reading = 0 if meter is None else meter.work
        return earlier

    def absorb(self, stats: Stats) -> None:
        """Add the ledger of a search that has run elsewhere."""
        for entry in stats.entries:
            account = self.account(entry.kind, entry.name)
            account.calls += entry.calls
            account.work += entry.work
            account.seconds += entry.seconds
            for what, count in entry.gains.items():
                account.gain(what, count)

    def longest_method(self) -> str | None:
        self._settle()
        methods = [account for account in self._accounts.values() if account.kind == "method"]
        return max(methods, key=lambda account: account.seconds).name if methods else None

    def work_of_methods(self) -> int:
        return sum(account.work for account in self._accounts.values() if account.kind == "method")

    def stats(self) -> Stats:
        self._settle()
        return Stats(
            tuple(
                Entry(a.kind, a.name, a.calls, a.work, a.seconds, dict(a.gains), a.steps, a.size)
                for a in self._accounts.values()
            )
        )

    def _settle(self) -> None:
        now = perf_counter()
        seconds, self._since = now - self._since, now
        if self.method is not None:
            self.method.seconds += seconds
        if self.part is not None:
            self.part.seconds += seconds
            if self._meter is not None:
                self.part.work += self._meter.work - self._reading
                self._reading = self._meter.work


_Open = tuple[Account | None, Meter | None]


class Booking:
    __slots__ = ("_ledger", "_meter", "_outer", "account")

    def __init__(self, ledger: Ledger, account: Account, meter: Meter | None) -> None:
        self._ledger, self.account, self._meter = ledger, account, meter

    def __enter__(self) -> Account:
        self.account.calls += 1
        self._outer = self._ledger.enter(self.account, self._meter)
        return self.account

    def __exit__(self, *_: object) -> None:
        self._ledger.enter(*self._outer)
