"""PDF pages for tests, from drawing instructions."""

import zlib

from drawing import line_image
from pikepdf import Dictionary, Name

SAID = "Scanned harbour 2748"
SCAN = line_image(SAID, 50, margin=40)


def add_page(pdf, content, size=(400, 200), image=SCAN, **entries):
    page = pdf.add_blank_page(page_size=size)
    picture = pdf.make_stream(zlib.compress(image.tobytes()), Filter=Name.FlateDecode, Subtype=Name.Image)
    picture.Width, picture.Height, picture.BitsPerComponent, picture.ColorSpace = *image.size, 8, Name.DeviceGray
    font = Dictionary(Type=Name.Font, Subtype=Name.Type1, BaseFont=Name.Helvetica, Encoding=Name.WinAnsiEncoding)
    page.Resources = Dictionary(Font=Dictionary(F=font), XObject=Dictionary(Scan=picture))
    page.Contents = pdf.make_stream(content.encode("cp1252"))
    for name, value in entries.items():
        page[f"/{name}"] = value
    return page


def text(words, x=40, y=150, mode=0, size=16):
    return f"BT /F {size} Tf {mode} Tr {x} {y} Td ({words}) Tj ET "


def scan(x=0, y=0, scale=0.5):
    return f"q {SCAN.width * scale} 0 0 {SCAN.height * scale} {x} {y} cm /Scan Do Q "
