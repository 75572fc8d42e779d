"""Runs the recogniser's network on prepared lines."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..chunks import Geometry, plan_chunks
from ..errors import ModelError
from ..model import Model, RecogniserPart
from ..precision import open_session
from ..runtime import CPU, Session
from ..tuning import Thresholds
from ..workers import Map, in_turn
from .attention import AttentionRunner
from .batches import Batch, fixed_shapes, plan_batches, stretched
from .twins import Twins


class Recogniser:
    """`map` spreads work over threads, which the results do not depend on."""

    def __init__(
        self,
        session: Session,
        alphabet: str,
        geometry: Geometry,
        thresholds: Thresholds = Thresholds(),  # noqa: B008
        attention: AttentionRunner | None = None,
        map: Map = in_turn,
    ) -> None:
        self._session, self._attention, self.map, self.device = session, attention, map, session.device
        self.alphabet, self.geometry, self.thresholds = alphabet, geometry, thresholds

    @classmethod
    def load(cls, model: Model, device: str = CPU, map: Map = in_turn) -> "Recogniser":
        return cls.of(*model.recogniser(), device, map)

    @classmethod
    def of(cls, folder: Path, part: RecogniserPart, device: str = CPU, map: Map = in_turn) -> "Recogniser":
        height, shapes = part.geometry.height, fixed_shapes(part.geometry)
        # An attention decoder's steps are too small to be worth sending to a GPU.
        attention = part.decoder and AttentionRunner(Session(folder / part.decoder.graph).call, part.decoder.state)
        session = open_session(folder, part, device, shapes)
        recogniser = cls(session, part.alphabet, part.geometry, part.thresholds, attention, map)
        if recogniser._logits([np.zeros((height, height), np.float32)])[0].shape[1:] != (len(part.alphabet) + 1,):
            raise ModelError(folder, "its alphabet does not match its network")
        return recogniser

    @property
    def aligned(self) -> bool:
        """Whether its frames lie along the line, as CTC's do. An attention decoder's are laid out afterwards."""
        return self._attention is None

    def logits(self, line: np.ndarray) -> np.ndarray:
        return self.run([line])[0]

    def run(self, lines: Sequence[np.ndarray]) -> list[np.ndarray]:
        """Prepared lines, float32 (height, width), to logits (frames, classes). Their chunks are batched by width."""
        logits, twins = self._logits(lines), Twins.of(self.alphabet)
        return self.map(twins.merged, logits) if twins else logits

    def _logits(self, lines: Sequence[np.ndarray]) -> list[np.ndarray]:
        if attention := self._attention:
            return self.map(lambda line: attention.logits(line, lambda piece: self._frames([piece])[0]), lines)
        return self._frames(lines)

    def _frames(self, lines: Sequence[np.ndarray]) -> list[np.ndarray]:
        if fixed := self.device != CPU:
            lines = [stretched(line, self.geometry) for line in lines]
        plans = [plan_chunks(line.shape[1], self.geometry, widest=fixed) for line in lines]
        kept: list[list[np.ndarray]] = [[np.empty(0)] * len(plan) for plan in plans]

        def run(batch: Batch) -> None:
            pieces = [lines[line][None, :, plans[line][place].columns] for line, place in batch.chunks]
            images = np.stack(pieces + [np.zeros_like(pieces[0])] * (batch.size - len(pieces)))
            for (line, place), frames in zip(batch.chunks, self._session.run(images), strict=False):
                kept[line][place] = frames[plans[line][place].keep]

        self.map(run, plan_batches(plans, self.geometry, fixed))
        # Popped, so that each batch's output is freed as its lines are joined.
        return [np.concatenate(kept.pop()) for _ in plans][::-1]
