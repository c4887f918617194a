"""The section DER, with one function for each reason.

A derived constraint holds at every point of the problem that meets its assumptions and, if there
are solutions, is better than all of them.
"""

from collections.abc import Callable
from typing import NamedTuple

from certify.checker.errors import Rejected
from certify.checker.fields import show
from certify.checker.vipr.claim import Claim
from certify.checker.vipr.constraints import (
    AT_LEAST,
    AT_MOST,
    EQUAL,
    Constraint,
    Form,
    Vector,
    combine,
    differing_term,
    dominates,
    fractional_term,
    mismatch,
    relation,
    rounded,
)
from certify.checker.vipr.problem import Problem, constraint_footprint, read_constraint
from certify.checker.vipr.tokens import Tokens, natural

Assumptions = frozenset[int]

_NONE: Assumptions = frozenset()
_TAUTOLOGY = Constraint(Form({}, 1), EQUAL, 0)
_ABSURDITY = Constraint(Form({}, 1), AT_LEAST, 1)
_INCOMPLETE = ("weak", "incomplete")
_MOST_NAMED = 5
_BYTES_PER_ASSUMPTION = 60


class Fact(NamedTuple):
    constraint: Constraint
    assumptions: Assumptions = _NONE
    footprint: int = 0


class Derivations:
    """The constraints that may still be used. `index` is that of the one being derived."""

    def __init__(self, tokens: Tokens, problem: Problem, claim: Claim) -> None:
        self.tokens, self.meter, self.problem, self.claim = tokens, tokens.meter, problem, claim
        self.index = len(problem.constraints)
        self.name = ""
        self.whole_objective = (
            fractional_term(problem.objective, problem.integers, self.meter) is None
        )
        self._facts = dict(enumerate(map(Fact, problem.constraints)))
        self._expiring: dict[int, list[int]] = {}

    def derive_next(self) -> Fact:
        self.name = self.tokens.name("another derivation")
        try:
            return self._derive()
        except Rejected as rejection:
            rejection.place = f"derivation {show(self.name)}"
            raise

    def fact(self, index: int) -> Fact:
        if index not in self._facts:
            raise Rejected("no use of a constraint after its declared last use", f"index {index}")
        return self._facts[index]

    def require_domination(self, found: Constraint, wanted: Constraint) -> None:
        if not dominates(found, wanted, self.meter):
            raise mismatch(found, wanted, self.problem.names, self.meter)

    def require_whole(self, form: Form, purpose: str) -> None:
        if (j := fractional_term(form, self.problem.integers, self.meter)) is not None:
            kind = "integer" if j in self.problem.integers else "continuous"
            raise Rejected(
                f"whole coefficients and integer variables {purpose}",
                f"{show(form.coefficient(j))} times the {kind} {show(self.problem.names[j])}",
            )

    def _derive(self) -> Fact:
        tokens = self.tokens
        constraint = read_constraint(tokens, self.problem)
        tokens.choice("the start of a reason", ("{",))
        assumptions = _REASONS[tokens.choice("a reason", _REASONS)](self, constraint)
        tokens.choice("the end of the reason", ("}",))
        last = tokens.word("the index of the last use")
        last_use = None if last == "-1" else natural(last, "the index of the last use, or -1")
        tokens.skip("global")
        held = constraint_footprint(constraint, self.problem)
        fact = Fact(constraint, assumptions, held + _BYTES_PER_ASSUMPTION * len(assumptions))
        self._keep(fact, last_use)
        return fact

    def _keep(self, fact: Fact, last_use: int | None) -> None:
        self.meter.reserve(fact.footprint)
        self._facts[self.index] = fact
        if last_use is not None:
            self._expiring.setdefault(max(last_use, self.index), []).append(self.index)
        for index in self._expiring.pop(self.index, ()):
            self.meter.release(self._facts.pop(index).footprint)
        self.index += 1


def confirm_derivations(tokens: Tokens, problem: Problem, claim: Claim) -> None:
    """Check every derivation, and that one of them proves the claim without assumptions."""
    tokens.section("DER")
    goal = _goal(problem, claim)
    derivations = Derivations(tokens, problem, claim)
    proved = dominates(_TAUTOLOGY, goal, tokens.meter)
    count, last = tokens.count("the number of derivations"), None
    for _ in range(count):
        last = derivations.derive_next()
        if not proved and not last.assumptions:
            proved = dominates(last.constraint, goal, tokens.meter)
    if not proved:
        if last is None:
            raise Rejected("a derivation of the claim", "none")
        rejection = _unproved(last, goal, problem, tokens)
        rejection.place = f"the last derivation {show(derivations.name)}"
        raise rejection
    if (extra := tokens.opening()) is not None:
        raise Rejected(f"the end of the file after {count} derivations", show(extra))


def _goal(problem: Problem, claim: Claim) -> Constraint:
    if claim.infeasible:
        return _ABSURDITY
    if claim.bound is None:
        return _TAUTOLOGY
    return Constraint(problem.objective, problem.direction, claim.bound)


def _unproved(last: Fact, goal: Constraint, problem: Problem, tokens: Tokens) -> Rejected:
    if last.assumptions:
        return Rejected("no assumptions", f"that it rests on constraint {min(last.assumptions)}")
    if goal is _ABSURDITY:
        return Rejected("an absurdity", "a constraint that can be met")
    return mismatch(last.constraint, goal, problem.names, tokens.meter)


def _assume(state: Derivations, stated: Constraint) -> Assumptions:
    return frozenset([state.index])


def _linear(state: Derivations, stated: Constraint) -> Assumptions:
    combination, assumptions = _combination(state)
    state.require_domination(combination, stated)
    return assumptions


def _round(state: Derivations, stated: Constraint) -> Assumptions:
    combination, assumptions = _combination(state)
    state.require_whole(combination.form, "to round")
    state.require_domination(rounded(combination), stated)
    return assumptions


def _unsplit(state: Derivations, stated: Constraint) -> Assumptions:
    tokens = state.tokens
    first, left, second, right = (
        tokens.indices([text], state.index, "an earlier constraint")[0]
        for text in tokens.take(4, "four indices")
    )
    _require_disjunction(state, state.fact(left).constraint, state.fact(right).constraint)
    remaining = _NONE
    for case, branch in ((state.fact(first), left), (state.fact(second), right)):
        state.require_domination(case.constraint, stated)
        state.meter.spend(len(case.assumptions))
        remaining |= case.assumptions - {branch}
    return remaining


def _require_disjunction(state: Derivations, one: Constraint, other: Constraint) -> None:
    down, up = (one, other) if one.sense == AT_MOST else (other, one)
    opposed = (down.sense, up.sense) == (AT_MOST, AT_LEAST)
    if not opposed or down.side.denominator != 1 or up.side != down.side + 1:
        found = f"'{relation(one)}' and '{relation(other)}'"
        raise Rejected("branches '<= k' and '>= k + 1' for an integer k", found)
    if (j := differing_term(down.form, up.form, state.meter)) is not None:
        raise Rejected("branches on one form", f"a difference in {show(state.problem.names[j])}")
    state.require_whole(down.form, "to split")


def _better_than_solution(state: Derivations, stated: Constraint) -> Assumptions:
    best, direction = state.claim.best, state.problem.direction
    if best is None:
        raise Rejected("a solution for 'sol' to rest on", "none")
    cut_off = best - direction if state.whole_objective else best
    state.require_domination(Constraint(state.problem.objective, -direction, cut_off), stated)
    return _NONE


def _combination(state: Derivations) -> tuple[Constraint, Assumptions]:
    length = state.tokens.word("the number of multipliers")
    if length in _INCOMPLETE:
        raise _incomplete(state)
    multipliers = state.tokens.vector(length, state.index, "an earlier constraint")
    if 0 in multipliers.numerators:
        used = [k for k, numerator in enumerate(multipliers.numerators) if numerator]
        multipliers = Vector(*([column[k] for k in used] for column in multipliers))
    facts = list(map(state.fact, multipliers.indices))
    sets = [fact.assumptions for fact in facts if fact.assumptions]
    state.meter.spend(sum(map(len, sets)))
    premises = [fact.constraint for fact in facts]
    return combine(premises, multipliers, state.meter), _NONE.union(*sets)


def _incomplete(state: Derivations) -> Rejected:
    """Name this incomplete derivation and those that follow, as far as each has its own line."""
    tokens = state.tokens
    names, count, line = [show(state.name)], 1, tokens.line
    while tokens.next_line():
        words = tokens.words
        reason = words[words.index("{") + 1 :][:2] if "{" in words else []
        if reason[1:] and reason[1] in _INCOMPLETE and not words[0].startswith("%"):
            count += 1
            if count <= _MOST_NAMED:
                names.append(show(words[0]))
    tokens.line = line
    more = f" and {count - len(names)} more" if count > len(names) else ""
    return Rejected(
        "complete derivations",
        f"incomplete ones, which viprcomp must complete first: {', '.join(names)}{more}",
    )


_REASONS: dict[str, Callable[[Derivations, Constraint], Assumptions]] = {
    "asm": _assume,
    "lin": _linear,
    "rnd": _round,
    "uns": _unsplit,
    "sol": _better_than_solution,
}
