"""One file of a batch: what is to be done, how a worker does it, and what comes back."""

import json
import os
from argparse import Namespace
from typing import NamedTuple

from certify.certificate import is_json, names_vipr
from certify.checker import Limits
from certify.cli import console, verify
from certify.cli.console import Exit, Report
from certify.errors import InputError
from certify.formats import read_model
from certify.formats.text import read_text
from certify.model import Model
from certify.verifying import verify_file, verify_text


class Task(NamedTuple):
    path: str
    certificate: str | None = None  # for `solve`: where it goes, and where an earlier one may be
    model: str | None = None  # for `verify`
    refusal: str | None = None  # why the task cannot even start


class Outcome(NamedTuple):
    kind: str  # what the summary counts it as
    status: int
    line: str
    report: Report
    certificate: str | None = None  # the text, if it is to be saved
    warnings: tuple[str, ...] = ()


def failure(message: str, status: int = Exit.BAD_INPUT) -> Outcome:
    return Outcome("failed", status, f"error: {message}", console.error_report(message))


def perform(task: Task, args: Namespace) -> Outcome:
    warnings: list[str] = []

    def read(path: str) -> Model:
        return read_model(path, limits=console.input_limits(args), warn=warnings.append)

    try:
        if args.command == "verify":
            outcome = _verify(task, None if task.model is None else read(task.model), args)
        else:
            model = read(task.path)
            outcome = _earlier(task, model, args) or _solve(task, model, args)
    except console.ERRORS as error:
        outcome = failure(*console.describe(error))
    return outcome._replace(warnings=tuple(warnings))


def _verify(task: Task, model: Model | None, args: Namespace) -> Outcome:
    verdict = verify_file(task.path, model, verify.check_limits(args), console.input_limits(args))
    status = verify.exit_status(verdict)
    kind = {Exit.PROVED: "verified", Exit.REJECTED: "rejected", Exit.LIMIT: "undecided"}[status]
    return Outcome(kind, status, verify.verdict_line(verdict), verify.verdict_report(verdict))


def _solve(task: Task, model: Model, args: Namespace) -> Outcome:
    from certify.cli.answer import answer_lines, answer_report
    from certify.cli.solve import exit_status
    from certify.engine.search import Controls
    from certify.solving import solve_checked

    elementary = names_vipr(task.certificate or "")
    controls = Controls(args.time_limit, args.memory_limit, elementary=elementary)
    answer = solve_checked(model, args.method, controls)
    return Outcome(
        "at a limit" if answer.status == "limit" else answer.status,
        exit_status(answer.status),
        answer_lines(model, answer)[0],
        answer_report(model, answer) | {"skipped": False},
        None if task.certificate is None else answer.certificate,
    )


def _earlier(task: Task, model: Model, args: Namespace) -> Outcome | None:
    """The answer of an earlier run, if its certificate settles this very model."""
    if task.certificate is None or not os.path.isfile(task.certificate):
        return None
    try:
        text = read_text(task.certificate, console.input_limits(args))
        verdict = verify_text(text, model, Limits()) if is_json(text[:1000]) else None
    except InputError:
        return None
    if verdict is None or verdict.status in (None, "limit"):
        return None
    report = verify.verdict_report(verdict) | {
        "solution": json.loads(text, parse_int=str)["claim"]["solution"],
        "bound": verdict.objective,
        "method": None,
        "nodes": 0,
        "states": 0,
        "skipped": True,
    }
    line = f"skipped, its certificate is {verify.verdict_line(verdict)}"
    return Outcome(str(verdict.status), Exit.PROVED, line, report)
