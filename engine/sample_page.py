"""Reads the bundled sample page, to tell how well and how fast a device does it."""

import time
from pathlib import Path
from typing import NamedTuple

from ..resources import SAMPLES
from .config import ReaderConfig
from .load.images import decode_image
from .load.pages import PageImage
from .pipeline import Pipeline
from .workers import Workers

_PAGES_EACH = 2  # for each thread, so that one thread's work overlaps another's calls, as in a batch


class SampleReading(NamedTuple):
    text: str
    pages_per_minute: float  # with all the workers, from pixels to the result tree


def read_sample(model: Path | None, device: str, workers: Workers) -> SampleReading:
    """Raises DeviceError or ModelError."""
    pipeline, path = Pipeline(ReaderConfig(model, device=device), workers.map), SAMPLES / "letter.png"
    with path.open("rb") as file:
        image = PageImage(decode_image(file, path).to_array())
    pipeline.read_page(image)  # loads the rest of the networks
    start = time.perf_counter()
    pages = workers.map(pipeline.read_page, [image] * (_PAGES_EACH * workers.count))
    return SampleReading(pages[-1].text, 60 * len(pages) / (time.perf_counter() - start))
