"""`verify`, `convert` and `explain` on a proof in parts."""

import json
import os
import signal
from functools import partial
from pathlib import Path

import pytest

import certify
from certify.api.parallel_checks import ParallelChecks
from certify.api.saved import best_of, saved_answer
from certify.checker import Limits, check
from certify.formats.text import InputLimits
from certify.supervision.workers import Worker
from tests.checker.building import changed
from tests.checker.folders import NESTED, VOID, escaped, saved

VERIFIED = "verified: optimal, objective 1"


@pytest.fixture
def proof(command, tmp_path):
    main = saved(tmp_path / "proof", **NESTED)
    (tmp_path / "proof/leftover.json").write_text("no step names this")
    command("convert proof/main.json --to lp -o model.lp")
    return main


@pytest.mark.parametrize("given", ["proof/main.json", "proof", "proof/ --jobs 2"])
def test_the_whole_is_verified(given, proof, command):
    report, _ = command(f"verify {given} --model model.lp --json")
    assert (report["verified"], report["objective"], report["parts"]) == (True, "1", 3)


def test_the_parts_are_counted_in_words(proof, command):
    out, _ = command("verify proof --model model.lp")
    assert out == f"{VERIFIED}\nThe proof is in 3 parts and its main file.\n"


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_nested_part_at_fault_is_named(jobs, proof, command):
    saved(proof.parent, c=changed(NESTED["c"], "model.variables.0.upper", 0))
    out, _ = command(f"verify proof --jobs {jobs}", status=1)
    assert out.startswith("rejected: the part 'c.json': it is about another model")


def test_a_missing_part_is_named_first(proof, command):
    proof.with_stem("a").write_text("{}")
    proof.with_stem("b").unlink()
    assert command("verify proof", status=1)[0] == "rejected: the part 'b.json': it is missing\n"


def test_a_main_file_that_cannot_be_read_is_bad_input_in_a_worker_too(proof, command):
    proof.write_text(proof.read_text()[:-1])
    assert "proof/main.json:1: not JSON" in command("verify proof --jobs 2", status=2)[1]


def test_the_limit_on_bytes_holds_for_each_part(proof, command):
    proof.with_stem("c").write_text(json.dumps(NESTED["c"]) + " " * 5000)
    out, _ = command("verify proof --max-bytes 5000", status=3)
    assert out.startswith("undecided: the part 'c.json': it is larger than 5000 bytes")


def test_a_part_past_the_limit_on_digits_is_undecided(proof, command):
    saved(proof.parent, c=changed(NESTED["c"], "claim.bound", "0" * 50))
    out, _ = command("verify proof --max-digits 30", status=3)
    assert out.startswith("undecided: the part 'c.json': a number has more than 30 digits")


def test_a_batch_takes_a_folder_of_parts_as_one_proof(proof, command, tmp_path):
    for folder in ("proofs", "models"):
        (tmp_path / folder).mkdir()
    proof.parent.rename("proofs/model")
    Path("model.lp").rename("models/model.lp")
    out, _ = command("verify proofs --model models")
    assert out == f"proofs/model/main.json  {VERIFIED}\n1 file: 1 verified\n"


def test_a_batchs_certificates_beside_a_main_file_are_checked(proof, command):
    (proof.parent / "other.cert.json").write_text("{}")
    assert "2 files: 1 failed, 1 verified" in command("verify proof", status=2)[0]


def test_the_api_takes_the_folder(proof):
    assert certify.verify(proof.parent, "model.lp").parts == 3
    assert not certify.verify(certify.Certificate.load(proof)).verified
    with pytest.raises(certify.InputError, match="jobs must be"):
        certify.verify(proof, jobs=0)


def test_a_worker_that_dies_leaves_its_file_undecided():
    checks = ParallelChecks(1, print)
    found = checks.main_receipt(partial(signal.raise_signal, signal.SIGKILL), ()).provided
    assert found.limit_reached and found.reason == "its check was killed by signal 9"


def test_ctrl_c_leaves_no_worker(proof, command, monkeypatch):
    started = []

    def interrupted(worker):
        started.append(worker._pid)
        raise KeyboardInterrupt

    monkeypatch.setattr(Worker, "messages", interrupted)
    assert "interrupted" in command("verify proof --jobs 2", status=3)[1]
    with pytest.raises(ProcessLookupError):
        os.kill(started[0], 0)


@pytest.mark.parametrize("given", ["proof/main.json", "proof"])
def test_convert_joins(given, proof, command):
    command(f"convert {given} -o whole.json --model model.lp")
    assert check(Path("whole.json").read_text())[:3] == (True, "optimal", "1")


def test_convert_joins_a_void_step_however_it_is_spelled(command, tmp_path):
    saved(tmp_path / "proof", main=VOID).write_text(escaped(VOID))
    command("convert proof -o whole.json")
    assert check(Path("whole.json").read_text()).verified


def test_convert_keeps_a_main_file_without_parts_a_certificate_only_in_its_run(command, tmp_path):
    saved(tmp_path / "proof", main=NESTED["b"])
    command("convert proof/main.json -o model.json")
    assert "claim" not in json.loads((tmp_path / "model.json").read_text())
    (tmp_path / "proof/main.json").unlink()
    command("solve model.json --parts proof")
    command("convert proof/main.json -o whole.json")
    assert Path("whole.json").read_text() == Path("proof/main.json").read_text()
    assert "claim" not in json.loads(command("convert proof/main.json --to json")[0])


def test_convert_joins_nothing_false_and_overwrites_no_part(proof, command):
    assert "input" in command("convert proof -o proof/c.json", status=2)[1]
    proof.with_stem("c").unlink()
    assert "'c.json': it is missing" in command("convert proof -o whole.json", status=1)[1]
    assert not Path("whole.json").exists()


def test_explain_tells_of_the_parts(proof, command):
    words = " ".join(command("explain proof")[0].split())
    assert "2 × part: leaves such a smaller model" in words and "rests on 3 more files" in words


def test_explain_opens_with_a_part(command, tmp_path):
    main = changed(NESTED["b"], "proof.steps", [NESTED["main"]["proof"]["steps"][1]])
    main["format"] = "certify/3"
    main["proof"]["steps"][0] |= {"variables": [0, 1], "rows": [2], "objective": 3}
    saved(tmp_path / "proof", main=main, a=NESTED["b"])
    assert "The part a.json proves" in " ".join(command("explain proof/main.json")[0].split())


def test_explain_does_not_credit_a_part_that_is_not_read(command, tmp_path):
    saved(tmp_path / "proof", main=VOID)
    words = " ".join(command("explain proof")[0].split())
    assert "is not read" in words and "proves that it has none" not in words


def test_a_run_that_ends_at_a_limit_does_not_overwrite_the_main_file(proof, command):
    model = certify.read("model.lp")
    old = saved_answer(str(proof), model, InputLimits(), Limits())
    assert (
        old.status == "optimal"
        and best_of(model, old, old._replace(status="limit", bound=2)) is None
    )
