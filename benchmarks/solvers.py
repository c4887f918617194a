"""Each solver on one model, and the judgement of its answer."""

import json
import os
import re
import sys
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from benchmarks.collection import Case, read_table
from benchmarks.process import Finished, run
from certify.formats import read_model, render_model
from certify.formats.output import write_atomically
from certify.model import Model, Terms
from certify.rationals import format_rational, parse_rational

CERTIFY = (sys.executable, "-m", "certify")
EXACT_SCIP, RECORDED = "exact-scip", "exact-scip (recorded)"
_PACKAGES = {"highs": "highspy", "scip": "pyscipopt", "cpsat": "ortools"}
_BINARIES = ("EXACT_SCIP", "VIPRCOMP", "VIPRCHK")
_ANSWERS = ("optimal", "infeasible", "unbounded")
_GRACE = 5  # seconds past its own limit before a process is killed
_TOLERANCE = Fraction(1, 10**6)


class Limits(NamedTuple):
    seconds: float = 20
    megabytes: int = 4096


class Result(NamedTuple):
    """`outcome` is right, wrong, unjudged, gap (verified), limit or failed."""

    outcome: str
    status: str = ""
    objective: str = ""
    seconds: float = 0
    megabytes: float | None = None
    check_seconds: float | None = None
    certificate_bytes: int | None = None
    checked: bool | None = None


def available(folder: Path | None) -> list[str]:
    solvers = ["certify", *(name for name, package in _PACKAGES.items() if find_spec(package))]
    if all(map(os.environ.get, _BINARIES)):
        return [*solvers, EXACT_SCIP]
    return [*solvers, RECORDED] if folder and (folder / "peers.tsv").exists() else solvers


def measure(solver: str, case: Case, limits: Limits, scratch: Path) -> Result:
    if solver == "certify":
        return _certify(case, limits, scratch)
    if solver == EXACT_SCIP:
        return _exact_scip(case, limits, scratch)
    return _floating(solver, case, limits, scratch)


def recorded(folder: Path, case: Case) -> Result | None:
    for row in read_table(folder / "peers.tsv"):
        if row["model"] == case.name:
            return Result(
                {"right": "right", "wrong": "wrong", "timeout": "limit"}.get(row["scip"], "failed"),
                row["scip_status"],
                seconds=float(row["scip_s"] or 0),
                check_seconds=float(row["check_s"]) if row["check_s"] else None,
                certificate_bytes=int(row["proof_bytes"]) if row["proof_bytes"] else None,
                checked=row["checked"] == "yes" if row["checked"] else None,
            )
    return None


def _judged(case: Case, status: str, objective: str, done: Finished) -> Result:
    if status not in _ANSWERS:
        outcome = "limit" if done.killed or "limit" in status else "failed"
    elif not case.status:
        outcome = "unjudged"
    else:
        right = status == case.status and (status != "optimal" or objective == case.objective)
        outcome = "right" if right else "wrong"
    return Result(outcome, status, objective, done.seconds, done.megabytes)


def _certify(case: Case, limits: Limits, scratch: Path) -> Result:
    certificate = scratch / "certificate.json"
    certificate.unlink(missing_ok=True)
    options = ["-o", certificate, "--json", "--time-limit", limits.seconds]
    patience = 2 * limits.seconds + _GRACE  # a gap is still checked after the limit
    done = run([*CERTIFY, "solve", case.path, *options], patience, limits.megabytes)
    if done.code not in (0, 3) or not done.output:
        return _judged(case, "", "", done)
    report = json.loads(done.output)
    result = _judged(case, report["status"] or "", report["objective"] or "", done)
    if not certificate.exists():
        return result if result.outcome == "limit" else result._replace(outcome="failed")
    verify = [*CERTIFY, "verify", certificate, "--model", case.path, "--json"]
    check = run(verify, patience, limits.megabytes)
    checked = check.code in (0, 3) and json.loads(check.output or "{}").get("verified") is True
    outcomes = {"limit": "gap", "unjudged": "right"} if checked else {"limit": "limit"}
    return result._replace(
        outcome=outcomes.get(result.outcome, result.outcome if checked else "failed"),
        check_seconds=check.seconds,
        certificate_bytes=certificate.stat().st_size,
        checked=checked,
    )


def _floating(solver: str, case: Case, limits: Limits, scratch: Path) -> Result:
    model, path = read_model(case.path, warn=lambda _: None), case.path
    if solver == "cpsat":
        write_atomically(path := scratch / "model.mps", render_model(model, "mps"))
    command = [sys.executable, "-P", Path(__file__).with_name("peer.py"), solver, path]
    done = run([*command, limits.seconds], limits.seconds + _GRACE, limits.megabytes)
    if done.code:
        return _judged(case, "", "", done)
    status, objective, values = json.loads(done.output.splitlines()[-1])
    value = worth(model, values, objective, case.objective) if status == "optimal" else ""
    return _judged(case, status, value, done)


def worth(model: Model, values: dict[str, float], objective: float, expected: str) -> str:
    """The exact value of a floating-point answer.

    A pure integer point is rounded, and must then be exactly feasible. With continuous variables
    no double is exact, so an objective within 10^-6, or a few roundings, counts as the expected.
    """
    if not all(variable.integer and variable.name in values for variable in model.variables):
        target = parse_rational(expected or "0")
        slack = max(_TOLERANCE, abs(Fraction(target)) / 2**50)
        return (
            expected if expected and abs(Fraction(objective) - target) <= slack else repr(objective)
        )
    point = [round(values[variable.name]) for variable in model.variables]

    def value(terms: Terms) -> Fraction | int:
        return sum(coefficient * point[j] for j, coefficient in terms)

    levels = [(row.lower, value(row.terms), row.upper) for row in model.rows]
    levels += [(one.lower, x, one.upper) for one, x in zip(model.variables, point, strict=True)]
    for lower, level, upper in levels:
        if (lower is not None and level < lower) or (upper is not None and level > upper):
            return "infeasible point"
    return format_rational(value(model.objective) + model.constant)


def _exact_scip(case: Case, limits: Limits, scratch: Path) -> Result:
    scip, complete, check = (os.environ[name] for name in _BINARIES)
    proof, completed = scratch / "proof.vipr", scratch / "proof_complete.vipr"
    for stale in (proof, completed):
        stale.unlink(missing_ok=True)
    script = (
        f'set exact enable TRUE set certificate filename "{proof}" '
        f'set limits time {limits.seconds} read "{case.path}" optimize quit'
    )
    done = run([scip, "-c", script], limits.seconds + _GRACE, limits.megabytes)
    verdict = re.search(r"SCIP Status.*\[(optimal|infeasible|unbounded|.*limit)", done.output)
    value = re.search(r"Exact Primal Bound\s*:\s*\+?(-?[0-9/]+)", done.output)
    result = _judged(case, verdict[1] if verdict else "", value[1] if value else "", done)
    if result.status not in _ANSWERS or not proof.exists():
        return result
    completion = run([complete, "--threads=1", proof], *limits)
    checking = run([check, completed if completed.exists() else proof], *limits)
    return result._replace(
        check_seconds=completion.seconds + checking.seconds,
        certificate_bytes=proof.stat().st_size,
        checked=checking.code == 0 and "Successfully verified" in checking.output,
    )
