"""Saves files as DOCX, has LibreOffice print them, and counts those that keep their number of pages.

python tests/benchmarks/word_pages.py FOLDER [--beside OUT] [--ignore-pdf-text]

With `--beside`, OUT gets a picture of each first page beside its original.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

import pypdfium2 as pdfium
from inkread.engine import Reader
from inkread.engine.load.input_file import InputFile
from inkread.engine.load.pages import PageFile
from PIL import Image, ImageOps

SIDE = 1000


def beside(source, printed):
    with PageFile(InputFile.at(source)) as file:
        pages = [Image.fromarray(file.page(0).pixels), printed[0].render(2).to_pil()]
    left, right = (ImageOps.expand(ImageOps.contain(page.convert("RGB"), (SIDE, SIDE)), 2, "grey") for page in pages)
    both = Image.new("RGB", (left.width + right.width, max(left.height, right.height)), "grey")
    both.paste(left)
    both.paste(right, (left.width, 0))
    return both


def measure(documents, pictures=None):
    with tempfile.TemporaryDirectory() as scratch:
        saved = {}
        for document in documents:
            (path,) = document.save(Path(scratch, f"{Path(document.source).stem}.docx"))
            saved[path] = Path(document.source), len(document.pages)
        profile = f"-env:UserInstallation={Path(scratch, 'profile').as_uri()}"
        subprocess.run(["soffice", profile, "--convert-to", "pdf", "--outdir", scratch, *saved], capture_output=True)
        kept = 0
        for path, (source, count) in saved.items():
            printed = pdfium.PdfDocument(path.with_suffix(".pdf"))
            kept += len(printed) == count
            if len(printed) != count:
                print(f"{source.name}: {len(printed)} pages for {count}")
            if pictures:
                pictures.mkdir(exist_ok=True)
                beside(source, printed).save(pictures / f"{path.stem}.png", compress_level=1)
            printed.close()
    print(f"{kept} of {len(saved)} keep their number of pages")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--beside", type=Path)
    parser.add_argument("--ignore-pdf-text", action="store_true")
    arguments = parser.parse_args()
    with Reader(threads=1) as reader:
        files = sorted(arguments.folder.iterdir())
        measure((reader.read(path, pdf_text=not arguments.ignore_pdf_text) for path in files), arguments.beside)
