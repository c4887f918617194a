"""The `certify` command. Each subcommand is a module with a function `run(args) -> int`."""

import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from certify.cli.arguments import parse
from certify.cli.console import ERRORS, Exit, describe, fail


def main(argv: Sequence[str] | None = None) -> int:
    args = parse(sys.argv[1:] if argv is None else argv)
    if argv is None:
        prepare_process()
    try:
        status: int = import_module(f"certify.cli.{args.command}").run(args)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.BAD_INPUT
    except KeyboardInterrupt:
        return fail(args, "interrupted", Exit.LIMIT)
    except ERRORS as error:
        return fail(args, *describe(error))
    return status


def prepare_process() -> None:
    # Models and proofs are many small objects without cycles, and BLAS threads only cost time.
    gc.set_threshold(200_000, 50, 100)
    atexit.register(gc.freeze)  # spares the collection at exit
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
