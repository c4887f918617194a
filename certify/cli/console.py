"""What all commands do in the same way: read their input, and print output, warnings and errors.

A command may fork after importing this, which costs the less, the less is loaded by then.
"""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, TextIO

from certify.errors import InputError, refuse
from certify.reports.status import Exit, Outcome, Report, failure, failure_from

if TYPE_CHECKING:
    from certify.checker import Limits
    from certify.formats.text import InputLimits
    from certify.model import Model

warnings: list[str] = []  # that this command has printed, for its JSON


class OutputLost(Exception):
    """Standard output takes no more, and the user has been told if that is news."""


def finish(args: Namespace, command: Callable[[], int]) -> int:
    """The command's exit status. Whatever goes wrong ends in one message."""
    with suppress(OutputLost, BrokenPipeError):
        try:
            return command()
        except KeyboardInterrupt:
            return fail(args, failure("interrupted", Exit.LIMIT))
        except (OutputLost, BrokenPipeError):
            raise
        except Exception as error:
            return fail(args, failure_from(error))
    return Exit.BAD_INPUT


def fail(args: Namespace, outcome: Outcome) -> int:
    outcome = with_evidence_kept(outcome)
    _tell("error", outcome.report["error"])
    if getattr(args, "json", False):
        print_json(outcome.report)
    return outcome.status


def with_evidence_kept(outcome: Outcome) -> Outcome:
    """After a fault in certify: save what a report needs, and say where it is."""
    if outcome.evidence is None:
        return outcome
    from certify.formats.output import keep_evidence

    path, request = keep_evidence(outcome.evidence)
    told = failure(outcome.report["error"] + request)
    return outcome._replace(lines=told.lines, report=told.report | {"fault_file": path})


def conclude(args: Namespace, outcome: Outcome, inputs: list[str]) -> int:
    """Save the certificate, and print the answer whether or not that works."""
    if outcome.kind == "failed":
        return fail(args, outcome)
    for message in outcome.warnings:
        warn(message)
    if outcome.content is not None:
        from certify.formats.output import write_blocks
        from certify.formats.text import printable

        try:
            write_blocks(args.output, [outcome.content], inputs=inputs)
        except InputError as error:
            outcome = with_error(outcome, error)
        else:
            if not args.quiet and args.output != "-":
                outcome.lines.append(f"certificate: {printable(args.output)}")
    _, status, lines, report, content = outcome[:5]
    if args.json:
        print_json(report)
    elif args.output != "-":
        say(*lines)
    else:  # the certificate has standard output to itself
        if content is None or "error" in report:
            warn(lines[0])
        for line in lines[1:]:
            remark(line)
    return status


def with_error(outcome: Outcome, error: InputError) -> Outcome:
    """A file could not be saved, and the answer is still to be printed."""
    _tell("error", str(error))
    return outcome._replace(status=Exit.BAD_INPUT, report=outcome.report | {"error": str(error)})


def say(*lines: str) -> None:
    write(f"{line}\n" for line in lines)


def write(chunks: Iterable[str]) -> None:
    try:
        sys.stdout.writelines(chunks)
        sys.stdout.flush()
    except OSError as error:
        _abandon(sys.stdout)
        if not isinstance(error, BrokenPipeError):  # a reader such as `head` has seen enough
            _tell("error", f"standard output: cannot write: {error.strerror}")
        raise OutputLost from None


def print_json(report: Report) -> None:
    say(json.dumps(report | {"warnings": warnings}))


def remark(line: str) -> None:
    """A line on standard error. If it is lost, the command's work and its status still stand."""
    try:
        print(line, file=sys.stderr, flush=True)
    except OSError:
        _abandon(sys.stderr)


def _abandon(stream: TextIO) -> None:
    """Or Python would try the stream again at exit, and change the exit status."""
    with suppress(OSError), open(os.devnull, "wb") as nowhere:
        os.dup2(nowhere.fileno(), stream.fileno())


def warn(message: str, about: str = "") -> None:
    """In a batch, a warning names the file that it is `about`."""
    warnings.append(message)
    _tell("warning", message if about in message else f"{about}: {message}")


def note(message: str) -> None:
    _tell("note", message)


def doubting(args: Namespace) -> Callable[[str], None]:
    """What takes a warning about the user's data."""
    return refuse if args.strict else warn


def _tell(kind: str, message: str) -> None:
    from certify.formats.text import printable

    remark(f"certify: {kind}: {printable(message)}")


def input_limits(args: Namespace) -> "InputLimits":
    from certify.formats.text import InputLimits

    return InputLimits(**_given(args, InputLimits._fields))


def check_limits(args: Namespace) -> "Limits":
    from certify.checker import Limits

    return Limits(**_given(args, Limits._fields))


def _given(args: Namespace, names: tuple[str, ...]) -> dict[str, int]:
    return {name: value for name in names if (value := getattr(args, name)) is not None}


def read(path: str, args: Namespace, doubt: Callable[[str], None] | None = None) -> "Model":
    """The model, under `--tolerance`. In a worker, `doubt` takes the reader's warnings."""
    from certify.formats import read_model

    model = read_model(path, limits=input_limits(args), warn=doubt or doubting(args))
    if not getattr(args, "tolerance", None):
        return model
    from certify.rounded.widening import widened

    return widened(model, args.tolerance)


def read_expected(certificate: str, args: Namespace) -> "Model | None":
    """The model of `--model`, which the certificate must be about."""
    if certificate == args.model == "-":
        raise InputError("standard input can hold the certificate or the model, not both")
    require_model_for_tolerance(args)
    return None if args.model is None else read(args.model, args)


def require_model_for_tolerance(args: Namespace) -> None:
    if args.tolerance is not None and args.model is None:
        raise InputError("--tolerance needs --model, the model whose rows it widens")


def check_certificate_output(args: Namespace, inputs: list[str]) -> None:
    if args.output == "-" and args.json:
        raise InputError("standard output can hold the certificate or the --json report, not both")
    if args.output is not None:
        from certify.formats.output import check_output

        check_output(args.output, inputs)
