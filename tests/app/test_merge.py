"""`--merge` and `merge`, with the real reader."""

import docx
import openpyxl
import pikepdf
import pypdfium2 as pdfium
import pytest
from drawing import line_image
from inkread.app.cli import main
from inkread.engine import InputError, merge
from pdfs import SAID, add_page, scan, text


@pytest.fixture
def pile(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").mkdir()
    line_image("First harbour", margin=40).save("in/page2.jpg")
    line_image("Last bridge", margin=40).save("in/page10.png")
    with pikepdf.new() as pdf:
        add_page(pdf, scan())
        add_page(pdf, text("Real words"))
        pdf.save("in/page3.pdf")
    return tmp_path


def pages_of(path):
    pdf = pdfium.PdfDocument(path)
    texts = [" ".join(page.get_textpage().get_text_range().split()) for page in pdf]
    pdf.close()
    return texts


def test_a_folder_becomes_one_file_of_each_format_in_order_and_only_once(pile, capsys):
    call = ["read", "in", "-o", "in", "--merge", "book", "--format", "pdf,txt,docx,md,html,xlsx", "--threads", "1"]
    assert main(call) == 0
    said = ["First harbour", SAID, "Real words", "Last bridge"]
    assert pages_of("in/book.pdf") == said
    assert (pile / "in/page2.jpg").read_bytes() in (pile / "in/book.pdf").read_bytes()
    assert (pile / "in/book.txt").read_text().split("\f") == [f"{words}\n" for words in said]
    assert [paragraph.text for paragraph in docx.Document("in/book.docx").paragraphs if paragraph.text] == said
    assert [value for (value,) in openpyxl.load_workbook("in/book.xlsx").active.values] == said
    for name in ("in/book.md", "in/book.html"):
        places = [(pile / name).read_text().index(words) for words in said]
        assert places == sorted(places)
    assert main(call) == 0
    assert "3 already done" in capsys.readouterr().err
    (pile / "in/page3.pdf").unlink()
    assert main(call) == 0
    assert pages_of("in/book.pdf") == ["First harbour", "Last bridge"]


def test_a_bad_input_leaves_no_file_with_a_gap_unless_that_is_allowed(pile, capsys):
    (pile / "bad.png").write_bytes(b"nonsense")
    call = ["read", "in/page2.jpg", "bad.png", "-o", "out", "--merge", "all.pdf"]
    assert main(call) == 1
    assert "all was not saved" in capsys.readouterr().err and not list(pile.glob("out/*.pdf"))
    for _ in range(2):  # it never counts as done
        assert main([*call, "--skip-bad-pages"]) == 1
        assert pages_of("out/all.pdf") == ["First harbour"]


@pytest.mark.parametrize("wrong", [[], ["-o", "out", "--format", "alto"], ["-o", "out", "--watch"]])
def test_what_cannot_be_merged_is_refused_at_once(pile, wrong, capsys):
    assert main(["read", "in", "--merge", "all", *wrong]) == 2
    assert "--merge" in capsys.readouterr().err


def test_the_api_takes_just_the_pages_read_and_says_that_a_password_is_lost(pile, reader, caplog):
    with pikepdf.open("in/page3.pdf") as pdf:
        pdf.save("locked.pdf", encryption=pikepdf.Encryption(user="key", owner="key"))
    documents = [
        reader.read("locked.pdf", pages=[1], password="key"),
        reader.read((pile / "in/page2.jpg").read_bytes()),
    ]
    assert pages_of(merge(iter(documents), "all.pdf")[0]) == [SAID, "First harbour"]
    assert "password" in caplog.text
    with pytest.raises(InputError, match="never written over"):
        merge(documents[::-1], "locked.pdf")
    with pytest.raises(ValueError, match="cannot hold several"):
        merge(documents, "all.json")
