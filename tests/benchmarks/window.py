"""The window's start, longest stall and memory:  python tests/benchmarks/window.py [PAGES...]  (Linux, with a display)

It opens a PDF of scanned A4 pages, every tenth of them full. Until all are read, it turns pages, zooms, types,
reorders and shows the regions. Then it works on all pages at once. On a busy machine a stall includes waiting for a
core, so the processor time that the window's thread took within one is given too.
"""

import io
import os
import subprocess
import sys
import tempfile
import time
from itertools import cycle, pairwise
from pathlib import Path

sys.path.append(str(Path(__file__).parent.parent / "support"))


def make_pdf(path, count):
    import drawing
    import pikepdf
    from memory import scan

    brief, draw = drawing.blank(2480, 3508)
    drawing.paragraph(draw, 250, 250, drawing.PROSE, 92, 44)
    full, short = io.BytesIO(), io.BytesIO()
    scan().save(full, "PDF", resolution=300)
    brief.save(short, "PDF", resolution=300)
    with pikepdf.new() as pdf:
        sources = [pikepdf.open(io.BytesIO((short if i % 10 else full).getvalue())) for i in range(count)]
        pdf.pages.extend(source.pages[0] for source in sources)
        pdf.save(path)


def drive(path, launched):
    """Through the real command, with a timer that notes when the event loop gets to it."""
    from inkread.app.cli import main
    from inkread.app.window.main_window import MainWindow
    from PySide6.QtCore import Qt, QTimer

    ticks, marks, real_show = [], {}, MainWindow.show

    def show(window):
        desk, commands = window.desk, window.commands

        def type_a_letter():
            desk.step(1)
            window.workspace.text_view.textCursor().insertText("x")

        names = "zoom_in proofread next_page fit page_down regions regions"
        acts = cycle([type_a_letter, *(getattr(commands, name).trigger for name in names.split())])
        names = "turn_right undo leave_out undo interleave undo mark_all_ignored undo library copy_all close_all"
        last = [window.workspace.thumbnails.selectAll, *(getattr(commands, name).trigger for name in names.split())]

        def tick():
            ticks.append((now := time.time(), time.thread_time()))
            for name, reached in (
                ("window", window.windowHandle().isExposed()),
                ("page", desk.picture),
                ("text", desk.entries),
            ):
                if reached:
                    marks.setdefault(name, now - launched)

        def act():
            if "text" not in marks or window.edits.lane.busy or window.output.busy or desk.drafts.unsaved:
                return
            due = any(map(window.reading.is_due, desk.pages))
            (next(acts) if due else last.pop(0) if last else window.close)()

        for call, interval in ((tick, 2), (act, 250)):
            timer = QTimer(window, interval=interval, timerType=Qt.TimerType.PreciseTimer)
            timer.timeout.connect(call)
            timer.start()
        real_show(window)

    MainWindow.show = show
    assert main([path]) == 0
    stalls = [(1000 * (b - a), a - launched) for (a, _), (b, _) in pairwise(ticks) if a - launched >= marks["window"]]
    own = max(1000 * (b - a) for (at, a), (_, b) in pairwise(ticks) if at - launched >= marks["window"])
    early, late = (
        max((ms for ms, at in stalls if (at < marks["text"]) == first), default=0) for first in (True, False)
    )
    peak = next(row for row in Path("/proc/self/status").read_text().splitlines() if row.startswith("VmHWM"))
    print(", ".join(f"{name} after {seconds:.2f} s" for name, seconds in marks.items()), end="; ")
    print(f"longest stall {early:.0f} ms until then, {late:.0f} ms after, at most {own:.0f} ms of it work", end="; ")
    print(f"{int(peak.split()[1]) / 1024:.0f} MB")


if __name__ == "__main__":
    if sys.argv[1:2] == ["--drive"]:
        drive(sys.argv[2], float(sys.argv[3]))
        sys.exit()
    for count in map(int, sys.argv[1:] or (50, 500)):
        with tempfile.TemporaryDirectory() as folder:
            make_pdf(pdf := Path(folder, "pages.pdf"), count)
            print(f"{count} pages:", end=" ", flush=True)
            command = [sys.executable, "-P", __file__, "--drive", pdf, str(time.time())]
            subprocess.run(command, env=os.environ | {"INKREAD_HOME": folder}, check=True)
