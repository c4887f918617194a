"""A process that performs jobs, and that can be killed in the middle of one.

No thread can stop a call into FLINT or HiGHS. The process pools of the standard library fail every
pending job, or wait for ever, when one of their processes is killed.
"""

import os
import pickle
import select
import signal
import struct
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any, BinaryIO, NoReturn

from certify.supervision.process import prepare_process
from certify.supervision.signals import on_stop

if TYPE_CHECKING:
    from subprocess import Popen

_HEADER = struct.Struct("16sQ")  # of a message: its subject, and the length of its pickle
_BLOCK = 1 << 16  # what a pipe holds
_SIGKILL = 9  # which has no name on Windows
_PROGRAM = "from certify.supervision.workers import serve; serve({})"


class NoWorker(OSError):
    """The system has no process to spare."""


class Line:
    """A job's end of the line to the process that started it."""

    def __init__(self, replies: BinaryIO) -> None:
        self.interrupted = False
        self._replies = replies
        on_stop(self._note_interrupt)  # a job queue signals every process of a job

    def send(self, subject: str, value: object = None) -> Any:
        """A question waits for its answer, which only a worker that is not forked can get."""
        pickled = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)
        self._replies.writelines((_HEADER.pack(subject.encode(), len(pickled)), pickled))
        self._replies.flush()
        return pickle.load(sys.stdin.buffer) if subject == "question" else None

    def perform(self, job: Callable[["Line"], object]) -> None:
        self.interrupted = False
        self.send("started")
        try:
            self.send("result", job(self))
        except Exception as error:
            self.send("error", _portable(error))

    def _note_interrupt(self, _number: int, _frame: object) -> None:
        self.interrupted = True


class Worker:
    """Its process is started when it is needed, and again after it has been stopped.

    A `forked` one starts in a millisecond and ends with its job, but only a process that has no
    threads may fork. Any other is a fresh interpreter, which keeps its libraries for the next job.
    """

    def __init__(self, forked: bool = False) -> None:
        self.forked = forked
        self._pid = self.replies = self._lifeline = 0
        self._process: Popen[bytes] | None = None
        self._received = bytearray()
        self._listening = False

    def start(self, job: Callable[[Line], object]) -> None:
        self._listening = False
        if self._process is None or self._process.poll() is not None:
            self.stop()
            try:
                self._launch(job)
            except OSError as error:
                raise NoWorker(f"cannot start a process: {error.strerror}") from None
        self.tell(job)

    def tell(self, value: object) -> None:
        """A job, or the answer to its question."""
        if self._process and self._process.stdin:
            with suppress(BrokenPipeError):  # `messages` reports its death
                pickle.dump(value, self._process.stdin, pickle.HIGHEST_PROTOCOL)
                self._process.stdin.flush()

    def messages(self) -> Iterator[tuple[str, bytes]]:
        """The subjects and pickles that one read completes. `EOFError` if the process has died."""
        if not (block := os.read(self.replies, _BLOCK)):
            raise EOFError
        self._listening = True
        received = self._received
        received += block
        while len(received) >= _HEADER.size:
            subject, length = _HEADER.unpack_from(received)
            if len(received) < (end := _HEADER.size + length):
                return
            with memoryview(received) as view:
                pickled = bytes(view[_HEADER.size : end])
            del received[:end]
            yield subject.rstrip(b"\0").decode(), pickled

    def interrupt(self) -> None:
        """Ask the job to end soon. One that has not yet started must be asked again."""
        if self._pid and self._listening:
            os.kill(self._pid, signal.SIGINT)
            self._listening = False

    def stop(self) -> int:
        """Kill the process, and return its exit status as `subprocess` counts it."""
        if not self._pid:
            return 0
        pid, process, self._pid, self._process = self._pid, self._process, 0, None
        code = -_SIGKILL
        if process is None:
            with suppress(ChildProcessError, ProcessLookupError):  # if SIGCHLD is ignored
                os.kill(pid, _SIGKILL)
                code = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
            os.close(self.replies)
        else:
            if os.name != "posix":
                process.kill()
            elif process.poll() is None:
                with suppress(ProcessLookupError):
                    os.killpg(pid, _SIGKILL)  # with any program that its job has started
            code = process.wait()
            for pipe in filter(None, (process.stdin, process.stdout)):
                with suppress(OSError):
                    pipe.close()
        os.close(self._lifeline)
        self._received.clear()
        return code

    def _launch(self, job: Callable[[Line], object]) -> None:
        lifeline, self._lifeline = _pipe()
        try:
            if self.forked:
                self._fork(job, lifeline)
            else:
                self._spawn(lifeline)
        except BaseException:
            os.close(self._lifeline)
            raise
        finally:
            os.close(lifeline)

    def _fork(self, job: Callable[[Line], object], lifeline: int) -> None:
        self.replies, replies = _pipe()
        with open(replies, "wb") as stream:
            try:
                self._pid = os.fork()
            except OSError:
                os.close(self.replies)
                raise
            if not self._pid:
                try:
                    line = Line(stream)
                    os.close(self._lifeline)
                    os.close(self.replies)
                    _die_with(lifeline)
                    line.perform(job)
                finally:
                    os._exit(0)

    def _spawn(self, lifeline: int) -> None:
        import subprocess

        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM.format(lifeline)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            pass_fds=[lifeline] if os.name == "posix" else [],
            start_new_session=True,  # Ctrl-C is for the parent to handle
        )
        assert self._process.stdout
        self._pid, self.replies = self._process.pid, self._process.stdout.fileno()


def _pipe() -> tuple[int, int]:
    """Never under the number of a closed standard stream, which a new process would take over."""
    low: list[int] = []
    while min(ends := os.pipe()) <= 2:
        low += ends
    for end in low:
        os.close(end)
    return ends


def with_news(workers: Iterable[Worker], seconds: float) -> list[Worker]:
    """Those that have sent something or died, as soon as there is one or the time is over."""
    by_pipe = {worker.replies: worker for worker in workers}
    if os.name != "posix":  # pipes cannot be polled there, so limits are only as good as the job
        return list(by_pipe.values())[:1]
    poll = select.poll()
    for pipe in by_pipe:
        poll.register(pipe, select.POLLIN)
    return [by_pipe[pipe] for pipe, _ in poll.poll(1000 * seconds)]


def serve(lifeline: int) -> NoReturn:
    """The life of a worker that is not forked."""
    prepare_process()
    _die_with(lifeline)
    line = Line(os.fdopen(os.dup(1), "wb"))
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # what a library prints is no reply
    try:
        while True:
            line.perform(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(0)


def _die_with(lifeline: int) -> None:
    """When the parent's end of this pipe closes, SIGIO kills us, even inside a library's call."""
    if os.name == "posix":
        import fcntl

        signal.signal(signal.SIGIO, signal.SIG_DFL if sys.platform == "linux" else _leave)
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def _leave(_number: int, _frame: object) -> None:
    os._exit(0)


def _portable(error: Exception) -> Exception:
    """A pickle has no traceback, and a library's exception may not come back from one."""
    if isinstance(error, MemoryError):
        return MemoryError()
    import traceback

    trace = "".join(traceback.format_exception(error))
    try:
        error = pickle.loads(pickle.dumps(error))
    except Exception:
        error = RuntimeError(repr(error))
    if not hasattr(error, "cause"):  # bad input speaks for itself
        error.add_note(f"In the worker process:\n{trace}")
    return error
