"""Reads pages. What this module lists is public; everything beneath it is internal."""

import os
import sys
from typing import TYPE_CHECKING, Any

from .document import Block, Document, Figure, Line, Page, Word
from .errors import InkreadError, InputError, ModelError, PasswordError
from .isolation import DECODING_FLAG

if TYPE_CHECKING:
    from .export.saving import merge
    from .reader import Reader

# ONNX Runtime reads this as it is imported. Otherwise it looks up Microsoft's collector and stores a device id, and
# its own switch can come too late for that.
os.environ["ORT_DISABLE_TELEMETRY"] = "1"

# A frozen program has no interpreter to start, so its decoding processes are the program itself, up to this import.
if getattr(sys, "frozen", False) and sys.argv[1:] == [DECODING_FLAG]:
    from .isolation.child import serve

    serve()

__all__ = [
    "Block",
    "Document",
    "Figure",
    "InkreadError",
    "InputError",
    "Line",
    "ModelError",
    "Page",
    "PasswordError",
    "Reader",
    "Word",
    "merge",
]


def __getattr__(name: str) -> Any:
    # On first use, so that the window and `--help` appear before ONNX Runtime and OpenCV are loaded.
    if name == "Reader":
        from .reader import Reader

        return Reader
    if name == "merge":
        from .export.saving import merge

        return merge
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
