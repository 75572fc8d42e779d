import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from lxml import html
from markdown_it import MarkdownIt

WORDS = st.text("ab1.)(![]<>/*_`~#|\\&;:=+-$\"'", min_size=1, max_size=5)
TEXTS = st.lists(WORDS, min_size=1, max_size=3).map(" ".join)


def parsed(save, pages, format):
    """Each block's element, as a real parser sees it."""
    text = save(pages, format).read_text("utf-8")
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
