"""Work on other threads: cancelling it, closing it, and the garbage that it must not collect."""

import gc
import threading
import weakref

import pytest
from inkread.app.library import Library
from inkread.app.window.dialogs.confirmed import ConfirmedDialog
from PySide6.QtCore import QObject


def test_a_cancelled_job_is_not_begun_and_the_others_are_answered_in_order(lanes, qtbot):
    lane, gate, begun, answers = lanes.new(), threading.Event(), [], []
    lane.run(lambda: gate.wait(30))
    handles = [lane.run(lambda n=n: begun.append(n) or n, answers.append) for n in range(3)]
    handles[1].cancel()
    gate.set()
    qtbot.waitUntil(lambda: not lane.busy)
    assert begun == answers == [0, 2]


def test_a_job_cancelled_in_hand_ends_at_its_check_and_is_not_heard_of(lanes, qtbot):
    lane, begun, gate, heard = lanes.new(), threading.Event(), threading.Event(), []

    def work():
        lane.post(lambda: heard.append("progress"))
        begun.set()
        gate.wait(30)
        lane.check()
        heard.append("went on")

    handle = lane.run(work, heard.append, heard.append)
    assert begun.wait(30) and lane.busy
    handle.cancel()
    assert not lane.busy
    gate.set()
    lane.run(lambda: "next", heard.append)
    qtbot.waitUntil(lambda: not lane.busy)
    assert heard == ["next"]


def test_closing_cancels_what_waits_but_on_a_finishing_lane(lanes):
    gate, answers = threading.Event(), []
    lanes.closing.connect(gate.set)
    for finishing in (False, True):
        (lane := lanes.new(finishing)).run(lambda: gate.wait(30))
        lane.run(lambda finishing=finishing: finishing, answers.append)
    lanes.close()
    assert answers == [True] and lane.run(pytest.fail).cancelled and lanes.new().run(pytest.fail).cancelled


@pytest.mark.parametrize("dialog", ["wizard", "confirmed lines"])
def test_a_closed_dialogs_job_ends_before_the_library_is_closed(ui, monkeypatch, dialog):
    begun, gate, order, close = threading.Event(), threading.Event(), [], Library.close

    def slow(library):
        begun.set()
        gate.wait(30)
        order.append(library.recent())
        return []

    monkeypatch.setattr(Library, "confirmed_lines", slow)
    monkeypatch.setattr(Library, "close", lambda library: (order.append("closed"), close(library)))
    if dialog == "wizard":
        (shown := ui.window.open_wizard()).next()
    else:
        ui.commands.confirmed.trigger()
        shown = ui.window.findChild(ConfirmedDialog)
    ui.until(begun.is_set)
    with ui.qtbot.waitSignal(shown.destroyed):
        shown.close()
    ui.window.lanes.closing.connect(lambda: threading.Timer(0.2, gate.set).start())
    assert ui.window.close() and order == [[], "closed"]


def test_garbage_is_collected_on_the_windows_thread_alone(ui, book):
    threads, kept = set(), []  # a collection is due only while enough new objects are alive
    gc.callbacks.append(note := lambda *_: threads.add(threading.current_thread()))
    try:
        garbage = QObject()
        garbage.circle, gone = garbage, weakref.ref(garbage)
        del garbage
        ui.window.lanes.new().run(lambda: kept.extend([] for _ in range(100_000)))
        ui.open(book).until(lambda: gone() is None)
    finally:
        gc.callbacks.remove(note)
    assert threads == {threading.main_thread()}
