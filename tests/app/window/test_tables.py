"""A table in the text pane: every cell stays in its column, on screen and in the text."""

import pytest
from drawing import blank, table
from inkread.app.window.views.marked_text import cursor_over
from inkread.engine.edit.cells import cell_spans
from PySide6.QtWidgets import QApplication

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
