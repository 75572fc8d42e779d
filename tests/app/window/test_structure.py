"""Roles, the reading order and marked areas, through the real window."""

import json

import pytest
from drawing import blank, font
from inkread.app.window.theme import OUTLINE
from inkread.app.window.views.region_tags import Region, placed_tags
from PySide6.QtCore import QRectF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from windows import LEFT, PLAIN

TOP, MIDDLE, FOOT = "Green water", "The boats came home", "Stamp of the harbour"


def sheet(middle):
    image, draw = blank(700, 620)
    for y, text in ((60, TOP), (280, middle), (520, FOOT)):
        draw.text((60, y), text, 0, font(30))
    return image


@pytest.fixture
def sheets(ui, tmp_path):
    sheet(MIDDLE).save(tmp_path / "sheets.tif", save_all=True, append_images=[sheet("Another page")])
    assert ui.open(tmp_path / "sheets.tif").rows == [TOP, MIDDLE, FOOT]
    return ui


def click_block(ui, text):
    view = ui.space.regions_view
    QTest.mouseClick(view.viewport(), LEFT, PLAIN, ui.on_screen(ui.middle(ui.rows.index(text)), view))


def mark(ui, start, end, name):
    ui.drag(start, end, view=ui.space.regions_view)
    menu = QApplication.activePopupWidget()
    ui.do(next(action for action in menu.actions() if action.iconText() == name))
    menu.close()


def test_roles_and_order_reach_the_export_and_outlast_reading_again(sheets, saving, tmp_path):
    sheets.press("F4")
    sheets.space.structure_bar.numbering.click()
    for text in (FOOT, TOP):
        click_block(sheets, text)
    assert sheets.rows == [FOOT, TOP, MIDDLE]
    sheets.space.structure_bar.numbering.click()
    for text, role in ((FOOT, ("text", 0)), (TOP, ("caption", 0)), (MIDDLE, ("heading", 3))):
        click_block(sheets, text)
        sheets.do(sheets.commands.roles[role])
    assert sheets.space.structure_bar.role.currentText() == "Heading 3"
    sheets.do(sheets.commands.block_earlier)
    sheets.do(sheets.commands.read_again)
    assert sheets.rows == [FOOT, MIDDLE, TOP]
    saving(sheets, "md", tmp_path / "out")
    assert f"# {MIDDLE}\n" in (tmp_path / "out.md").read_text()
    sheets.do(sheets.commands.lay_out_again)
    assert sheets.rows == [TOP, MIDDLE, FOOT]
    sheets.do(sheets.commands.undo)
    assert [entry.group.role for entry in sheets.desk.entries] == ["text", "heading", "caption"]


def test_a_regions_name_never_hides_another_region_unless_it_is_chosen(qapp):
    places = [QRectF(30, 30 + 42 * at, 300, 40) for at in range(3)]
    regions = [Region((), str(at + 1), "List item", OUTLINE, at == 2) for at in range(3)]
    narrow, wide = (placed_tags(regions, places, QRectF(0, 0, width, 400), qapp.font()) for width in (350, 500))
    assert [tag.text for tag in narrow] == ["1 List item", "2", "3 List item"]
    assert [tag.text for tag in wide] == ["1 List item", "2 List item", "3 List item"]
    assert not any(tag.area.intersects(place) for tag in (*narrow[:2], *wide) for place in places)


def test_reading_again_keeps_the_users_paragraph_breaks(opened):
    opened.click(3)
    opened.do(opened.commands.paragraph)
    opened.press("F5")
    assert [len(part.splitlines()) for part in opened.copied(opened.commands.copy_page).split("\n\n")] == [3, 4]


def test_marked_areas_outlast_reading_again_on_one_page_or_on_all(sheets, saving, tmp_path):
    def texts():
        return [text for text in sheets.copied(sheets.commands.copy_all).splitlines() if text]

    sheets.press("F4")
    mark(sheets, (30, 490), (600, 590), "Ignore on all pages")
    mark(sheets, (30, 30), (500, 130), "Mark as a picture")
    for keys in (sheets.commands.read_again, sheets.commands.next_page, sheets.commands.lay_out_again):
        sheets.do(keys)
    assert texts() == [MIDDLE, TOP, "Another page"]
    saving(sheets, "json", tmp_path / "out")
    assert [len(page["figures"]) for page in json.loads((tmp_path / "out.json").read_text())["pages"]] == [1, 0]
    menu = sheets.space.structure_bar.new_menu(sheets.desk.draft.areas[0])
    sheets.do(menu.actions()[1])
    assert texts() == [MIDDLE, FOOT, TOP, "Another page", FOOT]
    sheets.do(sheets.commands.undo)
    assert texts() == [MIDDLE, TOP, "Another page"]
    while sheets.commands.undo.isEnabled():
        sheets.do(sheets.commands.undo)
    assert texts() == [TOP, MIDDLE, FOOT, TOP, "Another page", FOOT]
