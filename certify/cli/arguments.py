"""The command line's grammar and its help."""

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import takewhile
from os import sep
from os.path import isdir
from typing import NoReturn

from certify import __version__
from certify.cli import console, values
from certify.reports.status import Exit, failure

_EPILOG = """\
examples:
  certify solve model.lp -o proof.json
  certify verify proof.json --model model.lp
  certify explain proof.json

exit status: 0 proved or verified, 1 rejected, 2 bad input or usage, 3 a limit came first,
4 a fault in certify itself"""

_MODEL = "an LP, MPS, OPB, DIMACS, JSON or 4ti2 file, or - for standard input"


class _Formatter(RawDescriptionHelpFormatter):
    def __init__(self, prog: str) -> None:
        super().__init__(prog, max_help_position=30, width=96)  # asking for the width loads shutil


class _BadUsage(Exception):
    """With the parser that has found it, and the cause."""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise _BadUsage(self, message)


def _json(parser: ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print JSON and nothing else")


def _full(parser: ArgumentParser) -> None:
    parser.add_argument("--full", action="store_true", help="shorten no number and no list")


def _tolerance(parser: ArgumentParser) -> None:
    words = "move every side of every row of the model outwards by T, such as 1e-9"
    parser.add_argument("--tolerance", type=values.tolerance, metavar="T", help=words)


def _input(parser: ArgumentParser) -> None:
    parser.add_argument("--strict", action="store_true", help="refuse a file that gives a warning")
    add = parser.add_argument_group("limits on input").add_argument
    add("--max-bytes", type=values.size, metavar="SIZE", help="of a file, after decompression")
    add("--max-digits", type=values.count, metavar="N", help="of a number")
    add("--max-exponent", type=values.count, metavar="N", help="of a number such as 1e400")
    add("--max-nesting", type=values.count, metavar="N", help="of JSON")


def _check_limits(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("limits on the check").add_argument
    add("--max-work", type=values.count, metavar="N", help="operations on small numbers")
    add("--max-memory", type=values.memory, metavar="SIZE", help="such as 8G")


def _batches(parser: ArgumentParser) -> Callable[..., object]:
    parser.add_argument("-q", "--quiet", action="store_true", help="print the verdict only")
    add = parser.add_argument_group(
        "many cores (for batches, and for proofs in parts)"
    ).add_argument
    add("-j", "--jobs", type=values.count, default=1, metavar="N", help="files or parts at a time")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")
    return add


def _solve(parser: ArgumentParser) -> None:
    """Find the exact optimum, and check its certificate.

    certify solve model.lp -o proof.json
    certify solve model.mps --time-limit 60 -o proof.vipr
    certify solve model.lp --solution highs.sol
    certify solve model.lp --all --up-to-symmetry
    certify solve models/ -o proofs/ --jobs 4
    certify solve hard.mps --jobs 8 --parts proof/
    """
    add = parser.add_argument
    add("paths", nargs="+", metavar="MODEL", help=_MODEL)
    add("-o", "--output", metavar="CERT", help="the certificate (.vipr for VIPR), or a folder")
    add(
        "--method",
        default="auto",
        metavar="NAME",
        help="auto (the default), residues, sweep, frontier, split, cut, learn, lattice, "
        "lenstra, eliminate, enumerate, beam, clusters, papadimitriou or paper",
    )
    add("--time-limit", type=values.seconds, metavar="SECONDS", help="then report a proved gap")
    add("--memory-limit", type=values.memory, metavar="SIZE", help="such as 500M or 4G; likewise")
    add(
        "--gap",
        type=values.gap,
        metavar="G",
        help="stop at a proved relative gap, such as 0.01 or 1%%",
    )
    add("--solution", metavar="FILE", help="say what another solver's answer is worth")
    add("--duals", action="store_true", help="print an LP's duals, Farkas multipliers or ray")
    _tolerance(parser)
    add("--log", action="store_true", help="print the search's progress on standard error")
    add("--log-file", metavar="FILE", help="write those lines into this file")
    add("--stats", action="store_true", help="say where the work and the time went")
    _full(parser)
    _json(parser)
    _lists(parser)
    _batches(parser)("--parts", metavar="FOLDER", help="keep one proof here, and go on from it")


def _lists(parser: ArgumentParser) -> None:
    add = parser.add_argument_group("lists of solutions (each flag implies --all)").add_argument
    add("--all", action="store_true", help="list every optimal solution, and prove that complete")
    add("--within", type=values.distance, metavar="D", help="also those that are worse by up to D")
    add("--max-solutions", type=values.count, metavar="N", help="stop after N solutions")
    add("--up-to-symmetry", action="store_true", help="list one solution of each kind")


def _verify(parser: ArgumentParser) -> None:
    """Check a certificate, with none of the solver's code.

    certify verify proof.json --model model.lp
    certify verify proof.vipr --show-model
    certify verify theorem.v --model model.lp
    certify verify proofs/ --model models/ --jobs 4
    certify verify proof/main.json --jobs 4
    """
    add = parser.add_argument
    kinds = "a certify or VIPR file, a theorem from `convert`, or - for standard input"
    add("paths", nargs="+", metavar="CERT", help=kinds)
    add("--model", help="confirm that the certificate is about this model (or a folder)")
    _tolerance(parser)
    add("--show-model", action="store_true", help="print the model that was proved")
    add(
        "--no-gap",
        action="store_true",
        help="exit with 3 for a gap, or a list that is not complete",
    )
    add("--formal", action="store_true", help="also run certify-verified, the checker from Coq")
    _full(parser)
    _json(parser)
    _batches(parser)
    _check_limits(parser)


def _explain(parser: ArgumentParser) -> None:
    """Say in plain words why a certificate's claim holds.

    certify explain proof.json
    certify explain proof.json --model model.lp --full
    """
    parser.add_argument("certificate", metavar="CERT", help="a certificate of ours")
    parser.add_argument("--model", help="confirm first that the certificate is about this model")
    _tolerance(parser)
    _full(parser)
    _check_limits(parser)


def _conflict(parser: ArgumentParser) -> None:
    """Name a minimal set of rows and bounds that make a model infeasible.

    certify conflict model.lp
    certify conflict model.lp --time-limit 60 -o conflict.json
    """
    add = parser.add_argument
    add("model", metavar="MODEL", help=_MODEL)
    add("-o", "--output", metavar="CERT", help="the certificate that this set is infeasible")
    add(
        "--time-limit",
        type=values.seconds,
        metavar="SECONDS",
        help="then give the smallest set so far",
    )
    add("--memory-limit", type=values.memory, metavar="SIZE", help="such as 500M or 4G; likewise")
    add("-q", "--quiet", action="store_true", help="print the verdict only")
    _tolerance(parser)
    _full(parser)
    _json(parser)


def _analyze(parser: ArgumentParser) -> None:
    """Report a model's minors, and which theorems apply.

    certify analyze model.lp
    certify analyze matrix.mat --json
    """
    parser.add_argument("model", metavar="MODEL", help=f"{_MODEL}; or a bare matrix")
    parser.add_argument("--hnf", action="store_true", help="print the Hermite normal form too")
    _full(parser)
    _json(parser)


def _graph(parser: ArgumentParser) -> None:
    """Draw the dynamic programme's graph and its longest path.

    certify graph model.lp -o graph.svg
    """
    add = parser.add_argument
    add("model", metavar="MODEL", help=_MODEL)
    add("-o", "--output", required=True, metavar="FILE", help="a .svg, .graphml or .dot file")
    add("--max-nodes", type=values.count, metavar="N", help="cut a larger graph down to the path")
    add("--time-limit", type=values.seconds, metavar="SECONDS", help="for solving the model")


def _convert(parser: ArgumentParser) -> None:
    """Write a model as LP, MPS or JSON, exactly; or a proof as a Coq theorem or as one file.

    certify convert model.mps -o model.lp
    certify convert project.mat --to json
    certify convert proof.json -o theorem.v --model model.lp
    certify convert proof/main.json -o whole.json
    """
    add = parser.add_argument
    add("source", metavar="MODEL", help=f"{_MODEL}; or a certificate")
    add("target", nargs="?", metavar="FILE", help="the same as -o")
    add("-o", "--output", metavar="FILE", help="instead of standard output")
    add("--to", choices=("lp", "mps", "json", "coq"), help="instead of what FILE's name says")
    add("--model", help="confirm first that the certificate is about this model")
    _tolerance(parser)
    _check_limits(parser)


def _lemmas(parser: ArgumentParser) -> None:
    """Test the paper's lemmas on generated inputs.

    certify lemmas --cases 1000 --seed 7
    """
    parser.add_argument(
        "--cases", type=values.count, default=100, metavar="N", help="for each lemma"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="of the generator")
    _json(parser)


_COMMANDS: dict[str, Callable[[ArgumentParser], None]] = {
    "solve": _solve,
    "verify": _verify,
    "explain": _explain,
    "conflict": _conflict,
    "analyze": _analyze,
    "graph": _graph,
    "convert": _convert,
    "lemmas": _lemmas,
}


def parse(argv: Sequence[str]) -> Namespace:
    parser = _Parser(
        prog="certify",
        description="Solve integer programs exactly, with certificates that anyone can check.",
        epilog=_EPILOG,
        formatter_class=_Formatter,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"certify {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    # Building the parsers of all commands would take as long as checking a small certificate.
    for name in argv[:1] if argv and argv[0] in _COMMANDS else _COMMANDS:
        add_arguments = _COMMANDS[name]
        summary, _, examples = (add_arguments.__doc__ or "").partition("\n\n")
        lines = [line.strip() for line in examples.strip().splitlines()]
        command = commands.add_parser(
            name,
            help=summary,
            description=summary,
            epilog="\n  ".join(["examples:", *lines]),
            formatter_class=_Formatter,
            allow_abbrev=False,
        )
        add_arguments(command)
        if name != "lemmas":
            _input(command)
    try:
        return parser.parse_args(argv)
    except _BadUsage as bad:
        finder, cause = bad.args
    console.remark(f"{finder.format_usage()}{finder.prog}: error: {cause}")
    if "--json" in takewhile("--".__ne__, argv):
        with suppress(console.OutputLost):
            console.print_json(failure(cause).report)
    raise SystemExit(Exit.BAD_INPUT)


def wants_a_list(args: Namespace) -> bool:
    return bool(args.all or args.within is not None or args.max_solutions or args.up_to_symmetry)


def is_batch(args: Namespace) -> bool:
    beside = (args.output if args.command == "solve" else args.model) or ""
    is_shared = getattr(args, "parts", None) is not None  # the cluster is then for one model
    has_folder = isdir(args.paths[0]) or (isdir(beside) and beside != "-") or beside.endswith(sep)
    return len(args.paths) > 1 or has_folder or (args.scheduler is not None and not is_shared)
