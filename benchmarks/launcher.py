"""Run `launcher.py SECONDS MEGABYTES COMMAND...` and report on standard error.

The kernel counts a parent's memory in its child's peak, so the parent must be this small.
"""

import json
import os
import signal
import sys
import time
from contextlib import suppress

_POLL_SECONDS = 0.1


def main(seconds: float, megabytes: float, command: list[str]) -> None:
    killed = False

    def watch(*_: object) -> None:
        nonlocal killed
        if time.perf_counter() - start > seconds or _resident_megabytes(child) > megabytes:
            killed = True
            with suppress(ProcessLookupError):
                os.kill(child, signal.SIGKILL)

    quiet = [(os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0)]
    start = time.perf_counter()
    child = os.posix_spawnp(command[0], command, os.environ, file_actions=quiet)
    signal.signal(signal.SIGALRM, watch)
    signal.setitimer(signal.ITIMER_REAL, _POLL_SECONDS, _POLL_SECONDS)
    _, status, usage = os.wait4(child, 0)
    elapsed = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    json.dump([os.waitstatus_to_exitcode(status), elapsed, peak, killed], sys.stderr)


def _resident_megabytes(process: int) -> float:
    try:
        with open(f"/proc/{process}/statm") as sizes:
            return int(sizes.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
    except OSError:
        return 0


if __name__ == "__main__":
    main(float(sys.argv[1]), float(sys.argv[2]), sys.argv[3:])
