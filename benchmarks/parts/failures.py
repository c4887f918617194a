"""A real Dask cluster on the loopback address, which loses a worker and then its client."""

import json
import os
import signal
import subprocess
import time
from collections import Counter
from pathlib import Path

from benchmarks.parts.replay import recorded
from benchmarks.process import CERTIFY, Limits, run

_PARTS_BEFORE_A_KILL = 3
_SECONDS_BETWEEN_LOOKS = 0.05


def survives(model: Path, folder: Path, workers: int, limits: Limits) -> str:
    from benchmarks.loopback import loopback_cluster

    with loopback_cluster(workers, threads=1) as client:
        solve = [*CERTIFY, "solve", model, "--parts", folder, "--json"]
        solve += ["--scheduler", client.scheduler.address]
        victim = min(client.run(os.getpid).values())
        with subprocess.Popen(list(map(str, solve)), stdout=subprocess.DEVNULL) as first:
            _wait_for(_PARTS_BEFORE_A_KILL, folder, first)
            os.kill(victim, signal.SIGKILL)
            _wait_for(2 * _PARTS_BEFORE_A_KILL, folder, first)
            if first.poll() is not None:
                return f"`{model.name}` ended before its client could be killed."
            first.kill()
        saved = {path: path.stat().st_mtime_ns for path in folder.glob("part-*.json")}
        resumed = run(solve, limits)
    verdict = json.loads(
        run([*CERTIFY, "verify", folder, "--model", model, "--json"], limits).output
    )
    solves = Counter(order.part for order in recorded(folder) if order.kind == "solve")
    rewritten = sum(path.exists() and path.stat().st_mtime_ns != at for path, at in saved.items())
    return (
        f"On a cluster, `{model.name}` had {len(saved)} parts saved when its client was killed. "
        f"The second run took {resumed.seconds:.1f} s. Verified: {verdict['verified']}, as "
        f"{verdict['status']}, with {verdict.get('parts', 0)} parts. Solved twice: "
        f"{sum(count > 1 for count in solves.values())}. Written twice: {rewritten}."
    )


def _wait_for(parts: int, folder: Path, process: "subprocess.Popen[bytes]") -> None:
    while process.poll() is None and len(list(folder.glob("part-*.json"))) < parts:
        time.sleep(_SECONDS_BETWEEN_LOOKS)
