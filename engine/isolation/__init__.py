"""Runs decoders in other processes, so that one that crashes, hangs or takes all memory fails only its own file.

These are plain subprocesses. `multiprocessing` would run the host program's main module again, and is refused to a
daemonic process such as a Dask worker.
"""

DECODING_FLAG = "--inkread-decoding-process"  # the one argument of a frozen program that is started as such a process
