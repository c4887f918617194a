"""`solve --jobs`, `--parts` and `--scheduler`, with real processes and a cluster on loopback."""

import json
import os
import signal
import subprocess
import sys
from collections import Counter
from csv import DictReader
from fractions import Fraction
from pathlib import Path

import psutil
import pytest

import certify
from benchmarks.loopback import loopback_cluster
from certify.cli import main
from certify.engine.search import Controls
from tests.batches import at_least, eventually, has_ended, run
from tests.parts.dividing import EAGER, deviations

SETTINGS = EAGER._replace(work_of_a_part=30_000, nodes_to_forecast=30, seconds_between_polls=0.01)
DEFAULTS = (*Controls.__new__.__defaults__[:-1], SETTINGS)
PROGRAM = f"""
import sys
from certify.cli import main
from certify.engine.search import Controls, Settings
Controls.__new__.__defaults__ = {DEFAULTS!r}
sys.exit(main())
"""
MODEL, BEST = deviations(4, count=17, rows=4)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    certify.write(MODEL, "m.json")


def start(*arguments):
    command = [sys.executable, "-c", PROGRAM, "solve", "m.json", "--method", "cut", "--json"]
    return subprocess.Popen([*command, *arguments], stdout=subprocess.PIPE, text=True)


def report_of(process, status=0):
    report = json.loads(process.communicate(timeout=120)[0])
    assert process.returncode == status, report
    return report


def solves():
    """How often each part was solved to its end."""
    with open("proof/state/times.tsv") as file:
        return Counter(r["part"] for r in DictReader(file, delimiter="\t") if r["order"] == "solve")


def wait_for(parts):
    eventually(lambda: len(list(Path("proof").glob("part-*.json"))) >= parts)


def assert_proved(report, path="proof/main.json"):
    assert Fraction(report["objective"]) == BEST and report["verified"] and report["parts"]
    verdict = json.loads(run("verify", path, "--model", "m.json", "--json", "-j", "2").stdout)
    assert (verdict["status"], verdict["objective"]) == ("optimal", report["objective"])


def test_two_cores_give_one_certificate():
    assert_proved(report_of(start("--jobs", "2", "-o", "whole.json")), "whole.json")
    assert sorted(os.listdir()) == ["m.json", "whole.json"]


def test_a_killed_worker_then_ctrl_c_then_a_kill():
    process = start("--jobs", "2", "--parts", "proof")
    wait_for(1)
    workers = [p for p in psutil.Process(process.pid).children(True) if "serve" in p.cmdline()[-1]]
    workers[0].kill()
    wait_for(3)
    process.send_signal(signal.SIGINT)
    gap = report_of(process, 3)
    assert certify.verify("proof").bound == gap["bound"] is not None

    process = start("--jobs", "2", "--parts", "proof")
    wait_for(len(list(Path("proof").glob("part-*.json"))) + 1)
    children = psutil.Process(process.pid).children(True)
    process.kill()
    process.communicate()
    eventually(lambda: all(map(has_ended, children)))
    assert certify.verify("proof").bound == gap["bound"]

    assert_proved(report_of(start("--jobs", "2", "--parts", "proof")))
    assert set(solves().values()) == {1}


def test_on_a_cluster_that_loses_a_worker_and_then_its_client():
    with loopback_cluster(workers=2, threads=1) as client:
        arguments = "--parts", "proof", "--scheduler", client.scheduler.address
        hosts = list(client.run(os.getpid).values())
        process = start(*arguments)
        wait_for(1)
        os.kill(hosts[0], signal.SIGKILL)
        wait_for(3)
        process.kill()
        process.communicate()
        assert not Path("proof/main.json").exists()
        assert_proved(report_of(start(*arguments)))
    assert set(solves().values()) == {1}


def test_from_python(monkeypatch):
    monkeypatch.setattr(Controls.__new__, "__defaults__", (*DEFAULTS[:-1], EAGER))
    model, best = deviations(1)
    whole = certify.solve(model, method="cut", jobs=2)
    assert whole.objective == best and certify.verify(whole.certificate, model).verified
    result = certify.solve(model, method="cut", parts="proof", time_limit=100)
    assert result.objective == best and certify.verify("proof", model).parts


def test_a_small_model_has_only_a_main_file(capsys):
    at_least("small.lp", 4)
    assert main(["solve", "small.lp", "--parts", "proof", "-o", "whole.json"]) == 0
    assert f"main file: {Path('proof/main.json')}" in capsys.readouterr().out
    assert Path("proof/main.json").read_text() == Path("whole.json").read_text()
    assert certify.verify("proof/main.json", "small.lp").objective == "4"


def test_a_folder_is_one_proof_even_if_its_main_file_names_no_part(capsys):
    at_least("small.lp", 4)
    main(["solve", "small.lp", "--parts", "proofs/small"])
    capsys.readouterr()
    assert main(["verify", "proofs/small", "-q"]) == 0
    assert capsys.readouterr().out == "verified: optimal, objective 4\n"
    assert main(["verify", "proofs"]) == 0
    assert "1 file: 1 verified" in capsys.readouterr().out
    os.remove("proofs/small/main.json")
    assert main(["verify", "proofs/small"]) == 2
    assert "has no main.json yet" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("m.json m.json --parts proof", "--parts takes one model"),
        ("m.json --parts proof --all", "--all cannot go with --parts"),
        ("m.json --parts m.json", "m.json: cannot keep the parts here: this is not a folder"),
        ("m.json --parts m.json/below", "cannot keep the parts here"),
        ("m.json --parts -", "needs a folder's name"),
        ("m.json --parts . -o main.json", "main.json: --parts needs this name"),
        ("main.json --parts .", "main.json: --parts needs this name"),
        ("m.json --parts proof --scheduler smoke://x", "cannot reach a Dask scheduler"),
    ],
)
def test_what_cannot_be_done_gets_one_line(line, cause, capsys):
    assert main(["solve", *line.split()]) == 2
    (error,) = capsys.readouterr().err.splitlines()
    assert cause in error


@pytest.mark.parametrize(
    "options", [{"jobs": 0}, {"jobs": 1.5}, {"parts": "proof", "all": True}, {"parts": ""}]
)
def test_bad_arguments_from_python(options):
    with pytest.raises(certify.InputError):
        certify.solve(MODEL, **options)
