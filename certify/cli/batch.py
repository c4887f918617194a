"""Many files at once: one line for each as it finishes, and then a summary."""

import os
from argparse import Namespace
from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress

from certify.batch import plan
from certify.batch.running import run_batch
from certify.batch.tasks import News, Options, Task
from certify.cli import console
from certify.cli.progress import LogLines, ProgressLine, wants_log
from certify.errors import InputError
from certify.formats.output import write_blocks
from certify.formats.text import printable
from certify.reports.numbers import counted, listing
from certify.reports.status import Exit, Outcome, failure
from certify.supervision.signals import Interrupts

_WORST_FIRST = (Exit.FAULT, Exit.REJECTED, Exit.BAD_INPUT, Exit.LIMIT, Exit.PROVED)
_WIDEST_NAME = 48


def solve_batch(args: Namespace) -> int:
    from certify.api.solving import require_method

    if args.solution is not None:
        raise InputError("--solution takes one model, not a batch")
    require_method(args.method, elementary=False)
    return _run(plan.solve_tasks(args.paths, args.output), args)


def verify_batch(args: Namespace) -> int:
    if args.show_model:
        raise InputError("--show-model takes one certificate, not a batch")
    console.require_model_for_tolerance(args)
    if args.formal and args.scheduler is None:
        from certify.api.formal import find_program

        find_program()
    tasks, unproved = plan.verify_tasks(args.paths, args.model, console.warn)
    has_folder = any(map(os.path.isdir, args.paths))
    if unproved and (has_folder or args.paths[1:]):
        models = counted(len(unproved), "model")
        console.warn(f"no certificate for {models} in {args.model}: {listing(unproved)}")
    return _run(tasks, args, len(unproved) if has_folder else 0)


def _run(tasks: Sequence[Task], args: Namespace, unproved: int = 0) -> int:
    """`unproved` counts the models that should have a certificate, and have none."""
    width = min(_WIDEST_NAME, max(len(printable(task.path)) for task in tasks))
    kinds: Counter[str] = Counter()
    noted: set[str] = set()
    statuses, skipped = {Exit.LIMIT} if unproved and args.no_gap else set(), 0
    with (
        suppress(KeyboardInterrupt),
        Interrupts() as interrupts,
        closing(ProgressLine(shown=not args.quiet)) as progress,
        closing(LogLines(args, _files(tasks))) as log,
        closing(_news(tasks, args, interrupts)) as all_news,
    ):
        for news in all_news:
            if news is not None:
                task, outcome = news[0], _saved(news[0], console.with_evidence_kept(news[1]))
                kinds[outcome.kind] += 1
                skipped += outcome.report.get("skipped", False)
                statuses.add(outcome.status)
                progress.clear()
                _print_asides(task, outcome, log, noted)
                try:
                    _print(task, outcome, width, args.json)
                except console.OutputLost:  # the models that are running still save their gaps
                    statuses.add(Exit.BAD_INPUT)
                    interrupts.request()
            progress.show(f"{kinds.total():,} of {len(tasks):,} files done  {_counts(kinds)}")
    if unfinished := len(tasks) - kinds.total():
        kinds["interrupted"] = unfinished
        statuses.add(Exit.LIMIT)
    if args.json or not args.quiet:
        (console.remark if args.json else console.say)(_summary(kinds, skipped, unproved))
    return min(statuses, key=_WORST_FIRST.index)


def _files(tasks: Sequence[Task]) -> Iterator[str]:
    return (name for task in tasks for name in (task.path, task.certificate) if name is not None)


def _news(
    tasks: Sequence[Task], args: Namespace, interrupts: Interrupts
) -> Generator[News, None, None]:
    yield from ((task, failure(task.refusal)) for task in tasks if task.refusal)
    tasks = [task for task in tasks if not task.refusal]
    given = {name: value for name, value in vars(args).items() if name in Options._fields}
    options = Options(input_limits=console.input_limits(args), **given)
    if args.command == "verify":
        options = options._replace(check_limits=console.check_limits(args))
    else:
        options = options._replace(log=wants_log(args))
    yield from run_batch(tasks, options, args.jobs, args.scheduler, interrupts, console.warn)


def _saved(task: Task, outcome: Outcome) -> Outcome:
    """Only this process writes, so a worker needs no shared disk and leaves nothing half done."""
    if task.certificate is None or outcome.kind == "failed":
        return outcome
    if outcome.content is not None:
        try:
            os.makedirs(os.path.dirname(task.certificate) or ".", exist_ok=True)
            write_blocks(task.certificate, [outcome.content], inputs=[task.path])
        except (InputError, OSError) as error:
            return outcome._replace(
                kind="not saved",
                status=Exit.BAD_INPUT,
                lines=[f"{outcome.lines[0]}; error: {error}"],
                report=outcome.report | {"certificate": None, "error": str(error)},
            )
    is_there = outcome.content is not None or outcome.report["verified"]
    saved = {"certificate": task.certificate if is_there else None}
    return outcome._replace(report=outcome.report | saved)


def _print_asides(task: Task, outcome: Outcome, log: LogLines, noted: set[str]) -> None:
    for note in sorted(set(outcome.notes) - noted):
        console.note(note)
        noted.add(note)
    if outcome.log:
        for line in (f"file: {printable(task.path)}", *outcome.log):
            log.write(line)


def _print(task: Task, outcome: Outcome, width: int, as_json: bool) -> None:
    of_the_batch = len(console.warnings)
    for message in outcome.warnings:
        console.warn(message, about=task.path)
    try:
        if as_json:
            matched = {} if task.model is None else {"model_file": task.model}
            console.print_json({"file": task.path} | outcome.report | matched)
        else:
            line = outcome.lines[0].replace(f"error: {printable(task.path)}: ", "error: ", 1)
            console.say(f"{printable(task.path):<{width}}  {printable(line)}")
            console.say(*(f"  {detail}" for detail in outcome.lines[1:]))
    finally:
        del console.warnings[of_the_batch:]


def _summary(kinds: Counter[str], skipped: int, unproved: int) -> str:
    """
    >>> _summary(Counter(failed=1, optimal=3), skipped=2, unproved=0)
    '4 files: 3 optimal, 1 failed; 2 skipped, as already proved'
    """
    reused = f"; {skipped} skipped, as already proved" if skipped else ""
    missing = f"; {counted(unproved, 'model')} without a certificate" if unproved else ""
    return f"{kinds.total()} file{'s' * (kinds.total() != 1)}: {_counts(kinds)}{reused}{missing}"


def _counts(kinds: Counter[str]) -> str:
    order = sorted(kinds, key=lambda kind: (-kinds[kind], kind))
    return ", ".join(f"{kinds[kind]} {kind}" for kind in order)
