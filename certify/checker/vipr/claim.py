"""The sections RTP and SOL: what is claimed, and the solutions that bear it out."""

from typing import NamedTuple

from certify.checker.arithmetic import Rational, size
from certify.checker.errors import Rejected
from certify.checker.fields import show
from certify.checker.vipr.constraints import (
    AT_LEAST,
    Form,
    evaluate,
    fractional_term,
    relation,
    respects,
)
from certify.checker.vipr.problem import Problem, read_form
from certify.checker.vipr.tokens import Tokens


class Claim(NamedTuple):
    """`best` is the value of a checked solution. The rest is left to the derivations."""

    infeasible: bool
    bound: Rational | None
    best: Rational | None


def read_claim(tokens: Tokens, problem: Problem) -> Claim:
    tokens.section("RTP")
    infeasible = tokens.choice("a claim", ("infeas", "range")) == "infeas"
    bound = promised = None
    if not infeasible:
        lower, upper = _read_end(tokens, "-inf"), _read_end(tokens, "inf")
        bound, promised = (lower, upper) if problem.direction == AT_LEAST else (upper, lower)
    best = _best_solution(tokens, problem)

    found = "none" if best is None else f"one of value {show(best)}"
    if promised is not None and (best is None or not respects(promised, problem.direction, best)):
        raise Rejected(f"a solution at least as good as {show(promised)}", found)
    # The rule `sol` is sound only because these two are refused here.
    if best is not None and infeasible:
        raise Rejected("no solution to a problem that is claimed infeasible", found)
    if best is not None and bound is not None and not respects(best, problem.direction, bound):
        raise Rejected(f"no solution better than the claimed bound {show(bound)}", found)
    return Claim(infeasible, bound, best)


def _read_end(tokens: Tokens, infinite: str) -> Rational | None:
    text = tokens.word("an end of the range")
    return None if text == infinite else tokens.number(text)


def _best_solution(tokens: Tokens, problem: Problem) -> Rational | None:
    tokens.section("SOL")
    best = None
    for _ in range(tokens.count("the number of solutions")):
        name = tokens.name("a solution")
        point = read_form(tokens, tokens.word("the number of terms"), len(problem.names))
        _require_feasible(point, f"the solution {show(name)}", problem, tokens)
        value = evaluate(problem.objective, point, tokens.meter)
        tokens.meter.spend(size(value) * size(best or 0))
        if best is None or respects(best, problem.direction, value):
            best = value
    return best


def _require_feasible(point: Form, owner: str, problem: Problem, tokens: Tokens) -> None:
    whole = Form({j: x for j, x in point.terms.items() if j in problem.integers}, point.scale)
    if (j := fractional_term(whole, problem.integers, tokens.meter)) is not None:
        wanted = f"a whole value for {show(problem.names[j])} in {owner}"
        raise Rejected(wanted, show(point.coefficient(j)))
    for label, constraint in zip(problem.labels, problem.constraints, strict=True):
        value = evaluate(constraint.form, point, tokens.meter)
        tokens.meter.spend(size(value) * size(constraint.side))
        if not respects(value, constraint.sense, constraint.side):
            wanted = f"{owner} to meet the constraint {show(label)}, '{relation(constraint)}'"
            raise Rejected(wanted, show(value))
