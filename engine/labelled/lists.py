"""Files that list images with their text: TSV, CSV, PaddleOCR's lists, and IAM's lines.txt."""

import csv
import json
import re
from collections.abc import Iterator
from dataclasses import dataclass

from .outlines import Outline
from .sets import IMAGE_SUFFIXES, Labelled, LabelledSet, tidy

_SEPARATORS = ("\t", ",", ";", "|", " ")
_TEXT = re.compile(r"(?i)text.*|labels?|transcri.*|identity|words?|gt|ground.?truth|truth|sentence|content")
_GROUP = re.compile(r"(?i)group|writer.*|document|author|hand|source")
_IAM = re.compile(r"(\w+-\w+)(-\d+)+ (?:ok|err) \d+ (?:-?\d+ ){4}\S+ (.*)")
_TRIED_ROWS = 60


@dataclass(frozen=True)
class _Columns:
    separator: str
    image: int
    text: int
    group: int | None
    to_end: bool  # the text is last, and may hold separators that nobody quoted


def read_list(labelled: LabelledSet, name: str) -> bool:
    """False, with nothing added, if the file names none of the set's images."""
    rows = [(n, row) for n, row in enumerate(labelled.read_text(name).split("\n"), 1) if row.strip(' \t,;"')]
    if any(_IAM.fullmatch(row.strip()) for _, row in rows[:_TRIED_ROWS]):
        _read_iam(labelled, name, rows)
        return True
    if not (found := _find_columns(labelled, name, [row for _, row in rows[:_TRIED_ROWS]])):
        return False
    columns, first = found
    for number, row in _whole_rows(rows[first:], columns.separator):
        cells, place = _cells(row, columns.separator), f"line {number}: "
        if len(cells) <= max(columns.image, columns.text):
            if not row.startswith("#"):
                labelled.skip(name, f"{place}expected a path, {_spoken(columns.separator)} and the text")
            continue
        text = columns.separator.join(cells[columns.text :]) if columns.to_end else cells[columns.text]
        group = tidy(cells[columns.group]) if columns.group is not None and columns.group < len(cells) else ""
        for named in _paths(cells[columns.image]):
            if not (image := labelled.find_image(named, name)):
                labelled.skip(name, f"{place}there is no image {named!r}")
            elif text.lstrip().startswith("[{"):
                _read_boxes(labelled, name, place, image, text)
            else:
                labelled.add(Labelled(image, tidy(text), group or image), name, place)
    return True


def _find_columns(labelled: LabelledSet, name: str, rows: list[str]) -> tuple[_Columns, int] | None:
    """Also the index of the first row that is not a title or a header."""

    def naming(separator: str, column: int) -> list[int]:
        cells = (_cells(row, separator) for row in rows)
        return [
            i
            for i, row in enumerate(cells)
            if len(row) > max(column, 1) and any(labelled.find_image(path, name) for path in _paths(row[column]))
        ]

    def merit(choice: tuple[str, int]) -> tuple[int, bool]:
        named = naming(*choice)  # a column of row numbers would name 1.png as well as its path does
        return len(named), any(_looks_like_path(_cells(rows[i], choice[0])[choice[1]]) for i in named)

    separator, image = max(((s, c) for s in _SEPARATORS for c in range(1 if s == " " else 4)), key=merit)
    if not (named := naming(separator, image)):
        return None
    first = min(named[0], next((i for i, row in enumerate(rows) if _looks_like_path(row)), len(rows)))
    header = [tidy(cell) for cell in _cells(rows[first - 1], separator)] if first else []
    text, group = (
        next((i for i, c in enumerate(header) if p.fullmatch(c) and i != image), None) for p in (_TEXT, _GROUP)
    )
    widths = {len(_cells(rows[i], separator, keep_empty=False)) for i in named}
    if text is not None:
        return _Columns(separator, image, text, group, text == len(header) - 1 and separator != "\t"), first
    text = image + 1 if max(widths) > image + 1 or image == 0 else image - 1
    # Without a header, a comma may part a text from its group, or be part of the text.
    grouped = separator == "\t" or (widths == {text + 2} and _end_in_groups([rows[i] for i in named], separator))
    return _Columns(
        separator, image, text, text + 1 if grouped and text > image else None, text > image and not grouped
    ), first


def _end_in_groups(rows: list[str], separator: str) -> bool:
    """Whether the last cells are quoted, or a few names that recur. Prose has a space after its comma, and an amount
    has digits."""
    last = {_cells(row, separator, keep_empty=False)[-1] for row in rows}
    names = 3 * len(last) <= len(rows) and all(cell[0].isalpha() for cell in last)
    return names or all(row.startswith('"') for row in rows)


def _cells(row: str, separator: str, keep_empty: bool = True) -> list[str]:
    """Quotation marks are ordinary text, unless a spreadsheet put them there: round the path, or round a cell that
    holds a separator or doubled marks."""
    if separator == " ":
        return row.split(maxsplit=1)
    s = re.escape(separator)
    quoted = re.match(r' *"', row) or re.search(rf'{s} *"(?:[^"]|"")*(?:""|{s}|\n)(?:[^"]|"")*" *(?:{s}|$)', row)
    quoted = quoted or (separator != "\t" and re.search(rf'{s} *"[^"]*" *(?:{s}|$)', row))
    try:
        cells = next(csv.reader([row], delimiter=separator, skipinitialspace=True)) if quoted else row.split(separator)
    except csv.Error:
        cells = row.split(separator)
    while not keep_empty and cells and not cells[-1].strip():
        cells.pop()
    return cells


def _whole_rows(rows: list[tuple[int, str]], separator: str) -> Iterator[tuple[int, str]]:
    """Joins a quoted cell that runs on to the next line."""
    opened = re.compile(rf'{re.escape(separator)}"(?:[^"]|"")*$')
    joined = False
    for (number, row), (_, following) in zip(rows, [*rows[1:], (0, "")], strict=True):
        if not joined:
            joined = bool(opened.search(row)) and following.count('"') % 2 == 1 and not _looks_like_path(following)
            yield number, f"{row}\n{following}" if joined else row
        else:
            joined = False


def _paths(cell: str) -> list[str]:
    """PaddleOCR gives several pictures of one line as a JSON list."""
    return re.findall(r'"([^"]+)"', cell) if cell.startswith('["') else [tidy(cell)]


def _looks_like_path(text: str) -> bool:
    return any(suffix in text.lower() for suffix in IMAGE_SUFFIXES)


def _spoken(separator: str) -> str:
    return {"\t": "a tab", ",": "a comma", ";": "a semicolon", "|": "a bar", " ": "a space"}[separator]


def _read_boxes(labelled: LabelledSet, name: str, place: str, image: str, boxes: str) -> None:
    """PaddleOCR's detection labels, in which ### marks what nobody could read."""
    try:
        for number, box in enumerate(json.loads(boxes), 1):
            points = tuple((float(x), float(y)) for x, y in box["points"])
            if (text := tidy(box["transcription"])) not in ("###", "*") and len(points) > 2:
                outline = Outline(str(number), points, points[:2] if len(points) == 4 else ())
                labelled.add(Labelled(image, text, image, outline=outline), name, place)
    except (ValueError, KeyError, TypeError) as error:
        labelled.skip(name, f"{place}expected boxes with `points` and `transcription` ({error})")


def _read_iam(labelled: LabelledSet, name: str, rows: list[tuple[int, str]]) -> None:
    for number, row in rows:
        if row.startswith("#"):
            continue
        if not (match := _IAM.fullmatch(row.strip())):
            labelled.skip(name, f"line {number}: expected IAM's nine fields")
        elif image := labelled.find_image(row.split()[0], name):
            # IAM parts punctuation from its word, which the writers did not.
            text = re.sub(r"\|(?=[.,;:!?)]|'(?:s|t|d|m|ll|re|ve)\b)|(?<=\()\|", "", match[3]).replace("|", " ")
            labelled.add(Labelled(image, tidy(text), match[1]), name, f"line {number}: ")
        else:
            labelled.skip(name, f"line {number}: there is no image {row.split()[0]!r}")
