"""Says plainly whether a run's model is worth having."""

from dataclasses import dataclass
from typing import Any, Literal


@dataclass(frozen=True)
class Verdict:
    before: float  # character errors in per cent, on held-out lines
    after: float
    faster: bool

    @classmethod
    def of(cls, finished: dict[str, Any]) -> "Verdict | None":
        """From the `finished` event. None if the run had nothing to compare with."""
        if not finished.get("before") or not finished.get("scores"):
            return None
        before, after = (sum(finished[key].values()) / len(finished[key]) for key in ("before", "scores"))
        faster = finished["latency_ms"] < 0.9 * finished["latency_before_ms"]
        return cls(before, after, faster and not finished.get("same_architecture"))  # or it is noise in the timing

    @property
    def reading(self) -> Literal["better", "worse", "same"]:
        return "better" if self.after < self.before else "worse" if self.after > self.before else "same"

    @property
    def recommended(self) -> bool:
        return self.reading == "better" or (self.reading == "same" and self.faster)

    @property
    def sentence(self) -> str:
        return SENTENCES[self.reading, self.faster]


def QT_TRANSLATE_NOOP(context: str, text: str) -> str:
    """Marks a text for translators, without Qt."""
    return text


SENTENCES = {
    ("better", False): QT_TRANSLATE_NOOP("Verdict", "The new model reads these lines better."),
    ("better", True): QT_TRANSLATE_NOOP("Verdict", "The new model reads these lines better, and is faster."),
    ("same", True): QT_TRANSLATE_NOOP("Verdict", "The new model is faster, and reads these lines just as well."),
    ("same", False): QT_TRANSLATE_NOOP("Verdict", "The new model is no better than the one that you have."),
    ("worse", True): QT_TRANSLATE_NOOP("Verdict", "The new model is faster, but reads these lines worse."),
    ("worse", False): QT_TRANSLATE_NOOP("Verdict", "The new model reads these lines worse than the one that you have."),
}
