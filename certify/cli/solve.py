"""`certify solve`: a worker does all that can take long, and this process saves and prints."""

import os
from argparse import Namespace
from functools import partial

from certify.cli import console
from certify.cli.arguments import is_batch, wants_a_list
from certify.cli.attending import attend
from certify.errors import InputError
from certify.reports.status import Outcome, settled
from certify.supervision.link import Deadline, Ending, Link


def run(args: Namespace) -> int:
    if wants_a_list(args):
        _refuse_what_cannot_list(args)
    if args.parts is not None:
        _refuse_what_has_no_parts(args)
    if is_batch(args):
        from certify.cli.batch import solve_batch

        return solve_batch(args)
    deadline = Deadline.after(args.time_limit)
    inputs = [name for name in (*args.paths, args.solution) if name is not None]
    console.check_certificate_output(args, inputs)
    if _could_mean_a_folder(args.output):
        console.warn(f"{args.output} becomes a file; for a folder, write {args.output}{os.sep}")

    def conclude(ending: Ending) -> int:
        outcome = settled(*ending)
        if wants_a_list(args) and outcome.kind != "failed":  # a limit may have left nothing
            nothing = {"solutions": [], "count": 0, "complete": False}
            missing = {key: value for key, value in nothing.items() if key not in outcome.report}
            outcome.report.update(missing)
        return console.conclude(args, _with_main_saved(args, outcome), inputs)

    files = inputs if args.output is None else [*inputs, args.output]
    return attend(partial(_solve, args, deadline), args, deadline, conclude, files)


def _refuse_what_cannot_list(args: Namespace) -> None:
    from certify.api.certificate import names_vipr

    for is_given, cause in (
        (is_batch(args), "takes one model, not a batch"),
        (
            args.gap is not None,
            "cannot go with --gap; --within lists the solutions near the optimum",
        ),
        (args.parts is not None, "cannot go with --parts"),
        (args.solution is not None, "cannot go with --solution"),
        (names_vipr(args.output or ""), "cannot write VIPR, which has no claim for a list"),
    ):
        if is_given:
            raise InputError(f"--all {cause}")


def _refuse_what_has_no_parts(args: Namespace) -> None:
    from certify.formats.text import printable
    from certify.parts.store import is_reserved

    if is_batch(args):
        raise InputError("--parts takes one model, not a batch")
    if args.parts in ("", "-"):
        raise InputError("--parts needs a folder's name")
    for path in (*args.paths, args.solution, args.output, args.log_file):
        if path is not None and is_reserved(path, args.parts):
            raise InputError("--parts needs this name for a file of its own", printable(path))


def _with_main_saved(args: Namespace, outcome: Outcome) -> Outcome:
    if outcome.main is None:
        return outcome
    from certify.api.main_file import keep_main
    from certify.formats.text import printable

    try:
        path = keep_main(args.parts, *outcome.main, console.warn)
    except InputError as error:
        return console.with_error(outcome, error)
    if args.quiet or args.output == "-":
        return outcome
    return outcome._replace(lines=[*outcome.lines, f"main file: {printable(path)}"])


def _could_mean_a_folder(output: str | None) -> bool:
    """It would be one, had the shell's pattern matched a second model."""
    if output is None or output == "-":
        return False
    return "." not in os.path.basename(output) and not os.path.exists(output)


def _solve(args: Namespace, deadline: Deadline, link: Link) -> Outcome:
    """A fork copies each page that it touches, so the engine is imported only afterwards."""
    from certify.cli.solve_job import solve

    return solve(args, deadline, link)
