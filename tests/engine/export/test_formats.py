import errno
import io
import json

import pytest
from inkread.engine.errors import InputError
from inkread.engine.export import formats
from inkread.engine.export.formats import SUFFIXES, export
from inkread.engine.export.origin import Origin
from inkread.engine.load.input_file import InputFile
from PIL import Image


def test_text_has_a_form_feed_between_pages_and_flows_on_request(trees, save):
    pages = trees.report()
    first, blank, _ = save(pages, "txt").read_text("utf-8").split("\f")
    assert first.splitlines()[2:] == [
        "A long line of infor-",
        'mation "quoted" here',
        "",
        "Code\tItem\tPrice",
        "007\t\t12.50",
    ]
    assert blank == ""
    assert 'A long line of information "quoted" here\n' in save(pages, "txt", flowing=True).read_text("utf-8")


def test_json_is_one_line_with_lines_words_and_cells(trees, save):
    (row,) = save(trees.report(), "json").read_bytes().splitlines()
    document = json.loads(row)
    page = document["pages"][0]
    assert (document["source"], len(document["pages"]), page["width"], page["dpi"]) == ("scan.png", 3, 1000, 300)
    assert page["blocks"][2]["rows"] == [["Code", "Item", "Price"], ["007", "", "12.50"]]
    assert page["lines"][-1]["words"][1] == {
        "text": "12.50",
        "confidence": 0.9,
        "quad": [[500, 440], [570, 440], [570, 470], [500, 470]],
        "cell": [1, 2],
    }


def test_an_export_never_replaces_what_was_read(trees, tmp_path):
    scan = tmp_path / "scan.pdf"
    scan.write_bytes(b"original")
    with pytest.raises(InputError, match="never written over"):
        export([trees.page()], Origin(InputFile.at(scan), "scan.pdf"), "txt", tmp_path / "sub" / ".." / "scan.pdf")
    assert scan.read_bytes() == b"original"


@pytest.mark.parametrize("format", SUFFIXES)
def test_a_full_disk_is_an_os_error_and_leaves_the_earlier_file(format, trees, save, tmp_path, monkeypatch):
    Image.new("L", (1000, 800), 255).save(tmp_path / "scan.png")
    pages = trees.report()[:1]
    path = save(pages, format)
    whole = path.read_bytes()

    class SmallDisk(io.BytesIO):
        def write(self, data):
            if self.tell() + len(data) > len(whole) // 2:
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(data)

    monkeypatch.setattr(formats, "TemporaryFile", lambda dir: SmallDisk())
    with pytest.raises(OSError, match="No space"):
        save(pages, format)
    assert path.read_bytes() == whole
    assert {file.name for file in tmp_path.iterdir()} == {"scan.png", path.name}
