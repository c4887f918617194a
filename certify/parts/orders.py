"""What a worker does for one part. Texts travel both ways, so no disk is shared."""

import json
import time
from collections.abc import Callable
from math import inf
from typing import NamedTuple

from certify.checker.verdict import Receipt
from certify.engine.division import Division, Merit, signed
from certify.engine.ledger import Stats
from certify.engine.parts import Notice, Point, Terms, attempt, part_certificate
from certify.engine.search import Stop
from certify.errors import UnconfirmedAnswer
from certify.formats.json_model import to_text
from certify.formats.json_reader import from_document
from certify.formats.text import InputLimits
from certify.model import Model
from certify.parts.drafts import division_text, read_division
from certify.rationals import parse_rational
from certify.supervision.link import Deadline, Job, Link
from certify.supervision.pools.base import Lost, Post
from certify.supervision.supervisor import supervise
from certify.supervision.workers import Worker

# The checker's word on a part: its final text, its receipt, and the flags that `verify` needs.
# It raises `UnconfirmedAnswer`, and must be picklable.
Confirm = Callable[[Model, str], tuple[str, Receipt, tuple[str, ...]]]

_ANY_NUMBER = InputLimits(max_digits=1 << 62)


class Proof(NamedTuple):
    """A checked certificate. `text` is left out if the store has it."""

    text: str | None
    bound: Merit
    receipt: Receipt
    needs: tuple[str, ...]
    seconds: float


class Draft(NamedTuple):
    """A division and the models of its holes, as texts."""

    division: str
    models: list[str]

    @classmethod
    def of(cls, division: Division, models: list[Model]) -> "Draft":
        return cls(division_text(division), list(map(to_text, models)))


class Done(NamedTuple):
    """A saved file that does not pass its check gives neither a proof nor a draft."""

    proof: Proof | None = None
    draft: Draft | None = None
    point: Point | None = None
    nodes: int = 0
    stats: Stats = Stats()
    seconds: float = 0


def errand(name: str, job: Job, worker: Worker, post: Post) -> Done | Lost | Exception:
    """Beside the worker: pass its solutions on, and answer with any new notice."""

    told = None

    def hear(_subject: str, point: Point | None) -> Notice | None:
        nonlocal told
        if point is not None:
            post.report((name, point))
        earlier, told = told, post.notice()
        return None if told is earlier else told

    started = time.monotonic()
    try:
        done, cause, _ = supervise(job, worker, Deadline.after(None), post.presses, hear)
    except Stop as stop:
        worker.stop()  # it may have met its memory limit with what earlier parts left behind
        return Lost(str(stop))
    except Exception as error:  # a cluster would take it for a failure of its own
        return error
    return Lost(str(cause)) if done is None else done._replace(seconds=time.monotonic() - started)


def solve(confirm: Confirm, model_text: str, terms: Terms, link: Link) -> Done:
    model = _model(model_text)
    found = attempt(model, model_text, terms, link.ask)
    done = Done(point=found.point, nodes=found.nodes, stats=found.stats)
    if found.certificate is not None:
        return done._replace(proof=_proof(confirm, model, found.certificate))
    assert found.division is not None
    return done._replace(draft=Draft.of(*found.division))


def check(confirm: Confirm, model_text: str, text: str, _link: Link) -> Done:
    """A file that an earlier run has left."""
    try:
        proof = _proof(confirm, _model(model_text), text)
    except UnconfirmedAnswer:
        return Done()
    return Done() if proof.receipt.needs else Done(proof._replace(text=None))


def seal(
    confirm: Confirm,
    model_text: str,
    division: str,
    claim: Merit,
    files: list[str | None],
    _link: Link | None = None,
) -> Done:
    model, steps = _model(model_text), read_division(division, with_steps=True).filled(files)
    return Done(_proof(confirm, model, part_certificate(model, model_text, claim, steps)))


def _model(text: str) -> Model:
    return from_document(json.loads(text, parse_int=str), limits=_ANY_NUMBER)


def _proof(confirm: Confirm, model: Model, text: str) -> Proof:
    started = time.monotonic()
    text, receipt, needs = confirm(model, text)
    _, status, objective, bound = receipt.provided[:4]
    merit: Merit = -inf if status == "infeasible" else inf
    if (claimed := bound if status == "limit" else objective) is not None:
        merit = signed(model, parse_rational(claimed))
    return Proof(text, merit, receipt, needs, time.monotonic() - started)
