"""Real labelled sets, split by group into training and validation."""

import logging
import zlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np

from ...engine.alphabet import PLAIN_DASHES
from ...engine.errors import InputError
from ...engine.labelled.forms import open_set
from ...engine.labelled.sets import Labelled, LabelledSet
from ...engine.labelled.survey import FEWEST_LINES, advice
from ...engine.recognise.prepare import to_grey
from ..recipe import Source
from ..synth.rng import Rng

log = logging.getLogger(__name__)
_HELD_FRACTION, _HELD_MOST = 0.04, 400


class RealSet:
    def __init__(self, source: Source, data: Path) -> None:
        self.labelled: LabelledSet = open_set(data / source.path)
        for problem in self.labelled.problems:
            log.warning("%s", problem)
        self.name = "/".join(filter(None, (self.labelled.path.resolve().stem, source.groups)))
        self.source = source
        items = [item for item in self.labelled.items if item.group.startswith(source.groups)]
        if len(items) < (FEWEST_LINES if self.labelled.cropped else 2):
            raise InputError(self.labelled.path, advice(len(items)) if self.labelled.cropped else "has only one page")
        if source.hyphens:
            items = [replace(item, text=item.text.translate(PLAIN_DASHES)) for item in items]
        # Nobody transcribes quotes and dashes consistently, and few keep the long s.
        plain_s = source.style in ("print", "any") and not any("ſ" in item.text for item in items)
        self.loose = frozenset({"quotes", *source.loose, *["dashes"] * (not source.hyphens), *["long s"] * plain_s})
        self.training, self.validation = split_by_group(items, source.held_out)
        self._images: dict[str, np.ndarray | None] = {}
        for item in items:
            if item.outline:  # in order, or each line would decode its page again
                self.image(item)

    def image(self, item: Labelled) -> np.ndarray | None:
        """uint8 grey, decoded once. None, after one warning, if it cannot be."""
        if item.name not in self._images:
            try:
                pixels = self.labelled.pixels(item)
                if pixels.ndim == 3 and self.labelled.cropped:
                    grey = to_grey(pixels)
                    grey = grey if grey.mean() > 0 else -grey
                    pixels = cv2.convertScaleAbs(grey - min(grey.min(), 0))
                self._images[item.name] = pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
            except InputError as error:
                log.warning("%s", error)
                self._images[item.name] = None
        return self._images[item.name]

    def stream(self, rng: Rng, held_out: bool = False) -> Iterator[tuple[Labelled, np.ndarray]]:
        """The training or validation items without end, shuffled anew for each pass."""
        part = self.validation if held_out else self.training
        while items := [item for item in part if self._images.get(item.name, True) is not None]:
            rng.shuffle(items)
            yield from ((item, image) for item in items if (image := self.image(item)) is not None)
        raise InputError(self.labelled.path, "none of its images can be read")


def split_by_group(items: list[Labelled], fraction: float = 0.0) -> tuple[list[Labelled], list[Labelled]]:
    """Holds out whole small groups, always the same ones. If too few are small, it holds out single items."""
    sizes = Counter(item.group for item in items)
    wanted = fraction * len(items) or min(max(_HELD_FRACTION * len(items), min(0.15 * len(items), 40)), _HELD_MOST)
    held: set[str] = set()
    count = 0
    for group in sorted(sizes, key=lambda name: zlib.crc32(name.encode())):
        if count < wanted and sizes[group] <= max(wanted / 2, 1):
            held.add(group)
            count += sizes[group]
    if count < wanted / 2:  # or a line or two would have to judge the model
        step = max(round(len(items) / wanted), 2)
        return [item for i, item in enumerate(items) if i % step], items[::step]
    return [item for item in items if item.group not in held], [item for item in items if item.group in held]
