"""The checker's verdict, as an exit status, as JSON and for people."""

from certify.checker import Verdict
from certify.formats.text import printable
from certify.model import Rational
from certify.rationals import decimal, exact, parse_rational
from certify.reports.numbers import counted, number
from certify.reports.status import Exit, Report

_CONFIRMATIONS: dict[tuple[str, ...], str] = {
    ("python", "coq"): "Confirmed by both checkers: the one in Python, and the one proved in Coq.",
    ("python",): "Confirmed only by the checker in Python.",
    ("coq",): "Confirmed only by the checker proved in Coq.",
}


def verdict_status(verdict: Verdict, no_gap: bool = False) -> int:
    if verdict.verified:
        is_open = verdict.status == "limit" or verdict.complete is False
        return Exit.LIMIT if no_gap and is_open else Exit.PROVED
    return Exit.LIMIT if verdict.limit_reached else Exit.REJECTED


def verdict_kind(verdict: Verdict) -> str:
    """What a batch's summary counts it as."""
    if not verdict.verified:
        return "undecided" if verdict.limit_reached else "rejected"
    return gap_kind(verdict.objective, verdict.bound) if verdict.status == "limit" else "verified"


def gap_kind(objective: object, bound: object) -> str:
    return "with nothing proved" if objective is None and bound is None else "with a gap only"


def verdict_report(verdict: Verdict, confirmed_by: tuple[str, ...] | None = None) -> Report:
    of_list = () if verdict.count is None else ("count", "complete", "within", "up_to_symmetry")
    return {
        "verified": verdict.verified,
        "status": verdict.status,
        "objective": verdict.objective,
        "bound": verdict.bound,
        "reason": verdict.reason,
        **({} if verdict.parts is None else {"parts": verdict.parts}),
        **{key: getattr(verdict, key) for key in of_list},
    } | ({} if confirmed_by is None else {"confirmed_by": list(confirmed_by)})


def verdict_line(verdict: Verdict) -> str:
    line = _without_a_list(verdict)
    if verdict.count is None or verdict.status == "infeasible":
        return line
    if verdict.status == "limit":
        return f"{line}; {counted(verdict.count, 'solution')} listed, and the list is not complete"
    within, complete = parse_rational(str(verdict.within)), bool(verdict.complete)
    modulo, is_pure = bool(verdict.up_to_symmetry), bool(verdict.all_integer)
    words = listed_in_words(verdict.count, complete, within, modulo, is_pure=is_pure)
    return f"{line}; {words}"


def listed_in_words(
    count: int,
    complete: bool,
    within: Rational,
    up_to_symmetry: bool,
    has_objective: bool = True,
    is_pure: bool = False,
) -> str:
    """Unless all variables are integer, the words say that only those count.

    >>> listed_in_words(1, True, 0, True, is_pure=True)
    'the optimal solution is unique up to symmetry'
    >>> listed_in_words(3, True, 2, False)
    'there are exactly 3 solutions within 2 of the optimum, told apart by their integer variables'
    """
    noun = "optimal solution" if has_objective and not within else "solution"
    near = f" within {number(within)} of the optimum" if has_objective and within else ""
    solutions = counted(count, noun) + near
    if not complete:
        return f"{solutions} {'is' if count == 1 else 'are'} listed, and the list is not complete"
    modulo = " up to symmetry" * up_to_symmetry
    if count == 1:
        return f"the {noun}{near} is unique{modulo}" + " in its integer variables" * (not is_pure)
    apart = ", told apart by their integer variables" * (not is_pure)
    return f"there are {'at most' if up_to_symmetry else 'exactly'} {solutions}{modulo}{apart}"


def _without_a_list(verdict: Verdict) -> str:
    if not verdict.verified:
        return f"{verdict_kind(verdict)}: {printable(str(verdict.reason))}"
    objective, bound = (v and number(parse_rational(v)) for v in (verdict.objective, verdict.bound))
    if verdict.status != "limit":
        return f"verified: {verdict.status}" + (f", objective {objective}" if objective else "")
    if not objective and not bound:
        return "proves nothing: the certificate is well formed, but has no solution and no bound"
    facts = (
        f"a solution has objective {objective}" if objective else "no solution is given",
        f"none is better than {bound}" if bound else "no bound is proved",
    )
    return f"verified: a gap only; {', and '.join(facts)}"


def confirmation_lines(confirmed_by: tuple[str, ...] | None) -> list[str]:
    """Which of the two checkers of `--formal` have confirmed the claim, if any."""
    return [_CONFIRMATIONS[confirmed_by]] if confirmed_by else []


def tolerance_lines(tolerance: Rational | None) -> list[str]:
    """The answer or the verdict is then about another model than the file's."""
    return [f"for the model with its rows widened by {decimal(tolerance)}"] if tolerance else []


def tolerance_report(tolerance: Rational | None) -> Report:
    return {} if tolerance is None else {"tolerance": exact(tolerance)}


def exact_lines(line: str, objective: str | None, bound: str | None) -> list[str]:
    """The numbers that a verdict's line has shortened, for output that goes to a file."""
    values = {"objective": objective, "bound": None if bound == objective else bound}
    return [f"exact {name}: {text}" for name, text in values.items() if text and text not in line]
