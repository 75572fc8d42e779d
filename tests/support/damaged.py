"""Files that are damaged or outsized in a known way."""

import io

import pikepdf
from pdfs import add_page, text
from pikepdf import Dictionary, Name
from PIL import Image


def tiff(frames, compression="tiff_adobe_deflate", **options):
    frames[0].save(
        out := io.BytesIO(), "TIFF", save_all=True, append_images=frames[1:], compression=compression, **options
    )
    return out.getvalue()


def damaged_tiff(frames, index):
    data = bytearray(tiff(frames))
    (image := Image.open(io.BytesIO(data))).seek(index)
    start = image.tag_v2[273][0]
    data[start : start + 20] = bytes(20)
    return bytes(data)


def nested_forms(path):
    """Between two good pages, one whose 2 kB unfold into five million texts: some gigabytes, and so not without end."""
    with pikepdf.new() as pdf:
        _, page, _ = (add_page(pdf, content) for content in (text("first"), "/X Do", text("third")))
        content, resources = text("x").encode(), Dictionary(Font=page.Resources.Font)
        for _ in range(8):
            form = pdf.make_stream(content, Subtype=Name.Form, BBox=[0, 0, 400, 200], Resources=resources)
            content, resources = b"/X Do " * 9, Dictionary(XObject=Dictionary(X=form))
        page.Resources = resources
        pdf.save(path)
    return path
