"""What docs/python.md promises."""

import dataclasses
import inspect
import io
import json
import os
import pickle
import subprocess
import threading

import cv2
import numpy as np
import pikepdf
import pytest
from damaged import damaged_tiff, tiff
from drawing import line_image
from inkread.engine import InkreadError, InputError, Reader
from inkread.engine.config import ReaderConfig
from inkread.engine.export.formats import SUFFIXES
from pdfs import add_page, scan
from PIL import Image

TEXT = "Green harbour 2748"
IMAGE = line_image(TEXT, 36, margin=30)


@pytest.fixture
def path(tmp_path):
    IMAGE.save(tmp_path / "a.png")
    return tmp_path / "a.png"


def words_in(pdf, *options):
    return subprocess.check_output(["pdftotext", *options, pdf, "-"], text=True).split()


def test_every_kind_of_source_reads_and_exports_as_its_file_does(reader, path, tmp_path):
    expected = reader.read(path=str(path))
    assert (expected.text, expected.source) == (TEXT, str(path))
    IMAGE.save(not_rewound := io.BytesIO(), "PNG")
    grey = np.asarray(IMAGE)
    arrays = [grey, grey[..., None], np.dstack([grey] * 3)[..., ::-1], np.asarray(IMAGE.convert("RGBA"))]
    with path.open("rb") as file, Image.open(path) as lazy:
        for source in (path.read_bytes(), bytearray(path.read_bytes()), file, not_rewound, lazy, *arrays):
            document = reader.read(source)
            assert document.pages == expected.pages
            assert words_in(*document.save(tmp_path / "out.pdf")) == TEXT.split()
        assert reader.read(file).source == str(path) and not file.closed


def test_a_pil_image_is_read_as_it_is_shown(reader):
    (exif := Image.Exif())[0x0112] = 6
    IMAGE.rotate(90, expand=True).save(file := io.BytesIO(), "JPEG", exif=exif, dpi=(200, 200))
    (page,) = reader.read(Image.open(file)).pages
    assert (page.text, page.width, page.dpi) == (TEXT, IMAGE.width, 200)


@pytest.mark.parametrize(
    ("source", "error", "message"),
    [
        (b"", InputError, "<bytes>: the file is empty"),
        (io.BytesIO(b"Dear Sir"), InputError, "<file>: not an image or a PDF"),
        (np.zeros((9, 9)), InputError, "float64 .* must be uint8"),
        (np.zeros((3, 9, 9), np.uint8), InputError, r"\(3, 9, 9\), and must be"),
        (np.zeros((0, 9), np.uint8), InputError, "has no pixels"),
        (io.StringIO("a"), TypeError, "not StringIO"),
        (None, TypeError, "give one source"),
    ],
)
def test_a_bad_source_says_why(reader, source, error, message):
    with pytest.raises(error, match=message):
        reader.read(source)


def test_pages_come_one_by_one_up_to_a_bad_one(reader):
    frames = [line_image(word, margin=30) for word in ("green", "garden", "number")]
    assert tuple(reader.iter_pages(tiff(frames), pages=[1, 3])) == reader.read(tiff(frames)).pages[::2]
    pages = reader.iter_pages(damaged_tiff(frames, 2))
    assert [next(pages).text, next(pages).text] == ["green", "garden"]
    with pytest.raises(InputError, match="page 3"):
        next(pages)
    assert inspect.signature(reader.iter_pages).parameters == inspect.signature(reader.read).parameters


def test_a_document_is_saved_by_its_suffix_or_a_format(reader, path, tmp_path):
    document = pickle.loads(pickle.dumps(reader.read(path)))
    for format, suffix in SUFFIXES.items():
        (by_suffix,), (by_format,) = (
            document.save(tmp_path / f"b{suffix.upper()}"),
            document.save(tmp_path / "c", format),
        )
        assert by_suffix.read_bytes()[:60] == by_format.read_bytes()[:60] or format in ("docx", "xlsx")
    assert json.loads((tmp_path / "b.JSON").read_bytes())["source"] == str(path)
    assert json.loads(json.dumps(dataclasses.asdict(document))).keys() == {"source", "pages"}
    with pytest.raises(ValueError, match=r"b\.xml names no format; give format= as one of txt"):
        document.save(tmp_path / "b.xml")
    with pytest.raises(InputError, match="never written over"):
        document.save(path, format="txt")


def test_a_locked_pdf_in_memory_is_saved_with_its_password(reader, tmp_path):
    with pikepdf.new() as pdf:
        add_page(pdf, scan())
        pdf.save(file := io.BytesIO(), encryption=pikepdf.Encryption(user="open", owner="boss"))
    reader.read(file, password="open").save(tmp_path / "a.pdf")
    assert words_in(tmp_path / "a.pdf", "-upw", "open") == ["Scanned", "harbour", "2748"]


def test_a_pdf_is_saved_only_from_the_file_that_was_read(reader, tmp_path):
    IMAGE.save(path := tmp_path / "a.bmp")
    document, before = reader.read(path), path.stat()
    IMAGE.save(path)  # the same again
    document.save(tmp_path / "a.pdf")
    IMAGE.rotate(180).save(path)  # of the same size, and dated back
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    with pytest.raises(InputError, match="has changed"):
        document.save(tmp_path / "b.pdf")
    assert document.save(tmp_path / "b.txt")[0].read_text() == TEXT + "\n" and not (tmp_path / "b.pdf").exists()


def test_closing_frees_the_threads_and_opencv_is_left_alone(path):
    threads, earlier = set(threading.enumerate()), cv2.getNumThreads()
    cv2.setNumThreads(3)
    try:
        with Reader(threads=2) as reader:
            assert (reader.read(path).text, cv2.getNumThreads()) == (TEXT, 3)
    finally:
        cv2.setNumThreads(earlier)
    assert set(threading.enumerate()) <= threads
    reader.close()
    with pytest.raises(InkreadError, match="has been closed"):
        reader.read(path)


def test_a_reader_is_pickled_as_its_configuration(path):
    with Reader(threads=1, decoder="greedy", words=["Kew"]) as reader:
        assert reader.read(path).text == TEXT
        pickled = pickle.dumps(reader)
    with pickle.loads(pickled) as copy:
        assert len(pickled) < 1000 and copy.config == ReaderConfig(threads=1, decoder="greedy", words=("Kew",))
        assert (copy.device, copy.read(path).text) == ("cpu", TEXT)
