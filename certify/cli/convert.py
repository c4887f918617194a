"""`certify convert`."""

import os
from argparse import Namespace
from collections.abc import Iterable
from typing import Any

from certify.api.certificate import names_theorem
from certify.api.folders import (
    Folder,
    folder_of,
    holds_a_proof,
    is_in_parts,
    main_file,
    named_parts,
)
from certify.api.functions import format_named_by
from certify.api.verifying import proved_model, verified_whole, verify_text
from certify.checker import Verdict
from certify.cli import console
from certify.errors import InputError
from certify.formats import render_model
from certify.formats.output import check_output, write_atomically
from certify.formats.text import Source, read_text
from certify.parts import MAIN
from certify.reports.status import Exit, failure
from certify.reports.verdict import verdict_line, verdict_status


def run(args: Namespace) -> int:
    if args.output is not None and args.target is not None:
        raise InputError("name the output once, with or without -o")
    target = args.output or args.target or "-"
    kind: Any = args.to or format_named_by(target)
    if kind is None:
        kind = "lp" if target == "-" else "coq" if names_theorem(target) else None
    if kind is None:
        cause = "the name does not end in .lp, .mps, .json or .v; --to names a format"
        raise InputError(cause, target)
    args.source = main_file(args.source)
    inputs = [name for name in (args.source, args.model) if name is not None]
    if kind == "json" and _is_main_file(args):
        kind = "certificate"
        inputs += _parts(args)
    if target != "-":
        check_output(target, inputs)
    if kind in ("coq", "certificate") or args.model is not None:
        verdict, chunks = _from_certificate(args, kind)
        if not verdict.verified:
            return console.fail(args, failure(verdict_line(verdict), verdict_status(verdict)))
    else:
        chunks = render_model(console.read(args.source, args), kind, console.warn)
    if target == "-":
        console.write(chunks)
    else:
        write_atomically(target, chunks, inputs=inputs)
    return Exit.PROVED


def _is_main_file(args: Namespace) -> bool:
    """A model that was soon solved leaves a main file without parts. `--to` asks for its model.

    Outside a folder of `solve --parts`, a certificate of that name gives its model, as any does.
    """
    folder, name = os.path.split(args.source)
    is_of_a_run = args.to is None and name == MAIN and holds_a_proof(folder)
    return is_of_a_run or is_in_parts(args.source, console.input_limits(args))


def _parts(args: Namespace) -> list[str]:
    limits, folder = console.input_limits(args), os.path.dirname(args.source)
    text = read_text(args.source, limits)
    names = named_parts(text, Folder(folder, limits.max_bytes), console.check_limits(args))
    return [os.path.join(folder, name) for name in names]


def _from_certificate(args: Namespace, kind: Any) -> tuple[Verdict, Iterable[str]]:
    model, limits = console.read_expected(args.source, args), console.check_limits(args)
    with Source(args.source, console.input_limits(args)) as source:
        text = source.text()
    folder = folder_of(args.source, console.input_limits(args))
    if kind == "certificate":
        return verified_whole(text, model, limits, source.name, folder)
    if kind == "coq":
        from certify.api.formal import as_theorem

        return as_theorem(text, limits, source.name, model, folder)
    verdict = verify_text(text, model, limits, source.name, folder)
    if not verdict.verified:
        return verdict, ()
    proved = proved_model(text, limits, console.input_limits(args))
    return verdict, render_model(proved, kind, console.warn)
