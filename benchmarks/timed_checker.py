"""Run `timed_checker.py FILE ARGUMENTS...`: `certify ARGUMENTS...`, with a clock on the checker.

FILE gets the seconds spent in the checker, without Python's start and the reading of files.
"""

import sys
import time
from typing import Any

from certify.checker import verdict

_FILE, _CHECK = sys.argv.pop(1), verdict.receipt


def _timed_check(*arguments: Any, **options: Any) -> verdict.Receipt:
    start = time.perf_counter()
    receipt = _CHECK(*arguments, **options)
    with open(_FILE, "w") as file:
        file.write(str(time.perf_counter() - start))
    return receipt


if __name__ == "__main__":
    verdict.receipt = _timed_check
    from certify.cli import main

    sys.exit(main())
