"""A run over many models: its TSV file, which a later run continues, and its summary."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from benchmarks.collection import Case, read_table, table_line
from benchmarks.solvers import EXACT_SCIP, RECORDED, Limits, Result, measure, recorded

Record = dict[str, str]

_COLUMNS = ("model", "solver", "limit", *Result._fields)
_GROUPS = (
    ("deep", "shallow", "bounded", "mixed", "modular"),
    ("frobenius", "knapsack", "toric", "market"),
    ("miplib", "mknap"),
)


def run_all(
    cases: Sequence[Case], solvers: Sequence[str], limits: Limits, table: Path, folder: Path | None
) -> None:
    """Append what the table lacks. Where no answer is listed, a verified one is the reference."""
    if not table.exists():
        table.write_text(table_line(_COLUMNS))
    known = {(row["model"], row["solver"]): row for row in read_table(table)}
    with TemporaryDirectory() as scratch:
        for case in cases:
            for solver in sorted(solvers, key=lambda solver: solver != "certify"):
                ours = known.get((case.name, "certify"))
                if not case.status and ours and ours["outcome"] == "right":
                    case = case._replace(status=ours["status"], objective=ours["objective"])
                if (case.name, solver) in known:
                    continue
                if solver == RECORDED:
                    result = recorded(folder, case) if folder else None
                else:
                    result = measure(solver, case, limits, Path(scratch))
                if result:
                    cells = [case.name, solver, *map(_cell, (limits.seconds, *result))]
                    known[case.name, solver] = dict(zip(_COLUMNS, cells, strict=True))
                    with table.open("a", encoding="utf-8") as file:
                        file.write(table_line(cells))
                    print(
                        case.name,
                        solver,
                        result.outcome,
                        f"{result.seconds:.2f} s",
                        file=sys.stderr,
                    )


def _cell(value: object) -> str:
    return "" if value is None else f"{value:.4f}" if isinstance(value, float) else str(value)


def charged(row: Record) -> float:
    """Seconds to an answer, with any check, and at most the limit. No answer costs the limit."""
    limit = float(row["limit"])
    if row["outcome"] not in ("right", "unjudged"):
        return limit
    apart = row["solver"] in (EXACT_SCIP, RECORDED)  # our own check is part of solving
    return min(limit, float(row["seconds"]) + apart * float(row["check_seconds"] or 0))


def summary(rows: Sequence[Record]) -> Iterator[str]:
    by_model: dict[str, dict[str, Record]] = {}
    for row in rows:
        by_model.setdefault(row["model"], {})[row["solver"]] = row
    solvers = list(dict.fromkeys(row["solver"] for row in rows))
    families = sorted({name.partition("/")[0] for name in by_model})
    alone = [(family,) for family in families if not any(family in group for group in _GROUPS)]
    for group in (*_GROUPS, *alone):
        if models := {k: v for k, v in by_model.items() if k.partition("/")[0] in group}:
            yield f"## {', '.join(family for family in group if family in families)}\n"
            yield from _means(list(models.values()), solvers)
            header = [
                "model",
                *(f"{solver}, s" for solver in solvers),
                "our MB",
                "verify, s",
                "certificate, KB",
            ]
            yield from markdown(header, (_model_line(k, v, solvers) for k, v in models.items()))


def _means(models: list[dict[str, Record]], solvers: list[str]) -> Iterator[str]:
    lines = []
    for solver in solvers:
        if not (rows := [runs[solver] for runs in models if solver in runs]):
            continue
        pairs = [
            (runs[solver], runs["certify"]) for runs in models if {solver, "certify"} <= set(runs)
        ]
        ratios = [charged(theirs) / charged(ours) for theirs, ours in pairs]
        outcomes = [row["outcome"] for row in rows]
        peaks = [float(row["megabytes"]) for row in rows if row["megabytes"]]
        lines.append(
            [
                solver,
                ", ".join(f"{outcomes.count(kind)} {kind}" for kind in sorted(set(outcomes))),
                f"{geometric_mean(map(charged, rows)):.3f}",
                *([f"{geometric_mean(ratios):.2f}", f"{min(ratios):.2f}"] if ratios else ["", ""]),
                f"{max(peaks):.0f}" if peaks else "",
            ]
        )
    header = [
        "solver",
        "outcomes",
        "geometric mean, s",
        "over ours",
        "lowest on a model",
        "peak MB",
    ]
    yield from markdown(header, lines)
    checks = [row for runs in models if (row := runs.get("certify")) and row["check_seconds"]]
    if checks:
        share = geometric_mean(
            float(row["check_seconds"]) / float(row["seconds"]) for row in checks
        )
        yield f"`verify` alone takes {share:.2f} of the time of `solve`, in the geometric mean.\n"


def _model_line(name: str, runs: dict[str, Record], solvers: list[str]) -> list[str]:
    ours = runs.get("certify", {})
    extras = [("megabytes", 1, 0), ("check_seconds", 1, 2), ("certificate_bytes", 1000, 1)]
    return [
        name,
        *(_time(runs[solver]) if solver in runs else "" for solver in solvers),
        *(
            f"{float(ours[key]) / unit:.{places}f}" if ours.get(key) else ""
            for key, unit, places in extras
        ),
    ]


def _time(row: Record) -> str:
    if row["outcome"] not in ("right", "unjudged"):
        return "verified gap" if row["outcome"] == "gap" else row["outcome"]
    remark = " (unjudged)" * (row["outcome"] == "unjudged")
    return f"{charged(row):.2f}{remark}" + " (check failed)" * (row["checked"] == "False")


def markdown(header: Sequence[str], lines: Iterable[Sequence[str]]) -> Iterator[str]:
    for cells in (header, ["---"] * len(header), *lines):
        yield f"| {' | '.join(cells)} |"
    yield ""
