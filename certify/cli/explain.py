"""`certify explain`."""

from argparse import Namespace
from textwrap import fill

from certify.api.certificate import is_json
from certify.api.folders import folder_of, main_file
from certify.api.verifying import is_theorem, verify_text
from certify.cli import console
from certify.formats.text import Source
from certify.reports.explaining import explanation
from certify.reports.explaining.notation import GLUE
from certify.reports.verdict import tolerance_lines, verdict_line, verdict_status

_WIDTH = 96
_INDENT = 11


def run(args: Namespace) -> int:
    model = console.read_expected(args.certificate, args)
    path, input_limits = main_file(args.certificate), console.input_limits(args)
    with Source(path, input_limits) as source:
        text = source.text()
    folder = folder_of(path, input_limits)
    verdict = verify_text(text, model, console.check_limits(args), source.name, folder)
    console.say(verdict_line(verdict), *tolerance_lines(args.tolerance))
    if verdict.verified and not is_json(text) and is_theorem(text):
        console.say("For an explanation, give the certificate that this theorem came from.")
    elif verdict.verified and not is_json(text):
        console.say(
            "A VIPR file is a list of derived constraints, with no witness or path to explain."
        )
    elif verdict.verified:
        for heading, paragraphs in explanation(text, verdict.parts):
            wrapped = (_wrapped("" if k else heading, text) for k, text in enumerate(paragraphs))
            console.say("", *wrapped)
    return verdict_status(verdict)


def _wrapped(heading: str, paragraph: str) -> str:
    """A paragraph that is indented, as arithmetic is, stays so."""
    words = paragraph.lstrip(" ")
    indent = " " * (_INDENT + len(paragraph) - len(words))
    return fill(
        words,
        _WIDTH,
        initial_indent=heading.ljust(len(indent)),
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    ).replace(GLUE, " ")
