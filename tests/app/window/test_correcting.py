"""Cropping, correcting and undoing, by mouse and keyboard."""

from dataclasses import replace

import cv2
import numpy as np
from drawing import PROSE, font, line_image, prose_page, words
from inkread.engine import Reader
from inkread.engine.geometry import direction_of, rectangle
from PIL import Image, ImageDraw
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextCharFormat


def test_dragging_over_a_line_reads_it_as_one(opened):
    before = opened.rows
    opened.click(1)
    opened.press("Del")
    assert opened.rows == [before[0], *before[2:]]
    opened.drag((790, 120), (40, 85))
    assert opened.rows == before and opened.copied(opened.commands.copy) == before[1]


def test_dragging_over_a_region_reads_and_selects_its_lines(opened):
    before = opened.rows
    opened.text.setFocus()
    opened.press("Ctrl+A")
    opened.press("Backspace")
    assert opened.rows == []
    opened.drag((30, 120), (800, 232))
    assert opened.rows == opened.copied(opened.commands.copy).splitlines() == before[2:5]
    opened.drag((200, 330), (260, 390))
    assert opened.rows == before[2:5] and "No text" in opened.window.status.currentMessage()


def test_dragging_over_lines_selects_them_whatever_a_new_reading_would_make_of_them(opened, monkeypatch):
    draft, real = opened.desk.draft, Reader.read_region

    def forgetful(reader, image, box):
        """Without its first line, and with the others in capitals."""
        page = real(reader, image, box)
        lines = [replace(n, words=tuple(replace(w, text=w.text.upper()) for w in n.words)) for n in page.lines[1:]]
        return replace(page, blocks=(replace(page.blocks[0], lines=tuple(lines)),))

    monkeypatch.setattr(Reader, "read_region", forgetful)
    before = opened.rows
    opened.page.setFocus()
    opened.drag((30, 120), (800, 232))
    assert opened.desk.draft == draft and not opened.commands.undo.isEnabled()
    assert opened.desk.selection == [entry.id for entry in draft.entries[2:5]]
    opened.press("Shift+F5")
    assert opened.rows == [*before[:3], before[3].upper(), before[4].upper(), *before[5:]]
    assert opened.window.status.currentMessage() == "Lines read again: 3. Changed: 2."


def test_dragging_over_lines_also_reads_the_ink_among_them_that_has_none(opened):
    before = opened.rows
    for row in (4, 1):
        opened.click(row)
        opened.press("Del")
    opened.drag((20, 20), (800, 390))
    assert opened.rows == before and len(opened.desk.selection) == 7
    assert "had not been read" in opened.window.status.currentMessage()


def test_lines_that_are_deleted_as_soon_as_they_are_dragged_over_stay_deleted(opened):
    before = opened.rows
    opened.window.edits.take_box(rectangle(30, 120, 800, 232))
    opened.commands.delete.trigger()
    opened.settle()
    assert opened.rows == [*before[:2], *before[5:]]


def test_the_text_panes_menu_is_for_the_line_that_was_clicked(opened):
    before = opened.rows
    opened.click(0)
    opened.menu_on_text(3)["Delete line"].trigger()
    assert opened.rows == [*before[:3], *before[4:]]
    opened.click(0)
    opened.click(2, modifiers=Qt.KeyboardModifier.ShiftModifier)
    opened.menu_on_text(1)["Delete line"].trigger()
    assert opened.rows == before[4:]


def test_a_paragraph_break_is_added_and_removed_and_written_lines_stay_apart(opened):
    def paragraphs():
        return [len(text.splitlines()) for text in opened.copied(opened.commands.copy_page).split("\n\n")]

    lines = [entry.line for entry in opened.desk.entries]
    opened.click(2, word=0)
    opened.text.setFocus()
    steps = [("Return", [2, 5]), ("End", [2, 5]), ("Return", [2, 1, 4]), ("Backspace", [2, 5]), ("Backspace", [2, 5])]
    for keys, expected in [*steps, ("Up", [2, 5]), ("End", [2, 5]), ("Del", [7]), ("Del", [7]), ("Ctrl+Z", [2, 5])]:
        opened.press(keys)
        assert paragraphs() == expected and [entry.line for entry in opened.desk.entries] == lines, keys
    opened.click(6)
    action = opened.menu_on_text(2)["Starts a paragraph"]
    assert action.isChecked()
    action.trigger()
    assert paragraphs() == [7]


def test_backspace_still_joins_the_parts_of_one_written_line(opened):
    before = opened.rows
    opened.click(0, word=3)
    opened.text.setFocus()
    for keys, count in (("Return", 8), ("Backspace", 7)):
        opened.press(keys)
        assert len(opened.rows) == count
    assert opened.rows == before


def test_a_moved_resized_or_tilted_line_is_read_again_and_all_is_undone(opened):
    before, draft = opened.rows, opened.desk.draft
    opened.click(0)
    x, y = opened.middle(0)
    opened.drag((x, y), (x, y + 72))
    assert opened.rows[0][:20] == before[2][:20]
    opened.press("Ctrl+Z")
    line = opened.desk.entries[0].line
    opened.drag(line.quad[2], (line.words[2].quad[2][0] + 2, line.quad[2][1]))
    assert opened.rows[0] == "The harbour was"
    _, top, bottom, _ = opened.desk.entries[0].line.quad
    knob = top[0] + 22 / opened.page.magnification, (top[1] + bottom[1]) / 2
    opened.drag(knob, (knob[0], knob[1] + 60))
    assert direction_of(opened.desk.entries[0].line.quad).imag > 40 and opened.rows[0] != "The harbour was"
    opened.press("Ctrl+Z")
    opened.press("Ctrl+Z")
    assert opened.desk.draft == draft and not opened.commands.undo.isEnabled()
    opened.press("Ctrl+Y")
    assert opened.rows[0] == "The harbour was"


def test_splitting_joining_and_reordering(opened):
    before = opened.rows
    opened.click(0, word=3)
    opened.text.setFocus()
    opened.press("Return")
    assert opened.rows[:2] == ["The harbour was", before[0].removeprefix("The harbour was ")]
    opened.click(0)
    opened.press("Ctrl+J")
    assert opened.rows == before
    opened.press("Alt+Down")
    assert opened.rows[:2] == before[1::-1]
    for _ in range(3):
        opened.press("Ctrl+Z")
    assert opened.rows == before


def test_what_is_done_while_a_reading_is_under_way_is_kept_and_nothing_is_doubled(opened):
    before = opened.rows
    opened.press("F2")
    for _ in range(2):
        opened.commands.read_again.trigger()
    opened.proof.confirm.click()
    opened.type("Mine ")
    opened.settle()
    assert opened.rows == [before[0], f"Mine {before[1]}", *before[2:]]
    assert len(opened.desk.library.confirmed_lines()) == 1
    opened.click(6, word=2)
    opened.text.setFocus()
    opened.commands.split.trigger()
    opened.type("big ")
    opened.settle()
    assert opened.rows[6:] == ["under the", "big green roof."]


def test_typing_over_whole_lines_takes_their_place(opened):
    before = opened.rows
    opened.click(5, word=0)
    opened.text.setFocus()
    opened.press("Ctrl+Shift+End")
    opened.type("Hello")
    assert opened.rows == [*before[:5], "Hello"]


def test_typing_is_one_step_to_undo_and_reading_again_keeps_it(opened):
    before = opened.rows
    opened.click(0, word=1)
    opened.text.setFocus()
    opened.type("old grey ")
    typed = before[0].replace("The ", "The old grey ")
    assert opened.rows[0] == typed
    lefts = [word.quad[0][0] for word in opened.desk.entries[0].line.words]
    assert lefts == sorted(set(lefts))
    opened.press("F5")
    opened.drag((20, 20), (800, 390))
    assert opened.rows == [typed, *before[1:]]
    for _ in range(opened.desk.drafts.history.count() - 1):
        opened.press("Ctrl+Z")
    assert opened.rows[0] == typed
    opened.press("Ctrl+Z")
    assert opened.rows == before


def test_typing_over_several_lines_keeps_what_lies_outside_the_selection(opened):
    before = opened.rows
    opened.click(0, word=1)
    opened.text.setFocus()
    for keys in ("Shift+Down", "Shift+Down", "Shift+Home", "Ctrl+Shift+Right"):
        opened.press(keys)
    opened.type("end")
    assert opened.rows == ["The end", before[2].split(" ", 1)[1], *before[3:]]


def test_proofreading_confirms_line_after_line_across_pages(ui, book):
    ui.open(book).press("F2")
    picture, editor = ui.proof.picture, ui.proof.editor
    assert editor.hasFocus() and editor.toPlainText() == "First green page"
    assert picture.image.width() > 5 * picture.image.height() and picture.geometry().bottom() < editor.y()
    ui.press("End")
    ui.type(" too")
    for following in ("Another page", "Third green page", "Third green page"):
        ui.press("Return")
        assert editor.toPlainText() == following
    assert [line.text for line in ui.desk.library.confirmed_lines()][:2] == ["First green page too", "Another page"]
    ui.press("Ctrl+Z")
    ui.press("Ctrl+Z")
    assert len(ui.desk.library.confirmed_lines()) == 1 and ui.desk.page.number == 2


def test_one_key_goes_to_a_doubtful_word_and_another_reading_is_a_click_away(ui, tmp_path):
    clear = line_image("the boats came home", margin=40)
    blotted = line_image("the market  bridge  road", margin=40)  # wide spaces keep the doubt off its neighbours
    place = 40 + font(32).getlength("the market  "), 40 - font(32).getbbox("the")[1]
    for other in ("winter", "Kazum"):  # printed over "bridge"
        ImageDraw.Draw(blotted).text(place, other, 0, font(32))
    clear.save(tmp_path / "two.tif", save_all=True, append_images=[blotted])
    for keys in ("F2", "Return", "Ctrl+PgUp", "F8"):
        ui.open(tmp_path / "two.tif").press(keys)
    doubt = ui.proof.editor.textCursor().selectedText()
    assert ui.desk.page.number == 2 and doubt == ui.rows[0].split()[2]
    wavy = QTextCharFormat.UnderlineStyle.WaveUnderline
    assert doubt in [m.cursor.selectedText() for m in ui.text.extraSelections() if m.format.underlineStyle() == wavy]
    ui.until(ui.proof.choices[0].isVisible)
    offered = ui.proof.choices[0].text()
    ui.proof.choices[0].click()
    assert ui.rows == [f"the market {offered} road"] and offered != doubt


def test_find_and_replace_across_pages(ui, book):
    ui.open(book).press("Ctrl+F")
    bar = ui.space.find_bar
    ui.type("GREEN")
    assert bar.count.text() == "2 found" and ui.text.textCursor().selectedText() == "green"
    ui.press("Return")
    assert ui.desk.page.number == 3
    bar.new.setText(r"red \1")
    bar.replace.click()
    assert ui.desk.page.number == 1 and bar.count.text() == "1 found"
    bar.wanted.setText("page")
    bar.new.setText("leaf")
    bar.replace_all.click()
    ui.settle()
    assert words(ui.copied(ui.commands.copy_all)) == r"First green leaf Another leaf Third red \1 leaf"
    ui.commands.undo.trigger()
    assert words(ui.copied(ui.commands.copy_all)) == r"First green page Another page Third red \1 page"
    bar.case.setChecked(True)
    bar.wanted.setText("GREEN")
    assert bar.count.text() == "0 found"


def test_a_search_that_finds_nothing_leaves_you_where_you_were(ui, book):
    ui.open(book).click(0, word=1)
    place = ui.desk.page, ui.desk.selection, ui.desk.span
    ui.press("Ctrl+F")
    ui.type("Third")
    assert ui.desk.page.number == 3
    ui.type("s")
    assert (ui.desk.page, ui.desk.selection, ui.desk.span) == place
    ui.press("Backspace")
    ui.space.thumbnails.setCurrentRow(1)  # the user's own move is not taken back
    ui.type("x")
    assert ui.desk.page.number == 2


def offers(ui):
    return [choice.text() for choice in ui.proof.choices if choice.isVisible()]


def test_suggestions_are_for_the_word_at_the_cursor_and_can_be_told_apart(ui, tmp_path, monkeypatch):
    long = "internationalisation-and-understanding"
    others = [long.replace("under", other) for other in ("ander", "unter")]
    readings = [f"tho {long} page", *(f"the {other} page" for other in others), f"the {long} pa ge"]
    monkeypatch.setattr(Reader, "alternatives", lambda *_: readings)
    line_image(f"the {long} page", margin=40).save(tmp_path / "line.png")
    ui.open(tmp_path / "line.png").press("F2")
    ui.until(lambda: offers(ui) == ["tho"])
    ui.press("End")
    assert offers(ui) == ["pa ge"]
    for _ in range(9):
        ui.press("Left")
    assert offers(ui) == ["…-and-andersta…", "…-and-untersta…"]
    assert all(choice.width() >= choice.sizeHint().width() for choice in ui.proof.choices[:2])
    ui.press("Alt+2")
    ui.until(ui.commands.undo.isEnabled)
    assert ui.rows == [f"the {others[1]} page"]


def test_four_corners_straighten_a_photographed_page(ui, tmp_path):
    corners = [(150, 90), (880, 150), (960, 600), (60, 500)]
    matrix = cv2.getPerspectiveTransform(np.float32([(0, 0), (820, 0), (820, 400), (0, 400)]), np.float32(corners))
    Image.fromarray(cv2.warpPerspective(np.array(prose_page()), matrix, (1000, 700))).save(tmp_path / "photo.png")
    ui.open(tmp_path / "photo.png").press("Ctrl+T")
    view = ui.space.corners_view
    assert np.abs(np.subtract(view.corners, corners)).max() < 8  # they were found by themselves
    ui.drag(view.corners[0], (160, 100), view=view)
    assert np.abs(np.subtract(view.corners[0], (160, 100))).max() < 3
    ui.space.notice.buttons["Straighten and read"].click()
    ui.settle()
    assert words(" ".join(ui.rows)) == PROSE and ui.desk.picture.size[1] < 500
    assert abs(direction_of(ui.desk.entries[3].line.quad).imag) < 12
    ui.press("Ctrl+Z")
    assert ui.desk.picture.size == (1000, 700) and direction_of(ui.desk.entries[3].line.quad).imag > 30


def test_shift_adds_a_line_where_nothing_can_be_read(opened):
    opened.drag((60, 340), (120, 380), Qt.KeyboardModifier.ShiftModifier)
    opened.press("F2")
    opened.press("Ctrl+A")
    opened.type("Added")
    assert opened.rows[-1] == "Added"
