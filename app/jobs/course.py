"""How far a run has come, from its event log."""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

Point = tuple[float, float]
_CLOSING_SECONDS = 15  # of the export and the comparison


class Course:
    def __init__(self, run: Path) -> None:
        self._file, self._offset, self._time = run / "events.jsonl", 0, None
        self.seconds = 0.0  # of work, without the pauses
        self.stage, self.device = "", ""
        self.examples: list[dict[str, str]] = []  # held-out lines: `image`, relative to the run, and `text`
        self.readings: list[str] = []  # of those, by the network as it is now
        self.training = self.held_out = 0  # lines
        self.losses: list[Point] = []  # by minutes, in this stage
        self.errors: list[Point] = []  # by minutes, in per cent
        self.candidates: list[Point] = []  # of a search: times as fast as the teacher, and errors in per cent
        self.choices: dict[int, Point] = {}  # those worth picking by their numbers, while it waits for that
        self.winner: int | None = None  # the search's own choice
        self.finished: dict[str, Any] | None = None
        self._stage_left: float | None = None  # seconds, if this is the last stage that trains

    def update(self) -> bool:
        """Takes the new events, and says whether there were any."""
        try:
            with self._file.open("rb") as file:
                file.seek(self._offset)
                *rows, unfinished = file.read().split(b"\n")
                self._offset = file.tell() - len(unfinished)
        except OSError:
            return False
        for row in rows:
            with suppress(ValueError, KeyError, TypeError):  # a kill may have cut it off
                self._take(json.loads(row))
        return bool(rows)

    def seconds_left(self, minutes: float) -> float:
        allowed = max(60 * minutes - self.seconds, 0)
        return max(allowed if self._stage_left is None else self._stage_left + _CLOSING_SECONDS, 5)

    def _take(self, event: dict[str, Any]) -> None:
        kind = event["event"]
        self.seconds += event["time"] - self._time if self._time and kind != "data" else 0  # each start logs `data`
        self._time = event["time"]
        match kind:
            case "data":
                self.examples, self.held_out = event["examples"], event["held_out"]
                self.training, self.choices = event.get("training", 0), {}
            case "stage":
                if event["name"] not in ("saving", self.stage) and event["name"].startswith(("super", "trial", "retr")):
                    self.losses, self.errors = [], []
                if event["name"] == "searching":  # one that was interrupted starts again
                    self.candidates = []
                self.stage, self._stage_left = event["name"], 0 if event["name"] == "saving" else None
            case "start":
                self.device, self.stage = event["device"], "training" if self.stage in ("", "saving") else self.stage
            case "progress":
                _extend(self.losses, (event["seconds"] / 60, event["loss"]))
                if self.stage in ("training", "retraining"):
                    self._stage_left = event["seconds"] * (1 - event["done"]) / max(event["done"], 1e-6)
            case "validation":
                _extend(self.errors, (event["seconds"] / 60, sum(event["scores"].values()) / len(event["scores"])))
                self.readings = event["readings"]
            case "candidate" if "errors" in event:  # which an earlier release did not measure
                self.candidates.append((event["speedup"], event["errors"]))
            case "stopped" if "choices" in event:
                self.choices = {one["number"]: (one["speedup"], one["errors"]) for one in event["choices"]}
                self.winner = event["winner"]
            case "finished":
                self.finished = event


def _extend(curve: list[Point], point: Point) -> None:
    """After a kill, a run goes on from its last checkpoint, and what came after that no longer counts."""
    curve[:] = [*(earlier for earlier in curve if earlier[0] < point[0]), point]
