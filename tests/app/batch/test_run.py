import errno
import io
import json
import os
import threading
import tracemalloc
from pathlib import Path

import pytest
from inkread.app.batch import folder
from inkread.app.batch.ledger import LEDGER, LOCK, Ledger
from inkread.app.batch.ranges import PageRanges
from inkread.app.batch.run import Cancelled, Listener
from inkread.app.batch.stream import OutputStream
from inkread.engine import spool
from inkread.engine.config import ExportOptions, Options
from inkread.engine.document import Page
from inkread.engine.errors import InkreadError
from inkread.engine.files import replacing
from PIL import Image


def contents(name="out"):
    files = (path for path in Path(name).rglob("*") if path.is_file() and path.name not in (LEDGER, LOCK))
    return {path.relative_to(name).as_posix(): path.read_text("utf-8").strip() for path in files}


def test_folders_are_mirrored_and_names_do_not_collide(put, batch):
    for name in ("in/a.png", "in/a.jpg", "in/deep/er/b.pdf", "x/c.png", "y/c.png"):
        put(name, name)
    batch("in", "x/c.png", "y/c.png")
    assert contents() == {
        "a.png.txt": "in/a.png",
        "a.jpg.txt": "in/a.jpg",
        "deep/er/b.txt": "in/deep/er/b.pdf",
        "c.txt": "x/c.png",
        "c-2.txt": "y/c.png",
    }


def test_a_later_run_does_not_take_another_inputs_name(put, batch):
    batch(str(put("a.png", "png")))
    batch(str(put("a.jpg", "jpg")))
    assert contents() == {"a.txt": "png", "a-2.txt": "jpg"}
    Path("out/a.txt").unlink()
    batch(str(put("a.gif", "gif")))
    batch("a.png")
    assert contents() == {"a.txt": "gif", "a-2.txt": "jpg", "a-3.txt": "png"}


@pytest.mark.parametrize("name", ["é" * 125 + ".png", "..png"], ids=["long", "dots"])
def test_an_odd_name_has_an_output(name, put, batch):
    (outcome,) = batch(str(put(name)), formats=("alto",))
    assert outcome.outputs[0].exists()


def test_a_file_that_is_not_ours_is_not_replaced(put, batch):
    put("in/a.png", "read")
    put("in/a.txt", "mine")
    batch("in", out="in")
    batch("in", out="in", redo=True)
    assert contents("in") == {"a.png": "read", "a.txt": "mine", "a-2.txt": "read"}


@pytest.mark.parametrize("out", ["in", "in/out", "."])
def test_outputs_are_not_taken_as_inputs(out, put, batch, reader):
    put("in/a.png", "%PDF-1.4")  # so that its text looks like a PDF
    batch("." if out == "." else "in", out=out)
    batch("." if out == "." else "in", out=out, redo=True)
    assert reader.read == ["a.png"]


def test_an_output_that_is_named_as_an_input_is_not_replaced(put, batch):
    batch(str(put("a.png", "old")))
    batch(str(put("a.png", "new")), "out/a.txt")
    assert contents()["a.txt"] == "old"


def test_several_formats_come_from_one_reading_and_only_missing_ones_are_added(put, batch, reader):
    put("a.png")
    (outcome,) = batch("a.png", formats=("txt", "hocr"))
    assert ([path.name for path in outcome.outputs], reader.read) == (["a.txt", "a.hocr"], ["a.png"])
    (outcome,) = batch("a.png", formats=("txt", "json"))
    assert [path.name for path in outcome.outputs] == ["a.json"]


def test_a_rerun_skips_what_is_done_and_reads_what_changed(put, batch, reader):
    for name in "abcd":
        put(f"in/{name}.png", "old")
    batch("in")
    dated = Path("in/b.png").stat()
    os.utime(put("in/b.png", "new"), ns=(dated.st_atime_ns, dated.st_mtime_ns))
    Path("out/c.txt").unlink()
    put("out/d.txt", "corrected")
    assert [outcome.skipped for outcome in batch("in")] == [True, False, False, True]
    assert contents() == {"a.txt": "old", "b.txt": "new", "c.txt": "old", "d.txt": "corrected"}


@pytest.mark.parametrize(
    "job",
    [
        {"redo": True},
        {"export": ExportOptions(flowing=True)},
        {"options": Options(line=True)},
        {"options": Options(pdf_text=False)},
        {"options": Options(pages=PageRanges.parse("1"))},
    ],
)
def test_other_options_read_it_again(job, put, batch):
    batch(str(put("a.png")))
    assert not batch("a.png", **job)[0].skipped
    assert list(contents()) == ["a.txt"]


def test_a_reader_with_another_fingerprint_reads_it_again(put, batch, reader):
    batch(str(put("a.png")))
    assert batch("a.png")[0].skipped
    reader.fingerprint = "second"
    assert not batch("a.png")[0].skipped


def test_two_batches_into_one_folder_keep_each_others_outputs(put, batch):
    for side in "xy":
        for number in range(30):
            put(f"{side}/{number}.png", f"{side}{number}")
    together = threading.Barrier(2, timeout=60)

    class InStep(Listener):
        def page_read(self, item, page):
            together.wait()

    threads = [threading.Thread(target=batch, args=[side], kwargs={"listener": InStep()}) for side in "xy"]
    for step in (threading.Thread.start, threading.Thread.join):
        list(map(step, threads))
    assert sorted(contents().values()) == sorted(f"{side}{number}" for side in "xy" for number in range(30))
    assert {outcome.skipped for side in "xy" for outcome in batch(side)} == {True}


def test_a_batch_that_has_been_running_learns_whose_a_name_has_become(put, batch):
    running = folder.OutputFolder(Path("out"))
    batch(str(put("x/a.png", "x")), destination=running)
    Path("out/a.txt").unlink()
    batch(str(put("y/a.png", "y")))
    batch("x/a.png", destination=running)
    assert contents() == {"a.txt": "y", "a-2.txt": "x"}


def test_bad_pages_can_be_skipped_and_are_then_reported_by_every_run(put, batch):
    put("in/a.tif", "one damaged three")
    put("in/b.tif", "damaged damaged")
    for _ in range(2):
        assert [outcome.failure for outcome in batch("in", skip_bad_pages=True)] == [
            "page 2 is damaged; the other pages were read",
            "page 1 is damaged; page 2 is damaged",
        ]
        assert contents() == {"a.txt": "one\n\fthree"}


def test_page_files_of_an_earlier_reading_do_not_linger(put, batch):
    batch(str(put("a.tif", "one two three")), formats=("page",))
    batch(str(put("a.tif", "one two")), formats=("page",))
    assert sorted(contents()) == ["a.0001.page.xml", "a.0002.page.xml"]


def test_a_file_that_fails_late_leaves_nothing_and_the_rest_are_read(put, batch):
    put("in/a.tif", "good damaged")
    put("in/b.png", b"\xff")  # not text, which the stand-in does not expect
    put("in/c.png")
    failures = [outcome.failure for outcome in batch("in")]
    assert (failures[0], failures[2], contents()) == ("page 2 is damaged", None, {"c.txt": "word"})
    assert "UnicodeDecodeError" in failures[1]


def test_a_stream_has_a_line_of_json_for_each_good_input(put, batch):
    put("a.png")
    put("bad.tif", "good damaged")
    batch("./a.png", "bad.tif", "a.png", destination=OutputStream(out := io.BytesIO()), formats=("json",))
    assert [json.loads(row)["source"] for row in out.getvalue().splitlines()] == ["./a.png", "a.png"]


def test_a_full_disk_ends_the_batch_and_a_rerun_finishes_it(put, batch, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    batch(str(put("in/a.png", "old")))
    put("in/a.png", "new")
    put("in/b.png")
    with monkeypatch.context() as patch, pytest.raises(InkreadError, match=r"a\.png: cannot write.*no space"):
        patch.setattr(os, "fsync", full)
        batch("in")
    assert contents() == {"a.txt": "old"}
    batch("in")
    assert contents() == {"a.txt": "new", "b.txt": "word"}


def test_a_rerun_clears_up_after_a_kill(put, batch, monkeypatch):
    unfinished = []

    def killed(pages, source, format, path):
        patch.setattr(Ledger, "record", lambda self, entry: None)  # a dead process writes no more
        unfinished.append(writing := replacing(path))  # kept, so that it never tidies up
        writing.__enter__().write_text("half")
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(folder, "export", killed)
        batch(str(put("a.png")))
    with Path("out", LEDGER).open("a") as ledger:
        ledger.write('\n[]\n{"input": "cut')
    batch("a.png")
    assert contents() == {"a.txt": "word"}
    assert batch("a.png")[0].skipped


def test_a_name_that_was_never_written_is_not_ours(put, batch, reader):
    (outcome,) = batch(str(put("a.png")), formats=("pdf",))  # it fails, since the stand-in's file is no image
    put("out/a.pdf", "mine")
    Image.new("L", (50, 10)).save("a.png")
    reader.pages = lambda path, options: [Page(1, 50, 10)]
    assert outcome.failure and batch("a.png", formats=("pdf",))[0].outputs[0].name == "a-2.pdf"
    assert Path("out/a.pdf").read_text() == "mine"


def test_a_ledger_cannot_lead_outside_its_folder(put, batch):
    put("mine.txt", "mine")
    entry = {"input": "../a.png", "format": "txt", "output": "../mine.txt", "files": {"../mine.txt": 4}}
    put(f"out/{LEDGER}", json.dumps(entry))
    batch(str(put("a.png")))
    assert (Path("mine.txt").read_text(), contents()) == ("mine", {"a.txt": "word"})


def test_a_listener_can_cancel(put, batch):
    class Impatient(Listener):
        def page_read(self, item, page):
            if page.number == 2:
                raise Cancelled

    with pytest.raises(Cancelled):
        batch(str(put("a.png")), str(put("b.tif", "one two")), listener=Impatient())
    assert list(contents()) == ["a.txt"]


def test_memory_does_not_grow_with_the_pages(put, batch, reader, monkeypatch):
    batch(str(put("a.png")), formats=("json", "alto"))  # for the imports
    monkeypatch.setattr(spool, "_IN_MEMORY", 1)
    reader.pages = lambda path, options: (Page(n, 50, 10, warnings=(f"{n:50000}",)) for n in range(1, 201))
    tracemalloc.start()
    try:
        batch("a.png", formats=("json", "alto"), redo=True)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < Path("out/a.json").stat().st_size / 5
