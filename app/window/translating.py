"""Starts or updates a translation:  python -m inkread.app.window.translating LANGUAGE"""

import ast
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import PySide6

from ...engine.alphabet import LANGUAGES
from ...engine.scratch import scratch_folder
from ...resources import FOLDER, TRANSLATIONS
from .messages import CONTEXT

_FOR_PROGRAMMERS = ("TypeError", "AssertionError", "AttributeError", "tr", "translate", "compile")
_PROSE = re.compile(r"(?=.*[a-z]{2,} (?:[a-z]+|\{\})|.*\{\} [a-z]{2})[A-Za-z{;,( ][^<>=\n]*")
_SQL = re.compile(r"\b(SELECT|INSERT|DELETE|UPDATE|PRAGMA|CREATE|REPLACE|WHERE|NULL|AND|IN)\b")
_SPEAKING = (
    "engine",
    "app/batch",
    "app/library",
    "app/scan",
    "app/settings.py",
    "app/window/desk",
    "app/window/dialogs",
)


def templates(node: ast.AST) -> Iterator[str]:
    """Every text in the code that reads as words, with {} for each value."""
    match node:
        case ast.Expr(value=ast.Constant()):  # a docstring
            return
        case ast.Call(func=ast.Name(id=name) | ast.Attribute(attr=name)) if name in _FOR_PROGRAMMERS:
            return
        case ast.Constant(value=str(text)):
            pass
        case ast.JoinedStr(values=parts):
            text = "".join(str(part.value) if isinstance(part, ast.Constant) else "{}" for part in parts)
        case _:
            for child in ast.iter_child_nodes(node):
                yield from templates(child)
            return
    if _PROSE.fullmatch(text) and not _SQL.search(text):
        yield text


def update_translation(path: Path) -> None:
    root = FOLDER.parent
    files = [file for place in _SPEAKING for file in (*(root / place).rglob("*.py"), *root.glob(place))]
    sources = (file.read_text("utf-8") for file in files if file.suffix == ".py" and "labelled" not in file.parts)
    found = sorted({text for source in sources for text in templates(ast.parse(source))} | {*LANGUAGES.values()})
    with scratch_folder() as scratch:
        (listed := scratch / "engine.py").write_text(
            "".join(f"QT_TRANSLATE_NOOP({CONTEXT!r}, {text!r})\n" for text in found), "utf-8"
        )
        lupdate = Path(PySide6.__file__).with_name("lupdate")
        subprocess.run(
            [lupdate, "-extensions", "py", "-locations", "none", root / "app", listed, "-ts", path], check=True
        )


if __name__ == "__main__":
    TRANSLATIONS.mkdir(exist_ok=True)
    update_translation(TRANSLATIONS / f"inkread_{sys.argv[1]}.ts")
