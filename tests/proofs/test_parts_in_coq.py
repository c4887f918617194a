"""certify-verified on proofs in parts. `tests.side_by_side` adds those of the checker's tests."""

import json
import os
import subprocess
from functools import partial
from pathlib import Path
from random import Random

import pytest

import certify
from certify.api.main_file import keep_main
from certify.checker import Limits, Unreadable, check_folder
from certify.cli import main as command
from tests.checker.building import bound, choice, model, no_better, reduce, table, whole
from tests.checker.folders import NESTED, VOID, escaped, in_parts, random_model, saved
from tests.checker.mutations import mutated
from tests.formal import FOLDER, PROGRAM, assert_agrees, needs_coq, needs_program
from tests.parts.dividing import Shuffler, deviations, formula, solve

pytestmark = needs_program

RELEASED = Path(__file__).resolve().parents[1] / "released/certify-3/parts"


def run(path):
    done = subprocess.run([PROGRAM, path], capture_output=True, text=True, check=False)
    return done.returncode, (done.stdout + done.stderr).strip()


def compare(main):
    try:
        verdict = check_folder(main, limits=Limits(max_work=1_000_000))
    except Unreadable:
        return None
    if not verdict.limit_reached:
        assert_agrees(main.read_text(), verdict, main.parent)
    return verdict.verified


@pytest.mark.parametrize("path", [RELEASED, RELEASED / "main.json"], ids=["folder", "file"])
def test_the_parts_are_found_beside_the_main_file(path):
    assert run(path) == (0, "verified: optimal, objective 1")


@pytest.mark.parametrize("seed", range(6))
def test_true_proofs_and_their_mutants(seed, tmp_path):
    random = Random(seed)
    documents = in_parts(random_model(random), random)
    assert compare(saved(tmp_path, **documents))
    for _ in range(15):
        name, key = random.choice([*documents]), random.choice(["model", "claim", "proof"])
        damaged = documents[name] | {key: mutated(documents[name][key], random)}
        compare(saved(tmp_path, **documents | {name: damaged}))


@pytest.mark.parametrize("sides", [("3/2", 1), (1, "3/2")])
def test_the_sides_of_clauses_are_compared_after_rounding(sides, tmp_path):
    ours, theirs = (
        model(
            {"x": 1},
            b=whole(0, 1),
            x=whole(0, 2),
            c=choice("indicator", variable="b", value=1, terms={"x": 1}, lower=None, upper=side),
        )
        for side in sides
    )
    main = no_better(ours, 2, reduce([0, 1], [2], 3, clauses=[0], part="a.json"))
    assert compare(saved(tmp_path, main=main, a=no_better(theirs, 2, bound([3, -1]))))


NO_FILE = "it is a link, or else no regular file"
WRONG = NESTED["c"] | {"proof": {"steps": [bound()]}}


@table(
    "replace, fault",
    {
        "missing": (lambda path: None, "it is missing"),
        "a pipe": (os.mkfifo, NO_FILE),
        "a link out of the folder": (lambda path: path.symlink_to("../moved.json"), NO_FILE),
        "wrong": (lambda path: path.write_text(json.dumps(WRONG)), "step 0 is wrong"),
        "swapped": (lambda path: path.write_text(json.dumps(NESTED["b"])), "it is about another"),
    },
)
def test_a_nested_part_at_fault_is_named(replace, fault, tmp_path):
    main = saved(tmp_path / "proof", **NESTED)
    main.with_stem("c").rename(tmp_path / "moved.json")
    replace(main.with_stem("c"))
    status, line = run(main)
    assert status == 1 and line.startswith(f"rejected: the part 'c.json': {fault}")


@pytest.fixture
def formally(monkeypatch):
    monkeypatch.setenv("PATH", f"{FOLDER}{os.pathsep}{os.environ['PATH']}")
    return partial(certify.verify, formal=True)


def test_both_checkers_confirm_it(formally):
    verdict = formally(RELEASED)
    assert verdict.verified and verdict.parts == 3


def test_both_pass_over_a_void_step_however_it_is_spelled(formally, tmp_path):
    main = saved(tmp_path, main=VOID)
    main.write_text(escaped(VOID))
    assert formally(main).verified


@pytest.mark.parametrize(
    "make, seed, method", [(deviations, 7, "cut"), (deviations, 69, "cut"), (formula, 1, "learn")]
)
def test_both_confirm_what_the_solver_writes(make, seed, method, formally, monkeypatch, tmp_path):
    (given, best), pool = make(seed), Shuffler(seed, workers=1 + seed % 5)
    answer = solve(monkeypatch, given, pool, tmp_path / "proof", method)
    main = keep_main(str(tmp_path / "proof"), answer.certificate, answer.parts.files, pytest.fail)
    verdict = formally(main, given)
    assert verdict.verified and verdict.parts == len(answer.parts.files) > 1
    assert verdict.objective == (None if best is None else str(best))

    assert command(["convert", main, "-o", str(tmp_path / "whole.json")]) == 0
    assert formally(tmp_path / "whole.json", given) == verdict

    first, *_, last = (tmp_path / "proof" / file for file in answer.parts.files)
    first.write_text(last.read_text())
    assert compare(Path(main)) is False


@needs_coq
def test_it_becomes_one_theorem(tmp_path):
    assert command(["convert", str(RELEASED), "-o", str(tmp_path / "theorem.v")]) == 0
    assert certify.verify(tmp_path / "theorem.v")[:3] == (True, "optimal", "1")
