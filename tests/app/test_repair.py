"""A damaged library is repaired, wherever the damage is and whenever it shows."""

import hashlib
import io
import random
import shutil
import sqlite3
import threading
import zlib
from contextlib import closing
from pathlib import Path

import pytest
from drawing import line_image
from inkread.app.library import Library, LibraryError, database, repair
from inkread.app.library.salvage import salvaged_rows
from inkread.engine.document import Line, Word
from inkread.engine.edit.draft import Draft, LineEntry
from inkread.engine.geometry import rectangle
from PIL import Image

BLOCK, TABLES = 4096, ("pages", "lines", "documents")


def add_page(library, number, word_count=3):
    """Odd pages are corrected, and have a confirmed line."""
    rng, document = random.Random(number), hashlib.sha256(b"%d" % (number // 2)).hexdigest()
    words = tuple(Word(f"é{rng.random():.5f}", 0.5, rectangle(0, 0, rng.random(), 9)) for _ in range(word_count))
    entries = (
        LineEntry(Line(words[:3], 1, words[0].quad), confirmed=number % 2),
        LineEntry(Line(words, 1, words[0].quad)),
    )
    library.note_opened(document, Path(f"/letters/{number // 2}.pdf"))
    library.update(document, number, lambda *_: Draft(number, 9, 9, entries=entries), by_user=bool(number % 2))
    side, picture = 90 if word_count > 3 else 12, io.BytesIO()
    Image.frombytes("L", (side, side), rng.randbytes(side * side)).save(picture, "PNG")
    library.keep_picture(entries[0].id, picture.getvalue())


def rows(path, table):
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]
        return set(connection.execute(f"SELECT * FROM {table}"))


def zero(path, block, start=0, size=BLOCK):
    with path.open("r+b") as file:
        file.seek(block * BLOCK + start)
        file.write(bytes(size))


def block_with(path, data):
    return path.read_bytes().index(data) // BLOCK


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    """With trees of two levels, and rows that overflow onto one and several blocks."""
    with Library(tmp_path_factory.mktemp("sound") / "library.sqlite") as library:
        for number in range(1, 31):
            add_page(library, number, {5: 500, 10: 300, 21: 200}.get(number, 3))
    return library.path


@pytest.fixture
def path(sound, tmp_path):
    shutil.copytree(sound.parent, tmp_path / "copy")
    return tmp_path / "copy" / sound.name


def verified(path):
    with Library(path, (repairs := []).append) as library:
        library.verify()
    return repairs


def test_salvage_finds_exactly_the_rows_of_a_sound_file(sound):
    assert {row for _, row in salvaged_rows(sound)} == set().union(*(rows(sound, table) for table in TABLES))


def test_whichever_block_is_zeroed_every_row_that_lay_elsewhere_is_saved(sound, tmp_path):
    content, before = sound.read_bytes(), {table: rows(sound, table) for table in TABLES}
    assert len(content) > 25 * BLOCK and not verified(sound)
    for block in range(len(content) // BLOCK):
        (path := tmp_path / str(block) / sound.name).parent.mkdir()
        path.write_bytes(content)
        zero(path, block)
        damaged, was = path.read_bytes(), content[block * BLOCK :][:BLOCK]
        assert [done.kept_as.read_bytes() for done in verified(path)] == [damaged] * any(was), block
        for table in TABLES:
            after = rows(path, table)
            # A lost row starts in the block, or the block holds the middle of its text or of its last column.
            lost = [row for row in before[table] - after if row[0].encode() not in was or was[0] != 13]
            pieces = was[4:20], was[2000:2016], was.rstrip(b"\0")[-16:]
            assert len(lost) <= 1, block
            assert all(any(p in row[-1] or p in str(row[-2]).encode() for p in pieces) for row in lost), block
            assert all(table == "lines" and row[-1] is None for row in after - before[table]), block


def test_whichever_block_is_zeroed_the_backup_gives_back_every_correction(sound, tmp_path):
    corrected, lines = {row for row in rows(sound, "pages") if row[3]}, rows(sound, "lines")
    restored = 0
    for block in range(sound.stat().st_size // BLOCK):
        zero(path := shutil.copytree(sound.parent, tmp_path / str(block)) / sound.name, block)
        restored += sum(done.restored for done in verified(path))
        assert rows(path, "pages") >= corrected and rows(path, "lines") == lines, block
        with Library(path, pytest.fail) as library:
            assert all(line.name.endswith(".pdf") for line in library.confirmed_lines()), block
    assert restored >= len(corrected) == len(lines) == 15


@pytest.mark.parametrize("size", [0, 50, 3 * BLOCK + 7])
def test_a_library_that_is_cut_off_gets_its_corrections_back(path, sound, size):
    path.write_bytes(path.read_bytes()[:size])
    assert len(verified(path)) == 1 and rows(path, "lines") == rows(sound, "lines")


def test_edits_that_a_kill_left_in_the_log_are_saved(path, tmp_path):
    with Library(path) as library:
        add_page(library, 41)
        killed = shutil.copytree(path.parent, tmp_path / "killed") / path.name
    zero(killed, 7)  # an empty table's, which the log does not hold
    assert len(verified(killed)) == 1 and rows(killed, "pages") == rows(path, "pages")


@pytest.mark.parametrize("where", ["header", "rows"])
def test_two_libraries_that_are_open_carry_on_after_one_repairs_the_file(path, sound, where):
    block = 0 if where == "header" else block_with(path, max(rows(sound, "pages"))[-1][:40])
    with Library(path, pytest.fail) as other, Library(path, (repairs := []).append) as library:
        other.recent()
        zero(path, block)
        library.verify()
        add_page(other, 41)
        add_page(library, 43)
        assert len(repairs) == 1 and len(other.confirmed_lines()) == len(library.confirmed_lines()) == 17


def test_nobody_can_write_between_the_salvage_and_the_new_library(path, monkeypatch):
    fill = repair._fill

    def fill_and_intrude(*arguments):
        with closing(sqlite3.connect(path, 0)) as other, pytest.raises(sqlite3.OperationalError, match="locked"):
            other.execute("BEGIN IMMEDIATE")
        return fill(*arguments)

    monkeypatch.setattr(repair, "_fill", fill_and_intrude)
    zero(path, 1)
    assert [done.salvaged for done in verified(path)] == [30]


@pytest.mark.parametrize(("number", "repairs"), [(1, 1), (2, 0)])
def test_a_page_that_is_whole_but_makes_no_sense_does_not_set_off_repair_after_repair(path, number, repairs):
    with closing(sqlite3.connect(path)) as connection, connection:
        query = "UPDATE pages SET content = ? WHERE number = ? RETURNING document"
        ((document,),) = connection.execute(query, (zlib.compress(b"{}"), number)).fetchall()
    with Library(path, (done := []).append) as library:
        drafts = [library.draft(document, number) for _ in range(3)]
    assert len(done) == repairs and all(bool(draft) == bool(repairs) for draft in drafts)


def test_a_repair_that_fails_changes_nothing(path, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(repair, "_fill", full)
    zero(path, 1)
    content = path.read_bytes()
    with pytest.raises(LibraryError, match=r"library\.sqlite: is damaged.*no space left"):
        verified(path)
    assert path.read_bytes() == content and not list(path.parent.glob("*damaged*"))


@pytest.mark.parametrize("block", [0, 1, -1])
def test_a_damaged_backup_is_made_anew(path, sound, block):
    backup = path.with_stem("library-backup")
    zero(backup, block % (backup.stat().st_size // BLOCK))
    assert not verified(path) and rows(backup, "lines") == rows(sound, "lines")


def test_what_is_deleted_or_erased_is_gone_from_every_copy(path):
    with Library(path) as library:
        line = library.confirmed_lines()[0]
        picture = library.picture(line.id)
        library.delete_lines([line])
        assert picture[-60:] not in path.with_stem("library-backup").read_bytes()
    zero(path, 1)
    assert len(verified(path)) == 1
    with Library(path) as library:
        assert len(library.confirmed_lines()) == 14
        library.erase()
    assert not any(b"letters" in file.read_bytes() or b"PNG" in file.read_bytes() for file in path.parent.iterdir())


@pytest.fixture
def corrected(new_window, tmp_path):
    """Two pages are read, and the second is corrected."""
    pages = [line_image(text, margin=40) for text in ("First page", "Another page")]
    pages[0].save(book := tmp_path / "book.tif", save_all=True, append_images=pages[1:])
    ui = new_window().open(book)
    for keys in ("Ctrl+PgDown", "F2"):
        ui.press(keys)
    ui.type("Mine ")
    ui.press("Return")
    ui.press("Ctrl+PgUp")
    return ui


@pytest.mark.parametrize("block", [0, 1, 3, 5])  # the header, and the pages, lines and files
def test_the_window_starts_on_a_damaged_library_and_says_so(new_window, corrected, tmp_path, block):
    corrected.window.close()
    zero(corrected.desk.library.path, block)
    ui = new_window().open(tmp_path / "book.tif")
    ui.until(ui.window.warning.isVisible)
    assert "library-damaged-1.sqlite" in ui.window.warning.text.text()
    assert ui.copied(ui.commands.copy_all) == "First page\n\nMine Another page"
    assert [line.text for line in ui.desk.library.confirmed_lines()] == ["Mine Another page"]


def test_damage_that_shows_only_later_is_repaired_from_the_windows_own_backup(monkeypatch, request):
    monkeypatch.setattr("inkread.app.window.desk.upkeep._BACKUP_MS", 50)
    ui = request.getfixturevalue("corrected")
    path = ui.desk.library.path
    ui.until(lambda: any(b"Mine Another page" in file.read_bytes() for file in path.parent.glob("*backup.sqlite")))
    ui.until(lambda: ui.desk.library._database.rows("PRAGMA wal_checkpoint(TRUNCATE)") == [(0, 0, 0)])
    zero(path, 1)
    ui.desk.library.note_opened("other", path)  # so that no connection relies on what it has read before
    ui.desk.library._database.rows("PRAGMA shrink_memory")
    ui.press("Ctrl+PgDown")
    ui.until(ui.window.warning.isVisible)
    assert "restored from the backup" in ui.window.warning.text.text() and ui.rows == ["Mine Another page"]
    ui.press("Ctrl+PgUp")
    assert ui.rows == ["First page"]  # which was lost, and is read again


def test_the_window_goes_on_during_a_repair_and_what_is_typed_meanwhile_is_kept(corrected, monkeypatch):
    ui, path, real, done = corrected, corrected.desk.library.path, database.repair, threading.Event()

    def slow(*arguments):
        assert threading.current_thread() is not threading.main_thread() and done.wait(30)
        return real(*arguments)

    monkeypatch.setattr(database, "repair", slow)
    ui.until(lambda: ui.desk.library._database.rows("PRAGMA wal_checkpoint(TRUNCATE)") == [(0, 0, 0)])
    zero(path, 2)  # the index of the pages
    ui.desk.library.note_opened("other", path)
    ui.desk.library._database.rows("PRAGMA shrink_memory")
    ui.type("During ")
    ui.qtbot.wait(50)
    assert ui.desk.library.under_repair and ui.rows == ["During First page"]
    done.set()
    ui.until(ui.window.warning.isVisible)
    ui.settle()
    assert ui.desk.library.draft(*ui.desk.page.key).entries[0].text == "During First page"
