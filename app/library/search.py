"""Finds text in every page of the library, whatever its case and accents.

The index is a file of its own, which follows the library by the pages' revisions. So typing does not wait for it, and
one that is damaged or missing is simply made again.
"""

import re
import sqlite3
import unicodedata
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import accumulate
from pathlib import Path

from ...engine.edit.draft import Span
from .database import Database
from .side_file import use_side_file

_VERSION = 1  # of the tables and of `folded`; an index of another is made anew
_TRIGRAM = 3
_TOGETHER = 100  # pages that are indexed in one transaction
# Letters whose stroke is no accent to Unicode, and marks that people type in their plain form.
_PLAIN = dict(zip("łøđðħıŧ‘’‚“”„‐‑–—−", "loddhit'''\"\"\"-----", strict=True)) | {"æ": "ae", "œ": "oe", "þ": "th"}
# White space is one space, and a hyphen within a word is nothing, so that a word is found across a line's end.
# It begins with one set of characters, which `re` scans for several times as fast as for alternatives.
_GAP = re.compile(r"[-¬\u00ad\s](?:(?<=[^\W\d]\S)\n?(?=[^\W\d])|(?<=\s)\s+|(?<=[^\S ]))")


@dataclass(frozen=True, slots=True)
class Hit:
    document: str
    path: Path  # where the file was last seen
    number: int  # of the page
    line: int  # its place on the page, from 0
    text: str  # of that line
    span: Span  # of the match, as far as it lies in that line


class _Letters(dict[int, str]):
    """For `str.translate`."""

    def __missing__(self, code: int) -> str:
        parts = unicodedata.normalize("NFKD", unicodedata.normalize("NFKD", chr(code)).casefold())
        kept = (c for c in parts if c.isspace() or unicodedata.category(c) not in ("Mn", "Cc", "Cs"))
        return self.setdefault(code, "".join(_PLAIN.get(c, c) for c in kept))


_LETTERS = _Letters()


def folded(text: str) -> str:
    return _GAP.sub(_closed, text.translate(_LETTERS))


def _closed(gap: re.Match[str]) -> str:
    return " " * gap[0].isspace()


def places(text: str, wanted: str) -> Iterator[tuple[int, str, Span]]:
    """The place, the text and the first match of each line in which the folded `wanted` begins."""
    lines, plain = text.split("\n"), text.translate(_LETTERS)
    starts = [0, *accumulate(len(line) + 1 for line in plain.split("\n"))]
    # For each gap, where the folded text goes on after it, and how many characters have been dropped by then.
    resumes, dropped, last = [0], [0], -1

    def close(gap: re.Match[str]) -> str:
        dropped.append(dropped[-1] + len(gap[0]) - len(rest := _closed(gap)))
        resumes.append(gap.end() - dropped[-1])
        return rest

    for match in re.finditer(re.escape(wanted), _GAP.sub(close, plain)):
        first, final = (at + dropped[bisect_right(resumes, at) - 1] for at in (match.start(), match.end() - 1))
        if (line := bisect_right(starts, first) - 1) != last:
            ends = list(accumulate(len(_LETTERS[ord(c)]) for c in lines[line]))
            start, end = (bisect_right(ends, at - starts[line]) for at in (first, final))
            yield (last := line), lines[line], (start, min(end + 1, len(ends)))


def index_path(database: Database) -> Path:
    return database.path.with_stem(f"{database.path.stem}-search")


def update_index(database: Database, check: Callable[[], None], scrub: bool = False) -> None:
    """FTS5 only marks text as deleted. With `scrub` it is overwritten, which takes as long as writing the index."""

    def work(index: sqlite3.Connection) -> None:
        _update(database, index, check)
        if scrub:
            index.execute("INSERT INTO texts (texts) VALUES ('optimize')")

    use_side_file(index_path(database), work)


def revisions_with(database: Database, wanted: str, limit: int | None, check: Callable[[], None]) -> list[int]:
    """Of the pages that hold the folded text, or of as many as `limit` that were written last."""
    if len(wanted) < _TRIGRAM:  # the index knows nothing so short
        test, value = "+text GLOB ?", "*" + re.sub(r"[*?\[]", r"[\g<0>]", wanted) + "*"
    else:  # in quotes it is one phrase, and no syntax
        test, value = "texts MATCH ?", '"' + wanted.replace('"', '""') + '"'
    query = f"SELECT revision FROM indexed WHERE id IN (SELECT rowid FROM texts WHERE {test} ORDER BY 1 DESC LIMIT ?)"

    def work(index: sqlite3.Connection) -> list[int]:
        _update(database, index, check)
        return [revision for (revision,) in index.execute(query, (value, limit or -1))]

    return use_side_file(index_path(database), work)


def _update(database: Database, index: sqlite3.Connection, check: Callable[[], None]) -> None:
    index.execute("PRAGMA synchronous = OFF")
    if index.execute("PRAGMA user_version").fetchone() != (_VERSION,):
        index.executescript(
            f"""BEGIN IMMEDIATE; DROP TABLE IF EXISTS indexed; DROP TABLE IF EXISTS texts;
            CREATE TABLE indexed (id INTEGER PRIMARY KEY, revision INTEGER NOT NULL UNIQUE);
            CREATE VIRTUAL TABLE texts USING fts5 (text, tokenize = 'trigram case_sensitive 1', columnsize = 0);
            PRAGMA user_version = {_VERSION}; COMMIT"""
        )
    checksum = "SELECT count(*), sum(revision % 1000000007) FROM"
    if index.execute(f"{checksum} indexed").fetchall() == database.rows(f"{checksum} pages"):
        return
    # The index first, or what another window has added to both meanwhile would be taken for stale.
    held = set(index.execute("SELECT revision FROM indexed"))
    wanted = set(database.rows("SELECT revision FROM pages"))
    due = [*(held - wanted), *sorted(wanted - held)]
    for start in range(0, len(due), _TOGETHER):
        check()
        query = "SELECT text FROM pages WHERE revision = ?"  # in version 1, two pages could have one revision
        texts = {
            key: [folded(text) for (text,) in database.rows(query, *key)] for key in due[start : start + _TOGETHER]
        }
        with index, closing(index.cursor()) as cursor:
            cursor.execute("BEGIN IMMEDIATE")
            for key, own in texts.items():
                cursor.execute("DELETE FROM texts WHERE rowid = (SELECT id FROM indexed WHERE revision = ?)", key)
                cursor.execute("DELETE FROM indexed WHERE revision = ?", key)
                if own:
                    id = cursor.execute("INSERT INTO indexed VALUES (NULL, ?)", key).lastrowid
                    cursor.execute("INSERT INTO texts (rowid, text) VALUES (?, ?)", (id, "\n".join(own)))
