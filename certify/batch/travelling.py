"""A task for a cluster. Its files travel with it, so no disk is shared."""

import glob
import os
from functools import partial
from tempfile import TemporaryDirectory

from certify.batch.performing import perform
from certify.batch.tasks import Options, Task
from certify.errors import InputError
from certify.formats import PARTS_OF_4TI2, stem_of_4ti2
from certify.formats.text import printable
from certify.reports.status import Outcome, failure
from certify.supervision.pools.base import Errand, Post
from certify.supervision.workers import Worker

Files = dict[str, dict[str, bytes]]  # by a task's field: contents by file name

_FIELDS = ("path", "certificate", "model")


def packed(task: Task, options: Options) -> Errand:
    """A file that does not exist is left out, and the worker says so."""
    most = options.input_limits.max_bytes
    files: Files = {}
    for field in _FIELDS:
        if (path := getattr(task, field)) is not None:
            parts = filter(os.path.isfile, _parts(path))
            files[field] = {os.path.basename(part): _content(part, most) for part in parts}
    return partial(_perform, task, files, options)


def _parts(path: str) -> list[str]:
    """A 4ti2 project is several files."""
    if (stem := stem_of_4ti2(path)) is None:
        return [path]
    others = glob.glob(glob.escape(stem) + ".*")
    return [
        name for name in others if name[len(stem) :].lower().removesuffix(".gz") in PARTS_OF_4TI2
    ]


def _content(path: str, most: int) -> bytes:
    """One byte more than the reader takes is enough for it to refuse the file."""
    try:
        with open(path, "rb") as file:
            return file.read(min(most, os.path.getsize(path)) + 1)
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror}", path) from None


def _perform(
    task: Task, files: Files, options: Options, worker: Worker, post: Post
) -> Outcome | None:
    """Runs on the cluster. Messages name the files as the user knows them."""
    with TemporaryDirectory(prefix="certify-") as scratch:
        copies, folders = {}, {}
        for field, contents in files.items():
            folder, name = os.path.split(getattr(task, field))
            here = os.path.join(scratch, field, "")
            os.mkdir(here)
            for part, content in contents.items():
                with open(here + part, "wb") as file:
                    file.write(content)
            copies[field], folders[here] = here + name, printable(os.path.join(folder, ""))
        outcome = perform(task._replace(**copies), options, worker, post)
    if outcome is None:
        return None

    def renamed(message: str) -> str:
        for here, folder in folders.items():
            message = message.replace(here, folder)
        return message

    if outcome.kind == "failed":
        _, _, lines, report = failure(renamed(outcome.report["error"]))[:4]
        outcome = outcome._replace(lines=lines, report=report)
    return outcome._replace(warnings=tuple(map(renamed, outcome.warnings)))
