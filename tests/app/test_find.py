"""Searching the library, and `inkread find`."""

from pathlib import Path

import pytest
from drawing import line_image
from hypothesis import given
from hypothesis import strategies as st
from inkread.app.cli import main
from inkread.app.library import Library
from inkread.app.library.search import folded
from inkread.engine.document import Line, Word
from inkread.engine.edit.draft import Draft, LineEntry
from inkread.engine.geometry import rectangle

LINES = ["Zoë MÜLLER of Łódź,", 'the "har-', "bour master” (NEAR* 50%) OR", "l’Œuvre: Straße a_b [1?]"]


def put(library, name, number, *texts):
    quad = rectangle(0, 0, 9, 9)
    entries = tuple(LineEntry(Line(tuple(Word(w, 1, quad) for w in text.split()), 1, quad)) for text in texts)
    library.note_place(name, Path("/letters", name))
    library.update(name, number, lambda *_: Draft(number, 9, 9, entries=entries), by_user=True)


@pytest.fixture(scope="module")
def letters(tmp_path_factory):
    with Library(tmp_path_factory.mktemp("letters") / "library.sqlite") as library:
        put(library, "a.pdf", 2, *LINES)
        yield library


@pytest.mark.parametrize(
    ("text", "line", "match"),
    [
        ("zoe muller", 0, "Zoë MÜLLER"),
        ("LODZ", 0, "Łódź"),
        ("Zoe\u0308", 0, "Zoë"),
        ("ü", 0, "Ü"),
        ("harbour  master", 1, "har-"),
        ('"har', 1, '"har'),
        ("(near* 50%) or", 2, "(NEAR* 50%) OR"),
        ("l'oeuvre: strasse", 3, "l’Œuvre: Straße"),
        ("[1", 3, "[1"),
        ("?", 3, "?"),
    ],
)
def test_case_accents_and_line_ends_make_no_difference(letters, text, line, match):
    hit = letters.find(text)[0]
    assert (hit.path.name, hit.number, hit.line, hit.text[slice(*hit.span)]) == ("a.pdf", 2, line, match)


@given(st.lists(st.sampled_from([*"\"'*%_?[]()-^:\\\0\ud800 ao", "OR", "NEAR", "zoe"]), max_size=4).map("".join))
def test_a_query_is_only_ever_text(letters, text):
    wanted = folded(text).strip()
    assert bool(letters.find(text)) == bool(wanted and wanted in folded("\n".join(LINES)))


def test_the_index_follows_corrections_and_is_made_anew_when_damaged(tmp_path):
    with Library(tmp_path / "library.sqlite") as library:
        put(library, "a.pdf", 1, "Herring")
        assert library.find("herring")
        put(library, "a.pdf", 1, "Mackerel")
        assert not library.find("herring") and library.find("mackerel")
        (tmp_path / "library-search.sqlite").write_bytes(b"x" * 9000)
        assert library.find("mackerel")


def test_a_forgotten_document_leaves_no_trace_in_any_file(tmp_path):
    with Library(tmp_path / "library.sqlite") as library:
        put(library, "secret.pdf", 1, "zanzibar")
        put(library, "b.pdf", 1, "harbour")
        library.back_up()
        assert library.find("zanzibar")
        library.forget(["secret.pdf"])
        assert not library.find("zanzibar") and library.find("harbour")
        stored = b"".join(file.read_bytes() for file in tmp_path.iterdir())
    assert b"harbour" in stored and not any(trace in stored for trace in (b"nzi", b"secret"))


def test_the_command_finds_what_a_batch_added_even_one_that_was_done_before(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("INKREAD_HOME", str(tmp_path / "home"))
    line_image("First green page", margin=40).save(page := tmp_path / "a.png")
    batch = ["read", str(page), "-o", str(tmp_path / "out")]
    assert main(batch) == 0 and main(["find", "green"]) == 1 and not (tmp_path / "home/library.sqlite").exists()
    assert main([*batch, "--library"]) == 0
    capsys.readouterr()
    assert main(["find", "GRÉEN", "page"]) == 0 and capsys.readouterr().out == f"{page}:1:1: First green page\n"
    assert (main(["find", "--", "-blue"]), main(["find", " "])) == (1, 2)
