"""One whole process under limits, with its wall time and its peak memory."""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_LAUNCHER = Path(__file__).with_name("launcher.py")


class Finished(NamedTuple):
    code: int
    seconds: float
    megabytes: float
    killed: bool
    output: str


def run(command: Sequence[object], seconds: float, megabytes: int) -> Finished:
    launcher = [sys.executable, "-I", "-S", _LAUNCHER, seconds, megabytes]
    done = subprocess.run(
        list(map(str, (*launcher, *command))),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        env=os.environ | _ONE_THREAD,
    )
    if done.returncode:
        raise OSError(f"cannot run {command[0]}: {done.stderr.strip().splitlines()[-1:]}")
    code, elapsed, peak, killed = json.loads(done.stderr)
    return Finished(code, elapsed, peak, killed, done.stdout)
