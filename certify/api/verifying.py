"""From a file or a text to the right checker: ours for JSON, Coq for a theorem, or VIPR's."""

import json
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from certify.api.certificate import is_json
from certify.api.folders import Folder, check_parts, folder_of, names_parts, whole_text
from certify.checker import Limits, Unreadable, Verdict, check
from certify.errors import InputError
from certify.formats.json_model import to_document
from certify.formats.json_reader import from_document
from certify.formats.text import FilePath, InputLimits, Source
from certify.model import Model


def verify_text(
    text: str,
    model: Model | None,
    limits: Limits,
    name: str | None = None,
    folder: Folder | None = None,
) -> Verdict:
    """A proof in parts needs its `folder`."""
    with _reading(name):
        if is_json(text) and folder is not None:
            return check_parts(text, _document(model), limits, folder).verdict
        if is_json(text):
            return check(text, _document(model), limits)
        if is_theorem(text):
            from certify.api.theorems import verify_theorem

            return verify_theorem(text, model, limits)
        return _check_vipr(text.split("\n"), model, limits)


def verify_file(
    path: FilePath, model: Model | None, limits: Limits, input_limits: InputLimits, jobs: int = 1
) -> Verdict:
    """VIPR files are streamed."""
    with Source(path, input_limits) as source:
        if is_json(source.start) or is_theorem(source.start):
            folder = folder_of(path, input_limits, jobs)
            return verify_text(source.text(), model, limits, source.name, folder)
        with _reading(source.name):
            return _check_vipr(source.lines(), model, limits)


def verified_whole(
    text: str, model: Model | None, limits: Limits, name: str | None, folder: Folder | None
) -> tuple[Verdict, Iterable[str]]:
    """The verdict on a certificate in JSON and, if that is verified, its text with all parts."""
    if folder is None:
        return verify_text(text, model, limits, name), [text]
    with _reading(name):
        checked = check_parts(text, _document(model), limits, folder)
    is_joined = checked.verdict.verified and names_parts(text)
    return checked.verdict, whole_text(text, checked, limits, folder) if is_joined else [text]


def proved_model(text: str, limits: Limits, input_limits: InputLimits) -> Model:
    """The model in a certificate that has been verified."""
    if is_json(text):
        # Numbers may stand there as JSON integers, and the model's reader wants them as text.
        return from_document(json.loads(text, parse_int=str), None, input_limits)
    if is_theorem(text):
        from certify.formats.coq import read_theorem

        return from_document(read_theorem(text).model, None, input_limits)
    from certify.checker.vipr import read_vipr_model

    return from_document(read_vipr_model(text.split("\n"), limits), None, input_limits)


def is_theorem(text: str) -> bool:
    """Loaded only for a text that is not JSON."""
    from certify.formats import coq

    return coq.is_theorem(text)


def _check_vipr(lines: Iterable[str], model: Model | None, limits: Limits) -> Verdict:
    from certify.api.vipr_completion import complete
    from certify.checker.vipr import check_vipr

    return check_vipr(lines, _document(model), limits, complete)


def _document(model: Model | None) -> dict[str, Any] | None:
    return None if model is None else to_document(model)


@contextmanager
def _reading(name: str | None) -> Iterator[None]:
    try:
        yield
    except Unreadable as error:
        raise InputError(error.cause, name, error.line) from None
