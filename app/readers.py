"""Makes the readers of the commands and the window."""

from functools import partial
from typing import TYPE_CHECKING

from ..engine.config import ReaderConfig

if TYPE_CHECKING:
    from ..engine.reader import Reader


def open_reader(config: ReaderConfig, pdfs: bool = False) -> "Reader":
    """The process is ours, so it may change what a library must leave to its host. `pdfs` are expected."""
    from ..engine.isolation.pool import POOL
    from ..engine.load.decoding import preload

    POOL.warm_up(partial(preload, pdfs))  # before the slow imports

    import cv2

    from ..engine.reader import Reader

    cv2.setNumThreads(1)  # the reader's own threads already fill the cores
    return Reader(**vars(config))
