"""Proofs in parts: the tie of a part to its node, and how the files compose."""

import json
import os
import pickle

import pytest

from certify.checker import Limits, check_folder
from certify.checker.limits import Meter
from certify.checker.verdict import receipt
from tests.checker.building import (
    bound,
    certificate,
    changed,
    choice,
    crossed,
    first_step,
    infeasible,
    model,
    no_better,
    outcomes,
    real,
    reduce,
    row,
    split,
    step,
    table,
    verdict,
    whole,
)
from tests.checker.folders import NESTED, saved

ANOTHER = "it is about another model than its node's: altered, or from another proof"

# The maximum of x + y is 3.
SQUARE = model({"x": 1, "y": 1}, x=whole(0, 2), y=whole(0, 2), r=row(None, 3, x=1, y=1))
REAL = model({"x": 1, "y": 1}, x=real(0, 2), y=real(0, 2), r=row(None, 3, x=1, y=1))
BY_ROW = bound([2, 1], [3, -1])
ALL = reduce([0, 1], [2], 3, part="a.json")
AT_LEAST_1 = model({"x": 1}, x=real(0, 1), r=row(1, None, x=1))
NONE = model(x=whole(1, 0))
EITHER = {"b": whole(0, 1), "x": whole(0, 2), "y": whole(0, 2)}
IF_B = choice("indicator", variable="b", value=1, terms={"x": 1}, lower=None, upper=1)
CHOICES = model({"x": 1}, **EITHER, c=IF_B, s=choice("sos1", members=["x", "y"]))
WITH_CLAUSES = no_better(CHOICES, 2, reduce([0, 1, 2], [3], 4, clauses=[0, 1], part="a.json"))
BY_BOUND = bound([4, -1])


def other(path, value, of=SQUARE):
    """A part whose proof is valid, for a model with one difference."""
    return no_better(changed(of, path, value), 9, bound([len(of["variables"]) + 1, -1]))


ACCEPTED = {
    "the same claim": (no_better(SQUARE, 3, ALL), no_better(SQUARE, 3, BY_ROW)),
    "a stronger claim": (no_better(SQUARE, 5, ALL), no_better(SQUARE, 3, BY_ROW)),
    "a bound that rounds": (no_better(SQUARE, 3, ALL), no_better(SQUARE, "7/2", BY_ROW)),
    "a strict cut-off at the bound": (no_better(REAL, 3, ALL), no_better(REAL, 3, BY_ROW)),
    "an optimum": (
        no_better(SQUARE, 3, ALL),
        certificate(SQUARE, "optimal", {"steps": [BY_ROW]}, "3", {"x": 1, "y": 2}),
    ),
    "other names, scales, sense and constant": (
        no_better(SQUARE, 3, ALL),
        no_better(
            model(
                {"v": -2, "u": -2},
                "min",
                7,
                u=whole(0, "5/2"),
                v=whole(0, 2),
                s=row(None, 10, v=3, u=3),
            ),
            1,
            BY_ROW,
        ),
    ),
    "no objective": (
        infeasible(NONE, reduce([0], [], part="a.json")),
        infeasible(NONE, crossed(0)),
    ),
    "a row and an objective without terms": (
        no_better(
            model({"x": 1}, x=whole(1, 1), r=row(0, 2, x=1)), 1, reduce([], [1], 2, part="a.json")
        ),
        no_better(model(r=row(-1, 1)), 0, bound([1, -1])),
    ),
    "an objective with an upper side": (
        no_better(SQUARE, 3, split(3, 7), ALL, BY_ROW),
        no_better(SQUARE, 3, BY_ROW),
    ),
    "clauses and sets": (WITH_CLAUSES, no_better(CHOICES, 2, BY_BOUND)),
}


@table("main, part", ACCEPTED)
def test_accepted(main, part, tmp_path):
    found = check_folder(saved(tmp_path, main=main, a=part))
    assert found[:4] == (True, main["claim"]["status"], None, main["claim"].get("bound"))
    assert found.parts == 1


def too_weak(bound, allowed):
    return (
        f"its claim is too weak: it bounds the objective quantity by {bound}, "
        f"and its node allows {allowed}"
    )


LOOSE = no_better(SQUARE, 9, ALL)
LOOSE_CLAUSES = changed(WITH_CLAUSES, "claim.bound", "9")
REJECTED = {
    "a weaker claim": (no_better(SQUARE, 2, ALL), no_better(SQUARE, 3, BY_ROW), too_weak(3, 3)),
    "a weaker real claim": (
        no_better(REAL, "5/2", ALL),
        no_better(REAL, 3, BY_ROW),
        too_weak(3, "more than 5/2"),
    ),
    "a cut-off that is not strict": (
        infeasible(AT_LEAST_1, reduce([0], [], 1, part="a.json")),
        no_better(model({"x": 1}, x=real(0, 1)), 1, bound([1, -1])),
        too_weak(1, 1),
    ),
    "no cut-off": (
        infeasible(SQUARE, ALL),
        no_better(SQUARE, 3, BY_ROW),
        "its node has no cut-off, so its claim must be 'infeasible'",
    ),
    "no bound": (LOOSE, certificate(SQUARE, "limit", {}, bound=None), "its claim has no bound"),
    "a false proof": (
        no_better(SQUARE, 2, ALL),
        no_better(SQUARE, 2, BY_ROW),
        "step 0, rule bound: expected a total below zero, or zero with a strict side, found 0",
    ),
    "another model": (LOOSE, infeasible(NONE, crossed(0)), ANOTHER),
    "another upper bound": (LOOSE, other("variables.0.upper", 1), ANOTHER),
    "another lower bound": (LOOSE, other("variables.0.lower", 1), ANOTHER),
    "another side": (LOOSE, other("rows.0.upper", 2), ANOTHER),
    "one more side": (LOOSE, other("rows.0.lower", 0), ANOTHER),
    "another coefficient": (LOOSE, other("rows.0.terms.x", 2), ANOTHER),
    "another objective": (LOOSE, other("objective.x", 2), ANOTHER),
    "the other sense": (LOOSE, no_better(SQUARE | {"sense": "min"}, 0, bound([3, -1])), ANOTHER),
    "other integers": (no_better(REAL, 9, ALL), other("variables.0.integer", True, REAL), ANOTHER),
    "a strict side": (
        no_better(REAL, 3, step("lemma", quantity=0, side="upper", value=0), ALL, BY_ROW),
        no_better(REAL, 3, BY_ROW),
        ANOTHER,
    ),
    "another clause": (LOOSE_CLAUSES, other("choices.0.upper", 0, CHOICES), ANOTHER),
    "another set": (LOOSE_CLAUSES, other("choices.1.members", ["x", "b"], CHOICES), ANOTHER),
    "another width": (LOOSE_CLAUSES, other("choices.1.kind", "sos2", CHOICES), ANOTHER),
    "a clause that is not listed": (
        first_step(WITH_CLAUSES, clauses=[0]),
        no_better(CHOICES, 2, BY_BOUND),
        ANOTHER,
    ),
}


@table("main, part, fault", REJECTED)
def test_rejected(main, part, fault, tmp_path):
    found = check_folder(saved(tmp_path, main=main, a=part))
    assert found == (False, None, None, None, f"the part 'a.json': {fault}", False)


test_a_restated_cut_off, test_a_false_cut_off = outcomes(
    {
        "looser": no_better(SQUARE, 9, reduce([0, 1], [2], 3, cut_off=3), BY_ROW),
        "rounded": no_better(SQUARE, 3, reduce([0, 1], [2], 3, cut_off="7/2"), BY_ROW),
        "strict": no_better(REAL, 3, reduce([0, 1], [2], 3, cut_off=3), BY_ROW),
        "none": infeasible(NONE, reduce([0], [], cut_off=None), crossed(0)),
    },
    {
        "tighter": (
            no_better(SQUARE, 2, reduce([0, 1], [2], 3, cut_off=3), BY_ROW),
            *("step 0, rule reduce", "the cut-off at 3 to hold", "the side 3"),
        ),
        "strict where the side is not": (
            infeasible(AT_LEAST_1, reduce([0], [], 1, cut_off=1), bound([1, -1])),
            *("step 0, rule reduce", "the cut-off at 1 to hold", "the side 1"),
        ),
        "where there is none": (
            infeasible(SQUARE, reduce([0, 1], [2], 3, cut_off=3), BY_ROW),
            *("step 0, rule reduce", "the cut-off at 3 to hold", "the side null"),
        ),
        "the sides are forgotten": (
            no_better(SQUARE, 9, split(3, 4), reduce([0, 1], [2], 3, cut_off=None), crossed(3)),
            *(
                "step 2, rule crossed",
                "sides of the objective that leave no value",
                "null and null",
            ),
        ),
        "with a part": (
            no_better(SQUARE, 3, ALL | {"cut_off": 3}),
            *("step 0, rule reduce", "a part or a cut-off", "both"),
        ),
        "a part, where only the text is given": (
            no_better(SQUARE, 3, ALL),
            "step 0, rule reduce",
            *(
                "steps that stand in this text",
                "the part 'a.json', which is read only from beside a main file",
            ),
        ),
    },
)


def test_parts_nest_and_each_verifies_by_itself(tmp_path):
    main = saved(tmp_path, **NESTED)
    (tmp_path / "notes.json").write_text("no step names this")
    found = {name: check_folder(main.with_stem(name)) for name in NESTED}
    assert all(each.verified for each in found.values())
    assert [each.parts for each in found.values()] == [3, 1, None, None]


def test_the_main_file_is_compared_with_the_users_model(tmp_path):
    main = saved(tmp_path, **NESTED)
    assert check_folder(main, NESTED["main"]["model"]).verified
    assert check_folder(main, SQUARE).reason.startswith("the certificate is about another model")


@table(
    "names",
    {
        "its own file": {"main": "main"},
        "a part's own file": {"main": "a", "a": "a"},
        "back to the main file": {"main": "a", "a": "main"},
        "a longer circle": {"main": "a", "a": "b", "b": "c", "c": "a"},
    },
)
def test_no_proof_is_circular(names, tmp_path):
    files = {
        name: infeasible(SQUARE, ALL | {"part": f"{part}.json"}) for name, part in names.items()
    }
    assert check_folder(saved(tmp_path, **files)).reason.endswith(".json' is used twice")


@pytest.mark.parametrize(
    "name",
    [
        *("../a.json", "sub/a.json", "sub\\a.json", "/a.json", "C:a.json", "./a.json", ".json"),
        *("..", "", "a", "a.json\n", "a\0.json", "ä.json", "a" * 201 + ".json", 7, None),
    ],
    ids=lambda name: repr(name)[:20],
)
def test_a_name_is_a_plain_one(name, tmp_path):
    main = saved(tmp_path, main=no_better(SQUARE, 3, ALL | {"part": name}))
    assert "expected a part's plain file name" in check_folder(main).reason


NO_FILE = "it cannot be read: it is a link, or else no regular file"


@table(
    "replace, fault",
    {
        "missing": (lambda path: None, "it is missing"),
        "empty": (
            lambda path: path.touch(),
            "it cannot be read: line 1: not JSON: Expecting value",
        ),
        "binary": (lambda path: path.write_bytes(b"\xff"), "it cannot be read: not UTF-8 text"),
        "a folder": (lambda path: path.mkdir(), NO_FILE),
        "a pipe": (lambda path: os.mkfifo(path), NO_FILE),
        "a link out of the folder": (lambda path: path.symlink_to("../moved.json"), NO_FILE),
        "swapped": (lambda path: path.write_text(json.dumps(NESTED["b"])), ANOTHER),
    },
)
def test_a_part_at_fault_is_named(replace, fault, tmp_path):
    main = saved(tmp_path / "proof", **NESTED)
    main.with_stem("c").rename(tmp_path / "moved.json")
    replace(main.with_stem("c"))
    assert check_folder(main).reason == f"the part 'c.json': {fault}"


def test_a_void_node_needs_no_part(tmp_path):
    main = no_better(SQUARE, 3, step("narrow", budgets=[BY_ROW["budget"]]), ALL)
    assert check_folder(saved(tmp_path, main=main)).verified
    assert not verdict(main).verified


@pytest.mark.parametrize("cut_off, parts", [(1, 1), (2, 0)])
def test_a_step_outlasts_a_cut_off_that_contradicts_its_split(cut_off, parts, tmp_path):
    """The cut-off at 2 gives x ≥ 1. With 1 put in for x, the row would allow y = −1."""
    pair = model({"x": 1, "y": 1}, x=whole(0, 1), y=whole(0, 2), r=row(0, 1, x=1, y=1))
    left = model({"y": 1}, y=whole(0, 2), r=row(0, 1, y=1))
    main = no_better(
        pair,
        cut_off,
        step("narrow", budgets=[[[3, -1]]]),
        split(0, 0),
        reduce([1], [2], 3, lower=[0, 0], upper=[2, 1], part="a.json"),
        BY_ROW,
    )
    found = check_folder(saved(tmp_path, main=main, a=no_better(left, 1, bound([1, 1], [2, -1]))))
    assert found.verified and (found.parts or 0) == parts


def test_a_list_has_no_parts(tmp_path):
    one = model(x=whole(0, 0))
    listed = {"solutions": [{}], "within": "0", "complete": True, "up_to_symmetry": False}
    proof = {"steps": [bound([1, -1])], "list_steps": [reduce([0], [], part="a.json")]}
    main = certificate(one, "optimal", proof, "0", {"x": 0}, list=listed)
    reason = check_folder(saved(tmp_path, main=main, a=infeasible(NONE, crossed(0)))).reason
    assert reason.startswith("the list's proof, step 0, rule reduce: expected steps that stand")


def test_a_limit_that_a_part_reaches_says_nothing_of_the_claim(tmp_path):
    main = saved(tmp_path, **NESTED)
    with main.with_stem("c").open("a") as part:
        part.write(" " * 100_000)
    found = check_folder(main, limits=Limits(max_memory=100_000))
    assert found.limit_reached and found.reason.startswith("the part 'c.json': the check needs")


def test_a_folder_stands_for_its_main_file(tmp_path):
    assert check_folder(saved(tmp_path, **NESTED).parent).parts == 3


def test_a_receipt_travels():
    found = receipt(json.dumps(NESTED["a"]), None, Meter(Limits(), 0))
    assert found.needs and pickle.loads(pickle.dumps(found)) == found
