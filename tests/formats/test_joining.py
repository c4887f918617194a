"""A joined proof makes the checker take the same steps at the same nodes as its files do."""

import copy
import json
from random import Random

import pytest

from certify.checker import Limits, check, rules
from certify.checker.folder import compose
from certify.checker.limits import BASE_WORK, Meter
from certify.checker.verdict import receipt
from certify.engine.writer import write_certificate
from certify.formats.joining import joined
from tests.checker.building import (
    bound,
    changed,
    step,
    table,
)
from tests.checker.folders import NESTED, escaped, in_parts, random_model


def as_written(document):
    text = write_certificate(json.dumps(document["model"]), document["claim"], document["proof"])
    assert json.loads(text)["proof"] == document["proof"]
    return text


def reversed_keys(document):
    return json.dumps(dict(reversed(document.items())), indent=1)


LAYOUTS = {
    "as written": as_written,
    "one line": json.dumps,
    "model last": reversed_keys,
    "escaped": escaped,
}


def join(documents, dump=json.dumps, work=0):
    texts = {f"{name}.json": dump(document) for name, document in documents.items()}
    receipts = {name: receipt(text, None, Meter(Limits(), 0)) for name, text in texts.items()}
    main = receipts["main.json"]
    assert compose(main, receipts.get).verified
    main = main._replace(work=main.work + work)
    return "".join(joined(texts["main.json"], main, texts.get, receipts.get))


@pytest.fixture
def trace(monkeypatch):
    """Each step that the checker takes, with all that it can see of its node."""
    taken = []

    def traced(rule):
        def cases(system, step):
            seen = system.forms, system.integral, system.sides, system.strict, system.clauses
            known = system.steps_taken, system.symmetries, system.refuted, system.is_void
            own = {key: value for key, value in step.items() if key not in ("part", "cut_off")}
            taken.append((step.get("part"), own, copy.deepcopy((seen, known))))
            return rule.cases(system, step)

        return rule._replace(cases=cases)

    monkeypatch.setattr(rules, "RULES", {name: traced(rule) for name, rule in rules.RULES.items()})

    def of(text):
        taken.clear()
        assert receipt(text, None, Meter(Limits(), 0)).provided.verified
        return taken[:]

    return of


@pytest.mark.parametrize("seed", range(12))
def test_the_same_steps_meet_the_same_nodes(seed, trace):
    random = Random(seed)
    documents = in_parts(random_model(random), random)

    def in_turn(name):
        for part, *taken in trace(json.dumps(documents[name])):
            yield None, *taken
            yield from in_turn(part.removesuffix(".json")) if part else ()

    whole = join(documents, random.choice([*LAYOUTS.values()]))
    assert trace(whole) == list(in_turn("main"))
    assert check(whole) == receipt(json.dumps(documents["main"]), None, Meter(Limits(), 0)).provided


@table("dump", LAYOUTS)
def test_any_layout_gives_the_same_certificate(dump):
    whole = json.loads(join(NESTED, dump))
    assert whole == json.loads(join(NESTED)) and check(json.dumps(whole)).verified
    assert [each.get("cut_off") for each in whole["proof"]["steps"]] == [
        *(None, "1", None, None, "0", None, "0", None)
    ]


def test_a_void_node_is_closed_without_its_part():
    main = copy.deepcopy(NESTED["main"])
    main["proof"]["steps"].insert(2, step("narrow", budgets=[[[3, 1], [4, -3]]]))
    assert check(join({"main": main, "a": NESTED["a"], "c": NESTED["c"]})).verified


def test_what_follows_the_steps_is_not_taken_for_them():
    listed = {"solutions": [], "within": "0", "complete": False, "up_to_symmetry": False}
    part = changed(NESTED["b"], "claim", {"status": "optimal", "objective": "0", "list": listed})
    part["claim"]["solution"], part["format"] = {"y": 0, "z": 0}, "certify/3"
    part["claim"]["list"] |= {"solutions": [{}], "complete": True}
    part["proof"]["list_steps"] = [step("narrow", budgets=[[[2, 1]], 0]), bound()]
    assert join(NESTED | {"b": part}) == join(NESTED)


def test_the_work_of_all_files_is_stated_once():
    assert "work" not in json.loads(join(NESTED | {"main": NESTED["main"] | {"work": 5}}))
    whole = join(NESTED | {"main": NESTED["main"] | {"work": 5}}, work=BASE_WORK)
    assert json.loads(whole)["work"] > BASE_WORK and check(whole).verified
