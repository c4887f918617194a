"""A certificate as a value that can be saved and loaded."""

import json
import os
import re
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from certify.checker import Limits, Unreadable, Verdict, check
from certify.checker.limits import UNLIMITED
from certify.errors import InputError, UnconfirmedAnswer
from certify.formats.text import DEFAULT_LIMITS, FilePath, InputLimits, read_text
from certify.rationals import parse_rational


class Certificate(NamedTuple):
    """The text of a certificate. Holding one proves nothing: `certify.verify` does."""

    text: str

    @classmethod
    def load(cls, path: FilePath) -> "Certificate":
        return cls(read_text(path, InputLimits()))

    def save(self, path: FilePath) -> None:
        """Write atomically. The endings `.vipr` and `.v` ask for VIPR and Coq; `.gz` compresses."""
        from certify.api.caveats import Caveats, keeping_evidence
        from certify.formats.output import check_output, write_atomically

        check_output(path)
        chunks: Iterable[str] = [self.text]
        if names_theorem(path):
            chunks = _as_theorem(self.text)
        elif names_vipr(path) and is_json(self.text):
            with keeping_evidence():
                chunks = _as_vipr(self.text, Caveats().warn)
        write_atomically(path, chunks)

    def __repr__(self) -> str:
        return f"<Certificate of {len(self.text)} characters>"


def names_vipr(path: FilePath) -> bool:
    return os.fspath(path).lower().removesuffix(".gz").endswith(".vipr")


def names_theorem(path: FilePath) -> bool:
    return os.fspath(path).lower().removesuffix(".gz").endswith(".v")


def is_json(text: str) -> bool:
    return re.match(r"\s*[{\[]", text) is not None


def file_content(text: str, path: FilePath, warn: Callable[[str], None]) -> bytes:
    """What `solve` writes to `path`. A translation to VIPR is checked in its own right."""
    from certify.formats.output import encoded

    chunks = _checked_vipr(json.loads(text), warn) if names_vipr(path) else [text]
    return b"".join(encoded(path, chunks))


def _checked_vipr(document: dict[str, Any], warn: Callable[[str], None]) -> list[str]:
    """The translation of a valid certificate. It must prove the same claim about the same model."""
    from certify.checker.vipr import check_vipr
    from certify.formats.vipr.writer import to_vipr

    def checked(limits: Limits) -> Verdict:
        lines = (line for chunk in chunks for line in chunk.removesuffix("\n").split("\n"))
        return check_vipr(lines, document["model"], limits)

    chunks = list(to_vipr(document))
    try:
        try:
            verdict = checked(Limits())
        except Unreadable as error:  # a number has too many digits, unless this happens again
            verdict = Verdict(False, reason=error.cause, limit_reached=True)
        if verdict.limit_reached:
            warn(f"verify will not finish the VIPR file under its default limits: {verdict.reason}")
            verdict = checked(UNLIMITED)
    except Unreadable as error:
        verdict = Verdict(False, reason=str(error))
    if verdict.limit_reached:  # only the machine's memory is a limit here
        raise MemoryError
    claim = document["claim"]
    proved = _meaning(verdict.status, verdict.objective, verdict.bound)
    if proved != _meaning(claim["status"], claim["objective"], claim.get("bound")):
        reason = verdict.reason or "it proves another claim"
        raise UnconfirmedAnswer(f"as a VIPR file, {reason}", "".join(chunks))
    if sum(map(len, chunks)) > DEFAULT_LIMITS.max_bytes:
        warn("the VIPR file is so large that verify will need --max-bytes")
    return chunks


def _meaning(status: str | None, objective: str | None, bound: str | None) -> tuple[object, ...]:
    """A claim, whichever way it is spelled. An optimum is a gap that is closed."""
    if status not in ("optimal", "limit"):
        return (status,)
    values = objective, objective if status == "optimal" else bound
    return tuple(None if value is None else parse_rational(value) for value in values)


def _valid_document(text: str) -> dict[str, Any]:
    try:
        reason = check(text, limits=UNLIMITED).reason
    except Unreadable as error:
        reason = str(error)
    if reason is not None:
        raise InputError(f"only a valid certificate in JSON can be translated: {reason}")
    return dict(json.loads(text))


def _as_theorem(text: str) -> Iterable[str]:
    from certify.formats.coq import render_theorem, uncovered_rule

    document = _valid_document(text)
    if rule := uncovered_rule(document):
        raise InputError(f"the rule {rule} is not covered by the proof in Coq")
    return render_theorem(document)


def _as_vipr(text: str, warn: Callable[[str], None]) -> list[str]:
    """If VIPR cannot follow the proof of an optimum or of infeasibility, we find another."""
    document = _valid_document(text)
    try:
        return _checked_vipr(document, warn)
    except InputError:
        claim = document["claim"]
        if claim["status"] not in ("optimal", "infeasible") or "list" in claim:
            raise
    from certify.api.solving import solve_checked
    from certify.engine.search import Controls
    from certify.formats.json_reader import from_document

    document = json.loads(text, parse_int=str)
    model, values = from_document(document), document["claim"]["solution"]
    start = None if values is None else [parse_rational(values[v.name]) for v in model.variables]
    answer = solve_checked(model, "auto", Controls(elementary=True), start)
    return _checked_vipr(json.loads(answer.certificate), warn)
