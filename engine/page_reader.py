"""Reads one page: finds its lines, tells which way is up, reads them, and lays them out."""

from collections.abc import Callable
from dataclasses import replace

import cv2
import numpy as np

from .alphabet import UNKNOWN
from .detect.detector import Detector
from .detect.rivals import settle
from .detect.tracks import Track
from .document import Block, Line, Page
from .geometry import main_direction, to_quad
from .layout.arrange import arrange
from .load.known import without_known
from .load.pages import PageImage
from .recognise.credence import credible, without_foreign, worth
from .recognise.cropped import read_crop
from .recognise.crops import ENDS, SIDES
from .recognise.recogniser import ReadLine, Recogniser, merit, surest
from .recognise.words import to_line
from .workers import Workers

_FILLING_CONFIDENCE = 0.9


def read_page(image: PageImage, number: int, detector: Detector, recogniser: Recogniser, workers: Workers) -> Page:
    """The pixels do not show `image.lines`."""
    pixels = image.pixels
    grey = _grey(pixels)
    reader = _TrackReader(pixels, recogniser, workers)
    looks = _find(grey, detector)
    reads = reader.read([track for look in looks for track in look])
    found = {track: line for track, read in reads.items() if (line := to_line(read, SIDES)) and credible(line, track)}
    looks = [[track for track in look if track in found] for look in looks]
    kept = set(settle(looks, lambda track: worth(reads[track].reading)))
    lines, warnings = without_foreign([line for track, line in found.items() if track in kept])
    height, width = grey.shape
    if not (lines or warnings or image.lines):
        # One word or digit that fills the image gives the detector too little to go on.
        whole = read_cropped(image, number, None, recogniser)
        lines = [line for line in whole.lines if line.confidence > _FILLING_CONFIDENCE and line.text[0].isalnum()]
    lines = [_within(line, width, height) for line in (*image.lines, *without_known(lines, image.lines))]
    return Page(number, width, height, arrange(lines, grey), image.dpi, warnings)


def read_cropped(
    image: PageImage, number: int, detector: Callable[[], Detector] | None, recogniser: Recogniser
) -> Page:
    """For an image that is one line or word. The detector is loaded only to straighten a doubtful word."""
    height, width = image.pixels.shape[:2]
    blank = np.ptp(image.pixels, axis=(0, 1)).max() < 4

    def paths() -> list[Track]:
        return [t.padded(ENDS, SIDES) for t in detector().find_word(_grey(image.pixels))] if detector else []

    line = None if blank else to_line(read_crop(recogniser, image.pixels, paths))
    lines, warnings = without_foreign([_within(line, width, height)] if line else [])
    return Page(number, width, height, tuple(Block((line,), line.quad) for line in lines), image.dpi, warnings)


class _TrackReader:
    def __init__(self, pixels: np.ndarray, recogniser: Recogniser, workers: Workers) -> None:
        self._pixels, self._recogniser, self._workers = pixels, recogniser, workers

    def read(self, tracks: list[Track]) -> dict[Track, ReadLine]:
        if not tracks:
            return {}
        axis, tracks = _main_axis(tracks), sorted(tracks, key=lambda track: -track.length / track.height)
        aligned = [track.aligned(axis) for track in tracks]
        direction, probed = self._direction(aligned, axis)

        def read(track: Track) -> ReadLine:
            return self._recogniser.decoded(probed.get(track) or self._read_any_way(track, direction))

        return dict(zip(tracks, self._workers.share(read, aligned), strict=True))

    def _direction(self, tracks: list[Track], axis: complex) -> tuple[complex, dict[Track, ReadLine]]:
        """Which way along the axis the text runs, and the readings that showed it."""
        probes = [track for track in tracks if not track.short and abs((track.direction / axis).real) > 0.8][:4]
        forwards = self._workers.share(lambda track: self._read(track.facing(axis)), probes)
        if not probes or _mean_merit(forwards) > 0.95:
            return axis, dict(zip(probes, forwards, strict=True))
        backwards = self._workers.share(lambda track: self._read(track.facing(-axis)), probes)
        # Few pages are upside down, so that needs clear evidence, and more where there is little text.
        doubt = (0.04 + 0.8 / (4 + sum(len(read.reading.text) for read in forwards))) * (abs(axis.real) > 0.7)
        if _mean_merit(backwards) > _mean_merit(forwards) + doubt:
            return -axis, dict(zip(probes, backwards, strict=True))
        return axis, dict(zip(probes, forwards, strict=True))

    def _read_any_way(self, track: Track, direction: complex) -> ReadLine:
        track = track.facing(direction)
        if abs((track.direction / direction).real) > 0.5:
            return self._read(track)
        # Across the page's text, as on a chart's axis, a line may run either way.
        return surest([self._read(track), self._read(track.reversed())])

    def _read(self, track: Track) -> ReadLine:
        return self._recogniser.read_track(self._pixels, track.padded(ENDS, SIDES))


def _grey(pixels: np.ndarray) -> np.ndarray:
    return pixels if pixels.ndim == 2 else cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)


def _find(grey: np.ndarray, detector: Detector) -> list[list[Track]]:
    """A page on its side is looked at again turned, since the detector breaks up short words that stand on end."""
    looks = detector.find(grey)
    if len(looks[0]) < 3 or abs(_main_axis(looks[0]).imag) < 0.9:
        return looks
    turned = detector.find(cv2.rotate(grey, cv2.ROTATE_90_CLOCKWISE))
    return [[replace(track, points=(track.points - len(grey)) * -1j) for track in look] for look in turned]


def _main_axis(tracks: list[Track]) -> complex:
    """The line along which most text runs, as a unit vector. Level text wins a tie."""
    vectors = [t.direction * t.length * (1.2 if abs(t.direction.real) > 0.7 else 1) for t in tracks if not t.short]
    return main_direction([v if v.real + v.imag > 0 else -v for v in vectors])


def _mean_merit(reads: list[ReadLine]) -> float:
    return sum(merit(read.reading) * (UNKNOWN not in read.reading.text or 0.9) for read in reads) / len(reads)


def _within(line: Line, width: int, height: int) -> Line:
    if all(0 <= x <= width and 0 <= y <= height for x, y in line.quad):
        return line
    words = tuple(replace(word, quad=to_quad(np.clip(word.quad, 0, (width, height)))) for word in line.words)
    return replace(line, words=words, quad=to_quad(np.clip(line.quad, 0, (width, height))))
