"""The moment at which a search goes over to parts. Until then it runs as it does on one core."""

from collections.abc import Callable
from contextlib import ExitStack, closing

from certify.engine.division import Forecast
from certify.engine.memory import physical_memory
from certify.engine.parts import is_too_long, parts_for
from certify.engine.search import Search
from certify.parts.conductor import Conductor
from certify.parts.options import Sharing
from certify.parts.orders import Confirm
from certify.parts.store import Folder, Scratch, Store
from certify.supervision.pools import open_pool

_WORK_BETWEEN_LOOKS = 100_000
_WORK_BEFORE_A_WARNING = 30_000_000  # by then a user wonders why the other cores are idle
_OUT_OF_REACH = 1.5  # times the time left, on all cores; a forecast is more often too low
_UNDIVIDED = (
    "the search stays on one core and in one file, since only branching on bounded integer "
    "variables can be divided into parts"
)


class Handover:
    """Its `look` is for `Search.between_turns`. A bad folder or address shows before the search."""

    def __init__(
        self, sharing: Sharing, model_text: str, confirm: Confirm, warn: Callable[[str], None]
    ) -> None:
        self._sharing, self._confirm, self._warn = sharing, confirm, warn
        self.conductor: Conductor | None = None
        self._next_look = 0
        self._has_warned = False
        with ExitStack() as stack:
            folder = sharing.folder
            store: Store = Scratch(sharing.joins) if folder is None else Folder(folder, model_text)
            self.store = stack.enter_context(closing(store))
            pool = open_pool(sharing.jobs, sharing.scheduler, lambda: 0, warn)
            self._pool = stack.enter_context(closing(pool))
            self._stack = stack.pop_all()

    def close(self) -> None:
        self._stack.close()

    def look(self, search: Search) -> None:
        if self.conductor is None or self.conductor.problem is not search.problem:
            self.conductor = Conductor(search, self.store, self._confirm, self._memory(search))
            if self.conductor.resume():
                self._run(search, "the proof goes on from its saved parts")
                return
        if search.work < self._next_look:
            return
        self._next_look = search.work + min(_WORK_BETWEEN_LOOKS, search.work // 4)
        forecast = None if search.divisible is None else search.divisible.forecast()
        if forecast is None:
            if search.work > _WORK_BEFORE_A_WARNING and not self._has_warned:
                self._has_warned = True
                self._warn(_UNDIVIDED)
            return
        settings, has_company = self.conductor.settings, self._pool.capacity() > 1
        if forecast.spent < settings.work_before_parts or self._ends_in_a_gap(search, forecast):
            return
        if is_too_long(forecast, settings, idle=has_company):
            self.conductor.divide(parts_for(forecast, settings))
            self._run(search, "the proof goes on in parts")

    def _ends_in_a_gap(self, search: Search, forecast: Forecast) -> bool:
        """Parts begin their trees anew, so one tree proves the better gap. A folder outlasts it."""
        limit = search.controls.time_limit
        if limit is None or self._sharing.folder is not None:
            return False
        if forecast.left is None or not search.problem.profits:
            return False
        seconds = forecast.left * search.seconds / max(1, search.work)
        return seconds > _OUT_OF_REACH * self._pool.capacity() * (limit - search.seconds)

    def _run(self, search: Search, note: str) -> None:
        assert self.conductor is not None
        search.between_turns = None
        search.tell("note", note)
        self.conductor.run(self._pool)

    def _memory(self, search: Search) -> int | None:
        """For each part. What a cluster's machines have is not known here."""
        is_local = self._sharing.scheduler is None
        own_share = physical_memory() // self._sharing.jobs if is_local else None
        return search.controls.memory_limit or own_share
