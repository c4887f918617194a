"""The tasks of a batch on a pool."""

from collections.abc import Generator, Sequence
from contextlib import closing
from functools import partial

from certify.batch.performing import perform
from certify.batch.tasks import News, Options, Task
from certify.errors import InputError
from certify.formats.reading import Warn
from certify.reports.status import Exit, failure
from certify.supervision.link import Presses
from certify.supervision.pools import open_pool
from certify.supervision.pools.base import Errand, Lost

_LEAST_IN_FLIGHT = 16  # only a few files for each worker are held in a cluster's memory


def run_batch(
    tasks: Sequence[Task],
    options: Options,
    jobs: int,
    scheduler: str | None,
    presses: Presses,
    warn: Warn,
) -> Generator[News, None, None]:
    waiting = list(reversed(tasks))
    with closing(open_pool(jobs, scheduler, presses, warn)) as pool:
        while (waiting and not presses()) or pool.in_flight:
            room = max(_LEAST_IN_FLIGHT, 2 * pool.capacity())
            while waiting and pool.in_flight < room and not presses():
                task = waiting.pop()
                try:
                    pool.submit(task, _errand(task, options, is_remote=scheduler is not None))
                except InputError as error:
                    yield task, failure(str(error))
            finished, outcome = pool.collect() or (None, None)
            if isinstance(outcome, Lost):
                outcome = failure(outcome.cause, Exit.LIMIT)
            yield None if finished is None or outcome is None else (finished, outcome)


def _errand(task: Task, options: Options, is_remote: bool) -> Errand:
    if not is_remote:
        return partial(perform, task, options)
    from certify.batch.travelling import packed

    return packed(task, options)
