"""The decoding process. It does one call at a time, and imports little, since a cold start waits for it.

Requests are pickles inside pickles. It answers with a pickle of (kind, value).
"""

import os
import pickle
import threading
import warnings
from functools import partial
from queue import SimpleQueue
from typing import Any, BinaryIO, NoReturn

from ..errors import InkreadError

GREETING = b"inkread decodes as process "
RETURNED, RAISED, CALLED_BACK = range(3)


def serve() -> NoReturn:
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nowhere = os.open(os.devnull, os.O_RDWR)
    for descriptor in (0, 1, 2):  # libraries print what they find odd
        os.dup2(nowhere, descriptor)
    warnings.simplefilter("ignore")
    inbox: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(requests, inbox), daemon=True).start()
    answers.write(b"\n%b%d\n" % (GREETING, os.getpid()))

    def send(kind: int, value: object) -> None:
        pickle.dump((kind, value), answers, protocol=5)  # which writes pixels without copying them
        answers.flush()

    def call_back(index: int, *arguments: object) -> Any:
        send(CALLED_BACK, (index, arguments))
        return pickle.loads(inbox.get())

    try:
        answers.flush()
        while True:
            try:
                function, arguments, callbacks = pickle.loads(inbox.get())
                send(RETURNED, function(*arguments, *(partial(call_back, index) for index in range(callbacks))))
            except Exception as error:
                send(RAISED, _portable(error))
            arguments = None  # they may hold a whole file
    finally:
        os._exit(1)


def _listen(requests: BinaryIO, inbox: SimpleQueue[bytes]) -> None:
    """Ends the process with its parent, even in the middle of a call, since nobody would hold it to its limits."""
    try:
        while True:
            inbox.put(pickle.load(requests))
    finally:
        os._exit(0)


def _portable(error: Exception) -> Exception:
    if isinstance(error, InkreadError):
        return error
    import traceback

    trace = "".join(traceback.format_exception(error))
    try:
        copy = pickle.loads(pickle.dumps(error))
    except Exception:
        copy = RuntimeError(repr(error))
    copy.add_note(f"In the decoding process:\n{trace}")
    return copy
