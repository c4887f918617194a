"""The worker's part of `certify solve`: from reading the model to wording the answer."""

import gc
import os
import sys
import time
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from certify.api import certificate
from certify.api.acceptance import needed_flags
from certify.api.answering import Answering, Extras
from certify.api.solving import require_method
from certify.api.validation import wanted_list
from certify.cli import console
from certify.cli.progress import wants_log
from certify.engine.run import Answer
from certify.engine.search import Controls, Progress
from certify.model import Model
from certify.reports import answer as words
from certify.reports.status import Outcome
from certify.reports.verdict import tolerance_lines, tolerance_report
from certify.supervision.link import Deadline, Link

if TYPE_CHECKING:
    from certify.diagnosis.auditing.auditor import Auditor
    from certify.parts.options import Sharing


def solve(args: Namespace, deadline: Deadline, link: Link) -> Outcome:
    def show(progress: Progress) -> None:
        link.show(words.progress_line(progress))

    elementary = certificate.names_vipr(args.output or "")
    require_method(args.method, elementary)
    started = time.monotonic()
    model = console.read(args.paths[0], args, link.doubt)
    wanted = wanted_list(args.all, args.within, args.max_solutions, args.up_to_symmetry)
    reading = time.monotonic() - started
    extras = Extras(args.tolerance is None, wants_log(args), reading, wanted, _sharing(args))
    if link.supervised:
        gc.freeze()  # or each collection would walk the whole model
    auditor = None
    if args.solution is not None:
        from certify.diagnosis.auditing.auditor import Auditor
        from certify.formats.solutions import read_printed

        given = read_printed(args.solution, model, console.input_limits(args), link.doubt)
        auditor = Auditor(model, given)
    present = partial(_outcome, args, auditor)
    answering = Answering(link, model, present, extras)
    controls = Controls(
        time_limit=deadline.seconds_to_search(),
        memory_limit=args.memory_limit,
        interrupted=link.interrupted,
        progress=show if sys.stderr.isatty() and not args.quiet and not args.log else None,
        elementary=elementary,
        gap=args.gap,
        stats=args.stats,
    )
    if auditor is not None:
        controls = auditor.repair(controls)
        answering.present_by(present)  # now with the repaired point
    return answering.solve(args.method, controls, None if auditor is None else auditor.start)


def _sharing(args: Namespace) -> "Sharing | None":
    if args.jobs == 1 and args.parts is None:
        return None
    from certify.parts.options import Sharing

    return Sharing(args.jobs, args.parts, args.scheduler, joins=args.output is not None)


def _outcome(args: Namespace, auditor: "Auditor | None", model: Model, answer: Answer) -> Outcome:
    lines, report, content = [], {}, None
    warnings = [*answer.faults]
    main = None if args.parts is None else (answer.certificate, answer.parts.files)
    whole = answer._replace(certificate=answer.parts.joined or answer.certificate)
    if args.output is not None and (best := _worth_saving(args, model, whole, warnings.append)):
        answer = answer if best is whole else best
        content = certificate.file_content(best.certificate, args.output, warnings.append)
    if content is not None or main is not None:
        warnings += needed_flags(answer)
    if args.json:
        report = words.answer_report(model, answer) | tolerance_report(args.tolerance)
        report |= {} if auditor is None else {"audit": auditor.report(answer)}
    else:
        lines = [words.first_line(model, answer), *tolerance_lines(args.tolerance)]
        lines += [] if auditor is None else auditor.lines(answer)
        if not args.quiet and args.output != "-":
            lines += words.answer_details(model, answer, sys.stdout.isatty(), args.duals)
        lines += words.answer_stats(answer)
    kind, status = words.answer_kind(answer), words.answer_status(answer)
    return Outcome(kind, status, lines, report, content, tuple(warnings), main=main)


def _worth_saving(
    args: Namespace, model: Model, answer: Answer, warn: Callable[[str], None]
) -> Answer | None:
    """A gap takes over what is better in the file that it replaces, or else leaves that alone."""
    if answer.reason is None or args.output == "-" or not os.path.isfile(args.output):
        return answer
    from certify.api.saved import QUICK_CHECK, best_of, has_a_better_list, saved_answer

    saved = saved_answer(args.output, model, console.input_limits(args), QUICK_CHECK)
    best = answer if saved is None else best_of(model, saved, answer)
    if saved is not None and answer.listing is not None and best is not None:
        best = answer if best is answer and not has_a_better_list(saved, answer.listing) else None
    if saved is not None and best is None:
        verb = "proves" if saved.verified else "claims"
        warn(f"{args.output} stays as it is, since it {verb} more about this model")
    elif best is not answer:
        warn(f"the answer joins what this run has found with what {args.output} had proved")
    return best
