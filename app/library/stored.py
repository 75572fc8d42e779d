"""A draft as the library stores it: JSON, compressed."""

import json
import zlib
from dataclasses import replace
from typing import Any

from ...engine.document import Line, Quad, Word
from ...engine.edit.draft import Draft, Group, LineEntry

_PAGE_FIELDS = ("number", "width", "height", "dpi", "turns", "read_with")
_FLAGS = ("typed", "placed", "confirmed")


def pack(draft: Draft) -> bytes:
    plain = {name: getattr(draft, name) for name in (*_PAGE_FIELDS, "warnings", "corners")}
    plain["lines"] = [
        {
            "id": entry.id,
            "block": (entry.group.id, entry.group.kind, entry.group.shape),
            "flags": [flag for flag in _FLAGS if getattr(entry, flag)],
            "confidence": entry.line.confidence,
            "quad": entry.line.quad,
            "words": [(word.text, word.confidence, word.quad, word.cell) for word in entry.line.words],
            "depths": [word.depths for word in entry.line.words],
        }
        for entry in draft.entries
    ]
    return zlib.compress(json.dumps(plain, separators=(",", ":")).encode(), 1)


def unpack(content: bytes) -> Draft:
    """Raises ValueError if it is damaged."""
    try:
        plain = json.loads(zlib.decompress(content))
        return Draft(
            entries=tuple(map(_entry, plain["lines"])),
            warnings=tuple(plain["warnings"]),
            corners=plain["corners"] and _quad(plain["corners"]),
            **{name: plain[name] for name in _PAGE_FIELDS},
        )
    except (zlib.error, KeyError, TypeError) as error:
        raise ValueError(repr(error)) from error


def _entry(plain: dict[str, Any]) -> LineEntry:
    words = tuple(Word(text, sure, _quad(quad), cell and tuple(cell)) for text, sure, quad, cell in plain["words"])
    if "depths" in plain:  # the first release kept no baselines
        words = tuple(replace(word, depths=tuple(own)) for word, own in zip(words, plain["depths"], strict=True))
    id, kind, shape = plain["block"]
    line = Line(words, plain["confidence"], _quad(plain["quad"]))
    return LineEntry(line, Group(id, kind, tuple(shape)), plain["id"], *(flag in plain["flags"] for flag in _FLAGS))


def _quad(plain: list[list[float]]) -> Quad:
    (a, b), (c, d), (e, f), (g, h) = plain
    return (a, b), (c, d), (e, f), (g, h)
