"""Says plainly whether a run's model is worth having."""

from dataclasses import dataclass
from typing import Any, Literal

_CHANCE = 0.05  # a change that chance would give more often than this is not clear
FEWEST_TO_TELL = 6  # lines: were five all to improve, chance would do as much one time in sixteen
_CLEAR_UNPAIRED = 0.1  # of the errors, for a run from before the lines were compared one by one
_FASTER = 1.1


@dataclass(frozen=True)
class Verdict:
    before: float  # character errors in per cent, on held-out lines
    after: float
    speedup: float  # for a line
    clear: bool  # the errors differ by more than noise
    too_few: bool = False  # lines, for any change to be clear
    slower_pages: bool = False  # a less sure network reads more lines again, which can cost all that it gains

    @classmethod
    def of(cls, finished: dict[str, Any]) -> "Verdict | None":
        """From the `finished` event. None if the run had nothing to compare with."""
        if not finished.get("before") or not finished.get("scores"):
            return None
        before, after = (sum(finished[key].values()) / len(finished[key]) for key in ("before", "scores"))
        # One network is as fast as itself, whatever the noise in the timing says.
        speedup = 1 if finished.get("same_architecture") else finished["latency_before_ms"] / finished["latency_ms"]
        if "p_value" in finished:
            too_few = finished.get("held_out", FEWEST_TO_TELL) < FEWEST_TO_TELL
            slower = finished.get("pages_per_minute", 0) < finished.get("pages_per_minute_before", 0)
            return cls(before, after, speedup, finished["p_value"] < _CHANCE, too_few, slower and speedup > _FASTER)
        return cls(before, after, speedup, abs(after - before) > _CLEAR_UNPAIRED * before)

    @property
    def faster(self) -> bool:
        return self.speedup > _FASTER and not self.slower_pages

    @property
    def reading(self) -> Literal["better", "worse", "unclear"]:
        return "unclear" if not self.clear else "better" if self.after < self.before else "worse"

    @property
    def recommended(self) -> bool:
        """A few lines may fail to show a real loss, so speed alone is not enough."""
        return self.reading == "better" or (self.faster and self.after <= self.before)

    @property
    def sentences(self) -> list[str]:
        return [_TOO_FEW if self.too_few else SENTENCES[self.reading, self.faster], *[_SLOWER] * self.slower_pages]


def QT_TRANSLATE_NOOP(context: str, text: str) -> str:
    """Marks a text for translators, without Qt."""
    return text


_TOO_FEW = QT_TRANSLATE_NOOP("Verdict", "There were too few test lines to tell whether it reads better or worse.")
_SLOWER = QT_TRANSLATE_NOOP("Verdict", "It is faster for a line, but slower for a whole page.")
SENTENCES = {
    ("better", False): QT_TRANSLATE_NOOP("Verdict", "The new model reads these lines better."),
    ("better", True): QT_TRANSLATE_NOOP("Verdict", "The new model reads these lines better, and is faster."),
    ("unclear", True): QT_TRANSLATE_NOOP("Verdict", "The new model is faster, with no clear change in its errors."),
    ("unclear", False): QT_TRANSLATE_NOOP("Verdict", "There is no clear change in how well these lines are read."),
    ("worse", True): QT_TRANSLATE_NOOP("Verdict", "The new model is faster, but reads these lines worse."),
    ("worse", False): QT_TRANSLATE_NOOP("Verdict", "The new model reads these lines worse than the one that you have."),
}
