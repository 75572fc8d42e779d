"""A job that the wizard started. Its folder holds `job.json`, what it was given, its run folder and its log."""

import json
import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from ...engine.errors import InputError
from ...engine.files import write_whole
from ...engine.home import home, make_home
from ...engine.values import from_plain
from ...resources import MODEL, RECIPES
from ..models import copy_model, free_name
from .lesson import LessonLine, write_lines

VERSION = 2  # 1 lacks the fields from `speedup` on
RECORD, RUN, LOG = "job.json", "run", "log.txt"
_RUNS, _START, _BASELINE, _RECIPE = "runs", "start", "baseline", "recipe.toml"
Purpose = Literal["train", "search", "distill"]  # the command that does it


@dataclass(frozen=True)
class Record:
    title: str
    purpose: Purpose
    minutes: float
    data: str = "lines"  # paths are relative to the job's folder; a search may have none
    device: str = "auto"
    max_latency: float | None = None
    stop_after: str = ""
    start: str = ""  # the model to start from, as the settings name it
    state: Literal["running", "paused", "failed"] = "paused"  # until the run's log says that it has finished
    model: str = ""  # the name under which its result was last put among the user's models
    replaced: str = ""  # the model that this one last took the place of
    version: int = VERSION
    speedup: float | None = None
    pick: int | None = None
    spent: float = 0.0  # minutes, on the stages before a pause that was asked for at the start
    further: bool = False  # it starts from another job's result, and is compared with what that one was
    expert: bool = False
    folder: str = ""  # of the documents that it learns from
    replaced_in: dict[str, str] = field(default_factory=dict)  # as `replaced`, for folders that had a model

    def arguments(self, folder: Path) -> list[str]:
        """Of the command, which runs in the job's folder."""
        minutes = max(self.minutes - self.spent, self.minutes / 4)
        options = {"data": self.data, "out": RUN, "minutes": minutes, "device": self.device, "pick": self.pick}
        options |= {"max-latency": self.max_latency, "speedup": self.speedup, "stop-after": self.stop_after}
        options |= {name: file for name, file in (("recipe", _RECIPE), ("model", _START)) if (folder / file).exists()}
        if self.further:
            options["baseline"] = _BASELINE if (folder / _BASELINE).exists() else MODEL
        return [self.purpose, *(f"--{name}={value}" for name, value in options.items() if value), "--background"]


def runs_folder() -> Path:
    return home() / _RUNS


def job_folders() -> list[Path]:
    return sorted(record.parent for record in runs_folder().glob(f"*/{RECORD}"))


def create_job(record: Record, lines: Path | Sequence[LessonLine], recipe: str = "") -> Path:
    """Single lines and the model to start from are copied, so that the job resumes as it began."""
    with _new_folder(record.title) as folder:
        if isinstance(lines, Path):
            record = replace(record, data=str(lines.absolute()))
        elif lines:
            write_lines(lines, folder / record.data)
        else:
            record = replace(record, data="")
        if record.start:
            copy_model(record.start, folder / _START)
        if recipe:
            write_whole(folder / _RECIPE, recipe)
        save_record(folder, record)
    return folder


def create_further_job(earlier: Path, title: str) -> Path:
    """Teaches a finished job's model for twice as long again, on the same lines, of which the same are held out."""
    old = load_record(earlier)
    recipe = earlier / _RECIPE if old.purpose == "train" and (earlier / _RECIPE).exists() else RECIPES / "finetune.toml"
    kept = {name: getattr(old, name) for name in ("data", "device", "start", "expert", "folder")}
    with _new_folder(title) as folder:
        if not Path(old.data).is_absolute():
            shutil.copytree(earlier / old.data, folder / old.data)
        copy_model(earlier / RUN, folder / _START)
        if (baseline := earlier / (_BASELINE if old.further else _START)).exists():
            copy_model(baseline, folder / _BASELINE)
        write_whole(folder / _RECIPE, lengthened(recipe.read_text("utf-8"), 2))
        save_record(folder, Record(title, "train", 2 * old.minutes, further=True, **kept))
    return folder


@contextmanager
def _new_folder(title: str) -> Iterator[Path]:
    (folder := free_name(make_home(_RUNS), title)).mkdir()
    try:
        yield folder
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise


def load_record(folder: Path) -> Record:
    try:
        plain: dict[str, Any] = json.loads((folder / RECORD).read_bytes())
        if plain["version"] > VERSION:
            raise InputError(folder, "was started by a newer Inkread; update Inkread")
        return from_plain(Record, plain)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(folder / RECORD, f"is damaged ({error})") from error


def save_record(folder: Path, record: Record) -> None:
    write_whole(folder / RECORD, json.dumps(asdict(record) | {"version": VERSION}, indent=1) + "\n")


def recipe_for_own_lines(name: str) -> str:
    """A bundled recipe's schedule and search space, with the sources that any installation has."""
    own, other = ((RECIPES / f"{recipe}.toml").read_text("utf-8") for recipe in ("search", name))
    if 'path = "."' in other:
        return other
    return own[own.index("version") : own.index("[schedule]")] + other[other.index("[schedule]") :]


def lengthened(recipe: str, times: int) -> str:
    """With so many times the training."""
    return re.sub(r"(?m)^(columns *= *)([\d._e+]+)", lambda match: f"{match[1]}{times * float(match[2]):.0f}", recipe)
