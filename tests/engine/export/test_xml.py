from xml.etree import ElementTree

import pytest
from inkread.engine.export.formats import export
from inkread.engine.export.origin import Origin
from inkread.engine.load.input_file import InputFile


def tags(element):
    return [child.tag.partition("}")[2] for child in element]


def of_class(root, name):
    return root.findall(f".//*[@class='{name}']")


@pytest.mark.parametrize("format", ["hocr", "alto", "page"])
def test_odd_names_and_text_stay_well_formed_and_ids_are_unique(format, trees, tmp_path):
    source = Origin(InputFile.holding(b"unused", "x"), 'a&"<\udce9\x02.png')
    for path in export(trees.report(), source, format, tmp_path / "out.xml"):
        ids = [key for node in ElementTree.parse(path).iter() if (key := node.get("id") or node.get("ID"))]
        assert len(ids) == len(set(ids))


def test_hocr_is_xhtml_with_boxes(trees, save):
    path = save(trees.report(), "hocr")
    root = ElementTree.parse(path).getroot()
    first, blank, sloping = of_class(root, "ocr_page")
    assert root.tag == "{http://www.w3.org/1999/xhtml}html"
    assert first.get("title") == 'image "scan.png"; bbox 0 0 1000 800; ppageno 0; scan_res 300 300'
    assert [word.text for word in of_class(first, "ocrx_word")][:2] == ["Café", "<b>&"]
    assert of_class(first, "ocrx_word")[0].get("title") == "bbox 100 40 156 70; x_wconf 90"
    assert "".join(of_class(first, "ocr_line")[0].itertext()).split() == ["Café", "<b>&"]
    assert len(of_class(first, "ocr_table")) == 1
    assert "; poly 0 20 " in of_class(sloping, "ocr_line")[0].get("title")
    assert len(blank) == 0 and b"/>" not in path.read_bytes().partition(b"<body>")[2]


def test_hocr_tells_the_turn_of_upright_labels(trees, save):
    root = ElementTree.parse(save([trees.page(trees.block("upwards", y=500, degrees=-90))], "hocr"))
    assert of_class(root, "ocr_line")[0].get("title") == "bbox 100 402 130 500; textangle 90; baseline 0 -6"


def test_alto_has_pages_words_spaces_and_cells(trees, save):
    root = ElementTree.parse(save(trees.report(), "alto")).getroot()
    assert root.tag == "{http://www.loc.gov/standards/alto/ns-v4#}alto"
    assert tags(root) == ["Description", "Styles", "Tags", "Layout"]
    assert root.findtext(".//{*}MeasurementUnit") == "pixel"
    assert [page.get("PHYSICAL_IMG_NR") for page in root.iterfind(".//{*}Page")] == ["1", "2", "3"]
    line = root.find(".//{*}TextLine")
    assert tags(line) == ["String", "SP", "String"]
    assert [line[2].get(key) for key in ("CONTENT", "HPOS", "VPOS", "WIDTH", "HEIGHT")] == [
        "<b>&",
        "170",
        "40",
        "56",
        "30",
    ]
    table = root.find(".//{*}ComposedBlock[@TYPE='table']")
    assert (table[-1].get("ID"), table[-1].find(".//{*}String").get("CONTENT")) == ("p1_b3_r1_c2", "12.50")
    assert root.findall(".//{*}TextBlock")[-1].get("ROTATION") == "20.0"


def test_page_is_a_file_for_each_page(trees, tmp_path):
    paths = export(
        trees.report(), Origin(InputFile.holding(b"unused", "x"), "in/scan.tif"), "page", tmp_path / "a.page.xml"
    )
    assert [path.name for path in paths] == ["a.0001.page.xml", "a.0002.page.xml", "a.0003.page.xml"]
    first, blank, sloping = (ElementTree.parse(path).find("{*}Page") for path in paths)
    assert first.attrib == {"imageFilename": "scan.tif", "imageWidth": "1000", "imageHeight": "800"}
    assert tags(first) == ["ReadingOrder", "TextRegion", "TextRegion", "TableRegion"]
    assert [ref.get("regionRef") for ref in first[0][0]] == [region.get("id") for region in first[1:]]
    assert (first[1].get("type"), tags(first[1])) == ("heading", ["Coords", "TextLine", "TextEquiv"])
    assert tags(first[1][1]) == ["Coords", "Baseline", "Word", "Word", "TextEquiv"]
    cell = first[3][-1]
    assert cell.find("{*}Roles/{*}TableCellRole").attrib == {"rowIndex": "1", "columnIndex": "2"}
    assert cell.findtext("{*}TextEquiv/{*}Unicode") == "12.50"
    assert tags(blank) == []
    assert all("-" not in coords.get("points") for coords in sloping.iterfind(".//{*}Coords"))


def test_hocr_has_roles_levels_cells_figures_and_styles(trees, save):
    root = ElementTree.parse(save([trees.article()], "hocr")).getroot()
    titles = {"".join(node.itertext()).strip(): node.get("title") for node in root.iter() if "_" in node.get("id", "")}
    areas = {" ".join("".join(area.itertext()).split()): area for area in of_class(root, "ocr_carea")}
    assert areas["Neap tides"].get("title").endswith("; x_role heading; x_level 2")
    assert (tags(areas["Tides"]), tags(areas["Neap tides"])) == (["h1"], ["h3"])
    assert titles["Ships"].endswith("x_cell 0 1 1 2") and "x_header_rows 2" in of_class(root, "ocr_table")[0].get(
        "title"
    )
    assert of_class(root, "ocr_image")[0].get("title") == "bbox 300 500 700 900"
    assert ["".join(word.itertext()) for word in of_class(root, "ocrx_word") if tags(word) == ["em"]] == ["slanted"]
    assert of_class(root, "ocr_page")[0].get("lang") == "en"


def test_alto_has_roles_levels_cells_figures_and_styles(trees, save):
    root = ElementTree.parse(save([trees.article()], "alto")).getroot()
    blocks = {block.find(".//{*}String").get("CONTENT"): block for block in root.iterfind(".//{*}TextBlock")}
    roles = [blocks[word].get("TAGREFS") for word in ("Tides", "Neap", "•", "Harbour", "In", "Leith")]
    assert roles == ["heading title", "heading level_2", "list_item level_2", "header", "header_cell", None]
    assert set(" ".join(filter(None, roles)).split()) <= {tag.get("ID") for tag in root.find("{*}Tags")}
    assert blocks["Port"].get("ID").endswith("_r0_c0_2x1") and root.find(".//{*}Illustration").get("WIDTH") == "400"
    assert root.find(".//{*}String[@STYLE='italics']").get("CONTENT") == "slanted"
    assert root.find(".//{*}String[@STYLEREFS='monospace']").get("CONTENT") == "call()"


def test_page_has_roles_levels_cells_figures_and_styles(trees, save):
    page = ElementTree.parse(save([trees.article()], "page")).find("{*}Page")
    regions = {region.findtext("{*}TextEquiv/{*}Unicode"): region for region in page.iterfind(".//{*}TextRegion")}
    assert [regions[text].get("type") for text in ("Tides", "7 A note", "12")] == ["heading", "footnote", "header"]
    assert regions["• Inner"].get("custom") == "structure {type:list_item; level:2;}"
    cell = regions["Ships"].find(".//{*}TableCellRole")
    assert (cell.get("colSpan"), cell.get("header"), page.get("primaryLanguage")) == ("2", "true", "English")
    order = [ref.get("regionRef") for ref in page[0][0]]
    assert order[order.index(page.find("{*}ImageRegion").get("id")) + 1] == regions["Depth"].get("id")
    assert page.find(".//{*}TextStyle[@superscript='true']/..").findtext(".//{*}Unicode") == "7"
