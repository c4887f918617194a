"""A divided search on a pool: orders go out, and solutions, proofs and divisions come back."""

from collections.abc import Callable
from functools import partial
from math import ceil, inf

from certify.engine.division import merit_of, value_of
from certify.engine.ledger import Stats
from certify.engine.parts import IDLE_TO_GUESS, Notice, Point, Terms
from certify.engine.proof import Preface, Step
from certify.engine.search import Controls, Search, Stop
from certify.engine.settings import Settings
from certify.errors import UnconfirmedAnswer
from certify.formats.json_model import to_text
from certify.model import Rational
from certify.parts import orders
from certify.parts.drafts import point_text, read_division, read_point
from certify.parts.keeper import Keeper
from certify.parts.orders import Confirm, Done, Draft
from certify.parts.plan import Part
from certify.parts.store import Store, file_of, name_for, state_of
from certify.supervision.link import Job
from certify.supervision.pools.base import Lost, Pool

_TRIES = 3  # for a part whose worker dies, as Dask has it
_SHRINKING = 4  # its allowance at each, in case it was too large for the memory
_WORK_PER_SECOND_OF_A_LIMIT = 250_000  # for a part, since one that the limit cuts short is lost
_WITH_HEURISTICS = 8  # one part in so many: they seldom find more than its tree does
_SPARE_ERRANDS = 4  # one for so many workers waits, so that none waits for its next
_SEALED_PER_SECOND = 400_000  # characters of a division, from reading it to the checker's verdict


class Conductor:
    """A proof in parts of the search's problem. Raises `Stop` at a limit, as a method does."""

    def __init__(self, search: Search, store: Store, confirm: Confirm, memory: int | None) -> None:
        """`memory` is the limit for each part."""
        self._search, self._store, self._confirm, self._memory = search, store, confirm, memory
        self.problem, self.settings = search.problem, search.settings
        if (limit := search.controls.time_limit) is not None:
            self.settings = _shortened(self.settings, int(limit * _WORK_PER_SECOND_OF_A_LIMIT))
        self._top = Part(name_for("part", to_text(search.problem.model)), None, inf, 1.0)
        self.keeper = Keeper(store, self._top)
        self._plan = self.keeper.plan
        self._guide: Point | None = None
        self._orders = 0

    def resume(self) -> bool:
        """Whether an earlier run has left parts to go on with."""
        if self._store.has(state_of(self._top.name, "solution")):
            with self._search.ledger.book("heuristic", "saved solution"):
                self._offer(read_point(self.keeper.state(self._top, "solution")))
            self._follow_search()
        return self.keeper.resume(self._top)

    def divide(self, count: int) -> None:
        assert self._search.divisible is not None
        self._follow_search()
        with self._search.ledger.book("stage", "dividing"):
            draft = Draft.of(*self._search.divisible.divide(count))
        self.keeper.save_draft(self._top, draft)
        self._note_time(self._top, "solve", "divided", Done(seconds=self._search.seconds))

    def run(self, pool: Pool) -> None:
        search, plan = self._search, self._plan
        search.method = self._top.legacy.method
        search.outlook, search.remark = self._outlook, self._remark
        try:
            announced = None
            while not plan.is_closed:
                search.tick()
                self._fill(pool)
                if (notice := self._notice(pool)) != announced:
                    pool.announce(announced := notice)
                returned = pool.collect()
                for name, point in pool.reports():
                    self._take_point(self.keeper.parts[name], point)
                if returned is not None:
                    (part, kind), done = returned
                    self._take(part, kind, done)
        except (Stop, MemoryError):
            pool.close()
            self._seal_for_a_gap()
            self._record()
            raise
        else:
            self._record()
        finally:
            search.outlook = None

    def _fill(self, pool: Pool) -> None:
        workers = pool.capacity()
        while pool.in_flight <= workers + workers // _SPARE_ERRANDS:
            if (due := self._plan.take(prefers_saved=self._orders % 2 == 0)) is None:
                return
            part, is_saved = due
            kind = "check" if is_saved else "solve" if part.children is None else "seal"
            job = self._job(part, kind)
            pool.submit((part, kind), partial(orders.errand, part.name, job))
            self._orders += 1

    def _job(self, part: Part, kind: str) -> Job:
        if kind == "seal":
            return self._sealing(part)
        model = self.keeper.state(part, "model")
        if kind == "check":
            return partial(orders.check, self._confirm, model, self._store.read(file_of(part.name)))
        assert part.parent is not None
        looks = self._guide is None or self._orders % _WITH_HEURISTICS == 0
        settings = self.settings._replace(with_heuristics=looks)
        settings = _shortened(settings, settings.work_of_a_part // _SHRINKING**part.failures)
        controls = Controls(memory_limit=self._memory, settings=settings)
        terms = Terms(part.parent.legacy, Notice(self._plan.cut_off, self._guide), controls)
        return partial(orders.solve, self._confirm, model, terms)

    def _sealing(self, part: Part) -> Callable[..., Done]:
        model, division = (self.keeper.state(part, kind) for kind in ("model", "division"))
        return partial(orders.seal, self._confirm, model, division, part.claim, part.files())

    def _notice(self, pool: Pool) -> Notice:
        """More idle workers change nothing for a part, and each new notice goes to all of them."""
        idle = ceil(max(0, pool.capacity() - pool.in_flight) / max(1, pool.in_flight))
        return Notice(self._plan.cut_off, self._guide, min(idle, IDLE_TO_GUESS))

    def _take(self, part: Part, kind: str, done: Done | Lost | Exception | None) -> None:
        search = self._search
        if isinstance(done, Exception):
            raise done
        if not isinstance(done, Done):
            search.tick()  # after Ctrl-C, that is the cause
            cause = "it was cancelled" if done is None else done.cause
            part.failures += 1
            if part.failures == _TRIES:
                raise Stop(f"a part failed {_TRIES} times: {cause}")
            search.tell("note", f"{part.name} starts again: {cause}")
            self._plan.add(part, is_saved=kind == "check")
            return
        if done.point is not None:
            self._take_point(part, done.point)
        search.nodes += done.nodes
        search.ledger.absorb(done.stats)
        if done.draft is not None:
            self.keeper.save_draft(part, done.draft)
            outcome = "divided"
        elif done.proof is not None and self.keeper.save_proof(part, done.proof):
            search.ledger.absorb(Stats().with_stage("checking parts", done.proof.seconds))
            outcome = "closed"
        elif kind == "check":
            search.tell("note", f"{file_of(part.name)} does not close its part, which starts again")
            self._plan.add(part)
            outcome = "open"
        else:
            text = "" if done.proof is None else done.proof.text or ""
            raise UnconfirmedAnswer(f"{part.name} claims a solution that the model lacks", text)
        self._note_time(part, kind, outcome, done)

    def _take_point(self, part: Part, point: Point) -> None:
        self._offer(self.keeper.lifted(part, point))
        self._follow_search()

    def _offer(self, point: Point) -> None:
        self._search.offer([point[variable.name] for variable in self.problem.model.variables])

    def _follow_search(self) -> None:
        """A solution is saved before any proof that leans on it."""
        search = self._search
        if search.cut_off is None or search.value is None or search.point is None:
            return
        if (merit := merit_of(search.problem, search.value)) > self.keeper.incumbent:
            names = (variable.name for variable in search.problem.model.variables)
            self._guide = dict(zip(names, search.point, strict=True))
            self._store.write(state_of(self._top.name, "solution"), point_text(self._guide))
            self.keeper.incumbent = merit
            self._plan.raise_cut_off(merit_of(search.problem, search.cut_off))

    def _seal_for_a_gap(self) -> None:
        room = self._search.seconds_to_check() * _SEALED_PER_SECOND
        for part in self._plan.to_seal_for_a_gap(room):
            if part.claim < part.known and (proof := self._sealing(part)().proof) is not None:
                self.keeper.save_proof(part, proof)

    def _record(self) -> None:
        """The top's steps stand in the main file itself."""
        top, search = self._top, self._search
        if (claim := top.claim) < inf:
            division = read_division(self.keeper.state(top, "division"), with_steps=True)
            steps = list(division.filled(top.files()))
            preface = Preface(steps, [], is_whole=True)
            bound = None if isinstance(claim, float) else value_of(search.problem, claim)
            search.record(bound, Step("presolve", preface=preface))

    def _outlook(self) -> Rational | None:
        bound = self._plan.bound
        return None if isinstance(bound, float) else value_of(self._search.problem, bound)

    def _remark(self) -> str:
        plan, percent = self._plan, round(100 * self._plan.share_done, 6)
        return f"parts: {plan.finished:,} done, {plan.open_parts:,} open, about {int(percent)}%"

    def _note_time(self, part: Part, kind: str, outcome: str, done: Done) -> None:
        parent = "" if part.parent is None else part.parent.name
        check, size = (done.proof.seconds, len(done.proof.text or "")) if done.proof else (0, 0)
        times = f"{done.seconds:.3f}", f"{check:.3f}"
        self._store.note_time((part.name, parent, kind, outcome, *times, done.nodes, size))


def _shortened(settings: Settings, most: int) -> Settings:
    most = max(most, settings.work_to_forecast)
    part, cube = (min(work, most) for work in (settings.work_of_a_part, settings.work_of_a_cube))
    return settings._replace(work_of_a_part=part, work_of_a_cube=cube)
