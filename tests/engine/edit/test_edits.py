"""Corrections as functions from one draft to the next."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from inkread.app.library.stored import pack, unpack
from inkread.engine.document import Block, Figure, Line, Page, Word
from inkread.engine.edit import areas, blocks, dividers, lines, tables, words
from inkread.engine.edit.corners import with_corners
from inkread.engine.edit.draft import Draft, LineEntry
from inkread.engine.edit.merge import Change
from inkread.engine.edit.readings import with_page
from inkread.engine.edit.result import to_page
from inkread.engine.edit.suggestions import suggestions
from inkread.engine.edit.table import Table
from inkread.engine.geometry import rectangle

TEXTS = st.text("ab ü\t𝔸", max_size=30)
EDITS = st.lists(st.tuples(st.sampled_from("tcdsjum"), st.integers(0, 9), TEXTS), max_size=6)


def page_of(*texts, table=False):
    """Each word is 80 pixels wide, with 20 between them, and each line 40 below the last."""
    made = []
    for y, text in enumerate(texts):
        quads = [rectangle(100 * x, 40 * y, 100 * x + 80, 40 * y + 20) for x in range(len(text.split()))]
        row = tuple(
            Word(w, 0.5, q, (y, x) if table else None) for x, (w, q) in enumerate(zip(text.split(), quads, strict=True))
        )
        made.append(Line(row, 0.5, rectangle(0, 40 * y, quads[-1][1][0], 40 * y + 20)))
    shape = (len(texts), len(texts[0].split())) if table else (0, 0)
    return Page(1, 600, 400, (Block(tuple(made), rectangle(0, 0, 600, 400), "table" if table else "paragraph", shape),))


def draft_of(*texts, table=False):
    return with_page(Draft(1, 600, 400), page_of(*texts, table=table), "model")


def edited(draft, edits):
    for kind, at, text in edits:
        if draft.entries:
            entry = draft.entries[at % len(draft.entries)]
            draft = {
                "t": lambda d, e, text=text: d.replacing(e.id, words.retyped(e, text)),
                "c": lambda d, e: d.replacing(e.id, words.confirmed(e)),
                "d": lambda d, e: lines.deleted(d, [e.id]),
                "s": lambda d, e: d.replacing(e.id, *lines.split(e, 0.4)),
                "j": lambda d, e: lines.joined(d, [e.id, d.entries[0].id]),
                "u": lambda d, e: lines.shifted(d, [e.id], -1),
                "m": lambda d, e, at=at: d.replacing(e.id, words.moved(e, rectangle(5, 30 * at, 300, 30 * at + 25))),
            }[kind](draft, entry)
    return draft


@given(TEXTS)
def test_typed_words_lie_in_order_within_their_line(text):
    (entry,) = draft_of("a b ü b").entries
    new = words.retyped(entry, text).line.words
    edges = [x for word in new for x in (word.quad[0][0], word.quad[1][0])]
    assert [word.text for word in new] == text.split() and edges == sorted(edges)
    assert all(0 <= x <= 380 for x in edges)


def test_words_that_stay_keep_their_boxes():
    (entry,) = draft_of("one two three").entries
    new = words.retyped(entry, "one t wo three").line.words
    assert (new[0], new[3]) == entry.line.words[::2] and (new[1].quad[0][0], new[2].quad[1][0]) == (100, 180)


@given(EDITS, st.booleans())
def test_any_edits_can_be_stored_exported_undone_and_redone(edits, table):
    before = draft_of("one two three", "four five six", "seven eight nine", table=table)
    after = edited(before, edits)
    change = Change.between(before, after)
    assert change.apply(before) == after == unpack(pack(after))
    assert change.reversed().apply(after) == before
    assert sorted(to_page(after).text.split()) == sorted(word for e in after.entries for word in e.text.split())


@given(EDITS, st.booleans())
def test_reading_again_keeps_every_line_that_the_user_settled(edits, table):
    draft = edited(draft_of("one two three", "four five six", table=table), edits)
    again = with_page(draft, page_of("uno dos tres", "cuatro cinco seis"), "other")
    for entry in draft.entries:
        assert not entry.settled or again.entry(entry.id).text.split() == entry.text.split()


def test_reading_again_replaces_only_the_other_lines():
    draft = edited(draft_of("one two", "three four"), [("t", 1, "mine")])
    assert to_page(with_page(draft, page_of("uno dos", "tres cuatro"), "other")).text == "uno dos\nmine"


@given(EDITS)
def test_what_another_window_typed_survives_any_edits_here(edits):
    start = draft_of("one two three", "four five six")
    theirs = edited(start, [("t", 0, "theirs")])
    assert "theirs" in to_page(Change.between(start, edited(start, edits)).apply(theirs)).text


def test_exports_of_a_straightened_page_are_in_the_files_pixels():
    draft = draft_of("one two", "three four")
    straight = with_corners(draft, ((20, 10), (560, 40), (590, 380), (0, 350)))
    assert straight.entries[1].line.quad != draft.entries[1].line.quad
    assert np.array(to_page(straight).lines[1].quad) == pytest.approx(np.array(draft.entries[1].line.quad), abs=0.3)


def test_the_corners_of_the_paper_become_those_of_the_straightened_page():
    corners = (20, 10), (560, 40), (590, 380), (0, 350)
    draft = Draft(1, 600, 400, entries=(LineEntry(Line((Word("all", 1, corners),), 1, corners)),))
    (entry,) = with_corners(draft, corners).entries
    assert entry.line.quad == entry.line.words[0].quad == rectangle(0, 0, 566, 341)


def test_a_moved_row_takes_its_cells_along():
    draft = draft_of("a b", "c d", table=True)
    assert to_page(lines.shifted(draft, [draft.entries[1].id], -1)).blocks[0].rows == [["c", "d"], ["a", "b"]]


@pytest.mark.parametrize("way", ["deleted", "joined", "moved out", "ignored", "ignored and read again"])
def test_a_row_goes_with_its_last_line_and_one_that_was_blank_on_the_page_stays(way):
    page = page_of("a b", "c d", "blank row", "e f", "g h", "below", table=True)
    *rows, below = page.blocks[0].lines
    table = replace(page.blocks[0], lines=(*rows[:2], *rows[3:]), shape=(5, 2), spans=((3, 0, 1, 2),), header_rows=1)
    below = replace(below, words=(replace(below.words[0], cell=None),))
    page = replace(page, blocks=(table, Block((below,), below.quad)))
    draft = with_page(Draft(1, 600, 400), page, "model")
    ids, area = [e.id for e in draft.entries], areas.area_over(draft, rectangle(0, 35, 600, 65), "ignored")
    changed = {
        "deleted": lambda: lines.deleted(draft, [ids[1]]),
        "joined": lambda: lines.joined(draft, ids[:2]),
        "moved out": lambda: lines.shifted(draft, [ids[3]], 1),
        "ignored": lambda: areas.with_area(draft, area),
        "ignored and read again": lambda: with_page(areas.with_area(draft, area), page, "other"),
    }[way]()
    left, blank = to_page(changed).blocks[0], 2 if way == "moved out" else 1
    assert [any(row) for row in left.rows] == [at != blank for at in range(4)]
    assert (left.spans, left.header_rows) == (((blank + 1, 0, 1, 2),), 1)
    assert Change.between(draft, changed).reversed().apply(changed) == draft


def test_a_row_that_is_emptied_and_typed_again_stays_a_row_of_its_own():
    draft = edited(draft_of("a b", "c d", "e f", table=True), [("t", at, t) for at in (1, 2) for t in ("", "x\ty")])
    assert to_page(draft).blocks[0].rows == [["a", "b"], ["x", "y"], ["x", "y"]]


def test_another_reading_becomes_single_changes():
    found = suggestions("the cot sat up", ["the cat sat up", "the cat set up", "the cot satup"])
    assert [one.applied("the cot sat up") for one in found] == ["the cat sat up", "the cot set up", "the cot satup"]


def test_a_confirmed_line_has_no_doubts_until_it_is_moved_or_retyped():
    (entry,) = draft_of("one two").entries
    sure = words.confirmed(entry)
    assert entry.doubts and not sure.doubts
    assert not words.retyped(sure, "one too").confirmed and words.retyped(sure, " one  two ") is sure
    assert replace(words.moved(sure, rectangle(0, 5, 180, 25)), line=sure.line) == replace(
        sure, confirmed=False, typed=True, placed=True
    )


def rich_page():
    """With all that the tree can say."""
    (prose,), (table,) = page_of("one two", "three four").blocks, page_of(*["a b c"] * 5, table=True).blocks
    first, second = prose.lines
    first = replace(first, words=(replace(first.words[0], style=("bold", "italic")), first.words[1]))
    rows = tuple(
        replace(n, words=tuple(replace(w, cell=(y, w.cell[1])) for w in n.words)) for y, n in enumerate(table.lines[2:])
    )
    found = (
        Block((first,), first.quad, "heading", role="heading", level=2),
        Block((second,), second.quad, role="list_item", level=3, continues=True),
        Block(rows, rectangle(0, 80, 280, 180), "table", (3, 4), "table", spans=((1, 2, 1, 2),), header_rows=1),
    )
    return Page(1, 600, 400, found, figures=(Figure(rectangle(300, 200, 500, 300)),), language="fr")


def test_the_whole_tree_survives_a_draft_the_library_corners_and_reading_again():
    page = rich_page()
    draft = unpack(pack(with_page(Draft(1, 600, 400), page, "model")))
    assert to_page(draft) == page
    assert to_page(with_corners(draft, rectangle(-10, -20, 590, 380))) == page
    assert to_page(with_page(replace(draft, arranged=True), page, "other")) == page
    assert to_page(Change.between(Draft(1, 600, 400), draft).apply(Draft(1, 0, 0))) == page


def test_a_retyped_word_keeps_its_style_and_a_moved_row_its_merged_cell():
    draft = with_page(Draft(1, 600, 400), rich_page(), "model")
    styles = [word.style for word in words.retyped(draft.entries[0], "won two more").line.words]
    assert styles == [("bold", "italic"), (), ()]
    table = to_page(lines.shifted(draft, [draft.entries[3].id], 1)).blocks[2]
    assert (table.spans, table.header_rows) == (((2, 2, 1, 2),), 1)


def test_reading_again_changes_words_and_keeps_breaks_roles_and_order():
    draft = draft_of("one two", "three four", "five six")
    first, second, third = (entry.id for entry in draft.entries)
    draft = blocks.with_role(lines.with_break(draft, second, True), [third], "footnote")
    page = to_page(with_page(blocks.shifted_blocks(draft, [first], 1), page_of("a b", "c d", "e f", "g"), "other"))
    assert [(block.role, block.text) for block in page.blocks] == [
        ("text", "c d"),
        ("text", "a b"),
        ("footnote", "e f"),
        ("text", "g"),
    ]


@pytest.mark.parametrize(("kind", "figures"), [("ignored", ()), ("picture", (Figure(rectangle(90, 0, 200, 100)),))])
def test_a_marked_area_stays_free_of_text_through_corners_and_readings(kind, figures):
    draft = draft_of("one two", "three four")
    draft = unpack(pack(areas.with_area(draft, areas.area_over(draft, rectangle(90, 0, 200, 100), kind))))
    draft = with_corners(with_corners(draft, rectangle(-10, -20, 700, 380)), None)
    page = to_page(with_page(draft, page_of("uno dos", "tres cuatro"), "other"))
    assert (to_page(draft).text, page.text, page.figures) == ("one\nthree", "uno\ntres", figures)


def test_an_undo_after_another_reading_doubles_no_line():
    first = draft_of("one two", "three four")
    second = with_page(first, page_of("uno dos", "tres cuatro"), "model")
    third = with_page(second, page_of("un deux", "trois quatre"), "model")
    assert Change.between(first, second).reversed().apply(third) == first


@given(st.lists(st.tuples(st.sampled_from("rRmsaAcMUdh"), st.integers(0, 3), st.integers(0, 3)), max_size=8))
def test_any_edits_of_a_table_leave_a_sound_grid_and_lose_only_what_was_removed(steps):
    before = draft = draft_of("a b c", "d e f", "g h i", table=True)
    for kind, row, column in steps:
        if not draft.entries:
            break
        table, had = Table.of(list(draft.entries)), sorted(to_page(draft).text.split())
        row, column = row % table.group.shape[0], column % table.group.shape[1]
        own = (table.rows[row] or table.entries)[-1].id
        change, *arguments = {
            "r": (tables.add_row, row),
            "R": (tables.remove_rows, [row]),
            "m": (tables.merge_rows, row, row + 1),
            "s": (tables.split_row, own),
            "a": (tables.add_column, column),
            "A": (tables.remove_column, column),
            "c": (tables.merge_columns, column),
            "M": (tables.merge_cells, row, column, row % 2, 1 - column % 2),
            "U": (tables.unmerge_cells, row, column),
            "d": (dividers.split_column, column, complex(100 * row + 90, 0)),
            "h": (tables.with_header, row),
        }[kind]
        draft = tables.with_table(draft, own, change(table, *arguments))
        assert kind in "RA" or sorted(to_page(draft).text.split()) == had
        for block in to_page(draft).blocks:
            slots = [(r + y, c + x) for r, c, h, w in block.spans for y in range(h) for x in range(w)]
            assert len(slots) == len(set(slots)) and all(r < block.shape[0] and c < block.shape[1] for r, c in slots)
            assert block.header_rows <= block.shape[0]
    assert Change.between(before, draft).reversed().apply(draft) == before and unpack(pack(draft)) == draft


def test_parts_that_are_called_code_become_one_block_with_its_empty_lines():
    draft = draft_of("a b", "c d", "e f", "gone", "g h")
    draft = lines.with_break(lines.deleted(draft, [draft.entries[3].id]), draft.entries[4].id, True)
    (block,) = to_page(blocks.with_role(draft, [entry.id for entry in draft.entries], "code")).blocks
    assert block.text == "a b\nc d\ne f\n\ng h"
