"""Each version of the library opens whole. `test_released.py` also opens the first in the window."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from inkread.app.library import Library
from inkread.app.library.tables import VERSION
from inkread.engine.edit.result import to_page


def test_version_1_is_brought_up_to_date_and_loses_nothing(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("version-1.zip"), tmp_path)
    with Library(path := tmp_path / "home/library.sqlite") as library:
        (line,) = library.confirmed_lines()
        draft = library.draft(line.document, 1)
        library.update(line.document, 1, lambda stored, _: stored, by_user=True)
        assert library.draft(line.document, 1) == draft and library.confirmed_lines() == [line]
    blocks = to_page(draft).blocks
    assert [block.role for block in blocks] == ["text", "table"] and blocks[1].rows[1] == ["Herring", "12"]
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("PRAGMA user_version").fetchone() == (VERSION,)


def test_version_2(tmp_path):
    shutil.unpack_archive(Path(__file__).with_name("version-2-library.zip"), tmp_path)
    with Library(tmp_path / "library.sqlite") as library:
        draft = library.draft("0" * 64, 1)
    heading, item, table = (page := to_page(draft)).blocks
    assert (heading.role, heading.level, heading.lines[0].words[0].style) == ("heading", 2, ("bold", "italic"))
    assert (item.role, item.level, item.continues, item.text) == ("list_item", 3, True, "my own")
    assert (table.shape, table.spans, table.header_rows) == ((3, 4), ((1, 2, 1, 2),), 1)
    assert [figure.quad[2] for figure in page.figures] == [(500, 300), (150, 400)] and page.language == "fr"
    assert draft.arranged and draft.turns == 1 and draft.entries[1].confirmed
