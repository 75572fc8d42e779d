"""CommonMark with GitHub's tables. Whatever was read stays text: it never becomes a tag, a link or emphasis."""

import re
import shutil
from collections.abc import Iterable
from itertools import count
from tempfile import TemporaryFile
from typing import IO

from ..document import Block
from .cells import cells_of
from .figures import Picture
from .flow import Paragraph, flow_pages
from .html import DEEPEST_HEADING, data_address, table_html
from .markers import Marker
from .markup import legal
from .origin import Origin
from .runs import Run, runs_of, without
from .shown import ShownPage

# Anywhere: what CommonMark, or GitHub's tables, strike-through and formulas, would take for markup.
_INLINE = re.compile(r"[\\`*_\[\]<>|&~$#]")
_OPENER = re.compile(r"^(?:\d+(?=[.)](?: |\\?$))|(?=[-+=:]))")  # at a line's start: a list, a rule or an underline


def write_markdown(pages: Iterable[ShownPage], origin: Origin, out: IO[bytes]) -> None:
    """The pictures' data come last, so that the text can be read as it is."""
    lists, numbers, begun = _Lists(), count(1), False
    with TemporaryFile() as pictures:
        for item in (item for page in flow_pages(pages) for item in page.items):
            if isinstance(item, Paragraph) and item.joined:
                continue
            if isinstance(item, Paragraph) and item.marker:
                text = lists.add(item, item.marker)
            elif isinstance(item, Picture):
                name, lists = f"picture-{next(numbers)}", _Lists()
                text = f"\n![{_escaped(item.text)}][{name}]"
                pictures.write(f"\n[{name}]: {data_address(item)}\n".encode())
            else:
                text, lists = "\n" + (_table(item) if isinstance(item, Block) else _paragraph(item)), _Lists()
            out.write(f"{text if begun else text.lstrip()}\n".encode())
            begun = True
        pictures.seek(0)
        shutil.copyfileobj(pictures, out)


class _Lists:
    def __init__(self) -> None:
        self._open: list[tuple[int, Marker, int]] = []  # of each list: its level, its last marker, its text's indent

    def add(self, item: Paragraph, marker: Marker) -> str:
        """Its lines, after an empty one if it begins a list."""
        level, before, lines = item.block.level, None, _lines(item.runs)
        while self._open and self._open[-1][0] >= level:
            before = self._open.pop()[1]
        indent = self._open[-1][2] if self._open else 0
        if marker.numbering == "decimal" and marker.around in (("", "."), ("", ")")):
            sign = marker.text
        else:  # Markdown counts only in digits, so another marker stays as text
            sign = "-"
            if marker.numbering != "bullet":
                lines = _lines([Run(f"{legal(marker.text)} "), *item.runs])
        # Only a list that starts at 1 may follow its parent's text directly.
        opening = "" if before or (self._open and sign in ("-", "1.", "1)")) else "\n"
        if before and sign != "-" and before.numbering == "decimal" and not marker.follows(before):
            opening = f"\n{' ' * indent}<!-- -->\n\n"  # or it would be numbered on from the one before
        self._open.append((level, marker, indent + len(sign) + 1))
        return f"{opening}{' ' * indent}{sign} " + f"\n{' ' * self._open[-1][2]}".join(lines)


def _paragraph(item: Paragraph) -> str:
    if item.block.role == "code":
        fence = "`" * max(3, 1 + max(map(len, re.findall("`+", item.code)), default=0))
        return f"{fence}\n{item.code}\n{fence}"
    if item.block.kind == "heading":
        return "#" * min(item.block.level, DEEPEST_HEADING) + " " + _inline(without(item.runs, "bold"))
    return "\n".join(_lines(item.runs))


def _table(table: Block) -> str:
    cells = cells_of(table)
    if table.header_rows > 1 or len(cells) < table.shape[0] * table.shape[1]:
        return table_html(table)
    rows = ["|"] * table.shape[0]
    for cell in cells:
        runs = runs_of([cell.block], breaks=False) if cell.block else []
        rows[cell.row] += f" {_inline(runs if cell.row else without(runs, 'bold'))} |"
    # The syntax demands a header, which the first row most often is.
    return "\n".join([rows[0], "|" + " --- |" * table.shape[1], *rows[1:]])


def _lines(runs: list[Run]) -> list[str]:
    return [_OPENER.sub(r"\g<0>\\", line) for line in _inline(runs).replace("\n", "\\\n").split("\n")]


def _inline(runs: list[Run]) -> str:
    return "".join("\n".join(_styled(text, run) for text in run.text.split("\n")) for run in runs)


def _styled(text: str, run: Run) -> str:
    if "superscript" in run.style:  # it may touch a word, where stars would not be taken for emphasis
        return f"<sup>{_escaped(text)}</sup>"
    if "monospace" not in run.style:
        text = _escaped(text)
    elif re.search(r"[`|]", text):  # nothing can be escaped between backticks
        text = f"<code>{_escaped(text)}</code>"
    else:
        text = f"`{text}`"
    stars = "**" * ("bold" in run.style) + "*" * ("italic" in run.style)
    return stars + text + stars


def _escaped(text: str) -> str:
    return _INLINE.sub(r"\\\g<0>", text)
