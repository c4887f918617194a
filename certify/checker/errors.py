"""The three ways in which a check ends without "verified"."""


class Unreadable(ValueError):
    """The text is not a certificate, or it is past a limit on input."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause, line)
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        return self.cause if self.line is None else f"line {self.line}: {self.cause}"


class TooManyDigits(Unreadable):
    """A number is past the limit on digits. This says nothing of the claim."""


class Rejected(Exception):
    """A condition does not hold. `place` is filled in on the way out."""

    def __init__(self, expected: str, found: str) -> None:
        super().__init__(expected, found)
        self.expected = expected
        self.found = found
        self.place = "certificate"

    def __str__(self) -> str:
        return f"{self.place}: expected {self.expected}, found {self.found}"


class LimitReached(Exception):
    """The check needs more work or memory than it was given. This says nothing of the claim."""
