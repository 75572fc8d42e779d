"""A job that the wizard started. Its folder holds `job.json`, what it was given, its run folder and its log."""

import json
import shutil
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any, Literal

from ...engine.errors import InputError
from ...engine.files import write_whole
from ...engine.home import home, make_home
from ...engine.model import Model
from ...engine.values import from_plain
from ...resources import RECIPES
from ..library import Library
from ..models import free_name

VERSION = 1
RECORD, RUN, LOG = "job.json", "run", "log.txt"
_RUNS = "runs"
Purpose = Literal["train", "search", "distill"]  # the command that does it


@dataclass(frozen=True)
class Record:
    title: str
    purpose: Purpose
    minutes: float
    data: str = "lines"  # paths are relative to the job's folder
    device: str = "auto"
    max_latency: float | None = None
    stop_after: str = ""
    start: str = ""  # the model to start from, as the settings name it
    state: Literal["running", "paused", "failed"] = "paused"  # until the run's log says that it has finished
    model: str = ""  # the name under which its result was last put among the user's models
    replaced: str = ""  # the model that this one last took the place of
    version: int = VERSION

    def arguments(self, folder: Path) -> list[str]:
        """Of the command, which runs in the job's folder."""
        options = {"data": self.data, "out": RUN, "minutes": self.minutes, "device": self.device}
        options |= {"max-latency": self.max_latency, "stop-after": self.stop_after}
        options |= {
            name: file for name, file in (("recipe", "recipe.toml"), ("model", "start")) if (folder / file).exists()
        }
        return [self.purpose, *(f"--{name}={value}" for name, value in options.items() if value), "--background"]


def runs_folder() -> Path:
    return home() / _RUNS


def job_folders() -> list[Path]:
    return sorted(record.parent for record in runs_folder().glob(f"*/{RECORD}"))


def create_job(record: Record, lines: Path | Library, recipe: str = "") -> Path:
    """Corrections and the model to start from are copied, so that the job resumes as it began."""
    folder = free_name(make_home(_RUNS), record.title)
    folder.mkdir()
    try:
        if isinstance(lines, Library):
            lines.export_lines(folder / record.data)
        else:
            record = replace(record, data=str(lines.absolute()))
        if record.start:
            (folder / "start").mkdir()
            for file in Model.open(record.start).files:
                shutil.copyfile(file, folder / "start" / file.name)
        if recipe:
            write_whole(folder / "recipe.toml", recipe)
        save_record(folder, record)
    except BaseException:
        shutil.rmtree(folder, ignore_errors=True)
        raise
    return folder


def load_record(folder: Path) -> Record:
    try:
        plain: dict[str, Any] = json.loads((folder / RECORD).read_bytes())
        if plain["version"] > VERSION:
            raise InputError(folder, "was started by a newer Inkread; update Inkread")
        return from_plain(Record, plain)
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(folder / RECORD, f"is damaged ({error})") from error


def save_record(folder: Path, record: Record) -> None:
    write_whole(folder / RECORD, json.dumps(asdict(record), indent=1) + "\n")


def recipe_for_own_lines(name: str) -> str:
    """A bundled recipe's schedule and search space, with the sources that any installation has."""
    own, other = ((RECIPES / f"{recipe}.toml").read_text("utf-8") for recipe in ("search", name))
    if 'path = "."' in other:
        return other
    return own[own.index("version") : own.index("[schedule]")] + other[other.index("[schedule]") :]
