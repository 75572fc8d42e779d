"""The library and the settings, when they are damaged or come from a later release."""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest
from inkread.app.library import Library, LibraryError
from inkread.app.library.tables import VERSION
from inkread.app.settings import Settings, SettingsError, load_settings, save_settings
from inkread.engine.edit.draft import Draft


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("INKREAD_HOME", str(tmp_path))
    return tmp_path


def change(path, statement):
    with closing(sqlite3.connect(path)) as connection, connection:
        connection.execute(statement)


def test_a_newer_library_is_left_as_it_is(home):
    Library().close()
    change(path := home / "library.sqlite", f"PRAGMA user_version = {VERSION + 1}")
    content = path.read_bytes()
    with pytest.raises(LibraryError, match="newer Inkread"):
        Library()
    assert path.read_bytes() == content


def test_with_a_newer_library_the_window_still_reads_and_says_that_nothing_is_kept(new_window, home):
    from inkread.resources import SAMPLES

    Library(home / "home/library.sqlite").close()
    change(home / "home/library.sqlite", f"PRAGMA user_version = {VERSION + 1}")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("INKREAD_HOME", str(home / "home"))
        ui = new_window()
    assert "will not be kept" in ui.window.warning.text.text() and ui.open(SAMPLES / "letter.png").rows
    assert ui.window.warning.isVisible()


def test_a_damaged_library_is_kept_aside(home):
    (home / "library.sqlite").write_bytes(b"not a database" * 100)
    with Library(repaired=(repairs := []).append) as library:
        assert repairs[0].kept_as.read_bytes() == b"not a database" * 100 and library.recent() == []


def test_a_damaged_page_is_kept_when_it_is_read_again():
    with Library() as library:
        library.update("file", 1, lambda *_: Draft(1, 10, 10), by_user=True)
        change(library.path, "UPDATE pages SET content = x'00'")
        assert library.draft("file", 1) is None
        library.update("file", 1, lambda stored, _: stored or Draft(1, 20, 20), by_user=False)
        with closing(sqlite3.connect(library.path)) as connection:
            assert connection.execute("SELECT content FROM damaged").fetchall() == [(b"\0",)]


def test_settings_keep_what_a_later_release_added(home):
    (home / "settings.json").write_text('{"version": 1, "theme": "dark", "later": [1]}')
    save_settings(replace(load_settings(), words=("Kew",)))
    assert load_settings() == Settings(theme="dark", words=("Kew",))
    assert json.loads((home / "settings.json").read_text())["later"] == [1]


@pytest.mark.parametrize("content", ["{", '{"version": 1, "device": "abacus"}'])
def test_damaged_settings_give_the_defaults_and_are_kept_aside(home, content):
    (home / "settings.json").write_text(content)
    assert load_settings((warnings := []).append) == Settings() and "is damaged" in warnings[0]
    save_settings(Settings())
    assert (home / "settings-damaged-1.json").read_text() == content


def test_newer_settings_are_not_written_over(home):
    (home / "settings.json").write_text('{"version": 2}')
    with pytest.raises(SettingsError, match="newer"):
        save_settings(Settings())
    assert (home / "settings.json").read_text() == '{"version": 2}'
