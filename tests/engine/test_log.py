"""The log and the statistics tell the truth, and do not steer the search."""

import json
import pickle
import random
import subprocess
import sys
from itertools import pairwise
from types import SimpleNamespace

import pytest

from certify import Model, Row, Variable
from certify.api.log import Log
from certify.api.stats import stats_lines, stats_report
from certify.engine.checkpoints import Incumbent
from certify.engine.ledger import Ledger
from certify.engine.problem import Problem
from certify.engine.run import Watch, answer_from, run
from certify.engine.search import Controls, Search
from certify.engine.settings import Settings
from certify.formats.json_model import to_text
from tests.engine.tree.models import fixed_charge, packing, signed, stable_set
from tests.small_models import brute_force

BRANCHY = packing(random.Random(5), n=25, m=6)
EAGER = Settings(seconds_between_polls=0, seconds_between_log_lines=0)


def watched(model, method="cut", **controls):
    events = []
    return run(
        model, method, Controls(log=events.append, stats=True, settings=EAGER, **controls)
    ), events


def of_kind(answer, *kinds):
    return [entry for entry in answer.stats.entries if entry.kind in kinds]


@pytest.fixture(scope="module")
def tree():
    return watched(BRANCHY)


@pytest.mark.parametrize("family", [packing, stable_set, fixed_charge, signed])
@pytest.mark.parametrize("method", ["auto", "cut"])
def test_every_line_holds_the_optimum_and_the_certificate_is_the_same(family, method):
    model = family(random.Random(1))
    answer, events = watched(model, method)
    assert answer.certificate == run(model, method).certificate
    sign, optimum = 1 if model.maximize else -1, brute_force(model, reach=64)
    assert (events[0].occasion, events[-1].occasion) == ("start", "end")
    assert events[-1].progress[3:5] == (optimum, optimum)
    for _, _, (_, _, _, best, bound, *_), _ in events:
        assert best is None or sign * best <= sign * optimum
        assert bound is None or sign * bound >= sign * optimum


def test_the_bound_moves_while_the_tree_runs(tree):
    answer, events = tree
    bounds = [e.progress.bound for e in events if 0 < e.progress.nodes < answer.nodes]
    assert len(set(bounds)) > 2
    assert all(earlier >= later >= answer.objective for earlier, later in pairwise(bounds))


def test_each_solution_has_a_line_and_is_credited_to_what_found_it(tree):
    answer, events = tree
    found = [event for event in events if event.occasion == "solution"]
    assert found[-1].progress.objective == answer.objective
    credits = {e.name: e.gains.get("solutions", 0) for e in of_kind(answer, "heuristic", "search")}
    for name in {event.detail for event in found}:
        assert credits[name] == sum(event.detail == name for event in found)


def test_the_parts_add_up_to_the_steps_in_the_file(tree):
    answer, _ = tree
    steps = json.loads(answer.certificate)["proof"]["steps"]
    size = len(answer.certificate[answer.certificate.index('"steps":[') :].rstrip("}\n"))
    parts = of_kind(answer, "presolve", "tightening", "separator", "heuristic", "search")
    for entries in (of_kind(answer, "method"), parts):
        assert sum(entry.steps for entry in entries) == len(steps)
        assert sum(entry.size for entry in entries) == size - len('"steps":[')
    assert any(entry.size for entry in of_kind(answer, "separator"))


def test_the_wording_keeps_every_event_and_entry(tree):
    answer, events = pickle.loads(pickle.dumps(tree))
    lines = []
    log = Log(lines.append)
    for event in events:
        log(event)
    entries = sum(len(row.terms) for row in BRANCHY.rows)
    assert lines[0] == f"model: rows 6, variables 25, integer 25, non-zeros {entries}"
    assert sum(line[0] == "*" for line in lines) == sum(e.occasion == "solution" for e in events)
    assert lines[-1].split()[3:6] == [str(answer.objective), str(answer.objective), "0%"]
    report = json.loads(json.dumps(stats_report(answer.stats)))
    names = [record["name"] for table in report.values() for record in table]
    assert sorted(names) == sorted(entry.name for entry in answer.stats.entries)
    rows = [line for line in stats_lines(answer.stats) if line[0] == " "]
    assert all(row.startswith(f"  {name} ") for row, name in zip(rows, names, strict=True))


def test_a_model_without_an_optimum_logs_no_values():
    variables = (Variable("x", 0, None, True), Variable("y", 0, None, True))
    model = Model(variables, (Row("r", ((0, 2), (1, -3)), 1, 1),), ((0, 1),), maximize=True)
    answer, events = watched(model, "auto")
    assert answer.status == "unbounded"
    assert {event.progress[3:5] for event in events} == {(None, None)}


def test_a_limit_names_what_ran_although_it_found_nothing():
    model, seen = packing(random.Random(5), n=40, m=10), [0]
    answer, _ = watched(
        model, "auto", interrupted=lambda: seen[-1] > 3, progress=lambda p: seen.append(p.nodes)
    )
    longest = max(of_kind(answer, "method"), key=lambda entry: entry.seconds)
    assert (answer.status, answer.method, answer.nodes) == ("limit", longest.name, seen[-1])


def test_a_rescued_answer_has_the_last_standing():
    model, published, standings = packing(random.Random(5)), [], []
    watch = Watch(to_text(model), published.append, standings.append)
    run(model, "cut", Controls(stats=True), None, watch)
    first = next(piece for piece in published if isinstance(piece, Incumbent))
    last = pickle.loads(pickle.dumps(standings[-1]))._replace(effort=(77, 0))
    answer = answer_from(model, watch.model_text, first, None, "time is up", last)
    assert (answer.status, answer.method, answer.nodes) == ("limit", "cut", 77)
    assert answer.stats.entries


def test_an_inner_booking_stops_the_outer_one():
    ledger, meter = Ledger(), SimpleNamespace(work=100)
    with ledger.book("search", "outer", meter):
        meter.work += 1
        with pytest.raises(KeyError), ledger.book("heuristic", "inner", meter):
            meter.work += 20
            raise KeyError
        meter.work += 300
    meter.work += 4000
    assert [(e.name, e.work) for e in ledger.stats().entries] == [("outer", 301), ("inner", 20)]


def test_a_method_is_booked_and_closed_under_its_own_name():
    search, closed_as = Search(Problem(Model(())), Controls()), []

    def strategy():
        try:
            search.nodes += 2
            yield from (5, 7, 9)
        finally:
            closed_as.append(search.method)

    turns = search.as_method("split", strategy())
    assert (next(turns), next(turns)) == (5, 7)
    search.method = "sweep"
    turns.close()
    search.note_fault("split", "it failed")
    (entry,) = search.ledger.stats().entries
    assert (entry.calls, entry.work, entry.gains) == (2, 12, {"nodes": 2, "faults": 1})
    assert (closed_as, search.faults) == (["split"], ["it failed"])


def test_a_proof_can_be_assembled_without_numpy_or_highs():
    code = "import sys, certify.engine.tree.assembly; print({'numpy', 'highspy'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
