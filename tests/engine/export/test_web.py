import base64
import io
from dataclasses import replace

import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from lxml import html
from markdown_it import MarkdownIt
from PIL import Image

WORDS = st.text("ab1.)(![]<>/*_`~#|\\&;:=+-$\"'", min_size=1, max_size=5)
TEXTS = st.lists(WORDS, min_size=1, max_size=3).map(" ".join)


def parsed(save, pages, format, *source, **options):
    """Each block's element, as a real parser sees it."""
    text = save(pages, format, *source, **options).read_text("utf-8")
    if format == "md":
        return html.fragments_fromstring(MarkdownIt().enable(["table", "strikethrough"]).render(text))
    return html.fromstring(text).xpath("//section/*")


@pytest.mark.parametrize("format", ["md", "html"])
def test_headings_paragraphs_and_tables(trees, save, format):
    heading, paragraph, table, odd = parsed(save, trees.report(), format)
    assert (heading.tag, heading.text) == ("h1", "Café <b>&")
    assert (paragraph.tag, paragraph.text) == ("p", 'A long line of information "quoted" here')
    assert [[cell.text for cell in row] for row in table.iter("tr")] == [
        ["Code", "Item", "Price"],
        ["007", None, "12.50"],
    ]
    assert odd.text == "odd \ufffd one"


@pytest.mark.parametrize("format", ["md", "html"])
@given(text=TEXTS)
@example(text="<script>alert(1)</script>")
@example(text="[a](b) ![c](d) &amp;")
@example(text="# a | b #")
@example(text="12. a")
@example(text="===")
@example(text=":-- | a")
def test_what_was_read_stays_text(trees, save, format, text):
    address = trees.block("x", text, "The longest line of this block by far, without any doubt")
    page = trees.page(
        trees.block(text, kind="heading"), trees.block(text), trees.table([text, "b"], ["c", text]), address
    )
    heading, paragraph, table, lines = parsed(save, [page], format)
    leaves = [heading, paragraph, *table.xpath(".//th|.//td")]
    assert [(leaf.text, len(leaf)) for leaf in leaves] == [(own, 0) for own in (text, text, text, "b", "c", text)]
    assert (heading.tag, paragraph.tag, lines.tag, {child.tag for child in lines}) == ("h1", "p", "p", {"br"})
    assert lines.text == "x" and lines[0].tail.strip().startswith(text.rstrip("-"))


def said(element):
    return " ".join(element.text_content().split())


@pytest.mark.parametrize("format", ["md", "html"])
def test_every_role_has_its_element_and_running_heads_are_left_out(trees, save, pictured, format):
    (root := html.Element("div")).extend(parsed(save, [trees.article()], format, pictured))
    tags = ("h1", "h2", "p/strong", "em", "sup", "p/code", "ol/li/ul/li")
    firsts = [said(root.find(f".//{tag}")) for tag in tags]
    assert firsts == ["Tides", "Neap tides", "bold words", "slanted", "7", "call()", "Inner"]
    assert said(root.find("p")) == "Plain bold words and slanted7 ones, with a call() in them here"
    assert root.find("ol").get("start") == "3" and [item.text.strip() for item in root.find("ol")] == [
        "Third",
        "Fourth",
    ]
    assert "(a)" in html.tostring(root.find("ol")[1], encoding=str)
    assert root.find("pre/code").text.rstrip() == "if a < b:\n    ```go```"
    head = [(cell.text, cell.get("rowspan"), cell.get("colspan")) for cell in root.iterfind(".//thead//th")]
    assert head == [("Port", "2", None), ("Ships", None, "2"), ("In", None, None), ("Out", None, None)]
    picture = root.find(".//img")
    image = Image.open(io.BytesIO(base64.b64decode(picture.get("src").partition(",")[2])))
    assert image.getcolors() == [(400 * 400, (255, 0, 0))] and picture.get("alt") == "Depth"
    assert said(picture.xpath("following::*[1]")[0]) == "Figure 1. The bay"
    assert "7 A note" in said(root) and not any(word in said(root) for word in ("Harbour", "Printed", "Depth"))


@pytest.mark.parametrize("format", ["md", "html"])
def test_pictures_can_be_left_out_and_a_lost_input_loses_no_words(trees, save, pictured, format):
    assert "data:" not in save([trees.article()], format, pictured, pictures=False).read_text("utf-8")
    warnings = []
    assert "Depth" in map(said, parsed(save, [trees.article()], format, warn=warnings.append))
    assert "pictures are left out" in warnings[0]


@pytest.mark.parametrize("format", ["md", "html"])
def test_a_paragraph_is_joined_across_a_column_and_a_page_but_not_a_gap(trees, save, format):
    def rest(text, **place):
        return trees.block(text, continues=True, **place)

    note, head = trees.block("1 Note", y=700, role="footnote"), trees.block("Head", y=20, role="header")
    pages = [
        trees.page(trees.block("It runs"), rest("over the har-", x=600), note),
        trees.page(head, rest("bour wall"), number=2),
        trees.page(rest("and elsewhere"), number=5),
    ]
    assert list(map(said, parsed(save, pages, format))) == ["It runs over the harbour wall", "1 Note", "and elsewhere"]


@pytest.mark.parametrize("format", ["md", "html"])
def test_a_list_that_skips_a_number_keeps_its_numbers(trees, save, format):
    items = [trees.block(f"{n}. item", y=40 * n, role="list_item") for n in (1, 2, 7)]
    lists = [each for each in parsed(save, [trees.page(*items)], format) if each.tag == "ol"]
    assert [(each.get("start"), len(each)) for each in lists] == [(None, 2), ("7", 1)]


@pytest.mark.parametrize("format", ["md", "html"])
@given(text=TEXTS, style=st.sampled_from(["bold", "italic", "monospace"]))
@example(text="<script> | [a](b)", style="monospace")
@example(text="# </table>", style="bold")
def test_it_stays_text_in_styles_lists_and_merged_cells(trees, save, format, text, style):
    def styled(block):
        return trees.styled(block, **{style: text.split()[::2]})

    merged = replace(trees.table([text, ""], ["c", "d"]), spans=((0, 0, 1, 2),))
    blocks = trees.block(text), trees.block(f"• {text}", role="list_item"), trees.table([text, "b"]), merged
    paragraph, item, *tables = parsed(save, [trees.page(*map(styled, blocks))], format)
    leaves = paragraph, item, *(table.xpath(".//th|.//td")[0] for table in tables)
    assert list(map(said, leaves)) == [text] * 4
    assert {child.tag for leaf in leaves for child in leaf.iterdescendants()} <= {"li", "strong", "em", "code"}


def test_a_number_that_was_read_with_its_word_is_raised_if_a_footnote_has_it(trees, save):
    text = trees.block("Tides turn.18 See p.18 or 4.18 (twice).19 in Leith.20")
    notes = trees.block("18 A note", y=700, role="footnote"), trees.block("¹⁹Another", y=740, role="footnote")
    written = save([trees.page(text, *notes)], "html").read_text("utf-8")
    assert "Tides turn.<sup>18</sup> See p.18 or 4.18 (twice).<sup>19</sup> in Leith.20" in written
