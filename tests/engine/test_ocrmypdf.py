"""With the real program, and without Tesseract."""

import subprocess
import sys

import pikepdf
import pypdfium2 as pdfium
import pytest
from drawing import PROSE, blank, error_rate, paragraph
from PIL import Image

ONLY_OCR = ["--output-type", "pdf", "--optimize", "0", "--rasterizer", "pypdfium"]  # the rest needs Ghostscript


def ocrmypdf(folder, *options):
    command = [sys.executable, "-m", "ocrmypdf", "--plugin", "inkread.engine.ocrmypdf", *ONLY_OCR, *options]
    # No pipe: under Wine, a decoding process that is stopped as it starts leaves a console that would hold it open.
    with (folder / "errors.txt").open("wb") as errors:
        done = subprocess.run([*command, "in.pdf", "out.pdf"], cwd=folder, stderr=errors)
    done.stderr = (folder / "errors.txt").read_text(errors="replace")
    return done


def scan():
    image, draw = blank(800, 600)
    paragraph(draw, 60, 80, PROSE, 46)
    return image


@pytest.mark.parametrize(
    ("degrees", "options"),
    [(93, ["--rotate-pages", "--deskew"]), (0, ["--pdf-renderer", "sandwich", "--no-use-threads", "--jobs", "2"])],
)
def test_a_scan_becomes_searchable_upright_and_level(tmp_path, degrees, options):
    image = scan().rotate(degrees % 90, Image.BICUBIC, fillcolor=255).rotate(degrees - degrees % 90, expand=True)
    image.save(tmp_path / "in.pdf", resolution=144, save_all=True, append_images=[blank(800, 600)[0]])
    done = ocrmypdf(tmp_path, "--sidecar", "out.txt", "-l", "eng+deu", *options)
    assert done.returncode == 0, done.stderr
    page = pdfium.PdfDocument(tmp_path / "out.pdf")[0]
    text = page.get_textpage()
    assert page.get_size() == pytest.approx((400, 300), abs=1)
    assert max(error_rate(PROSE, said) for said in (text.get_text_range(), (tmp_path / "out.txt").read_text())) < 0.01
    (left, _, _, top), (_, _, _, later) = (text.get_charbox(at, loose=True) for at in (0, 35))
    assert (left, 300 - top) == pytest.approx((30, 42), abs=8) and later == pytest.approx(top, abs=2)
    with pikepdf.open(tmp_path / "out.pdf") as pdf:
        assert "Inkread" in str(pdf.docinfo.Creator)


def test_a_wrong_model_is_refused_in_a_sentence(tmp_path):
    scan().save(tmp_path / "in.pdf")
    done = ocrmypdf(tmp_path, "--inkread-model", "nowhere")
    assert done.returncode == 1 and "nowhere" in done.stderr and "Traceback" not in done.stderr
