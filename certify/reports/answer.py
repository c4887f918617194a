"""A checked answer, as JSON and for people."""

from collections.abc import Mapping

from certify.engine.run import Answer
from certify.engine.search import Progress
from certify.engine.writer import by_name
from certify.model import Model, Rational
from certify.rationals import decimal, exact, format_rational, magnitude, ratio
from certify.reports.numbers import counted, first_few, in_full, listing, number, shown_name
from certify.reports.status import Exit, Report
from certify.reports.verdict import exact_lines, gap_kind

_LISTED_VALUES = 40
_WIDEST_NAME = 40
_BEFORE_A_GRAPH = ("define", "symmetry", "proximity")
_DUALS = {
    "duals": ("duals", "row's dual"),
    "reduced_costs": ("reduced costs", "reduced cost"),
    "farkas": ("Farkas multipliers", "row's multiplier"),
    "ray": ("ray", "variable's change"),
}


def answer_status(answer: Answer) -> int:
    is_cut_short = answer.listing is not None and answer.reason is not None
    return Exit.LIMIT if answer.status == "limit" or is_cut_short else Exit.PROVED


def answer_kind(answer: Answer) -> str:
    return gap_kind(answer.objective, answer.bound) if answer.status == "limit" else answer.status


def answer_report(model: Model, answer: Answer) -> Report:
    report: Report = {
        "status": answer.status,
        "objective": exact(answer.objective),
        "solution": None if answer.solution is None else by_name(model, answer.solution),
        "bound": exact(answer.bound),
        "method": answer.method,
        "verified": answer.verified,
        "reason": answer.reason,
        "nodes": answer.nodes,
        "states": answer.states,
    } | {
        key: {name: format_rational(value) for name, value in values.items()}
        for key, values in _duals(model, answer).items()
    }
    if answer.listing is not None:
        from certify.reports.lists import list_report

        report |= list_report(model, answer.listing)
    if answer.parts.files:
        report["parts"] = len(answer.parts.files)
    if answer.stats is None:
        return report
    from certify.api.stats import stats_report

    return report | {"stats": stats_report(answer.stats)}


def answer_stats(answer: Answer) -> list[str]:
    if answer.stats is None:
        return []
    from certify.api.stats import stats_lines

    return stats_lines(answer.stats)


def _duals(model: Model, answer: Answer) -> dict[str, dict[str, Rational]]:
    """Those of duals, reduced costs, Farkas multipliers and a ray that the certificate proves."""
    is_mixed = answer.status == "optimal" and any(v.integer for v in model.variables)
    if is_mixed or answer.status == "limit":
        return {}
    from certify.api.duals import duals_of

    found = duals_of(model, answer)._asdict()
    return {key: values for key, values in found.items() if values is not None}


def first_line(model: Model, answer: Answer) -> str:
    """The verdict, with what is proved of a list."""
    if answer.listing is None:
        return answer_line(answer)
    from certify.reports.lists import list_line

    return list_line(model, answer, answer.listing, answer_line(answer))


def answer_line(answer: Answer) -> str:
    objective, bound = answer.objective, answer.bound
    if answer.status != "limit":
        value = "" if objective is None else f": objective {number(objective)}"
        return f"{answer.status}{value}, verified"
    facts = [
        "no solution found" if objective is None else f"best objective {number(objective)}",
        "no bound proved" if bound is None else f"proved bound {number(bound)}",
    ]
    if objective is not None and bound is not None:
        gap = magnitude(bound - objective)
        facts.append(f"gap {number(gap)}")
        if objective:
            facts.append(f"about {decimal(ratio(100 * gap, magnitude(objective)), 3)}%")
    return f"limit: {answer.reason}; {', '.join(facts)}"


def answer_details(model: Model, answer: Answer, brief: bool, duals: bool) -> list[str]:
    """What follows the verdict. Unless it is to be `brief`, nothing here is shortened."""
    verdict = answer_line(answer)
    lines = [] if brief else exact_lines(verdict, exact(answer.objective), exact(answer.bound))
    with in_full(not brief):
        found, solution = answer.listing, answer.solution
        if found is not None and (len(found.solutions) > 1 or found.unchecked):
            from certify.reports.lists import list_lines

            lines += list_lines(model, found)
        elif solution is not None:
            names = (variable.name for variable in model.variables)
            solution = [*found.solutions[0]] if found and found.solutions else solution
            lines += _values(dict(zip(names, solution, strict=True)), "variable")
        if duals:
            lines += _dual_lines(model, answer)
        # The witness speaks of one solution's path.
        return [*lines, *([] if found else _witness(answer.certificate)), _method(answer)]


def _dual_lines(model: Model, answer: Answer) -> list[str]:
    lines = []
    for key, values in _duals(model, answer).items():
        heading, noun = _DUALS[key]
        lines += [f"{heading}:", *_values(values, noun)]
    return lines or ["no duals: only a solved LP has them, or a model whose LP is infeasible"]


def _values(values: Mapping[str, Rational], noun: str) -> list[str]:
    entries = [(name, value) for name, value in values.items() if value]
    shown, more = first_few(entries, _LISTED_VALUES)
    names = [shown_name(name) for name, _ in shown]
    width = min(_WIDEST_NAME, max(map(len, names), default=0))
    sides = [f"= {number(value)}".replace("= ≈", "≈ ") for _, value in shown]
    lines = [f"  {name:<{width}} {side}" for name, side in zip(names, sides, strict=True)]
    if more:
        lines.append(f"  and {more:,} more, which --full lists")
    if len(entries) < len(values):
        lines.append(f"  every {'other ' * bool(entries)}{noun} is 0")
    return lines


def _witness(certificate: str) -> list[str]:
    from certify.api.excerpts import opening_of_proof, without_proof
    from certify.reports.explaining.location import GRAPH_RULES, Location, rests_on_witness
    from certify.reports.explaining.notation import Notation

    if not any(f'"{rule}"' in certificate for rule in GRAPH_RULES):
        return []
    proof = opening_of_proof(certificate, (*_BEFORE_A_GRAPH, *GRAPH_RULES))
    if not rests_on_witness(proof):
        return []
    document = without_proof(certificate)
    notation = Notation(document["model"])
    location = Location(notation, document["claim"], proof)

    def name(quantity: int) -> str:
        is_row = quantity >= notation.system.variable_count
        return "row " * is_row + shown_name(notation.names[quantity])

    bound = f"the {'LP ' * location.is_vertex}bound {number(location.bound)}"
    rounded = ", with sides rounded to whole numbers," * location.rounded
    budget = number(magnitude(location.bound - location.objective))
    basis = listing([*map(name, location.basis)]) or "empty"
    moves = listing([f"{name(q)} by {number(amount)}" for q, amount in location.path.items()])
    return [
        f"proximity witness: {bound}{rounded} leaves a budget of {budget}",
        *[f"basis: {basis}"] * location.is_basis,
        f"path: {f'move {moves}' if moves else 'no move is needed'}",
    ]


def _method(answer: Answer) -> str:
    if answer.explicit_graph is not None:
        nodes, edges = map(counted, answer.explicit_graph, ("node", "edge"))
        effort = f"longest path in an explicit DAG of {nodes} and {edges}"
    else:
        counts = ((answer.nodes, "node"), (answer.states, "state"))
        effort = " and ".join(counted(count, unit) for count, unit in counts if count)
        effort = effort and f"after {effort} in all"
    if answer.parts.files:
        effort = ", ".join(filter(None, (effort, f"in {counted(len(answer.parts.files), 'part')}")))
    lister = answer.listing.method if answer.listing else ""
    for_list = f", and {lister} for the list" if lister not in ("", answer.method) else ""
    return f"method: {answer.method}{for_list}" + (f" ({effort})" if effort else "")


def progress_line(progress: Progress) -> str:
    """
    >>> progress_line(Progress("cut", 1200, 0, 95, 100))
    '1,200 nodes  best 95  bound 100  gap 5'
    """
    _, nodes, states, best, bound, listed, remark = progress
    gap = None if best is None or bound is None else max(bound - best, best - bound)
    counts = (listed, "listed"), (nodes, "nodes"), (states, "states")
    parts = [f"{count:,} {unit}" for count, unit in counts if count]
    parts += [remark] * bool(remark)
    values = {"best": best, "bound": bound, "gap": gap}
    return "  ".join(parts + [f"{k} {decimal(v, 8)}" for k, v in values.items() if v is not None])
