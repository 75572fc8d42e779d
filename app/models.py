"""The user's own models: a folder each, under the name that the user gave it."""

import json
import re
import shutil
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path, PurePosixPath
from tempfile import TemporaryDirectory
from typing import Any

from ..engine.errors import InputError, ModelError, UsageError
from ..engine.files import check_writable, replacing
from ..engine.home import make_home
from ..engine.model import MANIFEST, Model, models_folder
from ..engine.values import from_plain
from .jobs.verdict import Verdict
from .settings import load_settings, save_settings

_MOST_BYTES = 2 << 30
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]|^[. ]|[. ]$')  # on some system that the model may be taken to


@dataclass(frozen=True)
class Lesson:
    """What a model learnt from, and how it compared with the one before it. Training enters it in `model.json`."""

    sources: tuple[str, ...]  # the documents that gave the most lines
    source_count: int
    lines: int
    comparison: dict[str, Any]  # as in the run's `finished` event


def lesson_of(folder: Path) -> Lesson | None:
    """None for a model from an earlier release, or a damaged one."""
    with suppress(ModelError, ValueError, KeyError, TypeError, AttributeError, ArithmeticError):
        part = Model.open(folder).manifest.recogniser
        lesson = from_plain(Lesson, part.made["lesson"] if part else None)
        return lesson if Verdict.of(lesson.comparison) else None
    return None


def own_models() -> list[Path]:
    folders = (manifest.parent for manifest in models_folder().glob(f"[!.]*/{MANIFEST}"))
    return sorted(folders, key=lambda folder: folder.name.casefold())


def find(name: str) -> Path:
    if (folder := models_folder() / name) not in own_models():
        raise UsageError(f"you have no model named {name!r}")
    return folder


def install(source: Path, name: str | None = None) -> Path:
    """Copies a model folder, a run folder or an exported zip, once it has been seen to load. Nothing is replaced."""
    try:
        check_writable(make_home(models_folder().name))
        with TemporaryDirectory(prefix=".", dir=models_folder()) as scratch:
            (_unzip if source.is_file() else copy_model)(source, draft := Path(scratch, "model"))
            try:
                _check(Model.open(draft))
            except ModelError as error:
                raise ModelError(source, error.cause) from error
            return draft.rename(free_name(models_folder(), name or source.resolve().name.removesuffix(".zip")))
    except OSError as error:
        raise InputError(source, f"cannot be copied ({error})") from error


def copy_model(source: str | Path, folder: Path) -> None:
    folder.mkdir()
    for file in Model.open(source).files:
        shutil.copyfile(file, folder / file.name)


def _check(model: Model) -> None:
    """Every file, since a reader loads some only once a page needs them, and others not at all."""
    from ..engine.language.scorers import open_scorer
    from ..engine.reader import Reader
    from ..engine.runtime import Session

    if missing := [file.name for file in model.files if not file.is_file()]:
        raise ModelError(model.folder, f"lacks {missing[0]}")
    manifest = model.manifest
    try:
        for part in manifest.networks:
            for name in part.files:
                (_check_weights if name == part.weights else Session)(model.folder / name)
        if manifest.language:
            open_scorer(model.folder / manifest.language.file)
    except ModelError as error:
        raise ModelError(model.folder, f"{Path(error.path).name}: {error.cause}") from error
    Reader(model.folder, threads=1, device="cpu")


def _check_weights(path: Path) -> None:
    """By its header, as the editions that do not train lack the safetensors package."""
    size = path.stat().st_size
    with path.open("rb") as file, suppress(ValueError, AttributeError, KeyError, TypeError, IndexError):
        header = json.loads(file.read(min(int.from_bytes(file.read(8), "little"), size)))
        end = max(tensor["data_offsets"][1] for name, tensor in header.items() if name != "__metadata__")
        if file.tell() + end == size:
            return
    raise ModelError(path, "the weights are damaged or cut off")


def export(folder: Path, archive: Path) -> None:
    try:
        with replacing(archive) as partial, zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED) as out:
            for file in Model.open(folder).files:
                out.write(file, file.name)
    except OSError as error:
        raise InputError(archive, f"cannot be written ({error})") from error


def rename(folder: Path, name: str) -> Path:
    if not name or len(name.encode()) > 200 or _FORBIDDEN.search(name):
        raise UsageError('a name cannot be empty, start or end with a dot, or hold any of < > : " / \\ | ? *')
    if (target := folder.with_name(name)).exists() and not target.samefile(folder):
        raise UsageError(f"you already have a model named {name!r}")
    try:
        folder.rename(target)
    except OSError as error:
        raise InputError(folder, f"cannot be renamed ({error.strerror})") from error
    _follow(folder, target)
    return target


def delete(folder: Path) -> None:
    _follow(folder, None)
    try:
        shutil.rmtree(folder)
    except OSError as error:
        raise InputError(folder, f"cannot be deleted ({error.strerror})") from error


def free_name(parent: Path, wanted: str) -> Path:
    wanted = _FORBIDDEN.sub("_", wanted[:60].strip()) or "model"
    paths = (parent / (wanted + f" {number}" * (number > 1)) for number in count(1))
    return next(path for path in paths if not path.exists())


def _follow(folder: Path, new: Path | None) -> None:
    if (followed := (settings := load_settings()).following(folder, new)) != settings:
        save_settings(followed)


def _unzip(archive: Path, folder: Path) -> None:
    """Only the files beside its `model.json`, and by their bare names, so that none can land elsewhere."""
    folder.mkdir()
    try:
        with zipfile.ZipFile(archive) as source:
            members = {PurePosixPath(member.filename): member for member in source.infolist() if not member.is_dir()}
            top = next((path.parent for path in members if path.name == MANIFEST), None)
            if top is None:
                raise ModelError(archive, f"holds no {MANIFEST}")
            if sum(member.file_size for member in members.values()) > _MOST_BYTES:
                raise ModelError(archive, "inflates beyond the limit of 2 GiB")
            for path, member in members.items():
                if path.parent == top and not _FORBIDDEN.search(path.name):
                    with source.open(member) as content, (folder / path.name).open("wb") as out:
                        shutil.copyfileobj(content, out)
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
        raise ModelError(archive, f"not an exported model, or a damaged one ({error})") from error
