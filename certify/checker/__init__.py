"""The certificate checker. It uses the standard library only, and no other part of certify.

docs/certificate.md says what it accepts, and proofs/ says why that is sound. Start at
`verdict.py`, and then read the table of rules in `rules.py`.
"""

from certify.checker.errors import Unreadable
from certify.checker.folder import check_folder
from certify.checker.limits import Limits
from certify.checker.verdict import Verdict, check

__all__ = ["Limits", "Unreadable", "Verdict", "check", "check_folder"]
