"""Puts the pages of several PDFs together.

It takes qpdf's jobs, which copy from file to file. Copying pages in pikepdf would hold all their pictures in memory.
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import pikepdf

_LOOKS = ("/Contents", "/Resources", "/MediaBox")
_LOST = ("/CropBox", "/BleedBox", "/TrimBox", "/ArtBox", "/Rotate", "/UserUnit", "/Annots", "/Thumb", "/Group")


def concatenate(paths: Iterable[Path], target: Path) -> None:
    _run({"empty": "", "pages": [{"file": str(path)} for path in paths]}, target)


def rearrange(
    source: Path, password: str | None, order: Sequence[tuple[int, bool]], pictures: Path, target: Path
) -> None:
    """`order` has the number in the source of each page to make, and whether it shows the next of the pictures.

    The source's bookmarks, metadata and password stay.
    """
    own = {"file": str(source)} | ({"password": password} if password else {})
    pages, replaced, taken = [], [], 0
    for place, (number, redrawn) in enumerate(order):
        if not place or order[place - 1][0] != number or not redrawn:  # else it is the second half of a spread
            pages.append(own | {"range": str(number)})
            replaced += [len(pages) - 1] * redrawn
        if redrawn:
            pages.append({"file": str(pictures), "range": str(taken := taken + 1)})
    both = target.with_name("both.pdf") if replaced else target
    _run({"inputFile": str(source), "pages": pages} | ({"password": password} if password else {}), both)
    if replaced:
        with pikepdf.open(both, password=password or "") as pdf:
            sheets = list(pdf.pages)
            for place in replaced:  # the old page takes the picture, so that bookmarks and links still lead to it
                old, new = sheets[place].obj, sheets[place + 1].obj
                for key in _LOOKS:
                    old[key] = new[key]
                for key in old.keys() & set(_LOST):
                    del old[key]
                pdf.pages.remove(sheets[place + 1])
            pdf.save(target, encryption=pdf.is_encrypted, fix_metadata_version=False)  # pyright: ignore[reportArgumentType]


def _run(job: Mapping[str, object], target: Path) -> None:
    pikepdf.Job({**job, "outputFile": str(target), "noWarn": ""}).run()
