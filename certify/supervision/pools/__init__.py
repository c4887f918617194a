"""Many jobs at once, each in a worker of its own: on this machine, or on a Dask cluster.

Start at `base.py`. Batches and proofs in parts both run on these pools.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from certify.supervision.link import Presses

if TYPE_CHECKING:
    from certify.supervision.pools.base import Pool


def open_pool(
    jobs: int, scheduler: str | None, presses: Presses, warn: Callable[[str], None]
) -> "Pool":
    if scheduler is None:
        from certify.supervision.pools.local import LocalPool

        return LocalPool(jobs, presses)
    from certify.supervision.pools.cluster import ClusterPool

    return ClusterPool(scheduler, presses, warn)
