"""The same three lines, in each form that people have them."""

import json
import shutil
import unicodedata

import lmdb
import pytest
from drawing import blank, font, line_image
from inkread.engine import InputError
from inkread.engine.labelled.forms import open_set
from inkread.engine.labelled.scores import score

TEXTS = {"a": "The green harbour", "b": "Yes, the café; no", "c": 'He said "go" today'}
ROWS = [(f"images/{name}.png", text) for name, text in TEXTS.items()]
BOXES = [(30, 20 + 60 * i, 340, 64 + 60 * i) for i in range(3)]


def table(separator, quote=lambda cell: cell, rows=ROWS):
    return "".join(separator.join(map(quote, row)) + "\n" for row in rows)


def quoted(cell):
    return '"' + cell.replace('"', '""') + '"'


def as_excel(separator):
    return lambda cell: quoted(cell) if separator in cell or '"' in cell else cell


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "set/images").mkdir(parents=True)
    for name, text in TEXTS.items():
        line_image(text).save(tmp_path / f"set/images/{name}.png")
    return tmp_path / "set"


def assert_whole(path, rows=ROWS):
    labelled = open_set(path)
    assert ([(item.image, item.text) for item in labelled.items], labelled.problems) == (rows, [])


LISTS = {
    "labels.tsv": table("\t"),
    "header.tsv": "path\ttext\n\n" + table("\t") + "\n\t\n",
    "quoted.tsv": table("\t", quoted),
    "excel.tsv": table("\t", as_excel("\t")),
    "excel.csv": table(",", as_excel(",")),
    "german.csv": "sep=;\nDatei;Text\n" + table(";", as_excel(";")) + ";\n",
    "unquoted.csv": table(","),
    "titled.csv": "My letters,\n,\nfile,label\n" + table(",", as_excel(",")),
    "reordered.csv": "id,transcription,file\n" + table(",", quoted, [(str(i), t, p) for i, (p, t) in enumerate(ROWS)]),
    "rec_gt_train.txt": table("\t", rows=[(json.dumps([path]), text) for path, text in ROWS]),
    "spaces.txt": table(" "),
    "names.txt": table("\t", rows=TEXTS.items()),
    "windows.txt": table("\t").replace("images/", "C:\\scans\\Images\\").replace(".png", ".PNG"),
}


@pytest.mark.parametrize("name", LISTS)
def test_lists(folder, name):
    (folder / name).write_text(LISTS[name], "utf-8")
    (folder / "README.txt").write_text("Letters from the harbour, a first set.\n")
    assert_whole(folder)
    assert_whole(folder / name)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac-roman"])
@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_encodings_and_line_endings(folder, encoding, ending, caplog):
    # One accent alone is told only by the line ending that goes with its code page.
    foreign = (encoding, ending) in (("cp1252", "\r"), ("mac-roman", "\r\n"))
    rows = [*ROWS[:2], ("images/c.png", "Il a déjà fermé la fenêtre à côté")] if foreign else ROWS
    (folder / "labels.tsv").write_bytes(table("\t", rows=rows).replace("\n", ending).encode(encoding))
    assert_whole(folder, rows)
    assert ("not UTF-8, so read as" in caplog.text) == ("utf" not in encoding)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Příliš žluťoučký kůň", "cp1250"), ("Zażółć gęślą, proszę pana", "iso-8859-2"), ("über große Flüsse", "cp850")],
)
def test_a_code_page_is_told_by_its_language(folder, text, encoding):
    (folder / "labels.tsv").write_text(f"images/a.png\t{text}\n", encoding)
    assert_whole(folder, [("images/a.png", text)])


def test_a_file_of_two_encodings_is_refused(folder):
    (folder / "labels.tsv").write_bytes("images/a.png\tcafé\n".encode() + "images/b.png\tcafé\n".encode("cp1252"))
    with pytest.raises(InputError, match=r"labels\.tsv: line 2 is not UTF-8"):
        open_set(folder)


def test_pairs_in_a_zip_that_a_mac_made(folder):
    for name, text in TEXTS.items():
        (folder / f"images/{name}.gt.txt").write_text(unicodedata.normalize("NFD", text) + "\n", "utf-8")
    (folder / "images/c.png").rename(folder / "images/c.bin.png")
    (folder / "__MACOSX").mkdir()
    (folder / "__MACOSX/._a.gt.txt").write_bytes(b"\0\5")
    shutil.make_archive(str(folder), "zip", folder.parent, "set")
    assert_whole(folder.with_suffix(".zip"), [(f"set/{p}".replace("c.png", "c.bin.png"), t) for p, t in ROWS])


def test_each_bad_row_is_named_and_skipped(folder):
    (folder / "labels.csv").write_text("images/gone.png,x\nimages/a.png,good\nnothing\nimages/b.png,\n")
    labelled = open_set(folder)
    assert [item.text for item in labelled.items] == ["good"]
    assert [problem.cause[:26] for problem in labelled.problems] == [
        "line 1: there is no image ",
        "line 3: expected a path, a",
        "line 4: there is no text f",
    ]


def test_groups_come_from_a_third_column(folder):
    for name, content in (("a.tsv", "images/a.png\tx\tme\n"), ("a.csv", "writer,file,text\nme,images/a.png,x\n")):
        (folder / name).write_text(content)
        assert [(item.text, item.group) for item in open_set(folder / name).items] == [("x", "me")]


def test_iam(tmp_path):
    (tmp_path / "lines/a01/a01-000u").mkdir(parents=True)
    line_image("x").save(tmp_path / "lines/a01/a01-000u/a01-000u-00.png")
    (tmp_path / "lines.txt").write_text(
        "# format: id ok\na01-000u-00 err 154 19 408 746 1661 89 It|'s|(|M P|)|now|,|here|.\n"
    )
    (item,) = open_set(tmp_path).items
    assert (item.text, item.group) == ("It's (M P) now, here.", "a01-000u")


@pytest.mark.parametrize("zipped", [False, True])
def test_lmdb(folder, tmp_path, zipped):
    with lmdb.open(str(path := tmp_path / "db")) as database, database.begin(write=True) as transaction:
        transaction.put(b"num-samples", b"3")
        for number, (image, text) in enumerate(ROWS, 1):
            transaction.put(b"image-%09d" % number, (folder / image).read_bytes())
            transaction.put(b"label-%09d" % number, text.encode())
    labelled = open_set(tmp_path / shutil.make_archive(str(path), "zip", path) if zipped else path)
    assert [item.text for item in labelled.items] == list(TEXTS.values())
    assert labelled.pixels(labelled.items[1]).shape == line_image(TEXTS["b"]).size[::-1]
    (tmp_path / "cut").mkdir()
    (tmp_path / "cut/data.mdb").write_bytes((path / "data.mdb").read_bytes()[:9000])
    with pytest.raises(InputError, match="damaged"):
        open_set(tmp_path / "cut")


def alto(scale=1):
    lines = "".join(
        f'<TextLine HPOS="{x * scale}" VPOS="{y * scale}" WIDTH="{(r - x) * scale}" HEIGHT="{(b - y) * scale}">'
        + "<SP/>".join(f"<String CONTENT='{word}'/>" for word in text.split())
        + "</TextLine>"
        for (x, y, r, b), text in zip(BOXES, TEXTS.values(), strict=True)
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?><alto xmlns="http://www.loc.gov/standards/alto/ns-v3#">
        <Description><sourceImageInformation><fileName>/old/scan.png</fileName></sourceImageInformation></Description>
        <Layout><Page WIDTH="{400 * scale}">{lines}<TextLine/></Page></Layout></alto>"""


def page():
    lines = "".join(
        f'<TextLine><Coords points="{x},{y} {r},{y} {r},{b} {x + 99},{b} {x},{b}"/><Word><TextEquiv><Unicode>Twice'
        f"</Unicode></TextEquiv></Word><TextEquiv><Unicode>{text}</Unicode></TextEquiv></TextLine>"
        for (x, y, r, b), text in zip(BOXES, TEXTS.values(), strict=True)
    )
    return f'<PcGts xmlns="urn:any"><Page imageFilename="scan.png" imageWidth="400">{lines}</Page></PcGts>'


def paddle():
    corners = ([[x, y], [r, y], [r, b], [x, b]] for x, y, r, b in [*BOXES, BOXES[0]])
    boxes = [{"transcription": t, "points": p} for t, p in zip([*TEXTS.values(), "###"], corners, strict=True)]
    return f"scans/scan.png\t{json.dumps(boxes)}\n"


@pytest.mark.parametrize(
    "files",
    [
        {"a.xml": alto()},
        {"a.xml": alto(2.54)},
        {"a.xml": page()},
        {"a.xml": alto(), "b.xml": page()},
        {"Label.txt": paddle()},
    ],
    ids=["alto", "alto-mm10", "page", "both", "paddle"],
)
def test_lines_are_cut_from_transcribed_pages(reader, tmp_path, files):
    image, draw = blank(400, 220)
    drawn = [text.replace("é", "e") for text in TEXTS.values()]  # Pillow's font has no accents
    for (x, y, _, _), text in zip(BOXES, drawn, strict=True):
        draw.text((x + 6, y + 2), text, 0, font(32))
    image.save(tmp_path / "scan.png")
    for name, content in (files | {"mets.xml": "<mets/>"}).items():
        (tmp_path / name).write_text(content, "utf-8")
    labelled = open_set(tmp_path)
    assert ([item.text for item in labelled.items], labelled.problems) == (list(TEXTS.values()), [])
    assert [sample.found for sample in score(reader, labelled, labelled.items)] == drawn


@pytest.mark.parametrize(
    ("content", "cause"),
    [('<!DOCTYPE a [<!ENTITY b "c">]><alto/>', "entities"), (page()[:99], "well-formed"), (page(), "no image")],
)
def test_unusable_xml_is_named(tmp_path, content, cause):
    (tmp_path / "a.xml").write_text(content)
    with pytest.raises(InputError, match=rf"a\.xml: .*{cause}"):
        open_set(tmp_path)


def page_set(folder, truth):
    for name in ("images", "gt"):
        (folder / name).mkdir()
    blank(400, 220)[0].save(folder / "images/scan.png")
    (folder / "gt/scan.txt").write_bytes(truth)
    return open_set(folder)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_rows_of_corners_are_boxes_and_not_the_text_of_a_page(tmp_path, encoding):
    rows = "30,20,340,20,340,64,30,64,Total 1,250\r\n\r\n30, 80, 90.5, 80, 90.5, 99, 30, 99,###\r\n"
    (item,) = page_set(tmp_path, rows.encode(encoding)).items
    assert (item.text, [region.ignore for region in item.regions]) == ("Total 1,250", [False, True])
    assert item.regions[1].quad.tolist() == [[30, 80], [90.5, 80], [90.5, 99], [30, 99]]


def test_a_page_may_hold_a_row_of_figures(tmp_path):
    (item,) = page_set(tmp_path, text := b"Scores\n1,2,3,4,5,6,7,8,9\n").items
    assert (item.text, item.regions) == (text.decode(), ())


def test_a_short_row_of_corners_is_named(tmp_path):
    with pytest.raises(InputError, match=r"scan\.txt: row 3 lacks"):
        page_set(tmp_path, b"1,1,9,1,9,9,1,9,one\n" * 2 + b"1,1,9,1,two\n")


@pytest.mark.parametrize("separator", ",;")
def test_a_spreadsheets_column_of_groups_needs_no_header(folder, separator):
    (folder / "labels.csv").write_text(table(separator, as_excel(separator), [(*row, "ann") for row in ROWS]), "utf-8")
    assert_whole(folder)
    assert {item.group for item in open_set(folder).items} == {"ann"}


@pytest.mark.parametrize("texts", [("1,00", "2,00", "3,00"), ("Yes, sir", "No, sir", "Oh, sir"), ("a,b", "c,d", "e,f")])
def test_a_comma_in_every_text_is_no_column(folder, texts):
    rows = [(path, text) for (path, _), text in zip(ROWS, texts, strict=True)]
    (folder / "labels.csv").write_text(table(",", rows=rows))
    assert_whole(folder, rows)
