"""Reads one line, and looks again in other ways where the first reading is doubtful."""

from dataclasses import dataclass, replace

import numpy as np

from ..decode.decoder import Decoder
from ..decode.greedy import Reading, decode_greedy
from ..detect.tracks import Track
from ..errors import ModelError
from ..model import Model
from ..runtime import CPU, Session, open_session
from .chunks import WIDTH_STEP, Geometry, plan_chunks
from .crops import cut
from .fusion import fuse
from .prepare import by_hue, natural_width, polarity, prepare_line, softened
from .speller import Speller

SURE = 0.97  # mean confidence above which a line is read once
POOR = 0.9  # and below which it may have been looked at in the wrong way
_CROWDED = 9.0  # columns per character below which letters get lost
_ROOMY, _WIDER = 12.0, 1.35  # a doubtful line is widened to this pitch, and at least by this much
_CLEAR_POLARITY = 1.5
_BATCH = 4  # chunks per run, which bounds memory whatever the line's width


@dataclass(frozen=True)
class ReadLine:
    reading: Reading
    track: Track  # the strip that was read, margins included
    ink: np.ndarray  # float32 (columns,): the strongest ink in each column of the prepared strip's middle
    logits: np.ndarray | None = None  # float32 (frames, classes), until the line has been decoded


class Recogniser:
    """Its ways of reading give a greedy reading. Once the best of those is chosen, `decoded` improves on it."""

    def __init__(
        self,
        session: Session,
        alphabet: str,
        geometry: Geometry,
        decoder: Decoder | None = None,
        speller: Speller | None = None,
    ) -> None:
        self._session, self.alphabet, self.geometry, self._decoder = session, alphabet, geometry, decoder
        self.device, self._speller = session.device, speller

    @classmethod
    def load(cls, model: Model, decoder: Decoder | None = None, device: str = CPU) -> "Recogniser":
        folder, part = model.recogniser()
        height, widest = part.geometry.height, part.geometry.chunk
        shapes = (1, 1, height, WIDTH_STEP), (1, 1, height, widest), (_BATCH, 1, height, widest)
        # A speller's steps are too small to be worth sending to a GPU.
        speller = part.speller and Speller(Session(folder / part.speller.graph).call, part.speller.state)
        recogniser = cls(open_session(folder, part, device, shapes), part.alphabet, part.geometry, decoder, speller)
        if recogniser.logits(np.zeros((part.geometry.height, 32), np.float32)).shape[1:] != (len(part.alphabet) + 1,):
            raise ModelError(folder, "its alphabet does not match its network")
        return recogniser

    def logits(self, line: np.ndarray) -> np.ndarray:
        """A prepared line, float32 (height, width), to (frames, classes)."""
        return self._speller.logits(line, self._frames) if self._speller else self._frames(line)

    def _frames(self, line: np.ndarray) -> np.ndarray:
        plan, kept = plan_chunks(line.shape[1], self.geometry), []
        for start in range(0, len(plan), _BATCH):
            chunks = plan[start : start + _BATCH]
            answers = self._session.run(np.stack([line[None, :, chunk.columns] for chunk in chunks]))
            kept += [answer[chunk.keep] for answer, chunk in zip(answers, chunks, strict=True)]
        return np.concatenate(kept)

    def _look(self, line: np.ndarray, track: Track, logits: np.ndarray | None = None) -> ReadLine:
        logits, height = self.logits(line) if logits is None else logits, len(line)
        ink = line[height // 5 : height - height // 8].max(axis=0)
        return ReadLine(decode_greedy(logits, self.alphabet), track, ink, logits)

    def decoded(self, line: ReadLine) -> ReadLine:
        if self._decoder and line.logits is not None:
            line = replace(line, reading=self._decoder.improve(line.logits, line.reading))
        return replace(line, logits=None)

    def read(self, crop: np.ndarray, track: Track) -> ReadLine:
        """`crop` is the strip that `track` covers."""
        height = self.geometry.height
        line = prepare_line(crop, height, width := natural_width(crop, height))
        first = self._look(line, track)
        if first.reading.confidence > SURE and _pitch(first) > _CROWDED:
            return first
        # Taking the ground for the ink doubles the errors, so the other guesses at what is ink get their turn.
        guesses = [(crop, line, -1)] if polarity(line) < _CLEAR_POLARITY else []
        if first.reading.confidence < POOR and (hues := by_hue(crop)) is not None:
            coloured = prepare_line(hues, height, width)
            guesses += [(hues, coloured, 1), (hues, coloured, -1)]
        tried = [(self._look(sign * prepared, track), tones, sign) for tones, prepared, sign in guesses]
        first, tones, sign = max([(first, crop, 1), *tried], key=lambda guess: merit(guess[0].reading))
        stretch = min(max(_ROOMY / _pitch(first), _WIDER), 2.0)
        wide, soft = (sign * prepare_line(tones, height, natural_width(line, height, stretch * x)) for x in (1, 0.89))
        if self._speller:  # whose answers have no frames to line up
            return surest([first, self._look(wide, track), self._look(softened(soft), track)])
        assert first.logits is not None
        return self._look(wide, track, fuse([first.logits, self.logits(wide), self.logits(softened(soft))]))

    def read_grey(self, crop: np.ndarray) -> tuple[np.ndarray, Reading]:
        """The logits and greedy reading of a whole grey crop, as a decoder gets them."""
        read = self.read(crop, Track.across(*crop.shape[::-1]))
        assert read.logits is not None
        return read.logits, read.reading

    def read_track(self, pixels: np.ndarray, track: Track) -> ReadLine:
        return self.read(cut(pixels, track, self.geometry.height), track)


def _pitch(line: ReadLine) -> float:
    """Columns per character."""
    return len(line.ink) / max(len(line.reading.text), 1)


def surest(lines: list[ReadLine]) -> ReadLine:
    return max(lines, key=lambda line: merit(line.reading))


def merit(reading: Reading) -> float:
    """Mean confidence, drawn towards a half for short readings, so that dropping letters does not pay."""
    return (float(reading.confidences.sum()) + 0.5) / (len(reading.text) + 1) if reading.text else 0.3
