"""The checker that is proved in Coq: running it beside ours, and theorems that run it in Coq."""

import json
import re
import shutil
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from certify.api.certificate import is_json
from certify.api.folders import Folder, named_parts
from certify.api.theorems import PROGRAM, seconds_for, verify_theorem
from certify.api.verifying import verified_whole, verify_text
from certify.checker import Limits, Unreadable, Verdict
from certify.checker.errors import LimitReached, Rejected
from certify.checker.folder import read_part
from certify.checker.limits import (
    BASE_WORK,
    STATED_WORK_CEILING,
    UNLIMITED,
    WORK_PER_CHARACTER,
    Meter,
)
from certify.checker.model import read_model, require_same
from certify.errors import InputError
from certify.formats.coq import is_theorem, render_theorem, uncovered_rule
from certify.formats.json_model import to_document
from certify.model import Model

_VERIFIED, _REJECTED, _UNREADABLE, _UNDECIDED = range(4)  # its exit statuses


class Confirmation(NamedTuple):
    """`verdict` is verified only if both checkers confirmed the same claim.

    `confirmed_by` holds "python", "coq", both or neither.
    """

    verdict: Verdict
    confirmed_by: tuple[str, ...]


def find_program() -> str:
    program = shutil.which(PROGRAM)
    if program is None:
        raise InputError(
            f"{PROGRAM} is not on PATH. In certify's source folder, `make -C proofs/coq` builds it "
            "with Coq 8.16 and Zarith; then add proofs/coq to PATH"
        )
    return program


def verify_formally(
    text: str,
    model: Model | None,
    limits: Limits,
    name: str | None = None,
    folder: Folder | None = None,
) -> Confirmation:
    """Give the same text to both checkers. A rejection by either outweighs a limit."""
    if is_theorem(text):
        verdict = verify_theorem(text, model, limits)
        return Confirmation(verdict, ("coq",) * verdict.verified)
    program = find_program()
    ours = verify_text(text, model, limits, name, folder)
    if is_json(text):
        theirs = _run(program, text, model, limits, folder)
    else:
        theirs = _undecided("the checker proved in Coq does not cover VIPR files")
    if ours.verified and theirs.verified and _facts(ours) != _facts(theirs):
        theirs = Verdict(False, reason=f"{PROGRAM} verified another claim")
    verdicts = {"python": ours, "coq": theirs}
    verdict = min(ours, theirs, key=lambda verdict: (verdict.verified, verdict.limit_reached))
    return Confirmation(verdict, tuple(key for key in verdicts if verdicts[key].verified))


def as_theorem(
    text: str,
    limits: Limits,
    name: str | None = None,
    model: Model | None = None,
    folder: Folder | None = None,
) -> tuple[Verdict, Iterable[str]]:
    """Our verdict on a certificate and, if that is verified, the lines of a Coq file."""
    if not is_json(text):
        raise InputError("a theorem needs a certificate in JSON, such as `solve -o` writes", name)
    verdict, pieces = verified_whole(text, model, limits, name, folder)
    if not verdict.verified:
        return verdict, ()
    document = json.loads("".join(pieces))
    if rule := uncovered_rule(document):
        return _undecided(f"the rule {rule} is not covered by the proof in Coq"), ()
    return verdict, render_theorem(document)


def _undecided(reason: str) -> Verdict:
    return Verdict(False, reason=reason, limit_reached=True)


def _run(
    program: str, text: str, model: Model | None, limits: Limits, folder: Folder | None
) -> Verdict:
    seconds = _seconds(text, limits, folder)
    command = [program, "--max-seconds", str(seconds), "--max-memory", str(limits.max_memory)]
    command += [] if folder is None else ["--folder", folder.path or "."]
    command += ["-"] if model is None else ["--show-model", "-"]
    try:
        done = subprocess.run(
            command, input=text.encode("utf-8", "surrogatepass"), capture_output=True, check=False
        )
    except OSError as error:
        raise InputError(f"cannot be run: {error.strerror}", program) from None
    first, _, shown = (done.stdout or done.stderr).partition(b"\n")
    kind, _, rest = first.decode("utf-8", "replace").partition(": ")
    outcome = done.returncode, kind
    if outcome == (_VERIFIED, "verified"):
        difference = None if model is None else _difference(model, shown)
        return _claim(rest) if difference is None else Verdict(False, reason=difference)
    if outcome in ((_REJECTED, "rejected"), (_UNREADABLE, "error")):
        return Verdict(False, reason=f"{PROGRAM}: {rest}")
    if outcome == (_UNDECIDED, "undecided"):
        return _undecided(f"{PROGRAM}: {rest}")
    return _undecided(f"{PROGRAM} ended with status {done.returncode} and no verdict")


def _seconds(text: str, limits: Limits, folder: Folder | None) -> int:
    """The program has one clock, so it gets the time of all files together."""
    work = _default_work(text) if limits.max_work is None else limits.max_work
    if folder is not None:
        for name in named_parts(text, folder, limits):
            with suppress(OSError, Unreadable, LimitReached):  # the checkers say so
                work += limits.max_work or _default_work(read_part(folder.path, name, limits))
    return seconds_for(work)


def _default_work(text: str) -> int:
    """A variable called "work" may match too, which only allows more time and saves a parse."""
    stated = max(map(int, re.findall(r'"work"\s*:\s*([0-9]{1,18})', text)), default=0)
    return max(BASE_WORK + WORK_PER_CHARACTER * len(text), min(stated, STATED_WORK_CEILING))


def _claim(words: str) -> Verdict:
    """From words such as "limit, objective 18, bound 29/2"."""
    status, *facts = words.split(", ")
    values = dict(fact.partition(" ")[::2] for fact in facts)
    verdict = Verdict(True, status, values.get("objective"), values.get("bound"))
    if "list" not in values:
        return verdict
    return verdict._replace(
        count=int(values["count"]),
        within=values["within"],
        complete=values["list"].startswith("complete"),
        up_to_symmetry=values["list"].endswith("symmetry"),
    )


def _facts(verdict: Verdict) -> tuple[object, ...]:
    """Symmetry plays no part in the claim of a list that is not complete."""
    extent = verdict.complete, verdict.complete and verdict.up_to_symmetry
    return *verdict, verdict.count, verdict.within, *extent


def _difference(model: Model, shown: bytes) -> str | None:
    """How the model that the program proved the claim for differs from the user's."""
    meter = Meter(UNLIMITED, 0)
    try:
        understood = read_model(json.loads(shown.decode("utf-8", "surrogatepass")), meter)
        require_same(read_model(to_document(model), meter), understood)
    except Rejected as rejection:
        rejection.place = f"{PROGRAM} read another model"
        return str(rejection)
    except ValueError:
        return f"{PROGRAM} did not print the model that it read"
    return None
