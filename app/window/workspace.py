"""The views of the open pages, side by side, and the actions that work on them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QSplitter, QStackedWidget, QWidget

from ...engine.document import Quad
from ...engine.edit.lines import can_break, has_break
from .actions import Actions
from .desk.desk import Desk
from .desk.edits import Edits
from .desk.output import Output
from .desk.pictures import Picture, prepare_picture
from .desk.reading import ReadingQueue
from .preferences import Preferences
from .problems import sentence
from .views.canvas import Canvas
from .views.corners_view import CornersView
from .views.find_bar import FindBar
from .views.notice import Notice
from .views.page_view import PageView
from .views.proof_view import ProofView
from .views.text_view import TextView
from .views.thumbnails import Thumbnails
from .widgets import column


class Workspace(QWidget):
    def __init__(
        self,
        desk: Desk,
        edits: Edits,
        reading: ReadingQueue,
        output: Output,
        preferences: Preferences,
        actions: Actions,
    ) -> None:
        super().__init__()
        self._desk, self._edits, self._reading, self._output, self._actions = desk, edits, reading, output, actions
        self.thumbnails, self.page_view = Thumbnails(desk, reading), PageView(desk, edits)
        self.text_view, self.corners_view, self.notice = TextView(desk, edits), CornersView(), Notice()
        self.proof_view = ProofView(desk, edits, preferences, [actions.next_doubt])
        self.find_bar = FindBar(desk, edits, [actions.find_previous, actions.find_next, actions.close_find])
        self._canvases, side_by_side, self._warned = QStackedWidget(), QSplitter(handleWidth=1), ()
        self._canvases.addWidget(self.page_view)
        self._canvases.addWidget(self.corners_view)
        for at, view in enumerate((self.thumbnails, self._canvases, self.text_view)):
            side_by_side.addWidget(view)
            side_by_side.setStretchFactor(at, at > 0)
        side_by_side.setChildrenCollapsible(False)
        side_by_side.setSizes([150, 600, 520])
        layout = column(self.notice, side_by_side, self.proof_view, self.find_bar)
        layout.setSpacing(0)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.proof_view.hide()
        self.find_bar.hide()
        self._connect()

    def _connect(self) -> None:
        desk, edits, actions = self._desk, self._edits, self._actions
        doing: dict[QAction, Callable[[], object]] = {
            actions.copy: self._copy,
            actions.copy_page: lambda: desk.page and self._output.copy_pages([desk.page]),
            actions.copy_all: lambda: self._output.copy_pages(list(desk.pages)),
            actions.find: partial(self._find, False),
            actions.replace: partial(self._find, True),
            actions.find_next: partial(self.find_bar.seek, 1),
            actions.find_previous: partial(self.find_bar.seek, -1),
            actions.close_find: self.find_bar.leave,
            actions.next_doubt: partial(self._seek_doubt, 1),
            actions.previous_doubt: partial(self._seek_doubt, -1),
            actions.split: edits.split,
            actions.join: edits.join,
            actions.earlier: partial(edits.shift, -1),
            actions.later: partial(edits.shift, 1),
            actions.paragraph: lambda: desk.entry and edits.set_break(desk.entry.id, actions.paragraph.isChecked()),
            actions.cell_before: partial(edits.move_across, -1),
            actions.cell_after: partial(edits.move_across, 1),
            actions.read_lines: edits.read_selection,
            actions.delete: edits.delete,
            actions.previous_page: lambda: desk.show(desk.neighbour(-1)),
            actions.next_page: lambda: desk.show(desk.neighbour(1)),
            actions.zoom_in: lambda: self._canvas.zoom(1.4),
            actions.zoom_out: lambda: self._canvas.zoom(1 / 1.4),
            actions.fit: lambda: self._canvas.fit(),
            actions.turn_left: partial(edits.turn, -1),
            actions.turn_right: partial(edits.turn, 1),
            actions.straighten: self._choose_corners,
            actions.read_again: edits.read_again,
        }
        for action, act in doing.items():
            action.triggered.connect(lambda _=False, act=act: act())
        self._needing_a_page = [*doing, actions.proofread, actions.export, actions.close_file, actions.close_all]
        actions.proofread.toggled.connect(lambda on: self.proof_view.begin() if on else self.proof_view.hide())
        self.page_view.activated.connect(self._proofread)
        self.page_view.menu_asked.connect(self._show_menu)
        self.text_view.menu_asked.connect(self._show_menu)
        self.corners_view.left.connect(self._leave_corners)
        desk.turned.connect(self._turned)
        for signal in (desk.pages_changed, desk.draft_changed, desk.picture_changed, desk.selected):
            signal.connect(lambda *_: self._describe())
        self._reading.changed.connect(self._describe)
        self._describe()

    @property
    def _canvas(self) -> Canvas:
        return self.corners_view if self._canvases.currentWidget() is self.corners_view else self.page_view

    def _turned(self) -> None:
        self._leave_corners()
        self._warned = ()

    def _describe(self) -> None:
        desk, actions = self._desk, self._actions
        enabled = dict.fromkeys(self._needing_a_page, desk.page is not None)
        enabled |= dict.fromkeys(actions.for_lines, bool(desk.selection and desk.picture))
        enabled |= dict.fromkeys((actions.straighten, actions.read_again), desk.picture is not None)
        enabled |= {actions.previous_page: bool(desk.neighbour(-1)), actions.next_page: bool(desk.neighbour(1))}
        draft, entry = desk.draft, desk.entry
        enabled |= dict.fromkeys(actions.for_cells, bool(entry and entry.group.kind == "table"))
        enabled[actions.paragraph] = bool(draft and entry and can_break(draft, entry.id))
        actions.paragraph.setChecked(bool(draft and entry and has_break(draft, entry.id)))
        for action, on in enabled.items():
            action.setEnabled(on)
        if desk.page and (failure := self._reading.failures.get(desk.page)):
            hint = sentence(failure)
        elif desk.draft and desk.draft.read_with:
            hint = self.tr("No text was found. Drag over a line to read it.")
        else:
            hint = self.tr("Reading…")
        self.text_view.setPlaceholderText("" if desk.entries else hint)
        if desk.draft and desk.draft.warnings and desk.draft.warnings != self._warned:
            self._warned = desk.draft.warnings
            self.notice.tell(" ".join(sentence(text[0].upper() + text[1:]) for text in self._warned))

    def _copy(self) -> None:
        """The most that is selected, or else the page."""
        desk, editor = self._desk, self.proof_view.editor
        if editor.hasFocus() and editor.textCursor().hasSelection():
            editor.copy()
        elif parts := self.text_view.selected_parts() or {e.id: e.text for e in desk.entries if e.id in desk.selection}:
            self._output.copy_parts(parts)
        else:
            self._actions.copy_page.trigger()

    def _find(self, replacing: bool) -> None:
        parts = list(self.text_view.selected_parts().values())
        self.find_bar.begin(replacing, parts[0] if len(parts) == 1 else "")

    def _proofread(self) -> None:
        self._actions.proofread.setChecked(True)
        self.proof_view.setFocus()

    def _seek_doubt(self, step: int) -> None:
        if not self._desk.seek(self._desk.doubts, step):
            self._edits.said.emit(self.tr("No doubtful word is left on the pages that are read."))
        elif not self.text_view.hasFocus():
            self._proofread()

    def _show_menu(self, place: QPoint, fraction: float | None = None) -> None:
        menu, actions = QMenu(self), self._actions
        menu.aboutToHide.connect(menu.deleteLater)
        menu.addActions([actions.copy, actions.copy_page])
        menu.addSeparator()
        if fraction is not None:
            menu.addAction(actions.split.icon(), self.tr("Split &here"), lambda: self._edits.split(fraction))
        menu.addActions(actions.for_lines[fraction is not None :])
        menu.addActions([action for action in actions.for_cells if action.isEnabled()])
        menu.popup(place)

    def _choose_corners(self) -> None:
        page, draft, view = self._desk.page, self._desk.draft, self.corners_view
        if not page or not draft:
            return

        def load() -> tuple[Picture, Quad]:
            from ...engine.edit.straighten import guess_corners

            original = self._desk.pixels.image(page)
            return prepare_picture(original, None), draft.corners or guess_corners(original.pixels)

        def show(loaded: tuple[Picture, Quad]) -> None:
            self._edits.settled.emit()
            if page != self._desk.page:
                return
            picture, view.corners = loaded
            self._canvases.setCurrentWidget(view)
            view.show_picture(picture, draft.turns)
            view.setFocus()
            choices = {self.tr("Straighten and read"): lambda: self._straighten(view.corners)}
            if draft.corners:
                choices[self.tr("Use the whole picture")] = partial(self._straighten, None)
            words = self.tr("Drag the four corners to those of the paper")
            self.notice.tell(words, choices | {self.tr("Cancel"): self._leave_corners})

        self._edits.lane.run(load, show)

    def _straighten(self, corners: Quad | None) -> None:
        self._edits.straighten(corners)
        self._leave_corners()

    def _leave_corners(self) -> None:
        self._canvases.setCurrentWidget(self.page_view)
        self.corners_view.show_picture(None, 0)
        self.notice.hide()
