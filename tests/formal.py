"""The checker that is proved in Coq, for the tests that run where it has been built."""

import shutil
import subprocess
from pathlib import Path

import pytest

FOLDER = Path(__file__).resolve().parents[1] / "proofs/coq"
PROGRAM = FOLDER / "certify-verified"
NOT_COVERED = "undecided: the rule proximity is not covered by the proof in Coq"

needs_program = pytest.mark.skipif(
    not PROGRAM.exists(), reason="certify-verified is not built; `make -C proofs/coq` needs Coq"
)
needs_coq = pytest.mark.skipif(
    not (shutil.which("coqc") and (FOLDER / "theories/Names.vo").exists()),
    reason="the proofs are not compiled; `make -C proofs/coq` needs Coq",
)


def run(text, *flags):
    """The program's exit status, and all that it prints."""
    given = text.encode("utf-8", "surrogatepass")
    done = subprocess.run([PROGRAM, *flags, "-"], input=given, capture_output=True, check=False)
    return done.returncode, (done.stdout + done.stderr).decode("utf-8", "surrogatepass").strip()


def assert_agrees(text, verdict, folder=None):
    """`verdict` is the Python checker's, or `None` if that cannot read the text."""
    status, line = run(text, "--max-seconds", "20", *(["--folder", folder] if folder else []))
    if line == NOT_COVERED:
        assert status == 3
        assert folder or '"proximity"' in text
    elif verdict is not None and verdict.verified:
        facts = {"objective": verdict.objective, "bound": verdict.bound}
        claim = verdict.status + "".join(f", {k} {v}" for k, v in facts.items() if v)
        if verdict.count is not None:
            extent = "complete" + " up to symmetry" * verdict.up_to_symmetry
            claim += f", count {verdict.count}, within {verdict.within}, list "
            claim += extent if verdict.complete else "not complete"
        assert (status, line) == (0, f"verified: {claim}"), text
    else:
        assert (status, line.partition(":")[0]) in ((1, "rejected"), (2, "error")), text
