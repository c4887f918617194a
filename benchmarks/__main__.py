"""Run certify beside other solvers, each as a whole process on one thread."""

import compileall
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import certify
from benchmarks import collection, results, scaling, solvers


def parser() -> ArgumentParser:
    choice = ArgumentParser(add_help=False)
    choice.add_argument(
        "--only", nargs="+", default=[], metavar="PATTERN", help="families or names, with wildcards"
    )
    choice.add_argument("--seed", type=int, default=1, help="of the generated models")
    running = ArgumentParser(add_help=False, parents=[choice])
    running.add_argument(
        "--solvers",
        nargs="+",
        metavar="NAME",
        help="certify, highs, scip, cpsat, exact-scip (default: all that are here)",
    )
    running.add_argument("--time-limit", type=float, default=20, metavar="SECONDS")
    running.add_argument("--memory-limit", type=int, default=4096, metavar="MB")
    running.add_argument(
        "--results",
        type=Path,
        metavar="TSV",
        help="keep the results here; runs already in it are skipped",
    )
    main = ArgumentParser(
        "python -m benchmarks",
        description=__doc__,
        epilog="Exact SCIP joins when EXACT_SCIP, VIPRCOMP and VIPRCHK name its binaries. "
        "Without them, the figures in the folder's peers.tsv stand in for it.",
    )
    add = main.add_subparsers(dest="command", required=True).add_parser
    run = add("run", parents=[running], help="solve a collection and print a summary")
    run.add_argument("folder", nargs="?", type=Path, help="with an answers.tsv (default: generate)")
    add("generate", parents=[choice], help="only write the models").add_argument(
        "folder", type=Path
    )
    add("report", help="summarise earlier results").add_argument("results", type=Path)
    series = add("scaling", parents=[running], help="vary b, n, delta and m")
    series.add_argument("--plot", type=Path, metavar="FILE", help="an SVG or PNG file")
    add("startup", help="compare with bare Python").add_argument("--repeats", type=int, default=21)
    return main


def execute(args: Namespace, scratch: Path) -> Iterable[str]:
    if args.command == "generate":
        names = [case.name for case in collection.generate(args.folder, args.seed, args.only)]
        if not (answers := args.folder / "answers.tsv").exists():
            lines = [("model", "status", "objective"), *((name, "", "") for name in names)]
            answers.write_text("".join(map(collection.table_line, lines)))
        return [f"wrote {len(names)} models to {args.folder}"]
    # The peers were compiled when they were installed. A checkout may not be.
    compileall.compile_dir(Path(certify.__file__).parent, quiet=2)
    if args.command == "startup":
        return scaling.start_up(scratch, args.repeats, solvers.Limits())
    table = args.results or scratch / "results.tsv"
    if args.command != "report":
        _measure(args, table, scratch)
    if args.command == "scaling" and args.plot:
        scaling.plot(table, args.plot)
    return results.summary(collection.read_table(table))


def _measure(args: Namespace, table: Path, scratch: Path) -> None:
    folder = getattr(args, "folder", None)
    present = {name.split()[0]: name for name in solvers.available(folder)}
    if missing := set(args.solvers or ()) - set(present):
        sys.exit(f"not available: {', '.join(sorted(missing))}; there are {', '.join(present)}")
    generate = scaling.generate_series if args.command == "scaling" else collection.generate
    cases = (
        collection.load(folder, args.only) if folder else generate(scratch, args.seed, args.only)
    )
    if not cases:
        sys.exit("no model matches")
    chosen = [present[name] for name in args.solvers or present]
    limits = solvers.Limits(args.time_limit, args.memory_limit)
    results.run_all(cases, chosen, limits, table, folder)


def main(arguments: Sequence[str]) -> None:
    args = parser().parse_args(arguments or ["run"])
    try:
        with TemporaryDirectory() as scratch:
            print(*execute(args, Path(scratch)), sep="\n")
    except OSError as error:
        sys.exit(str(error))


if __name__ == "__main__":
    main(sys.argv[1:])
