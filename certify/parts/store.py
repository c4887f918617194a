"""Where the files of a proof in parts are kept: in the user's folder, or only for this run.

Beside the certificates, `state/` has what is needed to go on: each part's model, the division of
each part that was divided, and the best solution. These are compressed, so damage shows.
"""

import os
import re
import tempfile
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from hashlib import sha256
from typing import IO

from certify.errors import InputError
from certify.formats.output import write_atomically
from certify.formats.text import InputLimits, printable, read_text
from certify.parts import MAIN, STATE

TIMES = "times.tsv"
COLUMNS = "part", "parent", "order", "outcome", "seconds", "check", "nodes", "bytes"

_OURS = re.compile(r"(part|gap)-[0-9a-f]{12}\.json")
_LEFT_BY_A_KILL = re.compile(r"\.certify-[0-9a-f]{16}\.tmp")
_ANY_SIZE = InputLimits(max_bytes=1 << 62)


def name_for(kind: str, *texts: str) -> str:
    """The same texts give the same name in every run. `kind` is "part" or "gap"."""
    return f"{kind}-{sha256(chr(0).join(texts).encode()).hexdigest()[:12]}"


def file_of(name: str) -> str:
    return f"{name}.json"


def state_of(name: str, kind: str) -> str:
    """`kind` is "model", "division" or "solution"."""
    return os.path.join(STATE, f"{name}.{kind}.json.gz")


class Store(ABC):
    @abstractmethod
    def has(self, file: str) -> bool: ...

    @abstractmethod
    def read(self, file: str) -> str: ...

    @abstractmethod
    def write(self, file: str, text: str) -> None: ...

    @abstractmethod
    def note_time(self, fields: Sequence[object]) -> None:
        """One for each of `COLUMNS`."""

    @abstractmethod
    def close(self) -> None: ...


class Scratch(Store):
    """One file without a name, which the system removes however the process ends."""

    def __init__(self, keeps_certificates: bool) -> None:
        self._keeps_certificates = keeps_certificates
        self._file: IO[bytes] | None = None
        self._places: dict[str, tuple[int, int]] = {}

    def has(self, file: str) -> bool:
        return file in self._places

    def read(self, file: str) -> str:
        assert self._file is not None
        start, length = self._places[file]
        self._file.seek(start)
        return self._file.read(length).decode()

    def write(self, file: str, text: str) -> None:
        if self._keeps_certificates or not _OURS.fullmatch(file):
            try:
                self._places[file] = self._append(text.encode())
            except OSError as error:
                cause = f"cannot keep the parts in a temporary file: {error.strerror}"
                raise InputError(f"{cause}; set TMPDIR, or give them a folder") from None

    def note_time(self, fields: Sequence[object]) -> None:
        pass

    def close(self) -> None:
        if self._file is not None:
            with suppress(OSError):  # a write that has failed fails again
                self._file.close()

    def _append(self, data: bytes) -> tuple[int, int]:
        self._file = self._file or tempfile.TemporaryFile(prefix="certify-")  # noqa: SIM115
        place = self._file.seek(0, os.SEEK_END), self._file.write(data)
        self._file.flush()
        return place


class Folder(Store):
    """It belongs to one model, and to one run at a time."""

    def __init__(self, path: str, model_text: str) -> None:
        self._path = path
        own_model = state_of("main", "model")
        try:
            if os.path.exists(path) and not os.path.isdir(path):
                raise self._refusal("this is not a folder")
            os.makedirs(path, exist_ok=True)
            files = os.listdir(path)
            if not self.has(own_model) and (MAIN in files or any(map(_OURS.fullmatch, files))):
                raise self._refusal(f"it holds a proof, but not the {STATE}/ to go on with it")
            os.makedirs(os.path.join(path, STATE), exist_ok=True)
            self._times = open(os.path.join(path, STATE, TIMES), "a", 1, "utf-8")  # noqa: SIM115
        except OSError as error:
            raise self._refusal(error.strerror or str(error)) from None
        try:
            self._take_over(own_model, model_text)
        except BaseException:
            self.close()
            raise

    def has(self, file: str) -> bool:
        return os.path.isfile(os.path.join(self._path, file))

    def read(self, file: str) -> str:
        try:
            return read_text(os.path.join(self._path, file), _ANY_SIZE)
        except InputError as error:
            if not file.startswith(STATE):
                return ""  # its check will fail, and the part is solved again
            cause = f"{error.cause}; remove this file, and what it held is done again"
            raise InputError(cause, printable(os.path.join(self._path, file))) from None

    def write(self, file: str, text: str) -> None:
        """A part that a later run has only confirmed stays as it is."""
        if file.startswith(STATE) or not self.has(file) or self.read(file) != text:
            write_atomically(os.path.join(self._path, file), [text])

    def note_time(self, fields: Sequence[object]) -> None:
        try:
            self._times.write("\t".join(map(str, fields)) + "\n")
        except OSError as error:
            raise self._refusal(error.strerror or str(error)) from None

    def close(self) -> None:
        with suppress(OSError):  # a write that has failed fails again
            self._times.close()

    def _take_over(self, own_model: str, model_text: str) -> None:
        if os.name == "posix":
            import fcntl

            with suppress(OSError):  # some network disks have no locks
                try:
                    fcntl.flock(self._times, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    raise self._refusal("another run is using it") from None
        if not self.has(own_model):
            self.write(own_model, model_text)
        elif self.read(own_model) != model_text:
            raise self._refusal("it belongs to another model")
        if not self._times.tell():
            self.note_time(COLUMNS)
        for folder in (self._path, os.path.join(self._path, STATE)):
            _remove(folder, filter(_LEFT_BY_A_KILL.fullmatch, os.listdir(folder)))

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"cannot keep the parts here: {cause}", printable(self._path))


def was_used(folder: str) -> bool:
    """Whether a run has left its state or its parts here."""
    with suppress(OSError):
        has_state = os.path.isfile(os.path.join(folder, state_of("main", "model")))
        return has_state or any(map(_OURS.fullmatch, os.listdir(folder or os.curdir)))
    return False


def is_reserved(path: str, folder: str) -> bool:
    """Whether a run in this folder may write to the path."""
    above, name = os.path.split(os.path.realpath(path))
    if above == os.path.realpath(folder):
        return name in (MAIN, STATE) or _OURS.fullmatch(name) is not None
    return above == os.path.realpath(os.path.join(folder, STATE))


def save_main(folder: str, text: str, needed: Collection[str], is_whole: bool) -> None:
    """Write the main file, and remove the files that neither it nor a later run needs."""
    write_atomically(os.path.join(folder, MAIN), [text])
    ours = filter(_OURS.fullmatch, os.listdir(folder))
    spare = (file for file in ours if file not in needed and (is_whole or file.startswith("gap")))
    _remove(folder, spare)


def _remove(folder: str, files: Iterable[str]) -> None:
    for file in files:
        with suppress(OSError):
            os.unlink(os.path.join(folder, file))
