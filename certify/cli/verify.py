"""`certify verify`."""

import sys
from argparse import Namespace

from certify.checker import Limits, Verdict
from certify.cli import console
from certify.cli.arguments import is_batch
from certify.cli.console import Exit, Report, number
from certify.errors import InputError
from certify.formats.json_model import to_document
from certify.formats.text import Source, printable
from certify.model import Model
from certify.rationals import parse_rational
from certify.verifying import proved_model, verify_file, verify_text


def run(args: Namespace) -> int:
    if is_batch(args):
        from certify.cli.batch import verify_batch

        return verify_batch(args)
    (path,) = args.paths
    if path == args.model == "-":
        raise InputError("standard input can hold the certificate or the model, not both")
    model = None if args.model is None else console.read(args.model, args)
    verdict, proved = _check(path, model, args)
    if args.json:
        shown = {} if proved is None else {"model": to_document(proved)}
        console.print_json(verdict_report(verdict) | shown)
    elif proved is None:
        print(verdict_line(verdict))
        if verdict.verified and model is None and not args.quiet:
            print(
                "This holds for the model inside the certificate; --model compares it with yours."
            )
    else:
        from certify.formats import render_model

        # With the verdict as a comment, the output is a model file as it stands.
        print(f"\\ {verdict_line(verdict)}")
        sys.stdout.writelines(render_model(proved, "lp", console.warn))
    return exit_status(verdict)


def _check(path: str, model: Model | None, args: Namespace) -> tuple[Verdict, Model | None]:
    limits, input_limits = check_limits(args), console.input_limits(args)
    if not args.show_model:
        return verify_file(path, model, limits, input_limits), None
    with Source(path, input_limits) as source:
        text = source.text()
    verdict = verify_text(text, model, limits, source.name)
    return verdict, proved_model(text, limits, input_limits) if verdict.verified else None


def check_limits(args: Namespace) -> Limits:
    given = {name: getattr(args, name) for name in Limits._fields}
    return Limits(**{name: value for name, value in given.items() if value is not None})


def exit_status(verdict: Verdict) -> int:
    if verdict.verified:
        return Exit.PROVED
    return Exit.LIMIT if verdict.limit_reached else Exit.REJECTED


def verdict_report(verdict: Verdict) -> Report:
    return {
        "verified": verdict.verified,
        "status": verdict.status,
        "objective": verdict.objective,
        "bound": verdict.bound,
        "reason": verdict.reason,
    }


def verdict_line(verdict: Verdict) -> str:
    if not verdict.verified:
        outcome = "undecided" if verdict.limit_reached else "rejected"
        return f"{outcome}: {printable(str(verdict.reason))}"
    objective, bound = (v and number(parse_rational(v)) for v in (verdict.objective, verdict.bound))
    if verdict.status != "limit":
        return f"verified: {verdict.status}" + (f", objective {objective}" if objective else "")
    facts = (
        f"a solution has objective {objective}" if objective else "no solution is given",
        f"none is better than {bound}" if bound else "no bound is proved",
    )
    return f"verified: a gap only; {', and '.join(facts)}"
