"""Lightens the model for editions that cannot train. Apart from `contents`, as the spec must not load Inkread."""

import shutil
from dataclasses import replace
from pathlib import Path

from inkread.engine.model import MANIFEST, Model, record_part  # pyright: ignore[reportMissingImports]


def drop_weights(model: Path) -> None:
    """Only training needs them, and they hardly compress."""
    for folder in [path for path in model.iterdir() if path.is_dir()]:
        if any(folder.rglob("*.safetensors")) and not any(folder.rglob("*.onnx")):  # nothing in it can read
            shutil.rmtree(folder)
    for file in list(model.rglob("*.safetensors")):
        file.unlink()
    for folder in [file.parent for file in model.rglob(MANIFEST)]:
        manifest = Model.open(folder).manifest
        for part in manifest.networks:
            record_part(folder, replace(part, weights=""), manifest.search)
