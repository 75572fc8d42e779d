"""Makes a PDF with a picture on each page."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import IO

from ...config import Paper
from ...document import Page
from ..paper import fit
from .encode import Picture


@dataclass(frozen=True)
class Leaf:
    """A page of the output."""

    page: Page  # with its number in the input
    picture: Picture | None = None  # if it does not look as it does there
    turns: int = 0  # quarter turns clockwise that a viewer is to give it


def write_pictures(pages: Iterable[tuple[Page, Picture]], paper: Paper, out: IO[bytes]) -> None:
    """Written out by hand, page by page, because pikepdf would hold every picture in memory until it saves."""
    offsets: list[int] = []

    def add(entries: str, data: bytes | None = None) -> str:
        offsets.append(out.tell())
        out.write(f"{len(offsets) + 1} 0 obj\n<<{entries}".encode())
        out.writelines([b">>"] if data is None else [b"/Length %d>>\nstream\n" % len(data), data, b"\nendstream"])
        out.write(b"\nendobj\n")
        return f"{len(offsets) + 1} 0 R"

    out.write(b"%PDF-1.5\n")
    kids = []
    for page, picture in pages:
        (across, down), (width, height) = fit(page, paper)
        drawn = add(
            "/Type/XObject/Subtype/Image/Width {}/Height {}".format(*picture.size) + picture.entries, picture.data
        )
        place = f"{width} 0 0 {height} {(across - width) / 2:.3f} {(down - height) / 2:.3f}"
        content = add("", f"q {place} cm {picture.turn} cm /Picture Do Q".encode())
        entries = f"/MediaBox[0 0 {across} {down}]/Resources<</XObject<</Picture {drawn}>>>>/Contents {content}"
        kids.append(add(f"/Type/Page/Parent 1 0 R{entries}"))
    catalog, tree = add("/Type/Catalog/Pages 1 0 R"), out.tell()
    out.write(f"1 0 obj\n<</Type/Pages/Count {len(kids)}/Kids[{' '.join(kids)}]>>\nendobj\n".encode())
    table, size = "".join(f"{offset:010} 00000 n \n" for offset in (tree, *offsets)), len(offsets) + 2
    trailer = f"trailer\n<</Size {size}/Root {catalog}>>\nstartxref\n{out.tell()}\n%%EOF\n"
    out.write(f"xref\n0 {size}\n0000000000 65535 f \n{table}{trailer}".encode())


def on_paper(page: Page, paper: Paper) -> Page:
    """In pixels of the whole sheet that `write_pictures` lays it on."""
    sheet, picture = fit(page, paper)
    if sheet == picture:
        return page
    from ...transform import mapped  # on use, as NumPy is slow to load

    width, height = round(page.width * sheet[0] / picture[0]), round(page.height * sheet[1] / picture[1])
    shift = (width - page.width) / 2, (height - page.height) / 2
    blocks = tuple(mapped(block, lambda corners: corners + shift) for block in page.blocks)
    return replace(page, width=width, height=height, blocks=blocks)
