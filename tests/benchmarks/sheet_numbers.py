"""Saves files as XLSX, and counts the tables' numbers that stay text:  python tests/benchmarks/sheet_numbers.py FOLDER

A cell counts as a number if it has one group of digits, and beside it only signs, brackets and a currency or %.
"""

import argparse
import re
import tempfile
from pathlib import Path

import openpyxl
from inkread.engine import Reader

NUMERIC = re.compile(r"[-−–+($€£ ]*[.,]?\d+(?:[.,]\d+| \d{3})*[ %€)*]*")


def measure(documents):
    numbers, left = 0, 0
    with tempfile.TemporaryDirectory() as scratch:
        for document in documents:
            (path,) = document.save(Path(scratch, "tables.xlsx"))
            sheets = (sheet for sheet in openpyxl.load_workbook(path) if sheet.title.startswith("Table"))
            values = [value for sheet in sheets for row in sheet.values for value in row if value is not None]
            texts = [value for value in values if isinstance(value, str) and NUMERIC.fullmatch(value)]
            numbers, left = numbers + sum(not isinstance(value, str) for value in values), left + len(texts)
            if texts:
                print(f"{Path(document.source).name}: {', '.join(texts)}")
    print(f"{left} of {numbers + left} numbers stay text")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--ignore-pdf-text", action="store_true")
    arguments = parser.parse_args()
    with Reader(threads=1) as reader:
        files = sorted(arguments.folder.iterdir())
        measure(reader.read(path, pdf_text=not arguments.ignore_pdf_text) for path in files)
