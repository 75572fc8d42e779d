"""What PDF/A needs most. `tests/benchmarks/archives.py` has veraPDF check the rest."""

import pikepdf
import pytest
from pdfs import add_page, scan, text
from pikepdf import Array, Dictionary, Name
from PIL import Image


def claim(path, password=""):
    with pikepdf.open(path, password=password) as pdf:
        return pdf.open_metadata().pdfa_status


def test_an_image_gets_a_profile_an_identifier_and_no_bare_cmyk(trees, save, tmp_path, text_of):
    Image.new("CMYK", (1000, 800), (0, 90, 0, 0)).save(source := tmp_path / "scan.jpg")
    path = save([trees.page(trees.block("kept words"))], "pdf", source, pdfa=True)
    assert (claim(path), text_of(path)) == ("2B", "kept words")
    with pikepdf.open(path) as pdf:
        assert pdf.Root.OutputIntents[0].DestOutputProfile.read_bytes()[16:20] == b"RGB " and pdf.trailer.ID
        assert pdf.pages[0].Resources.XObject.Picture.ColorSpace == Name.DeviceRGB


def test_a_scan_loses_what_is_forbidden_and_keeps_its_title(trees, save, tmp_path):
    with pikepdf.new() as pdf:
        page = add_page(pdf, scan() + text("an earlier reading", mode=3))
        page.Resources.XObject.Scan.Interpolate, pdf.docinfo.Title = True, "Łódź"
        pdf.save(source := tmp_path / "scan.pdf")
    with pikepdf.open(path := save([trees.page(trees.block("new"))], "pdf", source, pdfa=True)) as pdf:
        assert Name.Interpolate not in pdf.pages[0].Resources.XObject.Scan
        assert (claim(path), pdf.open_metadata()["dc:title"]) == ("2B", "Łódź")


NOTE = Dictionary(Subtype=Name.Text, Rect=[0, 0, 9, 9])


@pytest.mark.parametrize(
    ("content", "entries", "password", "cause"),
    [
        (text("Stamp"), {}, "", "page 2 uses the font Helvetica, which is not embedded"),
        ("0 0 0 1 k 0 0 5 5 re f", {}, "", "page 2 has CMYK"),
        ("", {"Annots": Array([NOTE])}, "", "page 2 has comments"),
        ("", {}, "key", "password"),
    ],
)
def test_what_cannot_conform_is_saved_without_the_claim_and_with_the_reason(
    trees, save, tmp_path, content, entries, password, cause
):
    with pikepdf.new() as pdf:
        add_page(pdf, scan())
        add_page(pdf, scan() + content, **entries)
        pdf.save(source := tmp_path / "scan.pdf", encryption=bool(password) and pikepdf.Encryption(password, password))
    warnings = []
    path = save([trees.page(trees.block("new"))], "pdf", source, pdfa=True, warn=warnings.append, password=password)
    (warning,) = warnings
    assert "not as PDF/A" in warning and cause in warning and claim(path, password) == ""
