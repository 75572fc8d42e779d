"""The settings in force, and the reader that they describe."""

import threading
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal

from ...engine.config import ReaderConfig
from ..readers import open_reader
from ..settings import Settings, SettingsError, load_settings, save_settings

if TYPE_CHECKING:
    from ...engine.reader import Reader


@dataclass(frozen=True)
class Loaded:
    reader: "Reader"
    stamp: str  # differs whenever its readings could


class Engine:
    """Loaded on first use, which must not be on the window's thread."""

    def __init__(self, settings: Settings, threads: int | None) -> None:
        self._config = ReaderConfig(
            settings.model_folder,
            threads,
            settings.decoder,
            settings.device,
            settings.words,
            language=settings.known_languages,
        )
        self._lock = threading.Lock()
        self.loaded: Loaded | None = None
        self._settings, self._by_path, self._by_model = settings, dict[Path, Engine](), dict[str, Engine]()

    def for_path(self, path: Path) -> "Engine":
        """Itself, unless another model is remembered for a folder round that file or folder."""
        if not self._settings.folder_models:
            return self
        if path not in self._by_path:
            own = replace(self._settings, model=(model := self._settings.model_for(path)), folder_models={})
            self._by_path[path] = self._by_model.setdefault(model, Engine(own, self._config.threads))
        engine = self._by_path[path]
        return self if engine._config == self._config else engine

    def load(self) -> Loaded:
        with self._lock:
            if not self.loaded:
                reader = open_reader(self._config)
                self.loaded = Loaded(reader, reader.fingerprint)
            return self.loaded


class Preferences(QObject):
    """`model` takes the saved one's place until the user chooses another."""

    changed = Signal()
    failed = Signal(object)

    def __init__(self, model: Path | None, threads: int | None, parent: QObject) -> None:
        super().__init__(parent)
        self.threads, self.warnings = threads, list[str]()
        self.settings = load_settings(self.warnings.append)
        if model:
            self.settings = replace(self.settings, model=str(model))
        self.engine = Engine(self.settings, threads)

    def update(self, **choices: Any) -> None:
        """Saves only what differs, so that another window's choices stay."""
        choices = {name: value for name, value in choices.items() if value != getattr(self.settings, name)}
        if not choices:
            return
        self.settings = replace(self.settings, **choices)
        if choices.keys() & {"model", "folder_models", "decoder", "device", "words", "language"}:
            self.engine = Engine(self.settings, self.threads)
        try:
            save_settings(replace(load_settings(), **choices))
        except SettingsError as error:
            self.failed.emit(error)
        self.changed.emit()
