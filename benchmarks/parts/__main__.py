"""One core against several, for solving and for verifying, and an estimate for many workers.

Each run is a whole command. Both solves check their proof and write it as one certificate.
"""

import json
import shutil
from argparse import ArgumentParser
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.markdown import seconds, table, whole
from benchmarks.ours import FORMAL
from benchmarks.parts.failures import survives
from benchmarks.parts.replay import Order, makespan, recorded
from benchmarks.process import CERTIFY, Finished, Limits, run

_LONG = 20  # seconds on one core, from which a model counts in the means
_MANY_WORKERS = 16, 256


class Measured(NamedTuple):
    """Each pair is on one core and on all. `orders` are those of the solve in parts."""

    name: str
    answer: str
    solves: list[Finished]
    checks: list[Finished]
    formal: Finished | None
    orders: list[Order]
    sizes: list[int]  # of the proof's files


def measure(model: Path, scratch: Path, jobs: int, limits: Limits) -> Measured:
    folder, solve = scratch / "proof", [*CERTIFY, "solve", model, "-o", scratch / "whole.json"]
    solves = [
        run([*solve, *flags, "--json"], limits) for flags in ([], ["-j", jobs, "--parts", folder])
    ]
    verify = [*CERTIFY, "verify", folder / "main.json", "--model", model, "--json"]
    checks = [run([*verify, "-j", count], limits) for count in (1, jobs)]
    formal = run([FORMAL, folder / "main.json"], limits) if shutil.which(FORMAL) else None
    reports = [json.loads(done.output) for done in (*solves, *checks) if not done.code]
    answers = {f"{report['status']} {report['objective'] or ''}".strip() for report in reports}
    sizes = [path.stat().st_size for path in folder.glob("*.json")]
    name = model.name.partition(".")[0]
    return Measured(name, " or ".join(answers), solves, checks, formal, recorded(folder), sizes)


def _time(done: Finished | None) -> str:
    return "" if done is None else "unfinished" if done.code else seconds(done.seconds)


def _gain(pair: Sequence[Finished]) -> float:
    """If one core did not finish, this is less than the true gain."""
    return pair[0].seconds / pair[1].seconds


def speed_ups(runs: list[Measured], jobs: int) -> Iterator[str]:
    header = ["Model", "Answer", "One core, s", "MB", f"{jobs} cores, s", "MB", "Speed-up", "Parts"]
    lines = [
        [f"`{m.name}`", m.answer]
        + [cell for done in m.solves for cell in (_time(done), whole(done.megabytes))]
        + [f"{_gain(m.solves):.2f}", f"{len(m.sizes) - 1:,}"]
        for m in runs
    ]
    yield from table(header, lines)
    header = ["Model", "Proof, MB", "Largest file, MB", "`verify`, s", "MB"]
    header += [f"With {jobs} jobs, s", "MB", "Speed-up", f"`{FORMAL}`, s"]
    lines = [
        [f"`{m.name}`", whole(sum(m.sizes) / 1e6), whole(max(m.sizes, default=0) / 1e6)]
        + [cell for done in m.checks for cell in (_time(done), whole(done.megabytes))]
        + [f"{_gain(m.checks):.2f}", _time(m.formal)]
        for m in runs
    ]
    yield from table(header, lines)
    if long := [m for m in runs if m.solves[0].seconds > _LONG]:
        solving = geometric_mean(_gain(m.solves) for m in long)
        checking = geometric_mean(_gain(m.checks) for m in long)
        yield (
            f"On the {len(long)} that take one core over {_LONG} s, the geometric means are "
            f"{solving:.2f} for `solve` and {checking:.2f} for `verify`.\n"
        )


def estimates(runs: list[Measured], jobs: int) -> Iterator[str]:
    """What a run took beyond its replay, such as the main file's check, is taken to be serial."""
    lines = []
    for m in filter(lambda m: m.orders, runs):
        rest = max(0.0, m.solves[1].seconds - makespan(m.orders, jobs))
        gains = [
            m.solves[0].seconds / (makespan(m.orders, count) + rest) for count in _MANY_WORKERS
        ]
        chain = makespan(m.orders, len(m.orders)) - m.orders[0].seconds
        limits = m.orders[0].seconds + rest, chain, sum(order.seconds for order in m.orders[1:])
        lines.append([f"`{m.name}`", *(f"{gain:.1f}" for gain in gains), *map(seconds, limits)])
    header = ["Model", *(f"Estimate for {count} workers" for count in _MANY_WORKERS)]
    return table([*header, "On one core, s", "Longest chain of parts, s", "All parts, s"], lines)


def main(argv: Sequence[str] | None = None) -> None:
    parser = ArgumentParser("python -m benchmarks.parts", description=__doc__)
    add = parser.add_argument
    add("models", nargs="*", type=Path, metavar="MODEL")
    add("--jobs", type=int, default=2, metavar="N")
    add("--cluster", type=Path, metavar="MODEL", help="also kill a Dask worker and then the client")
    add("--time-limit", type=float, default=1800, metavar="SECONDS")
    add("--memory-limit", type=int, default=8192, metavar="MB", help="for all processes together")
    args = parser.parse_args(argv)
    limits, runs = Limits(args.time_limit, args.memory_limit), []
    for model in args.models:
        with TemporaryDirectory() as scratch:
            runs.append(measure(model, Path(scratch), args.jobs, limits))
    print(*speed_ups(runs, args.jobs), *estimates(runs, args.jobs), sep="\n", flush=True)
    if args.cluster is not None:
        with TemporaryDirectory() as scratch:
            print(survives(args.cluster, Path(scratch), args.jobs, limits))


if __name__ == "__main__":
    main()
