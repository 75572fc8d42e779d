"""The views of the open pages, side by side, and the actions that work on them."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QPoint, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from ...engine.document import Quad
from ...engine.edit.draft import ILLEGIBLE, Area, word_spans
from ...engine.edit.lines import can_break, has_break
from .actions import Actions, connect
from .desk.arranging import Arranging
from .desk.desk import Desk
from .desk.edits import Edits
from .desk.output import Output
from .desk.pictures import Picture, prepare_picture
from .desk.reading import ReadingQueue
from .desk.structure import Structure
from .menus import fill_menu
from .preferences import Preferences
from .problems import sentence
from .structure_bar import StructureBar
from .views.canvas import Canvas
from .views.characters import CharacterPalette
from .views.clean_view import CleanView
from .views.corners_view import CornersView
from .views.find_bar import FindBar
from .views.marked_text import MarkedText, cursor_over, span_of
from .views.notice import Notice
from .views.page_view import PageView
from .views.proof_view import ProofView
from .views.regions_view import RegionsView
from .views.text_view import TextView
from .views.thumbnails import Thumbnails
from .widgets import column

_TEXT_SIZES = (70, 80, 90, 100, 115, 130, 150, 175, 200)  # per cent


class Workspace(QWidget):
    hinted = Signal(str)  # what the mouse does on the view in use
    laid_out = Signal()  # its panels have changed

    def __init__(
        self,
        desk: Desk,
        edits: Edits,
        reading: ReadingQueue,
        arranging: Arranging,
        output: Output,
        preferences: Preferences,
        actions: Actions,
        notice: Notice,
    ) -> None:
        super().__init__()
        self._desk, self._edits, self._reading, self._output, self._actions = desk, edits, reading, output, actions
        self._arranging, self._preferences, self.notice = arranging, preferences, notice
        structure, self._warned = Structure(desk, edits), ()
        self.thumbnails, self.page_view = Thumbnails(desk, reading, arranging), PageView(desk, edits, structure)
        self.text_view, self.corners_view = TextView(desk, edits), CornersView()
        self.regions_view = RegionsView(desk, structure, actions.role_names)
        self.clean_view = CleanView(desk, preferences)
        self.structure_bar = StructureBar(desk, edits, structure, self.regions_view, actions)
        self.characters = CharacterPalette([actions.illegible, actions.close_characters])
        self.proof_view = ProofView(desk, edits, preferences, [actions.characters, actions.next_doubt])
        self.find_bar = FindBar(desk, edits, [actions.find_previous, actions.find_next, actions.close_find])
        self._canvases, self.panes = QStackedWidget(), QSplitter(handleWidth=1, childrenCollapsible=False)
        for canvas in (self.page_view, self.corners_view, self.regions_view, self.clean_view):
            self._canvases.addWidget(canvas)
            canvas.zoomed.connect(self._show_zoom)
        for at, view in enumerate((self.thumbnails, self._canvases, self.text_view)):
            self.panes.addWidget(view)
            self.panes.setStretchFactor(at, at > 0)
        self.panes.setSizes([200, 560, 520])
        panels = self.structure_bar, self.proof_view, self.characters, self.find_bar
        self.setLayout(layout := column(self.panes, *panels))
        layout.setSpacing(0)
        layout.setStretch(0, 1)
        for panel in panels:
            panel.hide()
        self.panes.installEventFilter(self)
        self._connect()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.laid_out.emit()
        return False

    def _connect(self) -> None:
        desk, edits, actions = self._desk, self._edits, self._actions
        doing: dict[QAction, Callable[[], object]] = {
            actions.copy: self._copy,
            actions.copy_page: lambda: desk.page and self._output.copy_pages([desk.page]),
            actions.copy_all: lambda: self._output.copy_pages(desk.kept),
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
            actions.illegible: self._mark_illegible,
            actions.close_characters: actions.characters.toggle,
            actions.page_up: partial(self._arranging.shift, -1),
            actions.page_down: partial(self._arranging.shift, 1),
            actions.interleave: self._arranging.interleave,
            actions.leave_out: lambda: self._arranging.leave_out(actions.leave_out.isChecked()),
            actions.fit_width: lambda: self._canvas.fit(by_width=True),
            actions.actual_size: lambda: self._canvas.zoom(1 / self._canvas.magnification),
            actions.larger_text: partial(self._resize_text, 1),
            actions.smaller_text: partial(self._resize_text, -1),
            actions.outlines: lambda: self._preferences.update(outlines=actions.outlines.isChecked()),
            actions.clean: self._switch_cleaning,
            actions.lay_out_again: edits.lay_out_again,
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
        connect(doing)
        self._needing_a_page = [*doing, actions.proofread, actions.export, actions.close_file, actions.close_all]
        self._needing_a_page += [actions.save_arrangement, actions.regions, actions.characters, actions.zoom]
        actions.regions.toggled.connect(self._switch_regions)
        actions.characters.toggled.connect(self.characters.setVisible)
        self.characters.chosen.connect(lambda text: self._editor.insert(text))
        self.regions_view.left.connect(actions.regions.toggle)
        self.thumbnails.menu_asked.connect(self._show_page_menu)
        self._preferences.changed.connect(self._apply_settings)
        self._canvases.currentChanged.connect(self._show_zoom)
        actions.proofread.toggled.connect(lambda on: self.proof_view.begin() if on else self.proof_view.hide())
        self.page_view.activated.connect(self._proofread)
        self.page_view.menu_asked.connect(self._show_menu)
        self.text_view.menu_asked.connect(self._show_menu)
        self.corners_view.left.connect(self._leave_corners)
        desk.turned.connect(self._turned)
        for signal in (
            desk.pages_changed,
            desk.draft_changed,
            desk.picture_changed,
            desk.selected,
            desk.chosen_changed,
        ):
            signal.connect(lambda *_: self._describe())
        self._reading.changed.connect(self._describe)
        self._describe()
        self._apply_settings()

    @property
    def _canvas(self) -> Canvas:
        canvas = self._canvases.currentWidget()
        assert isinstance(canvas, Canvas)
        return canvas

    @property
    def _editor(self) -> MarkedText:
        """The one that the user types in."""
        return (
            self.proof_view.editor if self.proof_view.isVisible() and not self.text_view.hasFocus() else self.text_view
        )

    def take_focus(self) -> None:
        self._canvas.setFocus()

    def _apply_settings(self) -> None:
        settings = self._preferences.settings
        self._actions.outlines.setChecked(settings.outlines)
        self._actions.clean.setChecked(settings.clean)
        self.page_view.show_outlines(settings.outlines)
        self.text_view.set_size(settings.text_size)
        if self._canvas is not self.corners_view:
            self._choose_canvas()

    def _choose_canvas(self) -> None:
        canvas = self.clean_view if self._actions.clean.isChecked() else self.page_view
        self._canvases.setCurrentWidget(canvas := self.regions_view if self._actions.regions.isChecked() else canvas)
        hints = {
            self.page_view: self.tr("Drag on the page to select lines, or to read ink that was missed"),
            self.regions_view: self.tr("Click a block, or drag over a table, a picture or what to ignore"),
            self.clean_view: self.tr("Switch Clean page off to draw or move outlines"),
        }
        self.hinted.emit(hints[canvas] if self._desk.page else "")

    def _switch_regions(self, on: bool) -> None:
        self.structure_bar.setVisible(on)
        self._leave_corners()
        self._canvas.setFocus()

    def _switch_cleaning(self) -> None:
        self._preferences.update(clean=self._actions.clean.isChecked())
        self._actions.regions.setChecked(False)

    def _show_zoom(self) -> None:
        self._actions.zoom.setIconText(f"{self._canvas.magnification:.0%}" if self._desk.page else "")

    def _resize_text(self, step: int) -> None:
        now = self._preferences.settings.text_size
        self._preferences.update(text_size=next((size for size in _TEXT_SIZES[::step] if (size - now) * step > 0), now))

    def _mark_illegible(self) -> None:
        """In place of what is selected, or else of the word at the cursor."""
        cursor = (editor := self._editor).textCursor()
        start, end = span_of(cursor, cursor.block())
        if word := start == end and next((w for w in word_spans(cursor.block().text()) if w[0] <= start <= w[1]), None):
            editor.setTextCursor(cursor_over(cursor.block(), word))
        editor.insert(ILLEGIBLE)

    def _turned(self) -> None:
        self._leave_corners()
        self._show_zoom()
        self._warned = ()

    def _describe(self) -> None:
        desk, actions = self._desk, self._actions
        enabled = dict.fromkeys(self._needing_a_page, desk.page is not None)
        enabled |= dict.fromkeys(actions.for_lines, bool(desk.selection and desk.picture))
        enabled |= dict.fromkeys(
            (actions.straighten, actions.read_again, actions.lay_out_again), desk.picture is not None
        )
        enabled |= {actions.previous_page: bool(desk.neighbour(-1)), actions.next_page: bool(desk.neighbour(1))}
        draft, entry = desk.draft, desk.entry
        enabled |= {actions.illegible: bool(entry), actions.interleave: len(desk.pages) > 2}
        actions.leave_out.setChecked(bool(desk.page) and desk.left_out.issuperset(desk.chosen))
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
            self.notice.tell(" ".join(text[0].upper() + text[1:] for text in map(sentence, self._warned)), fades=True)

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

    def _show_menu(self, place: QPoint, fraction: float | None = None, area: Area | None = None) -> None:
        menu, actions = self.structure_bar.new_menu(area), self._actions
        fill_menu(menu, [actions.copy, actions.copy_page]).addSeparator()
        if fraction is not None:
            menu.addAction(actions.split.icon(), self.tr("Split &here"), lambda: self._edits.split(fraction))
        menu.addActions(actions.for_lines[fraction is not None :])
        menu.addSeparator()
        if actions.make_text.isEnabled():
            fill_menu(menu.addMenu(actions.make_table.icon(), self.tr("&Table")), *actions.for_tables)
        else:
            menu.addActions([actions.role.menuAction(), actions.make_table])
        fill_menu(menu.addMenu(self.tr("&Area")), actions.for_areas).setEnabled(bool(self._desk.selection))
        menu.popup(place)

    def _show_page_menu(self, place: QPoint) -> None:
        actions = self._actions
        fill_menu(self.structure_bar.new_menu(), *actions.for_pages, [actions.export, actions.close_file]).popup(place)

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
        self._choose_canvas()
        self.corners_view.show_picture(None, 0)
        self.notice.hide()
