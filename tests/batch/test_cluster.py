"""A real Dask cluster on loopback, whose workers stand in another folder and get relative paths."""

import os
import signal
import socket
from contextlib import chdir
from pathlib import Path

import psutil
import pytest

import certify
from benchmarks.loopback import loopback_cluster
from certify.batch import running
from certify.cli import main
from certify.supervision.pools import cluster as remote
from tests.batches import at_least, endless, eventually, has_ended, reports, run, start


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    with chdir(tmp_path_factory.mktemp("elsewhere")), loopback_cluster(1, threads=2) as client:
        yield client


@pytest.fixture
def scheduler(client, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return "--scheduler", client.scheduler.address


def host(client):
    (pid,) = client.run(os.getpid).values()
    return psutil.Process(pid)


def test_solve_skip_and_verify_without_a_shared_disk(scheduler):
    at_least("models/a.lp", 4)
    Path("models/bad.lp").write_text("Minimize\n x\nSubject To\n x >= >= 1\nEnd\n")
    for part, text in {"mat": "1 2\n3 5", "cost": "1 2\n1 1", "rhs": "1 1\n14"}.items():
        Path(f"models/coins.{part}").write_text(text)
    for skipped in (False, True):
        done = run("solve", "models", "-o", "out", "--json", *scheduler)
        found = reports(done.stdout)
        assert done.returncode == 2
        assert found.pop("models/bad.lp")["error"].startswith("models/bad.lp:4:")
        assert [(r["objective"], r["skipped"]) for r in found.values()] == [("4", skipped)] * 2
    at_least("models/a.lp", 5)
    done = run("verify", "out", "--model", "models", "--json", *scheduler)
    verdicts = {name: report["verified"] for name, report in reports(done.stdout).items()}
    assert verdicts == {"out/a.lp.cert.json": False, "out/coins.mat.cert.json": True}


def test_more_files_than_are_in_flight(scheduler, capsys, monkeypatch):
    monkeypatch.setattr(running, "_LEAST_IN_FLIGHT", 1)
    for k in range(1, 7):
        at_least(f"{k}.lp", k)
    assert main(["solve", ".", "--json", *scheduler]) == 0
    found = reports(capsys.readouterr().out)
    assert all(found[f"./{k}.lp"]["objective"] == str(k) for k in range(1, 7))


def test_an_interrupt_stops_the_work_on_the_cluster_and_keeps_its_gap(client, scheduler):
    endless("endless.lp")
    with start("solve", "endless.lp", "-o", "gap.json", *scheduler) as process:
        try:
            (worker,) = eventually(host(client).children)
            eventually(lambda: worker.cpu_times().user > 0.7)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 3
        finally:
            process.kill()
    assert eventually(lambda: has_ended(worker))
    assert certify.verify("gap.json", "endless.lp").bound == "0"


def test_the_task_of_a_killed_dask_worker_is_run_again(client, scheduler):
    endless("endless.lp")
    with start("solve", "endless.lp", "--time-limit", "1", "-o", "gap.json", *scheduler) as process:
        doomed = host(client)
        eventually(doomed.children)
        doomed.kill()
        assert "limit: the time limit" in process.communicate(timeout=120)[0]
    assert main(["verify", "gap.json", "--model", "endless.lp"]) == 0


def test_no_scheduler_at_the_address(monkeypatch, capsys):
    monkeypatch.setattr(remote, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        assert main(["solve", "a.lp", "--scheduler", f"127.0.0.1:{ours.getsockname()[1]}"]) == 2
    assert "cannot reach a Dask scheduler" in capsys.readouterr().err


@pytest.mark.parametrize("scheme", ["tls", "wss", "smoke"])
def test_an_address_that_cannot_be_used_gets_one_line(scheme, monkeypatch, capsys):
    monkeypatch.setattr(remote, "_SECONDS_TO_CONNECT", 0.2)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"{scheme}://127.0.0.1:{ours.getsockname()[1]}"
        assert main(["solve", "a.lp", "--scheduler", address]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert "cannot reach a Dask scheduler" in line and (scheme != "tls" or "keys" in line)
