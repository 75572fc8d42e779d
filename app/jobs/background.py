"""Lets a job run under another program: out of its way, and no longer than it."""

import ctypes
import os
import signal
import sys
import threading
import time

_WINDOWS_IDLE_PRIORITY = 0x40
_INSIST_SECONDS = 5


def lower_priority() -> None:
    """Before torch is imported, since threads inherit their priority and OpenMP reads its settings once."""
    os.environ.setdefault("OMP_WAIT_POLICY", "PASSIVE")  # a spinning thread would keep its twin off a busy core
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetPriorityClass(ctypes.c_void_p(-1), _WINDOWS_IDLE_PRIORITY)
    else:
        os.nice(15)


def stop_when_input_ends() -> None:
    """As if by Ctrl-C. The system closes the pipe however the other program ends, so no orphan is left.

    After the imports: on Windows, a pending read of a pipe blocks the loading of libraries.
    """

    def wait() -> None:
        while os.read(0, 1024):
            pass
        while True:  # a library may swallow the interrupt, and the job would run on
            signal.raise_signal(signal.SIGINT)
            time.sleep(_INSIST_SECONDS)

    signal.signal(signal.SIGINT, signal.default_int_handler)  # a process started in the background ignores it
    threading.Thread(target=wait, daemon=True).start()
