"""A draft as the library stores it: JSON, compressed. What version 1 lacks takes its default."""

import json
import zlib
from dataclasses import astuple, replace
from typing import Any

from ...engine.document import Figure, Line, Quad, Word
from ...engine.edit.draft import Area, Draft, Group, LineEntry

_FORMAT = 2  # version 1 does not name itself
_PAGE_FIELDS = ("number", "width", "height", "dpi", "turns", "read_with", "language", "arranged")
_FLAGS = ("typed", "placed", "confirmed")


def pack(draft: Draft) -> bytes:
    groups = dict.fromkeys(entry.group for entry in draft.entries)
    places = {group: at for at, group in enumerate(groups)}
    plain = {name: getattr(draft, name) for name in (*_PAGE_FIELDS, "warnings", "corners")}
    plain |= {"version": _FORMAT, "figures": [figure.quad for figure in draft.figures]}
    plain |= {"areas": list(map(astuple, draft.areas)), "blocks": list(map(astuple, groups))}
    plain["lines"] = [
        {
            "id": entry.id,
            "block": places[entry.group],
            "flags": [flag for flag in _FLAGS if getattr(entry, flag)],
            "confidence": entry.line.confidence,
            "quad": entry.line.quad,
            "words": [(w.text, w.confidence, w.quad, w.cell, w.depths, w.style) for w in entry.line.words],
        }
        for entry in draft.entries
    ]
    return zlib.compress(json.dumps(plain, separators=(",", ":")).encode(), 1)


def unpack(content: bytes) -> Draft:
    """Raises ValueError if it is damaged."""
    try:
        plain = json.loads(zlib.decompress(content))
        plain = plain if "version" in plain else _from_version_1(plain)
        groups = [_group(*block) for block in plain["blocks"]]
        return Draft(
            entries=tuple(_entry(line, groups[line["block"]]) for line in plain["lines"]),
            warnings=tuple(plain["warnings"]),
            corners=plain["corners"] and _quad(plain["corners"]),
            figures=tuple(Figure(_quad(quad)) for quad in plain["figures"]),
            areas=tuple(Area(kind, _quad(outline), id) for kind, outline, id in plain["areas"]),
            **{name: plain[name] for name in _PAGE_FIELDS},
        )
    except (zlib.error, LookupError, TypeError) as error:
        raise ValueError(repr(error)) from error


def _from_version_1(plain: dict[str, Any]) -> dict[str, Any]:
    """Each line had its block's name, kind and shape. The first release kept no baselines."""
    blocks = []
    for line in plain["lines"]:
        id, kind, shape = line["block"]
        line["block"] = len(blocks)
        blocks.append([id, "text" if kind == "paragraph" else kind, shape, int(kind == "heading"), [], 0, False])
        depths = line.get("depths") or [[0.8]] * len(line["words"])
        line["words"] = [[*word, own, []] for word, own in zip(line["words"], depths, strict=True)]
    return plain | {"blocks": blocks, "figures": [], "areas": [], "language": None, "arranged": False}


def _group(*plain: Any) -> Group:
    group = Group(*plain)
    return replace(group, shape=tuple(group.shape), spans=tuple(map(tuple, group.spans)))


def _entry(plain: dict[str, Any], group: Group) -> LineEntry:
    words = tuple(
        Word(text, confidence, _quad(quad), cell and tuple(cell), tuple(depths), tuple(style))
        for text, confidence, quad, cell, depths, style in plain["words"]
    )
    line = Line(words, plain["confidence"], _quad(plain["quad"]))
    return LineEntry(line, group, plain["id"], *(flag in plain["flags"] for flag in _FLAGS))


def _quad(plain: list[list[float]]) -> Quad:
    (a, b), (c, d), (e, f), (g, h) = plain
    return (a, b), (c, d), (e, f), (g, h)
