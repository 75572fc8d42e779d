"""The data folder is for its owner alone."""

import logging
import os
import shutil
from pathlib import Path

import pytest
from inkread.app import models
from inkread.app.jobs.record import Record, create_job
from inkread.app.library import Library
from inkread.app.settings import Settings, load_settings, save_settings
from inkread.app.window.problems import log_to_file
from inkread.engine import devices, home
from inkread.engine.model import Model
from inkread.resources import MODEL

pytestmark = pytest.mark.skipif(os.name != "posix", reason="on Windows it is the user's profile that keeps others out")


def log():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("logging.root.handlers", [])
        log_to_file()
        (handler,) = logging.root.handlers
        handler.doRollover()
        handler.close()


WRITERS = {
    "library": lambda: Library().close(),
    "settings": lambda: save_settings(Settings()),
    "log": log,
    "job": lambda: create_job(Record("Job", "train", 1), Path("lines")),
    "model": lambda: models.install(MODEL),
    "tensorrt": lambda: devices._tensorrt_options(b"", ((1,), (1,), (1,))),
}
READERS = {"settings": load_settings, "models": models.own_models, "a model by name": lambda: Model.open("Digits")}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setenv("INKREAD_HOME", str(tmp_path / "home"))
    mask = os.umask(0o002)
    yield tmp_path / "home"
    os.umask(mask)


def open_to_others(*paths):
    return [path.name for path in paths if path.stat().st_mode & 0o077]


@pytest.mark.parametrize("writer", WRITERS)
def test_whatever_makes_it_makes_it_private(folder, writer):
    WRITERS[writer]()
    assert list(folder.iterdir()) and open_to_others(folder, *folder.iterdir()) == []


@pytest.mark.parametrize("use", [*READERS.values(), WRITERS["library"]], ids=[*READERS, "library"])
def test_one_from_an_earlier_release_is_closed_by_any_use(folder, use):
    shutil.unpack_archive(Path(__file__).parent.parent / "stored/version-1.zip", folder.parent)
    assert open_to_others(folder)
    use()
    assert open_to_others(folder, *folder.iterdir()) == []


def test_a_folder_with_other_uses_keeps_its_permissions_and_our_files_in_it_are_private(folder, tmp_path):
    (folder / "runs").mkdir(parents=True)
    (folder / "notes.txt").touch()
    (tmp_path / "everyone's").mkdir()
    (folder / "models").symlink_to(tmp_path / "everyone's")
    with Library():
        save_settings(Settings())
        log()
        assert sorted(open_to_others(folder, *folder.iterdir())) == ["home", "models", "notes.txt"]


def test_an_empty_folder_like_tmp_keeps_its_permissions(folder):
    folder.mkdir()
    folder.chmod(0o1777)
    Library().close()
    assert open_to_others(folder, *folder.iterdir()) == ["home"]


def test_the_usual_folder_is_closed_whatever_lies_in_it(folder, monkeypatch):
    monkeypatch.delenv("INKREAD_HOME")
    monkeypatch.setattr(home.platformdirs, "user_data_dir", lambda *_, **__: str(folder))
    (folder / "stray").mkdir(parents=True)
    assert home.home() == folder and not open_to_others(folder)
