"""The layout of photographed pages that are curled."""

import numpy as np
import pytest
from drawing import OTHER_PROSE, PROSE, blank, error_rate, line_image, paragraph, table
from inkread.engine.geometry import centre_of
from inkread.engine.layout.flat import flattening
from photos import Shot

SIZE = 1000, 1400
ROWS = [["Boat", "Home port", "Crew", "Catch"]]
ROWS += [
    [name, "Northern harbour", str(3 + at), str(140 + 17 * at)] for at, name in enumerate(["Anna", "Gull", "Tern"])
]
ROWS += [["Swift", "Southern harbour", "9", "310"], ["Pearl", "Western harbour", "2", "95"]]


@pytest.fixture(scope="module")
def sheet():
    image, draw = blank(*SIZE)
    y = paragraph(draw, 70, 70, PROSE, 78, 23)
    y = table(draw, 70, y + 40, ROWS, [200, 330, 150, 160], 23)
    for text in (OTHER_PROSE, PROSE, OTHER_PROSE):
        y = paragraph(draw, 70, y + 40, text, 78, 23)
    return image


@pytest.mark.parametrize(
    "shot",
    [Shot(roll=-4, tilt=8, curl=0.3, fill=0.85), Shot((1600, 1600), 93, 12, 0.25, fill=0.9)],
    ids=["up", "aside"],
)
def test_a_curled_page_keeps_its_paragraphs_its_table_and_its_words_places(read, sheet, shot):
    page = read(shot.of(sheet))
    assert [(block.kind, block.shape) for block in page.blocks if block.kind != "paragraph"] == [("table", (6, 4))]
    found = [" ".join(line.text for line in block.lines) for block in page.blocks if block.kind == "paragraph"]
    assert len(found) == 4 and max(map(error_rate, [PROSE, OTHER_PROSE] * 2, found)) < 0.02
    assert not [word.text for line in page.lines for word in line.words if "italic" in word.style]
    for text in ("Boat", "Pearl", "310"):
        flat, curled = (
            next(centre_of(w.quad) for line in each.lines for w in line.words if w.text == text)
            for each in (read(sheet), page)
        )
        assert np.allclose(shot.place((flat.real, flat.imag), *SIZE), (curled.real, curled.imag), atol=6)


def test_a_scan_is_not_flattened_even_if_it_is_askew(read, sheet):
    assert flattening(read(sheet.rotate(4, fillcolor=255, resample=3)).lines, *SIZE) is None


def test_nor_are_lines_that_each_slope_their_own_way(read):
    image = blank(900, 1300)[0]
    for at, degrees in enumerate([5, -4, 3, -5, 4, -3, 5, -4, 2]):
        line = line_image("Few people go that way during the winter").rotate(degrees, 3, expand=True, fillcolor=255)
        image.paste(line, (60, 40 + 135 * at))
    lines = read(image).lines
    assert len(lines) == 9 and flattening(lines, *image.size) is None
