"""HTML. Whatever was read stays text: it never becomes a tag or a link."""

from base64 import b64encode
from collections.abc import Iterable, Iterator
from html import escape
from itertools import chain, groupby
from pathlib import PurePath
from typing import IO

from ..document import Block, Page
from ..geometry import direction_of
from .cells import Cell, cells_of, header_rows
from .figures import Picture
from .flow import Item, Paragraph, flow_pages
from .level import Level
from .markers import Marker
from .markup import STYLE_TAGS, legal
from .origin import Origin
from .paper import fit
from .runs import Run, runs_of, without
from .shown import ShownPage

DEEPEST_HEADING = 6
_TYPES = {"lowerLetter": "a", "upperLetter": "A", "lowerRoman": "i", "upperRoman": "I"}
_PIXELS = 1.7  # for a point, as text of 10 points is shown about so much larger
_STYLE = (
    "body{max-width:50em;margin:2em auto;padding:0 1em;font:1rem/1.5 system-ui,sans-serif}"
    "table{border-collapse:collapse;margin:1em 0}td,th{border:1px solid #888;padding:.2em .6em}"
    "figure{margin:1em 0}img{max-width:100%}pre{overflow:auto}figcaption,.caption,.footnote{font-size:.875em}"
    "section+section{border-top:1px solid #888}"
)


def write_html(pages: Iterable[ShownPage], origin: Origin, out: IO[bytes]) -> None:
    flowing = flow_pages(pages)
    first = next(flowing, None)
    language = first and first.page.language
    head = '<meta charset="utf-8">\n<meta name="viewport" content="width=device-width">'
    title = escape(legal(PurePath(origin.name).stem))
    out.write(f"<!DOCTYPE html>\n<html{_lang(language)}>\n{head}\n<title>{title}</title>\n".encode())
    out.write(f"<style>{_STYLE}</style>\n".encode())
    for number, each in enumerate(chain([first], flowing) if first else (), 1):
        own = _lang(each.page.language) * (each.page.language != language)
        out.write(f'<section id="page-{number}"{own}>\n{fragment(each.items, each.page)}</section>\n'.encode())
    out.write(b"</html>\n")


def fragment(items: list[Item], page: Page) -> str:
    """Elements that need no style sheet."""
    items = [item for item in items if not (isinstance(item, Paragraph) and item.joined)]
    captions, parts = _captions(items, Level.of(page)), []
    rest = ((at, item) for at, item in enumerate(items) if at not in captions.values())
    for listed, group in groupby(rest, lambda pair: isinstance(pair[1], Paragraph) and bool(pair[1].marker)):
        if listed:
            parts.append("".join(_lists(item for _, item in group if isinstance(item, Paragraph))))
            continue
        for at, item in group:
            own = _element(item, page)
            if at in captions and isinstance(caption := items[captions[at]], Paragraph):
                words = f"<figcaption>{inline(caption.runs)}</figcaption>"
                own = f"{words}\n{own}" if captions[at] < at else f"{own}\n{words}"
            parts.append(f"<figure>\n{own}\n</figure>" if at in captions or isinstance(item, Picture) else own)
    return "".join(f"{part}\n" for part in parts)


def table_html(table: Block) -> str:
    """Without an empty line, which would end it in Markdown."""
    cells = cells_of(table)
    headers, rows = header_rows(table, cells), [""] * table.shape[0]
    for cell in cells:
        rows[cell.row] += _cell(cell, "th" if cell.row < headers else "td")
    head, body = ("".join(f"<tr>{row}</tr>\n" for row in part) for part in (rows[:headers], rows[headers:]))
    return (
        "<table>\n" + f"<thead>\n{head}</thead>\n" * bool(head) + f"<tbody>\n{body}</tbody>\n" * bool(body) + "</table>"
    )


def data_address(picture: Picture) -> str:
    return f"data:image/{picture.kind};base64,{b64encode(picture.data).decode()}"


def _lang(language: str | None) -> str:
    return f' lang="{escape(language)}"' if language else ""


def _element(item: Item, page: Page) -> str:
    if isinstance(item, Picture):
        width = abs(direction_of(item.quad)) * fit(page, "auto").picture[0] / page.width * _PIXELS
        return f'<img alt="{escape(item.text)}" width="{max(round(width), 1)}" src="{data_address(item)}">'
    if isinstance(item, Block):
        return table_html(item)
    block = item.block
    if block.role == "code":
        return f"<pre><code>{escape(item.code, False)}</code></pre>"
    if block.kind == "heading":
        tag = f"h{min(block.level, DEEPEST_HEADING)}"
        return f"<{tag}>{inline(without(item.runs, 'bold'))}</{tag}>"
    kind = f' class="{block.role}"' * (block.role in ("caption", "footnote"))
    return f"<p{kind}>{inline(item.runs)}</p>"


def inline(runs: list[Run]) -> str:
    def tagged(run: Run) -> str:
        text = escape(run.text, False).replace("\n", "<br>\n")
        for style in run.style[::-1]:
            text = f"<{STYLE_TAGS[style]}>{text}</{STYLE_TAGS[style]}>"
        return text

    return "".join(map(tagged, runs))


def _cell(cell: Cell, tag: str) -> str:
    reach = f' rowspan="{cell.rows}"' * (cell.rows > 1) + f' colspan="{cell.columns}"' * (cell.columns > 1)
    runs = runs_of([cell.block], breaks=False) if cell.block else []
    return f"<{tag}{reach}>{inline(without(runs, 'bold') if tag == 'th' else runs)}</{tag}>"


def _lists(items: Iterable[Paragraph]) -> Iterator[str]:
    opened: list[tuple[int, Marker, str]] = []  # of each list: its level, its last marker and its tag
    for item in items:
        level, marker = item.block.level, item.marker or Marker("")
        while opened and (opened[-1][0] > level or (opened[-1][0] == level and not marker.follows(opened[-1][1]))):
            yield f"</li>\n</{opened.pop()[2]}>"
        # A browser puts a full stop after each number, and the text may refer to a [1] or an (a).
        literal = marker.numbering == "none" or (marker.numbering != "bullet" and marker.around != ("", "."))
        tag = "ul" if marker.numbering in ("bullet", "none") else "ol"
        if opened and opened[-1][0] == level:
            opened.pop()
            yield "</li>\n"
        else:
            kind = f' type="{_TYPES.get(marker.numbering)}"' * (marker.numbering in _TYPES)
            yield f"<{tag}{kind}" + f' start="{marker.number}"' * (tag == "ol" and marker.number != 1) + ">\n"
        opened.append((level, marker, tag))
        # As CSS escapes, none of which can end the string or the attribute.
        label = "".join(c if c.isalnum() or c in ".()[]" else f"\\{ord(c):06x}" for c in legal(marker.text))
        yield f"""<li style="list-style-type:'{label} '">""" if literal else "<li>"
        yield inline(item.runs)
    yield from (f"</li>\n</{tag}>" for _, _, tag in opened[::-1])


def _captions(items: list[Item], level: Level) -> dict[int, int]:
    """For each picture or table that has a caption beside it in the list, where that is."""
    pairs = [
        (level.box(item.block.quad).distance(level.box(other.quad)), beside, at)
        for at, item in enumerate(items)
        if isinstance(item, Paragraph) and item.block.role == "caption"
        for beside in (at - 1, at + 1)
        if 0 <= beside < len(items) and not isinstance(other := items[beside], Paragraph)
    ]
    found: dict[int, int] = {}
    for _, beside, at in sorted(pairs):
        if at not in found.values():
            found.setdefault(beside, at)
    return found
