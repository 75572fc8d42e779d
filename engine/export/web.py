"""Markdown and HTML. Whatever was read stays text: it never becomes a tag, a link or emphasis."""

import re
from collections.abc import Iterable
from html import escape
from pathlib import PurePath
from typing import IO

from ..document import Block
from .flow import flowed
from .markup import legal
from .origin import Origin
from .shown import ShownPage

# Anywhere: what CommonMark, or GitHub's tables, strike-through and formulas, would take for markup.
_INLINE = re.compile(r"[\\`*_\[\]<>|&~$#]")
_OPENER = re.compile(r"^(?:\d+(?=[.)](?: |$))|(?=[-+=:]))")  # at a line's start: a list, a rule or an underline
_STYLE = (
    "body{max-width:50em;margin:2em auto;padding:0 1em;font:1rem/1.5 system-ui,sans-serif}"
    "table{border-collapse:collapse;margin:1em 0}td{border:1px solid #888;padding:.2em .6em}"
    "section+section{border-top:1px solid #888}"
)


def write_markdown(pages: Iterable[ShownPage], origin: Origin, out: IO[bytes]) -> None:
    for index, block in enumerate(block for shown in pages for block in shown.page.blocks):
        out.write(("\n" * bool(index) + _markdown(block) + "\n").encode())


def write_html(pages: Iterable[ShownPage], origin: Origin, out: IO[bytes]) -> None:
    head = '<meta charset="utf-8">\n<meta name="viewport" content="width=device-width">'
    title = escape(legal(PurePath(origin.name).stem))
    out.write(f"<!DOCTYPE html>\n<html>\n{head}\n<title>{title}</title>\n<style>{_STYLE}</style>\n".encode())
    for number, shown in enumerate(pages, 1):
        blocks = "".join(f"{_html(block)}\n" for block in shown.page.blocks)
        out.write(f'<section id="page-{number}">\n{blocks}</section>\n'.encode())
    out.write(b"</html>\n")


def _markdown(block: Block) -> str:
    if block.kind == "table":
        # The syntax demands a header, which the first row most often is.
        first, *rest = ("| " + " | ".join(_escaped(legal(cell)) for cell in row) + " |" for row in block.rows)
        return "\n".join([first, "|" + " --- |" * block.shape[1], *rest])
    if block.kind == "heading":
        return "# " + _escaped(legal(block.flowing_text))
    return "\\\n".join(_OPENER.sub(r"\g<0>\\", _escaped(text)) for text in flowed(block))


def _escaped(text: str) -> str:
    return _INLINE.sub(r"\\\g<0>", text)


def _html(block: Block) -> str:
    if block.kind == "table":
        rows = ("".join(f"<td>{escape(legal(cell), False)}</td>" for cell in row) for row in block.rows)
        return "<table>\n" + "".join(f"<tr>{row}</tr>\n" for row in rows) + "</table>"
    if block.kind == "heading":
        return f"<h1>{escape(legal(block.flowing_text), False)}</h1>"
    return "<p>" + "<br>\n".join(escape(text, False) for text in flowed(block)) + "</p>"
