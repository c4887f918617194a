"""Warnings, `--strict`, `--tolerance`, the log and the statistics reach every way out."""

import json
import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import certify
from certify import InputError, ReadingWarning, RoundingWarning
from certify.batch import performing
from certify.cli import main
from certify.engine import kernels
from certify.supervision.running import run_here
from tests.batches import reports
from tests.cli.test_hard_limits import stalled
from tests.stalls import CHANGE, SOLUTION

TRUNCATED = "Minimize\n x\nSubject To\n r: 2 x >= 3\nGeneral\n x\n"
# In doubles, 0.1 + 0.2 is a little more than 0.3.
ROUNDED = "Minimize\n x\nSubject To\n need: x >= 0.30000000000000004\n have: x <= 0.3\nEnd\n"
READERS = [
    "solve cut.lp",
    "verify p.json --model cut.lp",
    "conflict cut.lp",
    "analyze cut.lp",
    "verify p.json p.json --model cut.lp",
    "explain p.json --model cut.lp",
    "convert cut.lp",
    "convert p.json --to coq --model cut.lp",
    "graph cut.lp -o g.dot",
]


@pytest.fixture(autouse=True)
def files(command):
    Path("cut.lp").write_text(TRUNCATED)
    Path("whole.lp").write_text(TRUNCATED + "End\n")
    Path("rounded.lp").write_text(ROUNDED)
    command("solve whole.lp -o p.json --strict")


@pytest.mark.parametrize("line", READERS)
def test_a_readers_warning(command, line):
    if line in READERS[:5]:
        report, errors = command(f"{line} --json")
        (warning,) = report["warnings"]
        assert "cut.lp:6: End is missing" in warning and warning in errors
    assert "End is missing" in "".join(command(f"{line} --strict", 2))


def test_a_batch_keeps_each_files_warnings_apart(capsys):
    assert main(["solve", "cut.lp", "whole.lp", "rounded.lp", "--json"]) == 0
    output, errors = capsys.readouterr()
    counts = {name: len(report["warnings"]) for name, report in reports(output).items()}
    assert counts == {"cut.lp": 1, "whole.lp": 0, "rounded.lp": 1}
    assert "warning: rounded.lp: the infeasibility hangs" in errors


def test_from_python():
    with pytest.warns(ReadingWarning) as caught:
        result = certify.solve("cut.lp")
    assert result.warnings == (str(caught[0].message),) and caught[0].filename == __file__
    assert pickle.loads(pickle.dumps(result)).warnings == result.warnings
    assert len(result) == 7 and certify.solve("whole.lp", strict=True).warnings == ()
    for call in (certify.read, certify.solve, lambda m, **k: certify.verify("p.json", m, **k)):
        with pytest.raises(InputError, match="End is missing"):
            call("cut.lp", strict=True)


def test_rounded_data(command):
    for line in ("solve rounded.lp", "solve rounded.lp -o out/", "solve rounded.lp -o out/"):
        report, _ = command(f"{line} --json")
        assert report["status"] == "infeasible" and "last digits" in report["warnings"][0]
    assert report["skipped"]
    assert "last digits" in command("conflict rounded.lp --json")[0]["warnings"][0]
    assert "last digits" in command("solve rounded.lp -o strict.json --strict", 2)[1]
    assert not Path("strict.json").exists()
    assert not command("solve rounded.lp --tolerance 0 --strict")[1]
    for time_limit in (None, 60):
        with pytest.warns(RoundingWarning, match="last digits"):
            assert certify.solve("rounded.lp", time_limit=time_limit).warnings
    with pytest.raises(InputError, match="last digits"):
        certify.solve("rounded.lp", strict=True)


def test_the_answer_outlives_the_question_about_its_digits():
    with stalled("while_doubting", "solve", "rounded.lp", "-o", "r.json", "--json") as process:
        report = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, report["status"], len(report["warnings"])) == (0, "infeasible", 1)
    assert certify.verify("r.json", "rounded.lp").status == "infeasible"


def test_a_tolerance(command):
    least = str(Fraction("0.30000000000000004") - Fraction(1, 10**9))
    for line in ("solve rounded.lp -o t.json", "solve rounded.lp -o out/"):
        report, _ = command(f"{line} --tolerance 1e-9 --json")
        assert (report["objective"], report["tolerance"]) == (least, "1/1000000000")
        assert not report["warnings"]
    for line in ("verify t.json", "verify out", "explain t.json"):
        assert "verified" in command(f"{line} --model rounded.lp --tolerance 1e-9")[0]
        assert "--model" in command(f"{line} --tolerance 1e-9", 2)[1]
    assert "widened by 1e-9" in command("solve rounded.lp --tolerance 1e-9 -q")[0]
    command("verify t.json --model rounded.lp", 1)
    command("verify t.json --model rounded.lp --tolerance 1e-8", 1)
    assert command("conflict rounded.lp --tolerance 1e-9 --json")[0]["status"] == "feasible"
    result = certify.solve("rounded.lp", tolerance=1e-9)
    assert certify.verify(result.certificate, "rounded.lp", tolerance="1e-9").objective == least
    for bad in (-1, "nan", float("inf"), "1%"):
        with pytest.raises(InputError, match="not a tolerance"):
            certify.solve("rounded.lp", tolerance=bad)


@pytest.mark.parametrize("line", ["solve whole.lp", "solve whole.lp -o out/"])
def test_the_log_and_the_statistics(command, line):
    report, errors = command(f"{line} --log --log-file run.log --stats --json")
    log = Path("run.log").read_text()
    assert log in errors and "end of the search" in log
    assert {"reading", "check"} <= {stage["name"] for stage in report["stats"]["stages"]}


def test_they_are_off_unless_asked_for_and_spoil_no_file(command):
    report, errors = command("solve whole.lp --json")
    assert "stats" not in report and not errors
    assert "check" in command("solve whole.lp --stats -q")[0]
    assert "never overwritten" in command("solve whole.lp --log-file whole.lp", 2)[1]
    assert "a file each" in command("solve whole.lp --log-file q.json -o q.json", 2)[1]


@pytest.mark.parametrize("time_limit", [None, 60])
def test_the_log_from_python(time_limit, capsys):
    lines = []
    result = certify.solve("whole.lp", log=lines.append, stats=True, time_limit=time_limit)
    assert "end of the search" in lines[-1] and result.stats["stages"]
    assert certify.solve("whole.lp", log=True, time_limit=time_limit).stats is None
    assert capsys.readouterr().err.endswith("end of the search\n")


def test_a_rescue_says_what_ran():
    with stalled("after_some_nodes", "solve", CHANGE, "--json", "--stats") as process:
        report = json.loads(process.communicate(timeout=60)[0])
    assert (report["status"], report["method"], report["nodes"]) == ("limit", "split", 77)
    assert report["solution"] == {name: str(count) for name, count in SOLUTION.items()}
    assert "check" in {stage["name"] for stage in report["stats"]["stages"]}


def test_slow_kernels_are_noted_once_and_refuse_nothing(command, monkeypatch):
    monkeypatch.setattr(kernels, "notice", lambda: "the kernels of this test are slow")
    monkeypatch.setattr(kernels, "_is_current", lambda unit: False)
    monkeypatch.setattr(performing, "supervise", lambda job, *rest: run_here(job, *rest[2:]))
    for line in (f"solve {CHANGE}", f"solve whole.lp {CHANGE}"):
        report, errors = command(f"{line} --method cut --strict --json")
        assert errors.count("are slow") == 1 and not report["warnings"]
    with pytest.warns(RuntimeWarning, match="are slow") as caught:
        results = [certify.solve(CHANGE, method="cut", strict=True) for _ in range(2)]
    assert len(caught) == 1 and not results[0].warnings
