"""A certificate that an earlier run has saved. A run that ends at a limit must not lose it."""

import json
import os
from typing import Any

from certify.api.acceptance import confirmed
from certify.api.certificate import is_json
from certify.api.excerpts import without_proof
from certify.api.folders import names_parts
from certify.api.verifying import verify_text
from certify.checker import Limits, Verdict
from certify.checker.errors import Rejected
from certify.checker.limits import UNLIMITED, Meter
from certify.checker.model import read_model, require_same
from certify.engine.checkpoints import Bound, Incumbent
from certify.engine.lists import Listing
from certify.engine.run import Answer, answer_from
from certify.formats.json_model import to_document, to_text
from certify.formats.json_reader import from_document
from certify.formats.text import InputLimits, read_text
from certify.model import Model, Rational
from certify.rationals import format_rational, parse_rational
from certify.supervision.link import TIME_IS_UP

# What can be checked in the grace after a limit: a few tenths of a second.
QUICK_CHECK = Limits(max_work=3_000_000, max_memory=100 * 1024**2)


def saved_answer(path: str, model: Model, reading: InputLimits, limits: Limits) -> Answer | None:
    """`None` if the file is no certificate of this very model, so that there is nothing to lose.

    If the limits end its check, the answer is what the file claims, and is not `verified`. So
    it is for a proof in parts, whose limits would hold for each of any number of files.
    """
    if not os.path.isfile(path):
        return None
    try:
        text = read_text(path, reading)
        limits = limits._replace(max_digits=reading.max_digits)
        if names_parts(text) or (verdict := verify_text(text, model, limits)).limit_reached:
            verdict = _claimed(text, model)
        elif not verdict.verified:
            return None
        objective, bound = (None if v is None else parse_rational(v) for v in verdict[2:4])
    except (ValueError, Rejected, LookupError, TypeError, AttributeError, ZeroDivisionError):
        return None  # each is a way for an unchecked file to be damaged
    solution = None
    if verdict.verified and is_json(text) and (values := without_proof(text)["claim"]["solution"]):
        solution = [parse_rational(str(values[variable.name])) for variable in model.variables]
    status = str(verdict.status)
    bound, reason = (bound, TIME_IS_UP) if status == "limit" else (objective, None)
    answer = Answer(status, objective, solution, bound, "", reason, 0, 0, None, text)
    return answer._replace(verified=verdict.verified)


def _claimed(text: str, model: Model) -> Verdict:
    if not is_json(text):
        return Verdict(False, "optimal")  # a VIPR file that is this long is assumed the better one
    document, users = without_proof(text), to_document(model)
    if document["model"] != users:
        meter = Meter(UNLIMITED, 0)
        require_same(read_model(users, meter), read_model(document["model"], meter))
    claim: dict[str, Any] = document["claim"]
    return Verdict(False, claim["status"], claim["objective"], claim.get("bound"))


def best_of(model: Model, old: Answer, new: Answer) -> Answer | None:
    """The better solution with the better bound, or `None` if the saved file is to stay."""
    if new.status != "limit":
        return new
    if old.status != "limit":
        return None
    up = model.maximize
    old_solution_wins = _beats(old.objective, new.objective, up)
    old_bound_wins = _beats(old.bound, new.bound, not up)
    if not old_solution_wins and not old_bound_wins:
        return new
    gains = _beats(new.objective, old.objective, up) or _beats(new.bound, old.bound, not up)
    if not gains or not old.verified or not is_json(old.certificate):
        return None
    solved, bounded = (old, new) if old_solution_wins else (new, old)
    return _joined(model, solved, bounded, new)


def has_a_better_list(old: Answer, new: Listing) -> bool:
    """Whether the saved answer has the same list as one that was cut short, and more of it."""
    saved = is_json(old.certificate) and without_proof(old.certificate)["claim"].get("list")
    if not isinstance(saved, dict) or old.status != "optimal":
        return False
    asked = format_rational(new.wanted.within), new.wanted.up_to_symmetry
    if (saved.get("within"), saved.get("up_to_symmetry")) != asked:
        return False
    solutions = saved.get("solutions")
    is_longer = isinstance(solutions, list) and len(solutions) > len(new.solutions)
    return saved.get("complete") is True or is_longer


def _beats(value: Rational | None, other: Rational | None, upwards: bool) -> bool:
    if value is None or other is None:
        return value is not None
    return value > other if upwards else value < other


def _joined(model: Model, solved: Answer, bounded: Answer, run: Answer) -> Answer:
    """The steps keep their own model, which may list the variables and rows in another order."""
    assert bounded.bound is not None and solved.objective is not None
    document = json.loads(bounded.certificate)
    own_model = from_document(json.loads(json.dumps(document["model"]), parse_int=str))
    best = Incumbent(solved.objective, solved.solution or [], run.method, (run.nodes, run.states))
    bound = Bound(bounded.bound, document["proof"]["steps"], run.method, best.effort)
    joined = answer_from(model, to_text(own_model), best, bound, str(run.reason))
    return confirmed(model, joined._replace(stats=run.stats, faults=run.faults))
