"""One decoding process, as its parent sees it."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from multiprocessing.spawn import get_executable
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any

from ..errors import InkreadError
from . import DECODING_FLAG, child
from .limits import DecodingFailed, Limits

_TICK = 0.05  # seconds between looks at a busy process
_PIPE_BYTES = 1 << 20
_UNWATCHED = 5  # ticks, within which most calls end, and so need not import psutil


class StartError(InkreadError):
    def __init__(self, cause: object) -> None:
        super().__init__(f"the process that decodes files cannot be started ({cause})")


class Process:
    """For one thread at a time."""

    def __init__(self) -> None:
        self.keeps: object = None  # stands for the file that it has open
        self._pid: int | None = None  # on Windows, that of a virtual environment's launcher is another
        self._answers: SimpleQueue[tuple[int, Any] | None] = SimpleQueue()
        # In a group of its own, Ctrl-C reaches only the parent, which decides what it means.
        apart: dict[str, Any] = {"process_group": 0}
        if sys.platform == "win32":
            apart = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
        environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
        try:
            self._popen = subprocess.Popen(
                _command(), stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment, **apart
            )
        except OSError as error:
            raise StartError(error) from error
        assert self._popen.stdin and self._popen.stdout
        self._requests, self._pipe = self._popen.stdin, self._popen.stdout
        if sys.platform == "linux":
            import fcntl

            with suppress(OSError):  # each pipeful waits for the interpreter's lock
                fcntl.fcntl(self._pipe, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        self._listener = threading.Thread(target=self._listen, name="inkread-decoding", daemon=True)
        self._listener.start()

    @property
    def alive(self) -> bool:
        return self._popen.poll() is None

    def call(
        self,
        function: Callable[..., Any],
        arguments: Sequence[object],
        callbacks: Sequence[Callable[..., object]],
        limits: Limits,
        cancelled: Callable[[], bool],
    ) -> Any:
        """See `pool.run`. Anything but the function's own exception leaves the process stopped."""
        try:
            self._send((function, arguments, len(callbacks)))
            while (answer := self._receive(limits, cancelled))[0] == child.CALLED_BACK:
                index, given = answer[1]
                self._send(callbacks[index](*given))
            if isinstance(answer[1], MemoryError):
                raise DecodingFailed("does not fit in memory")
        except BaseException:
            self.stop()
            raise
        if answer[0] == child.RAISED:
            raise answer[1]
        return answer[1]

    def stop(self) -> None:
        self._popen.kill()
        self._popen.wait()
        with suppress(OSError):
            self._requests.close()
        self._listener.join(1)

    def disown(self) -> None:
        """In a forked child, whose copies of the pipes would keep the process from seeing its parent end."""
        with open(os.devnull, "r+b") as nowhere:  # noqa: PTH123
            for pipe in (self._requests, self._pipe):
                with suppress(ValueError):  # it is closed
                    os.dup2(nowhere.fileno(), pipe.fileno(), inheritable=False)
        self._popen.returncode = 0

    def _send(self, value: object) -> None:
        request = pickle.dumps(value, protocol=5)
        with suppress(OSError):  # it has died, which the answer will show
            pickle.dump(request, self._requests, protocol=5)
            self._requests.flush()

    def _receive(self, limits: Limits, cancelled: Callable[[], bool]) -> tuple[int, Any]:
        # Ticks are counted and the clock is not read, so that the time for which a computer sleeps is not.
        for tick in range(round(limits.seconds / _TICK)):
            with suppress(Empty):
                if answer := self._answers.get(timeout=_TICK):
                    return answer
                if self._pid is None:
                    raise StartError(f"{_command()[0]} ended at once")
                raise DecodingFailed("crashed the decoder")
            if cancelled():
                raise CancelledError
            if tick >= _UNWATCHED and self._memory() > limits.memory:
                raise DecodingFailed(f"takes more memory to decode than the limit of {limits.memory / 1e9:.1f} GB")
        raise DecodingFailed(f"takes longer to decode than the limit of {limits.seconds:.0f} seconds")

    def _memory(self) -> int:
        """Watched from here, since macOS enforces no limit, and elsewhere one would look like any other crash."""
        import psutil

        with suppress(psutil.Error):
            return psutil.Process(self._pid).memory_info().rss if self._pid else 0
        return 0

    def _listen(self) -> None:
        """A thread, since Windows cannot wait for a pipe with a timeout."""
        with self._pipe as pipe, suppress(Exception):  # whatever half an answer raises
            greeting = next(row for row in pipe if row.startswith(child.GREETING))  # a start-up hook may print first
            self._pid = int(greeting.removeprefix(child.GREETING))
            while True:
                self._answers.put(pickle.load(pipe))
        self._answers.put(None)


def _command() -> list[str]:
    if getattr(sys, "frozen", False):
        return [sys.executable, DECODING_FLAG]
    code = f"import sys; sys.path[:] = sys.argv[1:]; from {child.__name__} import serve; serve()"
    # An editable install puts an entry there that is no path, but a key to its finder.
    paths = [str(Path(entry).absolute()) if Path(entry).exists() else entry for entry in sys.path]
    # While another thread imports OpenCV, its own folder is on the path, and the `typing` in it would hide Python's.
    paths = [entry for entry in paths if Path(entry).name != "cv2"]
    return [os.fsdecode(get_executable()), *["-B"] * sys.dont_write_bytecode, "-c", code, *paths]
