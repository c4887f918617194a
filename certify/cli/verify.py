"""`certify verify`."""

import os
import sys
from argparse import Namespace

from certify.api.folders import folder_of, is_one_proof, main_file
from certify.api.verifying import proved_model, verify_file, verify_text
from certify.checker import Verdict
from certify.cli import console
from certify.cli.arguments import is_batch
from certify.formats.json_model import to_document
from certify.formats.text import Source
from certify.model import Model
from certify.reports.numbers import counted
from certify.reports.verdict import (
    confirmation_lines,
    exact_lines,
    tolerance_lines,
    tolerance_report,
    verdict_line,
    verdict_report,
    verdict_status,
)

_NO_MODEL = "This holds for the model inside the certificate; --model compares it with yours."


def run(args: Namespace) -> int:
    if len(args.paths) == 1 and os.path.isdir(args.paths[0]) and is_one_proof(args.paths[0]):
        args.paths = [main_file(args.paths[0])]
    if is_batch(args):
        from certify.cli.batch import verify_batch

        return verify_batch(args)
    (path,) = args.paths
    model = console.read_expected(path, args)
    verdict, confirmed_by, proved = _check(path, model, args)
    lines = [verdict_line(verdict), *tolerance_lines(args.tolerance)]
    lines += confirmation_lines(confirmed_by)
    if args.json:
        shown = {} if proved is None else {"model": to_document(proved)}
        console.print_json(
            verdict_report(verdict, confirmed_by) | tolerance_report(args.tolerance) | shown
        )
    elif proved is not None:
        from certify.formats import render_model

        # With the verdict as a comment, the output is a model file as it stands.
        console.say(*(f"\\ {line}" for line in lines))
        console.write(render_model(proved, "lp", console.warn))
    elif args.quiet:
        console.say(lines[0])
    else:
        if not sys.stdout.isatty():
            lines += exact_lines(lines[0], verdict.objective, verdict.bound)
        if verdict.parts:
            lines.append(f"The proof is in {counted(verdict.parts, 'part')} and its main file.")
        if lines[0].startswith("verified") and model is None:
            lines.append(_NO_MODEL)
        console.say(*lines)
    return verdict_status(verdict, args.no_gap)


def _check(
    path: str, model: Model | None, args: Namespace
) -> tuple[Verdict, tuple[str, ...] | None, Model | None]:
    """The verdict, the checkers that confirm it under --formal, and the model to show."""
    limits, input_limits = console.check_limits(args), console.input_limits(args)
    if not args.show_model and not args.formal:
        return verify_file(path, model, limits, input_limits, args.jobs), None, None
    with Source(path, input_limits) as source:
        text = source.text()
    confirmed_by, folder = None, folder_of(path, input_limits, args.jobs)
    if args.formal:
        from certify.api.formal import verify_formally

        verdict, confirmed_by = verify_formally(text, model, limits, source.name, folder)
    else:
        verdict = verify_text(text, model, limits, source.name, folder)
    is_shown = args.show_model and verdict.verified
    return verdict, confirmed_by, proved_model(text, limits, input_limits) if is_shown else None
