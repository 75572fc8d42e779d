"""Pages for tests, in the one font that Pillow brings."""

import textwrap

from PIL import Image, ImageDraw, ImageFont

PROSE = (
    "The harbour was quiet when the boats came home and the people gathered on the stone steps to see what had been "
    "caught. Some of the older men stayed behind to mend their nets while the children carried baskets up the narrow "
    "street towards the market where the traders were already waiting under the green roof."
)
OTHER_PROSE = (
    "Further north the road turns away from the water and passes through several small farms before it reaches the "
    "forest. Few people go that way during the winter because the bridge over the river has never been strong enough "
    "for a loaded cart and the path beside the mountain becomes dangerous after dark."
)


def font(size):
    return ImageFont.load_default(size)


def blank(width=900, height=500, ground=255, mode="L"):
    image = Image.new(mode, (width, height), ground)
    return image, ImageDraw.Draw(image)


def line_image(text, size=32, ink=0, ground=255, mode="L", margin=None):
    margin = size // 4 if margin is None else margin
    left, top, right, bottom = font(size).getbbox(text)
    image, draw = blank(right - left + 2 * margin, bottom - top + 2 * margin, ground, mode)
    draw.text((margin - left, margin - top), text, ink, font(size))
    return image


def paragraph(draw, x, y, text, columns=50, size=26, ink=0):
    """Returns the row beneath it."""
    for line in textwrap.wrap(text, columns):
        draw.text((x, y), line, ink, font(size))
        y += round(1.4 * size)
    return y


def prose_page(text=PROSE):
    image, draw = blank(820, 400)
    paragraph(draw, 60, 50, text)
    return image


def table(draw, x, y, rows, widths, size=24, ruled=False, face=None, right_aligned=False):
    """A cell may hold several lines. Returns the row beneath the table."""
    face, top = face or font(size), y
    for row in rows:
        left = x
        for column, (cell, width) in enumerate(zip(row, widths, strict=True)):
            for i, text in enumerate(cell.split("\n")):
                inset = width - size * 0.6 - face.getlength(text) if right_aligned and column else size * 0.6
                draw.text((left + inset, y + size * (0.35 + 1.25 * i)), text, 0, face)
            left += width
        if ruled:
            draw.line((x, y, left, y), 0, 2)
        y += size * (0.65 + 1.25 * max(cell.count("\n") + 1 for cell in row))
    if ruled:
        draw.line((x, y, x + sum(widths), y), 0, 2)
        for i in range(len(widths) + 1):
            draw.line((x + sum(widths[:i]), top, x + sum(widths[:i]), y), 0, 2)
    return y


def words(text):
    return " ".join(text.split())


def error_rate(truth, found):
    from rapidfuzz.distance import Levenshtein

    return Levenshtein.distance(words(truth), words(found)) / len(words(truth))


def in_any_script(text, image=None, size=26, family=None):
    """On a page, from its top left. Pillow's font is plain Latin, so Qt finds one of the system's; it needs `qapp`."""
    from PIL import ImageQt
    from PySide6.QtGui import QPainter

    canvas = ImageQt.ImageQt((image or blank(900, 90 + 40 * len(text.splitlines()))[0]).convert("RGB"))
    with QPainter(canvas) as painter:
        face = painter.font()
        face.setPixelSize(size)
        face.setFamily(family or face.family())
        painter.setFont(face)
        for row, line in enumerate(text.splitlines()):
            painter.drawText(60, 66 + round(1.5 * size) * row, line)
    return ImageQt.fromqimage(canvas)
