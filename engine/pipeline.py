"""Takes a page's pixels through the stages."""

import threading
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from .config import ReaderConfig
from .decode.words import capital_line, mark_line
from .detect.capitals import find_capitals
from .detect.detector import Detection, Detector
from .detect.marks import find_marks
from .detect.tracks import Track
from .document import Block, Line, Page, Quad
from .layout.arrange import Analyser
from .layout.flat import analyse_flat, flattening
from .layout.words import to_grey
from .lines import LineReader
from .load.known import without_known
from .load.pages import PageImage
from .model import Model
from .orient import Probe, orient
from .recognise.candidates import Candidate, Recognition, score
from .recognise.context import with_underscores, without_leaders
from .recognise.cropped import tracks_in_crop
from .recognise.crops import ENDS, OUTLINE_ENDS, SIDES
from .recognise.filtering import select, without_foreign
from .recognise.scripts import settled
from .transform import PageTransform, mapped
from .workers import Map, in_turn

_BLANK = 4  # levels of 255 within which an image is all one colour
_PROBES, _PROBE_LENGTH = 4, 14  # lines, and heights of each, that tell which way up a page is


class PageLines(NamedTuple):
    """All in the upright page's pixels."""

    transform: PageTransform
    pixels: np.ndarray  # that were read
    own: list[Line]  # a PDF's own text
    lines: list[Line]  # the rest
    marks: list[Line]  # lone ones, which are text only where the layout has a place for them
    warnings: tuple[str, ...]


class Pipeline:
    """Holds the networks. It may be used from several threads, and `map` spreads one page's work over more."""

    def __init__(self, config: ReaderConfig, map: Map = in_turn) -> None:
        self._model, self._map = Model.open(config.model), map
        self.lines = LineReader(self._model, config, map)
        self._detector, self._analyser, self._lock = None, None, threading.Lock()

    @property
    def detector(self) -> Detector:
        """Loaded on first use, as most cropped lines need none."""
        with self._lock:
            self._detector = self._detector or Detector.load(self._model, self.lines.device, self._map)
            return self._detector

    @property
    def analyser(self) -> Analyser:
        with self._lock:
            self._analyser = self._analyser or Analyser(self._model)
            return self._analyser

    def read_page(self, image: PageImage, number: int = 1) -> Page:
        transform, pixels, own, lines, marks, warnings = self.read_lines(image)
        shown, textless = (pixels, None) if image.textless is None else (transform.apply(image.pixels), pixels)
        if not own and (flat := flattening(lines, *transform.size)):
            layout = analyse_flat(self.analyser, flat, lines, shown, marks)
        else:
            layout = self.analyser.analyse(lines, shown, marks, own, textless)
        blocks, figures = tuple(map(transform.to_file, layout.blocks)), tuple(map(transform.to_file, layout.figures))
        return Page(number, transform.width, transform.height, blocks, image.dpi, warnings, figures)

    def read_lines(self, image: PageImage) -> PageLines:
        """The stages before layout."""
        height, width = image.pixels.shape[:2]
        upright = cache(lambda transform: transform.apply(image.pixels if image.textless is None else image.textless))
        detect = cache(lambda transform: self.detector.detect(to_grey(upright(transform))))
        transform = PageTransform(width, height)
        if image.complete:
            own = [_within(line, width, height) for line in image.lines]
            return PageLines(transform, upright(transform), own, [], [], ())
        # Beside a page's own text, a few scraps in its pictures say nothing of which way is up.
        written = sum(len(line.text) for line in image.lines)
        if not written or written < sum(track.length / track.height for track in detect(transform).tracks):
            transform = orient(
                transform,
                lambda transform: detect(transform).axis,
                lambda transform, backwards: self._probe(upright(transform), detect(transform), backwards),
            )
        pixels, detection = upright(transform), detect(transform)
        found = self._recognise(pixels, detection)
        kept, warnings = select(detection.scales, found, self.lines.thresholds)
        kept = with_underscores(kept, partial(self.lines.recognise, pixels), self.lines.thresholds)
        grey = to_grey(pixels)
        lines = self._with_capitals(grey, self.lines.decode(kept, SIDES))
        if not (lines or warnings or image.lines):
            lines = self._filling(pixels)
        own = [transform.to_upright(line) for line in image.lines]
        lines = without_known(lines, own)
        # Beside a warning, they would be the other script's.
        marks = [] if warnings else self._read_marks(pixels, grey, [*own, *lines])
        own, lines, marks = ([_within(line, *transform.size) for line in each] for each in (own, lines, marks))
        return PageLines(transform, pixels, own, lines, marks, warnings)

    def read_cropped(self, image: PageImage, number: int = 1) -> Page:
        """For an image that is one line or word."""

        def detected() -> list[Track]:
            return [track.padded(ENDS, SIDES) for track in self.detector.detect_word(to_grey(image.pixels))]

        height, width = image.pixels.shape[:2]
        lines, warnings = self._read_crop(image.pixels, detected)
        lines = [_within(line, width, height) for line in lines]
        return Page(number, width, height, tuple(Block((line,), line.quad) for line in lines), image.dpi, warnings)

    def read_line(self, pixels: np.ndarray, quad: Quad) -> Line | None:
        """Reads just that part of a page, as one line."""
        return next(iter(self.lines.decode([self._within_outline(pixels, quad)], SIDES)), None)

    def alternatives(self, pixels: np.ndarray, quad: Quad) -> list[str]:
        """Readings of the line in that part of a page, likeliest first."""
        return self.lines.alternatives(self._within_outline(pixels, quad))

    def _probe(self, pixels: np.ndarray, detection: Detection, backwards: bool) -> Probe:
        along = [track for track in detection.tracks if not track.short and not detection.across(track)]
        longest = sorted(along, key=lambda track: -track.length / track.height)[:_PROBES]
        tracks = (track.middle(_PROBE_LENGTH).padded(ENDS, SIDES) for track in longest)
        candidates = [Candidate(track.reversed() if backwards else track) for track in tracks]
        found = self.lines.run(pixels, candidates, skim=detection.dense and not backwards)
        readings, thresholds = [each.reading for each in found], self.lines.thresholds
        least = thresholds.poor * len(readings)
        sure = sum(r.confidence * (1 - r.unknown / max(len(r.text), 1)) for r in readings) >= least
        foreign = not sure and sum(r.confidence for r in readings) >= least
        return Probe(sum(score(r, thresholds) for r in readings), sum(len(r.text) for r in readings), sure, foreign)

    def _recognise(self, pixels: np.ndarray, detection: Detection) -> dict[Track, Recognition]:
        def other_way(first: Recognition) -> list[Track]:
            """Across the page's text, as on a chart's axis, a line may run either way."""
            return [first.candidate.track.reversed()] * detection.across(first.candidate.track)

        padded = [track.padded(ENDS, SIDES) for track in detection.tracks]
        found = self.lines.recognise(pixels, padded, other_way, skim=detection.dense)
        found = without_leaders(found, partial(self.lines.recognise, pixels))
        return dict(zip(detection.tracks, found, strict=True))

    def _with_capitals(self, grey: np.ndarray, lines: list[Line]) -> list[Line]:
        """Each drop capital is a line of its own, in place of what was made of it."""
        capitals = []
        for large in find_capitals(grey, lines):
            (found,) = settled(self.lines.run(large.crop, [Candidate(Track.across(*large.crop.shape[::-1]))]))
            capitals += filter(None, [capital_line(large, found.reading, self.lines.thresholds)])
        return [*without_known(lines, capitals), *capitals]

    def _read_marks(self, pixels: np.ndarray, grey: np.ndarray, lines: list[Line]) -> list[Line]:
        marks = find_marks(grey, lines)
        candidates = [Candidate(mark.track.padded(ENDS, SIDES)) for mark in marks if not mark.sign]
        readings = (found.reading for found in settled(self.lines.run(pixels, candidates)))
        return [mark_line(mark.track, mark.sign or next(readings), self.lines.thresholds) for mark in marks]

    def _filling(self, pixels: np.ndarray) -> list[Line]:
        """One word or digit that fills the image gives the detector too little to go on."""
        lines, _ = self._read_crop(pixels, list)
        return [line for line in lines if line.confidence > self.lines.thresholds.poor and line.text[0].isalnum()]

    def _read_crop(self, crop: np.ndarray, detected: Callable[[], list[Track]]) -> tuple[list[Line], tuple[str, ...]]:
        if np.ptp(crop, axis=(0, 1)).max() < _BLANK:
            return [], ()
        thresholds = self.lines.thresholds
        others = partial(tracks_in_crop, crop=crop, detected=detected, thresholds=thresholds)
        found = self.lines.recognise(crop, [Track.across(crop.shape[1], crop.shape[0])], others)
        kept, warnings = without_foreign(found, thresholds)
        return self.lines.decode(kept), warnings

    def _within_outline(self, pixels: np.ndarray, quad: Quad) -> Recognition:
        return self.lines.recognise(pixels, [Track.along(quad).padded(OUTLINE_ENDS, SIDES)])[0]


def _within(line: Line, width: int, height: int) -> Line:
    if all(0 <= x <= width and 0 <= y <= height for x, y in line.quad):
        return line
    return mapped(line, lambda corners: np.clip(corners, 0, (width, height)))
