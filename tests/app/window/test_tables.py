"""A table in the text pane: every cell stays in its column, on screen and in the text."""

import openpyxl
import pytest
from drawing import blank, table
from inkread.app.window.views.marked_text import cursor_over
from inkread.app.window.views.table_layout import Row, TableLayout
from inkread.engine.edit.cells import cell_spans
from inkread.engine.edit.dividers import Dividers
from inkread.engine.edit.result import to_page
from inkread.engine.edit.table import COLUMNS, Table
from PySide6.QtGui import QTextDocument
from PySide6.QtWidgets import QApplication
from windows import pick

ROWS = [
    ("Date", "Details", "Paid out", "Balance"),
    ("12 March", "Standing order to the harbour master for the northern berth", "40.00", "960.50"),
    ("14 March", "Fresh bread", "3.50", "957.00"),
    ("15 March", "Water", "1.25", ""),
]


@pytest.fixture
def statement(ui, tmp_path):
    image, draw = blank(1400, 280)
    table(draw, 40, 40, ROWS, (200, 760, 180, 180), ruled=True)
    image.save(tmp_path / "table.png")
    ui.open(tmp_path / "table.png").click(2, word=2)
    ui.text.setFocus()
    assert cells(ui) == ROWS
    return ui


def cells(ui):
    copied = [row.split("\t") for row in ui.copied(ui.commands.copy_page).splitlines()]
    return [(*row, *[""] * (4 - len(row))) for row in copied]


def assert_in_columns(ui):
    blocks = [ui.text.document().findBlockByNumber(row) for row in range(len(ROWS))]
    starts = [[ui.text.cursorRect(cursor_over(b, (at, at))) for at, _ in cell_spans(b.text())] for b in blocks]
    assert [len({place.y() for place in row}) for row in starts] == [1] * len(ROWS)
    assert len({tuple(place.x() for place in row) for row in starts}) == 1


def test_columns_close_up_before_a_table_has_to_scroll(qapp):
    rows, font = [Row("\t".join(row), False, ()) for row in ROWS], qapp.font()
    loose = TableLayout.of(rows, font, 10_000, font.pointSizeF())
    room = loose.edges[-1] - loose.gap - 5
    tight = TableLayout.of(rows, font, room, font.pointSizeF())
    assert tight.points == loose.points and tight.edges[-1] - tight.gap <= room


def test_rows_do_not_wrap_and_columns_line_up_as_the_pane_and_the_text_change(statement):
    assert_in_columns(statement)
    statement.window.resize(900, 600)
    statement.until(lambda: statement.text.horizontalScrollBar().maximum())
    assert_in_columns(statement)
    statement.type("Very " * 16)
    assert_in_columns(statement)


@pytest.mark.parametrize("proofreading", [False, True])
def test_tab_goes_from_cell_to_cell_and_changes_nothing(statement, proofreading):
    if proofreading:
        statement.press("F2")
    editor, visited = QApplication.focusWidget(), []
    for keys in ("Tab", "Tab", "Shift+Backtab"):
        statement.press(keys)
        visited.append(editor.textCursor().selectedText())
    assert visited == ["3.50", "957.00", "3.50"] and not statement.commands.undo.isEnabled()
    statement.type("EUR 4")
    assert cells(statement)[2] == ("14 March", "Fresh bread", "EUR 4", "957.00")
    statement.press("Shift+Backtab")
    statement.do(statement.commands.merge_right)
    for keys, text in (("Tab", "957.00"), ("Shift+Backtab", "Fresh bread EUR 4")):
        statement.press(keys)
        assert editor.textCursor().selectedText() == text


def test_tab_goes_on_to_the_next_row_and_its_empty_cell_and_then_leaves(statement):
    for _ in range(6):
        statement.press("Tab")
    statement.type("955.75")
    statement.press("Tab")
    assert cells(statement)[3] == (*ROWS[3][:3], "955.75") and not statement.text.hasFocus()


@pytest.mark.parametrize(
    ("keys", "row"),
    [
        (["Backspace", "Ctrl+Backspace"], ("14 ", "Fresh bread", "3.50", "957.00")),
        (["Left", "Del", "Ctrl+Del"], ROWS[2]),
        (["Shift+Home", "Ctrl+X"], ("", *ROWS[2][1:])),
        (["Shift+Home", "x"], ("x", *ROWS[2][1:])),
        (["Shift+Home", "Ctrl+V"], ("a b", *ROWS[2][1:])),
        (["Shift+Up", "Del"], ("", *ROWS[2][1:])),
        (["Ctrl+["], ("14 March Fresh", "bread", "3.50", "957.00")),
        (["Ctrl+Right", "Ctrl+]"], ("14 March", "Fresh", "bread 3.50", "957.00")),
    ],
)
def test_no_edit_pushes_or_pulls_the_rest_of_a_row(statement, keys, row):
    QApplication.clipboard().setText("a\tb")
    for one in keys:
        statement.press(one)
    assert cells(statement)[2] == tuple(cell.strip() for cell in row)


def put_cursor(ui, row, text):
    """Before that text, in a row of the text pane."""
    block = ui.text.document().findBlockByNumber(row)
    ui.text.setTextCursor(cursor_over(block, (block.text().index(text),) * 2))


def test_rows_and_columns_are_added_removed_split_and_merged_and_each_is_one_step(statement):
    ui, actions = statement, statement.commands
    ui.do(actions.row_below)
    ui.type("New")
    ui.do(actions.column_after)
    ui.type("cell")
    assert cells(ui)[2:4] == [("14 March", "", *ROWS[2][1:]), ("New", "cell", "", "")]
    ui.do(actions.remove_column)
    ui.do(actions.remove_rows)
    assert cells(ui) == ROWS
    put_cursor(ui, 2, "March")
    ui.do(actions.split_column)
    assert cells(ui)[1][:2] == ("12", "March") and cells(ui)[2] == ("14", "March", *ROWS[2][1:])
    ui.do(actions.merge_columns)
    ui.do(actions.merge_rows)
    assert cells(ui)[2] == ("14 March 15 March", "Fresh bread Water", "3.50 1.25", "957.00")
    ui.do(actions.split_row)
    ui.do(actions.read_again)
    assert cells(ui) == ROWS
    states = []
    while actions.undo.isEnabled():
        ui.do(actions.undo)
        states.append(cells(ui))
    assert states[-1] == ROWS and 10 <= len(states) <= 11  # reading again is no step if it changes nothing
    ui.desk.select([])
    ui.do(ui.menu_on_text(1)["Delete line"])
    assert to_page(ui.desk.draft).blocks[0].rows == [list(row) for row in (ROWS[0], *ROWS[2:])]
    ui.do(actions.undo)
    assert cells(ui) == ROWS and ui.desk.selection == [ui.desk.entries[1].id]


def test_a_divider_is_dragged_on_the_page(statement):
    (_, _, fresh, bread, *_) = statement.desk.entries[2].line.words
    y, edge = statement.middle(0)[1], Dividers.of(Table.of(list(statement.desk.entries))).edges[COLUMNS][1]
    statement.drag((edge, y), ((fresh.quad[1][0] + bread.quad[0][0]) / 2, y))
    assert cells(statement)[2] == ("14 March Fresh", "bread", "3.50", "957.00")


def test_a_table_is_made_text_and_a_table_again(statement):
    statement.do(statement.commands.make_text)
    statement.press("F5")
    assert statement.rows == [" ".join(row).strip() for row in ROWS]
    statement.click(1)
    statement.do(statement.commands.make_table)
    assert cells(statement) == ROWS


def test_a_copy_has_cells_for_a_spreadsheet_and_formatting_for_a_word_processor(statement):
    statement.type("=<b>")
    statement.do(statement.commands.merge_right)
    put_cursor(statement, 0, "Date")
    if not statement.commands.header.isChecked():
        statement.do(statement.commands.header)
    assert cells(statement)[2] == ("14 March", "'=<b>Fresh bread 3.50", "", "957.00")
    (pasted := QTextDocument()).setHtml(QApplication.clipboard().mimeData().html())
    (grid,) = pasted.rootFrame().childFrames()
    head, merged = grid.cellAt(0, 0).firstCursorPosition(), grid.cellAt(2, 1)
    assert (grid.rows(), grid.columns(), merged.columnSpan()) == (4, 4, 2) and head.charFormat().font().bold()
    assert merged.firstCursorPosition().block().text() == "'=<b>Fresh bread 3.50"
    statement.click(3)
    assert statement.copied(statement.commands.copy) == "15 March\tWater\t1.25"
    assert QApplication.clipboard().mimeData().html().count("<tr>") == 1


def test_the_export_dialog_says_how_a_workbook_takes_numbers(statement, saving, new_window, tmp_path):
    for numbers, value in (("auto", 960.5), ("text", "960.50")):
        saving(statement, "xlsx", tmp_path / numbers, lambda dialog: pick(dialog.options.choices["numbers"], numbers))  # noqa: B023
        assert openpyxl.load_workbook(tmp_path / f"{numbers}.xlsx").worksheets[0]["D2"].value == value
    assert new_window().window.export.format.currentData() == "xlsx"
