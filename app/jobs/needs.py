"""Whether this installation can train, and how to make it so."""

import re
import sys
from importlib import invalidate_caches, metadata, util
from pathlib import Path

TORCH = "torch==2.13.0"  # the release that the tests run on


def missing_modules() -> list[str]:
    invalidate_caches()  # they may have been installed since we last looked
    return [name for name in ("torch", "onnx", "safetensors", "fontTools") if not util.find_spec(name)]


def is_packaged() -> bool:
    return bool(getattr(sys, "frozen", False))


def requirements(extra: str) -> list[str]:
    """An extra's packages by name, since asking pip for `inkread[train]` would look for Inkread in an index."""
    rows = (row.partition(";") for row in metadata.requires("inkread") or ())
    return [name.strip() for name, _, marker in rows if re.search(rf"extra == ['\"]{extra}['\"]", marker)]


def install_command() -> list[str]:
    wanted = [
        TORCH if name.startswith("torch") and "torch" in missing_modules() else name for name in requirements("train")
    ]
    return [sys.executable, "-m", "pip", "install", *wanted]


def own_command(*arguments: str) -> list[str]:
    """Starts another Inkread. With -P, a folder named `app` where the user stands is not mistaken for ours."""
    if is_packaged():  # the command line, beside the window's own program on Windows and macOS
        return [str(Path(sys.executable).with_stem("inkread")), *arguments]
    return [sys.executable, "-P", "-m", "inkread.app.cli", *arguments]
