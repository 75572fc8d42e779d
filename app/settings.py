"""The user's choices, in `settings.json`."""

import json
import logging
from collections.abc import Callable
from dataclasses import asdict, dataclass, field, fields, replace
from pathlib import Path
from typing import Any, Literal

from ..engine.alphabet import LANGUAGES
from ..engine.config import Colour, ExportOptions, Paper, Quality
from ..engine.devices import DEVICES
from ..engine.errors import InputError
from ..engine.export.numbers import Numbers
from ..engine.files import replacing
from ..engine.home import home, make_home, make_private_file
from ..engine.tuning import DECODERS
from ..engine.values import from_plain
from ..resources import FAST
from .library.damage import place_aside

VERSION = 1
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Settings:
    model: str = ""  # a folder, or "fast"; empty for the bundled model
    decoder: str = "auto"
    device: str = "auto"
    words: tuple[str, ...] = ()  # names and terms to favour
    theme: Literal["system", "light", "dark"] = "system"
    flowing: bool = False  # copied and exported text has a paragraph on each line
    numbers: Numbers = "auto"  # for workbooks
    reopen: bool = True  # the files that were open come back when the window starts
    outlines: bool = True  # of lines and doubtful words, on the page
    text_size: int = 100  # per cent
    scans: str = ""  # the folder for them; empty for one among the user's documents
    folder_models: dict[str, str] = field(default_factory=dict)  # in `model`'s place, for the files within a folder
    language: tuple[str, ...] = ()  # ISO 639-1; empty to find each page's own
    export_format: str = "txt"  # as last used
    batch_formats: tuple[str, ...] = ("txt",)
    # With `flowing` and `numbers`, these are `ExportOptions`.
    clean: bool = False
    split_spreads: bool = False
    skip_blank: bool = False
    colour: Colour = "keep"
    quality: Quality = "original"
    paper: Paper = "auto"
    pdfa: bool = False
    pictures: bool = True

    def __post_init__(self) -> None:
        if self.decoder not in DECODERS or self.device not in DEVICES:
            raise ValueError("it names a decoder or a device that this Inkread lacks")

    @property
    def export_options(self) -> ExportOptions:
        return ExportOptions(**{f.name: getattr(self, f.name) for f in fields(ExportOptions) if hasattr(self, f.name)})

    @property
    def known_languages(self) -> tuple[str, ...]:
        """A later release may have stored one that this one lacks."""
        return tuple(code for code in self.language if code in LANGUAGES)

    @property
    def model_folder(self) -> Path | None:
        return Path(self.model) if self.model else None

    def model_for(self, path: Path) -> str:
        """That of the nearest folder round a file or a folder, unless the model is gone."""
        places = (path.resolve(), *path.resolve().parents) if self.folder_models else ()
        remembered = (self.folder_models[str(place)] for place in places if str(place) in self.folder_models)
        return next((model for model in remembered if is_there(model)), self.model)

    def following(self, old: Path, new: Path | None) -> "Settings":
        """Once a model has been renamed, or deleted."""
        folders = {at: str(new) if model == str(old) else model for at, model in self.folder_models.items()}
        kept = {at: model for at, model in folders.items() if new or self.folder_models[at] != str(old)}
        return replace(self, model=str(new or "") if self.model_folder == old else self.model, folder_models=kept)


def is_there(model: str) -> bool:
    """`model` is as the settings name it."""
    return model in ("", FAST.name) or Path(model).is_dir()


class SettingsError(InputError):
    """The settings cannot be read or saved."""


class _Damaged(SettingsError):
    pass


def load_settings(warn: Callable[[str], None] = _log.warning) -> Settings:
    """Gives the defaults if the file cannot be used, and then tells `warn` why. It changes nothing on disk."""
    try:
        return _stored()[0]
    except SettingsError as error:
        warn(f"{error}. The default settings are used.")
        return Settings()


def save_settings(settings: Settings) -> None:
    """Raises SettingsError. A newer Inkread's file is left as it is, and a damaged one is kept under another name."""
    try:
        try:
            unknown = _stored()[1]
        except _Damaged:
            _path().rename(place_aside(_path()))
            unknown = {}
        make_home()
        with replacing(_path()) as partial:
            make_private_file(partial)
            partial.write_text(json.dumps(unknown | {"version": VERSION} | asdict(settings), indent=1) + "\n", "utf-8")
    except OSError as error:
        raise SettingsError(_path(), f"cannot be saved: {str(error.strerror).lower()}") from error


def _path() -> Path:
    return home() / "settings.json"


def _stored() -> tuple[Settings, dict[str, Any]]:
    """Also the entries that a later release added without changing the version, which saving must keep."""
    try:
        plain = json.loads(_path().read_bytes())
        if not isinstance(plain, dict) or not isinstance(plain.get("version"), int):
            raise ValueError("it has no version")
        if plain["version"] > VERSION:
            raise SettingsError(_path(), "was written by a newer Inkread and is left as it is; update Inkread")
        known = {each.name: plain.pop(each.name) for each in fields(Settings) if each.name in plain}
        return from_plain(Settings, known), plain
    except FileNotFoundError:
        return Settings(), {}
    except OSError as error:
        raise SettingsError(_path(), str(error.strerror).lower()) from error
    except (ValueError, RecursionError) as error:
        raise _Damaged(_path(), f"is damaged ({error})") from error
