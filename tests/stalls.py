"""Ways for certify to hang or die, as it might inside a library. `python -m tests.stalls HOW ...`

The model is to pay 1093 in coins. Its LP bound rounds up to 11, and `SOLUTION` has 12 coins.
"""

import os
import signal
import sys
import time
from pathlib import Path

from certify.api import acceptance, timed
from certify.engine import kernels
from certify.engine.methods import METHODS
from certify.supervision import rescue

CHANGE = str(Path(__file__).resolve().parents[1] / "data/change.lp")
SOLUTION = {"c37": 0, "c64": 0, "c81": 5, "c97": 4, "c100": 3}

_HONEST_JOB = timed._job


def hang(*_, **__):
    """Deaf to Ctrl-C, as a call into FLINT is. It says so first, with its process's id."""
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals() - {signal.SIGIO})
    print(os.getpid(), file=sys.stderr, flush=True)
    time.sleep(600)


def spin():
    """Pure Python that never looks at the clock."""
    time.sleep(600)


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def after_a_solution(mishap):
    def method(search, _root):
        search.offer([SOLUTION[variable.name] for variable in search.problem.model.variables])
        mishap()
        yield 0

    METHODS["auto"] = method


def in_the_last_check():
    honest = acceptance.document_receipt

    def check(document, *rest):
        return hang() if document["claim"]["status"] == "optimal" else honest(document, *rest)

    acceptance.document_receipt = check


def on_a_large_model():
    """The rescue is thought to be slow, so it starts at once and skips its first stage."""
    rescue._RESCUE_PER_WRITING = 10**7
    after_a_solution(hang)


def with_another_model():
    """The model is written out wrongly, and only the rescue is left to notice."""
    honest = rescue.to_text
    rescue.to_text = lambda model: honest(model).replace('"upper":"1093"', '"upper":"1094"')
    after_a_solution(die)


def after_some_nodes():
    def method(search, _root):
        search.offer([SOLUTION[variable.name] for variable in search.problem.model.variables])
        search.method, search.nodes = "split", 77
        search.tick()
        die()
        yield 0

    METHODS["auto"] = method


def while_doubting():
    from certify.rounded.inquiry import Inquiry

    Inquiry.warning = lambda *_: die()


def while_reading():
    import certify.formats

    certify.formats.read_model = hang


def hanging_job(*arguments):
    """For the API's worker, which does not inherit a patch."""
    after_a_solution(hang)
    return _HONEST_JOB(*arguments)


if __name__ == "__main__":
    from certify.cli import main

    how = sys.argv.pop(1)
    kernels.notice = lambda: None  # the tests read standard error
    if how in ("hang", "spin", "die"):
        after_a_solution(globals()[how])
    else:
        globals()[how]()
    sys.exit(main())
