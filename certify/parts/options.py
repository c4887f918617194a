"""Where a proof in parts runs, and where it goes."""

from typing import NamedTuple


class Sharing(NamedTuple):
    """With `joins`, the parts are wanted as one certificate too."""

    jobs: int = 1
    folder: str | None = None
    scheduler: str | None = None
    joins: bool = True
