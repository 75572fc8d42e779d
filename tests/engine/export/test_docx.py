"""As python-docx reads the files. `tests/benchmarks/word_pages.py` has LibreOffice lay them out."""

import io
from collections import Counter
from dataclasses import replace

import docx
import pytest
from docx.enum.section import WD_SECTION
from docx.enum.text import WD_ALIGN_PARAGRAPH
from hypothesis import given, settings
from hypothesis import strategies as st
from inkread.engine.document import Block, Figure
from inkread.engine.export.docx.fonts import MONO, SANS, SERIF, best_font, misfits, size_of, width_of
from inkread.engine.export.figures import in_order
from inkread.engine.export.markers import split_marker
from inkread.engine.geometry import enclose, rectangle
from PIL import Image

PROSE = ["Words that fill a line", "and then fill the next", "before the third one, too"]


def texts(document):
    return [paragraph.text for paragraph in document.paragraphs if paragraph.text]


def marker(document, paragraph):
    """Its list, and the format, the start and the pattern of its level there."""
    (number,), (level,) = (paragraph._p.xpath(f".//w:{tag}/@w:val") for tag in ("numId", "ilvl"))
    path = f"w:abstractNum[@w:abstractNumId={number}]/w:lvl[@w:ilvl={level}]/*/@w:val"
    return int(number), *document.part.numbering_part.element.xpath(path)[:3]


@pytest.fixture
def article(trees, save, pictured):
    return docx.Document(save([trees.article()], "docx", pictured))


def test_each_role_has_its_style_and_each_word_its_look(article):
    styles = {paragraph.text: paragraph.style.name for paragraph in article.paragraphs if paragraph.text}
    assert list(styles.items()) == [
        ("Tides", "Title"),
        ("Neap tides", "Heading 2"),
        ("Plain bold words and slanted7 ones, with a call() in them here", "Normal"),
        *[("Third", "List Number"), ("Inner", "List Bullet"), ("Fourth", "List Number"), ("Lettered", "List Number")],
        ("Figure 1. The bay", "Caption"),
        ("if a < b:\n    ```go```", "Code"),
        ("7 A note", "footnote text"),
    ]
    runs = article.paragraphs[2].runs
    looks = [
        [run.text for run in runs if getattr(run.font, look)] for look in ("bold", "italic", "superscript", "name")
    ]
    assert looks == [["bold words"], ["slanted"], ["7"], ["call()"]]


def test_lists_are_counted_by_word_from_the_printed_numbers(article):
    third, inner, fourth, lettered = (marker(article, paragraph) for paragraph in article.paragraphs[3:7])
    assert third == fourth == (1, "3", "decimal", "%1.")
    assert (inner[2:], lettered[1:]) == (("bullet", "•"), ("1", "lowerLetter", "(%2)"))


def test_the_paper_the_language_and_the_running_heads_are_the_pages_own(article):
    (section,) = article.sections
    assert (section.page_width.inches, section.page_height.inches, section.left_margin.inches) == (5, 7.5, 0.5)
    assert article.styles.element.xpath(".//w:lang/@w:val") == ["en-US"]
    assert (texts(section.header), texts(section.footer)) == (["Harbour notes\t12"], ["Printed in Leith"])
    assert section.header._element.xpath(".//w:instrText/text()") == ["PAGE"]
    assert section._sectPr.xpath("w:pgNumType/@w:start") == ["12"]


def test_a_picture_has_its_size_its_words_and_its_caption(article):
    (shape,), picture, caption = article.inline_shapes, *article.paragraphs[7:9]
    assert (shape.width.inches, shape.height.inches, shape._inline.docPr.get("descr")) == (2, 2, "Depth")
    data = article.part.related_parts[picture._p.xpath(".//a:blip/@r:embed")[0]].blob
    assert Image.open(io.BytesIO(data)).getcolors() == [(400 * 400, (255, 0, 0))]
    assert picture.paragraph_format.keep_with_next and caption.style.name == "Caption"


def test_a_table_has_its_merged_cells_and_header_rows(article):
    (table,) = article.tables
    rows = [[cell.text for cell in row.cells] for row in table.rows]
    assert rows == [["Port", "Ships", "Ships"], ["Port", "In", "Out"], ["Leith", "39", "1,204"]]
    assert [bool(row._tr.xpath(".//w:tblHeader")) for row in table.rows] == [True, True, False]


def test_no_number_has_to_wrap_in_a_crowded_table(trees, save):
    row = ["A long name for a row, which may wrap", *["39"] * 3, "1,204,000.50"] * 3
    table = replace(trees.table(row, row), quad=rectangle(100, 400, 900, 470))
    document = docx.Document(save([trees.page(table, size=(1000, 1400), dpi=150)], "docx"))
    (section,), (table,), size = document.sections, document.tables, document.styles["Table Text"].font.size
    sides = sum(map(int, table._tbl.xpath(".//w:tblCellMar/*[self::w:left or self::w:right]/@w:w"))) / 20
    assert (
        sum(column.width for column in table.columns)
        <= section.page_width - section.left_margin - section.right_margin + 1270
    )
    assert all(
        cell.width.pt - sides >= 0.5 * size.pt * sum(map(str.isdigit, cell.text)) for cell in table.rows[0].cells
    )


def test_an_address_keeps_its_lines_and_two_tables_stay_apart(trees, save):
    address = trees.block("Ann Lee", "12 Long Meadow Avenue North", y=40)
    page = trees.page(address, trees.table(["a", "b"]), trees.table(["c", "d"], y=600))
    document = docx.Document(save([page], "docx"))
    assert document.paragraphs[0].text == "Ann Lee\n12 Long Meadow Avenue North"
    assert [type(part).__name__ for part in document.iter_inner_content()][:4] == ["Paragraph", "Table"] * 2


def test_each_page_begins_a_page_and_odd_text_stays_text(trees, save):
    document = docx.Document(save(trees.report(), "docx"))
    assert texts(document) == ["Café <b>&", 'A long line of information "quoted" here', "odd \ufffd one"]
    assert [[cell.text for cell in row.cells] for row in document.tables[0].rows][1] == ["007", "", "12.50"]
    breaks = sum(bool(paragraph.paragraph_format.page_break_before) for paragraph in document.paragraphs)
    assert breaks + sum(section.start_type == WD_SECTION.NEW_PAGE for section in document.sections) == 3


def test_pages_that_are_alike_share_a_section_and_a_paragraph_runs_on(trees, save):
    def page(number, **more):
        foot = trees.block(f"Page {number}", y=740, role="footer")
        return trees.page(trees.block(*PROSE, **more), foot, number=number, dpi=100)

    document = docx.Document(save([page(1), page(2, continues=True), page(3)], "docx"))
    assert texts(document) == [" ".join(PROSE * 2), " ".join(PROSE)]
    assert len(document.sections) == 1 and document.paragraphs[1].paragraph_format.page_break_before


@pytest.mark.parametrize("continues", [False, True])
def test_columns_are_a_section_below_the_title(trees, save, continues):
    title = trees.block("A title that reaches over both of the columns", y=40, role="title")
    page = trees.page(title, trees.block(*PROSE), trees.block(*PROSE, x=550, continues=continues), dpi=100)
    document = docx.Document(save([page], "docx"))
    above, columns = document.sections[:2]
    assert (above._sectPr.xpath(".//w:col"), len(columns._sectPr.xpath(".//w:col"))) == ([], 2)
    assert columns.start_type == WD_SECTION.CONTINUOUS and len(texts(document)) == 3 - continues
    assert len(document.element.xpath(".//w:br[@w:type='column']")) == (not continues)


def test_a_row_within_a_column_does_not_end_it(trees, save):
    left = trees.block(*PROSE), trees.block("B", y=260), trees.block("Bays", x=170, y=260), trees.block(*PROSE, y=320)
    document = docx.Document(save([trees.page(*left, trees.block(*PROSE * 3, x=550), dpi=100)], "docx"))
    assert texts(document)[1] == "B\tBays" and len(document.sections[0]._sectPr.xpath(".//w:col")) == 2


def test_a_table_that_ends_a_column_has_two_paragraphs_after_it_as_libreoffice_needs(trees, save):
    page = trees.page(trees.block(*PROSE * 3, x=-300), trees.table(["a", "b"], ["c", "d"], y=100), dpi=100)
    after = docx.Document(save([page], "docx")).element.xpath(".//w:tbl/following-sibling::w:p")
    assert [len(paragraph.xpath(".//w:col")) for paragraph in after[:2]] == [0, 2]


def test_a_page_on_its_side_is_set_upright(trees, save):
    page = trees.page(trees.block(*PROSE, x=900, degrees=90), dpi=100)
    (section,) = docx.Document(save([page], "docx")).sections
    assert (section.page_width.inches, section.page_height.inches) == (8, 10)


@pytest.mark.parametrize("font", [SERIF, SANS])
def test_the_widths_of_words_tell_the_font(trees, font):
    line = trees.line("little boats seem still near their moorings")
    words = (replace(word, quad=rectangle(0, 0, 37 * width_of(word.text, font), 30)) for word in line.words)
    scores = misfits([replace(line, words=tuple(words))])
    assert min(scores, key=scores.get) == font


def test_a_marker_is_read_by_the_one_before_and_a_word_is_never_taken_for_one(trees):
    def last(*texts):
        found = None
        for text in texts:
            found, rest = split_marker(trees.block(text, role="list_item"), found)
        return found.numbering, found.number, rest.text

    assert (last("h) x", "i) y"), last("i) y")) == (("lowerLetter", 9, "y"), ("lowerRoman", 1, "y"))
    assert (last("•Apples grow"), last("Apples grow")) == (("bullet", 0, "Apples grow"),) * 2
    assert last("º Apples grow") == ("bullet", 0, "Apples grow")
    assert (last("2.1 Scope"), last("☑ Paid")) == (("none", 0, "Scope"), ("none", 0, "Paid"))


@pytest.mark.parametrize(
    ("box", "place"), [((100, 500, 400, 700), 2), ((550, 100, 850, 300), 2), ((100, 0, 850, 30), 0)]
)
def test_a_figure_stands_in_its_column(trees, box, place):
    title = trees.block("A title that reaches over both of the columns", y=40)
    blocks = title, trees.block(*PROSE * 3), trees.block(*PROSE * 3, x=550, y=320), trees.block("x" * 50, y=750)
    assert in_order(trees.page(*blocks, figures=(figure := Figure(rectangle(*box)),))).index(figure) == place


ROLES = ["text", "heading", "list_item", "caption", "code", "footnote", "header"]
PLACES = st.tuples(st.integers(-50, 1000), st.integers(-50, 800), st.sampled_from([0, 0, 0, 3, 90]))


@settings(max_examples=30)
@given(st.lists(st.tuples(PLACES, st.sampled_from(ROLES), st.integers(1, 3), st.booleans()), min_size=1, max_size=7))
def test_any_page_keeps_its_words_and_its_margins_on_the_paper(trees, save, parts):
    blocks = [
        trees.block(*[f"w{at}x word"] * lines, x=x, y=y, degrees=degrees, role=role, continues=continues)
        for at, ((x, y, degrees), role, lines, continues) in enumerate(parts)
    ]
    document = docx.Document(save([trees.page(*blocks)], "docx"))
    words = " ".join([*texts(document), *texts(document.sections[0].header)]).split()
    assert sorted(words) == sorted(word for block in blocks for word in block.text.split())
    for section in document.sections:
        assert section.left_margin > 0 < section.right_margin < section.page_width - section.left_margin
        assert all(int(width) > 0 for width in section._sectPr.xpath(".//w:col/@w:w"))


def test_lines_with_wide_gaps_get_tabs_and_a_figure_within_another_is_shown_once(trees, save, pictured):
    rows = [trees.block(text, x=x, y=y) for y in (100, 140) for text, x in (("Tides", 100), (f"{y}", 800))]
    figures = Figure(rectangle(300, 500, 700, 900)), Figure(rectangle(350, 550, 600, 800))
    page = trees.page(trees.block("Part one", y=60), *rows, size=(1000, 1500), figures=figures)
    document = docx.Document(save([page], "docx", pictured))
    assert texts(document) == ["Part one", "Tides\t100", "Tides\t140"]
    assert len(document.sections) == len(document.inline_shapes) == 1


def block_of(*lines, **more):
    return Block(lines, enclose((line.quad for line in lines), 1), **more)


def test_centred_lines_keep_their_breaks_and_two_indented_ones_are_not_centred(trees, save):
    names = ["IN THE DISTRICT COURT OF", "THE NORTHERN DISTRICT OF FIFE", "LEITH DIVISION"]
    court = block_of(*(trees.line(text, 450 - 7 * len(text), 60 + 40 * at) for at, text in enumerate(names)))
    full = "words that fill a line and then fill the next, too"
    indented = block_of(trees.line("W" + full[2:], 114, 300), trees.line(full, 100, 340))
    first, second = docx.Document(save([trees.page(court, indented, size=(900, 800), dpi=100)], "docx")).paragraphs
    assert (first.text, first.alignment) == ("\n".join(names), WD_ALIGN_PARAGRAPH.CENTER)
    assert second.alignment == WD_ALIGN_PARAGRAPH.JUSTIFY and "\n" not in second.text


def test_a_column_is_aligned_by_its_lines_and_figures_of_one_length_to_the_right(trees, save):
    lines = []
    for row, (x, text) in enumerate([(300, "a full line"), (293, "a full lines"), (300, "a full line")]):
        lines += [
            trees.line(text, x, 100 + 80 * row, cell=(row, 0)),
            trees.line("228", 700, 100 + 80 * row, cell=(row, 1)),
        ]
        lines += [trees.line("end", x, 140 + 80 * row, cell=(row, 0))]
    page = trees.page(block_of(*lines, kind="table", shape=(3, 2)), dpi=100)
    (table,) = docx.Document(save([page], "docx")).tables
    assert [cell.paragraphs[0].alignment for cell in table.rows[1].cells] == [None, WD_ALIGN_PARAGRAPH.RIGHT]


def test_the_fields_of_a_form_get_tabs_even_within_one_block(trees, save):
    def row(left, right, y):
        words = trees.line(left, 100, y).words + trees.line(right, 600, y).words
        return replace(trees.line(left), words=words, quad=enclose((word.quad for word in words), 1))

    page = trees.page(block_of(row("Name:", "Ann Lee", 100), row("Port:", "Leith", 140)), dpi=100)
    assert texts(docx.Document(save([page], "docx"))) == ["Name:\tAnn Lee", "Port:\tLeith"]


def test_a_number_beyond_a_bar_counts_the_pages_and_a_wide_head_stays_one_line(trees, save):
    title = "Notes on the harbours | "
    pages = [
        trees.page(trees.block(*PROSE, x=250), trees.block(f"{title}{88 + at}", y=740, role="footer"), number=at)
        for at in (1, 2)
    ]
    (section,) = docx.Document(save(pages, "docx")).sections
    assert section.footer._element.xpath(".//w:instrText/text()") == ["PAGE"]
    head = trees.block("a running head that is a good deal wider than the text is", x=50, y=20, role="header")
    document = docx.Document(save([trees.page(head, trees.block(*[PROSE[0] * 2] * 3, x=200), dpi=100)], "docx"))
    (section,), size = document.sections, document.styles["header"].font.size
    room = section.page_width - section.left_margin - section.right_margin
    assert width_of(head.text, document.styles.element.xpath(".//w:rFonts/@w:ascii")[0]) * size < room


def test_type_may_be_larger_than_its_words_boxes_are_high(trees):
    line = trees.line("moorings")
    word = replace(line.words[0], quad=rectangle(0, 0, 36 * width_of("moorings", SERIF), 30))
    assert size_of([block_of(replace(line, words=(word,)))], SERIF) == pytest.approx(36, abs=0.5)


def test_a_page_is_typed_if_many_of_its_words_are_and_not_because_a_few_fit_by_chance(trees, save):
    page = trees.page(trees.styled(trees.block("NAME: x1", "PORT: y2"), monospace=["NAME:", "PORT:"]))
    assert docx.Document(save([page], "docx")).styles.element.xpath(".//w:rFonts/@w:ascii")[0] == MONO
    assert best_font(Counter({SERIF: 0.05, SANS: 0.04, MONO: 0.01}), 0) == SANS


def test_full_lines_over_a_short_centred_one_are_not_centred(trees, save):
    lines = [trees.line(PROSE[0] * 2, 100 + 6 * (at % 2), 100 + 40 * at) for at in range(6)]
    page = trees.page(block_of(*lines, trees.line("19", 397, 340)), dpi=100)
    assert docx.Document(save([page], "docx")).paragraphs[0].alignment == WD_ALIGN_PARAGRAPH.JUSTIFY
