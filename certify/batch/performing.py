"""How a worker performs one task, under the task's own time limit."""

from collections import defaultdict
from functools import partial

from certify.api.folders import folder_of
from certify.api.verifying import verify_file
from certify.batch.tasks import Options, Task
from certify.errors import refuse
from certify.formats import read_model
from certify.formats.text import read_text
from certify.model import Model
from certify.reports.numbers import in_full
from certify.reports.status import Outcome, failure_from, settled
from certify.reports.verdict import (
    confirmation_lines,
    tolerance_report,
    verdict_kind,
    verdict_line,
    verdict_report,
    verdict_status,
)
from certify.rounded.widening import widened
from certify.supervision.link import Deadline, Link
from certify.supervision.pools.base import Post
from certify.supervision.supervisor import supervise
from certify.supervision.workers import Worker


def perform(task: Task, options: Options, worker: Worker, post: Post) -> Outcome | None:
    """`None` if Ctrl-C came before there was anything to keep."""
    said: dict[str, list[str]] = defaultdict(list)

    def hear(subject: str, text: str) -> None:
        if subject == "doubt" and options.strict:
            refuse(text)
        said["warning" if subject == "doubt" else subject].append(text)

    deadline, presses = Deadline.after(options.time_limit), post.presses
    try:
        ending = supervise(partial(_job, task, options, deadline), worker, deadline, presses, hear)
        if ending.result is None and presses():
            return None
        outcome = settled(*ending)
    except Exception as error:
        outcome = failure_from(error)
    if options.command == "solve" and outcome.kind != "failed":
        outcome.report.setdefault("skipped", False)
    if outcome.kind != "failed":
        outcome.report.update(tolerance_report(options.tolerance))
    warnings = (*said["warning"], *outcome.warnings)
    return outcome._replace(warnings=warnings, log=tuple(said["log"]), notes=tuple(said["note"]))


def _job(task: Task, options: Options, deadline: Deadline, link: Link) -> Outcome:
    with in_full(options.full):
        if options.command == "solve":
            from certify.batch.solving import solve

            return solve(partial(_read, task.path, options, link), task, options, deadline, link)
        model = None if task.model is None else _read(task.model, options, link)
        return _verify(model, task, options)


def _read(path: str, options: Options, link: Link) -> Model:
    model = read_model(path, limits=options.input_limits, warn=link.doubt)
    return widened(model, options.tolerance) if options.tolerance else model


def _verify(model: Model | None, task: Task, options: Options) -> Outcome:
    limits, confirmed_by = options.input_limits, None
    if options.formal:
        from certify.api.formal import verify_formally

        text, folder = read_text(task.path, limits), folder_of(task.path, limits)
        verdict, confirmed_by = verify_formally(
            text, model, options.check_limits, task.path, folder
        )
    else:
        verdict = verify_file(task.path, model, options.check_limits, limits)
    status, report = verdict_status(verdict, options.no_gap), verdict_report(verdict, confirmed_by)
    line = ". ".join([verdict_line(verdict), *confirmation_lines(confirmed_by)])
    return Outcome(verdict_kind(verdict), status, [line], report)
