"""Nothing that is finished is lost, and nothing that is saved is believed unchecked."""

import os
import shutil
from fractions import Fraction
from itertools import count

import pytest

from certify.api.main_file import keep_main
from certify.checker import check_folder
from certify.errors import InputError
from certify.formats.json_model import to_document, to_text
from certify.parts import store
from certify.supervision.pools.base import Lost
from tests.parts.dividing import Crash, Shuffler, deviations, solve

MODEL, BEST = deviations(7)


@pytest.fixture
def run(monkeypatch, tmp_path):
    """Solve into the folder and save the main file. Returns the answer and the folder's verdict."""

    def run(pool=None, warn=pytest.fail, model=MODEL, **controls):
        answer = solve(monkeypatch, model, pool, tmp_path, **controls)
        main = keep_main(str(tmp_path), answer.certificate, answer.parts.files, warn)
        verdict = check_folder(main, to_document(model))
        assert verdict.verified, verdict.reason
        return answer, verdict

    return run


def assert_whole(answer, verdict):
    assert (answer.objective, verdict.status, Fraction(verdict.objective)) == (
        BEST,
        "optimal",
        BEST,
    )


def solved(pool):
    return {name for name, kind in pool.history if kind == "solve"}


def after(parts, pool):
    return lambda: len(pool.history) >= parts


@pytest.mark.parametrize("writes", [1, 2, 5, 11, 12, 16, 20, 24])
def test_a_kill_before_any_write(run, monkeypatch, tmp_path, writes):
    honest, counter = store.write_atomically, count()

    def write(*arguments):
        if next(counter) == writes:
            raise Crash
        honest(*arguments)

    monkeypatch.setattr(store, "write_atomically", write)
    with pytest.raises(Crash):
        run()
    finished = {path.stem for path in tmp_path.glob("part-*.json")}
    finished |= {path.name.split(".")[0] for path in tmp_path.glob("state/*.division.*")}
    assert_whole(*run(pool := Shuffler(1)))
    assert not solved(pool) & finished


def test_a_finished_proof_is_only_checked_again(run, tmp_path):
    run()
    files = {path: path.stat().st_mtime_ns for path in tmp_path.glob("part-*")}
    assert_whole(*run(pool := Shuffler(1)))
    assert not solved(pool) and {name for name, _ in pool.history} >= {p.stem for p in files}
    assert files == {path: path.stat().st_mtime_ns for path in tmp_path.glob("part-*")}


def test_a_limit_proves_the_gap_that_the_parts_have_reached(run, tmp_path):
    bounds, sign = [], 1 if MODEL.maximize else -1
    for seed in count():
        pool = Shuffler(seed, workers=1)
        answer, verdict = run(pool, warn=print, interrupted=after(4 + 6 * seed, pool))
        if verdict.status == "optimal":
            break
        assert answer.reason == "the search was interrupted" and answer.verified
        bounds.append(sign * Fraction(verdict.bound))
    assert_whole(answer, verdict)
    assert bounds == sorted(bounds, reverse=True) and bounds[0] > bounds[-1] >= sign * BEST
    assert not list(tmp_path.glob("gap-*"))


def test_a_limit_leaves_a_finished_main_file_alone(run):
    run()
    pool, warnings = Shuffler(), []
    answer, verdict = run(pool, warnings.append, interrupted=after(1, pool))
    assert (answer.status, verdict.status) == ("limit", "optimal") and "stays" in warnings[0]


@pytest.mark.parametrize("damage", ["cut short", "swapped", "weaker", "removed", "binary"])
def test_a_damaged_part_is_solved_again(run, tmp_path, damage):
    run()
    leaves = [p for p in tmp_path.glob("part-*") if not [*tmp_path.glob(f"state/{p.stem}.div*")]]
    victim, other = sorted(leaves, key=lambda path: path.stat().st_size)[-2:]
    text = victim.read_text()
    if damage == "removed":
        victim.unlink()
    elif damage == "binary":
        victim.write_bytes(b"\x1f\x8b\0")
    elif damage == "weaker":
        claim = text[text.index('"claim"') : text.index('\n"proof"')]
        weak = '"claim":{"status":"limit","objective":null,"solution":null,"bound":null},'
        victim.write_text(text[: text.index(claim)] + weak + '"proof":{}}')
    else:
        victim.write_text(text[:-50] if damage == "cut short" else other.read_text())
    assert victim.name in check_folder(tmp_path / "main.json").reason
    assert_whole(*run(pool := Shuffler(1)))
    assert victim.stem in solved(pool) and other.stem not in solved(pool)


def test_damaged_state_is_named_and_can_be_removed(run, tmp_path):
    run()
    for kind in ("division", "solution"):
        path = min(tmp_path.glob(f"state/*.{kind}.*"))
        path.write_bytes(path.read_bytes()[:-9])
        with pytest.raises(InputError, match=f"{path.name}.*remove this file"):
            run()
        path.unlink()
        assert_whole(*run())


def test_a_proof_of_a_gap_goes_on_to_the_optimum(run):
    run(gap=Fraction(9, 10))
    assert_whole(*run())


def test_a_wider_gap_leaves_a_finished_proof_whole(run, tmp_path):
    model, _ = deviations(9)
    run(model=model)
    answer, verdict = run(warn=print, model=model, gap=1)
    assert (answer.status, verdict.status) == ("limit", "optimal") and any(tmp_path.glob("gap-*"))


def test_a_full_disk_is_named(monkeypatch):
    if not os.path.exists("/dev/full"):
        pytest.skip("there is no device that is always full")
    monkeypatch.setattr(store.tempfile, "TemporaryFile", lambda **_: open("/dev/full", "w+b"))  # noqa: SIM115
    with pytest.raises(InputError, match="in a temporary file: No space left"):
        solve(monkeypatch, MODEL)


def test_a_lost_part_is_tried_again(run):
    counter = count()
    pool = Shuffler(fate=lambda _, done: Lost("gone") if next(counter) in (2, 9) else done)
    assert_whole(*run(pool))


def test_a_part_that_is_always_lost_ends_in_a_gap(run):
    answer, verdict = run(Shuffler(fate=lambda *_: Lost("the worker was killed by signal 9")))
    assert verdict.status == "limit" and answer.reason.endswith("killed by signal 9")


def test_a_folder_belongs_to_one_model_and_one_run(run, monkeypatch, tmp_path):
    run()
    with pytest.raises(InputError, match="belongs to another model"):
        solve(monkeypatch, deviations(1)[0], folder=tmp_path)
    first = store.Folder(str(tmp_path), to_text(MODEL))
    with pytest.raises(InputError, match="another run is using it"):
        run()
    first.close()
    shutil.rmtree(tmp_path / "state")
    with pytest.raises(InputError, match="holds a proof, but not the state/"):
        run()
    assert check_folder(tmp_path / "main.json").verified


def test_other_files_in_the_folder_stay(run, tmp_path):
    own = [tmp_path / name for name in ("notes.txt", "part-one.json", "gap-year.json")]
    for path in (*own, left := tmp_path / ".certify-0123456789abcdef.tmp"):
        path.write_text("mine")
    run()
    assert [path.read_text() for path in own] == ["mine"] * 3 and not left.exists()
