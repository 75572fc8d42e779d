"""Translates the engine's messages, which know nothing of Qt.

They come finished, from other processes and from the library, so each is matched against the templates that the
translation has in its context `Engine`. `translating.py` gathers those.
"""

import re
from pathlib import Path

CONTEXT = "Engine"
_JOINTS = re.compile(r"(\n|\. |: |; )")  # between messages, and after a file's name
_templates: list[tuple[re.Pattern[str], str]] = []


def load_messages(source: Path) -> None:
    """From Qt Linguist's file, since a compiled one cannot be listed."""
    from xml.etree import ElementTree

    messages = ElementTree.parse(source).iterfind(f"context[name='{CONTEXT}']/message")
    pairs = {one.findtext("source", ""): one.findtext("translation") for one in messages}
    _templates[:] = [
        (re.compile("(.*?)".join(map(re.escape, english.split("{}"))), re.DOTALL), own)
        for english, own in sorted(pairs.items(), key=lambda pair: -len(pair[0]))
        if own
    ]


def translated(message: object) -> str:
    text = str(message)
    for pattern, own in _templates:
        if (match := pattern.fullmatch(text)) and text not in match.groups():
            try:
                return own.format(*map(translated, match.groups()))
            except (ValueError, LookupError):  # the translation has other braces than its source
                return text
    first, *rest = _JOINTS.split(text, 1) if _templates else [text]
    return translated(first) + rest[0] + translated(rest[1]) if rest else text
